"""How a run is going, and its display in a terminal, a notebook or a log."""

import html
import importlib
import shutil
import sys
from dataclasses import dataclass
from datetime import timedelta
from typing import Any

BAR_WIDTH = 12


@dataclass(frozen=True)
class Progress:
    """`phase` is "choosing", "learning", "asking", "testing", "done" or "stopped". `rate` is in questions a second.

    In the phase "testing", `share` of the tests have passed, and the rest take about `seconds_left` if none fails.
    `url` is the session's page.
    """

    session: str
    states: int
    questions: int
    phase: str = "learning"
    rate: float = 0.0
    share: float | None = None
    seconds_left: float | None = None
    url: str = ""

    def __str__(self) -> str:
        line = f"{self.phase}: {self.states} states, {self.questions} questions, {self.rate:.1f} a second"
        if self.seconds_left is None:
            return line
        return f"{line}, {timedelta(seconds=round(min(self.seconds_left, 1e9)))} left"


class Log:
    """A line now and then, on standard error."""

    seconds_between = 1.0

    def __call__(self, progress: Progress) -> None:
        print(f"session {progress.session}: {progress}", file=sys.stderr, flush=True)

    def close(self) -> None:
        """Leaves the last line standing."""


class TerminalBar(Log):
    seconds_between = 0.2
    _has_begun = False

    def __call__(self, progress: Progress) -> None:
        if not self._has_begun:
            print(progress.url, file=sys.stderr)
            self._has_begun = True
        filled = 0 if progress.share is None else round(BAR_WIDTH * progress.share)
        bar = "" if progress.share is None else f"[{'#' * filled:<{BAR_WIDTH}}] "
        width = shutil.get_terminal_size().columns - 1
        print(f"\r{bar + str(progress):<{width}.{width}}", end="", file=sys.stderr, flush=True)

    def close(self) -> None:
        if self._has_begun:
            print(file=sys.stderr)


class NotebookBar(Log):
    seconds_between = 0.5
    _handle: Any = None

    def __call__(self, progress: Progress) -> None:
        share = 1 if progress.phase in ("done", "stopped") else progress.share
        value = "" if share is None else f' value="{share:.3f}"'
        link = f'<a href="{html.escape(progress.url)}" target="_blank">its page</a>'
        markup = f"<progress{value}></progress> {html.escape(str(progress))} · {link}"
        shown = {"text/html": markup, "text/plain": str(progress)}
        if self._handle is None:
            self._handle = importlib.import_module("IPython.display").display(shown, raw=True, display_id=True)
        else:
            self._handle.update(shown, raw=True)


def live_bar() -> Log | None:
    """None if nobody is watching."""
    shell = getattr(sys.modules.get("IPython"), "get_ipython", lambda: None)()
    if hasattr(shell, "kernel"):
        return NotebookBar()
    return TerminalBar() if sys.stderr and sys.stderr.isatty() else None
