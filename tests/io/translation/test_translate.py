import gzip

import pandas as pd
import pytest

from sklearn_gsa import GeneSets, translate_genes
from sklearn_gsa.datasets import fetch_gene_names, fetch_gene_sets, fetch_p53
from sklearn_gsa.exceptions import InputWarning
from tests.io.samples import SAVED, text

pytestmark = pytest.mark.filterwarnings("ignore:Translated the")

# BBB2 is a current symbol, and was once CCC3's. TWO1 was once two genes'.
HGNC = [
    ["hgnc_id", "symbol", "name", "prev_symbol", "omim_id", "entrez_id", "ensembl_gene_id"],
    ["HGNC:1", "AAA1", "gene a", "OLDA|TWO1", "12", "11", "ENSG01"],
    ["HGNC:2", "BBB2", "gene b", "", "13", "12", "ENSG02"],
    ["HGNC:3", "CCC3", "gene c", "BBB2|TWO1", "11", "13", "ENSG03"],
]
MGI = (
    "MGI Accession ID\tMarker Symbol\tEntrezGene ID\tEnsembl Gene ID\tHGNC ID\n"
    "MGI:1\tXa1\t21\tENSMUSG01\tHGNC:1\t\n"
    "MGI:2\tXa2\t22\tENSMUSG02\tHGNC:1\t\n"
    "MGI:3\tBbb2\t23\tENSMUSG03\tHGNC:2|HGNC:3\t\n"
    "MGI:4\tXd4\t24\tnull\tnull\t\n"
)
PLACE = "1\tsrc\t{}\t1\t9\t.\t+\t.\t"
GTF = "#!genome-build x\n" + "".join(
    f'{PLACE.format(feature)}gene_id "ENSG0{i}.7"; {more}gene_name "{name}";\n'
    for i, name in ((1, "AAA1"), (2, "BBB2"))
    for feature, more in (("gene", ""), ("transcript", f'transcript_id "ENST0{i}"; '), ("exon", ""))
)


def table(*genes, values=None):
    return pd.DataFrame([values or range(1, len(genes) + 1)], columns=genes)


def translated(X, *tables, **settings):
    return translate_genes(X, *tables, **settings).iloc[0].to_dict()


@pytest.fixture
def hgnc(write):
    return write(text(HGNC), "hgnc")


@pytest.mark.parametrize(
    "genes",
    [
        ("ENSG01", "ENSG02"),
        ("ENSG01.5", "ENSG02.12"),
        (11, 12),
        ("OLDA", "BBB2"),
        ("AAA1", "ENSG02"),
        ("ENSG01|x", "ENSG02|y"),
    ],
)
def test_each_kind_of_name_finds_its_column(hgnc, genes):
    assert translated(table(*genes), hgnc) == {"AAA1": 1, "BBB2": 2}


@pytest.mark.parametrize("save", SAVED.values(), ids=SAVED)
def test_the_way_that_a_table_was_saved_changes_nothing(write, save):
    assert translated(table("ENSG01", "OLDA", "ENSG03"), write(save(HGNC))) == {
        "AAA1": 3,
        "CCC3": 3,
    }


@pytest.mark.parametrize(
    "saved",
    [
        "Gene stable ID\tTranscript stable ID\tGene name\tGene type\n"
        "ENSG01\tENST01\tAAA1\tlncRNA\nENSG01\tENST03\tAAA1\tlncRNA\nENSG02\tENST02\tBBB2\tmiRNA\n",
        "Probe Set ID\tGene Symbol\tGene Title\nENSG01\tAAA1\tgene a\nENSG02\tBBB2\tgene b\n",
        "ENSG01\tAAA1\nENSG02\tBBB2\n",
        "to,from\nAAA1,ENSG01\nBBB2,ENSG02\n",
        GTF,
        gzip.compress(GTF.encode()),
        GTF.encode("utf-16"),
        f"##gff-version 3\n{PLACE.format('gene')}ID=g1;Name=AAA1;gene_id=ENSG01\n"
        f"{PLACE.format('ncRNA_gene')}ID=g2;Name=BBB2;gene_id=ENSG02\n",
    ],
    ids=["BioMart", "CHIP", "no header", "reversed", "GTF", "gzip", "UTF-16", "GFF3"],
)
def test_other_tables(write, saved):
    assert translated(table("ENSG01", "ENSG02"), write(saved)) == {"AAA1": 1, "BBB2": 2}


