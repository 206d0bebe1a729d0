"""A distribution that was fitted to words."""

import math
from collections import defaultdict
from collections.abc import Iterable
from typing import Any

from ._automaton import Automaton


class Distribution(Automaton):
    """Called on a word, it gives the word's probability. Its own two methods need no server."""

    def log_probability(self, word: Iterable[object]) -> float:
        """The natural logarithm. The probability of a long word is itself too small for a float."""
        states, of_prefix = self._after(word)
        end = self._end(states)
        return of_prefix + math.log(end) if end else -math.inf

    def next_probabilities(self, prefix: Iterable[object] = ()) -> dict[str | None, float]:
        """The probability of each symbol after `prefix`. Under None is that of the word's end."""
        states, _ = self._after(prefix)
        probabilities: dict[str | None, float] = {}
        for symbol in self.alphabet:
            probabilities[symbol] = sum(self._step(states, symbol).values())
        probabilities[None] = self._end(states)
        return probabilities

    def _after(self, prefix: Iterable[object]) -> tuple[dict[int, float], float]:
        """The probability of each state, given `prefix`; and the logarithm of that of `prefix`."""
        initial: list[Any] = self.initial
        states = {state: weight for state, weight in enumerate(initial) if weight}
        of_prefix = 0.0
        for symbol in self._symbols(prefix):
            reached = self._step(states, symbol)
            total = sum(reached.values())
            if not total:
                return {}, -math.inf
            states = {state: weight / total for state, weight in reached.items()}
            of_prefix += math.log(total)
        return states, of_prefix

    def _step(self, states: dict[int, float], symbol: str) -> dict[int, float]:
        reached: dict[int, float] = defaultdict(float)
        for source, so_far in states.items():
            moves: Iterable[tuple[int, Any]] = self._moves.get((source, symbol), ())
            for target, weight in moves:
                reached[target] += so_far * weight
        return reached

    def _end(self, states: dict[int, float]) -> float:
        final: list[Any] = self.final
        return float(sum(weight * final[state] for state, weight in states.items()))

    def __repr__(self) -> str:
        return f"<Distribution: {self.states} states, {self._backing()}>"
