//! The file of a sample, which holds frames or words, and how the API shows it.

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::answer::{answer_field, answer_json};
use super::fit::FitModel;
use super::words::{merged, word_json};
use crate::error::{Code, Result, counted};
use crate::io::{
    FrameNotation, Holds, ImportedFrames, PackedSample, Reader, SampleFile, SampleHints, Warning, looks_like_frames,
    read_frames_within, read_sample_within,
};
use crate::learn::passive::{Sample, SampleWord, Score, score};
use crate::model::checksum::{Capture, Frame};
use crate::model::word::Alphabet;
use crate::model::{Model, ModelKind};
use crate::named::Named;
use crate::server::hex::to_hex;

/// A text up to this size that could hold frames or words is kept as both, so that a session may take either.
const LARGEST_KEPT_TWICE: usize = 1 << 20;

/// The parameters of [`SampleHints`].
pub(crate) const HINT_PARAMETERS: [&str; 5] =
    ["separator", "trace_column", "input_column", "output_column", "order_column"];

/// What a request says about its file.
#[derive(Clone, Default)]
pub(crate) struct SampleQuery {
    pub model: Option<FitModel>,
    pub notation: Option<FrameNotation>,
    pub hints: SampleHints,
}

/// What a file holds: at least one of the two.
pub(crate) struct SampleContents {
    /// That it is fitted with, unless another is named.
    pub model: FitModel,
    pub frames: Option<Capture>,
    pub words: Option<PackedSample>,
}

/// A sample, as lists show it. It is stored.
#[derive(Serialize, Deserialize)]
pub(crate) struct SampleView {
    pub id: String,
    pub words: usize,
    pub symbols: usize,
    pub alphabet: Vec<String>,
    /// Of frames.
    pub notation: Option<FrameNotation>,
    #[serde(default)]
    pub model: FitModel,
    #[serde(default)]
    pub reading: String,
    pub warnings: Vec<Warning>,
}

impl SampleView {
    /// What a session learns that has this sample as its head start, and names no kind of model.
    pub fn kind_with_a_teacher(&self) -> ModelKind {
        Some(self.model.kind()).filter(|kind| kind.machine().is_some()).unwrap_or_else(ModelKind::auto)
    }
}

impl SampleQuery {
    /// The names and values of the parameters that say the same.
    pub fn parameters(&self) -> Vec<(&'static str, String)> {
        let SampleHints { separator, trace_column, input_column, output_column, order_column, .. } = self.hints.clone();
        let hints =
            HINT_PARAMETERS.into_iter().zip([separator, trace_column, input_column, output_column, order_column]);
        let named = [("model", self.model.map(Named::name)), ("notation", self.notation.map(Named::name))];
        let named = named.into_iter().map(|(name, value)| (name, value.map(String::from)));
        named.chain(hints).filter_map(|(name, value)| Some((name, value?))).collect()
    }

    /// The sample will have this `id`.
    pub fn read(&self, id: String, body: &[u8], reader: Reader) -> Result<(SampleView, SampleContents)> {
        let read_frames = || read_frames_within(body, self.notation, reader.budget);
        let is_about_words = self.model.is_some_and(|model| model != FitModel::Checksum);
        if self.model == Some(FitModel::Checksum) || self.notation.is_some() && !is_about_words {
            return Ok(of_frames(id, read_frames()?, None));
        }
        let needs_answers = self.model.is_some_and(|model| model != FitModel::Distribution);
        let words = read_sample_within(body, &SampleHints { needs_answers, ..self.hints.clone() }, reader);
        let is_told = is_about_words || self.hints.separator.is_some() || self.hints.names_a_column();
        let is_doubtful = !is_told && words.as_ref().map_or(!has_word_field(body), |words| words.is_doubtful);
        let is_small = body.len() <= LARGEST_KEPT_TWICE;
        if is_doubtful && looks_like_frames(body, reader.budget) {
            return Ok(of_frames(id, read_frames()?, words.ok().filter(|_| is_small)));
        }
        let words = words?;
        let frames = (is_doubtful && is_small).then(read_frames).and_then(Result::ok);
        Ok(of_words(id, words, self.model, frames))
    }
}

fn has_word_field(body: &[u8]) -> bool {
    body.windows(b"\"word\"".len()).take(1 << 12).any(|part| part == b"\"word\"")
}

fn of_frames(id: String, frames: ImportedFrames, words: Option<SampleFile>) -> (SampleView, SampleContents) {
    let ImportedFrames { capture, notation, warnings } = frames;
    let view = SampleView {
        id,
        words: capture.frames.len(),
        symbols: capture.frames.iter().map(|frame| frame.bytes.len()).sum(),
        alphabet: Alphabet::bytes().names().to_vec(),
        notation: Some(notation),
        model: FitModel::Checksum,
        reading: format!("Read {} as {}.", counted(capture.frames.len() as u64, "frame"), notation.name()),
        warnings,
    };
    (view, SampleContents { model: FitModel::Checksum, frames: Some(capture), words: words.map(|words| words.packed) })
}

