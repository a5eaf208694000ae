import hashlib
import socket
import threading
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

from sklearn_gsa.datasets import _download, fetch_gene_sets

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
        monkeypatch.setattr(_download, "HOST", f"http://127.0.0.1:{server.server_port}")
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


@pytest.mark.parametrize("name", _download.SOURCES)
def test_checksums_are_those_of_the_real_files(data_dir, name):
    content = (data_dir / name).read_bytes()
    assert _download.SOURCES[name][1:] == (len(content), hashlib.sha256(content).hexdigest())
