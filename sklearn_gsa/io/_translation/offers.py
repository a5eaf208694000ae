"""The new names that the tables offer for an old one, within a limit on their number."""

from collections.abc import Collection, Iterable, Sequence
from functools import cached_property
from itertools import chain

_PAIRS_FOR_ANY_TABLE, _PAIRS_FOR_A_NAME = 1_000_000, 20
_MOST_SHOWN = 100


class Offer:
    """Distinct names. Old names share one object where they can, so each is worked on once."""

    def __init__(self, names: Iterable[str] = ()) -> None:
        self.names = tuple(dict.fromkeys(names))

    def namesake(self, symbol: str) -> str | None:
        """Find the only name that is spelt as `symbol` is, apart from case."""
        alike = self._by_letters.get(symbol.casefold(), ())
        return alike[0] if len(alike) == 1 else None

    @cached_property
    def text(self) -> str:
        """The names, as the report shows them."""
        return ", ".join(self.names[:_MOST_SHOWN]) + " and more" * (len(self.names) > _MOST_SHOWN)

    @cached_property
    def _by_letters(self) -> dict[str, list[str]]:
        alike: dict[str, list[str]] = {}
        for name in self.names:
            alike.setdefault(name.casefold(), []).append(name)
        return alike


class Allowance:
    """Counts pairs of an old and a new name, of which a small table can imply billions."""

    def __init__(self, n_names: int) -> None:
        self._limit = self._left = _PAIRS_FOR_ANY_TABLE + _PAIRS_FOR_A_NAME * n_names

    def spend(self, n_pairs: int, remedy: str) -> None:
        """Count more pairs, and refuse if they are too many."""
        self._left -= n_pairs
        if self._left < 0:
            raise ValueError(
                f"The genes fit so many others that the pairs of an old and a new name are past "
                f"the limit of {self._limit:,}. {remedy}"
            )

    def joined(self, parts: Sequence[Collection[str]]) -> Offer:
        """Make one offer of several lists of names."""
        self.spend(sum(map(len, parts)), "Remove the rows that tie many genes to many others.")
        return Offer(chain.from_iterable(parts))
