//! Laws, solver and learning tests for every semiring. A new one needs one line at the end.

use proptest::prelude::*;
use proptest::test_runner::{RngSeed, TestRunner};

use super::*;
use crate::algebra::linear::*;
use crate::algebra::semiring::*;

struct Case<S: Semiring, V> {
    algebra: Algebra<S>,
    solver: V,
    /// Small enough that floats are exact on them.
    weights: Vec<S::Weight>,
}

impl<S: Semiring, V: Solver<S>> Case<S, V> {
    fn new(algebra: impl Into<Algebra<S>>, solver: impl Fn(S) -> V, weights: &str) -> Self {
        let algebra = algebra.into();
        let weights = weights.split(',').map(|text| algebra.semiring.parse(text).unwrap()).collect();
        Self { solver: solver(algebra.semiring.clone()), algebra, weights }
    }

    fn laws(&self) {
        let s = &self.algebra.semiring;
        let all = [self.weights.clone(), vec![s.zero(), s.one()]].concat();
        for a in &all {
            assert_eq!(
                [s.add(a, &s.zero()), s.mul(a, &s.one()), s.mul(&s.one(), a)],
                [a.clone(), a.clone(), a.clone()]
            );
            assert!(s.is_zero(&s.mul(a, &s.zero())) && s.is_zero(&s.mul(&s.zero(), a)));
            for (b, c) in all.iter().flat_map(|b| all.iter().map(move |c| (b, c))) {
                assert_eq!(s.add(a, b), s.add(b, a));
                assert_eq!(s.add(&s.add(a, b), c), s.add(a, &s.add(b, c)));
                assert_eq!(s.mul(&s.mul(a, b), c), s.mul(a, &s.mul(b, c)));
                assert_eq!(s.mul(&s.add(a, b), c), s.add(&s.mul(a, c), &s.mul(b, c)));
                let sum = s.mul(a, &s.add(b, c));
                assert_eq!(sum, s.dot(&[a.clone(), a.clone()], &[b.clone(), c.clone()]));
                assert_eq!(s.parse(&s.print(&sum)).unwrap(), sum);
            }
        }
    }

    fn no_text_panics_the_parser(&self) {
        let s = &self.algebra.semiring;
        let config =
            ProptestConfig { cases: 400, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() };
        let bytes = any::<Vec<u8>>().prop_map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
        let texts = prop_oneof![bytes, "([-+*/^.eEixj() −∞²]|[0-9]|inf|\\*\\*){0,7}"];
        let check = |text: String| {
            if let Ok(weight) = s.parse(&text) {
                prop_assert_eq!(s.parse(&s.print(&weight)), Ok(weight));
            }
            Ok(())
        };
        TestRunner::new(config).run(&texts, check).unwrap();
    }

    /// Every solution is checked, and whatever brute force solves must be solved.
    fn solver_agrees_with_brute_force(&self) {
        let s = &self.algebra.semiring;
        let mut rng = fastrand::Rng::with_seed(1);
        let scalars = [self.weights.clone(), vec![s.zero()]].concat();
        for _ in 0..150 {
            let count = rng.usize(..4);
            let width = rng.usize(1..4);
            let mut draw =
                |length| (0..length).map(|_| scalars[rng.usize(..scalars.len())].clone()).collect::<Vec<_>>();
            let rows: Vec<_> = (0..count).map(|_| draw(width)).collect();
            let combine = |coefficients: &[S::Weight]| -> Vec<S::Weight> {
                let column = |j: usize| {
                    coefficients.iter().zip(&rows).fold(s.zero(), |sum, (c, row)| s.add(&sum, &s.mul(c, &row[j])))
                };
                (0..width).map(column).collect()
            };
            let choice = |index: usize| {
                (0..count as u32)
                    .map(|i| scalars[index / scalars.len().pow(i) % scalars.len()].clone())
                    .collect::<Vec<_>>()
            };
            let reachable: Vec<_> = (0..scalars.len().pow(count as u32)).map(|index| combine(&choice(index))).collect();
            let mut solver = self.solver.clone();
            for row in rows.iter() {
                solver.push(row, Budget::unlimited()).unwrap();
            }
            let blank = automaton(s, "", &[], "");
            for target in [draw(width), draw(width), combine(&draw(count))] {
                match solver.solve(&target, Budget::unlimited()).unwrap() {
                    Some(solution) => {
                        let shifted = |x: &S::Weight| {
                            if s.name() == "real" { s.add(x, &s.parse("99").unwrap()) } else { x.clone() }
                        };
                        let same = |(x, y)| agree(&self.algebra, &blank, &[], [shifted(x), shifted(y)]);
                        assert!(
                            solution.len() == count && combine(&solution).iter().zip(&target).all(same),
                            "{rows:?} {target:?}"
                        );
                    }
                    None => assert!(!reachable.contains(&target), "{rows:?} span {target:?}"),
                }
            }
        }
    }

