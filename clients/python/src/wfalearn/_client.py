"""Requests to a server, sent again while it is away."""

import http.client
import json
import os
import random
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any
from urllib.parse import urlsplit


class WfalearnError(Exception):
    """A refusal. `code` is stable; `detail` names the place and the cause."""

    def __init__(self, code: str, detail: str) -> None:
        super().__init__(code, detail)
        self.code, self.detail = code, detail

    def __str__(self) -> str:
        return f"{self.detail} ({self.code})"


class Client:
    """A server, by default that of WFALEARN_URL and WFALEARN_TOKEN, or the one on this machine.

    Once it has answered, it may be away for `patience` seconds at a time.
    """

    def __init__(self, url: str | None = None, token: str | None = None, patience: float = 300) -> None:
        self.url = (url or os.environ.get("WFALEARN_URL") or "http://127.0.0.1:8080").rstrip("/")
        self.patience = patience
        token = token or os.environ.get("WFALEARN_TOKEN")
        self._headers = {"Content-Type": "application/json", **({"Authorization": f"Bearer {token}"} if token else {})}
        self._met = False

    def _send(self, method: str, path: str, body: bytes | None) -> tuple[int, str, str]:
        url = urlsplit(self.url if "://" in self.url else f"http://{self.url}")
        kind = http.client.HTTPSConnection if url.scheme == "https" else http.client.HTTPConnection
        connection = kind(url.netloc, timeout=300)
        try:
            connection.request(method, url.path + path, body, self._headers)
            reply = connection.getresponse()
            return reply.status, reply.getheader("Content-Type", ""), reply.read().decode()
        finally:
            connection.close()

    def request(self, method: str, path: str, body: Any = None) -> Any:
        """Gives a JSON reply parsed, and any other as text."""
        data = body if body is None or isinstance(body, bytes) else json.dumps(body).encode()
        # If the reply to one of these is lost, sending it again would create a second one.
        creates = method == "POST" and path.split("?")[0].endswith(("/sessions", "/automata", "/minimize"))
        deadline, pause = time.monotonic() + self.patience, 0.05
        while True:
            try:
                status, kind, text = self._send(method, path, data)
            except (OSError, http.client.HTTPException) as error:
                advice = "" if self._met else "; start one with `wfalearn serve`"
                failure = WfalearnError("unavailable", f"the server at {self.url} does not answer: {error}{advice}")
                if not self._met or (creates and not isinstance(error, ConnectionRefusedError)):
                    raise failure from error
            else:
                self._met = True
                reply: Any = json.loads(text) if "json" in kind else text
                if status < 300:
                    return reply
                problem = reply if "problem+json" in kind else {"code": "unavailable", "detail": f"HTTP {status}"}
                failure = WfalearnError(problem["code"], problem["detail"])
                if status not in (502, 503, 504):
                    raise failure
            if time.monotonic() + pause > deadline:
                raise failure
            time.sleep(pause * random.uniform(0.5, 1))
            pause = min(2 * pause, 5)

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
        identity = self.request("POST", f"/v1/automata?{query}", automaton)["id"]
        try:
            yield identity
        finally:
            self.request("DELETE", f"/v1/automata/{identity}")
