"""Whatever a message about gene sets advises is done here, and must work."""

import re
from functools import partial

import pandas as pd
import pytest

from sklearn_gsa import GeneSets, read_gene_sets
from sklearn_gsa.io._sets.collection import as_gene_sets
from tests.io.remedies import follow, said
from tests.io.samples import text
from tests.io.sets.test_annotations import GAF, A, C

TWO = {"A": ("TP53", "MYC"), "B": ("KRAS", "JUN")}
SQUARE = "a\tb\tc\nd\te\tf\ng\th\ti\n"
MARKERS = "Marker,Kind,Lineage\nTP53,A,x\nMYC,A,x\nKRAS,B,y\nJUN,B,y\n"
REPEATED = "A\tna\tTP53\nA\tna\tMYC\tJUN\n"
WEIGHTED = "set,gene,weight,lfc\nA,TP53,high,2\nA,MYC,1,3\n"
PAIRS = {"set_column": 1, "gene_column": 2}


@pytest.mark.parametrize(
    ("saved", "complaint", "remedy", "name", "genes"),
    [
        (SQUARE, "may hold a set", {"format": "gmt"}, "a", "c"),
        (SQUARE, "may hold a set", {"format": "gmx"}, "a", "g"),
        (SQUARE, "may hold a set", {"format": "rows"}, "a", "b c"),
        (SQUARE, "may hold a set", {"format": "columns"}, "a", "d g"),
        (SQUARE, "may hold a set", PAIRS, "d", "e"),
        (MARKERS, "Cannot tell", {"set_column": "Kind", "gene_column": "Marker"}, "A", "TP53 MYC"),
        (MARKERS, "Cannot tell", {"format": "gmt"}, "TP53", "x"),
        (MARKERS, "Cannot tell", {"format": "columns"}, "Kind", "A B"),
        (
            "gene,n\nTP53,1.5\nMYC,2.5\n",
            "numbers such",
            {"set_column": 2, "gene_column": 1},
            "1.5",
            "TP53",
        ),
        ("TP53\tA\nMYC\tA\nKRAS\tB\nJUN\tB\n", "Took column 1", PAIRS, "TP53", "A"),
        (
            "kind\tmarker\nA\tTP53\nA\tMYC\n",
            "for the header",
            {"set_column": "kind", "gene_column": "marker"},
            "A",
            "TP53 MYC",
        ),
        ("A\tTP53\tMYC\tJUN\nB\tMYC\tFOS\n", "look like genes", {"format": "rows"}, "B", "MYC FOS"),
        ("A,B\nTP53,KRAS\nMYC,JUN\n", "for genes", {"format": "gmx"}, "A", "MYC"),
        ("A,B\nabc,def\nMYC,JUN\n", "for descriptions", {"format": "columns"}, "A", "abc MYC"),
        (
            "Signature,Targets\nA1,D4\nB2,E5\nC3,F6\n",
            "set of one gene",
            {"format": "columns"},
            "Targets",
            "D4 E5 F6",
        ),
        (
            "Signature,Targets\nA1,D4\nB2,E5\nC3,F6\n",
            "set of one gene",
            {"format": "table"},
            "A1",
            "D4",
        ),
        (
            "A\tna\tTP53,MYC\nB\tna\tKRAS,JUN\n",
            "with a comma",
            {"set_column": 1, "gene_column": 3},
            "A",
            "TP53 MYC",
        ),
        ("A\tna\tCl-\tTP53\n", "for a sign", {"signs": False}, "A", "Cl- TP53"),
        (REPEATED, "occurs twice", {"duplicates": "union"}, "A", "TP53 MYC JUN"),
        (REPEATED, "occurs twice", {"duplicates": "rename"}, "A (2)", "MYC JUN"),
        (WEIGHTED, "not kept", {"weight_column": "lfc"}, "A", "TP53 MYC"),
        (
            'set,id,genes\nS,a,"TP53,MYC"\nS,b,"KRAS,JUN"\n',
            "joined the rows",
            {"set_column": "id"},
            "b",
            "KRAS JUN",
        ),
        (text(GAF), "go by 'symbol'", {"gene_column": "ID"}, A, "Sg1 Sg4"),
        (text(GAF), "go by 'symbol'", {"gene_column": "DB Object ID"}, A, "Sg1 Sg4"),
        (text(GAF), "go by 'symbol'", {"gene_column": 11}, C, "old Yg4W"),
    ],
    ids=range(25),
)
def test_an_argument_that_is_named_works(write, saved, complaint, remedy, name, genes):
    sets = follow(partial(read_gene_sets, write(saved)), complaint, **remedy)
    assert sets[name] == tuple(genes.split())


@pytest.mark.parametrize(
    ("given", "complaint", "changed"),
    [
        ({"weight_column": "weight"}, "leave out weight_column=", {"weight_column": None}),
        ({"set_column": 2, "gene_column": 2}, "same column", {"set_column": 1}),
        ({"set_column": 1, "format": "gmt"}, "are for tables", {"format": "table"}),
    ],
)
def test_an_argument_that_is_to_change(write, given, complaint, changed):
    read = partial(read_gene_sets, write(WEIGHTED), **given)
    assert follow(read, complaint, **changed) == {"A": TWO["A"]}


