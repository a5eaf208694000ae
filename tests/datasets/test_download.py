import gzip
import hashlib
import json
import socket
import threading
from contextlib import suppress
from functools import partial
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

from sklearn_gsa.cli import main
from sklearn_gsa.datasets import _download, _msigdb, fetch_gene_sets, fetch_msigdb
from sklearn_gsa.exceptions import InputWarning

NAME = "h.all.v7.0.symbols.gmt"
CONTENT = b"ARREST\t\tTP53\tCDKN1A\n"
SETS = {"ARREST": ("TP53", "CDKN1A")}


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.requests.append(self.path)
        with suppress(ConnectionError):
            self.server.answer(self)

    def send(self, body, *, status=200, length=None):
        self.send_response(status)
        self.send_header("Content-Length", str(length or len(body)))
        self.end_headers()
        self.wfile.write(body)

    def send_without_length(self, body, **headers):
        self.send_response(200)
        for name, value in headers.items():
            self.send_header(name.replace("_", "-"), value)
        self.end_headers()
        self.wfile.write(body)

    def send_for_ever(self):
        self.send(CONTENT, length=10**15)
        while True:
            self.wfile.write(CONTENT * 1000)

    def log_message(self, *args):
        pass


@pytest.fixture
def server(monkeypatch):
    source = _download.Source("owner/repo", len(CONTENT), hashlib.sha256(CONTENT).hexdigest())
    monkeypatch.setitem(_download.SOURCES, NAME, source)
    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        server.requests, server.answer = [], lambda handler: handler.send(CONTENT)
        for module in (_download, _msigdb):
            monkeypatch.setattr(module, "HOST", f"http://127.0.0.1:{server.server_port}")
        thread = threading.Thread(target=server.serve_forever, args=(0.01,))
        thread.start()
        yield server
        server.shutdown()
        thread.join()


def test_downloads_once_into_the_folder_of_the_environment(server, tmp_path, monkeypatch):
    folder = tmp_path / "new" / "data"
    monkeypatch.setenv("SKLEARN_GSA_DATA", str(folder))
    assert dict(fetch_gene_sets("hallmark")) == dict(fetch_gene_sets("hallmark")) == SETS
    assert server.requests == [f"/owner/repo/{NAME}"]
    assert [path.read_bytes() for path in folder.iterdir()] == [CONTENT]


def test_default_folder_is_the_users_cache(server, tmp_path, monkeypatch):
    monkeypatch.delenv("SKLEARN_GSA_DATA", raising=False)
    fetch_gene_sets("hallmark")
    assert (tmp_path / "home" / ".cache" / "sklearn_gsa" / NAME).read_bytes() == CONTENT


@pytest.mark.parametrize(
    ("answer", "cause"),
    [
        (lambda handler: handler.send(CONTENT.lower()), "checksum"),
        (Handler.send_for_ever, "checksum"),
        (lambda handler: handler.send(CONTENT[:5], length=len(CONTENT)), "ended after 5 of 20"),
        (lambda handler: handler.send(b"gone", status=404), "Not Found"),
        (lambda handler: None, "closed connection"),
    ],
    ids=["wrong checksum", "endless", "broken transfer", "not found", "hangs up"],
)
def test_failed_download_keeps_nothing_and_can_be_repeated(server, tmp_path, answer, cause):
    working, server.answer = server.answer, answer
    with pytest.raises(OSError, match=f"Could not download {NAME}: .*{cause}.* or save http"):
        fetch_gene_sets("hallmark", data_home=tmp_path)
    assert not list(tmp_path.iterdir())
    server.answer = working
    assert dict(fetch_gene_sets("hallmark", data_home=tmp_path)) == SETS


