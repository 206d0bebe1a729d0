//! The default test suite, against black boxes that are not given as automata.

use super::*;
use crate::semiring::*;
use crate::word::random_word;

fn assert_learns(letters: &[&str], states: usize, black_box: impl Fn(&str) -> i64) {
    let learned = learn(Integer, letters, |word| black_box(&word.concat()).into()).unwrap();
    assert_eq!(learned.states(), states);
    let mut rng = fastrand::Rng::with_seed(5);
    for word in
        shortest_words(200, letters.len()).chain((0..100).map(|length| random_word(&mut rng, length, letters.len())))
    {
        assert_eq!(naive(&learned, &word), black_box(&learned.alphabet().spell(&word).concat()).into());
    }
}

#[test]
fn a_bit_of_crc_32_costs_at_most_half_again_the_floor() {
    let bit = |word: &[Symbol]| {
        u64::from(crc32fast::hash(&word.iter().map(|&symbol| b'0' + symbol as u8).collect::<Vec<_>>()) & 1)
    };
    for seed in 0..3 {
        let testing = Equivalence::Testing(Testing { seed, ..Testing::default() });
        let mut learner = Learner::new(
            PrimeField::new(2).unwrap(),
            alphabet(2),
            Options { equivalence: testing, ..Options::default() },
        )
        .unwrap();
        let mut before_last_suite = (0, 0);
        let mut asked = 0;
        while let Question::Membership(words) = learner.step(Budget::unlimited()).unwrap() {
            if learner.stats().equivalence_queries > before_last_suite.0 {
                before_last_suite = (learner.stats().equivalence_queries, asked);
            }
            asked += words.len();
            for word in words.iter() {
                learner.observe(word, bit(word)).unwrap();
            }
        }
        let learned = learner.hypothesis().unwrap();
        let mut rng = fastrand::Rng::with_seed(seed);
        assert!(learned.states() == 33 && 2 * before_last_suite.1 <= 3 * (33 * 33 + 66), "{before_last_suite:?}");
        assert!(
            (0..200).map(|length| random_word(&mut rng, length, 2)).all(|word| naive(learned, &word) == bit(&word))
        );
    }
}

#[test]
fn counters_are_found() {
    assert_learns(&["a", "b"], 40, |word| i64::from(word.matches('a').count() % 40 == 39));
    assert_learns(&["a", "b", "c"], 31, |word| word.matches('b').count().min(30) as i64);
    assert_learns(&["a"], 101, |word| i64::from(word.len() == 100));
}

#[test]
fn languages_that_are_almost_zero_are_found() {
    assert_learns(&["a", "b"], 10, |word| i64::from(word == "abbabaabb"));
    assert_learns(&["a", "b", "c"], 7, |word| 5 * i64::from(word == "cabbac"));
    assert_learns(&["a", "b", "c", "d"], 5, |word| i64::from(word == "dcba"));
}

#[test]
fn a_handshake_behind_one_path_is_found() {
    // Any symbol out of turn closes the connection, and only every other step replies.
    let replies = |word: &str| {
        word.bytes().zip("cafebhdg".bytes()).take_while(|(sent, expected)| sent == expected).count() as i64 / 2
    };
    assert_learns(&["a", "b", "c", "d", "e", "f", "g", "h"], 9, replies);
}

#[test]
fn a_suite_too_large_is_refused_with_its_size() {
    let target = automaton(&Integer, "1", &["2", "3"], "1");
    let options = |max_states| Options { equivalence: Equivalence::Exhaustive { max_states }, ..Options::default() };
    let error = teach(&Integer.into(), &target, options(40), false).outcome.unwrap_err();
    assert!(error.code == Code::SuiteTooLarge && error.detail.contains(&((1u64 << 41) - 1).to_string()), "{error}");
    assert_eq!(Learner::new(Integer, alphabet(2), options(1 << 20)).err().unwrap().code, Code::SuiteTooLarge);
    assert_eq!(Learner::new(Boolean, alphabet(2), options(3)).err().unwrap().code, Code::Unsupported);
}

#[test]
fn a_twin_of_a_state_deep_in_a_protocol_is_found() {
    // Both "b" and "g" lead on from the second step, and they part only three moves later.
    let replies = |word: &str| {
        let mut path = String::new();
        let mut total = 0;
        for symbol in word.chars().filter(|symbol| !"ij".contains(*symbol)) {
            path.push(symbol);
            match ["cbfea", "cgfeh"].iter().any(|session| session.starts_with(&path)) {
                true => total += path.len() as i64,
                false => break,
            }
        }
        total
    };
    assert_learns(&["a", "b", "c", "d", "e", "f", "g", "h", "i", "j"], 9, replies);
}
