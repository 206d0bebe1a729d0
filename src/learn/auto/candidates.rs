//! The kinds of model that could give some answers, the likeliest first.

use hashbrown::HashSet;
use num_bigint::BigInt;
use num_traits::{Signed, ToPrimitive};

use super::choice::Candidate;
use super::literal::Literal;
use super::modulus;
use super::record::{Record, Written};
use super::survey::Survey;
use crate::algebra::semiring::{Boolean, Gaussian, Integer, PrimeField, Rational, Real, Semiring, Tropical};
use crate::budget::Budget;
use crate::error::Result;
use crate::model::machine::MachineKind;
use crate::model::weighted::Algebra;
use crate::model::{Answer, ModelKind, Spelling};

/// A decimal with at least this number of digits is taken to be rounded.
const ROUNDED_DIGITS: usize = 6;
/// For costs that are floats.
const COST_TOLERANCE: f64 = 1e-9;
/// Costs add up along a word, so they stay below this number of bits.
const COST_BITS: u64 = 50;
/// Where answers may be wrong, one in this many may be a stray: text that the right kind of model cannot read.
const ANSWERS_A_STRAY: usize = 16;

fn candidate(kind: impl Into<ModelKind>, why: impl Into<String>) -> Candidate {
    Candidate { kind: kind.into(), why: why.into() }
}

fn weighted<S: Semiring + Into<Algebra<S>>>(semiring: S, why: impl Into<String>) -> Candidate {
    candidate(semiring.into(), why)
}

/// It can give any answers.
pub(super) fn labels() -> Candidate {
    candidate(MachineKind::Moore, "the answers are labels")
}

/// How many answers a candidate may fail to read, out of this number of `answers`.
pub(super) fn strays(answers: usize, is_unreliable: bool) -> usize {
    if is_unreliable { answers.div_ceil(ANSWERS_A_STRAY) } else { 0 }
}

/// Whether some model of this `kind` gives an answer that is written as `literal`.
fn can_give(kind: &ModelKind, literal: &Literal) -> bool {
    let integer = literal.integer();
    let is_among =
        |low: i128, end: i128| integer.as_ref().and_then(BigInt::to_i128).is_some_and(|n| low <= n && n < end);
    if let Some(modulus) = kind.modulus().map(|modulus| modulus as i128) {
        let low = if kind.spelling == Spelling::Signed { -(modulus / 2) } else { 0 };
        return is_among(low, low + modulus);
    }
    match kind.name() {
        "moore" => true,
        "dfa" | "boolean" => is_among(0, 2),
        "integer" => integer.is_some(),
        "gaussian" => integer.is_some() || *literal == Literal::Complex,
        "min-plus" => literal.is_finite_number() || *literal == Literal::Infinite { is_negative: false },
        "max-plus" => literal.is_finite_number() || *literal == Literal::Infinite { is_negative: true },
        _ => literal.is_finite_number(),
    }
}

/// An answer as the learner of this `kind` takes it; or `None` if no model of that kind gives it.
pub(super) fn read_as(kind: &ModelKind, Written { text, literal }: &Written) -> Option<Answer> {
    match literal.integer() {
        _ if kind.machine() == Some(MachineKind::Moore) => Some(text.clone()),
        _ if !can_give(kind, literal) => None,
        Some(integer) if kind.semiring::<Integer>().is_some() => Some(Answer::weight(integer)),
        Some(integer) => kind.parse(&integer.to_string()).ok(),
        None => kind.parse(text.as_text()?).ok(),
    }
}

/// What the answers are like.
pub(super) struct Profile<'a> {
    record: &'a Record,
    count: usize,
    strays: usize,
    /// The least and the greatest, if they are integers.
    bounds: Option<(BigInt, BigInt)>,
    different: usize,
}

impl<'a> Profile<'a> {
    pub fn of(record: &'a Record, is_unreliable: bool) -> Self {
        let count = record.answers().count();
        let strays = strays(count, is_unreliable);
        let mut integers: Vec<BigInt> = record.answers().filter_map(|answer| answer.literal.integer()).collect();
        integers.sort_unstable();
        let are_integers = integers.len() + strays >= count && integers.len() > 2 * strays;
        let bounds = are_integers.then(|| (integers[strays].clone(), integers[integers.len() - 1 - strays].clone()));
        let different = record.answers().map(|answer| answer.text.as_text()).collect::<HashSet<_>>().len();
        Self { record, count, strays, bounds, different }
    }

