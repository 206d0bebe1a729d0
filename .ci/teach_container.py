"""For .ci/container: `begin FILE` teaches half a session and prints its id; `finish FILE ID` teaches the rest."""

import json
import sys
from pathlib import Path

import wfalearn

step, record = sys.argv[1], Path(sys.argv[2])
asked: list[str] = json.loads(record.read_text()) if step == "finish" else []


def binary_value(word: str) -> int:
    assert word not in asked, f"{word!r} is asked again"
    asked.append(word)
    return int(word or "0", 2)


if step == "begin":
    try:
        wfalearn.learn(binary_value, "01", "integer", limits={"max_queries": 200})
    except wfalearn.Stopped as stopped:
        record.write_text(json.dumps(asked))
        print(stopped.session)
    else:
        sys.exit("the session has not stopped at its budget")
else:
    model = wfalearn.learn(binary_value, "01", resume=sys.argv[3], limits={"max_queries": 100_000})
    assert (model.guarantee, model.states, model("1101")) == ("tested", 2, 13)
