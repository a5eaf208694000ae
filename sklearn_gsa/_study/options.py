"""What the caller has said about a study. Each field is named as the command's option is."""

from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Reading:
    """How to read the files. See the readers, and `translate_genes`."""

    encoding: str | None = None

    layer: str | None = None
    chip: str | None = None
    #: None leaves each step its own rule.
    duplicates: str | None = None
    genes_in: str = "auto"
    name_column: str | None = None
    name_part: int | None = None
    sample_columns: Sequence[str] | None = None
    annotations: Sequence[str] | None = None
    missing_values: Sequence[float] | None = None
    header_line: int | None = None
    decimal: str | None = None
    sheet: str | None = None

    ontology: str | None = None
    aspect: str | None = None
    msigdb_version: str | None = None
    msigdb_species: str | None = None
    sets_sheet: str | None = None
    sets_format: str | None = None
    set_column: str | None = None
    gene_column: str | None = None
    weight_column: str | None = None
    sets_duplicates: str = "error"
    join_up_down: bool = False
    signs: bool = True

    translate: Sequence[str] = ()
    ambiguous: str = "namesake"
    keep_unmatched: bool = False
    from_column: str | None = None
    to_column: str | None = None

    sample_column: str | None = None
    cls_convention: str | None = None
    outcome_header_line: int | None = None
    outcome_decimal: str | None = None
    outcome_sheet: str | None = None


@dataclass(frozen=True)
class Columns:
    """The part that each column of the sample sheet plays."""

    column: str | None = None
    #: Further columns, whose labels join those of `column` to make the classes.
    cross: Sequence[str] = ()
    as_labels: bool = False
    time: str | None = None
    event: str | None = None
    invert_event: bool | None = None
    blocks: str | None = None
    subjects: str | None = None
    covariates: Sequence[str] = ()
    #: Covariates that are categories even if they are numbered.
    categorical: Sequence[str] = ()
    #: Divides the samples into studies of their own.
    by: str | None = None


@dataclass(frozen=True)
class Preparation:
    """The steps that bring expression to a log scale, in their order."""

    floor: float | None = None
    normalize_counts: bool = False
    min_count: float | None = None
    log2: bool = False
    pseudocount: float = 0.0
    standardize_samples: bool = False
