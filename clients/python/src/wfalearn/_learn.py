"""Starts a session for a function or a system, and teaches it."""

import sys
import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, Literal, overload

from ._asking import AUTO, Answers, speller
from ._automaton import Automaton
from ._black_box import AnySystem, BlackBox, Failures, systems_of
from ._client import Client, WfalearnError
from ._labels import keeping_spelling
from ._machine import Machine
from ._model import Model
from ._pace import Effort, Pace
from ._progress import Log, Progress, live_bar
from ._sample import Sample, file_of, stored
from ._server import connect
from ._teach import Teacher, session_path
from ._weights import Semiring

MachineName = Literal["mealy", "moore", "dfa"]
Reference = Model | Mapping[str, Any] | Path | str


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
    function: Callable[[Any], Any], alphabet: Sequence[object], semiring: Literal["auto"] | None = None, **options: Any
) -> Automaton | Machine: ...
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
    sample: Sample | None = None,
    equivalence: Callable[[Any], Iterable[object] | None] | Mapping[str, Any] | None = None,
    effort: Effort | None = None,
    seconds: float | None = None,
    seed: int | None = None,
    examples: Iterable[Iterable[object]] | None = None,
    workers: int = 1,
    progress: bool | Callable[[Progress], object] | None = None,
    resume: str | None = None,
    server: str | Client | None = None,
    observations: Mapping[Any, Any] | None = None,
    limits: Mapping[str, float] | None = None,
    algorithm: str | None = None,
    tolerance: float | None = None,
    width: int | None = None,
    fields: Sequence[int] | None = None,
    bits: int | None = None,
    name: str | None = None,
    unreliable: bool = False,
    outliers: bool = False,
    mask: str | Iterable[str] = (),
    recheck: bool | None = None,
    unanswerable: Failures = (),
    exceptions: Failures = (),
) -> Automaton | Machine:
    """Learns `function`, which gives each word a number, a tuple of numbers, a label, or True or False.

    With no `semiring` and no `model`, the kind of model is found from the answers. With no `server`, and none at the
    default address, a private one runs until this process ends. It keeps its sessions in wfalearn.db.

    In its place may stand a system with `reset()` and `step(symbol)`, an AALpy `SUL`, or a list of copies that
    then work side by side. A system is a Mealy machine unless `model` or `semiring` says otherwise.

    If `alphabet` is a string, each of its characters is a symbol and a word is a string; and likewise for
    bytes. Otherwise a word is a tuple of symbols. `equivalence` is a function from a hypothesis to a counterexample
    or None, or a mode of the API; by default each hypothesis is tested. `examples` are words on which
    `function` does something that matters, and tests grow from them. `workers` threads call `function`.
    `reference` is thought to be close: an earlier result, its JSON, the `Path` of a file, or a registered id.
    `sample` is a log, as `fit` takes it: its answers are never asked, its words are examples, the model that fits it is
    the reference, and its symbols are the default `alphabet`.
    `resume` is the id of a session to go on with, also one that is done: it takes other `limits` and
    `equivalence`, more `examples`, and an `alphabet` with more symbols.

    `effort` is the price of testing: "quick", "normal" or "thorough". With `seconds`, the tests go on until a
    hypothesis has stood for that long. The same `seed` draws the same tests. If none of the three is given, and no
    `equivalence` and no budget, `function` is timed: a fast one is tested thoroughly, within a few seconds.

    Beside a `semiring`, `width` says that an answer is a tuple of that many numbers. `fields` says that it is one
    integer, cut into fields of these many bits, the lowest first. `bits` is short for that many fields of one bit.

    `unreliable` says that some answers may be wrong, so that words are asked again where it matters. Without it,
    `recheck` asks a few again and raises an error if an answer differs. `unanswerable` is the class of the
    exceptions by which `function` says that it cannot answer a word, or a tuple of them. `exceptions` are those whose
    class is the answer. When the kind is found from the answers, `recheck` is on by default, and so is `progress`
    in a terminal or a notebook.

    `outliers` says that a few words are wrong every time. The result is then the small machine that is right on nearly
    every word: a Moore machine, unless `model` is "dfa". `mask` is a regular expression, or a list of them. What it
    matches in an output, such as a nonce or a time, is replaced by `*`.
    """
    systems = systems_of(function)
    if model is None and semiring is None and (outliers or systems):
        model = "moore" if outliers else "mealy"
    masks = [mask] if isinstance(mask, str) else list(mask)
    is_machine = model not in (None, "weighted")
    if semiring is None and not is_machine:
        semiring = AUTO
    if resume is None and alphabet is None and sample is None:
        raise TypeError('give an alphabet, such as "01", ["GET", "PUT"] or range(256)')
    if resume is not None and reference is not None:
        raise TypeError("a session keeps the reference that it began with, so resume takes none")
    if resume is not None and sample is not None:
        raise TypeError("a sample is a head start for a new session, so resume takes none")
    if workers < 1:
        raise ValueError("workers must be at least 1")
    if systems and workers > len(systems):
        raise ValueError("a system runs one word at a time, so give a list with one system for each worker")
    if isinstance(examples, str):
        raise TypeError(f"examples is a list of words, such as examples=[{examples!r}]")
    options = {"effort": effort, "seconds": seconds, "seed": seed}
    testing = {key: value for key, value in options.items() if value is not None}
    if testing and callable(equivalence):
        raise TypeError(f"{next(iter(testing))} is for testing, and an equivalence callback takes the place of tests")
    if testing and not callable(equivalence):
        equivalence = {**(equivalence or {}), **testing}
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
    if outliers:
        settings["outliers"] = True
    retried: list[list[str]] = []
    if resume is None:
        settings.setdefault("equivalence", {"mode": "teacher" if callable(equivalence) else "testing"})
        answers = Answers(AUTO if semiring == AUTO else model or "weighted", () if alphabet is None else alphabet)
        facts = [answers.item(list(map(str, word)), answer) for word, answer in (observations or {}).items()]
        settings |= {"semiring": semiring, "observations": facts}
        settings |= {"algorithm": algorithm, "tolerance": tolerance, "name": name}
        shape = {"width": width, "fields": None if fields is None else list(fields), "bits": bits}
        settings |= {key: value for key, value in shape.items() if value is not None}
        if is_machine:
            settings["model"] = model
        if masks:
            settings["mask"] = masks
        if sample is None:
            session = _create(client, settings, reference)
        else:
            with stored(client, file_of(sample), {}) as identity:
                session = _create(client, {**settings, "sample": identity}, reference)
    else:
        before = client.request("GET", session_path(resume))
        if masks and masks != before.get("mask"):
            raise ValueError(f"the session has mask={before.get('mask', [])!r}, which cannot change")
        retried = _lacking_answers(client, before)
        session = client.request("PATCH", session_path(resume), settings)
        kind = AUTO if session.get("auto") else session.get("model", "weighted")
        answers = Answers(kind, session["alphabet"], keeping_spelling(lambda: _stored_outputs(client, session["id"])))
    is_auto = answers.model == AUTO
    ask = answers.asking(function, speller(alphabet, session["alphabet"]), unanswerable, exceptions)
    display = _display(progress, is_auto)
    copies = len(systems) or workers
    is_open = resume is None and not callable(equivalence) and _leaves_price_open(equivalence or {})
    # A seed asks for a run that can be repeated, and the other three make more tests dear.
    has_seed = isinstance(equivalence, Mapping) and "seed" in equivalence
    raise_effort = not (has_seed or unreliable or outliers or "max_queries" in (limits or {}))
    pace = Pace(answers.model == "mealy", copies, is_open=is_open, raise_effort=raise_effort, quiet=progress is False)
    teacher = Teacher(client, session["id"], ask, copies, progress if callable(progress) else display, pace)
    rechecks = is_auto if recheck is None else recheck
    try:
        teacher.answer(retried)
        learned = teacher.teach(equivalence, rechecks and not session.get("unreliable"))
    except BaseException as error:
        _advise(error, session["id"])
        error.add_note(f"For its best hypothesis so far, call wfalearn.result({session['id']!r}).")
        raise
    finally:
        if display:
            display.close()
    if display:
        print(*filter(None, [learned.chosen, learned.evidence]), sep="\n", file=sys.stderr)
    if machine := learned if isinstance(learned, Machine) else learned.parser:
        machine.labels = answers.labels.objects
    for warning in learned.warnings:
        warnings.warn(warning, stacklevel=2)
    return learned


def _leaves_price_open(equivalence: Mapping[str, Any]) -> bool:
    return equivalence.get("mode", "testing") == "testing" and not {"effort", "seconds", "tests"} & set(equivalence)


def _display(progress: object, is_auto: bool) -> Log | None:
    if progress is True:
        return live_bar() or Log()
    return live_bar() if progress is None and is_auto else None


def _advise(error: BaseException, session: str) -> None:
    code = error.code if isinstance(error, WfalearnError) else None
    if code == "conflicting_answer":
        again = f"call learn again with resume={session!r}, unreliable=True"
        error.add_note(f"If it errs now and then, {again}. That keeps every answer, and finds the wrong ones.")
    elif code not in ("too_noisy", "system_changed", "nondeterministic"):
        error.add_note(f"To go on with this session, call learn again with resume={session!r}.")


def _stored_outputs(client: Client, session: str) -> set[str]:
    facts = client.pages(f"{session_path(session)}/observations?")
    return {output for fact in facts for output in fact.get("outputs", [fact.get("output", "")])}


def _lacking_answers(client: Client, session: dict[str, Any]) -> list[list[str]]:
    """If it has stopped for want of an answer, the words that have none. The function may have been mended since."""
    path = session_path(session["id"])
    reason = session["reason"]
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
