import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

from sklearn_gsa import GeneSetTest, analysis, datasets, make_survival
from sklearn_gsa.exceptions import InputWarning
from sklearn_gsa.preprocessing import CountNormalizer
from tests.studies import small_study

X, _, SETS = small_study(n=48)
#: Twelve people in two groups, each measured twice before and twice after.
SHEET = pd.DataFrame(
    {
        "person": np.repeat([f"p{k}" for k in range(12)], 4),
        "group": np.repeat(["a", "b"] * 6, 4),
        "centre": np.repeat(["north", "south"], 24),
        "visit": ["pre", "pre", "post", "post"] * 12,
        "lane": ["x", "y"] * 24,
        "quality": np.random.default_rng(0).normal(size=48),
        "months": np.repeat(np.arange(12.0) + 1, 4),
    },
    X.index,
)
INTERACTION = {"b.post": 1, "b.pre": -1, "a.post": -1, "a.pre": 1}


def results(X, y, contrast=None, **design):
    test = GeneSetTest(SETS, contrast=contrast, n_permutations=1000, random_state=0)
    return test.fit(X, y, **design).results_


def by_hand(*keys):
    groups = [SHEET[key].to_numpy() for key in keys]
    sheet = SHEET.groupby(groups, sort=False).agg(
        {name: "mean" if name == "quality" else "first" for name in SHEET}
    )
    return X.groupby(groups, sort=False).mean().reset_index(drop=True), sheet.reset_index(drop=True)


@pytest.mark.parametrize("outcome", ["group", "months"])
def test_people_in_one_class_count_once(outcome):
    means, sheet = by_hand("person")
    assert_frame_equal(
        results(
            X,
            SHEET[outcome],
            subjects=SHEET["person"],
            blocks=SHEET["centre"],
            covariates=SHEET[["quality"]],
        ),
        results(means, sheet[outcome], blocks=sheet["centre"], covariates=sheet[["quality"]]),
    )


def test_survival_counts_each_person_once():
    means, sheet = by_hand("person")
    y, y_by_hand = (make_survival(s["months"], s["months"] % 3 > 0) for s in (SHEET, sheet))
    assert_frame_equal(results(X, y, subjects=SHEET["person"]), results(means, y_by_hand))


def test_people_in_several_classes_are_blocks():
    means, sheet = by_hand("person", "visit")
    assert_frame_equal(
        results(X, SHEET["visit"], subjects=list(SHEET["person"]), blocks=SHEET["centre"]),
        results(means, sheet["visit"], blocks=sheet["person"]),
    )


def test_an_interaction_is_the_difference_between_the_groups_changes():
    classes = SHEET["group"] + "." + SHEET["visit"]
    test = GeneSetTest(SETS, contrast=INTERACTION).fit(X, classes, subjects=SHEET["person"])
    means, sheet = by_hand("person", "visit")
    changes = means[1::2].reset_index(drop=True) - means[::2].reset_index(drop=True)
    plain = GeneSetTest(SETS).fit(changes, sheet["group"][::2].to_numpy())
    pd.testing.assert_series_equal(test.gene_scores_, plain.gene_scores_)
    assert test.comparison_.endswith("within 12 blocks, after averaging 48 samples of 12 subjects")
    assert test.n_samples_ == 48


def test_subjects_that_never_repeat_change_nothing():
    assert_frame_equal(results(X, SHEET["group"], subjects=X.index), results(X, SHEET["group"]))


def test_many_comparisons_take_subjects():
    test = GeneSetTest(SETS, n_permutations=1000, random_state=0)
    people = SHEET["person"]
    table = analysis.compare_contrasts(test, X, SHEET["group"], [("b", "a")], subjects=people)
    assert_frame_equal(table.loc["b vs a"], results(X, SHEET["group"], ("b", "a"), subjects=people))
    table = analysis.compare_groups(test, X, SHEET["group"], SHEET["visit"], subjects=people)
    after = SHEET["visit"] == "post"
    expected = results(X[after], SHEET["group"][after], subjects=people[after])
    assert_frame_equal(table.loc["post"], expected)


