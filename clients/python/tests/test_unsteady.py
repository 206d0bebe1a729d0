"""Systems that never answer twice alike, links that go silent, and what earlier releases have left."""

import http.server
import json
import random
import threading
import zlib
from contextlib import contextmanager

import pytest

import wfalearn
from wfalearn import Client, ResultWarning, Stopped, WfalearnError, learn


def test_a_mask_hides_a_nonce_and_a_second_reply_gets_its_share(server):
    rng = random.Random(1)

    def reply(symbol):
        return "OK" if symbol != "p" else "BUSY" if rng.random() < 0.3 else f"PAID id={rng.getrandbits(32):08x}"

    options = {"model": "mealy", "unreliable": True, "mask": "id=[0-9a-f]+", "server": server.url}
    with pytest.warns(ResultWarning, match="varying_outputs"):
        machine = learn(lambda word: list(map(reply, word)), "opx", **options)
    assert machine("op") == ["OK", "PAID *"]
    assert machine.shares == {("q0", "p"): pytest.approx({"PAID *": 0.7, "BUSY": 0.3}, abs=0.05)}
    with pytest.raises(ValueError, match="cannot change"):
        learn(reply, resume=machine.session, mask="x", server=server.url)


def test_outliers_are_listed(server):
    def is_wrong(word):
        return zlib.crc32(word.encode()) % 50 == 7

    machine = learn(lambda word: ("aba" in word) != is_wrong(word), "ab", model="dfa", outliers=True, server=server.url)
    assert (machine.guarantee, machine.states, machine("babab"), machine("abba")) == ("fitted", 4, True, False)
    outliers = {"".join(word): answer for word, answer in machine.outliers().items()}
    assert len(outliers) == machine.evidence.outliers > 0
    assert all(is_wrong(word) and answer != machine(word) for word, answer in outliers.items())


@pytest.mark.parametrize(("first", "spelling"), [(str, "<class 'int'>"), (lambda kind: kind, "int")])
def test_a_resumed_session_keeps_its_spelling_of_a_class(server, first, spelling):
    def kind(word):
        return float if "." in word else int

    with pytest.raises(Stopped) as stopped:
        learn(lambda word: first(kind(word)), "1.", model="moore", limits={"max_queries": 9}, server=server.url)
    machine = learn(kind, "1.", resume=stopped.value.session, limits={"max_queries": 9999}, server=server.url)
    assert (machine.states, machine("11")) == (2, spelling)


@contextmanager
def mock_server(handle):
    """Gives a client that has met it. `handle` gets the requests under /v1/sessions, and /openapi.json."""
    is_over = threading.Event()

    class Handler(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            self.reply("{}") if self.path == "/v1/semirings" else handle(self, is_over)

        do_POST = do_GET

        def reply(self, text, sent=None):
            head = f"HTTP/1.0 200 OK\r\nContent-Type: application/json\r\nContent-Length: {len(text)}\r\n\r\n"
            self.wfile.write((head + text[:sent]).encode())

    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), Handler) as mock:
        threading.Thread(target=mock.serve_forever).start()
        try:
            client = Client(f"127.0.0.1:{mock.server_port}")
            client.request("GET", "/v1/semirings")
            yield client
        finally:
            is_over.set()
            mock.shutdown()


@pytest.mark.parametrize("document", [{"name": "Idempotency-Key"}, {}])
def test_a_creation_is_sent_again_only_to_a_server_that_honours_its_key(document):
    keys = []

    def lose_the_first_reply(request, _):
        if request.path == "/openapi.json":
            return request.reply(json.dumps(document))
        request.rfile.read(int(request.headers["Content-Length"]))
        keys.append(request.headers["Idempotency-Key"])
        return request.reply("{}") if len(keys) > 1 else None

    with mock_server(lose_the_first_reply) as client:
        if document:
            client.request("POST", "/v1/sessions", {})
        else:
            with pytest.raises(WfalearnError, match="does not answer"):
                client.request("POST", "/v1/sessions", {})
    assert keys == keys[:1] * (2 if document else 1)


@pytest.mark.parametrize("size", [None, 10, 30_000_000])
def test_a_body_that_stands_still_either_way_is_a_server_that_is_away(monkeypatch, size):
    monkeypatch.setattr(wfalearn._client, "SILENCE", 1)
    tries = []

    def stall_once(request, is_over):
        tries.append(request.path)
        if len(tries) > 1:
            request.rfile.read(size or 0)
            return request.reply('"whole"')
        if size is None:
            request.reply('"whole"', sent=3)
        return is_over.wait(100)

    with mock_server(stall_once) as client:
        client.patience = 50
        assert client.request("POST", "/v1/sessions/x/answers", size and b" " * size) == "whole"
