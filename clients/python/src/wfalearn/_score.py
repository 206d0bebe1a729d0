"""How well a model does on a sample."""

from dataclasses import dataclass, fields
from typing import Any


@dataclass(frozen=True)
class OddWord:
    """A word that a model does not expect. `line` counts from 1, also in a list.

    `step` is the least likely one, or the first that departs, from 1; None stands for the word's end. There the model
    answers `expected`, and the sample has `observed`. `is_guess` says that a transition on the way was a guess.
    """

    line: int
    word: tuple[str, ...]
    step: int | None
    log_probability: float | None
    expected: str | None
    observed: str | None
    is_guess: bool


@dataclass(frozen=True)
class Score:
    """A distribution has a `perplexity` for each symbol, which leaves out the `impossible` words. Any other model has
    `predicted` this number of the `words`. Printed, it lists the `odd` ones.
    """

    words: int
    perplexity: float | None
    impossible: int | None
    predicted: int | None
    odd: list[OddWord]
    shown: str

    def __str__(self) -> str:
        return self.shown


def read_score(reply: dict[str, Any]) -> Score:
    items = [{**item, "word": tuple(item["word"])} for item in reply["odd"]]
    odd = [OddWord(**{field.name: item[field.name] for field in fields(OddWord)}) for item in items]
    return Score(reply["words"], reply["perplexity"], reply["impossible"], reply["predicted"], odd, reply["shown"])
