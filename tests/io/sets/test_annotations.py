"""GAFs and other files that give each gene its terms, and published formats without sets."""

import pandas as pd
import pytest

from sklearn_gsa import read_gene_sets
from sklearn_gsa.exceptions import InputWarning
from sklearn_gsa.io._sets.collection import as_gene_sets
from tests.io.samples import SAVED, text

pytestmark = pytest.mark.filterwarnings("ignore::sklearn_gsa.exceptions.InputWarning")

A, B, C = "GO:0000001", "GO:0000002", "GO:0000003"
TERMS = {"g1": [A, B], "g2": [], "g3": [B], "g4": [C, A, B]}
PAIRS = [(gene, term) for gene in TERMS for term in TERMS[gene]]
SETS = {A: {"g1", "g4"}, B: {"g1", "g3", "g4"}, C: {"g4"}}


def members(sets):
    return {name: set(genes) for name, genes in sets.items()}


def gaf_row(gene, term, qualifier=""):
    names = ["SGD", f"S{gene}", gene, qualifier, term, "PMID:1", "IDA", "", "P", "a protein"]
    return [*names, f"old|Y{gene}W", "gene", "taxon:4932", "20200101", "SGD"]


GAF = [
    *(gaf_row(*pair) for pair in PAIRS),
    gaf_row("g2", A, "NOT"),
    gaf_row("g3", C, "NOT|enables"),
]


@pytest.mark.parametrize("top", ["!gaf-version: 1.0\n", "!by us\n!\n!gaf-version: 2.2\n", ""])
@pytest.mark.parametrize("end", ["\n", "\t\t\n"])
def test_a_gaf_has_a_set_for_each_term(write, top, end):
    with pytest.warns(InputWarning, match="2 rows marked NOT.*only its direct annotations"):
        assert members(read_gene_sets(write(top + text(GAF, end=end)))) == SETS


@pytest.mark.parametrize("way", ["quoted", "commas", "xlsx", "utf-16", "title", "spaces"])
def test_a_gaf_that_was_saved_again(write, way):
    assert members(read_gene_sets(write(SAVED[way](GAF)))) == SETS


@pytest.mark.parametrize("spelling", ["{}", "S{}", "Y{}W"], ids=["symbol", "ID", "synonym"])
def test_a_gafs_names_follow_the_expression(write, spelling):
    sets = as_gene_sets(write(text(GAF)), [spelling.format(gene) for gene in TERMS])
    assert members(sets) == {term: set(map(spelling.format, SETS[term])) for term in SETS}


def test_a_gaf_that_is_cut_short(write):
    with pytest.raises(ValueError, match=r"line 9: .*cut short"):
        read_gene_sets(write(text(GAF) + "SGD\tS1\tg1\t\tGO:00"))


def test_a_gaf_equals_a_grouping_by_pandas(faults):
    table = pd.read_table(faults / "gaf.gaf", comment="!", names=range(17))
    kept = table[~table[3].str.contains("NOT")]
    assert members(read_gene_sets(faults / "gaf.gaf")) == kept.groupby(4)[2].agg(set).to_dict()


def each_gene(header, row):
    return header + "".join(row(gene, terms) + "\n" for gene, terms in TERMS.items())


def trinotate_cell(terms):
    return "`".join(f"{term}^biological_process^a, b" for term in terms) or "."


def interproscan_row(gene, terms):
    found = f"{gene}\t{'a1' * 16}\t300\tPfam\tPF00001\ta fold\t1\t90\t1e-9\tT\t01-01-2020"
    return found + bool(terms) * f"\tIPR000001\ta fold\t{'|'.join(t + '(InterPro)' for t in terms)}"


