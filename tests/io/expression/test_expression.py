import datetime

import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal
from scipy import sparse

from sklearn_gsa import read_expression
from sklearn_gsa.exceptions import InputWarning
from sklearn_gsa.io import collapse_probes
from tests.io.samples import EXPRESSION, ROWS, text, workbook

GCT = "#1.2\n2\t2\nNAME\tDescription\ta\tb\nTP53\t7157\t1.5\t2\nMYC\t4609\t3\t4\n"
SMALL = {"TP53": {"a": 1.5, "b": 2}, "MYC": {"a": 3, "b": 4}}
CHIP = (
    "Probe Set ID\tGene Symbol\tGene Title\n"
    "p1\tA\tx\np1\tA\tx\np2\tA\tx\np2\tB\ty\np3\t---\np4\tB /// C\tz\n"
)


def test_genes_in_columns(write):
    path = write(text(zip(*ROWS, strict=True)))
    assert_frame_equal(read_expression(path, genes_in="columns"), EXPRESSION)


def test_parquet(write):
    assert_frame_equal(read_expression(write(EXPRESSION.T.to_parquet())), EXPRESSION)
    path = write(EXPRESSION.reset_index().to_parquet())
    assert_frame_equal(read_expression(path, genes_in="columns"), EXPRESSION)


@pytest.mark.filterwarnings("ignore:The .future.infer_string. option")  # anndata on pandas 3.1
@pytest.mark.parametrize("store", [np.asarray, sparse.csr_matrix])
def test_h5ad(tmp_path, store):
    anndata = pytest.importorskip("anndata")
    obs, var = (pd.DataFrame(index=axis.astype(object)) for axis in EXPRESSION.axes)
    anndata.AnnData(store(EXPRESSION.to_numpy()), obs, var).write_h5ad(tmp_path / "x.h5ad")
    assert_frame_equal(read_expression(tmp_path / "x.h5ad"), EXPRESSION)


def test_gct_descriptions_are_not_a_sample(write):
    assert read_expression(write(GCT)).to_dict() == SMALL


@pytest.mark.parametrize("counts", ["3\t2", "2\t3", "1\t2", "999999999999\t999999999999"])
def test_gct_counts_must_agree(write, counts):
    with pytest.raises(ValueError, match=r"line 2: .*the table has 2 and 2.*cut short"):
        read_expression(write(GCT.replace("2\t2", counts, 1)))


def test_gct_1_3_fields_are_not_expression(write):
    path = write(
        "#1.3\n2\t2\t2\t2\nid\tsize\tnote\ta\tb\nage\tna\tna\t61\t48\nsex\tna\tna\tF\tM\n"
        "TP53\t100\tx\t1.5\t2\nMYC\t200\ty\t3\t4\n"
    )
    assert read_expression(path).to_dict() == SMALL


def test_series_matrix(write):
    saved = (
        '!Series_title\t"A study"\n\n!Sample_title\t"one"\t"two"\n!series_matrix_table_begin\n'
        '"ID_REF"\t"a"\t"b"\n"TP53"\t1.5\t2\n"MYC"\t3\t4\n'
    )
    assert read_expression(write(saved + "!series_matrix_table_end\n")).to_dict() == SMALL
    with pytest.raises(ValueError, match="cut short"):
        read_expression(write(saved))


