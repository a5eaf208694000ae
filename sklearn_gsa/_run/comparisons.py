"""The comparisons that a study's design calls for."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import pandas as pd

from .._inputs.labels import encode
from .._study.samples import Samples, crossed_label
from .._support.messages import count, examples, quote
from .controls import ask_for_control, likely_control, named_controls

Say = Callable[[str], None]
_BARE_LABEL = re.compile(r"[-+]?[\d.]*|y|n|yes|no|true|false", re.IGNORECASE)


class Response(NamedTuple):
    """One group's side of an interaction, and the name of the comparison that measures it."""

    group: str
    comparison: str


@dataclass(frozen=True)
class Comparison:
    """One test to make. `up` and `down` say what its directions mean."""

    name: str
    up: str
    down: str
    #: Weights by class, or None for a number or survival.
    contrast: dict[Any, int] | None = None
    #: For an interaction: the group with the positive weight, and then the other.
    responses: tuple[Response, ...] = ()
    #: The label in the ``by`` column of the samples that it is made on.
    group: Any = None

    def within(self, group: Any) -> "Comparison":
        """Make the same comparison within one group of samples."""
        responses = (Response(label, f"{group}: {name}") for label, name in self.responses)
        return replace(self, name=f"{group}: {self.name}", responses=tuple(responses), group=group)


class Plan(NamedTuple):
    """`classes` are in the order in which to show them, and empty for a number or survival."""

    comparisons: list[Comparison]
    classes: list[Any]


def plan_comparisons(samples: Samples, controls: Sequence[Any], say: Say) -> Plan:
    """Choose the comparisons from the outcome's columns, and say why."""
    y = samples.y
    if isinstance(y, pd.DataFrame):
        say("Testing survival with Cox scores, since a time and an event were given.")
        return Plan(
            [Comparison("survival", "higher with earlier events", "lower with earlier events")], []
        )
    name = "the outcome" if y.name is None else str(y.name)
    factors = y.to_frame(name) if samples.factors is None else samples.factors
    named = _check_factors(factors, controls)
    if samples.factors is not None:
        return _responses_and_interactions(factors, samples.subjects, named, say)
    if y.dtype.kind in "iuf" and y.nunique() > 2 and not controls:
        say(
            f"Testing a trend with {name}, since it holds numbers ({y.min():g} to {y.max():g}). To "
            "compare them as classes, name one as the control."
        )
        return Plan([Comparison(name, f"rising with {name}", f"falling with {name}")], [])
    control, *cases = _control_first(factors[name], named, say)
    if len(cases) > 1:
        say(
            f"Comparing each of {len(cases)} classes with {control}, with all samples in the model."
        )
    return Plan([_difference(factors[name], case, control) for case in cases], [control, *cases])


def ordered_labels(column: pd.Series) -> list[Any]:
    """List a column's labels: in the order of its categories, or else sorted."""
    labels = encode(column)[1]
    if isinstance(column.dtype, pd.CategoricalDtype):
        return [label for label in column.cat.categories if label in labels]
    return labels


def check_classes(comparison: Comparison, samples: Samples) -> None:
    """Raise unless each class of the comparison has replicates."""
    crossing = ""
    if samples.factors is not None:
        crossing = (
            " With two columns, every combination of their labels or numbers is a class. If they "
            "are too many, compare one column at a time."
        )
    for label in comparison.contrast or ():
        members = samples.names[samples.y == label]
        if len(members) == 0:
            raise ValueError(f"No sample is in the class {quote(label)}.{crossing}")
        if len(members) == 1:
            raise ValueError(
                f"The class {quote(label)} has only one sample, {quote(members[0])}, and a test "
                "needs at least two to see how samples vary. Correct its label if it is misspelt, "
                f"or take the sample out of the sample sheet.{crossing}"
            )
        if samples.subjects is not None and samples.subjects[members].nunique() == 1:
            raise ValueError(
                f"The samples of the class {quote(label)} are all of one subject, "
                f"{quote(samples.subjects[members[0]])}, so they count as one and nothing is left "
                f"to test. A class needs two subjects or more. Check that "
                f"{quote(samples.subjects.name)} names the people, animals or cultures."
            )


