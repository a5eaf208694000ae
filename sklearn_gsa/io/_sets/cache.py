"""Keeping the sets that large files gave, so that reading them again is quick."""

import hashlib
import json
import os
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path

import numpy as np

from ... import __version__
from ..._gene_sets import GeneSets, from_listings
from ..._support.files import PathLike, replacing
from ..._support.messages import logged_warnings, warn

#: Smaller files are read too quickly to be worth keeping.
LEAST_BYTES = 2**20
MOST_KEPT = 8


def cached(read: Callable[[], GeneSets], paths: Sequence[PathLike], settings: str) -> GeneSets:
    """Give what `read` gives, with its warnings. A cache that fails is as good as none."""
    try:
        place = _place(paths, settings)
    except (OSError, RuntimeError):  # The second is for a user without a home folder.
        place = None
    if place is None:
        return read()
    try:
        sets, messages = _load(place)
    except Exception:  # It is absent, or damaged in any way.
        with logged_warnings() as messages:
            sets = read()
        with suppress(OSError):
            _save(place, sets, messages)
        return sets
    for message in messages:
        warn(message)
    return sets


def _place(paths: Sequence[PathLike], settings: str) -> Path | None:
    """Name the file after all that decides the sets and the warnings, this reader included."""
    files = [Path(path).expanduser() for path in paths]
    if not all(map(Path.is_file, files)) or sum(f.stat().st_size for f in files) < LEAST_BYTES:
        return None
    key = hashlib.sha256(ascii([__version__, settings, *map(str, paths)]).encode())
    for path in [*files, *sorted(Path(__file__).parent.glob("*.py"))]:
        with path.open("rb") as file:
            key.update(hashlib.file_digest(file, "sha256").digest())
    home = Path(os.environ.get("XDG_CACHE_HOME") or "~/.cache").expanduser()
    return home / "sklearn_gsa" / "ontology_sets" / f"{key.hexdigest()}.npz"


def _load(place: Path) -> tuple[GeneSets, list[str]]:
    # An npz file checks each array against its CRC.
    with place.open("rb") as file, np.load(file) as arrays:
        texts = json.loads(arrays["texts"].tobytes())
        genes, starts = np.array(texts["genes"], object)[arrays["codes"]], arrays["starts"]
    described = texts["descriptions"]
    sets = from_listings(described, described.values(), genes, starts, None)
    return sets._with_gaf_genes(list(map(tuple, texts["gaf_genes"]))), texts["warnings"]


def _save(place: Path, sets: GeneSets, messages: list[str]) -> None:
    if sets.weights:
        return
    place.parent.mkdir(parents=True, exist_ok=True)
    with replacing(place) as scratch, scratch.open("wb") as file:
        genes, codes, starts = sets._listings
        texts = {"genes": list(genes), "descriptions": dict(sets.descriptions)}
        text = json.dumps(texts | {"gaf_genes": sets._gaf_genes, "warnings": messages}).encode()
        codes = codes.astype(np.min_scalar_type(len(genes)))
        np.savez(file, texts=np.frombuffer(text, np.uint8), codes=codes, starts=starts)
    for oldest in sorted(place.parent.glob("*.npz"), key=os.path.getmtime)[:-MOST_KEPT]:
        oldest.unlink()
