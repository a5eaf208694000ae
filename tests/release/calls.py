"""Calls of the public functions, each from a Study to its values. Add to them and change none."""

import warnings

import numpy as np

from sklearn_gsa import (
    GeneSets,
    GeneSetTest,
    overrepresentation,
    read_expression,
    read_gene_sets,
    read_outcome,
    read_ranking,
    translate_genes,
)
from sklearn_gsa.analysis import compare_contrasts, compare_groups
from sklearn_gsa.exceptions import InputWarning
from sklearn_gsa.preprocessing import pseudobulk
from sklearn_gsa.survival import concordance_index
from tests.release import values


def call(name, study):
    # The readers and translate_genes say in a warning what they chose.
    with warnings.catch_warnings(action="ignore", category=InputWarning):
        return CALLS[name](study)


def enriched(study):
    listed = study.scores.index[study.scores > 1.5]
    return values.of_table(overrepresentation(listed, study.sets, background=study.scores.index))


def contrasts(study):
    test = GeneSetTest(study.sets, random_state=0)
    pairs = [("y", "x"), ("z", "x")]
    return values.of_table(
        compare_contrasts(test, study.X, study.sheet["three"], pairs, blocks=study.sheet["batch"])
    )


def groups(study):
    test = GeneSetTest(study.sets, random_state=0)
    return values.of_table(
        compare_groups(test, study.X, study.sheet["group"], study.sheet["batch"])
    )


def summed_cells(study):
    counts, samples = pseudobulk(study.counts, study.sheet[["group", "three"]], min_cells=4)
    return values.of_matrix(counts) | values.of_table(samples)


def summed_layer(study):
    cells = study.layered.copy()
    cells.layers["counts"], cells.X = cells.X, cells.layers["logged"]
    cells.obs["group"] = study.sheet["group"]
    return values.of_matrix(pseudobulk(cells, "group", layer="counts")[0])


def weighted_concordance(study):
    weights = np.resize([1, 2, 0.5], len(study.X))
    found = concordance_index(study.outcome("survival"), study.X["g000"], sample_weight=weights)
    return {"concordance": [found]}


def edited_sets(study):
    own = GeneSets({"own": {"g000": 1, "g001": -2.5}})
    return values.of_sets(study.weighted_sets.filter(max_size=12).union(own))


def joined_halves(study):
    return values.of_sets(read_gene_sets(study.folder / "halves.gmt").join_up_down())


def translated_counts(**settings):
    def translate(study):
        counts = study.table("counts_by_id.csv").T[:2]
        counts, report = translate_genes(
            counts, study.folder / "names.csv", return_report=True, **settings
        )
        return values.of_matrix(counts) | values.of_table(report[["status", "joined"]])

    return translate


def translated_others(study):
    names = {gene: f"NEW{gene[1:]}" for gene in study.X.columns[1:]}
    return {
        **values.of_sets(translate_genes(study.weighted_sets.filter(max_size=12), names)),
        **values.of_series(translate_genes(study.scores, names)),
        "listed": translate_genes(list(study.sets["set0"]), names),
    }


def reading(reader, to_values, file, **settings):
    return lambda study: to_values(reader(study.folder / file, **settings))


def sets_in(file, **settings):
    return reading(read_gene_sets, values.of_sets, file, **settings)


def ranking_in(file, **settings):
    return reading(read_ranking, values.of_series, file, **settings)


def expression_in(file, **settings):
    return reading(read_expression, lambda X: values.of_matrix(X[:2]), file, **settings)


CALLS = {
    "overrepresentation": enriched,
    "compare_contrasts": contrasts,
    "compare_groups": groups,
    "pseudobulk": summed_cells,
    "pseudobulk_layer": summed_layer,
    "concordance_weights": weighted_concordance,
    "sets_edited": edited_sets,
    "sets_joined": joined_halves,
    "sets_weighted": sets_in("weighted.csv"),
    "sets_signed": sets_in("signed.gmt"),
    "sets_signs_as_written": sets_in("signed.gmt", signs=False),
    "sets_columns": sets_in(
        "unknown_headings.csv", set_column="a", gene_column="b", weight_column="c"
    ),
    "sets_renamed": sets_in("repeated.gmt", duplicates="rename"),
    "sets_united": sets_in("repeated.gmt", duplicates="union"),
    "translate_counts": translated_counts(),
    "translate_keeping": translated_counts(ambiguous="all", keep_unmatched=True, duplicates="max"),
    "translate_others": translated_others,
    "ranking_rnk": ranking_in("scores.rnk"),
    "ranking_limma": ranking_in("limma.csv"),
    "ranking_deseq2": ranking_in("deseq2.csv"),
    "ranking_edger": ranking_in("edger.csv"),
    "ranking_scanpy": ranking_in("scanpy.csv", group="a"),
    "ranking_score_column": ranking_in("limma.csv", score_column="logFC"),
    "ranking_p_column": ranking_in("limma.csv", p_column="P.Value", sign_column="logFC"),
    "expression_layer": expression_in("layered.h5ad", layer="logged"),
    "expression_columns": expression_in(
        "counts_by_id.csv", sample_columns=["s2", "s3"], missing_values=[0]
    ),
    "outcome_inverted": reading(
        read_outcome,
        values.of_table,
        "samples.csv",
        time="time",
        event="censored",
        invert_event=True,
    ),
}
