"""A user's function or system, as something that answers words."""

from collections.abc import Callable, Sequence
from queue import SimpleQueue
from typing import Any, Protocol

from ._weights import write


class System(Protocol):
    """Something that takes inputs one at a time. For a Moore machine or a DFA, `reset` returns the first output."""

    def reset(self) -> Any: ...

    def step(self, symbol: Any, /) -> Any: ...


class SystemUnderLearning(Protocol):
    """The same, as AALpy's `SUL` has it."""

    def pre(self) -> Any: ...

    def step(self, letter: Any, /) -> Any: ...

    def post(self) -> Any: ...


AnySystem = System | SystemUnderLearning
BlackBox = Callable[[Any], Any] | AnySystem | Sequence[AnySystem]


def systems_of(black_box: BlackBox) -> list[Any]:
    """There are none if it is a function."""
    if callable(black_box):
        return []
    if hasattr(black_box, "step"):
        return [black_box]
    if isinstance(black_box, Sequence) and black_box and all(hasattr(system, "step") for system in black_box):
        return list(black_box)
    raise TypeError("give a function of a word, an object with reset() and step(symbol), or a list of such objects")


def as_function(black_box: BlackBox, model: str) -> Callable[[Any], Any]:
    """Each call takes a system that no other thread is using."""
    if callable(black_box):
        return black_box
    idle: SimpleQueue[Any] = SimpleQueue()
    for system in systems_of(black_box):
        idle.put(system)

    def run(word: Sequence[Any]) -> Any:
        system = idle.get()
        try:
            first, outputs = _run(system, word)
        finally:
            idle.put(system)
        return outputs if model == "mealy" else [first, *outputs][-1]

    return run


def _run(system: Any, word: Sequence[Any]) -> tuple[Any, list[Any]]:
    """The output before the first step, which only the empty word needs, and that of each step."""
    if not hasattr(system, "pre"):
        return system.reset(), [system.step(symbol) for symbol in word]
    system.pre()
    try:
        return None if word else system.step(None), [system.step(symbol) for symbol in word]
    finally:
        system.post()


def fact(model: str, word: Sequence[object], answer: Any) -> dict[str, Any]:
    """An item of the API's `answers` or `observations`."""
    item = {"word": [str(symbol) for symbol in word]}
    match model:
        case "mealy":
            return {**item, "outputs": [str(output) for output in answer]}
        case "moore":
            return {**item, "output": str(answer)}
        case "dfa":
            return {**item, "output": answer if isinstance(answer, str) else bool(answer)}
        case _:
            return {**item, "weight": write(answer)}
