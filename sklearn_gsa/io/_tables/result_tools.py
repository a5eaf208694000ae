"""The tools whose tables of differential expression we know, by their exact headings."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from enum import Enum
from itertools import product
from typing import NamedTuple

from .names import bare


class Role(Enum):
    """What a column of results holds."""

    STATISTIC = "test statistic"
    P_VALUE = "p-value"
    LOG_FOLD_CHANGE = "log fold change"
    #: Its sign is whether it is above 1, unless some are negative.
    FOLD_CHANGE = "fold change"
    ESTIMATE = "estimate of the change"
    STANDARD_ERROR = "standard error"
    #: Adjusted p-values, means and the like, which are no score.
    OTHER = "other"


class Tool(NamedTuple):
    """A table is this tool's if it has all headings of the `signature`. A bar means "or"."""

    name: str
    signature: str
    headings: Mapping[Role, str]
    #: The columns that tell its stacked comparisons apart, and the word between their labels.
    groups: str = ""
    between_groups: str = ", "
    #: Its column of genes, for tables whose first column starts with one of its `own_ids`.
    genes: str = ""
    own_ids: tuple[str, ...] = ()


_T, _P, _LOG, _RATIO, _ESTIMATE, _ERROR, _OTHER = Role
# GEO2R writes limma's headings for arrays, and DESeq2's for sequencing.
TOOLS = (
    Tool(
        "DESeq2",
        "log2FoldChange lfcSE",
        {
            _T: "stat",
            _P: "pvalue",
            _LOG: "log2FoldChange",
            _ERROR: "lfcSE",
            _OTHER: "baseMean baseMeanA baseMeanB padj svalue",
        },
    ),
    Tool(
        "edgeR",
        "logCPM PValue",
        {_P: "PValue", _LOG: "logFC", _OTHER: "unshrunk.logFC logCPM F LR FDR FWER"},
    ),
    Tool(
        "limma",
        "AveExpr",
        {
            _T: "t",
            _P: "P.Value",
            _LOG: "logFC",
            _ESTIMATE: "Coef",
            _OTHER: "CI.L CI.R AveExpr adj.P.Val B F F.p.value P.value.adj",
        },
    ),
    Tool(
        "GEO2R",
        "adj.P.Val",
        {_T: "t", _P: "P.Value", _LOG: "logFC log2(fold_change)", _OTHER: "B F -log10(Pvalue)"},
    ),
    Tool(
        "Seurat",
        "pct.1 pct.2",
        {
            _P: "p_val",
            _LOG: "avg_log2FC avg_logFC",
            _ESTIMATE: "avg_diff",
            _OTHER: "pct.1 pct.2 p_val_adj myAUC power",
        },
        groups="cluster",
    ),
    Tool(
        "scanpy",
        "pvals_adj",
        {
            _T: "scores",
            _P: "pvals",
            _LOG: "logfoldchanges",
            _OTHER: "pvals_adj pct_nz_group pct_nz_reference",
        },
        groups="group",
    ),
    Tool(
        "sleuth",
        "b se_b | b pval qval",
        {
            _P: "pval",
            _ESTIMATE: "b",
            _ERROR: "se_b",
            _OTHER: "qval rss degrees_free mean_obs var_obs tech_var sigma_sq smooth_sigma_sq "
            "final_sigma_sq",
        },
    ),
    Tool(
        "Cuffdiff",
        "sample_1 sample_2 test_stat",
        {
            _T: "test_stat",
            _P: "p_value",
            _LOG: "log2(fold_change) ln(fold_change)",
            _OTHER: "value_1 value_2 q_value",
        },
        groups="sample_2 sample_1",
        between_groups=" vs ",
        genes="gene",
        own_ids=("XLOC_", "TCONS_"),
    ),
)


def _joined(*choices: str) -> str:
    """Join one word of each choice in every way. A dash is the choice of no word."""
    return " ".join(map("".join, product(*map(str.split, choices))))


_P_WORDS = "p pval pvals pvalue pvalues"
_CORRECTIONS = "adj adjust adjusted corrected fdr bh bonferroni"
# How people spell those headings in tables of their own.
_RETYPED = {
    _T: _joined("- test wald t z moderatedt", "stat stats statistic statistics")
    + " "
    + _joined("t z moderatedt", "- value score")
    + " zstd wald score",
    _P: _joined("- raw nominal unadjusted uncorrected", _P_WORDS),
    _LOG: _joined("- avg mean", "log log2", "fc foldchange foldchanges ratio") + " lfc l2fc",
    _RATIO: _joined("- avg mean", "fc foldchange foldchanges"),
    _OTHER: " ".join(
        [
            _joined(_CORRECTIONS, "- adjusted corrected", _P_WORDS),
            _joined(_P_WORDS, _CORRECTIONS),
            _joined("- neg minus", "log10", _P_WORDS, "- adj"),
            "qvals qvalues se postfc ppde ppee",
        ]
    ),
}
# Samples, cell types and other measures go by these too, so alone they prove nothing.
_ORDINARY_WORDS = frozenset(["score", "scores", "power", "value1", "value2", "coef", "wald"])
_LONGEST_ABBREVIATION = 3
_MOST_WORDS = 10
_GAP = re.compile(r"[\W_]+")


