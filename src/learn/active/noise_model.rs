//! How inexact the answers are, as far as they show it themselves.

use crate::algebra::linear::{Side, Vector};
use crate::algebra::semiring::Real;
use crate::budget::Budget;
use crate::learn::active::table::NoiseModel;
use crate::model::Facts;
use crate::model::weighted::Automaton;
use crate::model::word::Symbol;

/// This many answers are looked at, and it takes this many different ones to see a pattern.
const MOST_SAMPLED: usize = 512;
const FEWEST_SAMPLED: usize = 4;
/// Nine in ten rounded numbers use their last digit. Exact numbers that happen to be short do so less often.
const SHARE_IF_ROUNDED: f64 = 0.6;
/// Shorter numbers are taken to be exact, and longer ones are within the default tolerance.
const ROUNDED_DIGITS: std::ops::RangeInclusive<i32> = 3..=9;
/// A 32-bit float that is no rounded number ends in at least this many zero bits.
const SPARE_BITS: u32 = 4;
/// Smaller whole numbers are exact.
const LARGEST_COUNT: f64 = 1e15;

/// The rounding that builds up in a computation with 32-bit floats. Any short answer may have come from one.
const SINGLE_NOISE: f64 = 1e-6;
const DOUBLE_NOISE: f64 = 1e-10;
/// Values below these are too small to tell, and those above their inverses may overflow.
const SINGLE_FLOOR: f64 = 1e-35;
const DOUBLE_FLOOR: f64 = 1e-290;
/// Jitter is measured from a sample, so this much more is allowed.
const JITTER_MARGIN: f64 = 1.25;

/// Singular values are noise if a few of them lie within a small factor behind a wide gap, or many do behind any.
const FLATNESS: f64 = 20.0;
const PLATEAUS: [Plateau; 2] = [Plateau { gap: 100.0, length: 4 }, Plateau { gap: 1.0, length: 16 }];

/// A plateau of more than this part of the answers is taken to be states.
pub(crate) const LARGEST_FLOOR: f64 = 1e-3;

struct Plateau {
    gap: f64,
    length: usize,
}

/// An answer may be this many times its uncertainty off, and as much again for each `SYMBOLS_A_STEP` symbols.
const DEVIATIONS: f64 = 6.0;
const SYMBOLS_A_STEP: f64 = 16.0;
/// A sum whose terms cancel is as uncertain as this part of its terms.
const PART_OF_TERMS: f64 = 0.1;

/// The digits of a number, as it is shortest printed.
struct Digits {
    significant: i32,
    decimals: i32,
}

fn digits(value: f64) -> Digits {
    let text = format!("{:e}", value.abs());
    let (mantissa, exponent) = text.split_once('e').unwrap_or((&text, "0"));
    let significant = mantissa.bytes().filter(u8::is_ascii_digit).count() as i32;
    Digits { significant, decimals: significant - 1 - exponent.parse().unwrap_or(0) }
}

/// The largest of `counts`, and the share of them that reach it.
fn longest(counts: Vec<i32>) -> (i32, f64) {
    let most = counts.iter().copied().max().unwrap_or(0);
    (most, counts.iter().filter(|&&count| count == most).count() as f64 / counts.len() as f64)
}

impl NoiseModel {
    /// Of answers that show no sign of being inexact.
    pub(crate) const NONE: Self = Self { relative: DOUBLE_NOISE, absolute: DOUBLE_FLOOR, largest: 1.0 / DOUBLE_FLOOR };
    const SINGLE: Self = Self { relative: SINGLE_NOISE, absolute: SINGLE_FLOOR, largest: 1.0 / SINGLE_FLOOR };

    /// From the digits of the answers, from the `jitter` of their repeats, and from how `coarse` a spectrum has shown
    /// them to be.
    pub(crate) fn seen_in(facts: &Facts, jitter: f64, coarse: f64) -> Self {
        let ids = (0..facts.len()).step_by(facts.len().div_ceil(MOST_SAMPLED).max(1));
        let mut sample: Vec<f64> = ids.map(|id| facts.weight::<f64>(id).abs()).collect();
        sample.retain(|value| value.fract() != 0.0 || *value >= LARGEST_COUNT);
        sample.sort_by(f64::total_cmp);
        sample.dedup();
        // Coarse answers with all their digits may have been 32-bit floats on their way.
        let unrounded = if coarse > DOUBLE_NOISE { Self { relative: coarse, ..Self::SINGLE } } else { Self::NONE };
        let mut noise_model = Self::of_rounding(&sample).unwrap_or(unrounded);
        let is_double = |value: &f64| *value < f64::from(f32::from_bits(1)) / 2.0 || *value > f32::MAX.into();
        if noise_model.absolute == SINGLE_FLOOR && sample.iter().any(is_double) {
            noise_model = Self { relative: noise_model.relative, ..Self::NONE };
        }
        noise_model.at_least(JITTER_MARGIN * jitter).at_least(coarse)
    }

