"""Tables of annotations and of members that have no published format."""

import pandas as pd
import pytest

from sklearn_gsa import read_gene_sets
from tests.io.remedies import said

GENES = [f"QAX{i}" for i in range(6)]


@pytest.mark.parametrize(
    ("usual", "negated"), [("", "NOT"), ("enables", "NOT|enables"), ("part of", "not part of")]
)
def test_rows_marked_not_are_left_out_of_any_table_of_go_terms(write, usual, negated):
    rows = [f"{gene}\t{usual}\tGO:0900001\tnot available" for gene in [*GENES, "NOT"]]
    path = write("\n".join([*rows, f"QZZ1\t{negated}\tGO:0900001\tnot available"]))
    sets, messages = said(lambda: read_gene_sets(path, set_column=3, gene_column=1))
    assert dict(sets) == {"GO:0900001": (*GENES, "NOT")}
    assert "1 row marked NOT" in " ".join(messages)


def test_davids_genes_are_its_ids(write):
    rows = [f"{gene}\t{gene} protein\tGO:0900001~a,GO:0900002~b, or c," for gene in GENES]
    path = write("\n".join(["ID\tGene Name\tGOTERM_BP_DIRECT", *rows]))
    sets, _ = said(lambda: read_gene_sets(path))
    assert dict(sets) == dict.fromkeys(["GO:0900001", "GO:0900002"], tuple(GENES))


def test_a_matrix_of_members_is_named_and_can_be_made_long(write):
    matrix = pd.DataFrame(
        {"A": [1, 1, 1, 0, 0, 0], "B": [0, 0, 1, 1, 1, 1], "C": [1, 0] * 3}, GENES
    )
    with pytest.raises(ValueError, match=r"with 1 and 0.*melt"):
        read_gene_sets(write(matrix.to_csv()))
    long = matrix.reset_index(names="gene").melt("gene", var_name="set").query("value == 1")
    assert read_gene_sets(write(long.to_csv(index=False)))["A"] == tuple(GENES[:3])
