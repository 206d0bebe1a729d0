//! Fits to samples of sources that are known, held against those sources.

use super::{alphabet, naive, random, shortest_words};
use crate::budget::Budget;
use crate::error::Code;
use crate::io::{Format, read_sample, write};
use crate::learn::passive::{
    FitOptions, FittedModel, Sample, fit_distribution, fit_machine, fit_table, generate, score,
};
use crate::model::word::{Word, random_word};
use crate::model::{Answer, Model, ModelKind};
use crate::semiring::{Real, Semiring};
use crate::{Automaton, Machine, MachineKind};

fn unlimited() -> Budget<'static> {
    Budget::unlimited()
}

/// After a b the source is more likely to end, and which state it is in cannot be seen.
fn hidden_source() -> Model {
    let transitions =
        vec![(0, 0, 0, 0.5), (0, 0, 1, 0.3), (0, 1, 2, 0.2), (1, 1, 1, 0.6), (1, 2, 0, 0.3), (2, 2, 0, 0.4)];
    let automaton = Automaton::new(Real::default(), alphabet(3), vec![0.7, 0.3, 0.0], transitions, vec![0.0, 0.1, 0.6]);
    Model::from_automaton(Real::default(), automaton.unwrap())
}

fn weight(model: &Model, word: &[u32]) -> f64 {
    naive(model.as_automaton::<Real>().unwrap(), word)
}

#[test]
fn a_distribution_is_near_its_source_gives_every_word_a_chance_and_repeats_with_its_seed() {
    let source = hidden_source();
    let sample = generate(&source, 1500, 1, unlimited()).unwrap();
    let fit = |options: &FitOptions| fit_distribution(&sample, options, unlimited()).unwrap();
    let small = fit(&FitOptions { states: Some(3), ..FitOptions::default() });
    let best = fit(&FitOptions::default());
    let fresh = generate(&source, 3000, 2, unlimited()).unwrap();
    let perplexity = |model: &Model| score(model, &fresh, 0, unlimited()).unwrap().perplexity.unwrap();
    for FittedModel { model, held_out, .. } in [&small, &best] {
        assert!(model.to_distribution().is_some());
        assert!(perplexity(model) < 1.005 * perplexity(&source), "{} states", model.states());
        assert!(shortest_words(121, 3).all(|word| weight(model, &word) > 0.0));
        assert_eq!(held_out.words, 150);
    }
    assert_eq!(small.model.states(), 3);
    let again = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap().install(|| fit(&FitOptions::default()));
    assert_eq!(write(&again.model, Format::Json), write(&best.model, Format::Json));
}

#[test]
fn a_spent_budget_leaves_the_best_distribution_so_far() {
    let sample = generate(&hidden_source(), 200, 1, unlimited()).unwrap();
    let checks = std::cell::Cell::new(0);
    let check = || if checks.replace(checks.get() + 1) < 200 { Ok(()) } else { Err(Code::Cancelled.because("enough")) };
    let fitted = fit_distribution(&sample, &FitOptions::default(), Budget::new(&check)).unwrap();
    assert_eq!(fitted.stopped.unwrap().code, Code::Cancelled);
    assert!(fitted.model.to_distribution().is_some());
}

#[test]
fn odd_samples_still_give_a_distribution() {
    for text in ["[]\n[]\n[]", "a\nb", "aaaa\naaaa\naaaa", &format!("{}\nb\n\nab", "ab".repeat(2000))] {
        let sample = read_sample(text.as_bytes(), &Default::default()).unwrap().sample;
        for states in [None, Some(1)] {
            let model =
                fit_distribution(&sample, &FitOptions { states, ..FitOptions::default() }, unlimited()).unwrap().model;
            assert!(model.states() <= states.unwrap_or(usize::MAX));
            assert_eq!(score(&model, &sample, 0, unlimited()).unwrap().impossible, Some(0));
        }
    }
}

