"""What becomes of each name, and the words for it."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass

import pandas as pd

from ..._support.messages import count, examples, quote
from .route import Step

AMBIGUOUS_RULES = ("namesake", "drop", "all")


@dataclass(frozen=True)
class Translation:
    """For each old name: the names that the tables `offer`, and the `new` ones that it gets."""

    steps: list[Step]
    offers: dict[str, list[str]]
    new: dict[str, list[str]]

    @classmethod
    def of(
        cls, keys: Mapping[str, str], steps: list[Step], ambiguous: str, *, keep_unmatched: bool
    ) -> "Translation":
        """Lead each name through the steps, under the key by which the tables know it."""
        offers = {name: _follow(key, steps) for name, key in keys.items()}
        new = {name: _choose(keys[name], offered, ambiguous) for name, offered in offers.items()}
        if keep_unmatched:
            new = {name: chosen or [name] for name, chosen in new.items()}
        return cls(steps, offers, new)

    def spread(self, names: list[str]) -> tuple[list[int], list[str]]:
        """List the new names of `names`, in order, after the position that each comes from."""
        pairs = [(place, gene) for place, name in enumerate(names) for gene in self.new[name]]
        return [place for place, _ in pairs], [gene for _, gene in pairs]

    def report(self) -> pd.DataFrame:
        """Make a row for each old name."""
        n_sharing = Counter(gene for chosen in self.new.values() for gene in chosen)
        rows = [
            (
                ", ".join(chosen),
                _status(name, self.offers[name], chosen),
                any(n_sharing[gene] > 1 for gene in chosen),
                ", ".join(self.offers[name]),
            )
            for name, chosen in self.new.items()
        ]
        index = pd.Index(list(self.new), name="gene")
        return pd.DataFrame(rows, index, ["new_name", "status", "joined", "candidates"])

    def describe(self, owner: str, joining: str) -> str | None:
        """Count what changed, with examples. `joining` says how a gene's values became one."""
        report = self.report()
        by_status = dict(list(report.groupby("status")))
        if set(by_status) <= {"unchanged"}:
            return None
        words = [
            f"Translated the {count(len(report), 'gene')} of {owner}, from "
            f"{', then '.join(map(str, self.steps))}."
        ]
        if (renamed := by_status.get("renamed")) is not None:
            words.append(f"Renamed {len(renamed):,}: {_changes(renamed['new_name'])}.")
        if len(joined := report.index[report["joined"]]):
            genes = dict.fromkeys(report.loc[joined, "new_name"])
            words.append(
                f"Joined {len(joined):,} that share a new name{joining}: {examples(genes, 3)}."
            )
        if (unclear := by_status.get("ambiguous")) is not None:
            n_left_out = (unclear["new_name"] == "").sum()
            words.append(
                f"Found {len(unclear):,} ambiguous, each of which fits several genes, and left out "
                f"{n_left_out:,} of them (see ambiguous=): {_changes(unclear['candidates'])}."
            )
        if (lost := by_status.get("lost")) is not None:
            words.append(
                f"Lost {len(lost):,} without a new name (keep_unmatched=True keeps them): "
                f"{examples(lost.index, 3)}."
            )
        if (kept := by_status.get("kept")) is not None:
            words.append(
                f"Kept {len(kept):,} without a new name as they are: {examples(kept.index, 3)}."
            )
        return " ".join(words)


def _follow(name: str, steps: list[Step]) -> list[str]:
    names = [name]
    for step in steps:
        names = list(dict.fromkeys(new for old in names for new in step.follow(old)))
    return names


def _choose(name: str, offered: list[str], rule: str) -> list[str]:
    if len(offered) < 2 or rule == "all":
        return offered
    namesakes = [gene for gene in offered if gene.casefold() == name.casefold()]
    return namesakes if rule == "namesake" and len(namesakes) == 1 else []


def _status(name: str, offered: list[str], chosen: list[str]) -> str:
    if len(offered) > 1:
        return "ambiguous"
    if not offered:
        return "kept" if chosen else "lost"
    return "unchanged" if chosen == [name] else "renamed"


def _changes(new_names: pd.Series) -> str:
    shown = [f"{quote(old)} to {quote(new)}" for old, new in new_names.head(3).items()]
    return ", ".join(shown) + " and more" * (len(new_names) > 3)
