"""What was written against commit 49bdeff, or stored with it, still works and gives its values."""

import gzip
import json
import pickle
import pickletools
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from pandas.testing import assert_frame_equal
from sklearn.base import clone

from sklearn_gsa import read_gene_sets, write_report
from tests.release import programs

# About the Pipeline and the search, which are scikit-learn's own.
pytestmark = pytest.mark.filterwarnings("ignore::sklearn.exceptions.InconsistentVersionWarning")
FOLDER = Path(__file__).with_name("49bdeff")
VALUES, SIGNATURES, OPTIONS = (
    json.loads((FOLDER / f"{name}.json").read_text())
    for name in ("values", "signatures", "options")
)
MODELS = [name for name in VALUES if name != "sets"]


@pytest.fixture(scope="module")
def study():
    return programs.Study(FOLDER)


@pytest.fixture(scope="module")
def fitted_now(study):
    return programs.fit_all(study)


def stored(name):
    return pickle.loads(gzip.decompress((FOLDER / f"{name}.pkl.gz").read_bytes()))


def assert_released_values(name, model, study, tolerance=1e-9):
    found = programs.values_of(name, model, study)
    for key, expected in VALUES[name].items():
        if np.asarray(expected).dtype.kind == "f":
            assert_allclose(found[key], expected, rtol=tolerance, atol=tolerance, err_msg=key)
        else:
            assert found[key] == expected


@pytest.mark.parametrize("name", MODELS)
def test_a_stored_estimator_gives_its_values(study, name):
    model = stored(name)
    assert_released_values(name, model, study)
    assert repr(clone(model)) == repr(model)
    assert_released_values(name, pickle.loads(pickle.dumps(model)), study)


@pytest.mark.parametrize("name", MODELS)
def test_a_new_fit_gives_the_released_values(study, fitted_now, name):
    # Where scikit-learn's optimizer stops depends on its version.
    tolerance = 1e-5 if name == "counts_pipeline" else 1e-9
    assert_released_values(name, fitted_now[name], study, tolerance)


@pytest.mark.parametrize("name", ["test_default", "test_gsea"])
def test_a_stored_test_can_be_shown_and_fitted_again(study, tmp_path, name):
    test = stored(name)
    assert "set0" in test.summary()
    write_report(test, tmp_path / "report.html")
    assert "set0" in (tmp_path / "report.html").read_text(encoding="utf-8")
    assert_released_values(name, test.fit(study.X, study.outcome("group")), study)


@pytest.mark.parametrize("name", MODELS)
def test_a_new_pickle_names_public_paths_only(fitted_now, name):
    steps = pickletools.genops(pickle.dumps(fitted_now[name], protocol=2))
    named = {argument.replace(" ", ".") for step, argument, _ in steps if step.name == "GLOBAL"}
    ours = {path for path in named if path.startswith("sklearn_gsa")}
    assert ours
    assert ours <= set(programs.signatures())


def test_a_pickle_opens_before_the_package_is_imported():
    program = "import gzip, pickle, sys; print(type(pickle.load(gzip.open(sys.argv[1]))).__name__)"
    command = [sys.executable, "-c", program, FOLDER / "cox.pkl.gz"]
    assert subprocess.check_output(command, text=True).strip() == "CoxRegression"


def test_a_stored_gmt_opens_and_is_written_the_same(tmp_path):
    sets = read_gene_sets(FOLDER / "sets.gmt")
    assert {name: list(genes) for name, genes in sets.items()} == VALUES["sets"]
    assert sets.descriptions["set0"] == "Higher in b, über 1 SD"
    sets.to_gmt(tmp_path / "sets.gmt")
    assert (tmp_path / "sets.gmt").read_bytes() == (FOLDER / "sets.gmt").read_bytes()


def test_the_commands_tables_begin_with_the_released_columns(tmp_path):
    programs.run_commands(FOLDER, tmp_path)
    for name in ("results.tsv", "scores.tsv"):
        released, now = (pd.read_table(folder / name) for folder in (FOLDER, tmp_path))
        assert_frame_equal(now.iloc[:, : released.shape[1]], released, rtol=1e-9)


def test_every_released_call_is_accepted():
    signatures = programs.signatures()
    assert set(SIGNATURES) <= set(signatures)
    for name, released in SIGNATURES.items():
        if released is None:
            continue
        now = signatures[name]
        positional = [parameter for parameter in released if parameter[1] != "KEYWORD_ONLY"]
        assert now[: len(positional)] == positional, name
        assert all(parameter in now for parameter in released), name
        added = [parameter for parameter in now if parameter not in released]
        assert all(default != "required" for _, _, default in added), name


def test_every_released_option_is_accepted():
    options = programs.command_options()
    assert set(OPTIONS) <= set(options)
    for name, now in options.items():
        released = OPTIONS.get(name)
        if released is None:
            assert not (now["required"] and f"{name.split()[0]} --help" in OPTIONS), name
            continue
        assert (now["default"], now["nargs"]) == (released["default"], released["nargs"]), name
        assert now["required"] <= released["required"], name
        if now["choices"] is not None:
            assert set(released["choices"]) <= set(now["choices"]), name
