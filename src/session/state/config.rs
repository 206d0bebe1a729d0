//! What a client chooses about a session.

use serde::{Deserialize, Serialize};

use super::limits::{LARGEST_COUNT, SessionLimits};
use crate::catalog::{Dialogue, Kind, Spec};
use crate::error::Result;
use crate::format::json::{Json, Parsed};
use crate::learner::{Algorithm, Equivalence, Options, Testing};
use crate::word::Alphabet;

/// The most states that an exhaustive suite may be asked to cover.
const MOST_EXHAUSTIVE_STATES: u64 = 10_000;

/// A session's settings as they are stored.
#[derive(Serialize, Deserialize)]
pub(crate) struct Config {
    pub name: Option<String>,
    pub automaton: Option<String>,
    #[serde(rename = "semiring")]
    pub kind: Spec,
    pub alphabet: Vec<String>,
    pub algorithm: Algorithm,
    pub equivalence: Equivalence,
}

/// What a learner needs of a [`Config`], ready for use.
#[derive(Clone)]
pub(crate) struct Settings {
    pub kind: Kind,
    pub alphabet: Alphabet,
    pub algorithm: Algorithm,
    pub equivalence: Equivalence,
}

impl Config {
    pub fn new(name: Option<String>, automaton: Option<String>, settings: &Settings) -> Self {
        Self {
            name,
            automaton,
            kind: settings.kind.spec().clone(),
            alphabet: settings.alphabet.names().to_vec(),
            algorithm: settings.algorithm,
            equivalence: settings.equivalence,
        }
    }

    pub fn into_settings(self) -> Result<Settings> {
        Ok(Settings {
            kind: Kind::new(self.kind)?,
            alphabet: Alphabet::new(self.alphabet)?,
            algorithm: self.algorithm,
            equivalence: self.equivalence,
        })
    }
}

impl Settings {
    pub fn options(&self, limits: SessionLimits) -> Options {
        Options {
            algorithm: self.algorithm,
            equivalence: self.equivalence,
            max_states: Some(limits.max_states),
            max_queries: limits.max_queries,
        }
    }

    /// A learner that knows nothing yet. Fails if the kind of model cannot support the settings.
    pub fn dialogue(&self, limits: SessionLimits) -> Result<Dialogue> {
        Dialogue::new(&self.kind, self.alphabet.clone(), self.options(limits))
    }
}

#[derive(Deserialize)]
#[serde(rename_all = "snake_case")]
enum Mode {
    Teacher,
    Testing,
    Exhaustive,
}

pub(crate) fn read_equivalence(json: Json) -> Parsed<Equivalence> {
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
            let seed = fields.optional("seed", |json| json.whole(0, u64::MAX))?.unwrap_or(0);
            Ok(Equivalence::Testing(Testing { tests, max_length, seed }))
        }
        Mode::Exhaustive => {
            fields.without(&["tests", "max_length", "seed"], "the mode \"exhaustive\"")?;
            let max_states = fields.required("max_states", |json| json.whole(1, MOST_EXHAUSTIVE_STATES))?;
            Ok(Equivalence::Exhaustive { max_states: max_states as usize })
        }
    }
}