    fn of_rounding(sample: &[f64]) -> Option<Self> {
        if sample.len() < FEWEST_SAMPLED {
            return None;
        }
        let (significant, by_significant) = longest(sample.iter().map(|&value| digits(value).significant).collect());
        let (decimals, by_decimals) = longest(sample.iter().map(|&value| digits(value).decimals).collect());
        if ROUNDED_DIGITS.contains(&decimals) && by_decimals >= SHARE_IF_ROUNDED && by_decimals > by_significant {
            return Some(Self { absolute: 0.5 * 10f64.powi(-decimals), ..Self::SINGLE });
        }
        let is_single = |&value: &f64| f64::from(value as f32) == value;
        let uses_bits = |&&value: &&f64| (value as f32).to_bits().trailing_zeros() < SPARE_BITS;
        let is_printed_single = |&value: &f64| (value as f32).to_string().parse() == Ok(value);
        if ROUNDED_DIGITS.contains(&significant) && by_significant >= SHARE_IF_ROUNDED {
            return Some(Self::SINGLE.at_least(3.0 * 10f64.powi(-significant)));
        }
        let is_rounded = sample.iter().all(is_single) && 2 * sample.iter().filter(uses_bits).count() > sample.len();
        let is_printed = significant > f32::DIGITS as i32 && sample.iter().all(is_printed_single);
        (is_rounded || is_printed).then_some(Self::SINGLE)
    }

    pub(crate) fn at_least(self, relative: f64) -> Self {
        Self { relative: self.relative.max(relative), ..self }
    }

    /// The standard deviation, at most, of an answer of this `size`.
    pub(crate) fn uncertainty(&self, size: f64) -> f64 {
        self.relative * size.abs() + self.absolute
    }

    /// The same for an `answer` that is a sum of `terms` of that size.
    pub(crate) fn uncertainty_of_sum(&self, answer: f64, terms: f64) -> f64 {
        self.uncertainty(answer.abs().max(PART_OF_TERMS * terms))
    }

    /// Whether `answer` is within the noise of what `automaton` gives `word`.
    pub(crate) fn tolerates(&self, automaton: &Automaton<Real>, word: &[Symbol], answer: f64) -> bool {
        let (deviation, terms) = self.deviation(automaton, word, answer);
        terms.is_finite() && deviation <= DEVIATIONS * (1.0 + word.len() as f64 / SYMBOLS_A_STEP)
    }

    /// By how many uncertainties `automaton` misses `answer`, and the size of the terms that it adds up.
    pub(crate) fn deviation(&self, automaton: &Automaton<Real>, word: &[Symbol], answer: f64) -> (f64, f64) {
        let trace = |side| automaton.trace(side, word, Budget::unlimited()).unwrap_or_default();
        let size = |vector: &Vector<f64>| largest(automaton, vector);
        let rows = trace(Side::Row);
        let columns = trace(Side::Column);
        let mut heaviest = vec![0.0f64; automaton.alphabet().len()];
        for (_, symbol, _, weight) in automaton.transitions() {
            heaviest[symbol as usize] = heaviest[symbol as usize].max(weight.abs());
        }
        let mut terms = size(&rows[word.len()]) * size(&columns[0]);
        for (step, &symbol) in word.iter().enumerate() {
            terms = terms.max(size(&rows[step]) * heaviest[symbol as usize] * size(&columns[word.len() - 1 - step]));
        }
        let predicted = automaton.output(&rows[word.len()]);
        ((predicted - answer).abs() / self.uncertainty_of_sum(answer, terms), terms)
    }

    /// How far `automaton` reads `word` before its numbers are too small to tell, or may overflow.
    pub(crate) fn length_in_range(&self, automaton: &Automaton<Real>, word: &[Symbol]) -> usize {
        let last = largest(automaton, automaton.start(Side::Column));
        let mut row = automaton.start(Side::Row).clone();
        for (length, &symbol) in word.iter().enumerate() {
            row = automaton.step(Side::Row, &row, symbol);
            let size = largest(automaton, &row) * last;
            if size != 0.0 && !(self.absolute..self.largest).contains(&size) {
                return length;
            }
        }
        word.len()
    }
}

fn largest(automaton: &Automaton<Real>, vector: &Vector<f64>) -> f64 {
    vector.entries(automaton.semiring()).map(|(_, weight)| weight.abs()).fold(0.0, f64::max)
}

/// The height of a plateau among `sizes`, which go from the largest down, that is below `highest`.
pub(crate) fn noise_floor(sizes: &[f64], highest: f64) -> Option<f64> {
    PLATEAUS.iter().find_map(|&Plateau { gap, length }| {
        let is_floor = |window: &&[f64]| {
            window[1] < highest && window[0] >= gap * window[1] && window[1] < FLATNESS * window[length]
        };
        sizes.windows(length + 1).find(is_floor).map(|window| window[1])
    })
}
