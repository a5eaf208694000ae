import re
import subprocess
import sys
from pathlib import Path

import pytest

TEST = "test x.tsv --sets sets.gmt --outcome sheet.csv --column group --out out --permutations 200"
OUTPUT = ("results.tsv", "report.html", "run.json")
# Stops for good in the middle of the second file, once the new results have been written.
STALLED_RUN = """
import sys, time
from sklearn_gsa.cli import _test, main
def stall(test, path, **_):
    path.write_text("half a report")
    print("writing", flush=True)
    time.sleep(600)
_test.write_report = stall
main(sys.argv[1:])
"""


@pytest.fixture
def earlier_output(study):
    Path("out").mkdir()
    for name in OUTPUT:
        Path("out", name).write_text("earlier")


@pytest.mark.parametrize("command", [[], ["demo"], ["test"], ["score"]])
def test_help_has_an_example_and_loads_nothing_slow(command):
    line = [sys.executable, "-X", "importtime", "-m", "sklearn_gsa", *command, "--help"]
    done = subprocess.run(line, capture_output=True, text=True, check=True)
    assert re.search(r"examples?:\s+sklearn-gsa ", done.stdout)
    loaded = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "argparse" in loaded
    assert not loaded & {"numpy", "pandas", "sklearn", "numba"}


def test_demo(run, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    done = run("demo")
    assert (done.status, done.err) == (0, "")
    changed = re.search(r"truly changed: (.*)\.", done.out)[1].split(", ")
    assert done.out.split("q_value\n")[1].split()[0] in changed
    assert float(re.search(r"AUC (\S+)", done.out)[1]) > 0.7
    assert not list(tmp_path.iterdir())


def test_a_run_killed_while_it_writes_leaves_the_earlier_output(earlier_output):
    line = [sys.executable, "-c", STALLED_RUN, *TEST.split()]
    with subprocess.Popen(line, stdout=subprocess.PIPE, text=True) as process:
        said = process.stdout.readline()
        process.kill()
    assert said == "writing\n"
    assert [Path("out", name).read_text() for name in OUTPUT] == ["earlier"] * 3


@pytest.mark.usefixtures("without_report")
@pytest.mark.parametrize(
    ("failure", "status", "message"),
    [
        (KeyboardInterrupt(), 130, "Stopped."),
        (
            OSError(28, "No space left on device"),
            1,
            "error: out/run.json: No space left on device.",
        ),
    ],
)
def test_a_failure_in_the_last_file_replaces_none(
    earlier_output, run, monkeypatch, failure, status, message
):
    def fail(*_):
        raise failure

    monkeypatch.setattr("sklearn_gsa.cli._folder.write_record", fail)
    done = run(TEST)
    assert (done.status, done.err.strip()) == (status, message)
    assert [path.read_text() for path in Path("out").iterdir()] == ["earlier"] * 3
