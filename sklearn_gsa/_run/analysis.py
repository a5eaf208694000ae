"""Carrying out a request: read, choose, test."""

from collections.abc import Callable
from contextlib import nullcontext
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, TypeVar

import pandas as pd

from .._gene_sets import GeneSets
from .._inputs.parameters import as_seed
from .._report._themes import leading_network
from .._significance import GeneSetTest
from .._significance.parameters import check_parameters
from .._study.options import Preparation
from .._study.preparation import prepared
from .._study.samples import Samples
from .._study.sources import describe_source, is_path
from .._support.messages import kept_notes, logged_warnings, quote, told_by_cause, warn_of_failures
from .._support.outputs import versions
from ..analysis._themes import SetNetwork
from .calls import explicit_calls
from .comparisons import Comparison, Say, ordered_labels, plan_comparisons
from .gene_names import match_genes, warn_of_poor_coverage
from .inputs import read_inputs
from .null_draws import Design, check_design, describe_draws
from .request import Request
from .sample_views import leading_set_scores, leading_sets, sample_overview
from .scale import choose_preparation, warn_if_not_normalized, warn_of_failed_libraries
from .unused_columns import warn_of_unused_columns

Result = TypeVar("Result")


class TestedComparison(NamedTuple):
    """`set_scores` has a row for each of the `samples`, and a column for each leading set."""

    comparison: Comparison
    design: Design
    samples: Samples
    test: GeneSetTest
    set_scores: pd.DataFrame
    #: None unless so many sets stand out that their themes lead.
    network: SetNetwork | None


@dataclass(frozen=True)
class Analysis:
    """All that the summary, the report and the other files tell. It holds no expression."""

    tested: dict[str, TestedComparison]
    classes: list[Any]
    samples: Samples
    overview: pd.DataFrame
    preparation: Preparation
    translate: tuple[str, ...]
    translation: pd.DataFrame | None
    has_orthologs: bool
    summed_cells: bool
    aspect: str | None
    input_files: list[dict[str, Any]]
    #: For each comparison, the call with every setting spelt out.
    calls: dict[str, str]
    choices: list[str]
    routine_steps: list[str]
    warnings: list[str]
    versions: dict[str, str]
    command: list[str] | None = None

    @property
    def fdr(self) -> float:
        """The false discovery rate of every comparison."""
        return next(iter(self.tested.values())).test.fdr


def analyse(request: Request, show: Say = lambda choice: None) -> Analysis:
    """Test a study. `show` is told each choice as it is made."""
    settings = {"studentize": True, "pool": True, **request.settings}
    check_parameters(GeneSetTest({}, **settings))
    settings["random_state"] = as_seed(settings["random_state"])
    choices: list[str] = []

    def say(choice: str) -> None:
        choices.append(choice)
        show(choice)

    with logged_warnings() as warnings, kept_notes() as steps:
        inputs = read_inputs(request, say)
        samples = inputs.samples
        plan = plan_comparisons(samples, request.controls, say)
        comparisons = _within_groups(plan.comparisons, samples)
        designs = _for_each(comparisons, lambda one: check_design(one, samples.in_group(one.group)))
        warn_of_unused_columns(samples, has_classes=bool(plan.classes))
        _say_design(samples, say)

        preparation = choose_preparation(inputs.X, request.preparation, say)
        matched = match_genes(inputs.X, inputs.sets, request, preparation, say)
        settings["use_weights"] = bool(matched.sets.weights)
        _say_method(settings["use_weights"], designs, say)
        values = _Values(matched.X, preparation, samples)
        testable = [one for one in comparisons if one.name in designs]
        tested = _test_all(testable, designs, values, matched.sets, settings)
        warn_of_poor_coverage([one.test.coverage_ for one in tested.values()])

    files = [("expression", request.expression), ("samples", request.samples)]
    files += [("chip", request.reading.chip), *(("sets", path) for path in inputs.set_files)]
    files += [("ontology", inputs.reading.ontology)]
    files += [("translate", path) for path in matched.tables]
    chosen = replace(
        request, preparation=preparation, gene_sets=inputs.set_files, reading=inputs.reading
    )
    tests = [(one.comparison, one.samples, one.test) for one in tested.values()]
    counts = matched.X if preparation.normalize_counts else None
    return Analysis(
        tested=tested,
        classes=plan.classes,
        samples=samples,
        overview=sample_overview(values.of_all, counts),
        preparation=preparation,
        translate=matched.translate,
        translation=matched.report,
        has_orthologs=matched.has_orthologs,
        aspect=request.reading.aspect,
        summed_cells=inputs.summed is not None,
        input_files=[describe_source(role, path) for role, path in files if is_path(path)],
        calls=explicit_calls(chosen, matched.translate, inputs.summed, tests),
        choices=choices,
        routine_steps=list(dict.fromkeys(steps)),
        warnings=list(dict.fromkeys(warnings)),
        versions=versions(),
    )


