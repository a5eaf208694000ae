import pickle

import numpy as np
import pandas as pd
import pytest
import skops.io
from numpy.testing import assert_array_equal
from sklearn.base import BaseEstimator
from sklearn.pipeline import make_pipeline

from sklearn_gsa import GeneSets, GeneSetTest, GeneSetTransformer, adapt
from sklearn_gsa._support.saving import SavesPlainData
from sklearn_gsa.preprocessing import CountNormalizer
from sklearn_gsa.survival import CoxRegression
from tests.studies import fit, outcome, small_study


def through_skops(model):
    saved = skops.io.dumps(model)
    untrusted = skops.io.get_untrusted_types(data=saved)
    assert not [name for name in untrusted if "pandas" in name or "sklearn_gsa._" in name]
    return skops.io.loads(saved, trusted=untrusted)


def assert_same_tables(loaded, original):
    assert set(vars(loaded)) == set(vars(original))
    for name, value in vars(original).items():
        for kind in ("frame", "series", "index"):
            if isinstance(value, getattr(pd, {"frame": "DataFrame"}.get(kind, kind.title()))):
                getattr(pd.testing, f"assert_{kind}_equal")(vars(loaded)[name], value)


@pytest.mark.parametrize(
    "form", [dict, GeneSets, lambda sets: GeneSets(sets).to_frame().astype("category")]
)
def test_an_adapted_pipeline_from_counts_to_survival_is_saved(form):
    X, sheet, sets = small_study(n=30)
    counts = (2 ** (X + 8)).round()
    steps = CountNormalizer(), GeneSetTransformer(form(sets), method="ridge"), CoxRegression()
    model = make_pipeline(*steps).set_output(transform="pandas")
    model = adapt(model.fit(counts, outcome(sheet, "survival")), counts[:20])
    loaded = through_skops(model)
    assert_array_equal(loaded.predict(counts), model.predict(counts))
    assert loaded[1].gene_sets_ == model[1].gene_sets_
    for pair in zip(loaded, model, strict=True):
        assert_same_tables(*pair)


def test_a_fitted_test_is_saved():
    X, sheet, sets = small_study(n=30)
    settings = {"contrast": ("x", "y"), "studentize": True, "keep_null": True}
    test = fit(
        GeneSets({**sets, "signed": dict.fromkeys(X.columns[:12], 1.0)}),
        X,
        sheet["three"],
        **settings,
    )
    loaded = through_skops(test)
    assert_same_tables(loaded, test)
    assert loaded.summary() == test.summary()


class Holder(SavesPlainData, BaseEstimator):
    pass


@pytest.mark.parametrize("reload", [through_skops, lambda model: pickle.loads(pickle.dumps(model))])
def test_every_kind_of_table_comes_back_as_it_was(reload):
    X, sheet, sets = small_study()
    test = GeneSetTest(sets, n_permutations=0).fit(X, sheet["group"])
    holder = Holder()
    vars(holder).update(
        results=test.results_,
        empty=test.excluded_genes_,
        wide=X,
        mixed=pd.Series(["a\nb", 7157, None], pd.RangeIndex(3, 9, 2), name="n"),
        nullable=pd.DataFrame({"i": [1, None], "t": ["", None]}).convert_dtypes(),
        levels=pd.MultiIndex.from_product([["a", "b"], [1.5, np.nan]], names=["x", None]),
        sets={"one": X.columns[:3], "two": ["g1"]},
    )
    loaded = reload(holder)
    assert_same_tables(loaded, holder)
    assert loaded.sets["one"].equals(X.columns[:3])
