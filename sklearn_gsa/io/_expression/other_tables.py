"""Tables of numbers by gene whose columns are not samples: results, measures and long tables."""

import re
from collections import Counter
from collections.abc import Collection, Sequence

from ..._support.messages import examples, quote
from .._tables.limits import FileError
from .._tables.names import bare, heads_genes, heads_names, heads_samples
from .layout import Preview

# Abbreviations that are no ordinary words.
_UNITS = r"tpm|[fr]pkm|cpm|(max)?lfq|ibaq|psms?|p.?val(ue)?"
_MEASURE = re.compile(
    r"(?<![a-z])((raw|norm(alized)?|expected|est|avg|total|spectral)[ _.]?)?"
    rf"((?P<unit>{_UNITS})|counts?|(num)?reads|(un)?stranded|abundances?|coverage|intensity"
    r"|peptides?|score|signal|detection|scaled.estimate|normali[sz]ed|scaled)(?![a-z])"
)
_MOST_MEASURES = 10
_MOST_KEYS_TRIED = 20
# With fewer rows, a sample's numbers could repeat in step with the genes by chance.
_FEWEST_ROWS_FOR_NUMBERED_KEYS = 12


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
    if all(map(_is_numbered_word, filter(names_a_measure, headings))):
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
            "To read one of them, name it in sample_columns=. For a study, join one measure of all "
            "your samples into one table, with a column for each sample."
        )
    if kinds := kinds_of_measure(headings):
        raise FileError(
            f"Its columns hold several kinds of measure, such as {examples(kinds, 8)}. Pass "
            "sample_columns= with text that only the wanted headings contain, or with their list."
        )


def refuse_long_table(table: Preview, names_at: int, others: Sequence[int], n_values: int) -> None:
    """Refuse a table with a row for each pair of gene and sample, or for each replicate of it."""
    names = table.whole(names_at)
    if n_values > _MOST_MEASURES or 2 * len(set(names)) > len(names):
        return
    headed_first = sorted(others, key=lambda at: not heads_names(table.header[at]))
    for at in headed_first[:_MOST_KEYS_TRIED]:
        if _crosses_the_names(table, names_at, at, n_values):
            raise FileError(
                f"The table is long: it has a row for each pair of {quote(table.header[names_at])} "
                f"and {quote(table.header[at])}. Make it wide, with a row for each gene and a "
                "column for each sample, as pandas' pivot and tidyr's pivot_wider do. Each "
                "replicate needs a name of its own."
            )


def _crosses_the_names(table: Preview, names_at: int, at: int, n_values: int) -> bool:
    """Tell whether the names come again for each label of a column, unlike with an annotation."""
    names, keys = table.whole(names_at), table.whole(at)
    n_names, n_keys, n_pairs = (
        len(set(names)),
        len(set(keys)),
        len(set(zip(names, keys, strict=True))),
    )
    if n_keys == 1:
        return False
    heading = table.header[at]
    is_other_side = heads_samples(heading) or (
        heads_genes(heading) and not heads_genes(table.header[names_at])
    )
    if n_names == 1:
        return is_other_side
    fills_a_grid = n_names * n_keys <= 1.5 * n_pairs
    if is_other_side:  # Counts of cells leave out their zeros, and so most of the grid.
        return fills_a_grid or n_pairs >= 1.5 * max(n_names, n_keys)
    if table.is_text(at) or heads_genes(heading):
        # With replicates, the pairs repeat. So do genes and the kinds of their transcripts.
        return fills_a_grid and (n_pairs == len(names) or n_values <= 2)
    return n_names * n_keys == n_pairs >= _FEWEST_ROWS_FOR_NUMBERED_KEYS


def _is_numbered_word(heading: str) -> bool:
    """Tell a name such as ``count1`` or ``Signal_B``, which is as likely a sample's as any."""
    word = _MEASURE.match(heading.casefold())
    if word is None or word["unit"] or word[1]:
        return False
    tag = bare(heading[word.end() :]).removeprefix("rep")
    return tag.isdecimal() or len(tag) == 1


def _measure_and_sample(heading: str) -> tuple[tuple[str, ...], str]:
    """Split ``LFQ intensity a1`` into the words for its measure and the rest."""
    text = heading.casefold()
    return tuple(match[0] for match in _MEASURE.finditer(text)), bare(_MEASURE.sub("", text))
