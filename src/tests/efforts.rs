//! The price of testing, limits, withdrawn questions, and runs that go nowhere.

use std::time::{Duration, Instant};

use crate::explain::Explanation;
use crate::*;

fn options(effort: Effort, seed: u64) -> Options {
    Options { equivalence: Equivalence::Testing(Testing { effort, seed, ..Testing::default() }), ..Options::default() }
}

fn learner(kind: &str, letters: &str, options: Options) -> ModelLearner {
    ModelLearner::new(ModelKind::named(kind).unwrap(), Alphabet::new(letters.chars()).unwrap(), options).unwrap()
}

fn run<T: ToString>(learner: &mut ModelLearner, black_box: impl Fn(&str) -> T) -> Result<Model> {
    learner.run(|word| Answer::text(black_box(&word.concat()).to_string()))
}

#[track_caller]
fn assert_agrees<T: ToString>(model: &Model, black_box: impl Fn(&str) -> T, words: &[String]) {
    for word in words {
        let symbols: Vec<String> = word.chars().map(String::from).collect();
        assert_eq!(model.kind().print(&model.answer(&symbols).unwrap()), black_box(word).to_string(), "{word}");
    }
}

/// Words of each length up to `longest`, in which the first letter is common.
fn lopsided_words(letters: &str, longest: usize) -> Vec<String> {
    let mut rng = fastrand::Rng::with_seed(3);
    let letters: Vec<char> = letters.chars().collect();
    let mut letter = || if rng.u8(..4) > 0 { letters[0] } else { letters[rng.usize(..letters.len())] };
    (0..longest).map(|length| (0..length).map(|_| letter()).collect()).collect()
}

fn name_of_at_most(longest: usize) -> impl Fn(&str) -> u8 {
    move |word| u8::from(word.starts_with(['a', '_']) && word.len() <= longest)
}

#[test]
fn quick_learns_a_small_target_from_under_100_questions() {
    let count = |word: &str| word.matches("ca").count();
    for seed in 0..10 {
        let mut learner = learner("integer", "abc", options(Effort::Quick, seed));
        assert_agrees(&run(&mut learner, count).unwrap(), count, &lopsided_words("cab", 60));
        assert!(learner.stats().queries() < 100, "{:?}", learner.stats());
        assert_eq!(learner.evidence().effort, Some(Effort::Quick));
    }
}

#[test]
fn thorough_finds_a_key_that_normal_misses() {
    let lock = |word: &str| word.len() + usize::from(word.starts_with("bcaacbbac"));
    let states = |effort| run(&mut learner("integer", "abc", options(effort, 1)), lock).unwrap().states();
    assert_eq!([states(Effort::Normal), states(Effort::Thorough)], [2, 11]);
}

#[test]
fn seconds_go_on_after_the_usual_tests() {
    let seconds = Duration::from_millis(300);
    let testing = Testing { effort: Effort::Quick, seconds: Some(seconds), ..Testing::default() };
    let start = Instant::now();
    let mut learner =
        learner("integer", "ab", Options { equivalence: Equivalence::Testing(testing), ..Options::default() });
    run(&mut learner, str::len).unwrap();
    // The clock counts whole milliseconds.
    assert!(start.elapsed() + Duration::from_millis(2) >= seconds);
}

#[test]
fn seconds_end_when_there_is_no_word_left_to_ask() {
    let testing = Testing { max_length: Some(1), seconds: Some(Duration::from_secs(3600)), ..Testing::default() };
    let mut learner =
        learner("dfa", "ab", Options { equivalence: Equivalence::Testing(testing), ..Options::default() });
    assert_eq!(run(&mut learner, |word| word.len() % 2).unwrap().states(), 2);
}

#[test]
fn a_limit_is_learned_from_few_questions_and_explained() {
    let counter = |word: &str| word.matches('a').count().min(170);
    let name = name_of_at_most(150);
    type BlackBox<'a> = &'a dyn Fn(&str) -> usize;
    let cases: [(&str, &str, BlackBox, usize, usize); 5] = [
        ("integer", "ab", &counter, 171, 170),
        ("auto", "ab", &counter, 171, 170),
        ("mod:2", "a1_", &|word| name(word).into(), 151, 150),
        ("boolean", "a1_", &|word| name(word).into(), 151, 150),
        ("dfa", "a1_", &|word| name(word).into(), 152, 150),
    ];
    for (kind, letters, black_box, states, limit) in cases {
        let mut learner = learner(kind, letters, options(Effort::Normal, 1));
        let model = run(&mut learner, black_box).unwrap();
        assert_agrees(&model, black_box, &lopsided_words(letters, 300));
        assert!(model.states() == states && learner.stats().queries() < 10_000, "{kind}: {:?}", learner.stats());
        let counter = Explanation::of(&model, Budget::unlimited()).unwrap().counter.unwrap();
        assert_eq!((counter.limit, counter.factor), (limit, vec![0]), "{kind}");
    }
}

