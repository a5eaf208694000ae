import pandas as pd
import pytest

from sklearn_gsa import GeneSetTransformer, read_gene_sets
from tests.studies import small_study

X, _, SETS = small_study()
PAIRS = pd.DataFrame([(name, gene) for name in SETS for gene in SETS[name]], columns=["s", "g"])
CELLS = {"sets": PAIRS["s"], "genes": PAIRS["g"], "other": "KEGG", "ids": "ENSG" + PAIRS["g"]}


def kept_sets(gene_sets):
    kept = GeneSetTransformer(gene_sets).fit(X).gene_sets_
    return {name: set(genes) for name, genes in kept.items()}


@pytest.mark.parametrize(
    "columns",
    [
        {"gs_name": "sets", "ensembl_gene": "ids", "gene_symbol": "genes"},
        {"source": "sets", "target": "genes", "note": "other"},
        {"source": "other", "Pathway": "sets", "HGNC symbol": "genes"},
        {"Signature": "sets", "Member": "genes", "note": "other"},
        {"set": "sets", "gene_id": "ids", "gene_name": "genes"},
        {"Gene ID": "genes", "label": "sets"},
        {"label": "sets", "gene": "genes"},
    ],
    ids=",".join,
)
def test_a_file_and_a_dataframe_are_understood_alike(tmp_path, columns):
    table = pd.DataFrame({heading: CELLS[kind] for heading, kind in columns.items()})
    table.to_csv(tmp_path / "sets.csv", index=False)
    expected = {name: set(genes) for name, genes in SETS.items()}
    assert kept_sets(table) == kept_sets(read_gene_sets(tmp_path / "sets.csv")) == expected


@pytest.mark.parametrize(("gene", "gene_symbol"), [("genes", "ids"), ("ids", "genes")])
def test_of_two_gene_columns_the_one_that_matches_x_is_taken(gene, gene_symbol):
    table = pd.DataFrame(
        {"set": CELLS["sets"], "gene": CELLS[gene], "gene_symbol": CELLS[gene_symbol]}
    )
    assert kept_sets(table) == {name: set(genes) for name, genes in SETS.items()}
