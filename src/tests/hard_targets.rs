//! Targets that each defeat some simpler method.

use num_traits::Signed;

use super::*;
use crate::algebra::semiring::*;
use crate::model::word::random_word;

fn fast<S: Semiring>(algebra: impl Into<Algebra<S>>, target: &Automaton<S>) -> Lesson<S> {
    teach(&algebra.into(), target, Options::default(), false)
}

fn learned<S: Semiring>(algebra: impl Into<Algebra<S>>, target: &Automaton<S>) -> Automaton<S> {
    let algebra = algebra.into();
    let result = fast(algebra.clone(), target).result().clone();
    assert_same_language(&algebra, &result, target);
    result
}

fn parsed<S: Semiring>(semiring: &S, weights: &str) -> Vec<S::Weight> {
    weights.split(',').map(|text| semiring.parse(text).unwrap()).collect()
}

#[test]
fn multiples_of_the_working_primes_are_learned_exactly() {
    let unlucky: BigInt = (0..3).map(|i| BigInt::from(Prime::nth(i).field.prime())).product();
    let p = &unlucky;
    let next = &unlucky + 1;
    let targets = [
        (format!("{p} 0"), "1 1; 0 2".to_owned(), "0 1"),
        ("1 1".into(), format!("1 0; 0 {next}"), "1 -1"),
        ("1 0".into(), format!("2 {p}; 0 3"), "1 1"),
    ];
    for (initial, matrix, finals) in &targets {
        let target = automaton(&Integer, initial, &[matrix, "1 0; 0 1"], finals);
        assert_eq!(learned(Integer, &target).states(), 2);
        assert_eq!(Algebra::from(Integer).minimize(&target, Budget::unlimited()).unwrap().states(), 2);
        assert_eq!(learned(Rational, &automaton(&Rational, initial, &[matrix], finals)).states(), 2);
        assert_eq!(learned(Gaussian, &automaton(&Gaussian, initial, &[matrix], finals)).states(), 2);
    }
    assert_eq!(learned(Rational, &automaton(&Rational, "1 0", &[&format!("2 1/{p}; 0 3")], "1 1")).states(), 2);
    let hidden = automaton(&Integer, "1 0 0", &["0 1 0; 0 0 1; 0 0 0"], &format!("0 {p} 1"));
    let zero = automaton(&Integer, "", &[""], "");
    assert_eq!(Algebra::from(Integer).difference(&zero, &hidden, Budget::unlimited()).unwrap(), Some(vec![0]));
}

#[test]
fn a_decimal_number_comes_back_as_a_person_would_write_it() {
    let matrices: Vec<String> = (0..10).map(|digit| format!("1 {digit}; 0 10")).collect();
    let matrices: Vec<&str> = matrices.iter().map(String::as_str).collect();
    let whole = automaton(&Integer, "1 0", &matrices, "0 1");
    let fractions = automaton(&Rational, "1 0", &matrices, "0 1");
    assert_eq!(learned(Integer, &whole).to_string(), whole.to_string());
    assert_eq!(learned(Rational, &fractions).to_string(), fractions.to_string());
}

#[test]
fn dense_integer_targets_keep_small_weights_and_stay_near_the_floor() {
    let target = random(&Integer, &parsed(&Integer, "-3,-2,-1,1,2,3"), (20, 2), 0.86, 1);
    let lesson = fast(Integer, &target);
    let stats = lesson.learner.stats();
    assert!(stats.membership_queries <= 484 && stats.equivalence_queries <= 3, "{stats:?}");
    let minimal = Algebra::from(Integer).minimize(&target, Budget::unlimited()).unwrap();
    assert!(lesson.result().weights().chain(minimal.weights()).all(|weight| weight.bits() <= 8));
}

#[test]
fn dense_gaussian_and_polynomial_targets_are_learned_minimally() {
    let gaussian = random(&Gaussian, &parsed(&Gaussian, "1,-2,i,3-i,-2+2i,1+3i,-3i,-1-i"), (15, 2), 1.0, 1);
    assert_eq!(learned(Gaussian, &gaussian).states(), 15);
    let ring = Polynomials::new(Rational);
    let polynomial = random(&ring, &parsed(&ring, "x,2x-1,-x+3,3x+2,-2x-3,x+1,2"), (6, 2), 1.0, 1);
    assert_eq!(fast(ring, &polynomial).result().states(), 6);
    let ring = Polynomials::new(PrimeField::new(101).unwrap());
    assert_eq!(
        learned(ring, &random(&ring, &parsed(&ring, "x,2x-1,-x+3,3x+2,-2x-3,x+1,2"), (6, 2), 1.0, 1)).states(),
        6
    );
}

#[test]
fn the_twelfth_letter_from_the_end_needs_thirteen_states() {
    let steps = (1..12).flat_map(|state| [(state, 0, state + 1, true), (state, 1, state + 1, true)]);
    let transitions = [(0, 0, 0, true), (0, 1, 0, true), (0, 0, 1, true)].into_iter().chain(steps).collect();
    let only = |state| (0..13).map(|other| other == state).collect();
    let target = Automaton::new(Boolean, alphabet(2), only(0), transitions, only(12)).unwrap();
    let result = learned(Boolean, &target);
    assert_eq!(result.states(), 13);
    assert!(
        shortest_words(20_000, 2)
            .step_by(7)
            .all(|word| naive(&result, &word) == (word.len() >= 12 && word[word.len() - 12] == 0))
    );
}

