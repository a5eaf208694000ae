import pytest
from matplotlib import pyplot as plt
from matplotlib.figure import Figure

from sklearn_gsa import GeneSetTest, GeneSetTransformer, plots

from .helpers import AWKWARD, LONG, drawn_texts, renamed_study, row_names

ROW_PLOTS = ["top_sets", "gene_scores", "overlap", "heatmap"]
TITLE_PLOTS = ["running_sum", "null_scores", "kaplan_meier"]


def drawer(names):
    study = renamed_study(names, outcome="survival")
    test = GeneSetTest(study.gene_sets, n_permutations=1000, keep_null=True, random_state=0)
    test.fit(study.X, study.y)
    by_sample = (GeneSetTransformer(study.gene_sets).fit(study.X), study.X, study.y)

    def draw(plot, sets, ax):
        first = by_sample if plot in ("heatmap", "kaplan_meier") else (test,)
        return getattr(plots, plot)(*first, sets, ax=ax)

    return draw


@pytest.fixture(scope="module")
def draw_awkward():
    return drawer(AWKWARD)


@pytest.fixture(scope="module")
def draw_long():
    return drawer([f"{LONG}UP", f"{LONG}DN", f"{LONG}1{LONG}", f"{LONG}2{LONG}"])


@pytest.mark.parametrize("plot", ROW_PLOTS)
def test_names_in_rows_stay_text(draw_awkward, ax, plot):
    texts = drawn_texts(draw_awkward(plot, AWKWARD, ax))
    assert set(AWKWARD) <= {text.rsplit(" [", 1)[0] for text in texts}


@pytest.mark.parametrize("plot", TITLE_PLOTS)
def test_names_in_titles_stay_text(draw_awkward, ax, plot):
    assert "$\\frac{$" in drawn_texts(draw_awkward(plot, "$\\frac{$", ax))


def test_classes_and_genes_stay_text(study, ax):
    X = study.X.add_prefix("$").add_suffix("{$")
    sets = {name: [f"${gene}{{$" for gene in genes] for name, genes in study.gene_sets.items()}
    y = study.y.map({"control": "$x{", "treatment": "$y}"})
    test = GeneSetTest(sets, n_permutations=0).fit(X, y)
    texts = drawn_texts(plots.gene_scores(test, ax=ax))
    assert test.results_["driver_genes"].iloc[0][0] in texts
    assert any("higher in $x{" in text and "higher in $y}" in text for text in texts)


@pytest.mark.parametrize("width", [4.3, 5.6])
@pytest.mark.parametrize("plot", ROW_PLOTS + TITLE_PLOTS)
def test_long_names_fit_in_the_figure(draw_long, plot, width):
    figure = Figure((width, 4), layout="constrained")
    names = f"{LONG}UP" if plot in TITLE_PLOTS else [f"{LONG}UP", f"{LONG}DN"]
    ax = draw_long(plot, names, figure.add_subplot())
    figure.draw_without_rendering()
    assert ax.get_position().width > 0.25
    for text in [ax.title, ax.xaxis.label, *(ax.get_yticklabels() * (plot in ROW_PLOTS))]:
        box = text.get_window_extent()
        assert 0 <= box.x0 <= box.x1 <= figure.bbox.width, text


def test_shortened_names_stay_distinct(draw_long, ax):
    names = [f"{LONG}UP", f"{LONG}DN", f"{LONG}1{LONG}", f"{LONG}2{LONG}"]
    labels = row_names(draw_long("top_sets", names, ax))
    assert [label[-2:] for label in labels[:2]] == ["UP", "DN"]
    assert len(set(labels)) == 4


def test_only_a_missing_ax_opens_a_figure(draw_awkward):
    before = plt.get_fignums()
    for plot in ROW_PLOTS + TITLE_PLOTS:
        draw_awkward(plot, "=1+1", Figure().add_subplot())
    assert plt.get_fignums() == before
    ax = draw_awkward("top_sets", None, None)
    assert plt.get_fignums() == [*before, ax.figure.number]
    plt.close(ax.figure)
