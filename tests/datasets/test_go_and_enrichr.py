import doctest
import gzip
import hashlib
import json
from datetime import date

import pytest

from sklearn_gsa._study.sources import describe_source
from sklearn_gsa.datasets import _enrichr, _go, fetch_enrichr, fetch_go
from tests.datasets.test_download import server  # noqa: F401
from tests.io.sets.test_ontology import OBO, ROWS, SETS, by_number, gaf, row, term

pytestmark = pytest.mark.filterwarnings("ignore::sklearn_gsa.exceptions.InputWarning")

GAF = gzip.compress(gaf(*ROWS).encode())
LIBRARY = b"Cell cycle\t\tTP53\tCDK1\t\np < 0.05\t\tMYC\tMAX\t\nApoptosis\t\tBAX,1.0\tBAD,1.0\n\n"


@pytest.fixture
def files(server, monkeypatch):  # noqa: F811
    """Serve each of these at the addresses that hold its key."""
    files = {".gaf.gz": GAF, ".obo": OBO.encode(), "libraryName": LIBRARY}
    server.answer = lambda asked: asked.send(next(files[k] for k in files if k in asked.path))
    for module in (_go, _enrichr):
        monkeypatch.setattr(module, "HOST", f"http://127.0.0.1:{server.server_port}")
    return files


def test_go_is_downloaded_once_with_its_date_and_checksum(server, files, tmp_path):  # noqa: F811
    assert by_number(fetch_go("yeast", data_home=tmp_path)) == SETS
    assert by_number(fetch_go("yeast", aspect="function", data_home=tmp_path)) == {6: "e"}
    assert by_number(fetch_go("Fission yeast", data_home=tmp_path)) == SETS
    assert server.requests == [
        "/annotations/gaf/YEAST-mod.gaf.gz",
        "/ontology/go-basic.obo",
        "/annotations/gaf/SCHPO-mod.gaf.gz",
    ]
    path = tmp_path / "YEAST-mod.gaf.gz"
    receipt = json.loads((tmp_path / "YEAST-mod.gaf.gz.download.json").read_text())
    assert receipt["sha256"] == hashlib.sha256(GAF).hexdigest()
    assert abs((date.fromisoformat(receipt["downloaded"]) - date.today()).days) <= 1
    assert describe_source("sets", path) == {"role": "sets", "path": str(path), **receipt}
    path.write_text("replaced by hand")
    assert "downloaded" not in describe_source("sets", path)


def test_enrichr_is_downloaded_once(server, files, tmp_path):  # noqa: F811
    for _ in range(2):
        assert fetch_enrichr("KEGG_2021_Human", data_home=tmp_path) == {
            "Cell cycle": ("TP53", "CDK1"),
            "p < 0.05": ("MYC", "MAX"),
            "Apoptosis": ("BAX", "BAD"),
        }
    assert server.requests == ["/geneSetLibrary?mode=text&libraryName=KEGG_2021_Human"]
    assert "downloaded" in describe_source("sets", tmp_path / "enrichr.KEGG_2021_Human.gmt")


@pytest.mark.parametrize("fetch", [fetch_go, fetch_enrichr])
def test_the_docstring_example(files, tmp_path, monkeypatch, fetch):
    monkeypatch.setenv("SKLEARN_GSA_DATA", str(tmp_path))
    files[".gaf.gz"] = gzip.compress(gaf(row("RAD51", 6281)).encode())
    files[".obo"] += term(6281).replace("t6281", "DNA repair").encode()
    text = fetch.__doc__.replace("# doctest: +SKIP", "")
    example = doctest.DocTestParser().get_doctest(text, {}, fetch.__name__, None, None)
    assert tuple(doctest.DocTestRunner().run(example)) == (0, 2)


@pytest.mark.parametrize(
    ("key", "reply", "cause"),
    [
        (".gaf.gz", GAF[:-9], "cut short"),
        (".gaf.gz", b"<html>Moved</html>\n", "not a GAF"),
        (".gaf.gz", gzip.compress(b"!gaf-version: 2.2\n"), "not a GAF"),
        (".gaf.gz", gzip.compress(gaf(*ROWS)[:-40].encode()), "not a GAF"),
        (".obo", b"<html>[Term]</html>\n", "not an OBO"),
        ("libraryName", b"", "check the library's name"),
        ("libraryName", b'{"error": "no such library"}', "check the library's name"),
    ],
    ids=range(7),
)
def test_a_wrong_reply_is_not_kept(files, tmp_path, key, reply, cause):
    files[key] = reply
    fetch = fetch_enrichr if key == "libraryName" else fetch_go
    with pytest.raises(OSError, match=f"{cause}.*Nothing was kept.* or save http"):
        fetch("yeast", data_home=tmp_path)
    assert len(list(tmp_path.iterdir())) == (2 if key == ".obo" else 0)


def test_a_wrong_name_asks_the_server_nothing(server, files):  # noqa: F811
    with pytest.raises(ValueError, match=r"no download of GO for 'maize'.*arabidopsis.*ontology="):
        fetch_go("maize")
    with pytest.raises(ValueError, match="aspect must be"):
        fetch_go("yeast", aspect="BP")
    with pytest.raises(ValueError, match="not the name of an Enrichr library"):
        fetch_enrichr("KEGG 2021/Human")
    assert not server.requests
