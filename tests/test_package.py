import doctest
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import sklearn_gsa

PACKAGE = Path(sklearn_gsa.__file__).parent
FIT_BOTH = """
import sys
from sklearn_gsa import GeneSetTest, GeneSetTransformer, datasets, read_expression
study = datasets.make_study(random_state=0)
GeneSetTest(study.gene_sets, random_state=0).fit(study.X, study.y)
GeneSetTransformer(study.gene_sets).fit_transform(study.X)
"""


def run(program, **options):
    done = subprocess.run(
        [sys.executable, "-c", program], capture_output=True, text=True, **options
    )
    assert done.returncode == 0, done.stderr
    return done.stdout.strip()


def test_every_public_name_loads():
    assert all(getattr(sklearn_gsa, name).__doc__ for name in sklearn_gsa.__all__)


@pytest.mark.parametrize("name", ["GeneSetTest", "GeneSetTransformer", "GeneSets", "RankedSetTest"])
def test_the_examples_of_the_top_classes_run(name):
    """pytest does not find them, because their ``__module__`` is the public one."""
    examples = doctest.DocTestFinder().find(getattr(sklearn_gsa, name), module=False, globs={})
    outcomes = [doctest.DocTestRunner().run(example) for example in examples]
    assert sum(outcome.attempted for outcome in outcomes) > 0
    assert sum(outcome.failed for outcome in outcomes) == 0


def test_the_estimators_load_neither_matplotlib_nor_lifelines():
    assert run(FIT_BOTH + "print({'matplotlib', 'lifelines'} & set(sys.modules))") == "set()"


def test_it_runs_where_nothing_can_be_written(tmp_path):
    """Files stand where the cache folders would go, which stops root too."""
    copy = tmp_path / "sklearn_gsa"
    shutil.copytree(PACKAGE, copy, ignore=shutil.ignore_patterns("__pycache__"))
    for marker in copy.rglob("__init__.py"):
        marker.with_name("__pycache__").touch()
    (tmp_path / "home").touch()
    blocked = dict.fromkeys(["HOME", "XDG_CACHE_HOME", "NUMBA_CACHE_DIR"], str(tmp_path / "home"))
    program = FIT_BOTH + "print(sys.modules['sklearn_gsa'].__file__)"
    assert run(program, cwd=tmp_path, env=os.environ | blocked) == str(copy / "__init__.py")
    assert not list(tmp_path.rglob("*.nbi"))
