"""The real binary, for the tests of the Python client, the web page and the OpenAPI document."""

import os
import subprocess
import time
from pathlib import Path

import pytest

BINARY = os.environ.get("WFALEARN_BIN", str(Path(__file__).parent / "target/debug/wfalearn"))


class Server:
    def __init__(self, folder):
        self.folder, self.address = folder, "127.0.0.1:0"
        self.start()

    def start(self, *flags):
        log = self.folder / "log"
        with log.open("w") as sink:
            self.process = subprocess.Popen([BINARY, "--listen", self.address, *flags], cwd=self.folder, stderr=sink)
        while "listening on" not in log.read_text():
            assert self.process.poll() is None, log.read_text()
            time.sleep(0.02)
        self.address = log.read_text().split("http://")[1].split()[0]
        self.url = f"http://{self.address}"

    def kill(self):
        self.process.kill()
        self.process.wait()


@pytest.fixture
def server(tmp_path):
    running = Server(tmp_path)
    yield running
    running.kill()


@pytest.fixture(autouse=True)
def steady_effort(monkeypatch):
    """No function counts as fast, so that no test depends on the speed of the machine."""
    monkeypatch.setattr("wfalearn._pace.FEW_SECONDS", 0)
