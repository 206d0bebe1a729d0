"""Questions, weights and time, with the server as teacher."""

import statistics
import time
import zlib
from typing import Any

import flint
from harness import PRIME, ROOT, Json, dense, protocol, serving
from matplotlib.figure import Figure


def floor(states: int, symbols: int) -> int:
    return (symbols - 1) * states**2 + 2 * states


def questions(seed: int) -> None:
    """Membership questions against the floor. Draws docs/questions.svg."""
    figure = Figure(figsize=(8, 3), layout="constrained")
    sizes = [5, 10, 20, 30, 40]
    with serving() as server:
        call = server.connect()
        for axes, family in zip(figure.subplots(1, 2), (dense, protocol), strict=True):
            for algorithm in ("fast", "paper"):
                ratios = []
                for size in sizes:
                    target = family(size, f"mod:{PRIME}", seed)
                    minimal = call.learn(target)[1]["stats"]["states"]
                    stats = call.learn(target, algorithm=algorithm)[1]["stats"]
                    ratios.append(stats["membership_queries"] / floor(minimal, len(target["alphabet"])))
                    print(
                        f"{family.__name__}({size}) {algorithm}: {ratios[-1]:.2f} of the floor,",
                        f"{stats['equivalence_queries']} rounds",
                    )
                axes.plot(sizes, ratios, marker="o", label=algorithm)
            axes.axhline(1, color="gray", linestyle=":", label="the floor")
            axes.set(title=f"{family.__name__} targets", xlabel="states", ylabel="questions / floor", ylim=(0, None))
            axes.legend()
        figure.savefig(ROOT / "docs/questions.svg", metadata={"Date": None, "Creator": None})

        ratios = []
        for offset in range(20):
            session = call.open(
                semiring="mod:2", alphabet=["0", "1"], equivalence={"mode": "testing", "seed": seed + offset}
            )
            call.teach(session, lambda word: zlib.crc32("".join(word).encode()) & 1)
            events = call("GET", f"{session}/events?limit=100000")["items"]
            last = [event for event in events if event["type"] == "hypothesis"][-1]
            ratios.append(last["queries"] / floor(last["states"], 2))
        print("CRC-32 bit, 20 seeds, before the last suite:")
        print(f"  {statistics.mean(ratios):.2f} of the floor, at worst {max(ratios):.2f}")


def weights(seed: int) -> None:
    """The largest learned weight over the integers."""
    with serving() as server:
        call = server.connect()
        for size, algorithm in ((20, "fast"), (20, "paper"), (50, "fast")):
            session, state, seconds = call.learn(dense(size, "integer", seed), algorithm=algorithm)
            learned = call("GET", f"{session}/hypothesis")
            texts = [
                *learned["initial"].values(),
                *learned["final"].values(),
                *(move["weight"] for move in learned["transitions"]),
            ]
            bits = max(flint.fmpz(text).bit_length() for text in texts)
            print(
                f"dense({size}) {algorithm}: {state['status']}, {state['stats']['states']} states,",
                f"{bits} bits, {seconds:.2f} s",
            )


def flint_seconds(target: Json) -> float:
    """FLINT is handed the right prefixes and suffixes. It multiplies out the table and solves it,
    and over the integers it also reduces the rows by LLL."""
    size, modular = len(target["initial"]), target["semiring"].startswith("mod:")

    def matrix(rows: list[list[int]]) -> Any:
        return flint.nmod_mat(rows, PRIME) if modular else flint.fmpz_mat(rows)

    def reached(start: list[int], steps: list[list[list[int]]], count: int) -> list[list[int]]:
        rows, matrices = [start], [matrix(step) for step in steps]
        for index in range(count - 1):
            rows.append(
                [int(x) for x in (matrix([rows[index // len(steps)]]) * matrices[index % len(steps)]).entries()]
            )
        return rows

    steps = list(target["matrices"].values())
    rows = reached(target["initial"], steps, len(steps) * size + 1)
    columns = matrix(reached(target["final"], [list(map(list, zip(*step, strict=True))) for step in steps], size))
    upper, lower, both = matrix(rows[:size]).transpose(), matrix(rows[size:]).transpose(), matrix(rows)
    start = time.perf_counter()
    (columns * upper).solve(columns * lower)
    if target["semiring"] == "integer":
        (both * columns.transpose()).lll()
    return time.perf_counter() - start


def speed(seed: int) -> None:
    """A whole stored session with its proof, against FLINT's algebra alone."""
    for size, semiring in ((100, "rational"), (100, "integer"), (500, f"mod:{PRIME}")):
        target = dense(size, semiring, seed)
        baseline = flint_seconds(target)
        with serving() as server:
            for algorithm in ("fast", "paper"):
                _, state, seconds = server.connect().learn(target, algorithm=algorithm, limits={"max_seconds": 40})
                outcome = state["guarantee"] or f"stopped by {state['reason']['code']}"
                print(
                    f"dense({size}) {semiring} {algorithm}:",
                    f"{seconds / baseline:.2f} of FLINT's {baseline:.2f} s, {outcome}",
                )


def growth(seed: int) -> None:
    """Time and peak memory modulo a prime, as the states double and the alphabet grows tenfold."""
    for cases in ([(125, 2), (250, 2), (500, 2), (1000, 2)], [(100, 5), (100, 50)]):
        before = None
        for size, symbols in cases:
            with serving() as server:
                _, state, seconds = server.connect().learn(dense(size, f"mod:{PRIME}", seed, symbols))
                peak = server.mebibytes("VmHWM")
            ratios = (
                f", {seconds / before[0]:.1f} times the time, {peak / before[1]:.1f} times the memory" if before else ""
            )
            print(f"{size} states, {symbols} symbols: {state['guarantee']}, {seconds:.2f} s, {peak:.0f} MiB{ratios}")
            before = seconds, peak
