"""Each tool's own table, from tests/fixtures/make_results.R and make_scanpy_results.py."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from sklearn_gsa import read_expression, read_ranking
from sklearn_gsa.exceptions import InputWarning
from tests.io.remedies import said

TESTS = Path(__file__).parents[2]
RESULTS, FAULTS = TESTS / "fixtures" / "results", TESTS / "faults"


def z(p, sign=None):
    return lambda table: stats.norm.isf(table[p] / 2) * np.sign(table[sign] if sign else 1)


def wald(table):
    return table["log2FoldChange"] / table["lfcSE"]


EXPECTED = {
    "deseq2": "stat",
    "deseq2-shrunk": "stat",
    "deseq2-greaterAbs": "stat",
    "deseq2-greater": wald,
    "deseq2-less": wald,
    "deseq2-lessAbs": wald,
    "deseq2-lrt": lambda table: np.sqrt(table["stat"]) * np.sign(table["log2FoldChange"]),
    "deseq2-lrt-levels": z("pvalue"),
    "edger-exact": z("PValue", "logFC"),
    "edger-lrt": lambda table: np.sqrt(table["LR"]) * np.sign(table["logFC"]),
    "edger-ql": z("PValue", "logFC"),
    "edger-treat": z("PValue", "logFC"),
    "edger-levels": z("PValue"),
    "limma": "t",
    "limma-levels": z("P.Value"),
    "seurat": z("p_val", "avg_log2FC"),
    "seurat-roc": "avg_log2FC",
    "scanpy": "scores",
}


def own_table(name):
    return pd.read_csv(RESULTS / f"{name}.csv", index_col=int(name == "scanpy"))


def assert_scores(path, table, expected, **options):
    scores, messages = said(lambda: read_ranking(path, **options))
    assert any("ranked them by" in message for message in messages), messages
    assert list(scores.index) == list(table.index)
    expected = table[expected] if isinstance(expected, str) else expected(table)
    assert_allclose(scores, expected, atol=1e-3)  # The tables have five digits.


@pytest.mark.parametrize("name", EXPECTED)
def test_a_tools_table_gives_its_score(name):
    assert_scores(RESULTS / f"{name}.csv", own_table(name), EXPECTED[name])


@pytest.mark.parametrize("name", ["deseq2", "deseq2-lessAbs", "edger-ql", "limma", "seurat"])
@pytest.mark.parametrize("pattern", ["{}_KOvsWT", "day 8.{}", "{} (KO vs. WT)"])
def test_a_comparisons_name_may_stand_beside_every_heading(write, name, pattern):
    table = own_table(name)
    assert_scores(write(table.rename(columns=pattern.format).to_csv()), table, EXPECTED[name])


@pytest.mark.parametrize("name", ["deseq2", "edger-ql", "limma", "seurat", "scanpy"])
def test_a_tools_table_is_no_expression(name):
    with pytest.raises(ValueError, match="differential expression results"):
        read_expression(RESULTS / f"{name}.csv")


@pytest.mark.parametrize("heading", ["mean_T", "T_cell-Ctrl", "Z score of expression", "stat 3"])
@pytest.mark.parametrize("values", ["logCPM", "logFC"])
def test_a_word_of_a_heading_makes_no_statistic(write, heading, values):
    table = own_table("edger-ql")
    table[heading] = table[values]
    assert_scores(write(table.to_csv()), table, z("PValue", "logFC"))


@pytest.mark.parametrize("heading", ["FDR corrected p-value", "p_bonf", "p-value (step up, BH)"])
def test_a_corrected_p_value_is_no_raw_one(write, heading):
    table = own_table("edger-ql")[["logFC", "FDR"]].rename(columns={"FDR": heading})
    assert_scores(write(table.to_csv()), table, "logFC")


def test_a_p_value_under_unknown_words_must_look_raw(write):
    table = own_table("edger-ql")
    raw, adjusted = (
        table[["logFC", p]].set_axis(["logFC", "QL p"], axis=1) for p in table.keys()[-2:]
    )
    assert_scores(write(raw.to_csv()), table, z("PValue", "logFC"))
    with pytest.raises(ValueError, match="likeliest are 'logFC', 'QL p'"):
        read_ranking(write(adjusted.to_csv()))


@pytest.mark.parametrize("others", [["logFC", "P.Value"], ["logFC"]])
def test_a_statistic_under_unknown_words_is_borne_out_by_the_others(write, others):
    table = own_table("limma").rename(columns={"t": "t_KO"})
    table = pd.concat([table.rename(lambda gene, copy=copy: gene + copy) for copy in "ab"])
    assert_scores(write(table[[*others, "t_KO"]].to_csv()), table, "t_KO")


def test_a_statistic_takes_the_direction_of_the_fold_change(write):
    table = own_table("limma")
    assert_scores(write(table.assign(t=-table["t"]).to_csv()), table, "t")


def test_a_known_heading_over_other_numbers_is_no_statistic(write):
    table = own_table("edger-ql")
    table = table[["logFC", "PValue"]].assign(T=table["logCPM"] - table["logCPM"].mean())
    assert_scores(write(table.to_csv()), table, z("PValue", "logFC"))


@pytest.mark.parametrize(("name", "expected"), [("-lessAbs", wald), ("", "stat")])
def test_deseq2s_test_shows_without_its_statistic(write, name, expected):
    table = own_table(f"deseq2{name}")
    assert_scores(write(table.drop(columns="stat").to_csv()), table, expected)


def test_sleuths_wald_test_keeps_its_sign(write):
    table = pd.read_table(FAULTS / "sleuth-wald.tsv", index_col=0)
    assert_scores(FAULTS / "sleuth-wald.tsv", table, z("pval", "b"))
    assert_scores(write(table[["pval", "qval", "b"]].to_csv()), table, z("pval", "b"))


@pytest.mark.parametrize("name", ["cuffdiff-names.diff", "minus-nan.diff"])
@pytest.mark.parametrize("sets", [None, {"set": ["QZB1", "QZC1", "QZD1"]}])
def test_cuffdiffs_genes_and_missing_scores(name, sets):
    table = pd.read_table(FAULTS / name, index_col="gene", na_values="-nan")
    assert_scores(FAULTS / name, table, "test_stat", gene_sets=sets)


def test_cuffdiffs_dash_is_no_gene(write):
    text = (FAULTS / "cuffdiff-names.diff").read_text().replace("\tQZB1\t", "\t-\t")
    with pytest.warns(InputWarning, match="1 row without a gene name"):
        assert read_ranking(write(text), score_column="test_stat").index[0] == "QZC1"
