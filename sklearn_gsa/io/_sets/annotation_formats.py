"""The signatures of published files that give each gene its terms: GAF, and tools' tables."""

from collections.abc import Sequence, Set
from dataclasses import dataclass, replace
from typing import NamedTuple

from .._tables.names import bare, columns_headed, gene_columns
from .terms import GO_ID

#: A row's line in the file, and its cells with tabs between them.
Line = tuple[int, str]

LINES_JUDGED = 500
_MARKS = ' \t,;|"'


class _Tool(NamedTuple):
    """A table is this tool's if it has one of the bare headings of `genes`, and one of `terms`."""

    genes: str
    terms: str
    #: The headings of further names for a gene, which are taken if they match the expression.
    other_names: str = ""
    #: A heading that it must have too, where the others are common.
    mark: str = ""


_TOOLS = {
    "NCBI's gene2go": _Tool("geneid", "goid", mark="taxid"),
    "eggNOG-mapper's table": _Tool("query queryname", "gos goterms", "preferredname"),
    "Trinotate's report": _Tool(
        "geneid",
        "geneontologyblastx geneontologyblastp geneontologyblast geneontologypfam geneontology",
        "transcriptid protid",
    ),
    "Blast2GO's table": _Tool("seqname sequencename", "goids goidslist gos annotationgoid"),
    "UniProt's table": _Tool(
        "genenamesprimary genenames entry",
        "geneontologyids geneontologygo geneontologybiologicalprocess "
        "geneontologymolecularfunction geneontologycellularcomponent",
        "genenamesorderedlocus genenamesorf entryname",
    ),
    "BioMart's table": _Tool(
        "genename hgncsymbol mgisymbol genestableid ensemblgeneid ncbigeneformerlyentrezgeneid "
        "genestableidversion transcriptstableid",
        "gotermaccession",
    ),
    "DAVID's table": _Tool("id", "gotermbpdirect gotermmfdirect gotermccdirect"),
    "QuickGO's table": _Tool("symbol", "goterm", "geneproductid", mark="geneproductid"),
    "a table of annotations": _Tool("gene geneid genesymbol symbol", "goid go", mark="qualifier"),
}
#: The headings of a row's qualifier, of its evidence code and of its term's aspect.
_DETAILS = ("qualifier", "evidence goevidencecode gotermevidencecode", "category goaspect godomain")


@dataclass(frozen=True)
class AnnotationFormat:
    """Where a kind of file has the names of a gene, the likeliest first, and its terms."""

    name: str
    header: list[str]
    names: list[int]
    terms: list[int]
    #: The rows up to this line are no data.
    header_line: int = 0
    qualifier: int | None = None
    #: The columns that list several names of one gene.
    synonyms: Set[int] = frozenset()
    evidence: int | None = None
    aspect: int | None = None
    taxon: int | None = None


GAF = AnnotationFormat(
    "a GAF",
    [
        *("DB", "ID", "symbol", "qualifier", "GO ID", "reference", "evidence", "with", "aspect"),
        *("name", "synonyms", "type", "taxon", "date", "assigned by"),
    ],
    names=[2, 1, 10],
    terms=[4],
    qualifier=3,
    synonyms={10},
    evidence=6,
    aspect=8,
    taxon=12,
)
#: What the GAF's specification calls the columns of names, and their numbers.
GAF_SPEC_HEADINGS = {"dbobjectid": 2, "dbobjectsymbol": 3, "dbobjectsynonym": 11, "synonym": 11}
_INTERPROSCAN = AnnotationFormat(
    "InterProScan's table",
    [
        *("protein", "MD5", "length", "analysis", "signature", "signature description", "start"),
        *("stop", "score", "status", "date", "InterPro", "InterPro description", "GO", "pathways"),
    ],
    names=[0],
    terms=[13],
)
GENE_THEN_TERMS = AnnotationFormat("a list of genes and terms", ["gene", "terms"], [0], [1])


def find_format(head: Sequence[Line]) -> AnnotationFormat | None:
    """Know a file by its first lines."""
    filled = [(line, text) for line, text in head if text.strip()]
    data = [(line, text) for line, text in filled if not text.startswith(("!", "#"))]
    is_declared = any(text.startswith("!gaf-version") for _, text in filled)
    for line, text in data[:2]:  # Someone may have added a header.
        cells = _cells(text)
        if _is_gaf_row(cells, is_declared):
            return replace(GAF, header_line=line - 1)
        if _is_interproscan_row(cells):
            return replace(_INTERPROSCAN, header_line=line - 1)
    headed = (_tool_format(_cells(text), line) for line, text in filled[:20])
    return next(filter(None, headed), None)


