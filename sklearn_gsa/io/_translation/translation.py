"""What becomes of each name, and the words for it."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import pandas as pd

from ..._inputs.vocabulary import BETWEEN_GENES, genes_in, has_refseq_version, plain
from ..._support.messages import count, examples, note, quote
from .offers import Allowance, Offer
from .route import Step
from .signatures import Role

AMBIGUOUS_RULES = ("namesake", "drop", "all")
_NOTHING = Offer()


@dataclass(frozen=True)
class Translation:
    """For each old name: the names that the tables `offer`, and the `new` ones that it gets."""

    steps: list[Step]
    offers: dict[str, Offer]
    new: dict[str, list[str]]

    @classmethod
    def of(
        cls, keys: Mapping[str, list[str]], steps: list[Step], ambiguous: str, *, keep: bool
    ) -> "Translation":
        """Lead each name through the steps, under the keys by which the tables know its genes."""
        by_key = _follow({key for own in keys.values() for key in own}, steps)
        chosen = _choose(by_key, steps, ambiguous)
        offers, new, allowance = {}, {}, Allowance(len(keys))
        for name, own in keys.items():
            if len(own) == 1:
                offers[name], genes = by_key[own[0]], chosen[own[0]]
            else:
                offers[name] = allowance.joined([by_key[key].names for key in own])
                genes = _as_one_row((gene for key in own for gene in chosen[key]), ambiguous)
            new[name] = genes or ([name] if keep else [])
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
                self.offers[name].text,
            )
            for name, chosen in self.new.items()
        ]
        index = pd.Index(list(self.new), name="gene")
        return pd.DataFrame(rows, index, ["new_name", "status", "joined", "candidates"])

    def tell(self, owner: str, joining: str = "") -> None:
        """Count what changed, with examples. `joining` says how a gene's values became one."""
        report = self.report()
        if (report["status"] == "unchanged").all():
            return
        route = ", then ".join(map(str, self.steps))
        opening = f"Translated the {count(len(report), 'gene')} of {owner}, from {route}."
        note(" ".join([opening, *_outcomes(report, joining), *self._remarks()]))

    def _remarks(self) -> Iterable[str]:
        matched = [name for name, offer in self.offers.items() if offer.names]
        if versioned := list(filter(has_refseq_version, matched)):
            yield f"Ignored RefSeq's version in {len(versioned):,}: {examples(versioned, 3)}."
        if shared := [name for name in matched if len(genes_in(name)) > 1]:
            yield f"Went gene by gene in {len(shared):,} that list several: {examples(shared, 3)}."
        last = self.steps[-1]
        own = last.to_own_symbols() if last.target.role is Role.ORTHOLOG else None
        if own is not None and own.target is not last.keys[0]:
            yield f"For the names without orthologs, pass to_column={quote(own.target.heading)}."


def _follow(keys: set[str], steps: list[Step]) -> dict[str, Offer]:
    """Find what the last step offers for each of the `plain` keys."""
    found = steps[0].follow(keys)
    offers = {key: found.get(key, _NOTHING) for key in keys}
    for step in steps[1:]:
        distinct = set(offers.values())
        found = step.follow({plain(name) for offer in distinct for name in offer.names})
        allowance = Allowance(len(keys))
        onward, joined = {}, {}
        for offer in distinct:
            parts = tuple(dict.fromkeys(found.get(plain(name), _NOTHING) for name in offer.names))
            if parts not in joined:
                joined[parts] = allowance.joined([part.names for part in parts])
            onward[offer] = joined[parts]
        offers = {key: onward[offer] for key, offer in offers.items()}
    return offers


def _choose(offers: dict[str, Offer], steps: list[Step], rule: str) -> dict[str, list[str]]:
    """Apply the rule for the keys that fit several genes."""
    if rule == "all":
        n_pairs = sum(len(offer.names) for offer in offers.values())
        Allowance(len(offers)).spend(n_pairs, "Pass ambiguous='namesake'.")
        return {key: list(offer.names) for key, offer in offers.items()}
    chosen = {key: list(o.names) if len(o.names) == 1 else [] for key, o in offers.items()}
    if rule == "namesake":
        unclear = {key for key, offer in offers.items() if len(offer.names) > 1}
        for key, symbol in _symbols(unclear, steps):
            if not chosen[key] and (namesake := offers[key].namesake(symbol)):
                chosen[key] = [namesake]
    return chosen


def _symbols(keys: set[str], steps: list[Step]) -> Iterable[tuple[str, str]]:
    """Pair each key with every name that its one gene has on the way, so an ID has a namesake."""
    yield from ((key, key) for key in keys)
    for at, step in enumerate(steps if keys else ()):
        routes = [steps[:at]] if at else []
        if (own := step.to_own_symbols()) is not None:
            routes.append([*steps[:at], own])
        for route in routes:
            offers = _follow(keys, route)
            yield from ((key, o.names[0]) for key, o in offers.items() if len(o.names) == 1)


def _as_one_row(genes: Iterable[str], rule: str) -> list[str]:
    """Name a measurement of several genes. Under one name, it cannot count twice in a set."""
    distinct = list(dict.fromkeys(genes))
    if len(distinct) < 2 or rule == "all":
        return distinct
    return [] if rule == "drop" else [BETWEEN_GENES.join(distinct)]


def _status(name: str, offer: Offer, chosen: list[str]) -> str:
    if len(offer.names) > 1:
        return "ambiguous"
    if not offer.names:
        return "kept" if chosen else "lost"
    return "unchanged" if chosen == [name] else "renamed"


def _outcomes(report: pd.DataFrame, joining: str) -> Iterable[str]:
    by_status = dict(list(report.groupby("status")))
    if (renamed := by_status.get("renamed")) is not None:
        yield f"Renamed {len(renamed):,}: {_changes(renamed['new_name'])}."
    if len(joined := report.index[report["joined"]]):
        genes = dict.fromkeys(report.loc[joined, "new_name"])
        yield f"Joined {len(joined):,} that share a new name{joining}: {examples(genes, 3)}."
    if (unclear := by_status.get("ambiguous")) is not None:
        n_left_out = (unclear["new_name"] == "").sum()
        yield (
            f"Found {len(unclear):,} ambiguous, each of which fits several genes, and left out "
            f"{n_left_out:,} of them (see ambiguous=): {_changes(unclear['candidates'])}."
        )
    if (lost := by_status.get("lost")) is not None:
        yield (
            f"Lost {len(lost):,} without a new name (keep_unmatched=True keeps them): "
            f"{examples(lost.index, 3)}."
        )
    if (kept := by_status.get("kept")) is not None:
        yield f"Kept {len(kept):,} without a new name as they are: {examples(kept.index, 3)}."


def _changes(new_names: pd.Series) -> str:
    shown = [f"{quote(old)} to {quote(new)}" for old, new in new_names.head(3).items()]
    return ", ".join(shown) + " and more" * (len(new_names) > 3)
