"""Expression tables that are easy to misread: a file in tests/faults, and others of its kind."""

import io
import sys
import zipfile

import numpy as np
import pandas as pd
import pytest
from scipy import sparse

from sklearn_gsa import read_expression, read_outcome
from sklearn_gsa.exceptions import InputWarning
from tests.io.samples import workbook

SMALL = {"TP53": {"a": 1.5, "b": 2}, "MYC": {"a": 3, "b": 4}}
quiet = pytest.mark.filterwarnings("ignore::sklearn_gsa.exceptions.InputWarning")


def test_unlogged_values_name_the_remedies(faults):
    with pytest.warns(InputWarning, match="not on a log scale.*--normalize-counts.*--log2"):
        read_expression(faults / "unlogged-values-no-warning.tsv")


@quiet
@pytest.mark.parametrize("as_parquet", [False, True])
def test_filtered_row_numbers_are_not_genes(faults, write, as_parquet):
    path = faults / "row-numbers.csv"
    if as_parquet:
        path = write(pd.read_csv(path, index_col=0).to_parquet())
    X = read_expression(path)
    assert (list(X), list(X.index)) == (["9004", "9001", "9003", "9002"], ["s1", "s2", "s3"])


@quiet
@pytest.mark.parametrize(
    "saved",
    [
        '"","gene","a","b"\n"7","TP53",1.5,2\n"2","MYC",3,4\n',
        ",Unnamed: 0,gene,a,b\n0,12,TP53,1.5,2\n1,40,MYC,3,4\n",
        ",gene,a,b\n0.0,TP53,1.5,2\n3.0,MYC,3,4\n",
        "index,label,a,b\n5,TP53,1.5,2\n0,MYC,3,4\n",
    ],
)
def test_other_row_numbers(write, saved):
    assert read_expression(write(saved)).to_dict() == SMALL


def test_entrez_ids_without_a_heading_stay_the_genes_and_the_doubt_is_said(write):
    with pytest.warns(InputWarning) as caught:
        X = read_expression(write(",symbol,a,b\n7157,TP53,1.5,2\n4609,MYC,3,4\n"))
    assert list(X) == ["7157", "4609"]
    assert "name_column= with the column of genes, such as 'symbol'" in str(caught[0].message)


@pytest.mark.parametrize(
    ("saved", "value"),
    [
        ("Name\tLength\tEffectiveLength\tTPM\tNumReads\nA\t9\t8.5\t1.5\t3\nB\t9\t8.5\t2.5\t4\n", 3),
        ("target_id\tlength\teff_length\test_counts\ttpm\nA\t9\t8\t1\t3.5\nB\t9\t8\t2\t4.5\n", 1),
        ("tracking_id\tlocus\tcoverage\tFPKM\tFPKM_conf_lo\tFPKM_conf_hi\nA\tc:1\t-\t2\t1\t3\n", 2),
        ("gene_id\tunstranded\tstranded_first\ttpm_unstranded\nA\t9\t8\t1.5\nB\t7\t6\t2.5\n", 9),
        ("N_unmapped\t9\t9\t9\nA\t5\t2\t3\n", 5),
        ("A\t1\nB\t2\n__no_feature\t5\n", 1),
    ],
    ids=["salmon", "kallisto", "Cufflinks", "GDC", "STAR", "HTSeq"],
)
def test_one_samples_measures_are_not_samples(write, saved, value):
    with pytest.warns(InputWarning, match="Read 1 sample"):
        X = read_expression(write(saved, "liver.txt"))
    assert X["A"].to_dict() == {"liver": value}


@quiet
def test_one_measure_can_be_asked_for(faults):
    path = faults / "measures-taken-for-samples.tsv"
    assert list(read_expression(path)["QBX2"]) == [110]
    assert read_expression(path, sample_columns=["TPM"]).loc["TPM", "QBX2"] == 5


