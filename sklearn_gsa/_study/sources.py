"""The files behind ``msigdb:h.all``, ``go:yeast`` and ``human``, each downloaded once."""

import os
import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

from .._support.files import PathLike
from .._support.outputs import describe_input
from ..datasets import fetch_gene_names
from ..datasets._download import NotDownloadedError
from ..datasets._enrichr import enrichr_file
from ..datasets._go import annotation_file, ontology_file
from ..datasets._msigdb import msigdb_file
from ..datasets._releases import origin_of
from ..io._expression.files import files_behind
from ..io._sets.obo import data_version
from .options import Reading

Fetched = TypeVar("Fetched")
SPECIES = ("human", "mouse")


def is_path(source: object) -> bool:
    """Tell a file's name from a table or from gene sets."""
    return isinstance(source, str | os.PathLike)


def is_h5ad(source: Any) -> bool:
    """Tell whether a source is a file that holds its own sample sheet."""
    return is_path(source) and os.fspath(source).lower().removesuffix(".gz").endswith(".h5ad")


def parts_of(role: str, path: PathLike) -> list[Path]:
    """List the files that an input stands for, if they are several. Only expression can be."""
    return files_behind(path) if role in ("expression", "reference") else []


def describe_source(role: str, path: PathLike) -> dict[str, Any]:
    """Record a file or a folder that a run reads."""
    record = describe_input(role, path, parts_of(role, path))
    if role == "ontology":
        record["data_version"] = data_version(path)
    return record | (origin_of(path, record["sha256"]) if role in ("sets", "ontology") else {})


@dataclass(frozen=True)
class Downloads:
    """With `announces`, a line on standard error comes before each download."""

    offline: bool = False
    announces: bool = False

    def set_files(self, sources: Sequence[Any], reading: Reading) -> list[Any]:
        """Replace each name of a collection with its file."""
        return [self._set_file(one, reading) if isinstance(one, str) else one for one in sources]

    def with_ontology(self, sources: Sequence[Any], reading: Reading) -> Reading:
        """Add the ontology that ``go:yeast`` comes with, unless the caller has given one."""
        has_go = any(isinstance(one, str) and one.startswith("go:") for one in sources)
        if reading.ontology is not None or not has_go:
            return reading
        path = self._get(ontology_file, "the Gene Ontology", "give an OBO file as ontology=")
        return replace(reading, ontology=str(path))

    def _set_file(self, source: str, reading: Reading) -> str:
        provider, colon, name = source.partition(":")
        fetchers = {
            "msigdb": partial(msigdb_file, name, reading.msigdb_version, reading.msigdb_species),
            "go": partial(annotation_file, name),
            "enrichr": partial(enrichr_file, name),
        }
        if not colon or provider not in fetchers:
            return source
        return str(self._get(fetchers[provider], f"the gene sets {source}", "give a file of sets"))

    def name_tables(self, names: Sequence[str]) -> list[str]:
        """List the chain of tables of gene names, each once."""
        paths: list[str] = []
        for name in names:
            chain: Sequence[object] = [name]
            if name in SPECIES:
                remedy = "give sets that name the genes as the expression does"
                chain = self._get(partial(fetch_gene_names, name), f"{name} gene names", remedy)
            paths += map(str, chain)
        # "human" and "mouse" both end in HGNC's table, which must come last.
        return list(dict.fromkeys(reversed(paths)))[::-1]

    def _get(self, fetch: Callable[..., Fetched], what: str, other_remedy: str) -> Fetched:
        try:
            return fetch(download_if_missing=False)
        except NotDownloadedError as absent:
            if self.offline:
                raise FileNotFoundError(
                    f"The study needs {what}, and offline=True forbids the download. Allow it "
                    f"once, or {other_remedy}, or save {absent.url} as {absent.path}"
                ) from None
            if self.announces:
                line = f"Downloading {what} from {absent.url}, to keep in {absent.path.parent}"
                print(line, file=sys.stderr, flush=True)
        return fetch()
