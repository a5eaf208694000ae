"""The published tables of gene names, and what a heading says of its column."""

import re
from collections.abc import Iterable, Sequence
from enum import Enum, auto

from .._tables.names import bare, heads_identifiers, heads_symbols

_FORMER_HEADING = re.compile(r"prev|former|^old|withdrawn")
_ALIAS_HEADING = re.compile(r"alias|synonym")


class Role(Enum):
    """What a column holds. A symbol is a current one, and an ortholog's is of another species."""

    SYMBOL = auto()
    ORTHOLOG = auto()
    FORMER = auto()
    ALIAS = auto()
    IDENTIFIER = auto()
    OTHER = auto()


class Format:
    """A published table, by its `bare` headings. A table with any one of `signatures` is it.

    One that `is_open` comes with too many kinds of identifier to list.
    """

    def __init__(
        self, signatures: Sequence[set[str]], *, is_open: bool = False, **headings: Sequence[str]
    ) -> None:
        self.signatures, self.is_open = signatures, is_open
        self.roles = {name: Role[role.upper()] for role in headings for name in headings[role]}


HGNC = Format(
    [{"hgncid", "symbol", "prevsymbol", "locusgroup"}, {"hgncid", "approvedsymbol"}],
    symbol=("symbol", "approvedsymbol"),
    identifier=(
        *("hgncid", "entrezid", "entrezgeneid", "ncbigeneid", "ncbigeneidsuppliedbyncbi"),
        *("entrezgeneidsuppliedbyncbi", "ensemblgeneid", "ensemblidsuppliedbyensembl"),
    ),
    former=("prevsymbol", "previoussymbol", "previoussymbols"),
    alias=("aliassymbol", "aliassymbols", "synonyms"),
)
MGI_MARKERS = Format(
    [{"mgiaccessionid", "markersymbol"}],
    symbol=("markersymbol",),
    identifier=("mgiaccessionid", "entrezgeneid", "ensemblgeneid", "hgncid"),
    alias=("markersynonymspipeseparated",),
)
MGI_HOMOLOGY = Format(
    [{key, "commonorganismname", "symbol"} for key in ("dbclasskey", "homologeneid")],
    symbol=("symbol",),
    identifier=("entrezgeneid", "mousemgiid", "hgncid"),
    alias=("synonyms",),
)
NCBI_GENE_INFO = Format(
    [{"taxid", "geneid", "symbol", "dbxrefs"}],
    symbol=("symbol",),
    identifier=("geneid", "locustag", "ensemblgeneid"),
    alias=("synonyms",),
    other=("symbolfromnomenclatureauthority",),
)
# The web site's headings, and the names of the same attributes in biomaRt.
_BIOMART_ENTREZ = "ncbigeneformerlyentrezgeneid"
BIOMART = Format(
    [
        {heading}
        for heading in (
            *("genestableid", "genestableidversion", "transcriptstableid"),
            *("transcriptstableidversion", "externalgenename", _BIOMART_ENTREZ),
        )
    ],
    symbol=("genename", "externalgenename", "associatedgenename"),
    identifier=(_BIOMART_ENTREZ, "ncbigeneformerlyentrezgeneaccession"),
    alias=("genesynonym", "externalsynonym"),
    other=("sourceofgenename", "wikigenename"),
    is_open=True,
)
CHIP = Format(
    [{"probesetid", "genesymbol"}], symbol=["genesymbol"], identifier=["probesetid"], is_open=True
)
#: GTF and GFF3 have no headings. These are the ones that their attributes get.
ANNOTATION = Format([], symbol=["genename"], identifier=["geneid", "transcriptid", "entrezid"])
# Unlike those over an ortholog's ID, type or confidence.
_ENDS_OF_ORTHOLOG_HEADINGS = ("human", "log", "logs", "logue", "logname", "loguename", "humangene")
_FORMATS = (HGNC, MGI_MARKERS, MGI_HOMOLOGY, NCBI_GENE_INFO, BIOMART, CHIP)


def format_of(header: Iterable[str]) -> Format | None:
    """Know a published table by its headings."""
    headings = set(map(bare, header))
    for known in _FORMATS:
        if any(signature <= headings for signature in known.signatures):
            return known
    return None


def role_by_words(heading: str, known: Format | None) -> Role:
    """Tell what a heading announces, where no format lists it."""
    text = bare(heading)
    if "paralog" in text:
        return Role.OTHER
    is_open = known is None or known.is_open
    if _FORMER_HEADING.search(text):
        return Role.FORMER if is_open else Role.OTHER
    if _ALIAS_HEADING.search(text):
        return Role.ALIAS if is_open else Role.OTHER
    is_ortholog = heads_human(heading) or "homolog" in text or "ortholog" in text
    if is_ortholog and text.endswith(_ENDS_OF_ORTHOLOG_HEADINGS):
        return Role.ORTHOLOG
    if heads_symbols(heading):
        # BioMart's site puts the species first, "Zebrafish gene name", and getLDS a 1 last.
        is_of_species = known is BIOMART and text.endswith(("genename", "genename1", "symbol1"))
        return Role.ORTHOLOG if is_ortholog or is_of_species else Role.SYMBOL
    return Role.IDENTIFIER if is_open and heads_identifiers(heading) else Role.OTHER


def heads_human(heading: str) -> bool:
    """Tell whether a heading names our species."""
    return any(word in bare(heading) for word in ("human", "hsapiens"))
