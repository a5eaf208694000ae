"""What the estimators say of input that they can use, but that looks like a mistake."""

import numpy as np
import pandas as pd
import pytest

from sklearn_gsa import GeneSetTest, GeneSetTransformer
from sklearn_gsa.exceptions import InputWarning
from tests.studies import small_study

X, SHEET, SETS = small_study()
Y = SHEET["group"]
ENTREZ = {gene: 7000 + i for i, gene in enumerate(X)}


def fit_test(X=X, y=Y, sets=SETS, **settings):
    return GeneSetTest(sets, n_permutations=0, **settings).fit(X, y)


def fit_transformer(X=X, sets=SETS):
    return GeneSetTransformer(sets).fit(X)


both = pytest.mark.parametrize("fit", [fit_test, fit_transformer])


@both
@pytest.mark.parametrize(
    "values", [2 ** (X + 6), 2 ** (X + 6) - 30], ids=["TPM", "less background"]
)
def test_unlogged_values(fit, values):
    with pytest.warns(InputWarning, match="not on a log scale.*log2"):
        fit(values)


@pytest.mark.parametrize(
    "values",
    [
        X + 30,
        X * 1000,
        X + 1000,
        X.assign(g001=X["g001"] + 1e6),
        X.assign(g001=np.r_[400, X["g001"][1:]]),
    ],
    ids=range(5),
)
def test_large_values_without_the_tail_of_unlogged_ones_pass(values):
    assert fit_test(values).warnings_ == []


def test_doses_stay_classes_with_a_warning():
    doses = np.repeat([0, 1, 10, 100], 5)
    with pytest.warns(InputWarning, match="0, 1, 10, 100 .*unordered.*gene_score='t'"):
        assert fit_test(y=doses).comparison_.startswith("4 classes")
    assert fit_test(y=doses, gene_score="f").warnings_ == []
    assert fit_test(y=np.repeat([0, 1, 2, 3], 5)).warnings_ == []


def test_an_order_of_categories_that_is_not_used():
    y = pd.Categorical(["low", "high"] * 10, ["low", "high"], ordered=True)
    with pytest.warns(InputWarning, match="higher in 'low'.*positive_class='high'"):
        assert fit_test(y=y).up_means_ == "higher in low"
    assert fit_test(y=y, positive_class="low").warnings_ == []
    assert fit_test(y=y.reorder_categories(["high", "low"])).warnings_ == []
    with pytest.warns(InputWarning, match="order .* is not used.*gene_score='t'"):
        fit_test(y=pd.Categorical(np.repeat(list("abcd"), 5), ordered=True))


@both
def test_one_sample(fit):
    with pytest.raises(
        ValueError, match=r"only 1 sample\. The tests and most scores.* need a cohort"
    ):
        fit(X[:1])


@pytest.mark.parametrize("samples", [X.index, range(len(X))])
def test_transposed_with_integer_entrez_ids(samples):
    sets = {name: [str(ENTREZ[gene]) for gene in genes] for name, genes in SETS.items()}
    with pytest.raises(ValueError, match="looks transposed"):
        fit_transformer(X.rename(columns=ENTREZ).set_axis(samples).T, sets)


@pytest.mark.parametrize("pattern", ["{} (9)", "ENSG01.2|{}"])
def test_compound_names_match_by_their_part(pattern):
    with pytest.warns(InputWarning, match="matched by part .*name_part="):
        found = fit_test(X.rename(columns=pattern.format)).results_["score"]
    assert found.to_dict() == pytest.approx(fit_test().results_["score"].to_dict())


def test_the_number_in_a_probes_name_is_no_entrez_id():
    sets = {name: [str(ENTREZ[gene]) for gene in genes] for name, genes in SETS.items()}
    with pytest.raises(ValueError, match="look like probes"):
        fit_transformer(X.rename(columns=lambda gene: f"{ENTREZ[gene]}_at"), sets)


@pytest.mark.parametrize(
    ("spell", "option"),
    [
        ("ENSG{:011}".format, r"fetch_gene_names\('human'\).*--translate human.*name_column="),
        ("ENSMUSG{:011}".format, "--translate mouse"),
        (str, "--translate human"),
        ("Abc{}".format, "genes_in=.*--translate mouse"),
        ("{}_at".format, "chip=.*--chip"),
        ("x{}".format, "set_output.*gene_names"),
        (lambda i: f"g{i - 7000:03}" if i < 7008 else f"OLD{i}", "min_size=.*--translate human"),
    ],
)
def test_every_error_about_unmatched_genes_names_its_remedy(spell, option):
    with pytest.raises(ValueError, match=option):
        fit_transformer(X.rename(columns=lambda gene: spell(ENTREZ[gene])))
