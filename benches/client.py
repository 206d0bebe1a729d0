"""The price of a word in Python, with a function that takes no time."""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from typing import Any

from aalpy.base import SUL  # type: ignore[import-untyped]
from aalpy.learning_algs import run_Lstar  # type: ignore[import-untyped]
from aalpy.oracles import RandomWordEqOracle  # type: ignore[import-untyped]
from harness import ROOT

TESTS = 100_000
LONGEST = 128
RUNS = 3

# It runs in a process of its own, so that the time includes the start of the private server.
OURS = f"""
import sys, time, wfalearn
calls = symbols = 0
def parity(word):
    global calls, symbols
    calls += 1
    symbols += len(word)
    return word.count("a") % 2
start = time.perf_counter()
wfalearn.learn(parity, "abc", equivalence={{"tests": {TESTS}, "max_length": {LONGEST}, "seed": int(sys.argv[1])}})
print(calls / (time.perf_counter() - start), symbols / calls)
"""


class Parity(SUL):  # type: ignore[misc]
    """The same function, which AALpy calls for each prefix of a word."""

    def __init__(self) -> None:
        super().__init__()
        self.word = ""
        self.words = 0

    def pre(self) -> None:
        self.word = ""
        self.words += 1

    def post(self) -> None:
        pass

    def step(self, letter: Any) -> int:
        self.word += letter or ""
        return self.word.count("a") % 2


def _ours(seed: int) -> tuple[float, float]:
    environment = {"PATH": f"{ROOT}/target/release{os.pathsep}", "PYTHONPATH": f"{ROOT}/clients/python/src"}
    with tempfile.TemporaryDirectory(dir=ROOT / "target") as folder:
        output = subprocess.check_output([sys.executable, "-c", OURS, str(seed)], cwd=folder, env=environment)
    rate, length = map(float, output.split())
    return rate, length


def _aalpy(length: float) -> float:
    system = Parity()
    oracle = RandomWordEqOracle(list("abc"), system, num_walks=TESTS, min_walk_len=1, max_walk_len=round(2 * length))
    start = time.perf_counter()
    run_Lstar(list("abc"), system, oracle, automaton_type="moore", cache_and_non_det_check=False, print_level=0)
    return system.words / (time.perf_counter() - start)


def overhead(seed: int) -> None:
    """Words a second through the private server, beside AALpy's. No server may be on port 8080."""
    runs = [_ours(seed + offset) for offset in range(RUNS)]
    rate, length = map(statistics.median, zip(*runs, strict=True))
    theirs = statistics.median(_aalpy(length) for _ in range(RUNS))
    print(f"words of {length:.0f} symbols: {rate:,.0f} a second, {rate / theirs:.2f} of AALpy's {theirs:,.0f}")