class _Values:
    """The prepared expression. Each group is filtered and normalized as a study of its own."""

    def __init__(self, X: pd.DataFrame, preparation: Preparation, samples: Samples) -> None:
        self._X, self._preparation, self._samples = X, preparation, samples
        self.of_all = prepared(X, preparation)
        if not preparation.normalize_counts:
            warn_if_not_normalized(self.of_all)
        self._latest: tuple[Any, Samples, pd.DataFrame] | None = None

    def of_group(self, group: Any) -> tuple[Samples, pd.DataFrame]:
        if self._latest is None or self._latest[0] != group:
            members = self._samples.in_group(group)
            raw = self._X.loc[members.names]
            if self._preparation.normalize_counts:
                warn_of_failed_libraries(raw, members.y)
            X = self.of_all if group is None else prepared(raw, self._preparation)
            self._latest = group, members, X
        return self._latest[1:]


def _within_groups(comparisons: list[Comparison], samples: Samples) -> list[Comparison]:
    if samples.groups is None:
        return comparisons
    return [one.within(group) for group in ordered_labels(samples.groups) for one in comparisons]


def _for_each(
    comparisons: list[Comparison], step: Callable[[Comparison], Result]
) -> dict[str, Result]:
    """Take a step for each comparison. One that fails within a group is left out."""
    results, failures = {}, {}
    for comparison in comparisons:
        try:
            results[comparison.name] = step(comparison)
        except ValueError as error:
            if comparison.group is None:
                raise
            failures[comparison.name] = error
    if not results:
        name, first_error = next(iter(failures.items()))
        raise ValueError(f"No group can be tested. In {quote(name)}: {first_error}")
    warn_of_failures(failures, "Left out {}, which cannot be tested: ", "comparison")
    return results


def _say_design(samples: Samples, say: Say) -> None:
    if samples.groups is not None:
        say(f"Testing each {samples.groups.name} as a study of its own, as you asked.")
    if samples.subjects is not None:
        say(
            f"Counting each {samples.subjects.name} once in a class, and comparing it with itself "
            "if it is in several, since repeated samples are not independent."
        )
    if samples.blocks is not None:
        say(f"Comparing samples only within each {samples.blocks.name}, as you asked.")
    if samples.covariates is not None:
        terms = (
            f"{name} as {'a number' if column.dtype.kind in 'iuf' else 'categories'}"
            for name, column in samples.covariates.items()
        )
        say(f"Adjusting for {', '.join(terms)}, by the kind of values in each column.")


def _say_method(use_weights: bool, designs: dict[str, Design], say: Say) -> None:
    if next(iter(designs.values())).settings["gene_score"] == "moderated_t":
        say("Scoring genes by moderated t, since that is steady even with few replicates.")
    if use_weights:
        say("Counting the signs and weights of the sets' genes, since the sets have them.")
    say(
        "Testing sets by maxmean, studentized and pooled, since that holds whether few genes "
        "change or thousands."
    )
    for line in describe_draws(designs):
        say(line)


def _test_all(
    comparisons: list[Comparison],
    designs: dict[str, Design],
    values: _Values,
    sets: GeneSets,
    settings: dict[str, Any],
) -> dict[str, TestedComparison]:
    with told_by_cause("group") as about:

        def test_in_group(one: Comparison) -> TestedComparison:
            with nullcontext() if one.group is None else about(one.group):
                return _test(one, designs[one.name], values, sets, settings)

        return _for_each(comparisons, test_in_group)


def _test(
    comparison: Comparison,
    design: Design,
    values: _Values,
    sets: GeneSets,
    settings: dict[str, Any],
) -> TestedComparison:
    test = GeneSetTest(sets, **settings, **design.settings)
    samples, X = values.of_group(comparison.group)
    test.fit(X, samples.y, **samples.design)
    network = leading_network(test, test.fdr)
    scores = leading_set_scores(test, leading_sets(test, network), X)
    return TestedComparison(comparison, design, samples, test, scores, network)
