//! Chooses between pivoting and fitting, and tells how close a hypothesis has come.
//!
//! Pivoting asks far fewer words, so it goes first. Fitting takes over at the first sign that the answers are
//! inexact, unless the user has said how exact they are, or a teacher will judge the result by a measure of its own.

use std::sync::Arc;

use super::fitting::{self, first_block};
use super::noise_model::{LARGEST_FLOOR, noise_floor};
use super::pivoted::{Pivoted, pivot_sizes};
use crate::algebra::semiring::Real;
use crate::error::{Code, Result};
use crate::learn::active::table::{NoiseModel, ObservationTable};
use crate::learn::active::weighted::context::Context;
use crate::learn::active::weighted::strategy::Strategy;
use crate::learn::evidence::Accuracy;
use crate::learn::options::Equivalence;
use crate::learn::question::{Halt, Step};
use crate::model::weighted::{Automaton, Realized};
use crate::model::word::{Symbol, Word};

/// So many new words measure a fit.
const FRESH_WORDS: usize = 100;
/// An answer has a relative error only if it is this many times above what is too small to tell.
const ABOVE_THE_FLOOR: f64 = 100.0;
const PERCENTILE: usize = 95;

#[derive(Default)]
pub(crate) struct Floats {
    last: Option<Last>,
}

struct Last {
    hypothesis: Arc<Automaton<Real>>,
    /// `None` if it came from pivoting.
    noise_model: Option<NoiseModel>,
    /// How many facts there were when it was made.
    facts: usize,
}

fn may_estimate(context: &Context<Real>) -> bool {
    let has_judge = context.problem.options.equivalence == Equivalence::Teacher;
    !context.semiring.has_tolerance() && (!has_judge || context.problem.jitter > 0.0)
}

/// If the answers show that they are inexact: how coarse they are at least, beside what their digits tell.
fn sign_of_noise(table: &ObservationTable, context: &Context<Real>) -> Step<Option<f64>> {
    if NoiseModel::seen_in(context.facts, context.problem.jitter, 0.0) != NoiseModel::NONE {
        return Ok(Some(0.0));
    }
    match pivot_sizes(table, context) {
        Ok(sizes) => Ok(noise_floor(&sizes, LARGEST_FLOOR)),
        Err(Halt::Need(_)) => Ok(None),
        Err(failure) => Err(failure),
    }
}

/// Gives `table` a block to fit if pivoting will not do, and otherwise closes it.
fn try_pivoting(table: &mut ObservationTable, context: &Context<Real>) -> Step<()> {
    if !may_estimate(context) {
        return Pivoted.close(table, context);
    }
    let coarse = match sign_of_noise(table, context)? {
        Some(coarse) => coarse,
        None => match Pivoted.close(table, context) {
            Err(Halt::Fail(error)) if error.code == Code::Precision => context.semiring.tolerance(),
            outcome => return outcome,
        },
    };
    table.noisy = Some(first_block(table, coarse, context.alphabet.len()));
    Ok(())
}

impl Strategy<Real> for Floats {
    fn close(&mut self, table: &mut ObservationTable, context: &Context<Real>) -> Step<()> {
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

    fn hypothesis(&mut self, table: &ObservationTable, context: &Context<Real>) -> Step<Realized<Real>> {
        let fit = table.noisy.as_ref().and_then(|block| block.fit.as_ref());
        let realized = match fit {
            Some(fit) => Realized::Automaton(fitting::automaton(fit.weights.clone(), context)),
            None => Pivoted.hypothesis(table, context)?,
        };
        if let Realized::Automaton(automaton) = &realized {
            let noise_model = fit.map(|fit| fit.noise_model);
            self.last = Some(Last { hypothesis: automaton.clone().into(), noise_model, facts: table.facts });
        }
        Ok(realized)
    }

    fn tolerates(&self, word: &[Symbol], answer: &f64) -> bool {
        self.last.as_ref().is_some_and(|last| {
            last.noise_model.is_some_and(|noise_model| noise_model.tolerates(&last.hypothesis, word, *answer))
        })
    }

    fn fresh_words(&self) -> Vec<Word> {
        match &self.last {
            Some(Last { hypothesis, noise_model: Some(noise_model), facts }) => {
                fitting::sample(FRESH_WORDS, *facts as u64, hypothesis, *noise_model)
            }
            _ => Vec::new(),
        }
    }

    fn accuracy(&self, table: &ObservationTable, context: &Context<Real>) -> Result<Option<Accuracy>> {
        let Some(last) = self.last.as_ref().filter(|last| last.facts > 0) else { return Ok(None) };
        let floor = ABOVE_THE_FLOOR * last.noise_model.unwrap_or(NoiseModel::NONE).absolute;
        let mut errors = Vec::new();
        for id in last.facts..context.facts.len() {
            let answer = context.facts.value(id);
            if answer.abs() > floor {
                errors.push((last.hypothesis.evaluate(context.facts.word(id), context.budget)? / answer - 1.0).abs());
            }
        }
        errors.sort_by(f64::total_cmp);
        Ok(errors.last().filter(|largest| largest.is_finite()).map(|&largest_error| Accuracy {
            words: errors.len() as u64,
            error: errors[(errors.len() * PERCENTILE).div_ceil(100) - 1],
            largest_error,
            precision: table.noisy.as_ref().and_then(|block| Some(block.fit.as_ref()?.noise)),
        }))
    }

    fn length_in_range(&self, word: &[Symbol]) -> usize {
        match &self.last {
            Some(last) => last.noise_model.unwrap_or(NoiseModel::NONE).length_in_range(&last.hypothesis, word),
            None => word.len(),
        }
    }
}
