import io
import json
from pathlib import Path

import pandas as pd
import pytest
from numpy.testing import assert_allclose

from sklearn_gsa import GeneSetTransformer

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
