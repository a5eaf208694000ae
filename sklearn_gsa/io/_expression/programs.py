"""The programs that write a file for each sample, each known by its signature."""

from collections.abc import Sequence
from typing import NamedTuple

from .._tables.names import heads_names, is_summary
from .._tables.numbers import is_number_like
from .._tables.rows import Row
from .._tables.table import Table

#: The GDC's headings for STAR's three counts.
STRANDS = ("unstranded", "stranded_first", "stranded_second")
_MOST_COMMENTS = 20
_MOST_SUMMARY_ROWS = 5


class Program(NamedTuple):
    """A program whose header has all of the `signature`, and otherwise only `other_headings`."""

    name: str
    #: The columns that can be read, the usual one first. Without any, it is the last column.
    measures: tuple[str, ...] = ()
    signature: tuple[str, ...] = ()
    other_headings: tuple[str, ...] = ()
    #: How its files of genes end, if it writes files of transcripts beside them.
    gene_files: str | None = None


HTSEQ = Program("HTSeq")
STAR = Program("STAR", STRANDS)
# It may list several samples, and further attributes, under headings of the user's.
FEATURE_COUNTS = Program("featureCounts", (), ("Geneid", "Chr", "Start", "End", "Strand", "Length"))
# Only the same genes in every file of a folder show that these are samples.
PAIRS = Program("two columns")
HEADED_PAIRS = Program("two columns under a header")
_WITH_HEADER = (
    Program(
        "salmon",
        ("NumReads", "TPM"),
        ("Name", "TPM", "NumReads"),
        ("Length", "EffectiveLength"),
        gene_files="genes.sf",
    ),
    Program(
        "kallisto",
        ("est_counts", "tpm"),
        ("target_id", "est_counts", "tpm"),
        ("gene_name", "length", "eff_length"),
    ),
    Program(
        "RSEM",
        ("expected_count", "TPM", "FPKM"),
        ("gene_id", "expected_count", "TPM"),
        (
            *("transcript_id", "transcript_id(s)", "length", "effective_length", "IsoPct"),
            *("posterior_mean_count", "posterior_standard_deviation_of_count"),
            *("pme_TPM", "pme_FPKM", "IsoPct_from_pme_TPM"),
            *("TPM_ci_lower_bound", "TPM_ci_upper_bound", "TPM_coefficient_of_quartile_variation"),
            *("FPKM_ci_lower_bound", "FPKM_ci_upper_bound"),
            "FPKM_coefficient_of_quartile_variation",
        ),
        gene_files="genes.results",
    ),
    Program(
        "the GDC's STAR",
        (*STRANDS, "tpm_unstranded", "fpkm_unstranded", "fpkm_uq_unstranded"),
        ("unstranded", "stranded_first"),
        ("gene", "gene_id", "gene_name", "gene_type"),
    ),
    Program(
        "StringTie",
        ("TPM", "FPKM", "Coverage"),
        ("Gene ID", "Coverage", "FPKM", "TPM"),
        ("Gene Name", "Reference", "Strand", "Start", "End"),
    ),
    Program(
        "Cufflinks",
        ("FPKM",),
        ("tracking_id", "FPKM", "FPKM_conf_lo", "FPKM_conf_hi"),
        (
            *("class_code", "nearest_ref_id", "gene_id", "gene_short_name", "tss_id", "locus"),
            *("length", "coverage", "FPKM_status"),
        ),
        gene_files="genes.fpkm_tracking",
    ),
)


def find_program(rows: Sequence[Row]) -> Program | None:
    """Name the program that wrote these rows. The first and the last few are enough."""
    start = _start(rows)
    first = _headings(rows[start])
    headings = set(first)
    is_intact = heads_names(first[0]) and len(headings) == len(first)
    for program in _WITH_HEADER:
        known = {*program.signature, *program.measures, *program.other_headings}
        if is_intact and set(program.signature) <= headings <= known:
            return program
    if tuple(first[: len(FEATURE_COUNTS.signature)]) == FEATURE_COUNTS.signature:
        return FEATURE_COUNTS
    name, *others = first
    if name == "N_unmapped" and len(others) == len(STRANDS):
        return STAR
    if not others:
        return None
    below = rows[start + 1].cells if start + 1 < len(rows) else first
    if not is_number_like(below[-1]) or any(map(is_number_like, below[1:-1])):
        return None
    if heads_names(name) or not is_number_like(others[-1]):
        return HEADED_PAIRS if len(first) == len(below) == 2 else None
    # HTSeq may write a gene's other names before its count.
    if name.startswith("__") or _ends_like_htseq(rows[-1].cell(0)):
        return HTSEQ
    return PAIRS if len(first) == 2 else None


def counted_table(rows: Sequence[Row], program: Program) -> tuple[Table, list[str]]:
    """Give a sample's genes under a header, and name the rows around them that are no genes."""
    start = _start(rows)
    if program is STAR:
        header = ["gene_id", *STRANDS]
    elif program in (HTSEQ, PAIRS):
        attributes = [f"column {number}" for number in range(2, len(rows[start].cells))]
        header = ["gene_id", *attributes, "count"]
    else:
        header, start = _headings(rows[start]), start + 1
    body = rows[start:]
    above, below = _summaries(body), _summaries(body[: -_MOST_SUMMARY_ROWS - 1 : -1])
    genes = body[len(above) : len(body) - len(below)]
    return Table(header, rows[0].line, genes), above + below[::-1]


def _start(rows: Sequence[Row]) -> int:
    """Skip the comments. The GDC's older files have a header that starts like one."""
    is_past = (not row.is_comment or row.cell(0) == "#gene" for row in rows[:_MOST_COMMENTS])
    return next((at for at, found in enumerate(is_past) if found), 0)


def _headings(row: Row) -> list[str]:
    first, *others = row.cells
    return [first.removeprefix("#"), *others]


def _ends_like_htseq(name: str) -> bool:
    return name.startswith("__") or name == "alignment_not_unique"  # The second, before 0.6.


def _summaries(rows: Sequence[Row]) -> list[str]:
    names = [row.cell(0) for row in rows[:_MOST_SUMMARY_ROWS]]
    return names[: next((at for at, name in enumerate(names) if not is_summary(name)), len(names))]
