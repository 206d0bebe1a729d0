//! Reads a file in any format, and writes one.

use super::draft::FileContents;
use super::json::{self, Json, read_automaton, semiring_text, write_matrices, write_transitions};
use super::name::{Format, not_written};
use super::reader::{Hints, Reader, Warning, buchi, malformed, on_line, unsupported};
use super::svg::{self, Hidden};
use super::text::{self, decode};
use super::{alma, att, dot, python};
use crate::budget::Budget;
use crate::catalog::{Document, Model, ModelKind, ModelType};
use crate::error::{Code, Result, quote};

/// An automaton from a file, and the guesses that reading it took.
pub(crate) struct Imported {
    pub model: Model,
    pub warnings: Vec<Warning>,
}

/// By the first thing that is no comment. A row of AT&T text starts with a state's number, and
/// the first row of ALMA's is the alphabet.
fn recognise(text: &str) -> Result<Format> {
    if alma::fits(text) {
        return Ok(Format::Alma);
    }
    let Some((line, first)) = text::rows(text).next() else {
        return Err(malformed("there is no automaton: the input is empty"));
    };
    Ok(match first[0] {
        token if token.starts_with(['{', '[']) => Format::Json,
        token if token.starts_with("/*") || dot::opens(token) => Format::Dot,
        "HOA:" => return Err(buchi("or another ω-automaton, in the format HOA")),
        _ if alma::is_buchi(text) => Format::Alma,
        token if token.parse::<u64>().is_ok() || token == "--" => Format::Att,
        _ if alma::resembles(text) => Format::Alma,
        token => {
            let detail = format!("{} does not start JSON, DOT, AT&T or ALMA text", quote(token));
            return Err(on_line(line)(malformed(detail)));
        }
    })
}

fn hinted_kind(hints: &Hints, reader: Reader) -> Result<Option<ModelKind>> {
    let Some(model) = hints.model.filter(|model| model.machine().is_some()) else {
        let kind = hints.semiring.as_deref().map(|text| ModelKind::new(semiring_text(text, reader)?));
        return kind.transpose().map_err(|error| error.at("semiring"));
    };
    if hints.semiring.is_some() || hints.weigh.is_some() || hints.outputs.is_some() {
        let detail =
            format!("the model {} keeps its outputs as text, so it takes no semiring, weigh or outputs", model.name());
        return Err(Code::InvalidRequest.because(detail));
    }
    ModelKind::named(model.name()).map(Some)
}

pub(crate) fn read(bytes: &[u8], hints: &Hints, reader: Reader) -> Result<Imported> {
    reader.limits.body(bytes.len())?;
    let text = decode(bytes)?;
    let FileContents { document, warnings } = match unwrapped(&text, reader)? {
        Some(Wrapped { file, symbols }) => {
            let hints = Hints { symbols: symbols.or(hints.symbols.clone()), ..hints.clone() };
            read_text(&decode(file.as_bytes())?, &hints, reader)?
        }
        None => read_text(&text, hints, reader)?,
    };
    Ok(Imported { model: Model::new(document, reader.budget)?, warnings })
}

/// A file that comes with a symbol table, which may be too long for a query.
struct Wrapped {
    file: String,
    symbols: Option<String>,
}

fn unwrapped(text: &str, reader: Reader) -> Result<Option<Wrapped>> {
    let first_field = text.trim_start().strip_prefix('{').map(str::trim_start);
    if !first_field.is_some_and(|rest| rest.starts_with("\"file\"") || rest.starts_with("\"symbols\"")) {
        return Ok(None);
    }
    json::parse(text, reader, |json| {
        let fields = json.fields(&["file", "symbols"])?;
        Ok(Some(Wrapped {
            file: fields.required("file", Json::owned)?,
            symbols: fields.optional("symbols", Json::owned)?,
        }))
    })
}

fn read_text(text: &str, hints: &Hints, reader: Reader) -> Result<FileContents> {
    let kind = hinted_kind(hints, reader)?;
    let format = hints.format.map_or_else(|| recognise(text), Ok)?;
    if let Some(kind) = &kind {
        format.family().check_fits(kind)?;
    }
    if hints.start.is_some() && format.family() != Format::Dot {
        return Err(Code::InvalidRequest.because("start is for a DOT file; this format names its own start"));
    }
    let mut reading = match format.family() {
        Format::Json => {
            let document = json::parse(&text::without_comments(text), reader, |json| read_automaton(json, kind))?;
            FileContents { document, warnings: Vec::new() }
        }
        Format::Dot => dot::read(text, format, kind, hints, reader)?,
        Format::Att => att::read(text, format, kind, hints.symbols.as_deref(), reader)?,
        Format::Alma => alma::read(text, kind, reader)?,
        _ => return Err(unsupported("this format is written, and not read")),
    };
    if format.family() != Format::Json && accepts_nothing(&reading.document) {
        reading.warnings.push(Warning::new("accepts_nothing", ACCEPTS_NOTHING));
    }
    if format.family() != Format::Dot && (hints.outputs.is_some() || hints.weigh.is_some()) {
        reading.warnings.push(Warning::unused_outputs());
    }
    Ok(reading)
}

const ACCEPTS_NOTHING: &str = "As it was read, the automaton accepts no word: every weight is zero, because no path \
    leads from the start to an accepting state or to an output that has a weight. If it is a machine, name its model.";

fn accepts_nothing(Document { kind, graph }: &Document) -> bool {
    match kind.model() {
        ModelType::Weighted => !graph.has_path(kind.zero()),
        ModelType::Dfa => graph.finals.iter().all(|(_, output)| output == "0"),
        ModelType::Mealy | ModelType::Moore => false,
    }
}

impl Format {
    /// Fails if it has no way to say a model of this `kind`.
    pub fn check_fits(self, kind: &ModelKind) -> Result<()> {
        if kind.machine().is_some() && !matches!(self, Self::Json | Self::Dot | Self::Svg | Self::Python) {
            let detail = format!(
                "the format {} is for weighted automata; a machine has json, dot, svg and python",
                quote(&self.name())
            );
            return Err(Code::Unsupported.because(detail));
        }
        Ok(())
    }

    /// A picture and a program take some computing.
    pub(super) fn write_within(self, document: &Document, hidden: Hidden, budget: Budget) -> Result<String> {
        match self {
            Self::Svg => svg::write(document, hidden, budget),
            Self::Python => python::write(&Model::of(document, budget)?.explain(budget)?, budget),
            _ => self.write(document),
        }
    }

    pub fn write(self, document: &Document) -> Result<String> {
        self.check_fits(&document.kind)?;
        match self {
            Self::Json => Ok(write_transitions(document)),
            Self::Matrices => write_matrices(document),
            Self::Dot => Ok(dot::write(document)),
            Self::Att | Self::Openfst => att::write_openfst(document),
            Self::Hfst => att::write_hfst(document),
            Self::Foma => att::write_foma(document),
            Self::Symbols => att::symbol_table(&document.graph),
            Self::Svg | Self::Python => self.write_within(document, Hidden::default(), Budget::unlimited()),
            Self::Alma | Self::K2 | Self::Vcsn | Self::Aalpy | Self::Learnlib | Self::Fstdraw => Err(not_written(self)),
        }
    }
}
