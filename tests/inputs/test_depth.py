"""The warning that library size goes with the outcome."""

import numpy as np
import pandas as pd
import pytest

from sklearn_gsa import GeneSetTest
from sklearn_gsa.cli import main
from sklearn_gsa.exceptions import InputWarning
from sklearn_gsa.preprocessing import CountNormalizer

pytestmark = pytest.mark.filterwarnings("ignore::sklearn_gsa.exceptions.ResolutionWarning")
LEVEL = np.random.default_rng(0).lognormal(-2, 1.5, 1500)
SETS = {f"S{k}": [f"g{i}" for i in range(300 * k, 300 * k + 300)] for k in range(5)}
TWO = np.repeat(["a", "b"], 6)
DEPTHS = np.repeat([800, 40], 6)


def counts_at(depths):
    counts = np.random.default_rng(1).poisson(LEVEL * np.array(depths)[:, None])
    return pd.DataFrame(counts).add_prefix("g").add_prefix("s", axis=0)


def normalized(counts):
    return CountNormalizer(min_count=10).set_output(transform="pandas").fit_transform(counts)


def fit(X, y=TWO, contrast=None, **design):
    return GeneSetTest(SETS, contrast=contrast, n_permutations=20).fit(X, y, **design)


COUNTS = counts_at(DEPTHS)
X = normalized(COUNTS)
THREE = np.repeat(["a", "b", "c"], [3, 3, 6])


@pytest.mark.parametrize(
    "call",
    [
        lambda: fit(X),
        lambda: fit(X, THREE),
        lambda: fit(X, THREE, contrast=("a", "c")),
        lambda: fit(X, subjects=np.arange(12) // 2),
        lambda: fit(normalized(COUNTS + (np.arange(1500) % 3 == 0) * np.linspace(0, 1, 1500))),
        lambda: fit(np.log1p(COUNTS.div(COUNTS.sum(axis=1), axis=0) * 1e4).loc[:, X.columns]),
    ],
    ids=["two classes", "three", "contrast", "subjects", "estimated counts", "natural logarithms"],
)
def test_it_gives_about_the_true_ratio(call):
    with pytest.warns(InputWarning, match=r"Library size .* about (1[6-9]|2[0-4]) times"):
        call()


def test_depth_that_the_comparison_does_not_follow_is_no_cause():
    mixed = np.resize(["a", "b"], 12)
    tests = [
        fit(X, mixed),
        fit(X, THREE, contrast=("a", "b")),
        fit(X, np.array(list("aaaaabbbbbba")), blocks=DEPTHS),
        fit(normalized(counts_at(np.repeat([800, 200], 6)))),
    ]
    assert all(len(test.results_) == 5 for test in tests)


def test_thinning_the_deep_samples_mends_it():
    reads = COUNTS.sum(axis=1).to_numpy()
    thinned = np.random.default_rng(0).binomial(COUNTS, (reads.min() / reads)[:, None])
    assert len(fit(normalized(COUNTS * 0 + thinned)).results_) == 5


@pytest.mark.parametrize(
    "line",
    [
        "test x.csv --outcome sheet.csv --column group --normalize-counts --permutations 20",
        "run x.csv sheet.csv --compare group --control a",
    ],
)
def test_the_commands_say_it_once(tmp_path, monkeypatch, capsys, line):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("sklearn_gsa.cli._test.write_report", lambda _, path, **__: path.touch())
    monkeypatch.setattr("sklearn_gsa.cli._run.save_folder", lambda *_, **__: None)
    COUNTS.T.to_csv("x.csv")
    pd.DataFrame({"group": TWO}, COUNTS.index.rename("sample")).to_csv("sheet.csv")
    (tmp_path / "s.gmt").write_text("".join("\t".join([n, "", *g]) + "\n" for n, g in SETS.items()))
    assert main([*line.split(), "--sets", "s.gmt", "--out", "out"]) == 0
    assert capsys.readouterr().err.count("Library size goes with") == 1
