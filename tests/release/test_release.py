"""What was written against a release, or stored with it, still works and gives its values."""

import gzip
import json
import pickle
import pickletools
import subprocess
import sys
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from pandas.testing import assert_frame_equal
from sklearn.base import clone

from sklearn_gsa import read_gene_sets, write_report
from tests.release import calls, commands, interface, programs
from tests.release.study import Study

# About the Pipelines and the search, which are scikit-learn's own.
pytestmark = pytest.mark.filterwarnings("ignore::sklearn.exceptions.InconsistentVersionWarning")
HERE = Path(__file__).parent
RELEASES = ["49bdeff", "034ce25"]
# tests/transformer/test_shift.py borrows the first release's study and pickles.
FOLDER = HERE / RELEASES[0]


@cache
def recorded(release, kind):
    return json.loads((HERE / release / f"{kind}.json").read_text())


@cache
def study_of(release):
    return Study(HERE / release)


@cache
def fitted_now(release, name):
    return programs.PROGRAMS[name].fit(study_of(release))


def stored(name, release=FOLDER.name):
    return pickle.loads(gzip.decompress((HERE / release / f"{name}.pkl.gz").read_bytes()))


MODELS = [(r, name) for r in RELEASES for name in recorded(r, "values") if name != "sets"]
CALLS = [(r, name) for r in RELEASES[1:] for name in recorded(r, "calls")]  # The first has none.
TABLES = [(r, path.stem) for r in RELEASES for path in sorted((HERE / r).glob("*.tsv"))]


def assert_same_values(found, released, tolerance=1e-9):
    assert released
    for key, expected in released.items():
        if np.asarray(expected).dtype.kind == "f":
            assert_allclose(found[key], expected, rtol=tolerance, atol=tolerance, err_msg=key)
        else:
            assert found[key] == expected, key


def assert_released_values(release, name, model, tolerance=1e-9):
    found = programs.PROGRAMS[name].values(model, study_of(release))
    assert_same_values(found, recorded(release, "values")[name], tolerance)


def assert_can_be_shown(test, folder):
    assert "set0" in test.summary()
    write_report(test, folder / "report.html")
    assert "set0" in (folder / "report.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(("release", "name"), MODELS)
def test_a_stored_estimator_gives_its_values(release, name):
    model = stored(name, release)
    assert_released_values(release, name, model)
    assert repr(clone(model)) == repr(model)
    assert_released_values(release, name, pickle.loads(pickle.dumps(model)))


@pytest.mark.parametrize(("release", "name"), MODELS)
def test_a_new_fit_gives_the_released_values(release, name):
    # Where scikit-learn's optimizer stops depends on its version.
    tolerance = 1e-5 if name == "counts_pipeline" else 1e-9
    assert_released_values(release, name, fitted_now(release, name), tolerance)


@pytest.mark.parametrize(
    ("release", "name"),
    [case for case in MODELS if case[1] in ("test_default", "test_gsea")],
)
def test_a_stored_test_can_be_shown_and_fitted_again(tmp_path, release, name):
    test, study = stored(name, release), study_of(release)
    assert_can_be_shown(test, tmp_path)
    assert_released_values(release, name, test.fit(study.X, study.outcome("group")))


@pytest.mark.parametrize(
    ("release", "name"),
    [case for case in MODELS if case[1] == "ranked_reference"],
)
def test_a_stored_ranked_test_can_be_shown_and_fitted_again(tmp_path, release, name):
    test = stored(name, release)
    assert_can_be_shown(test, tmp_path)
    assert_released_values(release, name, test.fit(study_of(release).scores))


@pytest.mark.parametrize("name", programs.PROGRAMS)
def test_a_new_pickle_names_public_paths_only(name):
    steps = pickletools.genops(pickle.dumps(fitted_now(RELEASES[-1], name), protocol=2))
    named = {argument.replace(" ", ".") for step, argument, _ in steps if step.name == "GLOBAL"}
    ours = {path for path in named if path.startswith("sklearn_gsa")}
    assert ours
    assert ours <= set(interface.signatures())


@pytest.mark.parametrize("release", RELEASES)
def test_a_pickle_opens_before_the_package_is_imported(release):
    program = "import gzip, pickle, sys; print(type(pickle.load(gzip.open(sys.argv[1]))).__name__)"
    command = [sys.executable, "-c", program, HERE / release / "cox.pkl.gz"]
    assert subprocess.check_output(command, text=True).strip() == "CoxRegression"


@pytest.mark.parametrize(("release", "name"), CALLS)
def test_a_function_gives_the_released_values(release, name):
    assert_same_values(calls.call(name, study_of(release)), recorded(release, "calls")[name])


@pytest.mark.parametrize("release", RELEASES)
def test_a_stored_gmt_opens_and_is_written_the_same(tmp_path, release):
    path = HERE / release / "sets.gmt"
    sets = read_gene_sets(path)
    assert {name: list(genes) for name, genes in sets.items()} == recorded(release, "values")[
        "sets"
    ]
    assert sets.descriptions["set0"] == "Higher in b, über 1 SD"
    sets.to_gmt(tmp_path / "sets.gmt")
    assert (tmp_path / "sets.gmt").read_bytes() == path.read_bytes()


@pytest.mark.parametrize(("release", "name"), TABLES)
def test_a_commands_table_begins_with_the_released_columns(tmp_path, release, name):
    released = pd.read_table(HERE / release / f"{name}.tsv")
    now = pd.read_table(commands.run(name, HERE / release, tmp_path))
    assert_frame_equal(now.iloc[:, : released.shape[1]], released, rtol=1e-9)


@pytest.mark.parametrize("release", RELEASES)
def test_every_released_call_is_accepted(release):
    signatures, released_signatures = interface.signatures(), recorded(release, "signatures")
    assert set(released_signatures) <= set(signatures)
    for name, released in released_signatures.items():
        if released is None:
            continue
        now = signatures[name]
        positional = [parameter for parameter in released if parameter[1] != "KEYWORD_ONLY"]
        assert now[: len(positional)] == positional, name
        assert all(parameter in now for parameter in released), name
        added = [parameter for parameter in now if parameter not in released]
        assert all(default != "required" for _, _, default in added), name


@pytest.mark.parametrize("release", RELEASES)
def test_every_released_option_is_accepted(release):
    options, released_options = interface.command_options(), recorded(release, "options")
    assert set(released_options) <= set(options)
    for name, now in options.items():
        released = released_options.get(name)
        if released is None:
            assert not (now["required"] and f"{name.split()[0]} --help" in released_options), name
            continue
        assert (now["default"], now["nargs"]) == (released["default"], released["nargs"]), name
        assert now["required"] <= released["required"], name
        if now["choices"] is not None:
            assert set(released["choices"]) <= set(now["choices"]), name
