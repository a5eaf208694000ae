"""A catalog like GO's: a few changed programmes, each covered by many sets that overlap."""

import numpy as np
import pandas as pd

from sklearn_gsa import GeneSets

GENES = pd.Index([f"G{i}" for i in range(2000)])
#: Each programme's genes and their change.
PROGRAMMES = {
    "growth": (GENES[:60], 3),
    "=stress <b>": (GENES[60:100], 2.5),
    "repair": (GENES[100:150], -3),
}


def nested_sets():
    """A set's name starts with that of the programme that gave it 15 of its 20 genes."""
    rng = np.random.default_rng(0)
    sets = {}
    for name, (genes, _) in PROGRAMMES.items():
        sets[name] = list(genes)
        for part in range(9):
            others = rng.choice(GENES[150:], 5, replace=False)
            sets[f"{name} / {part}"] = [*rng.choice(genes, 15, replace=False), *others]
    for number in range(300):
        sets[f"other {number}"] = list(rng.choice(GENES[150:], 30, replace=False))
    return GeneSets(sets)


def changes():
    return pd.concat(pd.Series(float(size), genes) for genes, size in PROGRAMMES.values()).reindex(
        GENES, fill_value=0
    )


def gene_scores():
    return changes() + np.random.default_rng(1).normal(size=len(GENES))


def samples():
    y = pd.Series(["control", "drug"] * 5, [f"s{i}" for i in range(10)], name="group")
    noise = np.random.default_rng(1).normal(8, 0.4, (10, len(GENES)))
    return pd.DataFrame(noise + 0.4 * np.outer(y == "drug", changes()), y.index, GENES), y
