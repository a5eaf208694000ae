"""Gene set files that are easy to misread: a file in tests/faults, and others of its kind."""

import pandas as pd
import pytest

from sklearn_gsa import GeneSets, GeneSetTransformer, read_expression, read_gene_sets
from sklearn_gsa.exceptions import InputWarning

FIRST, SECOND = ("QAX1", "QBX2", "QCX3"), ("QDX4", "QEX5", "QFX6")
TWO = {"A": ("TP53", "MYC"), "B": ("KRAS", "JUN")}
quiet = pytest.mark.filterwarnings("ignore::sklearn_gsa.exceptions.InputWarning")


@pytest.fixture
def X(faults):
    return read_expression(faults / "expression.tsv")


def kept(gene_sets, X):
    return GeneSetTransformer(gene_sets, min_size=1).fit(X).gene_sets_


def test_padding_is_no_gene(faults, write):
    for path in (
        faults / "null-padding.gmx",
        write("S1\tna\tA\tC\nS2\tna\tB\tnull\n"),
        write("S1\tna\tA\tC\nS2\tna\tB\tNULL\n", "upper"),
        write('"S1","S2"\nna,na\n"A","B"\n"C",NA\n', "r.csv"),
    ):
        with pytest.warns(InputWarning, match="1 cell at the ends of sets as padding"):
            assert read_gene_sets(path) == {"S1": ("A", "C"), "S2": ("B",)}


def test_parquet_with_lists_or_floats(faults, write):
    expected = {"a": ("TP53", "MYC"), "b": ("KRAS", "NRAS")}
    assert read_gene_sets(faults / "list-column.parquet") == expected
    table = pd.DataFrame({"set": ["a", "a", "a"], "gene": [7157, 4609, None]})
    for saved in (table.to_parquet(), table.to_csv(index=False)):
        assert read_gene_sets(write(saved)) == {"a": ("7157", "4609")}


def test_a_marker_table_with_two_groupings_asks_which(faults):
    path = faults / "marker-table-misread.csv"
    with pytest.raises(ValueError, match="set_column= and gene_column="):
        read_gene_sets(path)
    sets = read_gene_sets(path, set_column="Cell type", gene_column="Marker")
    assert sets == {"Round cell": FIRST, "Flat cell": SECOND}


@pytest.mark.parametrize(
    "header_and_row",
    [
        ("HUGO symbols,Cell population,ENTREZID", "{gene},{name},{i}"),
        ("gene,source,cell type", "{gene},Smith et al. 201{odd},{name}"),
        (",p_val,avg_log2FC,cluster,gene", "{gene},0.0{i},1.{i},{name},{gene}"),
    ],
    ids=["MCP-counter", "papers", "Seurat"],
)
def test_the_one_column_that_groups_the_genes_is_taken_and_named(write, header_and_row):
    header, row = header_and_row
    pairs = [(name, gene) for name in TWO for gene in TWO[name]]
    rows = [row.format(name=n, gene=g, i=i, odd=i % 2) for i, (n, g) in enumerate(pairs)]
    with pytest.warns(InputWarning, match="for the sets: 'A', 'B'.*set_column="):
        assert read_gene_sets(write("\n".join([header, *rows]))) == TWO


def test_a_network_keeps_its_signs(faults):
    sets = read_gene_sets(faults / "marker-table-refused.csv", set_column="tf")
    assert sets == {"TFA": FIRST, "TFB": ("QDX4", "QEX5")}
    assert sets.weights["TFB"] == {"QDX4": 1, "QEX5": -1}


@pytest.mark.parametrize(
    "cells",
    [
        ('"TP53,MYC"', '"KRAS, JUN"'),
        ("TP53;MYC", "KRAS;JUN;"),
        ("TP53/MYC", "KRAS|JUN"),
        ("\"['TP53', 'MYC']\"", '"[KRAS, JUN]"'),
    ],
)
def test_genes_listed_within_a_cell(write, cells):
    path = write("tissue,cellName,markers\nblood,A,{}\nblood,B,{}\n".format(*cells))
    assert read_gene_sets(path, set_column="cellName", gene_column="markers") == TWO


