"""The immutable collection of gene sets."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import chain
from numbers import Integral, Real
from types import MappingProxyType
from typing import Any, NamedTuple, Self

import numpy as np
import pandas as pd

from ._support.files import PathLike, replacing
from ._support.messages import count, examples, quote, warn
from ._support.up_and_down import join_pairs
from ._support.weights import given_weights, mean_weights, uneven

Gene = str | int


class Listings(NamedTuple):
    """A collection as arrays: set i lists ``genes[codes[starts[i]:starts[i + 1]]]``."""

    genes: np.ndarray
    codes: np.ndarray
    starts: np.ndarray


class GeneSets(Mapping[str, tuple[Gene, ...]]):
    """An immutable mapping from a set's name to its genes.

    scikit-learn clones it for free, where it copies a ``dict`` for every candidate and fold.

    Parameters
    ----------
    sets : mapping of str to iterable of str or int
        Each set's genes: names, or column positions for a matrix without names. A gene listed
        twice in a set counts once. A mapping of gene to number gives the genes `weights`.
    descriptions : mapping of str to str, optional
        A description for any of the sets.

    Examples
    --------
    >>> from sklearn_gsa import GeneSets
    >>> sets = GeneSets({"arrest": ["TP53", "CDKN1A", "TP53"], "ras": ["KRAS", "NRAS", "RAF1"]})
    >>> sets
    GeneSets(2 sets of 2 to 3 genes)
    >>> sets["arrest"]
    ('TP53', 'CDKN1A')
    >>> list(sets.filter(min_size=3) | {"myc": ["MYC", "MAX"]})
    ['ras', 'myc']
    >>> dict(GeneSets({"growth": {"MYC": 1, "CDKN1A": -1}}).weights["growth"])
    {'MYC': 1.0, 'CDKN1A': -1.0}
    """

    __module__ = "sklearn_gsa"  # So that pickles name the public path.
    #: For sets read from a GAF before the expression was known, each gene's names and taxon.
    _gaf_genes: Sequence[tuple[str, ...]] = ()

    def __init__(
        self, sets: Mapping[Any, Iterable[Gene]], descriptions: Mapping[Any, str] | None = None
    ) -> None:
        if not isinstance(sets, Mapping):
            raise TypeError(
                f"Gene sets must be a mapping of name to genes, not {type(sets).__name__}. "
                "For a file use read_gene_sets(path); for one set, {'its name': genes}."
            )
        self._sets = {str(name): _distinct_genes(name, genes) for name, genes in sets.items()}
        if len(self._sets) < len(sets):
            raise ValueError("Two sets have the same name as text, like 1 and '1'. Rename one.")
        given_sets = sets.weights if isinstance(sets, GeneSets) else sets
        self._weights = _weights_by_gene(given_sets)
        if descriptions is None:
            descriptions = sets.descriptions if isinstance(sets, GeneSets) else {}
        given = {str(name): str(text) for name, text in descriptions.items()}
        if unknown := [name for name in given if name not in self._sets]:
            raise ValueError(f"descriptions names sets that are not in sets: {examples(unknown)}.")
        self._descriptions = {name: given.get(name, "") for name in self._sets}

    @property
    def descriptions(self) -> Mapping[str, str]:
        """Each set's description, empty where there is none."""
        return MappingProxyType(self._descriptions)

    @property
    def weights(self) -> Mapping[str, Mapping[Gene, float]]:
        """Each gene's weight or sign, for the sets that have them. Any other gene weighs 1."""
        views = {name: MappingProxyType(genes) for name, genes in self._weights.items()}
        return MappingProxyType(views)

    @property
    def genes(self) -> tuple[Gene, ...]:
        """Every gene that some set lists, once."""
        return tuple(self._listings.genes)

    def filter(
        self,
        *,
        names: Iterable[str] | None = None,
        pattern: str | None = None,
        genes: Iterable[Gene] | None = None,
        min_size: int = 0,
        max_size: int | None = None,
    ) -> "GeneSets":
        """Keep the sets that meet every given condition.

        Parameters
        ----------
        names : iterable of str, optional
            The sets to keep.
        pattern : str, optional
            A regular expression to find in the set's name.
        genes : iterable of str or int, optional
            Cut every set down to these genes, before the sizes apply.
        min_size, max_size : int, optional
            The smallest and largest number of genes.

        Returns
        -------
        GeneSets
        """
        wanted = list(self) if names is None else [names] if isinstance(names, str) else list(names)
        if unknown := [name for name in wanted if name not in self._sets]:
            raise KeyError(f"No such gene sets: {examples(unknown)}.")
        kept = {name: self[name] for name in wanted if re.search(pattern or "", name)}
        if genes is not None:
            allowed = set(map(str, genes))
            kept = {name: tuple(g for g in kept[name] if str(g) in allowed) for name in kept}
        largest = np.inf if max_size is None else max_size
        kept = {name: kept[name] for name in kept if min_size <= len(kept[name]) <= largest}
        return GeneSets(
            _weighted(kept, self._weights), {name: self._descriptions[name] for name in kept}
        )._with_gaf_genes(self._gaf_genes)

    def union(self, *others: Mapping[Any, Iterable[Gene]]) -> "GeneSets":
        """Join collections, as ``|`` does.

        Parameters
        ----------
        *others : GeneSets or mapping
            A name that occurs twice must have the same genes both times, and the same weights if
            it has them both times.

        Returns
        -------
        GeneSets
        """
        sets, descriptions = dict(self._sets), dict(self._descriptions)
        weights = dict(self._weights)
        for other in map(GeneSets, others):
            for name, genes in other.items():
                if set(sets.setdefault(name, genes)) != set(genes):
                    raise ValueError(
                        f"The set {quote(name)} has different genes in two collections. "
                        "Rename or filter out one of them."
                    )
                descriptions[name] = descriptions.get(name) or other.descriptions[name]
            for name, by_gene in other._weights.items():
                if weights.setdefault(name, by_gene) != by_gene:
                    raise ValueError(
                        f"The set {quote(name)} has different weights in two collections. "
                        "Rename or filter out one of them."
                    )
        gaf_genes = [getattr(one, "_gaf_genes", ()) for one in (self, *others)]
        joined = GeneSets(_weighted(sets, weights), descriptions)
        return joined._with_gaf_genes(list(dict.fromkeys(chain.from_iterable(gaf_genes))))

    def join_up_down(
        self, up: str | Iterable[str] = "_UP", down: str | Iterable[str] = ("_DN", "_DOWN")
    ) -> "GeneSets":
        """Make each pair of an up and a down set one set with signs, for ``use_weights=True``.

        Sets without a partner stay as they are. A gene in both halves gets the mean of its two
        weights, which is usually 0, with a warning.

        Parameters
        ----------
        up, down : str or iterable of str, default="_UP" and ("_DN", "_DOWN")
            How the names of the two halves end, in any case. The joined set goes by the rest.

        Returns
        -------
        GeneSets

        Examples
        --------
        >>> from sklearn_gsa import GeneSets
        >>> halves = GeneSets({"P53_UP": ["MDM2", "CDKN1A"], "P53_DN": ["PLK1"]})
        >>> dict(halves.join_up_down().weights["P53"])
        {'MDM2': 1.0, 'CDKN1A': 1.0, 'PLK1': -1.0}
        """
        sets = _weighted(self._sets, self._weights)
        return GeneSets(*join_pairs(sets, self._descriptions, up, down))

    def to_frame(self) -> pd.DataFrame:
        """Make a long table.

        Returns
        -------
        DataFrame
            A row for each listing, with the columns ``set`` and ``gene``, and ``weight`` if any
            set has weights.
        """
        genes, codes, starts = self._listings
        names = np.repeat(np.array(list(self), dtype=object), np.diff(starts))
        table = pd.DataFrame({"set": names, "gene": genes[codes]})
        return table.assign(weight=self._listed_weights) if self._weights else table

    def to_gmt(self, path: PathLike) -> None:
        """Write a GMT file in UTF-8.

        Parameters
        ----------
        path : str or path-like
            Replaced only once the new file is whole.
        """
        if uneven(self._weights):
            warn("GMT has no place for weights, so they are left out. to_frame() keeps them.")
        lines = []
        for name, genes in self.items():
            fields = [name, self._descriptions[name], *map(str, genes)]
            if broken := [field for field in fields if re.search(r"[\t\r\n]", field)]:
                raise ValueError(
                    f"GMT cannot hold a tab or line break, and the set {quote(name)} has one in "
                    f"{examples(broken)}. Remove it, or save to_frame() instead."
                )
            lines.append("\t".join(fields) + "\n")
        with replacing(path) as scratch:
            scratch.write_text("".join(lines), encoding="utf-8", newline="\n")

    def _with_gaf_genes(self, genes: Sequence[tuple[str, ...]]) -> Self:
        """Finish a collection that has just been made."""
        self._gaf_genes = genes
        return self

    @cached_property
    def _listings(self) -> Listings:
        starts = np.cumsum([0, *map(len, self._sets.values())])
        listed = np.fromiter(chain.from_iterable(self._sets.values()), object, starts[-1])
        codes, genes = pd.factorize(listed)
        return Listings(genes, codes, starts)

    @cached_property
    def _listed_weights(self) -> np.ndarray:
        """A weight for each of the listings' `codes`."""
        by_set = (
            self._weights[name].values() if name in self._weights else [1.0] * len(genes)
            for name, genes in self._sets.items()
        )
        return np.fromiter(chain.from_iterable(by_set), float)

    def __getitem__(self, name: str) -> tuple[Gene, ...]:
        return self._sets[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._sets)

    def __len__(self) -> int:
        return len(self._sets)

    def __eq__(self, other: object) -> bool:
        if isinstance(other, GeneSets) and uneven(self._weights) != uneven(other._weights):
            return False
        return super().__eq__(other)

    def __hash__(self) -> int:
        return hash(frozenset(self._sets.items()))

    def __or__(self, other: Mapping[Any, Iterable[Gene]]) -> "GeneSets":
        return self.union(other)

    def __ror__(self, other: Mapping[Any, Iterable[Gene]]) -> "GeneSets":
        return GeneSets(other).union(self)

    def __repr__(self) -> str:
        if not self:
            return "GeneSets(0 sets)"
        sizes = [len(genes) for genes in self._sets.values()]
        smallest = f"{min(sizes):,} to " if min(sizes) < max(sizes) else ""
        return f"GeneSets({count(len(self), 'set')} of {smallest}{count(max(sizes), 'gene')})"

    def __sklearn_clone__(self) -> Self:
        return self

    def __deepcopy__(self, memo: dict[int, object]) -> Self:
        return self

    def __reduce__(self) -> tuple[Any, ...]:
        # Pickles go through the public constructor, so they outlive changes to the attributes.
        state = {"_gaf_genes": self._gaf_genes} if self._gaf_genes else None
        return type(self), (_weighted(self._sets, self._weights), self._descriptions), state