    /// Deterministic targets can be learned over every semiring; others only where that is promised.
    fn targets(&self) -> Vec<Automaton<S>> {
        let s = &self.algebra.semiring;
        let general = self.algebra.erased.promises.termination;
        let target = |seed: u64| {
            let full = random(s, &self.weights, (1 + seed as usize % 3, 1 + seed as usize % 2), 0.8, seed);
            let kept = full
                .transitions()
                .filter(|&(from, symbol, to, _)| general || to == (from + 1 + symbol as usize) % full.states());
            let initial =
                full.initial().into_iter().enumerate().map(|(i, x)| if general || i == 0 { x } else { s.zero() });
            let transitions = kept.map(|(from, symbol, to, weight)| (from, symbol, to, weight.clone()));
            Automaton::assemble(s.clone(), full.alphabet().clone(), initial.collect(), transitions, full.finals())
        };
        (0..18).map(target).collect()
    }

    fn learns(&self, algorithm: Algorithm) {
        for target in self.targets() {
            let lesson = teach(&self.algebra, &target, options(algorithm), false);
            assert_same_language(&self.algebra, lesson.result(), &target);
            if self.algebra.erased.promises.minimality && algorithm == Algorithm::Fast {
                let minimal = self.algebra.minimize(&target, Budget::unlimited()).unwrap();
                assert_same_language(&self.algebra, &minimal, &target);
                assert!(lesson.result().states() == minimal.states() && minimal.states() <= target.states());
            }
            let resumed = teach(&self.algebra, &target, options(algorithm), true);
            assert_eq!(resumed.questions, lesson.questions);
            assert_eq!(resumed.result().to_string(), lesson.result().to_string());
        }
    }

    fn counterexamples_are_shortest(&self) {
        let targets = self.targets();
        for (left, right) in targets.iter().zip(&targets[2..]) {
            let differs = |word: &Word| naive(left, word) != naive(right, word);
            let found = self.algebra.difference(left, right, Budget::unlimited()).unwrap();
            let first = shortest_words(127, left.alphabet().len()).find(differs);
            assert!(found.iter().all(differs));
            assert_eq!(found.map(|word| word.len()), first.map(|word| word.len()));
        }
    }
}

/// A table from operations on `0..size`.
fn table(size: usize, one: usize, add: impl Fn(usize, usize) -> usize, mul: impl Fn(usize, usize) -> usize) -> Table {
    let square = |f: &dyn Fn(usize, usize) -> usize| {
        (0..size).map(|a| (0..size).map(|b| f(a, b).to_string()).collect()).collect::<Vec<_>>()
    };
    let names: Vec<String> = (0..size).map(|element| element.to_string()).collect();
    Table::new(&names, "0", &one.to_string(), &square(&add), &square(&mul)).unwrap()
}

/// Upper triangular 2×2 matrices of bits, which do not commute.
fn triangular(add: fn(usize, usize) -> usize) -> Table {
    table(8, 0b101, add, |a, b| a & b & 0b101 | add(a >> 1 & b & 2, a & b << 1 & 2))
}

fn prime(p: u64) -> PrimeField {
    PrimeField::new(p).unwrap()
}

macro_rules! suite {
    ($($name:ident: $case:expr;)*) => {$(
        mod $name {
            use super::*;
            #[test] fn obeys_the_laws() { $case.laws() }
            #[test] fn no_text_panics_the_parser() { $case.no_text_panics_the_parser() }
            #[test] fn solver_agrees_with_brute_force() { $case.solver_agrees_with_brute_force() }
            #[test] fn fast_learns_and_resumes() { $case.learns(Algorithm::Fast) }
            #[test] fn paper_learns_and_resumes() { $case.learns(Algorithm::Paper) }
            #[test] fn counterexamples_are_shortest() { $case.counterexamples_are_shortest() }
        }
    )*};
}

