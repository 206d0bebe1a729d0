"""Whatever a function returns, as the text that the semiring `auto` reads."""

import numbers
from decimal import Decimal
from fractions import Fraction
from typing import Any

from ._weights import plain, write


def label(answer: Any) -> str:
    return answer.__name__ if isinstance(answer, type) else str(answer)


class Labels:
    """It remembers the object behind each label, so that a learned machine can return it."""

    def __init__(self) -> None:
        self.objects: dict[str, Any] = {}

    def write(self, answer: Any) -> str:
        value = plain(answer)
        if isinstance(value, bool):
            text = str(value)
        elif isinstance(value, Decimal) and value.is_finite():
            text = write(Fraction(value))
        elif isinstance(value, numbers.Number):
            text = write(value)
        elif isinstance(value, str):
            # These must differ from None and from a tuple.
            text = repr(value) if value == "None" or value.startswith(("(", "'")) else value
        elif str(value) == object.__repr__(value):
            raise TypeError(f"a {type(value).__name__} has no text but its address; return a string or a tuple for it")
        else:
            text = label(value)
        self.objects.setdefault(text, answer)
        return text
