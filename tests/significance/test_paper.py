"""The paper's results, and values from an independent float64 computation on its data."""

import numpy as np
import pytest

from sklearn_gsa import GeneSetTest, datasets
from tests.studies import fit

TABLE_1 = {
    "p53Pathway": -1.361664,
    "hsp27Pathway": -1.205956,
    "SA_G1_AND_S_PHASES": -1.098103,
    "radiation_sensitivity": -0.978869,
    "p53hypoxiaPathway": -0.977576,
    "P53_UP": -0.887815,
    "ngfPathway": 0.725502,
    "rasPathway": 0.888618,
}


@pytest.fixture(scope="module")
def p53(data_dir):
    return datasets.fetch_p53(data_home=data_dir)


def fit_p53(p53, **settings):
    return fit(p53.gene_sets, p53.X, p53.y, **{"positive_class": "MUT", **settings})


def listed_z(test):
    return test.gene_scores_[test.gene_sets_.to_frame()["gene"]]


def test_p53_counts_and_catalog(p53):
    test = fit_p53(p53, n_permutations=0)
    assert len(test.coverage_) == 522
    assert test.coverage_["usable_size"].sum() == 15_059
    assert len(test.results_) == 395
    assert (listed_z(test).mean(), listed_z(test).std()) == pytest.approx((-0.01, 1.14), abs=0.005)


@pytest.mark.parametrize("seed", range(6))
def test_p53_table_1_leads_with_its_signs(p53, seed):
    top = fit_p53(p53, n_permutations=10_000, random_state=seed).results_.head(8)
    assert top["score"].to_dict() == pytest.approx(TABLE_1, abs=5e-7)
    assert set(top.index[top["direction"] == "up"]) == {"ngfPathway", "rasPathway"}
    assert (top["q_value"] <= 0.1).sum() == 6


def test_p53_table_2(p53):
    test = fit_p53(p53, n_permutations=0, min_size=1, positive_class="WT")
    for z, expected in ((test.gene_scores_, (0.459, 0.641)), (listed_z(test), (0.465, 0.690))):
        part = z.clip(lower=0)
        assert (part.mean(), part.std()) == pytest.approx(expected, abs=5e-4)

    # A set of one gene, not restandardized, has that gene's z as its mean.
    single = {gene: [gene] for gene in p53.X.columns}
    settings = {"statistic": "mean", "restandardize": None, "keep_null": True, "min_size": 1}
    null = fit(single, p53.X, p53.y, n_permutations=500, **settings).null_scores_.clip(lower=0)
    for part, expected in ((null, (0.402, 0.588)), (null[listed_z(test).index], (0.403, 0.589))):
        assert (part.to_numpy().mean(), part.to_numpy().std()) == pytest.approx(expected, abs=0.005)


def test_p53_figure_3(p53):
    test = fit_p53(p53, statistic="mean", restandardize=None, n_permutations=4000, keep_null=True)
    sizes = test.results_["size"]
    ratios = test.null_scores_.std() / (listed_z(test).std() / np.sqrt(sizes))
    # From SciPy's t-test on 2,400 permutations. The paper's 1.08 and 1.50 rest on 400; six such
    # runs gave 1.04 to 1.07 and 1.39 to 1.44.
    assert ratios.median() == pytest.approx(1.055, abs=0.02)
    assert ratios[sizes >= 50].median() == pytest.approx(1.43, abs=0.05)


def test_gse3143_survival(data_dir):
    study = datasets.fetch_breast_cancer(data_home=data_dir)
    results = GeneSetTest(study.gene_sets, random_state=0).fit(study.X, study.y).results_
    results = results.rename(index=lambda name: name.removeprefix("HALLMARK_"))
    expected = {
        "G2M_CHECKPOINT": 0.6839,
        "E2F_TARGETS": 0.7200,
        "ESTROGEN_RESPONSE_LATE": -0.4752,
        "ESTROGEN_RESPONSE_EARLY": -0.5330,
    }
    assert results.loc[list(expected), "score"].to_dict() == pytest.approx(expected, abs=5e-5)
    assert results.loc["G2M_CHECKPOINT", "p_value"] == pytest.approx(0.02, abs=0.005)
    assert results["q_value"].min() > 0.1


