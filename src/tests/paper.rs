//! The worked examples of the paper.

use super::*;
use crate::algebra::semiring::*;

fn powers<S: Semiring>(semiring: &S, finals: &str) -> Automaton<S> {
    automaton(semiring, "1 0", &["1 1; 0 2"], finals)
}

fn section_2_1<S: Semiring>(algebra: Algebra<S>) {
    let s = algebra.semiring.clone();
    let target = powers(&s, "0 1");
    let mut learner = Learner::new(algebra, alphabet(1), options(Algorithm::Paper)).unwrap();
    let mut asked = Vec::new();
    let mut close = |learner: &mut Learner<S>| {
        while let Question::Membership(words) = learner.step(Budget::unlimited()).unwrap() {
            for word in words.iter() {
                learner.observe(word, naive(&target, word)).unwrap();
            }
            asked.push(words.iter().map(Vec::len).collect::<Vec<_>>());
        }
        let lengths = |words: &[Word]| words.iter().map(Vec::len).collect::<Vec<_>>();
        (lengths(&learner.0.experiment.snapshot.table.prefixes), lengths(&learner.0.experiment.snapshot.table.suffixes))
    };

    assert_eq!(close(&mut learner), (vec![0, 1], vec![0]));
    let first = learner.hypothesis().unwrap();
    assert_eq!(first.to_string(), automaton(&s, "1 0", &["0 1; 0 3"], "0 1").to_string());
    assert_eq!([first, &target].map(|automaton| s.print(&naive(automaton, &[0, 0, 0]))), ["9", "7"]);

    learner.refute(&[0, 0, 0]).unwrap();
    assert_eq!(close(&mut learner), (vec![0, 1], vec![0, 1, 2, 3]));
    let second = learner.hypothesis().unwrap();
    assert_eq!(second.to_string(), automaton(&s, "1 0", &["0 1; -2 3"], "0 1").to_string());
    let row = |i: usize| (0..4).map(|j| s.print(&naive(second, &vec![0; i + j]))).collect::<Vec<_>>().join(" ");
    assert_eq!([0, 1, 2].map(row), ["0 1 3 7", "1 3 7 15", "3 7 15 31"]);

    learner.accept();
    assert_eq!(learner.step(Budget::unlimited()).unwrap(), Question::Done(Guarantee::Teacher));
    assert_eq!(asked, [vec![0, 1], vec![2], vec![3], vec![4, 5]]);
    assert_eq!(s.print(&powers(&s, "2 3").weight(&["a", "a", "a"]).unwrap()), "23");
}

#[test]
fn the_run_on_powers_of_two_matches_cell_by_cell() {
    section_2_1(Integer.into());
    section_2_1(Rational.into());
}

#[test]
fn over_the_naturals_it_adds_a_row_for_every_length_and_stops_with_advice() {
    let lesson = teach(&Natural.into(), &powers(&Natural, "0 1"), options(Algorithm::Paper), false);
    let error = lesson.outcome.unwrap_err();
    assert!(error.code == Code::MaxStates && error.detail.contains("\"fast\"") && error.detail.contains("\"integer\""));
    assert!(lesson.learner.0.experiment.snapshot.table.prefixes.iter().map(Vec::len).eq(0..128));
}

#[test]
fn the_zero_language_has_no_states_from_fast_and_one_from_paper() {
    let zero = powers(&Integer, "0 0");
    let states = [Algorithm::Fast, Algorithm::Paper]
        .map(|algorithm| teach(&Integer.into(), &zero, options(algorithm), false).result().states());
    assert_eq!(states, [0, 1]);
}