def _check_factors(factors: pd.DataFrame, controls: Sequence[Any]) -> dict[Any, Any]:
    """Check the compared columns, and return the control that was named for each."""
    labels = {name: ordered_labels(column) for name, column in factors.items()}
    for name, classes in labels.items():
        if len(classes) == 1:
            raise ValueError(
                f"All {count(len(factors), 'sample has', 'samples have')} {quote(classes[0])} in "
                f"{quote(name)}, so there is nothing to compare. Choose another column."
            )
        if len(classes) == len(factors) > 2 and factors[name].dtype.kind not in "iuf":
            raise ValueError(
                f"Each sample has a label of its own in {quote(name)} ({examples(classes, 3)}), so "
                "every class has only one sample. Choose a column whose labels replicates share."
            )
    return named_controls(labels, controls)


def _control_first(
    column: pd.Series, named: dict[Any, Any], say: Say, *, either_will_do: bool = False
) -> list[Any]:
    classes = ordered_labels(column)
    control, reason = named.get(column.name), "as you asked"
    if control is None:
        control, reason = likely_control(classes), "since it alone is named like one"
    if control is None and len(classes) == 2 and (either_will_do or column.dtype.kind in "iuf"):
        control, reason = classes[0], "since it comes first in order"
    if control is None:
        raise ask_for_control(column.name, classes)
    say(f"Taking {control} as the control of {column.name}, {reason}.")
    return [control, *(label for label in classes if label != control)]


def _difference(column: pd.Series, case: Any, control: Any) -> Comparison:
    words, contrast = _in_words(column, case), {case: 1, control: -1}
    return Comparison(
        f"{words} vs {_spelt(control)}", f"higher in {words}", f"lower in {words}", contrast
    )


def _in_words(column: pd.Series, label: Any) -> str:
    """Put the column's name before a label that says nothing alone."""
    return f"{column.name} {_spelt(label)}" if _BARE_LABEL.fullmatch(str(label)) else str(label)


def _spelt(label: Any) -> str:
    """Undo the 1.0 that one missing value makes of a column's 1."""
    return str(label).removesuffix(".0") if isinstance(label, float) else str(label)


def _responses_and_interactions(
    factors: pd.DataFrame, subjects: pd.Series | None, named: dict[Any, Any], say: Say
) -> Plan:
    """Test the second column within each class of the first, and whether those responses differ."""
    of_groups, of_treatments = (column for _, column in factors.items())
    is_swapped = _varies_within(of_groups, subjects) and not _varies_within(of_treatments, subjects)
    if is_swapped:
        of_groups, of_treatments = of_treatments, of_groups
    reason = "it varies within subjects" if is_swapped else "it was named second"
    say(
        f"Testing the response to {of_treatments.name}, since {reason}, in each class of "
        f"{of_groups.name}, and whether those responses differ (the interaction)."
    )
    control, *treatments = _control_first(of_treatments, named, say)
    # The findings name the group that responds more, so the choice between two is only a sign.
    reference, *others = groups = _control_first(of_groups, named, say, either_will_do=True)

    def class_of(group: Any, treatment: Any) -> str:
        return crossed_label(*((treatment, group) if is_swapped else (group, treatment)))

    comparisons: list[Comparison] = []
    for treatment in treatments:
        difference = _difference(of_treatments, treatment, control)
        responses = {
            group: replace(
                difference,
                name=f"{difference.name} in {_in_words(of_groups, group)}",
                contrast={class_of(group, treatment): 1, class_of(group, control): -1},
            )
            for group in groups
        }
        comparisons += responses.values()
        for group in others:
            sides = {_in_words(of_groups, label): responses[label] for label in (group, reference)}
            comparisons.append(_interaction(difference.name, sides))
    classes = [class_of(group, label) for group in groups for label in (control, *treatments)]
    return Plan(comparisons, classes)


def _interaction(difference: str, responses: dict[str, Comparison]) -> Comparison:
    """Set the first group's response against the second's."""
    group, reference = responses
    added, subtracted = (response.contrast or {} for response in responses.values())
    return Comparison(
        f"{difference}, {group} vs {reference} (interaction)",
        f"more upward in {group} than in {reference}",
        f"more downward in {group} than in {reference}",
        added | {label: -weight for label, weight in subtracted.items()},
        tuple(Response(label, response.name) for label, response in responses.items()),
    )


def _varies_within(column: pd.Series, subjects: pd.Series | None) -> bool:
    return subjects is not None and column.groupby(subjects, observed=True).nunique().max() > 1
