//! A semiring whose type is hidden.

use std::sync::Arc;

use super::dialogue::Typed;
use super::model::{Machine, compile};
use super::{Dialogue, Graph, Spec};
use crate::learner::Promises;
use crate::limits::Limits;
use crate::semiring::{Real, Semiring};
use crate::{Algebra, Algorithm, Alphabet, Budget, Options, Result};

#[derive(Clone)]
pub(crate) struct Kind(Arc<Parts<dyn Operations>>);

struct Parts<O: ?Sized> {
    spec: Spec,
    zero: String,
    one: String,
    operations: O,
}

pub(super) trait Operations: Send + Sync {
    fn promises(&self) -> Promises;
    fn default_max_states(&self, algorithm: Algorithm) -> usize;
    fn canonical(&self, text: &str) -> Result<String>;
    fn compile(&self, graph: &Graph, budget: Budget) -> Result<Arc<dyn Machine>>;
    fn dialogue(&self, kind: Kind, alphabet: Alphabet, options: Options) -> Result<Box<dyn Dialogue>>;
}

impl<S: Semiring> Operations for Algebra<S> {
    fn promises(&self) -> Promises {
        self.promises
    }
    fn default_max_states(&self, algorithm: Algorithm) -> usize {
        Algebra::default_max_states(self, algorithm)
    }
    fn canonical(&self, text: &str) -> Result<String> {
        Ok(self.semiring.print(&self.semiring.parse(text)?))
    }
    fn compile(&self, graph: &Graph, budget: Budget) -> Result<Arc<dyn Machine>> {
        compile(self, graph, budget)
    }
    fn dialogue(&self, kind: Kind, alphabet: Alphabet, options: Options) -> Result<Box<dyn Dialogue>> {
        Ok(Box::new(Typed::new(kind, self.clone(), alphabet, options)?))
    }
}

impl Kind {
    pub(super) fn new<S: Semiring + Into<Algebra<S>>>(semiring: S, spec: Spec) -> Self {
        let [zero, one] = [semiring.zero(), semiring.one()].map(|weight| semiring.print(&weight));
        let spec = Spec { name: semiring.name(), ..spec };
        Self(Arc::new(Parts::<Algebra<S>> { spec, zero, one, operations: semiring.into() }))
    }

    pub(super) fn operations(&self) -> &dyn Operations {
        &self.0.operations
    }

    pub fn named(name: &str) -> Result<Self> {
        Spec::named(name).kind()
    }

    pub fn spec(&self) -> &Spec {
        &self.0.spec
    }

    pub fn name(&self) -> &str {
        &self.0.spec.name
    }

    pub fn zero(&self) -> &str {
        &self.0.zero
    }

    pub fn one(&self) -> &str {
        &self.0.one
    }

    /// Whether multiplying weights adds their numbers.
    pub fn is_tropical(&self) -> bool {
        matches!(self.name(), "min-plus" | "max-plus")
    }

    pub fn promises(&self) -> Promises {
        self.operations().promises()
    }

    pub fn default_max_states(&self, algorithm: Algorithm) -> usize {
        self.operations().default_max_states(algorithm)
    }

    /// A user's weight as it is printed. Equal weights give equal text.
    pub fn weight(&self, text: &str, limits: &Limits) -> Result<String> {
        if self.spec().tables.is_none() {
            limits.number(text)?;
        }
        self.operations().canonical(text)
    }

    /// Whether two printed weights count as one answer.
    pub fn same(&self, a: &str, b: &str) -> bool {
        let close = || {
            let real = self.spec().tolerance.map_or(Ok(Real::default()), Real::new).ok()?;
            Some(real.close(real.parse(a).ok()?, real.parse(b).ok()?))
        };
        a == b || (self.name() == "real" && close() == Some(true))
    }

    pub fn dialogue(&self, alphabet: Alphabet, options: Options) -> Result<Box<dyn Dialogue>> {
        self.operations().dialogue(self.clone(), alphabet, options)
    }
}
