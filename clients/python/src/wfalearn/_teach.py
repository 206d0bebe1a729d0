"""Answers the questions of a session."""

import math
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, as_completed
from typing import Any
from urllib.parse import quote

from ._automaton import Automaton
from ._checksum import Checksum
from ._client import Client, WfalearnError
from ._distribution import Distribution
from ._machine import Machine
from ._model import page_url
from ._pace import Pace
from ._progress import Log, Progress
from ._server import connect

BETWEEN_SENDS = 0.1
"""Seconds. A slow function has each answer stored at once, and a fast one has many stored together."""
BETWEEN_REPORTS = 1.0


class Stopped(WfalearnError):
    """A limit was met, or the answers lead no further. `hypothesis` is the best so far.

    After a limit, `learn(..., resume=error.session, limits=...)` goes on.
    """

    session: str
    hypothesis: Automaton | Machine | None


def _answer(count: int, ask: Callable[[int], Any], workers: int, send: Callable[[Any], bool]) -> None:
    """Asks for each place below `count`, while `send` says that more answers are wanted.

    Whatever ends this, the answers that have been computed are sent.
    """
    ready: list[dict[str, Any]] = []
    sent = time.monotonic()

    def weigh(place: int) -> None:
        ready.append(ask(place))

    def flush(after: float) -> bool:
        nonlocal sent
        if not (done := len(ready)) or time.monotonic() - sent < after:
            return True
        wants_more = send(ready[:done])
        del ready[:done]
        sent = time.monotonic()
        return wants_more

    pool = ThreadPoolExecutor(workers)
    try:
        # One worker is the caller's own thread, for functions that must not leave it.
        jobs = [pool.submit(weigh, place) for place in range(count)] if workers > 1 else []
        for _ in (job.result() for job in as_completed(jobs)) if jobs else map(weigh, range(count)):
            if not flush(BETWEEN_SENDS):
                break
    finally:
        pool.shutdown(cancel_futures=True)
        flush(0)


def result(session: str, *, server: str | Client | None = None) -> Automaton | Machine:
    """The result of a session; or, if it is not done, its best hypothesis so far, which has no `guarantee`."""
    client = connect(server)
    return _model(client.request("GET", f"{session_path(session)}/result"), client, session)


def _model(message: dict[str, Any], client: Client, session: str) -> Automaton | Machine:
    if "frame" in message["hypothesis"]:
        return Checksum(message, client, session)
    if message.get("held_out", {}).get("perplexity"):
        return Distribution(message, client, session)
    kind = Automaton if "semiring" in message["hypothesis"] else Machine
    return kind(message, client, session)


def session_path(session: str) -> str:
    return f"/v1/sessions/{quote(session, safe='')}"


