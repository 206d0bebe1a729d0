//! Learners whose answers are wrong now and then, or inexact, against the targets themselves.

use crate::algebra::semiring::Real;
use crate::learn::ModelLearner;
use crate::model::machine::{Machine, MachineKind};
use crate::model::word::random_word;
use crate::model::{Answer, ModelKind};
use crate::{Algebra, Alphabet, Automaton, Budget, Options, Question, Symbol, Word};

fn alphabet() -> Alphabet {
    Alphabet::new(["a", "b", "c"]).unwrap()
}

fn learner(kind: impl Into<ModelKind>, unreliable: bool) -> ModelLearner {
    ModelLearner::new(kind.into(), alphabet(), Options { unreliable, ..Options::testing() }).unwrap()
}

/// Gives how many answers it took.
fn teach(learner: &mut ModelLearner, mut black_box: impl FnMut(&[Symbol]) -> Answer) -> usize {
    let mut answers = 0;
    while let Question::Membership(words) = learner.step(Budget::unlimited()).unwrap() {
        answers += words.len();
        for word in words {
            learner.observe(&word, black_box(&word)).unwrap();
        }
    }
    answers
}

fn fresh_words() -> Vec<Word> {
    let mut rng = fastrand::Rng::with_seed(99);
    (0..300).map(|index| random_word(&mut rng, index % 21, 3)).collect()
}

fn random_machine(kind: MachineKind, states: usize, rng: &mut fastrand::Rng) -> Machine {
    let mut names = crate::model::word::Names::default();
    let outputs = if kind.is_mealy() { 3 * states } else { states };
    let labels = (0..outputs).map(|_| names.intern(["0", "1"][rng.usize(..2)])).collect();
    let targets = (0..3 * states).map(|_| rng.u32(..states as u32)).collect();
    Machine {
        kind,
        alphabet: alphabet(),
        states,
        start: 0,
        targets,
        labels,
        names,
        shares: Default::default(),
        seen: Default::default(),
    }
}

#[test]
fn machines_whose_outputs_flip_are_learned_right_at_a_small_price() {
    for (seed, kind) in (0..9).zip([MachineKind::Mealy, MachineKind::Moore, MachineKind::Dfa].into_iter().cycle()) {
        let mut rng = fastrand::Rng::with_seed(seed);
        let target = random_machine(kind, 10, &mut rng).minimize(Budget::unlimited()).unwrap();
        let outputs = |word: &[Symbol]| target.answer(word).into_iter().map(str::to_owned).collect::<Vec<_>>();
        let clean = teach(&mut learner(kind, false), |word| Answer::outputs(outputs(word)));
        let mut learner = learner(kind, true);
        let answers = teach(&mut learner, |word| {
            let mut outputs = outputs(word);
            if rng.f64() < 0.05 && !outputs.is_empty() {
                let place = rng.usize(..outputs.len());
                outputs[place] = if outputs[place] == "0" { "1" } else { "0" }.into();
            }
            Answer::outputs(outputs)
        });
        let learned = learner.hypothesis().unwrap().as_machine().unwrap();
        assert_eq!(learned.states(), target.states(), "seed {seed}");
        assert!(fresh_words().iter().all(|word| learned.answer(word) == target.answer(word)), "seed {seed}");
        assert!(answers <= 3 * clean, "seed {seed}: {answers} answers against {clean}");
    }
}

#[test]
fn only_the_transition_that_varies_gets_shares_though_its_second_reply_is_usual_elsewhere() {
    for (seed, share, errors) in
        (0..9).map(|seed| (seed, [0.1, 0.3, 0.4][seed as usize % 3], [0.0, 0.02][seed as usize % 2]))
    {
        let mut rng = fastrand::Rng::with_seed(seed);
        let target = random_machine(MachineKind::Mealy, 8, &mut rng).minimize(Budget::unlimited()).unwrap();
        let varying = (rng.usize(..target.states()), rng.u32(..3));
        let mut learner = learner(MachineKind::Mealy, true);
        teach(&mut learner, |word| {
            let mut outputs = target.answer(word);
            for (step, output) in outputs.iter_mut().enumerate() {
                if (target.run(0, &word[..step]), word[step]) == varying && rng.f64() < share {
                    *output = if *output == "0" { "1" } else { "0" };
                }
            }
            if let Some(step) = rng.choice(0..word.len()).filter(|_| rng.f64() < errors) {
                outputs[step] = "garbled";
            }
            Answer::outputs(outputs)
        });
        let learned = learner.hypothesis().unwrap().as_machine().unwrap().minimize(Budget::unlimited()).unwrap();
        assert_eq!(learned.difference(&target, Budget::unlimited()), Ok(None), "seed {seed}");
        assert_eq!(learned.shares.keys().collect::<Vec<_>>(), [&(varying.0 as u32, varying.1)], "seed {seed}");
        assert!((learned.shares(varying.0, varying.1)[1].1 - share).abs() < 0.05, "seed {seed}: {:?}", learned.shares);
    }
}

/// The lone words of a run in which only the answer to `wrong` is off.
fn lone_words(kind: &str, target: fn(&[Symbol]) -> u64, wrong: Option<&Word>) -> Vec<Word> {
    let mut learner = learner(ModelKind::named(kind).unwrap(), false);
    teach(&mut learner, |word| Answer::text(target(word) ^ u64::from(wrong.is_some_and(|wrong| wrong == word))));
    learner.experiment.snapshot.lone
}

