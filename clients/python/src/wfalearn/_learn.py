"""Teaches a function to a session."""

import sys
import time
import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from dataclasses import dataclass
from typing import Any
from urllib.parse import quote

from ._automaton import Automaton
from ._client import Client, WfalearnError
from ._weights import Semiring, write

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
    hypothesis: Automaton | None


def _show(progress: Progress) -> None:
    line = f"session {progress.session}: {progress.states} states, {progress.questions} questions"
    print(line, end="\r" if sys.stderr.isatty() else "\n", file=sys.stderr, flush=True)


def _answer(words: list[list[str]], ask: Callable[[list[str]], Any], workers: int, send: Callable[[Any], None]) -> None:
    """Whatever ends this, the weights that have been computed are sent."""
    ready: list[dict[str, Any]] = []
    sent = 0.0

    def weigh(word: list[str]) -> None:
        ready.append({"word": word, "weight": write(ask(word))})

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


def learn(
    function: Callable[[Any], Any],
    alphabet: str | Sequence[str] | None = None,
    semiring: Semiring | None = None,
    *,
    equivalence: Callable[[Automaton], Iterable[str] | None] | Mapping[str, Any] | None = None,
    examples: Iterable[Iterable[str]] | None = None,
    workers: int = 1,
    progress: bool | Callable[[Progress], object] = False,
    resume: str | None = None,
    server: str | Client | None = None,
    observations: Mapping[Any, Any] | None = None,
    limits: Mapping[str, float] | None = None,
    algorithm: str | None = None,
    tolerance: float | None = None,
    name: str | None = None,
) -> Automaton:
    """Learns `function`, which gives each word a weight.

    If `alphabet` is a string, each of its characters is a symbol and a word is a string. Otherwise
    a word is a tuple of symbols. `equivalence` is a function from a hypothesis to a counterexample
    or None, or a mode of the API; by default each hypothesis is tested. `examples` are words on which
    `function` does something that matters, and tests grow from them. `workers` threads call `function`.
    `resume` is the id of a session to go on with, also one that is done: it takes other `limits` and
    `equivalence`, more `examples`, and an `alphabet` with more symbols.
    """
    if resume is None and (alphabet is None or semiring is None):
        raise TypeError('give an alphabet and a semiring, such as alphabet="01", semiring="mod:2"')
    if workers < 1:
        raise ValueError("workers must be at least 1")
    if isinstance(examples, str):
        raise TypeError(f"examples is a list of words, such as examples=[{examples!r}]")
    client = _connect(server)
    settings: dict[str, object] = {
        "alphabet": None if alphabet is None else list(alphabet),
        "examples": [list(word) for word in examples or ()],
        "limits": dict(limits or {}),
    }
    if equivalence is not None and not callable(equivalence):
        settings["equivalence"] = {"mode": "testing", **equivalence}
    if resume is None:
        settings.setdefault("equivalence", {"mode": "teacher" if callable(equivalence) else "testing"})
        facts = [{"word": list(word), "weight": write(weight)} for word, weight in (observations or {}).items()]
        settings |= {"semiring": semiring, "observations": facts}
        settings |= {"algorithm": algorithm, "tolerance": tolerance, "name": name}
        session = client.request("POST", "/v1/sessions", settings)
    else:
        session = client.request("PATCH", _path(resume), settings)
    letters = all(len(symbol) == 1 for symbol in session["alphabet"]) if alphabet is None else isinstance(alphabet, str)
    spell: Callable[[list[str]], Any] = "".join if letters else tuple
    report = _show if progress is True else progress or None
    try:
        model = _teach(client, session["id"], lambda word: function(spell(word)), equivalence, workers, report)
    except BaseException as error:
        error.add_note(f"To go on with this session, call learn again with resume={session['id']!r}.")
        error.add_note(f"For its best hypothesis so far, call wfalearn.result({session['id']!r}).")
        raise
    finally:
        if progress is True and sys.stderr.isatty():
            print(file=sys.stderr)
    if progress is True and model.evidence:
        print(model.evidence, file=sys.stderr)
    for warning in model.warnings:
        warnings.warn(warning, stacklevel=2)
    return model


def result(session: str, *, server: str | Client | None = None) -> Automaton:
    """The result of a session; or, if it is not done, its best hypothesis so far, which has no `guarantee`."""
    client = _connect(server)
    return Automaton(client.request("GET", f"{_path(session)}/result"), client, session)


def _connect(server: str | Client | None) -> Client:
    client = server if isinstance(server, Client) else Client(server)
    client.request("GET", "/v1/semirings")
    return client


def _path(session: str) -> str:
    return f"/v1/sessions/{quote(session, safe='')}"


def _teach(
    client: Client,
    session: str,
    ask: Callable[[list[str]], Any],
    refute: object,
    workers: int,
    report: Callable[[Progress], object] | None,
) -> Automaton:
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
            word = refute(Automaton(question, client, session))
            word = None if word is None else list(word)
            if "notice" in question and word == claimed:
                raise ValueError(f"the equivalence callback gave a wrong counterexample twice: {question['notice']}")
            claimed, verdict = word, {"equivalent": word is None, "counterexample": word}
            client.request(
                "POST", f"{path}/answers?wait=0", {"type": "equivalence", "round": question["round"], **verdict}
            )
        elif question["type"] == "done":
            return Automaton(question, client, session)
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
