"""The Gene Ontology's biological processes as gene sets.

The folder that SKLEARN_GSA_DATA names must hold `go/go-basic.obo.gz`, `go/human.gaf.gz` and
`go/yeast_go.gmt.gz`.
"""

import gzip
import re
from collections import defaultdict
from functools import cache

import pandas as pd

from benchmarks.three_nulls import folder
from sklearn_gsa import GeneSets, read_gene_sets

# Not "regulates": a gene that regulates a process takes no part in it.
LINK = re.compile(r"^(?:is_a:|relationship: part_of) (GO:\d+)", re.MULTILINE)


@cache
def parents_by_process() -> dict[str, list[str]]:
    with gzip.open(folder("go") / "go-basic.obo.gz", "rt") as file:
        stanzas = file.read().split("[Term]\nid: ")
    return {
        stanza.partition("\n")[0]: LINK.findall(stanza)
        for stanza in stanzas
        if "namespace: biological_process" in stanza
    }


@cache
def with_ancestors(term: str) -> frozenset[str]:
    parents = parents_by_process()[term]
    return frozenset([term]).union(*map(with_ancestors, parents))


def human_processes() -> GeneSets:
    """Give every process its own genes, and those of the processes below it."""
    path = folder("go") / "human.gaf.gz"
    annotations = pd.read_table(path, comment="!", header=None, usecols=[2, 4])
    genes = defaultdict(set)
    for gene, term in annotations.itertuples(index=False):
        if term in parents_by_process():
            for process in with_ancestors(term):
                genes[process].add(gene)
    return GeneSets({process: sorted(genes[process]) for process in sorted(genes)})


def yeast_processes() -> GeneSets:
    """The file has all three aspects of GO, and each set's name begins with its term."""
    sets = read_gene_sets(folder("go") / "yeast_go.gmt.gz")
    return sets.filter(names=[name for name in sets if name.split()[0] in parents_by_process()])
