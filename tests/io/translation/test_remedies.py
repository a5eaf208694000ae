"""Each remedy that translating and matching name, carried out."""

from functools import partial

import anndata
import numpy as np
import pandas as pd
import pytest
from sklearn.compose import ColumnTransformer
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

from sklearn_gsa import (
    GeneSetTransformer,
    datasets,
    overrepresentation,
    read_expression,
    read_gene_sets,
    translate_genes,
)
from sklearn_gsa.io._translation import offers
from tests.io.remedies import follow, said
from tests.io.samples import text
from tests.io.translation.test_translate import HGNC, MGI, table

pytestmark = pytest.mark.filterwarnings("ignore::sklearn_gsa.exceptions.InputWarning")

NAMES = pd.DataFrame(HGNC[1:], columns=HGNC[0])
GENES = ["AAA1", "BBB2", "CCC3"]
VALUES = np.random.default_rng(0).normal(7, 1, (6, 3))
SAMPLES = [f"s{i}" for i in range(6)]


def translating(given, *tables):
    return partial(translate_genes, given, *(tables or [NAMES]))


def says(call, *phrases):
    messages = " ".join(said(call)[1])
    return all(phrase in messages for phrase in phrases)


@pytest.fixture
def fetch(tmp_path, monkeypatch, write):
    """Keep made-up tables where the published ones would be."""
    write(text(HGNC), "hgnc_complete_set.txt.gz")
    write(MGI, "HGNC_AllianceHomology.rpt.gz")
    monkeypatch.setenv("SKLEARN_GSA_DATA", str(tmp_path))
    return partial(datasets.fetch_gene_names, download_if_missing=False)


def test_the_arguments_that_the_report_names():
    assert follow(translating(["AAA1", "NONE"]), "Lost 1", keep_unmatched=True) == ["AAA1", "NONE"]
    assert follow(translating(["TWO1"]), "left out 1", ambiguous="all") == ["AAA1", "CCC3"]
    joining = translating(table("AAA1", "OLDA"))
    assert follow(joining, "duplicates='sum'", duplicates="max").iloc[0, 0] == 2
    refusing = partial(joining, duplicates="error")
    assert follow(refusing, "get one name", duplicates="first").iloc[0, 0] == 1


@pytest.mark.parametrize(
    ("headings", "complaint"),
    [
        (("id", "a", "b"), "Cannot tell"),
        (("id", "MGI.symbol", "HGNC.symbol"), "Cannot tell"),
        (("Gene stable ID", "Rat gene name", "Mouse gene name"), "Cannot tell"),
        (("Gene stable ID", "Gene name", "Mouse gene name"), "without orthologs"),
    ],
)
def test_choosing_the_new_names(headings, complaint):
    names = pd.DataFrame([["ENSG01", "QA1", "Rb2"]], columns=headings)
    read = translating(["ENSG01"], names)
    assert follow(read, complaint, to_column=headings[1]) == ["QA1"]


def test_choosing_the_old_names():
    names = pd.DataFrame({"id": range(100, 200), "symbol": [f"G{i}" for i in range(100)]})
    assert follow(translating(range(199, 300), names), "Hardly any", from_column="id") == ["G99"]
    wrong = partial(translating([11]), from_column="symbol")
    assert follow(wrong, "None of", from_column="entrez_id", to_column="symbol") == ["AAA1"]


def test_fetching_tables(fetch):
    assert says(partial(translate_genes, [11]), "fetch_gene_names('human')")
    assert says(translating([11], "human"), "datasets.fetch_gene_names('human')")
    assert translate_genes([11], fetch("human")) == ["AAA1"]
    assert says(translating(["Xa1"]), "fetch_gene_names('mouse')")
    assert translate_genes(["Xa1"], fetch("mouse")) == ["AAA1"]


def test_chains(monkeypatch):
    assert says(translating([11], NAMES, {"Z": "Y"}), "follow on from each other, or only one")
    assert translate_genes([11], NAMES, {"AAA1": "Y"}) == ["Y"]
    monkeypatch.setattr(offers, "_PAIRS_FOR_ANY_TABLE", 0)
    genes = [f"Gm{i}" for i in range(50)]
    upper = [gene.upper() for gene in genes]
    each = partial(translating(genes, {"|".join(genes): upper}), ambiguous="all")
    assert follow(each, "past the limit", ambiguous="namesake") == upper
    own = pd.Series(upper, genes)
    tied = pd.concat([own, pd.Series({"|".join(genes): upper})])
    assert says(translating(genes, tied), "Remove the rows that tie")
    assert translate_genes(genes, tied[:-1]) == upper


def test_a_series_that_does_not_show_its_genes():
    either = pd.Series([13, 12], [11, 12])
    assert says(translating(either), "rename_axis('gene')", "list(series)")
    assert translate_genes(either.rename_axis("gene"), NAMES).to_dict() == {"AAA1": 13, "BBB2": 12}
    assert translate_genes(list(either), NAMES) == ["CCC3", "BBB2"]
    far = pd.Series([1.5], [7157])
    assert says(translating(far, {7157: "TP53"}), "could be row numbers", "rename_axis('gene')")
    assert not says(translating(far.rename_axis("gene"), {7157: "TP53"}), "row numbers")


