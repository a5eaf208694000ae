"""The command's options. Imports nothing slow, so that --help answers at once."""

import argparse
import math
from collections.abc import Callable
from typing import Any, NoReturn

from .. import __version__
from .._core.features import METHODS, SUPERVISED
from ._contrast import parse_contrast

_TEST_EXAMPLES = """\
  sklearn-gsa test tumours.gct --sets hallmark.gmt --outcome tumours.cls --out results
  sklearn-gsa test counts.csv --normalize-counts --translate human --sets msigdb:h.all \\
      --outcome samples.csv --column treatment --positive-class drug --blocks patient
  sklearn-gsa test mice.tsv --sets hallmark.gmt --outcome samples.csv \\
      --column genotype --cross treatment --contrast KO.drug KO.none --studentize
  sklearn-gsa test tumours.tsv --sets hallmark.gmt \\
      --outcome clinical.csv --time months --event status --covariates age"""
_SCORE_EXAMPLE = "  sklearn-gsa score tumours.gct --sets hallmark.gmt --out scores.tsv"


class _Parser(argparse.ArgumentParser):
    def __init__(self, **settings: Any) -> None:
        # An abbreviation that works today could become ambiguous with the next option.
        super().__init__(
            formatter_class=argparse.RawDescriptionHelpFormatter, allow_abbrev=False, **settings
        )

    def error(self, message: str) -> NoReturn:
        self.exit(2, f"error: {message}\nSee '{self.prog} --help'.\n")


def parse(argv: list[str]) -> argparse.Namespace:
    """Parse the arguments, or exit with the help or a short message."""
    parser = _Parser(
        prog="sklearn-gsa",
        description="Gene set analysis (Efron and Tibshirani 2007).\n\nexamples:\n"
        f"  sklearn-gsa demo\n{_TEST_EXAMPLES.splitlines()[0]}\n{_SCORE_EXAMPLE}",
    )
    parser.add_argument("--version", action="version", version=f"sklearn-gsa {__version__}")
    commands = parser.add_subparsers(dest="command", title="commands", required=True)
    _add_seed(_add_command(commands, "demo", "analyse a simulated study", "", "  sklearn-gsa demo"))
    test = _add_command(
        commands,
        "test",
        "test which gene sets go with an outcome",
        "EXPRESSION --sets FILE --outcome FILE ",
        _TEST_EXAMPLES,
    )
    _add_files(test, needs_outcome=True)
    test.add_argument(
        "--out",
        metavar="DIR",
        default="gsa_results",
        help="the folder for results.tsv, report.html and run.json (default: %(default)s)",
    )
    _add_design(_add_outcome(test))
    _add_test_settings(_add_settings(test))
    purpose = "give each sample a score for each gene set"
    score = _add_command(commands, "score", purpose, "EXPRESSION --sets FILE ", _SCORE_EXAMPLE)
    _add_files(score, needs_outcome=False)
    score.add_argument(
        "--out",
        metavar="FILE",
        default="gsa_scores.tsv",
        help="the table of samples by sets, or - for standard output (default: %(default)s)",
    )
    _add_outcome(score)
    _add_score_settings(_add_settings(score))
    score.set_defaults(blocks=None, covariates=[], categorical=[], cross=[])
    for command in (test, score):
        _add_preparation(command)
        _add_translation(command)
        _add_set_reading(command)
        _add_reading(command)

    options = parser.parse_args(argv or ["--help"])
    options.arguments = argv
    if options.command != "demo":
        _check(options, commands.choices[options.command])
    return options


def _add_command(
    commands: Any, name: str, purpose: str, needs: str, examples: str
) -> argparse.ArgumentParser:
    return commands.add_parser(
        name,
        help=purpose,
        usage=f"%(prog)s {needs}[options]",
        description=f"{purpose.capitalize()}.\n\nexamples:\n{examples}",
    )


def _check(options: argparse.Namespace, parser: argparse.ArgumentParser) -> None:
    if (options.time is None) != (options.event is None):
        parser.error("--time and --event go together.")
    if options.column is not None and options.time is not None:
        parser.error("Give either --column, or --time and --event.")
    _check_needs(options, parser)
    if options.command == "test":
        _check_classes(options, parser)
    if options.command == "score":
        is_supervised = options.method in SUPERVISED or options.max_sets is not None
        users = f"--method {' or '.join(SUPERVISED)}, and --max-sets"
        if is_supervised and options.outcome is None:
            parser.error(f"{users}, need --outcome.")
        if not is_supervised and (options.outcome or options.column or options.time):
            parser.error(f"The outcome is used only by {users}.")


def _check_needs(options: argparse.Namespace, parser: argparse.ArgumentParser) -> None:
    """Refuse options that would do nothing without another."""
    if options.pseudocount and not options.log2:
        parser.error("--pseudocount needs --log2.")
    if options.min_count is not None and not options.normalize_counts:
        parser.error("--min-count needs --normalize-counts.")
    if options.join_up_down and not options.use_weights:
        parser.error("--join-up-down needs --use-weights.")
    if options.invert_event is not None and options.event is None:
        parser.error("--invert-event and --no-invert-event need --event.")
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


