//! A value that is a sum over the short factors of its word, as many costs and counts are. That is linear in the weights
//! of the factors, so any words will do, however long and scattered.

use std::collections::BTreeSet;

use super::rows::ValueRow;
use crate::algebra::any::{AnySemiring, AnyWeight};
use crate::algebra::linear::Solver;
use crate::algebra::semiring::Semiring;
use crate::budget::Budget;
use crate::error::Result;
use crate::model::word::{Symbol, Word};
use crate::model::{Answer, ModelKind};

const LONGEST_FACTOR: usize = 6;
const MOST_FACTORS: usize = 200;
/// The weights are solved for on about this number of rows. There are always more rows than factors, by a half.
const ROWS_SOLVED: usize = 600;
/// It stands before a word and after it, so that a factor can be at either end.
const EDGE: Symbol = Symbol::MAX;
/// Over the rationals, the factors that matter are first found modulo this prime, which is far quicker.
const SCREENING_FIELD: &str = "mod:2305843009213693951";

pub(super) struct FactorSum {
    semiring: AnySemiring,
    terms: Vec<(Word, AnyWeight)>,
}

impl FactorSum {
    /// The one with the shortest factors that gives the values of some of the `rows`, over this `field`.
    pub fn find(rows: &[ValueRow], field: &ModelKind, budget: Budget) -> Result<Option<Self>> {
        let rows: Vec<&ValueRow> = rows.iter().step_by(rows.len().div_ceil(ROWS_SOLVED)).collect();
        let words: Vec<Word> = rows.iter().map(|row| with_edges(row.word)).collect();
        let screening = if field.modulus().is_some() { field.clone() } else { ModelKind::named(SCREENING_FIELD)? };
        let mut factors: Vec<Word> = Vec::new();
        for length in 1..=LONGEST_FACTOR {
            budget.check()?;
            let mut new: Vec<&[Symbol]> =
                words.iter().flat_map(|word| word.windows(length)).collect::<BTreeSet<_>>().into_iter().collect();
            // The solver prefers the earlier ones, and a factor at an end is seen less often.
            new.sort_by_key(|factor| factor.contains(&EDGE));
            factors.extend(new.into_iter().map(<[Symbol]>::to_vec));
            if factors.len() > MOST_FACTORS.min(2 * rows.len() / 3) {
                break;
            }
            if let Some(Self { terms, .. }) = Self::solve(&factors, &rows, &screening, budget)? {
                let needed: Vec<Word> = terms.into_iter().map(|(factor, _)| factor).collect();
                return Self::solve(&needed, &rows, field, budget);
            }
        }
        Ok(None)
    }

    fn solve(factors: &[Word], rows: &[&ValueRow], field: &ModelKind, budget: Budget) -> Result<Option<Self>> {
        let Some(algebra) = field.algebra() else { return Ok(None) };
        let semiring = algebra.semiring.clone();
        let values = rows.iter().map(|row| row.answer(field).ok().map(|answer| answer.numbers()[0].clone()));
        let Some(values) = values.collect::<Option<Vec<AnyWeight>>>() else { return Ok(None) };
        let words: Vec<Word> = rows.iter().map(|row| with_edges(row.word)).collect();
        let mut solver = algebra.solver.clone();
        for factor in factors {
            budget.check()?;
            let counts: Vec<AnyWeight> =
                words.iter().map(|word| sum_over(word, factor, &semiring.one(), &semiring)).collect();
            solver.push(&counts, budget)?;
        }
        let Some(weights) = solver.solve(&values, budget)? else { return Ok(None) };
        let terms = factors.iter().cloned().zip(weights).filter(|(_, weight)| !semiring.is_zero(weight)).collect();
        Ok(Some(Self { semiring, terms }))
    }

    pub fn value(&self, word: &[Symbol]) -> Answer {
        let word = with_edges(word);
        let mut total = self.semiring.zero();
        for (factor, weight) in &self.terms {
            total = self.semiring.add(&total, &sum_over(&word, factor, weight, &self.semiring));
        }
        Answer::weight(total)
    }
}

fn with_edges(word: &[Symbol]) -> Word {
    [&[EDGE], word, &[EDGE]].concat()
}

/// `weight`, once for each place at which `word` has `factor`.
fn sum_over(word: &[Symbol], factor: &[Symbol], weight: &AnyWeight, semiring: &AnySemiring) -> AnyWeight {
    let places = word.windows(factor.len()).filter(|window| *window == factor);
    places.fold(semiring.zero(), |sum, _| semiring.add(&sum, weight))
}
