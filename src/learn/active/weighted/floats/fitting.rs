//! `fast` over floats that are rounded or jitter.
//!
//! The block has at least twice as many rows and columns as there are states, so that its spectrum shows where the
//! noise begins. The hypothesis is the smallest automaton from there that fits every fact within the noise.
//! While there is none, the block grows.

use super::least_squares::{Point, refine};
use super::pivoted::real;
use super::spectral::Spectrum;
use crate::algebra::semiring::Real;
use crate::learn::active::approximation::words_in_range;
use crate::learn::active::context::{Context, Step};
use crate::learn::active::noise_model::{LARGEST_FLOOR, noise_floor};
use crate::learn::active::table::{Fit, NoiseModel, NoisyBlock, ObservationTable, Weights};
use crate::model::weighted::Automaton;
use crate::model::word::{Word, distinct, length_lex, nth_word, with_empty_word};

const FIRST_SIZE: usize = 12;
const ROWS_A_STATE: usize = 2;
/// A block grows by this part of its size, or by the prefixes and suffixes of a word at this many places.
const GROWTH: usize = 2;
const MOST_CUTS: usize = 16;

/// A singular value this many times above the noise is a state for certain. One just above it probably is,
/// and `HIDDEN_STATES` below it may be.
const CERTAIN: f64 = 4.0;
const HIDDEN_STATES: usize = 2;
/// At most this many sizes are tried on one block.
const MOST_TRIES: usize = 5;
/// Noise that the spectrum shows is allowed this much room, since it grows along a word.
const FLOOR_MARGIN: f64 = 4.0;
/// Beyond this, noise is not told from a missing state.
const COARSEST: f64 = 0.1;

/// Random words join the block in the fit: this many for each weight, and `FEWEST_SAMPLED` at least.
const SAMPLED_A_WEIGHT: usize = 6;
const FEWEST_SAMPLED: usize = 200;
/// A fit takes at most this many facts for each weight, or `FEWEST_POINTS` if that is more.
const POINTS_A_WEIGHT: usize = 12;
const FEWEST_POINTS: usize = 3000;
/// A larger automaton stays as the spectrum gives it, and may then miss by this many times the noise.
const MOST_WEIGHTS: usize = 1500;
const MISS_IF_UNREFINED: f64 = 30.0;

/// A block with the words that `table` has found, for answers that are at least so `coarse`.
pub(super) fn first_block(table: &ObservationTable, coarse: f64, symbols: usize) -> NoisyBlock {
    let rows = with_shortest(&table.prefixes, FIRST_SIZE, symbols);
    let columns = with_shortest(&table.suffixes, FIRST_SIZE, symbols);
    NoisyBlock { rows, columns, coarse, fit: None }
}

/// The empty word, then `words`, then the shortest others, so that there are at least `size`.
fn with_shortest(words: &[Word], size: usize, symbols: usize) -> Vec<Word> {
    let count = if symbols == 0 { 1 } else { size as u64 };
    let given = with_empty_word(words);
    let most = size.max(given.len());
    let mut all = distinct(given.into_iter().chain((0..count).map(|index| nth_word(index, symbols))).collect());
    all.truncate(most);
    all
}

pub(super) fn automaton(Weights { initial, rows, finals }: Weights, context: &Context) -> Automaton<Real> {
    Automaton::from_rows(real(context), context.alphabet.clone(), initial, rows, finals)
}

/// How the automaton of one size has done.
enum FitOutcome {
    Fits(Fit),
    /// With the shortest fact that it misses by far, if there is one.
    Misses(Option<Word>),
}

