"""Black boxes that err: how often the result is right, and at what price, beside asking each word three times."""

import random
import statistics
from collections.abc import Callable

from harness import Connection, Json, serving
from trust import BOXES, Box

RATES = (0.001, 0.01, 0.05, 0.1, 0.2)
SEEDS = 10
NAMES = ("A binary number's value", "The ISBN-13 check sum", "A bit of CRC-32", "A login's replies, summed", "Base64")
MOST_STATES = 64
"""A run that wrong answers mislead is stopped here, and counts as wrong."""


class Erring:
    """Each call errs on its own, and always in the same way, which is the worst case for a vote."""

    def __init__(self, box: Box, rate: float, seed: int) -> None:
        self.box = box
        self.rate = rate
        self.calls = 0
        self._rng = random.Random(seed)

    def once(self, word: list[str]) -> int:
        self.calls += 1
        return self.box.function("".join(word)) ^ (self._rng.random() < self.rate)

    def thrice(self, word: list[str]) -> int:
        return statistics.mode(self.once(word) for _ in range(3))


def is_learned(api: Connection, box: Box, seed: int, ask: Callable[[list[str]], int], unreliable: bool) -> int | None:
    """The states of the result, if it is right on every word that judges it."""
    session = api.open(
        semiring=box.semiring,
        alphabet=list(box.alphabet),
        equivalence={"mode": "testing", "seed": seed},
        limits={"max_states": MOST_STATES, "max_queries": 100_000},
        unreliable=unreliable,
    )
    last: Json = api.teach(session, ask)
    if last["type"] != "done":
        return None
    words = box.judges()
    weights = api("POST", f"{session}/hypothesis/membership", {"words": words})["weights"]
    is_right = weights == [str(box.function(word)) for word in words]
    return len(last["hypothesis"]["states"]) if is_right else None


def wrong_answers(seed: int) -> None:
    boxes = [box for box in BOXES if box.name in NAMES]
    print(f"{SEEDS} seeds each of: {', '.join(box.name for box in boxes)}\n")
    print("| Wrong answers | `unreliable`: right | Median price | Highest | Each word three times: right |")
    print("|---:|---:|---:|---:|---:|")
    with serving() as server:
        api = server.connect()
        runs = [(box, seed + index) for box in boxes for index in range(SEEDS)]
        clean = [Erring(box, 0, run) for box, run in runs]
        states = [is_learned(api, box, run, exact.once, False) for (box, run), exact in zip(runs, clean, strict=True)]
        for rate in RATES:
            prices = []
            right = right_thrice = 0
            for (box, run), exact, fewest in zip(runs, clean, states, strict=True):
                erring = Erring(box, rate, run)
                right += fewest is not None and is_learned(api, box, run, erring.once, True) == fewest
                prices.append(erring.calls / exact.calls)
                right_thrice += fewest is not None and is_learned(api, box, run, erring.thrice, False) == fewest
            cells = [f"{rate:.1%}", f"{right} of {len(runs)}", f"{statistics.median(prices):.2f}", f"{max(prices):.2f}"]
            print(f"| {' | '.join(cells)} | {right_thrice} of {len(runs)} |", flush=True)