FILES = {
    **{
        f"topGO {mark!r}": each_gene("", lambda gene, terms, m=mark: f"{gene}\t{m.join(terms)}")
        for mark in (",", ", ", ";", "|", " ", "\t")
    },
    "spaces": each_gene("", lambda gene, terms: f"{gene} {','.join(terms)}"),
    "headed": each_gene("locus,GO\n", lambda gene, terms: f'{gene},"{";".join(terms)}"'),
    "described": each_gene(
        "gene\tdescription\tannotation\n",
        lambda gene, terms: f"{gene}\t{gene} x\t{';'.join(terms)}",
    ),
    "pairs": text(PAIRS),
    "eggNOG": each_gene(
        "## emapper\n#query\tseed_ortholog\tevalue\tPreferred_name\tGOs\tKEGG_ko\n",
        lambda gene, terms: f"{gene}\t9.X\t1e-9\t-\t{','.join(terms) or '-'}\t-",
    )
    + "## 4 queries scanned\n",
    "Trinotate": each_gene(
        "#gene_id\ttranscript_id\tgene_ontology_BLASTX\tgene_ontology_Pfam\n",
        lambda g, terms: f"{g}\t{g}_i1\t{trinotate_cell(terms[:1])}\t{trinotate_cell(terms[1:])}",
    ),
    "InterProScan": each_gene("", interproscan_row),
    "Blast2GO": each_gene(
        "\tTags\tSeqName\tDescription\t#GO\tGO IDs\n",
        lambda g, terms: f"true\t[x]\t{g}\ta b\t{len(terms)}\t{'; '.join('P:' + t for t in terms)}",
    ),
    "annot": text([["g1", A, "a kinase"], ["g1", "EC:2.7.1.1"], *PAIRS[1:]]),
    "UniProt": each_gene(
        "Entry\tGene Names\tPathway\tGene Ontology (GO)\n",
        lambda g, terms: f"P{g}\t{g} old\t\t{'; '.join(f'a, b [{t}]' for t in terms)}",
    ),
    "BioMart": text(
        [["Gene stable ID", "GO term accession", "GO domain"], ["g2", "", ""]]
        + [[*pair, "biological_process"] for pair in PAIRS],
        ",",
    ),
    "biomaRt": text([["ensembl_gene_id", "go_id"], ["g2", ""], ["g5", "NA"], *PAIRS]),
    "gene2go": text(
        [
            ["#tax_id", "GeneID", "GO_ID", "Evidence", "Qualifier"],
            ["9", "g2", A, "IDA", "NOT enables"],
        ]
        + [["9", *pair, "IEA", "enables"] for pair in PAIRS]
    ),
}


@pytest.mark.parametrize("saved", FILES.values(), ids=FILES)
def test_genes_with_their_terms(write, saved):
    path = write(saved)
    assert members(read_gene_sets(path)) == members(as_gene_sets(path, list(TERMS))) == SETS


def test_terms_that_are_not_gos(write, faults):
    expected = {"ko00010": {"g1", "g2"}, "ko00020": {"g1"}}
    assert members(read_gene_sets(write("g1\tko00010,ko00020\ng2\tko00010\n"))) == expected
    path = write("#query\tGOs\tKEGG_Pathway\ng1\t-\tko00010,ko00020\ng2\t-\tko00010\ng3\t-\t-\n")
    assert members(read_gene_sets(path, set_column="KEGG_Pathway")) == expected
    with pytest.raises(ValueError, match="gives no gene a term"):
        read_gene_sets(path)
    assert "contig_100_g1" in read_gene_sets(faults / "gene-to-terms.tab")["GO:0900012"]


@pytest.mark.parametrize("description", [A, f"{A},{B}"])
def test_a_gmt_may_have_go_ids_as_descriptions(write, description):
    saved = f"x\t{description}\tg1\tg2\ny\t{C}\tg3\n"
    assert read_gene_sets(write(saved)) == {"x": ("g1", "g2"), "y": ("g3",)}


@pytest.mark.parametrize(
    ("saved", "cause"),
    [
        ("format-version: 1.2\n\n[Term]\nid: GO:0000001\n", "OBO file.*lists no genes"),
        ("!gpad-version: 2.0\nDB:1\t\tRO:1\tGO:0000001\n", "GPAD"),
        ("DB\tP1\tenables\tGO:0000001\tPMID:1\tECO:0000314\t\t\t20200101\tDB\t\t\n", "GPAD"),
        ("!gpi-version: 1.2\nDB\tP1\tg1\ta protein\n", "GPI"),
        ('#!genome x\n1\tx\tgene\t1\t9\t.\t+\t.\tgene_id "g1";\n', "GTF"),
        ("chr1\t10\t90\tg1\n", "BED"),
        (">g1 a gene\n" + "ACGT" * 9, "FASTA"),
        (">g1\nACGT\n>g2\nACGT\n>g3\nAC\n", "not one gene"),
        ("#1.2\n1\t2\nName\tDescription\ta\tb\ng1\tna\t1\t2\n", "GCT"),
        ("gene,a,b\n" + "".join(f"g{i},{i * 70},{i * 90}\n" for i in range(9)), "numbers such as"),
        ("".join(f"g{i}\t{i % 3 * 500}\n" for i in range(9)), "numbers such as"),
        (
            "gene,biotype,logFC,PValue\n"
            + "".join(f"g{i},{'xy'[i % 2]},1.5,0.{i}\n" for i in range(9)),
            "expression or results",
        ),
    ],
    ids=range(12),
)
def test_other_formats_are_refused(write, saved, cause):
    with pytest.raises(ValueError, match=cause):
        read_gene_sets(write(saved))
