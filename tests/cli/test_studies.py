"""Public RNA-seq studies, from their own files to a report in one command."""

import json
import re
from pathlib import Path

import pandas as pd
import pytest

MANUAL = Path(__file__).parents[2] / "docs" / "command.md"


@pytest.fixture(autouse=True)
def _beside_the_files(data_dir, tmp_path, monkeypatch):
    monkeypatch.setenv("SKLEARN_GSA_DATA", str(data_dir))
    monkeypatch.chdir(tmp_path)
    for pattern in ("airway_*", "GSE96870_*", "h.all.*"):
        for path in data_dir.glob(pattern):
            Path(path.name).symlink_to(path.resolve())


def output(folder):
    assert "HALLMARK_" in Path(folder, "report.html").read_text(encoding="utf-8")
    results = pd.read_table(Path(folder, "results.tsv"), index_col=0)
    return results, json.loads(Path(folder, "run.json").read_text())


def test_the_manuals_command_takes_the_airway_counts_to_a_report(run):
    text = MANUAL.read_text(encoding="utf-8").replace("\\\n", "")
    line = re.search(r"^sklearn-gsa (test airway_rawcounts.csv .*)", text, re.M)[1]
    done = run(f"{line} --permutations 1000 --jobs 1")
    assert done.status == 0, done.err
    assert "treated (4 samples) against control (4 samples), within 4 blocks" in done.out
    results, record = output("airway")
    assert len(results) == 50
    # FKBP5 is the best known target of glucocorticoids, and is in this set.
    androgen = results.loc["HALLMARK_ANDROGEN_RESPONSE"]
    assert (androgen["direction"], "FKBP5" in androgen["driver_genes"]) == ("up", True)
    assert [file["role"] for file in record["inputs"]][2:] == ["sets", "translate"]


def test_mouse_counts_with_human_sets_for_one_contrast(run):
    done = run(
        "test GSE96870_counts_cerebellum.csv --normalize-counts --min-count 10 --translate mouse "
        "--sets h.all.v7.0.symbols.gmt --outcome GSE96870_coldata_cerebellum.csv --column time "
        "--contrast Day8 Day0 --blocks sex --studentize --jobs 1 --out flu"
    )
    assert done.status == 0, done.err
    assert "Day8 (7 samples) against Day0 (7 samples)" in done.out
    results, record = output("flu")
    assert len(record["samples"]) == 22
    # Nearly all of Hallmark's 97 genes have a mouse ortholog, and a virus turns them on.
    interferon = results.loc["HALLMARK_INTERFERON_ALPHA_RESPONSE"]
    assert (interferon["direction"], interferon["size"] > 75) == ("up", True)
    assert "without regard to case" not in done.err
