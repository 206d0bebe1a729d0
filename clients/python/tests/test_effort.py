import time

import pytest

import wfalearn._pace
from wfalearn import ResultWarning, Stopped, learn


def lock(word):
    return len(word) + word.startswith("cabbcaac")


@pytest.fixture
def unhurried(monkeypatch):
    """However slow this machine is, a function that takes no time counts as fast."""
    monkeypatch.setattr(wfalearn._pace, "FEW_SECONDS", 600)
    monkeypatch.setattr(wfalearn._pace, "TOO_LONG", 600)


def test_a_fast_function_is_tested_thoroughly_and_it_says_so(server, unhurried, capsys):
    model = learn(lock, "abc", "integer", server=server.url)
    assert (model.evidence.effort, model("cabbcaacb")) == ("thorough", 10)
    assert "the effort is thorough" in capsys.readouterr().err


@pytest.mark.parametrize("settings", [{"seed": 1}, {"effort": "normal"}, {"limits": {"max_queries": 5000}}])
def test_a_seed_an_effort_or_a_budget_keeps_the_price(server, unhurried, capsys, settings):
    model = learn(len, "abc", "integer", server=server.url, **settings)
    assert (model.evidence.effort, capsys.readouterr().err) == ("normal", "")
    assert model.evidence.words < 1500


def test_thorough_tests_that_take_too_long_are_given_up(server, unhurried, monkeypatch, capsys):
    monkeypatch.setattr(wfalearn._pace, "TOO_LONG", 0)
    model = learn(len, "abc", "integer", server=server.url)
    assert (model.guarantee, model.evidence.effort) == ("tested", "normal")
    assert "normal" in capsys.readouterr().err


def test_a_slow_function_gets_an_early_warning_that_names_quick(server, capsys):
    def slow(word):
        time.sleep(0.03)
        return len(word)

    with pytest.raises(Stopped):
        learn(slow, "ab", "integer", server=server.url, limits={"max_queries": 20})
    assert 'effort="quick"' in capsys.readouterr().err


@pytest.mark.parametrize("effort", ["quick", "normal", "thorough"])
@pytest.mark.filterwarnings("ignore::wfalearn.ResultWarning")
def test_the_price_that_it_expects_is_what_the_server_asks(server, effort):
    def asked(function, **kind):
        words = []
        settings = {"server": server.url, "effort": effort, "seed": 1, **kind}
        learn(lambda word: words.append(word) or function(word), "abc", **settings)
        return words

    words = asked(len, semiring="integer")
    assert len(words) == pytest.approx(wfalearn._pace.TESTS[effort], rel=0.2)
    words = asked(lambda word: [str(word[:end].count("a") % 2) for end in range(len(word))], model="mealy")
    # No word is asked twice, and this machine has only five cycles to pump, so it needs less than its budget.
    assert 0.45 < sum(len(word) + 1 for word in words) / wfalearn._pace.STEPS[effort] < 1.2


def test_quick_warns_of_what_it_left_out(server):
    with pytest.warns(ResultWarning, match="did not look for a limit"):
        assert learn(len, "ab", "integer", server=server.url, effort="quick").evidence.words < 100


def test_the_rest_of_a_refuted_question_is_not_asked(server, monkeypatch):
    def calls(between_sends):
        monkeypatch.setattr(wfalearn._teach, "BETWEEN_SENDS", between_sends)
        asked = []

        def function(word):
            asked.append(word)
            return len(word) + word.startswith("cabba")

        learn(function, "abc", "integer", server=server.url, equivalence={"tests": 700})
        return asked

    def until_the_next_question(asked):
        first = next(place for place, word in enumerate(asked) if word.startswith("cabba"))
        return asked[first + 1]

    assert until_the_next_question(calls(0)) != until_the_next_question(calls(600))


@pytest.mark.parametrize(
    ("function", "alphabet", "settings", "limit"),
    [
        (lambda word: min(word.count("a"), 140), "ab", {}, 140),
        (lambda word: word.isidentifier() and len(word) <= 140, "a1", {}, 140),
        (lambda word: "aa" * 70 not in word, "ab", {"semiring": "boolean"}, 139),
        (lambda word: 9 - 2 * min(len(word), 140) if "b" not in word else 0, "ab", {"semiring": "integer"}, 140),
        (lambda word: len(word) + min(word.count("a"), 50), "ab", {"semiring": "integer"}, 50),
    ],
)
def test_the_code_of_a_counter_does_what_the_function_does(server, function, alphabet, settings, limit):
    explanation = learn(function, alphabet, server=server.url, seed=1, **settings).explain()
    assert explanation.counter["limit"] == limit
    scope = {}
    exec(explanation.python, scope)  # noqa: S102
    words = [alphabet[0] * length + ending for length in range(200) for ending in ("", alphabet[1], alphabet * 3)]
    assert "count" in explanation.python
    assert [scope["weight"](word) for word in words] == [function(word) for word in words]
