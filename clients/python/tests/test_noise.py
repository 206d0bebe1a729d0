import math
import random
import struct
from collections import Counter

import pytest

from wfalearn import ResultWarning, Stopped, WfalearnError, learn

WORDS = ["", "a", "abba", "ab" * 40]


def pairs(word):
    return word.count("ab")


def erring(rate, seed=1):
    rng = random.Random(seed)
    return lambda word: pairs(word) + (rng.random() < rate)


@pytest.mark.parametrize("workers", [1, 3])
def test_an_unreliable_function_is_learned_and_its_errors_are_reported(server, workers):
    model = learn(erring(0.05), "ab", "integer", unreliable=True, workers=workers, server=server.url)
    assert model.states == 3
    assert all(model(word) == pairs(word) for word in WORDS)
    assert 0.03 < model.noise.error_rate < 0.07
    disputed = model.disputed()
    assert len(disputed) == model.noise.disputed
    assert all(
        set(answers) == {str(pairs("".join(word)) + off) for off in (0, 1)} for word, answers in disputed.items()
    )


def test_no_word_is_asked_twice_unless_that_is_asked_for(server):
    for recheck, twice in [(False, 0), (True, 8)]:
        asked = Counter()
        model = learn(
            lambda word, n=asked: n.update([word]) or pairs(word), "ab", "Z", recheck=recheck, server=server.url
        )
        assert asked.total() - len(asked) == model.rechecked == twice


def test_a_recheck_notices_errors_and_says_how_to_go_on(server):
    function, sessions = erring(0.01), []
    with pytest.raises(WfalearnError, match="this answer gives it") as caught:
        learn(function, "ab", "integer", recheck=True, progress=sessions.append, server=server.url)
    assert "unreliable=True" in caught.value.__notes__[0]
    model = learn(function, resume=sessions[0].session, unreliable=True, server=server.url)
    assert model.states == 3
    assert all(model(word) == pairs(word) for word in WORDS)


def test_a_state_that_rests_on_one_answer_is_a_warning_until_it_is_asked_again(server):
    def exceptional(word):
        return 7 if word == "bab" else pairs(word)

    with pytest.warns(ResultWarning, match='"b","a","b"'):
        learn(exceptional, "ab", "integer", server=server.url)
    assert learn(exceptional, "ab", "integer", recheck=True, server=server.url).warnings == []


def test_an_exception_says_that_a_word_has_no_answer(server):
    def impatient(word):
        if not 0 < len(word) < 30:
            raise TimeoutError
        return pairs(word)

    with pytest.raises(Stopped) as caught:
        learn(impatient, "ab", "integer", unanswerable=TimeoutError, server=server.url)
    assert caught.value.code == "unanswerable"
    session = caught.value.session
    model = learn(lambda word: impatient(word) if word else 0, resume=session, unanswerable=OSError, server=server.url)
    assert all(model(word) == pairs(word) for word in WORDS)


def test_32_bit_floats_need_no_tolerance(server):
    def mixture(word):
        return sum(math.prod(p if symbol == "a" else 1 - p for symbol in word) for p in (0.3, 0.9)) / 2

    model = learn(lambda word: struct.unpack("f", struct.pack("f", mixture(word)))[0], "ab", "real", server=server.url)
    assert model.states == 2
    assert model.accuracy.error < 1e-6
    assert all(math.isclose(model(word), mixture(word), rel_tol=1e-5) for word in WORDS)
