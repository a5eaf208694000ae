import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from sklearn.linear_model import LogisticRegression
from sklearn.model_selection import cross_val_score
from sklearn.preprocessing import scale

from sklearn_gsa import GeneSetTest
from sklearn_gsa.datasets import make_example, make_scenario, make_study


def class_difference(study):
    means = study.X.groupby(study.y).mean()
    return means.loc["treatment"] - means.loc["control"]


@pytest.mark.parametrize(("number", "n_shifted_sets"), [(1, 1), (2, 50)])
def test_examples_shift_half_of_a_set(number, n_shifted_sets):
    study = make_example(number, random_state=0)
    difference = class_difference(study)
    shifted = [gene for name in study.changed for gene in study.gene_sets[name][:10]]
    assert len(study.changed) == n_shifted_sets
    assert list(difference.index[difference > 1.25]) == shifted
    assert difference[shifted].mean() == pytest.approx(2.5, abs=0.3)


@pytest.mark.parametrize(
    ("number", "quarters"),
    [
        (1, [0.2, 0.2, 0.2, 0.2]),
        (2, [0.3, 0.3, 0.3, 0]),
        (3, [0.4, 0.4, 0, 0]),
        (4, [0.6, 0, 0, 0]),
        (5, [0.4, 0.4, -0.4, -0.4]),
    ],
)
def test_scenarios_have_the_papers_shifts(number, quarters):
    difference = class_difference(make_scenario(number, n_per_class=2000, random_state=0))
    by_five_genes = difference.to_numpy().reshape(-1, 5).mean(axis=1)
    assert_allclose(by_five_genes, quarters + [0] * 196, atol=0.06)  # 4 standard errors


@pytest.mark.parametrize("outcome", ["class", "numeric", "multiclass", "survival"])
def test_changed_sets_of_a_study_are_found(outcome):
    found, false = 0, 0
    for seed in range(3):
        study = make_study(outcome=outcome, random_state=seed)
        test = GeneSetTest(study.gene_sets, n_permutations=1000, random_state=0)
        calls = set(test.fit(study.X, study.y).results_.query("q_value <= 0.1").index)
        found += len(calls & set(study.changed))
        false += len(calls - set(study.changed))
    assert found >= 10
    assert false <= 2


def test_study_is_predictable_but_not_perfectly():
    study = make_study(n_samples=400, random_state=0)
    means = np.column_stack([study.X[list(g)].mean(axis=1) for g in study.gene_sets.values()])
    auc = cross_val_score(LogisticRegression(), scale(means), study.y, scoring="roc_auc").mean()
    assert 0.8 < auc < 0.99


def test_genes_of_a_set_have_the_correlation_asked_for():
    study = make_study(
        n_samples=4000, n_genes=200, n_sets=4, effect=0, correlation=0.4, random_state=0
    )
    within = study.X[list(study.gene_sets[study.changed[0]])].corr().to_numpy()
    assert within[np.triu_indices_from(within, 1)].mean() == pytest.approx(0.4, abs=0.04)


@pytest.mark.parametrize("seed", [int, np.random.default_rng, np.random.RandomState])
def test_seed_decides_the_study(seed):
    first, again, other = (make_study(random_state=seed(number)) for number in (1, 1, 2))
    pd.testing.assert_frame_equal(first.X, again.X)
    assert first.gene_sets == again.gene_sets
    assert not first.X.equals(other.X)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: make_example(3), "1 or 2, not 3"),
        (lambda: make_scenario(0), "4 or 5, not 0"),
        (lambda: make_scenario(1, n_per_class=2.5), "n_per_class must be a whole number"),
        (lambda: make_study(outcome="cox"), "outcome must be one of"),
        (lambda: make_study(n_genes=100), "at least 200 with n_changed=4"),
        (lambda: make_study(n_sets=2), "at least 4 with n_changed=4"),
        (lambda: make_study(correlation=1), "below 1"),
    ],
)
def test_bad_arguments(call, message):
    with pytest.raises(ValueError, match=message):
        call()