def _number(kind: type, least: float = -math.inf, word: str | None = None) -> Callable[[str], Any]:
    """Make a converter for numbers from `least` up, and perhaps one word."""

    def convert(text: str) -> Any:
        if text == word:
            return None if word == "none" else word
        try:
            if least <= (number := kind(text)) < 2**63 and number > -math.inf:
                return number
        except ValueError:
            pass
        wanted = "a whole number" if kind is int else "a number"
        wanted += f" from {least} up" * (least > -math.inf) + f" or '{word}'" * bool(word)
        raise argparse.ArgumentTypeError(f"expected {wanted}, not {text!r}")

    return convert


def _choice(group: Any, option: str, choices: str, text: str) -> None:
    """Add an option whose first choice is the default."""
    default, *others = choices.split()
    group.add_argument(
        option,
        choices=[default, *others],
        default=default,
        metavar="NAME",
        help=f"{text}: {default} (default), {', '.join(others)}",
    )


def _names(group: Any, option: str, text: str, default: list[str] | None) -> None:
    group.add_argument(
        option, nargs="+", action="extend", default=default, metavar="NAME", help=text
    )


def _add_seed(group: Any) -> None:
    group.add_argument(
        "--seed", type=_number(int, 0), default=0, metavar="N", help="the random seed (default: 0)"
    )


def _add_files(parser: argparse.ArgumentParser, *, needs_outcome: bool) -> None:
    add = parser.add_argument
    add("expression", metavar="EXPRESSION", help="CSV, TSV, GCT, GEO matrix, xlsx, Parquet or h5ad")
    add(
        "--sets",
        metavar="FILE",
        required=True,
        action="append",
        help="GMT, GMX, GRP, JSON, a table of set and gene, or a download such as msigdb:h.all; "
        "repeat it to join collections",
    )
    add("--outcome", metavar="FILE", required=needs_outcome, help="a CLS file or a sample sheet")


def _add_outcome(parser: argparse.ArgumentParser) -> Any:
    group = parser.add_argument_group("columns of the sample sheet")
    add = group.add_argument
    add("--column", metavar="NAME", help="the outcome: classes or numbers")
    add("--time", metavar="NAME", help="survival: the follow-up time")
    add("--event", metavar="NAME", help="survival: whether the event was seen")
    add(
        "--invert-event",
        action=argparse.BooleanOptionalAction,
        help="survival: yes or 1 means no event, as in a column 'censored'",
    )
    add("--as-labels", action="store_true", help="take the outcome's numbers for class names")
    add("--sample-column", metavar="NAME", help="the sample names (default: the best match)")
    return group


def _add_design(group: Any) -> None:
    _names(group, "--cross", "join these to --column with a dot, for classes such as KO.drug", [])
    group.add_argument("--blocks", metavar="NAME", help="pairs, batches or Cox strata")
    _names(group, "--covariates", "what to adjust for: numbers, or text for categories", [])
    _names(group, "--categorical", "covariates that are categories even if numbered", [])


def _add_settings(parser: argparse.ArgumentParser) -> Any:
    group = parser.add_argument_group("method")
    add = group.add_argument
    _choice(group, "--gene-score", "auto t moderated_t f cox", "each gene's score")
    _choice(group, "--restandardize", "auto catalog data none", "the genes to compare a set with")
    add(
        "--min-size",
        type=_number(int, 0),
        default=10,
        metavar="N",
        help="the fewest usable genes in a set (default: 10)",
    )
    add(
        "--max-size",
        type=_number(int, 1, "none"),
        default=500,
        metavar="N",
        help="the most, or none (default: 500)",
    )
    add("--use-weights", action="store_true", help="count the weights and signs of a set's genes")
    _choice(group, "--nan-policy", "impute raise", "for missing expression")
    add("--jobs", type=int, default=-1, metavar="N", help="the cores to use (default: all)")
    return group


def _add_test_settings(group: Any) -> None:
    add = group.add_argument
    add(
        "--positive-class",
        metavar="LABEL",
        help='the class that "up" means (default: the last in sort order)',
    )
    add(
        "--contrast",
        nargs="+",
        action="extend",
        metavar="CLASS",
        help='two of the classes, "up" first; or CLASS=WEIGHT for each, with weights that sum to '
        "0. If a class begins with a dash, join them: --contrast=-dox,+dox",
    )
    add(
        "--studentize",
        action="store_true",
        help="lead with the studentized test, for an outcome that moves many genes",
    )
    _choice(group, "--statistic", "maxmean mean absmean gsea gsea_abs", "each set's score")
    add(
        "--permutations",
        type=_number(int, 0, "auto"),
        default=10_000,
        metavar="N",
        help="how many; auto goes on until the calls are settled (default: 10000)",
    )
    _choice(group, "--null-model", "permutation rotation randomization", "what is drawn")
    _choice(group, "--alternative", "two-sided up down", "the direction to test")
    add(
        "--fdr",
        type=float,
        default=0.1,
        metavar="Q",
        help="the false discovery rate (default: 0.1)",
    )
    add(
        "--s0",
        type=_number(float, 0, "auto"),
        default=0.0,
        metavar="X",
        help="added to each gene score's denominator, or auto (default: 0)",
    )
    add(
        "--no-z-transform",
        dest="z_transform",
        action="store_false",
        help="keep t and F as they are",
    )
    _add_seed(group)


