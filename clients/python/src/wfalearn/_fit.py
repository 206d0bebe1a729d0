"""Fits a sample, and asks nothing; and uses the result."""

import os
import sys
import warnings
from collections.abc import Iterable, Mapping
from typing import Any, Literal, overload

from ._automaton import Automaton
from ._checksum import Checksum
from ._client import Client
from ._distribution import Distribution
from ._machine import Machine
from ._model import Model
from ._progress import live_bar
from ._sample import Sample, file_of, frames_as_text, hints, stored
from ._score import Score
from ._server import connect
from ._teach import Stopped, result, session_path
from ._weights import Semiring

Answers = Iterable[Any] | None


@overload
def fit(sample: Sample, *, model: Literal["checksum"], **options: Any) -> Checksum: ...
@overload
def fit(sample: Sample, *, model: Literal["distribution"], **options: Any) -> Distribution: ...
@overload
def fit(
    sample: Sample, answers: Answers = None, *, model: Literal["mealy", "moore", "dfa"], **options: Any
) -> Machine: ...
@overload
def fit(sample: Sample | None = None, answers: Answers = None, **options: Any) -> Any: ...
def fit(  # type: ignore[misc]
    sample: Sample | None = None,
    answers: Answers = None,
    *,
    model: str | None = None,
    semiring: Semiring | None = None,
    states: int | None = None,
    unreliable: bool = False,
    separator: str | None = None,
    columns: Mapping[str, str] | None = None,
    notation: str | None = None,
    seed: int = 0,
    limits: Mapping[str, float] | None = None,
    progress: bool | None = None,
    name: str | None = None,
    resume: str | None = None,
    server: str | Client | None = None,
    frames: Sample | None = None,
) -> Automaton | Machine:
    """Fits a distribution to words, a machine to a log, an automaton to a table, or a checksum to frames.

    `sample` is a `Path`, the text of a file, a list or a numpy array of words, or a dict from words to their answers.
    `answers` has one for each word of a list: a list of outputs, a label, True or False, or a number. A list of `bytes`
    is frames, and so is anything that is given as `frames`. Lines count from 1.

    `model` is "distribution", "mealy", "moore", "dfa", "weighted" or "checksum"; by default the sample tells. A table
    may name its `semiring`. `states` is the most states, and makes a distribution small enough to read. With
    `unreliable`, wrong answers are outvoted. `limits={"max_seconds": 10}` takes the best model by then.

    For a file, `separator` stands between two symbols, and `columns` names those of a CSV: "trace", "input", "output"
    or "order". `notation` is "hex", "decimal" or "bits", if the text of frames does not tell.

    It raises `Stopped` if there is no model to stand behind. After a limit, `resume` takes the error's `session`.
    """
    if frames is not None:
        sample, model = frames, model or "checksum"
    if (sample is None) == (resume is None):
        raise TypeError("give either a sample, or a session to resume")
    client = connect(server)
    settings: dict[str, object] = {"limits": dict(limits or {})}
    if sample is None:
        session = client.request("PATCH", session_path(str(resume)), settings)["id"]
    else:
        file, query = _file_and_query(sample, answers, model or ("weighted" if semiring else None), notation)
        options = {"model": query["model"], "semiring": semiring, "states": states, "unreliable": unreliable or None}
        settings |= {"fit": True, "seed": seed, "name": name} | {
            key: value for key, value in options.items() if value is not None
        }
        with stored(client, file, query | hints(separator, columns)) as identity:
            session = client.request("POST", "/v1/sessions", {**settings, "sample": identity})["id"]
    _wait_for(client, session, live_bar() is not None if progress is None else progress)
    fitted = result(session, server=client)
    for warning in fitted.warnings:
        warnings.warn(warning, stacklevel=2)
    return fitted


def score(model: Model, sample: Sample, answers: Answers = None, **options: Any) -> Score:
    """The same as `model.score(sample, answers)`."""
    return model.score(sample, answers, **options)


def generate(model: Model, count: int = 10, *, seed: int = 0) -> list[tuple[str, ...]]:
    """The same as `model.generate(count)`."""
    return model.generate(count, seed=seed)


def _file_and_query(
    sample: Sample, answers: Answers, model: str | None, notation: str | None
) -> tuple[bytes, dict[str, str | None]]:
    if isinstance(sample, str | os.PathLike | Mapping) or answers is not None:
        return file_of(sample, answers), {"model": model, "notation": notation}
    listed = list(sample)
    has_bytes = isinstance(sample, bytes | bytearray) or any(isinstance(item, bytes | bytearray) for item in listed)
    if model == "checksum" or model is None and (has_bytes or notation):
        are_lines = all(isinstance(item, str) for item in listed)
        return frames_as_text(listed), {"model": "checksum", "notation": notation if are_lines else "hex"}
    has_answers = any(isinstance(item, Mapping) for item in listed)
    return file_of(listed), {"model": model or (None if has_answers else "distribution")}


def _wait_for(client: Client, session: str, shows_progress: bool) -> None:
    revision = 0
    shown = None
    try:
        while True:
            state = client.request("GET", f"{session_path(session)}?wait=20&after={revision}")
            revision = state["revision"]
            if shows_progress and state.get("held_out") and state["shown"] != shown:
                shown = state["shown"]
                print(f"{state['seconds']:.0f} s, {state['stats']['states']} states. {shown}", file=sys.stderr)
            if state["status"] != "running":
                break
    except KeyboardInterrupt as interruption:
        interruption.add_note(f"For its best model so far, call wfalearn.result({session!r}).")
        raise
    if reason := state["reason"]:
        error = Stopped(reason["code"], reason["detail"])
        error.session, error.hypothesis = session, None
        raise error
