"""Expression tables."""

import pandas as pd

from .._files import PathLike


def read_expression(path: PathLike, *, chip: PathLike | None = None) -> pd.DataFrame:
    """Read a GCT 1.2 file as samples by genes."""
    table = pd.read_csv(path, sep="\t", skiprows=2, index_col=0).iloc[:, 1:]
    if chip is not None:
        pairs = pd.read_csv(chip, sep="\t", dtype=str, keep_default_na=False).iloc[:, :2]
        genes = pairs.drop_duplicates().set_index("Probe Set ID")["Gene Symbol"]
        table = table.join(genes, how="inner").groupby("Gene Symbol", sort=False).mean()
    return table.T.rename_axis(index="sample", columns="gene")
