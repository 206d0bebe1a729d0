"""Other passive learners, each run as a process of its own: `peers.py NAME TRAINING TESTS [STATES]`.

Both files are JSON Lines. It prints what the learner's model gives each test word, as one JSON list.
"""

import json
import math
import sys
from pathlib import Path
from typing import Any

END = "end"
UNSEEN_STEP = 1e-4
"""The probability of each step from the first that ALERGIA's chain lacks. Without it, its score would be infinite."""


def hidden_markov(training: list[Any], tests: list[Any], states: int) -> list[Any]:
    """It is told the number of states, and gets one more for the end of a word."""
    import numpy as np
    from hmmlearn.hmm import CategoricalHMM  # type: ignore[import-untyped]

    places = {END: 0}

    def column(word: list[str]) -> Any:
        return np.array([[places.setdefault(symbol, len(places))] for symbol in [*word, END]])

    columns = [column(item["word"]) for item in training + tests]
    model = CategoricalHMM(states + 1, n_features=len(places), n_iter=50, random_state=0, implementation="scaling")
    model.fit(np.concatenate(columns[: len(training)]), [len(word) for word in columns[: len(training)]])
    model.emissionprob_ = (model.emissionprob_ + 1e-9) / (1 + 1e-9 * len(places))
    return [model.score(word) for word in columns[len(training) :]]


def alergia(training: list[Any], tests: list[Any]) -> list[Any]:
    from aalpy.learning_algs import run_Alergia  # type: ignore[import-untyped]

    chain = run_Alergia([["start", *item["word"], END] for item in training], "mc")

    def log_probability(word: list[str]) -> float:
        state, total = chain.initial_state, 0.0
        for step, symbol in enumerate(word):
            moves = [(target, chance) for target, chance in state.transitions if target.output == symbol]
            if not moves:
                return total + (len(word) - step) * math.log(UNSEEN_STEP)
            state, chance = moves[0]
            total += math.log(chance)
        return total

    return [log_probability([*item["word"], END]) for item in tests]


def merging(name: str, training: list[Any], tests: list[Any]) -> list[Any]:
    from aalpy import learning_algs  # type: ignore[import-untyped]

    steps = {
        tuple(item["word"][: step + 1]): output for item in training for step, output in enumerate(item["outputs"])
    }
    machine = getattr(learning_algs, f"run_{name}")(list(steps.items()), "mealy", print_info=False)

    def outputs(word: list[str]) -> list[str]:
        state, found = machine.initial_state, []
        for symbol in word:
            if symbol not in state.transitions:
                break
            found.append(state.output_fun[symbol])
            state = state.transitions[symbol]
        return found

    return [outputs(item["word"]) for item in tests]


if __name__ == "__main__":
    peer = sys.argv[1]
    seen, fresh = ([json.loads(line) for line in Path(name).read_text().splitlines()] for name in sys.argv[2:4])
    if peer == "hmmlearn":
        print(json.dumps(hidden_markov(seen, fresh, int(sys.argv[4]))))
    else:
        print(json.dumps(alergia(seen, fresh) if peer == "ALERGIA" else merging(peer, seen, fresh)))
