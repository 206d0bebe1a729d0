//! The names of the kinds of model. A new semiring is one line of [`KindName::algebra`], and one of [`FAMILIES`].

use serde::{Deserialize, Serialize};

use super::machine::MachineKind;
use super::weighted::{Algebra, AnyAlgebra};
use crate::algebra::any::AnySemiring;
use crate::algebra::semiring::{
    Boolean, Finite, Gaussian, Integer, Modular, Natural, Polynomials, PrimeField, Rational, Real, Semiring, Table,
    Tropical,
};
use crate::error::{Code, Result, quote, suggest};
use crate::named::Named;

pub(super) const AUTO: &str = "auto";

/// The values of the field `model`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum ModelType {
    #[default]
    Weighted,
    Mealy,
    Moore,
    Dfa,
}

impl Named for ModelType {
    const ALL: &[(Self, &str, &str)] = &[
        (Self::Weighted, "weighted", "A weighted automaton: a number for each word"),
        (Self::Mealy, "mealy", "An output for each input"),
        (Self::Moore, "moore", "A label for each word"),
        (Self::Dfa, "dfa", "0 or 1 for each word"),
    ];
}

impl From<MachineKind> for ModelType {
    fn from(machine: MachineKind) -> Self {
        match machine {
            MachineKind::Mealy => Self::Mealy,
            MachineKind::Moore => Self::Moore,
            MachineKind::Dfa => Self::Dfa,
        }
    }
}

impl ModelType {
    pub fn machine(self) -> Option<MachineKind> {
        [MachineKind::Mealy, MachineKind::Moore, MachineKind::Dfa].into_iter().find(|&machine| self == machine.into())
    }
}

/// A kind of model as plain data: how a user writes it, and how it is stored.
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

impl Tables {
    fn of(table: &Table) -> Self {
        let elements = table.elements();
        let square = |operation: fn(&Table, &u8, &u8) -> u8| {
            let row = |a: &u8| elements.iter().map(|b| table.print(&operation(table, a, b))).collect();
            elements.iter().map(row).collect()
        };
        Self {
            elements: elements.iter().map(|element| table.print(element)).collect(),
            zero: table.print(&table.zero()),
            one: table.print(&table.one()),
            add: square(Table::add),
            mul: square(Table::mul),
        }
    }
}

/// Semirings that differ at most in a modulus.
#[cfg_attr(not(feature = "server"), expect(dead_code, reason = "only the API lists the examples"))]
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

fn erased<S: Semiring + Into<Algebra<S>>>(semiring: S) -> AnyAlgebra {
    semiring.into().erased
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

    pub fn table(tables: Tables) -> Self {
        Self { tables: Some(tables), ..Self::named("table") }
    }

    /// Fails for the name of a machine.
    pub fn semiring(name: &str) -> Result<Self> {
        if Self::named(name).model().machine().is_some() {
            return Err(Code::InvalidSemiring.because(format!("{} is no semiring; give it as the model", quote(name))));
        }
        Ok(Self::named(name))
    }

    /// Of a semiring that a program has built.
    pub(super) fn of(semiring: &AnySemiring) -> Self {
        let real = semiring.get::<Real>().filter(|real| real.has_tolerance()).map(Real::tolerance);
        let costs = semiring.get().and_then(Tropical::tolerance);
        Self { name: semiring.name(), tables: semiring.get().map(Tables::of), tolerance: real.or(costs) }
    }

    pub fn model(&self) -> ModelType {
        ModelType::ALL.iter().find(|(_, name, _)| *name == self.name).map_or(ModelType::Weighted, |(model, ..)| *model)
    }

    pub(super) fn tidy_name(&self) -> String {
        self.name.to_lowercase().split_whitespace().collect()
    }

    /// The one place where a name becomes a type. A machine and `auto` have no semiring.
    pub(super) fn algebra(&self) -> Result<Option<AnyAlgebra>> {
        let tidy = self.tidy_name();
        let name = canonical(&tidy);
        if self.tolerance.is_some() && !["real", "min-plus", "max-plus"].contains(&name) {
            let detail =
                "a tolerance is only for \"real\", \"min-plus\" and \"max-plus\"; every other semiring is exact";
            return Err(Code::InvalidRequest.because(detail));
        }
        if self.model().machine().is_some() || name == AUTO {
            return Ok(None);
        }
        if let Some(Tables { elements, zero, one, add, mul }) = &self.tables {
            return Ok(Some(erased(Table::new(elements, zero, one, add, mul)?)));
        }
        let coefficients = name.strip_prefix("poly:").map(canonical);
        Ok(Some(match name {
            "integer" => erased(Integer),
            "rational" => erased(Rational),
            "natural" => erased(Natural),
            "boolean" => erased(Boolean),
            "gaussian" => erased(Gaussian),
            "real" => erased(self.tolerance.map_or(Ok(Real::default()), Real::new)?),
            "min-plus" => erased(self.costs(Tropical::MIN_PLUS)?),
            "max-plus" => erased(self.costs(Tropical::MAX_PLUS)?),
            _ if coefficients == Some("rational") => erased(Polynomials::new(Rational)),
            _ if let Some(modulus) = coefficients.and_then(modulus) => erased(Polynomials::new(prime(modulus?)?)),
            _ if let Some(Ok(field)) = modulus(name).map(|modulus| prime(modulus?)) => erased(field),
            _ if let Some(modulus) = modulus(name) => erased(Modular::new(modulus?)?),
            _ => {
                let advice = suggest(name, &FAMILIES.map(|family| family.name));
                return Err(Code::InvalidSemiring.because(format!("{} is not a semiring; {advice}", quote(&self.name))));
            }
        }))
    }

    fn costs(&self, exact: Tropical) -> Result<Tropical> {
        self.tolerance.map_or(Ok(exact), |tolerance| exact.with_tolerance(tolerance))
    }
}