@pytest.mark.parametrize(
    ("saved", "left_out"),
    [
        (
            "# Program:featureCounts\nGeneid,Chr,Start,End,Strand,Length,a,b\n"
            "TP53,17;17,1;50,20;90,-;-,61,1.5,2\nMYC,8,5,99,+,95,3,4\n",
            "5 columns .*'Chr', 'Start', 'End', 'Strand', 'Length'",
        ),
        ("Hugo_Symbol,Entrez_Gene_Id,a,b\nTP53,7157,1.5,2\nMYC,4609,3,4\n", "'Entrez_Gene_Id'"),
        ("gene,a,kind,b,note\nTP53,1.5,coding,2,x\nMYC,3,,4,y\n", "'kind', 'note'"),
        ('"","gene","a","b"\n"1","TP53",1.5,2\n"2","MYC",3,4\n', "1 column as annotation"),
        ("gene,a,b\nN_unmapped,9,9\nTP53,1.5,2\nMYC,3,4\n__no_feature,9,9\n", "2 summary rows"),
        ("gene,a,b\nTP53,1.5,2\n,9,9\nMYC,3,4\n", "1 row without a gene name"),
    ],
)
def test_what_is_not_expression_is_left_out_with_one_warning(write, saved, left_out):
    with pytest.warns(InputWarning, match=left_out) as caught:
        assert read_expression(write(saved)).to_dict() == SMALL
    assert len(caught) == 1


def test_the_caller_can_name_the_columns(write):
    path = write("id,symbol,score,Start,End\nE1,TP53,9,1.5,2\nE2,MYC,9,3,4\n")
    X = read_expression(path, name_column="symbol", annotations=["id", "score"])
    assert X.to_dict() == {"TP53": {"Start": 1.5, "End": 2}, "MYC": {"Start": 3, "End": 4}}


def test_a_title_as_wide_as_the_table(write):
    path = write("Exported,today\nby,the lab\ngene,a\nTP53,1.5\nMYC,3\n")
    assert read_expression(path).to_dict("index") == {"a": {"TP53": 1.5, "MYC": 3}}


@pytest.mark.parametrize(
    ("rule", "expected"),
    [
        ("mean", [3, 5]),
        ("median", [2, 5]),
        ("max", [6, 8]),
        ("sum", [9, 10]),
        ("highest_mean", [6, 8]),
        ("first", [1, 2]),
    ],
)
def test_a_gene_on_several_rows(write, rule, expected):
    path = write("gene,a,b\nA,1,2\nB,0.5,0\nA,6,8\nA,2,\n")
    with pytest.warns(InputWarning, match=f"1 gene more than once: 'A'.*{rule}"):
        X = read_expression(path, **({} if rule == "mean" else {"duplicates": rule}))
    assert list(X.to_dict("list").items()) == [("A", expected), ("B", [0.5, 0])]
    with pytest.raises(ValueError, match=r"'A'.*duplicates="):
        read_expression(path, duplicates="error")


def test_probes_are_collapsed(write):
    path = write("probe,a\np1,1.5\np2,2.5\np3,9\np4,4.5\np5,9\n")
    with pytest.warns(InputWarning, match="2 of 5 probes.*'p3', 'p5'"):
        X = read_expression(path, chip=write(CHIP, "chip"))
    assert X.loc["a"].to_dict() == {"A": 2, "B": 3.5, "C": 4.5}


def test_collapsing_a_table_in_memory(write):
    X = pd.DataFrame({"p1": [1.0], "p2": [3.0]})
    genes = collapse_probes(X, write(CHIP), duplicates="max")
    assert genes.loc[0].to_dict() == {"A": 3, "B": 3}
    assert X.to_dict("list") == {"p1": [1], "p2": [3]}
    with pytest.raises(ValueError, match=r"none of the probes.*'q1'.*'p1'"):
        collapse_probes(X, {"q1": "A"})


@pytest.mark.parametrize("cell", ["", "NA", "NaN", "null", "#N/A", " NA "])
def test_missing_values(write, cell):
    X = read_expression(write(f"gene,a,b,c\nA,{cell},2.5,{cell}\nB,1,2,3\n"))
    assert X.fillna(-9).to_dict("list") == {"A": [-9, 2.5, -9], "B": [1, 2, 3]}


