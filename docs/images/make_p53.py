"""Draw the README's picture: ``python docs/images/make_p53.py``."""

from io import BytesIO
from pathlib import Path

from matplotlib.figure import Figure
from PIL import Image

from sklearn_gsa import GeneSetTest, datasets, plots

p53 = datasets.fetch_p53()
test = GeneSetTest(p53.gene_sets, positive_class="MUT", random_state=0).fit(p53.X, p53.y)

figure = Figure((10.6, 3.9), layout="constrained")
left, right = figure.subplots(1, 2, width_ratios=[1.15, 1], gridspec_kw={"wspace": 0.04})
plots.top_sets(test, n_sets=8, ax=left)
plots.gene_scores(test, n_sets=8, ax=right).set_yticks([])

png = BytesIO()
figure.savefig(png, dpi=150)
picture = Image.open(png).convert("RGB").quantize(128, Image.Quantize.FASTOCTREE)
picture.save(Path(__file__).with_name("p53.png"), optimize=True)