#[test]
fn the_one_wrong_answer_of_a_run_is_its_one_lone_word() {
    let ternary = |word: &[Symbol]| word.iter().fold(0, |value, &digit| (3 * value + u64::from(digit)) % 256);
    let count = |word: &[Symbol]| word.windows(2).filter(|pair| *pair == [0, 1]).count() as u64;
    let ends_in_ab = |word: &[Symbol]| u64::from(word.ends_with(&[0, 1]));
    for wrong in [None, Some(vec![2, 0, 1]), Some(vec![1, 1, 0, 2]), Some(vec![0, 1, 0, 1])] {
        let wrong = wrong.as_ref();
        let expected: Vec<Word> = wrong.into_iter().cloned().collect();
        let counting: fn(&[Symbol]) -> u64 = count;
        let others = [("mod:256", ternary as _), ("boolean", ends_in_ab as _), ("dfa", ends_in_ab as _)];
        for (kind, target) in ["integer", "mod:2", "min-plus"].map(|kind| (kind, counting)).into_iter().chain(others) {
            assert_eq!(lone_words(kind, target, wrong), expected, "{kind}");
        }
    }
}

/// The probability that a random chain starts by emitting a word.
fn chain(states: usize, seed: u64) -> Automaton<Real> {
    let mut rng = fastrand::Rng::with_seed(seed);
    let mut distribution = |size: usize, peak: usize| {
        let weights: Vec<f64> = (0..size).map(|place| rng.f64() + if place == peak { 4.0 } else { 0.0 }).collect();
        weights.iter().map(|weight| weight / weights.iter().sum::<f64>()).collect::<Vec<_>>()
    };
    let initial = distribution(states, 0);
    let mut rows = Vec::new();
    for state in 0..states {
        let moves = distribution(states, (state + 1) % states);
        rows.extend(distribution(3, state % 3).iter().map(|emits| moves.iter().map(|goes| emits * goes).collect()));
    }
    Automaton::from_rows(Real::default(), alphabet(), initial, rows, vec![1.0; states])
}

#[test]
fn inexact_floats_are_learned_to_their_own_precision_and_say_how_close_they_are() {
    type Rounding = fn(f64, &mut fastrand::Rng) -> String;
    let roundings: [(&str, Rounding, f64); 6] = [
        ("32 bits", |x, _| f64::from(x as f32).to_string(), 1e-6),
        ("32 bits, printed", |x, _| (x as f32).to_string(), 1e-6),
        ("32 bits, scaled", |x, _| (f64::from((x * 0.3) as f32) / 0.3).to_string(), 1e-5),
        ("6 digits", |x, _| format!("{x:.5e}"), 1e-5),
        ("3 digits", |x, _| format!("{x:.2e}"), 1e-2),
        ("jitter", |x, rng| (x * (1.0 + 0.03 * (rng.f64() - 0.5))).to_string(), 0.02),
    ];
    for (seed, (name, round, most)) in (0..12).zip(roundings.into_iter().cycle()) {
        let (target, mut rng) = (chain(2 + seed as usize / 6, seed), fastrand::Rng::with_seed(seed));
        let exact = |word: &[Symbol]| target.evaluate(word, Budget::unlimited()).unwrap();
        let mut learner = learner(Algebra::from(Real::default()), name == "jitter");
        teach(&mut learner, |word| Answer::text(round(exact(word), &mut rng)));
        let learned = learner.hypothesis().unwrap().as_automaton::<Real>().unwrap();
        let error = |word: &Word| (learned.evaluate(word, Budget::unlimited()).unwrap() / exact(word) - 1.0).abs();
        let mut errors: Vec<f64> = fresh_words().iter().map(error).collect();
        errors.sort_by(f64::total_cmp);
        assert_eq!(learned.states(), target.states(), "{name}, seed {seed}");
        assert!(errors[285] <= most, "{name}, seed {seed}: {}", errors[285]);
        let told = learner.experiment.snapshot.accuracy.unwrap();
        assert!(told.words >= 50 && errors[150] <= told.error && told.error <= 3.0 * most, "{name}: {told:?}");
    }
}

#[test]
fn tests_stay_where_32_bit_floats_do_not_overflow() {
    let growth = |word: &[Symbol]| word.iter().fold(1.1f32, |value, &symbol| value * [3.3, 7.7, 0.9][symbol as usize]);
    let learned = crate::learn(Real::default(), &["a", "b", "c"], |word| {
        let weight = growth(&alphabet().word(word).unwrap());
        assert!(weight.is_finite(), "{word:?}");
        weight.into()
    });
    assert_eq!(learned.unwrap().states(), 1);
}

#[test]
fn a_given_tolerance_is_not_loosened() {
    let target = chain(2, 1);
    let rounded = |word: &[&str]| f64::from(target.weight(word).unwrap() as f32);
    let options = Options { max_states: Some(12), ..Options::testing() };
    let mut learner = crate::Learner::new(Real::new(1e-12).unwrap(), alphabet(), options).unwrap();
    let error = loop {
        let Question::Membership(words) = (match learner.step(Budget::unlimited()) {
            Ok(question) => question,
            Err(error) => break error,
        }) else {
            panic!("32-bit floats were fitted to 1e-12");
        };
        for word in words {
            learner.observe(&word, rounded(&alphabet().spell(&word))).unwrap();
        }
    };
    assert_eq!(error.code, crate::Code::MaxStates);
}
