"""Programs written against a release, and ways to record what they give. Public names only."""

import argparse
import contextlib
import inspect
import io
import warnings
from importlib import import_module
from unittest import mock

import numpy as np
import pandas as pd
from sklearn.linear_model import LogisticRegression
from sklearn.model_selection import GridSearchCV
from sklearn.pipeline import make_pipeline

from sklearn_gsa import GeneSetTest, GeneSetTransformer, make_survival, read_gene_sets
from sklearn_gsa.cli import main
from sklearn_gsa.preprocessing import CountNormalizer
from sklearn_gsa.survival import CoxRegression, SurvivalKFold, concordance_scorer

MODULES = "analysis cli datasets exceptions io plots preprocessing survival".split()  # noqa: SIM905
#: For each test: its outcome, fit's further arguments as columns of the sheet, and its settings.
TESTS = {
    "default": ("group", {}, {}),
    "paired": ("group", {"blocks": "pair"}, {"statistic": "mean", "n_permutations": 5000}),
    "classes": ("three", {"covariates": ["age"]}, {"restandardize": "catalog"}),
    "rotation": ("dose", {}, {"gene_score": "moderated_t", "null_model": "rotation", "s0": "auto"}),
    "absmean": ("group", {}, {"statistic": "absmean", "n_permutations": "auto"}),
    "gsea": ("group", {}, {"statistic": "gsea", "n_permutations": 300, "keep_null": True}),
    "random_sets": ("group", {}, {"null_model": "randomization", "alternative": "up"}),
    "cox": ("survival", {"covariates": ["age"]}, {}),
}
TRANSFORMERS = {
    "maxmean": ("group", {}),
    "mean": ("dose", {"method": "mean", "max_sets": 5, "gene_score": "moderated_t"}),
    "absmean": ("group", {"method": "absmean", "restandardize": "catalog"}),
    "directional": ("three", {"method": "directional"}),
    "weighted": ("survival", {"method": "weighted", "align_genes": True}),
}


class Study:
    """The simulated inputs that are kept in a release's folder."""

    def __init__(self, folder):
        self.counts = pd.read_csv(folder / "counts.csv", index_col=0).T
        self.X = np.log2(self.counts + 1)
        self.sheet = pd.read_csv(folder / "samples.csv", index_col=0)
        self.sets = read_gene_sets(folder / "sets.gmt")

    def outcome(self, name):
        if name == "survival":
            return make_survival(self.sheet["time"], self.sheet["event"])
        return self.sheet[name]


def fit_all(study):
    """Fit every kind of estimator, and return them by name."""
    fitted = {}
    for name, (outcome, design, settings) in TESTS.items():
        test = GeneSetTest(study.sets, random_state=0, **settings)
        further = {argument: study.sheet[column] for argument, column in design.items()}
        fitted[f"test_{name}"] = test.fit(study.X, study.outcome(outcome), **further)
    for name, (outcome, settings) in TRANSFORMERS.items():
        transformer = GeneSetTransformer(study.sets, **settings)
        fitted[f"transformer_{name}"] = transformer.fit(study.X, study.outcome(outcome))

    survival = study.outcome("survival")
    fitted["counts_normalizer"] = CountNormalizer().fit(study.counts)
    pipeline = make_pipeline(
        CountNormalizer(), GeneSetTransformer(study.sets), LogisticRegression(tol=1e-12)
    )
    pipeline.set_output(transform="pandas")
    fitted["counts_pipeline"] = pipeline.fit(study.counts, study.outcome("group"))
    fitted["cox"] = CoxRegression().fit(study.X, survival)
    search = GridSearchCV(
        make_pipeline(GeneSetTransformer(study.sets), CoxRegression()),
        {"coxregression__penalizer": [0.1, 1.0]},
        scoring=concordance_scorer,
        cv=SurvivalKFold(2),
    )
    fitted["search"] = search.fit(study.X, survival)
    return fitted


def values_of(name, model, study):
    """Return what a fitted estimator gives, as lists by name."""
    X = study.counts if name.startswith("counts") else study.X
    if name.startswith("test"):
        values = model.results_.reset_index().to_dict("list")
        values["driver_genes"] = list(map(",".join, values["driver_genes"]))
        values["gene_scores"] = model.gene_scores_.tolist()
        values["genes"] = list(map(",".join, model.gene_sets_.values()))
        return values
    if name == "counts_pipeline":
        return {"decisions": model.decision_function(X).tolist()}
    if hasattr(model, "predict"):
        return {"risks": model.predict(X).tolist()}
    values = {
        "features": model.transform(X[:2]).tolist(),
        "names": list(model.get_feature_names_out()),
    }
    if name.startswith("transformer"):
        values["weights"] = model.gene_weights(values["names"][0]).tolist()
    return values


def run_commands(folder, out):
    """Write results.tsv and scores.tsv into `out`."""
    shared = [str(folder / "counts.csv"), "--normalize-counts", "--sets", str(folder / "sets.gmt")]
    outcome = ["--outcome", str(folder / "samples.csv"), "--column", "group"]
    with warnings.catch_warnings(), contextlib.redirect_stdout(io.StringIO()):
        assert main(["test", *shared, *outcome, "--blocks", "batch", "--out", str(out)]) == 0
        assert main(["score", *shared, "--out", str(out / "scores.tsv")]) == 0


def signatures():
    """Map each public name to its parameters' names, kinds and defaults; None if it has none."""
    found = {}
    for path in ["sklearn_gsa", *(f"sklearn_gsa.{name}" for name in MODULES)]:
        module = import_module(path)
        for name in module.__all__:
            item = getattr(module, name)
            found[f"{path}.{name}"] = _parameters(item)
            for attribute in vars(item) if inspect.isclass(item) else []:
                # scikit-learn adds the set_..._request methods.
                if not (attribute.startswith("_") or attribute.endswith("_request")):
                    found[f"{path}.{name}.{attribute}"] = _parameters(getattr(item, attribute))
    return found


def _parameters(item):
    is_estimator = inspect.isclass(item) and not issubclass(item, Warning)
    if not (is_estimator or inspect.isfunction(item)):
        return None
    return [
        [name, parameter.kind.name, _default(parameter)]
        for name, parameter in inspect.signature(item).parameters.items()
    ]


def _default(parameter):
    return "required" if parameter.default is parameter.empty else repr(parameter.default)


def command_options():
    """Map each command and option to how it is parsed."""
    with mock.patch.object(argparse.ArgumentParser, "parse_args", autospec=True) as parse:
        parse.side_effect = SystemExit
        main(["--help"])
    commands = parse.call_args.args[0]._subparsers._group_actions[0].choices
    return {
        f"{command} {option}": {
            "default": action.default,
            "nargs": action.nargs,
            "required": action.required,
            "choices": action.choices and list(action.choices),
        }
        for command, parser in commands.items()
        for action in parser._actions
        for option in action.option_strings or [action.dest]
    }
