import anndata
import numpy as np
import pandas as pd
import polars as pl
import pytest
from numpy.testing import assert_allclose
from scipy import sparse

from sklearn_gsa import GeneSets, GeneSetTransformer, RankedSetTest, overrepresentation
from sklearn_gsa._inputs.compound_names import matching_part
from sklearn_gsa._inputs.names import find_names
from sklearn_gsa.exceptions import InputWarning
from tests.studies import fit, small_study

X, SHEET, SETS = small_study()
Y = SHEET["group"]
POSITIONS = {name: X.columns.get_indexer(genes) for name, genes in SETS.items()}


def scores(sets, X, y=Y, **settings):
    return fit(sets, X, y, n_permutations=0, **settings).results_["score"].sort_index()


def renamed(spell):
    return {name: [spell(int(gene[1:])) for gene in genes] for name, genes in SETS.items()}


def relabelled(spell):
    return X.rename(columns=lambda gene: spell(int(gene[1:])))


@pytest.mark.parametrize(
    ("sets", "values", "settings"),
    [
        (SETS, pl.from_pandas(X), {}),
        (SETS, anndata.AnnData(X), {}),
        (SETS, X.astype(object), {}),
        (SETS, X.astype("Float64"), {}),
        (SETS, X.to_numpy(), {"gene_names": X.columns}),
        (SETS, sparse.csr_array(X.to_numpy()), {"gene_names": list(X.columns)}),
        (POSITIONS, X.to_numpy().tolist(), {}),
        (POSITIONS, pd.DataFrame(X.to_numpy()), {}),
        (POSITIONS, X, {}),
        (GeneSets(SETS).to_frame(), X, {}),
        (GeneSets(SETS).to_frame()[["gene", "set"]], X, {}),
        (GeneSets(SETS).to_frame().set_axis(["source", "target"], axis=1).assign(w=1), X, {}),
        (pl.from_pandas(GeneSets(SETS).to_frame()), X, {}),
        (renamed(lambda i: 7000 + i), relabelled(lambda i: str(7000 + i)), {}),
        (renamed(lambda i: str(7000 + i)), relabelled(lambda i: 7000 + i), {}),
        (renamed(lambda i: 59 - i), relabelled(lambda i: 59.0 - i), {}),
        (renamed("ENSG{:011}".format), relabelled("ENSG{:011}.17".format), {}),
        (renamed("ENSG{:011}.3".format), relabelled("ENSG{:011}".format), {}),
    ],
    ids=lambda value: type(value).__name__,
)
def test_every_form_gives_the_same_scores(sets, values, settings):
    assert_allclose(scores(sets, values, **settings), scores(SETS, X), rtol=1e-12)


def test_a_path_to_gene_sets(tmp_path):
    GeneSets(SETS).to_gmt(tmp_path / "sets.gmt")
    assert_allclose(scores(tmp_path / "sets.gmt", X), scores(SETS, X))


def test_case_is_ignored_only_where_exact_matching_finds_far_fewer():
    with pytest.warns(InputWarning, match="without regard to case: 'G0.* as 'g0"):
        assert_allclose(scores(renamed("G{:03}".format), X), scores(SETS, X))
    test = fit({"mixed": [*X.columns[:12], "G030"]}, X, Y)
    assert test.results_["size"].iloc[0] == 12


def test_two_spellings_of_a_gene_count_once_and_an_unclear_one_is_reported():
    values = relabelled("ENSG{:011}.1".format).assign(**{"ENSG00000000000.2": X["g005"] ** 2})
    genes = [*map("ENSG{:011}".format, range(12)), "ENSG00000000001.1"]
    with pytest.warns(InputWarning, match="fits several columns of X: 'ENSG00000000000'"):
        assert fit({"a": genes}, values, Y).results_["size"].iloc[0] == 11


