"""A server process, a connection to it, and seeded targets."""

import http.client
import json
import random
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
PRIME = 2**61 - 1
Json = dict[str, Any]


class Connection:
    """One kept-alive connection. Any refusal is an error."""

    def __init__(self, address: str) -> None:
        self.http = http.client.HTTPConnection(address, timeout=900)

    def __call__(self, method: str, path: str, body: object = None) -> Any:
        self.http.request(method, path, None if body is None else json.dumps(body).encode())
        reply = self.http.getresponse()
        text = reply.read()
        if reply.status >= 300:
            raise RuntimeError(f"{method} {path}: {text[:300]!r}")
        return json.loads(text or "null")

    def open(self, **settings: object) -> str:
        return f"/v1/sessions/{self('POST', '/v1/sessions', settings)['id']}"

    def learn(self, target: Json, **settings: object) -> tuple[str, Json, float]:
        """A whole session with a registered teacher: its path, its end, and its seconds."""
        automaton = self("POST", "/v1/automata", target)["id"]
        start = time.perf_counter()
        session = self.open(automaton=automaton, **settings)
        state = self("GET", f"{session}?wait=800")
        return session, state, time.perf_counter() - start

    def teach(self, session: str, black_box: Callable[[list[str]], object], query: str = "") -> Json:
        """Answers membership questions until another kind comes."""
        question: Json = self("GET", f"{session}/question?{query}")
        while question["type"] in ("membership", "working"):
            message = answers(question.get("words", []), black_box)
            for item, ticket in zip(message["answers"], question.get("tickets", ()), strict=False):
                item["ticket"] = ticket
            question = self("POST", f"{session}/answers?{query}", message)
        return question


def answers(words: Sequence[list[str]], black_box: Callable[[list[str]], object]) -> Json:
    return {"type": "membership", "answers": [{"word": word, "weight": black_box(word)} for word in words]}


@dataclass
class Server:
    address: str
    process: int
    folder: Path

    def connect(self) -> Connection:
        return Connection(self.address)

    def mebibytes(self, field: str) -> float:
        return mebibytes(str(self.process), field)


def mebibytes(process: str, field: str) -> float:
    """VmRSS is the memory in use, and VmHWM its peak. Linux only."""
    status = Path(f"/proc/{process}/status").read_text()
    return int(status.split(f"{field}:")[1].split()[0]) / 1024


@contextmanager
def serving(database: str | None = None) -> Iterator[Server]:
    # Under target/, because the system's temporary folder may be in memory, where a commit costs nothing.
    with tempfile.TemporaryDirectory(dir=ROOT / "target") as folder:
        log = Path(folder, "log")
        flags = ["--listen", "127.0.0.1:0", "--database", database or f"sqlite:{folder}/bench.db"]
        with (
            log.open("w") as sink,
            subprocess.Popen([str(ROOT / "target/release/wfalearn"), *flags], stderr=sink) as process,
        ):
            try:
                while "listening on" not in log.read_text():
                    if process.poll() is not None:
                        raise RuntimeError(log.read_text())
                    time.sleep(0.02)
                yield Server(log.read_text().split("http://")[1].split()[0], process.pid, Path(folder))
            finally:
                process.kill()


def _automaton(semiring: str, initial: list[int], matrices: list[list[list[int]]], final: list[int]) -> Json:
    named = {f"s{index}": matrix for index, matrix in enumerate(matrices)}
    return {"semiring": semiring, "alphabet": list(named), "initial": initial, "matrices": named, "final": final}


def dense(states: int, semiring: str, seed: int, symbols: int = 2) -> Json:
    """Every weight is drawn from -3 to 3."""
    rng = random.Random(seed)
    rows = [rng.choices(range(-3, 4), k=states) for _ in range(symbols * states + 2)]
    return _automaton(semiring, rows.pop(), [rows[i * states : (i + 1) * states] for i in range(symbols)], rows.pop())


def protocol(states: int, semiring: str, seed: int, symbols: int = 6) -> Json:
    """A chain of states. Other symbols mostly go back to the start, and a last state sums the replies."""
    rng = random.Random(seed)
    matrices = [[[0] * states for _ in range(states)] for _ in range(symbols)]
    for state in range(states - 1):
        onward = rng.randrange(symbols)
        for symbol, matrix in enumerate(matrices):
            stray = rng.choice([0, 0, state, rng.randrange(state + 1)])
            matrix[state][(state + 1) % (states - 1) if symbol == onward else stray] = 1
            matrix[state][-1], matrix[-1][-1] = rng.choice([0, 0, 5, 9]), 1
    return _automaton(semiring, [1] + [0] * (states - 1), matrices, [0] * (states - 1) + [1])


def weigh(target: Json, word: Sequence[str]) -> int:
    row = [int(weight) for weight in target["initial"]]
    for symbol in word:
        row = [
            sum(x * int(y) for x, y in zip(row, column, strict=True))
            for column in zip(*target["matrices"][symbol], strict=True)
        ]
    return sum(x * int(y) for x, y in zip(row, target["final"], strict=True))
