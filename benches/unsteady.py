"""Replies that really vary, and teachers that are always wrong on a few words: how often the result is right."""

import random
import re
import statistics
from collections.abc import Callable

from harness import Connection, Json, serving
from machines import Mealy, handshake, retries, uniform

SEEDS = 20
SHARES = (0.1, 0.3)
OUTLIERS = (0.01, 0.02, 0.05)
MOST_QUESTIONS = 100_000
LANGUAGES: dict[str, tuple[str, Callable[[str], object]]] = {
    "`[ab]*baab`": ("ab", re.compile("[ab]*baab").fullmatch),
    "`a+(bc)*a?`": ("abc", re.compile("a+(bc)*a?").fullmatch),
    "No `cab` and no `bb`": ("abc", lambda word: "cab" not in word and "bb" not in word),
    "Base 3, divisible by 11": ("012", lambda word: int(word or "0", 3) % 11 == 0),
}


def learn(api: Connection, seed: int, answer: Callable[[list[str]], Json], **settings: object) -> tuple[Json, int]:
    """The last question, and the count of answers."""
    testing = {"mode": "testing", "seed": seed}
    session = api.open(equivalence=testing, limits={"max_queries": MOST_QUESTIONS}, **settings)
    question: Json = {"type": "working"}
    count = 0
    while question["type"] in ("membership", "working"):
        items = [{"word": word, **answer(word)} for word in question.get("words", ())]
        for item, ticket in zip(items, question.get("tickets", ()), strict=False):
            item["ticket"] = ticket
        count += len(items)
        question = api("POST", f"{session}/answers", {"type": "membership", "answers": items})
    return question, count


def is_equivalent(api: Connection, target: Json, last: Json) -> bool:
    oracle = f"/v1/automata/{api('POST', '/v1/automata', target)['id']}/equivalence"
    return last["type"] == "done" and bool(api("POST", oracle, {"hypothesis": last["hypothesis"]})["equivalent"])


def varying_run(api: Connection, target: Mealy, share: float, seed: int) -> tuple[bool, int]:
    """One transition of the start state replies BUSY with this `share`."""
    rng = random.Random(seed)
    busy = (0, rng.choice(target.alphabet))

    def answer(word: list[str]) -> Json:
        state = 0
        outputs = []
        for symbol in word:
            is_busy = (state, symbol) == busy and rng.random() < share
            state, output = target.rows[state][int(symbol[1:])]
            outputs.append("BUSY" if is_busy else output)
        return {"outputs": outputs}

    last, count = learn(api, seed, answer, model="mealy", alphabet=target.alphabet, unreliable=share > 0)
    transitions = last.get("hypothesis", {}).get("transitions", ())
    shares = [transition["shares"].get("BUSY", 0) for transition in transitions if "shares" in transition]
    return is_equivalent(api, target.to_json(), last) and len(shares) == 1 and abs(shares[0] - share) <= 0.1, count


def outlier_run(api: Connection, name: str, share: float, seed: int) -> tuple[Json, int]:
    symbols, accepts = LANGUAGES[name]

    def answer(word: list[str]) -> Json:
        is_wrong = random.Random(f"{seed} {word}").random() < share
        return {"output": bool(accepts("".join(word))) != is_wrong}

    return learn(api, seed, answer, model="dfa", alphabet=list(symbols), outliers=share > 0)


def cell(runs: list[tuple[bool, int]]) -> str:
    return (
        f"{sum(is_right for is_right, _ in runs)} of {len(runs)}; {statistics.median(count for _, count in runs):,.0f}"
    )


def unsteady(seed: int) -> None:
    """Each cell has the runs that were right, and the median of their answers. The first column has no errors."""
    seeds = range(seed, seed + SEEDS)
    with serving() as server:
        api = server.connect()
        for family, states, inputs in ((handshake, 6, 8), (retries, 10, 8), (uniform, 30, 8)):
            runs = {
                share: [varying_run(api, family(states, inputs, run), share, run) for run in seeds]
                for share in (0, *SHARES)
            }
            steady = statistics.median(count for _, count in runs[0])
            cells = [
                f"`{family.__name__}({states}, {inputs})`",
                f"{steady:,.0f}",
                *(cell(runs[share]) for share in SHARES),
            ]
            print(f"| {' | '.join(cells)} |", flush=True)
        for name in LANGUAGES:
            exact, count = outlier_run(api, name, 0, seed)
            cells = [name, str(len(exact["hypothesis"]["states"])), f"{count:,}"]
            for share in OUTLIERS:
                ends = [outlier_run(api, name, share, run) for run in seeds]
                cells.append(cell([(is_equivalent(api, exact["hypothesis"], last), count) for last, count in ends]))
            print(f"| {' | '.join(cells)} |", flush=True)