@pytest.mark.parametrize(
    "header",
    [
        "a_count,a_FPKM,b_count,b_FPKM",
        "a,a Detection Pval,b,b Detection Pval",
        "a.AVG_Signal,a.Detection Pval,b.AVG_Signal,b.Detection Pval",
        "a Spectral Count,b Spectral Count,a Intensity,b Intensity",
        "Abundance a,Abundance b,Abundances (Scaled) a,Abundances (Scaled) b",
    ],
)
def test_several_measures_of_each_sample_need_a_choice(write, header):
    with pytest.raises(ValueError, match=r"several kinds of measure.*sample_columns="):
        read_expression(write(f"gene,{header}\nTP53,1,2,3,4\n"))


@quiet
def test_maxquant(faults):
    path = faults / "proteomics-table-refused.txt"
    with pytest.raises(ValueError, match="sample_columns="):
        read_expression(path)
    X = read_expression(
        path, name_column="Gene names", sample_columns="LFQ intensity", missing_values=[0]
    )
    assert list(X.index) == ["LFQ intensity m1", "LFQ intensity m2"]
    assert X.fillna(-1).to_numpy().tolist() == [[120000, -1, 770000], [98000, 45000, 810000]]


def test_the_total_beside_the_samples_is_not_one(write):
    path = write("gene,Intensity,Intensity a,Intensity b\nTP53,3.5,1.5,2\n")
    with pytest.warns(InputWarning, match="Left out 'Intensity'"):
        assert len(read_expression(path, sample_columns="Intensity")) == 2
    with pytest.raises(ValueError, match="No heading contains 'LFQ'"):
        read_expression(path, sample_columns="LFQ")


@pytest.mark.parametrize(
    "header",
    [
        "baseMean,log2FoldChange,lfcSE,stat,pvalue,padj",
        "logFC,AveExpr,t,P.Value,adj.P.Val,B",
        "logFC,logCPM,F,LR,PValue,FDR",
    ],
)
def test_results_are_not_samples(write, header):
    with pytest.raises(ValueError, match=r"differential expression results.*give the counts"):
        read_expression(write(f"gene,{header}\nTP53,1,2,3,4,0.5,0.6\n"))
    with pytest.warns(InputWarning, match="6 columns as annotation"):
        X = read_expression(write(f"gene,{header},s1,s2\nTP53,1,2,3,4,0.5,0.6,7,8\n"))
    assert X.to_dict() == {"TP53": {"s1": 7, "s2": 8}}


@pytest.mark.parametrize("header", ["gene,sample,value", "sample,gene,tpm"])
def test_a_long_table_is_called_long(write, header):
    with pytest.raises(ValueError, match="The table is long"):
        read_expression(write(f"{header}\nA,x,1.5\nA,y,2.5\nB,x,3.5\nB,y,4.5\n"))


def test_names_in_a_last_column_without_a_heading_are_not_taken_for_rs_layout(write):
    with pytest.raises(ValueError, match="last column has no name"):
        read_expression(write("a,b,\n1.5,2.5,TP53\n3.5,4.5,MYC\n"))


def test_a_total_under_the_samples(write):
    with pytest.warns(InputWarning, match="'Total', as a summary"):
        X = read_expression(write(",TP53,MYC\na,1.5,3\nb,2,4\nTotal,3.5,7\n"), genes_in="columns")
    assert X.to_dict() == SMALL


def test_gct_without_description(faults, write):
    path = faults / "gct-without-description.gct"
    assert read_expression(path)["QAX1"].to_dict() == {"s1": 1.5, "s2": 2.5, "s3": 3.5}
    corrected = write(path.read_text().replace("2\t3", "2\t2", 1))
    with pytest.warns(InputWarning, match="'s1'.*Description column.*sample_columns="):
        read_expression(corrected)
    assert len(read_expression(corrected, sample_columns="s")) == 3


