"""The names in a GTF or GFF3 file."""

import re
from collections.abc import Iterable
from urllib.parse import unquote

from .column import by_column, in_blocks

_FEATURE = re.compile(r"[^\t]+\t[^\t]+\t[^\t]+\t\d+\t\d+\t[^\t]+\t[-+.?]\t[012.]\t")
_ATTRIBUTE = re.compile(r'(?:^|; ?)(\w+)[ =]"?([^";]+)')
_ENTREZ_REFERENCE = re.compile(r"GeneID:(\d+)")
_PARTS_OF_TRANSCRIPTS = ("exon", "intron", "CDS", "UTR", "utr", "codon")
_HEADINGS = ("gene_id", "gene_name", "transcript_id", "entrez_id")


def is_annotation(first_lines: list[str]) -> bool:
    """Know GFF3 by its first line, and GTF by its nine fields."""
    return any(line.startswith("##gff-version") or _FEATURE.match(line) for line in first_lines)


def annotation_columns(lines: Iterable[str]) -> list[tuple[str, list[str]]]:
    """List each gene and transcript once, in blocks under the heading of each kind of name."""
    # A row is its cells and then its parent's ID, with tabs between them.
    rows: dict[str, None] = {}
    genes: dict[str, str] = {}
    has_genes = False
    for line in lines:
        fields = line.split("\t", 9)
        if len(fields) < 9 or line.startswith("#"):
            continue
        feature, attributes = fields[2], fields[8].strip()
        if has_genes and feature.endswith(_PARTS_OF_TRANSCRIPTS):
            continue  # They are most of the file, and say nothing new.
        found = dict(_ATTRIBUTE.findall(attributes))
        is_gene = feature.endswith("gene") and "Parent" not in found
        has_genes = has_genes or is_gene
        entrez = _ENTREZ_REFERENCE.search(attributes)
        names = _gene_names(found) if is_gene else _transcript_names(found, feature)
        row = "\t".join([*names, entrez[1] if entrez else "", found.get("Parent", "")])
        rows[row] = None
        if is_gene and "ID" in found:
            genes[found["ID"]] = row
    blocks = in_blocks(_with_parent(row, genes) for row in rows)
    parts = [by_column(block, len(_HEADINGS)) for block in blocks]
    return [(heading, [part[at] for part in parts]) for at, heading in enumerate(_HEADINGS)]


def _gene_names(found: dict[str, str]) -> tuple[str, str, str]:
    gene = found.get("gene_id") or found.get("ID", "").removeprefix("gene:")
    symbol = found.get("gene_name") or found.get("Name") or found.get("gene", "")
    return gene, _unescaped(symbol), found.get("transcript_id", "")


def _transcript_names(found: dict[str, str], feature: str) -> tuple[str, str, str]:
    """Leave out its ``Name``, which is the transcript's own: TP53-201."""
    is_transcript = "Parent" in found and not feature.endswith(_PARTS_OF_TRANSCRIPTS)
    own = found.get("ID", "").removeprefix("transcript:") if is_transcript else ""
    symbol = found.get("gene_name") or found.get("gene", "")
    return found.get("gene_id", ""), _unescaped(symbol), found.get("transcript_id", own)


def _unescaped(name: str) -> str:
    """Undo GFF3's ``%2C`` for a comma, and the like."""
    return " ".join(unquote(name).split()) if "%" in name else name


def _with_parent(row: str, genes: dict[str, str]) -> str:
    """Fill in what a transcript leaves to its gene, which may come later in the file."""
    cells, _, parent = row.rpartition("\t")
    if parent not in genes:
        return cells
    pairs = zip(cells.split("\t"), genes[parent].split("\t"), strict=False)
    return "\t".join(own or inherited for own, inherited in pairs)
