"""Several collections of gene sets on one study (the paper's Figure 9)."""

from collections.abc import Mapping
from typing import Any

from sklearn.base import clone

from .._gene_sets import GeneSets
from .._inputs.parameters import as_seed
from .._significance import GeneSetTest
from ._checks import settings_of


def compare_collections(
    test: GeneSetTest,
    collections: Mapping[str, Any],
    X: Any,
    y: Any,
    *,
    blocks: Any = None,
    covariates: Any = None,
) -> dict[str, GeneSetTest]:
    """Test several collections on the same permutations.

    Each collection keeps its own catalog and its own false discovery rates.

    Parameters
    ----------
    test : GeneSetTest
        Gives the settings. Its own `gene_sets` are not used.
    collections : mapping of str to gene sets
        Each collection by name, in any form that `GeneSetTest` takes.
    X, y, blocks, covariates
        As in `GeneSetTest.fit`.

    Returns
    -------
    dict of str to GeneSetTest
        A fitted test for each collection.

    Examples
    --------
    >>> from sklearn_gsa import GeneSetTest, analysis, datasets
    >>> study = datasets.make_example(1, random_state=0)
    >>> names = list(study.gene_sets)
    >>> halves = {"first": study.gene_sets.filter(names=names[:25]),
    ...           "second": study.gene_sets.filter(names=names[25:])}
    >>> test = GeneSetTest(study.gene_sets, random_state=0)
    >>> tests = analysis.compare_collections(test, halves, study.X, study.y)
    >>> {name: len(test.results_) for name, test in tests.items()}
    {'first': 25, 'second': 25}
    """
    template = settings_of(test)
    if isinstance(collections, GeneSets) or not (isinstance(collections, Mapping) and collections):
        raise TypeError(
            "collections must map a name to each whole collection, as in "
            "{'hallmark': hallmark_sets, 'kegg': kegg_sets}."
        )
    template.set_params(random_state=as_seed(test.random_state))
    return {
        name: clone(template).set_params(gene_sets=sets).fit(X, y, blocks, covariates)
        for name, sets in collections.items()
    }
