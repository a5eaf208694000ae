"""Command lines, by the name of the table that each gives. Add to them and change none."""

import contextlib
import io
import warnings

from sklearn_gsa.cli import main

COUNTS = "counts.csv --normalize-counts --sets sets.gmt"
BY_ID = "counts_by_id.csv --translate names.csv --normalize-counts --min-count 10 --sets sets.gmt"
GROUP = "--outcome samples.csv --column group"

# Most try several options at once, because a report takes over a second.
COMMANDS = {
    "results": f"test {COUNTS} {GROUP} --blocks batch",
    "test_studentized": f"test {BY_ID} {GROUP} --studentize",
    "test_contrast": (
        "test untied.csv --sets halves.gmt --join-up-down --use-weights"
        " --outcome samples.csv --column three --contrast z x"
    ),
    "test_cross": f"test {COUNTS} {GROUP} --cross batch --contrast b.1=1 a.1=-1 b.0=-1 a.0=1",
    "scores": f"score {COUNTS}",
    "score_translated": (
        f"score {BY_ID} --ambiguous all --keep-unmatched"
        " --from-column ensembl_gene_id --to-column symbol"
    ),
    "score_ridge": (
        f"score {COUNTS} --method ridge"
        " --outcome samples.csv --time time --event censored --invert-event"
    ),
    "score_ucell": "score untied.csv --sets signed.gmt --use-weights --method ucell --max-rank 25",
    "score_layer": "score layered.h5ad --layer logged --sets sets.gmt --method ssgsea",
    "score_columns": (
        "score untied.csv --sample-columns s0 s1 s2 s3 s4 --sets unknown_headings.csv"
        " --sets-format table --set-column a --gene-column b --weight-column c --use-weights"
    ),
    "rank": "rank scanpy.csv --group a --sets sets.gmt",
    "rank_reference": f"rank deseq2.csv --reference {BY_ID}",
    "rank_unsigned": "rank edger.csv --score-column F --unsigned --sets sets.gmt",
    "enrich": (
        "enrich listed.txt --background background.txt"
        " --sets sets.gmt --sets repeated.gmt --sets-duplicates rename"
    ),
}


def run(name, folder, out):
    """Run a command on the files of `folder`, and return the path of its table in `out`."""
    words = COMMANDS[name].split()
    writes_folder = words[0] != "score"
    table = out / ("results.tsv" if writes_folder else "scores.tsv")
    with (
        contextlib.chdir(folder),
        warnings.catch_warnings(),
        contextlib.redirect_stdout(io.StringIO()),
    ):
        assert main([*words, "--out", str(out if writes_folder else table)]) == 0
    return table