@pytest.mark.parametrize("listening", [False, True], ids=["no network", "no answer"])
def test_unreachable_server_says_how_to_get_the_file(tmp_path, monkeypatch, listening):
    monkeypatch.setattr(_download, "TIMEOUT_SECONDS", 0.1)
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))
        if listening:
            ours.listen()
        monkeypatch.setattr(_download, "HOST", f"http://127.0.0.1:{ours.getsockname()[1]}")
        with pytest.raises(OSError, match=f"Check the network.* save http.*{NAME} as .*{NAME}"):
            fetch_gene_sets("hallmark", data_home=tmp_path)


def test_file_in_a_read_only_folder_is_used_as_it_is(server, tmp_path):
    (tmp_path / NAME).write_text("MINE\t\tMYC\tMAX\n")
    tmp_path.chmod(0o500)
    try:
        assert list(fetch_gene_sets("hallmark", data_home=tmp_path)) == ["MINE"]
    finally:
        tmp_path.chmod(0o700)
    assert not server.requests
    assert [path.name for path in tmp_path.iterdir()] == [NAME]


def test_folder_that_cannot_be_written_names_the_setting(server, tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(OSError, match=r"Could not save.*SKLEARN_GSA_DATA"):
        fetch_gene_sets("hallmark", data_home=tmp_path / "file" / "data")


def test_download_can_be_refused(server, tmp_path):
    with pytest.raises(FileNotFoundError, match="download_if_missing=True"):
        fetch_gene_sets("hallmark", data_home=tmp_path, download_if_missing=False)
    assert not server.requests


@pytest.mark.parametrize(
    "fetch", [partial(fetch_gene_sets, "hallmark"), partial(fetch_msigdb, "h")]
)
def test_a_broken_download_is_tried_again(server, tmp_path, fetch):
    answers = [
        lambda handler: handler.send(CONTENT[:-4], length=len(CONTENT)),
        lambda handler: handler.send(b"busy", status=503),
        server.answer,
    ]
    server.answer = lambda handler: answers.pop(0)(handler)
    assert fetch(data_home=tmp_path) == SETS
    assert len(server.requests) == 3


@pytest.mark.parametrize(
    ("collection", "settings", "address"),
    [
        ("h.all", {}, "/2026.1.Hs/h.all.v2026.1.Hs"),
        ("c2.cp.reactome", {"version": "2024.1"}, "/2024.1.Hs/c2.cp.reactome.v2024.1.Hs"),
        ("mh.all", {}, "/2026.1.Mm/mh.all.v2026.1.Mm"),
        ("h.all", {"species": "mouse"}, "/2026.1.Mm/mh.all.v2026.1.Mm"),
        ("C5.go.bp", {"version": "2023.2.Mm"}, "/2023.2.Mm/m5.go.bp.v2023.2.Mm"),
        ("c3.tft.gtrd", {"species": "mouse"}, "/2026.1.Mm/m3.gtrd.v2026.1.Mm"),
        ("c3.mir.mirdb", {"species": "mouse"}, "/2026.1.Mm/m3.mirdb.v2026.1.Mm"),
        ("c8", {"species": "mouse"}, "/2026.1.Mm/m8.all.v2026.1.Mm"),
        ("h.all", {"version": "7.5.1"}, "/7.5.1/h.all.v7.5.1"),
    ],
)
def test_each_version_of_msigdb_is_kept_once(server, tmp_path, collection, settings, address):
    for _ in range(2):
        assert fetch_msigdb(collection, data_home=tmp_path, **settings) == SETS
    assert server.requests == [f"{address}.symbols.gmt"]


@pytest.mark.parametrize(
    ("answer", "cause"),
    [
        (lambda handler: handler.send(b"<html>\ta\tb\n"), "not a GMT"),
        (lambda handler: handler.send(b"Please log in.\n"), "not a GMT"),
        (lambda handler: handler.send(b"gene\ta\tb\nTP53\t1.5\t2.5\n"), "not a GMT"),
        (lambda handler: handler.send(b"\n"), "not a GMT"),
        (lambda handler: handler.send(b"gone", status=404), "no such file.*version="),
        (Handler.send_for_ever, "larger than the limit"),
    ],
    ids=["page", "words", "table", "empty", "not found", "endless"],
)
def test_a_reply_that_is_no_gmt_is_refused_at_once(server, tmp_path, monkeypatch, answer, cause):
    monkeypatch.setattr(_msigdb, "MAX_BYTES", 2**16)
    server.answer = answer
    with pytest.raises(OSError, match=f"{cause}.* or save http"):
        fetch_msigdb("h.all", data_home=tmp_path)
    assert (len(server.requests), list(tmp_path.iterdir())) == (1, [])


@pytest.mark.parametrize(
    ("collection", "settings", "cause"),
    [
        ("../h.all", {}, "not the name of"),
        ("h.all", {"version": "latest"}, "not a release"),
        ("mh.all", {"species": "human"}, "not all of one species"),
        ("mh.all", {"version": "7.0"}, "no mouse collections"),
        ("c2.cp.kegg_legacy", {"species": "mouse"}, "no mouse counterpart.*m2.cp.reactome"),
        ("c6", {"species": "mouse"}, "no mouse counterpart"),
    ],
)
def test_a_wrong_name_asks_the_server_nothing(server, collection, settings, cause):
    with pytest.raises(ValueError, match=cause):
        fetch_msigdb(collection, **settings)
    assert not server.requests


def test_the_command_downloads_only_what_is_named_and_records_it(
    server, faults, tmp_path, monkeypatch
):
    monkeypatch.setenv("SKLEARN_GSA_DATA", str(tmp_path))
    content = (faults / "sets.gmt").read_bytes()
    server.answer = lambda handler: handler.send(content)
    score = ["score", str(faults / "expression.tsv"), "--min-size=3", f"--out={tmp_path / 's'}"]
    assert (main([*score, f"--sets={faults / 'sets.gmt'}"]), server.requests) == (0, [])
    assert main([*score, "--sets=msigdb:h.all", "--msigdb-version=2024.1"]) == 0
    assert len(server.requests) == 1
    assert json.loads((tmp_path / "s.run.json").read_text())["inputs"][1] == {
        "role": "sets",
        "path": str(tmp_path / "h.all.v2024.1.Hs.symbols.gmt"),
        "sha256": hashlib.sha256(content).hexdigest(),
    }


@pytest.mark.parametrize("name", _download.SOURCES)
def test_checksums_are_those_of_the_real_files(data_dir, name):
    content = (data_dir / name).read_bytes()
    assert _download.SOURCES[name][1:] == (len(content), hashlib.sha256(content).hexdigest())


def test_a_reply_that_may_be_cut_is_used_with_a_warning_and_not_kept(server, tmp_path):
    server.answer = lambda handler: handler.send_without_length(CONTENT)
    with pytest.warns(InputWarning, match="not kept. To keep it, save http"):
        assert fetch_msigdb("h.all", data_home=tmp_path) == SETS
    assert not list(tmp_path.iterdir())
    server.answer = lambda handler: handler.send(CONTENT + b"MORE\t\tMYC\n")
    assert list(fetch_msigdb("h.all", data_home=tmp_path)) == ["ARREST", "MORE"]


@pytest.mark.parametrize(
    ("headers", "body"),
    [
        ({"Transfer_Encoding": "chunked"}, b"%x\r\n%b\r\n0\r\n\r\n" % (len(CONTENT), CONTENT)),
        ({"Content_Encoding": "gzip"}, gzip.compress(CONTENT)),
    ],
    ids=["chunked", "gzip"],
)
def test_a_reply_with_a_marked_end_is_kept_only_with_it(server, tmp_path, headers, body):
    server.answer = lambda handler: handler.send_without_length(body[:-5], **headers)
    with pytest.raises(OSError, match="Nothing was kept"):
        fetch_msigdb("h.all", data_home=tmp_path)
    assert not list(tmp_path.iterdir())
    server.answer = lambda handler: handler.send_without_length(body, **headers)
    assert fetch_msigdb("h.all", data_home=tmp_path) == SETS
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [CONTENT]
