//! A kind of model: for a weighted automaton, its semiring.

use std::sync::Arc;

use super::erased::AnyKind;
use super::spec::{Resolved, Spec};
use crate::error::Result;
use crate::learner::{Algorithm, Promises};
use crate::limits::Limits;
use crate::semiring::Semiring;

#[derive(Clone)]
pub(crate) struct Kind {
    spec: Arc<Spec>,
    resolved: Arc<Resolved>,
}

impl Kind {
    pub fn new(spec: Spec) -> Result<Self> {
        let resolved = spec.resolve()?;
        let spec = Spec { name: resolved.name.clone(), ..spec };
        Ok(Self { spec: spec.into(), resolved: resolved.into() })
    }

    pub(super) fn erased(&self) -> &dyn AnyKind {
        self.resolved.erased.as_ref()
    }

    pub fn named(name: &str) -> Result<Self> {
        Self::new(Spec::named(name))
    }

    pub fn spec(&self) -> &Spec {
        &self.spec
    }

    pub fn name(&self) -> &str {
        &self.spec.name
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

    /// A user's weight as it is printed. Equal weights give equal text.
    pub fn weight(&self, text: &str, limits: &Limits) -> Result<String> {
        if self.spec().tables.is_none() {
            limits.number(text)?;
        }
        self.erased().canonical(text)
    }

    /// Whether two printed answers count as one.
    pub fn same(&self, a: &str, b: &str) -> bool {
        let close = || -> Result<bool> {
            let real = self.spec.real()?;
            Ok(real.close(real.parse(a)?, real.parse(b)?))
        };
        a == b || (self.name() == "real" && close() == Ok(true))
    }

    /// What messages call an answer.
    pub fn answer_noun(&self) -> &'static str {
        "weight"
    }
}
