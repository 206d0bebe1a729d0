//! Languages whose teacher is always wrong on the same words, against the languages themselves.

use super::{alphabet, shortest_words};
use crate::model::word::random_word;
use crate::{Answer, Budget, Code, Guarantee, MachineKind, ModelLearner, Options, Question, Result, Symbol};

type Language = fn(&[Symbol]) -> bool;

/// The teacher is wrong on one word in `wrong`, by a hash of the word and the `seed`.
fn learn(language: Language, symbols: usize, wrong: u32, seed: u32, options: Options) -> Result<ModelLearner> {
    let mut learner = ModelLearner::new(MachineKind::Dfa.into(), alphabet(symbols), options)?;
    loop {
        let Question::Membership(words) = learner.step(Budget::unlimited())? else { return Ok(learner) };
        for word in words {
            let hash = word
                .iter()
                .fold(u64::from(seed), |hash, &symbol| 1_000_003u64.wrapping_mul(hash) ^ u64::from(symbol + 1));
            let is_wrong = fastrand::Rng::with_seed(hash).u32(..wrong) == 0;
            learner.observe(&word, Answer::text(language(&word) != is_wrong))?;
        }
    }
}

fn with_outliers() -> Options {
    Options { outliers: true, max_queries: 30_000, ..Options::testing() }
}

#[test]
fn small_languages_are_found_behind_two_percent_of_outliers() {
    let languages: [(Language, usize, usize); 6] = [
        (|word| word.ends_with(&[0, 1, 1]), 2, 4),
        (|word| word.windows(5).any(|factor| factor == [0, 1, 2, 0, 1]), 3, 6),
        (|word| word.iter().fold(0, |value, digit| (2 * value + digit) % 7) == 0, 2, 7),
        (|word| word.chunks(2).all(|pair| pair == [0, 1]), 2, 3),
        (|word| word.iter().skip_while(|&&symbol| symbol == 2).take(3).eq(&[0, 1, 2]), 3, 5),
        (|_| false, 2, 1),
    ];
    let mut rng = fastrand::Rng::with_seed(1);
    for (seed, (language, symbols, states)) in (1..=18).zip(languages.into_iter().cycle()) {
        let options = Options { unreliable: seed > 12, ..with_outliers() };
        let mut learner = learn(language, symbols, 50, seed, options).unwrap();
        assert_eq!(learner.step(Budget::unlimited()), Ok(Question::Done(Guarantee::Fitted)));
        let machine = learner.hypothesis().unwrap().as_machine().unwrap();
        assert_eq!(machine.states(), states, "seed {seed}");
        for word in shortest_words(500, symbols).chain((0..100).map(|length| random_word(&mut rng, length, symbols))) {
            assert_eq!(machine.answer(&word) == ["1"], language(&word), "seed {seed}: {word:?}");
        }
    }
}

#[test]
fn a_coin_is_never_fitted() {
    let error = learn(|_| false, 2, 2, 1, with_outliers()).err().unwrap();
    assert_eq!(error.code, Code::MaxStates, "{error}");
}

#[test]
fn outliers_are_suggested_for_lone_words_and_not_for_brackets() {
    let limited = || Options { max_queries: 5000, ..Options::testing() };
    let lone = learn(|word| word.ends_with(&[0, 1, 1]), 2, 100, 1, limited()).err().unwrap();
    assert!(lone.detail.contains("--outliers") && !lone.detail.contains("The states keep"), "{lone}");
    let is_balanced: Language =
        |word| word.iter().try_fold(0u32, |depth, &symbol| (depth + 1).checked_sub(2 * symbol)) == Some(0);
    let nested = learn(is_balanced, 2, u32::MAX, 1, limited()).err().unwrap();
    assert!(!nested.detail.contains("--outliers") && nested.detail.contains("nests"), "{nested}");
}