#[test]
fn fast_finds_non_negative_weights_where_the_paper_diverges() {
    let targets: [(&str, &[&str], &str); 8] = [
        ("1 0", &["1 1; 0 2"], "0 1"),
        ("1 0", &["1 1; 0 1", "1 0; 0 1"], "0 1"),
        ("1 0", &["1 0; 0 2", "1 1; 0 2"], "0 1"),
        ("1 0", &["0 1; 1 1"], "0 1"),
        ("1 0 0", &["1 1 1; 0 1 2; 0 0 1"], "0 0 1"),
        ("1 0 0", &["1 1 0; 0 1 0; 0 0 1", "1 0 0; 0 1 1; 0 0 1"], "0 0 1"),
        ("1 0", &["2 1; 0 3"], "0 1"),
        ("1 1 1", &["2 0 0; 0 3 0; 0 0 5"], "1 1 1"),
    ];
    for (initial, matrices, finals) in targets {
        let target = automaton(&Natural, initial, matrices, finals);
        let result = learned(Natural, &target);
        assert!(result.weights().all(Signed::is_positive) && result.states() <= target.states() + 1, "{result}");
    }
}

#[test]
fn a_square_with_no_natural_automaton_stops_with_the_integer_one() {
    let square = automaton(&Integer, "1 0 0", &["1 1 1; 0 1 2; 0 0 1", "1 -1 1; 0 1 -2; 0 0 1"], "0 0 1")
        .map(Natural, BigInt::clone);
    let lesson = fast(Natural, &square);
    assert_eq!(lesson.outcome.unwrap_err().code, Code::NoNaturalAutomaton);
    assert_same_language(&Natural.into(), lesson.learner.hypothesis().unwrap(), &square);
}

#[test]
fn probabilistic_automata_are_learned_to_a_millionth() {
    for seed in 0..8 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let symbols = 2 + seed as usize % 2;
        let mut distribution = |length: usize| {
            let masses: Vec<f64> = (0..length).map(|_| rng.f64().powi(1 + seed as i32 / 4 * 5)).collect();
            masses.iter().map(|mass| mass / masses.iter().sum::<f64>()).collect::<Vec<_>>()
        };
        let states: Vec<Vec<f64>> = (0..10).map(|_| distribution(10 * symbols + 1)).collect();
        let rows = states.iter().flat_map(|state| state[1..].chunks(10).map(<[f64]>::to_vec)).collect();
        let finals = states.iter().map(|state| state[0]).collect();
        let target = Automaton::from_rows(Real::default(), alphabet(symbols), distribution(10), rows, finals);
        for equivalence in
            [Equivalence::Teacher, Equivalence::Testing(Testing { tests: Some(600), ..Testing::default() })]
        {
            let lesson = teach(&Real::default().into(), &target, Options { equivalence, ..Options::default() }, false);
            assert!(lesson.result().states() <= 10, "seed {seed}: {} states", lesson.result().states());
            for word in (0..200).map(|i| random_word(&mut rng, i % 41, symbols)) {
                assert!((naive(lesson.result(), &word) / naive(&target, &word) - 1.0).abs() < 1e-6);
            }
        }
    }
}

#[test]
fn tariffs_converge_and_other_costs_stop_with_a_reason() {
    for (seed, costs) in (0..8).zip([Tropical::MIN_PLUS, Tropical::MAX_PLUS].into_iter().cycle()) {
        let mut rng = fastrand::Rng::with_seed(seed);
        let mut cost = || Some(Rational.ratio(rng.i32(0..9), 1));
        let finals: Vec<_> = (0..12).map(|_| cost()).collect();
        let prices: Vec<_> = (0..36).map(|_| cost()).collect();
        let transitions =
            prices.into_iter().enumerate().map(|(i, price)| (i / 3, i as Symbol % 3, rng.usize(..12), price)).collect();
        let initial = (0..12).map(|state| costs.one().filter(|_| state == 0)).collect();
        let tariff = Automaton::new(costs, alphabet(3), initial, transitions, finals).unwrap();
        for algorithm in [Algorithm::Fast, Algorithm::Paper] {
            let lesson = teach(&costs.into(), &tariff, options(algorithm), false);
            assert_same_language(&costs.into(), lesson.result(), &tariff);
            assert!(lesson.result().states() <= 12);
        }
    }
    let fewer = automaton(&Tropical::MIN_PLUS, "0 0", &["1 inf; inf 0", "0 inf; inf 1"], "0 0");
    assert_same_language(&Tropical::MIN_PLUS.into(), fast(Tropical::MIN_PLUS, &fewer).result(), &fewer);
    let squares = learn(Tropical::MIN_PLUS, &["a"], |word| Some(Rational.ratio(word.len().pow(2), 1))).err().unwrap();
    assert!(squares.code == Code::MaxStates && squares.detail.contains("need not converge"), "{squares}");
}

#[test]
fn a_long_lattice_reduction_does_not_drift() {
    for seed in 0..4 {
        let target = random(&Integer, &parsed(&Integer, "-3,-2,-1,1,2,3"), (50, 2), 0.86, seed);
        let minimal = Algebra::from(Integer).minimize(&target, Budget::unlimited()).unwrap();
        assert!(minimal.weights().all(|weight| weight.bits() <= 16), "seed {seed}");
    }
}
