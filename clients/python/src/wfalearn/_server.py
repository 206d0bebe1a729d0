"""Finds a server, or runs one of its own that ends with this process."""

import atexit
import importlib.metadata
import json
import os
import shutil
import subprocess
import threading
from contextlib import suppress
from typing import IO

from ._client import Client, WfalearnError

PROBE_SECONDS = 2
STOP_SECONDS = 10


class PrivateServer:
    """It stops when its input is closed, so it also ends if this process is killed."""

    def __init__(self, binary: str) -> None:
        command = [binary, "serve", "--listen", "127.0.0.1:0", "--until-input-ends", "--log-format", "json"]
        # In a session of its own it outlives Ctrl-C, and takes the answers that are still on their way.
        self._process = subprocess.Popen(
            command,
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.PIPE,
            env={**os.environ, "RUST_LOG": "info"},
            start_new_session=True,
        )
        self._owner = os.getpid()
        atexit.register(self.stop)
        log = self._process.stderr
        assert log is not None
        with log:
            self.url = _address_in(log)
            threading.Thread(target=_discard, args=[os.dup(log.fileno())], daemon=True).start()

    def is_running(self) -> bool:
        return os.getpid() != self._owner or self._process.poll() is None

    def stop(self) -> None:
        if os.getpid() != self._owner or self._process.stdin is None:
            return
        self._process.stdin.close()
        # A forked worker may hold the input open.
        self._process.terminate()
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(STOP_SECONDS)


def _address_in(log: IO[bytes]) -> str:
    lines = []
    for line in log:
        if b"listening on " in line:
            return str(json.loads(line)["fields"]["message"].removeprefix("listening on "))
        lines.append(line.decode(errors="replace").strip())
    raise WfalearnError("unavailable", f"a private server could not start: {' '.join(lines)}")


def _discard(descriptor: int) -> None:
    # It reads a bare descriptor, because a thread that holds a file's lock stops Python from exiting.
    while os.read(descriptor, 1 << 16):
        pass
    os.close(descriptor)


def _binary() -> str | None:
    """The one that came in the same wheel, which need not be on the path; or else the one on the path."""
    with suppress(importlib.metadata.PackageNotFoundError):
        for file in importlib.metadata.files("wfalearn") or ():
            if file.name in ("wfalearn", "wfalearn.exe") and os.path.isfile(str(file.locate())):
                return str(file.locate())
    return shutil.which("wfalearn")


def _is_wfalearn(url: str) -> bool:
    """Another program may well have that port, so it is not sent the token."""
    probe = Client(url, patience=0)
    probe.timeout = PROBE_SECONDS
    probe.forget_token()
    try:
        return bool(probe.request("GET", "/openapi.json")["info"]["title"] == "wfalearn")
    except (WfalearnError, ValueError, TypeError, KeyError):
        return False


_private: PrivateServer | None = None
_starting = threading.Lock()


def _unnamed_url() -> str:
    global _private
    with _starting:
        if _private and _private.is_running():
            return _private.url
        url = Client().url
        if _is_wfalearn(url) or (binary := _binary()) is None:
            return url
        _private = PrivateServer(binary)
        return _private.url


def connect(server: str | Client | None) -> Client:
    if not server and not os.environ.get("WFALEARN_URL"):
        server = _unnamed_url()
    client = server if isinstance(server, Client) else Client(server)
    client.request("GET", "/v1/semirings")
    return client
