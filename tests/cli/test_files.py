"""The command holds the expression and the sets, and lets each tell how to read the other."""

import io
import shutil
from pathlib import Path

import anndata
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from sklearn_gsa import GeneSetTransformer
from tests.io.folders import save_samples

SETS = {"ALPHA": ["QAX1", "QBX2", "QCX3"], "BETA": ["QDX4", "QEX5", "QFX6"]}
GENES = SETS["ALPHA"] + SETS["BETA"]
IDS = [f"ENSG0{i}" for i in range(6)]
SUPERVISED = "--method directional --outcome"


@pytest.fixture(autouse=True)
def X(faults, tmp_path, monkeypatch):
    shutil.copytree(faults, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    Path("names.csv").write_text(pd.DataFrame({"id": IDS, "symbol": GENES}).to_csv(index=False))
    return pd.read_table("expression.tsv", index_col=0).T


@pytest.fixture
def score(run):
    def command(line):
        sets = "" if "--sets " in line else "--sets sets.gmt"
        done = run(f"score {line} {sets} --min-size 3 --out - --jobs 1")
        if done.status == 0:
            done.table = pd.read_table(io.StringIO(done.out), index_col=0)
        return done

    return command


def assert_scores(done, X, y=None, **settings):
    assert done.status == 0, done.err
    assert_allclose(
        done.table, GeneSetTransformer(SETS, min_size=3, **settings).fit_transform(X, y)
    )


def test_compound_names(score, X):
    assert_scores(done := score("compound-gene-ids.csv"), X)
    assert "Took part 1" in done.err
    X.set_axis([f"{i}.2|{gene}" for i, gene in zip(IDS, GENES, strict=True)], axis=1).T.to_csv("x")
    assert_scores(score("x"), X)
    assert_scores(score("x --name-part 1 --translate names.csv"), X)


@pytest.mark.filterwarnings("ignore:The .future.infer_string. option")  # anndata on pandas 3.1
def test_the_column_that_matches_names_the_genes(score, X):
    table = Path("symbol-column-not-suggested.tsv").read_text()
    Path("x.gct").write_text("#1.2\n6\t4\n" + table.replace("gene_name", "Description"))
    var = pd.DataFrame({"symbol": GENES}, pd.Index(IDS, dtype=object), dtype=object)
    obs = pd.DataFrame(index=X.index.astype(object))
    anndata.AnnData(X.to_numpy(), obs, var).write_h5ad("x.h5ad")
    for name in ("symbol-column-not-suggested.tsv", "x.gct", "x.h5ad"):
        assert_scores(done := score(name), X)
        assert "Took the genes from the column" in done.err
    done = score("symbol-column-not-suggested.tsv --name-column gene_id")
    assert (done.status, "with --translate human." in done.err) == (1, True)


def test_the_sets_column_that_matches_is_taken(score, X):
    table = pd.DataFrame({"kind": ["ALPHA"] * 3 + ["BETA"] * 3, "gene": IDS, "label": GENES})
    table.to_csv("long.csv", index=False)
    assert_scores(score("expression.tsv --sets long.csv"), X)
    assert_scores(score("expression.tsv --sets long.csv --set-column kind --gene-column 3"), X)


@pytest.mark.parametrize("pattern", ["AB-1{}-01", "/run/1/AB-1{}.sorted.bam", "AB.1{}"])
def test_names_that_extend_the_sheets(score, X, pattern):
    X.set_axis([pattern.format(i) for i in (3, 1, 2, 4)]).T.to_csv("x")
    done = score(f"x {SUPERVISED} patients.csv")
    assert_scores(done, X, list("yxxy"), method="directional")
    assert "4 samples were paired" in done.err


def test_a_patient_with_two_samples_is_not_paired(score):
    table = pd.read_table("sample-names-extend-sheet.tsv", index_col=0)
    table.assign(**{"AB-11-11": 1.5}).to_csv("x")
    done = score(f"x {SUPERVISED} patients.csv")
    assert (done.status, "'AB-11' fits several" in done.err) == (1, True)
    assert len(score(f"x --sample-columns=-01 {SUPERVISED} patients.csv").table) == 4


@pytest.mark.parametrize(
    ("line", "status", "said"),
    [
        ("one-sample-message.tsv", 1, "has one sample, 's1'. The tests and most scores"),
        ("measures-taken-for-samples.tsv", 1, "pass --sample-columns as one of 'expected_count'"),
        ("expression.tsv --sets sets-dropped-quietly.gmt", 0, "3 of 4 sets"),
        ("expression.tsv --sets signed-genes.gmt", 0, "pass --no-signs"),
        ("expression.tsv --sets signed-genes.gmt", 0, "weights, which are ignored"),
        ("expression.tsv --sets repeated-set-names.gmt", 1, "--sets-duplicates 'union'"),
        ("expression.tsv --sets repeated-set-names.gmt --sets-duplicates union", 0, "joined"),
        ("expression.tsv --sets marker-table-refused.csv", 1, "--set-column and --gene-column"),
        ("expression.tsv --min-count 5", 2, "needs --normalize-counts"),
        ("expression.tsv --keep-unmatched", 2, "needs --translate"),
        ("expression.tsv --translate names.csv --translation-report names.csv", 1, "input files"),
        ("row-numbers.csv --sets null-padding.gmx --translate names.csv", 1, "--translate mouse."),
    ],
)
def test_messages_name_the_commands_options(score, line, status, said):
    done = score(line)
    assert (done.status, said in done.err) == (status, True), done.err


def test_unlogged_values_warn_once_unless_they_get_logged(score):
    name = "unlogged-values-no-warning.tsv"
    assert score(name).err.count("not on a log scale") == 1
    assert "not on a log scale" in score(f"{name} --standardize-samples").err
    assert "not on a log scale" not in score(f"{name} --log2 --pseudocount 1").err


def test_an_inverted_event(score, X):
    X.set_axis(["p1", "p2", "p3", "p4"]).T.to_csv("x")
    line = f"x {SUPERVISED} censored-column.csv --time months --event censored"
    assert "pass --invert-event. To confirm it, pass --no-invert-event." in score(line).err
    y = pd.DataFrame({"time": [40, 5, 36, 9], "event": [0, 1, 0, 1]})
    assert_scores(score(f"{line} --invert-event"), X, y, method="directional")


def test_either_side_is_translated(score, X):
    X.set_axis(IDS, axis=1).to_csv("x")  # With the genes in columns, which only the table tells.
    assert_scores(score("x --translate names.csv --translation-report report.csv"), X)
    report = pd.read_csv("report.csv").query("side == 'expression'")
    assert (list(report["gene"]), list(report["new_name"])) == (IDS, GENES)
    Path("ids.gmt").write_text(
        "".join("\t".join([n, "na", *IDS[i : i + 3], "\n"]) for n, i in (("A", 0), ("B", 3)))
    )
    assert_scores(score("expression.tsv --sets ids.gmt --translate names.csv"), X)


def test_the_sides_are_translated_only_until_they_meet(score, X):
    """The sets are of the expression's species, so the orthologs, which lack a gene, go unused."""
    X.set_axis(IDS, axis=1).T.to_csv("x")
    table = pd.DataFrame({"id": IDS, "Gene name": GENES, "Human gene name": [*"ABCDE", ""]})
    table.to_csv("orthologs.csv", index=False)
    assert_scores(score("x --translate orthologs.csv"), X)


@pytest.mark.parametrize(("option", "share"), [("", 1), ("--duplicates mean", 0.5)])
def test_counts_of_one_gene_are_summed_before_they_are_normalized(score, X, option, share):
    counts = (2**X).round().set_axis(IDS, axis=1).assign(ENSG09=[5, 900, 40, 7])
    counts.T.to_csv("x")
    Path("names.csv").write_text(Path("names.csv").read_text() + "ENSG09,QAX1\n")
    joined = (2**X).round().assign(QAX1=share * (counts["ENSG00"] + counts["ENSG09"]))
    joined.T.to_csv("joined")
    found = score(f"x --translate names.csv --normalize-counts {option}").table
    assert_allclose(found, score("joined --normalize-counts").table)


@pytest.mark.parametrize("names", ["ab-11 ab-12 ab-13 ab-14", "AB-11 ab-12 AB-13 Ab-14"])
@pytest.mark.parametrize("ending", ["", ".bam"])
def test_names_in_another_case(score, X, names, ending):
    names = names.lower() if ending else names
    X.set_axis([name + ending for name in names.split()]).T.to_csv("x")
    done = score(f"x {SUPERVISED} patients.csv")
    assert_scores(done, X, list("xxyy"), method="directional")
    assert ("were paired" if ending else "differ only in case") in done.err


def test_a_folder_whose_sheet_is_a_series_matrix(score, X):
    counts = (2**X).round().set_axis([f"GSM99900{i}_well" for i in range(4)])
    save_samples(Path("raw"), "HTSeq", counts)
    done = score(f"raw --log2 {SUPERVISED} series-matrix-outcome.txt --column treatment")
    assert_scores(done, np.log2(counts), ["drug", "none"] * 2, method="directional")


def test_the_sets_choose_between_a_samples_ids_and_symbols(score, X):
    counts = (2**X).round()
    save_samples(Path("raw"), "GDC", counts)
    for path in Path("raw").iterdir():
        path.write_text(path.read_text().replace("\nQ", "\nID").replace("of ", ""))
    assert_scores(score("raw --log2"), np.log2(counts))


def test_output_does_not_replace_a_samples_file(run, X):
    save_samples(Path("raw"), "HTSeq", X.round())
    done = run("score raw --sets sets.gmt --out raw/s1.counts")
    assert (done.status, "it is one of the input files" in done.err) == (1, True)