@quiet
def test_lists_need_no_argument_where_one_column_names_them(write):
    assert read_gene_sets(write("A\tTP53,MYC\nB\tKRAS,JUN\n")) == TWO
    assert read_gene_sets(write("kind\tn\tmarkers\nA\t2\tTP53,MYC\nB\t2\tKRAS,JUN\n")) == TWO


@quiet
def test_a_title_above_two_columns(write):
    assert read_gene_sets(write("Table 1,\n,\nA,B\nTP53,KRAS\nMYC,JUN\n")) == TWO


def test_pairs_with_the_gene_first(faults, write):
    expected = {"T:01": FIRST, "T:02": ("QAX1", "QCX3", "QDX4")}
    path = faults / "gene-first-pairs.txt"
    with pytest.warns(InputWarning, match="column 1.*for the genes.*set_column= and gene_column="):
        assert read_gene_sets(path) == expected
    assert read_gene_sets(path, set_column=2, gene_column=1) == expected
    with pytest.warns(InputWarning, match="for the genes"):
        assert read_gene_sets(write("TP53\tA\nMYC\tA\nKRAS\tB\nJUN\tB\n")) == TWO
    with pytest.raises(ValueError, match=r"set_column=0 .*Count from 1"):
        read_gene_sets(path, set_column=0)


def test_gmt_without_descriptions(faults, X):
    path = faults / "gmt-without-description.txt"
    with pytest.warns(InputWarning, match="look like genes: 'QAX1', 'QDX4'.*format='rows'"):
        read_gene_sets(path)
    assert read_gene_sets(path, format="rows")["First process"] == FIRST
    with pytest.warns(InputWarning) as caught:
        assert kept(path, X)["First process"] == FIRST
    assert "format='gmt'" in str(caught[0].message)


def test_sets_of_one_length_that_share_genes_are_no_long_table(write):
    saved = "s1\td1\tA1\tB1\n" + "".join(f"s{i}\td{i}\tX1\tC{i}\n" for i in range(2, 5))
    assert read_gene_sets(write(saved))["s1"] == ("A1", "B1")


def test_a_table_with_spaces_as_r_writes_it(write):
    path = write('"cluster" "gene"\n"1" "A" "TP53"\n"2" "A" "MYC"\n')
    assert read_gene_sets(path, set_column="cluster") == {"A": ("TP53", "MYC")}


def test_a_description_that_names_the_sets_own_gene_stays_one(write, X):
    path = write("QAX1_TARGETS\tQAX1\tQBX2\tQCX3\nQDX4_TARGETS\tQDX4\tQEX5\tQFX6\n", "x.gmt")
    assert kept(path, X) == {"QAX1_TARGETS": FIRST[1:], "QDX4_TARGETS": SECOND[1:]}


def test_accessions_are_descriptions(write):
    sets = read_gene_sets(write("A\tWP254\tTP53\tMYC\nB\tWP707\tKRAS\tJUN\n", "x.gmt"))
    assert sets == TWO


def test_a_column_for_each_set(faults, write):
    path = faults / "column-per-signature.csv"
    expected = {"Early": (*FIRST, "QGX7"), "Late": SECOND}
    with pytest.warns(InputWarning, match="row under the sets' names for genes.*format='gmx'"):
        assert read_gene_sets(path) == expected
    assert read_gene_sets(path, format="columns") == expected
    with pytest.warns(InputWarning, match="for genes"):
        sets = read_gene_sets(write("T cell,B cell,NK\nCD3D,CD19,NKG7\nCD3E,,GNLY\nCD2,,KLRD1\n"))
    assert sets["B cell"] == ("CD19",)


def test_a_wide_dataframe(faults, X):
    table = pd.read_csv(faults / "column-per-signature.csv")
    assert kept(table, X) == kept(table.dropna(), X) == {"Early": FIRST, "Late": SECOND}


def test_signs_become_weights(faults):
    path = faults / "signed-genes.gmt"
    with pytest.warns(InputWarning, match="3 gene names for a sign.*signs=False"):
        sets = read_gene_sets(path)
    assert sets.weights == {"SIG": dict.fromkeys(FIRST, 1) | dict.fromkeys(SECOND, -1)}
    assert read_gene_sets(path, signs=False)["SIG"][-1] == "QFX6-"


