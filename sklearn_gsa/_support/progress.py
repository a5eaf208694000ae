"""The progress bar of a long run."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from tqdm import tqdm

_QUIET_SECONDS = 2


@contextmanager
def progress_bar(progress: bool | str) -> Iterator[Callable[[int, int], None]]:
    """Yield a function that takes the draws made and the draws aimed at."""
    watched = "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())
    if not (watched if progress == "auto" else progress):
        yield lambda done, total: None
        return
    delay = _QUIET_SECONDS if progress == "auto" else 0
    with tqdm(desc="Permutations", unit="", unit_scale=True, delay=delay, leave=not delay) as bar:

        def report(done: int, total: int) -> None:
            bar.total = total
            bar.update(done - bar.n)

        yield report