#[test]
fn the_held_out_words_count_in_the_result() {
    let sample = read_sample(b"a\nb\nc\nd\n", &Default::default()).unwrap().sample;
    for states in [None, Some(1)] {
        let model =
            fit_distribution(&sample, &FitOptions { states, ..FitOptions::default() }, unlimited()).unwrap().model;
        let chances = [0, 1, 2, 3].map(|symbol| weight(&model, &[symbol]));
        assert!(chances.iter().all(|chance| (chance / chances[0] - 1.0).abs() < 0.2), "{chances:?}");
    }
}

#[test]
fn scores_draws_and_next_symbols_are_those_of_the_matrix_products() {
    let source = hidden_source();
    let distribution = source.to_distribution().unwrap();
    let drawn: Vec<Word> = distribution.draw(3, 1000).take(20_000).flatten().collect();
    for word in shortest_words(40, 3) {
        let (names, exact) = (source.alphabet().spell(&word), weight(&source, &word));
        assert!((distribution.log_probability(&names).unwrap().exp() - exact).abs() < 1e-12);
        let share = drawn.iter().filter(|other| **other == word).count() as f64 / 20_000.0;
        assert!((share - exact).abs() <= 4.0 * (exact / 20_000.0).sqrt(), "{word:?}");
        let step = |length: usize| distribution.next_symbol(&names[..length]).unwrap();
        let by_steps: f64 =
            (0..=word.len()).map(|at| step(at)[word.get(at).map_or(3, |&next| next as usize)]).product();
        assert!((by_steps - exact).abs() < 1e-12);
    }
    let file = read_sample(b"b\naab\nacz\nbcccb\n", &Default::default()).unwrap().sample;
    let found = score(&source, &file, 2, unlimited()).unwrap();
    let expected = (weight(&source, &[1]) * weight(&source, &[0, 0, 1])).powf(-1.0 / 6.0);
    assert!((found.perplexity.unwrap() - expected).abs() < 1e-12);
    assert_eq!(found.odd.iter().map(|odd| (odd.line, odd.step)).collect::<Vec<_>>(), [(3, Some(3)), (4, Some(3))]);
}

fn random_machine(kind: MachineKind, states: usize, rng: &mut fastrand::Rng) -> Model {
    let targets: Vec<Vec<usize>> = (0..states).map(|_| (0..3).map(|_| rng.usize(..states)).collect()).collect();
    let (count, values) = if kind.is_mealy() { (3 * states, 3) } else { (states, 2) };
    let outputs: Vec<String> = (0..count).map(|_| rng.usize(..values).to_string()).collect();
    Machine::new(kind, alphabet(3), &targets, &outputs).unwrap().into()
}

#[test]
fn a_machine_agrees_with_any_log_and_is_the_source_of_a_long_one() {
    for (seed, kind) in (0..9).zip([MachineKind::Mealy, MachineKind::Moore, MachineKind::Dfa].into_iter().cycle()) {
        let source = random_machine(kind, 7, &mut fastrand::Rng::with_seed(seed));
        for traces in [1, 15, if kind.is_mealy() { 100 } else { 1200 }] {
            let log = generate(&source, traces, seed, unlimited()).unwrap();
            let model = fit_machine(&log, kind, &FitOptions::default(), unlimited()).unwrap().model;
            assert_eq!(score(&model, &log, 0, unlimited()).unwrap().predicted, Some(traces));
            let steps: usize = log.iter().map(|(word, _)| word.len()).sum();
            assert_eq!(model.as_machine().unwrap().seen.values().sum::<u64>(), steps as u64);
            assert!(traces < 100 || model.difference(&source, unlimited()).unwrap().is_none(), "{kind:?} {seed}");
        }
    }
}

