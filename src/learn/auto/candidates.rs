//! The kinds of model that could give some answers, the likeliest first.

use num_bigint::BigInt;
use num_traits::ToPrimitive;

use super::checksums::{ChecksumSurvey, Wrapping};
use super::choice::Candidate;
use super::fitting::can_give;
use super::literal::Literal;
use super::modulus;
use super::profile::Profile;
use super::reading::{describe, in_form};
use super::survey::Survey;
use crate::algebra::semiring::{Boolean, Gaussian, Integer, PrimeField, Rational, Real, Semiring, Tropical};
use crate::budget::Budget;
use crate::error::Result;
use crate::learn::problem::Problem;
use crate::model::machine::MachineKind;
use crate::model::weighted::Algebra;
use crate::model::word::Symbol;
use crate::model::{AnswerForm, ModelKind, Shape, Spelling};

/// A decimal with at least this number of digits is taken to be rounded.
const ROUNDED_DIGITS: usize = 6;
/// For costs that are floats.
const COST_TOLERANCE: f64 = 1e-9;
/// Costs add up along a word, so they stay below this number of bits.
const COST_BITS: u64 = 50;
/// Up to this number of different tuples, or numbers beside labels, may well be a machine's outputs.
const FEW_OUTPUTS: usize = 12;

/// Some candidates, of which the first may be clear: the answers show it, and hardly by chance.
struct Ranking {
    list: Vec<Candidate>,
    is_clear: bool,
}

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

pub(super) fn integers() -> Candidate {
    weighted(Integer, "the answers are integers")
}

/// For one of the `profiles` for each way of reading the answers. The list is never empty.
pub(super) fn candidates(
    profiles: &[Profile],
    block: &Survey,
    problem: &Problem,
    budget: Budget,
) -> Result<Vec<Candidate>> {
    let Some(first) = profiles.first() else { return Ok(vec![labels()]) };
    let is_plain = first.form == AnswerForm::default();
    let are_outputs = first.different <= FEW_OUTPUTS && (first.has_few_values() || first.form.has_labels);
    if !is_plain && are_outputs && (first.form.has_labels || !problem.alphabet.is_large()) {
        return Ok(vec![labels()]);
    }
    let mut rankings = Vec::new();
    for profile in profiles {
        rankings.push(profile.ranking(block, problem, budget)?);
    }
    rankings.sort_by_key(|ranking| !ranking.is_clear);
    let mut list: Vec<Candidate> = rankings.into_iter().flat_map(|ranking| ranking.list).collect();
    if !is_plain {
        list.push(labels());
    } else if list.is_empty() || (first.has_few_values() && !first.are_bits()) {
        list.push(candidate(MachineKind::Moore, "the answers are a few values, which a finite machine gives"));
    }
    Ok(list)
}

