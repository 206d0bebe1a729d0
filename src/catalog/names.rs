//! The names of the semirings. A new semiring is one line of [`Spec::kind`], and one of [`EXAMPLES`].

use serde::{Deserialize, Serialize};

use super::Kind;
use crate::error::{quote, suggest};
use crate::semiring::{
    Boolean, Gaussian, Integer, Modular, Natural, Polynomials, PrimeField, Rational, Real, Table, Tropical,
};
use crate::{Code, Result};

/// A semiring as a user gives it, and as it is stored.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Spec {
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

/// For each family: its name, one member, a weight, and its aliases.
pub(crate) const EXAMPLES: [(&str, &str, &str, &[&str]); 12] = [
    ("integer", "integer", "-12", &["z", "ℤ", "int", "integers"]),
    ("rational", "rational", "3/4", &["q", "ℚ", "rationals"]),
    ("natural", "natural", "12", &["n", "ℕ", "nat", "naturals"]),
    ("mod:P", "mod:7", "5", &[]),
    ("mod:N", "mod:256", "5", &[]),
    ("boolean", "boolean", "1", &["b", "𝔹", "bool"]),
    ("gaussian", "gaussian", "2-3i", &["z[i]"]),
    ("poly:rational", "poly:rational", "x^2 - 1/2*x + 3", &["q[x]"]),
    ("poly:mod:P", "poly:mod:7", "x^2 + 3", &[]),
    ("real", "real", "0.125", &["r", "ℝ", "float", "double", "reals"]),
    ("min-plus", "min-plus", "inf", &["tropical", "minplus", "min_plus"]),
    ("max-plus", "max-plus", "-inf", &["arctic", "maxplus", "max_plus"]),
];

fn canonical(name: &str) -> &str {
    EXAMPLES.iter().find(|(.., aliases)| aliases.contains(&name)).map_or(name, |(family, ..)| family)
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

impl Spec {
    pub fn named(name: &str) -> Self {
        Self { name: name.into(), tables: None, tolerance: None }
    }

    pub fn kind(self) -> Result<Kind> {
        let tidy: String = self.name.to_lowercase().split_whitespace().collect();
        let name = canonical(&tidy);
        if self.tolerance.is_some() && name != "real" {
            return Err(Code::InvalidRequest.because("a tolerance is only for \"real\"; every other semiring is exact"));
        }
        if let Some(Tables { elements, zero, one, add, mul }) = &self.tables {
            return Ok(Kind::new(Table::new(elements, zero, one, add, mul)?, self));
        }
        let coefficients = name.strip_prefix("poly:").map(canonical);
        Ok(match name {
            "integer" => Kind::new(Integer, self),
            "rational" => Kind::new(Rational, self),
            "natural" => Kind::new(Natural, self),
            "boolean" => Kind::new(Boolean, self),
            "gaussian" => Kind::new(Gaussian, self),
            "real" => Kind::new(self.tolerance.map_or(Ok(Real::default()), Real::new)?, self),
            "min-plus" => Kind::new(Tropical::MIN_PLUS, self),
            "max-plus" => Kind::new(Tropical::MAX_PLUS, self),
            _ if coefficients == Some("rational") => Kind::new(Polynomials::new(Rational), self),
            _ if let Some(modulus) = coefficients.and_then(modulus) => {
                Kind::new(Polynomials::new(prime(modulus?)?), self)
            }
            _ if let Some(Ok(field)) = modulus(name).map(|modulus| prime(modulus?)) => Kind::new(field, self),
            _ if let Some(modulus) = modulus(name) => Kind::new(Modular::new(modulus?)?, self),
            _ => {
                let advice = suggest(name, &EXAMPLES.map(|(family, ..)| family));
                return Err(Code::InvalidSemiring.because(format!("{} is not a semiring; {advice}", quote(&self.name))));
            }
        })
    }
}