#[test]
fn wrong_outputs_are_shown_side_by_side_or_outvoted() {
    let mut rng = fastrand::Rng::with_seed(4);
    let source = random_machine(MachineKind::Mealy, 6, &mut rng);
    let mut log = Sample::new(MachineKind::Mealy.into(), alphabet(3));
    for (word, answer) in generate(&source, 400, 4, unlimited()).unwrap().iter() {
        let outputs =
            answer.unwrap().labels().into_iter().map(|output| if rng.f64() < 0.01 { "garbled" } else { output });
        log.push(&source.alphabet().spell(word), Some(Answer::outputs(outputs))).unwrap();
    }
    let error = fit_machine(&log, MachineKind::Mealy, &FitOptions::default(), unlimited()).err().unwrap();
    assert!(error.code == Code::ConflictingAnswer && error.detail.contains("<- differs"), "{error}");
    let options = FitOptions { unreliable: true, ..FitOptions::default() };
    let fitted = fit_machine(&log, MachineKind::Mealy, &options, unlimited()).unwrap();
    assert!(fitted.model.difference(&source, unlimited()).unwrap().is_none());
    assert_eq!(fitted.warnings[0].0, "outvoted");
}

#[test]
fn a_client_that_follows_a_script_adds_no_states() {
    let mut log = Sample::new(MachineKind::Mealy.into(), alphabet(2));
    for _ in 0..50 {
        log.push(&["a", "a", "b", "a", "b", "b"], Some(Answer::outputs(["on", "off", "-", "on", "-", "-"]))).unwrap();
    }
    assert_eq!(fit_machine(&log, MachineKind::Mealy, &FitOptions::default(), unlimited()).unwrap().model.states(), 2);
}

type ValueOf<'a> = &'a dyn Fn(&[u32]) -> String;

fn table(symbols: usize, words: impl IntoIterator<Item = Word>, value: ValueOf) -> Sample {
    let mut sample = Sample::new(ModelKind::auto(), alphabet(symbols));
    for word in words {
        sample.push(&alphabet(symbols).spell(&word), Some(Answer::text(value(&word)))).unwrap();
    }
    sample
}

#[track_caller]
fn assert_fits(sample: &Sample, kind: &str, expected: (&str, usize), value: ValueOf) {
    let model = fit_table(sample, &ModelKind::named(kind).unwrap(), &FitOptions::default(), unlimited()).unwrap().model;
    assert_eq!((model.kind().name(), model.states()), expected);
    let mut rng = fastrand::Rng::with_seed(9);
    for length in 0..25 {
        let word = random_word(&mut rng, length, sample.alphabet().len());
        let found = model.evaluate(word.clone(), unlimited()).unwrap();
        assert!(model.kind.same(&found, &model.kind.parse(&value(&word)).unwrap()), "{word:?}");
    }
}

#[test]
fn a_table_gives_the_smallest_automaton_of_its_kind() {
    let count = |word: &[u32], symbol: u32| word.iter().filter(|&&other| other == symbol).count();
    let hash =
        |word: &[u32], modulus: u32| word.iter().fold(1, |sum, symbol| (5 * sum + symbol + 1) % modulus).to_string();
    let cases: [(&str, (&str, usize), ValueOf); 9] = [
        ("auto", ("integer", 4), &|word| word.windows(3).filter(|factor| *factor == [0, 1, 1]).count().to_string()),
        ("auto", ("rational", 1), &|word| format!("1/{}", 1u64 << count(word, 0))),
        ("auto", ("mod:13", 2), &|word| hash(word, 13)),
        ("mod:256", ("mod:256", 2), &|word| hash(word, 256)),
        ("auto", ("dfa", 3), &|word| (count(word, 1) % 3 == 0).to_string()),
        ("auto", ("integer", 3), &|word| u8::from(count(word, 1) % 3 == 0).to_string()),
        ("auto", ("moore", 2), &|word| ["even", "odd"][word.len() % 2].into()),
        ("auto", ("real", 2), &|word| {
            (0.9f64.sqrt().powi(word.len() as i32) + 0.3f64.powi(count(word, 0) as i32)).to_string()
        }),
        ("natural", ("natural", 2), &|word| count(word, 0).to_string()),
    ];
    for (kind, expected, value) in cases {
        assert_fits(&table(2, shortest_words(255, 2), value), kind, expected, value);
    }
    let terms = |word: &[u32]| (3i64.pow(word.len() as u32) - (word.len() as i64).pow(2)).to_string();
    assert_fits(&table(1, shortest_words(10, 1), &terms), "auto", ("integer", 4), &terms);
}

