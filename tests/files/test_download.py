"""The download, against a server on this machine."""

import ssl
import threading
from hashlib import sha256
from http.server import BaseHTTPRequestHandler, HTTPServer

import pooch
import pytest
import truststore

from srwc_lib.files import datasets
from srwc_lib.files.datasets import DataFile

CONTENT = b"year,escapement\n" * 1000


@pytest.fixture
def server(monkeypatch, tmp_path):
    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            server.asked.append(self.path)
            self.send_response(server.status)
            self.send_header("Content-Length", str(len(CONTENT)))
            self.end_headers()
            self.wfile.write(server.body)

        def log_message(self, *_):
            pass

    server = HTTPServer(("127.0.0.1", 0), Handler)
    server.asked, server.status, server.body = [], 200, CONTENT
    server.url = f"http://127.0.0.1:{server.server_port}"
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.setenv("SRWC_DATA", str(tmp_path))
    monkeypatch.setattr(datasets, "FILES", [DataFile("a/b.csv", "", "o/r/c/b 1.csv", sha256(CONTENT).hexdigest())])
    threading.Thread(target=server.serve_forever, daemon=True).start()
    yield server
    server.shutdown()
    server.server_close()


def test_a_file_is_fetched_once(srwc, server, tmp_path):
    assert [srwc("data", "--mirror", server.url)[0] for _ in range(2)] == [0, 0]
    assert (tmp_path / "a/b.csv").read_bytes() == CONTENT and server.asked == ["/o/r/c/b%201.csv"]


@pytest.mark.parametrize(
    "status, body, message",
    [(200, CONTENT.upper(), "hash"), (200, CONTENT[:99], "cut off"), (404, CONTENT, "404")],
    ids=["hash", "cut", "404"],
)
def test_a_failure_leaves_no_file(srwc, server, tmp_path, status, body, message):
    server.status, server.body = status, body
    code, _, err = srwc("data", "--mirror", server.url)
    assert code == 1 and message in err and not any(path.is_file() for path in tmp_path.rglob("*"))


def test_no_network(srwc, server):
    server.shutdown()
    server.server_close()
    assert "cannot be reached" in srwc("data", "--mirror", server.url)[2]


def test_a_changed_file_is_not_overwritten(srwc, server, write):
    mine = write("mine", "a/b.csv")
    assert srwc("data", "--mirror", server.url)[0] == 2 and mine.read_text() == "mine"


def test_a_failure_of_tls_or_of_the_proxy_is_told_from_a_dead_network(srwc, server, monkeypatch):
    assert "inspects TLS" in srwc("data", "--mirror", server.url.replace("http", "https"))[2]
    server.status = 407
    assert "proxy" in srwc("data", "--mirror", server.url)[2]


def test_the_systems_certificates_are_in_force_only_while_downloading(srwc, server, monkeypatch):
    during = []
    monkeypatch.setattr(pooch, "retrieve", lambda *_, **__: during.append(ssl.SSLContext))
    srwc("data", "--mirror", server.url)
    assert during == [truststore.SSLContext] and ssl.SSLContext is not truststore.SSLContext
