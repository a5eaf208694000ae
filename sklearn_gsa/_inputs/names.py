"""Finding one list of gene names in another, and explaining when that fails."""

import re
from collections.abc import Callable, Iterable, Sequence
from itertools import repeat

import numpy as np
import pandas as pd

from .._support.messages import count, examples, quote, warn
from .compound_names import matching_part
from .vocabulary import (
    BETWEEN_GENES,
    as_in_r,
    as_text,
    genes_in,
    has_refseq_version,
    may_be_from_r,
    plain,
)

_IDENTIFIER_KINDS = {
    "Ensembl IDs": re.compile(r"ENS[A-Z]*\d+"),
    "Entrez IDs": re.compile(r"\d+$"),
    "probes": re.compile(r".*_(at|st)$|ILMN_\d+|A_\d+_P\d+"),
    "RefSeq IDs": re.compile(r"[NX][MR]_\d+"),
}
_AMBIGUOUS = -2
_WHOLE_GENOME, _FEW_SHARED = 5000, 0.02
_Pairs = list[tuple[str, str]]
#: Below this share of the shorter list of genes, the few matches are likely to be accidents.
LEAST_OVERLAP = 0.05
TRANSPOSED = (
    "X looks transposed: its rows are named like genes. Pass X.T, samples by genes, or change "
    "genes_in= when reading it."
)
TRANSLATE = "translate_genes(X, fetch_gene_names({0!r})), or --translate {0} in the command"
_TRANSLATE_PROBES = (
    "Turn them into genes with the array's table: translate_genes(genes, Path(CHIP_FILE)), or "
    "--translate CHIP_FILE in the command."
)


def find_names(
    wanted: Iterable[object], available: Iterable[object], *, may_share: bool = False
) -> np.ndarray:
    """Return the position in `available` of each wanted name, or -1.

    A column such as ``A///B`` is one measurement, so it goes to only one of its genes. Both
    `may_share` it if the caller counts each column once, as a set does.
    """
    names, columns = as_text(wanted), as_text(available)
    found = _look_up(names, columns)
    for look_up, tell in _OTHER_SPELLINGS:
        if not len(lacking := np.flatnonzero(found == -1)):
            break
        places = look_up([names[i] for i in lacking], columns)
        if not may_share and look_up is not _look_up_unversioned:
            places = _unclaimed(places, found)
        found[lacking] = places
        tell([(names[i], columns[found[i]]) for i in lacking[places >= 0]])

    n_exact = np.count_nonzero(found >= 0)
    if 2 * n_exact < min(len(names), len(columns)):
        caseless = np.where(found == -1, _look_up_by(str.casefold, names, columns), found)
        if np.count_nonzero(caseless >= 0) > 2 * n_exact:
            gained = np.flatnonzero((found == -1) & (caseless >= 0))
            warn(
                f"Exact matching found {count(n_exact, 'gene')}, so {len(gained):,} more were "
                f"matched without regard to case: {examples((names[i] for i in gained), 3)} as "
                f"{examples((columns[i] for i in caseless[gained]), 3)}. If these are two "
                f"species, orthologs are more reliable: use {TRANSLATE.format('mouse')}."
            )
            found = caseless

    if np.count_nonzero(found >= 0) < LEAST_OVERLAP * min(len(names), len(columns)):
        found = np.where(found == -1, _look_up_parts(names, columns), found)

    if len(unclear := np.flatnonzero(found == _AMBIGUOUS)):
        warn(
            f"Could not match {count(len(unclear), 'gene')}, each of which fits several columns "
            f"of X: {examples(names[i] for i in unclear)}. Keep one column for each, or join "
            "them with translate_genes."
        )
    return np.maximum(found, -1)


