"""The published tables of names, other spellings of a name, and the limits."""

import pandas as pd
import pytest

from sklearn_gsa import translate_genes
from sklearn_gsa.datasets import fetch_gene_names
from sklearn_gsa.exceptions import InputWarning
from sklearn_gsa.io._translation import offers, table_file
from tests.io.growth import n_calls, peak_bytes
from tests.io.samples import SAVED, text
from tests.io.translation.test_translate import HGNC, MGI, PLACE, table, translated

pytestmark = pytest.mark.filterwarnings("ignore:Translated the")

HOMOLOGY = "DB Class Key\tCommon Organism Name\tSymbol\tEntrezGene ID\n"


@pytest.mark.parametrize("gene", ["Bbb2", "ENSMUSG03", "ENSMUSG03.2", 23, "MGI:3"])
def test_an_id_has_the_namesake_of_its_symbol(write, gene):
    assert translate_genes([gene], write(MGI), write(text(HGNC), "hgnc")) == ["BBB2"]


@pytest.mark.parametrize(
    "tables",
    [
        [pd.DataFrame({"id": 7, "symbol": "Mx1", "old": "Mx", "human symbol": ["MX2", "MX1"]})],
        [{7: "Mx1", "Mx": "Mx1"}, {"Mx1": ["MX2", "MX1"]}],
    ],
)
@pytest.mark.parametrize("gene", [7, "Mx"])
def test_namesakes_in_other_tables(tables, gene):
    assert translate_genes([gene], tables) == ["MX1"]


def test_a_homology_class_leads_both_ways(write):
    path = write(
        HOMOLOGY + "1\tmouse\tMx1\t7\n1\tmouse\tMx2\t8\n1\thuman\tMX1\t9\n1\thuman\tMX2\t6"
    )
    assert translate_genes([8, 7], path) == ["MX2", "MX1"]
    assert translate_genes(["MX2"], path) == ["Mx2"]


def test_mgis_genes_are_the_same_by_ensembl_id_and_by_symbol(data_dir):
    of_mouse, of_human = fetch_gene_names("mouse", data_home=data_dir)
    mgi = pd.read_table(of_mouse, index_col=False, usecols=[0, 1, 9, 15]).dropna()
    mgi = mgi[mgi["HGNC ID"].str.contains("|", regex=False)]
    hgnc = pd.read_table(of_human, usecols=["hgnc_id", "symbol"])
    tables = mgi, hgnc[hgnc["hgnc_id"].isin(mgi["HGNC ID"].str.split("|").explode())]
    by_id = translate_genes(mgi["Ensembl Gene ID"].str.split("|").explode(), tables)
    assert "MX1" in by_id
    assert by_id == translate_genes(mgi["Marker Symbol"], tables)


@pytest.mark.parametrize(
    "headings",
    [
        ("ensembl_gene_id", "external_gene_name", "hsapiens_homolog_associated_gene_name"),
        ("ensembl_gene_id", "external_gene_name", "drerio_homolog_associated_gene_name"),
        ("ensembl_gene_id", "mgi_symbol", "hsapiens_homolog_associated_gene_name"),
        ("Gene stable ID", "Gene name", "Zebrafish gene name"),
        ("Gene.stable.ID", "Gene.name", "Human.gene.name"),
        ("mouse_id", "mouse_symbol", "human_symbol"),
    ],
)
def test_orthologs_are_not_passed_over(headings):
    names = pd.DataFrame([["ENSMUSG01", "Qa1", "RA1"]], columns=headings)
    assert translate_genes(["ENSMUSG01"], names) == translate_genes(["Qa1"], names) == ["RA1"]


@pytest.mark.parametrize(
    ("others", "expected"),
    [
        ({"Human paralogue associated gene name": "QA2", "Source of gene name": "RFAM"}, "QA1"),
        ({"Rat gene name": "Qa1", "Human gene name": "RA1"}, "RA1"),
    ],
)
def test_biomarts_other_columns(others, expected):
    names = pd.DataFrame([{"Gene stable ID": "ENSG01", **others, "Gene name": "QA1"}])
    assert translate_genes(["ENSG01"], names) == [expected]


@pytest.mark.parametrize("genes", [(11, 12), ("ENSG01", "ENSG02"), ("OLDA", "LOC12")])
def test_ncbis_gene_info(write, genes):
    path = write(
        "#tax_id\tGeneID\tSymbol\tSynonyms\tdbXrefs\tSymbol_from_nomenclature_authority\n"
        "9606\t11\tAAA1\tOLDA|X\tMIM:12|HGNC:HGNC:1|Ensembl:ENSG01\tAAA1\n"
        "9606\t12\tLOC12\t-\tEnsembl:ENSG02\t-\n"
    )
    assert translate_genes(genes, path) == ["AAA1", "LOC12"]


def test_positions_in_a_published_table_are_not_taken_for_ids():
    names = pd.DataFrame(
        {"MGI Accession ID": "MGI:1", "Marker Symbol": "Xa1", "Ensembl Gene start": [5]}
    )
    with pytest.raises(ValueError, match="Hardly any"):
        translate_genes([5, 6, 7], names)


@pytest.mark.parametrize("feature", ["mRNA", "lnc_RNA", "V_gene_segment", "pseudogene"])
@pytest.mark.parametrize("order", [1, -1])
def test_a_gff3_transcript_has_its_genes_name(write, feature, order):
    lines = [
        f"{PLACE.format('gene')}ID=gene:ENSG01;Name=ARG5%2C6\n",
        f"{PLACE.format(feature)}ID=transcript:ENST01;Parent=gene:ENSG01;Name=ARG5-201\n",
        f"{PLACE.format('exon')}Parent=transcript:ENST01;Name=ENSE01\n",
    ]
    regions = "##sequence-region scaffold 1 9\n" * 3000
    path = write("##gff-version 3\n" + regions + "".join(lines[::order]))
    assert translate_genes(["ENST01.4"], path) == translate_genes(["ENSG01"], path) == ["ARG5,6"]