def test_tables_in_memory():
    names = {"ENSG01": "AAA1", "ENSG02": "BBB2", "ENSG03": None}
    for form in (names, pd.Series(names), pd.Series(names).to_frame("symbol")):
        assert translated(table(*names), form) == {"AAA1": 1, "BBB2": 2}
    assert translated(table("A", "B"), {"A": "B", "B": "C"}) == {"B": 1, "C": 2}


def test_a_current_symbol_is_never_another_genes_former_one(hgnc):
    # Even where the former symbols are the column that matches best.
    assert translated(table("OLDA", "BBB2", "TWO1"), hgnc) == {"AAA1": 1, "BBB2": 2}
    assert translated(table("BBB2"), hgnc, from_column="prev_symbol") == {"BBB2": 1}


@pytest.mark.parametrize(
    ("values", "settings", "joined"),
    [
        ([3, 5], {}, 8),
        ([300.5, 5000.5], {}, 5301),
        ([3.5, 5.5], {}, 4.5),
        ([3, 5], {"duplicates": "max"}, 5),
    ],
    ids=["counts", "estimated counts", "logarithms", "chosen"],
)
def test_counts_are_summed_and_logarithms_averaged(hgnc, values, settings, joined):
    X = table("OLDA", "AAA1", "BBB2", "CCC3", values=[*values, 1, 2])
    assert translated(X, hgnc, **settings)["AAA1"] == joined
    assert list(X) == ["OLDA", "AAA1", "BBB2", "CCC3"]


def test_the_report(hgnc):
    X = table("OLDA", "AAA1", "BBB2", "TWO1", "NONE")
    said = "Renamed 1: 'OLDA' to 'AAA1'.*Joined 2.*'sum'.*1 ambiguous.*'TWO1'.*Lost 1.*'NONE'"
    with pytest.warns(InputWarning, match=said):
        _, report = translate_genes(X, hgnc, return_report=True)
    assert report.to_dict("list") == {
        "new_name": ["AAA1", "AAA1", "BBB2", "", ""],
        "status": ["renamed", "unchanged", "unchanged", "ambiguous", "lost"],
        "joined": [True, True, False, False, False],
        "candidates": ["AAA1", "AAA1", "BBB2", "AAA1, CCC3", ""],
    }
    assert list(translate_genes(X, hgnc, keep_unmatched=True)) == ["AAA1", "BBB2", "TWO1", "NONE"]


@pytest.mark.parametrize(
    "genes", [("Xa1", "Xa2", "Xd4"), ("ENSMUSG01", "ENSMUSG02", "ENSMUSG09"), (21, 22, 24)]
)
def test_mouse_to_human(write, hgnc, genes):
    assert translated(table(*genes), write(MGI), hgnc) == {"AAA1": 3}
    assert list(translate_genes(table(*genes), write(MGI)))[:2] == ["Xa1", "Xa2"]


@pytest.mark.parametrize(
    ("rule", "others"), [("namesake", ["BBB2"]), ("drop", []), ("all", ["BBB2", "CCC3"])]
)
def test_a_gene_with_several_orthologs(write, hgnc, rule, others):
    X = translate_genes(table("Xa1", "Bbb2"), [write(MGI), hgnc], ambiguous=rule)
    assert list(X) == ["AAA1", *others]


