"""The published tables of gene names, and what a heading says of its column."""

import re
from collections.abc import Iterable, Sequence
from enum import Enum, auto
from typing import NamedTuple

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


class Format(NamedTuple):
    """A published table, by its `bare` headings. A table with any one of `signatures` is it."""

    signatures: Sequence[set[str]]
    symbols: Sequence[str]
    identifiers: Sequence[str]
    former: Sequence[str] = ()
    aliases: Sequence[str] = ()
    others: Sequence[str] = ()
    #: Whether it comes with too many kinds of identifier to list.
    is_open: bool = False

    def role(self, heading: str) -> Role | None:
        """Look a `bare` heading up."""
        for headings, role in (
            (self.symbols, Role.SYMBOL),
            (self.identifiers, Role.IDENTIFIER),
            (self.former, Role.FORMER),
            (self.aliases, Role.ALIAS),
            (self.others, Role.OTHER),
        ):
            if heading in headings:
                return role
        return None


HGNC = Format(
    [{"hgncid", "symbol", "prevsymbol", "locusgroup"}, {"hgncid", "approvedsymbol"}],
    symbols=("symbol", "approvedsymbol"),
    identifiers=(
        *("hgncid", "entrezid", "entrezgeneid", "ncbigeneid", "ncbigeneidsuppliedbyncbi"),
        *("entrezgeneidsuppliedbyncbi", "ensemblgeneid", "ensemblidsuppliedbyensembl"),
    ),
    former=("prevsymbol", "previoussymbol", "previoussymbols"),
    aliases=("aliassymbol", "aliassymbols", "synonyms"),
)
MGI_MARKERS = Format(
    [{"mgiaccessionid", "markersymbol"}],
    symbols=("markersymbol",),
    identifiers=("mgiaccessionid", "entrezgeneid", "ensemblgeneid", "hgncid"),
    aliases=("markersynonymspipeseparated",),
)
MGI_HOMOLOGY = Format(
    [{key, "commonorganismname", "symbol"} for key in ("dbclasskey", "homologeneid")],
    symbols=("symbol",),
    identifiers=("entrezgeneid", "mousemgiid", "hgncid"),
    aliases=("synonyms",),
)
NCBI_GENE_INFO = Format(
    [{"taxid", "geneid", "symbol", "dbxrefs"}],
    symbols=("symbol",),
    identifiers=("geneid", "locustag", "ensemblgeneid"),
    aliases=("synonyms",),
    others=("symbolfromnomenclatureauthority",),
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
    symbols=("genename", "externalgenename", "associatedgenename"),
    identifiers=(_BIOMART_ENTREZ, "ncbigeneformerlyentrezgeneaccession"),
    aliases=("genesynonym", "externalsynonym"),
    others=("sourceofgenename", "wikigenename"),
    is_open=True,
)
CHIP = Format([{"probesetid", "genesymbol"}], ("genesymbol",), ("probesetid",), is_open=True)
#: GTF and GFF3 have no headings. These are the ones that their attributes get.
ANNOTATION = Format([], ("genename",), ("geneid", "transcriptid", "entrezid"))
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
    if heads_symbols(heading):
        # BioMart's site puts the species first: "Zebrafish gene name".
        is_of_species = known is BIOMART and text.endswith("genename")
        is_ortholog = is_of_species or heads_human(heading) or "homolog" in text
        return Role.ORTHOLOG if is_ortholog else Role.SYMBOL
    return Role.IDENTIFIER if is_open and heads_identifiers(heading) else Role.OTHER


def heads_human(heading: str) -> bool:
    """Tell whether a heading names our species."""
    return any(word in bare(heading) for word in ("human", "hsapiens"))