def test_gencodes_second_version(write):
    gtf = write(f'{PLACE.format("gene")}gene_id "ENSG01.16_3"; gene_name "AAA1";\n')
    assert translate_genes(["ENSG01"], gtf) == translate_genes(["ENSG01.15_2"], gtf) == ["AAA1"]


def test_refseqs_versions_are_ignored_in_old_names_and_kept_in_new_ones():
    names = pd.DataFrame({"symbol": ["QA1", "QB2"], "refseq": ["NM_1", "XR_2.5"]})
    with pytest.warns(InputWarning, match="Ignored RefSeq's version in 2"):
        assert translate_genes(["NM_1.4", "XR_2.1"], names) == ["QA1", "QB2"]
    assert translate_genes(["QB2"], names, to_column="refseq") == ["XR_2.5"]


def test_names_that_r_has_respelt():
    names = pd.DataFrame(
        {"entrez": [7157, 12, 13, 14], "symbol": ["HLA-DRA", "2310009A05Rik", "A.1", "A-1"]}
    )
    assert translate_genes(["X7157", "X12"], names) == ["HLA-DRA", "2310009A05Rik"]
    respelt = ["HLA.DRA", "X2310009A05Rik", "A.1"]
    assert translate_genes(respelt, names) == ["HLA-DRA", "2310009A05Rik", "A.1"]


@pytest.mark.parametrize(
    ("rule", "expected"),
    [
        ("namesake", {"AAA1///BBB2": 1, "CCC3": 2}),
        ("drop", {"CCC3": 2}),
        ("all", {"AAA1": 1, "BBB2": 1, "CCC3": 2}),
    ],
)
@pytest.mark.parametrize("genes", [("OLDA///BBB2", "CCC3///NONE"), ("11 /// 12", "13 /// ---")])
def test_a_measurement_of_two_genes_stays_one(write, genes, rule, expected):
    with pytest.warns(InputWarning, match="that list several"):
        assert translated(table(*genes), write(text(HGNC)), ambiguous=rule) == expected


@pytest.fixture
def small_blocks(monkeypatch):
    monkeypatch.setattr(table_file, "_BLOCK_BYTES", 60)
    monkeypatch.setattr(table_file, "HEAD_ROWS", 5)


ROWS = [["old", "symbol", "id"], *([f"O{i}" * (i < 9), f"G{i}", f"ENSG{i}"] for i in range(40))]


@pytest.mark.parametrize("save", SAVED.values(), ids=SAVED)
def test_blocks_change_nothing(write, small_blocks, save):
    _, symbols, ids = zip(*ROWS[1:], strict=True)
    assert translate_genes(ids, write(save(ROWS))) == list(symbols)


def test_later_blocks_have_tall_cells_more_cells_and_the_files_lines(write, small_blocks):
    ids, symbols = [f"ENSG{i}" for i in range(40)], [f"G{i}" for i in range(40)]
    tall = "id,symbol,about\n" + "".join(f'ENSG{i},G{i},"a b\nc d"\n' for i in range(40))
    assert translate_genes(ids, write(tall)) == symbols
    widening = "".join(f"ENSG{i}\tG{i}" + "\ta b" * (i == 30) + "\n" for i in range(40))
    assert translate_genes(ids, write(widening)) == symbols
    with pytest.raises(ValueError, match="line 42: The row 'a' has 4 cells"):
        translate_genes(ids, write(text([*ROWS, [*"abcd"]])))


def tall(n):
    return ["gene_id\tsymbol\n" + "".join(f"Gm{i}\tG{i}\n" for i in range(n))]


def one_class(n):
    return [HOMOLOGY + "".join(f"1\tmouse\tGm{i}\n1\thuman\tGM{i}\n" for i in range(n))]


def one_row(n):
    return ["id\tsymbol\n" + "\t".join("|".join(f"{a}{i}" for i in range(n)) for a in ("Gm", "H"))]


def one_hub(n):
    return [
        "id\tlink\n" + "".join(f"Gm{i}\tHUB\n" for i in range(n)),
        "link\tsymbol\n" + "".join(f"HUB\tH{i}\n" for i in range(n)),
    ]


def hub_and_own(n):
    first, second = one_hub(n)
    own = "".join(f"Gm{i}\tY{i}\n" for i in range(n)), "".join(f"Y{i}\tZ{i}\n" for i in range(n))
    return [first + own[0], second + own[1]]


@pytest.mark.parametrize("make", [tall, one_class, one_row, one_hub, hub_and_own])
def test_ten_times_the_genes_take_ten_times_as_much(write, monkeypatch, make):
    monkeypatch.setattr(offers, "_PAIRS_FOR_ANY_TABLE", 0)

    def reading(n):
        paths = [write(content, f"{n}-{at}") for at, content in enumerate(make(n))]
        return lambda: translate_genes([f"Gm{i}" for i in range(n)], paths)

    small, large = reading(60), reading(600)
    assert n_calls(large) < 12 * n_calls(small)
    assert peak_bytes(large) < 12 * peak_bytes(small)


def test_a_table_takes_little_more_than_twice_its_text(write, monkeypatch):
    monkeypatch.setattr(table_file, "_BLOCK_BYTES", 2**12)
    path = write("gene_id\tsymbol\n" + "".join(f"ENSG{i:011}\tGENE{i}\n" for i in range(30_000)))
    buffer = 2**20  # Any file is read in chunks of this size.
    assert peak_bytes(lambda: translate_genes(["GENE1"], path)) < 2.5 * path.stat().st_size + buffer
