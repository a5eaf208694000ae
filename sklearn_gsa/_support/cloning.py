"""Cheap cloning, for both estimators."""

import copy
from typing import TypeVar

from sklearn.base import BaseEstimator

Estimator = TypeVar("Estimator", bound=BaseEstimator)


def clone_sharing_genes(estimator: Estimator) -> Estimator:
    """Clone all but `gene_sets` and `gene_names`, which never change and are slow to copy."""
    bare = copy.copy(estimator)
    bare.gene_sets = bare.gene_names = None
    twin = BaseEstimator.__sklearn_clone__(bare)
    twin.gene_sets, twin.gene_names = estimator.gene_sets, estimator.gene_names
    return twin
