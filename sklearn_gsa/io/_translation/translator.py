"""Leading expression and gene sets through a chain of tables."""

from collections.abc import Iterable, Sequence
from copy import copy
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from ..._gene_sets import GeneSets
from ..._inputs.compound_names import matching_part
from ..._inputs.names import LEAST_OVERLAP, TRANSLATE
from ..._inputs.parameters import check_choice
from ..._inputs.vocabulary import as_text, plain
from ..._support.messages import count, examples, note
from ..._support.weights import mean_weights
from .._expression.collapse import RULES, join_duplicates, repeated, rule_for_scale
from .formats import as_name_tables
from .name_table import Column, NameTable
from .route import entry, plan
from .translation import AMBIGUOUS_RULES, Translation


@dataclass(frozen=True)
class Rules:
    """See `translate_genes`."""

    duplicates: str
    ambiguous: str
    keep_unmatched: bool
    from_column: str | None
    to_column: str | None


class Translator:
    """A chain of tables, loaded once, and the rules for using them."""

    def __init__(self, tables: Sequence[Any], rules: Rules, encoding: str | None) -> None:
        check_choice("duplicates", rules.duplicates, ["auto", *RULES])
        check_choice("ambiguous", rules.ambiguous, AMBIGUOUS_RULES)
        self._rules = rules
        self._tables = list(as_name_tables(tables, encoding))
        if not self._tables:
            raise TypeError("translate_genes needs a table, such as fetch_gene_names('human').")

    def names(self) -> set[str]:
        """Collect the genes' names and IDs in all tables."""
        columns = (column for table in self._tables for column in table.gene_columns())
        return set().union(*(column.names for column in columns))

    def expression(self, X: pd.DataFrame) -> tuple[pd.DataFrame, Translation]:
        """Translate the columns of `X`."""
        translation = self._alone(as_text(X.columns), "X", as_text(X.index))
        return self._renamed_columns(X, translation, "X"), translation

    def sets(self, sets: GeneSets) -> tuple[GeneSets, Translation]:
        """Translate the genes of `sets`."""
        translation = self._alone(as_text(sets.genes), "the sets")
        return _renamed_sets(sets, translation), translation

    def scores(self, scores: pd.Series) -> tuple[pd.Series, Translation]:
        """Translate the index of a ranked list."""
        translation = self._alone(as_text(scores.index), "the scores")
        return self.renamed_scores(scores, translation, "the scores"), translation

    def genes(self, genes: Iterable[object]) -> tuple[list[str], Translation]:
        """Translate a plain list."""
        names = as_text(genes)
        translation = self._alone(names, "the list")
        return self.renamed_genes(names, translation, "the list"), translation

    def for_another_file(self) -> "Translator":
        """Forget which column the first file's names are in."""
        twin = copy(self)
        twin._rules = replace(self._rules, from_column=None)
        return twin

    def to_common_names(
        self, X: pd.DataFrame, sets: GeneSets, owner: str = "the expression"
    ) -> tuple[pd.DataFrame, GeneSets, pd.DataFrame]:
        """Translate expression and sets, as `meet` plans it, and report."""
        translation, sets, report = self.meet(X.columns, sets, owner)
        return (
            (X if translation is None else self._renamed_columns(X, translation, owner)),
            sets,
            report,
        )

    def meet(
        self, measured: Iterable[object], sets: GeneSets, owner: str
    ) -> tuple[Translation | None, GeneSets, pd.DataFrame]:
        """Lead `owner`'s genes and the sets only as far along the chain as they need to meet.

        Return what is to become of those genes, if anything, the renamed sets, and a report.
        """
        genes, listed = as_text(measured), as_text(sets.genes)
        start, sets_start = self._entry(genes), self._entry(listed, latest=True)
        if self._rules.from_column is not None:
            start = 0
        if start is None and sets_start is None:
            raise self._unknown(genes, owner)
        end = len(self._tables)
        if start is not None and sets_start is not None and self._rules.to_column is None:
            end = max(start, sets_start) + 1
        last = self._tables[end - 1]
        target = self._named_target()
        if target is None and sets_start == end - 1 and not last.is_directed:
            # Sets of symbols stay in their species, and the expression comes to them.
            own = last.source_for(set(map(plain, listed)))
            target = own if own.is_headed_symbol or last.is_symbol_pair else None
        of_genes, reports = None, {}
        if start is not None:
            of_genes = self._along(genes, self._tables[start:end], self._named_source(), target)
            reports[owner.removeprefix("the ")] = of_genes.report()
        if sets_start is not None:
            translation = self._along(listed, self._tables[sets_start:end], None, target, keep=True)
            sets = _renamed_sets(sets, translation)
            reports["sets"] = translation.report()
        return of_genes, sets, pd.concat(reports, names=["side"]).reset_index("side")

    @staticmethod
    def renamed_scores(scores: pd.Series, translation: Translation | None, owner: str) -> pd.Series:
        """Rename a ranked list. Genes that get one name stay apart, for the test's own rule."""
        if translation is None:
            return scores
        if message := translation.describe(owner, " (the test gives each name one score)"):
            note(message)
        positions, genes = translation.spread(as_text(scores.index))
        return scores.iloc[positions].set_axis(pd.Index(genes, name="gene"))

    @staticmethod
    def renamed_genes(genes: list[str], translation: Translation | None, owner: str) -> list[str]:
        """Rename a plain list. Genes that get one name count once."""
        if translation is None:
            return genes
        if message := translation.describe(owner, ""):
            note(message)
        return list(dict.fromkeys(translation.spread(genes)[1]))

    def _alone(self, names: list[str], owner: str, samples: Sequence[str] = ()) -> Translation:
        source = self._named_source()
        start = self._entry(names) if source is None else 0
        if start is None:
            raise self._unknown(names, owner, is_transposed=self._entry(samples) is not None)
        return self._along(names, self._tables[start:], source, self._named_target())

    def _entry(self, names: Sequence[str], *, latest: bool = False) -> int | None:
        """Find the table at which names join the chain. None if hardly any is known."""
        wanted = set(map(plain, self._keys(names)))
        start = entry(self._tables, wanted, latest=latest)
        source = self._tables[start].source_for(wanted)
        least = LEAST_OVERLAP * min(len(wanted), len(source.names))
        return start if source.n_matches(wanted) >= max(least, 1) else None

    def _keys(self, names: Sequence[str]) -> Sequence[str]:
        """Cut names such as ``ENSG00000141510|TP53`` to the part that the tables know."""

        def n_known(some: Sequence[str]) -> int:
            wanted = set(map(plain, some))
            return max(table.n_known(wanted) for table in self._tables)

        return matching_part(names, n_known)[1]

    def _along(
        self,
        names: list[str],
        tables: list[NameTable],
        source: Column | None,
        target: Column | None,
        *,
        keep: bool = False,
    ) -> Translation:
        keys = dict(zip(names, map(plain, self._keys(names)), strict=True))
        steps = plan(tables, set(keys.values()), source, target)
        # An unknown name may still match the other side, unless a chain changes the species.
        keep = self._rules.keep_unmatched or (keep and len(steps) == 1)
        translation = Translation.of(keys, steps, self._rules.ambiguous, keep_unmatched=keep)
        if not any(translation.offers.values()):
            raise ValueError(
                f"None of the genes, such as {examples(names, 3)}, gets a name from "
                f"{', then '.join(map(str, steps))}. Choose the columns with from_column= and "
                "to_column=."
            )
        return translation

    def _named_source(self) -> Column | None:
        heading = self._rules.from_column
        return None if heading is None else self._tables[0].column(heading, "from_column=")

    def _named_target(self) -> Column | None:
        heading = self._rules.to_column
        return None if heading is None else self._tables[-1].column(heading, "to_column=")

    def _unknown(self, names: list[str], owner: str, *, is_transposed: bool = False) -> ValueError:
        labels = " or ".join(table.label for table in self._tables)
        advice = (
            "X looks transposed: pass X.T, samples by genes."
            if is_transposed
            else "Check the species: mouse genes need "
            f"{TRANSLATE.format('mouse')}. To name the table's column, pass from_column=."
        )
        return ValueError(
            f"Hardly any of the {count(len(names), 'gene')} of {owner} is in {labels}: they are "
            f"{examples(names, 3)}. {advice}"
        )

    def _renamed_columns(
        self, X: pd.DataFrame, translation: Translation, owner: str
    ) -> pd.DataFrame:
        if text := [name for name, dtype in X.dtypes.items() if dtype.kind not in "biuf"]:
            raise ValueError(
                f"X must hold only numbers, but these columns do not: {examples(text)}. Move them "
                "to the index or out. For gene sets, pass a GeneSets."
            )
        positions, names = translation.spread(as_text(X.columns))
        genes = pd.Index(names, name="gene")
        values = X.to_numpy(dtype=float, na_value=np.nan)[:, positions]
        rule = rule_for_scale(X) if self._rules.duplicates == "auto" else self._rules.duplicates
        if rule == "error" and genes.has_duplicates:
            raise ValueError(
                f"Several columns get one name: {examples(repeated(genes))}. Choose how to join "
                "them with duplicates=."
            )
        if message := translation.describe(owner, f", by duplicates={rule!r}"):
            note(message)
        return join_duplicates(pd.DataFrame(values, X.index, genes, copy=False), rule)


def _renamed_sets(sets: GeneSets, translation: Translation) -> GeneSets:
    new = dict(zip(sets.genes, map(translation.new.__getitem__, as_text(sets.genes)), strict=True))
    renamed: dict[str, Any] = {
        name: [gene for old in genes for gene in new[old]] for name, genes in sets.items()
    }
    for name, weights in sets.weights.items():
        renamed[name] = mean_weights((gene, weights[old]) for old in weights for gene in new[old])
    if message := translation.describe("the sets", ""):
        note(message)
    return GeneSets(renamed, sets.descriptions)
