"""Annotations with an OBO file. Each remedy that a message names is followed here."""

import functools
import gzip
import re
from functools import partial

import pytest

from sklearn_gsa import read_gene_sets
from sklearn_gsa.io._sets import cache, reader
from sklearn_gsa.io._sets.collection import as_gene_sets
from tests.io.growth import n_calls, peak_bytes
from tests.io.remedies import follow, said
from tests.io.samples import text

pytestmark = pytest.mark.filterwarnings("ignore::sklearn_gsa.exceptions.InputWarning")


def go(number):
    return f"GO:{number:07}"


def term(number, *lines, namespace="biological_process"):
    head = ["[Term]", f"id: {go(number)}", f"name: t{number}", f"namespace: {namespace}"]
    return "\n".join([*head, *lines, "", ""])


def row(gene, number, qualifier="involved_in", evidence="IEA", aspect="P", taxon="taxon:4932"):
    names = ["DB", f"id_{gene}", gene, qualifier, go(number), "PMID:1", evidence, "", aspect]
    return [*names, "", f"orf_{gene}|old", "gene", taxon, "20200101", "DB"]


def gaf(*rows):
    return "!gaf-version: 2.2\n" + text(rows)


def by_number(sets):
    return {int(re.search(r"GO:(\d+)", name)[1]): "".join(sorted(sets[name])) for name in sets}


OBO = "format-version: 1.2\ndata-version: releases/2020-01-01\n\n" + "".join(
    [
        term(3, f"is_a: {go(2)} ! t2", f"alt_id: {go(30)}", f"! is_a: {go(5)}"),
        term(1),
        term(2, f'relationship: part_of {go(1)} {{source="x"}} ! t1'),
        term(4, f"relationship: regulates {go(2)}", f"relationship: has_part {go(3)}"),
        term(5, f'def: "is_a: {go(1)}" []', f"intersection_of: part_of {go(1)}"),
        term(6, f"relationship: part_of {go(1)}", namespace="molecular_function"),
        term(7, "is_obsolete: true", f"replaced_by: {go(8)}"),
        term(8, "is_obsolete: true", f"replaced_by: {go(2)}"),
        term(9, "is_obsolete: true", f"consider: {go(2)}"),
        f"[Typedef]\nid: part_of\nname: part of\nis_a: {go(4)}\n",
    ]
)
PAIRS = [("a", 3), ("b", 30), ("c", 4), ("d", 5), ("e", 6), ("f", 7), ("g", 9), ("h", 99)]
ROWS = [row(gene, number, aspect="F" if number == 6 else "P") for gene, number in PAIRS]
SETS = {1: "abf", 2: "abf", 3: "ab", 4: "c", 5: "d", 6: "e"}


@pytest.fixture
def obo(write):
    return write(OBO, "go.obo")


def test_genes_pass_up_is_a_and_part_of_and_the_rest_is_counted(write, obo):
    others = [row("x", 3, "NOT|involved_in"), row("y", 1, evidence="ND"), row("a", 2, "NOT")]
    sets, messages = said(partial(read_gene_sets, write(gaf(*ROWS, *others)), obo))
    assert by_number(sets) == SETS
    assert sets.descriptions["t1 (GO:0000001)"] == go(1)
    for told in (
        "2 rows marked NOT",
        "1 row of the evidence ND",
        f"lacks 1 of the 8 annotated terms, which are left out: '{go(99)}'",
        "2 former IDs",
        f"1 obsolete term that nothing replaces: '{go(9)}'",
        "5 processes, 1 function",
    ):
        assert told in " ".join(messages)


NAMED = [(gene, go(number)) for gene, number in PAIRS]
TABLES = {
    "pairs": text(NAMED),
    "reversed": text([pair[::-1] for pair in NAMED], ","),
    "headed": text([("term", "locus"), *(pair[::-1] for pair in NAMED)]),
    "topGO": text([(gene, f"{id}, {go(99)}") for gene, id in NAMED]),
    "eggNOG": text([("#query", "evalue", "GOs"), *((gene, "1e-9", id) for gene, id in NAMED)]),
    "qualified": text(
        [("qualifier", "gene", "GO"), ("NOT", "x", go(3)), *(("enables", *p) for p in NAMED)]
    ),
    "GMT": text([(f"{id} a name", "", gene) for gene, id in NAMED]),
    "described GMT": text([(f"set {gene}", id, gene, gene) for gene, id in NAMED]),
}