def from_listings(
    names: Iterable[str],
    descriptions: Iterable[str],
    genes: np.ndarray,
    starts: np.ndarray,
    weights: np.ndarray | None,
) -> GeneSets:
    """Make the sets that list ``genes[starts[i]:starts[i + 1]]``, with their weights if any."""
    members: Iterable[Any] = np.split(genes, starts[1:-1])
    if weights is not None:
        members = map(dict, map(zip, members, np.split(weights, starts[1:-1])))
    described = dict(zip(names, descriptions, strict=True))
    return GeneSets(dict(zip(described, members, strict=True)), described)


def _weights_by_gene(sets: Mapping[Any, Any]) -> dict[str, dict[Gene, float]]:
    genes = {str(name): listed for name, listed in sets.items()}
    return {
        name: mean_weights(zip((_plain_gene(name, g) for g in genes[name]), weights, strict=True))
        for name, weights in given_weights(sets).items()
    }


def _weighted(
    sets: Mapping[str, tuple[Gene, ...]], weights: Mapping[str, Mapping[Gene, float]]
) -> dict[str, Iterable[Gene]]:
    """Put sets and their weights together, in the form that `GeneSets` takes."""
    return {
        name: {gene: weights[name][gene] for gene in genes} if name in weights else genes
        for name, genes in sets.items()
    }


def _distinct_genes(name: object, genes: Iterable[Gene]) -> tuple[Gene, ...]:
    if isinstance(genes, str | bytes) or not isinstance(genes, Iterable):
        raise TypeError(
            f"The set {quote(name)} must hold a list of genes, not {quote(genes)}. "
            "Write it as ['TP53', 'MDM2']."
        )
    # A Python set's order changes between processes.
    listed = sorted(genes, key=str) if isinstance(genes, set | frozenset) else list(genes)
    if not set(map(type, listed)) <= {str, int}:
        listed = [_plain_gene(name, gene) for gene in listed]
    return tuple(dict.fromkeys(listed))


def _plain_gene(name: object, gene: object) -> Gene:
    if isinstance(gene, str):
        return str(gene)
    if isinstance(gene, Integral | Real) and not isinstance(gene, bool) and float(gene) % 1 == 0:
        return int(float(gene))
    raise ValueError(
        f"The set {quote(name)} lists {quote(gene)}, which is neither a gene's name nor a whole "
        "number. Remove it. If pandas read a gene called NA, pass it keep_default_na=False."
    )
