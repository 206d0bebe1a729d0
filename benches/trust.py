"""Black boxes that are learned by testing alone: how often the result is right, and what it costs."""

import base64
import binascii
import datetime
import random
import re
import statistics
import string
import zlib
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from harness import Connection, serving

SEEDS = {"quick": 20, "normal": 20, "thorough": 5}
"""For each effort."""


@dataclass
class Box:
    name: str
    semiring: str
    alphabet: str
    function: Callable[[str], int]
    hard: Sequence[str] = ()
    """Words that are easy to get wrong. They judge the result, and the learner never sees them."""
    example: str | None = None

    def judges(self) -> list[str]:
        """The hard words, each also with one symbol changed, and random words of every length up to 200."""
        rng = random.Random(self.name)
        words = list(self.hard)
        for word in list(self.hard) * (2000 // max(len(self.hard), 1)):
            place = rng.randint(0, len(word))
            words.append(word[:place] + rng.choice(["", *self.alphabet]) + word[place + rng.randint(0, 1) :])
        return words + ["".join(rng.choices(self.alphabet, k=length)) for length in [*range(200), *[*range(9)] * 50]]


def parses(parser: Callable[[str], object]) -> Callable[[str], int]:
    def is_valid(text: str) -> int:
        try:
            parser(text)
        except (ValueError, binascii.Error):
            return 0
        return 1

    return is_valid


def matches(pattern: str) -> Callable[[str], int]:
    return lambda text: int(re.fullmatch(pattern, text) is not None)


def isbn_sum(digits: str) -> int:
    return sum(int(digit) * (1 + 2 * (place % 2)) for place, digit in enumerate(digits)) % 10


def day_of_2023(text: str) -> object:
    return datetime.date.fromisoformat(f"2023-{text}")


def login(word: str) -> int:
    """The length of the replies of a server that wants h, u, p and d in turn, ignores n, and hangs up on the rest."""
    steps = word.replace("n", "")
    good = len(re.findall("h(?:u(?:p(?:dq?)*)?)?|", steps)[0])
    return 3 * good + (good < len(steps))


def lock(key: str) -> Callable[[str], int]:
    return lambda word: len(word) + word.startswith(key)


def count(factor: str) -> Callable[[str], int]:
    return lambda word: len(word) + word.count(factor)


DIGITS = string.digits
LETTERS = string.ascii_lowercase
TIMES = [f"{hour:02}:{minute:02}" for hour in range(30) for minute in range(0, 70, 3)]
DAYS = [f"{month:02}-{day:02}" for month in range(14) for day in range(33)]
VERSION = r"(0|[12][012]*)(\.(0|[12][012]*)){2}(-[ab012]+(\.[ab012]+)*)?"
BOXES = [
    Box("A binary number's value", "integer", "01", lambda word: int("0" + word, 2)),
    Box("The ISBN-13 check sum", "mod:10", DIGITS, isbn_sum),
    Box("A bit of CRC-32", "mod:2", "01", lambda word: zlib.crc32(word.encode()) & 1),
    Box("A counter that stops at 30", "integer", "abc", lambda word: min(word.count("b"), 30), ["b" * 45]),
    Box("A login's replies, summed", "integer", "hupdqnxy", login, ["hupdqdd", "hnunpndqq", "hupq"]),
    Box("`int(text, 0)`", "boolean", "01bx_- ", parses(lambda text: int(text, 0)), [" -0x_1b_0 ", "0b1_0", "0_0"]),
    Box("Base64", "boolean", "Az+=.", parses(lambda text: base64.b64decode(text, validate=True)), ["Az+AAz==", "Azz="]),
    Box("A time of day", "boolean", DIGITS + ":", matches("([01][0-9]|2[0-3]):[0-5][0-9]"), TIMES, "12:30"),
    Box("A version number", "boolean", "012.-ab", matches(VERSION), ["10.0.21-a1.0b", "0.0.0"], "1.0.2"),
    Box("A day of 2023", "boolean", DIGITS + "-", parses(day_of_2023), DAYS, "06-15"),
    Box("A factor of 3 in 26 letters", "integer", LETTERS, count("ing"), ["singing"]),
    Box("A factor of 4 in 26 letters", "integer", LETTERS, count("tion"), ["nationstion"]),
    Box("The same", "integer", LETTERS, count("tion"), ["nationstion"], "motion"),
    Box("A key of 5 in 3 symbols", "integer", "abc", lock("bcaac"), ["bcaacb"]),
    Box("A key of 8 in 3 symbols", "integer", "abc", lock("bcaacbba"), ["bcaacbbac"]),
    Box("A counter that stops at 300", "integer", "ab", lambda word: min(word.count("b"), 300), ["b" * 299, "b" * 350]),
    Box("A label of at most 255", "boolean", "a0-", matches("a[a0-]{0,254}"), ["a" * 255, "a0" * 128]),
]


def _learn(call: Connection, box: Box, effort: str, seed: int) -> tuple[bool, int]:
    """Whether the result is right, and its questions."""
    session = call.open(
        semiring=box.semiring,
        alphabet=list(box.alphabet),
        examples=[box.example] if box.example else [],
        equivalence={"mode": "testing", "effort": effort, "seed": seed},
    )
    last = call.teach(session, lambda word: box.function("".join(word)))
    words = box.judges()
    predicted = call("POST", f"{session}/hypothesis/membership", {"words": words})["weights"]
    is_right = last["type"] == "done" and predicted == [str(box.function(word)) for word in words]
    stats = call("GET", session)["stats"]
    call("DELETE", session)
    return is_right, stats["membership_queries"] + stats["test_queries"]


def _cell(call: Connection, box: Box, effort: str, seed: int) -> str:
    right, questions = zip(*(_learn(call, box, effort, seed + i) for i in range(SEEDS[effort])), strict=True)
    return f"{statistics.mean(right):.0%}; {statistics.median_low(questions):,}"


def black_boxes(seed: int) -> None:
    """Prints the table of docs/benchmarks.md. The costs are medians."""
    print("| Black box | Example | `quick` | `normal` | `thorough` |\n|---|---|---|---|---|")
    with serving() as server:
        call = server.connect()
        for box in BOXES:
            cells = " | ".join(_cell(call, box, effort, seed) for effort in SEEDS)
            example = f"`{box.example}`" if box.example else ""
            print(f"| {box.name} | {example} | {cells} |", flush=True)
