import anndata
import numpy as np
import pandas as pd
import polars as pl
import pytest
from pandas.testing import assert_frame_equal
from scipy import sparse

from sklearn_gsa import GeneSets, GeneSetTest, make_survival, read_expression, run_study
from sklearn_gsa.preprocessing import CountNormalizer, pseudobulk
from tests.run.conftest import (
    SETS,
    as_counts,
    called,
    run_with_warnings,
    save_inputs,
    simulate,
    three_classes,
)
from tests.run.test_calls import assert_program_repeats

X, SHEET = three_classes()
CHOSEN = {"studentize": True, "pool": True, "gene_score": "moderated_t", "random_state": 0}


def explicit(X, y, design=None, **settings):
    return GeneSetTest(SETS, **CHOSEN | settings).fit(X, y, **(design or {})).results_


def log_cpm(counts):
    return CountNormalizer(min_count=10).set_output(transform="pandas").fit_transform(counts)


def test_each_class_is_compared_with_the_control():
    results = run_study(X, SHEET, SETS, compare="group")
    assert list(results.tests) == ["KO vs DMSO", "drug vs DMSO"]
    assert results.table.index.names == ["comparison", "set"]
    assert called(results, "drug vs DMSO") == {"set0": "up"}
    assert called(results, "KO vs DMSO") == {"set1": "down"}
    expected = explicit(X, SHEET["group"], contrast=("drug", "DMSO"), null_model="rotation")
    assert_frame_equal(results.table.loc["drug vs DMSO"], expected)
    assert all(choice in results.summary() and "\n" not in choice for choice in results.choices)
    assert "rotations, since the samples have no more than 20 arrangements" in results.choices[-1]


def with_zeros(values):
    return values.assign(G599=0.0).assign(
        G598=lambda table: table["G598"].mask(SHEET.index == "s0", 0)
    )


def estimated(counts):
    return with_zeros(counts + 0.37 * (np.arange(counts.shape[1]) % 2))


