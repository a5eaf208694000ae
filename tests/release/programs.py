"""Programs that fit estimators, by the name of their pickle. Public names only.

A release's folder holds those that existed when it was recorded, so add to them and change none.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from sklearn.linear_model import LogisticRegression, Ridge
from sklearn.model_selection import GridSearchCV
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

from sklearn_gsa import GeneSetTest, GeneSetTransformer, RankedSetTest, adapt, explain
from sklearn_gsa.preprocessing import CountNormalizer, DropColumns
from sklearn_gsa.survival import CoxRegression, SurvivalKFold, concordance_scorer
from tests.release import values
from tests.release.study import Study


class Program(NamedTuple):
    fit: Callable[[Study], Any]
    #: What the estimator gives, whether newly fitted or stored.
    values: Callable[[Any, Study], dict]


# Below, `sets`, `data` and `reference` name attributes of the Study.


def sample_test(outcome, design=None, *, sets="sets", data="X", **settings):
    """`design` has fit's further arguments, as columns of the sheet."""

    def fit(study):
        test = GeneSetTest(getattr(study, sets), random_state=0, **settings)
        further = {argument: study.sheet[column] for argument, column in (design or {}).items()}
        return test.fit(getattr(study, data), study.outcome(outcome), **further)

    return Program(fit, lambda test, _: values.of_test(test))


def ranked_test(*, sets="sets", reference=None, **settings):
    def fit(study):
        cohort = reference and getattr(study, reference)
        test = RankedSetTest(getattr(study, sets), reference=cohort, random_state=0, **settings)
        return test.fit(study.scores if test.signed else study.scores.abs())

    return Program(fit, lambda test, _: values.of_test(test))


def transformer(outcome=None, *, sets="sets", data="X", **settings):
    def fit(study):
        features = GeneSetTransformer(getattr(study, sets), **settings)
        return features.fit(getattr(study, data), outcome and study.outcome(outcome))

    ranks = settings.get("method") in ("ssgsea", "gsva", "singscore", "ucell", "aucell")
    read = values.of_features if ranks else values.of_weighted_features
    return Program(fit, lambda model, study: read(model, getattr(study, data)[:2]))


def adapted_transformer(outcome=None, **settings):
    original = transformer(outcome, data="untied", **settings)
    return Program(
        lambda study: adapt(original.fit(study), study.cohort),
        lambda model, study: values.of_features(model, study.cohort[:2]),
    )


def counts_pipeline(study):
    pipeline = make_pipeline(
        CountNormalizer(), GeneSetTransformer(study.sets), LogisticRegression(tol=1e-12)
    )
    return pipeline.set_output(transform="pandas").fit(study.counts, study.outcome("group"))


def search(study):
    grid = GridSearchCV(
        make_pipeline(GeneSetTransformer(study.sets), CoxRegression()),
        {"coxregression__penalizer": [0.1, 1.0]},
        scoring=concordance_scorer,
        cv=SurvivalKFold(2),
    )
    return grid.fit(study.X, study.outcome("survival"))


def linear_pipeline(study):
    # Ridge has a closed form, so the version of scikit-learn does not matter.
    pipeline = make_pipeline(
        DropColumns(["age"]),
        GeneSetTransformer(study.sets, method="ridge"),
        StandardScaler(),
        Ridge(),
    )
    return pipeline.fit(with_age(study.untied), study.outcome("dose"))


def with_age(X):
    return X.assign(age=np.linspace(30, 80, len(X)))


def risks(model, study):
    return {"risks": model.predict(study.X).tolist()}


def curves_and_ratios(cox, study):
    X = study.X.iloc[:2, :3]
    return values.of_table(cox.hazard_ratios()) | {
        "per_sd": cox.hazard_ratios(per="sd", confidence=0.9).to_numpy().tolist(),
        "times": cox.unique_times_.tolist(),
        "curves": cox.predict_survival_function(X, return_array=True).tolist(),
        "at_5": [float(curve(5)) for curve in cox.predict_survival_function(X)],
    }


ONE_AGAINST_TWO = {"x": 1, "y": -0.5, "z": -0.5}
WEIGHTED = {"sets": "weighted_sets", "use_weights": True}
SIGNED = {"sets": "signed_sets", "use_weights": True}

