//! What a client chooses about a session.

use serde::{Deserialize, Serialize};

use super::limits::{LARGEST_COUNT, SessionLimits};
use crate::catalog::{Dialogue, KindName, ModelKind};
use crate::error::{Code, Result};
use crate::io::json::{Json, Parsed, invalid, read_word};
use crate::learn::{Algorithm, Equivalence, Options, Setup, Testing};
use crate::model::word::{Alphabet, Word, distinct, total_length};

/// The most states that an exhaustive suite may be asked to cover.
const MOST_EXHAUSTIVE_STATES: u64 = 10_000;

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
    pub alphabet: Vec<String>,
    pub algorithm: Algorithm,
    pub equivalence: Equivalence,
    #[serde(default)]
    pub examples: Vec<Word>,
    /// The id that it had. The automaton itself is in the log, so that it may be deleted.
    #[serde(default)]
    pub reference: Option<String>,
    #[serde(default)]
    pub unreliable: bool,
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
    /// Whether some answers may be wrong.
    pub unreliable: bool,
}

impl Config {
    pub fn into_settings(self) -> Result<Settings> {
        Ok(Settings {
            name: self.name,
            automaton: self.automaton,
            kind: ModelKind::new(self.kind)?,
            alphabet: Alphabet::new(self.alphabet)?,
            algorithm: self.algorithm,
            equivalence: self.equivalence,
            examples: self.examples,
            reference: self.reference,
            unreliable: self.unreliable,
        })
    }
}

impl Settings {
    pub fn config(&self) -> Config {
        Config {
            name: self.name.clone(),
            automaton: self.automaton.clone(),
            kind: self.kind.written().clone(),
            alphabet: self.alphabet.names().to_vec(),
            algorithm: self.algorithm,
            equivalence: self.equivalence,
            examples: self.examples.clone(),
            reference: self.reference.clone(),
            unreliable: self.unreliable,
        }
    }

    /// The parts that a `PATCH` may change.
    pub fn setup(&self) -> Setup {
        Setup { symbols: self.alphabet.len(), examples: self.examples.len(), equivalence: self.equivalence }
    }

    /// Adds the examples of a request that are new.
    pub fn add_examples(&mut self, json: Json) -> Parsed<()> {
        let given = json.list(|word| read_word(word, &self.alphabet))?;
        self.examples = distinct([std::mem::take(&mut self.examples), given].concat());
        let count = self.examples.len();
        let symbols = total_length(&self.examples);
        if count > MOST_EXAMPLES || symbols > MOST_EXAMPLE_SYMBOLS {
            let detail = format!(
                "that makes {count} examples of {symbols} symbols in all, and a session takes {MOST_EXAMPLES} and \
                 {MOST_EXAMPLE_SYMBOLS}"
            );
            return Err(Code::LimitExceeded.because(detail).into());
        }
        Ok(())
    }

    /// Takes the `unreliable` of a request.
    pub fn set_unreliable(&mut self, json: Json) -> Parsed<()> {
        let unreliable = json.boolean()?;
        if unreliable && self.automaton.is_some() {
            return invalid("a registered automaton teaches this session, and its answers are never wrong");
        }
        if self.unreliable && !unreliable {
            return invalid("the session's answers may contradict each other, so it stays unreliable");
        }
        self.unreliable = unreliable;
        Ok(())
    }

    /// A learner that knows nothing yet. Fails if the kind of model cannot support the settings.
    pub fn dialogue(&self, limits: SessionLimits) -> Result<Dialogue> {
        let options = Options {
            algorithm: self.algorithm,
            equivalence: self.equivalence,
            max_states: Some(limits.max_states),
            max_queries: limits.max_queries,
            examples: self.examples.clone(),
        };
        let mut dialogue = Dialogue::new(&self.kind, self.alphabet.clone(), options)?;
        if self.unreliable {
            dialogue.expect_errors();
        }
        Ok(dialogue)
    }
}

#[derive(Deserialize)]
#[serde(rename_all = "snake_case")]
enum Mode {
    Teacher,
    Testing,
    Exhaustive,
}

/// If the mode is `testing` as it was in `old`, the fields that are left out stay.
pub(crate) fn read_equivalence(json: Json, old: Equivalence) -> Parsed<Equivalence> {
    let fields = json.fields(&["mode", "tests", "max_length", "seed", "max_states"])?;
    match fields.required("mode", Json::variant)? {
        Mode::Teacher => {
            fields.without(&["tests", "max_length", "seed", "max_states"], "the mode \"teacher\"")?;
            Ok(Equivalence::Teacher)
        }
        Mode::Testing => {
            fields.without(&["max_states"], "the mode \"testing\"")?;
            let max_length = fields.optional("max_length", |json| json.whole(0, LARGEST_COUNT))?;
            let max_length = max_length.map(|length| length as usize);
            json.reader.limits.word(max_length.unwrap_or(0)).map_err(|error| error.at("max_length"))?;
            let tests = fields.optional("tests", |json| json.whole(1, LARGEST_COUNT))?;
            let seed = fields.optional("seed", |json| json.whole(0, u64::MAX))?;
            let old = if let Equivalence::Testing(old) = old { old } else { Testing::default() };
            Ok(Equivalence::Testing(Testing {
                tests: tests.or(old.tests),
                max_length: max_length.or(old.max_length),
                seed: seed.unwrap_or(old.seed),
            }))
        }
        Mode::Exhaustive => {
            fields.without(&["tests", "max_length", "seed"], "the mode \"exhaustive\"")?;
            let max_states = fields.required("max_states", |json| json.whole(1, MOST_EXHAUSTIVE_STATES))?;
            Ok(Equivalence::Exhaustive { max_states: max_states as usize })
        }
    }
}
