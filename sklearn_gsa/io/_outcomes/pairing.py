"""Sample names that extend one another: barcodes and patients, BAM paths and samples."""

import re
from collections.abc import Callable, Collection, Iterator

_WORD = re.compile(r"[^\W_]+")
_MOST_WORDS = 30


def fitting_names(ours: Collection[str], theirs: Collection[str]) -> list[tuple[str, str]]:
    """List the pairs in which one name holds all words of the other, in a row.

    So ``AB-1`` fits ``AB.1-01`` and ``run/AB-1.bam``, and does not fit ``AB-11``. Case counts,
    unless no name fits then.
    """
    for spell in (str, str.casefold):
        pairs = list(_containing(ours, theirs, spell))
        pairs += [(short, long) for long, short in _containing(theirs, ours, spell)]
        if pairs:
            break
    return list(dict.fromkeys(pairs))


def _containing(
    longs: Collection[str], shorts: Collection[str], spell: Callable[[str], str]
) -> Iterator[tuple[str, str]]:
    by_words: dict[tuple[str, ...], list[str]] = {}
    for short in shorts:
        by_words.setdefault(_words(short, spell), []).append(short)
    lengths = sorted(set(map(len, by_words)) - {0})
    for long in longs:
        words = _words(long, spell)
        runs = (words[start : start + n] for n in lengths for start in range(len(words) - n + 1))
        # Two fits show that a name is unclear; more would only take memory.
        yield from ((long, short) for run in runs for short in by_words.get(run, ())[:2])


def _words(name: str, spell: Callable[[str], str]) -> tuple[str, ...]:
    name = re.sub(r"^X(?=\d)", "", name)  # R puts an X before a leading digit.
    return tuple(_WORD.findall(spell(name))[-_MOST_WORDS:])