def _roles(headings: Mapping[Role, str]) -> dict[str, Role]:
    return {bare(one): role for role, text in headings.items() for one in text.split()}


_ROLES = {
    heading: role
    for headings in (_RETYPED, *(tool.headings for tool in TOOLS))
    for heading, role in _roles(headings).items()
} | {"b": _OTHER}  # Only sleuth's b is an estimate.


class ResultColumn(NamedTuple):
    """A known heading, and the other words beside it, which may name a comparison."""

    heading: str
    role: Role
    comparison: str = ""
    #: False if no other known heading has these same words beside it, as with ``mean_T``.
    is_certain: bool = True


class ResultHeader(NamedTuple):
    """The known `columns` of a header by position, and the `tool` that wrote it, if known."""

    columns: dict[int, ResultColumn]
    tool: Tool | None


def read_header(header: Sequence[str]) -> ResultHeader:
    """Find the known headings. A comparison's name may stand beside several: ``t_KO, padj_KO``."""
    readings = {at: found for at, text in enumerate(header) if (found := list(_readings(text)))}
    beside: dict[str, set[str]] = defaultdict(set)
    for first, *_ in readings.values():
        beside[first.comparison].add(first.heading)
    comparisons = {""} | {
        words
        for words, headings in beside.items()
        if len(headings) > 1 and any(map(_is_distinctive, headings))
    }
    columns = {}
    for at, found in readings.items():
        certain = (reading for reading in found if reading.comparison in comparisons)
        columns[at] = next(certain, found[0]._replace(is_certain=False))

    present = {*map(bare, header), *(one.heading for one in columns.values() if one.is_certain)}
    tool = next((one for one in TOOLS if _has_signature(present, one)), None)
    own = {} if tool is None else _roles(tool.headings)
    for at, column in columns.items():
        columns[at] = column._replace(role=own.get(column.heading, column.role))
    return ResultHeader(columns, tool)


def heads_results(heading: str) -> bool:
    """Tell whether a heading is a known one, with or without other words."""
    return next(_readings(heading), None) is not None


def mentions_results(heading: str) -> bool:
    """Tell whether a heading is worth showing to someone who must choose the column of scores."""
    text = bare(heading)
    return any(word in text for word in ("pval", "stat", "fold", "fc", "score", "ratio"))


def mentions_correction(words: str) -> bool:
    """Tell whether the words beside a p-value's heading may say that it is not the raw one."""
    starts = (
        *_CORRECTIONS.split(),
        "bonf",
        "holm",
        "sidak",
        "fwer",
        "benjamini",
        "storey",
        "qval",
        "log",
    )
    return any(word.startswith(starts) for word in _GAP.split(words.casefold()))


def result_columns(header: Sequence[str]) -> set[int]:
    """Find the columns that are surely results and no samples, if there are several."""
    columns, tool = read_header(header)
    certain = {at: column for at, column in columns.items() if column.is_certain}
    own = {} if tool is None else _roles(tool.headings)
    found = {
        at
        for at, column in certain.items()
        if _is_distinctive(column.heading) or column.heading in own
    }
    return found if len(found) > 1 else set()


def _has_signature(headings: set[str], tool: Tool) -> bool:
    return any(headings >= set(map(bare, part.split())) for part in tool.signature.split("|"))


def _is_distinctive(heading: str) -> bool:
    is_long = len(heading) > _LONGEST_ABBREVIATION or heading == "fdr"
    return is_long and heading not in _ORDINARY_WORDS


def _readings(heading: str) -> Iterator[ResultColumn]:
    """Yield the known headings that a heading starts or ends with, the longest first."""
    if (whole := bare(heading)) in _ROLES:
        yield ResultColumn(whole, _ROLES[whole])
        return
    gaps = list(_GAP.finditer(heading[:200]))[:_MOST_WORDS]
    halves = [(heading[: gap.start()], heading[gap.end() :]) for gap in gaps]
    parts = [(bare(known), rest) for pair in halves for known, rest in (pair, pair[::-1])]
    for known, rest in sorted(parts, key=lambda part: -len(part[0])):
        if known in _ROLES:
            yield ResultColumn(known, _ROLES[known], rest.strip("()[] "))
