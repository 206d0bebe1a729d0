"""A sample as the file that the server reads, from lists, arrays, text or a path."""

import json
import numbers
import os
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any
from urllib.parse import urlencode

from ._client import Client
from ._evidence import warn_of
from ._weights import plain, several, write

Sample = str | os.PathLike[str] | Mapping[Any, Any] | Iterable[Any]
COLUMNS = ("trace", "input", "output", "order")


def hints(separator: str | None, columns: Mapping[str, str] | None) -> dict[str, str]:
    """The parameters that say how to read a file."""
    if unknown := set(columns or ()).difference(COLUMNS):
        raise ValueError(f"columns names those of {', '.join(COLUMNS)}, and not {unknown.pop()!r}")
    named = {f"{role}_column": name for role, name in (columns or {}).items()}
    return named if separator is None else {**named, "separator": separator}


def file_of(sample: Sample, answers: Iterable[Any] | None = None) -> bytes:
    """A text and a path are a file already. Words become JSON Lines, so the first has line 1."""
    if isinstance(sample, str | os.PathLike | Mapping) and answers is not None:
        raise TypeError("answers go with a list of words; a file or a dict has its own")
    if isinstance(sample, str):
        return sample.encode()
    if isinstance(sample, os.PathLike):
        return Path(sample).read_bytes()
    if isinstance(sample, Mapping):
        return file_of(list(sample), sample.values())
    if answers is None:
        lines = [_line(item) for item in sample]
    else:
        lines = [{"word": _word(word), **_answer(answer)} for word, answer in zip(sample, answers, strict=True)]
    return "".join(json.dumps(line) + "\n" for line in lines).encode()


def _line(item: Any) -> object:
    if not isinstance(item, Mapping):
        return {"word": _word(item)}
    given = [item[name] for name in ("outputs", "output", "weight") if name in item]
    return {"word": _word(item["word"]), **(_answer(given[0]) if given else {})}


def _word(word: Any) -> list[str]:
    if not isinstance(word, Iterable):
        raise TypeError(f"a sample is a list of words, and {word!r} is no word")
    return [str(symbol) for symbol in word]


def _answer(answer: Any) -> dict[str, object]:
    """A list is the outputs of a trace, a number is a weight, and anything else is a label."""
    answer = plain(answer)
    if (outputs := several(answer)) is not None:
        return {"outputs": [str(output) for output in outputs]}
    if isinstance(answer, bool):
        return {"output": str(int(answer))}
    return {"weight": write(answer)} if isinstance(answer, numbers.Number) else {"output": str(answer)}


def frames_as_text(frames: list[Any]) -> bytes:
    if any(isinstance(frame, int) for frame in frames):
        raise TypeError("give a list of frames, and not the bytes of one")
    return "\n".join(
        frame.rstrip("\r\n") if isinstance(frame, str) else bytes(frame).hex() for frame in frames
    ).encode()


@contextmanager
def stored(client: Client, file: bytes, query: Mapping[str, str | None]) -> Iterator[str]:
    """The id of the sample, for as long as the block lasts. A session keeps its own copy."""
    given = {name: value for name, value in query.items() if value is not None}
    sample = client.request("POST", f"/v1/samples?{urlencode(given)}", file)
    try:
        warn_of(sample, 4)
        yield sample["id"]
    finally:
        client.request("DELETE", f"/v1/samples/{sample['id']}")