@pytest.mark.parametrize(
    ("saved", "settings", "weights"),
    [
        ("S\tna\tA;u\tB;d\n", {}, (1, -1)),
        ("S\t\tA,0.5\tB,-2\n", {}, (0.5, -2)),
        ("set,gene,direction\nS,A,Up\nS,B,down\n", {}, (1, -1)),
        ("set,gene,weight,direction\nS,A,2,+\nS,B,3,-\n", {}, (2, -3)),
        ("source;target;weight\nS;A;0,5\nS;B;-1\n", {}, (0.5, -1)),
        ("set,gene,lfc\nS,A,2\nS,B,-3\n", {"weight_column": "lfc"}, (2, -3)),
    ],
)
def test_other_ways_to_write_weights(write, saved, settings, weights):
    sets = read_gene_sets(write(saved), **settings)
    assert sets == GeneSets({"S": dict(zip("AB", weights, strict=True))})


def test_weights_that_are_not_numbers_or_that_clash(write):
    path = write("set,gene,weight\nS,A,high\nS,B,1\n")
    with pytest.warns(InputWarning, match="'weight' holds 'high'.*not kept"):
        assert not read_gene_sets(path).weights
    with pytest.raises(ValueError, match="'weight' holds 'high'"):
        read_gene_sets(path, weight_column="weight")
    with pytest.warns(InputWarning, match="several weights in 1 set"):
        assert read_gene_sets(write("set,gene,weight\nS,A,1\nS,A,2\n")).weights["S"]["A"] == 1.5


@quiet
def test_a_real_name_that_ends_in_a_sign_still_matches(write, X):
    X = X.rename(columns={"QAX1": "Cl-", "QBX2": "NAD+"})
    path = write("ions\tna\tCl-\tNAD+\tQCX3\n")
    assert kept(path, X) == kept(read_gene_sets(path), X) == {"ions": ("Cl-", "NAD+", "QCX3")}


def test_different_sets_under_one_name(faults):
    path = faults / "repeated-set-names.gmt"
    with pytest.raises(ValueError, match=r"2 names stand for several sets.*duplicates="):
        read_gene_sets(path)
    with pytest.warns(InputWarning, match="joined"):
        assert read_gene_sets(path, duplicates="union")["ALPHA"] == (*FIRST, "QFX6")
    with pytest.warns(InputWarning, match="numbered"):
        sets = read_gene_sets(path, duplicates="rename")
    assert (sets["ALPHA"], sets["ALPHA (2)"], len(sets)) == (FIRST, ("QAX1", "QFX6"), 4)


@pytest.mark.parametrize("first", [0, 1])
def test_a_column_for_each_set_after_row_numbers(write, first):
    path = write(f",A,B\n{first},TP53,KRAS\n{first + 1},MYC,JUN\n")
    with pytest.warns(InputWarning, match="for genes: 'TP53', 'KRAS'"):
        assert read_gene_sets(path) == TWO


def test_an_enrichment_table_is_no_gmt(write):
    path = write("ID,Description,GeneRatio,geneID\nA,a b,2/9,TP53/MYC\nB,c d,2/8,KRAS/JUN\n")
    with pytest.raises(ValueError, match="set_column= and gene_column="):
        read_gene_sets(path)
    assert read_gene_sets(path, set_column="ID") == TWO


@pytest.mark.parametrize("row", ["{gene}\t{name}\tIEA\n", "{name}\t{gene}\tIEA\n"])
def test_pairs_with_a_third_column_and_no_header(write, row):
    expected = {"T:01": FIRST, "T:02": SECOND}
    rows = [row.format(name=name, gene=gene) for name in expected for gene in expected[name]]
    with pytest.warns(InputWarning, match="set_column= and gene_column="):
        assert read_gene_sets(write("".join(rows))) == expected


def test_several_sets_in_a_cell(write):
    with pytest.warns(InputWarning, match="a set for each term in cells such as 'T:01;T:02'"):
        sets = read_gene_sets(write("gene\tterm\nTP53\tT:01;T:02\nMYC\tT:02\n"))
    assert sets == {"T:01": ("TP53",), "T:02": ("TP53", "MYC")}


