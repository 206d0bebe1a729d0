//! Black boxes whose kind is known, learned without naming it.

use crate::budget::Budget;
use crate::error::{Code, Error};
use crate::learn::Options;
use crate::learn::learner::ModelLearner;
use crate::learn::question::Question;
use crate::model::word::{Alphabet, Word};
use crate::model::{Answer, Model, ModelKind};

type BlackBox = fn(&str) -> String;

fn alphabet(letters: &str) -> Alphabet {
    Alphabet::new(letters.chars().map(String::from)).unwrap()
}

/// Now and then the learner is replaced by a new one, from the facts and a stored checkpoint.
fn learn(kind: &str, letters: &str, black_box: BlackBox, max_states: usize) -> Result<(Model, usize), Error> {
    let alphabet = alphabet(letters);
    let options = Options { max_states: Some(max_states), ..Options::testing() };
    let mut facts: Vec<(Word, String)> = Vec::new();
    let begin = |facts: &[(Word, String)]| {
        let mut learner =
            ModelLearner::new(ModelKind::named(kind).unwrap(), alphabet.clone(), options.clone()).unwrap();
        facts.iter().for_each(|(word, answer)| learner.observe(word, Answer::text(answer)).unwrap());
        learner
    };
    let mut learner = begin(&facts);
    let mut turn = 0;
    while let Question::Membership(words) = learner.step(Budget::unlimited())? {
        for word in words {
            assert!(facts.iter().all(|(known, _)| *known != word), "{word:?} is asked twice");
            let answer = black_box(&alphabet.spell(&word).concat());
            learner.observe(&word, Answer::text(&answer)).unwrap();
            facts.push((word, answer));
        }
        turn += 1;
        if turn % 5 == 0 {
            let saved = std::mem::replace(&mut learner, begin(&facts)).save();
            learner.restore(&saved).unwrap();
        }
    }
    assert_eq!(learner.stats().queries(), facts.len() as u64);
    Ok((learner.hypothesis().unwrap().clone(), facts.len()))
}

fn java(word: &str) -> String {
    word.bytes().fold(0_i32, |hash, byte| hash.wrapping_mul(31).wrapping_add(byte.into())).to_string()
}

fn count(word: &str, letter: char) -> usize {
    word.matches(letter).count()
}

#[test]
fn the_kind_is_found_from_the_answers() {
    let cases: [(BlackBox, &str, usize); 14] = [
        (|word| count(word, 'a').pow(2).to_string(), "integer", 3),
        (java, "mod:4294967296", 2),
        (|word| word.bytes().fold(5381, |h: u64, b| (h * 33 + u64::from(b)) % 1_000_003).to_string(), "mod:1000003", 2),
        (
            |word| word.bytes().fold(0, |h: u64, b| h.wrapping_mul(65599).wrapping_add(b.into())).to_string(),
            "mod:18446744073709551616",
            2,
        ),
        (|word| (count(word, 'a') % 3).to_string(), "mod:3", 2),
        (|word| word.bytes().fold(0, |rest, letter| (2 * rest + letter - b'a') % 7).to_string(), "mod:7", 2),
        (|word| (count(word, 'a') % 2).to_string(), "mod:2", 2),
        (|word| format!("{}/3", count(word, 'a')), "rational", 2),
        (|word| word.bytes().fold(0.3, |x, b| 0.9 * x + f64::from(b).sqrt()).to_string(), "real", 2),
        (|word| if word.contains("bb") { "inf".into() } else { word.len().to_string() }, "min-plus", 2),
        (|word| word.split('b').map(str::len).max().unwrap().to_string(), "max-plus", 3),
        (|word| word.contains("ab").to_string(), "dfa", 3),
        (|word| if count(word, 'a').is_multiple_of(2) { "even" } else { "odd" }.into(), "moore", 2),
        // The first answers are all numbers.
        (|word| if word == "ba" { "error" } else { "0" }.into(), "moore", 4),
    ];
    let alphabet = alphabet("ab");
    let mut rng = fastrand::Rng::with_seed(1);
    for (black_box, name, states) in cases {
        let (model, questions) = learn("auto", "ab", black_box, 1000).unwrap();
        assert_eq!((model.kind.name(), model.states()), (name, states));
        assert!(questions < 8000, "{name}: {questions} questions");
        let words: Vec<Word> = (0..60).map(|length| (0..length).map(|_| rng.u32(..2)).collect()).collect();
        let answers = model.oracle()(&words, Budget::unlimited()).unwrap();
        for (word, answer) in words.iter().zip(answers) {
            let expected = black_box(&alphabet.spell(word).concat());
            assert!(model.kind.same(&model.kind.parse(&expected).unwrap(), &answer), "{name}");
            assert!(!name.starts_with("mod") || model.kind.print_as_spelled(&answer) == expected);
        }
    }
}

#[test]
fn a_black_box_that_nothing_fits_stops_with_what_was_tried() {
    let error = learn("auto", "ab", |word| word.len().isqrt().to_string(), 12).err().unwrap();
    assert_eq!(error.code, Code::MaxStates);
    assert!(error.detail.contains("has tried") && error.detail.contains("min-plus"), "{error}");
}

#[test]
fn a_named_kind_at_its_limit_names_one_that_fits() {
    let advice = |kind, black_box| learn(kind, "ab", black_box, 30).err().unwrap().detail;
    let hash = advice("integer", java);
    assert!(hash.contains("Try the semiring \"mod:4294967296\""), "{hash}");
    let counter = advice("moore", |word| count(word, 'a').to_string());
    assert!(counter.contains("Try the semiring") && counter.contains("fits the first"), "{counter}");
}
