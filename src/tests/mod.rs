//! Tests of the core, against oracles that share no code with it.

pub mod checksums;
mod efforts;
pub mod frames;
mod hard_targets;
mod machines;
mod noise;
mod outliers;
mod paper;
mod properties;
mod samples;
mod suite;
mod testing;
pub mod wide;

use crate::algebra::semiring::Semiring;
use crate::model::word::nth_word;
use crate::*;

pub fn alphabet(symbols: usize) -> Alphabet {
    Alphabet::new((b'a'..).take(symbols).map(|letter| char::from(letter).to_string())).unwrap()
}

/// From matrices written as rows of weights, separated by `;`.
pub fn automaton<S: Semiring>(semiring: &S, initial: &str, matrices: &[&str], finals: &str) -> Automaton<S> {
    let row = |text: &str| text.split_whitespace().map(|weight| semiring.parse(weight).unwrap()).collect::<Vec<_>>();
    let mut transitions = Vec::new();
    for (symbol, matrix) in (0..).zip(matrices) {
        for (from, text) in matrix.split(';').enumerate() {
            transitions.extend(row(text).into_iter().enumerate().map(|(to, weight)| (from, symbol, to, weight)));
        }
    }
    Automaton::new(semiring.clone(), alphabet(matrices.len()), row(initial), transitions, row(finals)).unwrap()
}

/// Each weight is one of `weights` with probability `density`, and otherwise zero.
pub fn random<S: Semiring>(
    semiring: &S,
    weights: &[S::Weight],
    (states, symbols): (usize, usize),
    density: f64,
    seed: u64,
) -> Automaton<S> {
    let mut rng = fastrand::Rng::with_seed(seed);
    let mut row = || {
        (0..states)
            .map(|_| if rng.f64() < density { weights[rng.usize(..weights.len())].clone() } else { semiring.zero() })
            .collect()
    };
    let initial = row();
    let finals = row();
    Automaton::from_rows(
        semiring.clone(),
        alphabet(symbols),
        initial,
        (0..states * symbols).map(|_| row()).collect(),
        finals,
    )
}

/// The definition of a word's weight, with nothing but `add` and `mul`.
pub fn naive<S: Semiring>(automaton: &Automaton<S>, word: &[Symbol]) -> S::Weight {
    let semiring = automaton.semiring();
    let mut row = automaton.initial();
    for &symbol in word {
        let mut next = vec![semiring.zero(); row.len()];
        for (from, _, to, weight) in automaton.transitions().filter(|transition| transition.1 == symbol) {
            next[to] = semiring.add(&next[to], &semiring.mul(&row[from], weight));
        }
        row = next;
    }
    row.iter().zip(automaton.finals()).fold(semiring.zero(), |sum, (x, y)| semiring.add(&sum, &semiring.mul(x, &y)))
}

pub fn shortest_words(count: u64, symbols: usize) -> impl Iterator<Item = Word> {
    (0..if symbols == 1 { count.min(24) } else { count }).map(move |index| nth_word(index, symbols))
}

pub fn options(algorithm: Algorithm) -> Options {
    Options { algorithm, ..Options::default() }
}

pub struct Lesson<S: Semiring> {
    pub learner: Learner<S>,
    pub questions: Vec<Question>,
    pub outcome: Result<Guarantee>,
}

impl<S: Semiring> Lesson<S> {
    pub fn result(&self) -> &Automaton<S> {
        assert!(self.outcome.is_ok(), "{:?}", self.outcome);
        self.learner.hypothesis().unwrap()
    }
}

/// Teaches `target`. With `reload`, the learner is saved and a new one restored before every step.
pub fn teach<S: Semiring>(algebra: &Algebra<S>, target: &Automaton<S>, options: Options, reload: bool) -> Lesson<S> {
    let fresh = || Learner::new(algebra.clone(), target.alphabet().clone(), options.clone()).unwrap();
    let mut learner = fresh();
    let mut questions = Vec::new();
    let mut facts = std::collections::BTreeMap::<Word, S::Weight>::new();
    loop {
        if reload {
            let saved = std::mem::replace(&mut learner, fresh()).save();
            learner.restore(&saved).unwrap();
            for (word, weight) in facts.iter() {
                learner.observe(word, weight.clone()).unwrap();
            }
        }
        match learner.step(Budget::unlimited()) {
            Ok(Question::Done(guarantee)) => return Lesson { learner, questions, outcome: Ok(guarantee) },
            Err(error) => return Lesson { learner, questions, outcome: Err(error) },
            Ok(Question::Membership(words)) => {
                for word in &words {
                    let weight = naive(target, word);
                    assert!(facts.insert(word.clone(), weight.clone()).is_none(), "{word:?} was asked twice");
                    learner.observe(word, weight).unwrap();
                }
                questions.push(Question::Membership(words));
            }
            Ok(Question::Equivalence) => {
                match algebra.difference(learner.hypothesis().unwrap(), target, Budget::unlimited()).unwrap() {
                    Some(word) => learner.refute(&word).unwrap(),
                    None => learner.accept(),
                }
                questions.push(Question::Equivalence);
                assert!(questions.len() < 5000, "the learner makes no progress");
            }
        }
    }
}

/// Whether two weights that `automaton` may give `word` count as one.
pub fn agree<S: Semiring>(
    algebra: &Algebra<S>,
    automaton: &Automaton<S>,
    word: &[Symbol],
    weights: [S::Weight; 2],
) -> bool {
    let [predicted, actual] = weights.map(Answer::weight);
    Model::from_automaton(algebra.clone(), automaton.clone()).agrees(word, &predicted, &actual)
}

pub fn assert_same_language<S: Semiring>(algebra: &Algebra<S>, learned: &Automaton<S>, target: &Automaton<S>) {
    for word in shortest_words(120, target.alphabet().len()) {
        let predicted = naive(learned, &word);
        let actual = naive(target, &word);
        assert!(
            agree(algebra, learned, &word, [predicted.clone(), actual.clone()]),
            "{word:?}: {predicted:?} against {actual:?} in\n{target}"
        );
    }
}
