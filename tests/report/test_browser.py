import pytest
from selenium.webdriver.common.by import By
from selenium.webdriver.support.select import Select

from sklearn_gsa import GeneSetTest, write_report
from tests.browser import clipped_pixels, resize, shown
from tests.plots.helpers import AWKWARD, LONG, renamed_study


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    study = renamed_study([*AWKWARD, LONG], n_sets=5000, n_samples=60, effect=2)
    test = GeneSetTest(study.gene_sets, n_permutations=10_000, fdr=0.2, random_state=0)
    path = tmp_path_factory.mktemp("report") / "report.html"
    write_report(test.fit(study.X, study.y), path)
    return path, test.results_


@pytest.fixture
def results(browser, report):
    path, results = report
    resize(browser, 1280)
    browser.get(path.as_uri())
    yield results
    assert browser.get_log("browser") == []


def first_page(results):
    return list(results.index[:25])


def sort_by(browser, column):
    browser.find_element(By.CSS_SELECTOR, f"[data-column={column}] button").click()


def search(browser, text):
    box = browser.find_element(By.ID, "search")
    box.clear()
    box.send_keys(text)


def test_table_pages_and_sorts(browser, results):
    assert shown(browser) == first_page(results)
    browser.find_element(By.ID, "next").click()
    assert shown(browser) == list(results.index[25:50])
    assert browser.find_element(By.ID, "count").text == "26 to 50 of 5,000"
    for column in ("score", "size", "p_value"):
        sort_by(browser, column)
        assert shown(browser) == first_page(results.sort_values(column, kind="stable"))
        sort_by(browser, column)
        descending = results.sort_values(column, key=lambda values: -values, kind="stable")
        assert shown(browser) == first_page(descending)
    search(browser, "SET_00")
    sort_by(browser, "set")
    assert shown(browser) == sorted(name for name in results.index if "SET_00" in name)[:25]


def test_table_filters(browser, results):
    for name in AWKWARD[:3]:
        search(browser, name)
        assert shown(browser) == [name]
    search(browser, "binding reactome")
    assert shown(browser) == [LONG]
    search(browser, "no such set")
    assert (shown(browser), browser.find_element(By.ID, "count").text) == ([], "No set matches")

    gene = results["driver_genes"].iloc[100][-1]
    search(browser, gene.lower())
    driven = results[[gene in genes for genes in results["driver_genes"]]]
    assert shown(browser) == first_page(driven)

    search(browser, " ")
    Select(browser.find_element(By.ID, "direction")).select_by_value("down")
    assert shown(browser) == first_page(results.query("direction == 'down'"))
    browser.find_element(By.ID, "significant").click()
    called = results.query("direction == 'down' and q_value <= 0.2")
    assert 0 < len(called) < 25
    assert shown(browser) == list(called.index)


@pytest.mark.usefixtures("results")
def test_page_fits_a_phone_and_shows_its_plots(browser):
    resize(browser, 375)
    assert browser.execute_script("return document.documentElement.scrollWidth") == 375
    widths = browser.execute_script(
        "return Promise.all([...document.images].map(i => i.decode().then(() => i.naturalWidth)))"
    )
    assert len(widths) == 4
    assert all(300 < width < 450 for width in widths)


@pytest.mark.usefixtures("results")
def test_no_column_is_clipped_at_1200_pixels(browser):
    resize(browser, 1200)
    assert clipped_pixels(browser) == [0, 0]
