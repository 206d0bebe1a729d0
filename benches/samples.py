"""Learning with no teacher, beside hmmlearn and AALpy's passive learners in the same run: accuracy, time and memory."""

import json
import math
import os
import random
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from harness import ROOT, Json
from machines import Mealy, handshake, retries, uniform

BINARY = str(ROOT / "target/release/wfalearn")
WORDS = 20_000
TRACES = 300
FRESH = 1000


@dataclass
class Source:
    """A probabilistic automaton. For each state and symbol it has the targets, each with its probability."""

    initial: dict[Any, float]
    moves: dict[Any, dict[str, dict[Any, float]]]
    final: dict[Any, float]

    @classmethod
    def of_json(cls, model: Json) -> "Source":
        moves: dict[Any, dict[str, dict[Any, float]]] = defaultdict(lambda: defaultdict(dict))
        for move in model["transitions"]:
            moves[move["from"]][move["symbol"]][move["to"]] = float(move["weight"])
        initial, final = ({state: float(text) for state, text in model[end].items()} for end in ("initial", "final"))
        return cls(initial, moves, final)

    def draw(self, rng: random.Random) -> list[str]:
        [state], word = rng.choices(list(self.initial), list(self.initial.values())), []
        while rng.random() >= self.final[state]:
            steps = {(symbol, to): p for symbol, targets in self.moves[state].items() for to, p in targets.items()}
            [(symbol, state)] = rng.choices(list(steps), list(steps.values()))
            word.append(symbol)
        return word

    def log_probability(self, word: Iterable[str]) -> float:
        present, total = self.initial, 0.0
        for symbol in word:
            reached: dict[Any, float] = defaultdict(float)
            for state, share in present.items():
                for target, probability in self.moves[state].get(symbol, {}).items():
                    reached[target] += share * probability
            mass = sum(reached.values())
            present = {state: share / mass for state, share in reached.items()}
            total += math.log(mass)
        return total + math.log(sum(share * self.final[state] for state, share in present.items()))


