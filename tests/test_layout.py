"""The rules of docs/architecture.md."""

import ast
import graphlib
from pathlib import Path

import sklearn_gsa

PACKAGE = Path(sklearn_gsa.__file__).parent
#: A part imports only from itself and from the lines above its own.
LAYERS = [
    ["exceptions", "_core"],
    ["_support"],
    ["_gene_sets"],
    ["_inputs"],
    ["io"],
    ["_significance", "preprocessing", "survival", "datasets"],
    ["_transformer", "analysis", "_gene_lists", "_study"],
    ["plots"],
    ["_report"],
    ["_run"],
    ["cli"],
    ["__main__"],
]
LAYER_OF = {part: number for number, parts in enumerate(LAYERS) for part in parts}


def module_name(path):
    return path.relative_to(PACKAGE.parent).with_suffix("").parts


def imported_names(path, *, for_types=True):
    """Yield each imported name in full, as a tuple. Those imported inside functions count too."""
    nodes = [ast.parse(path.read_text(encoding="utf-8"))]
    while nodes:
        node = nodes.pop()
        if isinstance(node, ast.Import):
            yield from (tuple(alias.name.split(".")) for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            start = module_name(path)[: -node.level] if node.level else ()
            module = node.module.split(".") if node.module else []
            yield from ((*start, *module, alias.name) for alias in node.names)
        elif for_types or not (isinstance(node, ast.If) and "TYPE_CHECK" in ast.unparse(node.test)):
            nodes += ast.iter_child_nodes(node)


MODULES = {module_name(path): path for path in PACKAGE.rglob("*.py")}


def test_imports_go_one_way():
    for (_, part, *_), path in MODULES.items():
        for package, target, *_ in (name for name in imported_names(path) if len(name) > 1):
            if package == "sklearn_gsa" and part != "__init__" and target != "__version__":
                assert target == part or LAYER_OF[target] < LAYER_OF[part], (path, target)


def test_no_modules_import_each_other():
    needs = {
        module: {name[:-1] for name in imported_names(path, for_types=False)}
        for module, path in MODULES.items()
    }
    assert set(graphlib.TopologicalSorter(needs).static_order()) >= set(MODULES)


def test_the_core_works_on_arrays_alone():
    for path in (PACKAGE / "_core").rglob("*.py"):
        assert not {name[0] for name in imported_names(path)} & {"pandas", "sklearn"}, path


def test_nothing_private_is_imported_from_scikit_learn():
    for path in MODULES.values():
        for package, *parts in imported_names(path):
            assert package != "sklearn" or not any(part[0] == "_" for part in parts), path


def test_the_top_folder_has_few_loose_modules():
    assert len(list(PACKAGE.glob("*.py"))) <= 2 + 5


def test_the_tests_mirror_the_package():
    parts = {path.parent.name.lstrip("_") for path in PACKAGE.glob("*/__init__.py")}
    tested = {path.parent.name for path in Path(__file__).parent.glob("*/__init__.py")}
    assert tested == parts | {"release"}