@pytest.mark.parametrize(
    "names",
    [
        ("Liver|T cell", "Liver|B cell", "Blood|T cell", "Blood|B cell"),
        ("T cell", "T cell, activated", "B cell", "B cell, activated"),
        ("death (GO:0008219)", "growth (GO:0040007)", "other", "1,2-diol"),
    ],
)
def test_a_sets_name_may_hold_marks(write, names):
    expected = {name: (f"QAX{i}", f"QBX{i}") for i, name in enumerate(names)}
    rows = "".join(f"{name}\t{gene}\n" for name in names for gene in expected[name])
    assert read_gene_sets(write("set\tgene\n" + rows)) == expected


def test_a_comma_in_a_name_is_no_weight(faults):
    sets = read_gene_sets(faults / "comma-gene-as-weight.txt")
    assert {"QRS5,7", "TUV1,2"} < set(sets.genes)
    assert not sets.weights


@quiet
@pytest.mark.parametrize(
    "saved",
    [
        "S\tna\t{}\t{}\t{}\t{}\n",
        'S,na,"{}","{}","{}","{}"\n',
        "S\nna\n{}\n{}\n{}\n{}\n",
        "{}\n{}\n{}\n{}\n",
        "set\tgene\nS\t{}\nS\t{}\nS\t{}\nS\t{}\n",
        "set\tgenes\nS\t{},{},{},{}\n",
        "set\tgenes\nS\t{} {} {} {}\n",
        '{{"S": ["{}", "{}", "{}", "{}"]}}',
    ],
    ids=["gmt", "csv", "gmx", "grp", "table", "commas", "spaces", "json"],
)
def test_names_with_marks_stay_in_every_layout(write, saved):
    genes = ("ARG5,6", "IMP2'", "PIP1;2", "ARG8")
    assert read_gene_sets(write(saved.format(*genes), "S.txt")) == GeneSets({"S": genes})


@pytest.mark.parametrize("weights", [("1.0", "0.5", "1.0"), ("3", "2", "1"), ("2", "0.5", "-1")])
def test_a_weighted_file_keeps_its_weights(write, weights):
    expected = dict(zip(["ARG5,6", "ARG8", "ARG1"], weights, strict=True))
    saved = "\t".join(["S", "", *map(",".join, expected.items())])
    assert read_gene_sets(write(saved)).weights["S"] == {g: float(w) for g, w in expected.items()}


def test_a_quoted_cell_of_many_lines(faults):
    sets = read_gene_sets(faults / "tall-quoted-cell.csv")
    assert {name: len(genes) for name, genes in sets.items()} == {"long path": 25, "short path": 6}


@quiet
@pytest.mark.parametrize(
    ("listed", "weights"),
    [
        (["QAX1+", "QBX2-", "QCX3"], {"QAX1": 1, "QBX2": -1, "QCX3": 1}),
        ({"QAX1": 2, "QBX2-": 3}, {"QAX1": 2, "QBX2": -3}),
        (["Cl-", "QBX2;d"], {"Cl-": 1, "QBX2": -1}),
    ],
)
def test_signs_in_python_sets(X, listed, weights):
    X = X.rename(columns={"QDX4": "Cl-", "QEX5": "Cl"})
    scorer = GeneSetTransformer({"S": listed}, method="mean", min_size=1, use_weights=True)
    assert scorer.fit(X).gene_sets_.weights == {"S": weights}


def test_reactomes_pairs_have_many_columns_and_no_header(write):
    rows = [f"{700 + i}\tR-{i % 2}\thttp://x/{i % 2}\tTAS\tHomo sapiens\n" for i in range(6)]
    path = write("".join(rows))
    with pytest.raises(ValueError, match="set_column= and gene_column="):
        read_gene_sets(path)
    assert read_gene_sets(path, set_column=2, gene_column=1)["R-0"] == ("700", "702", "704")


def test_sets_that_are_named_like_a_long_tables_headings(write):
    path = write("Signature,Targets\nQAX1,QDX4\nQBX2,QEX5\nQCX3,QFX6\n")
    with pytest.warns(InputWarning, match="a set of one gene.*format='columns'"):
        read_gene_sets(path)
    assert read_gene_sets(path, format="columns") == {"Signature": FIRST, "Targets": SECOND}
    assert len(read_gene_sets(path, format="table")) == 3
