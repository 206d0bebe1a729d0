//! Several numbers a word, against one plain automaton for each.

use serde_json::{Value, json};

use crate::io::{self, Format, Hints};
use crate::*;

pub fn model(json: &Value) -> Model {
    io::read(json.to_string().as_bytes(), &Hints::default()).unwrap().model
}

/// A random automaton with three final vectors, and the plain automaton of each.
pub fn with_components(semiring: &str, weights: &[&str], symbols: usize, seed: u64) -> (Model, Vec<Model>) {
    let mut rng = fastrand::Rng::with_seed(seed);
    let zero = ModelKind::named(semiring).unwrap().zero().to_owned();
    let mut row = || -> Vec<&str> { (0..3).map(|_| weights[rng.usize(..weights.len())]).collect() };
    let alphabet: Vec<String> = (0..symbols).map(|symbol| format!("s{symbol}")).collect();
    // Costs are learned where one path gives them.
    let is_deterministic = semiring.ends_with("plus");
    let mut matrix = |symbol: usize| -> Vec<Vec<&str>> {
        let kept = |from: usize, to: usize| !is_deterministic || to == (from + symbol) % 3;
        (0..3).map(|from| (0..).zip(row()).map(|(to, x)| if kept(from, to) { x } else { &zero }).collect()).collect()
    };
    let matrices: Value = (0..symbols).map(|symbol| (alphabet[symbol].clone(), json!(matrix(symbol)))).collect();
    let finals = [row(), row(), row()];
    let initial = [weights[1], &zero, &zero];
    let plain = |finals: Value| json!({"semiring": semiring, "alphabet": alphabet, "initial": initial, "matrices": matrices, "final": finals});
    let mut wide = plain(json!(finals));
    wide["width"] = 3.into();
    (model(&wide), (0..3).map(|place| model(&plain(finals.iter().map(|row| row[place]).collect()))).collect())
}

fn learn_from(target: &Model, options: Options) -> Model {
    let mut learner = ModelLearner::new(target.kind().clone(), target.alphabet().clone(), options).unwrap();
    loop {
        match learner.step(Budget::unlimited()).unwrap() {
            Question::Membership(words) => {
                for word in words {
                    learner.observe(&word, target.answer(&target.alphabet().spell(&word)).unwrap()).unwrap();
                }
            }
            Question::Equivalence => {
                match learner.hypothesis().unwrap().difference(target, Budget::unlimited()).unwrap() {
                    Some(difference) => learner.refute(&difference.word).unwrap(),
                    None => learner.accept(),
                }
            }
            Question::Done(_) => return learner.hypothesis().unwrap().clone(),
        }
    }
}

#[track_caller]
fn assert_gives(learned: &Model, components: &[Model]) {
    let kind = learned.kind();
    let mut rng = fastrand::Rng::with_seed(1);
    for length in 0..20 {
        let names = learned.alphabet().names();
        let word: Vec<&String> = (0..length).map(|_| &names[rng.usize(..names.len())]).collect();
        let parts: Vec<String> = components.iter().map(|one| one.kind().print(&one.answer(&word).unwrap())).collect();
        assert!(
            kind.same(&learned.answer(&word).unwrap(), &kind.parse(&parts.join(", ")).unwrap()),
            "{kind:?}, {word:?}"
        );
    }
}

pub const SEMIRINGS: [(&str, &[&str]); 10] = [
    ("integer", &["0", "1", "-2", "3"]),
    ("rational", &["0", "1", "-1/2", "3"]),
    ("mod:7", &["0", "1", "3", "5"]),
    ("mod:12", &["0", "1", "4", "6", "9"]),
    ("mod:18446744073709551557", &["0", "1", "18446744073709551000", "9223372036854775900"]),
    ("boolean", &["0", "1", "0"]),
    ("min-plus", &["3", "0", "5/2", "7"]),
    ("real", &["0.25", "1", "0.5", "0.125"]),
    ("gaussian", &["0", "1", "i", "1-i"]),
    ("poly:mod:3", &["0", "1", "x"]),
];

