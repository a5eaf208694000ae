"""`run_study` and what it returns."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import fields
from typing import Any

import pandas as pd

from .._inputs.parameters import check_integer
from .._significance import GeneSetTest
from .._significance.summary import Summary
from .._study.options import Columns, Reading
from .._study.sources import Downloads, is_h5ad
from .._support.files import PathLike
from . import findings
from .analysis import Analysis, analyse
from .folder import save_folder
from .methods import describe_methods
from .request import Request, compared_columns
from .tables import results_table

_READER_OPTION = re.compile(
    rf"\b({'|'.join(field.name for field in fields(Reading))}|format)=|--sample-column"
)


class StudyResults:
    """The answer of `run_study`. To keep it, use `save`.

    Attributes
    ----------
    table : DataFrame
        The columns of ``GeneSetTest.results_``, indexed by comparison and then by set.
    tests : dict of str to GeneSetTest
        Each comparison's fitted test, for `plots` and `analysis`.
    choices : list of str
        Each setting that was chosen, with its reason.
    calls : dict of str to str
        For each comparison, the explicit call that gives the same numbers: a ``sklearn-gsa test``
        command if all inputs were files, and otherwise a few lines of Python.

    Examples
    --------
    >>> from sklearn_gsa import datasets, run_study
    >>> study = datasets.make_study(random_state=0)
    >>> results = run_study(study.X, study.y.to_frame("group"), study.gene_sets, compare="group")
    >>> list(results.tests)
    ['treatment vs control']
    >>> results.choices[0]
    'Taking control as the control of group, since it alone is named like one.'
    """

    __module__ = "sklearn_gsa"

    def __init__(self, analysis: Analysis) -> None:
        self._analysis = analysis
        self.table: pd.DataFrame = results_table(analysis)
        self.tests: dict[str, GeneSetTest] = {n: one.test for n, one in analysis.tested.items()}
        self.choices: list[str] = list(analysis.choices)
        self.calls: dict[str, str] = dict(analysis.calls)

    def summary(self, top: int = 10) -> str:
        """Say what was found, what was chosen and why, and what to beware of.

        Parameters
        ----------
        top : int, default=10
            The most sets to list for each comparison.

        Returns
        -------
        str
        """
        check_integer("top", top, 0)
        analysis = self._analysis
        lines = [findings.summarize(analysis, top), ""]
        lines += [f"- {line}" for line in [*analysis.choices, *findings.brief_steps(analysis)]]
        lines += [f"Warning: {message}" for message in analysis.warnings]
        return Summary("\n".join(lines))

    def methods(self) -> str:
        """Write a paragraph for a paper's methods, with the versions, settings and citations.

        Returns
        -------
        str
        """
        return Summary(describe_methods(self._analysis).text())

    def save(self, folder: PathLike) -> None:
        """Write the report, the tables, the figures, the methods and the record of the run.

        These are ``report.html``, ``results.tsv``, ``results.xlsx``, ``figures/`` (each as PDF and
        PNG), ``methods.md`` and ``run.json``.

        Parameters
        ----------
        folder : str or path-like
            Made if need be. An earlier run's files are replaced only once all new ones are whole.
        """
        save_folder(self._analysis, folder)

    def __repr__(self) -> str:
        return f"<StudyResults. {findings.headline(self._analysis)} See summary().>"


def run_study(
    expression: Any,
    samples: Any = None,
    gene_sets: Any = None,
    *,
    compare: str | Sequence[str] | None = None,
    control: Any = None,
    time: str | None = None,
    event: str | None = None,
    blocks: str | None = None,
    subjects: str | None = None,
    covariates: str | Sequence[str] | None = None,
    by: str | None = None,
    fdr: float = 0.1,
    min_size: int = 10,
    max_size: int | None = 500,
    offline: bool = False,
    random_state: Any = 0,
    n_jobs: int | None = None,
) -> StudyResults:
    """Find the gene sets that stand out in a study, with the settings chosen from its design.

    It normalizes counts, takes logarithms and translates gene names where that is needed, and then
    fits a studentized, pooled `GeneSetTest` for each comparison. No choice depends on a result.

    Parameters
    ----------
    expression : path, DataFrame or AnnData
        Counts, logarithms or other normalized values. A DataFrame has a row for each sample. Single
        cells are summed for each of the `subjects`. For a file that needs an option of
        `read_expression`, read it with that and pass the table.
    samples : path or DataFrame, optional
        The sample sheet, with a row for each sample. An AnnData or h5ad file has its own, so the
        sets may then come second.
    gene_sets : path, GeneSets, mapping or DataFrame
        As for `GeneSetTest`, or a collection to download, such as ``"msigdb:h.all"``,
        ``"go:yeast"`` or ``"enrichr:KEGG_2021_Human"``. For your own files of GO, or for one aspect
        of it, pass what `read_gene_sets` or ``datasets.fetch_go`` gives.
    compare : str or pair of str, optional
        The column of classes, each of which is compared with the control, or of numbers. Two
        columns, such as ``["genotype", "treatment"]``, give the response to the second in each
        class of the first, and whether those responses differ.
    control : label or pair of labels, optional
        The class to compare with. By default the one class that is named like a control, such as
        WT or DMSO. With it, numbers are taken for classes.
    time, event : str, optional
        The columns of a survival outcome, in place of `compare`.
    blocks : str, optional
        The column of pairs or batches. Samples are compared only within them.
    subjects : str, optional
        The column of people, animals or cultures, if some gave several samples.
    covariates : str or list of str, optional
        The columns to adjust for. Text and categorical columns are categories.
    by : str, optional
        A column such as the tissue or cell type. Each of its groups is tested as its own study.
    fdr : float, default=0.1
        The false discovery rate at which a set stands out, within each comparison.
    min_size, max_size : int, default=10 and 500
        The fewest and the most usable genes of a tested set. `max_size` may be None.
    offline : bool, default=False
        Forbid downloads. Otherwise a table of gene names is fetched once if one is needed, after a
        line on standard error that says so.
    random_state : int, Generator or RandomState, default=0
        Fixes the draws.
    n_jobs : int, optional
        The number of workers; -1 for all cores. It has no effect on the results.

    Returns
    -------
    StudyResults

    Examples
    --------
    >>> from sklearn_gsa import datasets, run_study
    >>> study = datasets.make_example(1, random_state=0)
    >>> results = run_study(study.X, study.y.to_frame("group"), study.gene_sets, compare="group")
    >>> best = results.table.loc["treatment vs control"].iloc[0]
    >>> best.name == next(iter(study.gene_sets)), best["direction"], bool(best["q_value"] < 0.1)
    (True, 'up', True)
    """
    if hasattr(expression, "obs") or is_h5ad(expression):
        samples, gene_sets = (None, samples) if gene_sets is None else (samples, gene_sets)
        samples = expression if samples is None else samples
    if samples is None or gene_sets is None:
        raise TypeError("run_study needs the expression, a sample sheet and the gene sets.")
    names = {"time": time, "event": event, "blocks": blocks, "subjects": subjects, "by": by}
    compared, adjusted = _as_list(compare), _as_list(covariates)
    _check_names(
        [
            *names.items(),
            *(("compare", n) for n in compared),
            *(("covariates", n) for n in adjusted),
        ]
    )
    controls = _as_list(control)
    columns = Columns(
        time=time, event=event, blocks=blocks, subjects=subjects, covariates=adjusted, by=by
    )
    request = Request(
        expression,
        samples,
        [gene_sets],
        compared_columns(columns, compared, controls),
        controls,
        {
            "fdr": fdr,
            "min_size": min_size,
            "max_size": max_size,
            "random_state": random_state,
            "n_jobs": n_jobs,
        },
        Downloads(bool(offline), announces=True),
    )
    try:
        return StudyResults(analyse(request))
    except ValueError as error:
        if _READER_OPTION.search(str(error)):
            error.args = (
                f"{error} (run_study has no such option itself. Read the file with "
                "read_expression, read_gene_sets or pandas, and pass the table.)",
            )
        raise


def _as_list(value: Any) -> list[Any]:
    if value is None:
        return []
    return list(value) if isinstance(value, list | tuple) else [value]


def _check_names(arguments: Iterable[tuple[str, object]]) -> None:
    for argument, name in arguments:
        if not isinstance(name, str | None):
            raise TypeError(
                f"{argument} takes the name of a column of the sample sheet, not a "
                f"{type(name).__name__}. Put the values in the sheet, and name their column."
            )
