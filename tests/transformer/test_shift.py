import warnings

import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from sklearn.model_selection import KFold

from sklearn_gsa import GeneSetTransformer, datasets
from sklearn_gsa.exceptions import InputWarning, ShiftWarning
from tests.release.test_release import FOLDER, programs, stored
from tests.studies import two_platforms


@pytest.fixture(scope="module")
def cohorts():
    return two_platforms()


@pytest.fixture(scope="module")
def model(cohorts):
    return GeneSetTransformer(cohorts.sets, align_genes=True).fit(cohorts.train)


def count_warnings(model, batches):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        for batch in batches:
            model.transform(batch)
    return sum(warning.category is ShiftWarning for warning in caught)


@pytest.mark.parametrize("n_samples", [1, 2, 5, 60])
def test_another_platform_warns_once_and_the_same_does_not(cohorts, model, n_samples):
    model.transform(cohorts.same[:n_samples])
    with pytest.warns(ShiftWarning, match=r"sklearn_gsa\.adapt\(") as caught:
        model.transform(cohorts.other[:n_samples])
    assert len(caught) == 1


def test_a_batch_shows_a_shift_that_no_sample_does(cohorts, model):
    nudged = cohorts.same + model.scale_ * np.resize([0.5, -0.5], len(model.scale_))
    assert count_warnings(model, (nudged[k : k + 1] for k in range(20))) == 0
    with pytest.warns(ShiftWarning, match=r"mean has moved by 0\.[45]"):
        model.transform(nudged)


@pytest.mark.parametrize(("factor", "words"), [(0.3, r"0\.[23]"), (3, "[23]")])
def test_other_units_warn_although_the_means_agree(cohorts, model, factor, words):
    with pytest.warns(ShiftWarning, match=rf"varies {words}[\d.]* times as much"):
        model.transform((cohorts.same - model.mean_) * factor + model.mean_)


def test_a_sample_without_the_genes_levels_warns_although_it_is_near(cohorts):
    """As with log ratios against another reference."""
    ratios = cohorts.train - cohorts.train.mean() + np.resize([0.8, -0.8], 300)
    with pytest.warns(ShiftWarning, match="1 sample is far"):
        GeneSetTransformer(cohorts.sets).fit(ratios).transform(0 * ratios[:1])


def test_one_unlogged_sample_in_a_batch_is_named(cohorts, model):
    batch = cohorts.same.copy()
    batch.iloc[7] = 2 ** batch.iloc[7]
    with pytest.warns(ShiftWarning, match=f"1 sample is far .*'{batch.index[7]}'"):
        model.transform(batch)


def test_one_wild_gene_or_one_class_is_no_shift(cohorts, model):
    batches = [cohorts.same[:3].assign(g0=-1e6), cohorts.same[cohorts.y == 1]]
    assert count_warnings(model, batches) == 0


def test_the_check_sees_through_storage_order_and_absent_genes(cohorts, model, small_chunks):
    with pytest.warns(InputWarning, match="lacks"):
        model.transform(cohorts.same.iloc[:, :90:-1])
    with pytest.warns(InputWarning, match="lacks"), pytest.warns(ShiftWarning):
        model.transform(cohorts.other.iloc[:, :90:-1])
    unnamed = GeneSetTransformer(cohorts.sets, gene_names=cohorts.train.columns, n_jobs=2)
    unnamed.fit(sparse.csr_array(cohorts.train)).transform(sparse.csc_array(cohorts.same))
    with pytest.warns(ShiftWarning):
        unnamed.transform(sparse.csr_array(cohorts.other))


def test_a_model_of_one_small_set_judges_by_other_genes_too(cohorts):
    few = GeneSetTransformer(cohorts.sets, method="weighted", max_sets=1, align_genes=True)
    with pytest.warns(ShiftWarning):
        few.fit(cohorts.train, cohorts.y).transform(cohorts.other.iloc[:1, ::-1])


def test_a_released_model_warns_too():
    X, model = programs.Study(FOLDER).X, stored("transformer_maxmean")
    with pytest.warns(ShiftWarning):
        model.transform(X[:1] + 10)


def test_real_folds_are_quiet_and_real_platforms_are_not(data_dir):
    breast = datasets.fetch_breast_cancer(data_home=data_dir)
    X = breast.X[breast.X.columns.intersection(breast.gene_sets.genes)]
    model = GeneSetTransformer(breast.gene_sets, align_genes=True)
    for train, test in KFold(5).split(X):
        model.fit(X.iloc[train]).transform(X.iloc[test])
    p53 = datasets.fetch_p53(data_home=data_dir).X
    p53 = pd.DataFrame(p53.to_numpy(), columns=p53.columns)
    assert count_warnings(model, [p53, p53[:1]]) == 2