def _add_score_settings(group: Any) -> None:
    _choice(group, "--method", " ".join(METHODS), "each set's score")
    group.add_argument(
        "--max-rank",
        type=_number(int, 2),
        metavar="N",
        help="how far down a sample's genes ucell and aucell look (default: 1500, and 5%% of them)",
    )
    group.add_argument(
        "--max-sets",
        type=_number(int, 1),
        metavar="N",
        help="keep the N sets that go best with the outcome",
    )


def _add_preparation(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("preparing the expression, in this order")
    add = group.add_argument
    add("--layer", metavar="NAME", help="read this layer of an h5ad file in place of its X")
    add("--chip", metavar="FILE", help="collapse probes to genes with this CHIP table")
    _choice(
        group,
        "--duplicates",
        "mean median max sum highest_mean first error",
        "for a gene with several rows or probes (by default --translate sums counts)",
    )
    add(
        "--translate",
        metavar="FILE",
        action="append",
        default=[],
        help="bring the genes and the sets to the same symbols: human or mouse (a download), or a "
        "table, GTF or CHIP file; repeat it for a chain",
    )
    add("--floor", type=_number(float), metavar="X", help="raise smaller values to X")
    scale = group.add_mutually_exclusive_group()
    scale.add_argument(
        "--normalize-counts", action="store_true", help="RNA-seq counts to TMM log2 CPM"
    )
    add(
        "--min-count",
        type=_number(float, 0),
        metavar="N",
        help="with --normalize-counts, drop genes that rarely reach N reads; 10 is usual",
    )
    scale.add_argument("--log2", action="store_true", help="take the logarithm")
    add(
        "--pseudocount",
        type=_number(float, 0),
        default=0.0,
        metavar="X",
        help="add X before --log2",
    )
    add(
        "--standardize-samples", action="store_true", help="give each sample mean 0 and deviation 1"
    )


def _add_translation(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("with --translate")
    add = group.add_argument
    _choice(group, "--ambiguous", "namesake drop all", "for a name that fits several genes")
    add("--keep-unmatched", action="store_true", help="keep genes that get no new name")
    add("--from-column", metavar="NAME", help="the first table's column of the expression's names")
    add("--to-column", metavar="NAME", help="the last table's column of new names")
    add("--translation-report", metavar="FILE", help="write what became of every gene")


def _add_set_reading(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("the gene sets")
    add = group.add_argument
    add("--msigdb-version", metavar="V", help="the release for msigdb: (default: 2026.1)")
    add("--msigdb-species", choices=["human", "mouse"], help="default: the collection's own")
    add("--sets-sheet", metavar="NAME", help="their sheet in a workbook")
    add(
        "--sets-format",
        choices=["gmt", "gmx", "rows", "columns", "grp", "table", "json"],
        help="their layout",
    )
    for column in ("set", "gene", "weight"):
        add(
            f"--{column}-column",
            metavar="NAME",
            help=f"a table's column of {column}s, or its number",
        )
    _choice(group, "--sets-duplicates", "error union rename", "for different sets of one name")
    add("--join-up-down", action="store_true", help="make X_UP and X_DN one set X, with signs")
    add("--no-signs", dest="signs", action="store_false", help="a final - or + is part of a name")


def _add_reading(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("files that can be read in two ways (a message will say so)")
    add = group.add_argument
    _choice(group, "--genes-in", "auto rows columns", "where the expression has its genes")
    add("--name-column", metavar="NAME", help="the expression's column of row names")
    add(
        "--name-part",
        type=_number(int, 0),
        metavar="N",
        help="the part to keep of names such as TP53|7157, or 0 for the whole",
    )
    _names(group, "--sample-columns", "its samples, or one text that their headings contain", None)
    add(
        "--missing-values",
        nargs="*",
        action="extend",
        type=_number(float),
        metavar="X",
        help="its numbers that stand for a missing value",
    )
    add(
        "--annotations",
        nargs="*",
        action="extend",
        metavar="NAME",
        help="all its other columns that hold no expression",
    )
    for prefix, file in (("--", "expression"), ("--outcome-", "outcome")):
        add(
            f"{prefix}header-line",
            type=_number(int, 1),
            metavar="N",
            help=f"the {file}'s line of column names",
        )
        add(
            f"{prefix}decimal",
            choices=[".", ","],
            metavar="MARK",
            help=f"the {file}'s decimal mark: . or ,",
        )
        add(f"{prefix}sheet", metavar="NAME", help=f"the {file}'s sheet in a workbook")
    add(
        "--cls-convention",
        choices=["gsea", "genepattern"],
        help="whose rule names numbered classes",
    )
    add(
        "--encoding",
        metavar="NAME",
        help="the code page of text that is not Unicode, such as cp1251",
    )
