"""Telling each cause once, for work that is repeated in groups."""

import warnings

import pytest

from sklearn_gsa._support.messages import logged_warnings, quote, told_by_cause, warn
from sklearn_gsa.exceptions import InputWarning, ResolutionWarning


def told(*groups):
    recording = warnings.catch_warnings(record=True, action="always")
    with recording as caught, told_by_cause("group") as about:
        for name, messages in enumerate(groups):
            with about(name):
                for message in messages:
                    warn(message)
    return [str(warning.message) for warning in caught]


@pytest.mark.parametrize(
    ("first", "second", "finding"),
    [
        ("1 set has weights.", "1,200 sets have weights.", " (1,200 sets have weights)"),
        ("1 class is small.", "2 classes are small.", " (2 classes are small)"),
        ("Lost 'a'. Look.", "Lost 'b', \"c's\" and more. Look.", " ('b', \"c's\" and more)"),
        ("Lost 'a' here.", f"Lost {quote('x' * 80)} here.", f" ({quote('x' * 80)} here)"),
        ("Up to 0.5, so stop.", "Up to -1e-05, so stop.", " (-1e-05)"),
        ("Only 4 draws, for 39 sets.", "Only 4 draws, for 38 sets.", ""),
    ],
)
def test_figures_names_and_plurals_make_no_new_cause(first, second, finding):
    expected = f"In the group 0: {first} Likewise in 1 more group: 1{finding}."
    assert told([first], [second]) == [expected]


def test_other_words_another_remedy_or_a_second_finding_are_kept():
    assert len(told(["3 genes are constant."], ["3 genes are missing."])) == 2
    assert len(told(["Pass gene_score='t'."], ["Pass gene_score='f'."])) == 2
    assert told(["Lost 'a'.", "Lost 'b'.", "Lost 'a'."]) == [
        "In the group 0: Lost 'a'.",
        "In the group 0: Lost 'b'.",
    ]


def test_every_group_is_named():
    (message,) = told(*[["Odd."]] * 50)
    assert message.endswith(", ".join(map(str, range(1, 50))) + ".")


def test_an_error_loses_no_warning_and_each_log_has_its_own():
    logs = []

    def fail():
        with told_by_cause("group") as about:
            for name, category in [("a", InputWarning), ("b", ResolutionWarning)]:
                with about(name), logged_warnings() as own:
                    warn("Odd.", category)
                logs.append(own)
            raise KeyError

    with (
        pytest.warns(UserWarning, match="Odd") as caught,
        logged_warnings() as overall,
        pytest.raises(KeyError),
    ):
        fail()
    assert [warning.category for warning in caught] == [InputWarning, ResolutionWarning]
    assert logs == [["Odd."], ["Odd."]]
    assert overall == ["In the group 'a': Odd.", "In the group 'b': Odd."]
