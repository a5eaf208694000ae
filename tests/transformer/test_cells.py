"""Scores of ranks where most genes are undetected, and the remedies for an AnnData."""

import re
from pathlib import Path

import anndata
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import sparse

from sklearn_gsa import GeneSetTransformer, adapt
from sklearn_gsa.exceptions import InputWarning
from tests.io.remedies import follow
from tests.studies import RANK_METHODS

rng = np.random.default_rng(0)
COUNTS = pd.DataFrame(rng.poisson(rng.lognormal(-1.5, 1.5, 300), (400, 300))).add_prefix("g")
LOGS = np.log1p(COUNTS)
SETS = {f"set{k}": COUNTS.columns[30 * k : 30 * k + 30] for k in range(10)}
FORMS = {
    "counts": COUNTS,
    "logs": LOGS,
    "a floor for each cell": LOGS.sub(LOGS.mean(axis=1), axis=0),
}


def scorer(method="aucell", **settings):
    return GeneSetTransformer(SETS, method=method, max_rank=40, **settings)


def error_in_deviations(found, expected):
    return np.abs((found - expected) / expected.std(axis=0)).mean()


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("method", RANK_METHODS)
def test_adapting_to_cells_of_the_same_source_hardly_moves_a_score(method, form):
    train, new = FORMS[form][:200], FORMS[form][200:]
    model = scorer(method).fit(train)
    for reference in (new, new[:15]):
        assert (
            error_in_deviations(adapt(model, reference).transform(new), model.transform(new)) < 0.1
        )


@pytest.mark.filterwarnings("ignore::sklearn_gsa.exceptions.ShiftWarning")
# Not singscore: it follows the ties among small counts, which the factors break for good.
@pytest.mark.parametrize("method", ["ssgsea", "ucell", "aucell"])
def test_adapting_still_undoes_much_of_a_factor_for_each_gene(method):
    model = scorer(method).fit(LOGS[:200])
    expected = model.transform(LOGS[200:])
    new = LOGS[200:] * np.random.default_rng(1).lognormal(0, 1, 300)
    adapted = adapt(model, new)
    before, after = (error_in_deviations(m.transform(new), expected) for m in (model, adapted))
    assert after < before / 2
    shuffled = anndata.AnnData(sparse.csr_matrix(new.iloc[:1, ::-1]))
    shuffled.var_names = new.columns[::-1]
    assert_allclose(adapted.transform(shuffled), adapted.transform(new)[:1])


def test_a_model_of_cells_from_an_earlier_release_is_adapted_alike():
    model = scorer("ssgsea").fit(LOGS[:200])
    expected = adapt(model, LOGS[200:]).transform(LOGS)
    del model._tables["floor"]
    assert_array_equal(adapt(model, LOGS[200:]).transform(LOGS), expected)


SCALED = ((LOGS - LOGS.mean()) / LOGS.std()).fillna(0)


@pytest.mark.parametrize(
    "values",
    [SCALED, SCALED.clip(upper=5)[:100], LOGS - LOGS.mean(), (LOGS / LOGS.std()).fillna(0)],
    ids=["scaled", "clipped, and some cells", "centred", "not centred"],
)
def test_ranks_of_scaled_genes_warn_and_a_layer_mends_that(values):
    cells = anndata.AnnData(values.rename(index=str))
    cells.layers["counts"] = COUNTS[: len(values)].to_numpy()
    found = follow(
        lambda **layer: scorer(**layer).fit_transform(cells), "centred or scaled", layer="counts"
    )
    assert_array_equal(found, scorer().fit_transform(COUNTS[: len(values)]))


def test_values_that_merely_lie_about_zero_are_not_taken_for_scaled():
    for values in (LOGS - 0.3, LOGS + np.random.default_rng(0).normal(-0.3, 1, LOGS.shape)):
        assert scorer().fit_transform(values).any()


def by_id(symbols):
    var = pd.DataFrame({"feature_name": pd.Categorical(symbols), "kind": "gene", "n_cells": 3})
    var.index = [f"ENSG9{k:010}" for k in range(300)]
    return anndata.AnnData(sparse.csr_matrix(COUNTS), var=var)


def test_the_column_of_var_that_matches_is_named_and_both_remedies_work():
    cells, model = by_id(COUNTS.columns), scorer(align_genes=True).fit(COUNTS)
    expected = model.transform(COUNTS)
    with pytest.raises(ValueError, match=r'gene_names=X.var\["feature_name"\]'):
        scorer().fit(cells)
    renamed = scorer(gene_names=cells.var["feature_name"]).fit(cells)
    assert_allclose(renamed.transform(cells), expected)
    with pytest.raises(ValueError, match=r'\]: set X.var_names = X.var\["feature_name"\]'):
        model.transform(cells)
    cells.var_names = cells.var["feature_name"].to_numpy().astype(str)
    assert_allclose(model.transform(cells), expected)


def test_repeated_names_get_remedies_that_run_on_an_anndata():
    symbols = [*COUNTS.columns[:-1], "g0"]
    cells = by_id(symbols)
    for settings in ({}, {"gene_names": cells.var["feature_name"]}):
        with pytest.raises(ValueError, match=r"set X.var_names = .*var_names_make_unique"):
            scorer(**settings).fit(cells)
    with pytest.raises(ValueError, match="In gene_names, give the name to one"):
        scorer(gene_names=symbols).fit(cells.X)
    expected = scorer(gene_names=[*symbols[:-1], "other"]).fit_transform(cells.X)
    cells.var_names = symbols
    with pytest.raises(ValueError, match=r"'g0'. Call X.var_names_make_unique"):
        scorer().fit(cells)
    cells.var_names_make_unique()
    assert_allclose(scorer().fit_transform(cells), expected)


def test_absent_genes_leave_adapted_cells_their_ties():
    model = scorer("singscore").fit(LOGS)
    rare = LOGS.mean().nsmallest(60).index
    with pytest.warns(InputWarning, match="lacks 60"):
        adapted = adapt(model, LOGS.drop(columns=rare))
    assert error_in_deviations(adapted.transform(LOGS), model.transform(LOGS)) < 1


@pytest.mark.filterwarnings("ignore:Observation names are not unique")
def test_the_manuals_line_gives_columns_that_scanpy_can_colour_by(tmp_path):
    manual = (Path(__file__).parents[2] / "docs/single_cell.md").read_text(encoding="utf-8")
    (line,) = re.findall(r"^cells\.obs = .*", manual, re.M)
    obs = pd.DataFrame({"donor": 7}, index=["AAAC", "TTTG"] * 200)
    cells = anndata.AnnData(sparse.csr_matrix(COUNTS), obs, pd.DataFrame(index=COUNTS.columns))
    sets = {"g0": SETS["set0"], "donor": SETS["set1"]}  # Named like a gene, and like a column.
    for method in ("aucell", "ucell"):
        model = GeneSetTransformer(sets, method=method, max_rank=40)
        expected = model.fit_transform(COUNTS)
        exec(line, {"cells": cells, "scorer": model.set_output(transform="pandas")})
    cells.write_h5ad(tmp_path / "cells.h5ad")
    saved = anndata.read_h5ad(tmp_path / "cells.h5ad")
    assert list(saved.obs) == ["donor", "g0_score", "donor_score"]
    assert (saved.obs["donor"] == 7).all()
    # scanpy finds a colour with obs_vector, which refuses a name that is also a gene's.
    assert_allclose(saved.obs_vector("g0_score"), expected[:, 0])
