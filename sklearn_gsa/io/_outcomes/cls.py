"""CLS files, which give the outcome of each sample in order."""

import re
from collections.abc import Iterator
from itertools import islice

import pandas as pd

from ..._inputs.labels import merge_spellings
from ..._inputs.vocabulary import MISSING
from ..._support.messages import count, examples, quote
from .._tables.limits import FileError
from .._tables.numbers import NumberFormat
from .._tables.rows import Row, split_lines
from .._tables.source import Source
from .._tables.table import find_column

CONVENTIONS = ("gsea", "genepattern")
_LINES_SEARCHED = 20
_GAP = r'[\s,;"]'
_COUNTS = re.compile(rf"{_GAP}*+(\d{{1,18}}){_GAP}++(\d{{1,18}}){_GAP}++1{_GAP}*+")
_NUMERIC = re.compile(rf"{_GAP}*+#\s*+(numeric|continuous){_GAP}*+", re.IGNORECASE)


def read_cls(
    source: Source,
    lines: list[str],
    column: str | None,
    convention: str | None,
    decimal: str | None,
) -> pd.Series | None:
    """Read the lines as CLS, or return None if they are something else."""

    def filled() -> Iterator[Row]:
        return (Row(i, line, 1) for i, line in enumerate(lines, 1) if line.strip('\t ,;"`'))

    head = list(islice(filled(), _LINES_SEARCHED + 1))
    for start, row in enumerate(head[:_LINES_SEARCHED]):
        rest = islice(filled(), start + 1, None)
        if _NUMERIC.fullmatch(row.text):
            return _numbers(list(rest), column, decimal)
        counts = _COUNTS.fullmatch(row.text)
        if counts and (not start or any(map(_is_hashed, head[start + 1 : start + 2]))):
            separator = re.sub(r'[\d\s"]', "", row.text)[:1] or "\t"
            n_samples, n_classes = map(int, counts.groups())
            return _classes(source, n_samples, n_classes, list(rest), separator, convention)
    return None


def _is_hashed(row: Row) -> bool:
    text = row.text.lstrip('" \t')
    return text.startswith("#") and not text.startswith("#N/A")


def _words(rows: list[Row], separator: str, expected: int) -> list[str]:
    """Split at spaces too, unless the cells alone give the expected number: names may hold them."""
    if not rows:
        return []
    split = split_lines([f"sep={separator}", *(row.text for row in rows)]).rows
    cells = [cell for row in split for cell in row.cells if cell]
    if len(cells) == expected:
        return cells
    return [word.strip('"') for word in re.findall(r'"[^"]*"|\S+', " ".join(cells))]


def _classes(
    source: Source,
    n_samples: int,
    n_classes: int,
    rows: list[Row],
    separator: str,
    convention: str | None,
) -> pd.Series:
    if len(rows) < 2 or not _is_hashed(rows[0]):
        raise FileError(
            "After its counts, a CLS file has a line '# name name' and then the labels. The file "
            "may be cut short.",
            rows[0].line if rows else None,
        )
    named = rows[0]._replace(text=rows[0].text.replace("#", "", 1))
    names = _words([named], separator, n_classes) if named.text.strip('\t ,;"') else []
    labels = _words([row for row in rows[1:] if not _is_hashed(row)], separator, n_samples)
    if len(names) != n_classes or len(set(names)) < n_classes or not names:
        raise FileError(
            f"It declares {count(n_classes, 'class', 'classes')} but names {examples(names)}. Give "
            "each class one name without spaces, or correct the count.",
            named.line,
        )
    if len(labels) != n_samples or not labels:
        raise FileError(
            f"It declares {count(n_samples, 'sample')} but has {count(len(labels), 'label')}. The "
            "file may be cut short. If you edited it, correct the count.",
            rows[1].line,
        )
    y = pd.Series(labels, name="class")
    y = y.mask(y.isin(MISSING - set(names)))
    seen = list(y.dropna().unique())
    if set(seen) <= set(names):
        return y.map(_numbered_names(source, seen, names, convention))
    y = merge_spellings(y)
    return y.map(_class_names(source, list(y.dropna().unique()), names, convention, rows[1].line))


