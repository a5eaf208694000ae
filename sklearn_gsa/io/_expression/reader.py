"""Expression tables."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from ..._inputs.parameters import check_choice, check_integer, check_layer
from ..._inputs.scale import telling_samples, warn_of_scale
from ..._inputs.vocabulary import MISSING
from ..._support.files import PathLike
from ..._support.messages import count, examples, quote
from .._tables.limits import FileError
from .._tables.names import is_summary, warn_of_dates
from .._tables.source import Source
from .chip import Chip
from .collapse import RULES, collapse, join_duplicates, repeated, rule_for_scale
from .files import opened_matrix
from .layout import Layout
from .matrix import Matrix
from .naming import plain_genes

_CMAP_MISSING = -666


def read_expression(
    path: PathLike,
    *,
    genes_in: str = "rows",
    chip: PathLike | Mapping[str, str] | pd.Series | None = None,
    duplicates: str = "mean",
    name_column: str | None = None,
    name_part: int | None = None,
    sample_columns: str | Sequence[str] | None = None,
    annotations: Sequence[str] | None = None,
    missing_values: Sequence[float] | None = None,
    header_line: int | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    layer: str | None = None,
) -> pd.DataFrame:
    r"""Read an expression table as samples by genes.

    The content decides the format: CSV or TSV, GCT 1.2 or 1.3, RES, a GEO series matrix, xlsx,
    Parquet, h5ad or 10x's ``.h5``, each with or without gzip. Whatever is left out or joined is
    counted in a warning.

    Parameters
    ----------
    path : str or path-like
        The file. Or a folder: 10x's, or one with a file for each sample from HTSeq, STAR,
        featureCounts, salmon, kallisto, RSEM, StringTie or Cufflinks.
    genes_in : {"rows", "columns"}, default="rows"
        Where the file has its genes. An h5ad file always has them in columns.
    chip : path, mapping or Series, optional
        Each probe's gene, as for `sklearn_gsa.io.collapse_probes`.
    duplicates : {"mean", "median", "max", "sum", "highest_mean", "first", "error"}
        What becomes of a gene with several rows or probes. The first four join them within each
        sample; ``"highest_mean"`` keeps the row with the highest mean.
    name_column : str, optional
        The column that names the rows. By default the first, unless it only numbers them. In an
        h5ad file, the column of ``var`` that names the genes. For 10x's files, ``"gene_id"`` takes
        the IDs in place of the symbols.
    name_part : int, optional
        The part to keep, counted from 1, of gene names such as ``TP53|7157`` or ``TP53 (7157)``.
    sample_columns : str or list of str, optional
        The columns that hold samples: their names, or text that their headings contain, such as
        ``"LFQ intensity"``. By default every column that is not annotation. For a folder of
        samples, the column to take from each file, such as ``"TPM"``, or else the samples to read.
    annotations : list of str, optional
        All other columns that hold no expression. By default they are recognized by their text
        or by headings such as ``Length``.
    missing_values : list of float, optional
        Numbers that stand for a missing value, such as ``[0]`` in proteomics. By default only
        cmapPy's -666, if the table has no other value near it.
    header_line : int, optional
        The line that names the columns, counted from 1. By default it is searched for.
    decimal : {".", ","}, optional
        The decimal mark, for numbers such as ``1,234`` that can be read in two ways.
    encoding : str, optional
        The code page of text that is neither UTF-8 nor UTF-16.
    sheet : str, optional
        A workbook's sheet. Needed only if several hold tables.
    layer : str, optional
        The layer of an h5ad file to read in place of its ``X``.

    Returns
    -------
    DataFrame of shape (n_samples, n_genes)
        Floats, with NaN for missing values. Sample and gene names are text.

    Examples
    --------
    >>> from pathlib import Path
    >>> from tempfile import TemporaryDirectory
    >>> from sklearn_gsa import read_expression
    >>> with TemporaryDirectory() as folder:
    ...     path = Path(folder, "tumours.csv")
    ...     _ = path.write_text("gene;007;008\nTP53;7,5;8,25\nNA;3,5;\n")
    ...     X = read_expression(path)
    >>> X.loc["007"].to_dict()
    {'TP53': 7.5, 'NA': 3.5}
    """
    check_choice("genes_in", genes_in, ["rows", "columns"])
    annotations = [annotations] if isinstance(annotations, str) else annotations
    layout = Layout(
        genes_in,
        name_column,
        annotations,
        decimal,
        sample_columns,
        name_part,
        missing_values,
        layer=layer,
    )
    X = load_expression(
        path,
        layout,
        chip=chip,
        duplicates=duplicates,
        header_line=header_line,
        encoding=encoding,
        sheet=sheet,
    )
    warn_of_scale(telling_samples(X.to_numpy()))
    return X


def load_expression(
    path: PathLike,
    layout: Layout,
    *,
    chip: PathLike | Mapping[str, str] | pd.Series | None,
    duplicates: str | None,
    header_line: int | None,
    encoding: str | None,
    sheet: str | None,
) -> pd.DataFrame:
    """Do the work of `read_expression`. The command also lets the gene sets decide the layout.

    Without a rule for `duplicates` they are averaged, unless new names made them out of counts, or
    the format is one of counts.
    """
    check_choice("duplicates", duplicates or "mean", RULES)
    _check_layout(layout)
    probes = None if chip is None else Chip(chip, encoding)
    if probes is not None:
        layout = replace(layout, known_genes=probes.names)
    with opened_matrix(path, layout, header_line, encoding, sheet) as (source, matrix):
        _mark_missing(source, matrix.values, layout.missing_values)
        X, is_renamed = _named(source, matrix, layout)
        if probes is None:
            rule = duplicates or (rule_for_scale(X) if is_renamed or matrix.are_amounts else "mean")
            return _join_genes(source, X, rule)
    return collapse(X, probes.genes_for(X.columns), duplicates or "mean")


def _check_layout(layout: Layout) -> None:
    check_layer(layout.layer)
    if layout.name_part is not None:
        check_integer("name_part", layout.name_part, 0)
    if layout.sample_columns is not None and layout.genes_in == "columns":
        raise ValueError("sample_columns= needs the samples in columns, so genes_in='rows'.")
    values = layout.missing_values
    if values is not None and (np.ndim(values) != 1 or np.asarray(values).dtype.kind not in "iuf"):
        raise ValueError(f"missing_values must be a list of numbers, not {quote(values)}.")


def _has_cmap_missing(values: np.ndarray) -> bool:
    """Tell cmapPy's missing value from a measurement, which would have others near it."""
    if not values.size or np.fmin.reduce(values, axis=None) != _CMAP_MISSING:
        return False
    return bool((values[values < _CMAP_MISSING / 2] == _CMAP_MISSING).all())