#[test]
fn a_table_with_gaps_is_completed() {
    for seed in 0..6 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let field = crate::semiring::PrimeField::new(101).unwrap();
        let source = random(&field, &["1", "2", "5", "77"].map(|text| field.parse(text).unwrap()), (3, 2), 0.8, seed);
        let value = |word: &[u32]| field.print(&naive(&source, word));
        let sample = table(2, shortest_words(511, 2).filter(|_| rng.f64() < 0.7), &value);
        let smallest = Model::from_automaton(field, source.clone()).minimize(unlimited()).unwrap().states();
        assert_fits(&sample, "mod:101", ("mod:101", smallest), &value);
    }
}

#[test]
fn long_scattered_words_give_a_sum_over_factors_or_a_machine() {
    let mut rng = fastrand::Rng::with_seed(2);
    let words: Vec<Word> = (0..300).map(|place| random_word(&mut rng, 5 + place % 20, 3)).collect();
    let cost = |word: &[u32]| {
        (word.iter().sum::<u32>() as usize + 7 * word.windows(2).filter(|pair| *pair == [2, 0]).count()).to_string()
    };
    assert_fits(&table(3, words.clone(), &cost), "auto", ("integer", 3), &cost);
    let sign = |word: &[u32]| ["1", "-1"][word.iter().filter(|&&symbol| symbol == 0).count() % 2].to_owned();
    assert_fits(&table(3, words, &sign), "auto", ("integer", 1), &sign);
}

#[test]
fn a_machine_fills_the_gaps_that_a_count_of_subsequences_leaves() {
    let mut rng = fastrand::Rng::with_seed(3);
    let words: Vec<Word> = (0..600).map(|place| random_word(&mut rng, place % 9, 3)).collect();
    let before = |word: &[u32], place: usize| word[..place].iter().filter(|&&symbol| symbol == 0).count();
    let pairs = |word: &[u32]| {
        (0..word.len()).filter(|&place| word[place] == 1).map(|place| before(word, place)).sum::<usize>().to_string()
    };
    assert_fits(&table(3, words, &pairs), "auto", ("integer", 3), &pairs);
}

#[test]
fn a_table_with_no_rule_or_a_wrong_row_gives_no_model() {
    let rng = std::cell::RefCell::new(fastrand::Rng::with_seed(1));
    let fit = |sample: &Sample| {
        fit_table(sample, &ModelKind::auto(), &FitOptions::default(), unlimited()).err().map(|error| error.code)
    };
    for (symbols, words, values) in [(2, 127, 1000), (2, 255, 2), (1, 30, 1000)] {
        let noise = table(symbols, shortest_words(words, symbols), &|_| rng.borrow_mut().u32(..values).to_string());
        assert_eq!(fit(&noise), Some(Code::NoFit));
    }
    let one_is_missing = |word: &[u32]| if word.len() == 5 { "n/a".into() } else { word.len().to_string() };
    assert_eq!(fit(&table(1, shortest_words(12, 1), &one_is_missing)), Some(Code::InvalidWeight));
    let last_is_wrong = |word: &[u32]| (word.len() + word.len() / 11).to_string();
    assert_eq!(fit(&table(1, shortest_words(12, 1), &last_is_wrong)), Some(Code::NoFit));
    assert_eq!(fit(&table(1, shortest_words(2, 1), &last_is_wrong)), Some(Code::TooFew));
}