fn of_words(
    id: String,
    words: SampleFile,
    model: Option<FitModel>,
    frames: Option<ImportedFrames>,
) -> (SampleView, SampleContents) {
    let SampleFile { packed, reading, warnings, .. } = words;
    let model = model.unwrap_or(match packed.holds {
        Holds::Words => FitModel::Distribution,
        Holds::Outputs => FitModel::Mealy,
        Holds::Labels if packed.has_truth_values() => FitModel::Dfa,
        Holds::Labels => FitModel::Moore,
        Holds::Weights => FitModel::Weighted,
    });
    let (words, symbols, alphabet) = (packed.entries.len(), packed.symbols.len(), packed.alphabet.clone());
    let view = SampleView { id, words, symbols, alphabet, notation: None, model, reading, warnings };
    (view, SampleContents { model, frames: frames.map(|frames| frames.capture), words: Some(packed) })
}

impl SampleContents {
    pub fn frames(&self) -> Result<&Capture> {
        let detail = "the sample was read as words; to have it read as frames, send it again with ?model=checksum";
        self.frames.as_ref().ok_or_else(|| Code::InvalidRequest.because(detail))
    }

    pub fn words(&self) -> Result<&PackedSample> {
        let detail = "the sample was read as frames; to have it read as words, send it again and name its ?model";
        self.words.as_ref().ok_or_else(|| Code::InvalidRequest.because(detail))
    }

    /// Fails unless they have the answers that this `model` needs.
    pub fn words_for(&self, model: FitModel) -> Result<&PackedSample> {
        let words = self.words()?;
        let (needed, held) = match (model, words.holds) {
            (FitModel::Distribution, _) | (FitModel::Mealy, Holds::Outputs) => return Ok(words),
            (FitModel::Mealy, Holds::Words) => ("an output for each step", "only words"),
            (FitModel::Mealy, _) => ("an output for each step", "one answer for each word"),
            (_, Holds::Words) => ("an answer for each word", "only words"),
            (FitModel::Weighted, Holds::Outputs) => ("one value for each word", "an output for each step"),
            _ => return Ok(words),
        };
        Err(Code::InvalidRequest
            .because(format!("the model \"{}\" needs {needed}, and the sample has {held}", model.name())))
    }

    /// Its first frames or words, up to `limit`, as this `model` takes them.
    pub fn to_json(&self, model: FitModel, limit: Option<usize>, reader: Reader) -> Result<Value> {
        let limit = limit.unwrap_or(usize::MAX);
        if model == FitModel::Checksum {
            let frames = &self.frames()?.frames;
            let frame_json =
                |Frame { line, bytes, bits }: &Frame| json!({"line": line, "hex": to_hex(bytes), "bits": bits});
            return Ok(
                json!({"words": frames.len(), "frames": frames.iter().take(limit).map(frame_json).collect::<Value>()}),
            );
        }
        let sample = self.words()?.unpack()?;
        let mut items = Vec::new();
        for entry in sample.words().take(limit) {
            reader.budget.check()?;
            reader.limits.reply("a word", sample.alphabet().spelled_bytes(entry.word))?;
            items.push(merged([json!({"line": entry.line}), sample_word_json(&sample, entry)]));
        }
        Ok(json!({"words": sample.words().count(), "items": items}))
    }
}

/// As a teacher would send it.
pub(crate) fn sample_word_json(sample: &Sample, entry: SampleWord) -> Value {
    let mut item = json!({"word": word_json(sample.alphabet(), entry.word)});
    if let Some(answer) = entry.answer {
        item[answer_field(sample.kind())] = answer_json(sample.kind(), answer);
    }
    item
}

/// A score, and how its file was read.
#[derive(Serialize)]
pub(crate) struct ScoreView {
    #[serde(flatten)]
    pub score: Score,
    pub shown: String,
    pub reading: String,
    pub warnings: Vec<Warning>,
}

impl ScoreView {
    /// The number of odd words that is listed unless another is asked for.
    pub const ODD_WORDS: usize = 10;

    pub fn of(model: &Model, file: &[u8], hints: SampleHints, odd: usize, reader: Reader) -> Result<Self> {
        let hints =
            SampleHints { needs_answers: model.to_distribution().is_none(), ..hints.for_alphabet(model.alphabet()) };
        let SampleFile { packed, reading, warnings, .. } = read_sample_within(file, &hints, reader)?;
        let score = score(model, &packed.unpack()?, odd, reader.budget)?;
        Ok(Self { shown: score.describe(), score, reading, warnings })
    }
}
