//! The names of the semirings. A new semiring is one line of [`KindName::resolve`], and one of [`FAMILIES`].

use serde::{Deserialize, Serialize};

use super::choice::Candidate;
use super::erased::AnyKind;
use super::model_name::ModelType;
use super::undecided::{AUTO, Undecided};
use crate::algebra::semiring::{
    Boolean, Gaussian, Integer, Modular, Natural, Polynomials, PrimeField, Rational, Real, Semiring, Table, Tropical,
};
use crate::error::{Code, Result, quote, suggest};
use crate::learn::Algebra;

/// A semiring or a kind of machine, as a user gives it and as it is stored.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct KindName {
    pub name: String,
    pub tables: Option<Tables>,
    pub tolerance: Option<f64>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Tables {
    pub elements: Vec<String>,
    pub zero: String,
    pub one: String,
    pub add: Vec<Vec<String>>,
    pub mul: Vec<Vec<String>>,
}

/// Semirings that differ at most in a modulus.
pub(crate) struct SemiringFamily {
    pub name: &'static str,
    /// The name of one member.
    pub example: &'static str,
    /// One of that member's weights.
    pub weight: &'static str,
    pub aliases: &'static [&'static str],
}

pub(crate) const FAMILIES: [SemiringFamily; 12] = [
    SemiringFamily { name: "integer", example: "integer", weight: "-12", aliases: &["z", "ℤ", "int", "integers"] },
    SemiringFamily { name: "rational", example: "rational", weight: "3/4", aliases: &["q", "ℚ", "rationals"] },
    SemiringFamily { name: "natural", example: "natural", weight: "12", aliases: &["n", "ℕ", "nat", "naturals"] },
    SemiringFamily { name: "mod:P", example: "mod:7", weight: "5", aliases: &[] },
    SemiringFamily { name: "mod:N", example: "mod:256", weight: "5", aliases: &[] },
    SemiringFamily { name: "boolean", example: "boolean", weight: "1", aliases: &["b", "𝔹", "bool"] },
    SemiringFamily { name: "gaussian", example: "gaussian", weight: "2-3i", aliases: &["z[i]"] },
    SemiringFamily { name: "poly:rational", example: "poly:rational", weight: "x^2 - 1/2*x + 3", aliases: &["q[x]"] },
    SemiringFamily { name: "poly:mod:P", example: "poly:mod:7", weight: "x^2 + 3", aliases: &[] },
    SemiringFamily {
        name: "real", example: "real", weight: "0.125", aliases: &["r", "ℝ", "float", "double", "reals"]
    },
    SemiringFamily {
        name: "min-plus",
        example: "min-plus",
        weight: "inf",
        aliases: &["tropical", "minplus", "min_plus"],
    },
    SemiringFamily {
        name: "max-plus",
        example: "max-plus",
        weight: "-inf",
        aliases: &["arctic", "maxplus", "max_plus"],
    },
];

/// A semiring whose type has been chosen, and hidden again.
pub(super) struct Resolved {
    /// The canonical name.
    pub name: String,
    /// Both are empty for a machine.
    pub zero: String,
    pub one: String,
    pub erased: Box<dyn AnyKind>,
}

impl Resolved {
    fn new<S: Semiring + Into<Algebra<S>>>(semiring: S) -> Self {
        let name = semiring.name();
        let zero = semiring.print(&semiring.zero());
        let one = semiring.print(&semiring.one());
        let algebra: Algebra<S> = semiring.into();
        Self { name, zero, one, erased: Box::new(algebra) }
    }
}

fn canonical(name: &str) -> &str {
    FAMILIES.iter().find(|family| family.aliases.contains(&name)).map_or(name, |family| family.name)
}

/// The N of `mod:N`, `Z/N` or `GF(N)`, which may be a power such as `2^32`.
fn modulus(name: &str) -> Option<Result<u128>> {
    let field = name.strip_prefix("gf(").and_then(|rest| rest.strip_suffix(')'));
    let text = field.or(name.strip_prefix("mod:")).or(name.strip_prefix("z/"))?.trim_end_matches('z');
    let (base, exponent) = text.split_once('^').unwrap_or((text, "1"));
    let value = base.parse::<u128>().ok().zip(exponent.parse().ok()).and_then(|(base, power)| base.checked_pow(power));
    Some(match value {
        None => {
            Err(Code::InvalidSemiring.because(format!("the modulus {} is not a number from 2 to 2^64", quote(text))))
        }
        Some(value) if field.is_some() => prime(value).map(|_| value),
        Some(value) => Ok(value),
    })
}

