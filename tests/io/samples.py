"""One small study, and the ways that programs save a table."""

import gzip
import io

import openpyxl
import pandas as pd

ROWS = [
    ["gene", "007", "s2", "s3"],
    ["NA", "1.5", "2.25", "3"],
    ["nan", "4", "5.5", "1234.5"],
    ["7157", "-1", "0.5", "7"],
]
EXPRESSION = pd.DataFrame(
    [[1.5, 4, -1], [2.25, 5.5, 0.5], [3, 1234.5, 7]],
    pd.Index(["007", "s2", "s3"], name="sample"),
    pd.Index(["NA", "nan", "7157"], name="gene"),
)


def text(rows, separator="\t", end="\n"):
    return "".join(separator.join(row) + end for row in rows)


def each_cell(rows, change):
    return [list(map(change, row)) for row in rows]


def padded(rows, extra=0):
    width = max(map(len, rows)) + extra
    return [row + [""] * (width - len(row)) for row in rows]


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        page = book.create_sheet(name)
        for row in rows:
            page.append(row)
    book.save(saved := io.BytesIO())
    return saved.getvalue()


SAVED = {
    "clean": text,
    "bom": lambda rows: text(rows).encode("utf-8-sig"),
    "utf-16": lambda rows: text(rows, end="\r\n").encode("utf-16"),
    "utf-16 unmarked": lambda rows: text(rows).encode("utf-16-be"),
    "utf-32": lambda rows: text(rows).encode("utf-32"),
    "crlf": lambda rows: text(rows, end="\r\n") + "\x1a",
    "cr": lambda rows: text(rows, end="\r"),
    "no last line end": lambda rows: text(rows)[:-1],
    "gzip": lambda rows: gzip.compress(text(rows).encode("utf-16")),
    "commas": lambda rows: text(rows, ","),
    "decimal commas": lambda rows: text(each_cell(rows, lambda c: c.replace(".", ",")), ";"),
    "sep line": lambda rows: "sep=;\n" + text(rows, ";"),
    "quoted": lambda rows: text(each_cell(rows, '"{}"'.format), ","),
    "spaces": lambda rows: text(each_cell(rows, " {}\xa0".format), ","),
    "blank lines": lambda rows: "\n" + text(rows, end="\n \n"),
    "comments": lambda rows: "# made by a tool, v1\n#\n" + text(rows, ",") + "# end\n",
    "title": lambda rows: text(padded([["Our study"], [], *rows]), ","),
    "empty trailing cells": lambda rows: text(padded([*rows, [], []], extra=2), ","),
    "xlsx": lambda rows: workbook(data=rows),
    "xlsx from C3": lambda rows: workbook(
        empty=[], data=[[], [], *([None, None, *r] for r in rows)]
    ),
}