PROGRAMS = {
    "test_default": sample_test("group"),
    "test_paired": sample_test("group", {"blocks": "pair"}, statistic="mean", n_permutations=5000),
    "test_classes": sample_test("three", {"covariates": ["age"]}, restandardize="catalog"),
    "test_rotation": sample_test(
        "dose", gene_score="moderated_t", null_model="rotation", s0="auto"
    ),
    "test_absmean": sample_test("group", statistic="absmean", n_permutations="auto"),
    "test_gsea": sample_test("group", statistic="gsea", n_permutations=300, keep_null=True),
    "test_random_sets": sample_test("group", null_model="randomization", alternative="up"),
    "test_cox": sample_test("survival", {"covariates": ["age"]}),
    "test_studentized": sample_test("group", studentize=True),
    "test_studentized_auto": sample_test("group", studentize=True, n_permutations="auto"),
    "test_studentized_listed": sample_test(
        "group", {"blocks": "pair"}, studentize=True, statistic="mean"
    ),
    "test_contrast": sample_test("three", {"covariates": ["age"]}, contrast=("z", "x")),
    "test_contrast_weights": sample_test("three", contrast=ONE_AGAINST_TWO, null_model="rotation"),
    "test_weights": sample_test("group", **WEIGHTED),
    "test_signs": sample_test("group", studentize=True, **SIGNED),
    "test_layer": sample_test("group", data="layered", layer="logged"),
    "ranked_default": ranked_test(),
    "ranked_gsea": ranked_test(statistic="gsea", n_permutations=300),
    "ranked_unsigned": ranked_test(signed=False),
    "ranked_weights": ranked_test(statistic="mean", alternative="up", **WEIGHTED),
    "ranked_reference": ranked_test(reference="cohort"),
    "ranked_reference_gsea": ranked_test(reference="cohort", statistic="gsea", n_permutations=300),
    "ranked_reference_unsigned": ranked_test(reference="cohort", signed=False),
    "transformer_maxmean": transformer("group"),
    "transformer_mean": transformer("dose", method="mean", max_sets=5, gene_score="moderated_t"),
    "transformer_absmean": transformer("group", method="absmean", restandardize="catalog"),
    "transformer_directional": transformer("three", method="directional"),
    "transformer_weighted": transformer("survival", method="weighted", align_genes=True),
    "transformer_ridge": transformer("group", method="ridge"),
    "transformer_plage": transformer(method="plage"),
    "transformer_ssgsea": transformer(data="untied", method="ssgsea"),
    "transformer_gsva": transformer(data="few_genes", method="gsva", min_size=3),
    "transformer_singscore": transformer(data="untied", method="singscore"),
    "transformer_ucell": transformer(data="untied", method="ucell", max_rank=25),
    "transformer_aucell": transformer(data="untied", method="aucell", max_rank=15),
    "transformer_weights": transformer(**WEIGHTED),
    "transformer_singscore_signs": transformer(data="untied", method="singscore", **SIGNED),
    "transformer_ucell_signs": transformer(data="untied", method="ucell", max_rank=25, **SIGNED),
    "transformer_layer": transformer(data="layered", layer="logged"),
    "adapted_maxmean": adapted_transformer(),
    "adapted_ssgsea": adapted_transformer(method="ssgsea"),
    "adapted_singscore": adapted_transformer(method="singscore"),
    "adapted_pipeline": Program(
        lambda study: adapt(linear_pipeline(study), with_age(study.cohort)),
        lambda model, study: {"doses": model.predict(with_age(study.cohort)).tolist()},
    ),
    "linear_pipeline": Program(
        linear_pipeline,
        lambda model, study: values.of_explanation(explain(model, with_age(study.untied)[:8])),
    ),
    "drop_columns": Program(
        lambda study: DropColumns(["age"]).fit(with_age(study.X)),
        lambda model, study: values.of_features(model, with_age(study.X)[:1]),
    ),
    "counts_normalizer": Program(
        lambda study: CountNormalizer().fit(study.counts),
        lambda model, study: values.of_features(model, study.counts[:2]),
    ),
    "counts_filtered": Program(
        lambda study: CountNormalizer(min_count=700).fit(study.counts),
        lambda model, study: values.of_features(model, study.counts[:2]),
    ),
    "counts_aligned": Program(
        lambda study: CountNormalizer(align_genes=True).fit(study.counts),
        lambda model, study: values.of_features(model, study.counts.iloc[:2, ::-1]),
    ),
    "counts_pipeline": Program(
        counts_pipeline,
        lambda model, study: {"decisions": model.decision_function(study.counts).tolist()},
    ),
    "cox": Program(lambda study: CoxRegression().fit(study.X, study.outcome("survival")), risks),
    "cox_curves": Program(
        lambda study: CoxRegression().fit(study.X.iloc[:, :3], study.outcome("survival")),
        curves_and_ratios,
    ),
    "search": Program(search, risks),
}
