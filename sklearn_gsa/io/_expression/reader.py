"""Expression tables."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from ..._inputs.counts import warn_if_counts
from ..._support.files import PathLike
from ..._support.messages import count, examples, quote
from .._tables.binary import h5ad_frame, parquet_frame
from .._tables.limits import FileError
from .._tables.names import is_summary, warn_of_dates
from .._tables.rows import read_sheet
from .._tables.source import Source, opened
from .collapse import check_rule, collapse, join_duplicates, probe_genes, repeated
from .formats import locate_table
from .matrix import Layout, Matrix, frame_matrix, refuse_infinity, table_matrix


def read_expression(
    path: PathLike,
    *,
    genes_in: str = "rows",
    chip: PathLike | Mapping[str, str] | pd.Series | None = None,
    duplicates: str = "mean",
    name_column: str | None = None,
    annotations: Sequence[str] | None = None,
    header_line: int | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
) -> pd.DataFrame:
    r"""Read an expression table as samples by genes.

    The content decides the format: CSV or TSV, GCT 1.2 or 1.3, a GEO series matrix, xlsx, Parquet
    or h5ad, each with or without gzip. Whatever is left out or joined is counted in a warning.

    Parameters
    ----------
    path : str or path-like
        The file.
    genes_in : {"rows", "columns"}, default="rows"
        Where the file has its genes. An h5ad file always has them in columns.
    chip : path, mapping or Series, optional
        Each probe's gene, as for `sklearn_gsa.io.collapse_probes`.
    duplicates : {"mean", "median", "max", "sum", "highest_mean", "first", "error"}
        What becomes of a gene with several rows or probes. The first four join them within each
        sample; ``"highest_mean"`` keeps the row with the highest mean.
    name_column : str, optional
        The column that names the rows. By default the first, unless it only numbers them.
    annotations : list of str, optional
        All other columns that hold no expression. By default they are recognized by their text
        or by headings such as ``Length``.
    header_line : int, optional
        The line that names the columns, counted from 1. By default it is searched for.
    decimal : {".", ","}, optional
        The decimal mark, for numbers such as ``1,234`` that can be read in two ways.
    encoding : str, optional
        The code page of text that is neither UTF-8 nor UTF-16.
    sheet : str, optional
        A workbook's sheet. Needed only if several hold tables.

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
    if genes_in not in ("rows", "columns"):
        raise ValueError(f"genes_in must be 'rows' or 'columns', not {quote(genes_in)}.")
    annotations = [annotations] if isinstance(annotations, str) else annotations
    return load_expression(
        path,
        Layout(genes_in, name_column, annotations, decimal),
        chip=chip,
        duplicates=duplicates,
        header_line=header_line,
        encoding=encoding,
        sheet=sheet,
    )


def load_expression(
    path: PathLike,
    layout: Layout,
    *,
    chip: PathLike | Mapping[str, str] | pd.Series | None,
    duplicates: str,
    header_line: int | None,
    encoding: str | None,
    sheet: str | None,
    expect_counts: bool = False,
) -> pd.DataFrame:
    """Do the work of `read_expression`. The command also lets the gene sets decide the layout."""
    check_rule(duplicates)
    genes = None if chip is None else probe_genes(chip, encoding)
    if genes is not None:
        layout.known_genes = genes
    with opened(path) as source:
        X = _named(source, _matrix(source, layout, header_line, encoding, sheet))
        if not expect_counts:
            # A few samples tell as well as a thousand. These include the largest value.
            values = X.to_numpy()
            warn_if_counts(values[np.argsort(-np.fmax.reduce(values, axis=1))[:32]])
        if genes is None:
            return _join_genes(source, X, duplicates)
    return collapse(X, genes, duplicates)


def _matrix(
    source: Source, layout: Layout, header_line: int | None, encoding: str | None, sheet: str | None
) -> Matrix:
    if source.kind == "parquet":
        return frame_matrix(source, parquet_frame(source), layout)
    if source.kind == "h5ad":
        frame = h5ad_frame(source)
        samples, genes = ([str(name).strip() for name in axis] for axis in frame.axes)
        matrix = Matrix(frame.to_numpy(copy=True), samples, genes, genes_in_rows=False)
        refuse_infinity(matrix)
        return matrix
    content = read_sheet(source, encoding, sheet)
    table, n_fields = locate_table(content.rows, header_line)
    return table_matrix(source, table, content.separator, layout, n_fields)


def _named(source: Source, matrix: Matrix) -> pd.DataFrame:
    values, samples, genes, genes_in_rows = matrix
    if genes_in_rows:
        values, samples, genes = values.T, genes, samples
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
    if summaries := list(filter(is_summary, genes)):
        source.warn(f"Left out {count(len(summaries), 'summary row')}: {examples(summaries)}.")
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
    return X


def _join_genes(source: Source, X: pd.DataFrame, duplicates: str) -> pd.DataFrame:
    if len(genes := repeated(X.columns)):
        found = f"Found {count(len(genes), 'gene')} more than once: {examples(genes)}."
        if duplicates == "error":
            raise FileError(f"{found} Remove the duplicates, or choose a rule with duplicates=.")
        source.warn(
            f"{found} The duplicates were joined by the rule {quote(duplicates)}; choose another "
            "with duplicates=."
        )
    return join_duplicates(X, duplicates)
