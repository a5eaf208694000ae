"""Simulating the input files of a new release's folder."""

import anndata
import numpy as np
import pandas as pd
from scipy import stats

from sklearn_gsa import GeneSets
from tests.studies import small_study


def write_inputs(folder):
    """Write the files, and return the sets that sets.gmt holds."""
    X, sheet, sets = small_study(n=24)
    X.loc[sheet["group"] == "b", sets["set0"]] += 1
    counts = np.exp2(X + 8).round().astype(int)
    counts.T.to_csv(folder / "counts.csv", index_label="gene")
    sheet["censored"] = 1 - sheet["event"]
    sheet.round(3).to_csv(folder / "samples.csv", index_label="sample")
    GeneSets(sets, {"set0": "Higher in b, über 1 SD"}).to_gmt(folder / "sets.gmt")

    untied = (X + 8).round(5)
    _write_untied(untied, folder / "untied.csv")
    _write_untied((small_study(seed=1, n=32)[0] * 0.7 + 5).round(6), folder / "cohort.csv")
    layered = anndata.AnnData(counts.astype("int32"), layers={"logged": untied.to_numpy()})
    layered.write_h5ad(folder / "layered.h5ad")
    _write_weighted_sets(sets, folder)
    _write_gene_lists(X, sheet["group"] == "b", folder)
    _write_other_names(counts, folder)
    return sets


def _write_untied(X, path):
    # How the scores that rank genes treat ties is not to be held fixed.
    assert (X.nunique(axis=1) == X.shape[1]).all()
    X.T.to_csv(path, index_label="gene")


def _write_weighted_sets(sets, folder):
    rng = np.random.default_rng(2)
    table = GeneSets(sets).to_frame()
    table["weight"] = rng.uniform(0.2, 2, len(table)).round(2) * np.resize([1, 1, -1], len(table))
    table.to_csv(folder / "weighted.csv", index=False)
    table.set_axis(["a", "b", "c"], axis=1)[["c", "b", "a"]].to_csv(
        folder / "unknown_headings.csv", index=False
    )

    signed, halves = {}, {}
    for name, rows in table.groupby("set"):
        is_up = rows["weight"] > 0
        signed[name] = list(rows["gene"] + np.where(is_up, "+", "-"))
        halves[f"{name}_UP"] = list(rows["gene"][is_up])
        halves[f"{name}_DN"] = list(rows["gene"][~is_up])
    GeneSets(signed).to_gmt(folder / "signed.gmt")
    GeneSets(halves).to_gmt(folder / "halves.gmt")
    lines = [
        "\t".join(["twice", "One name for two sets", *genes]) for genes in [*sets.values()][:2]
    ]
    (folder / "repeated.gmt").write_text("\n".join(lines) + "\n")


def _write_gene_lists(X, treated, folder):
    t, p = stats.ttest_ind(X[treated], X[~treated])
    change, mean, q = X[treated].mean() - X[~treated].mean(), X.mean() + 8, np.minimum(4 * p, 1)
    tables = {
        "limma": {"logFC": change, "AveExpr": mean, "t": t, "P.Value": p, "adj.P.Val": q},
        "edger": {"logFC": change, "logCPM": mean, "F": t**2, "PValue": p, "FDR": q},
        "deseq2": {
            "baseMean": 2**mean,
            "log2FoldChange": change,
            "lfcSE": change / t,
            "stat": t,
            "pvalue": 2 * stats.norm.sf(abs(t)),
            "padj": q,
        },
    }
    for name, columns in tables.items():
        pd.DataFrame(columns).to_csv(folder / f"{name}.csv", float_format="%.6g")
    scanpy = pd.concat(
        pd.DataFrame(
            {"group": group, "names": X.columns, "scores": sign * t}
            | {"logfoldchanges": sign * change, "pvals": p, "pvals_adj": q}
        )
        for group, sign in [("a", -1), ("b", 1)]
    )
    scanpy.to_csv(folder / "scanpy.csv", index=False, float_format="%.6g")
    pd.Series(t, X.columns).round(5).to_csv(folder / "scores.rnk", sep="\t", header=False)
    (folder / "listed.txt").write_text("\n".join(X.columns[t > 1.5]) + "\n")
    (folder / "background.txt").write_text("\n".join(X.columns[:-2]) + "\n")


def _write_other_names(counts, folder):
    """Made-up IDs: two share a symbol, one has two symbols, one has none, and one few reads."""
    ids = [f"ENSG{90_000_000_000 + j}" for j in range(counts.shape[1] + 3)]
    rare = np.resize([0, 1, 0, 2, 0], len(counts))
    by_id = counts.assign(twin=counts["g000"] // 3, lost=counts["g001"] // 2, rare=rare)
    by_id.set_axis(ids, axis=1).T.to_csv(folder / "counts_by_id.csv", index_label="gene")
    rows = [*zip(ids, [*counts.columns, "g000"], strict=False), (ids[5], "g900"), (ids[-1], "g901")]
    names = pd.DataFrame(rows, columns=["ensembl_gene_id", "symbol"])
    names.to_csv(folder / "names.csv", index=False)