class Teacher:
    """Answers one session with `ask`, which gives the item of the API's `answers` for a word."""

    def __init__(
        self,
        client: Client,
        session: str,
        ask: Callable[[list[str]], dict[str, Any]],
        workers: int,
        report: Callable[[Progress], object] | None,
        pace: Pace,
    ) -> None:
        self._client = client
        self._session = session
        self._path = session_path(session)
        self._ask = pace.timed(ask)
        self._pace = pace
        self._workers = workers
        self._report = report
        self._reported = -math.inf
        self._began = time.monotonic()
        self._answered = 0
        self._unanswered = 0
        self._claimed: object = ()
        self._rechecked = 0
        self._last_recheck: dict[str, Any] = {"cursor": "", "covers_result": False}

    def teach(self, refute: object, recheck: bool) -> Automaton | Machine:
        while True:
            question = self._client.request("GET", f"{self._path}/question")
            if self._pace.changes_effort(question):
                self._client.request("PATCH", self._path, {"equivalence": {"effort": self._pace.effort}})
                continue
            if recheck and question["type"] != "working":
                self._recheck()
            self._unanswered = len(question.get("words", ()))
            self._show(question["type"] in ("done", "stopped"))
            if question["type"] == "membership":
                self._answer_question(question["words"], question.get("tickets"))
            elif question["type"] == "equivalence":
                self._judge(question, refute)
            elif question["type"] == "done":
                return self._result(question)
            elif question["type"] == "stopped":
                raise _stopped(self._client, self._session, question["reason"])

    def answer(self, words: list[list[str]]) -> None:
        """Asks `words`, which are no part of the open question."""
        _answer(len(words), lambda place: self._ask(words[place]), self._workers, lambda items: bool(self._send(items)))

    def _answer_question(self, words: list[list[str]], tickets: list[str] | None) -> None:
        """It stops if the question is withdrawn, which never happens to one with `tickets`."""

        def ask(place: int) -> dict[str, Any]:
            item = self._ask(words[place])
            return {**item, "ticket": tickets[place]} if tickets else item

        def send(items: list[dict[str, Any]]) -> bool:
            still_open = self._send(items).get("words", ())
            return bool(tickets) or any(word in words for word in still_open)

        _answer(len(words), ask, self._workers, send)

    def _recheck(self) -> None:
        """Asks again the words that the server names. It refuses an answer that differs from the first."""
        try:
            due = self._client.request("GET", f"{self._path}/recheck?cursor={self._last_recheck['cursor']}")
        except WfalearnError as error:
            # A server before 0.3.0 has no such route.
            if error.code == "not_found":
                return
            raise
        self._last_recheck = due
        self._rechecked += len(due["words"])
        self.answer(due["words"])

    def _send(self, answers: list[dict[str, Any]]) -> Any:
        """Gives the question that is open then, with its first word."""
        message = {"type": "membership", "answers": answers}
        question = self._client.request("POST", f"{self._path}/answers?wait=0&max=1", message)
        self._pace.warn_if_slow()
        self._answered += len(answers)
        self._unanswered -= len(answers)
        if self._unanswered > 0:
            self._show()
        return question

    def _show(self, is_over: bool = False) -> None:
        between = self._report.seconds_between if isinstance(self._report, Log) else BETWEEN_REPORTS
        if not self._report or not (is_over or time.monotonic() - self._reported >= between):
            return
        session = self._client.request("GET", self._path)
        self._reported = time.monotonic()
        stats = session["stats"]
        asked = stats["membership_queries"] + stats["test_queries"] + stats.get("repeats", 0)
        rate = self._answered / max(self._reported - self._began, 1e-3)
        share = seconds_left = None
        if (tests_left := session.get("tests_left")) is not None:
            left = tests_left + self._unanswered
            passed = (session["evidence"] or {}).get("since_last_surprise", 0)
            share = passed / max(passed + left, 1)
            seconds_left = left / rate if rate else None
        phase = session.get("phase") or session["status"]
        url = page_url(self._client, self._session)
        questions = asked - self._unanswered
        self._report(Progress(self._session, stats["states"], questions, phase, rate, share, seconds_left, url))

    def _judge(self, question: dict[str, Any], refute: object) -> None:
        if not callable(refute):
            raise TypeError("the session asks equivalence questions, so give equivalence=callback")
        word = refute(_model(question, self._client, self._session))
        word = None if word is None else [str(symbol) for symbol in word]
        if "notice" in question and word == self._claimed:
            raise ValueError(f"the equivalence callback gave a wrong counterexample twice: {question['notice']}")
        self._claimed = word
        verdict = {"type": "equivalence", "round": question["round"], "equivalent": word is None}
        self._client.request("POST", f"{self._path}/answers?wait=0", {**verdict, "counterexample": word})

    def _result(self, question: dict[str, Any]) -> Automaton | Machine:
        learned = _model(question, self._client, self._session)
        learned.rechecked = self._rechecked
        if self._last_recheck["covers_result"]:
            learned.warnings = [warning for warning in learned.warnings if warning.code != "lone_words"]
        return learned


def _stopped(client: Client, session: str, reason: dict[str, str]) -> Stopped:
    error = Stopped(reason["code"], reason["detail"])
    error.session, error.hypothesis = session, None
    try:
        error.hypothesis = result(session, server=client)
    except WfalearnError as missing:
        error.add_note(f"There is no last hypothesis: {missing}")
    return error
