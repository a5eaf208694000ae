"""Files of several clusters, contrasts or lists, in ``rank`` and ``enrich``."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from sklearn_gsa import RankedSetTest, plots
from tests.io.rankings.test_tools import FAULTS

RANK = "rank de.csv --sets sets.gmt --permutations 300 --jobs 1"
ENRICH = "enrich lists.csv --sets sets.gmt --background all.txt"
GENES = [f"G{i}" for i in range(60)]
LISTS = {"=raised": GENES[:8], "<b>low": GENES[12:22]}
LONG = pd.DataFrame(
    [(gene, name) for name, genes in LISTS.items() for gene in genes], columns=["gene", "cluster"]
)
WIDE = pd.DataFrame({name: pd.Series(genes) for name, genes in LISTS.items()})


@pytest.fixture(autouse=True)
def files(study, without_report, monkeypatch):
    monkeypatch.setattr("sklearn_gsa._report._overrepresentation.draw", lambda *_: "")
    Path("all.txt").write_text("\n".join(GENES))
    WIDE.to_csv("lists.csv", index=False)


@pytest.fixture
def without_plot(monkeypatch):
    monkeypatch.setattr("sklearn_gsa._report._groups.draw", lambda *_: "")


@pytest.fixture
def scores():
    index = pd.MultiIndex.from_product([["B", "T"], ["early", "late"], GENES])
    scores = pd.Series(np.random.default_rng(0).normal(size=240), index, name="t")
    scores.rename_axis(["cluster", "day", "gene"]).to_csv("de.csv")
    return scores


def results(n_levels):
    return pd.read_table("gsa_results/results.tsv", index_col=list(range(n_levels)))


def fisher(n_shared, n_listed, n_background=60):
    others = n_background - 12 - n_listed + n_shared
    table = [[n_shared, 12 - n_shared], [n_listed - n_shared, others]]
    return stats.fisher_exact(table, alternative="greater").pvalue


def test_rank_tests_each_group_as_it_would_alone(study, scores, run):
    refused = run(RANK)
    assert refused.status == 1
    assert "'B, early', 'B, late', 'T, early', 'T, late'" in refused.err
    assert "--group, or test each with the command's --each-group" in refused.err
    assert run(f"{RANK} --each-group").status == 0
    for (cluster, day), some in scores.groupby(level=[0, 1]):
        test = RankedSetTest(study.sets, n_permutations=300, random_state=0)
        expected = test.fit(some.droplevel([0, 1])).results_
        assert_allclose(results(2).loc[f"{cluster}, {day}", "q_value"], expected["q_value"])
    page = Path("gsa_results/report.html").read_text(encoding="utf-8")
    assert page.count("<figure") == 1
    assert page.count("<td>T, late</td>") == 5
    assert len(json.loads(Path("gsa_results/run.json").read_text())["ranked_by"]) == 4

    assert run(f"{RANK} --group late --group T").status == 0
    assert_allclose(results(1)["q_value"], expected["q_value"])


def test_each_cause_is_told_once_and_a_failing_group_is_left_out(scores, run, without_plot):
    scores.iloc[::20] = np.nan
    scores["T", "late"] = 1.0
    scores.rename_axis(["cluster", "day", "gene"]).to_csv("de.csv")
    done = run(f"{RANK} --each-group")
    assert list(results(2).index.unique(0)) == ["B, early", "B, late", "T, early"]
    assert "In the group 'T, late': It could not be tested" in done.err
    assert done.err.count("Likewise in 2 more groups: 'B, late', 'T, early'") == 1
    failed = run(f"{RANK} --each-group --min-size 50")
    assert (failed.status, "No group can be tested" in failed.err) == (1, True)


@pytest.mark.parametrize(
    "text",
    [
        WIDE.to_csv(index=False),
        WIDE.to_csv(na_rep="NA"),
        "Table S2\n" + WIDE.to_csv(sep="\t", index=False),
        LONG.rename(columns={"cluster": "module"}).to_csv(index=False),
        "".join(f"{name}\t{','.join(genes)}\n" for name, genes in LISTS.items()),
        "".join(
            f"{name}\t{','.join(half)}\n"
            for name, genes in LISTS.items()
            for half in (genes[:4], genes[4:])
        ),
        "".join(f">{name}\n{' '.join(genes)}\n" for name, genes in LISTS.items()),
        LONG.assign(padj=0.01).sample(frac=1, random_state=0).to_csv(),
    ],
)
def test_enrich_never_merges_lists(run, without_plot, text):
    Path("lists.csv").write_text(text)
    assert "2 lists, which must not be merged" in run(ENRICH).err
    assert run(f"{ENRICH} --each-group").status == 0
    p = results(2)["p_value"]
    assert_allclose([p["'=raised", "set0"], p["<b>low", "set1"]], [fisher(8, 8), fisher(10, 10)])
    assert "<b>" not in Path("gsa_results/report.html").read_text(encoding="utf-8")
    assert run(f"{ENRICH} --group <b>low").status == 0
    assert_allclose(results(1).loc["set1", "p_value"], fisher(10, 10))
    assert run(f"{ENRICH} --group-column 0").status == 0
    assert_allclose(results(1).loc["set1", "p_value"], fisher(10, 18))


def test_lists_that_are_named_after_genes_need_their_header_named(run, without_plot):
    WIDE.set_axis(["G58", "G59"], axis=1).to_csv("lists.csv", index=False)
    assert "pass --header-line 1" in run(ENRICH).err
    assert run(f"{ENRICH} --header-line 1 --each-group").status == 0
    assert_allclose(results(2).loc[("G58", "set0"), "p_value"], fisher(8, 8))


def test_two_names_of_the_same_genes_are_one_list(run):
    pd.DataFrame({"mouse": [f"g{i}" for i in range(8)], "human": GENES[:8]}).to_csv("lists.csv")
    assert "pass --name-column" in run(ENRICH).err
    assert "pass --name-column" not in run(f"{ENRICH} --name-column human").err
    assert_allclose(results(1).loc["set0", "p_value"], fisher(8, 8))


def test_each_list_gets_the_background_of_its_name(run, without_plot):
    tested = [(gene, "=raised") for gene in GENES] + [(gene, "<b>low") for gene in GENES[:48]]
    pd.DataFrame(tested, columns=["gene", "cluster"]).to_csv("all.txt", index=False)
    assert run(f"{ENRICH} --each-group").status == 0
    assert_allclose(results(2).loc[("<b>low", "set1"), "p_value"], fisher(10, 10, 48))

    Path("lists.csv").write_text("\n".join(GENES[:8]))
    assert "Choose one with --background-group." in run(ENRICH).err
    for remedy, size in {"group <b>low": 48, "group-column 0": 60}.items():
        assert run(f"{ENRICH} --background-{remedy}").status == 0
        assert_allclose(results(1).loc["set0", "p_value"], fisher(8, 8, size))


def test_probes_are_looked_up_in_the_backgrounds_table(run):
    listed, background = FAULTS / "probe-list.tsv", FAULTS / "probe-list-background.tsv"
    genes = pd.read_table(background)["GENE_SYMBOL"]
    Path("sets.gmt").write_text("\t".join(["first", "", *genes[:12]]))
    done = run(f"enrich {listed} --background {background} --sets sets.gmt")
    assert "looked up in the column 'GENE_SYMBOL'" in done.err
    assert_allclose(results(1)["p_value"], fisher(12, 12, len(genes)))


def test_probes_are_sent_to_the_arrays_table(run):
    Path("lists.csv").write_text("".join(f"{i}_at\n" for i in range(8)))
    rows = "".join(f"{i}_at\tG{i}\n" for i in range(60))
    Path("array.chip").write_text(f"Probe Set ID\tGene Symbol\n{rows}")
    assert "the array's table: --translate CHIP_FILE." in run(ENRICH).err
    assert run(f"{ENRICH} --translate array.chip").status == 0
    assert_allclose(results(1).loc["set0", "p_value"], fisher(8, 8))


def test_the_dot_plot_of_lists_shows_overlap_over_expected(run, without_plot):
    from matplotlib.figure import Figure

    run(f"{ENRICH} --each-group")
    dots = plots.dot_plot(results(2), ["set0"], ax=Figure().add_subplot()).collections[0]
    assert_allclose(dots.get_array(), [60 / 12, 0])