def explain_mismatch(
    wanted: Sequence[object], genes: pd.Index, samples: pd.Index | None, owner: str = "the sets"
) -> str:
    """Give the likely reason why few of the wanted genes are columns of X, and the fix."""
    names, columns = as_text(wanted), as_text(genes)
    if looks_transposed(names, columns, samples):
        return TRANSPOSED
    if all(re.fullmatch(r"x\d+|column_\d+|\w+?__.+", column) for column in columns[:20]):
        return (
            "The gene names seem to have been lost or changed earlier in the Pipeline. Keep them "
            'with set_output(transform="pandas") on a named X, and verbose_feature_names_out=False '
            "in a ColumnTransformer, or pass gene_names."
        )
    ours, theirs = identifier_kind(columns), identifier_kind(names)
    if ours == "probes":
        return (
            "The columns of X look like probes. Collapse them to genes with the array's CHIP "
            "table: read_expression(path, chip=...), or --chip in the command."
        )
    is_mouse = any(map(look_like_mouse, (names, columns)))
    translate = TRANSLATE.format("mouse" if is_mouse else "human")
    if theirs != "symbols" and ours == "symbols":
        translate = translate.replace("(X, ", f"({owner.split()[-1]}, ")
    if ours != theirs:
        return (
            f"They are different kinds of identifier: X seems to use {ours} and {owner} "
            f"{theirs}. Bring both to symbols with {translate}. If the expression's file has a "
            "column of the right kind, choose it with name_column=."
        )
    return (
        "Check that X is samples by genes and not transposed (genes_in= when reading it). For "
        f"another species or kind of identifier, use {translate}."
    )


def explain_list_mismatch(names: list[str], genes: pd.Index, owner: str, other: str) -> str:
    """Give the likely reason why `owner`'s names are not among the `other`'s genes, and the fix."""
    others = as_text(genes)
    species = "mouse" if any(map(look_like_mouse, (names, others))) else "human"
    translate = TRANSLATE.format(species).replace("(X, ", "(genes, ")
    kind, other_kind = identifier_kind(names), identifier_kind(others)
    if "probes" in {kind, other_kind} and kind != other_kind:
        return f"Probes are in {owner if kind == 'probes' else other}. {_TRANSLATE_PROBES}"
    if kind == other_kind:
        return f"For another species or for former symbols, use {translate}."
    return (
        f"They are different kinds of identifier: {other_kind} in {other}, and {kind} in {owner}. "
        f"Bring both to symbols with {translate}."
    )


def looks_transposed(names: list[str], columns: list[str], samples: pd.Index | None) -> bool:
    """Tell whether the rows of X are named after the wanted genes."""
    if samples is None:
        return False
    wanted = set(names)
    among_rows = len(wanted.intersection(as_text(samples)))
    if pd.api.types.is_numeric_dtype(samples):
        # Row numbers meet some Entrez IDs by accident.
        are_row_numbers = samples.min() == 0 or samples.max() <= 1.5 * len(samples)
        if are_row_numbers or 2 * among_rows < min(len(wanted), len(samples)):
            return False
    return among_rows > len(wanted.intersection(columns))


