import re
from pathlib import Path

import matplotlib.pyplot as plt
import pytest

import sklearn_gsa

ROOT = Path(__file__).parents[1]
PAGES = {path.name: path for path in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]}
TEXTS = {name: path.read_text(encoding="utf-8") for name, path in PAGES.items()}


@pytest.mark.parametrize("page", [name for name in PAGES if "```python" in TEXTS[name]])
def test_the_code_runs(page, tmp_path, monkeypatch, capsys):
    """Blocks marked `python` run in order. Those marked `py` need the reader's files or cluster."""
    monkeypatch.chdir(tmp_path)
    blocks = re.findall(r"^```python\n(.*?)^```", TEXTS[page], re.M | re.S)
    exec("\n".join(blocks), {})
    plt.close("all")
    assert capsys.readouterr().out or list(tmp_path.iterdir())


@pytest.mark.parametrize("page", PAGES)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", TEXTS[page]):
        path = PAGES[page].parent / (target or page)
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text(encoding="utf-8"), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings]


def test_the_api_page_lists_every_public_name():
    names = list(sklearn_gsa.__all__)
    for name in sklearn_gsa.__all__:
        names += getattr(getattr(sklearn_gsa, name), "__all__", [])
    assert [name for name in names if not re.search(rf"`[\w.]*\b{name}\b", TEXTS["api.md"])] == []