fn prime(modulus: u128) -> Result<PrimeField> {
    let field = u64::try_from(modulus).ok().and_then(|modulus| PrimeField::new(modulus).ok());
    field
        .ok_or_else(|| Code::InvalidSemiring.because(format!("the modulus must be a prime here, and {modulus} is not")))
}

impl KindName {
    pub fn named(name: &str) -> Self {
        Self { name: name.into(), tables: None, tolerance: None }
    }

    /// Fails for the name of a machine.
    pub fn semiring(name: &str) -> Result<Self> {
        if ModelType::of_spec(name).machine().is_some() {
            return Err(Code::InvalidSemiring.because(format!("{} is no semiring; give it as the model", quote(name))));
        }
        Ok(Self::named(name))
    }

    pub fn chosen(candidate: &Candidate) -> Self {
        Self { tolerance: candidate.tolerance, ..Self::named(&candidate.name) }
    }

    pub fn is_auto(&self) -> bool {
        self.name == AUTO
    }

    pub fn model(&self) -> ModelType {
        ModelType::of_spec(&self.name)
    }

    /// The one place where a name becomes a type.
    pub(super) fn resolve(&self) -> Result<Resolved> {
        let tidy: String = self.name.to_lowercase().split_whitespace().collect();
        let name = canonical(&tidy);
        if self.tolerance.is_some() && !["real", "min-plus", "max-plus"].contains(&name) {
            let detail =
                "a tolerance is only for \"real\", \"min-plus\" and \"max-plus\"; every other semiring is exact";
            return Err(Code::InvalidRequest.because(detail));
        }
        if let Some(machine) = self.model().machine() {
            return Ok(Resolved {
                name: self.name.clone(),
                zero: String::new(),
                one: String::new(),
                erased: Box::new(machine),
            });
        }
        if name == AUTO {
            return Ok(Resolved {
                name: AUTO.into(),
                zero: String::new(),
                one: String::new(),
                erased: Box::new(Undecided),
            });
        }
        if let Some(Tables { elements, zero, one, add, mul }) = &self.tables {
            return Ok(Resolved::new(Table::new(elements, zero, one, add, mul)?));
        }
        let coefficients = name.strip_prefix("poly:").map(canonical);
        Ok(match name {
            "integer" => Resolved::new(Integer),
            "rational" => Resolved::new(Rational),
            "natural" => Resolved::new(Natural),
            "boolean" => Resolved::new(Boolean),
            "gaussian" => Resolved::new(Gaussian),
            "real" => Resolved::new(self.real()?),
            "min-plus" => Resolved::new(self.costs(Tropical::MIN_PLUS)?),
            "max-plus" => Resolved::new(self.costs(Tropical::MAX_PLUS)?),
            _ if coefficients == Some("rational") => Resolved::new(Polynomials::new(Rational)),
            _ if let Some(modulus) = coefficients.and_then(modulus) => {
                Resolved::new(Polynomials::new(prime(modulus?)?))
            }
            _ if let Some(Ok(field)) = modulus(name).map(|modulus| prime(modulus?)) => Resolved::new(field),
            _ if let Some(modulus) = modulus(name) => Resolved::new(Modular::new(modulus?)?),
            _ => {
                let advice = suggest(name, &FAMILIES.map(|family| family.name));
                return Err(Code::InvalidSemiring.because(format!("{} is not a semiring; {advice}", quote(&self.name))));
            }
        })
    }

    pub(super) fn real(&self) -> Result<Real> {
        self.tolerance.map_or(Ok(Real::default()), Real::new)
    }

    pub(super) fn costs(&self, exact: Tropical) -> Result<Tropical> {
        self.tolerance.map_or(Ok(exact), |tolerance| exact.with_tolerance(tolerance))
    }
}
