from functools import partial

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from sklearn_gsa import read_ranking
from tests.io.growth import n_calls, peak_bytes
from tests.io.rankings.test_tools import FAULTS, RESULTS, z
from tests.io.remedies import follow, said

pytestmark = pytest.mark.filterwarnings("ignore:.*Took the genes")
GENES = [f"G{i}" for i in range(40)]


def stacked(**labels):
    """A row for each gene and each combination of labels."""
    index = pd.MultiIndex.from_product([*labels.values(), GENES], names=[*labels, "gene"])
    table = pd.DataFrame({"t": np.random.default_rng(0).normal(size=len(index))}, index)
    return table.reset_index()[["gene", "t", *labels]]


def test_seurats_clusters_are_apart_though_they_share_no_gene(write):
    table = pd.read_csv(RESULTS / "seurat-all.csv", index_col=0).drop_duplicates("gene")
    path = write(table.sort_values("p_val").to_csv())
    with pytest.raises(ValueError, match="3 comparisons"):
        read_ranking(path)
    expected = table[table["cluster"] == "T"]
    scores = read_ranking(path, group="T")
    assert list(scores.index) == list(expected["gene"])
    assert_allclose(scores, z("p_val", "avg_log2FC")(expected))


@pytest.mark.parametrize("heading", ["contrast", "cluster", "tissue", "celltype.l2"])
@pytest.mark.parametrize("labels", [["a", "b"], [1, 2], [0.5, 2.5]])
@pytest.mark.parametrize("order", ["gene", "t"])
def test_groups_are_found_under_any_heading_and_in_any_order(write, heading, labels, order):
    table = stacked(**{heading: labels}).sort_values(order)
    path = write(table.assign(significant=table["t"].abs() > 1).to_csv())
    with pytest.raises(ValueError, match=f"2 comparisons.*in the column '{heading}'"):
        read_ranking(path)
    assert_allclose(read_ranking(path, group=labels[1]), table["t"][table[heading] == labels[1]])


@pytest.mark.parametrize("headings", [("cluster_id", "contrast"), ("cluster", "day"), ("a", "b1")])
@pytest.mark.parametrize("group", [["T", "late"], ("late", "T"), "T, late"])
def test_several_columns_choose_one_group(write, headings, group):
    table = stacked(**dict(zip(headings, (["B", "T"], ["early", "late"]), strict=True)))
    path = write(table.to_csv(index=False))
    assert_allclose(read_ranking(path, group=group), table["t"][-40:])
    for options in ({"group": "T"}, {"group": "T", "group_column": headings[0]}):
        with pytest.raises(ValueError, match=r"2 comparisons.*'T, early', 'T, late'"):
            read_ranking(path, **options)


def test_labels_that_two_columns_share_go_by_their_order(write):
    table = stacked(cluster=[1, 2], day=[1, 2])
    assert_allclose(read_ranking(write(table.to_csv()), group=[2, 1]), table["t"][80:120])


def test_cuffdiffs_pairs_are_named_by_their_direction():
    path = FAULTS / "cuffdiff-pairs.diff"
    with pytest.raises(ValueError, match="'d2 vs d0', 'd7 vs d0', 'd7 vs d2'"):
        read_ranking(path)
    expected = pd.read_table(path).query("sample_1 == 'd0' and sample_2 == 'd7'")["test_stat"]
    for group in ("d7 vs d0", ["d0", "d7"]):
        assert_allclose(read_ranking(path, group=group), expected)


def test_comparisons_side_by_side_are_groups_too(write):
    path = RESULTS / "limma-write-fit.tsv"
    table = pd.read_table(path, index_col=0)
    assert_allclose(read_ranking(path, group="groupc"), table["t.groupc"])
    twice = write(pd.concat({"x": table, "y": -table}, names=["tissue", "gene"]).to_csv())
    assert_allclose(read_ranking(twice, group=["y", "groupb"]), -table["t.groupb"])


def test_probes_and_clusters_of_genes_make_no_groups(write):
    table = stacked(copy=range(3)).drop(columns="copy")
    table["direction"] = np.where(table["t"] > 0, "up", "down")
    assert len(read_ranking(write(table.to_csv(index=False)))) == 120
    table.insert(0, "probe", [f"{i}_at" for i in range(120)])
    table["cluster"] = np.arange(120) % 7
    assert len(read_ranking(write(table.to_csv(index=False)))) == 120


def test_groups_are_found_beside_probes_and_in_three_columns(write):
    table = stacked(tissue=["a", "b"], sex=["f", "m"], day=[1, 2], probe=[0, 1]).drop(
        columns="probe"
    )
    path = write(table.assign(direction=table["t"] > 0).to_csv(index=False))
    with pytest.raises(ValueError, match=r"8 comparisons.*'tissue', 'sex', 'day'\."):
        read_ranking(path)


@pytest.mark.parametrize(("heading", "step", "p"), [("subset", 37, 0.5), ("cluster", 40, 0.001)])
def test_markers_are_apart_if_they_share_genes_or_are_all_significant(write, heading, step, p):
    rows = [f"G{i + step * k},1,{p},c{k}" for k in range(3) for i in range(40)]
    with pytest.raises(ValueError, match="3 comparisons"):
        read_ranking(write("\n".join([f"gene,logFC,pval,{heading}", *rows])))


def test_a_whole_table_that_is_sorted_by_its_genes_clusters_is_one(write):
    table = pd.read_csv(RESULTS / "deseq2.csv", index_col=0).assign(cluster=np.arange(60) // 20)
    read = partial(read_ranking, write(table.to_csv()))
    assert_allclose(said(read)[0], table["stat"])
    assert_allclose(follow(read, "to sort the genes", group=1), table["stat"][20:40])


@pytest.mark.parametrize("ending", ["1", ".1"])
def test_tables_that_r_has_bound_together_are_refused(write, ending):
    table = pd.read_csv(RESULTS / "deseq2.csv", index_col=0).rename("{}X".format)
    both = pd.concat([table, table.rename(lambda gene: gene + ending)])
    read = partial(read_ranking, write(both.to_csv()))
    assert len(follow(read, "R made unique", group_column=0)) == 120


def tall(n):
    return "".join(f"GENE{i}\t{i % 7 - 3.125}\n" for i in range(n))


def wide(n, cell):
    header = ",".join(f"t_{i}" for i in range(n))
    return f"gene,{header}\n" + "".join(f"G{row}{f',{cell}' * n}\n" for row in range(3))


def many_groups(n):
    return "gene,contrast,t\n" + "".join(f"G{i % 4},c{i // 4},1.5\n" for i in range(n))


@pytest.mark.parametrize(
    "make", [tall, many_groups, *(lambda n, c=cell: wide(n, c) for cell in ("1.5", "", "x"))]
)
def test_the_work_grows_as_the_table_does(write, make):
    small, large = (n_calls(lambda n=n: read_ranking(write(make(n)))) for n in (200, 2000))
    assert large < 12 * small


def test_a_ranked_list_takes_400_bytes_a_line_at_most(write):
    path = write(tall(20_000))
    assert peak_bytes(lambda: read_ranking(path)) < 400 * 20_000
