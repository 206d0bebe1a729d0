"""Times the black box. A fast one is tested thoroughly, and the user of a slow one is told early what to expect."""

import sys
import time
from collections.abc import Callable
from datetime import timedelta
from typing import Any, Literal

Effort = Literal["quick", "normal", "thorough"]

TESTS: dict[Effort, int] = {"quick": 64, "normal": 1300, "thorough": 54_000}
"""The words that test a small hypothesis."""
STEPS: dict[Effort, int] = {"quick": 600, "normal": 29_000, "thorough": 300_000}
"""The most inputs and resets that test a small Mealy machine."""
FEW_SECONDS = 5.0
"""Thorough tests begin if the black box can answer them within this time of the start."""
TOO_LONG = 8.0
"""They are given up if the run takes this long after all."""
LONG_RUN = 10.0
"""A run that may take longer is worth a warning."""
ANSWERS_TIMED = 2


class Pace:
    """It warns of a slow black box if the user has left the price open, and may then also `raise_effort`."""

    def __init__(self, is_mealy: bool, workers: int, *, is_open: bool, raise_effort: bool, quiet: bool) -> None:
        self._is_mealy = is_mealy
        self._workers = workers
        self._may_warn = is_open
        self._may_raise = is_open and raise_effort
        self._quiet = quiet
        self._began = time.monotonic()
        self._has_started = False
        self._words = self._steps = 0
        self._seconds = 0.0
        self.effort: Effort | None = None
        """The one that it has chosen."""

    def timed(self, ask: Callable[[list[str]], dict[str, Any]]) -> Callable[[list[str]], dict[str, Any]]:
        def ask_and_time(word: list[str]) -> dict[str, Any]:
            began = time.perf_counter()
            item = ask(word)
            # The first call may load or connect.
            if self._has_started:
                self._seconds += time.perf_counter() - began
                self._words += 1
                self._steps += len(word) + 1
            self._has_started = True
            return item

        return ask_and_time

    def warn_if_slow(self) -> None:
        if self._may_warn and self._words >= ANSWERS_TIMED and self._testing_time("normal") > LONG_RUN:
            normal = timedelta(seconds=round(self._testing_time("normal")))
            quick = timedelta(seconds=round(self._testing_time("quick")))
            per_word = self._seconds / self._words
            self._tell(
                f"The black box takes {per_word:.3g} s a word, so this run may take {normal} or more. "
                f'With effort="quick" it takes about {quick}, and looks for less.'
            )
            self._may_warn = False

    def changes_effort(self, question: dict[str, Any]) -> bool:
        """Whether it is time for another `effort`, now that the session has this `question`."""
        elapsed = time.monotonic() - self._began
        if question["type"] == "done" and self._may_raise:
            self._may_raise = False
            # An older server knows no effort.
            has_effort = bool((question.get("evidence") or {}).get("effort"))
            if has_effort and elapsed + self._testing_time("thorough") <= FEW_SECONDS:
                self._tell("The black box is fast, so the effort is thorough. effort= sets it.")
                self.effort = "thorough"
                return True
        if question["type"] == "membership" and self.effort == "thorough" and elapsed > TOO_LONG:
            self._tell('The thorough tests take too long, so the effort is normal. effort="thorough" finishes them.')
            self.effort = "normal"
            return True
        return False

    def _tell(self, text: str) -> None:
        if not self._quiet:
            # It takes the place of a terminal's progress bar, which goes on below it.
            start = "\r\x1b[K" if sys.stderr and sys.stderr.isatty() else ""
            print(start + text, file=sys.stderr, flush=True)

    def _testing_time(self, effort: Effort) -> float:
        share = STEPS[effort] / max(self._steps, 1) if self._is_mealy else TESTS[effort] / max(self._words, 1)
        return share * self._seconds / self._workers
