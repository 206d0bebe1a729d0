"""Machines from Python, against the real binary and against AALpy."""

import itertools
import random
import re

import aalpy
import pytest
from aalpy.SULs import AutomatonSUL

from wfalearn import Client, Machine, ResultWarning, Stopped, WfalearnError, learn

FEW = {"tests": 300}


class Turnstile:
    def __init__(self, price=2, paid="open"):
        self.price = price
        self.paid = paid
        self.steps = 0

    def reset(self):
        self.coins = 0
        return "locked"

    def step(self, symbol):
        self.steps += 1
        if symbol == "coin":
            self.coins = min(self.price, self.coins + 1)
        elif self.coins == self.price:
            self.coins = 0
        return self.paid if self.coins == self.price else "locked"


def words(alphabet, longest):
    return [word for length in range(longest + 1) for word in itertools.product(alphabet, repeat=length)]


def outputs(system, word):
    system.reset()
    return [system.step(symbol) for symbol in word]


def test_an_object_with_reset_and_step_is_a_mealy_machine_or_a_moore_machine(server):
    mealy = learn(Turnstile(), ["coin", "push"], server=server.url)
    moore = learn(Turnstile(), ["coin", "push"], model="moore", server=server.url)
    assert isinstance(mealy, Machine)
    assert (repr(mealy), moore.states) == ("<Machine: mealy, 3 states, tested>", 3)
    for word in words(["coin", "push"], 7):
        assert mealy(word) == outputs(Turnstile(), word)
        assert moore(word) == ["locked", *outputs(Turnstile(), word)][-1]
    assert "push / locked" in mealy._repr_svg_()
    assert "not shown: self-loops" in mealy.export("svg", hide=["loops"])
    with pytest.raises(ValueError, match="'kick' is not in the alphabet"):
        mealy(["kick"])


def test_a_function_gives_labels_or_accepts(server):
    def parse(text):
        try:
            return type(float(text) if "." in text else int(text)).__name__
        except ValueError as error:
            return type(error).__name__

    moore = learn(parse, "1.-", model="moore", server=server.url)
    dfa = learn(re.compile("(ab)*c?").fullmatch, "abc", model="dfa", server=server.url)
    assert all(moore(word) == parse("".join(word)) for word in words("1.-", 6))
    assert (dfa.states, dfa("ababc"), dfa("aba")) == (4, True, False)


def test_copies_of_a_system_work_side_by_side_and_one_cannot(server):
    copies = [Turnstile(), Turnstile()]
    assert learn(copies, ["coin", "push"], equivalence=FEW, server=server.url).states == 3
    assert all(copy.steps for copy in copies)
    with pytest.raises(ValueError, match="one system for each worker"):
        learn(Turnstile(), ["coin", "push"], workers=2, server=server.url)


def test_a_limit_a_callback_and_a_system_that_is_not_reset(server):
    with pytest.raises(Stopped) as stopped:
        learn(Turnstile(5), ["coin", "push"], limits={"max_states": 3}, server=server.url)
    assert stopped.value.hypothesis.guarantee is None
    assert learn(Turnstile(5), resume=stopped.value.session, limits={"max_states": 9}, server=server.url).states == 6

    def refute(machine):
        return next((word for word in words(["coin", "push"], 6) if machine(word) != outputs(Turnstile(), word)), None)

    assert learn(Turnstile(), ["coin", "push"], equivalence=refute, server=server.url).guarantee == "teacher"

    leaky = Turnstile()
    leaky.reset()
    leaky.reset = lambda: None
    with pytest.raises(WfalearnError, match="<- differs"):
        learn(leaky, ["coin", "push"], server=server.url)


def test_a_reference_is_a_result_or_a_file_and_is_not_left_registered(server, tmp_path):
    settings = {"equivalence": {"tests": 1, "max_length": 3}, "server": server.url}
    old = learn(Turnstile(9), ["coin", "push"], server=server.url)
    (tmp_path / "old.dot").write_text(old.export("dot"))
    new = Turnstile(9, paid="free")
    with pytest.warns(ResultWarning):
        assert learn(new, ["coin", "push"], **settings).states == 1
    for reference in (old, old.json, tmp_path / "old.dot"):
        learned = learn(new, ["coin", "push"], reference=reference, **settings)
        assert (learned.states, learned(["coin"] * 9)[-1]) == (10, "free")
    assert Client(server.url).request("GET", "/v1/automata")["items"] == []


@pytest.mark.parametrize("model", ["mealy", "moore", "dfa"])
def test_an_aalpy_system_is_learned_as_it_is_and_dot_goes_both_ways(server, tmp_path, model):
    random.seed(model)
    texts = ["Alert & Closed", "ACK+SYN(FRESH,NEXT,0)", "plain", "two words"]
    target = aalpy.generate_random_deterministic_automata(
        model,
        12,
        3,
        2 if model == "dfa" else 4,
        custom_input_alphabet=[0, 1, "x_y"],
        custom_output_alphabet=[True, False] if model == "dfa" else texts,
    )
    learned = learn(AutomatonSUL(target), target.get_input_alphabet(), model=model, server=server.url)
    (tmp_path / "ours.dot").write_text(learned.export("dot"))
    loaded = aalpy.load_automaton_from_file(tmp_path / "ours.dot", model)
    assert (loaded.size, aalpy.bisimilar(loaded, target)) == (target.size, True)

    client = Client(server.url)
    theirs = aalpy.save_automaton_to_file(target, file_type="string")
    with client.registered(theirs.encode(), f"model={model}") as automaton:
        assert client.request("POST", f"/v1/automata/{automaton}/equivalence", {"hypothesis": learned.json})[
            "equivalent"
        ]
