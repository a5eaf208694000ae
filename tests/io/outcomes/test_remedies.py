"""What the messages about an outcome advise is done, and works."""

from functools import partial

import pytest

from sklearn_gsa import read_outcome
from tests.io.remedies import follow

SHEET = "sample,months,censored\na,5,1\nb,7,0\n"
SURVIVAL = {"time": "months", "event": "censored"}
NUMBERED = "2 2 1\n# 1 0\n0 1\n"
CODED = "2 2 1\n# WT KO\n1 0\n"
GROUP = {"column": "group"}


@pytest.mark.parametrize(
    ("content", "given", "complaint", "remedy", "expected"),
    [
        (NUMBERED, {}, "as written", {"cls_convention": "gsea"}, {0: "1", 1: "0"}),
        (NUMBERED, {}, "as written", {"cls_convention": "genepattern"}, {0: "1", 1: "0"}),
        (CODED, {}, "two ways", {"cls_convention": "gsea"}, {0: "WT", 1: "KO"}),
        (CODED, {}, "two ways", {"cls_convention": "genepattern"}, {0: "KO", 1: "WT"}),
        ("#numeric\n#a\n1 2\n#b\n3 4\n", {}, "several", {"column": "b"}, {0: 3, 1: 4}),
        (SHEET, {}, "Say which", {"column": "months"}, {"a": 5, "b": 7}),
        (
            ",id2,group\n3,13,x\n0,10,y\n",
            GROUP,
            "row numbers",
            {"sample_column": "id2"},
            {"13": "x", "10": "y"},
        ),
        (
            "id,tube,group\np,a,x\np,b,y\n",
            GROUP,
            "twice",
            {"sample_column": "tube"},
            {"a": "x", "b": "y"},
        ),
        (
            "id,tube,group\np,a,x\n,b,y\n",
            GROUP,
            "no name",
            {"sample_column": "tube"},
            {"a": "x", "b": "y"},
        ),
        (
            "id,tube,group\np,a,x\np,b,x\n",
            GROUP,
            "only repeat",
            {"sample_column": "tube"},
            {"a": "x", "b": "x"},
        ),
        (
            "id,g\na,1\nb,2\nc,3\nd,x\n",
            {},
            "not a finite",
            {"as_labels": True},
            dict(zip("abcd", "123x", strict=True)),
        ),
    ],
    ids=range(11),
)
def test_an_argument(write, content, given, complaint, remedy, expected):
    read = partial(read_outcome, write(content), **given)
    assert follow(read, complaint, **remedy).to_dict() == expected


@pytest.mark.parametrize(
    ("given", "complaint", "remedy", "events"),
    [
        ({}, "Say which", SURVIVAL, [True, False]),
        ({"time": "months"}, "Give either", SURVIVAL, [True, False]),
        ({"invert_event": True}, "needs time=", SURVIVAL, [False, True]),
        (SURVIVAL, "yes means no event", {"invert_event": True}, [False, True]),
        (SURVIVAL, "yes means no event", {"invert_event": False}, [True, False]),
    ],
)
def test_an_argument_for_survival(write, given, complaint, remedy, events):
    y = follow(partial(read_outcome, write(SHEET), **given), complaint, **remedy)
    assert (list(y["time"]), list(y["event"])) == ([5, 7], events)


@pytest.mark.parametrize(
    ("content", "advice", "old", "new", "expected"),
    [
        (CODED, "write the names as labels", "1 0\n", "WT KO\n", ["WT", "KO"]),
        ("3 2 1\n# a b\na b\n", "correct the count", "3 2", "2 2", ["a", "b"]),
        ("2 2 1\n# a b c\n0 1\n", "one name without spaces", "b c", "b_c", ["a", "b_c"]),
        ("2 2 1\n# a b\na c\n", "as it is named", "a c", "a b", ["a", "b"]),
        ("id,g\na,1\nb,2\nc,3\nd,x\n", "write NA", "x", "NA", [1, 2, 3]),
    ],
    ids=range(5),
)
def test_an_edit(write, content, advice, old, new, expected):
    with pytest.raises(ValueError, match=advice):
        read_outcome(write(content))
    assert list(read_outcome(write(content.replace(old, new))).dropna()) == expected
