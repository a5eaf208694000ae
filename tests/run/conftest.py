import warnings
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

from sklearn_gsa import GeneSets, run_study
from sklearn_gsa.exceptions import InputWarning

N_SETS, SET_SIZE = 30, 20
GENES = pd.Index([f"G{k}" for k in range(N_SETS * SET_SIZE)], name="gene")
SETS = GeneSets({f"set{k}": GENES[SET_SIZE * k : SET_SIZE * (k + 1)] for k in range(N_SETS)})


def simulate(effects=None, **columns):
    """Make a sheet of these columns, and logs in which each named set moves by its `effects`."""
    sheet = pd.DataFrame(columns).rename(index="s{}".format).rename_axis("sample")
    rng = np.random.default_rng(0)
    levels = rng.uniform(6, 11, len(GENES))
    X = pd.DataFrame(levels + rng.normal(0, 0.3, (len(sheet), len(GENES))), sheet.index, GENES)
    for name, effect in (effects or {}).items():
        X[list(SETS[name])] += np.asarray(effect(sheet), dtype=float)[:, None]
    return X, sheet


def as_counts(X):
    depths = np.resize([1, 2.5, 0.6], len(X))
    return np.exp2(X).mul(depths, axis=0).round()


def three_classes():
    """The drug raises set0, and the knockout lowers set1."""
    effects = {"set0": lambda s: s["group"] == "drug", "set1": lambda s: -1 * (s["group"] == "KO")}
    return simulate(effects, group=["drug", "DMSO", "KO"] * 3)


def save_inputs(X, sheet, sets=SETS):
    X.T.to_csv("x.tsv", sep="\t")
    sheet.to_csv("sheet.csv")
    sets.to_gmt("sets.gmt")
    return "x.tsv", "sheet.csv", "sets.gmt"


def run_with_warnings(*arguments, **options):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", InputWarning)
        results = run_study(*arguments, **options)
    return results, [str(warning.message) for warning in caught]


def called(results, comparison):
    table = results.table.loc[comparison]
    return table.loc[table["q_value"] <= 0.01, "direction"].to_dict()


@pytest.fixture
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture
def public_data(data_dir, monkeypatch):
    monkeypatch.setenv("SKLEARN_GSA_DATA", str(data_dir))
    return data_dir


@pytest.fixture(scope="session")
def saved(tmp_path_factory):
    """A saved study of counts with two comparisons, whose names are hard to keep as text."""
    X, sheet = three_classes()
    classes = {"drug": "<b>drug</b> $x$/..", "KO": "=KO+1"}
    names = {"set0": "=SUM(A1) <img src=x onerror=alert(1)>", "set1": "#N/A", "set2": "A" * 150}
    sets = {names.get(name, name): [g.replace("G1", "@G1") for g in SETS[name]] for name in SETS}
    counts = as_counts(X).rename(columns=lambda gene: gene.replace("G1", "@G1"))
    counts, sheet = (table.rename(index={"s0": "+s0\x07"}) for table in (counts, sheet))
    results = run_study(counts, sheet.replace(classes), sets, compare="group")
    folder = tmp_path_factory.mktemp("study")
    results.save(folder)
    return SimpleNamespace(results=results, folder=folder, counts=counts, sheet=sheet, names=names)
