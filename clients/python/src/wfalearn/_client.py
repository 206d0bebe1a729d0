"""Requests to a server, sent again while it is away."""

import http.client
import json
import os
import random
import time
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any
from urllib.parse import urlsplit

from ._evidence import warn_of

DEFAULT_URL = "http://127.0.0.1:8080"
SILENCE = 60.0
"""A server is away if a body, in either direction, stands still for this many seconds."""
CHUNK_BYTES = 1 << 16
COLLECTIONS = ("/v1/sessions", "/v1/automata", "/v1/samples")


class WfalearnError(Exception):
    """A refusal. `code` is stable; `detail` names the place and the cause."""

    def __init__(self, code: str, detail: str) -> None:
        super().__init__(code, detail)
        self.code, self.detail = code, detail

    def __str__(self) -> str:
        return f"{self.detail} ({self.code})"


def _in_chunks(body: bytes | None) -> bytes | list[bytes] | None:
    """A socket's timeout is for one whole `sendall`, so a large body takes several."""
    if body is None or len(body) <= CHUNK_BYTES:
        return body
    return [body[start : start + CHUNK_BYTES] for start in range(0, len(body), CHUNK_BYTES)]


class Client:
    """A server, by default that of WFALEARN_URL and WFALEARN_TOKEN, or the one on this machine.

    Once it has answered, it may be away for `patience` seconds at a time.
    """

    def __init__(self, url: str | None = None, token: str | None = None, patience: float = 300) -> None:
        self.url = (url or os.environ.get("WFALEARN_URL") or DEFAULT_URL).rstrip("/")
        self.patience = patience
        self.timeout: float = 300
        token = token or os.environ.get("WFALEARN_TOKEN")
        if token and not (token.isascii() and token.isprintable()):
            raise ValueError("a token goes in an HTTP header, so it must be printable ASCII")
        self._headers = {"Content-Type": "application/json", **({"Authorization": f"Bearer {token}"} if token else {})}
        self._met = False

    def forget_token(self) -> None:
        self._headers.pop("Authorization", None)

    def _send(
        self, method: str, path: str, body: bytes | None, key: str, is_retry: bool
    ) -> tuple[http.client.HTTPResponse, str]:
        url = urlsplit(self.url if "://" in self.url else f"http://{self.url}")
        kind = http.client.HTTPSConnection if url.scheme == "https" else http.client.HTTPConnection
        silence = min(self.timeout, SILENCE)
        connection = kind(url.netloc, timeout=silence)
        headers = {**self._headers, "Idempotency-Key": key, "Content-Length": str(len(body or b""))}
        try:
            connection.connect()
            link = connection.sock
            # A proxy that refuses a body may hang up while it is sent. Its reply is there all the same.
            with suppress(BrokenPipeError, ConnectionResetError):
                connection.request(method, url.path + path, _in_chunks(body), headers)
            # A body that a silent link has swallowed looks like a server that computes, so only a retry waits long.
            link.settimeout(silence if body and not is_retry else self.timeout)
            # A reply with no body closes the socket at once, unless a file on it is still open.
            with link.makefile("rb"):
                reply = connection.getresponse()
                link.settimeout(silence)
                return reply, reply.read().decode(errors="replace")
        finally:
            connection.close()

    def request(self, method: str, path: str, body: Any = None) -> Any:
        """Gives a JSON reply parsed, and any other as text."""
        data = body if body is None or isinstance(body, bytes) else json.dumps(body).encode()
        # With it, a request that creates something does so once, however often it is sent.
        key = uuid.uuid4().hex
        creates = method == "POST" and urlsplit(path).path in COLLECTIONS
        deadline, pause = time.monotonic() + self.patience, 0.05
        is_retry = False
        while True:
            may_have_arrived = True
            try:
                reply, text = self._send(method, path, data, key, is_retry)
            except (OSError, http.client.HTTPException) as error:
                advice = "" if self._met else "; start one with `wfalearn serve`"
                failure = WfalearnError("unavailable", f"the server at {self.url} does not answer: {error}{advice}")
                if not self._met:
                    raise failure from error
                may_have_arrived = not isinstance(error, ConnectionRefusedError)
            else:
                self._met = True
                if reply.status < 300:
                    return json.loads(text) if "json" in reply.getheader("Content-Type", "") else text
                failure = self._refusal(reply, text)
                if reply.status not in (502, 503, 504):
                    raise failure
            if time.monotonic() + pause > deadline:
                raise failure
            if creates and may_have_arrived and not self._honours_keys():
                failure.add_note("The request is not sent again, because this server might then create two.")
                raise failure
            time.sleep(pause * random.uniform(0.5, 1))
            pause = min(2 * pause, 5)
            is_retry = True

    def _honours_keys(self) -> bool:
        """A server before 0.2.0 does not."""
        try:
            return "Idempotency-Key" in json.dumps(self.request("GET", "/openapi.json"))
        except WfalearnError:
            return False

    def _refusal(self, reply: http.client.HTTPResponse, text: str) -> WfalearnError:
        if "problem+json" in reply.getheader("Content-Type", ""):
            problem = json.loads(text)
            return WfalearnError(problem["code"], problem["detail"])
        detail = f"a proxy or another server at {self.url} answers HTTP {reply.status} {reply.reason}"
        if location := reply.getheader("Location"):
            detail += f"; it redirects to {location}, so give the address of that server"
        return WfalearnError("limit_exceeded" if reply.status == 413 else "unavailable", detail)

    def pages(self, path: str) -> Iterator[Any]:
        """The items of a list, from all its pages. `path` has a query."""
        cursor = ""
        while True:
            page = self.request("GET", f"{path}&limit=1000{cursor}")
            yield from page["items"]
            if page["next"] is None:
                return
            cursor = f"&cursor={page['next']}"

    @contextmanager
    def registered(self, automaton: object, query: str = "") -> Iterator[str]:
        """The id of `automaton`, which is JSON or the bytes of a file, for as long as the block lasts."""
        reply = self.request("POST", f"/v1/automata?{query}", automaton)
        identity = reply["id"]
        try:
            warn_of(reply, 5)
            yield identity
        finally:
            self.request("DELETE", f"/v1/automata/{identity}")
