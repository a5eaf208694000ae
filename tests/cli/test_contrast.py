import json
from pathlib import Path

import pandas as pd
import pytest
from numpy.testing import assert_allclose

from sklearn_gsa import GeneSetTest

pytestmark = pytest.mark.usefixtures("without_report")
COMMAND = "test x.tsv --sets sets.gmt --outcome sheet.csv --null-model rotation --permutations 500"
INTERACTION = {"drug.1": 1, "control.1": -1, "drug.2": -1, "control.2": 1}


@pytest.fixture
def classes(study):
    sheet = study.sheet.assign(site=[1] * 8 + [2] * 8)
    sheet.to_csv("sheet.csv")
    return sheet["group"] + "." + sheet["site"].astype(str)


@pytest.mark.parametrize(
    ("options", "contrast"),
    [
        ("--column group --cross site --contrast drug.2 control.2", ("drug.2", "control.2")),
        ("--cross group site --contrast drug.2,control.2", ("drug.2", "control.2")),
        (
            "--cross group site --contrast drug.1=1 control.1=-1 drug.2=-2/2 control.2=1",
            INTERACTION,
        ),
    ],
)
def test_crossed_columns_give_the_estimators_contrast(study, classes, run, options, contrast):
    done = run(f"{COMMAND} {options} --studentize")
    assert (done.status, done.err) == (0, "")
    settings = {"null_model": "rotation", "n_permutations": 500, "random_state": 0}
    test = GeneSetTest(study.sets, contrast=contrast, studentize=True, **settings)
    expected = test.fit(study.X, classes).results_.select_dtypes("number")
    table = pd.read_table("gsa_results/results.tsv", index_col=0)
    assert_allclose(table.loc[expected.index, expected.columns], expected, atol=1e-6)
    record = json.loads(Path("gsa_results/run.json").read_text())
    assert record["up_means"] == test.up_means_
    assert record["parameters"]["studentize"] is True


@pytest.mark.parametrize(
    ("options", "status", "words"),
    [
        ("--column group --contrast drug", 2, "takes two classes"),
        ("--column group --contrast drug=1 control=x drug=2", 2, "each class once"),
        ("--cross group", 2, "needs two columns"),
        ("--time months --event status --cross group", 2, "cannot go with --time"),
        ("--column group --contrast drug placebo", 1, "Choose among 'control', 'drug'"),
        ("--column group --contrast drug x", 1, "--contrast names 'x', which the outcome does"),
        ("--column group --studentize --restandardize none", 1, "and --restandardize none asks"),
        ("--column group --contrast drug=1 control=1", 1, "sum to 0"),
        ("--column group --cross place", 1, "no column 'place'"),
        ("--column group --studentize --statistic gsea", 1, "--studentize needs a statistic"),
    ],
)
def test_mistakes_are_named(classes, run, options, status, words):
    done = run(f"{COMMAND} {options}")
    assert done.status == status
    assert words in done.err


def test_classes_with_an_equals_sign_are_not_weights(study, run):
    study.sheet.assign(dose=["mg=1", "mg=10"] * 8).to_csv("sheet.csv")
    assert '"up" means higher in mg=10' in run(f"{COMMAND} --column dose --contrast mg=10 mg=1").out


def test_crossed_names_may_not_collide(study, run):
    study.sheet.assign(a=["x.y", "x"] * 8, b=["z", "y.z"] * 8).to_csv("sheet.csv")
    assert "the one name 'x.y.z'" in run(f"{COMMAND} --cross a b").err
