import pytest
from matplotlib.figure import Figure

from sklearn_gsa import GeneSetTest
from sklearn_gsa.datasets import make_study


@pytest.fixture
def ax():
    return Figure((7.5, 6), layout="constrained").add_subplot()


@pytest.fixture(scope="package")
def study():
    return make_study(random_state=0)


@pytest.fixture(scope="package")
def fitted(study):
    test = GeneSetTest(study.gene_sets, n_permutations=1000, keep_null=True, random_state=0)
    return test.fit(study.X, study.y)
