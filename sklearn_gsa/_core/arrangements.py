"""Rearranging the samples within their blocks: at random, or each distinct way once."""

import math

import numpy as np


class Arrangements:
    """The distinct ways to deal out `labels` within `blocks`.

    An arrangement is a row of sample numbers: sample i gets the outcome of ``row[i]``.
    """

    def __init__(self, labels: np.ndarray, blocks: np.ndarray) -> None:
        self._blocks = blocks
        by_block = np.argsort(blocks, kind="stable")
        self._places = np.argsort(by_block)
        #: For each block: its samples, a sample with each of its labels, and how many have that.
        self._parts = []
        self.count = 1
        for samples in np.split(by_block, np.cumsum(np.bincount(blocks))[:-1]):
            _, first, repeats = np.unique(labels[samples], return_index=True, return_counts=True)
            self._parts.append((samples, samples[first], repeats))
            self.count *= _multinomial(repeats)

    def draw(self, rng: np.random.Generator, n_draws: int) -> np.ndarray:
        """Draw arrangements with equal probability."""
        keys = rng.random((n_draws, len(self._blocks))) + self._blocks
        return _argsort_rows(keys).take(self._places, axis=1)

    def listed(self, numbers: np.ndarray) -> np.ndarray:
        """Return the arrangements with these numbers, from 0 to ``count - 1``.

        Neighbouring numbers are far apart, so that any stretch of them is a fair sample.
        """
        stride = round(self.count * 0.618)
        while math.gcd(stride, self.count) != 1:
            stride += 1
        ranks = numbers % self.count * stride % self.count
        orders = np.empty((len(numbers), len(self._blocks)), dtype=np.intp)
        for samples, holders, repeats in self._parts:
            ranks, within_block = np.divmod(ranks, _multinomial(repeats))
            orders[:, samples] = holders[_unrank(within_block, repeats)]
        return orders


def _multinomial(repeats: np.ndarray) -> int:
    return math.prod(map(math.comb, np.cumsum(repeats).tolist(), repeats.tolist()))


def _unrank(ranks: np.ndarray, repeats: np.ndarray) -> np.ndarray:
    """Return, for each rank, that sequence of labels in dictionary order."""
    rows, length = np.arange(len(ranks)), repeats.sum()
    left = np.tile(repeats, (len(ranks), 1))
    n_sequences = np.full(len(ranks), _multinomial(repeats))
    labels = np.empty((len(ranks), length), dtype=np.intp)
    for place in range(length):
        starting_with = n_sequences[:, None] * left // (length - place)
        ends = np.cumsum(starting_with, axis=1)
        labels[:, place] = label = (ends <= ranks[:, None]).sum(axis=1)
        n_sequences = starting_with[rows, label]
        ranks = ranks - (ends[rows, label] - n_sequences)
        left[rows, label] -= 1
    return labels


def _argsort_rows(values: np.ndarray) -> np.ndarray:
    """Argsort short rows, taking values as equal if they differ only in float64's last few bits.

    Those bits carry each value's position through a plain sort, which is twice as fast.
    """
    mask = (1 << values.shape[1].bit_length()) - 1
    keys = values.astype(np.float64).view(np.int64)
    keys &= ~mask
    keys |= np.arange(values.shape[1])
    keys.view(np.float64).sort()
    keys &= mask
    return keys
