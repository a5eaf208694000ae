"""What the names of columns, rows and genes tell."""

import re
from collections.abc import Iterable, Sequence

from ..._support.messages import count, examples
from .source import Source

_GENE_HEADING = re.compile(
    r"((hugo|hgnc|mgi|ensembl|entrez|ncbi|external|official)?(gene|symbol|genesymbol)"
    r"|probe|probeset|feature|transcript|target|tracking|ensembl|entrez|hugo|hgnc)"
    r"(s|ids?|names?|stableid)?|idref|compositeelementref|hybridizationref"
)
# The likeliest first, for tables such as msigdbr's that have several.
_LIKELIEST_GENE_HEADINGS = (
    *("genesymbol", "gene", "symbol", "genes", "target", "member", "genename", "geneid"),
)
# Tables of names qualify these words freely, as in "Human gene name" and "Gene stable ID version".
_SYMBOL_WORDS = ("symbol", "genename", "hugo")
_ID_WORDS = (
    *("entrez", "ensembl", "ensgene", "probe"),
    *("geneid", "stableid", "hgncid", "accessionid", "ncbiid"),
)
_SAMPLE_HEADING = re.compile(
    r"(sample|patient|subject|cell|cellline|array|run|case|specimen|barcode|geoaccession)"
    r"(s|ids?|names?|barcode)?"
)
_ANY_NAME_HEADING = re.compile(r"|ids?|names?|index|rownames?|unnamed0|identifier")
# What pandas, Arrow and R put over their row numbers.
_COUNTER_HEADING = re.compile(r"|unnamed0\d?|x|index|level0|indexlevel0")
_WHOLE_NUMBER = re.compile(r"\d{1,18}(\.0)?")
_ANNOTATION_HEADING = re.compile(
    r"(gene|tx|transcript|exon|effective|eff|feature)?(length|start|end|stop|width)"
    r"(bp|kb|position)?|chr|chrom|chromosome(name)?|seqnames?|strand|band|gc(content|percent)"
    r"|percent(age)?(gene)?gc(content)?|(gene)?(description|title)|(tax|hgnc|ncbi)id|entrez.*"
    r"|gweight|basemean|aveexpr|logfc|log2foldchange|pvalue|padj|adjpval|fdr|total|sum|mean|average"
)
_SUMMARY_ROW = re.compile(
    r"__\w+|N_(unmapped|multimapping|noFeature|ambiguous)|no_feature|ambiguous|too_low_aQual"
    r"|not_aligned|alignment_not_unique|(?i:(grand )?totals?|sum|eweight)"
)
_MONTH = "(jan|feb|m[aä]r|mrz|apr|ma[yi]|jun|jul|aug|sep|o[ck]t|nov|de[cz])[a-z]{0,6}\\.?"
_DATE = re.compile(
    rf"\d\d?[-./ ] ?{_MONTH}([-/ ]\d{{2,4}})?|(mar|sep|oct|nov|dec|feb|apr)-\d\d"
    r"|\d{4}-\d\d-\d\d([ T][\d:]+)?|\d\d?[/.]\d\d?[/.]\d{4}|\d\d?/\d\d?/\d\d",
    re.IGNORECASE,
)


def bare(heading: str) -> str:
    """Reduce a heading to lower-case letters and digits: ``Gene ID`` to ``geneid``."""
    return re.sub(r"[\W_]", "", heading.casefold())


def heads_genes(heading: str) -> bool:
    """Tell whether a heading announces gene identifiers."""
    return _GENE_HEADING.fullmatch(bare(heading)) is not None


def heads_symbols(heading: str) -> bool:
    """Tell whether a heading announces gene symbols."""
    text = bare(heading)
    return text == "gene" or any(word in text for word in _SYMBOL_WORDS)


def heads_identifiers(heading: str) -> bool:
    """Tell whether a heading announces the genes' own IDs, unlike OMIM numbers or positions."""
    text = bare(heading)
    return text.startswith("id") or any(word in text for word in _ID_WORDS)


def columns_headed(header: Sequence[str], wanted: Sequence[str]) -> list[int]:
    """Find the columns under the `wanted` bare headings, in the order of those."""
    headings = list(map(bare, header))
    return [headings.index(name) for name in wanted if name in headings]


def gene_columns(header: Sequence[str]) -> list[int]:
    """Find the columns that are headed as genes, the likeliest first."""
    others = [at for at, heading in enumerate(header) if heads_genes(heading)]
    return list(dict.fromkeys(columns_headed(header, _LIKELIEST_GENE_HEADINGS) + others))


def heads_samples(heading: str) -> bool:
    """Tell whether a heading announces sample names."""
    return _SAMPLE_HEADING.fullmatch(bare(heading)) is not None


def heads_names(heading: str) -> bool:
    """Tell whether a heading is one that a column of names has, an empty one included."""
    is_general = _ANY_NAME_HEADING.fullmatch(bare(heading)) is not None
    return is_general or heads_genes(heading) or heads_samples(heading)


def heads_row_numbers(heading: str) -> bool:
    """Tell whether a heading is one that a program gives to its row numbers."""
    return _COUNTER_HEADING.fullmatch(bare(heading)) is not None


def heads_annotation(heading: str) -> bool:
    """Tell whether a column beside the samples describes genes, even if it holds numbers."""
    return heads_genes(heading) or _ANNOTATION_HEADING.fullmatch(bare(heading)) is not None


def is_summary(name: str) -> bool:
    """Tell whether a row among the genes sums up others, as read counters' rows do."""
    return _SUMMARY_ROW.fullmatch(name) is not None


def are_row_numbers(names: Sequence[str]) -> bool:
    """Tell whether names only count the rows, as R's and pandas' default names do."""
    first = 0 if names[0] == "0" else 1
    return all(name == str(number) for number, name in enumerate(names, first))


def may_be_row_numbers(heading: str, names: Sequence[str]) -> bool:
    """Tell whether a column is whole numbers under no heading of its own."""
    return heads_row_numbers(heading) and all(map(_WHOLE_NUMBER.fullmatch, names))


def look_like_row_numbers(names: Sequence[str]) -> bool:
    """Tell row numbers that were filtered or sorted from identifiers, which lie far apart."""
    digits = [name.removesuffix(".0") for name in names]
    if any(name.startswith("0") and name != "0" for name in digits):
        return False
    numbers = list(map(int, digits))
    return min(numbers) == 0 or max(numbers) < max(10 * len(numbers), 1000)


def warn_of_dates(source: Source, genes: Iterable[str]) -> None:
    """Warn of gene symbols that a spreadsheet has turned into dates."""
    if dates := list(dict.fromkeys(filter(_DATE.fullmatch, genes))):
        source.warn(
            f"Found {count(len(dates), 'date')} among the genes: {examples(dates, 30)}. A "
            "spreadsheet does this to symbols such as SEPT2 and MARCH1. They are kept as they "
            "are; restore them from the original data."
        )
