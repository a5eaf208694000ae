import io
import json
from pathlib import Path

import anndata
import numpy as np
import openpyxl
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from sklearn_gsa import GeneSets, GeneSetTransformer

SCORE = "score x.tsv --sets sets.gmt"


@pytest.mark.parametrize(("name", "separator"), [("new/s.tsv", "\t"), ("s.csv", ",")])
def test_writes_samples_by_sets_and_a_record(study, run, name, separator):
    assert (
        "16 samples on 5 of 5 gene sets by mean" in run(f"{SCORE} --method mean --out {name}").out
    )
    table = pd.read_csv(name, sep=separator, dtype={"sample": str}).set_index("sample")
    assert (list(table.index), list(table)) == (list(study.X.index), list(study.sets))
    assert_allclose(table, GeneSetTransformer(study.sets, method="mean").fit_transform(study.X))
    assert json.loads(Path(f"{name}.run.json").read_text())["parameters"]["method"] == "mean"


def test_supervised_scores_on_standard_output(study, run):
    done = run(f"{SCORE} --method weighted --max-sets 2 --outcome sheet.csv --column group --out -")
    transformer = GeneSetTransformer(study.sets, method="weighted", max_sets=2)
    expected = transformer.fit_transform(study.X, study.sheet["group"])
    assert_allclose(pd.read_csv(io.StringIO(done.out), sep="\t", index_col=0), expected)
    assert "will look too good" in done.err


def test_supervised_scores_need_an_outcome(study, run):
    done = run(f"{SCORE} --method weighted")
    assert (done.status, "need --outcome" in done.err) == (2, True)


def test_never_replaces_an_input(study, run):
    before = Path("x.tsv").read_bytes()
    assert "one of the input files" in run(f"{SCORE} --out ./x.tsv").err
    assert Path("x.tsv").read_bytes() == before


def test_one_sample_of_counts_is_scored_by_ranks_and_sent_there_otherwise(study, run):
    counts = (2 ** study.X[:1]).round()
    counts.T.to_csv("one.tsv", sep="\t")
    assert "such as --method 'ssgsea'" in run("score one.tsv --sets sets.gmt").err
    refused = run("score one.tsv --sets sets.gmt --method ssgsea --max-rank 30")
    assert (refused.status, "needs --method ucell or aucell" in refused.err) == (2, True)
    done = run("score one.tsv --sets sets.gmt --method ucell --max-rank 30 --out one.csv")
    assert (done.status, done.err) == (0, "")
    assert "from the ranks of 60 genes within each sample" in done.out
    expected = GeneSetTransformer(study.sets, method="ucell", max_rank=30).fit_transform(counts)
    np.testing.assert_allclose(pd.read_csv("one.csv", index_col=0), expected, rtol=1e-9)


def test_it_says_when_a_score_depends_on_the_other_sets(study, run):
    line, remark = "score x.tsv --sets sets.gmt --restandardize", "add --restandardize data"
    assert remark in run(f"{line} catalog").out
    assert remark not in run(f"{line} data").out
    assert remark not in run(f"{line} catalog --method gsva").out


def test_joined_halves_are_scored_on_a_layer(study, run):
    halves = GeneSets({"a_UP": study.sets["set0"], "a_DN": study.sets["set1"]})
    halves.to_gmt("halves.gmt")
    cells = anndata.AnnData(study.X.rename_axis(index=None, columns=None) * 0)
    cells.layers["logged"] = study.X.to_numpy()
    cells.write_h5ad("x.h5ad")
    line = "score x.h5ad --layer logged --sets halves.gmt --join-up-down --method mean"
    assert run(f"{line} --use-weights --restandardize none --out a.csv").status == 0
    z = (study.X - study.X.mean()) / study.X.std()
    expected = (z.iloc[:, :12].sum(axis=1) - z.iloc[:, 12:24].sum(axis=1)) / 24
    np.testing.assert_allclose(pd.read_csv("a.csv")["a"], expected, rtol=1e-8)


READERS = {
    "s.XLSX": lambda name: pd.read_excel(name, index_col=0),
    "s.parquet": pd.read_parquet,
    "s.csv.gz": lambda name: pd.read_csv(name, index_col=0),
    "s.tsv.bz2": lambda name: pd.read_table(name, index_col=0),
    "s.xz": lambda name: pd.read_table(name, index_col=0),
}


@pytest.mark.parametrize("name", READERS)
def test_a_file_has_the_format_that_its_name_promises(study, run, name):
    pd.DataFrame({"old": study.X.columns, "symbol": study.X.columns + "x"}).to_csv(
        "names.csv", index=False
    )
    assert run(f"{SCORE} --out {name}").status == 0
    table = READERS[name](name)
    assert list(table) == list(study.sets)
    assert_allclose(table, GeneSetTransformer(study.sets).fit_transform(study.X))
    GeneSets({"a": study.X.columns[:12] + "x"}).to_gmt("new.gmt")
    line = "score x.tsv --sets new.gmt --translate names.csv --out t.tsv --translation-report"
    assert run(f"{line} r{name}").status == 0
    assert "G59x" in READERS[name](f"r{name}").to_numpy()


def test_names_stay_text_in_a_workbook(study, run):
    GeneSets({"=1+1": study.sets["set0"], "1-Mar": study.sets["set1"]}).to_gmt("sets.gmt")
    run(f"{SCORE} --out s.xlsx")
    sheet = openpyxl.load_workbook("s.xlsx").active
    cells = [(sheet[place].value, sheet[place].data_type) for place in ("B1", "C1", "A2")]
    assert cells == [("=1+1", "s"), ("1-Mar", "s"), ("000", "s")]


@pytest.mark.parametrize("name", ["s.xls", "s.h5ad", "s.xlsx.gz", "s.zip"])
def test_a_format_that_is_not_written_is_refused(study, run, name):
    assert f"writes no {name[1:]} files" in run(f"{SCORE} --out {name}").err
    assert not Path(name).exists()


def test_a_table_too_wide_for_a_workbook_is_refused(study, run, monkeypatch):
    monkeypatch.setattr("sklearn_gsa._support.workbook._MOST_COLUMNS", 5)
    assert "does not fit in a workbook" in run(f"{SCORE} --out s.xlsx").err
    assert not list(Path().glob("*s.xlsx*"))
