"""Efron and Tibshirani's Gene Set Analysis as scikit-learn estimators."""

import sys as _sys
from importlib import import_module as _import_module
from types import ModuleType as _ModuleType
from typing import TYPE_CHECKING as _TYPE_CHECKING

if _TYPE_CHECKING:
    from . import analysis, datasets, exceptions, plots, preprocessing, survival
    from ._gene_lists import RankedSetTest, overrepresentation
    from ._gene_sets import GeneSets
    from ._inputs.survival import make_survival
    from ._report import write_report
    from ._run import StudyResults, run_study
    from ._significance import GeneSetTest
    from ._transformer import Explanation, GeneSetTransformer, adapt, coefficients_by_set, explain
    from .io import read_expression, read_gene_sets, read_outcome, read_ranking, translate_genes

__version__ = "0.1.0"

__all__ = [
    "Explanation",
    "GeneSetTest",
    "GeneSetTransformer",
    "GeneSets",
    "RankedSetTest",
    "StudyResults",
    "adapt",
    "analysis",
    "coefficients_by_set",
    "datasets",
    "exceptions",
    "explain",
    "make_survival",
    "overrepresentation",
    "plots",
    "preprocessing",
    "read_expression",
    "read_gene_sets",
    "read_outcome",
    "read_ranking",
    "run_study",
    "survival",
    "translate_genes",
    "write_report",
]

# Names load on first use, so that `sklearn-gsa --help` does not wait for scikit-learn.
_HOMES = {
    "Explanation": "._transformer",
    "GeneSetTest": "._significance",
    "GeneSetTransformer": "._transformer",
    "GeneSets": "._gene_sets",
    "RankedSetTest": "._gene_lists",
    "StudyResults": "._run",
    "adapt": "._transformer",
    "coefficients_by_set": "._transformer",
    "explain": "._transformer",
    "make_survival": "._inputs.survival",
    "overrepresentation": "._gene_lists",
    "read_expression": ".io",
    "read_gene_sets": ".io",
    "read_outcome": ".io",
    "read_ranking": ".io",
    "run_study": "._run",
    "translate_genes": ".io",
    "write_report": "._report",
}

if not _TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name in _HOMES:
            return getattr(_import_module(_HOMES[name], __name__), name)
        if name in __all__:
            return _import_module(f".{name}", __name__)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]


class _FormerSurvival(_ModuleType):
    """Stands in for the private modules that pickles of version 0.1.0 name."""

    def __getattr__(self, name: str) -> object:
        if name in ("CoxRegression", "SurvivalKFold", "concordance_index"):
            return getattr(_import_module("sklearn_gsa.survival"), name)
        raise AttributeError(name)


for _former in ("_survival", "_survival.cox", "_survival.selection"):
    _sys.modules[f"{__name__}.{_former}"] = _FormerSurvival(f"{__name__}.{_former}")
