"""Many comparisons in one table: several contrasts, or one outcome within several groups."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse
from sklearn.base import clone

from .._inputs.contrast import contrast_weights
from .._inputs.expression import Expression, as_expression
from .._inputs.labels import encode, refuse_missing
from .._inputs.parameters import as_seed
from .._inputs.samples import as_column, check_pairing
from .._significance import GeneSetTest, findings
from .._support.messages import quote, told_by_cause, warn, warn_of_failures
from ..io._sets.collection import as_gene_sets
from ._checks import settings_of


def compare_contrasts(
    test: GeneSetTest,
    X: Any,
    y: Any,
    contrasts: Mapping[Any, Any] | Iterable[Any],
    *,
    blocks: Any = None,
    covariates: Any = None,
    subjects: Any = None,
) -> pd.DataFrame:
    """Test several contrasts between the classes of one study.

    Each contrast keeps every sample in the model, and has its own false discovery rates.

    Parameters
    ----------
    test : GeneSetTest
        Gives the sets and the settings. Its own `contrast` is not used.
    X, y
        As in `GeneSetTest.fit`.
    contrasts : mapping of name to contrast, or list of contrasts
        Each as `GeneSetTest`'s `contrast`. Those in a list are named like ``"drug vs control"``.
    blocks, covariates, subjects
        As in `GeneSetTest.fit`.

    Returns
    -------
    DataFrame
        The columns of ``results_``, indexed by contrast and then by set.

    See Also
    --------
    sklearn_gsa.plots.dot_plot : Draws the table.

    Examples
    --------
    >>> from sklearn_gsa import GeneSetTest, analysis, datasets
    >>> study = datasets.make_study(outcome="multiclass", random_state=0)
    >>> first, second, third = sorted(set(study.y))
    >>> contrasts = {"second": (second, first), "third": (third, first)}
    >>> test = GeneSetTest(study.gene_sets, random_state=0)
    >>> table = analysis.compare_contrasts(test, study.X, study.y, contrasts)
    >>> len(table.loc["third"]) == len(study.gene_sets)
    True
    """
    settings = settings_of(test)
    template = _template(test, as_expression(X, settings.gene_names, layer=settings.layer))
    fitted = {}
    with told_by_cause("contrast") as about:
        for name, contrast in _named_contrasts(contrasts).items():
            fitted[name] = clone(template).set_params(contrast=contrast)
            with about(name):
                fitted[name].fit(X, y, blocks, covariates, subjects)
    return _one_table(fitted, "contrast")


def compare_groups(
    test: GeneSetTest,
    X: Any,
    y: Any,
    by: Any,
    *,
    blocks: Any = None,
    covariates: Any = None,
    subjects: Any = None,
) -> pd.DataFrame:
    """Test one outcome within each group of samples, such as each tissue or cell type.

    Each group is a study of its own, with its own false discovery rates. A group that cannot be
    tested, such as one with a single class, is left out with a warning that says why. A set that
    is significant in one group and not in another need not differ between them: to test that, use
    an interaction as the `contrast`. Each cause gets one warning, which names its groups.

    Parameters
    ----------
    test : GeneSetTest
        Gives the sets and the settings.
    X, y
        As in `GeneSetTest.fit`.
    by : array-like of shape (n_samples,)
        Each sample's group.
    blocks, covariates, subjects
        As in `GeneSetTest.fit`.

    Returns
    -------
    DataFrame
        The columns of ``results_``, indexed by group and then by set. The groups are sorted, or in
        the order of a Categorical's categories.

    See Also
    --------
    sklearn_gsa.plots.dot_plot : Draws the table.

    Examples
    --------
    >>> from sklearn_gsa import GeneSetTest, analysis, datasets
    >>> study = datasets.make_study(random_state=0)
    >>> test = GeneSetTest(study.gene_sets, random_state=0)
    >>> table = analysis.compare_groups(test, study.X, study.y, by=["lung", "liver"] * 40)
    >>> list(table.index.unique("group"))
    ['liver', 'lung']
    """
    settings = settings_of(test)
    expression = as_expression(X, settings.gene_names, layer=settings.layer, min_samples=2)
    template = _template(test, expression).set_params(gene_names=None, layer=None)
    by_sample = {"y": y, "blocks": blocks, "covariates": covariates, "subjects": subjects}
    tables = {name: _paired_rows(values, expression, name) for name, values in by_sample.items()}

    fitted, failures = {}, {}
    with told_by_cause("group") as about:
        for group, rows in _groups(by, expression).items():
            arguments = {name: _take(table, rows) for name, table in tables.items()}
            try:
                with about(group):
                    fitted[group] = clone(template).fit(_samples(expression, rows), **arguments)
            except ValueError as error:
                failures[group] = error
    if not fitted:
        group, first_error = next(iter(failures.items()))
        raise ValueError(f"No group can be tested. In {quote(group)}: {first_error}")
    warn_of_failures(failures, "Left out the group {}, which cannot be tested: ", "group")
    _warn_of_other_classes(fitted)
    return _one_table(fitted, "group")


def _template(test: GeneSetTest, expression: Expression) -> GeneSetTest:
    """Read the sets and settle the seed, once for all comparisons."""
    sets = as_gene_sets(test.gene_sets, expression.genes)
    return clone(test).set_params(gene_sets=sets, random_state=as_seed(test.random_state))


def _one_table(fitted: Mapping[Any, GeneSetTest], level: str) -> pd.DataFrame:
    table = pd.concat([test.results_ for test in fitted.values()])
    names = np.fromiter(fitted, dtype=object)
    sizes = [len(test.results_) for test in fitted.values()]
    table.index = pd.MultiIndex.from_arrays(
        [names.repeat(sizes), table.index], names=[level, "set"]
    )
    # For `dot_plot`.
    first = next(iter(fitted.values()))
    table.attrs["fdr"] = first.fdr
    if first.up_means_ and all(test.up_means_ == first.up_means_ for test in fitted.values()):
        table.attrs["up_means"] = first.up_means_
    table.attrs["too_small"] = [name for name in fitted if findings.out_of_reach(fitted[name])]
    return table


def _named_contrasts(contrasts: Any) -> Mapping[Any, Any]:
    is_collection = isinstance(contrasts, Iterable) and not isinstance(contrasts, str)
    is_named = isinstance(contrasts, Mapping)
    listed = list(contrasts.values() if is_named else contrasts) if is_collection else []
    if not listed or any(map(pd.api.types.is_scalar, listed)):
        raise ValueError(
            "contrasts must hold one or more whole contrasts, as in [('drug', 'control')] or "
            f"{{'drug': ('drug', 'control')}}, not {quote(contrasts)}."
        )
    names = [_name(contrast_weights(contrast)) for contrast in listed]
    if is_named:
        return contrasts
    if len(set(names)) < len(names):
        raise ValueError(
            "Two of the contrasts would get the same name. Remove one, or give a mapping of name "
            "to contrast."
        )
    return dict(zip(names, listed, strict=True))


def _name(weights: Mapping[Any, float]) -> str:
    up = [str(label) for label in weights if weights[label] > 0]
    down = [str(label) for label in weights if weights[label] < 0]
    return f"{' + '.join(up)} vs {' + '.join(down)}"


def _groups(by: Any, expression: Expression) -> dict[Any, np.ndarray]:
    """Return each group's rows."""
    if isinstance(by, str):
        raise TypeError(f"by must hold each sample's group, not a name. Pass table[{by!r}].")
    column = as_column(by, expression, "by")
    refuse_missing(column, "The group in by")
    codes, labels = encode(column)
    rows = {label: np.flatnonzero(codes == code) for code, label in enumerate(labels)}
    if isinstance(column.dtype, pd.CategoricalDtype):
        return {label: rows[label] for label in column.cat.categories if label in rows}
    return rows


