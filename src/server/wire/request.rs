//! The requests that create a session or change it.

use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::answer::{AnswerReader, Reply};
use super::limits::{LARGEST_COUNT, LimitsPatch};
use super::mask::Mask;
use super::sample::SampleView;
use super::words::read_word;
use crate::error::{Code, Result};
use crate::io::Reader;
use crate::io::json::{
    Fields, Json, OwnedFields, Parsed, SHAPE_FIELDS, invalid, read_alphabet, read_kind, with_shape, with_tolerance,
};
use crate::learn::{Algorithm, Effort, Equivalence, Testing};
use crate::limits::Limits;
use crate::model::word::Alphabet;
use crate::model::{Model, ModelKind, ModelType};
use crate::named::Named;

/// The most states that an exhaustive suite may be asked to cover.
pub(crate) const MOST_EXHAUSTIVE_STATES: u64 = 10_000;

/// A year.
pub(crate) const MOST_TESTING_SECONDS: f64 = 31_536_000.0;

const TESTING_FIELDS: [&str; 5] = ["tests", "max_length", "seed", "effort", "seconds"];
const PATCH_FIELDS: [&str; 6] = ["limits", "equivalence", "examples", "alphabet", "unreliable", "outliers"];
const OTHER_FIELDS: [&str; 11] = [
    "automaton",
    "reference",
    "sample",
    "fit",
    "model",
    "semiring",
    "tolerance",
    "algorithm",
    "observations",
    "name",
    "mask",
];

/// The body of `POST /v1/sessions`.
pub(crate) struct NewSession {
    pub name: Option<String>,
    /// The ids of registered automata.
    pub automaton: Option<String>,
    pub reference: Option<String>,
    /// The id of a sample that is a head start.
    pub sample: Option<String>,
    pub kind: ModelKind,
    pub alphabet: Alphabet,
    pub algorithm: Algorithm,
    pub mask: Mask,
    /// What differs from the defaults.
    pub patch: Patch,
    pub observations: Vec<Reply>,
}

/// The settings that may change in mid-run. Those that are left out stay.
#[derive(Clone, Serialize)]
pub(crate) struct Patch {
    pub limits: LimitsPatch,
    pub equivalence: Option<EquivalencePatch>,
    /// They are added. Each is the names of its symbols.
    pub examples: Vec<Vec<String>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub alphabet: Option<Vec<String>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub unreliable: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub outliers: Option<bool>,
}

#[derive(Clone, Copy, Serialize)]
#[serde(tag = "mode", rename_all = "snake_case")]
pub(crate) enum EquivalencePatch {
    Teacher,
    Testing(TestingPatch),
    Exhaustive { max_states: u64 },
}

#[derive(Clone, Copy, Default, PartialEq, Serialize)]
pub(crate) struct TestingPatch {
    pub tests: Option<u64>,
    pub max_length: Option<u64>,
    pub seed: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub effort: Option<Effort>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub seconds: Option<f64>,
}

#[derive(Deserialize)]
#[serde(rename_all = "snake_case")]
enum EquivalenceMode {
    Teacher,
    Testing,
    Exhaustive,
}

/// A [`NewSession`] whose fields cannot all be read until the automaton and the sample that it names are at hand.
pub(crate) struct UnreadSession {
    pub automaton: Option<String>,
    pub sample: Option<String>,
    fields: OwnedFields,
}

impl UnreadSession {
    pub fn read(json: Json) -> Parsed<Self> {
        let fields = json.fields(&[&OTHER_FIELDS[..], &PATCH_FIELDS, &SHAPE_FIELDS].concat())?;
        let automaton = fields.optional("automaton", Json::owned)?;
        Ok(Self { automaton, sample: fields.optional("sample", Json::owned)?, fields: fields.into_owned() })
    }

