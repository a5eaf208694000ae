"""What ``rank`` and ``enrich`` share in reading their files."""

from argparse import Namespace
from collections.abc import Iterable
from itertools import chain

from ..io._rankings.groups import GroupChoice
from ..io._rankings.reader import RankingOptions


def options_for(file: str, options: Namespace) -> Namespace:
    """Let a second file's options, such as ``--background-sheet``, stand in for the first's."""
    own = {
        name.removeprefix(f"{file}_"): value
        for name, value in vars(options).items()
        if name.startswith(f"{file}_")
    }
    others = {f"--{name.replace('_', '-')}" for name in own}
    own["arguments"] = [
        word.replace(f"--{file}-", "--", 1)
        for word in options.arguments
        if word.partition("=")[0] not in others
    ]
    return Namespace(**vars(options) | own | {"each_group": False})


def list_options(options: Namespace) -> RankingOptions:
    """Collect the options that find a file's genes."""
    names = set(RankingOptions._fields).intersection(vars(options))
    groups = GroupChoice(options.group or (), options.group_column or (), options.each_group)
    return RankingOptions(groups=groups, **{name: getattr(options, name) for name in names})


def all_genes(lists: Iterable[Iterable[str]]) -> list[str]:
    """List once each gene that any group has."""
    return list(dict.fromkeys(chain.from_iterable(lists)))
