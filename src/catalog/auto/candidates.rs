//! The kinds of model that could give some answers, the likeliest first.

use hashbrown::HashSet;
use num_bigint::BigInt;
use num_traits::{Signed, ToPrimitive};

use super::modulus;
use super::reading::Literal;
use super::record::Record;
use super::survey::Survey;
use crate::budget::Budget;
use crate::catalog::choice::{Candidate, Spelling};
use crate::error::Result;

/// Decimals with so many digits are taken to be rounded.
const ROUNDED_DIGITS: usize = 6;
/// For costs that are floats.
const COST_TOLERANCE: f64 = 1e-9;
/// Costs add up along a word, so they stay below so many bits.
const COST_BITS: u64 = 50;
/// Where answers may be wrong, one in so many may be anything.
const ANSWERS_A_STRAY: usize = 16;

fn candidate(name: &str, why: impl Into<String>) -> Candidate {
    Candidate { name: name.into(), tolerance: None, spelling: Spelling::Plain, why: why.into() }
}

/// It can give any answers.
pub(super) fn labels() -> Candidate {
    candidate("moore", "the answers are labels")
}

/// How many of so many `answers` a candidate may fail to read.
pub(super) fn strays(answers: usize, is_unreliable: bool) -> usize {
    if is_unreliable { answers.div_ceil(ANSWERS_A_STRAY) } else { 0 }
}

/// An `answer` as the learner of `candidate` takes it; or `None` if no model of that kind gives it.
pub(super) fn read(candidate: &Candidate, answer: &str) -> Option<String> {
    if candidate.name == "moore" {
        return Some(answer.into());
    }
    let reading = Literal::of(answer);
    let integer = reading.integer();
    let is_among =
        |low: i128, end: i128| integer.as_ref().and_then(BigInt::to_i128).is_some_and(|n| low <= n && n < end);
    let fits = match candidate.name.as_str() {
        "dfa" | "boolean" => is_among(0, 2),
        "integer" => integer.is_some(),
        "gaussian" => integer.is_some() || reading == Literal::Complex,
        "rational" | "real" => reading.is_finite_number(),
        "min-plus" => reading.is_finite_number() || reading == Literal::Infinite { is_negative: false },
        "max-plus" => reading.is_finite_number() || reading == Literal::Infinite { is_negative: true },
        name => {
            let modulus: i128 = name.strip_prefix("mod:")?.parse().ok()?;
            let low = if candidate.spelling == Spelling::Signed { -(modulus / 2) } else { 0 };
            is_among(low, low + modulus)
        }
    };
    fits.then(|| integer.map_or_else(|| answer.into(), |integer| integer.to_string()))
}

/// What the answers are like.
pub(super) struct Answers<'a> {
    record: &'a Record,
    readings: Vec<Literal>,
    strays: usize,
    /// The least and the greatest, if they are integers.
    bounds: Option<(BigInt, BigInt)>,
    different: usize,
}

impl<'a> Answers<'a> {
    pub fn of(record: &'a Record, is_unreliable: bool, budget: Budget) -> Result<Self> {
        let mut readings = Vec::new();
        for (step, (_, answer)) in record.answered().enumerate() {
            budget.tick(step)?;
            readings.push(Literal::of(answer));
        }
        let strays = strays(readings.len(), is_unreliable);
        let mut integers: Vec<BigInt> = readings.iter().filter_map(Literal::integer).collect();
        integers.sort_unstable();
        let are_integers = integers.len() + strays >= readings.len() && integers.len() > 2 * strays;
        let bounds = are_integers.then(|| (integers[strays].clone(), integers[integers.len() - 1 - strays].clone()));
        let different = record.answered().map(|(_, answer)| answer).collect::<HashSet<_>>().len();
        Ok(Self { record, readings, strays, bounds, different })
    }

    /// Whether more are so than may be strays.
    fn have(&self, is_so: impl Fn(&Literal) -> bool) -> bool {
        self.readings.iter().filter(|reading| is_so(reading)).count() > self.strays
    }

    /// The least modulus that keeps the answers apart, if there can be one.
    fn span(&self) -> Option<u128> {
        let (low, high) = self.bounds.as_ref()?;
        let above: BigInt = high + 1;
        let span = if low.is_negative() { above.max(-low) * 2 } else { above };
        span.to_u128().filter(|&span| span <= 1 << 64)
    }

