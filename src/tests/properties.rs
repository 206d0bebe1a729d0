//! Random targets over the integers, the rationals and small fields, against the Hankel rank.

use num_traits::Zero;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;
use crate::algebra::semiring::*;

/// The rank of the Hankel matrix on all words shorter than the number of states, by cross-multiplying.
fn hankel_rank<S: Ring>(target: &Automaton<S>) -> usize {
    let s = target.semiring();
    let symbols = target.alphabet().len();
    let words: Vec<Word> = shortest_words(64, symbols).filter(|word| word.len() < target.states()).collect();
    let mut rows: Vec<Vec<_>> =
        words.iter().map(|u| words.iter().map(|v| naive(target, &[&u[..], v].concat())).collect()).collect();
    let mut rank = 0;
    while let Some(pivot) = rows.pop() {
        let Some(j) = pivot.iter().position(|x| !s.is_zero(x)) else { continue };
        for row in rows.iter_mut().filter(|row| !s.is_zero(&row[j])) {
            *row = row.iter().zip(&pivot).map(|(x, y)| s.sub(&s.mul(x, &pivot[j]), &s.mul(y, &row[j]))).collect();
        }
        rank += 1;
    }
    rank
}

/// A random core behind `delay` states that weigh nothing, with its last state doubled.
fn target<S: Semiring>(s: &S, (core, delay, symbols): (usize, usize, usize), density: f64, seed: u64) -> Automaton<S> {
    let weights = ["1", "-1", "2", "3", "-4"].map(|text| s.parse(text).unwrap());
    let inner = random(s, &weights, (core, symbols), density, seed);
    let mut transitions: Vec<_> = inner.transitions().map(|(p, a, q, x)| (p, a, q, x.clone())).collect();
    transitions.extend(inner.transitions().filter(|t| t.0 == core - 1).map(|(_, a, q, x)| (core, a, q, x.clone())));
    let mut initial = inner.initial();
    let mut finals = inner.finals();
    initial.push(s.one());
    finals.push(finals[core - 1].clone());
    for state in core + 1..=core + delay {
        let symbol = (seed as usize + state) % symbols;
        transitions.extend(initial.iter().enumerate().map(|(to, x)| (state, symbol as Symbol, to, x.clone())));
        initial = [vec![s.zero(); state], vec![s.one()]].concat();
        finals.push(s.zero());
    }
    Automaton::new(s.clone(), alphabet(symbols), initial, transitions, finals).unwrap()
}

fn both_algorithms_learn<S: Ring>(algebra: Algebra<S>, shape: (usize, usize, usize), density: f64, seed: u64) {
    let target = target(&algebra.semiring, shape, density, seed);
    let rank = hankel_rank(&target);
    for algorithm in [Algorithm::Fast, Algorithm::Paper] {
        let lesson = teach(&algebra, &target, options(algorithm), false);
        assert_same_language(&algebra, lesson.result(), &target);
        assert!(lesson.result().states() == rank || algorithm == Algorithm::Paper);
        let resumed = teach(&algebra, &target, options(algorithm), true);
        assert_eq!(
            (&resumed.questions, resumed.result().to_string()),
            (&lesson.questions, lesson.result().to_string())
        );
        let exhaustive =
            Options { equivalence: Equivalence::Exhaustive { max_states: target.states() }, ..options(algorithm) };
        let lesson = teach(&algebra, &target, exhaustive, false);
        assert_eq!(lesson.outcome, Ok(Guarantee::Bounded));
        assert_same_language(&algebra, lesson.result(), &target);
    }
    assert_eq!(algebra.minimize(&target, Budget::unlimited()).unwrap().states(), rank);
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 40, rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..Default::default() })]

    #[test]
    fn results_are_equivalent_minimal_and_survive_reloading(core in 1..4usize, delay in 0..3usize, symbols in 1..3usize, density in 0.3..1.0, seed in 0..1000u64) {
        let shape = (core, if symbols == 1 { 4 * delay } else { delay }, symbols);
        both_algorithms_learn(Integer.into(), shape, density, seed);
        both_algorithms_learn(Rational.into(), shape, density, seed);
        both_algorithms_learn(PrimeField::new(2).unwrap().into(), shape, density, seed);
        both_algorithms_learn(PrimeField::new(7).unwrap().into(), shape, density, seed);
    }

    #[test]
    fn a_long_first_word_is_found(delay in 8..16usize, seed in 0..1000u64) {
        let target = target(&Integer, (2, delay, 2), 1.0, seed);
        let learned = teach(&Integer.into(), &target, options(Algorithm::Fast), false);
        let path: Word = (3..3 + delay).rev().map(|state| (seed as usize + state) as Symbol % 2).collect();
        let words: Vec<Word> = shortest_words(15, 2).map(|tail| [&path[..], &tail].concat()).collect();
        prop_assert!(words.iter().all(|word| naive(learned.result(), word) == naive(&target, word)));
        prop_assert!(learned.result().states() >= delay || words.iter().all(|word| naive(&target, word).is_zero()));
    }

    #[test]
    fn interruptions_change_nothing(period in 300..900usize, seed in 0..1000u64) {
        let (algebra, target) = (Algebra::from(Integer), target(&Integer, (3, 1, 2), 0.7, seed));
        let calls = std::cell::Cell::new(0usize);
        // Interruptions grow rarer, so that every step ends at last.
        let check = || {
            calls.set(calls.get() + 1);
            if (calls.get() + period).is_power_of_two() { Err(Code::Cancelled.because("")) } else { Ok(()) }
        };
        let mut learner = Learner::new(Integer, alphabet(2), Options::default()).unwrap();
        for expected in teach(&algebra, &target, Options::default(), false).questions {
            let question = std::iter::repeat_with(|| learner.step(Budget::new(&check))).flatten().next().unwrap();
            prop_assert_eq!(&question, &expected);
            match question {
                Question::Membership(words) => words.iter().for_each(|word| learner.observe(word, naive(&target, word)).unwrap()),
                _ => algebra.difference(learner.hypothesis().unwrap(), &target, Budget::unlimited()).unwrap().iter().for_each(|word| learner.refute(word).unwrap()),
            }
        }
    }
}
