"""Mealy machines, beside AALpy in the same run: the cost until the hypothesis is right, time and memory."""

import random
import statistics
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from multiprocessing import get_context
from typing import Any

import aalpy  # type: ignore[import-untyped]
from aalpy.learning_algs import run_Lsharp  # type: ignore[import-untyped]
from aalpy.oracles import RandomWpMethodEqOracle  # type: ignore[import-untyped]
from aalpy.SULs import AutomatonSUL  # type: ignore[import-untyped]
from harness import Connection, Json, mebibytes, serving

SEEDS = 5
GIVE_UP = 3_000_000
"""Inputs and resets. A run that is not right by then counts as this many."""


@dataclass
class Mealy:
    """For each state and input, the target and the output. State 0 is the start."""

    rows: list[list[tuple[int, str]]]

    @property
    def alphabet(self) -> list[str]:
        return [f"i{symbol}" for symbol in range(len(self.rows[0]))]

    def run(self, word: Sequence[str]) -> list[str]:
        state, outputs = 0, []
        for symbol in word:
            state, output = self.rows[state][int(symbol[1:])]
            outputs.append(output)
        return outputs

    def to_json(self) -> Json:
        transitions = [
            {"from": str(state), "symbol": f"i{symbol}", "to": str(target), "output": output}
            for state, row in enumerate(self.rows)
            for symbol, (target, output) in enumerate(row)
        ]
        states = [str(state) for state in range(len(self.rows))]
        return {"model": "mealy", "alphabet": self.alphabet, "states": states, "start": "0", "transitions": transitions}

    def to_aalpy(self) -> Any:
        setup = {
            f"s{state}": {f"i{symbol}": (output, f"s{target}") for symbol, (target, output) in enumerate(row)}
            for state, row in enumerate(self.rows)
        }
        return aalpy.MealyMachine.from_state_setup(setup)

    def changed(self, rng: random.Random) -> "Mealy":
        """With one other output, and one other target."""
        rows = [list(row) for row in self.rows]
        first, second = rng.sample([(row, symbol) for row in rows for symbol in range(len(row))], 2)
        first[0][first[1]] = (first[0][first[1]][0], "other")
        second[0][second[1]] = (rng.randrange(len(rows)), second[0][second[1]][1])
        return Mealy(rows)


def handshake(steps: int, inputs: int, seed: int) -> Mealy:
    """One input leads on from each step, and gets a reply half of the time. Most others end in a sink."""
    rng = random.Random(seed)
    sink = steps + 1
    rows = []
    for state in range(steps):
        row = [rng.choice([(sink, "alert")] * 5 + [(sink, "closed"), (state, "")]) for _ in range(inputs)]
        row[rng.randrange(inputs)] = (state + 1, rng.choice(["", f"reply {state}"]))
        rows.append(row)
    return Mealy([*rows, [(steps, "data")] * (inputs - 1) + [(sink, "bye")], [(sink, "closed")] * inputs])


def retries(steps: int, inputs: int, seed: int) -> Mealy:
    """A deep path with no sink. A wrong input is refused, and loses some ground or none."""
    rng = random.Random(seed)
    rows = []
    for state in range(steps):
        row = [rng.choice([(state, "refused")] * 4 + [(rng.randint(0, state), "again")]) for _ in range(inputs)]
        row[rng.randrange(inputs)] = ((state + 1) % steps, rng.choice(["ok", "ok", "more"]))
        rows.append(row)
    return Mealy(rows)


def uniform(states: int, inputs: int, seed: int) -> Mealy:
    rng = random.Random(seed)
    return Mealy([[(rng.randrange(states), f"o{rng.randrange(4)}") for _ in range(inputs)] for _ in range(states)])


def our_cost(call: Connection, target: Mealy, seed: int, reference: Mealy | None = None) -> int:
    """Takes eight words at a time, as a slow system would."""
    oracle = f"/v1/automata/{call('POST', '/v1/automata', target.to_json())['id']}/equivalence"
    session = call.open(
        model="mealy",
        alphabet=target.alphabet,
        equivalence={"mode": "testing", "seed": seed, "tests": GIVE_UP},
        reference=reference and call("POST", "/v1/automata", reference.to_json())["id"],
    )
    question = call("GET", f"{session}/question?max=8")
    cost = checked = 0
    while cost < GIVE_UP:
        words = question.get("words", [])
        cost += sum(len(word) + 1 for word in words)
        answers = [{"word": word, "outputs": target.run(word)} for word in words]
        question = call("POST", f"{session}/answers?max=8", {"type": "membership", "answers": answers})
        if (latest := call("GET", session)["stats"]["equivalence_queries"]) > checked:
            checked = latest
            if call("POST", oracle, {"hypothesis": call("GET", f"{session}/hypothesis")})["equivalent"]:
                break
    call("DELETE", session)
    return min(cost, GIVE_UP)