@pytest.mark.parametrize(
    ("values", "prepare", "words"),
    [
        (as_counts(X).assign(G599=1.0), log_cpm, "counts, since they are whole"),
        (estimated(as_counts(X)), log_cpm, "as estimated counts are"),
        (np.exp2(X), np.log2, "log2 of the values"),
        (with_zeros(np.exp2(X)), lambda v: np.log2(v + 1), "log2(value + 1)"),
        (np.exp2(X) - 70, lambda v: np.log2(v.clip(0) + 1), "negative values as 0"),
        (X - 8, lambda v: v, "as they are"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
@pytest.mark.filterwarnings("ignore:Left out 1 gene")
def test_the_scale_decides_the_preparation(values, prepare, words):
    results, warnings = run_with_warnings(values, SHEET, SETS, compare="group")
    expected = explicit(
        prepare(values), SHEET["group"], contrast=("KO", "DMSO"), null_model="rotation"
    )
    assert_frame_equal(results.table.loc["KO vs DMSO"], expected)
    assert words in " ".join(results.choices)
    assert warnings == []


def test_values_that_differ_in_depth_get_a_warning():
    with pytest.warns(UserWarning, match="do not look normalized"):
        run_study(np.exp2(X).mul([1, 5, 1] * 3, axis=0), SHEET, SETS, compare="group")


@pytest.mark.parametrize(("n_each", "null_model"), [(7, "rotation"), (8, "permutation")])
def test_rotation_is_for_under_ten_thousand_arrangements(n_each, null_model):
    results = run_study(*simulate(group=["WT", "KO"] * n_each), SETS)
    assert results.tests["KO vs WT"].null_model == null_model


@pytest.mark.parametrize(
    ("classes", "control"),
    [
        (["KO", "Wild-type"], "Wild-type"),
        (["siCtrl", "siMYC"], "siCtrl"),
        (["Normal", "Tumour"], "Normal"),
        (["control", "control_drug"], "control"),
        ([True, False], False),
        ([2, 1], 1),
        (["A", "B"], None),
        (["WT", "DMSO"], None),
        (["pre-eclampsia", "term"], None),
        (["WT_drug", "WT_none"], None),
    ],
)
def test_the_control_is_known_by_its_name_or_asked_for(classes, control):
    X, sheet = simulate(group=classes * 3)
    if control is None:
        with pytest.raises(ValueError, match=r"Which class of 'group' is the control.*control="):
            run_study(X, sheet, SETS, compare="group")
    else:
        (name,) = run_study(X, sheet, SETS, compare="group").tests
        assert name.endswith(f" vs {control}")


def test_numbers_are_a_trend_unless_a_control_is_named():
    X, sheet = simulate({"set0": lambda s: s["dose"] / 5}, dose=[0.0, 1.0, 5.0] * 3)
    trend = run_study(X, sheet, SETS, compare="dose")
    assert_frame_equal(trend.table.loc["dose"], explicit(X, sheet["dose"], null_model="rotation"))
    assert "set0 (rising with dose)" in trend.summary()
    assert list(run_study(X, sheet, SETS, control=0).tests) == [
        "dose 1 vs 0",
        "dose 5 vs 0",
    ]


def test_survival_with_covariates():
    months, status = np.arange(30.0) + 1, ["dead", "dead", "alive"] * 10
    age = np.random.default_rng(1).normal(60, 5, 30)
    X, sheet = simulate(
        {"set0": lambda s: -s["months"] / 10}, months=months, status=status, age=age
    )
    results = run_study(X, sheet, SETS, time="months", event="status", covariates="age")
    y, design = make_survival(months, status), {"covariates": sheet[["age"]]}
    assert_frame_equal(results.table.loc["survival"], explicit(X, y, design, gene_score="cox"))
    assert "set0 (higher with earlier events)" in results.summary()


def visits(rise_in_b, rise_in_a):
    def rise(sheet):
        return (sheet["visit"] == "post") * np.where(sheet["arm"] == "b", rise_in_b, rise_in_a)

    person = np.repeat([f"p{k}" for k in range(12)], 2)
    return simulate(
        {"set0": rise}, person=person, arm=np.repeat(["a", "b"], 12), visit=["pre", "post"] * 12
    )


@pytest.mark.parametrize(
    ("in_b", "in_a", "words"),
    [
        (2, 1, "rises more in b than in a"),
        (0, 1, "rises more in a than in b"),
        (-2, -1, "falls more in b than in a"),
        (0, -1, "falls more in a than in b"),
        (1.5, -0.6, "rises in b but falls in a"),
    ],
)
def test_an_interaction_says_which_group_responds_more(in_b, in_a, words):
    results = run_study(*visits(in_b, in_a), SETS, compare=["arm", "visit"], subjects="person")
    assert f"set0 ({words})" in " ".join(results.summary().split())


@pytest.mark.parametrize("columns", [["arm", "visit"], ["visit", "arm"]])
def test_two_columns_give_each_response_and_their_difference(columns):
    X, sheet = visits(1, 0)
    results = run_study(X, sheet, SETS, compare=columns, subjects="person")
    interaction = "post vs pre, b vs a (interaction)"
    assert list(results.tests) == ["post vs pre in a", "post vs pre in b", interaction]
    assert [called(results, name) for name in results.tests] == [{}, {"set0": "up"}, {"set0": "up"}]
    contrast = {"b.post": 1, "b.pre": -1, "a.post": -1, "a.pre": 1}
    y, design = sheet["arm"] + "." + sheet["visit"], {"blocks": sheet["person"]}
    expected = explicit(X, y, design, contrast=contrast, null_model="rotation")
    assert_frame_equal(results.table.loc[interaction], expected)


def test_each_group_is_a_study_of_its_own():
    tissue = ["liver"] * 6 + ["lung"] * 6 + ["skin"] * 3
    X, sheet = simulate(group=np.resize(["WT", "KO"], 15), tissue=tissue)
    counts = as_counts(X)
    results, warnings = run_with_warnings(counts, sheet, SETS, compare="group", by="tissue")
    assert list(results.tests) == ["liver: KO vs WT", "lung: KO vs WT"]
    alone = run_study(counts[6:12], sheet[6:12], SETS, compare="group")
    assert_frame_equal(results.table.loc["lung: KO vs WT"], alone.table.loc["KO vs WT"])
    assert len(warnings) == 1
    assert "Left out 'skin: KO vs WT'" in warnings[0]


def test_signs_count_where_the_sets_have_them():
    signed = GeneSets({name: dict.fromkeys(genes, -1.0) for name, genes in SETS.items()})
    assert called(run_study(X, SHEET, signed), "drug vs DMSO") == {"set0": "down"}


@pytest.mark.parametrize(
    ("name", "labels", "remedy"),
    [
        ("rep", [1, 2, 3, 4, 5, 6] * 2, "blocks='rep'"),
        ("line", list("aabbccddeeff"), "subjects='line'"),
        ("Patient ID", [1, 1, 2, 3, 4, 5] * 2, "subjects='Patient ID'"),
        ("sex", list("FM") * 6, None),
        ("batch", list("xxyyzz") * 2, None),
        ("tube", list("abcdefghijkl"), None),
        ("age", [50, 61, 50, 47, 70, 66, 61, 58, 49, 73, 55, 64], None),
        ("treated", ["no"] * 6 + ["yes"] * 6, None),
    ],
)
@pytest.mark.parametrize("as_files", [False, True])
def test_an_unused_column_of_the_design_gets_a_warning(here, as_files, name, labels, remedy):
    X, sheet = simulate(group=["WT"] * 6 + ["KO"] * 6, **{name: labels})
    inputs = save_inputs(X, sheet) if as_files else (X, sheet, SETS)
    results, warnings = run_with_warnings(*inputs, compare="group")
    assert [remedy in warning for warning in warnings] == ([True] if remedy else [])
    assert results.tests["KO vs WT"].comparison_ == "KO (6 samples) against WT (6 samples)"
    if remedy:
        assert run_with_warnings(*inputs, compare="group", **{remedy.split("=")[0]: name})[1] == []


def test_tables_pair_by_name_in_any_form(here):
    expected = run_study(X, SHEET, SETS, compare="group").table
    backwards = SHEET[::-1]
    adata = anndata.AnnData(sparse.csr_matrix(X), SHEET, pd.DataFrame(index=X.columns))
    numbered = X.set_axis(range(1, 10)), SHEET.assign(id=range(1, 10))[::-1].reset_index(drop=True)
    for inputs in [
        (X, backwards, SETS),
        (X, backwards.reset_index(), dict(SETS)),
        (*numbered, SETS.to_frame()),
        (adata, SETS),
        (adata, backwards, SETS),
        save_inputs(X, backwards),
    ]:
        assert_frame_equal(run_study(*inputs, compare="group").table, expected)
    with pytest.warns(UserWarning, match="paired by position"):
        assert_frame_equal(run_study(X, SHEET.reset_index(drop=True), SETS).table, expected)


@pytest.fixture(scope="module")
def cells():
    obs = pd.DataFrame({"donor": np.repeat(list("abcdef"), 60), "type": ["B", "T"] * 180})
    obs["group"] = np.where(obs["donor"] < "d", "healthy", "lupus")
    rates = np.full((360, 600), 0.15)
    rates[(obs["group"] == "lupus") & (obs["type"] == "T"), :20] = 0.9
    counts = sparse.csr_matrix(np.random.default_rng(0).poisson(rates).astype(float))
    var = pd.DataFrame(index=X.columns)
    return anndata.AnnData(counts.log1p(), obs.rename(index=str), var, layers={"counts": counts})


@pytest.mark.filterwarnings("ignore:.*the sets' genes were measured")
def test_single_cells_are_summed_by_subject(cells):
    with pytest.raises(ValueError, match=r"look like single cells.*subjects="):
        run_study(cells, SETS, compare="group", by="type")
    cells = anndata.concat([cells] * 3, index_unique="-")
    results = run_study(cells, SETS, compare="group", subjects="donor", by="type")
    of_t = cells[cells.obs["type"] == "T"]
    sums = of_t.to_df("counts").groupby(of_t.obs["donor"]).sum()
    y, contrast = ["healthy"] * 3 + ["lupus"] * 3, ("lupus", "healthy")
    expected = explicit(log_cpm(sums), y, contrast=contrast, null_model="rotation")
    assert_frame_equal(results.table.loc["T: lupus vs healthy"], expected)
    assert expected.index[0] == "set0"

    assert_program_repeats(results, "T: lupus vs healthy", cells, None, SETS)


@pytest.mark.parametrize("sheet", [None, "obs.csv"])
def test_cells_in_a_file_are_known_by_their_number_and_paired_by_name(cells, here, sheet):
    dense = anndata.AnnData(cells.to_df("counts") + 1, cells.obs)
    dense.write_h5ad("cells.h5ad")
    cells.obs[::-1].to_csv("obs.csv")
    results = run_study("cells.h5ad", sheet, SETS, compare="group", subjects="donor")
    assert results.choices[0].startswith("Summing the counts of 360 cells into 6 samples")
    assert_frame_equal(
        results.table, run_study(dense, SETS, compare="group", subjects="donor").table
    )
    assert_program_repeats(results, "lupus vs healthy", None, None, SETS)


def test_polars_tables_pair_by_their_column_of_names():
    values, sheet = pl.from_pandas(X.reset_index()), pl.from_pandas(SHEET[::-1].reset_index())
    results = run_study(values, sheet, SETS, compare="group")
    assert_frame_equal(results.table, run_study(X, SHEET, SETS).table)
    assert_program_repeats(results, "KO vs DMSO", values, sheet, SETS)
    with pytest.warns(UserWarning, match="paired by position"):
        run_study(values.drop("sample"), sheet, SETS, compare="group")
    assert run_with_warnings(values.drop("sample"), sheet.drop("sample"), SETS)[1] == []


def test_two_columns_with_the_same_labels_take_their_controls_in_order():
    X, sheet = simulate(drug=["no", "yes"] * 4, fed=["no"] * 4 + ["yes"] * 4)
    results = run_study(X, sheet, SETS, compare=["fed", "drug"], control=["yes", "no"])
    assert list(results.tests)[-1] == "drug yes vs no, fed no vs fed yes (interaction)"


def test_a_failed_library_gets_a_warning():
    counts = as_counts(X)
    counts.loc["s4"] //= 50
    with pytest.warns(UserWarning, match=r"Far fewer reads .* 1 sample: 's4'"):
        run_study(counts, SHEET, SETS)


def test_points_between_thousands_get_a_warning_whose_remedy_works(here):
    counts = as_counts(X).astype(int)
    inputs = save_inputs(counts.map("{:,}".format).replace(",", ".", regex=True), SHEET)
    assert "decimal=','" in run_with_warnings(*inputs)[1][0]
    with pytest.warns(UserWarning, match="raw counts"):
        assert (read_expression(inputs[0], decimal=",") == counts).all(axis=None)


def spread(sheet, size):
    return np.outer(sheet["group"] == "KO", size * np.tile(np.linspace(-1, 1, 20), 30))


@pytest.mark.parametrize(
    ("n_each", "change", "words"),
    [
        (2, lambda sheet: 0, "The study is too small"),
        (15, lambda sheet: 0, "Nothing changed"),
        (6, lambda sheet: spread(sheet, 3), "The change reaches nearly everything"),
    ],
)
def test_where_nothing_stands_out_it_says_why(n_each, change, words):
    X, sheet = simulate(group=["WT", "KO"] * n_each)
    summary = run_study(X + change(sheet), sheet, SETS).summary()
    assert summary.startswith(f"KO vs WT: no gene set stands out. {words}")


def test_genes_that_change_outside_the_sets_are_told_apart():
    X, sheet = simulate({"set0": lambda s: 2 * (s["group"] == "KO")}, group=["WT", "KO"] * 5)
    others = {name: genes for name, genes in SETS.items() if name != "set0"}
    assert "Some genes changed" in run_study(X, sheet, others).summary()


def test_groups_share_a_warning_and_each_test_keeps_its_own():
    tissue = ["liver"] * 6 + ["lung"] * 6 + ["skin"] * 3 + ["gut"] * 3
    X, sheet = simulate(group=["WT", "KO"] * 9, tissue=tissue)
    X.iloc[0, :2] = X.iloc[6, :1] = np.nan
    X.iloc[:12, -1] = 5.0
    results, warnings = run_with_warnings(X, sheet, SETS, compare="group", by="tissue")
    untested, filled = warnings
    assert all(name in untested for name in ("'gut: KO vs WT'", "'skin: KO vs WT'"))
    assert filled.startswith("In the group 'liver': Filled in 2 missing values")
    assert filled.endswith("Likewise in 1 more group: 'lung' (1 missing value).")
    (own,) = results.tests["lung: KO vs WT"].warnings_
    assert own.startswith("Filled in 1 missing value")
    summary = " ".join(results.summary().split())
    assert summary.count("Filled in") == 1
    assert "In 'lung': Left out 1 gene: 1 constant" in summary


@pytest.mark.filterwarnings("ignore:.*the sets' genes were measured")
def test_a_cell_type_that_is_too_rare_is_named(cells):
    cells = anndata.concat([cells] * 3, index_unique="-")
    cells.obs.loc[cells.obs_names[::60], "type"] = "rare"
    results = run_study(cells, SETS, compare="group", subjects="donor", by="type")
    assert results.choices[0].endswith("with under 10 cells. They are 6 of 6 in 'rare'.")
    with pytest.warns(UserWarning, match="They are of type 'rare'; donor 'a', .*'f'.$") as caught:
        pseudobulk(cells, ["type", "donor"], layer="counts")
    assert len(caught) == 1


@pytest.mark.filterwarnings("ignore:.*the sets' genes were measured")
def test_lazy_cells_give_the_results_of_loaded_ones(cells, here):
    pytest.importorskip("xarray")
    if not hasattr(anndata.experimental, "read_lazy"):
        pytest.skip("AnnData has read_lazy from 0.12")
    cells.copy().write_h5ad("cells.h5ad")
    lazy = anndata.experimental.read_lazy("cells.h5ad")
    design = {"compare": "group", "subjects": "donor"}
    results = run_study(lazy, SETS, **design)
    assert_frame_equal(results.table, run_study(cells, SETS, **design).table)
    assert_program_repeats(results, "lupus vs healthy", lazy, None, SETS)
    numbered = anndata.experimental.read_lazy("cells.h5ad", load_annotation_index=False)
    assert_frame_equal(run_study(numbered, SETS, **design).table, results.table)
    anndata.AnnData(None, cells.obs, cells.var, layers=cells.layers).write_h5ad("no_x.h5ad")
    with pytest.raises(ValueError, match="has no X"):
        run_study(anndata.experimental.read_lazy("no_x.h5ad"), SETS, **design)
