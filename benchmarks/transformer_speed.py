"""Time a whole warm `fit_transform` on GSE3143 and c2.all, beside each method's peer.

Run: python -m benchmarks.transformer_speed

Each tool starts from the DataFrame and the whole collection in its own form, and may use all cores.
maxmean and "weighted" have no peer, so they stand beside decoupler's ulm, a regression's t.
"""

import math
import os
from collections.abc import Callable
from functools import partial

import anndata
import decoupler
import gseapy
import pandas as pd
import pyucell
from joblib import parallel_config

from benchmarks.workloads import median_seconds, print_table
from sklearn_gsa import GeneSets, GeneSetTransformer, datasets

MIN_SIZE, MAX_SIZE = 10, 500
PEER_OF = {
    "maxmean": "decoupler's ulm",
    "weighted": "decoupler's ulm",
    "ssgsea": "GSEApy's ssGSEA",
    "gsva": "GSEApy's GSVA",
    "ucell": "pyUCell",
    "aucell": "decoupler's AUCell",
    "singscore": None,
    "plage": None,
}


def peers(X: pd.DataFrame, sets: GeneSets) -> dict[str, tuple[Callable[[], int], int]]:
    """Return each peer's call, which counts the sets that it scored, and how often to time it."""
    net = sets.to_frame().set_axis(["source", "target"], axis=1)
    lists = {name: list(genes) for name, genes in sets.items()}
    # pyUCell has no limits on size, so it gets only the sets and genes that we would keep.
    kept = sets.filter(genes=X.columns, min_size=MIN_SIZE, max_size=MAX_SIZE)
    kept_lists = {name: list(genes) for name, genes in kept.items()}

    def by_decoupler(method: Callable) -> int:
        return method(X, net, tmin=MIN_SIZE)[0].shape[1]

    def by_gseapy(method: Callable) -> int:
        sizes = {"min_size": MIN_SIZE, "max_size": MAX_SIZE}
        result = method(X.T, lists, threads=os.cpu_count(), outdir=None, **sizes)
        return result.res2d["Term"].nunique()

    def by_pyucell() -> int:
        samples = anndata.AnnData(X)
        # Its default chunk would leave all samples to one core, and it fails on a memory map.
        with parallel_config(max_nbytes=None):
            share = math.ceil(len(X) / os.cpu_count())
            pyucell.compute_ucell_scores(samples, kept_lists, chunk_size=share)
        return samples.obs.shape[1]

    return {
        "decoupler's ulm": (partial(by_decoupler, decoupler.mt.ulm), 5),
        "decoupler's AUCell": (partial(by_decoupler, decoupler.mt.aucell), 3),
        "GSEApy's ssGSEA": (partial(by_gseapy, gseapy.ssgsea), 1),
        "GSEApy's GSVA": (partial(by_gseapy, gseapy.gsva), 1),
        "pyUCell": (by_pyucell, 3),
    }


def timed(count_sets: Callable[[], int], repeats: int = 9) -> tuple[float, int]:
    """Return the seconds, and the number of sets scored."""
    counts = []
    return median_seconds(lambda: counts.append(count_sets()), repeats), counts[0]


def main() -> None:
    study, sets = datasets.fetch_breast_cancer(), datasets.fetch_gene_sets("c2")
    calls, rows = peers(study.X, sets), {}
    for method, peer in PEER_OF.items():
        ours = GeneSetTransformer(
            sets, method=method, min_size=MIN_SIZE, max_size=MAX_SIZE, n_jobs=-1
        )
        seconds, n_sets = timed(lambda t=ours: t.fit_transform(study.X, study.y).shape[1])
        rows[method] = {"Time": f"{seconds:.3f} s", "Sets": f"{n_sets:,}"}
        if peer is not None:  # Right after ours, as the machine's speed drifts.
            peer_seconds, n_sets = timed(*calls[peer])
            rows[method] |= {
                "Peer": peer,
                "Its time": f"{peer_seconds:.2f} s",
                "Its sets": f"{n_sets:,}",
                "Times faster": f"{peer_seconds / seconds:,.1f}",
            }
    print(f"fit_transform on {study.X.shape[0]} samples by {study.X.shape[1]:,} genes")
    print_table("Method", pd.DataFrame(rows).T)


if __name__ == "__main__":
    main()
