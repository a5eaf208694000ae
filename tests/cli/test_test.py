import hashlib
import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import sklearn
from numpy.testing import assert_allclose

from sklearn_gsa import GeneSets, GeneSetTest
from sklearn_gsa.cli import main
from sklearn_gsa.preprocessing import CountNormalizer

TEST = "test x.tsv --sets sets.gmt --outcome sheet.csv --out out --permutations 200"
GROUPS = f"{TEST} --column group"
quick = pytest.mark.usefixtures("without_report")


def results(folder="out"):
    return pd.read_csv(Path(folder, "results.tsv"), sep="\t", index_col=0)


def assert_as_in_python(study, X, y, blocks=None, covariates=None, **parameters):
    test = GeneSetTest(study.sets, **{"n_permutations": 200, "random_state": 0} | parameters)
    expected = test.fit(X, y, blocks=blocks, covariates=covariates).results_
    found = results()
    assert (list(found.index), list(found)) == (list(expected.index), list(expected))
    assert_allclose(found[["score", "p_value"]], expected[["score", "p_value"]], rtol=1e-9)
    assert list(found["driver_genes"].str.split(",")) == list(expected["driver_genes"])


def test_writes_results_report_and_record(study, run):
    Path("x.tsv").write_text(Path("x.tsv").read_text() + "__no_feature" + "\t1" * 16 + "\n")
    done = run(GROUPS)
    assert done.status == 0
    assert "drug (8 samples) against control (8 samples)" in done.out
    assert_as_in_python(study, study.X, study.sheet["group"])
    checksum = hashlib.sha256(Path("x.tsv").read_bytes()).hexdigest()
    record = json.loads(Path("out/run.json").read_text())
    assert record["inputs"][0] == {"role": "expression", "path": "x.tsv", "sha256": checksum}
    assert record["versions"]["scikit-learn"] == sklearn.__version__
    assert (record["parameters"]["random_state"], record["parameters"]["n_jobs"]) == (0, -1)
    report = Path("out/report.html").read_text(encoding="utf-8")
    assert checksum in report
    assert all("__no_feature" in text for text in (report, done.err, record["warnings"][0]))
    assert {p.name for p in Path("out").iterdir()} == {"results.tsv", "report.html", "run.json"}


@quick
def test_leukemia_files_as_they_are(data_dir, tmp_path, capsys):
    files = {
        "--chip": "Human_AFFY_HG_U95_MSigDB_7_0_final.chip",
        "--sets": "h.all.v7.0.symbols.gmt",
        "--outcome": "Leukemia.cls",
    }
    options = [f"{option}={data_dir / name}" for option, name in files.items()]
    assert (
        main(["test", str(data_dir / "Leukemia_hgu95av2.gct"), *options, f"--out={tmp_path}"]) == 0
    )
    assert "AML (24 samples) against ALL (24 samples)" in capsys.readouterr().out
    assert len(results(tmp_path)) == 50


@quick
def test_options_reach_the_estimator(study, run):
    run(
        f"{GROUPS} --positive-class control --statistic mean --alternative down --seed 4 --s0 0.1 "
        "--restandardize none --no-z-transform --null-model rotation --max-size none --jobs 1"
    )
    assert_as_in_python(
        study,
        study.X,
        study.sheet["group"],
        positive_class="control",
        statistic="mean",
        alternative="down",
        random_state=4,
        s0=0.1,
        restandardize=None,
        z_transform=False,
        null_model="rotation",
    )


@quick
def test_blocks_and_covariates_by_name(study, run):
    run(f"{GROUPS} --blocks patient --covariates age --categorical batch")
    sheet = study.sheet
    covariates = sheet[["age", "batch"]].astype({"batch": str})
    assert_as_in_python(study, study.X, sheet["group"], sheet["patient"], covariates)


@quick
def test_survival(study, run):
    run(f"{TEST} --time months --event status")
    y = pd.DataFrame({"time": study.sheet["months"], "event": study.sheet["status"] == "dead"})
    assert_as_in_python(study, study.X, y)


@quick
def test_the_sets_tell_that_genes_are_in_columns(study, run):
    study.X.to_csv("x.tsv")
    run(GROUPS)
    assert_as_in_python(study, study.X, study.sheet["group"])