def _paired_rows(values: Any, expression: Expression, name: str) -> Any:
    """Check the pairing with all of X, which a group's rows alone could not show."""
    if values is None or isinstance(values, str):
        return values  # `fit` says what is wrong with these.
    if isinstance(values, Mapping):
        values = pd.DataFrame(values)
    check_pairing(values, expression, name)
    if isinstance(values, pd.Series | pd.DataFrame):
        return values.set_axis(expression.sample_labels)
    return values


def _take(values: Any, rows: np.ndarray) -> Any:
    if values is None or isinstance(values, str):
        return values
    if isinstance(values, list | tuple):
        return [values[row] for row in rows]
    return values.iloc[rows] if isinstance(values, pd.Series | pd.DataFrame) else values[rows]


def _samples(expression: Expression, rows: np.ndarray) -> pd.DataFrame:
    if len(rows) == 1:
        raise ValueError("it has only one sample. Give by as labels that several samples share.")
    values = expression.values
    chosen = values.tocsr()[rows] if sparse.issparse(values) else values[rows]
    dense = Expression(chosen, None, None).dense()
    return pd.DataFrame(dense, expression.sample_labels[rows], expression.genes, copy=False)


def _warn_of_other_classes(fitted: Mapping[Any, GeneSetTest]) -> None:
    (first_group, first), *others = fitted.items()
    for group, test in others:
        if (test.up_means_, test.down_means_) != (first.up_means_, first.down_means_):
            warn(
                f"The groups do not compare the same classes: {quote(first_group)} has "
                f"{first.comparison_}, and {quote(group)} has {test.comparison_}. Give the test a "
                "contrast to compare the same two everywhere."
            )
            return