def _mark_missing(source: Source, values: np.ndarray, markers: Sequence[float] | None) -> None:
    if markers is None:
        markers = [_CMAP_MISSING] if _has_cmap_missing(values) else []
    for marker in markers:
        if n_marked := np.count_nonzero(is_marked := values == marker):
            values[is_marked] = np.nan
            source.warn(
                f"Read {marker:g} as missing (NaN) in {count(n_marked, 'cell')}. The numbers that "
                "stand for missing values are set by missing_values=."
            )


def _named(source: Source, matrix: Matrix, layout: Layout) -> tuple[pd.DataFrame, bool]:
    """Make samples by genes, and tell whether the genes have other names than the usual ones."""
    values, samples, genes, genes_in_rows, is_renamed, _ = matrix
    if genes_in_rows:
        values, samples, genes = values.T, genes, samples
    written, genes = genes, plain_genes(source, genes, layout)
    if is_renamed:  # Such a column is "NA" for every row that has no gene of its kind.
        genes = ["" if gene in MISSING else gene for gene in genes]
    X = pd.DataFrame(
        values, pd.Index(samples, name="sample"), pd.Index(genes, name="gene"), copy=False
    )
    if "" in samples:
        raise FileError(f"Sample number {samples.index('') + 1} has no name. Name or remove it.")
    if X.index.has_duplicates:
        raise FileError(
            f"The same sample name occurs twice: {examples(repeated(X.index))}. Give each sample "
            "its own name. If these are genes, change genes_in=; if they are group names above "
            "the header, pass header_line=."
        )
    if not genes_in_rows and len(X) > 1 and is_summary(samples[-1]):
        source.warn(f"Left out the last row, {quote(samples[-1])}, as a summary.")
        X = X.iloc[:-1]
    if summaries := list(filter(is_summary, genes)):
        source.note(f"Left out {count(len(summaries), 'summary row')}: {examples(summaries)}.")
    if unnamed := [i + 1 for i, gene in enumerate(genes) if not gene]:
        source.warn(
            f"Left out {count(len(unnamed), 'row')} without a gene name, at these places among "
            f"the genes: {examples(unnamed)}."
        )
    if summaries or unnamed:
        X = X.loc[:, np.logical_not(X.columns.isin(["", *summaries]))]
    if X.empty:
        raise FileError("It holds no named gene with a sample. Check that it is the right file.")
    warn_of_dates(source, genes)
    return X, is_renamed or genes != written


def _join_genes(source: Source, X: pd.DataFrame, duplicates: str) -> pd.DataFrame:
    if len(genes := repeated(X.columns)):
        found = f"Found {count(len(genes), 'gene')} more than once: {examples(genes)}."
        if duplicates == "error":
            raise FileError(f"{found} Remove the duplicates, or choose a rule with duplicates=.")
        source.note(
            f"{found} The duplicates were joined by the rule {quote(duplicates)}; choose another "
            "with duplicates=."
        )
    return join_duplicates(X, duplicates)
