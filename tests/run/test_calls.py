"""The explicit calls that a run records give its numbers."""

import shlex

import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

from sklearn_gsa import run_study
from sklearn_gsa.cli import main
from tests.run.conftest import SETS, as_counts, save_inputs, simulate

pytestmark = pytest.mark.filterwarnings("ignore:The column")
X, SHEET = simulate(
    {"set0": lambda sheet: sheet["dox"] == "+dox"},
    dox=["-dox", "+dox"] * 8,
    formula=["a=1", "b=2"] * 8,
    genotype=np.repeat(["WT", "KO"], 8),
    mouse=np.arange(16) // 2,
    dose=[0, 1, 10, 100] * 4,
    age=np.random.default_rng(0).normal(60, 5, 16).round(1),
    site=np.resize(["north", "south", "west"], 16),
    died=[1, 1, 0, 1] * 4,
)
STUDIES = {
    "counts": (as_counts(X), {"compare": "dox", "control": "-dox", "blocks": "mouse", "fdr": 0.2}),
    "unlogged": (np.exp2(X) - 70, {"compare": "formula", "control": "a=1", "random_state": 3}),
    "trend": (X, {"compare": "dose", "covariates": ["age", "site"], "max_size": None}),
    "numbered": (X, {"compare": "dose", "control": 0}),
    "interaction": (X, {"compare": ["genotype", "dox"], "control": "-dox", "subjects": "mouse"}),
    "groups": (as_counts(X), {"compare": "died", "by": "genotype"}),
    "survival": (X, {"time": "age", "event": "died"}),
}


def assert_command_repeats(results, name, monkeypatch):
    monkeypatch.setattr("sklearn_gsa.cli._test.write_report", lambda _, path, **__: path.touch())
    assert main(shlex.split(results.calls[name])[1:]) == 0
    again = pd.read_table("gsa_results/results.tsv", index_col=0).drop(columns="driver_genes")
    assert_frame_equal(again, results.table.loc[name].drop(columns="driver_genes"), rtol=1e-12)


def assert_program_repeats(results, name, expression, samples, gene_sets):
    program = {"expression": expression, "samples": samples, "gene_sets": gene_sets}
    exec(results.calls[name], program)
    assert_frame_equal(program["test"].results_, results.table.loc[name], rtol=1e-12)


@pytest.mark.parametrize("study", STUDIES)
def test_files_get_a_command(here, monkeypatch, study):
    values, design = STUDIES[study]
    results = run_study(*save_inputs(values, SHEET), **design)
    for name in results.tests:
        assert_command_repeats(results, name, monkeypatch)


@pytest.mark.parametrize("study", STUDIES)
def test_tables_get_a_program(study):
    values, design = STUDIES[study]
    results = run_study(values, SHEET, SETS, **design)
    for name in results.tests:
        assert_program_repeats(results, name, values, SHEET, SETS)
