"""Each remedy that `read_ranking` names. Those of plain lists are in tests/cli/test_groups.py."""

from functools import partial

import pandas as pd
import pytest
from numpy.testing import assert_allclose

from sklearn_gsa import read_ranking
from tests.io.rankings.test_rankings import GENES, SCANPY, T, Z, table
from tests.io.rankings.test_tools import FAULTS, RESULTS, z
from tests.io.remedies import follow, said

BY_P = {"p_column": "p", "sign_column": "logFC"}
USUAL = table("gene,logFC,t,p", "{gene},{fc},{t},{p}")
CASES = [
    (USUAL, "ranked them by", {"name_column": "gene", "score_column": "t"}, T),
    (USUAL, "ranked them by", BY_P, Z),
    (table("gene,t,z", "{gene},{t},1"), "like a test statistic", {"score_column": "t"}, T),
    (table("gene,t,t", "{gene},1,{t}"), "by the numbers 2, 3", {"score_column": 3}, T),
    (table("gene,logFC,p,pval", "{gene},{fc},{p},1"), "like a p-value", BY_P, Z),
    (table("gene,logFC,lfc", "{gene},{t},1"), "like a log fold", {"score_column": "logFC"}, T),
    (table("gene,a,c", "{gene},{t},1"), "known heading", {"score_column": "a"}, T),
    (table("gene,t,c", "{gene},x,{t}") + "\nA,1,", "no number", {"score_column": "c"}, [*T, None]),
    (table("gene,logFC,p,c", "{gene},{fc},7,{t}"), "no p-values", {"score_column": "c"}, T),
    (table("gene,logFC,p,c", "{gene},{fc},0,{t}"), "is 0 for", {"score_column": "c"}, T),
    (table("gene,c,t", ",{gene},{t}"), "genes is empty", {"name_column": "c"}, T),
    (SCANPY, "must not be merged", {"group": "T cells"}, T),
    (table("gene,contrast,t", "{gene},c{i},{t}"), "not be merged", {"group_column": 0}, T),
]


@pytest.mark.parametrize(("text", "complaint", "remedy", "expected"), CASES)
def test_an_argument_that_is_named_works(write, text, complaint, remedy, expected):
    scores = follow(partial(read_ranking, write(text)), complaint, **remedy)
    assert list(scores.index[:3]) == GENES
    assert_allclose(scores, pd.Series(expected, dtype=float))


OWN_NAMES = "B_n,B_s,T_n,T_s\nA,1,TP53,2.5\nB,1,MYC,-1.25\nC,1,EGFR,0.5"
DAYS = table("gene,day,t", "{gene},1,{t}") + "\nKRAS,2,1"


@pytest.mark.parametrize(
    ("text", "given", "complaint", "remedy", "expected"),
    [
        (OWN_NAMES, {"score_column": "T_s"}, "goes with", {"name_column": "T_n"}, T),
        (SCANPY, {"group": "T"}, "has no group", {"group": "T cells"}, T),
        (DAYS, {"group": "1"}, "no column of groups", {"group_column": "day"}, T),
        (USUAL, {"group": "1"}, "no column of groups", {"group": None}, T),
        (USUAL, {"score_column": "t", **BY_P}, "Give either", {"score_column": None}, Z),
        (USUAL.replace(",p", ",c"), {"sign_column": "t"}, "its sign", {"p_column": "c"}, Z),
        (USUAL, {"p_column": "t"}, "no p-values", {"p_column": "p"}, Z),
        (USUAL.replace(".", ";").replace(",", "\t").replace(";", ","), {"decimal": "."},
         "no number", {"decimal": ","}, T),
    ],
)  # fmt: skip
def test_a_remedy_for_an_argument_works(write, text, given, complaint, remedy, expected):
    scores = follow(partial(read_ranking, write(text), **given), complaint, **remedy)
    assert list(scores.index) == GENES
    assert_allclose(scores, expected)


def test_numbers_under_a_known_heading_can_be_named_as_the_genes(write):
    read = partial(read_ranking, write("score,t,B\n7157,2,1\n4609,-1,1\n"), score_column="t")
    assert list(follow(read, "no column of genes", name_column="score").index) == ["7157", "4609"]


def test_glued_headings_are_shown_and_can_be_chosen():
    path = FAULTS / "glued-headings.csv"
    columns = {"p_column": "p_value0ctl_drug", "sign_column": "fold_change0ctl_drug"}
    complaint = "likeliest are 'p_value0ctl_drug', 'fold_change0ctl_drug'"
    scores = follow(partial(read_ranking, path), complaint, **columns)
    assert_allclose(scores, z(*columns.values())(pd.read_csv(path)))


def test_one_of_the_comparisons_side_by_side_can_be_named_by_its_column():
    path = RESULTS / "limma-write-fit.tsv"
    scores = follow(partial(read_ranking, path), "side by side", score_column="t.groupb")
    assert_allclose(scores, pd.read_table(path)["t.groupb"])


def test_one_sided_p_values_need_the_whole_table_or_a_signed_score(write):
    whole = pd.read_csv(RESULTS / "deseq2-lessAbs.csv", index_col=0)
    read = partial(read_ranking, write(whole.drop(columns="lfcSE").to_csv()))
    scores = follow(read, "over its standard error", score_column="log2FoldChange")
    assert_allclose(scores, whole["log2FoldChange"])
    assert said(partial(read_ranking, write(whole.to_csv())))[0] is not None