    /// Whether a block of them might show a modulus.
    pub fn may_wrap(&self) -> bool {
        self.span().is_some_and(|span| span > 2)
    }

    /// The list is never empty.
    pub fn candidates(&self, block: &Survey, budget: Budget) -> Result<Vec<Candidate>> {
        if self.have(|reading| *reading == Literal::Label) {
            return Ok(vec![labels()]);
        }
        let mut list = if self.have(|reading| matches!(reading, Literal::Infinite { .. })) {
            self.costs("some answers are infinite, as costs are")
        } else if self.have(|reading| *reading == Literal::Complex) {
            vec![candidate("gaussian", "the answers are complex numbers")]
        } else if self.bounds.is_none() {
            self.for_fractions()
        } else if self.span().is_some_and(|span| span <= 2) && !self.bounds.iter().any(|(low, _)| low.is_negative()) {
            return Ok(self.for_bits());
        } else {
            self.for_integers(block, budget)?
        };
        list.retain(|candidate| self.are_read_by(candidate));
        if list.is_empty() || 2 * self.different <= self.readings.len() {
            list.push(candidate("moore", "the answers are a few values, which a finite machine gives"));
        }
        Ok(list)
    }

    fn are_read_by(&self, candidate: &Candidate) -> bool {
        self.record.answered().filter(|(_, answer)| read(candidate, answer).is_none()).nth(self.strays).is_none()
    }

    fn for_bits(&self) -> Vec<Candidate> {
        if self.have(|reading| matches!(reading, Literal::Truth(_))) {
            let truth = |name, why| Candidate { spelling: Spelling::Truth, ..candidate(name, why) };
            return vec![
                truth("dfa", "the answers are true or false"),
                truth("mod:2", "the answers are true or false, and a DFA needs more states"),
                truth("boolean", "the answers are true or false, and a DFA needs more states"),
            ];
        }
        if self.different == 1 {
            return vec![
                candidate("integer", "the answers are integers"),
                candidate("mod:2", "the answers are 0 or 1"),
            ];
        }
        vec![candidate("mod:2", "the answers are 0 or 1"), candidate("boolean", "the answers are 0 or 1")]
    }

    fn for_fractions(&self) -> Vec<Candidate> {
        let exact = candidate("rational", "the answers are exact fractions");
        let floats = candidate("real", "the answers are floats");
        let mut list = if self.has_rounded() { vec![floats, exact] } else { vec![exact, floats] };
        list.extend(self.costs("the answers add up along a word as costs do"));
        list
    }

    fn has_rounded(&self) -> bool {
        self.have(|reading| matches!(reading, Literal::Decimal { digits } if *digits >= ROUNDED_DIGITS))
    }

    fn costs(&self, why: &str) -> Vec<Candidate> {
        let tolerance = self.has_rounded().then_some(COST_TOLERANCE);
        ["min-plus", "max-plus"].map(|name| Candidate { tolerance, ..candidate(name, why) }).to_vec()
    }

    fn for_integers(&self, block: &Survey, budget: Budget) -> Result<Vec<Candidate>> {
        let mut list = vec![candidate("integer", "the answers are integers")];
        let Some(span) = self.span() else { return Ok(list) };
        let shown = modulus::find(block.integers(self.record), span, budget)?;
        let power_of_two = Some(span.next_power_of_two()).filter(|power| power - span < span / 16);
        let is_filled = 2 * span <= self.readings.len() as u128;
        for modulus in [shown.as_ref().map(|found| found.modulus), is_filled.then_some(span), power_of_two] {
            let new = modulus.map(|modulus| self.residues(modulus));
            list.extend(new.filter(|new| !list.iter().any(|old| old.is(new))));
        }
        if shown.is_some_and(|found| found.is_clear) {
            list.swap(0, 1);
        }
        if span < 1 << COST_BITS {
            list.extend(self.costs("the answers add up along a word as costs do"));
        }
        Ok(list)
    }

    fn residues(&self, modulus: u128) -> Candidate {
        let name = format!("mod:{modulus}");
        if self.bounds.iter().any(|(low, _)| low.is_negative()) {
            let why = format!("the answers are signed integers that wrap around modulo {modulus}");
            return Candidate { spelling: Spelling::Signed, ..candidate(&name, why) };
        }
        candidate(&name, format!("the answers are integers that wrap around at {modulus}"))
    }
}