    /// With the registered `target` and the `sample`, if it names them.
    pub fn finish(self, target: Option<&Model>, sample: Option<&SampleView>, reader: Reader) -> Result<NewSession> {
        let patterns = self.fields.read(reader, |fields| fields.optional("mask", |json| json.list(Json::owned)))?;
        let mask = Mask::new(&patterns.unwrap_or_default())?;
        self.fields.read(reader, |fields| {
            let (kind, alphabet) = read_subject(fields, target, sample)?;
            check_maskable(&mask, &kind, target.is_some())?;
            let answers = AnswerReader { kind: &kind, alphabet: &alphabet, mask: &mask };
            Ok(NewSession {
                name: fields.optional("name", Json::owned)?,
                automaton: self.automaton,
                sample: self.sample,
                reference: fields.optional("reference", Json::owned)?,
                algorithm: fields.optional("algorithm", Json::variant)?.unwrap_or(Algorithm::Fast),
                patch: Patch::without_alphabet(fields, &alphabet)?,
                observations: fields.optional("observations", |json| answers.replies(json))?.unwrap_or_default(),
                kind,
                alphabet,
                mask,
            })
        })
    }
}

/// Fails if `mask` has patterns, and the answers are no text from a black box.
pub(crate) fn check_maskable(mask: &Mask, kind: &ModelKind, is_registered: bool) -> Result<()> {
    let why = match kind.model() {
        _ if mask.is_empty() => return Ok(()),
        _ if is_registered => "a registered automaton teaches this session, and its outputs never vary",
        ModelType::Mealy | ModelType::Moore => return Ok(()),
        _ if kind.is_auto() => return Ok(()),
        _ => "it is for outputs that are text, so give the model \"mealy\" or \"moore\", or the semiring \"auto\"",
    };
    Err(Code::InvalidRequest.because(why).at("mask"))
}

/// What a new session learns: what its registered `target` is, or else what its fields name, or else what its `sample`
/// has.
fn read_subject(fields: &Fields, target: Option<&Model>, sample: Option<&SampleView>) -> Parsed<(ModelKind, Alphabet)> {
    let named: Option<ModelType> = fields.optional("model", Json::variant)?;
    if let Some(target) = target {
        fields.without(&["semiring", "alphabet", "width", "fields", "bits"], "\"automaton\", which has its own")?;
        let own = target.kind.model();
        if let Some(model) = named.filter(|&model| model != own) {
            return invalid(format!("the automaton's model is {}, and not {}", own.name(), model.name()));
        }
        return Ok((with_tolerance(target.kind.clone(), fields)?, target.alphabet().clone()));
    }
    let kind = match named.and_then(ModelType::machine) {
        None if fields.has("semiring") => read_kind(fields)?,
        None if let Some(sample) = sample => match named {
            Some(_) => ModelKind::auto(),
            None => sample.kind_with_a_teacher(),
        },
        None => {
            return invalid(
                "give \"automaton\", or \"semiring\" and \"alphabet\", or a machine's \"model\" and \"alphabet\"",
            );
        }
        Some(machine) => {
            fields.without(&["semiring", "tolerance"], "a machine, whose outputs are text")?;
            machine.into()
        }
    };
    let alphabet = match sample.filter(|_| !fields.has("alphabet")) {
        Some(sample) => Alphabet::new(&sample.alphabet)?,
        None => fields.required("alphabet", read_alphabet)?,
    };
    Ok((with_shape(kind, fields)?, alphabet))
}

impl Patch {
    pub fn of_limits(limits: LimitsPatch) -> Self {
        Self { limits, equivalence: None, examples: Vec::new(), alphabet: None, unreliable: None, outliers: None }
    }

    pub fn has_only_limits(&self) -> bool {
        matches!(self, Self { equivalence: None, alphabet: None, unreliable: None, outliers: None, .. })
            && self.examples.is_empty()
    }
    /// For a session that has the alphabet `old`.
    pub fn read(json: Json, old: &Alphabet) -> Parsed<Self> {
        let fields = json.fields(&PATCH_FIELDS)?;
        if !PATCH_FIELDS.iter().any(|name| fields.has(name)) {
            return invalid(
                "give \"limits\", \"equivalence\", \"examples\", \"alphabet\", \"unreliable\" or \"outliers\"",
            );
        }
        let alphabet = fields.optional("alphabet", read_alphabet)?;
        let patch = Self::without_alphabet(&fields, alphabet.as_ref().unwrap_or(old))?;
        Ok(Self { alphabet: alphabet.map(|alphabet| alphabet.names().to_vec()), ..patch })
    }