@pytest.mark.parametrize(
    ("sets", "values", "message"),
    [
        (SETS, relabelled("{}_at".format), "'0_at'.*look like probes"),
        (SETS, relabelled("ENSG{:011}".format), "X seems to use Ensembl IDs and the sets symbols"),
        (renamed(lambda i: 7000 + i), X, "X seems to use symbols and the sets Entrez IDs"),
        (SETS, relabelled("x{}".format), "set_output"),
        (SETS, X.to_numpy(), r'no gene names.*set_output\(transform="pandas"\)'),
        (renamed(lambda i: 30 + i), X.to_numpy(), "If they are Entrez IDs"),
        (SETS, X.iloc[:, :20].T, "transposed"),
        (SETS, X.T, "transposed"),
        (SETS, X.rename(columns={"g001": "g002"}), "several columns for one gene.*'g002'"),
        (SETS, X.assign(note="fine"), "text 'fine' for gene 'note' in sample 's0'"),
        (SETS, X.assign(g003=np.where(X.index == "s4", -np.inf, 1)), "infinity.*'g003'.*'s4'"),
        ({"a": ["g001", "g002"]}, X, "2 to 2 usable genes, but min_size=10"),
        ({}, X, "empty"),
        (SETS, X * 1e200, "too large or too small"),
        (SETS, X * 1e-200, "too large or too small"),
        (SETS, X * 0, "every one is constant"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
@pytest.mark.filterwarnings("ignore:X and y share no sample name")
def test_a_mismatch_names_its_cause(sets, values, message):
    with pytest.raises(ValueError, match=message):
        scores(sets, values)


def test_integers_that_might_be_entrez_ids_are_positions_only_with_a_warning():
    with pytest.warns(InputWarning, match="taken as column positions"):
        scores({"a": range(1, 13)}, X)


def test_coverage_lists_every_set_with_its_reason():
    values = X.assign(g000=1.0, g001=np.where(np.arange(20) < 9, X["g001"], np.nan))
    sets = {"kept": X.columns[:13], "small": X.columns[:11], "large": X.columns, "none": ["ZZ"]}
    with pytest.warns(InputWarning, match="Left out 2 genes"):
        test = fit(sets, values, Y, max_size=20)
    assert test.coverage_.to_dict("list") == {
        "listed_size": [13, 11, 60, 1],
        "usable_size": [11, 9, 58, 0],
        "kept": [True, False, False, False],
        "reason": [
            "",
            "fewer usable genes than min_size=10",
            "more usable genes than max_size=20",
            "no usable genes",
        ],
    }
    assert test.excluded_genes_.to_dict() == {
        "g000": "constant",
        "g001": "measured in under half of the samples",
    }


def test_missing_values_get_the_genes_mean_or_are_refused():
    holed = X.assign(g007=X["g007"].where(np.arange(20) >= 10))
    with pytest.warns(InputWarning, match="10 missing values.*'g007'"):
        assert_allclose(scores(SETS, holed), scores(SETS, holed.fillna(holed.mean())))
    with pytest.raises(ValueError, match=r"NaN.*'g007' in sample 's0'"):
        scores(SETS, holed, nan_policy="raise")


def test_raw_counts_warn():
    with pytest.warns(InputWarning, match="CountNormalizer.*--normalize-counts"):
        scores(SETS, np.round(2 ** (X + 6)))


@pytest.mark.parametrize(("n_sets", "basis"), [(24, "data"), (25, "catalog")])
def test_the_catalog_is_the_basis_from_25_sets_up(n_sets, basis):
    X, sheet, sets = small_study(n_sets=n_sets)
    assert fit(sets, X, sheet["group"]).restandardize_ == basis


def test_one_set_cannot_be_its_own_catalog():
    with pytest.raises(ValueError, match="restandardize='data'"):
        scores({"a": SETS["set0"]}, X, restandardize="catalog")


def test_weights_are_ignored_with_a_warning():
    weights = dict(zip(X.columns[:12], [1, -1] * 6, strict=True))
    table = pd.DataFrame({"source": "TF", "target": list(weights), "weight": weights.values()})
    for sets in ({"TF": weights}, table):
        with pytest.warns(InputWarning, match="weights, which are ignored"):
            assert_allclose(scores(sets, X), scores({"TF": list(weights)}, X))


def test_the_ending_that_probes_share_is_not_taken_for_their_name():
    probes = [f"{number}_at" for number in range(500)]
    assert matching_part(probes, lambda names: int("at" in names)) == (0, probes)


# What R 4's make.names gives for each.
IN_R = {
    "HLA-DRA": "HLA.DRA",
    "7157": "X7157",
    "1-Mar": "X1.Mar",
    "l(2)gl": "l.2.gl",
    "in": "in.",
    "_a": "X_a",
    ".1a": "X.1a",
    "a b": "a.b",
    "MGI:1": "MGI.1",
    "é-1": "é.1",
    "a_b": "a_b",
}


def test_names_that_r_has_respelt_match_on_either_side():
    for wanted, available in ((IN_R, IN_R.values()), (IN_R.values(), IN_R)):
        with pytest.warns(InputWarning, match="Matched 10 genes as R respells"):
            assert find_names(wanted, available).tolist() == list(range(11))


def test_r_is_not_blamed_for_other_names():
    assert find_names(["A-1", "A.1", "B-1"], ["A.1", "A-1", "B 1"]).tolist() == [1, 0, -1]
    assert find_names(["2", "9"], [f"X{i}" for i in range(1, 20)]).tolist() == [-1, -1]


@pytest.mark.parametrize(
    ("in_sets", "in_columns", "warning"),
    [
        ("HLA-{}", "HLA.{}", "as R respells"),
        ("70{}", "X70{}", "as R respells"),
        ("NM_{}", "NM_{}.2", "RefSeq's versions"),
        ("NM_{}.1", "NM_{}.2", "RefSeq's versions"),
        ("A{}", "B{0}///A{0}", "several genes"),
        ("A{}", "A{0} /// B{0}", "several genes"),
        ("B{0} /// A{0}", "A{}", "several genes"),
    ],
)
def test_other_spellings_give_the_same_scores_with_a_warning(in_sets, in_columns, warning):
    with pytest.warns(InputWarning, match=warning):
        found = scores(renamed(in_sets.format), relabelled(in_columns.format))
    assert_allclose(found, scores(SETS, X), rtol=1e-12)


@pytest.mark.filterwarnings("ignore:Matched .* several genes")
def test_a_measurement_of_two_genes_counts_once_in_each_set():
    genes, values = list(X.columns[1:12]), X.rename(columns={"g000": "A///B"})
    sets = {"a": ["A", *genes], "b": ["B", *genes], "both": ["A", "B", *genes]}
    expected = scores({name: ["g000", *genes] for name in sets}, X)
    assert_allclose(scores(sets, values), expected, rtol=1e-12)
    ranking = values.iloc[0]
    assert set(RankedSetTest(sets, n_permutations=0).fit(ranking).results_["size"]) == {12}
    for listed in (["A///B"], ["A", "B"]):
        found = overrepresentation(listed, sets, background=values.columns)
        assert found[["size", "overlap"]].to_numpy().tolist() == [[12, 1]] * 3


@pytest.mark.filterwarnings("ignore:Matched .* several genes")
def test_a_gene_takes_its_own_column_before_the_least_shared_one():
    columns = ["A///B///C", "B///A", "A"]
    assert find_names("ABC", columns, may_share=True).tolist() == [2, 1, 0]


def test_a_new_cohorts_shared_column_stands_for_one_fitted_gene():
    model = GeneSetTransformer(SETS, align_genes=True).fit(X)
    lacking = X.drop(columns="g001")
    with pytest.warns(InputWarning, match="lacks 1|several genes"):
        found, expected = map(
            model.transform, (lacking.rename(columns={"g000": "g000///g001"}), lacking)
        )
    assert_allclose(found, expected)
