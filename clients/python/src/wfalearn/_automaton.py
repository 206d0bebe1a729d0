"""A learned automaton."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any

from ._client import Client
from ._model import Model
from ._weights import Semiring, Weight, arithmetic


class Automaton(Model):
    """Call it on a word. The weight is `initial · matrices[w1] ⋯ matrices[wm] · final`."""

    def __init__(self, message: dict[str, Any], client: Client, session: str) -> None:
        super().__init__(message, client, session)
        self.semiring: Semiring = self.json["semiring"]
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

    def __call__(self, word: Iterable[object]) -> Weight:
        """Over Gaussian integers and polynomials this asks the server. Otherwise it needs none."""
        symbols, zero, add, multiply = self._symbols(word), self._math.zero, self._math.add, self._math.multiply
        if add is None or multiply is None:
            reply = self._request("POST", "hypothesis/membership", [], {"words": [symbols]})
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
        spelled: Weight = self._as_spelled(total)
        return spelled

    def _as_spelled(self, weight: Any) -> Any:
        spelling = self.chosen.spelling if self.chosen and self.chosen.name == self.semiring else "plain"
        if spelling == "signed":
            modulus = int(str(self.semiring).removeprefix("mod:"))
            return (weight + modulus // 2) % modulus - modulus // 2
        return bool(weight) if spelling == "truth" else weight

    def __repr__(self) -> str:
        name = self.semiring if isinstance(self.semiring, str) else "a table"
        return f"<Automaton: {self.states} states over {name}, {self._backing()}>"
