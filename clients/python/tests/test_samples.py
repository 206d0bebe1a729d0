"""Distributions, machines and automata from samples."""

import math
import random
from pathlib import Path

import numpy as np
import pytest

from wfalearn import Distribution, Machine, Stopped, fit, generate, learn, result, score

EXAMPLES = Path(__file__).parents[3] / "examples"


def test_an_array_of_words_gives_a_distribution(server):
    rng = np.random.default_rng(1)
    first = rng.choice(2, size=600, p=[0.8, 0.2])
    model = fit(np.stack([first, first + 1], axis=1), server=server.url)
    assert isinstance(model, Distribution) and isinstance(result(model.session, server=server.url), Distribution)
    assert model([0, 1]) == pytest.approx(np.mean(first == 0), abs=0.01)
    assert model.log_probability([0, 1]) == pytest.approx(math.log(model([0, 1])))
    assert 0 < model([2, 2, 2]) < 1e-4 and math.isfinite(model.log_probability([2] * 1000))
    following = model.next_probabilities([1])
    assert following["2"] > 0.98 and sum(following.values()) == pytest.approx(1)
    assert model.held_out.words == 60 and "n-gram" in model.report
    assert generate(model, 50, seed=1) == model.generate(50, seed=1) != model.generate(50, seed=2)
    found = score(model, [[0, 1], [1, 0], [1, 2]], limit=1)
    assert [(odd.line, odd.word) for odd in found.odd] == [(2, ("1", "0"))]
    logs = sum(model.log_probability(word) for word in ([0, 1], [1, 0], [1, 2]))
    assert found.perplexity == pytest.approx(math.exp(-logs / 9))


def test_a_log_gives_a_machine_that_knows_what_it_has_not_seen(server):
    machine = fit(EXAMPLES / "cash-monday.csv", server=server.url)
    assert isinstance(machine, Machine) and machine(["card", "pin", "withdraw"])[-1] == "cash"
    assert 0 in machine.seen.values() and "(unseen)" not in machine.export("svg", hide="unseen")
    found = machine.score(EXAMPLES / "cash-tuesday.csv")
    assert (found.predicted, found.odd[0].observed) == (10, "cash") and "step 3" in str(found)
    assert machine.score([["card"], ["pin"]], [["enter PIN"], ["cash"]]).predicted == 1
    with pytest.raises(Stopped, match="<- differs"):
        fit(["ab", "ab"], [["x", "y"], ["x", "z"]], server=server.url)


def test_the_answers_tell_the_kind_of_model(server):
    words = [format(number, "b")[1:] for number in range(1, 128)]
    value = fit({word: int(word or "0", 2) for word in words}, server=server.url)
    assert (value.semiring, value("1" * 70)) == ("integer", 2**70 - 1)
    even = fit(words, np.array([word.count("1") % 2 == 0 for word in words]), server=server.url)
    assert (even.model, even.states, even("1" * 9)) == ("dfa", 2, False)
    with pytest.raises(TypeError, match="no word"):
        fit([1, 2, 3], server=server.url)


def test_a_sample_is_a_head_start(server):
    rng = random.Random(1)
    logged = {word: word.count("ab") for word in ("".join(rng.choices("ab", k=rng.randrange(8))) for _ in range(200))}
    asked = []

    def count(word):
        asked.append("".join(word))
        return asked[-1].count("ab")

    model = learn(count, semiring="integer", sample=logged, server=server.url)
    assert model("ab" * 9) == 9 and asked and not set(asked) & set(logged)
    assert model.score(logged).predicted == len(logged)
