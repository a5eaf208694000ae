"""A clean file is read as written, without a guess. Damaged bytes give a result or an error."""

import gzip
from itertools import zip_longest

import numpy as np
import pandas as pd
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from pandas.testing import assert_frame_equal

from sklearn_gsa import GeneSets, read_expression, read_gene_sets, read_outcome, translate_genes
from sklearn_gsa.io._expression.layout import Layout
from sklearn_gsa.io._expression.reader import load_expression
from sklearn_gsa.io._sets.collection import as_gene_sets
from tests.io.samples import EXPRESSION, ROWS, text, workbook

pytestmark = pytest.mark.filterwarnings("ignore::sklearn_gsa.exceptions.InputWarning")

plain_names = st.from_regex(r"[A-Cé肿0-9][A-Cé0-9 ./'_-]{0,4}[A-C0-9]", fullmatch=True)
plain_names |= st.sampled_from(["NA", "nan", "null", "007", "7157", "1e5", "TRUE"])
names = plain_names | st.sampled_from(["a,b", "a;b", 'say "a"', '"a', "=1+1"])
encodings = st.sampled_from(["utf-8", "utf-8-sig", "utf-16"])
marks = st.sampled_from([("\t", "."), (",", "."), (";", ","), ("\t", ",")])
line_ends = st.sampled_from(["\n", "\r\n", "\r"])


def name_lists(of):
    return st.lists(of, min_size=1, max_size=6, unique=True)


@given(st.data(), name_lists(names), name_lists(names), marks, encodings, line_ends, st.booleans())
def test_expression_round_trip(write, data, samples, genes, mark, encoding, end, by_rows):
    size = len(samples) * len(genes)
    values = st.lists(st.floats(allow_infinity=False), min_size=size, max_size=size)
    X = pd.DataFrame(
        np.reshape(data.draw(values), (len(samples), -1)),
        pd.Index(samples, name="sample"),
        pd.Index(genes, name="gene"),
    )
    saved = (X.T if by_rows else X).to_csv(sep=mark[0], decimal=mark[1], lineterminator=end)
    path = write(saved.encode(encoding))
    read = read_expression(path, genes_in="rows" if by_rows else "columns", decimal=mark[1])
    assert_frame_equal(read, X, check_exact=True)


@given(st.dictionaries(plain_names, name_lists(plain_names), min_size=1, max_size=6))
def test_gene_sets_round_trip(tmp_path, write, listed):
    sets = GeneSets(listed)
    sets.to_gmt(tmp_path / "sets.gmt")
    assert read_gene_sets(tmp_path / "sets.gmt") == sets
    assert read_gene_sets(write(sets.to_frame().to_csv(index=False))) == sets


@given(
    st.dictionaries(names, st.sampled_from(["WT", "a, b", "None"]), min_size=1), marks, encodings
)
def test_outcome_round_trip(write, labels, mark, encoding):
    saved = pd.Series(labels, name="group").rename_axis("sample").to_csv(sep=mark[0])
    assert read_outcome(write(saved.encode(encoding))).to_dict() == labels


symbols = st.from_regex(r"[A-Z]{2,4}[1-9]", fullmatch=True)
gene_kinds = st.sampled_from(
    [
        symbols,
        symbols.map(str.capitalize),
        st.integers(1, 10**6).map(str),
        st.integers(1, 10**6).map("ENSG{:011}".format),
    ]
)
gene_lists = gene_kinds.flatmap(lambda kind: st.lists(kind, min_size=4, max_size=12, unique=True))
sample_lists = st.lists(
    st.from_regex(r"(S|WT_|TCGA-AB-|Cov |)[1-9]\d?|[ABFT]", fullmatch=True),
    min_size=2,
    max_size=5,
    unique=True,
)
# Any guess is a warning, and so an error here.
no_guesses = pytest.mark.filterwarnings("error::sklearn_gsa.exceptions.InputWarning")


@no_guesses
@settings(max_examples=30)
@given(st.data(), gene_lists, sample_lists, st.sampled_from(["csv", "gct", "parquet"]))
def test_clean_expression_is_read_as_written_whatever_the_evidence(
    write, data, genes, samples, form
):
    values = np.random.default_rng(len(genes)).normal(7, 2, (len(samples), len(genes))).round(3)
    X = pd.DataFrame(values, pd.Index(samples, name="sample"), pd.Index(genes, name="gene"))
    described = X.T.assign(Description="na")[["Description", *samples]].to_csv(sep="\t")
    saved = {
        "csv": X.T.to_csv(),
        "gct": f"#1.2\n{len(genes)}\t{len(samples)}\n{described}",
        "parquet": X.T.to_parquet(),
    }
    path = write(saved[form])
    layout = Layout("auto", known_genes=[*data.draw(st.sets(st.sampled_from(genes))), "OTHER1"])
    unset = dict.fromkeys(["chip", "duplicates", "header_line", "encoding", "sheet"])
    assume(not set(genes) & set(samples))
    assert_frame_equal(read_expression(path), X)
    assert_frame_equal(load_expression(path, layout, **unset), X)