def test_minus_666_is_missing_unless_it_is_among_its_like(faults, write):
    path = faults / "minus-666.gct"
    with pytest.warns(InputWarning, match="-666 as missing.*missing_values="):
        assert np.isnan(read_expression(path).loc["B", "G1"])
    assert read_expression(path, missing_values=[]).loc["B", "G1"] == -666
    assert read_expression(write(path.read_text().replace("0.5", "-640"))).loc["B", "G1"] == -666


def test_uncalculated_formulas(faults, write):
    with pytest.raises(ValueError, match="formulas that no spreadsheet has calculated"):
        read_expression(faults / "uncalculated-formulas.xlsx")
    sheet = write(workbook(x=[["sample", "group", "bmi"], ["a", "x", "=1/2"], ["b", "y", "=2/3"]]))
    assert read_outcome(sheet, column="group").to_dict() == {"a": "x", "b": "y"}
    with pytest.raises(ValueError, match="no spreadsheet has calculated"):
        read_outcome(sheet, column="bmi")


def with_results(path, result):
    with zipfile.ZipFile(path) as old, zipfile.ZipFile(saved := io.BytesIO(), "w") as new:
        for name in old.namelist():
            new.writestr(name, old.read(name).replace(b"<v />", b"<v>%d</v>" % result))
    return saved.getvalue()


def test_a_formulas_result_is_read_but_not_the_zero_that_stands_for_none(faults, write):
    path = faults / "uncalculated-formulas.xlsx"
    assert list(read_expression(write(with_results(path, 3))).loc["B"]) == [3, 3]
    with pytest.raises(ValueError, match="no spreadsheet has calculated"):
        read_expression(write(with_results(path, 0)))


@quiet
def test_entrez_ids_stored_as_floats(faults, write):
    path = faults / "float-ids.parquet"
    as_text = write(pd.read_parquet(path).to_csv(index=False))
    assert list(read_expression(path)) == list(read_expression(as_text)) == ["7157", "4609"]


def test_the_platforms_key_is_its_id_unless_another_column_fits_better(faults, write):
    X = read_expression(faults / "geo-series.txt", chip=faults / "geo-platform.txt")
    assert X.loc["GSM1"].to_dict() == {"TP53": 1.5, "MYC": 2.5, "KRAS": 3.5}
    chip = write("ID\tProbe_Id\tSymbol\n1\tp2\tMYC\n2\tp1\tTP53\n", "chip")
    assert read_expression(write("probe,a,b\np1,1.5,2\np2,3,4\n"), chip=chip).to_dict() == SMALL


def test_a_second_header(faults, write):
    with pytest.warns(InputWarning, match="1 row of words under the header"):
        X = read_expression(faults / "second-header-row.txt", name_part=1)
    assert X.to_dict() == {"QAX1": {"s1": 12.5, "s2": 3.5}, "QBX2": {"s1": 2.5, "s2": 30.5}}
    path = write("Hybridization REF,a,a,b,b\ngene,raw_count,RPKM,raw_count,RPKM\nTP53,9,1.5,9,2\n")
    with pytest.warns(InputWarning, match="under the header"):
        X = read_expression(path, sample_columns="RPKM")
    assert X.to_dict() == {"TP53": {"a RPKM": 1.5, "b RPKM": 2}}


def test_a_part_that_the_names_lack(write):
    with pytest.raises(ValueError, match=r"name_part=3 is past the end.*2 parts"):
        read_expression(write("gene,a\nTP53|7157,1.5\n"), name_part=3)


