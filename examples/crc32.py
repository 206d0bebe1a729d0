#!/usr/bin/env python3
"""Learn the lowest bit of zlib's CRC-32 from its answers alone. Usage: crc32.py [URL]"""

import json
import sys
import urllib.request
import zlib
from typing import Any

SERVER = sys.argv[1] if len(sys.argv) > 1 else "http://127.0.0.1:8080"


def call(path: str, body: object = None) -> Any:
    with urllib.request.urlopen(SERVER + path, None if body is None else json.dumps(body).encode()) as reply:
        return json.load(reply)


def black_box(word: list[str]) -> int:
    return zlib.crc32("".join(word).encode()) & 1


settings = {"name": "CRC-32, bit 0", "semiring": "mod:2", "alphabet": ["0", "1"], "equivalence": {"mode": "testing"}}
session = "/v1/sessions/" + call("/v1/sessions", settings)["id"]
question = call(session + "/question")
while question["type"] in ("membership", "working"):
    answers = [{"word": word, "weight": black_box(word)} for word in question.get("words", [])]
    question = call(session + "/answers", {"type": "membership", "answers": answers})
if question["type"] != "done":
    sys.exit(question["reason"]["detail"])

print(len(question["hypothesis"]["states"]), "states,", question["guarantee"])
unseen = list(format(3**200, "b"))
predicted = call(session + "/hypothesis/membership", {"words": [unseen]})["weights"][0]
print(f"on a new word of {len(unseen)} symbols it predicts {predicted}, and zlib says {black_box(unseen)}")
