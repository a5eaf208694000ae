"""Leading names through a chain of tables."""

from collections.abc import Iterable, Sequence
from copy import copy
from dataclasses import dataclass
from typing import Any

import pandas as pd

from ..._gene_sets import GeneSets
from ..._inputs.names import LEAST_OVERLAP, TRANSLATE
from ..._inputs.parameters import check_choice
from ..._inputs.vocabulary import as_text
from ..._support.messages import count, examples
from .._expression.collapse import RULES
from . import renaming
from .column import Column, hashed
from .formats import as_name_tables
from .keys import all_keys, find_keys
from .name_table import NameTable
from .route import plan
from .translation import AMBIGUOUS_RULES, Translation


@dataclass(frozen=True)
class Rules:
    """The arguments of `translate_genes` that say what becomes of a name."""

    duplicates: str
    ambiguous: str
    keep_unmatched: bool
    from_column: str | None
    to_column: str | None


class Translator:
    """A chain of tables, loaded once. One side goes all the way `alone`, and two sides `meet`."""

    renamed_scores = staticmethod(renaming.renamed_scores)
    renamed_genes = staticmethod(renaming.renamed_genes)

    def __init__(self, tables: Sequence[Any], rules: Rules, encoding: str | None) -> None:
        check_choice("duplicates", rules.duplicates, ["auto", *RULES])
        check_choice("ambiguous", rules.ambiguous, AMBIGUOUS_RULES)
        self._rules = rules
        self._tables = list(as_name_tables(tables, encoding))
        if not self._tables:
            raise TypeError("translate_genes needs a table, such as fetch_gene_names('human').")
        self._source = self._tables[0].named_column(rules.from_column, "from_column=")
        self._target = self._tables[-1].named_column(rules.to_column, "to_column=")

    def names(self) -> set[str]:
        """Collect the genes' names and IDs in all tables."""
        columns = (column for table in self._tables for column in table.gene_columns())
        return set().union(*(column.names() for column in columns))

    def knows(self, names: Sequence[str]) -> bool:
        """Tell whether the tables have more of the names than an accident would give."""
        return self._entry(find_keys(names, self._tables)) is not None

    def for_another_file(self) -> "Translator":
        """Forget which column the first file's names are in."""
        twin = copy(self)
        twin._source = None
        return twin

    def alone(self, names: list[str], owner: str, samples: Sequence[str] = ()) -> Translation:
        """Lead `owner`'s names to the end of the chain."""
        if not names:
            raise ValueError(f"There are no genes in {owner}. Give at least one.")
        keys = find_keys(names, self._tables)
        start = self._entry(keys) if self._source is None else 0
        if start is None:
            raise self._unknown(names, owner, is_transposed=self.knows(samples))
        return self._along(keys, self._tables[start:], self._source, self._target)

    def to_common_names(
        self, X: pd.DataFrame, sets: GeneSets, owner: str = "the expression"
    ) -> tuple[pd.DataFrame, GeneSets, pd.DataFrame]:
        """Translate expression and sets, as `meet` plans it, and report."""
        translation, sets, report = self.meet(X.columns, sets, owner)
        if translation is not None:
            X = renaming.renamed_columns(X, translation, owner, self._rules.duplicates)
        return X, sets, report

    def meet(
        self, measured: Iterable[object], sets: GeneSets, owner: str
    ) -> tuple[Translation | None, GeneSets, pd.DataFrame]:
        """Lead `owner`'s genes and the sets only as far along the chain as they need to meet.

        Return what is to become of those genes, if anything, the renamed sets, and a report.
        """
        genes, listed = (find_keys(as_text(side), self._tables) for side in (measured, sets.genes))
        start, sets_start = self._entry(genes), self._entry(listed, latest=True)
        if self._source is not None:
            start = 0
        if start is None and sets_start is None:
            raise self._unknown(list(genes), owner)
        end = len(self._tables)
        if start is not None and sets_start is not None and self._target is None:
            end = max(start, sets_start) + 1
        last = self._tables[end - 1]
        target = self._target
        if target is None and sets_start == end - 1 and not last.is_directed:
            # Sets of symbols stay in their species, and the expression comes to them.
            own = last.source_for(hashed(all_keys(listed)))
            target = own if own.is_symbol or last.is_symbol_pair else None
        of_genes, reports = None, {}
        if start is not None:
            of_genes = self._along(genes, self._tables[start:end], self._source, target)
            reports[owner.removeprefix("the ")] = of_genes.report()
        if sets_start is not None:
            translation = self._along(listed, self._tables[sets_start:end], None, target, keep=True)
            sets = renaming.renamed_sets(sets, translation)
            reports["sets"] = translation.report()
        return of_genes, sets, pd.concat(reports, names=["side"]).reset_index("side")

    def _entry(self, keys: dict[str, list[str]], *, latest: bool = False) -> int | None:
        """Find the first table, or the `latest`, that knows the names about as well as any does.

        Return None if hardly any name is known.
        """
        wanted = hashed(all_keys(keys))
        known = [table.n_known(wanted) for table in self._tables]
        good = [place for place, n_known in enumerate(known) if 2 * n_known >= max(known)]
        start = good[-1] if latest else good[0]
        source = self._tables[start].source_for(wanted)
        least = LEAST_OVERLAP * min(len(wanted), len(source.hashes))
        return start if source.n_matches(wanted) >= max(least, 1) else None

    def _along(
        self,
        keys: dict[str, list[str]],
        tables: list[NameTable],
        source: Column | None,
        target: Column | None,
        *,
        keep: bool = False,
    ) -> Translation:
        steps = plan(tables, all_keys(keys), source, target)
        # An unknown name may still match the other side, unless a chain changes the species.
        keep = self._rules.keep_unmatched or (keep and len(steps) == 1)
        translation = Translation.of(keys, steps, self._rules.ambiguous, keep=keep)
        if not any(offer.names for offer in translation.offers.values()):
            raise ValueError(
                f"None of the genes, such as {examples(keys, 3)}, gets a name from "
                f"{', then '.join(map(str, steps))}. Choose the columns with from_column= and "
                "to_column=."
            )
        return translation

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
