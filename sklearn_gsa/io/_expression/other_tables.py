"""Tables of numbers by gene whose columns are not samples: results, measures and long tables."""

import re
from collections import Counter
from collections.abc import Collection, Sequence

from ..._support.messages import examples, quote
from .._tables.limits import FileError
from .._tables.names import bare, heads_genes, heads_samples
from .layout import Preview

JOIN_SAMPLES = (
    "Join one measure of all your samples into one table, with a column for each sample and a row "
    "of their names. Only scores that rank a sample's genes, such as ssGSEA, can do with one."
)
_RESULT_HEADING = re.compile(
    r"basemean[ab]?|aveexpr|logcpm|(avg)?log2?(fc|foldchanges?)|foldchange|lfcse|(test)?stat"
    r"|pct[12]|(adj)?[pqs]val(ue)?s?(adj)?|padj|fdr|postfc|ppde|ppee"
)
_COLUMNS_TRIED = 500
_MOST_WORDS = 10
# Samples are called A and B too, so a letter counts only beside its own program's headings.
_LETTERS_BESIDE = {
    "adjpval": {"t", "b", "f"},
    "logcpm": {"f", "lr"},
    "pvalsadj": {"scores"},
}
_MEASURE = re.compile(
    r"(?<![a-z])((raw|norm(alized)?|expected|est)[ _.]?)?"
    r"(tpm|[fr]pkm|cpm|counts?|(num)?reads|(un)?stranded|abundances?|coverage|(max)?lfq|ibaq"
    r"|intensity|peptides?|psms?|score|signal|detection|p.?val(ue)?|scaled.estimate"
    r"|normali[sz]ed|scaled)(?![a-z])"
)
# These qualify a measure, but alone they could name a sample.
_QUALIFIER = re.compile(
    r"(?<![a-z])(posterior|mean|standard|deviation|pme|of|avg|uq"
    r"|conf|ci|lo|hi|lower|upper|bound|first|second|unique|razor|all|sequence|ms|max|total"
    r"|spectral)(?![a-z])"
)


def result_columns(header: Sequence[str]) -> set[int]:
    """Find the statistics of DESeq2, limma, edgeR and the like, if there are several."""
    headings = list(map(bare, header))
    found = {i for i, heading in enumerate(headings) if _RESULT_HEADING.fullmatch(heading)}
    found |= _named_after_comparisons(header)
    if len(found) < 2:
        return set()
    letters = {letter for i in found for letter in _LETTERS_BESIDE.get(headings[i], ())}
    return found | {i for i, heading in enumerate(headings) if heading in letters}


def _named_after_comparisons(header: Sequence[str]) -> set[int]:
    """Find statistics such as ``padj_KOvsWT``: three or more that share the rest of a heading."""
    by_rest: dict[str, list[int]] = {}
    for i, heading in enumerate(header[:_COLUMNS_TRIED]):
        words = re.split(r"[\W_]+", heading.casefold(), maxsplit=_MOST_WORDS)
        rests = set()
        for cut in range(1, len(words)):
            start, end = "".join(words[:cut]), "".join(words[cut:])
            if _RESULT_HEADING.fullmatch(start):
                rests.add(end)
            if _RESULT_HEADING.fullmatch(end):
                rests.add(start)
        for rest in rests:
            by_rest.setdefault(rest, []).append(i)
    return {i for positions in by_rest.values() if len(positions) > 2 for i in positions}


def refuse_results(header: Sequence[str], results: Collection[int]) -> None:
    """Refuse a table of differential expression."""
    raise FileError(
        "It is a table of differential expression results, whose columns are statistics and not "
        f"samples: {examples((header[i] for i in sorted(results)), 8)}. These methods need the "
        "samples: give the counts or expression that it was computed from. To test the table "
        "itself, use sklearn-gsa rank, or read_ranking and RankedSetTest. If the columns are "
        "samples after all, name them in sample_columns=."
    )


def is_bare_measure(heading: str) -> bool:
    """Tell whether a heading names a measure and no sample, as ``expected_count`` does."""
    measure, sample = _measure_and_sample(heading)
    return bool(measure) and not sample


def names_a_measure(heading: str) -> bool:
    """Tell whether a heading has a word for a measure in it."""
    return _MEASURE.search(heading.casefold()) is not None


def kinds_of_measure(headings: Sequence[str]) -> list[str]:
    """Give a heading for each measure if the samples have several, and otherwise none."""
    if not names_a_measure("\t".join(headings)):
        return []
    measures, samples = zip(*map(_measure_and_sample, headings), strict=True)
    measures_of = Counter(sample for _, sample in set(zip(measures, samples, strict=True)))
    # One such word alone may be a treatment, as in "peptide" beside "control".
    has_total = any(map(is_bare_measure, headings)) and sum(map(bool, measures)) > 1
    if has_total or max(measures_of.values()) > 1:
        return list(dict(zip(measures, headings, strict=True)).values())
    return []


def check_one_measure(headings: Sequence[str]) -> None:
    """Refuse columns that are several measures of a sample, and not several samples."""
    if len(headings) > 1 and all(map(is_bare_measure, headings)):
        raise FileError(
            f"It holds one sample: the columns {examples(headings)} are measures of it. "
            f"To read one of them, name it in sample_columns=. {JOIN_SAMPLES}"
        )
    if kinds := kinds_of_measure(headings):
        raise FileError(
            f"Its columns hold several kinds of measure, such as {examples(kinds, 8)}. Pass "
            "sample_columns= with text that only the wanted headings contain, or with their list."
        )


def refuse_long_table(table: Preview, names_at: int, others: Sequence[int], n_values: int) -> None:
    """Refuse a table with a row for each pair of gene and sample."""
    names = table.whole(names_at)
    n_names = len(set(names))
    if n_values > 10 or not 1 < n_names <= len(names) / 2:
        return
    for i in others:
        heading = table.header[i]
        if not (table.is_text(i) or heads_samples(heading) or heads_genes(heading)):
            continue
        keys = table.whole(i)
        fills_a_grid = n_names * len(set(keys)) <= 1.5 * len(names)
        if fills_a_grid and len(set(zip(names, keys, strict=True))) == len(names):
            raise FileError(
                f"The table is long: it has a row for each pair of {quote(table.header[names_at])} "
                f"and {quote(heading)}. Make it wide, with a row for each gene and a column for "
                "each sample, as pandas' pivot and tidyr's pivot_wider do."
            )


def _measure_and_sample(heading: str) -> tuple[tuple[str, ...], str]:
    """Split ``LFQ intensity a1`` into the words for its measure and the rest."""
    text = heading.casefold()
    measure = [match[0] for match in _MEASURE.finditer(text)]
    if not measure:
        return (), bare(text)
    return tuple(measure), bare(_QUALIFIER.sub("", _MEASURE.sub(" ", text)))
