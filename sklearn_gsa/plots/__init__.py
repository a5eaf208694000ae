"""Pictures of results. Each function draws on ``ax``, or on a new figure, and returns the Axes."""

from ._agreement import agreement_rates, agreement_scores
from ._comparisons import dot_plot
from ._enrichment_map import enrichment_map
from ._genes import gene_scores, running_sum
from ._models import contributions, importance
from ._overrepresentation import overrepresented_sets
from ._samples import heatmap, kaplan_meier
from ._sets import overlap, top_sets
from ._significance import fdr_curves, gene_fdr, null_scores

__all__ = [
    "agreement_rates",
    "agreement_scores",
    "contributions",
    "dot_plot",
    "enrichment_map",
    "fdr_curves",
    "gene_fdr",
    "gene_scores",
    "heatmap",
    "importance",
    "kaplan_meier",
    "null_scores",
    "overlap",
    "overrepresented_sets",
    "running_sum",
    "top_sets",
]
