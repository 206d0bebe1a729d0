//! What a client chooses about a session.

use serde::{Deserialize, Serialize};

use crate::error::{Code, Result, quote};
use crate::learn::{Algorithm, Equivalence, Options, Problem, Setup, Testing, default_max_states};
use crate::limits::Limits;
use crate::model::word::{Alphabet, Word, distinct, total_length};
use crate::model::{AnswerForm, KindName, ModelKind};
use crate::server::wire::{
    AnswerReader, FitModel, FitSettings, Mask, NewFit, NewSession, Patch, SampleContents, SessionLimits,
};

const LONGEST_NAME: usize = 10_000;
const NEVER_WRONG: &str = "a registered automaton teaches this session, and its answers are never wrong";

/// Every reading of a session shows its examples, so they are bounded.
const MOST_EXAMPLES: usize = 10_000;
const MOST_EXAMPLE_SYMBOLS: u64 = 200_000;

/// A session's settings as they are stored.
#[derive(Serialize, Deserialize)]
pub(crate) struct Config {
    pub name: Option<String>,
    pub automaton: Option<String>,
    #[serde(rename = "semiring")]
    pub kind: KindName,
    #[serde(default)]
    pub form: AnswerForm,
    pub alphabet: Vec<String>,
    pub algorithm: Algorithm,
    pub equivalence: Equivalence,
    #[serde(default)]
    pub examples: Vec<Word>,
    /// The id that it had. The automaton itself is in the log, so that it may be deleted.
    #[serde(default)]
    pub reference: Option<String>,
    /// The id that its head start had.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub sample: Option<String>,
    #[serde(default)]
    pub unreliable: bool,
    #[serde(default)]
    pub outliers: bool,
    #[serde(default)]
    pub mask: Vec<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub fit: Option<FitSettings>,
}

/// A [`Config`], ready for use.
#[derive(Clone)]
pub(crate) struct Settings {
    pub name: Option<String>,
    pub automaton: Option<String>,
    pub kind: ModelKind,
    pub alphabet: Alphabet,
    pub algorithm: Algorithm,
    pub equivalence: Equivalence,
    pub examples: Vec<Word>,
    pub reference: Option<String>,
    pub sample: Option<String>,
    /// Whether some answers may be wrong.
    pub unreliable: bool,
    /// Whether some may be wrong every time.
    pub outliers: bool,
    pub mask: Mask,
    /// If the session fits a sample, and asks nothing.
    pub fit: Option<FitSettings>,
}

impl Config {
    pub fn into_settings(self) -> Result<Settings> {
        Ok(Settings {
            name: self.name,
            automaton: self.automaton,
            kind: ModelKind::new(self.kind)?.with_form(self.form)?,
            alphabet: Alphabet::new(self.alphabet)?,
            algorithm: self.algorithm,
            equivalence: self.equivalence,
            examples: self.examples,
            reference: self.reference,
            sample: self.sample,
            unreliable: self.unreliable,
            outliers: self.outliers,
            mask: Mask::new(&self.mask)?,
            fit: self.fit,
        })
    }
}

impl Settings {
    pub fn new(request: &NewSession, limits: &Limits) -> Result<Self> {
        if request.name.as_ref().is_some_and(|name| name.chars().count() > LONGEST_NAME) {
            return Err(Code::InvalidRequest.because(format!("name: a name has at most {LONGEST_NAME} characters")));
        }
        let defaults = Self {
            name: request.name.clone(),
            automaton: request.automaton.clone(),
            kind: request.kind.clone(),
            alphabet: request.alphabet.clone(),
            algorithm: request.algorithm,
            equivalence: Equivalence::Teacher,
            examples: Vec::new(),
            reference: request.reference.clone(),
            sample: request.sample.clone(),
            unreliable: false,
            outliers: false,
            mask: request.mask.clone(),
            fit: None,
        };
        defaults.patched(&request.patch, limits)
    }

    pub fn of_fit(request: &NewFit, sample: &SampleContents, limits: &Limits) -> Result<Self> {
        let fit = request.settings(sample.model)?;
        let alphabet = match fit.model {
            FitModel::Checksum => sample.frames().map(|_| Alphabet::bytes())?,
            model => Alphabet::new(&sample.words_for(model)?.alphabet)?,
        };
        let asking_nothing = NewSession {
            name: request.name.clone(),
            automaton: None,
            reference: None,
            sample: None,
            kind: request.semiring.clone().unwrap_or_else(|| fit.model.kind()),
            alphabet,
            algorithm: Algorithm::Fast,
            mask: Mask::new(&[])?,
            patch: Patch::of_limits(request.limits),
            observations: Vec::new(),
        };
        Ok(Self { fit: Some(fit), ..Self::new(&asking_nothing, limits)? })
    }

