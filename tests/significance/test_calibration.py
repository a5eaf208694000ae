"""The quick form of benchmarks/calibration.py: 60 studies a design, where it has 400."""

import numpy as np
import pytest

from benchmarks.null_designs import DESIGNS, false_positive_shares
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
    shares = false_positive_shares(study, design, null_model, N_STUDIES)
    error = shares.std(ddof=1) / np.sqrt(N_STUDIES)
    if "ignored" in design:
        assert shares.mean() > 0.06 + 2 * error
    elif "3 and 3" in design and null_model == "permutation":
        assert shares.max() == 0  # Its 20 arrangements allow nothing below 0.1.
    else:
        assert 0.04 - 2 * error < shares.mean() < 0.06 + 2 * error
        assert error < 0.006, "too noisy to tell"
