"""Giving each term of an ontology the genes of the terms below it."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from graphlib import CycleError, TopologicalSorter

from ..._gene_sets import Gene, GeneSets
from ..._support.messages import count, examples, note, quote, warn
from .._tables.limits import FileError
from .._tables.source import naming
from .obo import GET_ONTOLOGY, Ontology
from .terms import ASPECT_OF, GO_ID, describe_aspects

_Genes = dict[str, dict[Gene, None]]


def propagated(sets: GeneSets, ontology: Ontology, aspect: str | None) -> GeneSets:
    """Make a set such as ``DNA repair (GO:0006281)`` of each term. Other sets stay as they are."""
    terms = {name: term for name in sets if (term := _term_of(name, sets, ontology))}
    with naming(ontology.path):
        genes = _direct_genes(sets, terms, ontology)
        if aspect is not None:
            genes = _of_aspect(genes, ontology, aspect)
        _pass_up(genes, ontology)
    ids = {f"{ontology.names[term]} ({term})".lstrip(): term for term in sorted(genes)}
    aspects = Counter(ASPECT_OF.get(ontology.namespaces[term]) for term in genes)
    note(
        f"{ontology.path}: Passed the genes up is_a and part_of, which gives "
        f"{count(len(ids), 'set')}{describe_aspects(aspects)}."
    )
    if weighted := [name for name in sets.weights if name in terms]:
        warn(f"Weights do not pass up an ontology, so those of {examples(weighted, 3)} are lost.")
    filled = GeneSets({name: genes.pop(term).keys() for name, term in ids.items()}, ids)
    filled = filled._with_gaf_genes(sets._gaf_genes)
    if others := [name for name in sets if name not in terms]:
        note(f"Kept as they are {count(len(others), 'set')} of no term: {examples(others, 3)}.")
        return filled | sets.filter(names=others)
    return filled


def _term_of(name: str, sets: GeneSets, ontology: Ontology) -> str | None:
    """Find the ID in a set's name, or else in its description."""
    if name in ontology.namespaces or name in ontology.successors:
        return name
    found = set(GO_ID.findall(name) or GO_ID.findall(sets.descriptions[name]))
    return found.pop() if len(found) == 1 else None


def _direct_genes(sets: GeneSets, terms: dict[str, str], ontology: Ontology) -> _Genes:
    """Gather the genes under the IDs that are in use, and tell what became of the other IDs."""
    if not terms:
        raise FileError(
            f"None of the sets is named by the ID of a term: they are {examples(sets, 3)}. Leave "
            "out ontology=, or give a GAF or a table of genes and GO IDs, and if need be name its "
            "column of IDs with set_column=."
        )
    genes: _Genes = defaultdict(dict)
    moved: list[str] = []
    obsolete: list[str] = []
    lacking: list[str] = []
    for name, term in terms.items():
        current = ontology.current(term)
        for new in current:
            genes[new].update(dict.fromkeys(sets[name]))
        if not current:
            (obsolete if term in ontology.obsolete else lacking).append(term)
        elif term not in ontology.names:
            moved.append(term)
    if lacking:
        _tell_of_lacking(lacking, len(terms), ontology, is_fatal=not genes)
    if not genes:
        raise FileError(f"Every annotated term is obsolete in it. {GET_ONTOLOGY}")
    if moved:
        note(
            f"{ontology.path}: Moved the genes of {count(len(moved), 'former ID')} to the terms "
            f"that replace them: {examples(moved, 3)}."
        )
    if obsolete:
        note(
            f"{ontology.path}: Left out {count(len(obsolete), 'obsolete term')} that nothing "
            f"replaces: {examples(obsolete, 3)}."
        )
    return genes


def _tell_of_lacking(
    lacking: list[str], n_terms: int, ontology: Ontology, *, is_fatal: bool
) -> None:
    found = f"It lacks {len(lacking):,} of the {count(n_terms, 'annotated term')}"
    if 2 * len(lacking) > n_terms:
        cause = (
            "It does not match the annotations, and may be a slim or another ontology: its terms "
            f"are such as {examples(ontology.names, 2)}. {GET_ONTOLOGY}"
        )
    else:
        cause = "The two files may be of different releases. Get both of one date."
    if is_fatal:
        raise FileError(f"{found}: {examples(lacking, 3)}. {cause}")
    warn(f"{ontology.path}: {found}, which are left out: {examples(lacking, 3)}. {cause}")


def _of_aspect(genes: _Genes, ontology: Ontology, aspect: str) -> _Genes:
    kept = {t: genes[t] for t in genes if ASPECT_OF.get(ontology.namespaces[t]) == aspect}
    if not kept:
        namespaces = sorted({ontology.namespaces[term] for term in genes})
        raise FileError(
            f"No annotated term is a {aspect}: their namespaces are {examples(namespaces)}. "
            "Change or leave out aspect=."
        )
    return kept


def _pass_up(genes: _Genes, ontology: Ontology) -> None:
    """Add each term's genes to its parents', once it has those of all its children."""
    parents = _links_above(genes, ontology)
    if looped := [term for term in parents if term in parents[term]]:
        warn(
            f"{ontology.path}: Passed over {count(len(looped), 'link')} from a term to itself, a "
            f"cycle that adds no genes: {examples(looped, 3)}. Correct it if another was meant."
        )
        parents |= {term: [up for up in parents[term] if up != term] for term in looped}
    try:
        from_the_top = list(TopologicalSorter(parents).static_order())
    except CycleError as error:
        cycle = error.args[1][:0:-1]
        raise FileError(
            f"Its is_a and part_of links form a cycle, so that {quote(cycle[0])} lies above "
            f"itself, through {examples(cycle)}. Remove one of these links, or get the file again."
        ) from None
    for term in reversed(from_the_top):
        for parent in parents[term]:
            genes.setdefault(parent, {}).update(genes[term])


def _links_above(terms: Iterable[str], ontology: Ontology) -> dict[str, list[str]]:
    """Find these terms' parents, and theirs. As in go-basic.obo, none is of another aspect."""
    links: dict[str, list[str]] = {}
    undefined: dict[str, None] = {}
    waiting, namespaces = list(terms), ontology.namespaces
    while waiting:
        if (term := waiting.pop()) in links:
            continue
        links[term] = parents = []
        for listed in ontology.parents.get(term, ()):
            if not (current := ontology.current(listed)):
                undefined[listed] = None
            for parent in current:
                ours, theirs = namespaces[term], namespaces[parent]
                if ours == theirs or not (ours and theirs):
                    parents.append(parent)
        waiting += parents
    if undefined:
        warn(
            f"{ontology.path}: It links to {count(len(undefined), 'term')} that it lacks or calls "
            f"obsolete, so no genes pass through them: {examples(undefined, 3)}. It may be cut "
            f"short. {GET_ONTOLOGY}"
        )
    return links
