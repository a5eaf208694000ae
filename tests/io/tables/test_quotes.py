"""A quoted cell may have any number of lines, and a stray quotation mark swallows no rows."""

import csv
import io

import pytest

from sklearn_gsa import read_gene_sets, read_outcome
from tests.io.growth import n_calls


def test_a_tall_list_of_genes(faults):
    sets = read_gene_sets(faults / "tall-quoted-cell.csv")
    assert {name: len(genes) for name, genes in sets.items()} == {"long path": 25, "short path": 6}


@pytest.mark.parametrize("separator", "\t,;")
@pytest.mark.parametrize("line", ["word", "a,", "a; b; c", "a,b,c", '# "a"'])
@pytest.mark.parametrize("n_lines", [2, 500])
def test_cells_of_many_lines_whatever_they_hold(write, separator, line, n_lines):
    note = "\n".join([line] * n_lines)
    rows = [["sample", "note", "group", "more"], ["s1", note, "a", note], ["s2", "", "b", ""]]
    csv.writer(saved := io.StringIO(), delimiter=separator).writerows(rows)
    path = write(saved.getvalue())
    assert read_outcome(path, column="group").to_dict() == {"s1": "a", "s2": "b"}
    assert read_outcome(path, column="more")["s1"] == note.replace("\n", " ")


def test_a_cell_past_the_csv_modules_limit(write):
    limit = csv.field_size_limit()
    note = "\n".join(["x" * 1000] * (limit // 1000 + 1))
    path = write(f'sample,note,group\ns1,"{note}",a\ns2,,b\n')
    assert read_outcome(path, column="group").to_dict() == {"s1": "a", "s2": "b"}
    assert csv.field_size_limit() == limit


@pytest.mark.parametrize("n_between", [1, 100])
@pytest.mark.parametrize("closing", ['3"', '"again', "none"])
def test_stray_quotes_far_apart(write, n_between, closing):
    between = "".join(f"t{i},x,a\n" for i in range(n_between))
    saved = f'sample,note,group\ns1,"big,a\n{between}s2,{closing},b\n'
    with pytest.raises(ValueError, match=r"line 2: .*never closed"):
        read_outcome(write(saved), column="group")
    assert len(read_outcome(write(saved.replace(",", "\t")), column="group")) == n_between + 2


@pytest.mark.parametrize("every", [1, 10, 10_000])
def test_the_search_for_closing_quotes_is_linear(write, every):
    def work(n_rows):
        quotes = ['"' * (i % every == 0) for i in range(n_rows)]
        rows = (f's{i}\t"a"\t{quote}x\n' for i, quote in enumerate(quotes))
        path = write("sample\tgroup\tnote\n" + "".join(rows))
        return n_calls(lambda: read_outcome(path, column="group"))

    assert work(2000) < 11 * work(200)
