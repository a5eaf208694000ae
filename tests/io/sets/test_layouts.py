"""Small files of sets in rows, whose names are spelt in more than one way."""

import pytest

from sklearn_gsa.io._sets.collection import as_gene_sets
from tests.io.samples import text

pytestmark = pytest.mark.filterwarnings("ignore::sklearn_gsa.exceptions.InputWarning")

COMPOUNDS = ["Citric acid", "glucose", "Lactic acid", "ribose", "Malic acid", "xylose", "sucrose"]
FLY_GENES = ["Apc", "CG6519", "wg", "Ptc", "CG28207", "dpp", "Myc", "CG1234", "hh", "Ubx", "eve"]


@pytest.mark.parametrize(
    ("names", "description", "members"),
    [
        (["set 1", "set 2", "set 3"], "0.5{}", [FLY_GENES[:5], FLY_GENES[5:8], FLY_GENES[7:]]),
        (["1", "2", "3"], "kind{}", [COMPOUNDS[:5], COMPOUNDS[1:6], COMPOUNDS[2:]]),
    ],
    ids=["fly", "metabolites"],
)
def test_three_sets_saved_as_csv(write, names, description, members):
    expected = dict(zip(names, map(tuple, members), strict=True))
    rows = [[name, description.format(i), *expected[name]] for i, name in enumerate(names)]
    assert as_gene_sets(write(text(rows, ","), "sets.csv")) == expected


def test_sorted_rows_of_metabolites_without_descriptions(write):
    expected = {
        f"SET_{i}": (*(f"{start}{i}ic acid" for start in "AB"), *(f"{s}{i}ose" for s in "cde"))
        for i in range(12)
    }
    measured = [name for members in expected.values() for name in members]
    path = write(text([[name, *members] for name, members in expected.items()]))
    assert as_gene_sets(path, measured) == expected
