//! Chooses between pivoting and fitting.
//!
//! Pivoting asks far fewer words, so it goes first. Fitting takes over at the first sign that the answers are
//! inexact, unless the user has said how exact they are, or a teacher will judge the result by a measure of its own.

use super::fitting::first_block;
use super::pivoted::{pivot_sizes, real};
use super::{fitting, pivoted};
use crate::error::Code;
use crate::learn::active::approximation::Approximation;
use crate::learn::active::context::{Context, Halt, Step};
use crate::learn::active::noise_model::{LARGEST_FLOOR, noise_floor};
use crate::learn::active::seam::{ActiveLearner, Shortcuts};
use crate::learn::active::table::{NoiseModel, ObservationTable};
use crate::learn::options::Equivalence;
use crate::model::Model;

#[derive(Default)]
pub(crate) struct Floats {
    last: Option<Approximation>,
}

fn may_estimate(context: &Context) -> bool {
    let has_judge = context.problem.options.equivalence == Equivalence::Teacher;
    !real(context).has_tolerance() && (!has_judge || context.jitter() > 0.0)
}

/// If the answers show that they are inexact: how coarse they are at least, beside what their digits tell.
fn sign_of_noise(table: &ObservationTable, context: &Context) -> Step<Option<f64>> {
    if NoiseModel::seen_in(context.facts, context.jitter(), 0.0) != NoiseModel::NONE {
        return Ok(Some(0.0));
    }
    match pivot_sizes(table, context) {
        Ok(sizes) => Ok(noise_floor(&sizes, LARGEST_FLOOR)),
        Err(Halt::Need(_)) => Ok(None),
        Err(failure) => Err(failure),
    }
}

/// Gives `table` a block to fit if pivoting will not do, and otherwise closes it.
fn try_pivoting(table: &mut ObservationTable, context: &Context) -> Step<()> {
    if !may_estimate(context) {
        return pivoted::close(table, context);
    }
    let coarse = match sign_of_noise(table, context)? {
        Some(coarse) => coarse,
        None => match pivoted::close(table, context) {
            Err(Halt::Fail(error)) if error.code == Code::Precision => real(context).tolerance(),
            outcome => return outcome,
        },
    };
    table.noisy = Some(first_block(table, coarse, context.alphabet.len()));
    Ok(())
}

impl ActiveLearner for Floats {
    fn close(&mut self, table: &mut ObservationTable, context: &Context) -> Step<()> {
        self.last = None;
        if table.noisy.is_none() {
            try_pivoting(table, context)?;
        }
        if let Some(block) = &mut table.noisy {
            // The counterexample is a fact, and a fit takes them all.
            table.counterexample = None;
            block.fit = None;
            let fit = fitting::close(block, context)?;
            table.prefixes = block.rows[..fit.weights.initial.len()].to_vec();
            table.suffixes = block.columns.clone();
            block.fit = Some(fit);
        }
        table.facts = context.facts.len();
        Ok(())
    }

    fn hypothesis(&mut self, table: &ObservationTable, context: &Context) -> Step<Model> {
        let fit = table.noisy.as_ref().and_then(|block| block.fit.clone());
        let automaton = match &fit {
            Some(fit) => fitting::automaton(fit.weights.clone(), context),
            None => pivoted::hypothesis(table, context)?,
        };
        self.last = Some(Approximation { automaton: automaton.clone(), fit, facts: table.facts });
        Ok(context.model(automaton))
    }

    fn reset(&mut self) {
        self.last = None;
    }
}

impl Shortcuts for Floats {
    fn approximation(&self) -> Option<&Approximation> {
        self.last.as_ref()
    }
}
