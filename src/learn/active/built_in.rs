//! Chooses the built-in learner for a kind of model.

use super::deterministic::Deterministic;
use super::labelled::LabelledLearner;
use super::machine::TreeLearner;
use super::outliers::OutlierLearner;
use super::seam::Shortcuts;
use super::weighted::{BlockLearner, Floats, Guessing, Paper, Solved, Spanning};
use crate::algebra::semiring::Real;
use crate::learn::options::Algorithm;
use crate::learn::problem::Problem;
use crate::model::weighted::{AnyAlgebra, Ranks};

pub(crate) fn built_in_learner(problem: &Problem) -> Box<dyn Shortcuts> {
    if problem.options.outliers {
        return Box::new(OutlierLearner);
    }
    let Some(algebra) = problem.kind.algebra() else { return Box::new(TreeLearner::default()) };
    if problem.kind.form.has_labels {
        return Box::new(LabelledLearner::new(problem, built_in_learner));
    }
    if problem.options.algorithm == Algorithm::Paper {
        return Box::new(Paper(Solved::new(algebra.solver.clone())));
    }
    let usual = for_each_symbol(problem, algebra);
    if algebra.inexact.is_some() {
        return usual;
    }
    let usual = if problem.alphabet.is_large() { Box::new(Guessing::new(usual)) } else { usual };
    // A cost that stops at a limit is the lesser of two costs, which takes far fewer states than a machine has.
    if problem.kind.is_wide() || problem.kind.is_tropical() { usual } else { Box::new(Deterministic::new(usual)) }
}

/// The learner that asks about every symbol in every state.
fn for_each_symbol(problem: &Problem, algebra: &AnyAlgebra) -> Box<dyn Shortcuts> {
    let symbols = problem.alphabet.len();
    match algebra.ranks.clone() {
        _ if problem.kind.is_wide() => Box::new(Spanning(Solved::new(algebra.widest_solver().clone()))),
        Some(Ranks::ModuloPrime(linear)) => Box::new(BlockLearner::new(linear, 0, symbols)),
        Some(Ranks::ModuloTwo(linear)) => Box::new(BlockLearner::new(linear, 0, symbols)),
        Some(Ranks::InField(linear)) => Box::new(BlockLearner::new(linear, 0, symbols)),
        None if algebra.inexact.is_some() && problem.kind.semiring::<Real>().is_some() => Box::new(Floats::default()),
        None => Box::new(Spanning(Solved::new(algebra.solver.clone()))),
    }
}
