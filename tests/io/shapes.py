"""Files of each kind that grow with `n`: tall, wide and odd. Each gives the call that reads it."""

from functools import partial

import numpy as np
import pandas as pd

from sklearn_gsa import read_expression, read_outcome
from tests.io.folders import save, save_cells, save_samples
from tests.io.samples import workbook


def names(prefix, n):
    return [f"{prefix}{i}" for i in range(n)]


def counts(n_samples, n_genes):
    values = np.random.default_rng(0).poisson(2.0, (n_samples, n_genes)) * 2.0
    return pd.DataFrame(values, pd.Index(names("s", n_samples), dtype=object), names("G", n_genes))


def lines(*rows):
    return "".join("\t".join(row) + "\n" for row in rows)


def expression(folder, content, **arguments):
    (path := folder / "x").write_bytes(content.encode() if isinstance(content, str) else content)
    return partial(read_expression, path, **arguments)


def outcome(folder, content, **arguments):
    return partial(read_outcome, save(folder / "x", content), **arguments)


def as_workbook(X):
    return workbook(x=[["gene", *X.index], *map(list, X.T.itertuples())])


def h5ad(folder, X):
    import anndata

    anndata.AnnData(X.set_axis(X.columns.astype(object), axis=1)).write_h5ad(folder / "x.h5ad")
    return partial(read_expression, folder / "x.h5ad")


def chipped(folder, X, rows):
    chip = save(folder / "chip", lines(["Probe Set ID", "Gene Symbol"], *rows))
    return expression(folder, X.T.to_csv(), chip=chip)


def series(n, characteristic):
    cells = map(characteristic.format, range(n))
    return lines(
        ["!Sample_geo_accession", *names("GSM", n)], ["!Sample_characteristics_ch1", *cells]
    )


def wide_sheet(n, samples):
    return lines(["sample", *names("c", n)], *([name, *["x"] * n] for name in samples))


FORMS = {
    "text": lambda folder, X: expression(folder, X.T.to_csv()),
    "xlsx": lambda folder, X: expression(folder, as_workbook(X)),
    "Parquet": lambda folder, X: expression(folder, X.T.to_parquet()),
    "h5ad": h5ad,
    "STAR": lambda folder, X: partial(read_expression, save_samples(folder, "STAR", X)),
    "10x": lambda folder, X: partial(read_expression, save_cells(folder, X)),
    "chip": lambda folder, X: chipped(folder, X, ([gene, gene[:-1]] for gene in X)),
}
SHAPES = {
    **{f"{k}, many genes": lambda d, n, f=f: f(d, counts(3, n)) for k, f in FORMS.items()},
    **{f"{k}, many samples": lambda d, n, f=f: f(d, counts(n, 3)) for k, f in FORMS.items()},
    "listed samples": lambda d, n: expression(
        d, counts(n, 3).T.to_csv(), sample_columns=names("S", n)
    ),
    "columns of words": lambda d, n: expression(d, wide_sheet(n, "aabb")),
    "headed columns": lambda d, n: expression(d, lines(["", *["id"] * n], ["1", *["x"] * n])),
    "measures": lambda d, n: expression(d, counts(n, 3).T.add_suffix(" TPM").to_csv()),
    "long": lambda d, n: expression(d, counts(3, n).stack().to_csv()),
    "probe of many genes": lambda d, n: chipped(
        d, counts(3, 1), (["G0", g] for g in names("g", n))
    ),
    "tall sheet": lambda d, n: outcome(d, wide_sheet(3, names("s", n)), column="c1"),
    "wide sheet": lambda d, n: outcome(d, wide_sheet(n, "abc"), column="c1"),
    "wide sheet that repeats": lambda d, n: outcome(d, wide_sheet(n, "aab")),
    "tall cell": lambda d, n: outcome(d, 'id,g\na,"' + "word\n" * n + '"\nb,x\n'),
    "series matrix": lambda d, n: outcome(d, series(n, "dose: {}"), column="dose"),
    "CLS": lambda d, n: outcome(d, f"{2 * n} 2 1\n# a b\n" + "a b " * n),
    "CLS of many classes": lambda d, n: outcome(
        d, lines([f"{n} {n} 1"], ["#", *names("c", n)], names("", n))
    ),
    "CLS of many outcomes": lambda d, n: outcome(d, "#numeric\n" + "#a\n1 2\n" * n),
}
