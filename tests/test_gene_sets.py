import copy
import pickle

import numpy as np
import pytest
from sklearn.base import clone

from sklearn_gsa import GeneSets, GeneSetTest, read_gene_sets
from sklearn_gsa.exceptions import InputWarning

SETS = GeneSets(
    {"p53 arrest": ["TP53", "NA", "TP53"], "ras": ["KRAS", "NRAS", "RAF1"]}, {"ras": "é"}
)


def test_it_is_an_immutable_mapping():
    source = {"a": ["X"]}
    sets = GeneSets(source)
    source["a"].append("Y")
    assert sets == {"a": ("X",)}
    assert hash(sets) == hash(GeneSets(sets))
    for mapping in (sets, sets.descriptions):
        with pytest.raises(TypeError):
            mapping["b"] = "Z"


def test_genes_are_plain_text_or_integers():
    genes = GeneSets({"a": [np.str_("X"), np.int32(3), 4.0]})["a"]
    assert [(type(gene), gene) for gene in genes] == [(str, "X"), (int, 3), (int, 4)]
    assert SETS.genes == ("TP53", "NA", "KRAS", "NRAS", "RAF1")


@pytest.mark.parametrize(
    ("sets", "error", "message"),
    [
        (["TP53"], TypeError, "mapping"),
        ({"a": "TP53"}, TypeError, "list of genes"),
        ({"a": ["TP53", np.nan]}, ValueError, "keep_default_na"),
        ({"a": [True, False]}, ValueError, "neither"),
        ({1: ["A"], "1": ["B"]}, ValueError, "same name"),
    ],
)
def test_bad_sets_are_refused(sets, error, message):
    with pytest.raises(error, match=message):
        GeneSets(sets)


def test_cloning_copies_nothing():
    assert clone(GeneSetTest(SETS)).gene_sets is SETS
    assert copy.deepcopy(SETS) is SETS


def test_filter():
    assert list(SETS.filter(pattern="^p53")) == list(SETS.filter(max_size=2)) == ["p53 arrest"]
    assert SETS.filter(genes=["KRAS"], min_size=1) == {"ras": ("KRAS",)}
    assert SETS.filter(names=["ras"]).descriptions == {"ras": "é"}
    with pytest.raises(KeyError, match="'myc'"):
        SETS.filter(names=["myc"])


def test_union_keeps_a_repeated_set_once_and_refuses_a_clash():
    joined = {"ras": ["RAF1", "NRAS", "KRAS"], "myc": ["MYC"]} | SETS
    assert list(joined) == ["ras", "myc", "p53 arrest"]
    assert joined.descriptions["ras"] == "é"
    with pytest.raises(ValueError, match="'ras' has different genes"):
        SETS | {"ras": ["KRAS"]}


def test_gmt_and_pickle_keep_everything(tmp_path):
    SETS.to_gmt(tmp_path / "sets.gmt")
    for again in (read_gene_sets(tmp_path / "sets.gmt"), pickle.loads(pickle.dumps(SETS))):
        assert again == SETS
        assert again.descriptions == SETS.descriptions


def test_a_refused_gmt_leaves_the_earlier_file(tmp_path):
    path = tmp_path / "sets.gmt"
    path.write_text("earlier")
    with pytest.raises(ValueError, match="tab or line break"):
        GeneSets({"a\tb": ["X"]}).to_gmt(path)
    assert [file.read_text() for file in tmp_path.iterdir()] == ["earlier"]


SIGNED = GeneSets({"growth": {"MYC": 2, "CDKN1A": -1, 7: 0.5}, "plain": ["MYC", "MAX"]})


def test_weights_are_kept_by_every_operation():
    weights = {"growth": {"MYC": 2, "CDKN1A": -1, 7: 0.5}}
    copies = (GeneSets(SIGNED), SETS | SIGNED, SIGNED | dict(SIGNED), dict(SIGNED) | SIGNED)
    for again in (*copies, SIGNED.filter(min_size=1), pickle.loads(pickle.dumps(SIGNED))):
        assert again.weights == weights
    assert SIGNED.filter(genes=["CDKN1A"]).weights == {"growth": {"CDKN1A": -1}}
    assert list(SIGNED.to_frame()["weight"]) == [2, -1, 0.5, 1, 1]
    assert list(SETS.to_frame()) == ["set", "gene"]
    with pytest.raises(TypeError):
        SIGNED.weights["growth"]["MYC"] = 0


def test_weights_tell_collections_apart():
    assert GeneSets(dict(SIGNED)) != SIGNED
    assert GeneSets({"a": {"X": 1}}) == GeneSets({"a": ["X"]})
    with pytest.raises(ValueError, match="'growth' has different weights"):
        SIGNED | {"growth": {"MYC": 1, "CDKN1A": 1, 7: 1}}


def test_weights_are_never_lost_without_a_word(tmp_path):
    with pytest.warns(InputWarning, match="GMT has no place for weights"):
        SIGNED.to_gmt(tmp_path / "sets.gmt")
    with pytest.warns(InputWarning, match="not all finite numbers"):
        assert not GeneSets({"a": {"X": 1, "Y": np.nan}}).weights


def test_up_and_down_halves_become_one_signed_set_in_the_place_of_the_first():
    halves = {"A_DN": ["x"], "LONE_UP": ["y"], "A_UP": {"y": 2}, "b_up": ["x"], "b_down": {"z": -3}}
    joined = GeneSets(halves, {"A_DN": "falls", "A_UP": "rises"}).join_up_down()
    assert list(joined) == ["A", "LONE_UP", "b"]
    assert joined.weights == {"A": {"y": 2, "x": -1}, "b": {"x": 1, "z": -3}}
    assert joined.descriptions["A"] == "rises; falls"
    assert list(GeneSets({"a+": ["x"], "a-": ["y"]}).join_up_down("+", "-")) == ["a"]


def test_joining_halves_says_what_it_cannot_do():
    with pytest.warns(InputWarning, match="both halves list the same gene"):
        joined = GeneSets({"A_UP": ["x", "y"], "A_DN": ["x"]}).join_up_down()
    assert joined.weights["A"] == {"x": 0, "y": 1}
    with pytest.warns(InputWarning, match="No sets were joined"):
        GeneSets({"A_UP": ["x"]}).join_up_down()
    with pytest.raises(ValueError, match="names of other sets: 'A'"):
        GeneSets({"A_UP": ["x"], "A_DN": ["y"], "A": ["z"]}).join_up_down()
    with pytest.raises(ValueError, match="could be the down half"):
        GeneSets({"A_UP": ["x"], "A_DN": ["y"], "A_DOWN": ["z"]}).join_up_down()
