"""The quick form of benchmarks/calibration.py: 60 studies a design, where it has 400."""

import pandas as pd
import pytest

from benchmarks.null_designs import DESIGNS, null_results
from sklearn_gsa import datasets

pytestmark = pytest.mark.simulation
N_STUDIES = 60


@pytest.fixture(scope="module")
def study(data_dir):
    study = datasets.fetch_breast_cancer(data_home=data_dir)
    sets = datasets.fetch_gene_sets("c2-2005", data_home=data_dir)
    study.gene_sets = sets.filter(genes=study.X.columns, min_size=11, max_size=30)
    study.X = study.X[list(study.gene_sets.genes)]
    return study


@pytest.mark.parametrize(
    ("design", "null_model"),
    [(design, "permutation") for design in DESIGNS]
    + [(design, "rotation") for design in DESIGNS if "Survival" not in design],
)
def test_false_positives(study, design, null_model):
    tables = null_results(study, design, null_model, N_STUDIES)
    shares = pd.DataFrame((t.filter(["p_value", "p_studentized"]) <= 0.05).mean() for t in tables)
    mean, error = shares.mean(), shares.sem()
    if "ignored" in design:
        assert (mean > 0.06 + 2 * error).all()
    elif "3 and 3" in design and null_model == "permutation":
        assert shares.max(axis=None) == 0  # Its 20 arrangements allow nothing below 0.1.
    else:
        assert (mean < 0.06 + 2 * error).all()
        # The studentized p-value is the larger of two, so it may be conservative.
        assert mean["p_value"] > 0.04 - 2 * error["p_value"]
        assert error["p_value"] < 0.006, "too noisy to tell"


@pytest.mark.parametrize(
    "design",
    [
        "Two classes, 25 and 25",
        "Three classes of 12",
        "Survival",
        "Contrast: two of three classes of 10",
    ],
)
def test_the_studentized_test_keeps_its_level_where_many_genes_change(study, design):
    tables = null_results(study, design, "permutation", N_STUDIES, with_effects=True)
    shares = pd.Series((table["p_studentized"] <= 0.05).mean() for table in tables)
    assert 0.025 < shares.mean() < 0.06 + 2 * shares.sem()
