import pickle
import signal
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal
from sklearn.base import clone
from sklearn.exceptions import NotFittedError
from sklearn.utils.estimator_checks import parametrize_with_checks

from sklearn_gsa import GeneSets, GeneSetTest
from tests.studies import fit, outcome, small_study

X, SHEET, SETS = small_study()


@parametrize_with_checks(
    [GeneSetTest({"a": [0, 1], "b": [0, 2, 3]}, min_size=1, n_permutations=20)]
)
@pytest.mark.filterwarnings("ignore::sklearn_gsa.exceptions.InputWarning")
@pytest.mark.filterwarnings("ignore::sklearn_gsa.exceptions.ResolutionWarning")
def test_scikit_learn_checks(estimator, check):
    check(estimator)


def test_the_results_table():
    results = fit(SETS, X, SHEET["group"]).results_
    assert list(results.columns) == [
        *("size", "score", "direction", "p_value", "q_value", "p_fwer", "driver_genes"),
        *("studentized_score", "p_studentized", "q_studentized", "p_changed", "q_changed"),
    ]
    assert results["p_value"].is_monotonic_increasing
    assert (results["p_fwer"] >= results["p_value"]).all()
    assert results["size"].to_dict() == {name: len(genes) for name, genes in SETS.items()}


def test_scores_alone():
    test = fit(SETS, X, SHEET["group"], n_permutations=0, statistic="mean")
    assert test.results_[["p_value", "q_value", "p_fwer"]].isna().all(axis=None)
    assert test.results_["score"].abs().is_monotonic_decreasing
    assert "Significant" not in test.summary()


@pytest.mark.parametrize(
    ("y", "phrases"),
    [
        ("group", ["b (10 samples) against a (10 samples)", '"up" means higher in b']),
        ("dose", ["the number dose", '"up" means higher with a higher dose']),
        ("three", ["3 classes: x (7 samples)", "no direction"]),
        ("survival", ["20 samples, 12 events", "higher with a higher hazard"]),
    ],
)
def test_the_summary_says_what_was_compared_and_left_out(y, phrases):
    sets = {**SETS, "tiny": ["g001"]}
    with pytest.warns(UserWarning, match=r"Left out 1 gene: 1 constant \('flat'\)"):
        test = fit(sets, X.assign(flat=1.0), outcome(SHEET, y), SHEET["batch"], SHEET[["age"]])
    common = ["within 2 blocks, adjusted for age", "1 (constant)", "1 (fewer usable genes"]
    for phrase in [*phrases, *common, test.results_.index[0]]:
        assert phrase in test.summary()


def test_an_unfitted_test_has_no_summary():
    with pytest.raises(NotFittedError):
        GeneSetTest(SETS).summary()


def test_kept_sets_are_spelt_as_in_x_and_keep_their_descriptions():
    sets = GeneSets({"a": [" g001", "g002", "absent"], "b": ["g003"]}, {"a": "about a"})
    kept = fit(sets, X, SHEET["group"], min_size=2).gene_sets_
    assert dict(kept) == {"a": ("g001", "g002")}
    assert kept.descriptions == {"a": "about a"}


def test_a_pickle_keeps_the_summary():
    test = fit(GeneSets(SETS), X, SHEET["group"], keep_null=True)
    assert pickle.loads(pickle.dumps(test)).summary() == test.summary()


def test_a_refit_leaves_nothing_stale_and_a_failed_one_changes_nothing():
    test = fit(SETS, X, SHEET["group"], keep_null=True)
    before = test.summary()
    with pytest.raises(ValueError, match="rotation"):
        test.set_params(null_model="rotation").fit(X, outcome(SHEET, "survival"))
    assert test.summary() == before
    assert len(test.gene_sets_) == len(SETS)
    test.set_params(n_permutations=0, gene_sets={"a": SETS["set0"]}).fit(X, SHEET["dose"])
    assert list(test.gene_sets_) == ["a"]
    assert not hasattr(test, "null_scores_")


@pytest.mark.parametrize("make", [np.random.default_rng, np.random.RandomState, np.int64])
def test_every_form_of_random_state(make):
    a, same, other = (fit(SETS, X, SHEET["dose"], random_state=make(s)) for s in (1, 1, 2))
    assert_frame_equal(a.results_, same.results_)
    assert not a.results_.equals(other.results_)
    assert isinstance(clone(a), GeneSetTest)


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("statistic", "max"),
        ("gene_score", "T"),
        ("restandardize", True),
        ("null_model", "bootstrap"),
        ("n_permutations", -1),
        ("n_permutations", 1e4),
        ("alternative", "greater"),
        ("fdr", 5),
        ("min_size", 2.5),
        ("max_size", 3),
        ("z_transform", "no"),
        ("s0", -1),
        ("s0", "sam"),
        ("nan_policy", "omit"),
        ("n_jobs", 0),
        ("random_state", -1),
        ("progress", "yes"),
    ],
)
def test_a_bad_parameter_is_named(name, value):
    with pytest.raises(ValueError, match=f"^{name}"):
        fit(SETS, X, SHEET["group"], **{name: value})


def test_the_progress_bar(capsys):
    fit(SETS, X, SHEET["group"], n_permutations=2000)
    assert capsys.readouterr() == ("", "")
    fit(SETS, X, SHEET["group"], n_permutations=2000, progress=True)
    assert "100%" in capsys.readouterr().err


@pytest.mark.skipif(sys.platform == "win32", reason="sends a POSIX signal")
@pytest.mark.parametrize("n_jobs", [1, 2])
def test_ctrl_c_stops_a_run_that_would_take_days(n_jobs):
    program = f"""
import signal
from sklearn_gsa import GeneSetTest, datasets
signal.signal(signal.SIGINT, signal.default_int_handler)
study = datasets.make_example(1, random_state=0)
GeneSetTest(study.gene_sets).fit(study.X, study.y)
endless = GeneSetTest(study.gene_sets, n_permutations=10**11, n_jobs={n_jobs}, progress=True)
endless.fit(study.X, study.y)
"""
    with subprocess.Popen([sys.executable, "-c", program], stderr=subprocess.PIPE) as process:
        try:
            shown = b""
            while b"/100G" not in shown and (byte := process.stderr.read(1)):
                shown += byte
            process.send_signal(signal.SIGINT)
            assert b"KeyboardInterrupt" in process.communicate(timeout=60)[1]
        finally:
            process.kill()


def test_results_survive_parquet(tmp_path):
    results = fit(SETS, X, SHEET["group"]).results_
    results.to_parquet(tmp_path / "results.parquet")
    again = pd.read_parquet(tmp_path / "results.parquet")
    assert_frame_equal(again.assign(driver_genes=again["driver_genes"].map(list)), results)