    /// Each error names the field of `patch` that is its cause.
    pub fn patched(mut self, patch: &Patch, limits: &Limits) -> Result<Self> {
        if self.fit.is_some() && !patch.has_only_limits() {
            return Err(Code::InvalidRequest.because("the session fits a sample, so only its \"limits\" can change"));
        }
        if let Some(names) = &patch.alphabet {
            self.widen(&Alphabet::new(names)?).map_err(|error| error.at("alphabet"))?;
        }
        if let Some(outliers) = patch.outliers {
            self.set_outliers(outliers).map_err(|error| error.at("outliers"))?;
        }
        if let Some(equivalence) = patch.equivalence {
            self.equivalence =
                equivalence.apply_to(self.equivalence, limits).map_err(|error| error.at("equivalence"))?;
        }
        self.add_examples(&patch.examples).map_err(|error| error.at("examples"))?;
        if let Some(unreliable) = patch.unreliable {
            self.set_unreliable(unreliable).map_err(|error| error.at("unreliable"))?;
        }
        Ok(self)
    }

    pub fn config(&self) -> Config {
        Config {
            name: self.name.clone(),
            automaton: self.automaton.clone(),
            kind: self.kind.written().clone(),
            form: self.kind.form.clone(),
            alphabet: self.alphabet.names().to_vec(),
            algorithm: self.algorithm,
            equivalence: self.equivalence,
            examples: self.examples.clone(),
            reference: self.reference.clone(),
            sample: self.sample.clone(),
            unreliable: self.unreliable,
            outliers: self.outliers,
            mask: self.mask.patterns.to_vec(),
            fit: self.fit.clone(),
        }
    }

    /// The parts that a `PATCH` may change.
    pub fn setup(&self) -> Setup {
        Setup { symbols: self.alphabet.len(), examples: self.examples.len(), equivalence: self.equivalence }
    }

    /// Whether the two trust the answers alike, so that a table of the one holds for the other.
    pub fn trusts_like(&self, other: &Self) -> bool {
        self.unreliable == other.unreliable && self.outliers == other.outliers
    }

    pub fn answer_reader(&self) -> AnswerReader<'_> {
        AnswerReader { kind: &self.kind, alphabet: &self.alphabet, mask: &self.mask }
    }

    pub fn options(&self, limits: SessionLimits) -> Options {
        // With `auto`, the default is that of each candidate.
        let default_states = default_max_states(&self.kind, self.algorithm);
        Options {
            algorithm: self.algorithm,
            equivalence: self.equivalence,
            max_states: Some(limits.max_states).filter(|&states| states != default_states),
            max_queries: limits.max_queries,
            examples: self.examples.clone(),
            unreliable: self.unreliable,
            keep_growing: limits.keep_growing,
            outliers: self.outliers,
        }
    }

    /// Fails, and names the field, if the kind of model cannot support the algorithm or the equivalence mode.
    pub fn check(&self, limits: SessionLimits) -> Result<()> {
        let problem = Problem::new(self.kind.clone(), self.alphabet.clone(), self.options(limits));
        problem.check_algorithm().map_err(|error| error.at("algorithm"))?;
        problem.check_outliers().map_err(|error| error.at("outliers"))?;
        problem.check_equivalence().map_err(|error| error.at("equivalence"))
    }

    /// The old symbols keep their places, because the facts are stored by those.
    fn widen(&mut self, given: &Alphabet) -> Result<()> {
        if let Some(dropped) = self.alphabet.names().iter().find(|name| !given.has(name)) {
            let detail = format!("the symbol {} is missing; symbols can be added, and not dropped", quote(dropped));
            return Err(Code::InvalidRequest.because(detail));
        }
        let added: Vec<&String> = given.names().iter().filter(|name| !self.alphabet.has(name)).collect();
        if let Some(name) = added.first().filter(|_| self.automaton.is_some()) {
            let detail = format!("the registered automaton that teaches this session has no symbol {}", quote(name));
            return Err(Code::InvalidRequest.because(detail));
        }
        self.alphabet = Alphabet::new(self.alphabet.names().iter().chain(added))?;
        Ok(())
    }

    fn add_examples(&mut self, given: &[Vec<String>]) -> Result<()> {
        for names in given {
            self.examples.push(self.alphabet.word(names)?);
        }
        self.examples = distinct(std::mem::take(&mut self.examples));
        let count = self.examples.len();
        let symbols = total_length(&self.examples);
        if count > MOST_EXAMPLES || symbols > MOST_EXAMPLE_SYMBOLS {
            let detail = format!(
                "that makes {count} examples of {symbols} symbols in all, and a session takes {MOST_EXAMPLES} and \
                 {MOST_EXAMPLE_SYMBOLS}"
            );
            return Err(Code::LimitExceeded.because(detail));
        }
        Ok(())
    }

    /// A fitted machine is tested, so that becomes the mode unless the same request names another.
    fn set_outliers(&mut self, outliers: bool) -> Result<()> {
        if outliers && self.automaton.is_some() {
            return Err(Code::InvalidRequest.because(NEVER_WRONG));
        }
        if outliers && self.equivalence == Equivalence::Teacher {
            self.equivalence = Equivalence::Testing(Testing::default());
        }
        self.outliers = outliers;
        Ok(())
    }

    fn set_unreliable(&mut self, unreliable: bool) -> Result<()> {
        let refusal = match (self.unreliable, unreliable) {
            (_, true) if self.automaton.is_some() => NEVER_WRONG,
            (true, false) => "the session's answers may contradict each other, so it stays unreliable",
            _ => {
                self.unreliable = unreliable;
                return Ok(());
            }
        };
        Err(Code::InvalidRequest.because(refusal))
    }
}