/// Grows `block` until it has a fit, and gives that.
pub(super) fn close(block: &mut NoisyBlock, context: &Context) -> Step<Fit> {
    loop {
        let noise_model = NoiseModel::seen_in(context.facts, context.jitter(), block.coarse);
        let spectrum = Spectrum::new(&block.rows, &block.columns, noise_model, context)?;
        let strengths = spectrum.strengths();
        let above = |level: f64| strengths.iter().filter(|&&strength| strength > level).count();
        let is_crowded = ROWS_A_STATE * above(1.0) > strengths.len() && context.alphabet.len() > 0;
        let floor = noise_floor(&strengths, LARGEST_FLOOR / noise_model.relative);
        if let Some(floor) = floor.filter(|&floor| is_crowded && floor > 1.0) {
            block.coarse = FLOOR_MARGIN * floor * noise_model.relative;
            continue;
        }
        let mut missed = None;
        if !is_crowded {
            let most = above(f64::EPSILON).min(above(1.0) + HIDDEN_STATES).min(context.max_states);
            context.allow(above(CERTAIN))?;
            for states in above(CERTAIN).max((most + 1).saturating_sub(MOST_TRIES))..=most {
                match try_weights(spectrum.weights(states), noise_model, context)? {
                    FitOutcome::Fits(fit) => return Ok(fit),
                    FitOutcome::Misses(word) => missed = word,
                }
            }
        }
        grow(block, missed, context)?;
    }
}

fn try_weights(mut weights: Weights, mut noise_model: NoiseModel, context: &Context) -> Step<FitOutcome> {
    let facts = context.facts;
    let count = weights.initial.len() * (weights.rows.len() + 2);
    let is_refined = count <= MOST_WEIGHTS;
    let wanted = FEWEST_SAMPLED.max(if is_refined { SAMPLED_A_WEIGHT * count } else { 0 });
    let sample = words_in_range(wanted, 0, &automaton(weights.clone(), context), noise_model);
    context.require(context.askable(sample))?;
    let ids = (0..facts.len()).step_by(facts.len().div_ceil(FEWEST_POINTS.max(POINTS_A_WEIGHT * count)));
    let points: Vec<Point> = ids.map(|id| (facts.word(id), *facts.weight(id))).collect();
    if is_refined && count > 0 {
        weights = refine(&weights, context.alphabet.len(), &points, noise_model, context.budget)?;
    }
    let fitted = automaton(weights.clone(), context);
    let deviations = context
        .budget
        .map(&points, fitted.step_cost(), |(word, answer)| noise_model.deviation(&fitted, word, *answer).0)?;
    let miss = (deviations.iter().map(|deviation| deviation * deviation).sum::<f64>() / points.len() as f64).sqrt();
    let noise = miss * noise_model.relative;
    let is_near = miss <= 1.0 || (!is_refined && miss <= MISS_IF_UNREFINED && noise < COARSEST);
    if is_near {
        noise_model = noise_model.at_least(noise);
    }
    let all: Vec<usize> = (0..facts.len()).collect();
    let is_fitted = |&id: &usize| noise_model.tolerates(&fitted, &facts.word(id), *facts.weight(id));
    let verdicts = context.budget.map(&all, fitted.step_cost(), is_fitted)?;
    let missed = all.into_iter().filter(|&id| !verdicts[id]).map(|id| facts.word(id)).min_by(|a, b| length_lex(a, b));
    if is_near && missed.is_none() && fitted.weights().all(|weight| weight.is_finite()) {
        return Ok(FitOutcome::Fits(Fit { weights, noise_model, noise }));
    }
    Ok(FitOutcome::Misses(missed))
}

/// By the parts of a `missed` word, which may show a state that short words do not; or else by short words.
fn grow(block: &mut NoisyBlock, missed: Option<Word>, context: &Context) -> Step<()> {
    let NoisyBlock { rows, columns, .. } = block;
    let before = rows.len().max(columns.len());
    context.allow(before / ROWS_A_STATE)?;
    let word = missed.unwrap_or_default();
    for cut in (0..=word.len()).step_by((word.len() + 1).div_ceil(MOST_CUTS)) {
        rows.push(word[..cut].to_vec());
        columns.push(word[cut..].to_vec());
    }
    *rows = distinct(std::mem::take(rows));
    *columns = distinct(std::mem::take(columns));
    let after = rows.len().max(columns.len());
    let size = if after > before { after } else { before + before.div_ceil(GROWTH) };
    *rows = with_shortest(rows, size, context.alphabet.len());
    *columns = with_shortest(columns, size, context.alphabet.len());
    Ok(())
}