class GaveUp(Exception):
    pass


def l_sharp_cost(target: Mealy, seed: int) -> int:
    """With adaptive distinguishing sequences, a cache, and the randomised Wp-method as its tester."""
    machine = target.to_aalpy()
    cost = 0

    def pay() -> None:
        nonlocal cost
        cost += 1
        if cost >= GIVE_UP:
            raise GaveUp

    class Paid(AutomatonSUL):  # type: ignore[misc]
        def pre(self) -> None:
            pay()
            super().pre()

        def step(self, letter: str) -> Any:
            pay()
            return super().step(letter)

    class UntilRight(RandomWpMethodEqOracle):  # type: ignore[misc]
        def find_cex(self, hypothesis: Any) -> Any:
            return None if aalpy.bisimilar(hypothesis, target.to_aalpy()) else super().find_cex(hypothesis)

    random.seed(seed)
    system = Paid(machine)
    tester = UntilRight(target.alphabet, system, min_length=1, expected_length=10, num_tests=GIVE_UP)
    try:
        run_Lsharp(target.alphabet, system, tester, "mealy", print_level=0)
    except GaveUp:
        return GIVE_UP
    return cost


def protocols(seed: int) -> None:
    print("| Machine | L# | wfalearn | Of L# | With a reference | Of L# |\n|---|---|---|---|---|---|")
    families: list[tuple[Callable[[int, int, int], Mealy], int, int]] = [
        (handshake, 6, 8),
        (handshake, 12, 12),
        (retries, 10, 8),
        (retries, 25, 10),
        (uniform, 30, 8),
    ]
    with serving() as server:
        call = server.connect()
        for family, size, inputs in families:
            targets = [(family(size, inputs, draw), draw) for draw in range(SEEDS * seed, SEEDS * (seed + 1))]
            theirs = statistics.median(l_sharp_cost(*run) for run in targets)
            ours = statistics.median(our_cost(call, *run) for run in targets)
            again = statistics.median(
                our_cost(call, new, draw, new.changed(random.Random(draw))) for new, draw in targets
            )
            cells = f"{theirs:,} | {ours:,} | {ours / theirs:.2f} | {again:,} | {again / theirs:.2f}"
            print(f"| `{family.__name__}({size}, {inputs})` | {cells} |", flush=True)


def aalpy_run(learner: str, cache: bool, target: Mealy) -> tuple[float, float, int]:
    """Seconds, the MiB that learning adds to its process, and the cost. The oracle is perfect."""
    machine = target.to_aalpy()
    system = AutomatonSUL(machine)
    oracle = aalpy.PerfectKnowledgeEqOracle(target.alphabet, system, machine)
    before = mebibytes("self", "VmRSS")
    start = time.perf_counter()
    getattr(aalpy, learner)(target.alphabet, system, oracle, "mealy", cache_and_non_det_check=cache, print_level=0)
    return time.perf_counter() - start, mebibytes("self", "VmHWM") - before, system.num_queries + system.num_steps


def our_run(target: Mealy) -> tuple[float, float, int]:
    with serving() as server:
        before = server.mebibytes("VmRSS")
        _, session, seconds = server.connect().learn(target.to_json())
        if session["guarantee"] != "exact":
            raise RuntimeError(session)
        cost = session["stats"]["membership_queries"] + session["stats"]["symbols"]
        return seconds, server.mebibytes("VmHWM") - before, cost


def large_machines(seed: int) -> None:
    print("| Learner | Time | Times ours | Memory added | Inputs and resets |\n|---|---|---|---|---|")
    draws = range(SEEDS * seed, SEEDS * (seed + 1))
    targets = [uniform(1000, 10, draw) for draw in draws]
    rows = {"wfalearn, stored": [our_run(target) for target in targets]}
    for name, learner, cache in [
        ("L*", "run_Lstar", True),
        ("L*, cache off", "run_Lstar", False),
        ("KV", "run_KV", True),
    ]:
        # A process for each run, so that each has a peak of its own.
        with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool:
            rows[f"AALpy's {name}"] = [pool.submit(aalpy_run, learner, cache, target).result() for target in targets]
    rows["wfalearn, 10,000 states"] = [our_run(uniform(10_000, 10, draw)) for draw in draws]
    ours = statistics.median(seconds for seconds, _, _ in rows["wfalearn, stored"])
    for name, runs in rows.items():
        seconds, memory, cost = map(statistics.median, zip(*runs, strict=True))
        print(f"| {name} | {seconds:.3f} s | {seconds / ours:.1f} | {memory:.0f} MiB | {cost:,} |", flush=True)