#[test]
fn several_numbers_are_learned_over_each_semiring_with_an_oracle_and_with_tests() {
    let few = Equivalence::Testing(Testing { tests: Some(200), max_length: Some(12), ..Testing::default() });
    for (semiring, weights) in SEMIRINGS {
        for (seed, equivalence) in [(1, Equivalence::Teacher), (2, Equivalence::Teacher), (3, few)] {
            let (target, components) = with_components(semiring, weights, 2, seed);
            let learned = learn_from(&target, Options { equivalence, ..Options::default() });
            assert_gives(&learned, &components);
            assert!(learned.states() <= 3 || !target.kind().promises().minimality, "{semiring}");
        }
    }
}

#[test]
fn the_papers_algorithm_and_a_complete_suite_take_several_numbers() {
    let (target, components) = with_components("mod:7", SEMIRINGS[2].1, 2, 4);
    assert_gives(&learn_from(&target, Options { algorithm: Algorithm::Paper, ..Options::default() }), &components);
    let equivalence = Equivalence::Exhaustive { max_states: 4 };
    assert_gives(&learn_from(&target, Options { equivalence, ..Options::default() }), &components);
}

#[test]
fn a_large_alphabet_with_no_rule_is_learned_all_the_same() {
    for (semiring, weights) in [SEMIRINGS[0], SEMIRINGS[3], SEMIRINGS[5], SEMIRINGS[6]] {
        let (target, components) = with_components(semiring, weights, 40, 5);
        assert_gives(&learn_from(&target, Options::default()), &components);
        let learned = learn_from(&components[0], Options::default());
        assert!(learned.difference(&components[0], Budget::unlimited()).unwrap().is_none(), "{semiring}");
    }
}

#[test]
fn counts_over_the_naturals_have_no_negative_weight() {
    let kind = ModelKind::named("natural").unwrap().with_width(2).unwrap();
    let mut learner = ModelLearner::new(kind, super::alphabet(2), Options::testing()).unwrap();
    let learned = learner.run(|word| Answer::text(format!("{} {}", word.len(), word.concat().matches('b').count())));
    let text = io::write(&learned.unwrap(), Format::Json).unwrap();
    assert!(text.contains(r#""semiring":"natural""#) && !text.contains('-'), "{text}");
}

#[test]
fn files_keep_several_numbers_and_minimising_drops_a_copy() {
    for (semiring, weights) in SEMIRINGS {
        let (target, components) = with_components(semiring, weights, 2, 6);
        for format in [Format::Json, Format::Matrices, Format::Dot] {
            let text = io::write(&target, format).unwrap();
            assert_gives(&io::read(text.as_bytes(), &Hints::default()).unwrap().model, &components);
        }
        assert!(io::write(&target, Format::Att).unwrap_err().detail.contains("one number for each word"));
    }
    let twice = model(&json!({"semiring": "integer", "width": 2, "alphabet": ["a"], "initial": [1, 1, 1],
        "matrices": {"a": [[2, 0, 0], [0, 2, 0], [0, 0, 3]]}, "final": [[1, 0], [1, 1], [0, 5]]}));
    let minimal = twice.minimize(Budget::unlimited()).unwrap();
    assert_eq!((minimal.states(), twice.kind().print(&minimal.answer(&["a", "a"]).unwrap())), (2, "(8, 49)".into()));
}

#[test]
fn wrong_answers_of_several_numbers_are_outvoted() {
    let (target, components) = with_components("mod:7", SEMIRINGS[2].1, 2, 7);
    let options = Options { unreliable: true, ..Options::testing() };
    let mut learner = ModelLearner::new(target.kind().clone(), target.alphabet().clone(), options).unwrap();
    let mut rng = fastrand::Rng::with_seed(1);
    let flaky = |word: &[&str]| match rng.u8(..25) {
        0 => Answer::weights([rng.u64(..7), rng.u64(..7), 0]),
        _ => target.answer(word).unwrap(),
    };
    assert_gives(&learner.run(flaky).unwrap(), &components);
}
