import re
import sys
from base64 import b64decode
from html.parser import HTMLParser

import matplotlib
import numpy as np
import pytest

from sklearn_gsa import GeneSets, GeneSetTest, write_report
from sklearn_gsa.datasets import make_study
from sklearn_gsa.exceptions import InputWarning, ResolutionWarning
from tests.plots.helpers import AWKWARD, renamed_study, svg_texts


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.elements, self.text = [], ""
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attrs):
        self.elements.append((tag, dict(attrs)))

    def handle_data(self, data):
        if self.lasttag not in ("script", "style"):
            self.text += data

    def find(self, tag):
        return [attributes for name, attributes in self.elements if name == tag]

    def plot_texts(self):
        return [svg_texts(b64decode(image["src"].split(",")[1])) for image in self.find("img")]


@pytest.fixture
def report(tmp_path):
    def write(test, **options):
        write_report(test, tmp_path / "report.html", **options)
        return Page(tmp_path / "report.html")

    return write


def fit(study, **options):
    options = {"n_permutations": 1000, "random_state": 0} | options
    return GeneSetTest(study.gene_sets, **options).fit(study.X, study.y)


@pytest.fixture(autouse=True)
def _pyplot_cannot_be_imported(monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib.pyplot", None)
    monkeypatch.delattr(matplotlib, "pyplot", raising=False)


def test_report_has_every_part_and_needs_no_other_file(report):
    study = make_study(random_state=0)
    study.X["FLAT"] = 1.0
    study.X.iloc[0, 0] = np.nan
    study.gene_sets |= {"TINY": ["GENE_0001", "ABSENT"]}
    with pytest.warns(InputWarning):
        test = fit(study, keep_null=True)
    page = report(test, title="My study", warnings=["From a reader"], details={"Input": "abc123"})
    expected = [
        *["My study", "From a reader", *test.warnings_, "abc123", test.comparison_],
        *["higher in treatment", "4 of 40 sets significant", "auto (used: catalog)"],
        *["40 tested of 41", "TINY: 1 of 2 usable", "FLAT", *test.get_params()],
        *test.results_.index,
        *test.results_["driver_genes"].explode(),
    ]
    assert [text for text in expected if text not in page.text] == []
    assert len(page.find("img")) == 5
    attributes = [pair for _, attributes in page.elements for pair in attributes.items()]
    addresses = [value for name, value in attributes if name in ("src", "srcset", "href")]
    assert all(address.startswith(("#", "data:")) for address in addresses)


def test_users_text_stays_text(report):
    study = renamed_study(AWKWARD)
    markup = '"><b onclick="alert(1)">'
    study.X = study.X.add_prefix(markup)
    sets = {name: [markup + gene for gene in genes] for name, genes in study.gene_sets.items()}
    study.gene_sets = GeneSets(sets, dict.fromkeys(sets, markup))
    study.y = study.y.replace("control", "</title><b>对照")
    page = report(fit(study), title="</title><b>", warnings=[markup], details={markup: markup})
    assert len(page.find("script")) == 1
    assert not page.find("b")
    assert not any("onclick" in attributes for _, attributes in page.elements)
    assert all(name in page.text for name in [*AWKWARD, markup, "higher in </title><b>对照"])
    assert set(AWKWARD) <= set(page.plot_texts()[0])


@pytest.mark.parametrize(
    ("outcome", "options", "words", "n_plots"),
    [
        ("survival", {"statistic": "gsea"}, "higher with a higher hazard", 5),
        ("multiclass", {"n_permutations": "auto"}, "Too close to call", 4),
        ("numeric", {"statistic": lambda z: z.std(), "n_permutations": 0}, "custom is high", 3),
        ("class", {"statistic": "absmean", "null_model": "rotation"}, "None of 3 sets", 4),
    ],
)
def test_other_outcomes_and_statistics(report, outcome, options, words, n_plots):
    study = make_study(outcome=outcome, n_sets=3, n_changed=0, random_state=0)
    page = report(fit(study, **options))
    assert words in page.text
    assert len(page.find("img")) == n_plots
    assert not re.search(r"\bnan\b|higher in None", page.text)


@pytest.fixture(scope="module")
def one_set():
    return fit(make_study(n_sets=1, n_changed=1, random_state=0), n_permutations=0)


def test_report_is_the_same_whatever_the_users_style(one_set, tmp_path):
    write_report(one_set, tmp_path / "plain.html")
    with matplotlib.rc_context({"axes.facecolor": "black", "text.usetex": True}):
        before = list(dict.items(matplotlib.rcParams))  # Its own methods load pyplot.
        write_report(one_set, tmp_path / "styled.html")
        assert list(dict.items(matplotlib.rcParams)) == before
    assert (tmp_path / "plain.html").read_bytes() == (tmp_path / "styled.html").read_bytes()


def test_failure_leaves_the_earlier_report(one_set, tmp_path):
    path = tmp_path / "report.html"
    path.write_text("earlier")
    with pytest.raises(TypeError, match="details must be a mapping"):
        write_report(one_set, path, details=["a list"])
    assert [file.read_text() for file in tmp_path.iterdir()] == ["earlier"]


@pytest.fixture
def _no_figures(monkeypatch):
    monkeypatch.setattr("sklearn_gsa._report._page.figures", lambda test: "")


@pytest.mark.usefixtures("_no_figures")
@pytest.mark.parametrize("studentize", [False, True])
def test_the_report_answers_in_words_and_explains_quiet_sets(report, studentize):
    test = fit(make_study(random_state=0), studentize=studentize)
    page, results = report(test), test.results_
    assert f"significant at FDR 0.1 by the {'studentized' if studentize else 'paper'}" in page.text
    assert f"Sets that change at all: {(results['q_changed'] <= 0.1).sum()} of 40" in page.text
    assert "Choose before you see the results" in page.text
    n_quiet = ((results["score"] < 0) == (results["direction"] == "up")).sum()
    assert n_quiet > 0
    assert len(re.findall("(?:up|down)quiet set", page.text)) == n_quiet
    assert "A quiet set moves less than the other genes" in page.text


@pytest.mark.usefixtures("_no_figures")
def test_the_headline_of_four_pairs_is_that_they_cannot_reach_significance(report):
    study = make_study(random_state=0)
    with pytest.warns(ResolutionWarning):
        test = GeneSetTest(study.gene_sets).fit(study.X[:8], [0, 1] * 4, np.arange(8) // 2)
    text = report(test).text
    assert "This design cannot reach significance" in text
    assert "None of" not in text
