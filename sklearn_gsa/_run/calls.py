"""The explicit call that gives a comparison's numbers: a command for files, else Python."""

import os
import shlex
from collections.abc import Iterator, Sequence
from dataclasses import fields, replace
from typing import Any

import pandas as pd

from .._inputs.lazy import library_of
from .._inputs.names import look_like_mouse
from .._inputs.vocabulary import as_text
from .._significance import GeneSetTest
from .._study.options import Preparation
from .._study.samples import Samples
from .._study.sources import is_h5ad, is_path
from .cells import Summed
from .comparisons import Comparison
from .inputs import name_column
from .request import Request

_TEST_OPTIONS = {
    name: name.replace("_", "-")
    for name in ("gene_score", "null_model", "studentize", "pool", "use_weights", "nan_policy")
} | {"min_size": "min-size", "max_size": "max-size", "fdr": "fdr", "random_state": "seed"}


def explicit_calls(
    request: Request,
    translate: Sequence[str],
    summed: Summed | None,
    tests: Sequence[tuple[Comparison, Samples, GeneSetTest]],
) -> dict[str, str]:
    """Spell out each test. `request` holds the preparation that was chosen, and the sets' files."""
    has_files = all(map(is_path, [request.expression, request.samples, *request.gene_sets]))
    if has_files and summed is None:
        return {one.name: _command(request, translate, one, test) for one, _, test in tests}
    return {
        one.name: "\n".join(_program(request, translate, summed, samples, test))
        for one, samples, test in tests
    }


def _changed_settings(test: GeneSetTest) -> dict[str, Any]:
    defaults = GeneSetTest({}).get_params()
    names = [*_TEST_OPTIONS, "contrast"]
    return {name: getattr(test, name) for name in names if getattr(test, name) != defaults[name]}


def _command(
    request: Request, translate: Sequence[str], comparison: Comparison, test: GeneSetTest
) -> str:
    words = ["sklearn-gsa", "test", os.fspath(request.expression)]
    words += _option("outcome", os.fspath(request.samples))
    for path in request.gene_sets:
        words += _option("sets", os.fspath(path))
    for table in translate:
        words += _option("translate", table)
    words += _options(replace(request.reading, translate=()))
    words += _options(request.preparation)
    words += _options(replace(request.columns, by=None))
    if comparison.group is not None:
        words += _option("subset", f"{request.columns.by}={comparison.group}")
    settings = _changed_settings(test)
    contrast = settings.pop("contrast", None)
    if contrast is not None:
        labels = list(map(str, contrast))
        # A pair such as dose=1 and time=2 would be read as weights.
        if isinstance(contrast, dict) or "=" in "".join(labels):
            labels = [f"{label}={weight}" for label, weight in (comparison.contrast or {}).items()]
        words += _option("contrast", labels)
    for name, value in settings.items():
        words += _option(_TEST_OPTIONS[name], "none" if value is None else value)
    return shlex.join(words)


def _options(options: Any) -> list[str]:
    """Write those fields of a dataclass of options that are not at their defaults."""
    words = []
    for field in fields(options):
        value = getattr(options, field.name)
        if value != field.default and not (field.default == () and not value):
            words += _option(field.name.replace("_", "-"), value)
    return words


def _option(name: str, value: Any) -> list[str]:
    if isinstance(value, bool):
        return [f"--{name}" if value else f"--no-{name}"]
    values = list(map(str, value if isinstance(value, list | tuple) else [value]))
    if any(text.startswith("-") for text in values):
        return [f"--{name}={text}" for text in values]
    return [f"--{name}", *values]