def test_h5ad_from_before_anndata_0_7(faults, tmp_path):
    expected = {"G1": {"a": 1.5, "b": 3.5}, "G2": {"a": 2.5, "b": 0.5}}
    assert read_expression(faults / "old-layout.h5ad").to_dict() == expected
    values = sparse.csr_matrix([[1.5, 3], [2, 4]])
    with pytest.importorskip("h5py").File(tmp_path / "x.h5ad", "w") as file:
        group = file.create_group("X")
        group.attrs.update(h5sparse_format="csr", h5sparse_shape=(2, 2))
        group.update(data=values.data, indices=values.indices, indptr=values.indptr)
        file["obs"] = np.array([("a",), ("b",)], [("index", "S1")])
        file["var"] = np.array([("E1", 1), ("E2", 0)], [("index", "S2"), ("symbol", "i1")])
        file["uns/symbol_categories"] = np.array(["MYC", "TP53"], "S4")
    assert read_expression(tmp_path / "x.h5ad", name_column="symbol").to_dict() == SMALL


def test_h5py_that_is_found_only_through_sys_path(faults, tmp_path, monkeypatch):
    pytest.importorskip("anndata")
    # Without its site-packages, this Python finds h5py only where it is told to look.
    bare_python = tmp_path / "python"
    bare_python.write_text(f'#!/bin/sh\nexec "{sys.executable}" -S "$@"\n')
    bare_python.chmod(0o755)
    monkeypatch.setattr(sys, "executable", str(bare_python))
    assert read_expression(faults / "old-layout.h5ad").shape == (2, 2)


def measures(**columns):
    """Save columns of 40 genes."""
    return pd.DataFrame(columns, [f"G{i}" for i in range(40)]).to_csv()


LOGS = np.linspace(4.01, 12.01, 40)


@pytest.mark.parametrize(
    ("other", "said"),
    [
        (np.arange(40) % 7 + 1, "only whole numbers.*'a_x', 'b_x' against 'a', 'b'"),
        (-LOGS / 5000, "times smaller.*'a_x', 'b_x' against 'a', 'b'"),
        (LOGS / 13, "between 0 and 1.*'a_x', 'b_x' against 'a', 'b'"),
    ],
)
def test_measures_under_unknown_headings_are_told_by_their_numbers(write, other, said):
    path = write(measures(a=LOGS, a_x=other, b=LOGS + 0.5, b_x=other))
    with pytest.warns(InputWarning, match=f"{said}.*sample_columns="):
        read_expression(path)
    assert len(read_expression(path, sample_columns=["a", "a_x"])) == 2


@pytest.mark.parametrize(
    "header", ["TPM1_KO,TPM1_KO2,WT", "peptide,control,PBS,LPS", "peptide_1,peptide_2,DMSO_1"]
)
def test_a_word_for_a_measure_raises_doubt_only_if_the_numbers_differ(write, header):
    *first, last = header.split(",")
    columns = dict.fromkeys(first, LOGS)
    X = read_expression(write(measures(**columns, **{last: LOGS + 0.5})))
    assert list(X.index) == [*first, last]
    with pytest.warns(InputWarning, match=f"differ in size.*'{last}' against"):
        read_expression(write(measures(**columns, **{last: LOGS * 3})))


def test_one_known_measure_beside_an_unknown_one(write):
    with pytest.warns(InputWarning, match="one sample: 'FPKM' against 'cov'"):
        read_expression(write(measures(cov=LOGS, FPKM=LOGS)))


def test_text_that_fits_two_measures(write):
    path = write("gene,a Intensity,a MaxLFQ Intensity\nTP53,1.5,2\n")
    with pytest.warns(InputWarning, match="several kinds of measure.*longer text"):
        read_expression(path, sample_columns="Intensity")


@pytest.mark.parametrize("pattern", ["{}_KO_vs_WT", "day 8.{}"])
def test_results_named_after_their_comparison(write, pattern):
    header = ",".join(map(pattern.format, ["log2FoldChange", "lfcSE", "pvalue", "padj"]))
    with pytest.raises(ValueError, match="differential expression results"):
        read_expression(write(f"gene,{header}\nTP53,1,2,0.5,0.6\n"))


