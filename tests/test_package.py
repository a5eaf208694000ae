import ast
import os
import shutil
import subprocess
import sys
from pathlib import Path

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


def imports(path):
    """Yield each imported dotted name, with the number of its leading dots."""
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from ((alias.name, 0) for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from ((f"{node.module}.{alias.name}", node.level) for alias in node.names)


def test_the_core_works_on_arrays_alone():
    for path in (PACKAGE / "_core").rglob("*.py"):
        depth = len(path.relative_to(PACKAGE / "_core").parts)
        for name, level in imports(path):
            assert level <= depth, (path, name)
            assert level or name.split(".")[0] not in ("pandas", "sklearn", "sklearn_gsa"), path


def test_nothing_private_is_imported_from_scikit_learn():
    for path in PACKAGE.rglob("*.py"):
        for name, level in imports(path):
            assert level or not (name.startswith("sklearn.") and "._" in name), (path, name)