impl Profile<'_> {
    fn ranking(&self, block: &Survey, problem: &Problem, budget: Budget) -> Result<Ranking> {
        let mut is_clear = false;
        let mut list = if self.have(|literal| matches!(literal, Literal::Infinite { .. })) {
            self.costs("some answers are infinite, as costs are")?
        } else if self.have(|literal| *literal == Literal::Complex) {
            vec![weighted(Gaussian, "the answers are complex numbers")]
        } else if self.bounds.is_none() {
            self.for_fractions()?
        } else if self.are_bits() {
            self.for_bits()?
        } else {
            let Ranking { list, is_clear: shows_modulus } = self.for_integers(block, budget)?;
            is_clear = shows_modulus;
            list
        };
        list.retain(|candidate| !self.have(|literal| !can_give(&candidate.kind, literal)));
        if let Some(bits) = self.checksum_bits() {
            is_clear |= self.add_checksums(&mut list, bits, problem);
        }
        let reformed =
            |Candidate { kind, why }| Some(candidate(in_form(&kind, &self.form)?, why + &describe(&self.form)));
        Ok(Ranking { list: list.into_iter().filter_map(reformed).collect(), is_clear })
    }

    fn are_bits(&self) -> bool {
        self.span().is_some_and(|span| span <= 2) && !self.has_negative()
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
            return Ok(vec![integers(), weighted(two, why)]);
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

    fn for_integers(&self, block: &Survey, budget: Budget) -> Result<Ranking> {
        let mut list = vec![integers()];
        let Some(span) = self.span() else { return Ok(Ranking { list, is_clear: false }) };
        let shown = modulus::find(block.integers(self.record, &self.form), span, budget)?;
        let power_of_two = Some(span.next_power_of_two()).filter(|power| power - span < span / 16);
        let is_filled = 2 * span <= self.count as u128;
        for modulus in [shown.as_ref().map(|found| found.modulus), is_filled.then_some(span), power_of_two] {
            let new = modulus.and_then(|modulus| self.residues(modulus));
            list.extend(new.filter(|new| !list.iter().any(|old| old.is(new))));
        }
        let is_clear = shown.is_some_and(|found| found.is_clear);
        if is_clear {
            list.swap(0, 1);
        }
        if span < 1 << COST_BITS {
            list.extend(self.costs("the answers add up along a word as costs do")?);
        }
        Ok(Ranking { list, is_clear })
    }

    /// Puts what the answers of this number of `bits` show of a checksum before the `list`, and says whether they show any.
    fn add_checksums(&self, list: &mut Vec<Candidate>, bits: u32, problem: &Problem) -> bool {
        let survey = ChecksumSurvey::new(problem);
        let lookup = |word: &[_]| self.integer(word);
        // Over a few symbols, a few values are more plainly a machine's outputs.
        let may_be_cut = problem.alphabet.is_large() || !self.has_few_values();
        let by_bits = |why: &str| {
            let kind = ModelKind::named("mod:2").ok()?.with_shape(Shape::bits(bits)).ok().filter(|_| may_be_cut)?;
            Some(candidate(if self.has_negative() { kind.spelled(Spelling::Signed) } else { kind }, why))
        };
        let shown = match survey.shows_xor(&lookup, bits) {
            true => by_bits(&format!("the answers have {bits} bits that are linear in the word, as a CRC's are")),
            false => self.wrapping_sums(&survey).filter(|found| may_be_cut || !found.kind.is_wide()),
        };
        if self.is_like_a_hash() {
            list.extend(by_bits(&format!("the answers have {bits} bits")));
            list.sort_by_key(|candidate| candidate.kind.modulus().is_none());
        }
        let Some(shown) = shown else { return false };
        list.retain(|other| !other.is(&shown));
        list.insert(0, shown);
        true
    }

    fn wrapping_sums(&self, survey: &ChecksumSurvey) -> Option<Candidate> {
        let (_, largest) = self.bounds.as_ref().filter(|_| !self.has_negative())?;
        let Wrapping { shape, modulus } = survey.wrapping(&|word| self.integer(word), largest)?;
        let Candidate { kind, why } = self.residues(modulus)?;
        Some(match shape.fields() {
            [half, _] => {
                let why = format!("the answers are two sums of {half} bits that wrap around at {modulus}");
                candidate(kind.with_shape(shape).ok()?, why)
            }
            // The Internet checksum has two zeros, and only a sum of nothing gives the second.
            _ if *largest == BigInt::from(modulus) => {
                candidate(kind.labelled(true), format!("{why}, or that number itself"))
            }
            _ => candidate(kind, why),
        })
    }

    /// The residues under which the answer to `word` is the integer that was `predicted`, if all answers are such residues.
    pub fn wrapping_on(&self, word: &[Symbol], predicted: &BigInt) -> Option<Candidate> {
        let modulus = (predicted - self.integer(word)?).magnitude().to_u128()?;
        let Candidate { kind, why } =
            self.residues(modulus).filter(|_| self.span().is_some_and(|span| span <= modulus))?;
        Some(candidate(in_form(&kind, &self.form)?, why + &describe(&self.form)))
    }

    fn residues(&self, modulus: u128) -> Option<Candidate> {
        let kind = ModelKind::named(&format!("mod:{modulus}")).ok()?;
        if self.has_negative() {
            let why = format!("the answers are signed integers that wrap around modulo {modulus}");
            return Some(candidate(kind.spelled(Spelling::Signed), why));
        }
        Some(candidate(kind, format!("the answers are integers that wrap around at {modulus}")))
    }
}
