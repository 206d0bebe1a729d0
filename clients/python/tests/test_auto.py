"""One call, with no semiring: what functions really return, and how it comes back."""

import itertools
import math
import zlib
from decimal import Decimal
from fractions import Fraction

import numpy
import pytest
from IPython.core.interactiveshell import InteractiveShell
from IPython.utils.capture import capture_output

from wfalearn import WfalearnError, learn

FEW = {"tests": 200}
WORDS = ["".join(word) for length in range(7) for word in itertools.product("ab", repeat=length)] + ["abb" * 30]


def java_hash(word):
    unsigned = sum(ord(letter) * 31**place for place, letter in enumerate(reversed(word))) % 2**32
    return unsigned - 2**32 * (unsigned >= 2**31)


def exported(model):
    scope = {}
    exec(model.export("python"), scope)  # noqa: S102
    return scope["weight"]


@pytest.mark.parametrize(
    ("chosen", "function"),
    [
        ("integer", lambda word: numpy.int64(word.count("ab") * len(word))),
        ("mod:4294967296", java_hash),
        ("rational", lambda word: Fraction(len(word), 3)),
        ("rational", lambda word: Decimal("0.1234567") * word.count("a")),
        ("min-plus", lambda word: math.inf if "bb" in word else len(word)),
        ("dfa", lambda word: numpy.bool_("aba" in word)),
        ("moore", lambda word: "odd" if len(word) % 2 else "even"),
    ],
)
def test_the_model_and_its_code_return_what_the_function_does(server, chosen, function):
    model = learn(function, "ab", server=server.url, equivalence=FEW)
    assert model.chosen.name == chosen
    weight = exported(model)
    assert all(model(word) == function(word) == weight(word) for word in WORDS)
    assert model.rechecked > 0


def test_floats_of_numpy_are_learned_over_real(server):
    model = learn(lambda word: numpy.float32(0.9 ** word.count("a") * 0.7 ** word.count("b")), "ab", server=server.url)
    assert (model.semiring, model.states) == ("real", 1)
    assert model("aab") == pytest.approx(0.9 * 0.9 * 0.7, rel=1e-5)


def test_labels_come_back_as_the_functions_own_objects(server):
    def function(word):
        if word.endswith("bb"):
            raise KeyError(word)
        return [None, "None", (1, "x")][word.count("a") % 3]

    model = learn(function, "ab", server=server.url, exceptions=KeyError)
    assert [model(word) for word in ("", "a", "aab", "abb")] == [None, "None", (1, "x"), KeyError]
    with pytest.raises(KeyError):
        learn(function, "ab", server=server.url)
    with pytest.raises(TypeError, match="no text"):
        learn(lambda word: object(), "ab", server=server.url)


@pytest.mark.parametrize(("alphabet", "kind"), [([0, 1], tuple), (range(256), tuple), (b"\0a\xff", bytes)])
def test_the_function_gets_its_own_symbols(server, alphabet, kind):
    def function(word):
        assert type(word) is kind
        return zlib.adler32(bytes(word)) % 2**16

    model = learn(function, alphabet, server=server.url, equivalence={"tests": 200, "max_length": 40})
    word = kind(alphabet[place % len(alphabet)] for place in (1, 0, 200, 7))
    assert (model.states, model(word)) == (2, function(word))


def test_a_wrong_answer_is_noticed_and_the_session_goes_on_as_unreliable(server):
    calls = itertools.count()

    def flaky(word):
        return word.count("ab") + (next(calls) % 50 == 49)

    sessions = []
    with pytest.raises(WfalearnError, match="conflicting_answer"):
        learn(flaky, "ab", server=server.url, progress=sessions.append)
    model = learn(flaky, resume=sessions[0].session, server=server.url, unreliable=True)
    assert all(model(word) == word.count("ab") for word in WORDS)


def test_the_explanation_has_the_authors_numbers_and_stays_text(server):
    explanation = learn(java_hash, "a<", server=server.url, equivalence=FEW).explain()
    assert "31 * " in explanation.python and "97" in str(explanation)
    assert '"<"' not in explanation._repr_html_()
    tariff = learn(lambda word: 5 * word.count("ab"), "ab", "integer", server=server.url, equivalence=FEW)
    assert tariff.explain().machine["combine"] == "sum"
    assert "b/5" in tariff.export("dot", machine=True).replace(" ", "")


def test_progress_has_the_phase_and_the_time_left_and_is_a_bar_in_a_notebook(server, monkeypatch):
    monkeypatch.setattr("wfalearn._teach.BETWEEN_REPORTS", 0)
    reports = []
    learn(len, "ab", server=server.url, progress=reports.append)
    assert {"choosing", "learning", "testing", "done"} <= {report.phase for report in reports}
    tests = [report for report in reports if report.phase == "testing"]
    assert tests[0].share < 0.5 < tests[-1].share and tests[-1].seconds_left is not None

    shell = InteractiveShell.instance()
    shell.kernel = object()
    try:
        with capture_output() as captured:
            learn(len, "ab", server=server.url, equivalence=FEW)
    finally:
        InteractiveShell.clear_instance()
    assert "<progress" in captured.outputs[0].data["text/html"]
    assert "Chose integer" in captured.stderr
