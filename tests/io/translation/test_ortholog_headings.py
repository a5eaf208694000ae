import pandas as pd
import pytest

from sklearn_gsa import translate_genes
from tests.io.remedies import said

IDS = [f"ENSMUSG9000000000{i}" for i in range(3)]
MOUSE, HUMAN = ["Qax1", "Qbx2", "Qcx3"], ["QAX1", "RBX2", "RCX3"]


@pytest.mark.parametrize(
    "heading", ["human_ortholog", "ortholog_name", "human", "HumanGene", "Gene.name.1"]
)
def test_a_column_of_orthologs_is_the_one_wanted(heading):
    table = pd.DataFrame({"Gene.stable.ID": IDS, "Gene.name": MOUSE, heading: HUMAN})
    table["Human homology type"] = "ortholog_one2one"
    assert said(lambda: translate_genes(IDS, table))[0] == HUMAN
