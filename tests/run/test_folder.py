import json
import shutil

import numpy as np
import openpyxl
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import stats
from sklearn.decomposition import PCA

import sklearn_gsa
from sklearn_gsa import run_study
from sklearn_gsa.cli import main
from sklearn_gsa.preprocessing import CountNormalizer
from tests.run.conftest import SETS, save_inputs, simulate, three_classes

DRUG = "<b>drug</b> $x$/.. vs DMSO"


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def sheet_of(saved, name):
    return pd.read_excel(saved.folder / "results.xlsx", name, keep_default_na=False)


def test_the_folder_has_what_a_paper_needs(saved):
    figures = ["overview", "samples"]
    figures += [
        f"{c}_{kind}"
        for c in ("1_b_drug_b_x_vs_DMSO", "2_KO_1_vs_DMSO")
        for kind in ("sets", "scores", "drivers")
    ]
    expected = {f"figures/{name}.{suffix}" for name in figures for suffix in ("pdf", "png")}
    expected |= {"report.html", "results.tsv", "results.xlsx", "methods.md", "run.json"}
    files = {p.relative_to(saved.folder).as_posix(): c for p, c in contents(saved.folder).items()}
    assert set(files) == expected
    for name in figures:
        assert files[f"figures/{name}.pdf"].startswith(b"%PDF")
        assert files[f"figures/{name}.png"].startswith(b"\x89PNG")
    record = json.loads(files["run.json"])
    assert record["choices"] == saved.results.choices
    assert record["comparisons"][DRUG]["explicit_call"] == saved.results.calls[DRUG]


def test_the_tables_hold_the_results_and_names_stay_text(saved):
    table = saved.results.table.reset_index()
    columns = ["comparison", "set", "size", "score", "direction", "p_value", "q_value"]
    pd.testing.assert_frame_equal(sheet_of(saved, "Results")[columns], table[columns])
    for sheet in openpyxl.load_workbook(saved.folder / "results.xlsx"):
        assert {cell.data_type for row in sheet for cell in row} <= {"s", "n", "b"}

    text = pd.read_table(saved.folder / "results.tsv", keep_default_na=False)
    assert list(text) == list(table)
    assert not text[["comparison", "set"]].stack().str.startswith("=").any()
    assert_allclose(text["q_value"], table["q_value"])


def test_the_samples_and_the_drivers_have_the_right_numbers(saved):
    X = CountNormalizer(min_count=10).set_output(transform="pandas").fit_transform(saved.counts)
    samples = sheet_of(saved, "Samples")
    assert_allclose(samples["reads"], saved.counts.sum(axis=1))
    components = PCA(2, svd_solver="full").fit_transform(X[X.var().nlargest(500).index])
    assert_allclose(samples[["PC1", "PC2"]].abs(), np.abs(components))

    def chosen(table):
        return (table["comparison"] == DRUG) & (table["set"] == saved.names["set0"])

    drivers = sheet_of(saved, "Driver genes").loc[chosen]
    means = X.groupby(saved.sheet["group"]).mean()[drivers["gene"]]
    assert len(drivers) > 10
    assert_allclose(drivers["log_fold_change"], means.loc["drug"] - means.loc["DMSO"])
    scores = sheet_of(saved, "Sample scores").loc[chosen]
    assert_allclose(scores["mean_z"], stats.zscore(X.to_numpy()[:, :20], ddof=1).mean(axis=1))


def test_the_methods_give_versions_settings_and_citations(saved):
    paragraph, _, references = saved.results.methods().partition("References")
    for words in (
        f"sklearn-gsa {sklearn_gsa.__version__}",
        f"numpy {np.__version__}",
        "TMM",
        "10,000 rotations",
        "additions of sklearn-gsa",
    ):
        assert words in paragraph
    for author in ("Efron", "Smyth", "Robinson", "Langsrud", "Benjamini"):
        assert author in paragraph
        assert author in references
    assert "Seal" not in references
    assert r"\<b>drug\</b> \$x\$" in (saved.folder / "methods.md").read_text(encoding="utf-8")


def test_a_failed_run_leaves_the_folder_whole_and_a_good_one_tidies_it(saved, here, monkeypatch):
    folder = shutil.copytree(saved.folder, here / "out")
    (folder / "figures" / "mine.png").write_text("by hand")
    before = contents(folder)
    results = run_study(*simulate(group=["WT", "KO"] * 2), SETS)

    def fail(*_):
        raise OSError(28, "No space left on device")

    with monkeypatch.context() as patch:
        patch.setattr("sklearn_gsa._run.folder.write_record", fail)
        with pytest.raises(OSError, match="No space"):
            results.save(folder)
    assert contents(folder) == before
    results.save(folder)
    figures = {path.stem for path in (folder / "figures").iterdir()}
    assert figures == {"mine", "samples", "1_KO_vs_WT_sets"}


@pytest.mark.parametrize(
    "design", [{"compare": "dose", "by": "site"}, {"time": "dose", "event": "died"}], ids=str
)
def test_outcomes_without_classes_are_drawn_too(tmp_path, design):
    effects = {"set0": lambda sheet: sheet["dose"] / 8}
    X, sheet = simulate(effects, dose=np.arange(24.0) + 1, site=["a", "b"] * 12, died=[1, 1, 0] * 8)
    run_study(X, sheet, SETS, fdr=0.01, min_size=np.int64(5), **design).save(tmp_path)
    assert set(pd.read_excel(tmp_path / "results.xlsx", "Sample scores")["set"]) == {"set0"}
    assert list(tmp_path.glob("figures/1_*_drivers.pdf"))


def test_letters_that_the_font_lacks_get_a_warning(tmp_path):
    results = run_study(*simulate(group=["WT", "敲除"] * 2), SETS)
    with pytest.warns(UserWarning, match="boxes for letters such as '敲', '除'"):
        results.save(tmp_path)


def test_the_command_prints_its_choices_and_findings(here, capsys):
    X, sheet = three_classes()
    inputs = save_inputs(X.assign(G599=1.0), sheet[sheet["group"] != "KO"])
    assert main(["run", *inputs[:2], "--compare", "group", "--sets", inputs[2], "--seed", "4"]) == 0
    out, err = capsys.readouterr()
    with pytest.warns(UserWarning, match="Left out 3 samples"):
        results = run_study(*inputs, compare="group", random_state=4)
    assert all(f"- {choice}\n" in out for choice in results.choices)
    assert "set0 (higher in drug)" in out
    assert "- Left out 1 gene: 1 constant" in out
    assert err.startswith("warning: Left out 3 samples")
    assert err.count("\n") == 1
    written = pd.read_table("gsa_results/results.tsv")
    assert_allclose(written["p_value"], results.table["p_value"], rtol=1e-12)
    record = json.loads((here / "gsa_results" / "run.json").read_text())
    assert [file["role"] for file in record["inputs"]] == ["expression", "samples", "sets"]
    assert len(record["warnings"]) == 1


def test_the_help_fits_one_screen_and_names_real_options(capsys):
    assert main(["run", "--help"]) == 0
    short = capsys.readouterr().out
    assert len(short.splitlines()) <= 24
    assert max(map(len, short.splitlines())) <= 80
    assert main(["run", "--help-all"]) == 0
    whole = capsys.readouterr().out.split()
    assert all(word.strip(",") in whole for word in short.split() if word.startswith("--"))
