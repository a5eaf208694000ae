import pytest

from sklearn_gsa import GeneSetTest, run_study
from sklearn_gsa.cli import main
from tests.run.conftest import SETS, save_inputs, simulate

X, SHEET = simulate(
    group=["WT", "KO"] * 4,
    odd=["WT", "KO"] * 3 + ["WT", "K0"],
    same=["x"] * 8,
    tube=list("abcdefgh"),
    cage=["left", "right"] * 4,
    diet=["none", "none", "none", "fat", "fat", "fat", "none", "fat"],
)
BAD_DESIGNS = [
    ({}, "Say which column is the outcome with compare="),
    ({"compare": "grupo"}, "no column 'grupo'.* 'group', 'odd'"),
    ({"compare": "group", "blocks": "litter"}, "no column 'litter'"),
    ({"compare": "group", "control": "wild"}, "No sample has the control 'wild'.* 'KO', 'WT'"),
    ({"compare": "group", "control": ["WT", "KO"]}, "one control"),
    ({"compare": "odd"}, "The class 'K0' has only one sample, 's7'.* Correct its label"),
    ({"compare": "same"}, "nothing to compare"),
    ({"compare": "tube"}, "a label of its own"),
    ({"compare": "group", "subjects": "cage"}, "class 'KO' are all of one subject, 'right'"),
    ({"compare": "group", "blocks": "cage"}, "cannot be told from the blocks.* subjects"),
    ({"compare": "group", "by": "cage"}, "No group can be tested"),
    ({"compare": "group", "blocks": "group"}, "'group' is named twice"),
    ({"compare": ["group", "cage"], "control": "left"}, "No sample is in the class|only one"),
    ({"compare": ["group", "cage", "diet"]}, "one column, or two"),
    ({"compare": "group", "time": "same"}, "Give either compare="),
    ({"compare": "group", "fdr": 5}, "fdr must lie between"),
]


@pytest.fixture(autouse=True)
def _no_long_work(monkeypatch):
    monkeypatch.setattr(GeneSetTest, "fit", lambda *_, **__: pytest.fail("It began to fit."))


@pytest.mark.parametrize(("design", "message"), BAD_DESIGNS, ids=str)
def test_a_bad_design_is_refused_before_any_download(here, design, message):
    by_id = X.rename(columns=lambda gene: f"ENSG{gene[1:]:0>11}")
    for inputs in ((by_id, SHEET, SETS), save_inputs(by_id, SHEET)):
        with pytest.raises(ValueError, match=message):
            run_study(*inputs, **design)


@pytest.mark.parametrize(
    ("inputs", "design", "message"),
    [
        ((X.T, SHEET, SETS), {}, r"pass expression\.T"),
        ((X.to_numpy(), SHEET, SETS), {}, "expression must be a path, a DataFrame"),
        ((X, list(SHEET["group"]), SETS), {}, "samples must be a sample sheet"),
        ((X, SETS), {}, "needs the expression, a sample sheet and the gene sets"),
        ((X, SHEET, SETS), {"blocks": SHEET["cage"]}, "blocks takes the name of a column"),
        ((X.rename(index={"s1": "s0"}), SHEET, SETS), {}, "several rows called 's0'"),
        ((X, SHEET.rename(index={"s1": "s0"}), SETS), {}, "names 's0' twice"),
        (
            (X.rename(columns=lambda gene: f"{gene[1:]}_at"), SHEET, SETS),
            {},
            "probes: give the array's CHIP table",
        ),
        ((X.add_prefix("Y"), SHEET, SETS), {}, "of the study's species"),
        ((X.add_prefix("ENSDAR"), SHEET, SETS), {}, "human and mouse.*table of names"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
@pytest.mark.filterwarnings("ignore:The column")
def test_inputs_of_the_wrong_form_are_refused(inputs, design, message):
    with pytest.raises((TypeError, ValueError), match=message):
        run_study(*inputs, compare="group", **design)


def test_a_readers_option_comes_with_the_way_to_use_it(here):
    inputs = save_inputs(X, SHEET.add_prefix("other_", axis=0))
    (here / "sheet.csv").write_text("id,group\nq,WT\nw,KO\n")
    with pytest.raises(ValueError, match=r"(?s)share no sample name.*pass the table"):
        run_study(*inputs, compare="group")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("", "with --compare, or with --time and --event"),
        ("--compare cage", "as in --control 'left'"),
        ("--compare group --by same --control KO WT", "A column has one control"),
        ("--compare group --out x.tsv", "x.tsv is a file, not a folder"),
    ],
)
def test_the_command_names_its_own_options(here, capsys, options, message):
    save_inputs(X, SHEET)
    assert main(f"run x.tsv sheet.csv --sets sets.gmt {options}".split()) == 1
    assert message in capsys.readouterr().err
    assert not (here / "gsa_results").exists()
