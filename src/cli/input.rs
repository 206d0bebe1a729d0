//! Reads the files that a command is given.

use std::io::{BufRead, Read};
use std::path::{Path, PathBuf};

use clap::Args;

use super::terminal::tell;
use super::values::named;
use crate::budget::Budget;
use crate::error::{Code, Result};
use crate::io::{Format, Hints, Imported, Reader, Weigh, decode, read_within};
use crate::limits::Limits;
use crate::model::word::{Alphabet, Word};
use crate::model::{Model, ModelType};

/// A file, or standard input for `-`, up to the limit.
pub(crate) fn contents(path: &Path, limits: &Limits) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let mut drain =
        |source: &mut dyn Read| source.take((limits.max_body as u64).saturating_add(1)).read_to_end(&mut bytes);
    let read = if path == "-" {
        drain(&mut std::io::stdin())
    } else {
        std::fs::File::open(path).and_then(|mut file| drain(&mut file))
    };
    let size = read.map_err(|error| Code::InvalidRequest.because(error.to_string()).at(file_name(path)))?;
    limits.body(size).map_err(|error| error.at(file_name(path)))?;
    Ok(bytes)
}

/// The [`contents`] of a file, as text.
pub(crate) fn text_of(path: &Path, limits: &Limits) -> Result<String> {
    Ok(decode(&contents(path, limits)?).map_err(|error| error.at(file_name(path)))?.into_owned())
}

/// The lines of a stream, as they come. A line may end in CR, LF or both.
pub(crate) fn streamed_lines(stream: impl BufRead) -> impl Iterator<Item = std::io::Result<String>> {
    let mut bytes = stream.bytes();
    let mut is_after_return = false;
    std::iter::from_fn(move || {
        let mut line = Vec::new();
        loop {
            let byte = match bytes.next() {
                Some(Ok(byte)) => byte,
                Some(Err(error)) => return Some(Err(error)),
                None if line.is_empty() => return None,
                None => break,
            };
            match (byte, std::mem::replace(&mut is_after_return, byte == b'\r')) {
                (b'\n', true) => {}
                (b'\n' | b'\r', _) => break,
                _ => line.push(byte),
            }
        }
        Some(String::from_utf8(line).map_err(std::io::Error::other))
    })
}

pub(crate) fn file_name(path: &Path) -> String {
    if path == "-" { "standard input".into() } else { path.display().to_string() }
}

/// What a file may leave open.
#[derive(Args)]
pub(crate) struct Input {
    /// The kind of model. A DOT file is a machine only if this says so [default: weighted]
    #[arg(long, value_parser = named::<ModelType>())]
    pub model: Option<ModelType>,
    /// The start state of a DOT file that marks none
    #[arg(long, value_name = "STATE")]
    start: Option<String>,
    /// The semiring, such as integer, rational, mod:2, boolean, real or min-plus; or a table in JSON. For a black box the default is auto
    #[arg(long)]
    pub semiring: Option<String>,
    /// The file's format or dialect, if its content does not tell: json, dot, att, alma, vcsn, aalpy, learnlib,
    /// fstdraw, openfst, hfst, foma or k2
    #[arg(long, value_name = "FORMAT", value_parser = named::<Format>(), hide_possible_values = true)]
    from: Option<Format>,
    /// What a Mealy or Moore machine's outputs give [default: sum for Mealy, last for Moore]
    #[arg(long, value_parser = named::<Weigh>())]
    weigh: Option<Weigh>,
    /// The weight of each output, such as '{"ok": 1, "*": 0}'
    #[arg(long, value_name = "JSON")]
    outputs: Option<String>,
    /// An OpenFst symbol table for AT&T text
    #[arg(long, value_name = "FILE")]
    symbols: Option<PathBuf>,
    #[command(flatten)]
    pub limits: Limits,
}

impl Input {
    pub fn reader(&self) -> Reader<'_> {
        Reader { limits: &self.limits, budget: Budget::unlimited() }
    }

    pub fn model(&self, path: &Path) -> Result<Model> {
        let symbols =
            self.symbols.as_ref().map(|path| Ok(decode(&contents(path, &self.limits)?)?.into_owned())).transpose()?;
        let hints = Hints {
            format: self.from,
            machine: self.model.and_then(ModelType::machine),
            start: self.start.clone(),
            semiring: self.semiring.clone(),
            weigh: self.weigh,
            outputs: self.outputs.clone(),
            symbols,
        };
        let imported = read_within(&contents(path, &self.limits)?, &hints, self.reader());
        let Imported { model, warnings } = imported.map_err(|error| error.at(file_name(path)))?;
        for warning in warnings {
            tell(&format!("warning: {}: {}", file_name(path), warning.detail));
        }
        Ok(model)
    }
}

/// A word as a person types it.
pub(crate) fn typed_word(text: &str, separator: Option<&str>, alphabet: &Alphabet) -> Result<Word> {
    let letters = || text.split_inclusive(|_| true).collect();
    alphabet.word(&match separator {
        _ if text.is_empty() => Vec::new(),
        Some("") => letters(),
        Some(separator) => text.split(separator).collect(),
        None if alphabet.is_letters() && (alphabet.symbol(" ").is_ok() || !text.contains(char::is_whitespace)) => {
            letters()
        }
        None => text.split_whitespace().collect::<Vec<_>>(),
    })
}
