"""Simulated studies, and the public data that the examples use."""

from ._enrichr import fetch_enrichr
from ._fetch import (
    fetch_airway,
    fetch_breast_cancer,
    fetch_fibroblasts,
    fetch_gene_sets,
    fetch_leukemia,
    fetch_p53,
)
from ._gene_names import fetch_gene_names
from ._go import fetch_go
from ._msigdb import fetch_msigdb
from ._simulate import make_example, make_scenario, make_study

__all__ = [
    "fetch_airway",
    "fetch_breast_cancer",
    "fetch_enrichr",
    "fetch_fibroblasts",
    "fetch_gene_names",
    "fetch_gene_sets",
    "fetch_go",
    "fetch_leukemia",
    "fetch_msigdb",
    "fetch_p53",
    "make_example",
    "make_scenario",
    "make_study",
]