def test_a_missing_value_is_passed_over_or_refused():
    holed, filled = X.copy(), X.copy()
    holed.iloc[0, 0], filled.iloc[0, 0] = np.nan, X.iloc[1:4, 0].mean()
    with pytest.warns(InputWarning, match="without 1 missing value"):
        found = results(holed, SHEET["group"], subjects=SHEET["person"])
    assert_frame_equal(found, results(filled, SHEET["group"], subjects=SHEET["person"]))
    with pytest.raises(ValueError, match="gene 'g000' in sample 's0'"):
        GeneSetTest(SETS, nan_policy="raise").fit(holed, SHEET["group"], subjects=SHEET["person"])


def test_subjects_that_add_nothing_are_named():
    with pytest.warns(InputWarning, match="1 subject with only one outcome .* 'p0'"):
        results(X[2:], SHEET["visit"][2:], subjects=SHEET["person"][2:])


@pytest.mark.parametrize(
    ("y", "arguments", "message"),
    [
        ("group", {"subjects": SHEET["group"]}, "one sample in the class.*of 2 subjects"),
        ("group", {"subjects": SHEET["person"].shift()}, "The subject is missing .* 's0'"),
        ("group", {"subjects": SHEET["person"][:-1]}, "48 rows and subjects has 47"),
        ("group", {"blocks": SHEET["lane"]}, "12 subjects .* lie in several blocks"),
        ("group", {"covariates": SHEET[["lane"]]}, "'lane' has several categories"),
        ("group", {"subjects": None, "blocks": SHEET["person"]}, "give them as subjects"),
        ("both", {"contrast": ("b.post", "a.post")}, "keep one outcome for each"),
        ("survival", {}, "differ in their survival"),
    ],
)
def test_what_cannot_be_done_is_refused(y, arguments, message):
    outcomes = {
        "group": SHEET["group"],
        "both": SHEET["group"] + "." + SHEET["visit"],
        "survival": make_survival(np.arange(48), np.ones(48)),
    }
    with pytest.raises(ValueError, match=message):
        results(X, outcomes[y], **{"subjects": SHEET["person"], **arguments})


def experiment(data_dir, name):
    folder = data_dir / "experiments" / name
    sheet = pd.read_csv(folder / "samples.csv", index_col=0)
    values = pd.read_table(folder / "expression.tsv.gz", index_col=0, keep_default_na=False)
    return (
        values.T.loc[sheet.index],
        sheet,
        datasets.fetch_gene_sets("hallmark", data_home=data_dir),
    )


@pytest.mark.simulation
def test_repeated_visits_keep_the_level(data_dir):
    counts, sheet, sets = experiment(data_dir, "tb_contacts_longitudinal")
    X = CountNormalizer(min_count=10).set_output(transform="pandas").fit_transform(counts)
    people, rng = pd.factorize(sheet["subject"])[0], np.random.default_rng(0)
    test = GeneSetTest(sets, studentize=True, pool=True, n_permutations=500, random_state=0)
    shares = []
    for _ in range(40):
        y = rng.permutation(people.max() + 1)[people] % 2
        fits = (test.fit(X, y, subjects=subjects).results_ for subjects in (people, None))
        shares.append([(table["p_value"] <= 0.05).mean() for table in fits])
    (with_subjects, without), error = np.mean(shares, axis=0), np.std(shares, axis=0)[0] / 40**0.5
    assert with_subjects <= 0.05 + 2 * error
    assert without > 0.1


def test_interferon_leads_the_interaction_in_influenza(data_dir):
    X, sheet, sets = experiment(data_dir, "flu_challenge")
    contrast = {"sx.post": 1, "sx.pre": -1, "asx.post": -1, "asx.pre": 1}
    test = GeneSetTest(sets, contrast=contrast, studentize=True, pool=True, random_state=0)
    test.fit(X, sheet["group"] + "." + sheet["time"], subjects=sheet["subject"])
    first = test.results_.head(2)
    assert first.index.str.contains("INTERFERON").all()
    assert (first["direction"] == "up").all()
    assert (first["q_value"] <= 0.1).all()