@pytest.mark.parametrize("cell", ["failed", "Inf", "-inf", "1e999", "#DIV/0!", "TRUE", "<0.1"])
def test_a_bad_cell_names_its_gene_and_sample(write, cell):
    with pytest.raises(ValueError, match=f"line 2: The gene 'A' has '{cell}' in the sample 'a'"):
        read_expression(write(f"gene,a,b\nA,{cell},2.5\nB,1,2\n"))


def test_a_bad_cell_deep_in_a_large_table(write):
    rows = [["gene", *map("s{}".format, range(100))]]
    rows += [[f"g{i}", *[f"{i}.5"] * 100] for i in range(3000)]
    assert list(read_expression(write(text(rows))).loc["s99"]) == list(np.arange(3000) + 0.5)
    rows[2902][7] = "x"
    with pytest.raises(ValueError, match="line 2903: The gene 'g2901' has 'x' in the sample 's6'"):
        read_expression(write(text(rows)))


def test_infinity_in_parquet(write):
    with pytest.raises(ValueError, match="'nan' has 'inf' in the sample 's2'"):
        read_expression(write(EXPRESSION.replace(5.5, np.inf).T.to_parquet()))


@pytest.mark.parametrize(
    ("saved", "cause"),
    [
        ("gene,a,b,a\nA,1,2,3\n", "sample name occurs twice: 'a'"),
        ("gene,a,,c\nA,1,2,3\n", "line 1: Column 3 has values but no name"),
        ("gene,a,b\nA,1,2\nB,1,2\nC,1", "line 4: The row 'C' has 2 cells.*cut short"),
        ("gene,a,b\nA,1,2,5\nB,1,2\nC,1,2\n", "line 2: The row 'A' has 4 cells"),
        ("gene,a\nA,1,2\nB,1,2\n", "line 1: .*one cell shorter"),
        ("TP53,10,20\nMYC,30,40\n", "line 1: .*no header.*header_line=1"),
        ("a,b\n1.5,2\n3,4\n", "not names.*name_column="),
        ("gene,a\n", "no rows"),
        ("sample,group\ns1,WT\ns2,MUT\n", "No column of numbers"),
    ],
)
def test_a_faulty_table_is_refused(write, saved, cause):
    with pytest.raises(ValueError, match=cause):
        read_expression(write(saved))


def test_a_header_of_numbers_can_be_confirmed(write):
    X = read_expression(write("TP53,10,20\nMYC,3.5,4\n"), header_line=1)
    assert X.to_dict() == {"MYC": {"10": 3.5, "20": 4}}


def test_dates_are_listed_and_kept(write):
    with pytest.warns(InputWarning, match="2 dates .*'2-Sep', '1-Mar'"):
        X = read_expression(write("gene,a\n2-Sep,1.5\nSEPT9,2\nDEC1,2\n1-Mar,3\n"))
    assert list(X) == ["2-Sep", "SEPT9", "DEC1", "1-Mar"]
    with pytest.warns(InputWarning, match="1 date .*'2020-09-02'"):
        read_expression(write(workbook(x=[["gene", "a"], [datetime.date(2020, 9, 2), 1.5]])))


def test_raw_counts_name_the_remedy(write):
    with pytest.warns(InputWarning, match="CountNormalizer.*--normalize-counts"):
        read_expression(write("gene,a,b\nA,0,5012\nB,13,7\n"))


def test_the_public_gct_equals_pandas(data_dir):
    path = data_dir / "P53_collapsed_symbols.gct"
    expected = pd.read_csv(path, sep="\t", skiprows=2, index_col=0).iloc[:, 1:].T
    with pytest.warns(InputWarning, match="not on a log scale"):
        X = read_expression(path)
    assert_frame_equal(X, expected, check_names=False, rtol=1e-14)


@pytest.mark.filterwarnings("ignore::sklearn_gsa.exceptions.InputWarning")
def test_the_largest_numbers_do_not_overflow(write):
    X = read_expression(write("gene,a,b\nA,1e308,1\nB,1.7e308,2\n"))
    assert X.loc["a"].tolist() == [1e308, 1.7e308]
