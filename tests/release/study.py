"""The simulated inputs that are kept in a release's folder."""

import warnings
from functools import cached_property

import anndata
import numpy as np
import pandas as pd

from sklearn_gsa import make_survival, read_gene_sets
from sklearn_gsa.exceptions import InputWarning


class Study:
    """Files that the first release's folder lacks are read on demand."""

    def __init__(self, folder):
        self.folder = folder
        self.counts = self.table("counts.csv").T
        self.X = np.log2(self.counts + 1)
        self.sheet = self.table("samples.csv")
        self.sets = read_gene_sets(folder / "sets.gmt")

    def table(self, name):
        return pd.read_csv(self.folder / name, index_col=0)

    def outcome(self, name):
        if name == "survival":
            return make_survival(self.sheet["time"], self.sheet["event"])
        return self.sheet[name]

    @cached_property
    def untied(self):
        """The samples of X before they were rounded to counts."""
        return self.table("untied.csv").T

    @cached_property
    def few_genes(self):
        """For GSVA, whose pickle takes a kilobyte a gene."""
        return self.untied.iloc[:, :20]

    @cached_property
    def cohort(self):
        """Other samples, on another scale and without ties."""
        return self.table("cohort.csv").T

    @cached_property
    def layered(self):
        """An AnnData of the counts, with `untied` as the layer "logged"."""
        return anndata.read_h5ad(self.folder / "layered.h5ad")

    @cached_property
    def scores(self):
        return self.table("limma.csv")["t"]

    @cached_property
    def weighted_sets(self):
        return read_gene_sets(self.folder / "weighted.csv")

    @cached_property
    def signed_sets(self):
        with warnings.catch_warnings(action="ignore", category=InputWarning):  # About the signs.
            return read_gene_sets(self.folder / "signed.gmt")
