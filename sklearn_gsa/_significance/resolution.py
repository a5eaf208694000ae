"""Warning when a test could hardly have found anything."""

import math
from collections import Counter

import numpy as np

from .._core.resampling import Significance
from .._support.messages import count, warn
from ..exceptions import ResolutionWarning
from .study import Study
from .testing import Tested

_CUSTOMARY_LEVEL = 0.05


def smallest_p_value(result: Significance, study: Study | None, two_sided: bool) -> float:
    """Return the least p-value that these draws could have given."""
    if result.exact and study is not None:
        return _n_mirror_images(study, two_sided) / result.n_draws
    return 1 / (result.n_draws + 1)


def warn_of_resolution(
    tested: Tested, smallest: float, study: Study | None, fdr: float, shares_draws: bool
) -> None:
    """Warn if the smallest possible p-value is too large to matter.

    Where the sets share their draws, `smallest` is a floor under the q-values instead.
    """
    result = tested.significance
    n_draws, n_sets = result.n_draws, len(result.p_fwer)
    any_passes = result.q_values[tested.leading].min() <= fdr
    needed = min(fdr if shares_draws else fdr / n_sets, _CUSTOMARY_LEVEL)
    # Where sets do pass, the coarse p-values have not stood in the way.
    if smallest <= needed or (smallest <= _CUSTOMARY_LEVEL and any_passes):
        return
    if result.exact and study is not None:
        cause = f"This design has only {count(n_draws, 'distinct arrangement')}, so"
        remedy = "More permutations cannot help. Use " + (
            "more samples or larger blocks."
            if study.outcome.gene_score == "cox"
            else "null_model='rotation', which assumes normal errors, or more samples. run_study, "
            "or the command sklearn-gsa run, chooses the settings that suit a small study."
        )
    else:
        cause = f"With {count(n_draws, 'permutation')}"
        remedy = f"Set n_permutations to {math.ceil(1 / needed):,} or more" + (
            ", or to 'auto'." if result.too_close is None else "."
        )
    limit = (
        f"no p-value can be below {smallest:.2g}, but if only one set of {n_sets:,} differs, it "
        f"needs a p-value of {needed:.2g} to be significant at FDR {fdr:g}"
    )
    if shares_draws:
        limit = f"no q-value can be below {smallest:.2g}, and the FDR is {fdr:g}"
    warn(f"{cause} {limit}. {remedy}", ResolutionWarning)


def _n_mirror_images(study: Study, two_sided: bool) -> int:
    """Count the arrangements that only rename the classes, and so tie with the observed one."""
    model = study.model
    if model.design.compared is not None:
        return 1 + (two_sided and _can_be_negated(study))
    two_classes = study.outcome.positive_class is not None
    if model.design.basis.size or (model.signed and not (two_classes and two_sided)):
        return 1
    blocks = model.design.blocks
    sizes = Counter(tuple(np.sort(blocks[model.labels == k])) for k in np.unique(model.labels))
    return math.prod(map(math.factorial, sizes.values()))


def _can_be_negated(study: Study) -> bool:
    """Tell whether some permutation turns a contrast's outcome into its negative."""
    design = study.model.design
    outcome = design.standardize(study.outcome.values)[0][:, 0]
    rising, falling = (np.lexsort((sign * outcome, design.strata)) for sign in (1, -1))
    return bool(np.allclose(outcome[rising], -outcome[falling]))
