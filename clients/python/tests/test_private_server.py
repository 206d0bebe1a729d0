"""A call with no server, in a process of its own."""

import http.server
import os
import socket
import subprocess
import sys
import threading
import time
from pathlib import Path

import pytest

import wfalearn

BINARY = Path(os.environ.get("WFALEARN_BIN", Path(__file__).parents[3] / "target/debug/wfalearn"))
COUNTER = """
import os, signal, sys, time, wfalearn
wfalearn._client.DEFAULT_URL = sys.argv[1]
calls = 0
def count(word):
    global calls
    calls += 1
    return word.count("a")
"""


@pytest.fixture
def stranger():
    """Another program at the default address, which keeps the headers that it is sent."""
    seen = []

    class Handler(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            seen.append(str(self.headers))
            self.send_error(404)

    with http.server.HTTPServer(("127.0.0.1", 0), Handler) as other:
        threading.Thread(target=other.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{other.server_port}", seen
        other.shutdown()


def run(folder, default_url, script, **variables):
    (folder / "bin").mkdir(exist_ok=True)
    if not (folder / "bin/wfalearn").exists():
        (folder / "bin/wfalearn").symlink_to(BINARY)
    environment = {"PATH": str(folder / "bin"), "PYTHONPATH": str(Path(wfalearn.__file__).parents[1]), **variables}
    command = [sys.executable, "-c", COUNTER + script, default_url]
    return subprocess.run(
        command, cwd=folder, env=environment, capture_output=True, text=True, timeout=120, check=False
    )


def assert_ends(url):
    port = int(url.split(":")[2].split("/")[0])
    for _ in range(300):
        with socket.socket() as probe:
            if probe.connect_ex(("127.0.0.1", port)):
                return
        time.sleep(0.05)
    pytest.fail("the private server is still there")


def test_it_ends_with_a_killed_process_and_the_session_goes_on(tmp_path, stranger):
    crash = """
def report(progress):
    if progress.questions > 300:
        print(progress.session, progress.url, flush=True)
        os.kill(os.getpid(), signal.SIGKILL)
wfalearn._teach.BETWEEN_REPORTS = 0
wfalearn.learn(count, "ab", progress=report)
"""
    session, url = run(tmp_path, stranger[0], crash, WFALEARN_TOKEN="hush").stdout.split()
    assert_ends(url)
    assert stranger[1] and "hush" not in "".join(stranger[1])
    resume = f"model = wfalearn.learn(count, resume={session!r})\n"
    resume += "print(model('abaa'), calls, model.evidence.words, model.url)"
    resumed = run(tmp_path, stranger[0], resume)
    weight, calls, words, url = resumed.stdout.split()
    assert (weight, resumed.stderr) == ("3", "")
    assert int(calls) < int(words) - 200
    assert_ends(url)


def test_a_server_at_the_default_address_is_used(tmp_path, server):
    folder = tmp_path / "elsewhere"
    folder.mkdir()
    assert run(folder, server.url, "print(wfalearn.learn(count, 'ab').url)").stdout.startswith(server.url)
    assert not (folder / "wfalearn.db").exists()


def test_a_server_that_cannot_start_says_why(tmp_path, stranger):
    failed = run(tmp_path, stranger[0], "wfalearn.learn(count, 'ab')", WFALEARN_DATABASE="sqlite:missing/folder/a.db")
    assert "a private server could not start" in failed.stderr and "missing/folder" in failed.stderr


def test_it_leaves_nothing_open(tmp_path):
    script = "import wfalearn._server as s, sys; server = s.PrivateServer(sys.argv[1]); server.stop()"
    command = [sys.executable, "-X", "dev", "-c", script, str(BINARY)]
    assert subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True).stderr == ""
