"""Starts a session for a function or a system, and teaches it."""

import sys
import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, Literal, overload

from ._automaton import Automaton
from ._black_box import AnySystem, BlackBox, as_function, fact, systems_of
from ._client import Client, WfalearnError
from ._machine import Machine
from ._model import Model
from ._teach import Progress, Teacher, connect, print_progress, session_path
from ._weights import Semiring

MachineName = Literal["mealy", "moore", "dfa"]
Reference = Model | Mapping[str, Any] | Path | str
Failures = type[Exception] | tuple[type[Exception], ...]


@overload
def learn(
    function: BlackBox, alphabet: Sequence[object] | None = None, *, model: MachineName, **options: Any
) -> Machine: ...
@overload
def learn(
    function: AnySystem | Sequence[AnySystem], alphabet: Sequence[object] | None = None, **options: Any
) -> Machine: ...
@overload
def learn(
    function: Callable[[Any], Any],
    alphabet: Sequence[object] | None = None,
    semiring: Semiring | None = None,
    **options: Any,
) -> Automaton: ...
def learn(  # type: ignore[misc]
    function: BlackBox,
    alphabet: Sequence[object] | None = None,
    semiring: Semiring | None = None,
    *,
    model: MachineName | Literal["weighted"] | None = None,
    reference: Reference | None = None,
    equivalence: Callable[[Any], Iterable[object] | None] | Mapping[str, Any] | None = None,
    examples: Iterable[Iterable[object]] | None = None,
    workers: int = 1,
    progress: bool | Callable[[Progress], object] = False,
    resume: str | None = None,
    server: str | Client | None = None,
    observations: Mapping[Any, Any] | None = None,
    limits: Mapping[str, float] | None = None,
    algorithm: str | None = None,
    tolerance: float | None = None,
    name: str | None = None,
    unreliable: bool = False,
    recheck: bool = False,
    unanswerable: Failures = (),
) -> Automaton | Machine:
    """Learns `function`, which gives each word a weight; or with a `model`, its outputs, a label, or True or False.

    In its place may stand a system with `reset()` and `step(symbol)`, an AALpy `SUL`, or a list of copies that
    then work side by side. A system is a Mealy machine unless `model` or `semiring` says otherwise.

    If `alphabet` is a string, each of its characters is a symbol and a word is a string. Otherwise
    a word is a tuple of symbols. `equivalence` is a function from a hypothesis to a counterexample
    or None, or a mode of the API; by default each hypothesis is tested. `examples` are words on which
    `function` does something that matters, and tests grow from them. `workers` threads call `function`.
    `reference` is thought to be close: an earlier result, its JSON, the `Path` of a file, or a registered id.
    `resume` is the id of a session to go on with, also one that is done: it takes other `limits` and
    `equivalence`, more `examples`, and an `alphabet` with more symbols.

    `unreliable` says that some answers may be wrong, so that words are asked again where it matters. Without it,
    `recheck` asks a few again and raises an error if an answer differs. `unanswerable` is the class of the
    exceptions by which `function` says that it cannot answer a word, or a tuple of them.
    """
    systems = systems_of(function)
    if model is None and semiring is None and systems:
        model = "mealy"
    is_machine = model not in (None, "weighted")
    if resume is None and (alphabet is None or (semiring is None and not is_machine)):
        raise TypeError('give an alphabet and a semiring, such as alphabet="01", semiring="mod:2"; or model="mealy"')
    if resume is not None and reference is not None:
        raise TypeError("a session keeps the reference that it began with, so resume takes none")
    if workers < 1:
        raise ValueError("workers must be at least 1")
    if systems and workers > len(systems):
        raise ValueError("a system runs one word at a time, so give a list with one system for each worker")
    if isinstance(examples, str):
        raise TypeError(f"examples is a list of words, such as examples=[{examples!r}]")
    client = connect(server)
    settings: dict[str, object] = {
        "alphabet": None if alphabet is None else [str(symbol) for symbol in alphabet],
        "examples": [[str(symbol) for symbol in word] for word in examples or ()],
        "limits": dict(limits or {}),
    }
    if equivalence is not None and not callable(equivalence):
        settings["equivalence"] = {"mode": "testing", **equivalence}
    if unreliable:
        settings["unreliable"] = True
    retried: list[list[str]] = []
    if resume is None:
        settings.setdefault("equivalence", {"mode": "teacher" if callable(equivalence) else "testing"})
        facts = [fact(model or "weighted", word, answer) for word, answer in (observations or {}).items()]
        settings |= {"semiring": semiring, "observations": facts}
        settings |= {"algorithm": algorithm, "tolerance": tolerance, "name": name}
        if is_machine:
            settings["model"] = model
        session = _create(client, settings, reference)
    else:
        retried = _lacking_answers(client, resume)
        session = client.request("PATCH", session_path(resume), settings)
    ask = _asking(function, alphabet, session, unanswerable)
    report = print_progress if progress is True else progress or None
    teacher = Teacher(client, session["id"], ask, len(systems) or workers, report)
    try:
        teacher.answer(retried)
        learned = teacher.teach(equivalence, recheck and not session.get("unreliable"))
    except BaseException as error:
        _advise(error, session["id"])
        error.add_note(f"For its best hypothesis so far, call wfalearn.result({session['id']!r}).")
        raise
    finally:
        if progress is True and sys.stderr.isatty():
            print(file=sys.stderr)
    if progress is True and learned.evidence:
        print(learned.evidence, file=sys.stderr)
    for warning in learned.warnings:
        warnings.warn(warning, stacklevel=2)
    return learned


