"""GO in the commands, and in `run_study`."""

import hashlib
import json
import pickle
from pathlib import Path

import pandas as pd
import pytest

from sklearn_gsa import GeneSetTransformer, datasets, run_study
from tests.io.sets.test_ontology import gaf, go, row, term
from tests.run.conftest import run_with_warnings
from tests.run.test_calls import assert_command_repeats, assert_program_repeats

ORFS = [f"YAL{n:03}W" for n in range(60)]
NAMES = {f"t{n} ({go(n)})" for n in range(7)}


@pytest.fixture(autouse=True)
def yeast(study, without_report, tmp_path, monkeypatch):
    """Five processes of 12 genes under two more, saved as if go:yeast had been downloaded."""
    monkeypatch.setenv("SKLEARN_GSA_DATA", str(tmp_path))
    rows = [row(f"Abc{n}", n // 12) for n in range(60)] + [row("Abc0", 9, aspect="F")]
    for cells in rows:
        cells[10] = f"old|{ORFS[int(cells[2][3:])]}"
    Path("YEAST-mod.gaf.gz").write_text(gaf(*rows))
    terms = [term(n, f"is_a: {go(5 + n % 2)}") for n in range(5)] + [term(5), term(6)]
    terms += [term(9, namespace="molecular_function")]
    Path("go-basic.obo").write_text("data-version: releases/2020-01-01\n" + "".join(terms))
    study.X = study.X.set_axis(ORFS, axis=1)
    study.X.T.to_csv("x.tsv", sep="\t")
    study.X.iloc[0].sub(8).to_csv("ranks.rnk", sep="\t", header=False)
    Path("all.txt").write_text("\n".join(ORFS))
    Path("some.txt").write_text("\n".join(ORFS[:12]))


COMMANDS = [
    "test x.tsv --outcome sheet.csv --column group --permutations 20",
    "rank ranks.rnk --permutations 20",
    "enrich some.txt --background all.txt",
]


@pytest.mark.parametrize("command", COMMANDS)
def test_each_command_takes_an_ontology(run, command):
    files = "YEAST-mod.gaf.gz --ontology go-basic.obo"
    done = run(f"{command} --sets {'go:yeast' if command.startswith('rank') else files}")
    assert "7 processes, 1 function; --aspect chooses" in done.err
    assert set(pd.read_table("gsa_results/results.tsv")["set"]) == NAMES
    ontology = json.loads(Path("gsa_results/run.json").read_text())["inputs"][-1]
    assert (ontology["role"], ontology["data_version"]) == ("ontology", "releases/2020-01-01")


def test_a_download_brings_its_ontology_into_the_record(study, monkeypatch):
    receipt = {"url": "https://example.org/go-basic.obo", "downloaded": "2020-02-03"}
    receipt["sha256"] = hashlib.sha256(Path("go-basic.obo").read_bytes()).hexdigest()
    Path("go-basic.obo.download.json").write_text(json.dumps(receipt))
    design = {"compare": "group", "blocks": "patient", "offline": True}
    results, _ = run_with_warnings("x.tsv", "sheet.csv", "go:yeast", **design)
    name = "drug vs control"
    assert set(results.table.loc[name].index) == NAMES
    for fact in ("Ashburner M", "releases/2020-01-01", *receipt.values()):
        assert fact in results.methods()
    assert_command_repeats(results, name, monkeypatch)
    of_tables, _ = run_with_warnings(study.X, study.sheet, "go:yeast", **design)
    with pytest.warns(UserWarning, match="GAF|Passed the genes"):
        assert_program_repeats(of_tables, name, study.X, study.sheet, None)


@pytest.mark.filterwarnings("ignore::sklearn_gsa.exceptions.InputWarning")
def test_sets_that_were_read_first_take_the_names_that_match(study, monkeypatch, tmp_path):
    monkeypatch.setattr("sklearn_gsa.io._sets.cache.LEAST_BYTES", 0)
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    for sets in (datasets.fetch_go("yeast", download_if_missing=False) for _ in range(2)):
        assert sets[f"t0 ({go(0)})"][0] == "Abc0"
        changed = pickle.loads(pickle.dumps(sets.filter(min_size=2) | {"mine": ORFS[:20]}))
        fitted = GeneSetTransformer(changed).fit(study.X).gene_sets_
        assert (fitted[f"t0 ({go(0)})"], fitted["mine"]) == (tuple(ORFS[:12]), tuple(ORFS[:20]))
    results = run_study("x.tsv", "sheet.csv", sets, compare="group", offline=True)
    assert set(results.table.loc["drug vs control"].index) == NAMES
    with pytest.raises(ValueError, match="annotations are of yeast"):
        run_study(study.X.add_prefix("x"), study.sheet, sets, compare="group", offline=True)


def test_other_sets_may_stand_beside_the_terms(run):
    Path("own.gmt").write_text("\t".join(["mine", "", *ORFS[:20]]))
    score = "score x.tsv --sets YEAST-mod.gaf.gz --sets own.gmt --aspect process --out s.tsv"
    assert "Give go-basic.obo as --ontology." in run(score).err
    assert set(pd.read_table("s.tsv", index_col=0)) == {"mine", *map(go, range(5))}
    assert run(f"{score} --ontology go-basic.obo").status == 0
    assert set(pd.read_table("s.tsv", index_col=0)) == {"mine", *NAMES}
    assert "leave out --aspect" in run("score x.tsv --sets own.gmt --aspect process --out s").err


@pytest.mark.parametrize(
    ("form", "cause"),
    [
        ("ENSG{:011}", "These are human genes.*go:human"),
        ("FBgn{:07}", "These are fly genes.*go:fly"),
        ("ABC{}", "Check that they are of the study's species"),
        ("85{:04}", "give a table of names"),
    ],
)
def test_genes_that_do_not_fit_yeast_are_not_translated(study, form, cause):
    X = study.X.set_axis(list(map(form.format, range(60))), axis=1)
    with pytest.raises(ValueError, match=f"annotations are of yeast.*{cause}"):
        run_study(X, study.sheet, "go:yeast", compare="group", offline=True)


def test_a_table_of_names_mends_that(run, study):
    numbers = [f"85{n:04}" for n in range(60)]
    study.X.set_axis(numbers, axis=1).T.to_csv("x.tsv", sep="\t")
    pd.DataFrame({"entrez": numbers, "symbol": ORFS}).to_csv("names.csv", index=False)
    score = "score x.tsv --sets YEAST-mod.gaf.gz --ontology go-basic.obo --out s.tsv"
    assert "to --translate" in run(score).err
    assert run(f"{score} --translate names.csv").status == 0
    assert set(pd.read_table("s.tsv", index_col=0)) == NAMES


def test_yeast_genes_are_not_taken_for_those_of_mouse_sets(study):
    sets = {"a": [f"Abc{n}" for n in range(60)]}
    with pytest.raises(ValueError, match=r"hardly match.*\(IDs of yeast\).*study's species"):
        run_study(study.X, study.sheet[["group"]], sets, compare="group", offline=True)
