//! Chooses the built-in learner for a kind of model.

use super::machine::TreeLearner;
use super::outliers::OutlierLearner;
use super::seam::Shortcuts;
use super::weighted::{BlockLearner, Floats, Paper, Solved, Spanning};
use crate::algebra::semiring::Real;
use crate::learn::options::Algorithm;
use crate::learn::problem::Problem;
use crate::model::weighted::Ranks;

pub(crate) fn built_in_learner(problem: &Problem) -> Box<dyn Shortcuts> {
    if problem.options.outliers {
        return Box::new(OutlierLearner);
    }
    let Some(algebra) = problem.kind.algebra() else { return Box::new(TreeLearner::default()) };
    if problem.options.algorithm == Algorithm::Paper {
        return Box::new(Paper(Solved::new(algebra.solver.clone())));
    }
    let symbols = problem.alphabet.len();
    match algebra.ranks.clone() {
        Some(Ranks::ModuloPrime(linear)) => Box::new(BlockLearner::new(linear, 0, symbols)),
        Some(Ranks::ModuloTwo(linear)) => Box::new(BlockLearner::new(linear, 0, symbols)),
        Some(Ranks::InField(linear)) => Box::new(BlockLearner::new(linear, 0, symbols)),
        None if algebra.inexact.is_some() && problem.kind.semiring::<Real>().is_some() => Box::new(Floats::default()),
        None => Box::new(Spanning(Solved::new(algebra.solver.clone()))),
    }
}
