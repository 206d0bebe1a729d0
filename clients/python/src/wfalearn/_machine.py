"""A learned Mealy machine, Moore machine or DFA."""

from collections.abc import Iterable
from typing import Any

from ._client import Client
from ._model import Model


class Machine(Model):
    """Call it on a word. A Mealy machine gives a list of outputs, a Moore machine one, and a DFA True or False.

    `transitions` maps a state and a symbol to the next state and the output that is seen on that step.
    `shares` maps those that have several replies to the share of each.
    After `fit`, `seen` maps each to how often the log took it, and one with 0 is a guess.
    After `auto`, `labels` has the function's own object for each output, and a call returns that.
    """

    def __init__(self, message: dict[str, Any], client: Client, session: str) -> None:
        super().__init__(message, client, session)
        self.model: str = self.json["model"]
        self.labels: dict[str, Any] = {}
        self.start: str = self.json["start"]
        self._outputs: dict[str, str] = self.json.get("outputs", {})
        self.transitions: dict[tuple[str, str], tuple[str, str]] = {}
        self.shares: dict[tuple[str, str], dict[str, float]] = {}
        self.seen: dict[tuple[str, str], int] = {}
        for move in self.json["transitions"]:
            if "seen" in move:
                self.seen[move["from"], move["symbol"]] = move["seen"]
            if "shares" in move:
                self.shares[move["from"], move["symbol"]] = move["shares"]
            output = move["output"] if self.model == "mealy" else self._outputs[move["to"]]
            self.transitions[move["from"], move["symbol"]] = (move["to"], output)

    def __call__(self, word: Iterable[object]) -> Any:
        state = self.start
        outputs = []
        for symbol in self._symbols(word):
            state, output = self.transitions[state, symbol]
            outputs.append(output)
        if self.model == "mealy":
            return outputs
        output = self._outputs[state]
        return output == "1" if self.model == "dfa" else self.labels.get(output, output)

    def outliers(self) -> dict[tuple[str, ...], Any]:
        """After `outliers=True`, each word that it contradicts, with the black box's answer."""
        items = self._client.pages(f"/v1/sessions/{self.session}/observations?outliers=true")
        return {tuple(item["word"]): item["output"] == "1" if self.model == "dfa" else item["output"] for item in items}

    def __repr__(self) -> str:
        return f"<Machine: {self.model}, {self.states} states, {self._backing()}>"