def test_scores_in_a_table():
    results, expected = pd.DataFrame({"id": ["ENSG01"], "t": [1.5]}), {"AAA1": 1.5}
    for given in (results, results["t"]):
        assert says(translating(given), "table.set_index(gene_column)[score_column]")
    assert translate_genes(results.set_index("id")["t"], NAMES).to_dict() == expected
    levels = results.set_index("id", append=True)["t"]
    assert says(translating(levels), "droplevel(")
    assert translate_genes(levels.droplevel(0), NAMES).to_dict() == expected
    assert says(translating([1.5]), "pd.Series(scores, index=genes)")
    assert translate_genes(pd.Series([1.5], index=["ENSG01"]), NAMES).to_dict() == expected


def test_sets_in_other_forms(write):
    pairs = pd.DataFrame({"kind": ["P"], "number": [11]})
    assert says(translating(pairs), "name the columns 'set' and 'gene'")
    assert says(translating([[11]]), "{'its name': genes}")
    path = write("P\tna\t11\t12\n", "sets.gmt")
    assert says(translating(path), "Read a file first")
    for sets in (pairs.set_axis(["set", "gene"], axis=1), {"P": [11]}, read_gene_sets(path)):
        assert translate_genes(sets, NAMES)["P"][0] == "AAA1"


def test_expression_in_other_forms():
    X = pd.DataFrame(VALUES, SAMPLES, GENES)
    noted, unnamed = X.assign(note="x"), pd.DataFrame(VALUES)
    assert says(translating(X.T), "pass X.T")
    assert says(translating(noted), "Move them to the index or out")
    assert says(translating(VALUES), "pd.DataFrame(values, columns=genes)")
    assert says(translating(unnamed), "Set X.columns")
    unnamed.columns = GENES
    for mended in (X, noted.set_index("note"), unnamed):
        assert translate_genes(mended, NAMES).to_numpy().tolist() == VALUES.tolist()
    cells = anndata.AnnData(VALUES)
    assert says(translating(cells), "var_names")
    cells.var_names = ["11", "12", "13"]
    assert list(translate_genes(cells, NAMES).var_names) == GENES
    assert says(translating([]), "no genes in the list")
    assert says(translating("OLDA"), "put one gene in a list")
    assert translate_genes(["OLDA"], NAMES) == ["AAA1"]


def n_matched(X, genes=GENES, **settings):
    model = GeneSetTransformer({"set": genes}, method="aucell", min_size=1, **settings)
    return model.fit(X).coverage_["usable_size"].item()


def named(*genes):
    return pd.DataFrame(VALUES, SAMPLES, genes)


@pytest.mark.parametrize(
    ("X", "species", "n_genes"),
    [
        (named("ENSG01", "ENSG02", "ENSG03"), "human", 3),
        (named("Xa1", "Xa2", "Xd4"), "mouse", 1),
        (named("Xa1", "Bbb2", "Xd4"), "mouse", 2),
        (named("OLDA", "Q1", "Q2"), "human", 1),
    ],
)
def test_translating_x_to_match(fetch, X, species, n_genes):
    assert says(partial(n_matched, X), f"translate_genes(X, fetch_gene_names({species!r}))")
    assert n_matched(translate_genes(X, fetch(species), keep_unmatched=True)) == n_genes


def test_translating_sets_and_lists_to_match(fetch):
    assert says(partial(n_matched, named(*GENES), ["11", "12"]), "translate_genes(sets, fetch")
    assert n_matched(named(*GENES), translate_genes({"s": ["11", "12"]}, fetch())["s"]) == 2
    enrich = partial(overrepresentation, gene_sets={"s": GENES[:2]}, background=GENES, min_size=1)
    for genes in (["11"], ["OLDA"]):
        assert says(partial(enrich, genes), "translate_genes(genes, fetch_gene_names('human'))")
        assert enrich(translate_genes(genes, fetch()))["overlap"].item() == 1


def test_a_gene_in_several_columns():
    X, ids = named("ENSG01.1", "ENSG01.2", "ENSG02.1"), ["ENSG01", "ENSG02"]
    assert says(partial(n_matched, X, ids), "Keep one column for each, or join")
    assert n_matched(X.iloc[:, 1:], ids) == n_matched(translate_genes(X, NAMES)) == 2


def test_reading_the_expression_in_another_way(write):
    def matching(X, **columns):
        path = write(X.T.rename_axis("gene").assign(**columns).to_csv())
        return lambda **settings: n_matched(read_expression(path, **settings))

    probes = ["1_at", "2_at", "3_at"]
    assert (
        follow(matching(named(*probes)), "probes", chip=dict(zip(probes, GENES, strict=True))) == 3
    )
    with_symbols = matching(named("ENSG01", "ENSG02", "ENSG03"), label=GENES)
    assert follow(with_symbols, "different kinds", name_column="label") == 3
    compound = matching(named(*(f"ENSG0{i}|{gene}" for i, gene in enumerate(GENES))))
    assert follow(compound, "matched by part", name_part=2) == 3
    turned = partial(matching(named(*GENES)), genes_in="columns")
    assert follow(turned, "looks transposed", genes_in="rows") == 3
    assert says(partial(n_matched, named(*GENES).T), "Pass X.T")


def test_names_lost_in_a_pipeline():
    def fit(**settings):
        step = ColumnTransformer([("all", StandardScaler(), [0, 1, 2])], **settings)
        model = GeneSetTransformer({"set": GENES}, min_size=1)
        pipeline = make_pipeline(step, model).set_output(transform="pandas")
        return pipeline.fit(named(*GENES))[-1].coverage_["usable_size"].item()

    assert follow(fit, "lost or changed", verbose_feature_names_out=False) == 3
    assert says(partial(n_matched, named("x0", "x1", "x2")), "pass gene_names")
    assert n_matched(named("x0", "x1", "x2"), gene_names=GENES) == 3