    fn without_alphabet(fields: &Fields, alphabet: &Alphabet) -> Parsed<Self> {
        let example = |json: Json| Ok(alphabet.owned_names(&read_word(json, alphabet)?));
        Ok(Self {
            limits: fields.optional("limits", LimitsPatch::read)?.unwrap_or_default(),
            equivalence: fields.optional("equivalence", EquivalencePatch::read)?,
            examples: fields.optional("examples", |json| json.list(example))?.unwrap_or_default(),
            alphabet: None,
            unreliable: fields.optional("unreliable", Json::boolean)?,
            outliers: fields.optional("outliers", Json::boolean)?,
        })
    }
}

impl EquivalencePatch {
    fn read(json: Json) -> Parsed<Self> {
        let fields = json.fields(&[&["mode", "max_states"][..], &TESTING_FIELDS].concat())?;
        let implies_testing = !fields.has("mode") && (fields.has("effort") || fields.has("seconds"));
        let mode = if implies_testing { EquivalenceMode::Testing } else { fields.required("mode", Json::variant)? };
        Ok(match mode {
            EquivalenceMode::Teacher => {
                fields.without(&[&TESTING_FIELDS[..], &["max_states"]].concat(), "the mode \"teacher\"")?;
                Self::Teacher
            }
            EquivalenceMode::Testing => {
                fields.without(&["max_states"], "the mode \"testing\"")?;
                Self::Testing(TestingPatch::read(&fields)?)
            }
            EquivalenceMode::Exhaustive => {
                fields.without(&TESTING_FIELDS, "the mode \"exhaustive\"")?;
                Self::Exhaustive {
                    max_states: fields.required("max_states", |json| json.whole(1, MOST_EXHAUSTIVE_STATES))?,
                }
            }
        })
    }

    /// If the mode is `testing` as it was in `old`, the fields that are left out stay.
    pub fn apply_to(self, old: Equivalence, limits: &Limits) -> Result<Equivalence> {
        Ok(match self {
            Self::Teacher => Equivalence::Teacher,
            Self::Exhaustive { max_states } => Equivalence::Exhaustive { max_states: max_states as usize },
            Self::Testing(patch) => Equivalence::Testing(patch.apply_to(old.testing().unwrap_or_default(), limits)?),
        })
    }
}

impl TestingPatch {
    fn read(fields: &Fields) -> Parsed<Self> {
        let seconds = |json: Json| match json.scalar()?.parse() {
            Ok(seconds) if !json.is_string() && (0.0..=MOST_TESTING_SECONDS).contains(&seconds) => Ok(seconds),
            _ => json.expected(&format!("a number of seconds from 0 to {MOST_TESTING_SECONDS}")),
        };
        Ok(Self {
            max_length: fields.optional("max_length", |json| json.whole(0, LARGEST_COUNT))?,
            tests: fields.optional("tests", |json| json.whole(1, LARGEST_COUNT))?,
            seed: fields.optional("seed", |json| json.whole(0, u64::MAX))?,
            effort: fields.optional("effort", Json::variant)?,
            seconds: fields.optional("seconds", seconds)?,
        })
    }

    /// A new effort takes the place of an old number of tests.
    fn apply_to(self, old: Testing, limits: &Limits) -> Result<Testing> {
        let max_length = self.max_length.map(|length| length as usize);
        limits.word(max_length.unwrap_or(0)).map_err(|error| error.at("max_length"))?;
        Ok(Testing {
            tests: self.tests.or(old.tests.filter(|_| self.effort.is_none())),
            max_length: max_length.or(old.max_length),
            seed: self.seed.unwrap_or(old.seed),
            effort: self.effort.unwrap_or(old.effort),
            seconds: self.seconds.map(Duration::from_secs_f64).or(old.seconds).filter(|time| !time.is_zero()),
        })
    }
}
