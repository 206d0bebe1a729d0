"""What a model does, in a form that a person can read."""

import html
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True, repr=False)
class Explanation:
    """It prints as `text`. A part that does not apply is None.

    `python` is the source of `weight(word)`, if that is short. `recurrence`, `machine`, `states`, `checksum` and
    `counter` are as in the API.
    """

    text: str
    python: str | None
    regex: str | None
    closed_form: str | None
    recurrence: dict[str, list[str]] | None
    machine: dict[str, Any] | None
    states: list[dict[str, Any]] | None
    checksum: dict[str, Any] | None = None
    counter: dict[str, Any] | None = None

    def __repr__(self) -> str:
        return self.text

    def _repr_html_(self) -> str:
        return f"<pre>{html.escape(self.text)}</pre>"
