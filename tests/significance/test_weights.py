from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from sklearn_gsa import GeneSets, GeneSetTest, analysis, plots
from sklearn_gsa.exceptions import InputWarning
from tests import reference

pytestmark = pytest.mark.filterwarnings("ignore::sklearn_gsa.exceptions.ResolutionWarning")
STATISTICS = ["maxmean", "mean", "absmean"]
N_GENES = 60


@pytest.fixture(scope="module")
def study():
    rng = np.random.default_rng(0)
    y = np.repeat([0, 1], [4, 5])
    X = rng.normal(size=(len(y), N_GENES)) + np.outer(y, rng.normal(0.3, 1, N_GENES))
    sets = {
        f"set{k}": dict(zip(rng.choice(N_GENES, size, False).tolist(), weights, strict=True))
        for k, size in enumerate([3, 5, 8, 8, 13, 20])
        for weights in [rng.normal(0.3 * k, 1 + k, size).tolist()]
    }
    sets["set2"][next(iter(sets["set2"]))] = 0.0
    return X, y, sets


def fit(X, y, sets, **settings):
    settings = {"min_size": 1, "use_weights": True, "random_state": 0, **settings}
    return GeneSetTest(sets, **settings).fit(X, y)


def results(X, y, sets, **settings):
    return fit(X, y, sets, **settings).results_.loc[list(sets)]


def z_scores(X, y):
    return reference.t_scores(X, y, np.ones((len(y), 1)))


@pytest.mark.parametrize("basis", ["catalog", "data", None])
@pytest.mark.parametrize("statistic", STATISTICS)
def test_scores_equal_the_plain_version(study, statistic, basis):
    X, y, sets = study
    found = results(X, y, sets, statistic=statistic, restandardize=basis, n_permutations=0)
    expected = reference.weighted_scores(z_scores(X, y), list(sets.values()), statistic, basis)
    assert_allclose(found["score"], expected, rtol=1e-8)


@pytest.mark.parametrize("statistic", STATISTICS)
def test_all_three_tests_equal_brute_force(study, statistic):
    X, y, sets = study
    listed, rng = list(sets.values()), np.random.default_rng(1)
    outcomes = [y] + [np.isin(range(9), ones) * 1 for ones in combinations(range(9), 5)]
    sides = [reference.weighted_sides(z_scores(X, o), listed, statistic, "data") for o in outcomes]
    means, expected, variances = np.transpose(sides, (1, 0, 2, 3))
    deviations, sizes = means - expected, np.array([len(genes) for genes in listed])
    excess = np.maximum(variances - variances[1:].mean(axis=0), 0)
    spread = np.sqrt(deviations[1:].var(axis=0) + excess / sizes)
    studentized = ((deviations - deviations[1:].mean(axis=0)) / spread).max(axis=1)
    paper = (deviations / np.sqrt(variances)).max(axis=1)

    def share_reaching(values):
        return (values[1:] >= values[0] - 1e-9).mean(axis=0)

    random_shares, z = [], z_scores(X, y)
    for k, genes in enumerate(listed):
        drawn = rng.permuted(np.tile(z, (20_000, 1)), axis=1)[:, : len(genes)]
        evidence = np.mean(reference._sides(drawn * list(genes.values()), statistic, True), axis=2)
        scores = (evidence.T - expected[0, :, k]) / np.sqrt(variances[0, :, k])
        random_shares.append((scores.max(axis=1) >= paper[0, k]).mean())

    found = results(X, y, sets, statistic=statistic)
    assert_allclose(found["p_value"], share_reaching(paper))
    assert_allclose(found["p_changed"], share_reaching(means.max(axis=1)))
    assert_allclose(found["studentized_score"].abs(), np.abs(studentized[0]), rtol=1e-7)
    larger = np.maximum(share_reaching(studentized), random_shares)
    assert (larger > share_reaching(studentized)).any()
    # Four standard errors of the difference between 10,240 and 20,000 random sets.
    assert_allclose(found["p_studentized"], larger, atol=0.025)


