import pytest

from sklearn_gsa import read_gene_sets
from sklearn_gsa.exceptions import InputWarning

SETS = {"A": ("TP53", "MYC"), "B c": ("NA", "7157")}


@pytest.mark.parametrize(
    "saved",
    [
        "A\t\tTP53\tMYC\tTP53\nB c\t\tNA\t7157\n",
        "A\t\tTP53,1.0\tMYC,0.25\t\nB c\t\tNA,1.0\t7157,1\t\n",
        "A\tB c\nna\tna\nTP53\tNA\nMYC\t7157\n",
        "set,gene\nA,TP53\nB c,NA\nA,MYC\nB c,7157\n",
        "A,TP53\nA,MYC\nB c,NA\nB c,7157\n",
        "gene\tterm\nTP53\tA\nMYC\tA\nNA\tB c\n7157\tB c\n",
        '"","gs_cat","gs_name","entrez_gene","gene_symbol"\n"1","H","A",1,"TP53"\n'
        '"2","H","A",2,"MYC"\n"3","H","B c",3,"NA"\n"4","H","B c",4,"7157"\n',
        '{"A": {"geneSymbols": ["TP53", "MYC"]},\n "B c": {"geneSymbols": ["NA", "7157"]}}',
        '// ours\n{"A": ["TP53", "MYC"], "B c": ["NA", 7157]}',
    ],
    ids=["gmt", "enrichr", "gmx", "long", "headless", "reversed", "msigdbr", "msigdb", "json"],
)
def test_formats(write, saved):
    assert read_gene_sets(write(saved)) == SETS


def test_descriptions(write):
    sets = read_gene_sets(write('A\tThe "first", of two\tTP53\nB\t\tMYC\n'))
    assert sets.descriptions == {"A": 'The "first", of two', "B": ""}


def test_gmx_with_empty_descriptions_loses_no_gene(write):
    assert read_gene_sets(write("A\tB c\n\t\nTP53\tNA\nMYC\t7157\n", "x.gmx")) == SETS


def test_grp(write):
    assert read_gene_sets(write("# mine\nTP53\nNA\n", "p53.v2.grp")) == {"p53.v2": ("TP53", "NA")}
    assert read_gene_sets(write("P53_UP\n> Genes, up\nTP53\nNA\n")) == {"P53_UP": ("TP53", "NA")}


def test_rows_or_columns_must_be_said_where_nothing_tells(write):
    saved = "a\tb\tc\nd\te\tf\ng\th\ti\n"
    with pytest.raises(ValueError, match=r"format='gmt'.*format='gmx'"):
        read_gene_sets(write(saved))
    with pytest.warns(InputWarning, match="for descriptions"):
        assert read_gene_sets(write(saved), format="gmx") == {"a": ("g",), "b": ("h",), "c": ("i",)}
    assert read_gene_sets(write(saved, "x.gmt")) == {"a": ("c",), "d": ("f",), "g": ("i",)}


def test_the_content_outweighs_the_suffix(write):
    assert read_gene_sets(write("A\tB c\nna\tna\nTP53\tNA\nMYC\t7157\n", "x.gmt")) == SETS


def test_sets_named_after_genes_stay_rows(write):
    sets = read_gene_sets(write("A\tx\tD\tE\nB\tx\tC\tF\nC\tx\tA\tB\n", "targets.gmt"))
    assert sets == {"A": ("D", "E"), "B": ("C", "F"), "C": ("A", "B")}


def test_an_identical_set_is_kept_once(write):
    with pytest.warns(InputWarning, match="1 set listed twice alike: 'A'"):
        assert read_gene_sets(write("A\t\tx\ty\nA\t\ty\tx\n")) == {"A": ("x", "y")}


@pytest.mark.parametrize(
    ("saved", "cause"),
    [
        ("A\t\tx\ty\nA\t\tx\tz\n", "line 2: The set 'A' occurs twice, with different genes"),
        ('{"A": ["x"], "A": ["y"]}', "'A' occurs twice"),
        ('{"A": ["x"],\n"B": ["y"', "line 2: The JSON is damaged"),
        ('{"A": {"size": 3}}', "'A' holds no list of genes"),
        ('{"A":' * 100_000, "nested too deeply"),
        ("A na TP53 MYC\nB na KRAS\n", "line 2: .* is not one gene"),
        ("gene\ta\tb\tc\nTP53\t1.5\t2.5\t3.5\n" + "MYC\t\t4.5\t5.5\n", "numbers such as"),
    ],
    ids=range(7),
)
def test_faulty_files_are_refused(write, saved, cause):
    with pytest.raises(ValueError, match=cause):
        read_gene_sets(write(saved))


@pytest.mark.parametrize(
    ("saved", "doubt"),
    [
        ("A\tTP53\tMYC\tJUN\nB\tMYC\tTP53\tFOS\n", "descriptions of 2 sets look like genes"),
        ("A\tna\tTP53,MYC\tJUN\n", "'TP53,MYC'.*gene_column="),
        ("A\tna\tTP53\nB\tna\n", "1 set without genes: 'B'"),
    ],
)
def test_likely_mistakes_are_pointed_out(write, saved, doubt):
    with pytest.warns(InputWarning, match=doubt):
        read_gene_sets(write(saved))


@pytest.mark.parametrize("name", ["c2.symbols.gmt", "h.all.v7.0.symbols.gmt"])
def test_public_collections(data_dir, write, name):
    rows = [line.rstrip().split("\t") for line in (data_dir / name).read_text().splitlines()]
    sets = read_gene_sets(write((data_dir / name).read_bytes()))
    assert {key: set(genes) for key, genes in sets.items()} == {r[0]: set(r[2:]) for r in rows}
