from fractions import Fraction
from math import comb

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from numpy.testing import assert_allclose
from pandas.testing import assert_frame_equal
from scipy import stats

from sklearn_gsa import overrepresentation, plots
from sklearn_gsa.exceptions import InputWarning
from tests.gene_lists.conftest import GENES

LISTED = GENES[8:31] + GENES[200:210]


def test_it_equals_fishers_exact_test(sets):
    sets["partly measured"] = [*GENES[25:40], "absent", "missing"]
    table = overrepresentation(LISTED, sets, background=GENES)
    assert set(table.index) == set(sets)
    for name, row in table.iterrows():
        inside, listed = np.isin(GENES, sets[name]), np.isin(GENES, LISTED)
        counts = [[np.sum(a & b) for b in (listed, ~listed)] for a in (inside, ~inside)]
        fisher = stats.fisher_exact(counts, alternative="greater")
        assert row["p_value"] == pytest.approx(fisher.pvalue, rel=1e-12)
        assert row["odds_ratio"] == pytest.approx(fisher.statistic)
        assert row["expected"] == pytest.approx(stats.contingency.expected_freq(counts)[0, 0])
        assert (row["size"], row["overlap"]) == (inside.sum(), counts[0][0])
        assert row["genes"] == sorted(set(LISTED) & set(sets[name]))
    assert table["p_value"].is_monotonic_increasing
    assert_allclose(table["q_value"], stats.false_discovery_control(table["p_value"]))


def test_the_far_tail_is_exact():
    genes = [f"G{i}" for i in range(20_000)]
    table = overrepresentation(genes[50:350], {"set": genes[:200]}, background=genes)
    ways = sum(comb(200, k) * comb(19_800, 300 - k) for k in range(150, 201))
    assert_allclose(table["p_value"], float(Fraction(ways, comb(20_000, 300))), rtol=1e-9)


def test_order_and_form_do_not_matter(sets):
    table = overrepresentation(LISTED, sets, background=GENES)
    backwards = dict(reversed(sets.items()))
    again = overrepresentation(set(LISTED), backwards, background=pd.Series(GENES[::-1]))
    assert_frame_equal(table, again, check_exact=True)


def test_sizes_count_only_the_background(sets):
    table = overrepresentation(LISTED, sets, background=GENES[3:], max_size=20)
    assert set(sets) - set(table.index) == {"set0", "overlapping"}


@pytest.mark.parametrize(
    ("extra", "message"),
    [
        (["X1", "X2"], "Left out 2 of the list's 35 genes, which the background lacks: 'X1', 'X2'"),
        (LISTED[:3], "Found 3 genes more than once in the list"),
        ([None, ""], "Left out 2 entries of the list without a gene name"),
    ],
)
def test_what_cannot_count_is_left_out_with_a_warning(sets, extra, message):
    with pytest.warns(InputWarning, match=message):
        table = overrepresentation(LISTED + extra, sets, background=GENES)
    assert_frame_equal(table, overrepresentation(LISTED, sets, background=GENES))


def test_weights_are_ignored_aloud(sets):
    weighted = sets | {"set1": dict.fromkeys(sets["set1"], -2.0)}
    with pytest.warns(InputWarning, match="1 set has weights or signs"):
        table = overrepresentation(LISTED, weighted, background=GENES)
    assert_frame_equal(table, overrepresentation(LISTED, sets, background=GENES))


@pytest.mark.parametrize(
    ("genes", "background", "error", "message"),
    [
        (LISTED, None, TypeError, "background is required"),
        (LISTED, 20_000, TypeError, "background must be a list of gene names"),
        ("hits.txt", GENES, TypeError, "genes must be a list of gene names"),
        (LISTED, pd.Series(0.5, GENES), ValueError, "pass its index"),
        ([], GENES, ValueError, "The list has no genes"),
        (GENES, GENES, ValueError, "holds all 240 genes of the background"),
        (GENES, LISTED, ValueError, "not swapped"),
        ([7157, 4609], GENES, ValueError, "Cannot use 2 of.*Entrez IDs in the list"),
    ],
)
def test_wrong_input_is_refused(sets, genes, background, error, message):
    with pytest.raises(error, match=message):
        overrepresentation(genes, sets, background=background)


def test_the_plot_shows_the_fold_enrichment(sets):
    table = overrepresentation(LISTED, sets, background=GENES)
    ax = plots.overrepresented_sets(table, "set1", ax=Figure().add_subplot())
    assert ax.lines[-1].get_xdata() == pytest.approx([240 / 33])
    assert "12 of 12" in [text.get_text() for text in ax.texts]


def test_only_the_hits_among_the_sets_left_out_are_named():
    genes = [f"Q{i}" for i in range(5000)]
    quiet = {"large": genes[1000:1600], "small": genes[900:905], "kept": genes[2000:2020]}
    assert list(overrepresentation(genes[:60], quiet, background=genes).index) == ["kept"]
    sets = quiet | {"BROAD": genes[:520], "TINY": genes[:5], "unmeasured": ["x"]}
    words = r"Left out 2 sets .*max_size=500 \('BROAD'\); .*min_size=10 \('TINY'\)"
    with pytest.warns(InputWarning, match=words):
        overrepresentation(genes[:60], sets, background=genes)
    table = overrepresentation(genes[:60], sets, background=genes, min_size=5, max_size=None)
    assert list(table.index[table["q_value"] <= 0.05]) == ["BROAD", "TINY"]