def test_unknown_columns_beside_results_are_doubted(write):
    with pytest.warns(InputWarning, match="check that 'beta', 'error' are samples"):
        read_expression(write("target_id,pval,qval,beta,error\nTP53,0.5,0.6,1.5,2\n"))
    with pytest.raises(ValueError, match="differential expression results"):  # sleuth's headings
        read_expression(write("target_id,pval,qval,b,se_b\nTP53,0.5,0.6,1.5,2\n"))


def test_minus_666_outside_a_gct(write):
    with pytest.warns(InputWarning, match="-666 as missing"):
        assert read_expression(write("gene,a,b\nTP53,1.5,-666\n")).isna().sum().sum() == 1


@pytest.mark.parametrize(
    "header",
    ["count1,score1", "count1,count2,score1,score2", "Signal_A,Peptide_A", "reads 1,count 1,WT"],
)
def test_samples_that_are_called_like_measures(write, header):
    names = header.split(",")
    assert list(read_expression(write(measures(**dict.fromkeys(names, LOGS)))).index) == names


@pytest.mark.parametrize("header", ["count1,FPKM1", "raw_count_1,norm_count_1", "a,a_normalized"])
def test_numbered_measures_are_still_measures(write, header):
    with pytest.raises(ValueError, match="several kinds of measure"):
        read_expression(write(f"gene,{header}\nTP53,1,2\n"))


@pytest.mark.parametrize(
    "reshape",
    [
        lambda table: table,
        lambda table: table[["gene", "cell_type", "count"]],
        lambda table: table.set_axis(["a", "b", "c"], axis=1),
        lambda table: table.assign(replicate=np.arange(120) // 20 % 2, tpm=1.5),
        lambda _: sparse_cells(),
        lambda table: table.iloc[:20],
        lambda table: table[["gene", "count"]].assign(day=np.arange(120) // 20),
    ],
    ids=["as saved", "genes first", "any headings", "more columns", "sparse", "one", "numbered"],
)
def test_long_tables_with_replicates_and_gaps(faults, write, reshape):
    table = reshape(pd.read_csv(faults / "long-table-replicates.csv"))
    with pytest.raises(ValueError, match="The table is long"):
        read_expression(write(table.to_csv(index=False)))


def sparse_cells():
    pairs = [(f"c{i}", f"G{(i + j) % 20}", j + 1) for i in range(20) for j in range(3)]
    return pd.DataFrame(pairs, columns=["barcode", "gene", "count"])


@quiet
@pytest.mark.parametrize("heading", ["transcript", "strand"])
def test_repeated_genes_beside_their_annotation_are_not_long(write, heading):
    labels = {"transcript": "T{0}{1}", "strand": "{2}"}[heading]
    rows = (
        f"G{i},{labels.format(i, j, '+-'[i % 2])},{i + j}.5\n" for i in range(9) for j in (0, 2)
    )
    X = read_expression(write(f"gene,{heading},a\n" + "".join(rows)))
    assert list(X.loc["a"]) == list(np.arange(9) + 1.5)


@pytest.mark.parametrize("scans", ["\t\tscan one\t\tscan two\t\tscan three", "", "\t\t\t"])
def test_res(faults, write, scans):
    header, _, *rest = (faults / "res-file-refused.res").read_text().splitlines()
    saved = "\n".join([header, scans, *rest])
    X = read_expression(write(saved))
    assert (list(X), X["QBX2"].to_dict()) == (
        ["QAX1", "QBX2", "QCX3"],
        {"s1": 1.5, "s2": 2.5, "s3": 3.5},
    )
    for cut in (saved.rpartition("\n")[0], saved[:-4]):
        with pytest.raises(ValueError, match=r"RES file.*cut short"):
            read_expression(write(cut))


def test_a_long_table_with_numbered_replicates_is_called_long(write):
    rows = [f"G{i % 5},{i // 5 % 3},{100 + i}" for i in range(30)]
    with pytest.raises(ValueError, match="The table is long"):
        read_expression(write("\n".join(["gene,rep,count", *rows])))