def _program(
    request: Request,
    translate: Sequence[str],
    summed: Summed | None,
    samples: Samples,
    test: GeneSetTest,
) -> Iterator[str]:
    yield "# expression, samples and gene_sets are the tables that run_study was given."
    yield "import numpy as np, pandas as pd, sklearn_gsa as gsa" + ", anndata" * is_h5ad(
        request.samples
    )
    yield from _reading_steps(request, summed)
    yield f"X = X.rename(index=str).loc[{samples.names.tolist()}]"
    for species in translate:
        # Mouse sets stay in their species, so the human table is not needed.
        chain = "[:1]" * (species == "mouse" and look_like_mouse(as_text(test.gene_scores_.index)))
        rule = ", duplicates='sum'" * request.preparation.normalize_counts
        yield f"names = gsa.datasets.fetch_gene_names({species!r}){chain}"
        yield f"X, sets = gsa.translate_genes(X, names{rule}), gsa.translate_genes(sets, names)"
    yield from _preparation_steps(request.preparation)

    settings = (f"{name}={value!r}" for name, value in _changed_settings(test).items())
    yield f"test = gsa.GeneSetTest(sets, {', '.join(settings)})"
    design = [f"{name}={_literal(v)}" for name, v in samples.design.items() if v is not None]
    yield f"test.fit({', '.join(['X', _literal(samples.y), *design])})"


def _reading_steps(request: Request, summed: Summed | None) -> Iterator[str]:
    source = request.expression
    is_anndata = hasattr(source, "var_names")
    if is_path(source):
        layer = f", layer={request.reading.layer!r}" * (request.reading.layer is not None)
        # 10x's files repeat some symbols, whose counts must stay whole.
        rule = ", duplicates='sum'" * (summed is not None and not is_h5ad(source))
        yield f"X = gsa.read_expression({os.fspath(source)!r}{layer}{rule})"
    elif is_anndata:
        yield "X = expression" + ".to_df().astype(float)" * (summed is None)
    else:
        as_pandas = ".to_pandas()" * (not isinstance(source, pd.DataFrame))
        heading = name_column(source)
        named = f".set_index({heading!r})" * (heading is not None)
        yield f"X = expression{as_pandas}{named}.astype(float)"
    if summed is not None:
        cells = "X.obs_names" if is_anndata else "X.index"
        yield f"cells = {_sheet_of_cells(request)}.rename(index=str)"
        yield f"cells = cells.loc[{cells}, {summed.columns}].astype(str)"
        yield "labels = cells.agg('.'.join, axis=1).to_numpy()"
        yield f"X, _ = gsa.preprocessing.pseudobulk(X, labels, layer={summed.layer!r})"
    sets = request.gene_sets[0]
    if not is_path(sets):
        yield "sets = gene_sets"
        return
    go = {"ontology": request.reading.ontology, "aspect": request.reading.aspect}
    given = "".join(f", {name}={value!r}" for name, value in go.items() if value is not None)
    yield f"sets = gsa.read_gene_sets({os.fspath(sets)!r}{given})"


def _sheet_of_cells(request: Request) -> str:
    sheet = request.samples
    if is_h5ad(sheet):
        return f"anndata.read_h5ad({os.fspath(sheet)!r}, backed='r').obs"
    if is_path(sheet):
        return f"pd.read_csv({os.fspath(sheet)!r}, sep=None, engine='python', index_col=0)"
    name = "expression" if sheet is request.expression else "samples"
    if hasattr(sheet, "var_names"):
        name, sheet = f"{name}.obs", sheet.obs
    return name + ".to_memory()" * (library_of(sheet) == "anndata")


def _preparation_steps(steps: Preparation) -> Iterator[str]:
    if steps.floor is not None:
        yield f"X = X.clip(lower={steps.floor})"
    if steps.normalize_counts:
        yield f"normalizer = gsa.preprocessing.CountNormalizer(min_count={steps.min_count})"
        yield "X = normalizer.set_output(transform='pandas').fit_transform(X)"
    if steps.log2:
        yield f"X = np.log2(X + {steps.pseudocount})"


def _literal(values: pd.Series | pd.DataFrame) -> str:
    if isinstance(values, pd.Series):
        return repr(values.tolist())
    columns = (
        f"{name!r}: pd.Categorical({column.tolist()})"
        if column.dtype == "category"
        else f"{name!r}: {column.tolist()}"
        for name, column in values.items()
    )
    return f"pd.DataFrame({{{', '.join(columns)}}})"
