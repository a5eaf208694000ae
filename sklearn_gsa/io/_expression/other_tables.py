"""Tables of numbers by gene whose columns are not samples: results, measures and long tables."""

import re
from collections import Counter
from collections.abc import Collection, Sequence

from ..._support.messages import examples, quote
from .._tables.limits import FileError
from .._tables.names import bare, heads_genes, heads_samples
from .._tables.source import Source
from .layout import Preview

JOIN_SAMPLES = (
    "These methods need a cohort, with a column for each sample: join one measure of all your "
    "samples into one table."
)
_RESULT_HEADING = re.compile(
    r"basemean[ab]?|aveexpr|logcpm|(avg)?log2?(fc|foldchanges?)|foldchange|lfcse|stat|pct[12]"
    r"|(adj)?[pqs]val(ue)?s?(adj)?|padj|fdr|postfc|ppde|ppee"
)
# Samples are called A and B too, so a letter counts only beside its own program's headings.
_LETTERS_BESIDE = {
    "adjpval": {"t", "b", "f"},
    "logcpm": {"f", "lr"},
    "pvalsadj": {"scores"},
}
_MEASURE = re.compile(
    r"(?<![a-z])((raw|norm(alized)?|expected|est)[ _.]?)?"
    r"(tpm|[fr]pkm|cpm|counts?|(num)?reads|(un)?stranded|abundances?|coverage|lfq|ibaq"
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
    if len(found) < 2:
        return set()
    letters = {letter for i in found for letter in _LETTERS_BESIDE.get(headings[i], ())}
    return found | {i for i, heading in enumerate(headings) if heading in letters}


def refuse_results(header: Sequence[str], results: Collection[int]) -> None:
    """Refuse a table of differential expression."""
    raise FileError(
        "It is a table of differential expression results, whose columns are statistics and not "
        f"samples: {examples((header[i] for i in sorted(results)), 8)}. These methods need the "
        "samples: give the counts or expression that it was computed from. If the columns are "
        "samples after all, name them in sample_columns=."
    )


def is_bare_measure(heading: str) -> bool:
    """Tell whether a heading names a measure and no sample, as ``expected_count`` does."""
    measure, sample = _measure_and_sample(heading)
    return bool(measure) and not sample


def check_one_measure(source: Source, headings: Sequence[str]) -> None:
    """Refuse columns that are several measures of a sample, and not several samples."""
    if len(headings) < 2 or not _MEASURE.search("\t".join(headings).casefold()):
        return
    measures, samples = zip(*map(_measure_and_sample, headings), strict=True)
    if not any(samples):
        raise FileError(
            f"It holds one sample: the columns {examples(headings)} are measures of it. "
            f"{JOIN_SAMPLES} To read one of them, name it in sample_columns=."
        )
    measures_of = Counter(sample for _, sample in set(zip(measures, samples, strict=True)))
    if any(map(is_bare_measure, headings)) or max(measures_of.values()) > 1:
        kinds = dict(zip(measures, headings, strict=True)).values()
        raise FileError(
            f"Its columns hold several kinds of measure, such as {examples(kinds, 8)}. Pass "
            "sample_columns= with text that only the wanted headings contain, or with their list."
        )
    plain = [heading for heading, measure in zip(headings, measures, strict=True) if not measure]
    if plain and len(headings) - len(plain) > 1:
        source.warn(
            f"Took {examples(plain)} for samples, although other headings name a measure and "
            "these do not. If that is wrong, pass sample_columns= with text that only the wanted "
            "headings contain."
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
    rest = _MEASURE.sub(" ", text)
    names_a_sample = bool(bare(_QUALIFIER.sub("", rest)))
    return tuple(measure), bare(rest) if names_a_sample else ""
