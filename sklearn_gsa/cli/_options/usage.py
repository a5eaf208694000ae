"""Refusing options that contradict each other, or that would do nothing."""

import argparse

from ..._core.features import METHODS, SUPERVISED
from .._contrast import parse_contrast

_FOR_THE_REFERENCE = (
    "layer chip floor normalize_counts log2 standardize_samples genes_in sample_columns "
    "missing_values annotations"
)


def check_usage(options: argparse.Namespace, parser: argparse.ArgumentParser) -> None:
    """Exit with a short message if the options of a command do not go together."""
    if options.command == "run":
        _check_run(options, parser)
        return
    _check_sets(options, parser)
    if options.command != "enrich":
        _check_preparation(options, parser)
    if options.command == "rank":
        _check_ranking(options, parser)
    if options.command in ("test", "score"):
        _check_outcome(options, parser)
    if options.command == "score" and options.max_rank:
        users = [name for name, traits in METHODS.items() if traits.takes_max_rank]
        if options.method not in users:
            parser.error(f"--max-rank needs --method {' or '.join(users)}.")


def _check_run(options: argparse.Namespace, parser: argparse.ArgumentParser) -> None:
    """Check less than for the others: it chooses the steps that further options are about."""
    if options.pseudocount and not options.log2:
        parser.error("--pseudocount needs --log2.")
    if options.invert_event is not None and options.event is None:
        parser.error("--invert-event and --no-invert-event need --event.")


def _check_ranking(options: argparse.Namespace, parser: argparse.ArgumentParser) -> None:
    if options.score_column and (options.p_column or options.sign_column):
        parser.error("Give either --score-column, or --p-column and --sign-column.")
    for name, value in vars(options).items():
        is_for_reference = name.startswith("reference_") or name in _FOR_THE_REFERENCE.split()
        if is_for_reference and options.reference is None and value != parser.get_default(name):
            parser.error(
                f"--{name.replace('_', '-')} is about the reference, and needs --reference."
            )


def _check_outcome(options: argparse.Namespace, parser: argparse.ArgumentParser) -> None:
    if (options.time is None) != (options.event is None):
        parser.error("--time and --event go together.")
    if options.column is not None and options.time is not None:
        parser.error("Give either --column, or --time and --event.")
    if options.invert_event is not None and options.event is None:
        parser.error("--invert-event and --no-invert-event need --event.")
    if options.command == "test":
        _check_classes(options, parser)
    if options.command == "score":
        is_supervised = options.method in SUPERVISED or options.max_sets is not None
        users = f"--method {' or '.join(SUPERVISED)}, and --max-sets"
        if is_supervised and options.outcome is None:
            parser.error(f"{users}, need --outcome.")
        if not is_supervised and (options.outcome or options.column or options.time):
            parser.error(f"The outcome is used only by {users}.")


def _check_preparation(options: argparse.Namespace, parser: argparse.ArgumentParser) -> None:
    if options.pseudocount and not options.log2:
        parser.error("--pseudocount needs --log2.")
    if options.min_count is not None and not options.normalize_counts:
        parser.error("--min-count needs --normalize-counts.")


def _check_sets(options: argparse.Namespace, parser: argparse.ArgumentParser) -> None:
    if getattr(options, "join_up_down", False) and not options.use_weights:
        parser.error("--join-up-down needs --use-weights.")
    for name in ("keep_unmatched", "from_column", "to_column", "translation_report"):
        if getattr(options, name) and not options.translate:
            parser.error(f"--{name.replace('_', '-')} needs --translate.")
    is_msigdb = any(name.startswith("msigdb:") for name in options.sets)
    if (options.msigdb_version or options.msigdb_species) and not is_msigdb:
        parser.error("--msigdb-version and --msigdb-species need --sets msigdb:COLLECTION.")


def _check_classes(options: argparse.Namespace, parser: argparse.ArgumentParser) -> None:
    if options.cross and options.time is not None:
        parser.error("--cross makes classes, so it cannot go with --time and --event.")
    if options.cross and options.column is None:
        options.column, *options.cross = options.cross
        if not options.cross:
            parser.error("--cross needs two columns, as in --column genotype --cross treatment.")
    if options.contrast is not None:
        try:
            options.contrast = parse_contrast(options.contrast)
        except ValueError as error:
            parser.error(str(error))
