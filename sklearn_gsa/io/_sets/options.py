"""What the caller has said about a file of gene sets."""

from collections.abc import Set
from dataclasses import dataclass

SAME_COLUMN = "set_column= and gene_column= are the same column. Change one."


@dataclass(frozen=True)
class SetOptions:
    """See `read_gene_sets`. `known_genes` are the expression's, and evidence for every guess."""

    format: str | None = None
    set_column: str | int | None = None
    gene_column: str | int | None = None
    weight_column: str | int | None = None
    duplicates: str = "error"
    signs: bool = True
    aspect: str | None = None
    #: Whether an ontology will fill the terms, and tell their aspects.
    has_ontology: bool = False
    known_genes: Set[str] = frozenset()
    #: How the caller keeps names that end in a sign as they are.
    keep_signs: str = "pass signs=False"

    @property
    def columns(self) -> list[str | int]:
        """The columns that were named."""
        named = (self.set_column, self.gene_column, self.weight_column)
        return [column for column in named if column is not None]
