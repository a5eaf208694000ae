"""``sklearn-gsa score``."""

import sys
from argparse import Namespace
from pathlib import Path

import pandas as pd

from .._core.features import METHODS
from .._support.files import naming_failures
from .._support.messages import count, warn
from .._support.outputs import write_record, write_table, write_together
from .._support.table_files import table_writer
from .._transformer import GeneSetTransformer
from ._console import Console
from ._output import check_targets, describe_run, translation_report
from ._study import read_study, shared_parameters


def run(options: Namespace, console: Console) -> None:
    """Score each sample on each set, and write the table and the record."""
    table = Path(options.out).expanduser()
    is_stream = options.out == "-" or (table.exists() and not (table.is_file() or table.is_dir()))
    run_json = Path(f"{table}.run.json")
    check_targets([] if is_stream else [table, run_json], options)
    write_scores = table_writer(table, "Scores")
    study = read_study(options)
    y = None if study.samples is None else study.samples.y
    transformer = GeneSetTransformer(
        study.sets,
        method=options.method,
        max_sets=options.max_sets,
        max_rank=options.max_rank,
        **shared_parameters(options),
    )
    record = describe_run(options, transformer.get_params(deep=False))
    values = transformer.fit_transform(study.X, y)
    scores = pd.DataFrame(values, study.X.index, transformer.get_feature_names_out())
    if y is not None:
        warn(
            "These scores were made with the same samples' outcome, so testing or cross-validating "
            "them against it will look too good. For that, put GeneSetTransformer in a Pipeline."
        )
    print(
        f"Scored {count(len(scores), 'sample')} on {scores.shape[1]:,} of "
        f"{count(len(study.sets), 'gene set')} by {options.method}, "
        f"{_what_scores_depend_on(transformer)}",
        file=sys.stderr if is_stream else sys.stdout,
    )
    if is_stream:
        with naming_failures("standard output" if options.out == "-" else table):
            write_table(scores, sys.stdout if options.out == "-" else table)
        write_together(translation_report(options, study.translation))
        return
    left_out = transformer.coverage_.loc[lambda coverage: ~coverage["kept"], "reason"]
    record |= {"sets_left_out": left_out.to_dict(), "warnings": console.warnings}
    write_together(
        {
            table: lambda path: write_scores(scores, path),
            run_json: lambda path: write_record(record, path),
            **translation_report(options, study.translation),
        }
    )
    print(f"Wrote {table} and {run_json}.")


def _what_scores_depend_on(transformer: GeneSetTransformer) -> str:
    if METHODS[transformer.method].within_sample:
        n_genes = transformer.n_features_in_ - len(transformer.excluded_genes_)
        return f"from the ranks of {count(n_genes, 'gene')} within each sample."
    samples = "with each gene standardized across these samples."
    if transformer._basis is None or transformer.restandardize_ != "catalog":
        return samples
    return (
        f"{samples}\nEach set is compared with the genes of all these sets (the catalog), so its "
        "score depends on which other sets were given. For scores that do not, add --restandardize "
        "data."
    )
