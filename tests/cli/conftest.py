from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

from sklearn_gsa import GeneSets
from sklearn_gsa.cli import main


@pytest.fixture
def study(tmp_path, monkeypatch):
    """A small study, saved in the working folder. Its sample sheet is in reverse order."""
    monkeypatch.chdir(tmp_path)
    rng = np.random.default_rng(0)
    samples = pd.Index([f"{i:03}" for i in range(16)], name="sample")
    genes = pd.Index([f"G{i}" for i in range(60)], name="gene")
    sheet = pd.DataFrame(
        {
            "group": ["drug", "control"] * 8,
            "patient": np.repeat(range(8), 2),
            "batch": rng.permutation(np.arange(16) % 3),
            "age": rng.normal(60, 9, 16).round(1),
            "months": rng.exponential(20, 16).round(1),
            "status": rng.choice(["dead", "alive"], 16),
        },
        samples,
    )
    X = pd.DataFrame(rng.normal(8, 1, (16, 60)), samples, genes)
    X.iloc[::2, :12] += 2
    sets = GeneSets({f"set{i}": genes[12 * i : 12 * i + 12] for i in range(5)})
    X.T.to_csv("x.tsv", sep="\t")
    sheet[::-1].to_csv("sheet.csv")
    sets.to_gmt("sets.gmt")
    return SimpleNamespace(X=X, sheet=sheet, sets=sets)


@pytest.fixture
def run(capsys):
    """Run the command in this process."""

    def command(line):
        status = main(line.split())
        out, err = capsys.readouterr()
        return SimpleNamespace(status=status, out=out, err=err)

    return command


@pytest.fixture
def without_report(monkeypatch):
    """Skip the report's plots, which take most of a small run's time."""
    monkeypatch.setattr("sklearn_gsa.cli._test.write_report", lambda _, path, **__: path.touch())
