//! The sessions that fit a sample.

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::limits::LimitsPatch;
use crate::algebra::semiring::Real;
use crate::error::{Code, Result};
use crate::io::json::{Json, Parsed, invalid, parse, read_kind};
use crate::io::{Reader, Warning, decode};
use crate::learn::passive::{FitReport, HeldOut};
use crate::model::checksum::{Capture, Frame};
use crate::model::machine::MachineKind;
use crate::model::weighted::Algebra;
use crate::model::{Model, ModelKind};
use crate::named::Named;
use crate::server::hex::to_hex;

/// The most states that a fit may be asked for.
pub(crate) const MOST_FITTED_STATES: u64 = 1_000_000;

/// What a sample can be fitted with. It is stored by its place, so a new one goes last.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum FitModel {
    #[default]
    Checksum,
    Distribution,
    Mealy,
    Moore,
    Dfa,
    Weighted,
}

impl Named for FitModel {
    const ALL: &[(Self, &str, &str)] = &[
        (Self::Checksum, "checksum", "The check that captured frames carry"),
        (Self::Distribution, "distribution", "A probability for each word"),
        (Self::Mealy, "mealy", "A machine for traces with an output for each step"),
        (Self::Moore, "moore", "A machine for words with a label"),
        (Self::Dfa, "dfa", "A machine for words with the label 0 or 1"),
        (Self::Weighted, "weighted", "An automaton for words with a value"),
    ];
}

impl FitModel {
    /// That of its result, as far as that is known beforehand.
    pub fn kind(self) -> ModelKind {
        match self {
            Self::Checksum | Self::Weighted => ModelKind::auto(),
            Self::Distribution => Algebra::from(Real::default()).into(),
            Self::Mealy => MachineKind::Mealy.into(),
            Self::Moore => MachineKind::Moore.into(),
            Self::Dfa => MachineKind::Dfa.into(),
        }
    }
}

/// It is stored.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct FitSettings {
    /// The id that it had. The sample itself is in the session's log, so that it may be deleted.
    pub sample: String,
    pub model: FitModel,
    pub seed: u64,
    #[serde(default)]
    pub states: Option<usize>,
    #[serde(default)]
    pub unreliable: bool,
}

/// The body of `POST /v1/sessions` that fits a sample.
pub(crate) struct NewFit {
    pub name: Option<String>,
    pub sample: String,
    /// Without it, the sample's own.
    pub model: Option<FitModel>,
    pub semiring: Option<ModelKind>,
    pub seed: u64,
    pub states: Option<usize>,
    pub unreliable: bool,
    pub limits: LimitsPatch,
}

impl NewFit {
    /// `None` for the request of any other session.
    pub fn read(json: Json) -> Parsed<Option<Self>> {
        if json.field("fit", Json::boolean)? != Some(true) {
            return Ok(None);
        }
        if json.field("sample", |_| Ok(()))?.is_none() {
            return invalid("\"fit\" needs a \"sample\": the id that POST /v1/samples gives");
        }
        let known =
            ["sample", "fit", "model", "semiring", "tolerance", "seed", "states", "unreliable", "name", "limits"];
        let fields = json.fields(&known)?;
        Ok(Some(Self {
            name: fields.optional("name", Json::owned)?,
            sample: fields.required("sample", Json::owned)?,
            model: fields.optional("model", Json::variant)?,
            semiring: (fields.has("semiring") || fields.has("tolerance")).then(|| read_kind(&fields)).transpose()?,
            seed: fields.optional("seed", |json| json.whole(0, u64::MAX))?.unwrap_or(0),
            states: fields.optional("states", |json| json.whole(1, MOST_FITTED_STATES))?.map(|states| states as usize),
            unreliable: fields.optional("unreliable", Json::boolean)?.unwrap_or(false),
            limits: fields.optional("limits", LimitsPatch::read)?.unwrap_or_default(),
        }))
    }

    /// For a sample whose own model is `usual`. Fails if an option does not go with the model.
    pub fn settings(&self, usual: FitModel) -> Result<FitSettings> {
        let model = self.model.or(self.semiring.as_ref().map(|_| FitModel::Weighted)).unwrap_or(usual);
        let refusal = match model {
            _ if self.semiring.is_some() && model != FitModel::Weighted => "a semiring is for the model \"weighted\"",
            FitModel::Checksum if self.states.is_some() => "a checksum has the states that its width needs",
            FitModel::Distribution if self.unreliable => "a distribution has no answers that could be unreliable",
            _ => {
                let Self { seed, states, unreliable, .. } = *self;
                return Ok(FitSettings { sample: self.sample.clone(), model, seed, states, unreliable });
            }
        };
        Err(Code::InvalidRequest.because(refusal))
    }
}

/// What a fit of words has shown so far. It is stored.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct WordFindings {
    pub held_out: HeldOut,
    pub shown: String,
    pub warnings: Vec<Warning>,
}

/// What a fit of frames has found. It is stored.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct FitFindings {
    /// The checks, their parameters and their places, as lines of text.
    pub found: String,
    #[serde(flatten)]
    pub report: FitReport,
}

impl FitFindings {
    pub fn shown(&self) -> String {
        format!("{}\n\n{}", self.found, self.report.shown)
    }
}

/// The `fit` of a session.
#[derive(Serialize, Deserialize)]
pub(crate) struct FitView {
    pub sample: String,
    pub model: String,
    pub seed: u64,
    #[serde(default)]
    pub states: Option<usize>,
    /// These three are of a checksum.
    pub layouts_tried: usize,
    pub layouts: usize,
    pub result: Option<FitFindings>,
}

/// The reply to `{"frames": […], "device": …}`.
pub(crate) fn seal_frames(model: &Model, body: &[u8], reader: Reader) -> Result<Value> {
    let unframed = || Code::Unsupported.because("the model was not fitted to frames, so it has no field to put right");
    let format = model.frame.as_ref().ok_or_else(unframed)?;
    let (frames, device) = parse(&decode(body)?, reader, |json| {
        let fields = json.fields(&["frames", "device"])?;
        let device = fields.optional("device", |json| json.whole(0, format.devices() as u64 - 1))?;
        Ok((fields.required("frames", |json| json.list(read_hex))?, device.unwrap_or(0)))
    })?;
    let mut items = Vec::new();
    for Frame { bytes, .. } in Capture::new(frames)?.frames {
        reader.budget.check()?;
        let sealed = format.seal(&bytes, device as usize).ok().map(|sealed| to_hex(&sealed));
        items.push(json!({"device": format.device_of(&bytes), "sealed": sealed}));
    }
    Ok(json!({"frames": items}))
}

/// It may have spaces.
fn read_hex(json: Json) -> Parsed<Vec<u8>> {
    let text = json.string()?;
    let digits: Option<Vec<u32>> =
        text.split_whitespace().flat_map(str::chars).map(|digit| digit.to_digit(16)).collect();
    match digits.as_deref().map(<[u32]>::as_chunks) {
        Some((pairs, [])) => Ok(pairs.iter().map(|[high, low]| (high << 4 | low) as u8).collect()),
        _ => json.expected("whole bytes in hex, such as \"a5 c2\""),
    }
}
