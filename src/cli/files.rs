//! The commands that work on files and need no database.

use std::io::Read;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::Args;

use super::print;
use crate::catalog::Model;
use crate::format::{self, Format, Hints, Reader, Weigh, decode};
use crate::limits::Limits;
use crate::session::compare;
use crate::{Alphabet, Budget, Code, Result, Word};

/// A file, or standard input for `-`, up to the limit.
pub(super) fn contents(path: &Path, limits: &Limits) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let mut drain =
        |source: &mut dyn Read| source.take((limits.max_body as u64).saturating_add(1)).read_to_end(&mut bytes);
    let read = if path == "-" {
        drain(&mut std::io::stdin())
    } else {
        std::fs::File::open(path).and_then(|mut file| drain(&mut file))
    };
    read.map_err(|error| Code::InvalidRequest.because(error.to_string()))
        .and_then(|size| limits.body(size))
        .map_err(|error| error.at(name(path)))?;
    Ok(bytes)
}

pub(super) fn name(path: &Path) -> String {
    if path == "-" { "standard input".into() } else { path.display().to_string() }
}

/// What a file may leave open.
#[derive(Args)]
pub(super) struct Input {
    /// The semiring, such as integer, rational, mod:2, boolean, real or min-plus; or a table in JSON
    #[arg(long)]
    pub semiring: Option<String>,
    /// The file's format, if its content does not tell
    #[arg(long, value_name = "FORMAT", hide_possible_values = true)]
    from: Option<Format>,
    /// What a Mealy or Moore machine's outputs give [default: sum for Mealy, last for Moore]
    #[arg(long)]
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
            semiring: self.semiring.clone(),
            weigh: self.weigh,
            outputs: self.outputs.clone(),
            symbols,
        };
        format::read(&contents(path, &self.limits)?, &hints, self.reader()).map_err(|error| error.at(name(path)))
    }
}

#[derive(Args)]
pub(super) struct Convert {
    /// An automaton in JSON, DOT, AT&T or ALMA text; - is standard input
    #[arg(default_value = "-")]
    file: PathBuf,
    /// The format to print
    #[arg(long, visible_alias = "to", default_value = "json")]
    format: Format,
    #[command(flatten)]
    input: Input,
}

impl Convert {
    pub fn run(self, minimize: bool) -> Result<ExitCode> {
        let (model, budget) = (self.input.model(&self.file)?, Budget::unlimited());
        print(&self.format.write(&if minimize { model.minimize(budget)? } else { model }.document(budget)?)?)
    }
}

/// Print the weight of each word
#[derive(Args)]
#[command(
    after_help = "Examples:\n  wfalearn eval model.json aab ''\n  wfalearn eval model.dot 'connect send'\n  wfalearn eval model.json < words.txt"
)]
pub(super) struct Eval {
    /// An automaton; - is standard input
    file: PathBuf,
    /// Symbols with spaces between them, or plain letters. With none, one word a line is read from standard input
    words: Vec<String>,
    /// What stands between two symbols
    #[arg(long, allow_hyphen_values = true)]
    separator: Option<String>,
    #[command(flatten)]
    input: Input,
}

fn word(text: &str, separator: Option<&str>, alphabet: &Alphabet) -> Result<Word> {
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

impl Eval {
    pub fn run(self) -> Result<ExitCode> {
        if self.file == Path::new("-") && self.words.is_empty() {
            return Err(
                Code::InvalidRequest.because("standard input holds the automaton, so give the words as arguments")
            );
        }
        let (model, limits) = (self.input.model(&self.file)?, self.input.limits);
        let mut oracle = model.oracle(limits);
        let mut weigh = |(number, text): (usize, &str)| {
            let word = word(text, self.separator.as_deref(), model.alphabet())
                .map_err(|error| error.at(format_args!("word {number}")))?;
            print(&oracle(&[word], Budget::unlimited())?.concat()).map(drop)
        };
        if !self.words.is_empty() {
            return (1..).zip(self.words.iter().map(String::as_str)).try_for_each(weigh).map(|()| ExitCode::SUCCESS);
        }
        // Line by line, so that `eval` can be the black box of `learn`. UTF-16 has to be read whole.
        let (mut stdin, unreadable) =
            (std::io::stdin().lock(), |error| Code::Malformed.because(format!("standard input: {error}")));
        if matches!(
            std::io::BufRead::fill_buf(&mut stdin).map_err(unreadable)?,
            [0xfe | 0xff, ..] | [0, ..] | [_, 0, ..]
        ) {
            drop(stdin);
            (1..).zip(decode(&contents(Path::new("-"), &limits)?)?.lines()).try_for_each(weigh)?;
        } else {
            for (number, line) in (1..).zip(std::io::BufRead::lines(stdin)) {
                weigh((number, line.map_err(unreadable)?.trim_start_matches('\u{feff}')))?;
            }
        }
        Ok(ExitCode::SUCCESS)
    }
}

/// Say whether two automata give every word the same weight. Exits with 1, and a shortest counterexample, if not
#[derive(Args)]
#[command(after_help = "Example:\n  wfalearn equiv model.json model.dot")]
pub(super) struct Equiv {
    /// An automaton; - is standard input
    first: PathBuf,
    /// Another, whose weight is printed as hypothesis_weight
    second: PathBuf,
    #[command(flatten)]
    input: Input,
}

impl Equiv {
    pub fn run(self) -> Result<ExitCode> {
        let reply = compare(&self.input.model(&self.first)?, &self.input.model(&self.second)?, self.input.reader())?;
        print(&reply.to_string())?;
        Ok(ExitCode::from(u8::from(reply["equivalent"] != true)))
    }
}
