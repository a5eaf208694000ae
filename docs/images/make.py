"""Draw the manual's pictures: ``python docs/images/make.py``."""

import os
from io import BytesIO
from pathlib import Path

from matplotlib.figure import Figure
from PIL import Image

from sklearn_gsa import GeneSetTest, datasets, plots, run_study


def draw_p53() -> Figure:
    """Show the leading sets of the paper's example, and their genes."""
    p53 = datasets.fetch_p53()
    test = GeneSetTest(p53.gene_sets, positive_class="MUT", random_state=0).fit(p53.X, p53.y)
    figure = Figure((10.6, 3.9), layout="constrained")
    left, right = figure.subplots(1, 2, width_ratios=[1.15, 1], gridspec_kw={"wspace": 0.04})
    plots.top_sets(test, n_sets=8, ax=left)
    plots.gene_scores(test, n_sets=8, ax=right).set_yticks([])
    return figure


def draw_fibroblasts() -> Figure:
    """Show both comparisons of the guide's study."""
    study = datasets.fetch_fibroblasts()
    design = {"compare": "condition", "blocks": "Replicate"}
    table = run_study(study.X, study.samples, study.gene_sets, **design).table
    figure = Figure((7.6, 3.9), layout="constrained")
    as_in_report = table[["score", "direction", "p_value", "q_value"]]
    plots.dot_plot(as_in_report, n_sets=10, ax=figure.add_subplot())
    return figure


def draw_yeast() -> Figure:
    """Show the map of the yeast study, which is among the benchmarks' data."""
    data = Path(os.environ["SKLEARN_GSA_DATA"])
    study = data / "experiments" / "yeast_snf2_48"
    files = study / "expression.tsv.gz", study / "samples.csv", data / "go" / "yeast_go.gmt.gz"
    (test,) = run_study(*files, compare="group").tests.values()
    return plots.enrichment_map(test).figure


figures = {"p53": draw_p53(), "fibroblasts": draw_fibroblasts(), "yeast_map": draw_yeast()}
for name, figure in figures.items():
    png = BytesIO()
    figure.savefig(png, dpi=150)
    picture = Image.open(png).convert("RGB").quantize(128, Image.Quantize.FASTOCTREE)
    picture.save(Path(__file__).with_name(f"{name}.png"), optimize=True)