def random_source(states: int, symbols: int, targets: int, is_markov: bool, rng: random.Random) -> Source:
    """Each state emits half of the symbols. In a hidden Markov model its `targets` are the same for all of them."""

    def shares(choices: list[Any], count: int) -> dict[Any, float]:
        weights = {choice: rng.expovariate(1) for choice in rng.sample(choices, count)}
        return {choice: weight / sum(weights.values()) for choice, weight in weights.items()}

    every = list(range(states))
    source = Source(shares(every, targets), {}, {state: rng.uniform(0.01, 0.2) for state in every})
    for state in every:
        common = shares(every, targets)
        source.moves[state] = {}
        for symbol, emitted in shares([str(symbol) for symbol in range(symbols)], symbols // 2).items():
            own = common if is_markov else shares(every, targets)
            source.moves[state][symbol] = {to: (1 - source.final[state]) * emitted * p for to, p in own.items()}
    return source


def excess(truth: list[float], model: list[float]) -> float:
    """PAutomaC's score over the least possible, less one, from the log-probabilities of distinct test words."""

    def normalised(logs: list[float]) -> list[float]:
        whole = math.log(sum(math.exp(log) for log in logs))
        return [log - whole for log in logs]

    return math.expm1(sum(math.exp(p) * (p - q) for p, q in zip(normalised(truth), normalised(model), strict=True)))


@dataclass
class Run:
    printed: Any
    seconds: float
    mebibytes: float

    def cost(self) -> str:
        return f"{self.seconds:.1f} s, {self.mebibytes:.0f} MiB"


def measured(command: list[str], folder: Path) -> Run:
    """GNU time starts it, because a child of this process would count this one's memory too."""
    start = time.perf_counter()
    timed = ["time", "--format", "%M", "--output", "peak", *command]
    printed = subprocess.run(timed, cwd=folder, capture_output=True, text=True, check=True).stdout
    return Run(json.loads(printed), time.perf_counter() - start, int((folder / "peak").read_text()) / 1024)


@contextmanager
def saved(training: Iterable[Json], tests: Iterable[Json]) -> Iterator[Path]:
    with tempfile.TemporaryDirectory(dir=ROOT / "target") as folder:
        for name, items in (("training", training), ("tests", tests)):
            Path(folder, name).write_text("".join(json.dumps(item) + "\n" for item in items))
        yield Path(folder)


def peer(name: str, folder: Path, *options: str) -> Run:
    return measured([sys.executable, os.fspath(ROOT / "benches/peers.py"), name, "training", "tests", *options], folder)


def distributions(seed: int) -> None:
    print("| Source | wfalearn | hmmlearn | ALERGIA |\n|---|---|---|---|")
    for name, states, symbols, targets, is_markov in (
        ("Deterministic", 30, 10, 1, False),
        ("Hidden Markov", 20, 12, 3, True),
        ("General", 15, 8, 2, False),
    ):
        rng = random.Random(f"{name} {seed}")
        source = random_source(states, symbols, targets, is_markov, rng)
        training = [source.draw(rng) for _ in range(WORDS)]
        tests = list(dict.fromkeys(tuple(source.draw(rng)) for _ in range(5 * FRESH)))[:FRESH]
        with saved(({"word": word} for word in training), ({"word": word} for word in tests)) as folder:
            runs = [measured([BINARY, "fit", "training"], folder), peer("hmmlearn", folder, str(states))]
            runs.append(peer("ALERGIA", folder))
        model = Source.of_json(runs[0].printed)
        runs[0].printed = [model.log_probability(word) for word in tests]
        truth = [source.log_probability(word) for word in tests]
        cells = " | ".join(f"{excess(truth, run.printed):.2%}; {run.cost()}" for run in runs)
        print(f"| {name}, {states} states, {symbols} symbols | {cells} |", flush=True)


def session(target: Mealy, rng: random.Random) -> Json:
    """Up to 20 inputs, of which most lead to a later state."""
    state, word = 0, []
    for _ in range(rng.randint(5, 20)):
        row = target.rows[state]
        onward = [symbol for symbol, (to, _) in enumerate(row) if to == state + 1]
        symbol = rng.choice(onward if onward and rng.random() < 0.75 else range(len(row)))
        word.append(f"i{symbol}")
        state = row[symbol][0]
    return {"word": word, "outputs": target.run(word)}


def run_of(machine: Json) -> Callable[[list[str]], list[str]]:
    moves = {(move["from"], move["symbol"]): move for move in machine["transitions"]}

    def outputs(word: list[str]) -> list[str]:
        state, found = machine["start"], []
        for symbol in word:
            found.append(moves[state, symbol]["output"])
            state = moves[state, symbol]["to"]
        return found

    return outputs


def targets(seed: int) -> dict[str, Mealy]:
    return {
        "handshake(8, 8)": handshake(8, 8, seed),
        "retries(10, 6)": retries(10, 6, seed),
        "uniform(20, 6)": uniform(20, 6, seed),
        "uniform(60, 6)": uniform(60, 6, seed),
    }


def logs(seed: int) -> None:
    print("| Machine | wfalearn | EDSM | RPNI |\n|---|---|---|---|")
    for name, target in targets(seed).items():
        rng = random.Random(seed)
        training, tests = ([session(target, rng) for _ in range(count)] for count in (TRACES, FRESH))
        with saved(training, tests) as folder:
            runs = [measured([BINARY, "fit", "training"], folder), peer("EDSM", folder), peer("RPNI", folder)]
        outputs = run_of(runs[0].printed)
        runs[0].printed = [outputs(item["word"]) for item in tests]
        wrong = [sum(found != item["outputs"] for found, item in zip(run.printed, tests, strict=True)) for run in runs]
        cells = " | ".join(f"{count / FRESH:.1%}; {run.cost()}" for count, run in zip(wrong, runs, strict=True))
        print(f"| {name} | {cells} |", flush=True)


def large_sample(seed: int) -> None:
    rng = random.Random(seed)
    source = random_source(20, 10, 2, False, rng)
    transitions = [
        {"from": str(state), "symbol": symbol, "to": str(target), "weight": str(probability)}
        for state, moves in source.moves.items()
        for symbol, row in moves.items()
        for target, probability in row.items()
    ]
    ends = {
        name: {str(state): str(p) for state, p in end.items()}
        for name, end in (("initial", source.initial), ("final", source.final))
    }
    model = {
        "semiring": "real",
        "alphabet": list("0123456789"),
        "states": list(ends["final"]),
        "transitions": transitions,
        **ends,
    }
    print("| Words | File | Fit |\n|---|---|---|")
    for count in (100_000, 1_000_000):
        with saved([model], []) as folder, (folder / "words").open("w") as file:
            subprocess.run([BINARY, "generate", "training", "--count", str(count)], cwd=folder, stdout=file, check=True)
            run = measured([BINARY, "fit", "words"], folder)
            print(f"| {count:,} | {(folder / 'words').stat().st_size / 2**20:.0f} MiB | {run.cost()} |", flush=True)
