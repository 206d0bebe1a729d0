//! Chooses the form of a model that is given to a user.

use super::any_model::{Model, Structure};
use super::weighted::{Quota, WideAutomaton};
use crate::error::Result;

impl Model {
    /// An equal weighted automaton that is easier to read, and has no more states, if one is found.
    pub(crate) fn simplified(&self, quota: &Quota) -> Result<Option<Self>> {
        let simpler = match &self.structure {
            Structure::Machine(_) => None,
            Structure::Wide(wide) => wide.simplified(quota)?.map(|wide| self.with_wide(wide)),
            Structure::Weighted(algebra, automaton) if self.alphabet().is_large() => {
                let wide = WideAutomaton::of_single(algebra.clone(), automaton.clone());
                wide.simplified(quota)?.map(|wide| self.with_wide(wide))
            }
            Structure::Weighted(algebra, automaton) => {
                algebra.simplified(&**automaton, quota)?.map(|simpler| Self::weighted(&self.kind, simpler))
            }
        };
        Ok(simpler.map(|model| model.with_labels(self.labels.clone())))
    }
}