@no_guesses
@settings(max_examples=50)
@given(
    st.data(),
    gene_lists,
    st.lists(
        st.from_regex(r"SET_[A-Z]|Path [a-z]|TF\d\d", fullmatch=True), min_size=3, unique=True
    ),
    st.sampled_from(["na", "about this set", "https://example.org/set"]),
    st.sampled_from(["sets.gmt", "sets.gmx", "rows.txt", "columns.txt", "long.txt"]),
)
def test_clean_sets_are_read_as_written_whatever_the_evidence(
    write, data, genes, names, description, form
):
    members = st.lists(st.sampled_from(genes), min_size=2, unique=True)
    sets = GeneSets({name: data.draw(members) for name in names})
    rows = [[name, description, *sets[name]] for name in sets]
    if form in ("sets.gmx", "columns.txt"):
        rows = list(zip_longest(*rows, fillvalue=""))
    path = write(sets.to_frame().to_csv(index=False) if form == "long.txt" else text(rows), form)
    assert read_gene_sets(path) == sets
    assert as_gene_sets(path, data.draw(st.sets(st.sampled_from(genes)))) == sets


@no_guesses
@given(st.data(), sample_lists, st.sampled_from(["sample", "id", "tube", "Patient ID"]))
def test_a_clean_sheet_is_read_as_written(write, data, samples, heading):
    labels = {
        name: data.draw(st.sampled_from(["WT", "KO", "+/-", "[low, high)"])) for name in samples
    }
    rows = [[heading, "group", "age"], *([name, labels[name], "60"] for name in samples)]
    assert read_outcome(write(text(rows)), column="group").to_dict() == labels


def read_with_names(path):
    return translate_genes(pd.DataFrame({"ENSG01": [1.5], "OLD": [2.5]}), path)


def read_survival(path):
    return read_outcome(path, time="t", event="e")


def read_with_chip(path):
    return read_expression(path.with_name("probes"), chip=path)


FILES = {
    "csv": (read_expression, text(ROWS, ",")),
    "r": (read_expression, '"a" "b"\n"A" 1.5 NA\n"B" 2 3\n'),
    "gct": (read_expression, "#1.3\n1\t2\t1\t1\nid\tx\ta\tb\nage\tna\t6\t4\nA\tx\t1.5\t2\n"),
    "geo": (read_expression, "!series_matrix_table_begin\nID\ta\nA\t1\n!series_matrix_table_end\n"),
    "res": (read_expression, "Description\tAccession\ta\t\n\tscan\n1\nx\tA\t1.5\tP\n"),
    "star": (read_expression, "N_unmapped\t1\t1\t1\nA\t5\t0\t5\nB\t3\t1\t2\n"),
    "htseq": (read_expression, "A\t5\nB\t3\n__no_feature\t1\n"),
    "series": (read_outcome, "!Sample_geo_accession\ta\tb\n!Sample_characteristics\tx: 1\tx: 2\n"),
    "gzip": (read_expression, gzip.compress(text(ROWS).encode(), mtime=0)),
    "xlsx": (read_expression, workbook(data=ROWS)),
    "parquet": (read_expression, EXPRESSION.T.to_parquet()),
    "chip": (read_with_chip, "Probe Set ID\tGene Symbol\nNA\tA\nnan\tA /// B\n"),
    "gmt": (read_gene_sets, "A\tna\tx\ty\nB\t\tx,1.0\nC\tna\tz\n"),
    "gmx": (read_gene_sets, "A\tB\nna\tna\nx\ty\n\tz\n"),
    "grp": (read_gene_sets, "A\n> about\nx\ny\n"),
    "long": (read_gene_sets, "set,gene\nA,x\nA,y\nB,x\n"),
    "json": (read_gene_sets, '{"A": {"geneSymbols": ["x", "y"]}, "B": ["z"]}'),
    "columns": (read_gene_sets, "Early,Late\nAB1,CD2-\nEF3,\n"),
    "markers": (read_gene_sets, 'kind,markers,sign\nT cell,"AB1,CD2",up\nB cell,EF3;GH4,-\n'),
    "names": (read_with_names, "id\tsymbol\tprev_symbol\nENSG01\tA1\tOLD|B\nENSG02\tB\t\n"),
    "gtf": (read_with_names, '1\tx\tgene\t1\t9\t.\t+\t.\tgene_id "ENSG01"; gene_name "A";\n'),
    "cls": (read_outcome, "3 2 1\n# a b\n0 1 0\n"),
    "numeric": (read_outcome, "#numeric\n#dose\n1.5 2 3\n"),
    "sheet": (read_outcome, "sample;dose\na;1,5\nb;2\n".encode("utf-16")),
    "survival": (read_survival, "sample,t,e\na,1.5,dead\nb,2,alive\n"),
}
pieces = st.sampled_from([b"", *(bytes([byte]) for byte in b'\t\n\r ,;"#.0-\x1f')]) | st.binary(
    max_size=3
)
damages = st.lists(st.tuples(st.floats(0, 1), st.integers(0, 9), pieces), min_size=1, max_size=4)


@pytest.mark.parametrize("form", FILES)
@settings(max_examples=50)
@given(damages, st.sampled_from([1, 1, 1, 0.9, 0.5, 0.2]))
def test_damaged_bytes(write, form, damage, share_kept):
    reader, content = FILES[form]
    content = bytearray(content.encode() if isinstance(content, str) else content)
    for place, length, piece in damage:
        start = int(place * len(content))
        content[start : start + length] = piece
    write(text(ROWS), "probes")
    path = write(bytes(content[: int(share_kept * len(content))]))
    try:
        outcome = reader(path)
    except ValueError as error:
        outcome = str(error)
    # A ValueError from a library would not start with the file.
    if isinstance(outcome, str):
        assert outcome.startswith((str(path), "The CHIP table", "Hardly any", "None of the"))
    else:
        assert len(outcome)
