"""What has been shown of an automaton."""

import warnings
from dataclasses import dataclass, fields
from typing import Any, TypeVar


class ResultWarning(UserWarning):
    """A result that may mean less than it seems to. `code` is stable; `detail` says what to do."""

    def __init__(self, code: str, detail: str) -> None:
        super().__init__(code, detail)
        self.code = code
        self.detail = detail

    def __str__(self) -> str:
        return f"{self.detail} ({self.code})"


def warn_of(reply: dict[str, Any], stacklevel: int) -> None:
    """Issues the warnings of a server's reply. `stacklevel` counts from the caller."""
    for warning in reply.get("warnings", ()):
        warnings.warn(ResultWarning(warning["code"], warning["detail"]), stacklevel=stacklevel + 1)


@dataclass(frozen=True)
class Evidence:
    """The words that an automaton is known to be right on. Printed, it is a sentence or two."""

    words: int
    symbols: int
    longest: int
    complete_to_length: int | None
    since_last_surprise: int
    shown: str
    outliers: int = 0
    effort: str | None = None

    def __str__(self) -> str:
        return self.shown


@dataclass(frozen=True)
class Noise:
    """What the repeats of an unreliable session have shown. `disputed` counts the words whose answers differed."""

    answers: int
    error_rate: float
    disputed: int


@dataclass(frozen=True)
class Accuracy:
    """The relative errors of an automaton over floats, on `words` that it was not made from.

    95% are within `error`. `precision` is the answers' own noise, if that was estimated.
    """

    words: int
    error: float
    largest_error: float
    precision: float | None


@dataclass(frozen=True)
class Chosen:
    """The semiring or the kind of machine that `auto` has chosen. Printed, it says why."""

    name: str
    why: str
    spelling: str | dict[str, Any]

    def __str__(self) -> str:
        return f"Chose {self.name}, because {self.why}."


@dataclass(frozen=True)
class HeldOut:
    """How a fitted model does on `words` that it was not fitted to.

    A machine or a table has `predicted` this number of them. A distribution has a `perplexity` for each symbol, beside
    that of the best n-gram.
    """

    words: int
    predicted: int | None
    perplexity: float | None
    ngram_order: int | None
    ngram_perplexity: float | None


Report = TypeVar("Report", Noise, Accuracy, Chosen, HeldOut)


def read_report(kind: type[Report], values: dict[str, Any] | None) -> Report | None:
    return kind(**{field.name: values[field.name] for field in fields(kind)}) if values else None


def read_evidence(message: dict[str, Any]) -> Evidence | None:
    if not message.get("evidence"):
        return None
    values = {"outliers": 0, "effort": None, **message["evidence"], "shown": message["shown"]}
    return Evidence(**{field.name: values[field.name] for field in fields(Evidence)})
