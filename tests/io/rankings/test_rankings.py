import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from sklearn_gsa import read_expression, read_ranking, translate_genes
from sklearn_gsa.exceptions import InputWarning

GENES = ["TP53", "MYC", "EGFR"]
T = [2.5, -1.25, 0.5]
Z = stats.norm.isf(np.array([0.01, 0.2, 0.6]) / 2) * [1, -1, 1]
SCANPY = """\
,group,names,scores,logfoldchanges,pvals,pvals_adj
0,B cells,TP53,9,1,0.1,0.2
1,B cells,MYC,8,1,0.1,0.2
2,B cells,EGFR,-7,-1,0.1,0.2
3,T cells,TP53,2.5,1,0.1,0.2
4,T cells,MYC,-1.25,-1,0.1,0.2
5,T cells,EGFR,0.5,1,0.1,0.2
"""


@pytest.fixture
def read(write):
    return lambda text, **options: read_ranking(write(text), **options)


def table(header, rows, separator=","):
    """Fill each gene's t, fold change and p-value into a row."""
    values = zip(GENES, T, [1.5, -0.4, 0.1], [0.01, 0.2, 0.6], strict=True)
    lines = [
        rows.format(i=i + 1, gene=gene, t=t, lr=t * t, fc=fc, ratio=2**fc, p=p)
        for i, (gene, t, fc, p) in enumerate(values)
    ]
    return "\n".join([header, *lines]).replace(",", separator)


@pytest.mark.parametrize(
    "text",
    [
        table("", "{gene}\t{t}"),
        table("# ranked by the t statistic", "{gene}\t{t}"),
        table("#gene\tscore", "{gene}\t{t}"),
        table("My ranking", "{gene}\t{t}"),
        table("My ranking,", "{gene},{t}"),
        table("gene,metric", "{gene},{t}"),
        table(",0", "{gene},{t}"),
        table('"x"', '"{gene}" {t}'),
        table("", "{gene};{t}", ";").replace(".", ","),
    ],
)
def test_two_columns_need_no_guess(read, text):
    assert read(text).to_dict() == dict(zip(GENES, T, strict=True))


DESEQ2 = '"baseMean","log2FoldChange","lfcSE","stat","pvalue","padj"'
# Layouts and spellings. The tools' own tables are in test_tools.py.
TABLES = {
    "write.csv": ('"",' + DESEQ2, '"{gene}",90,{fc},0.3,{t},{p},NA', T, "statistic 'stat'"),
    "write.table": (DESEQ2, '"{gene}",90,{fc},0.3,{t},{p},0.9', T, "the row names"),
    "genes last": (DESEQ2 + ",gene", "90,{fc},0.3,{t},{p},0.9,{gene}", T, "column 'gene'"),
    "names last": ('"logFC","t","B",""', "{fc},{t},1,{gene}", T, "the row names"),
    "shrunk": (",baseMean,log2FoldChange,pvalue,padj", "{gene},90,{fc},{p},1", Z, "z-values"),
    "numbered": (",ID,logFC,t,P.Value,adj.P.Val,B", "{i},{gene},{fc},{t},{p},1,-3", T, "'t'"),
    "a ratio": ("id,foldChange,pval,padj", "{gene},{ratio},{p},1", Z, "sign of 'foldChange'"),
    "named": ("gene,logFC_KO,p_val_KO,p_val_adj_KO", "{gene},{fc},{p},1", Z, "'p_val_KO' and"),
    "adjusted only": ("gene,logFC,FDR", "{gene},{fc},{p}", [1.5, -0.4, 0.1], "for want of"),
    "no direction": (",logFC.a,logFC.b,F,PValue", "{gene},1,-1,{lr},{p}", abs(Z), "without a sign"),
    "clusters": ("gene,cluster,t", "{gene},c{i},{t}", T, "statistic 't'"),
}


@pytest.mark.parametrize("separator", [",", "\t", " "])
@pytest.mark.parametrize("name", TABLES)
def test_the_score_is_chosen_aloud(read, name, separator):
    header, rows, expected, words = TABLES[name]
    header = '""' + header if header.startswith(",") else header
    with pytest.warns(InputWarning, match=f"{words}.*score_column="):
        scores = read(table(header, rows, separator))
    assert list(scores.index) == GENES
    assert_allclose(scores, expected)


def test_every_guess_can_be_overruled_in_silence(read):
    text = table("id,symbol,a,b,p", "ENSG0{i},{gene},{t},{fc},{p}")
    assert read(text, name_column="symbol", score_column="a").to_dict()["MYC"] == -1.25
    assert list(read(text, score_column=3)) == T
    assert_allclose(read(text, p_column="p", sign_column="b"), Z)


def test_the_sets_choose_the_column_of_names(read):
    text = table(",stat,symbol", "ENSG0{i},{t},{gene}") + "\nENSG04,1,NA"
    with pytest.warns(InputWarning) as caught:
        scores = read(text, gene_sets={"set": GENES}, score_column="stat")
    assert list(scores.index) == GENES
    assert "the column 'symbol'" in str(caught[0].message)
    assert "1 row without a gene name, on the lines 5" in str(caught[1].message)


