#!/usr/bin/env python3
"""Teach "the number of a's, squared" over a WebSocket.

Needs `pip install websockets`. Usage: socket_teacher.py [URL]
"""

import json
import sys
import urllib.request

from websockets.sync.client import connect

SERVER = sys.argv[1] if len(sys.argv) > 1 else "http://127.0.0.1:8080"

settings = {"semiring": "integer", "alphabet": ["a", "b"], "equivalence": {"mode": "testing"}}
with urllib.request.urlopen(f"{SERVER}/v1/sessions", json.dumps(settings).encode()) as reply:
    session = json.load(reply)["id"]

with connect(f"{SERVER.replace('http', 'ws', 1)}/v1/sessions/{session}/ws?max=100") as socket:
    while (message := json.loads(socket.recv()))["type"] == "membership":
        answers = [{"word": word, "weight": word.count("a") ** 2} for word in message["words"]]
        socket.send(json.dumps({"type": "membership", "answers": answers}))

if message["type"] != "done":
    sys.exit(str(message))
print(len(message["hypothesis"]["states"]), "states,", message["guarantee"])