def test_a_gafs_columns_must_differ(write):
    read = partial(read_gene_sets, write(text(GAF)), gene_column=5)
    assert follow(read, "same column", gene_column=3)[C] == ("g4",)


def test_a_column_without_names(write):
    path = write(f"#query\tPreferred_name\tGOs\ng1\t-\t{A}\n")
    read = partial(read_gene_sets, path, gene_column=2)
    assert follow(read, "names no gene", gene_column="query") == {A: ("g1",)}


def test_descriptions_that_the_expression_took_for_genes(write):
    path = write("A\tTP53\tMYC\tJUN\nB\tKRAS\tFOS\n")
    _, (advice,) = said(partial(as_gene_sets, path, ["TP53", "KRAS"]))
    assert "format='gmt'" in advice
    assert read_gene_sets(path, format="gmt") == {"A": ("MYC", "JUN"), "B": ("FOS",)}


def reactome(i):
    pathway = f"R-HSA-{i % 3}"
    return [
        str(7000 + i // 2),
        pathway,
        f"https://x/{pathway}",
        f"path {i % 3}",
        "TAS",
        "Homo sapiens",
    ]


@pytest.mark.parametrize(
    ("rows", "name", "genes"),
    [
        (list(map(reactome, range(12))), "R-HSA-0", ("7000", "7001", "7003", "7004")),
        (
            [[f"hsa:{i // 2}", f"path:hsa0000{i % 3}"] for i in range(8)],
            "path:hsa00000",
            ("hsa:0", "hsa:1", "hsa:3"),
        ),
        (None, "GO:0900001", ("QZB1", "YZL003W")),
    ],
    ids=["Reactome", "KEGG", "SGD"],
)
def test_the_suggested_numbers_work(faults, write, rows, name, genes):
    path = write(text(rows)) if rows else faults / "headerless-annotation.tab"
    read = partial(read_gene_sets, path)
    _, (question,) = said(read)
    assert repr(name) in question
    numbers = {key: int(at) for key, at in re.findall(r"(\w+_column)=(\d+)", question)}
    sets = follow(read, "Cannot tell", **numbers)
    assert set(genes) <= set(sets[name])
    assert "" not in sets


@pytest.mark.parametrize(
    ("saved", "complaint", "mended"),
    [
        ("A na TP53 MYC\nB na KRAS JUN\n", "put tabs", "A\tna\tTP53\tMYC\nB\tna\tKRAS\tJUN\n"),
        (
            "A\tna\tTP53\tMYC\n\tna\tKRAS\tJUN\n",
            "has no name",
            "A\tna\tTP53\tMYC\nB\tna\tKRAS\tJUN\n",
        ),
        (
            "C\tFOS\nA\tTP53\nA\tMYC\n",
            "add a header",
            "set\tgene\nA\tTP53\nA\tMYC\nB\tKRAS\nB\tJUN\n",
        ),
        (
            "set\tgene\nA;B\tTP53\nA\tTP53\n",
            "a row for each pair",
            "set\tgene\nA\tTP53\nA\tMYC\nB\tKRAS\nB\tJUN\n",
        ),
    ],
    ids=range(4),
)
def test_a_file_that_is_to_be_edited(write, saved, complaint, mended):
    assert complaint in " ".join(said(partial(read_gene_sets, write(saved)))[1])
    assert said(partial(read_gene_sets, write(mended))) == (TWO, [])


def test_remedies_for_objects_need_no_argument_of_the_reader():
    def advice(sets):
        return " ".join(said(partial(as_gene_sets, sets))[1])

    table = pd.DataFrame([row.split(",") for row in MARKERS.split()[1:]], columns=list("mkl"))
    assert "only those two" in advice(table)
    assert "_column=" not in advice(table)
    assert as_gene_sets(table[["k", "m"]]) == TWO
    assert as_gene_sets(table.rename(columns={"k": "set", "m": "gene"})) == TWO

    weighted = pd.DataFrame({"set": "A", "gene": TWO["A"], "weight": "high", "lfc": [2, 3]})
    assert "Call the column of weights 'weight'" in advice(weighted)
    renamed = weighted.drop(columns="weight").rename(columns={"lfc": "weight"})
    assert as_gene_sets(renamed).weights["A"] == {"TP53": 2, "MYC": 3}

    lists = pd.DataFrame({"term": "S", "id": ["A", "B"], "genes": ["TP53,MYC", "KRAS,JUN"]})
    assert "tells them apart 'set'" in advice(lists)
    assert as_gene_sets(lists.rename(columns={"id": "set"})) == TWO

    assert "GeneSets({name: genes})" in advice({"A": ["Cl-"]})
    assert as_gene_sets(GeneSets({"A": ["Cl-"]}))["A"] == ("Cl-",)
