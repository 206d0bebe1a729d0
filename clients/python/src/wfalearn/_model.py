"""What a learned automaton and a learned machine have in common."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import fields
from typing import Any
from urllib.parse import quote, urlencode

from ._client import Client, WfalearnError
from ._evidence import Accuracy, Chosen, HeldOut, Noise, ResultWarning, read_evidence, read_report, warn_of
from ._explanation import Explanation
from ._sample import Sample, file_of, hints
from ._score import Score, read_score

FORMATS = ("svg", "dot", "att", "symbols", "hfst", "foma", "python", "c")
LARGE_ALPHABET = 32
"""From this number of symbols on, the code of an automaton says more than its picture."""


def page_url(client: Client, session: str) -> str:
    return f"{client.url}/#/session/{quote(session, safe='')}"


class Model:
    """`guarantee` says what backs it: "tested", "bounded", "teacher", "fitted", or None for a hypothesis.

    `evidence` says which words it is right on, and `warnings` what to beware of. `noise` tells of wrong answers,
    and `accuracy` of the errors over floats. `rechecked` counts the words that `recheck=True` has asked again.
    `chosen` says what `auto` chose, and `url` is the session's page.
    After `fit`, `held_out` has the score on words that were held out. `report` is the evidence as text.
    """

    def __init__(self, message: dict[str, Any], client: Client, session: str) -> None:
        self.json: dict[str, Any] = message["hypothesis"]
        self.guarantee: str | None = message.get("guarantee")
        self.evidence = read_evidence(message)
        self.warnings = [ResultWarning(warning["code"], warning["detail"]) for warning in message.get("warnings", ())]
        self.noise = read_report(Noise, message.get("noise"))
        self.accuracy = read_report(Accuracy, message.get("accuracy"))
        self.chosen = read_report(Chosen, message.get("chosen"))
        self.held_out = read_report(HeldOut, message.get("held_out"))
        self.report: str = message.get("shown") or ""
        self.url = page_url(client, session)
        self.rechecked = 0
        self.session = session
        self.alphabet: list[str] = self.json["alphabet"]
        self.states: int = len(self.json["states"])
        self._client = client
        self._round: int | None = message.get("round")

    def explain(self) -> Explanation:
        """What it does, as code, a formula, a regular expression or a machine."""
        reply = self._request("GET", "explanation", [])
        return Explanation(**{field.name: reply.get(field.name) for field in fields(Explanation)})

    def export(self, format: str, hide: Iterable[str] = (), *, machine: bool = False) -> str:
        """The text of "svg", "dot", "att", "symbols", "hfst", "foma", "python" or "c", which the server writes.

        A picture can `hide` the "sink", the "loops", and a fitted machine's "unseen" transitions.
        With `machine`, it is of the Mealy machine in the explanation.
        """
        if format not in FORMATS:
            raise ValueError(f"the format is one of {', '.join(FORMATS)}, and not {format!r}; the JSON is in .json")
        parts = [hide] if isinstance(hide, str) else list(hide)
        if unknown := set(parts) - {"sink", "loops", "unseen"}:
            raise ValueError(f"a picture can hide the sink and the loops, or what is unseen, and not {unknown.pop()!r}")
        hiding = [f"hide={','.join(parts)}"] if parts else []
        route = "explanation/machine" if machine else "hypothesis"
        return str(self._request("GET", route, [f"format={format}", *hiding]))

    def score(
        self,
        sample: Sample,
        answers: Iterable[Any] | None = None,
        *,
        limit: int = 10,
        separator: str | None = None,
        columns: Mapping[str, str] | None = None,
    ) -> Score:
        """The perplexity of a sample, or the share of it that is predicted, with up to `limit` odd words.

        It takes what `fit` takes.
        """
        query = urlencode({"limit": limit, **hints(separator, columns)})
        reply = self._request("POST", "hypothesis/score", [query], file_of(sample, answers))
        warn_of(reply, 2)
        return read_score(reply)

    def generate(self, count: int = 10, *, seed: int = 0) -> list[tuple[str, ...]]:
        """Draws words: by their probability, as the log of a fitted machine went, or else uniformly."""
        reply = self._request("GET", "hypothesis/generate", [urlencode({"count": count, "seed": seed})])
        return [tuple(item["word"]) for item in reply["items"]]

    def disputed(self) -> dict[tuple[str, ...], list[Any]]:
        """Each word whose answers differed, with all of them as the server has them."""
        items = self._client.pages(f"/v1/sessions/{self.session}/observations?disputed=true")
        return {tuple(item["word"]): item["answers"] for item in items}

    def _symbols(self, word: Iterable[object]) -> list[str]:
        symbols = [str(symbol) for symbol in word]
        if unknown := set(symbols).difference(self.alphabet):
            raise ValueError(f"{unknown.pop()!r} is not in the alphabet {self.alphabet}")
        return symbols

    def _backing(self) -> str:
        return self.guarantee or ("unfinished" if self.json.get("unfinished") else "a hypothesis")

    def _request(self, method: str, route: str, query: list[str], body: object = None) -> Any:
        """Asks the server about this model. It does not keep a draft, so that is registered for the request."""
        if self._round is not None:
            parameters = "&".join([*query, f"round={self._round}"])
            return self._client.request(method, f"/v1/sessions/{self.session}/{route}?{parameters}", body)
        below = f"/{route}".removeprefix("/hypothesis")
        with self._client.registered(self.json) as automaton:
            return self._client.request(method, f"/v1/automata/{automaton}{below}?{'&'.join(query)}", body)

    def _repr_svg_(self) -> str | None:
        """A notebook shows the picture; or the `repr`, if it is too large to draw or the server has gone."""
        return None if self._is_shown_as_code() else self._at_once(lambda: self.export("svg"))

    def _repr_html_(self) -> str | None:
        return self._at_once(lambda: self.explain()._repr_html_()) if self._is_shown_as_code() else None

    def _is_shown_as_code(self) -> bool:
        return "fields" in self.json or ("semiring" in self.json and len(self.alphabet) >= LARGE_ALPHABET)

    def _at_once(self, fetch: Callable[[], str]) -> str | None:
        patience, self._client.patience = self._client.patience, 0
        try:
            return fetch()
        except WfalearnError:
            return None
        finally:
            self._client.patience = patience
