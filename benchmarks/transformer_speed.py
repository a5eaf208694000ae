"""Time a whole warm `fit_transform` on GSE3143 and c2.all, beside decoupler's ulm and GSVA.

Run: python -m benchmarks.transformer_speed

Each tool starts from the DataFrame and the whole collection in its own form, and may use all cores.
The peers compute other statistics: a regression's t, and a running sum over kernel density ranks.
"""

import os
from collections.abc import Callable

import decoupler
import gseapy

from benchmarks.workloads import median_seconds
from sklearn_gsa import GeneSetTransformer, datasets

MIN_SIZE, MAX_SIZE = 10, 500


def timed(count_sets: Callable[[], int], repeats: int = 5) -> tuple[float, int]:
    """Return the seconds, and the number of sets scored."""
    counts = []
    return median_seconds(lambda: counts.append(count_sets()), repeats), counts[0]


def main() -> None:
    study, sets = datasets.fetch_breast_cancer(), datasets.fetch_gene_sets("c2")
    X, by_gene = study.X, study.X.T
    net = sets.to_frame().set_axis(["source", "target"], axis=1)
    lists = {name: list(genes) for name, genes in sets.items()}

    def ulm() -> int:
        return decoupler.mt.ulm(X, net, tmin=MIN_SIZE)[0].shape[1]

    def gsva() -> int:
        sizes = {"min_size": MIN_SIZE, "max_size": MAX_SIZE}
        result = gseapy.gsva(by_gene, lists, threads=os.cpu_count(), outdir=None, **sizes)
        return result.res2d["Term"].nunique()

    print(f"fit_transform on {X.shape[0]} samples by {X.shape[1]:,} genes")
    peers = {"decoupler ulm": timed(ulm), "GSEApy GSVA": timed(gsva, 1)}
    for name, (seconds, n_sets) in peers.items():
        print(f"{name:<16}{seconds:8.3f} s  {n_sets:,} sets")
    for method in ("maxmean", "weighted"):
        ours = GeneSetTransformer(
            sets, method=method, min_size=MIN_SIZE, max_size=MAX_SIZE, n_jobs=-1
        )
        seconds, n_sets = timed(lambda t=ours: t.fit_transform(X, study.y).shape[1])
        ratios = ", ".join(f"{peer[0] / seconds:,.1f} times {name}" for name, peer in peers.items())
        print(f"{method:<16}{seconds:8.3f} s  {n_sets:,} sets  {ratios}")


if __name__ == "__main__":
    main()