@pytest.mark.parametrize("null_model", ["permutation", "rotation"])
def test_equal_weights_of_any_size_give_the_plain_test_and_their_sign_the_direction(null_model):
    rng = np.random.default_rng(2)
    X, y = rng.normal(size=(20, N_GENES)), np.arange(20) % 2
    plain = {f"set{k}": list(range(5 * k, 5 * k + 12)) for k in range(4)}
    factors = [3, -1, 0.01, -20]
    sets = {n: dict.fromkeys(plain[n], w) for n, w in zip(plain, factors, strict=True)}
    settings = {"null_model": null_model, "n_permutations": 2000}
    found, expected = (
        results(X, y, sets, **settings),
        results(X, y, plain, use_weights=False, **settings),
    )
    for column in ("score", "studentized_score"):
        assert_allclose(found[column], expected[column] * np.sign(factors), rtol=1e-4)
    for column in ("p_value", "p_changed", "p_studentized", "p_fwer"):
        # A draw within float32's rounding of the observed value may count in only one of them.
        assert_allclose(found[column], expected[column], atol=1.5 / 2000)
    assert found["driver_genes"].tolist() == expected["driver_genes"].tolist()


def test_an_up_and_down_signature_is_found_only_with_its_signs():
    rng = np.random.default_rng(3)
    y, signs = np.arange(40) % 2, np.tile([1, -1], 10)
    X = rng.normal(size=(40, 300))
    X[:, :20] += np.outer(y, signs)
    sets = GeneSets({"signature": dict(enumerate(signs.tolist())), "other": range(50, 70)})
    test = fit(X, y, sets, statistic="mean")
    assert test.results_.loc["signature", "direction"] == "up"
    assert test.results_.loc["signature", "p_value"] < 0.001
    assert {gene % 2 for gene in test.results_.loc["signature", "driver_genes"]} == {0, 1}
    assert "times the sets' weights" in test.summary()
    assert test.gene_sets_.weights["signature"] == sets.weights["signature"]
    with pytest.warns(InputWarning, match="use_weights=True"):
        ignoring = fit(X, y, sets, statistic="mean", use_weights=False)
    assert ignoring.results_.loc["signature", "p_value"] > 0.05
    assert not ignoring.gene_sets_.weights

    dots = plots.gene_scores(test, ["signature"]).collections
    assert min(dots.get_offsets()[:, 0].min() for dots in dots) > 0
    with pytest.raises(ValueError, match="cannot show a set with signs"):
        plots.running_sum(test, "signature")
    with pytest.raises(ValueError, match=r"Pass statistics=\['maxmean'\]"):
        analysis.split_agreement(test, X, y)
    assert len(analysis.split_agreement(test, X, y, statistics=["maxmean"]).correlation) == 2


def test_a_function_gets_the_weighted_scores(study):
    X, y, sets = study
    z = z_scores(X, y)
    found = results(X, y, sets, statistic=np.median, restandardize=None, n_permutations=0)
    expected = [np.median(z[list(genes)] * list(genes.values())) for genes in sets.values()]
    assert_allclose(found["score"], expected, rtol=1e-8)

    settings = {"statistic": np.median, "n_permutations": 0}
    scaled = sets | {"set3": {gene: 7 * weight for gene, weight in sets["set3"].items()}}
    assert_allclose(*(results(X, y, given, **settings)["score"] for given in (sets, scaled)))


def test_f_scores_take_the_sizes_alone_and_say_so(study):
    X, _, sets = study
    y = np.array(list("abc") * 3)
    sizes = {name: {gene: abs(w) for gene, w in genes.items()} for name, genes in sets.items()}
    with pytest.warns(InputWarning, match="only the sizes of the weights"):
        found = results(X, y, sets)
    pd.testing.assert_frame_equal(found, results(X, y, sizes))


def test_the_running_sum_says_that_it_cannot(study):
    with pytest.raises(ValueError, match=r"neither weights nor signs\. Use statistic='maxmean'"):
        fit(*study, statistic="gsea")


def test_sets_without_weights_get_a_warning(study):
    X, y, _ = study
    with pytest.warns(InputWarning, match="has no effect"):
        fit(X, y, {"a": [0, 1, 2]})


def test_two_spellings_share_their_weights_and_a_dash_in_a_name_is_no_sign(study):
    X, y, _ = study
    X = pd.DataFrame(X[:, :3], columns=["7157", "Cl-", "MYC"])
    test = fit(X, y, {"a": {"7157": 1, 7157: 2, "Cl": -1, "MYC": -1}}, n_permutations=0)
    assert test.gene_sets_.weights["a"] == {"7157": 1.5, "Cl-": 1, "MYC": -1}
