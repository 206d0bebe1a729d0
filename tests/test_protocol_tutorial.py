"""Runs the commands of docs/protocols.md, which learn a real mail server."""

import json
import os
import re
import socket
import subprocess
from pathlib import Path
from xml.etree import ElementTree

from conftest import BINARY

ROOT = Path(__file__).parent.parent


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def test_the_tutorial_learns_aiosmtpd_draws_it_and_finds_what_a_new_setting_changes(tmp_path):
    script = "".join(re.findall(r"```sh\n(.*?)```", (ROOT / "docs/protocols.md").read_text(), re.DOTALL))
    ports = {"8025": str(free_port()), "8026": str(free_port())}
    script = re.sub(r"\b802[56]\b", lambda port: ports[port[0]], script)
    script = re.sub(r"^pip install .*", "", script, flags=re.MULTILINE)
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    run = subprocess.run(
        ["bash", "-c", f"trap 'kill $(jobs -p) 2> /dev/null || true' EXIT; set -e; {script}"],
        cwd=tmp_path,
        env={**os.environ, "PATH": f"{Path(BINARY).resolve().parent}{os.pathsep}{os.environ['PATH']}"},
        capture_output=True,
        text=True,
        timeout=600,
        check=False,
    )
    assert run.returncode == 0, run.stderr

    # RFC 5321, section 4.1.4: a greeting, a sender, a recipient and the data, in that order.
    moves = {(t["from"], t["symbol"]): t for t in json.loads((tmp_path / "smtp.json").read_text())["transitions"]}
    state, replies = "q0", []
    for symbol in ["MAIL", "HELO", "RCPT", "MAIL", "DATA", "RCPT", "DATA", "DATA", "QUIT", "HELO"]:
        replies.append(moves[state, symbol]["output"])
        state = moves[state, symbol]["to"]
    assert replies == ["503", "250", "503", "250", "503", "250", "354 250", "503", "221", "closed"]
    assert len(moves) == 5 * 6
    assert "DATA / 354 250" in "".join(ElementTree.parse(tmp_path / "smtp.svg").getroot().itertext())
    assert (tmp_path / "smtp.svg").read_text() == (ROOT / "docs/smtp.svg").read_text()
    assert re.search(r'4 +"DATA" +"354 250" +"354 552" +<- differs', run.stderr)