/// Each output shows a new state, so no test is needed to find the limit, and the tests are those of any such machine.
#[test]
fn a_moore_machine_shows_its_limit_by_its_outputs() {
    let counter = |word: &str| word.matches('a').count().min(170);
    let mut learner = learner("moore", "ab", options(Effort::Normal, 1));
    let model = run(&mut learner, counter).unwrap();
    assert_agrees(&model, counter, &lopsided_words("ab", 300));
    assert_eq!((model.states(), learner.stats().membership_queries), (171, 1 + 2 * 171));
    assert_eq!(Explanation::of(&model, Budget::unlimited()).unwrap().counter.unwrap().limit, 170);
}

#[test]
fn a_bit_that_is_right_by_chance_is_no_limit() {
    let shift = |crc: u32, _| (crc >> 1) ^ ((crc & 1) * 0xedb8_8320);
    let bit = |word: &str| !word.bytes().fold(!0, |crc, byte| (0..8).fold(crc ^ u32::from(byte), shift)) & 1;
    for seed in 1..=20 {
        let mut learner = learner("mod:2", "01", options(Effort::Quick, seed));
        assert_eq!(run(&mut learner, bit).unwrap().states(), 33, "seed {seed}");
        assert!(learner.stats().queries() < 2500, "seed {seed}: {:?}", learner.stats());
    }
}

#[test]
fn a_limit_is_learned_where_the_answers_have_no_bound() {
    let price = |word: &str| word.len() + word.matches('a').count().min(60);
    let model = run(&mut learner("integer", "ab", options(Effort::Normal, 1)), price).unwrap();
    assert_eq!(model.states(), 62);
    assert_agrees(&model, price, &lopsided_words("ab", 150));
}

#[test]
fn a_mealy_machine_that_fills_up_is_learned() {
    let buffer = |word: &[&str]| {
        let mut held = 0;
        let mut step = |symbol: &&str| {
            held = if *symbol == "put" { held + 1 } else { 0 };
            if held > 255 { "full" } else { "ok" }
        };
        Answer::outputs(word.iter().map(&mut step).collect::<Vec<_>>())
    };
    let alphabet = Alphabet::new(["clear", "put"]).unwrap();
    let mut learner = ModelLearner::new(MachineKind::Mealy.into(), alphabet, Options::testing()).unwrap();
    assert_eq!(learner.run(buffer).unwrap().states(), 256);
}

#[test]
fn a_limit_that_is_too_far_is_named_and_never_passed_over() {
    for kind in ["boolean", "dfa", "auto"] {
        let mut learner = learner(kind, "a1_", options(Effort::Normal, 1));
        let error = run(&mut learner, name_of_at_most(4096)).err().unwrap();
        assert!(error.code == Code::MaxStates && error.detail.contains("max_length of at most 4096"), "{error}");
        assert!(learner.stats().queries() < 3000, "{kind}: {:?}", learner.stats());
    }
    let within = Equivalence::Testing(Testing { max_length: Some(4096), ..Testing::default() });
    let mut learner = learner("dfa", "a1_", Options { equivalence: within, ..Options::default() });
    assert_eq!(run(&mut learner, name_of_at_most(4096)).unwrap().states(), 3);
}

#[test]
fn auto_takes_a_far_wrap_for_a_modulus() {
    let model = run(&mut learner("auto", "ab", Options::testing()), |word| word.matches('b').count() % 1000).unwrap();
    assert_eq!((model.kind().name(), model.states()), ("mod:1000", 2));
}

#[test]
fn a_refuting_answer_withdraws_the_rest_and_late_answers_still_count() {
    let black_box = |word: &[Symbol]| word.len() + usize::from(word.starts_with(&[2, 0, 1, 1]));
    let mut learner = learner("integer", "abc", Options::testing());
    let mut answered = 0;
    let mut withdrawn = 0;
    let mut question = learner.step(Budget::unlimited()).unwrap();
    while let Question::Membership(words) = question {
        learner.observe(&words[0], Answer::text(black_box(&words[0]))).unwrap();
        answered += 1;
        question = learner.step(Budget::unlimited()).unwrap();
        let Question::Membership(next) = &question else { continue };
        if let Some(late) = words[1..].iter().find(|word| !next.contains(word)) {
            withdrawn += 1;
            learner.observe(late, Answer::text(black_box(late))).unwrap();
            answered += 1;
        }
    }
    assert!(withdrawn > 0 && learner.stats().states == 6);
    assert_eq!(learner.stats().queries(), answered);
}

#[test]
fn auto_gives_up_a_run_that_goes_nowhere_and_says_why() {
    let mut learner = learner("auto", "ab", Options::testing());
    let error = run(&mut learner, |word| word.chars().eq(word.chars().rev())).err().unwrap();
    assert!(error.code == Code::MaxStates && error.detail.contains("going nowhere"), "{error}");
    assert!(error.detail.contains("keep_growing") && learner.stats().queries() < 25_000, "{error}");
}
