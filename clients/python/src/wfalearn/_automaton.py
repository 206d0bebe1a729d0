"""A learned automaton."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any

from ._client import Client, WfalearnError
from ._evidence import ResultWarning, read_evidence
from ._weights import Semiring, Weight, arithmetic


class Automaton:
    """Call it on a word. The weight is `initial · matrices[w1] ⋯ matrices[wm] · final`.

    `guarantee` says what backs it: "tested", "bounded", "teacher", or None for a hypothesis.
    `evidence` says which words it is right on, and `warnings` what to beware of.
    """

    def __init__(self, message: dict[str, Any], client: Client, session: str) -> None:
        self.json: dict[str, Any] = message["hypothesis"]
        self.guarantee: str | None = message.get("guarantee")
        self.evidence = read_evidence(message)
        self.warnings = [ResultWarning(warning["code"], warning["detail"]) for warning in message.get("warnings", ())]
        self.session = session
        self.semiring: Semiring = self.json["semiring"]
        self.alphabet: list[str] = self.json["alphabet"]
        self.states: int = len(self.json["states"])
        self._client = client
        self._round: int | None = message.get("round")
        self._math = math = arithmetic(self.semiring)
        place = {name: index for index, name in enumerate(self.json["states"])}

        def vector(weights: dict[str, str]) -> list[Weight]:
            return [math.read(weights[name]) if name in weights else math.zero for name in place]

        self.initial, self.final = vector(self.json["initial"]), vector(self.json["final"])
        self._moves: dict[tuple[int, str], list[tuple[int, Weight]]] = defaultdict(list)
        for move in self.json["transitions"]:
            self._moves[place[move["from"]], move["symbol"]].append((place[move["to"]], math.read(move["weight"])))

    @property
    def matrices(self) -> dict[str, list[list[Weight]]]:
        matrices = {symbol: [[self._math.zero] * self.states for _ in range(self.states)] for symbol in self.alphabet}
        for (source, symbol), moves in self._moves.items():
            for target, weight in moves:
                matrices[symbol][source][target] = weight
        return matrices

    def __call__(self, word: Iterable[str]) -> Weight:
        """Over Gaussian integers and polynomials this asks the server. Otherwise it needs none."""
        symbols, zero, add, multiply = list(word), self._math.zero, self._math.add, self._math.multiply
        if unknown := set(symbols).difference(self.alphabet):
            raise ValueError(f"{unknown.pop()!r} is not in the alphabet {self.alphabet}")
        if add is None or multiply is None:
            reply = self._request("POST", "/membership", [], {"words": [symbols]})
            return str(reply["weights"][0])
        row = {state: weight for state, weight in enumerate(self.initial) if weight != zero}
        for symbol in symbols:
            reached: dict[int, Weight] = {}
            for source, so_far in row.items():
                for target, weight in self._moves.get((source, symbol), ()):
                    reached[target] = add(reached.get(target, zero), multiply(so_far, weight))
            row = reached
        total = zero
        for state, weight in row.items():
            if self.final[state] != zero:
                total = add(total, multiply(weight, self.final[state]))
        return total

    def export(self, format: str) -> str:
        """The text of "svg", "dot", "att" or "symbols", which the server writes."""
        if format not in ("svg", "dot", "att", "symbols"):
            raise ValueError(f"the format is svg, dot, att or symbols, and not {format!r}; the JSON is in .json")
        return str(self._request("GET", "", [f"format={format}"]))

    def _request(self, method: str, route: str, query: list[str], body: object = None) -> Any:
        """Asks the server about this automaton. It does not keep a draft, so that is registered for the request."""
        if self._round is not None:
            parameters = "&".join([*query, f"round={self._round}"])
            return self._client.request(method, f"/v1/sessions/{self.session}/hypothesis{route}?{parameters}", body)
        path = f"/v1/automata/{self._client.request('POST', '/v1/automata', self.json)['id']}"
        try:
            return self._client.request(method, f"{path}{route}?{'&'.join(query)}", body)
        finally:
            self._client.request("DELETE", path)

    def _repr_svg_(self) -> str | None:
        """A notebook shows the picture; or the `repr`, if it is too large to draw or the server has gone."""
        patience, self._client.patience = self._client.patience, 0
        try:
            return self.export("svg")
        except WfalearnError:
            return None
        finally:
            self._client.patience = patience

    def __repr__(self) -> str:
        name = self.semiring if isinstance(self.semiring, str) else "a table"
        backing = self.guarantee or ("unfinished" if self.json.get("unfinished") else "a hypothesis")
        return f"<Automaton: {self.states} states over {name}, {backing}>"
