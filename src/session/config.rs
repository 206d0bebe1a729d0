//! What a client chooses about a session.

use serde::{Deserialize, Serialize};

use crate::catalog::{Kind, Spec};
use crate::error::{quote, suggest};
use crate::format::json::{Fields, Json, Parsed, invalid};
use crate::{Algorithm, Alphabet, Equivalence, Options, Result, Testing};

/// The largest count that JSON carries exactly everywhere.
const LARGE: u64 = (1 << 53) - 1;

pub(super) const FIELDS: [&str; 9] =
    ["automaton", "semiring", "tolerance", "alphabet", "algorithm", "equivalence", "limits", "observations", "name"];

/// What never changes, as it is stored.
#[derive(Serialize, Deserialize)]
pub(super) struct Config {
    pub name: Option<String>,
    pub automaton: Option<String>,
    pub semiring: Spec,
    pub alphabet: Vec<String>,
    pub algorithm: Algorithm,
    pub equivalence: Equivalence,
}

/// A [`Config`], ready for use.
#[derive(Clone)]
pub(super) struct Setting {
    pub kind: Kind,
    pub alphabet: Alphabet,
    algorithm: Algorithm,
    equivalence: Equivalence,
}

/// The `limits` of a session.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Bounds {
    pub max_states: usize,
    pub max_queries: u64,
    pub max_seconds: f64,
}

/// The position of a string among `names`.
pub(super) fn one_of(json: Json, names: &[&str]) -> Parsed<usize> {
    let name = json.string()?;
    let place = names.iter().position(|known| *known == name);
    place.map_or_else(|| invalid(format!("{} is unknown; {}", quote(&name), suggest(&name, names))), Ok)
}

fn equivalence(json: Json) -> Parsed<Equivalence> {
    let fields = json.fields(&["mode", "tests", "max_length", "seed", "max_states"])?;
    let whole = |name, least, most| fields.optional(name, |json| json.whole(least, most));
    match fields.required("mode", |json| one_of(json, &["teacher", "testing", "exhaustive"]))? {
        0 => fields
            .without(&["tests", "max_length", "seed", "max_states"], "the mode \"teacher\"")
            .map(|()| Equivalence::Teacher),
        1 => {
            fields.without(&["max_states"], "the mode \"testing\"")?;
            let max_length = whole("max_length", 0, LARGE)?.map(|length| length as usize);
            json.reader.limits.word(max_length.unwrap_or(0)).map_err(|error| error.at("max_length"))?;
            Ok(Equivalence::Testing(Testing {
                tests: whole("tests", 1, LARGE)?,
                max_length,
                seed: whole("seed", 0, u64::MAX)?.unwrap_or(0),
            }))
        }
        _ => {
            fields.without(&["tests", "max_length", "seed"], "the mode \"exhaustive\"")?;
            Ok(Equivalence::Exhaustive {
                max_states: fields.required("max_states", |json| json.whole(1, 10_000))? as usize,
            })
        }
    }
}

impl Config {
    pub fn read(fields: &Fields, kind: &Kind, alphabet: &Alphabet) -> Parsed<Self> {
        let name = |json: Json| match json.owned()? {
            name if name.chars().count() > 10_000 => invalid("a name has at most 10000 characters"),
            name => Ok(name),
        };
        let algorithm = fields.optional("algorithm", |json| one_of(json, &["fast", "paper"]))?;
        Ok(Self {
            name: fields.optional("name", name)?,
            automaton: fields.optional("automaton", Json::owned)?,
            semiring: kind.spec().clone(),
            alphabet: alphabet.names().to_vec(),
            algorithm: [Algorithm::Fast, Algorithm::Paper][algorithm.unwrap_or(0)],
            equivalence: fields.optional("equivalence", equivalence)?.unwrap_or(Equivalence::Teacher),
        })
    }

    pub fn setting(&self) -> Result<Setting> {
        let (kind, alphabet) = (self.semiring.clone().kind()?, Alphabet::new(&self.alphabet)?);
        Ok(Setting { kind, alphabet, algorithm: self.algorithm, equivalence: self.equivalence })
    }
}

impl Setting {
    pub fn default_bounds(&self) -> Bounds {
        let max_states = self.kind.default_max_states(self.algorithm);
        Bounds { max_states, max_queries: Options::default().max_queries, max_seconds: 600.0 }
    }

    pub fn options(&self, bounds: Bounds) -> Options {
        let Self { algorithm, equivalence, .. } = *self;
        Options { algorithm, equivalence, max_states: Some(bounds.max_states), max_queries: bounds.max_queries }
    }
}

/// The limits that a request names. The others stay.
#[derive(Clone, Copy, Default)]
pub(super) struct NewBounds(Option<u64>, Option<u64>, Option<f64>);

impl NewBounds {
    pub fn read(json: Json) -> Parsed<Self> {
        let fields = json.fields(&["max_states", "max_queries", "max_seconds"])?;
        let whole = |name| fields.optional(name, |json| json.whole(1, LARGE));
        Ok(Self(whole("max_states")?, whole("max_queries")?, fields.optional("max_seconds", Json::positive)?))
    }

    pub fn over(self, old: Bounds) -> Bounds {
        Bounds {
            max_states: self.0.map_or(old.max_states, |states| states as usize),
            max_queries: self.1.unwrap_or(old.max_queries),
            max_seconds: self.2.unwrap_or(old.max_seconds),
        }
    }
}