def test_one_of_scanpys_groups_must_be_chosen(read):
    with pytest.raises(ValueError, match=r"2 comparisons.*'B cells', 'T cells'.*group="):
        read(SCANPY)
    with pytest.raises(ValueError, match="no group 'NK'"):
        read(SCANPY, group="NK")
    with pytest.warns(InputWarning, match="column 'names'.*statistic 'scores'"):
        scores = read(SCANPY, group="T cells")
    assert (scores.name, list(scores.index), list(scores)) == ("scores in T cells", GENES, T)


def test_comparisons_side_by_side_each_have_their_own_names(read):
    text = "B_names,B_scores,T_names,T_scores\nTP53,2,MYC,3\nMYC,-1,TP53,-4\n"
    with pytest.warns(InputWarning, match="column 'T_names', which goes with 'T_scores'"):
        assert read(text, score_column="T_scores").to_dict() == {"MYC": 3, "TP53": -4}


def test_a_likelihood_ratio_that_rounds_below_zero_still_has_no_sign(read):
    rows = [f"G{i},-1,{4 if i else -1e-12},0.05" for i in range(20)]
    with pytest.warns(InputWarning, match="z-values"):
        scores = read("\n".join(["gene,log2FoldChange,stat,pvalue", *rows]))
    assert_allclose(scores, stats.norm.ppf(0.025))


def test_seurats_stacked_row_names_are_not_taken_for_genes(read):
    text = table(",p_val,avg_log2FC,cluster,gene", "{gene}.1,{p},{fc},1,{gene}")
    with pytest.warns(InputWarning, match="column 'gene'"):
        assert list(read(text, group="1").index) == GENES


def test_missing_infinite_and_repeated_scores_are_kept_for_the_test(read):
    scores = read("A\tNA\nB\tInf\nB\t-inf\nC\t\nD\t1e-3\n")
    assert list(scores.index) == list("ABBCD")
    assert_allclose(scores, [np.nan, np.inf, -np.inf, np.nan, 0.001])


def test_a_title_and_a_total_are_no_genes(read):
    text = "Liver, week 2,,\n" + table("gene,logFC,t,B", "{gene},{fc},{t},1") + "\nTotal,1,2,3"
    with pytest.warns(InputWarning, match="1 summary row: 'Total'"):
        assert list(read(text, score_column="t")) == T


def test_a_first_gene_is_never_lost_in_silence(read):
    assert list(read("A\t\nB\t1\nC\t-1\n").index) == list("ABC")
    with pytest.warns(InputWarning, match="the column 'A'.*'#DIV/0!'"):
        read("A\t#DIV/0!\nB\t1\nC\t-1\n")


def test_a_p_value_of_zero_takes_the_smallest_other(read):
    text = "gene,logFC,PValue\nA,-1,0\nB,1,1e-300\nC,1,NA\n"
    with pytest.warns(InputWarning, match="is 0 for 1 gene.*1e-300"):
        scores = read(text, p_column="PValue", sign_column="logFC")
    assert_allclose(scores, stats.norm.isf(5e-301) * np.array([-1, 1, np.nan]))


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (table("gene,t.a,t.b", "{gene},{t},{t}"), {}, "2 columns that look like a test statistic"),
        (table("gene,s1,s2", "{gene},{t},{t}"), {}, "score_column=. If they are samples"),
        ("\n".join(GENES), {}, "no column of numbers.*enrich"),
        (table("logFC,t,P.Value", "{fc},{t},{p}"), {}, "no column of genes"),
        (table("gene,logFC,p", "{gene},{fc},{lr}"), {}, "holds no p-values: 2 values outside"),
        (table("gene,logFC,p", "{gene},{fc},<{p}"), {}, "line 2: The column 'p' holds '<0.01'"),
        (table("gene,t,B", "{gene},{t},1") + "\nKRAS,1", {}, "line 5.*cut short"),
        (table("gene,t", "{gene},{t}"), {"score_column": "z"}, "no column 'z'"),
        (table("gene,t", "{gene},{t}"), {"group": "a"}, "no column of groups"),
        (table("gene,t", "{gene},{t}"), {"score_column": "t", "p_column": "t"}, "Give either"),
    ],
)
def test_what_cannot_be_read_names_the_cause(read, text, options, message):
    with pytest.raises(ValueError, match=message):
        read(text, **options)


@pytest.mark.parametrize("writer", ["to_excel", "to_parquet"])
def test_workbooks_and_parquet_are_read(tmp_path, writer):
    path = tmp_path / ("table.xlsx" if writer == "to_excel" else "table")
    getattr(pd.DataFrame({"stat": T, "padj": [0.1, 0.2, np.nan]}, GENES), writer)(path)
    assert read_ranking(path, score_column="stat").to_dict() == dict(zip(GENES, T, strict=True))


def test_the_reader_of_expression_points_to_rank(write):
    with pytest.raises(ValueError, match="use sklearn-gsa rank"):
        read_expression(write(table(*TABLES["write.csv"][:2])))


def test_scores_and_lists_are_translated():
    names = {"7157": "TP53", "4735": "SEPTIN2", "NEDD5": "SEPTIN2"}
    scores = pd.Series([1.0, -2.0, 3.0, 4.0], [*names, "unknown"], name="t")
    with pytest.warns(InputWarning, match="Lost 1"):
        translated = translate_genes(scores, names)
    assert list(translated.items()) == [("TP53", 1), ("SEPTIN2", -2), ("SEPTIN2", 3)]
    with pytest.warns(InputWarning, match="Joined 2"):
        assert translate_genes(list(names), names) == ["TP53", "SEPTIN2"]
