"""With over 20 significant sets, every report leads with themes."""

import json
import re
from pathlib import Path

import pandas as pd
import pytest
from selenium.webdriver.common.by import By

from sklearn_gsa import analysis, run_study
from sklearn_gsa._report._themes import themes_table
from sklearn_gsa.cli import main
from tests.browser import resize
from tests.nested_sets import GENES, PROGRAMMES, gene_scores, nested_sets, samples


def sections(report):
    return re.findall("<h2>(.*?)</h2>", Path(report).read_text(encoding="utf-8"))


def test_a_study_leads_with_its_themes(tmp_path, browser):
    X, y = samples()
    results = run_study(X, y.to_frame(), nested_sets(), compare="group", fdr=0.02)
    assert "30 of 330 gene sets stand out, in 3 themes led by" in results.summary()
    assert "summarized as themes" in results.methods()
    results.save(tmp_path)
    (test,) = results.tests.values()
    nodes, edges = analysis.set_network(test)

    sheets = pd.read_excel(tmp_path / "results.xlsx", sheet_name=None, index_col=1)
    assert next(iter(sheets)) == "Themes"
    assert sheets["Themes"]["sets"].to_dict() == dict.fromkeys(PROGRAMMES, 10)
    assert sheets["Results"]["theme"].dropna().to_dict() == nodes["theme"].to_dict()

    stem = tmp_path / "figures" / "1_drug_vs_control_map"
    saved_nodes, saved_edges = (pd.read_table(f"{stem}_{part}.tsv") for part in ("nodes", "edges"))
    assert (len(saved_nodes), len(saved_edges)) == (30, len(edges))
    assert {*saved_edges["source"], *saved_edges["target"], *saved_nodes["theme"]} <= {
        name.replace("=", "'=") for name in nodes.index
    }
    assert stem.with_suffix(".pdf").stat().st_size

    resize(browser, 375)
    browser.get((tmp_path / "report.html").as_uri())
    assert sections(tmp_path / "report.html")[:2] == ["Findings", "Themes"]
    leads = browser.find_elements(By.CSS_SELECTOR, ".themes tbody th")
    assert {lead.text for lead in leads} == {f"{name}\n9 sets like it" for name in PROGRAMMES}
    assert {name.text for name in browser.find_elements(By.CSS_SELECTOR, "article h3")} == {
        *PROGRAMMES
    }
    assert browser.execute_script("return document.documentElement.scrollWidth") == 375
    assert browser.get_log("browser") == []


@pytest.mark.parametrize(
    "command",
    ["rank scores.rnk --pool --permutations 200", "enrich hits.txt --background all.txt"],
)
def test_a_command_leads_with_themes_and_leaves_no_old_map(here, monkeypatch, command):
    for plots in ("_page.figures", "_overrepresentation.draw"):
        monkeypatch.setattr(f"sklearn_gsa._report.{plots}", lambda *_: "")
    scores = gene_scores()
    scores.to_csv("scores.rnk", sep="\t", header=False)
    Path("hits.txt").write_text("\n".join(scores.index[scores.abs() > 2.3]))
    Path("all.txt").write_text("\n".join(GENES))
    nested_sets().to_gmt("sets.gmt")
    words = [*command.split(), "--sets", "sets.gmt", "--out", "out"]
    assert main([*words, "--fdr", "0.001"]) == 0
    assert sections("out/report.html")[:3] == ["Summary", "Themes", "Results"]
    assert pd.read_table("out/map_nodes.tsv")["theme"].nunique() == 3
    assert len(json.loads(Path("out/run.json").read_text())["map_files"]) == 2
    assert main([*words, "--fdr", "0.001", "--min-size", "25"]) == 0
    assert "Themes" not in sections("out/report.html")
    assert not list(Path("out").glob("map_*"))


def test_sets_that_share_little_with_their_lead_are_shown_as_such():
    genes = [[f"G{n}" for n in range(20)], *([f"G{n}", *"abcde"] for n in range(3))]
    numbers = {"size": 50, "overlap": [20, 6, 6, 6], "expected": 4, "q_value": 0.05}
    table = pd.DataFrame(
        {**numbers, "p_value": [1e-9, 0.04, 0.04, 0.04], "genes": genes}, [*"WXYZ"]
    )
    shown = themes_table(analysis.set_network(table), table["genes"])
    assert "3 of the 4 sets are only loosely tied" in shown
    assert "<summary>3 loosely tied sets</summary><ul><li>X 17%" in shown