@quick
def test_samples_are_matched_by_name_and_the_rest_listed(study, run):
    sheet = study.sheet.rename(index={"003": "other"})
    sheet.loc["004", "group"] = None
    sheet.reset_index(names="tube").iloc[::-1, ::-1].to_csv("sheet.csv", index=False)
    err = run(GROUPS).err
    assert "1 sample found only in x.tsv: '003'" in err
    assert "1 sample found only in sheet.csv: 'other'" in err
    assert "1 sample with no outcome: '004'" in err
    kept = study.X.index.drop(["003", "004"])
    assert_as_in_python(study, study.X.loc[kept], study.sheet.loc[kept, "group"])


@quick
def test_counts_warn_once_unless_normalized(study, run):
    counts = (2**study.X).round()
    counts.loc["003", "G0"] = 10**6  # In a sample that the estimator does not get to see.
    counts.T.to_csv("x.tsv")
    study.sheet.drop("003").to_csv("sheet.csv")
    assert run(GROUPS).err.count("--normalize-counts") == 1
    assert "raw counts" not in run(f"{GROUPS} --normalize-counts").err
    X = CountNormalizer().set_output(transform="pandas").fit_transform(counts.drop("003"))
    assert_as_in_python(study, X, study.sheet["group"].drop("003"))


@quick
def test_floor_logarithm_and_standardized_samples(study, run):
    (study.X - 7).T.to_csv("x.tsv")
    assert "--floor" in run(f"{GROUPS} --log2").err
    run(f"{GROUPS} --floor 0 --log2 --pseudocount 1 --standardize-samples")
    logged = np.log2((study.X - 7).clip(lower=0) + 1).T
    assert_as_in_python(study, ((logged - logged.mean()) / logged.std()).T, study.sheet["group"])


@quick
def test_names_do_not_become_formulas(study, run):
    study.X.rename(columns="@{}".format).T.to_csv("x.tsv")
    names = ["=1+1", "-1.3", "+x", "<script>", "$x{"]
    genes = (["@" + gene for gene in listed] for listed in study.sets.values())
    GeneSets(dict(zip(names, genes, strict=True))).to_gmt("sets.gmt")
    run(f"{GROUPS} --positive-class control")
    table = results()
    assert set(table.index) == {"'=1+1", "'-1.3", "'+x", "<script>", "$x{"}
    assert table["driver_genes"].str.fullmatch(r"('@G\d+,?)+").all()
    assert table.loc["'=1+1", "score"] < 0


@quick
@pytest.mark.parametrize(
    ("line", "status", "cause"),
    [
        (TEST, 1, "--column, or with --time and --event"),
        (f"{TEST} --column sex", 1, "no column 'sex'"),
        (f"{GROUPS} --positive-class placebo", 1, "--positive-class 'placebo' is not in"),
        (f"{GROUPS} --min-size 50", 1, "--min-size 50"),
        (f"{GROUPS} --fdr 5", 1, "--fdr must lie"),
        (f"{GROUPS} --outcome-header-line 99", 1, "--outcome-header-line 99 is blank"),
        (f"{GROUPS} --sample-column age", 1, "share no sample name"),
        (f"{GROUPS} --sets absent.gmt", 1, "absent.gmt: There is no such file"),
        (f"{GROUPS} --chip .", 1, "is a folder"),
        (f"{GROUPS} --out x.tsv", 1, "is a file, not a folder"),
        (f"{TEST} --outcome short.cls", 1, "short.cls has 4 samples, but x.tsv has 16"),
        (f"{TEST} --outcome short.cls --blocks patient", 1, "CLS file, which has no columns"),
        (f"{TEST} --time months", 2, "--time and --event go together"),
        (f"{GROUPS} --permutations many", 2, "whole number from 0 up or 'auto'"),
        ("test x.tsv", 2, "required: --sets, --outcome"),
    ],
)
def test_a_mistake_gives_a_short_message(study, run, line, status, cause):
    Path("short.cls").write_text("4 2 1\n# a b\na a b b\n")
    done = run(line)
    assert done.status == status
    assert cause in done.err
    assert len(done.err.splitlines()) <= 2
    assert not Path("out").exists()


def test_a_design_too_small_for_its_settings_names_run(study, run, without_report):
    study.sheet[:6].to_csv("sheet.csv")
    done = run("test x.tsv --sets sets.gmt --outcome sheet.csv --column group")
    assert "only 20 distinct arrangements" in done.err
    assert "sklearn-gsa run, chooses the settings" in done.err
