import numpy as np
import pytest
from selenium.webdriver.common.by import By
from selenium.webdriver.support.select import Select

from sklearn_gsa import run_study
from tests.browser import clipped_pixels, resize, shown
from tests.run.conftest import SETS, simulate


@pytest.fixture
def page(browser, saved):
    resize(browser, 1200)
    browser.get((saved.folder / "report.html").as_uri())
    yield browser
    assert browser.get_log("browser") == []


def texts(page, selector):
    return [element.text for element in page.find_elements(By.CSS_SELECTOR, selector)]


def unfold(page):
    page.execute_script("document.querySelectorAll('details').forEach(part => part.open = true)")


def test_it_opens_with_the_findings_and_gives_one_answer(page, saved):
    assert texts(page, "h2") == ["Findings", "Samples", "Leading sets", "All sets", "Methods"]
    assert texts(page, ".verdict") == ["Gene sets stand out in both comparisons."]
    drug, knockout = texts(page, "#findings-section li")
    assert f"{saved.names['set0']} (higher in <b>drug</b> $x$/..)" in drug
    assert "#N/A (lower in =KO+1)" in knockout
    assert page.find_element(By.CSS_SELECTOR, "#findings-section img").location["y"] < 400
    assert [text for text in texts(page, "#results thead th") if "q" in text] == ["q"]
    assert not page.find_elements(By.CSS_SELECTOR, "b, img[onerror]")


def test_a_leading_set_has_its_samples_and_its_drivers(page, saved):
    card = page.find_element(By.TAG_NAME, "article")
    assert texts(card, "h3") == [saved.names["set0"]]
    assert card.find_element(By.TAG_NAME, "img").get_property("naturalWidth") > 300
    assert texts(card, "tbody th") == saved.results.table["driver_genes"].iloc[0][:10]
    assert all(0.5 < float(text) < 2 for text in texts(card, "td.number"))


def test_a_set_whose_genes_go_both_ways_says_so(browser, tmp_path):
    X, sheet = simulate({"set1": lambda s: s["group"] == "KO"}, group=["WT", "KO"] * 4)
    X.iloc[1::2, :20] += np.resize([2, -2], 20)
    run_study(X, sheet, SETS, fdr=0.01).save(tmp_path)
    browser.get((tmp_path / "report.html").as_uri())
    cards = browser.find_elements(By.TAG_NAME, "article")
    assert {texts(card, "h3")[0]: "the other way" in card.text for card in cards} == {
        "set0": True,
        "set1": False,
    }


def test_details_are_folded_until_asked_for(page, saved):
    hidden = "Genes were kept if they had 10 reads"
    assert all(choice in texts(page, "#methods-section li") for choice in saved.results.choices)
    assert hidden not in page.find_element(By.TAG_NAME, "main").text
    page.find_element(By.CSS_SELECTOR, "#methods-section summary").click()
    assert hidden in page.find_element(By.TAG_NAME, "main").text


def test_the_table_filters_by_comparison(page, saved):
    table = saved.results.table
    assert page.find_element(By.ID, "count").text == "1 to 25 of 60"
    for name in saved.results.tests:
        Select(page.find_element(By.ID, "comparison")).select_by_visible_text(name)
        assert shown(page) == list(table.loc[name].index[:25])
    page.find_element(By.ID, "significant").click()
    assert shown(page) == list(table.loc[name].query("q_value <= 0.1").index)


def test_nothing_is_clipped_on_a_wide_screen_and_a_phone_does_not_scroll_sideways(page):
    unfold(page)
    assert set(clipped_pixels(page)) == {0}
    resize(page, 375)
    assert clipped_pixels(page)[0] == 0
    widths = page.execute_script(
        "return Promise.all([...document.images].map(i => i.decode().then(() => i.naturalWidth)))"
    )
    assert max(widths) < 450