@pytest.mark.parametrize("table", TABLES.values(), ids=TABLES)
def test_any_table_of_genes_and_terms(write, table):
    packed = write(gzip.compress(OBO.replace("\n", "\r\n").encode()), "go.gz")
    assert by_number(read_gene_sets(write(table), packed)) == SETS


@pytest.mark.parametrize(
    ("written", "name"),
    [
        ("DNA repair ! a comment", "DNA repair"),
        ('DNA repair {source="a ! b"} ! c', "DNA repair"),
        (r"a\!b\W\{c=d\}\, e\nf", "a!b {c=d}, e f"),
        ("N-{[amino]methyl}x: y", "N-{[amino]methyl}x: y"),
        ("two \\\nlines", "two lines"),
        ("ends in \\\\", "ends in \\"),
    ],
)
def test_comments_modifiers_and_escapes(write, written, name):
    obo = write(OBO.replace("name: t4", f"name: {written}"), "go.obo")
    sets = read_gene_sets(write(gaf(row("a", 4))), obo, "process")
    assert sets == {f"{name} ({go(4)})": ("a",)}


def test_an_aspect_with_and_without_the_ontology(write, obo):
    path = write(gaf(*ROWS))
    assert read_gene_sets(path, obo, "function") == {f"t6 ({go(6)})": ("e",)}
    assert read_gene_sets(path, aspect="function") == {go(6): ("e",)}
    for ontology in (None, obo):
        read = partial(read_gene_sets, path, ontology, aspect="component")
        assert follow(read, "is a component", aspect="process")
    read = partial(read_gene_sets, write(TABLES["topGO"]), aspect="function")
    assert by_number(follow(read, "do not tell which aspect", ontology=obo)) == {6: "e"}
    with pytest.raises(ValueError, match="aspect must be"):
        read_gene_sets(path, aspect="P")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (gaf(*ROWS), "no OBO file"),
        ('{"graphs": []}', "no OBO file"),
        ("", "no OBO file"),
        ("[Term]\nid: HP:0000001\nname: All\n", "does not match the annotations"),
        (term(3), "may be a slim"),
        (OBO.replace(term(1), ""), "may be cut short"),
        (term(9) + "".join(term(n, "is_obsolete: true") for n in (3, 4)), "Every annotated"),
    ],
    ids=range(7),
)
def test_a_wrong_ontology(write, obo, content, cause):
    rows = [ROWS[0], ROWS[2]] if cause == "Every annotated" else ROWS
    read = partial(read_gene_sets, write(gaf(*rows)), ontology=write(content, "wrong.obo"))
    assert by_number(follow(read, cause, ontology=obo))[4] == "c"


def test_sets_that_are_no_terms(write, obo):
    read = partial(read_gene_sets, write("x\t\ta\tb\ny\t\tc\td\n"), ontology=obo)
    assert list(follow(read, "None of the sets", ontology=None)) == ["x", "y"]
    sets = read_gene_sets(write(f"x\t\ta\tb\n{go(4)}\t\tc\td\n"), obo)
    assert sets == {f"t4 ({go(4)})": ("c", "d"), "x": ("a", "b")}


def test_a_cycle_is_named(write):
    path = write(gaf(*ROWS))
    with pytest.raises(ValueError, match=r"go\.obo: .*cycle.*Remove one") as caught:
        read_gene_sets(path, write(OBO + term(1, f"is_a: {go(3)}"), "go.obo"))
    assert set(re.findall(r"GO:\d+", str(caught.value))) == {go(1), go(2), go(3)}
    looped = write(OBO + term(1, f"is_a: {go(1)}"), "go.obo")
    sets, messages = said(partial(read_gene_sets, path, looped))
    assert by_number(sets) == SETS
    assert "to itself" in " ".join(messages)


def test_a_deep_chain_takes_work_in_proportion(write):
    def reading(depth):
        chain = term(0) + "".join(term(n + 1, f"is_a: {go(n)}") for n in range(depth))
        path = write(gaf(row("a", depth)), f"{depth}.gaf")
        return partial(read_gene_sets, path, write(chain, f"{depth}.obo"))

    short, deep = reading(120), reading(1200)
    assert by_number(deep()) == dict.fromkeys(range(1201), "a")
    assert n_calls(deep) < 12 * n_calls(short)
    assert peak_bytes(deep) < 12 * peak_bytes(short)


