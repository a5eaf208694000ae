from io import StringIO
from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from pandas.testing import assert_frame_equal

from sklearn_gsa import GeneSets, GeneSetTest, RankedSetTest, overrepresentation
from sklearn_gsa._support.outputs import write_table
from sklearn_gsa.analysis import set_network, themes
from tests.nested_sets import GENES, PROGRAMMES, gene_scores, nested_sets, samples

SETS, SCORES = nested_sets(), gene_scores()


def ranked(sets=SETS, scores=SCORES, **options):
    settings = {"pool": True, "n_permutations": 200, "fdr": 0.001, "restandardize": "data"}
    return RankedSetTest(sets, random_state=0, **settings | options).fit(scores)


@pytest.fixture(scope="module")
def test():
    return ranked()


@pytest.fixture(scope="module")
def listed():
    return overrepresentation(SCORES.index[SCORES.abs() > 2.3], SETS, background=GENES)


def assert_programmes(table):
    assert set(table["theme"]) == set(PROGRAMMES)
    assert len(table) > 20
    assert (table["theme"] == table.index.str.split(" / ").str[0]).all()
    assert list(table.drop_duplicates("theme").index) == list(table["theme"].unique())


def test_each_programme_is_one_theme_in_every_kind_of_test(test, listed):
    X, y = samples()
    settings = {"gene_score": "moderated_t", "null_model": "rotation", "n_permutations": 1000}
    with_samples = GeneSetTest(SETS, studentize=True, pool=True, random_state=0, **settings)
    assert_programmes(themes(test))
    assert_programmes(themes(with_samples.fit(X, y), fdr=0.02))
    assert_programmes(themes(listed))
    assert_programmes(themes(ranked(scores=SCORES.abs(), signed=False)))
    directions = themes(test).groupby("theme")["direction"].unique().map(list).to_dict()
    assert directions == {"growth": ["up"], "=stress <b>": ["up"], "repair": ["down"]}


def test_the_share_is_that_of_the_sets_signal_in_the_lead(test, listed):
    for name, row in themes(test).iterrows():
        signal = (SCORES[list(SETS[name])] * (1 if row["direction"] == "up" else -1)).clip(0)
        assert_allclose(row["share"], signal.filter(SETS[row["theme"]]).sum() / signal.sum())
    for name, row in themes(listed, fdr=0.001).iterrows():
        assert_allclose(row["share"], np.isin(listed["genes"][name], SETS[row["theme"]]).mean())


@pytest.mark.parametrize(("n_own", "n_themes"), [(4, 1), (5, 2)])
def test_a_lead_needs_five_genes_of_its_own(n_own, n_themes):
    scores = SCORES.mask(GENES.isin(GENES[60 : 60 + n_own]), 4)
    sets = SETS.filter(names=[name for name in SETS if name.startswith("other")])
    sets |= {"growth": GENES[:60], "second": GENES[50 : 60 + n_own]}
    scores[GENES[100:150]] = scores[GENES[60 + n_own : 100]] = 0.5
    table = themes(ranked(sets, scores + np.linspace(0, 0.1, len(GENES))))
    assert (len(table), table["theme"].nunique()) == (2, n_themes)


def test_a_weak_set_without_signal_in_any_lead_is_not_named_after_one(listed):
    weak = {"size": 30, "overlap": 3, "expected": 1, "p_value": 0.001, "q_value": 0.001}
    table = listed.head(1).copy()
    table.loc["apart"] = weak | {"genes": ["x", "y", "z"]}
    table.loc["like apart"] = weak | {"genes": ["x", "y", "w"]}
    found = themes(table, fdr=0.001)
    assert list(found["theme"]) == [table.index[0], "apart", "apart"]


def test_a_gene_with_a_negative_weight_adds_to_the_other_side():
    both = dict.fromkeys(GENES[:30], 1) | dict.fromkeys(GENES[100:130], -1)
    test = ranked(SETS | GeneSets({"both": both}), use_weights=True, n_permutations=2000, fdr=0.05)
    row = themes(test).loc["both"]
    signal = (SCORES[list(both)] * pd.Series(both)).clip(0)
    assert row["direction"] == "up"
    assert_allclose(row["share"], signal.filter(test.gene_sets_[row["theme"]]).sum() / signal.sum())


def test_the_order_of_sets_and_genes_plays_no_part(test):
    backwards = ranked({name: SETS[name][::-1] for name in reversed(list(SETS))}, SCORES[::-1])
    assert_frame_equal(themes(backwards), themes(test))


def test_a_saved_table_of_a_list_gives_the_same_themes(listed):
    plain = listed[~listed.index.str.startswith("=")]
    write_table(plain, text := StringIO())
    for saved in (text.getvalue(), plain.to_csv(sep="\t")):
        assert_frame_equal(themes(pd.read_table(StringIO(saved), index_col=0)), themes(plain))


def test_the_edges_are_the_pairs_that_share_enough_genes(test):
    nodes, edges = set_network(test, min_similarity=0.15)
    assert_frame_equal(nodes, themes(test))
    expected = {}
    for pair in combinations(nodes.index, 2):
        first, second = (set(SETS[name]) for name in pair)
        if (similarity := len(first & second) / len(first | second)) >= 0.15:
            expected[frozenset(pair)] = [len(first & second), similarity]
    assert len(expected) > 30
    assert {frozenset(row[:2]): list(row[2:]) for row in edges.to_numpy()} == expected


def test_no_significant_set_gives_empty_tables(listed):
    nodes, edges = set_network(listed.tail(100))
    assert (len(nodes), "theme" in nodes, len(edges), "source" in edges) == (0, True, 0, True)


def test_what_has_no_themes_names_the_cause(test):
    with pytest.raises(TypeError, match="table from overrepresentation"):
        themes(test.results_)
    with pytest.raises(ValueError, match="no p-values"):
        themes(ranked(n_permutations=0))
    with pytest.raises(ValueError, match="fdr must be"):
        themes(test, fdr=0)
    with pytest.raises(ValueError, match="min_similarity must be"):
        set_network(test, min_similarity=0)