def test_example_1_stands_out_more_by_maxmean_than_by_gsea():
    study = datasets.make_example(1, random_state=0)
    margins = {}
    for statistic in ("maxmean", "gsea"):
        settings = {"statistic": statistic, "n_permutations": 2000, "keep_null": True}
        test = fit(study.gene_sets, study.X, study.y, **settings)
        best = test.results_.iloc[0]
        assert best.name == next(iter(study.gene_sets))
        assert best["q_value"] <= 0.1
        margins[statistic] = best["score"] / test.null_scores_.to_numpy().std()
    assert margins["maxmean"] > margins["gsea"]


def test_example_2_needs_restandardization():
    study = datasets.make_example(2, random_state=0)
    plain, restandardized = (
        fit(study.gene_sets, study.X, study.y, restandardize=basis, n_permutations=2000).results_
        for basis in (None, "auto")
    )
    assert (plain["q_value"] <= 0.1).all()
    assert (restandardized["q_value"] > 0.1).all()


# The paper's means and standard errors over 20 simulations: mean, absmean, maxmean, gsea, gsea_abs.
TABLE_3 = {
    1: ([0.014, 0.133, 0.012, 0.032, 0.192], [0.008, 0.038, 0.005, 0.017, 0.060]),
    2: ([0.005, 0.035, 0.002, 0.016, 0.074], [0.003, 0.014, 0.001, 0.008, 0.034]),
    3: ([0.014, 0.032, 0.002, 0.031, 0.057], [0.008, 0.015, 0.001, 0.018, 0.032]),
    4: ([0.074, 0.081, 0.014, 0.069, 0.037], [0.032, 0.050, 0.007, 0.038, 0.014]),
    5: ([0.587, 5e-4, 0.018, 0.233, 0.011], [0.106, 4e-4, 0.008, 0.063, 0.009]),
}
# An independent computation, over 200 simulations. Its maxmean in scenario 5 is two-sided too.
TABLE_3_AGAIN = {
    1: [0.013, 0.172, 0.021, 0.017, 0.206],
    2: [0.011, 0.092, 0.010, 0.013, 0.127],
    3: [0.016, 0.061, 0.013, 0.017, 0.084],
    4: [0.051, 0.072, 0.023, 0.042, 0.093],
    5: [0.499, 0.003, 0.018, 0.481, 0.009],
}


@pytest.mark.simulation
@pytest.mark.parametrize("scenario", TABLE_3)
def test_table_3(scenario):
    n_simulations = 60
    p = np.empty((n_simulations, 5))
    for seed in range(n_simulations):
        study = datasets.make_scenario(scenario, random_state=seed)
        first = next(iter(study.gene_sets))
        for column, statistic in enumerate(["mean", "absmean", "maxmean", "gsea", "gsea_abs"]):
            settings = {"statistic": statistic, "keep_null": True, "random_state": seed}
            test = fit(study.gene_sets, study.X, study.y, **settings)
            null, score = test.null_scores_[first], test.results_.loc[first, "score"]
            two_sided = (scenario, statistic) == (5, "maxmean")
            p[seed, column] = (null.abs() > abs(score) if two_sided else null > score).mean()

    # p-values are skewed, so a small sample often understates their spread: take the larger.
    paper, paper_error = map(np.array, TABLE_3[scenario])
    spread = np.maximum(p.std(axis=0, ddof=1), paper_error * np.sqrt(20))
    for expected, n_theirs in ((paper, 20), (TABLE_3_AGAIN[scenario], 200)):
        error = spread * np.sqrt(1 / n_simulations + 1 / n_theirs)
        assert (np.abs(p.mean(axis=0) - expected) <= 3.5 * error).all(), p.mean(axis=0)


@pytest.mark.simulation
def test_auto_on_p53_gives_the_same_settled_calls_for_ten_seeds(p53):
    runs = [
        fit_p53(p53, n_permutations="auto", random_state=seed, n_jobs=-1).results_.sort_index()
        for seed in range(10)
    ]
    called = np.array([results["q_value"] <= 0.1 for results in runs])
    settled = ~np.array([results["too_close"] for results in runs])
    assert not ((called & settled).any(axis=0) & (~called & settled).any(axis=0)).any()
    assert settled.sum(axis=1).min() >= 390
    assert (called & settled).sum(axis=1).min() >= 5
