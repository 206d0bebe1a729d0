//! A kind of model: a weighted automaton's semiring, or a kind of machine.

use std::sync::Arc;

use super::choice::{Candidate, Spelling};
use super::erased::AnyKind;
use super::machine::split_outputs;
use super::model_name::ModelType;
use super::spec::{KindName, Resolved};
use crate::algebra::semiring::{Semiring, Tropical};
use crate::error::{Result, quote};
use crate::learn::{Algorithm, Promises};
use crate::limits::Limits;
use crate::model::machine::MachineKind;
use crate::model::word::show_names;

#[derive(Clone)]
pub(crate) struct ModelKind {
    written: Arc<KindName>,
    model: ModelType,
    resolved: Arc<Resolved>,
    spelling: Spelling,
}

impl ModelKind {
    pub fn new(written: KindName) -> Result<Self> {
        let resolved = written.resolve()?;
        let written = KindName { name: resolved.name.clone(), ..written };
        Ok(Self {
            model: written.model(),
            written: written.into(),
            resolved: resolved.into(),
            spelling: Spelling::Plain,
        })
    }

    pub(super) fn chosen(candidate: &Candidate) -> Result<Self> {
        Ok(Self::new(KindName::chosen(candidate))?.spelled(candidate.spelling))
    }

    /// The same kind, for a black box that writes its answers in this way. That is no part of a stored automaton.
    pub fn spelled(self, spelling: Spelling) -> Self {
        Self { spelling, ..self }
    }

    pub fn spelling(&self) -> Spelling {
        self.spelling
    }

    /// The N of `mod:N`.
    pub fn modulus(&self) -> Option<u128> {
        self.name().strip_prefix("mod:")?.parse().ok()
    }

    /// A printed weight with the sign that the black box gives it.
    pub fn as_spelled(&self, weight: String) -> String {
        match (self.spelling, self.modulus(), weight.parse::<u128>()) {
            (Spelling::Signed, Some(modulus), Ok(residue)) if residue >= modulus.div_ceil(2) => {
                format!("-{}", modulus - residue)
            }
            _ => weight,
        }
    }

    pub(super) fn erased(&self) -> &dyn AnyKind {
        self.resolved.erased.as_ref()
    }

    pub fn named(name: &str) -> Result<Self> {
        Self::new(KindName::named(name))
    }

    pub fn written(&self) -> &KindName {
        &self.written
    }

    pub fn name(&self) -> &str {
        &self.written.name
    }

    pub fn model(&self) -> ModelType {
        self.model
    }

    /// `None` for a weighted automaton.
    pub fn machine(&self) -> Option<MachineKind> {
        self.model.machine()
    }

    /// Whether an answer has an output for each symbol.
    pub fn is_mealy(&self) -> bool {
        self.model == ModelType::Mealy
    }

    pub fn zero(&self) -> &str {
        &self.resolved.zero
    }

    pub fn one(&self) -> &str {
        &self.resolved.one
    }

    /// Whether multiplying weights adds their numbers.
    pub fn is_tropical(&self) -> bool {
        matches!(self.name(), "min-plus" | "max-plus")
    }

    pub fn promises(&self) -> Promises {
        self.erased().promises()
    }

    pub fn default_max_states(&self, algorithm: Algorithm) -> usize {
        self.erased().default_max_states(algorithm)
    }

    /// A user's weight, or one output, as it is printed. Equal weights give equal text.
    pub fn weight(&self, text: &str, limits: &Limits) -> Result<String> {
        if self.machine().is_some() {
            limits.output(text.len())?;
        } else if self.written.is_auto() {
            limits.digits(text.len())?;
        } else if self.written().tables.is_none() {
            limits.number(text)?;
        }
        self.erased().canonical(text)
    }

    /// Whether two printed answers count as one.
    pub fn same(&self, a: &str, b: &str) -> bool {
        a == b || self.are_close(a, b) == Ok(true)
    }

    fn are_close(&self, a: &str, b: &str) -> Result<bool> {
        if self.written.is_auto() {
            let float = |text: &str| text.parse().ok().filter(|value: &f64| value.is_finite() && text.contains('.'));
            let real = self.written.real()?;
            return Ok(float(a).zip(float(b)).is_some_and(|(a, b)| real.close(a, b)));
        }
        if self.name() == "real" {
            let real = self.written.real()?;
            return Ok(real.close(real.parse(a)?, real.parse(b)?));
        }
        // An infinite cost is close to no other, so it need not be read.
        let costs = self.written.costs(Tropical::MIN_PLUS)?;
        Ok(self.is_tropical() && costs.close(&costs.parse(a)?, &costs.parse(b)?))
    }

    /// What messages call an answer.
    pub fn answer_noun(&self) -> &'static str {
        if self.machine().is_some() { "output" } else { "weight" }
    }

    /// An answer for a message, such as `weight "3"`.
    pub fn describe(&self, answer: &str) -> String {
        if self.is_mealy() {
            return format!("outputs {}", show_names(&split_outputs(MachineKind::Mealy, answer)));
        }
        format!("{} {}", self.answer_noun(), quote(answer))
    }
}
