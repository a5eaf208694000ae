from io import BytesIO
from xml.etree import ElementTree

import matplotlib

from sklearn_gsa.datasets import make_study

AWKWARD = ["<script>alert(1)</script>", "=1+1", "$x{", "$\\frac{$", "_a \"b\" & 'c'", "a\\$b"]
LONG = "REACTOME_" + "ACTIVATION_OF_THE_CAP_BINDING_COMPLEX_AND_SUBSEQUENT_BINDING_" * 3


def svg_texts(svg):
    return [element.text or "" for element in ElementTree.fromstring(svg).findall(".//{*}text")]


def drawn_texts(ax):
    """Each line of text as a reader sees it. A formula would have no text of its own here."""
    svg = BytesIO()
    with matplotlib.rc_context({"svg.fonttype": "none"}):
        ax.figure.savefig(svg, format="svg")
    return svg_texts(svg.getvalue())


def row_names(ax):
    return [label.get_text() for label in ax.get_yticklabels()]


def renamed_study(names, **options):
    """A study whose changed sets have these names."""
    study = make_study(n_changed=len(names), random_state=0, **options)
    new = dict(zip(study.changed, names, strict=True))
    study.gene_sets = {new.get(name, name): genes for name, genes in study.gene_sets.items()}
    study.changed = list(names)
    return study
