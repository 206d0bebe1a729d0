//! What is to be learned, and within which limits.

use super::options::{Algorithm, Equivalence, Options};
use super::testing::{SourceSettings, check_affordable};
use crate::error::{Code, Result};
use crate::model::ModelKind;
use crate::model::word::Alphabet;

/// The default limits on states.
const DEFAULT_AUTOMATON_STATES: usize = 1024;
const DEFAULT_MACHINE_STATES: usize = 100_000;
/// Where learning may go on for ever, the default limit comes soon enough to be met in seconds.
const DEFAULT_STATES_IF_ENDLESS: usize = 128;

pub(crate) fn default_max_states(kind: &ModelKind, algorithm: Algorithm) -> usize {
    let promises = kind.promises();
    let ends = promises.termination || (promises.exhaustive && algorithm == Algorithm::Fast);
    if ends { largest_default(kind) } else { DEFAULT_STATES_IF_ENDLESS }
}

fn largest_default(kind: &ModelKind) -> usize {
    if kind.algebra().is_some() { DEFAULT_AUTOMATON_STATES } else { DEFAULT_MACHINE_STATES }
}

#[derive(Clone)]
pub(crate) struct Problem {
    pub kind: ModelKind,
    pub alphabet: Alphabet,
    pub options: Options,
    pub sources: SourceSettings,
    /// The states that `auto` lets this kind use before another has its turn.
    pub allowance: usize,
    /// Whether `auto` has chosen the kind.
    pub is_candidate: bool,
    /// Whether the answers come from an automaton that each hypothesis can be compared with exactly.
    pub has_exact_teacher: bool,
}

impl Problem {
    pub fn new(kind: ModelKind, alphabet: Alphabet, options: Options) -> Self {
        let sources = SourceSettings::default();
        Self { kind, alphabet, options, sources, allowance: usize::MAX, is_candidate: false, has_exact_teacher: false }
    }

    /// The same problem for another kind of model.
    pub fn of_kind(&self, kind: &ModelKind) -> Self {
        Self {
            kind: kind.clone(),
            allowance: usize::MAX,
            is_candidate: self.is_candidate || self.kind.is_auto(),
            ..self.clone()
        }
    }

    /// Fails if the kind of model cannot support the algorithm.
    pub fn check_algorithm(&self) -> Result<()> {
        let why = match self.options.algorithm {
            Algorithm::Paper if self.kind.is_auto() => "the paper's algorithm needs a semiring that is named",
            Algorithm::Paper if self.kind.form.has_labels => "the paper's algorithm learns numbers, and no labels",
            Algorithm::Paper if self.kind.machine().is_some() => {
                "the algorithm \"paper\" learns weighted automata, and not machines"
            }
            _ => return Ok(()),
        };
        Err(Code::Unsupported.because(why))
    }

    /// Fails if the kind of model cannot support the equivalence mode.
    pub fn check_equivalence(&self) -> Result<()> {
        let Equivalence::Exhaustive { max_states } = self.options.equivalence else { return Ok(()) };
        if self.kind.form.has_labels {
            return Err(Code::Unsupported.because("there is no exhaustive suite for numbers beside labels"));
        }
        let symbols = self.alphabet.len() as u128;
        // A hypothesis with all the states allowed has the smallest suite.
        let least = match self.kind.algebra() {
            Some(algebra) if !algebra.promises.exhaustive => return Err(algebra.refusal("an exhaustive suite")),
            Some(_) => (max_states as u128).pow(2).saturating_mul(symbols + 1),
            None => max_states as u128 * symbols,
        };
        check_affordable(least, max_states, self.options.max_queries)
    }

    /// Fails if outliers are expected where they cannot be told.
    pub fn check_outliers(&self) -> Result<()> {
        let why = match self.options.equivalence {
            _ if !self.options.outliers => return Ok(()),
            _ if self.kind.machine().is_none() || self.kind.is_mealy() => {
                "outliers are for the models \"moore\" and \"dfa\""
            }
            Equivalence::Testing(_) => return Ok(()),
            _ => "a machine that is fitted to outliers can only be tested, so it needs the mode \"testing\"",
        };
        Err(Code::Unsupported.because(why))
    }

    /// The user's limit for a model of this `kind`, or else that kind's default.
    pub fn limit_for(&self, kind: &ModelKind) -> usize {
        self.options.max_states.unwrap_or_else(|| default_max_states(kind, self.options.algorithm))
    }

    pub fn max_states(&self) -> usize {
        self.limit_for(&self.kind).min(self.allowance)
    }

    /// Floats and outliers differ on a long word for other reasons than a limit.
    pub fn looks_for_limits(&self) -> bool {
        self.options.equivalence.testing().is_some() && self.kind.inexact().is_none() && !self.options.outliers
    }

    /// Fails with the `sign` that the states grow without end, unless the user wants the run to go on.
    pub fn stop_early(&self, sign: &str) -> Result<()> {
        let default = largest_default(&self.kind);
        if self.options.keep_growing || self.options.max_states.is_some_and(|limit| limit > default) {
            return Ok(());
        }
        let detail = format!("{sign}, so the run goes on only with keep_growing, or with max_states above {default}.");
        Err(Code::MaxStates.because(detail))
    }
}
