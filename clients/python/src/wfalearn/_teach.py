"""Answers the questions of a session."""

import sys
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, as_completed
from dataclasses import dataclass
from typing import Any
from urllib.parse import quote

from ._automaton import Automaton
from ._client import Client, WfalearnError
from ._machine import Machine

BETWEEN_SENDS = 0.1
"""Seconds. A slow function has each answer stored at once, and a fast one has many stored together."""


@dataclass(frozen=True)
class Progress:
    session: str
    states: int
    questions: int


class Stopped(WfalearnError):
    """A limit was met. `hypothesis` is the best so far. `learn(..., resume=error.session, limits=...)` goes on."""

    session: str
    hypothesis: Automaton | Machine | None


def print_progress(progress: Progress) -> None:
    line = f"session {progress.session}: {progress.states} states, {progress.questions} questions"
    print(line, end="\r" if sys.stderr.isatty() else "\n", file=sys.stderr, flush=True)


def _answer(words: list[list[str]], ask: Callable[[list[str]], Any], workers: int, send: Callable[[Any], None]) -> None:
    """Whatever ends this, the answers that have been computed are sent."""
    ready: list[dict[str, Any]] = []
    sent = 0.0

    def weigh(word: list[str]) -> None:
        ready.append(ask(word))

    def flush(after: float) -> None:
        nonlocal sent
        if (count := len(ready)) and time.monotonic() - sent >= after:
            send(ready[:count])
            del ready[:count]
            sent = time.monotonic()

    pool = ThreadPoolExecutor(workers)
    try:
        # One worker is the caller's own thread, for functions that must not leave it.
        jobs = [pool.submit(weigh, word) for word in words] if workers > 1 else []
        for _ in (job.result() for job in as_completed(jobs)) if jobs else map(weigh, words):
            flush(BETWEEN_SENDS)
    finally:
        pool.shutdown(cancel_futures=True)
        flush(0)


def result(session: str, *, server: str | Client | None = None) -> Automaton | Machine:
    """The result of a session; or, if it is not done, its best hypothesis so far, which has no `guarantee`."""
    client = connect(server)
    return _model(client.request("GET", f"{session_path(session)}/result"), client, session)


def _model(message: dict[str, Any], client: Client, session: str) -> Automaton | Machine:
    kind = Automaton if "semiring" in message["hypothesis"] else Machine
    return kind(message, client, session)


def connect(server: str | Client | None) -> Client:
    client = server if isinstance(server, Client) else Client(server)
    client.request("GET", "/v1/semirings")
    return client


def session_path(session: str) -> str:
    return f"/v1/sessions/{quote(session, safe='')}"


def teach(
    client: Client,
    session: str,
    ask: Callable[[list[str]], Any],
    refute: object,
    workers: int,
    report: Callable[[Progress], object] | None,
) -> Automaton | Machine:
    path, reported = f"/v1/sessions/{session}", -1e9
    claimed: object = ()
    unanswered = 0

    def show(unanswered: int, after: float) -> None:
        nonlocal reported
        if report and time.monotonic() - reported >= after:
            stats, reported = client.request("GET", path)["stats"], time.monotonic()
            report(Progress(session, stats["states"], stats["membership_queries"] + stats["test_queries"] - unanswered))

    def send(answers: list[dict[str, Any]]) -> None:
        nonlocal unanswered
        client.request("POST", f"{path}/answers?wait=0&max=1", {"type": "membership", "answers": answers})
        unanswered -= len(answers)
        if unanswered:
            show(unanswered, 1)

    while True:
        question = client.request("GET", f"{path}/question")
        unanswered = len(question.get("words", ()))
        show(unanswered, 0 if question["type"] in ("done", "stopped") else 1)
        if question["type"] == "membership":
            _answer(question["words"], ask, workers, send)
        elif question["type"] == "equivalence":
            if not callable(refute):
                raise TypeError("the session asks equivalence questions, so give equivalence=callback")
            word = refute(_model(question, client, session))
            word = None if word is None else [str(symbol) for symbol in word]
            if "notice" in question and word == claimed:
                raise ValueError(f"the equivalence callback gave a wrong counterexample twice: {question['notice']}")
            claimed, verdict = word, {"equivalent": word is None, "counterexample": word}
            client.request(
                "POST", f"{path}/answers?wait=0", {"type": "equivalence", "round": question["round"], **verdict}
            )
        elif question["type"] == "done":
            return _model(question, client, session)
        elif question["type"] == "stopped":
            raise _stopped(client, session, question["reason"])


def _stopped(client: Client, session: str, reason: dict[str, str]) -> Stopped:
    error = Stopped(reason["code"], reason["detail"])
    error.session, error.hypothesis = session, None
    try:
        error.hypothesis = result(session, server=client)
    except WfalearnError as missing:
        error.add_note(f"There is no last hypothesis: {missing}")
    return error