suite! {
    integer: Case::new(Integer, HermiteSolver::new, "1,-1,2,-3,6");
    natural: Case::new(Natural, |_| Knapsack::default(), "1,2,3,5");
    rational: Case::new(Rational, Elimination::new, "1,-1/2,2/3,5");
    mod_2: Case::new(prime(2), Elimination::new, "1");
    mod_5: Case::new(prime(5), Elimination::new, "1,2,3,4");
    mod_large_prime: Case::new(prime(u64::MAX - 58), Elimination::new, "1,-1,2,12345678901234567890");
    mod_12: Case::new(Modular::new(12).unwrap(), HermiteSolver::new, "1,2,3,4,5,6,7,8,9,10,11");
    mod_2_to_64: Case::new(Modular::new(1 << 64).unwrap(), HermiteSolver::new, "1,-1,6,9223372036854775808,4294967296");
    boolean: Case::new(Boolean, |s| Residuation::of(&s).unwrap(), "1");
    gaussian: Case::new(Gaussian, HermiteSolver::new, "1,-i,1+i,2-3i,2");
    poly_rational: Case::new(Polynomials::new(Rational), HermiteSolver::new, "1,x,x-1/2,-2x+3");
    poly_mod_3: Case::new(Polynomials::new(prime(3)), HermiteSolver::new, "1,2,x,x^2+1,2x+1");
    real: Case::new(Real::default(), |s| RealSolver::new(&s), "1,0.5,-0.25,3");
    min_plus: Case::new(Tropical::MIN_PLUS, TropicalSolver::new, "0,1,-2,7/2");
    max_plus: Case::new(Tropical::MAX_PLUS, TropicalSolver::new, "0,1,-2,7/2");
    table_saturating: Case::new(table(4, 1, |a, b| 3.min(a + b), |a, b| 3.min(a * b)), |s| FiniteSearch::new(&s), "1,2,3");
    table_noncommutative_ring: Case::new(triangular(|a, b| a ^ b), |s| Sifting::of(&s).unwrap(), "1,2,3,4,5,6,7");
    table_noncommutative_idempotent: Case::new(triangular(|a, b| a | b), |s| Residuation::of(&s).unwrap(), "1,2,3,4,5,6,7");
    table_mod_8: Case::new(table(8, 1, |a, b| (a + b) % 8, |a, b| a * b % 8), |s| Sifting::of(&s).unwrap(), "1,2,3,4,5,6,7");
}

#[test]
fn weights_are_read_as_people_type_them() {
    fn reads<S: Semiring>(semiring: S, good: &[(&str, &str)], bad: &[&str]) {
        for (text, weight) in good.iter() {
            assert_eq!(semiring.print(&semiring.parse(text).unwrap()), *weight);
        }
        for text in bad.iter() {
            assert_eq!(semiring.parse(text).unwrap_err().code, Code::InvalidWeight, "{text}");
        }
    }
    let whole = [("+3", "3"), (" 3 ", "3"), ("3.0", "3"), ("1e3", "1000"), ("−7", "-7"), ("1.5E+1", "15")];
    reads(Integer, &whole, &["1/2", "0.5", "", "1 2", "1,000", "--1", "1e999999999", "0x10", "1_0", "."]);
    reads(Natural, &[("-0", "0")], &["-1"]);
    reads(Rational, &[("0.75", "3/4"), ("6/-8", "-3/4"), (".5", "1/2"), ("1e-2", "1/100")], &["1/0", "1/2/3", "inf"]);
    reads(Modular::new(7).unwrap(), &[("-1", "6"), ("1e30", "1")], &["1/2"]);
    reads(Boolean, &[("true", "1"), ("False", "0"), ("1.0", "1")], &["2", "yes"]);
    reads(Gaussian, &[("2 + 3i", "2+3i"), ("-i", "-i"), ("(1-2j)", "1-2i"), ("3*i−1", "-1+3i")], &["i/2", "i^2", "2+"]);
    let polynomials = [
        ("3x^2", "3*x^2"),
        ("3*x**2", "3*x^2"),
        ("3 + X² − x/2", "x^2 - 1/2*x + 3"),
        ("x - x", "0"),
        ("1e-1x", "1/10*x"),
    ];
    reads(
        Polynomials::new(Rational),
        &polynomials,
        &["x^-1", "y", "1/x", "x^999999999", "(x+1)(x-1)", "(x+1)*x", "2(x+1)"],
    );
    reads(Polynomials::new(prime(3)), &[("-x + 1/2", "2*x + 2")], &["x/3"]);
    reads(Real::default(), &[("1e-9", "1e-9"), ("-0.0", "0"), ("1/8", "0.125")], &["nan", "inf", "-∞", "1e999", "1/0"]);
    reads(Tropical::MIN_PLUS, &[("∞", "inf"), ("+Infinity", "inf"), ("2.5", "5/2")], &["-inf"]);
    reads(Tropical::MAX_PLUS, &[("−∞", "-inf")], &["inf"]);
}

#[test]
fn a_table_that_breaks_a_law_is_refused_with_its_witnesses() {
    let rows = |text: &str| {
        text.split(';').map(|row| row.split(' ').map(String::from).collect::<Vec<_>>()).collect::<Vec<_>>()
    };
    let error =
        Table::new(&rows("0 h 1")[0], "0", "1", &rows("0 h 1;h h 1;1 1 1"), &rows("0 0 0;0 1 h;0 h 1")).unwrap_err();
    assert!(
        error.detail.contains("distributivity") && error.detail.contains(r#"a = "h", b = "h", c = "1""#),
        "{error}"
    );
}
