import pandas as pd
import pytest

from sklearn_gsa import read_outcome
from sklearn_gsa.exceptions import InputWarning

SHEET = "group,sample,age,code\nWT,007,61,01\nMUT,s2,48,02\n,s3,50,01\n"


@pytest.mark.parametrize(
    ("names", "labels", "expected"),
    [
        ("WT MUT", "MUT WT WT", "MUT WT WT"),
        ("WT MUT", "0 1 0", "WT MUT WT"),
        ("WT MUT", "1 2\n1", "WT MUT WT"),
        ("0 1", "0 1 0", "0 1 0"),
    ],
)
def test_cls(write, names, labels, expected):
    y = read_outcome(write(f"3 2 1\n#{names}\n{labels}\n"))
    assert list(y) == expected.split()
    assert isinstance(y.index, pd.RangeIndex)
    assert not isinstance(y.dtype, pd.CategoricalDtype)


def test_cls_conventions_that_differ_must_be_named(write):
    path = write("3 2 1\n# WT MUT\n1 0 1\n")
    with pytest.raises(ValueError, match=r"line 3: .*two ways.*cls_convention="):
        read_outcome(path)
    assert list(read_outcome(path, cls_convention="gsea")) == ["WT", "MUT", "WT"]
    assert list(read_outcome(path, cls_convention="genepattern")) == ["MUT", "WT", "MUT"]


def test_cls_with_other_words_as_labels(write):
    with pytest.warns(InputWarning, match="'T' is 'tumour', 'N' is 'normal'"):
        y = read_outcome(write("3 2 1\n# tumour normal\nT N T\n"))
    assert list(y) == ["tumour", "normal", "tumour"]


def test_numeric_cls(write):
    assert list(read_outcome(write("#numeric\n#dose\n1.5 -2 3e1\n"))) == [1.5, -2, 30]
    path = write("#numeric\n#dose\n1 2\n#age\n61\t48,5\n")
    with pytest.raises(ValueError, match=r"'dose', 'age'.*column="):
        read_outcome(path)
    assert list(read_outcome(path, column="age")) == [61, 48.5]


@pytest.mark.parametrize(
    ("saved", "cause"),
    [
        ("4 2 1\n# a b\na b a\n", "line 3: It declares 4 samples but has 3 labels"),
        ("3 3 1\n# a b\na b a\n", "line 2: It declares 3 classes"),
        ("3 2 1\n# a b\na b c\n", "line 3: .*do not fit"),
        ("3 2 1\n# a b\nb c b\n", "line 3: .*do not fit"),
        ("3 2 1\n", "cut short"),
        ("#numeric\n#x\n1 two\n", "line 3: 'two' is not a finite number"),
        (SHEET, "column=.*'group', 'sample', 'age'"),
        ("sample,group\ns1,a\ns1,b\n", "line 3: .*'s1' twice"),
        ("s1,a\ns2,b\ns3,a\n", "no header"),
    ],
)
def test_faulty_files_are_refused(write, saved, cause):
    with pytest.raises(ValueError, match=cause):
        read_outcome(write(saved))


def test_sample_sheet(write):
    path = write(SHEET)
    y = read_outcome(path, column="group")
    assert y.fillna("missing").to_dict() == {"007": "WT", "s2": "MUT", "s3": "missing"}
    assert list(read_outcome(path, column="AGE")) == [61, 48, 50]
    assert list(read_outcome(path, column="age", as_labels=True)) == ["61", "48", "50"]
    assert list(read_outcome(path, column="code")) == ["01", "02", "01"]
    assert list(read_outcome(path, column="code", sample_column="age").index) == ["61", "48", "50"]
    with pytest.raises(ValueError, match=r"no column 'sex'.*'group', 'sample', 'age', 'code'"):
        read_outcome(path, column="sex")


@pytest.mark.parametrize(
    "saved",
    [
        '"group"\n"s1" "a"\n"s2" "b"\n',
        '"","group"\n"s1","a"\n"s2","b"\n',
        '"","sample","group"\n"1","s1","a"\n"2","s2","b"\n',
        '"sample"\t"group"\n"1"\t"s1"\t"a"\n"2"\t"s2"\t"b"\n',
        "#Patient\tSample\tGroup\n#STRING\tSTRING\tSTRING\nPATIENT_ID\tSAMPLE_ID\tGROUP\n"
        "p1\ts1\ta\np1\ts2\tb\n",
    ],
)
def test_sheets_from_r_and_cbioportal(write, saved):
    assert read_outcome(write(saved), column="group").to_dict() == {"s1": "a", "s2": "b"}


def test_a_word_among_numbers_does_not_make_classes(write):
    with pytest.raises(ValueError, match=r"line 5: .*'d' has 'unknown'.*as_labels=True"):
        read_outcome(write("sample,age\na,61\nb,48\nc,50\nd,unknown\n"))


@pytest.mark.parametrize(
    "saved",
    ["sample,g\na,Tumor\nb,tumor \nc,Tumor\nd,N\n", "4 2 1\n# Tumor N\nTumor tumor Tumor N\n"],
)
def test_spellings_of_a_label_are_one_class(write, saved):
    with pytest.warns(InputWarning, match="case or spaces"):
        assert list(read_outcome(write(saved))) == ["Tumor", "Tumor", "Tumor", "N"]


def survival(write, event, censored):
    path = write(f"sample;months;status\na;1,5;{event}\nb;20;{censored}\n")
    return read_outcome(path, time="months", event="status")


@pytest.mark.parametrize(
    "codes", ["1 0", "TRUE FALSE", "yes No", "Dead alive", "1:DECEASED 0:LIVING"]
)
def test_event_codes(write, codes):
    y = survival(write, *codes.split())
    assert y.to_dict() == {"time": {"a": 1.5, "b": 20}, "event": {"a": True, "b": False}}


def test_r_event_codes_warn_and_others_are_refused(write):
    with pytest.warns(InputWarning, match="2 is read as the event"):
        assert list(survival(write, 2, 1)["event"]) == [True, False]
    with pytest.raises(ValueError, match=r"input\.dat.*'status'.*'lost'"):
        survival(write, "dead", "lost")


def test_a_missing_event_stays_missing(write):
    assert list(survival(write, 1, "NA")["event"].isna()) == [False, True]


def test_time_needs_event(write):
    with pytest.raises(ValueError, match="both time= and event="):
        read_outcome(write(SHEET), time="age")


def test_a_capped_age_does_not_turn_the_column_into_labels(write):
    ages = [*range(60, 70), ">89"]
    sheet = "sample,age\n" + "".join(f"s{i},{age}\n" for i, age in enumerate(ages))
    with pytest.raises(ValueError, match=">89"):
        read_outcome(write(sheet), column="age")