@pytest.mark.parametrize(
    "saved",
    [
        "Gene stable ID,Gene name,Human gene name\nENSMUSG01,Xa1,AAA1\nENSMUSG02,Xb2,BBB2\n",
        "mouse,human\nXa1,AAA1\nXb2,BBB2\n",
        "DB Class Key\tCommon Organism Name\tSymbol\n1\tmouse, laboratory\tXa1\n1\thuman\tAAA1\n"
        "2\tmouse, laboratory\tXb2\n2\thuman\tBBB2\n",
    ],
)
def test_other_tables_of_orthologs(write, saved):
    assert translated(table("Xa1", "Xb2"), write(saved)) == {"AAA1": 1, "BBB2": 2}


def test_sets_keep_their_descriptions_and_weights(hgnc):
    sets = GeneSets({"w": {"OLDA": 1, "AAA1": 2, "CCC3": -1}, "p": ["OLDA", "NONE"]}, {"p": "x"})
    found = translate_genes(sets, hgnc)
    assert found == GeneSets({"w": {"AAA1": 1.5, "CCC3": -1}, "p": ["AAA1"]})
    assert found.descriptions["p"] == "x"
    assert translate_genes({"s": ["AAA1", "CCC3"]}, hgnc, to_column="entrez_id") == {
        "s": ("11", "13")
    }


@pytest.mark.parametrize(
    ("X", "settings", "cause"),
    [
        (table("Xa1", "Xa2"), {}, r"Hardly any.*fetch_gene_names\('mouse'\).*from_column="),
        (table("ENSG01", "ENSG02").T, {}, "transposed"),
        (table("AAA1", "OLDA"), {"duplicates": "error"}, "one name: 'AAA1'.*duplicates="),
        (table("AAA1"), {"to_column": "nickname"}, "no column 'nickname' for to_column="),
        (table("AAA1"), {"from_column": "entrez_id"}, "None of the genes.*from_column="),
        (table("AAA1").assign(note="x"), {}, "only numbers.*'note'"),
        (table("AAA1"), {"ambiguous": "first"}, "ambiguous must be one of"),
    ],
)
def test_mistakes(hgnc, X, settings, cause):
    with pytest.raises(ValueError, match=cause):
        translate_genes(X, hgnc, **settings)


@pytest.mark.parametrize(
    ("saved", "cause"),
    [
        ("gene\nAAA1\nBBB2\n", "two columns"),
        ("id,a,b\nENSG01,AAA1,Xa1\n", "Cannot tell .*to_column="),
        ("\t".join(["id"] * 201) + "\n" + "A\t" * 201, "past the limits"),
        ("\t".join(["id"] * 100) + "\n" + "A\tB\n" * 100, "past the limits"),
        (gzip.compress(GTF.encode() * 2000) * 100, "unpacks to more than the limit"),
    ],
    ids=range(5),
)
def test_faulty_tables(write, saved, cause):
    with pytest.raises(ValueError, match=cause):
        translate_genes(table("ENSG01"), write(saved))


def test_former_symbols_give_the_p53_study_a_tenth_more_hallmark_genes(data_dir):
    X, listed = fetch_p53(data_home=data_dir).X, fetch_gene_sets("hallmark", data_home=data_dir)
    renamed = translate_genes(X, fetch_gene_names(data_home=data_dir))
    assert renamed["TOR1A"].equals(X["DYT1"])
    assert renamed.columns.isin(listed.genes).sum() > 1.1 * X.columns.isin(listed.genes).sum()


def test_biomarts_entrez_ids_are_not_former_symbols():
    entrez = "NCBI gene (formerly Entrezgene) ID"
    table = pd.DataFrame({"Gene name": ["AAA1"], "Gene Synonym": ["OLDA"], entrez: ["11"]})
    with pytest.warns(InputWarning, match="from 'NCBI gene .* to 'Gene name'"):
        assert translate_genes(GeneSets({"a": ["11"]}), table) == {"a": ("AAA1",)}
    assert translate_genes(GeneSets({"a": ["OLDA"]}), table) == {"a": ("AAA1",)}
