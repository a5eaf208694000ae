import gzip

import pandas as pd
import pytest

from sklearn_gsa import GeneSets, run_study
from sklearn_gsa.datasets import _download
from tests.run.conftest import as_counts, called, save_inputs, three_classes
from tests.run.test_calls import assert_command_repeats, assert_program_repeats

X, SHEET = three_classes()
FORMS = {
    "symbol": "HUM{}",
    "ensembl_gene_id": "ENSG{:011}",
    "entrez_id": "1{:04}",
    "Marker Symbol": "Mus{}",
    "Ensembl Gene ID": "ENSMUSG{:011}",
    "EntrezGene ID": "2{:04}",
    "HGNC ID": "HGNC:{}",
}
#: Made-up names under the headings of HGNC's and MGI's tables.
NAMES = pd.DataFrame({name: map(form.format, range(600)) for name, form in FORMS.items()})
TABLES = {
    "hgnc_complete_set.txt.gz": NAMES.iloc[:, [6, 0, 1, 2]].rename(columns={"HGNC ID": "hgnc_id"}),
    "HGNC_AllianceHomology.rpt.gz": NAMES.iloc[:, 3:],
}


@pytest.fixture(autouse=True)
def announced(here, monkeypatch, capsys):
    """Serve the tables, and keep what had been said by the time of each download."""
    said = []

    def download(url, _):
        said.append(capsys.readouterr().err)
        table = TABLES[url.rpartition("/")[2]].to_csv(sep="\t", index=False)
        return _download.Reply(gzip.compress(table.encode()), True)

    monkeypatch.setenv("SKLEARN_GSA_DATA", str(here / "cache"))
    monkeypatch.setattr(_download, "_download", download)
    return said


def named(of_expression, of_sets):
    sets = GeneSets({f"set{k}": NAMES[of_sets][20 * k : 20 * k + 20] for k in range(30)})
    return as_counts(X).set_axis(NAMES[of_expression], axis=1), SHEET, sets


@pytest.mark.parametrize(
    ("of_expression", "of_sets", "species"),
    [
        ("ensembl_gene_id", "symbol", "human"),
        ("entrez_id", "symbol", "human"),
        ("symbol", "entrez_id", "human"),
        ("Marker Symbol", "symbol", "mouse"),
        ("EntrezGene ID", "symbol", "mouse"),
        ("Ensembl Gene ID", "symbol", "mouse"),
        ("Ensembl Gene ID", "Marker Symbol", "mouse"),
        ("symbol", "Marker Symbol", "mouse"),
    ],
)
def test_the_translation_is_the_one_that_matches(monkeypatch, of_expression, of_sets, species):
    tables, name = named(of_expression, of_sets), "drug vs DMSO"
    of_files, of_tables = run_study(*save_inputs(*tables)), run_study(*tables)
    assert called(of_files, name) == {"set0": "up"}
    assert f"table of {species} genes" in " ".join(of_files.choices)
    assert "Seal et al." in of_files.methods()
    assert_command_repeats(of_files, name, monkeypatch)
    with pytest.warns(UserWarning, match="Translated"):
        assert_program_repeats(of_tables, name, *tables)


@pytest.mark.parametrize("names", ["symbol", "Marker Symbol", "ensembl_gene_id"])
def test_names_that_match_need_no_download(announced, names):
    assert called(run_study(*named(names, names)), "drug vs DMSO") == {"set0": "up"}
    assert announced == []


def test_a_download_is_announced_first_and_offline_forbids_it(announced, capsys):
    tables = named("ensembl_gene_id", "symbol")
    with pytest.raises(FileNotFoundError, match=r"offline=True forbids.*save .*hgnc_complete_set"):
        run_study(*tables, offline=True)
    with pytest.raises(FileNotFoundError, match=r"msigdb:h\.all, and offline=True forbids"):
        run_study(*tables[:2], "msigdb:h.all", offline=True)
    assert announced == []
    first = run_study(*tables)
    assert [line.split(" from ")[0] for line in announced] == ["Downloading human gene names"]
    pd.testing.assert_frame_equal(run_study(*tables, offline=True).table, first.table)
    assert capsys.readouterr().err == ""


def test_ids_may_head_the_columns_of_a_file():
    counts, sheet, sets = named("ensembl_gene_id", "symbol")
    assert called(run_study(*save_inputs(counts.T, sheet, sets)), "drug vs DMSO") == {"set0": "up"}


def test_a_poor_match_gets_a_warning():
    counts, sheet, sets = named("symbol", "symbol")
    with pytest.warns(UserWarning, match="Only 20% of the sets' genes"):
        run_study(counts.iloc[:, :120], sheet, sets)


@pytest.mark.filterwarnings("ignore:.*Matched 600 genes as R respells")
def test_ids_that_r_has_respelt_need_no_download(announced):
    counts, sheet, sets = named("entrez_id", "entrez_id")
    assert called(run_study(counts.add_prefix("X"), sheet, sets), "drug vs DMSO") == {"set0": "up"}
    assert announced == []
