"""How few the themes are on the 16 experiments, and how well they repeat in yeast.

python -m benchmarks.themes
"""

import warnings

import numpy as np
import pandas as pd

from benchmarks.ontology import human_processes, yeast_processes
from benchmarks.small_studies import experiment, experiment_index, read_experiment
from benchmarks.workloads import print_table
from sklearn_gsa import GeneSets, GeneSetTest, analysis, run_study

N_DRAWS, SIZES = 20, (3, 6)


def only_test(
    values: pd.DataFrame, sheet: pd.DataFrame, sets: GeneSets, control: str
) -> GeneSetTest:
    blocks = "block" if "block" in sheet and sheet["block"].nunique() > 1 else None
    results = run_study(values, sheet, sets, compare="group", control=control, blocks=blocks)
    (test,) = results.tests.values()
    return test


def counts_by_experiment(sets: GeneSets) -> pd.DataFrame:
    rows = {}
    for name in experiment_index().index:
        study = experiment(name)
        columns = {"group": np.where(study.y == 1, "treated", "control"), "block": study.blocks}
        test = only_test(study.X, pd.DataFrame(columns, study.X.index), sets, "control")
        themes = analysis.themes(test)
        others = themes[themes.index != themes["theme"]]
        rows[name] = {
            "Significant sets": f"{len(themes):,}",
            "`group_sets`": f"{analysis.group_sets(test)['group'].nunique()}",
            "Themes": f"{themes['theme'].nunique()}",
            "Median share in the lead": f"{others['share'].median():.0%}" if len(others) else "",
        }
    return pd.DataFrame(rows).T


def two_yeast_studies(size: int, sets: GeneSets, rng: np.random.Generator) -> list[GeneSetTest]:
    """Test snf2's deletion twice, in cultures that the two studies do not share."""
    counts, sheet = read_experiment("yeast_snf2_48")
    good = sheet.loc[~sheet["bad_replicate"], ["group"]]
    drawn = good.groupby("group").sample(2 * size, random_state=rng)
    halves = drawn.iloc[::2], drawn.iloc[1::2]
    return [only_test(counts.loc[half.index], half, sets, "WT") for half in halves]


def called_again(first: GeneSetTest, second: GeneSetTest) -> pd.DataFrame:
    """Tell, for each significant set of the first, whether the second calls it the same way."""
    themes, later = analysis.themes(first), analysis.themes(second)
    again = later.reindex(themes.index)
    is_again = again["direction"] == themes["direction"]
    return pd.DataFrame(
        {
            "lead": themes.index == themes["theme"],
            "again": is_again,
            "leads again": is_again & (again["theme"] == again.index),
        }
    )


def repeatability(sets: GeneSets) -> pd.DataFrame:
    rows = {}
    for size in SIZES:
        rngs = map(np.random.default_rng, range(N_DRAWS))
        pairs = [two_yeast_studies(size, sets, rng) for rng in rngs]
        found = pd.concat(called_again(*order) for pair in pairs for order in (pair, pair[::-1]))
        leads, others = found[found["lead"]], found[~found["lead"]]
        rows[f"{size} against {size}"] = {
            "Significant sets": f"{len(found) / (2 * N_DRAWS):.0f}",
            "Themes": f"{len(leads) / (2 * N_DRAWS):.1f}",
            "Leads significant again": f"{leads['again'].mean():.0%}",
            "Other sets significant again": f"{others['again'].mean():.0%}",
            "Leads that lead again": f"{leads['leads again'].mean():.0%}",
        }
    return pd.DataFrame(rows).T


def main() -> None:
    warnings.simplefilter("ignore", UserWarning)
    print_table("GO processes", counts_by_experiment(human_processes()))
    print_table(f"Yeast, {N_DRAWS} pairs of studies", repeatability(yeast_processes()))


if __name__ == "__main__":
    main()
