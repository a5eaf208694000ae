import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from lifelines.statistics import logrank_test
from numpy.testing import assert_allclose
from scipy import stats

from sklearn_gsa import make_survival
from tests.studies import fit, outcome

FIXTURES = Path(__file__).parents[1] / "fixtures"
R = json.loads((FIXTURES / "r_scores.json").read_text())
X = pd.DataFrame(np.transpose(R["x"]), columns=R["genes"])
SHEET = pd.DataFrame(R["samples"])


def scored(y, blocks=None, covariates=None, X=X, **settings):
    return fit(
        R["sets"],
        X,
        outcome(SHEET, y),
        blocks and SHEET[blocks],
        covariates and SHEET[covariates],
        **{"n_permutations": 0, "z_transform": False, **settings},
    )


@pytest.mark.parametrize(
    ("name", "y", "blocks", "covariates"),
    [
        ("two_sample", "group", None, None),
        ("paired", "paired", "pair", None),
        ("slope", "dose", None, None),
        ("adjusted", "group", "batch", ["age", "sex"]),
        ("adjusted", "group", None, ["batch", "age", "sex"]),
        ("adjusted_slope", "dose", None, ["age", "sex"]),
        ("anova", "three", None, None),
        ("adjusted_anova", "three", "batch", ["age", "sex"]),
        ("cox", "survival", None, None),
        ("cox_strata", "survival", "batch", None),
        ("cox_adjusted", "survival", "batch", ["age", "sex"]),
    ],
)
def test_gene_scores_equal_r(name, y, blocks, covariates):
    ours = scored(y, blocks, covariates).gene_scores_
    assert_allclose(ours, R["gene_scores"][name], rtol=0, atol=1e-8)


@pytest.mark.parametrize(
    ("name", "blocks", "covariates"),
    [("plain", None, None), ("adjusted", "batch", ["age", "sex"]), ("even", None, None)],
)
def test_moderated_t_and_its_z_equal_limma(name, blocks, covariates):
    limma = R["limma"][name]
    assert (limma["df_prior"] == "Inf") == (name == "even")
    values = pd.DataFrame(np.transpose(R["even"]), columns=R["genes"]) if name == "even" else X
    settings = {"X": values, "gene_score": "moderated_t"}
    t = scored("group", blocks, covariates, **settings).gene_scores_
    z = scored("group", blocks, covariates, z_transform=True, **settings).gene_scores_
    assert_allclose(t, limma["t"], rtol=0, atol=1e-8)
    assert_allclose(2 * stats.norm.sf(z.abs()), limma["p"], rtol=1e-7)


@pytest.mark.parametrize("gsa", R["gsa"], ids=lambda gsa: f"s0={gsa['s0']}")
@pytest.mark.parametrize(
    ("name", "y", "blocks"),
    [("classes", "group", None), ("pairs", "paired", "pair"), ("survival", "survival", None)],
)
def test_maxmean_equals_r_gsa(gsa, name, y, blocks):
    assert SHEET.query("event == 1")["time"].duplicated().any()
    ours = scored(y, blocks, s0=gsa["s0"]).results_.loc[list(R["sets"]), "score"]
    assert_allclose(ours, gsa[name], rtol=0, atol=1e-8)


@pytest.mark.parametrize("statistic", ["gsea", "gsea_abs"])
def test_running_sum_equals_gseapy(statistic):
    theirs = pd.Series(json.loads((FIXTURES / "gseapy_scores.json").read_text())[statistic])
    ours = scored("group", statistic=statistic).results_["score"]
    assert_allclose(ours.sort_index(), theirs.sort_index(), rtol=0, atol=1e-10)


def test_cox_score_of_a_two_valued_gene_is_the_log_rank_statistic():
    rng = np.random.default_rng(0)
    genes = rng.integers(2, size=(40, 12))
    time, event = rng.exponential(np.exp(-2.0 * genes[:, 0])), rng.random(40) < 0.7
    z = fit({"all": range(11)}, genes, make_survival(time, event), n_permutations=0).gene_scores_
    expected = [
        logrank_test(time[high], time[~high], event[high], event[~high]).test_statistic
        for high in genes.T == 1
    ]
    assert_allclose(z**2, expected, rtol=1e-10)
    assert z[0] > 2, "the first gene raises the hazard"