def _advise(error: BaseException, session: str) -> None:
    code = error.code if isinstance(error, WfalearnError) else None
    if code == "conflicting_answer":
        again = f"call learn again with resume={session!r}, unreliable=True"
        error.add_note(f"To keep every answer, and have the wrong ones found, {again}.")
    elif code not in ("too_noisy", "system_changed"):
        error.add_note(f"To go on with this session, call learn again with resume={session!r}.")


def _lacking_answers(client: Client, session: str) -> list[list[str]]:
    """If it has stopped for want of an answer, the words that have none. The function may have been mended since."""
    path = session_path(session)
    reason = client.request("GET", path)["reason"]
    if not reason or reason["code"] != "unanswerable":
        return []
    return [item["word"] for item in client.pages(f"{path}/observations?unanswerable=true")]


def _create(client: Client, settings: dict[str, object], reference: Reference | None) -> Any:
    if reference is None:
        return client.request("POST", "/v1/sessions", settings)
    if isinstance(reference, str):
        return _create(client, {**settings, "reference": reference}, None)
    if isinstance(reference, Path):
        registered = client.registered(reference.read_bytes(), f"model={settings.get('model', 'weighted')}")
    else:
        registered = client.registered(reference.json if isinstance(reference, Model) else dict(reference))
    with registered as identity:
        return _create(client, settings, identity)


def _asking(
    black_box: BlackBox, alphabet: Sequence[object] | None, session: dict[str, Any], unanswerable: Failures
) -> Callable[[list[str]], dict[str, Any]]:
    """A function from a word of the API to its answer there. The black box gets the user's own symbols."""
    model = session.get("model", "weighted")
    function = as_function(black_box, model)
    own = {str(symbol): symbol for symbol in alphabet or ()}
    letters = all(len(symbol) == 1 for symbol in session["alphabet"]) if alphabet is None else isinstance(alphabet, str)

    def ask(word: list[str]) -> dict[str, Any]:
        spelled = "".join(word) if letters else tuple(own.get(symbol, symbol) for symbol in word)
        try:
            answer = function(spelled)
        except unanswerable:
            return {"word": word, "weight": None}
        return fact(model, word, answer)

    return ask