def test_several_taxa(write):
    one = [row("a", 1, taxon="taxon:559292|taxon:9606"), row("b", 1)]
    sets, messages = said(partial(read_gene_sets, write(gaf(*one))))
    assert by_number(sets) == {1: "ab"}
    assert "a GAF of yeast" in messages[0]
    mixed = write(gaf(*one, *(row(gene, 2, taxon="taxon:77") for gene in "axy")))
    _, messages = said(partial(read_gene_sets, mixed))
    assert "mixes 2 organisms: taxon 77 (3 genes), yeast (2 genes)" in messages[0]
    assert by_number(as_gene_sets(mixed, ["a", "b"])) == {1: "ab"}
    assert by_number(as_gene_sets(mixed, ["a", "x"])) == {2: "axy"}


def test_a_stray_match_among_synonyms_does_not_choose_them(write):
    path = write(gaf(*(row(f"g{n}", 1) for n in range(50))))
    assert as_gene_sets(path, ["orf_g1", *map(str, range(50))])[go(1)][0] == "g0"


@pytest.fixture
def kept(tmp_path, monkeypatch):
    monkeypatch.setattr(cache, "LEAST_BYTES", 0)
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    return tmp_path / "cache"


def test_a_second_reading_is_the_same_without_the_work(write, obo, kept, monkeypatch):
    read = partial(read_gene_sets, write(gaf(*ROWS)), obo)
    first, messages = said(read)
    monkeypatch.setattr(reader, "SetFile", None)
    second, repeated = said(read)
    assert (list(second.items()), repeated) == (list(first.items()), messages)
    assert second.descriptions == first.descriptions


def test_the_cache_follows_the_content_and_the_arguments(write, obo, kept, monkeypatch):
    monkeypatch.setattr(cache, "MOST_KEPT", 2)
    path = write(gaf(*ROWS))
    assert by_number(read_gene_sets(path, obo)) == SETS
    assert by_number(read_gene_sets(path, obo, "function")) == {6: "e"}
    write(gaf(*ROWS).replace("\tc\t", "\tz\t"))
    assert by_number(read_gene_sets(path, obo))[4] == "z"
    write(OBO.replace("t4", "u4"), obo.name)
    assert f"u4 ({go(4)})" in read_gene_sets(path, obo)
    assert len(list(kept.rglob("*.npz"))) == 2


def test_a_cache_that_is_damaged_or_cannot_be_written_does_no_harm(write, obo, kept, monkeypatch):
    read = partial(read_gene_sets, write(gaf(*ROWS)), obo)
    read()
    (file,) = kept.rglob("*.npz")
    whole = file.read_bytes()
    for damaged in (b"", whole[:-30], whole.replace(b'"a"', b'"z"')):
        file.write_bytes(damaged)
        assert by_number(read()) == SETS
    monkeypatch.setenv("XDG_CACHE_HOME", str(obo))
    assert by_number(read()) == SETS


def plain_version(rows, obo):
    """Give each row's gene to every ancestor of its term, found by recursion."""
    stanzas = {
        stanza[:10]: stanza for stanza in obo.split("[Typedef]")[0].split("[Term]\nid: ")[1:]
    }
    aliases = {old: id for id in stanzas for old in re.findall(r"\nalt_id: (\S+)", stanzas[id])}

    @functools.cache
    def ancestors(id):
        aspect = re.search("namespace: .*", stanzas[id])[0]
        links = re.findall(r"\n(?:is_a:|relationship: part_of) (\S+)", stanzas[id])
        return {id}.union(*(ancestors(up) for up in links if aspect in stanzas[up]))

    expected = {}
    for cells in (line.split("\t") for line in rows if not line.startswith("!")):
        id = aliases.get(cells[4], cells[4])
        if id in stanzas and cells[6] != "ND" and "NOT" not in cells[3]:
            for ancestor in ancestors(id):
                expected.setdefault(ancestor, set()).add(cells[2])
    return expected


@pytest.mark.parametrize(
    ("annotations", "ontology"),
    [("truncated-pombase.gaf", "goslim_generic.obo"), ("human.gaf.gz", "go-basic.obo.gz")],
)
def test_real_files_equal_a_plain_second_version(data_dir, write, kept, annotations, ontology):
    def content(name):
        with (gzip.open if name.endswith(".gz") else open)(data_dir / "go" / name, "rt") as file:
            return file.read()

    rows = content(annotations).splitlines()
    rows = rows[:: 1 + len(rows) // 10_000]  # A sample of human's, for speed.
    sets = read_gene_sets(write("\n".join(rows)), data_dir / "go" / ontology)
    found = {sets.descriptions[name]: set(genes) for name, genes in sets.items()}
    assert found == plain_version(rows, content(ontology))
    assert "nucleus (GO:0005634)" in sets
