"""The options that are the estimators' parameters."""

import argparse
from typing import Any

from ..._core.features import METHODS
from .kinds import choice, number


def add_seed(group: Any) -> None:
    """Add the seed."""
    group.add_argument(
        "--seed", type=number(int, 0), default=0, metavar="N", help="the random seed (default: 0)"
    )


def add_sizes(group: Any) -> None:
    """Add the limits on a set's size."""
    add = group.add_argument
    add(
        "--min-size",
        type=number(int, 0),
        default=10,
        metavar="N",
        help="the fewest usable genes in a set (default: 10)",
    )
    add(
        "--max-size",
        type=number(int, 1, "none"),
        default=500,
        metavar="N",
        help="the most, or none (default: 500)",
    )


def add_fdr(group: Any) -> None:
    """Add the rate at which sets are called."""
    add = group.add_argument
    add(
        "--fdr",
        type=float,
        default=0.1,
        metavar="Q",
        help="the false discovery rate (default: 0.1)",
    )


def add_settings(parser: argparse.ArgumentParser, *, has_samples: bool = True) -> Any:
    """Add the parameters that every estimator has, and return their group."""
    group = parser.add_argument_group("method")
    add = group.add_argument
    if has_samples:
        choice(group, "--gene-score", "auto t moderated_t f cox", "each gene's score")
    bases = "auto catalog data" + " none" * has_samples
    choice(group, "--restandardize", bases, "the genes to compare a set with")
    add_sizes(group)
    add("--use-weights", action="store_true", help="count the weights and signs of a set's genes")
    add_computing(group)
    return group


def add_computing(group: Any) -> None:
    """Add the rule for missing values, and the number of cores."""
    choice(group, "--nan-policy", "impute raise", "for missing expression")
    group.add_argument(
        "--jobs", type=int, default=-1, metavar="N", help="the cores to use (default: all)"
    )


def add_draws(group: Any) -> None:
    """Add the statistic and its null draws, for a test with samples or without."""
    add = group.add_argument
    choice(group, "--statistic", "maxmean mean absmean gsea gsea_abs", "each set's score")
    add(
        "--permutations",
        type=number(int, 0, "auto"),
        default=10_000,
        metavar="N",
        help="how many; auto goes on until the calls are settled (default: 10000)",
    )
    add(
        "--pool",
        action="store_true",
        help="let the sets share their draws, for p-values far below 1 / permutations",
    )
    choice(group, "--alternative", "two-sided up down", "the direction to test")
    add_fdr(group)
    add_seed(group)


def add_test_settings(group: Any) -> None:
    """Add the parameters of the test that has the samples."""
    add_draws(group)
    add = group.add_argument
    add(
        "--positive-class",
        metavar="LABEL",
        help='the class that "up" means (default: the last in sort order)',
    )
    add(
        "--contrast",
        nargs="+",
        action="extend",
        metavar="CLASS",
        help='two of the classes, "up" first; or CLASS=WEIGHT for each, with weights that sum to '
        "0. If a class begins with a dash, join them: --contrast=-dox,+dox",
    )
    add(
        "--studentize",
        action="store_true",
        help="lead with the studentized test, for an outcome that moves many genes",
    )
    choice(group, "--null-model", "permutation rotation randomization", "what is drawn")
    add(
        "--s0",
        type=number(float, 0, "auto"),
        default=0.0,
        metavar="X",
        help="added to each gene score's denominator, or auto (default: 0)",
    )
    add(
        "--no-z-transform",
        dest="z_transform",
        action="store_false",
        help="keep t and F as they are",
    )


def add_score_settings(group: Any) -> None:
    """Add the transformer's own parameters."""
    choice(group, "--method", " ".join(METHODS), "each set's score")
    group.add_argument(
        "--max-rank",
        type=number(int, 2),
        metavar="N",
        help="how far down a sample's genes ucell and aucell look (default: 1500, and 5%% of them)",
    )
    group.add_argument(
        "--max-sets",
        type=number(int, 1),
        metavar="N",
        help="keep the N sets that go best with the outcome",
    )
