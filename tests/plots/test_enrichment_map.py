from io import BytesIO
from itertools import combinations

import pandas as pd
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import to_hex
from matplotlib.figure import Figure

from sklearn_gsa import analysis, plots
from tests.analysis.test_themes import ranked
from tests.plots.helpers import AWKWARD, LONG, drawn_texts


def disjoint(names):
    """A list's table in which every set is a theme."""
    genes = [[f"{place}-{gene}" for gene in range(8)] for place in range(len(names))]
    numbers = {"size": 10, "overlap": 8, "expected": 0.5, "p_value": 1e-9, "q_value": 1e-8}
    return pd.DataFrame({**numbers, "genes": genes}, names)


def test_every_set_is_a_dot_in_its_directions_colour_and_the_picture_repeats():
    test, pictures = ranked(), []
    for _ in range(2):
        ax = plots.enrichment_map(test, ax=Figure().add_subplot())
        ax.figure.savefig(png := BytesIO(), dpi=40)
        pictures.append(png.getvalue())
    assert pictures[0] == pictures[1]
    dots = pd.Series(0, ["#d55e00", "#0072b2"])
    for collection in ax.collections:
        dots[to_hex(collection.get_facecolor()[0])] += len(collection.get_offsets())
    assert list(dots) == [20, 10]
    labels = {text.get_text() for text in ax.texts}
    assert labels == {"growth\n10 sets", "=stress <b>\n10 sets", "repair\n10 sets"}
    assert len(ax.lines[0].get_xdata()) == 3 * len(analysis.set_network(test).edges) > 0


@pytest.mark.parametrize(
    ("inches", "layout"), [((8, 9), "constrained"), ((3, 2.5), "constrained"), ((12, 3), None)]
)
def test_labels_do_not_overlap(inches, layout):
    names = [f"{name} {number}" for name in (LONG, "W" * 70, "m m " * 30) for number in range(12)]
    figure = Figure(inches, layout=layout)
    ax = plots.enrichment_map(disjoint(names), ax=figure.add_subplot())
    FigureCanvasAgg(figure).draw()
    boxes = [text.get_window_extent() for text in ax.texts]
    assert len(boxes) == 30
    assert "first 30 are shown" in " ".join(ax.get_title().split())
    assert not any(first.overlaps(second) for first, second in combinations(boxes, 2))


def test_names_stay_text_and_lose_only_their_go_id(ax):
    plots.enrichment_map(disjoint([*AWKWARD, "DNA repair (GO:0006281)", "GO:0006282"]), ax=ax)
    assert set(drawn_texts(ax)) >= {*AWKWARD, "DNA repair", "GO:0006282"}


def test_no_significant_set_is_said(ax):
    plots.enrichment_map(disjoint(["a"]), fdr=1e-12, ax=ax)
    assert drawn_texts(ax) == ["No set to show"]