def look_like_mouse(names: list[str]) -> bool:
    """Tell whether most names are spelt as mouse genes are."""
    some = names[:: len(names) // 200 + 1]
    return 2 * sum(bool(re.match(r"ENSMUS|[A-Z][a-z]", name)) for name in some) > len(some)


def _look_up_unversioned(names: list[str], columns: list[str]) -> np.ndarray:
    if not any("." in "".join(side) for side in (names, columns)):
        return np.full(len(names), -1)
    return _look_up_by(plain, names, columns)


def _look_up_as_in_r(names: list[str], columns: list[str]) -> np.ndarray:
    """Find the names of which R has respelt one side."""
    found = np.full(len(names), -1)
    if respelt := may_be_from_r(columns):
        keys = list(map(as_in_r, names))
        found = np.where([key in respelt for key in keys], _look_up(keys, columns), -1)
    if respelt := may_be_from_r(names):
        is_open = (found == -1) & [name in respelt for name in names]
        found = np.where(is_open, _look_up(names, list(map(as_in_r, columns))), found)
    return found


def _look_up_shared(names: list[str], columns: list[str]) -> np.ndarray:
    """Find ``A`` in ``A///B``, or the reverse. The column with fewest other genes is taken."""
    if not any(map(_list_several_genes, (names, columns))):
        return np.full(len(names), -1)
    genes = list(map(genes_in, columns))
    positions: dict[str, int] = {}
    for at in sorted(range(len(columns)), key=lambda at: (len(genes[at]), columns[at])):
        for gene in genes[at]:
            positions.setdefault(plain(gene), at)

    def position(name: str) -> int:
        return next((positions[key] for key in map(plain, genes_in(name)) if key in positions), -1)

    return np.fromiter(map(position, names), np.intp, len(names))


def _list_several_genes(names: list[str]) -> bool:
    """GSEA's collapsed tables, such as the paper's, keep a few ``A /// B`` as genes of their own.

    Splitting those would move the published results away from those of GSEA and of R's GSA.
    """
    shared = [name for name in names if BETWEEN_GENES in name]
    are_few = len(names) >= _WHOLE_GENOME and len(shared) < _FEW_SHARED * len(names)
    return bool(shared) and not (are_few and all(f" {BETWEEN_GENES} " in name for name in shared))


def _unclaimed(places: np.ndarray, claimed: np.ndarray) -> np.ndarray:
    """Leave each column to the first name that finds it."""
    is_taken = np.isin(places, claimed) | pd.Index(places).duplicated()
    return np.where(is_taken & (places >= 0), -1, places)


def _tell_of_versions(pairs: _Pairs) -> None:
    of_refseq = [pair for pair in pairs if any(map(has_refseq_version, pair))]
    _tell(of_refseq, "without regard to RefSeq's versions")


def _tell_of_r(pairs: _Pairs) -> None:
    _tell(pairs, "as R respells names, with dots for other signs and an X before a digit")


def _tell_of_shared(pairs: _Pairs) -> None:
    _tell(
        pairs, "through names that list several genes, where one measurement counts once in a set"
    )


def _tell(pairs: _Pairs, how: str) -> None:
    if pairs:
        names, columns = zip(*pairs, strict=True)
        warn(
            f"Matched {count(len(pairs), 'gene')} {how}: {examples(names, 3)} as "
            f"{examples(columns, 3)}."
        )


# Each way to look up the names that are still lacking, and to tell of those that it finds.
_OTHER_SPELLINGS = (
    (_look_up_unversioned, _tell_of_versions),
    (_look_up_as_in_r, _tell_of_r),
    (_look_up_shared, _tell_of_shared),
)


def _look_up_parts(names: list[str], columns: list[str]) -> np.ndarray:
    """Look the names up among the best part of columns such as ``TP53|7157``."""
    keys = list(map(plain, names))
    wanted = set(keys)
    place, parts = matching_part(columns, lambda some: len(wanted.intersection(map(plain, some))))
    found = _look_up(keys, list(map(plain, parts)))
    if not place or np.count_nonzero(found >= 0) < LEAST_OVERLAP * min(len(names), len(columns)):
        return np.full(len(names), -1)
    shown = found.max()
    warn(
        f"The columns of X are matched by part {place} of their names: {quote(columns[shown])} as "
        f"{quote(parts[shown])}. To choose, pass name_part= when reading the expression."
    )
    return found


def _look_up(names: list[str], columns: list[str]) -> np.ndarray:
    positions = dict(zip(columns, range(len(columns)), strict=True))
    if len(positions) < len(columns):
        positions.update({c: _AMBIGUOUS for i, c in enumerate(columns) if positions[c] != i})
    return np.fromiter(map(positions.get, names, repeat(-1)), np.intp, len(names))


def _look_up_by(key: Callable[[str], str], names: list[str], columns: list[str]) -> np.ndarray:
    return _look_up(list(map(key, names)), list(map(key, columns)))


def identifier_kind(names: Sequence[str]) -> str:
    """Name the kind that most of the names are. Whatever has no pattern is "symbols"."""
    some = names[:: len(names) // 200 + 1]
    for kind, pattern in _IDENTIFIER_KINDS.items():
        if 2 * sum(bool(pattern.match(name)) for name in some) > len(some):
            return kind
    return "symbols"
