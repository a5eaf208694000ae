"""Warnings and errors on the terminal, with the command's options for Python's arguments."""

import re
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial

_SAME_NAME = (
    "alternative annotations chip cls_convention column duplicates encoding event fdr gene_score "
    "genes_in max_sets max_size method min_size name_column nan_policy null_model positive_class "
    "restandardize s0 sample_column statistic studentize time "
    "ambiguous from_column gene_column invert_event keep_unmatched min_count missing_values "
    "name_part sample_columns set_column to_column weight_column layer max_rank use_weights "
    "blocks by compare control covariates offline ontology aspect pool subjects "
    "group group_column p_column score_column sign_column"
)
_OPTIONS = {name: "--" + name.replace("_", "-") for name in _SAME_NAME.split()} | {
    "as_labels": "--as-labels (--categorical for a covariate)",
    "contrast": "--contrast",
    "format": "--sets-format",
    "n_jobs": "--jobs",
    "n_permutations": "--permutations",
    "random_state": "--seed",
    "species": "--msigdb-species",
    "version": "--msigdb-version",
}
_FOR_EACH_FILE = ("decimal", "header_line", "sheet")
# The further options that a file has for itself, by their prefix.
_OWN_OPTIONS = {
    "--sets-": ("duplicates",),
    "--reference-": ("duplicates", "name_column", "name_part"),
    "--background-": ("group", "group_column", "name_column", "name_part"),
}
_VALUE = r"""True|'[^']*'|"[^"]*"|-?\d+(?:[._]\d+)*|"""
_ARGUMENT = re.compile(
    rf"(?<![\w'-])({'|'.join([*_OPTIONS, *_FOR_EACH_FILE])})"
    rf"(?:=({_VALUE})|(?= (?:must be (?:an |one |None)|must lie|is for )))"
)
_PHRASES = {
    "read_expression(path, chip=...), or --chip in the command": "--chip",
    "Apply sklearn_gsa.preprocessing.CountNormalizer first, or give the command": "Add",
    " See excluded_genes_.": "",
    "make_survival(time, event)": "--time and --event",
    "invert_event=False": "--no-invert-event",
    "signed=False": "--unsigned",
    "overrepresentation, or to ": "",
    "overrepresentation, or ": "",
    "use overrepresentation.": "use sklearn-gsa enrich.",
    "RankedSetTest, or sklearn-gsa": "sklearn-gsa",
    "GeneSetTest, or sklearn-gsa": "sklearn-gsa",
    ", or read_ranking and RankedSetTest": "",
    "read_ranking and sklearn-gsa rank do": "This command does",
    "signs=False": "--no-signs",
    "restandardize=None": "--restandardize none",
    "contrast names ": "--contrast names ",
    "which y does not have": "which the outcome does not have",
    "CountNormalizer or --normalize-counts": "--normalize-counts",
    "np.log2(X.clip(0) + 1) or ": "",
    "Pass X.T, samples by genes, or change": "Change",
    " when reading it": "",
    " See coverage_.": "",
    "with join_up_down": "with --join-up-down",
    "min_size and max_size (--min-size and --max-size in the command)": "--min-size and --max-size",
}
_TRANSLATE = re.compile(r"translate_genes(?:\(.*?\)\), or --translate( \w+) in the command)?")
_SCALE_WARNINGS = ("The values look like raw counts", "The values are not on a log scale")


def printable(text: str) -> str:
    """Escape the bytes of a file's name that are not valid Unicode."""
    return text.encode(errors="backslashreplace").decode()


class Console:
    """Shows each message once, on standard error, and keeps the warnings for the record."""

    def __init__(self) -> None:
        self.warnings: list[str] = []

    def warn(self, message: str) -> None:
        """Show a warning unless it has been shown."""
        message = self.reworded(message)
        # The reader and the estimator both see the scale, and may quote different values.
        start = _SCALE_WARNINGS if message.startswith(_SCALE_WARNINGS) else message
        if not any(shown.startswith(start) for shown in self.warnings):
            self.warnings.append(message)
            print(f"warning: {message}", file=sys.stderr)

    def error(self, message: str, cause: Exception | None = None) -> None:
        """Show an error."""
        print(f"error: {self.reworded(message, cause)}", file=sys.stderr)

    def reworded(self, message: str, cause: Exception | None = None) -> str:
        """Write ``min_size=10`` as ``--min-size 10``, and ``sheet=`` as ``--outcome-sheet``."""
        from .._support.messages import file_role  # Late, so that --help needs no NumPy.

        prefix = f"--{role}-" if (role := file_role(cause)) else "--"
        for python, command in _PHRASES.items():
            message = message.replace(python, command)
        message = _TRANSLATE.sub(r"--translate\1", message)
        return printable(_ARGUMENT.sub(partial(self._option, prefix), message))

    @contextmanager
    def showing_warnings(self) -> Iterator[None]:
        """Show Python's warnings as the command's."""
        with warnings.catch_warnings():
            warnings.simplefilter("always", UserWarning)
            warnings.showwarning = lambda message, *_, **__: self.warn(str(message))
            yield

    def _option(self, prefix: str, argument: re.Match[str]) -> str:
        name, value = argument.groups()
        option = _OPTIONS.get(name) or prefix + name.replace("_", "-")
        if name in _OWN_OPTIONS.get(prefix, ()):
            option = prefix + name.replace("_", "-")
        return option if value in (None, "", "True") else f"{option} {value}"
