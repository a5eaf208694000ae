"""An ontology's terms and their links, from an OBO file."""

import re
from collections import defaultdict
from dataclasses import dataclass, field
from pathlib import Path

from ..._support.files import PathLike
from .._tables.limits import FileError
from .._tables.source import opened
from .._tables.text import first_lines, read_lines

GET_ONTOLOGY = "Give the full go-basic.obo from geneontology.org as ontology=."
_LINE = re.compile(
    r"\n[ \t]*+(\[\w+\]|(?:id|name|namespace|is_a|relationship|alt_id|is_obsolete|replaced_by"
    r"|default-namespace)(?=:)):?[ \t]*+(.*)"
)
_BEFORE_COMMENT = re.compile(r"(?:[^\\!{]|\\.|\{(?![\w:-]+\s*=))*+")
_ESCAPED = re.compile(r"\\(.)")
_PART_OF = ("part_of", "BFO:0000050")


@dataclass
class Ontology:
    """All is by a term's ID."""

    path: PathLike
    #: Of the terms that are in use.
    names: dict[str, str] = field(default_factory=dict)
    namespaces: dict[str, str] = field(default_factory=dict)
    #: By is_a and part_of. A gene that regulates a process takes no part in it.
    parents: dict[str, list[str]] = field(default_factory=lambda: defaultdict(list))
    #: By alt_id and replaced_by. The terms under ``consider`` need a curator's judgement.
    successors: dict[str, list[str]] = field(default_factory=lambda: defaultdict(list))
    obsolete: set[str] = field(default_factory=set)

    def current(self, term: str) -> list[str]:
        """List the terms in use that an ID stands for: itself, those that replace it, or none."""
        if term in self.names:
            return [term]
        met = [term]
        for old in met:
            if old not in self.names:
                met += [new for new in self.successors.get(old, ()) if new not in met]
        return [new for new in met if new in self.names]


def read_ontology(path: PathLike, encoding: str | None = None) -> Ontology:
    """Read the ``[Term]`` stanzas of an OBO file, in any order."""
    with opened(path) as source:
        lines = read_lines(source, encoding) if source.kind == "text" else []
        # A backslash at the end of a line joins the next one to it.
        text = "\n".join(["", *lines]).replace("\\\\", "\\\0").replace("\\\n", "")
        del lines
        ontology = _parsed(text.replace("\0", "\\"), Ontology(path))
        if not ontology.names:
            raise FileError(f"It is no OBO file, as it defines no [Term] in use. {GET_ONTOLOGY}")
    return ontology


def data_version(path: PathLike) -> str | None:
    """Read which release an OBO file is, if its header tells."""
    place = Path(path).expanduser()
    lines = first_lines(place) if place.is_file() else []  # A pipe cannot be read twice.
    tags = (line.partition(":") for line in lines)
    return next((_plain(value) for tag, _, value in tags if tag == "data-version"), None)


def _parsed(text: str, ontology: Ontology) -> Ontology:
    term, is_term, default_namespace = "", False, ""
    for tag, value in _LINE.findall(text):
        if tag[0] == "[":
            term, is_term = "", tag == "[Term]"
        elif tag == "id" and is_term:
            term = _first_word(value)
            ontology.names.setdefault(term, "")
            ontology.namespaces.setdefault(term, default_namespace)
        elif tag == "default-namespace":
            default_namespace = _first_word(value)
        elif not term:
            continue
        elif tag == "is_a":
            ontology.parents[term].append(_first_word(value))
        elif tag == "name":
            ontology.names[term] = _plain(value)
        elif tag == "namespace":
            ontology.namespaces[term] = _first_word(value)
        elif tag == "relationship" and value.startswith(_PART_OF):
            relation, *targets = _plain(value).split()
            ontology.parents[term] += targets[:1] if relation in _PART_OF else []
        elif tag == "alt_id":
            ontology.successors[_first_word(value)].append(term)
        elif tag == "replaced_by":
            ontology.successors[term].append(_first_word(value))
        elif tag == "is_obsolete" and _first_word(value) == "true":
            ontology.obsolete.add(term)
    for term in ontology.obsolete:
        del ontology.names[term]
    return ontology


def _first_word(value: str) -> str:
    return _plain(value.partition(" ")[0])


def _plain(value: str) -> str:
    """Drop the ``{modifier=...}`` and the ``! comment``, and undo escapes. It stays one line."""
    if "\\" in value or "!" in value or "{" in value:
        value = "".join(_BEFORE_COMMENT.findall(value)[:1])
        value = _ESCAPED.sub(lambda found: " " if found[1] in "ntW" else found[1], value)
    return value.strip()