def _are_numbers(labels: list[str]) -> bool:
    return all(re.fullmatch("[0-9]{1,9}", label) for label in labels)


def _by_convention(labels: list[str], names: list[str]) -> dict[str, dict[str, str]]:
    """Name numbered labels, given in the order first seen, as each program does."""
    orders = {"gsea": labels, "genepattern": sorted(labels, key=int)}
    return {rule: dict(zip(order, names, strict=True)) for rule, order in orders.items()}


def _numbered_names(
    source: Source, labels: list[str], names: list[str], convention: str | None
) -> dict[str, str]:
    """Name labels that are class names. If these are numbers, they may be codes as well."""
    as_written = dict(zip(labels, labels, strict=True))
    if len(labels) < len(names) or not _are_numbers(labels):
        return as_written
    by_rule = _by_convention(labels, names)
    if convention is not None:
        return by_rule[convention]
    if others := [rule for rule in CONVENTIONS if by_rule[rule] != as_written]:
        label, name = next(pair for pair in by_rule[others[0]].items() if pair[0] != pair[1])
        source.warn(
            "The class names are numbers, so the labels can be read in two ways. They were taken "
            f"as written, but with {' or '.join(f'cls_convention={rule!r}' for rule in others)} "
            f"the label {quote(label)} is the class {quote(name)}."
        )
    return as_written


def _class_names(
    source: Source, labels: list[str], names: list[str], convention: str | None, line: int
) -> dict[str, str]:
    """Give each label, in the order first seen, its class's name."""
    by_spelling = {name.casefold(): name for name in names}
    matched = {label: by_spelling.get(label.casefold(), "") for label in labels}
    if all(matched.values()):
        return matched
    are_numbers = _are_numbers(labels)
    if len(labels) != len(names) or (any(matched.values()) and not are_numbers):
        raise FileError(
            f"The labels {examples(labels)} do not fit the classes {examples(names)}. Write each "
            "sample's class as it is named.",
            line,
        )
    by_appearance = dict(zip(labels, names, strict=True))
    shown = ", ".join(
        f"{quote(label)} is {quote(name)}" for label, name in list(by_appearance.items())[:5]
    )
    if not are_numbers:
        source.warn(f"The labels are not the class names. By their first appearance, {shown}.")
        return by_appearance
    by_rule = _by_convention(labels, names)
    if convention is None and by_rule["gsea"] != by_rule["genepattern"]:
        raise FileError(
            f"The labels can be read in two ways. GSEA names them by first appearance ({shown}), "
            f"and GenePattern by number ({quote(min(labels, key=int))} is {quote(names[0])}). "
            "Pass cls_convention='gsea' or cls_convention='genepattern', or write the names as "
            "labels.",
            line,
        )
    return by_rule[convention or "gsea"]


def _numbers(rows: list[Row], column: str | None, decimal: str | None) -> pd.Series:
    profiles: list[tuple[str, list[Row]]] = []
    for row in rows:
        is_name = _is_hashed(row)
        if is_name or not profiles:
            profiles.append((row.text.strip('#\t ,;"') if is_name else "outcome", []))
        if not is_name:
            profiles[-1][1].append(row)
    names = [name for name, _ in profiles]
    if len(profiles) > 1 and column is None:
        raise FileError(f"It holds several outcomes: {examples(names)}. Choose one with column=.")
    position = 0 if column is None else find_column(names, column, "column=")
    if not profiles or not profiles[position][1]:
        raise FileError("No numbers follow #numeric. The file may be cut short.")
    name, rows = profiles[position]
    cells = [(row.line, cell) for row in rows for cell in _number_cells(row.text)]
    number_format = NumberFormat(cells, "\t", decimal)
    values = [number_format.parse(cell) for _, cell in cells]
    if None in values:
        line, cell = cells[values.index(None)]
        raise FileError(f"{quote(cell)} is not a finite number. Correct it.", line)
    return pd.Series(values, name=name, dtype=float)


def _number_cells(text: str) -> list[str]:
    text = text.replace('"', "").strip()
    return re.split(r"[,;]?\s+|;", text) if re.search(r"[\s;]", text) else text.split(",")
