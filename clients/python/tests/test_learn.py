import itertools
import math
import re
import threading
import zlib
from fractions import Fraction

import pytest

from wfalearn import Client, ResultWarning, Stopped, WfalearnError, learn, result

FEW = {"tests": 200}
WORDS = ["".join(word) for length in range(7) for word in itertools.product("ab", repeat=length)]


def test_one_call_learns_a_bit_of_crc_32(server, monkeypatch):
    monkeypatch.setenv("WFALEARN_URL", server.url)
    model = learn(lambda word: zlib.crc32(word.encode()) & 1, alphabet="01", semiring="mod:2")
    assert (model.states, model.guarantee) == (33, "tested")
    assert all(model(word) == zlib.crc32(word.encode()) & 1 for word in (format(7**power, "b") for power in range(99)))


@pytest.mark.parametrize(
    ("semiring", "function"),
    [
        ("integer", lambda word: 10**5000 * word.count("a")),
        ("rational", lambda word: Fraction(len(word), 3 ** word.count("b"))),
        ("boolean", lambda word: "aba" in word),
        ("real", lambda word: 0.25 ** len(word)),
        ("min-plus", lambda word: math.inf if "bb" in word else 2 * len(word)),
    ],
)
def test_weights_are_pythons_own(server, semiring, function):
    model = learn(function, "ab", semiring, server=server.url, equivalence=FEW)
    server.kill()
    assert all(model(word) == function(word) and type(model(word)) is type(function(word)) for word in WORDS)


def test_the_result_gives_its_matrices_and_draws_itself(server):
    model = learn(lambda word: word.count("up"), ["up", "down"], "Z", server=server.url, equivalence=FEW)
    assert (model.initial, model.final) == ([1, 0], [0, 1])
    assert model.matrices == {"up": [[1, 1], [0, 1]], "down": [[1, 0], [0, 1]]}
    assert model._repr_svg_().startswith("<svg") and model.export("dot").startswith("digraph")
    with pytest.raises(ValueError, match="left"):
        model(["left"])
    assert (
        learn(lambda word: 1j ** len(word), "a", "gaussian", server=server.url, equivalence={"max_length": 9})("aaa")
        == "-i"
    )


def test_a_callback_answers_equivalence_questions(server):
    def function(word):
        return int(word == "abbab")

    model = learn(
        function,
        "ab",
        "Z",
        server=server.url,
        equivalence=lambda h: next((w for w in WORDS if h(w) != function(w)), None),
    )
    assert (model.states, model.guarantee) == (6, "teacher")
    with pytest.raises(ValueError, match="wrong counterexample"):
        learn(len, "a", "Z", server=server.url, equivalence=lambda _: "")


@pytest.mark.parametrize("workers", [1, 4])
def test_a_failure_and_a_restart_cost_no_answer(server, workers):
    asked, reports, calls = [], [], itertools.count()
    restart = threading.Timer(0.5, server.start)

    def function(word):
        call = next(calls)
        if call == 30:
            raise OSError("the device is unplugged")
        if call == 90:
            server.kill()
            restart.start()
        asked.append(word)
        return word.count("ab") ** 2

    with pytest.raises(OSError, match="unplugged") as failure:
        learn(function, "ab", "Z", server=server.url, equivalence=FEW, workers=workers)
    session = re.search("resume='(.*)'", failure.value.__notes__[0])[1]
    model = learn(function, resume=session, server=server.url, workers=workers, progress=reports.append)
    assert len(asked) == len(set(asked)) == reports[-1].questions > 90
    assert all(model(word) == word.count("ab") ** 2 for word in WORDS)


def test_a_limit_raises_with_the_last_hypothesis_and_can_be_raised(server):
    with pytest.raises(Stopped) as stop:
        learn(lambda word: len(word) ** 4 + 1, "a", "Q", server=server.url, limits={"max_states": 3})
    assert stop.value.code == "max_states" and stop.value.hypothesis("aa") == 17
    assert (
        learn(
            lambda word: len(word) ** 4 + 1, resume=stop.value.session, server=server.url, limits={"max_states": 9}
        ).states
        == 5
    )


def test_refusals_name_their_cause(server):
    with pytest.raises(WfalearnError, match=r"0\.5.*not an integer"):
        learn(lambda _: 0.5, "a", "integer", server=server.url)
    server.kill()
    with pytest.raises(WfalearnError, match="wfalearn serve"):
        learn(len, "a", "integer", server=server.url)
    server.start("--token", "sesame")
    assert learn(len, "a", "integer", server=Client(server.url, "sesame")).states == 2


def test_a_done_session_goes_on_with_examples_symbols_and_tests(server):
    asked = []

    def is_version(word):
        asked.append(word)
        return re.fullmatch(r"v[01]{4}\.[012]{4}", word) is not None

    with pytest.warns(ResultWarning, match="example"):
        empty = learn(is_version, "v01.", "boolean", server=server.url, equivalence=FEW)
    assert [warning.code for warning in empty.warnings] == ["all_zero"]
    again = {"resume": empty.session, "server": server.url}
    narrow = learn(is_version, examples=["v0101.1100"], **again)
    assert narrow("v1111.0000") and not narrow("v111.0000") and narrow.warnings == []
    wide = learn(is_version, "v012.", equivalence={"tests": 3000}, **again)
    assert wide("v1111.0220") and not wide("v1211.0000")
    assert wide.evidence.words == len(asked) == len(set(asked)) > 1500
    assert f"agrees with {len(asked):,} words" in str(wide.evidence)
    with pytest.raises(WfalearnError, match='"x" is not in the alphabet'):
        learn(is_version, examples=["x"], **again)
    with pytest.raises(TypeError, match="list of words"):
        learn(is_version, examples="v0", **again)


def test_an_interrupted_run_has_a_result_that_is_marked(server):
    calls = itertools.count()

    def function(word):
        if next(calls) == 5:
            raise KeyboardInterrupt
        return f"{2 ** len(word) + len(word) ** 3}+i"

    with pytest.raises(KeyboardInterrupt) as interruption:
        learn(function, "a", "gaussian", server=server.url)
    draft = result(re.search("result\\('(.*)'", interruption.value.__notes__[1])[1], server=server.url)
    assert draft.guarantee is None and "unfinished" in repr(draft) and draft.warnings[0].code == "unfinished"
    assert draft("") == "1+i" and draft.export("dot").startswith("digraph")
    assert Client(server.url).request("GET", "/v1/automata")["items"] == []