def lists_terms(head: Sequence[Line]) -> bool:
    """Know a gene and then its GO IDs, as topGO, WEGO and Blast2GO's ``.annot`` have them."""
    filled = [text for _, text in head if text.strip() and text[0] not in "!#"]
    texts = [text for text in filled if "GO:" in text]
    # Under a header, pairs are a table like any other, and a third column may hold weights.
    is_headed = (
        bool(filled)
        and "GO:" not in filled[0]
        and any(mark in filled[0].strip() for mark in "\t,;")
    )
    if is_headed and not any(text.count("GO:") > 1 for text in texts):
        return False
    pairs = set()
    for text in texts:
        start = text.index("GO:")
        gene, gap = before_terms(text), text[:start][-2:]
        cells = text[start:].rstrip().split("\t", 2)
        is_annot = len(cells) == 2 and gap.endswith("\t") and GO_ID.fullmatch(cells[0])
        has_only_terms = not GO_ID.sub("", text[start:]).strip(_MARKS)
        is_one_name = len(gene.split()) == 1 and ("\t" in gap or "," not in gene)
        # Two tabs are a GMT's empty description.
        is_set_off = gap.endswith(tuple(_MARKS)) and gap != "\t\t"
        if not (is_one_name and is_set_off and (has_only_terms or (is_annot and not is_headed))):
            return False
        pairs |= {(gene, term) for term in GO_ID.findall(text)[:2]}
    # If no name has two IDs, it may be a set and its description.
    return len({gene for gene, _ in pairs}) < len(pairs)


def pairs_format(head: Sequence[Line]) -> AnnotationFormat | None:
    """Know two columns, one of GO IDs and one of genes, in either order and under any header."""
    rows = [(line, _cells(text)) for line, text in head if text.strip() and text[0] not in "!#"]
    has_header = len(rows) > 1 and not any(map(GO_ID.search, rows[0][1]))
    header_line, pairs = rows[0][0] if has_header else 0, [row for _, row in rows[has_header:]]
    if {len(pair) for pair in pairs} != {2}:
        return None
    for gene, term in ((0, 1), (1, 0)):
        if all(GO_ID.fullmatch(pair[term]) and not _is_list(pair[gene]) for pair in pairs):
            header = ["terms", "gene"] if gene else ["gene", "terms"]
            return AnnotationFormat(GENE_THEN_TERMS.name, header, [gene], [term], header_line)
    return None


def _is_list(cell: str) -> bool:
    return any(mark in cell for mark in _MARKS)


def _cells(text: str) -> list[str]:
    return [cell.strip() for cell in text.split("\t", 100)[:100]]


def _is_gaf_row(cells: list[str], is_declared: bool) -> bool:
    if len(cells) < 13 or ":" not in cells[4] or '"' in cells[4]:
        return False
    return is_declared or (len(cells[8]) == 1 and "taxon:" in cells[12].casefold())


def _is_interproscan_row(cells: list[str]) -> bool:
    return len(cells) >= 11 and len(cells[1]) == 32 and cells[2].isdecimal() and cells[9] == "T"


def _tool_format(header: list[str], line: int) -> AnnotationFormat | None:
    header[0] = header[0].removeprefix("#")
    headings = set(map(bare, header))
    for name, tool in _TOOLS.items():
        if headings.isdisjoint(tool.terms.split()) or (tool.mark and tool.mark not in headings):
            continue
        genes, terms, others, _ = (columns_headed(header, words.split()) for words in tool)
        if genes:
            names = list(dict.fromkeys(genes + others + gene_columns(header)))
            qualifier, evidence, aspect = (
                next(iter(columns_headed(header, words.split())), None) for words in _DETAILS
            )
            synonyms = {at for at in names if bare(header[at]).startswith("genenames")}
            return AnnotationFormat(
                name, header, names, terms, line, qualifier, synonyms, evidence, aspect
            )
    return None


def before_terms(text: str) -> str:
    """Get the gene that a line's GO IDs follow."""
    return text.partition("GO:")[0].strip(_MARKS)