    /// Whether more answers pass the `test` than may be strays.
    fn have(&self, test: impl Fn(&Literal) -> bool) -> bool {
        self.record.answers().filter(|answer| test(&answer.literal)).nth(self.strays).is_some()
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
        if self.have(|literal| *literal == Literal::Label) {
            return Ok(vec![labels()]);
        }
        let mut list = if self.have(|literal| matches!(literal, Literal::Infinite { .. })) {
            self.costs("some answers are infinite, as costs are")?
        } else if self.have(|literal| *literal == Literal::Complex) {
            vec![weighted(Gaussian, "the answers are complex numbers")]
        } else if self.bounds.is_none() {
            self.for_fractions()?
        } else if self.span().is_some_and(|span| span <= 2) && !self.bounds.iter().any(|(low, _)| low.is_negative()) {
            return self.for_bits();
        } else {
            self.for_integers(block, budget)?
        };
        list.retain(|candidate| !self.have(|literal| !can_give(&candidate.kind, literal)));
        if list.is_empty() || 2 * self.different <= self.count {
            list.push(candidate(MachineKind::Moore, "the answers are a few values, which a finite machine gives"));
        }
        Ok(list)
    }

    fn for_bits(&self) -> Result<Vec<Candidate>> {
        let two = PrimeField::new(2)?;
        if self.have(|literal| matches!(literal, Literal::Truth(_))) {
            let larger = "the answers are true or false, and a DFA needs more states";
            let list = [
                candidate(MachineKind::Dfa, "the answers are true or false"),
                weighted(two, larger),
                weighted(Boolean, larger),
            ];
            return Ok(list.map(|Candidate { kind, why }| candidate(kind.spelled(Spelling::Truth), why)).to_vec());
        }
        let why = "the answers are 0 or 1";
        if self.different == 1 {
            return Ok(vec![weighted(Integer, "the answers are integers"), weighted(two, why)]);
        }
        Ok(vec![weighted(two, why), weighted(Boolean, why)])
    }

    fn for_fractions(&self) -> Result<Vec<Candidate>> {
        let exact = weighted(Rational, "the answers are exact fractions");
        let floats = weighted(Real::default(), "the answers are floats");
        let mut list = if self.has_rounded() { vec![floats, exact] } else { vec![exact, floats] };
        list.extend(self.costs("the answers add up along a word as costs do")?);
        Ok(list)
    }

    fn has_rounded(&self) -> bool {
        self.have(|literal| matches!(literal, Literal::Decimal { digits } if *digits >= ROUNDED_DIGITS))
    }

    fn costs(&self, why: &str) -> Result<Vec<Candidate>> {
        let has_rounded = self.has_rounded();
        let fitting = |costs: Tropical| if has_rounded { costs.with_tolerance(COST_TOLERANCE) } else { Ok(costs) };
        Ok(vec![weighted(fitting(Tropical::MIN_PLUS)?, why), weighted(fitting(Tropical::MAX_PLUS)?, why)])
    }

    fn for_integers(&self, block: &Survey, budget: Budget) -> Result<Vec<Candidate>> {
        let mut list = vec![weighted(Integer, "the answers are integers")];
        let Some(span) = self.span() else { return Ok(list) };
        let shown = modulus::find(block.integers(self.record), span, budget)?;
        let power_of_two = Some(span.next_power_of_two()).filter(|power| power - span < span / 16);
        let is_filled = 2 * span <= self.count as u128;
        for modulus in [shown.as_ref().map(|found| found.modulus), is_filled.then_some(span), power_of_two] {
            let new = modulus.and_then(|modulus| self.residues(modulus));
            list.extend(new.filter(|new| !list.iter().any(|old| old.is(new))));
        }
        if shown.is_some_and(|found| found.is_clear) {
            list.swap(0, 1);
        }
        if span < 1 << COST_BITS {
            list.extend(self.costs("the answers add up along a word as costs do")?);
        }
        Ok(list)
    }

    fn residues(&self, modulus: u128) -> Option<Candidate> {
        let kind = ModelKind::named(&format!("mod:{modulus}")).ok()?;
        if self.bounds.iter().any(|(low, _)| low.is_negative()) {
            let why = format!("the answers are signed integers that wrap around modulo {modulus}");
            return Some(candidate(kind.spelled(Spelling::Signed), why));
        }
        Some(candidate(kind, format!("the answers are integers that wrap around at {modulus}")))
    }
}
