//! `score` and `generate`.

use std::path::PathBuf;
use std::process::ExitCode;

use clap::Args;

use crate::budget::Budget;
use crate::cli::columns::ColumnFlags;
use crate::cli::input::{Input, contents, file_name};
use crate::cli::terminal::{print, tell, tell_evidence};
use crate::cli::values::{positive, share};
use crate::error::{Code, Result};
use crate::io::json::to_json;
use crate::learn::passive::{Sample, SampleWord, Score, generate};
use crate::server::wire::{ScoreView, sample_word_json};

/// Hold a model against a file: the perplexity and the least likely words, or the traces that depart from it
#[derive(Args)]
#[command(after_help = "\
Examples:
  wfalearn score model.json today.txt
  wfalearn score model.json today.txt --max-perplexity 4.5
  wfalearn score machine.json today.csv --min-predicted 1

It exits 1 if the score is worse than --max-perplexity or --min-predicted allows.")]
pub(crate) struct ScoreCommand {
    /// An automaton or a machine
    #[arg(value_name = "MODEL")]
    model_file: PathBuf,
    /// A sample, in any form that fit reads; - is standard input
    #[arg(default_value = "-")]
    file: PathBuf,
    /// How many odd words to list
    #[arg(long, value_name = "N", default_value_t = ScoreView::ODD_WORDS)]
    limit: usize,
    /// Exit 1 above this perplexity, or if a word is impossible
    #[arg(long, value_name = "NUMBER", value_parser = positive, conflicts_with = "min_predicted")]
    max_perplexity: Option<f64>,
    /// Exit 1 if a lower share of the words is predicted, such as 0.95
    #[arg(long, value_name = "SHARE", value_parser = share)]
    min_predicted: Option<f64>,
    /// Print the score as JSON
    #[arg(long)]
    json: bool,
    /// What stands between two symbols [default: by the model and the file]
    #[arg(long, allow_hyphen_values = true)]
    separator: Option<String>,
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    columns: ColumnFlags,
}

impl ScoreCommand {
    pub fn run(self) -> Result<ExitCode> {
        let model = self.input.model(&self.model_file)?;
        let file = contents(&self.file, &self.input.limits)?;
        let hints = self.columns.hints(self.separator.as_deref());
        let view = ScoreView::of(&model, &file, hints, self.limit, self.input.reader());
        let view = view.map_err(|error| error.at(file_name(&self.file)))?;
        let shortfall = self.shortfall(&view.score)?;
        tell_evidence(Some(&view.reading), &view.warnings);
        print(&if self.json { to_json(&view) } else { view.shown })?;
        if let Some(shortfall) = &shortfall {
            tell(&format!("failed: {shortfall}"));
        }
        Ok(ExitCode::from(u8::from(shortfall.is_some())))
    }

    /// Fails if the bound is not for this kind of score, because it would then guard nothing.
    fn shortfall(&self, score: &Score) -> Result<Option<String>> {
        match (self.max_perplexity, self.min_predicted, score.predicted) {
            (Some(_), _, Some(_)) => {
                Err(Code::InvalidRequest.because("the model has no perplexity; give --min-predicted"))
            }
            (_, Some(_), None) => {
                Err(Code::InvalidRequest.because("a distribution predicts no answers; give --max-perplexity"))
            }
            (Some(_), ..) if score.impossible > Some(0) => Ok(Some("a word has the probability zero".into())),
            (Some(most), ..) => Ok((score.perplexity > Some(most)).then(|| format!("the perplexity is above {most}"))),
            (_, Some(least), Some(predicted)) => {
                let falls_short = (predicted as f64 / score.words as f64) < least;
                Ok(falls_short.then(|| format!("the share that is predicted is below {least}")))
            }
            (None, None, _) => Ok(None),
        }
    }
}

/// Draw words from a distribution, one a line. Any other model prints JSON Lines, with its answers
#[derive(Args)]
#[command(after_help = "Example:\n  wfalearn generate model.json --count 1000 --seed 7")]
pub(crate) struct Generate {
    /// An automaton or a machine; - is standard input
    #[arg(value_name = "MODEL", default_value = "-")]
    model_file: PathBuf,
    /// How many words
    #[arg(long, value_name = "N", default_value_t = 10)]
    count: usize,
    /// One seed draws the same words
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// What to print between two symbols [default: a space, unless that is a symbol]
    #[arg(long, allow_hyphen_values = true)]
    separator: Option<String>,
    #[command(flatten)]
    input: Input,
}

impl Generate {
    pub fn run(self) -> Result<ExitCode> {
        const AT_ONCE: usize = 1 << 16;
        let model = self.input.model(&self.model_file)?;
        let alphabet = model.alphabet();
        let usual = if alphabet.is_letters() && alphabet.has(" ") { "" } else { " " };
        let separator = self.separator.as_deref().unwrap_or(usual);
        let splits =
            |name: &String| name.contains(['\n', '\r']) || separator == " " && name.contains(char::is_whitespace);
        let separator = Some(separator).filter(|_| !alphabet.names().iter().any(splits));
        for (part, first) in (0..).zip((0..self.count).step_by(AT_ONCE)) {
            let seed = self.seed.wrapping_add(part << 32);
            let sample = generate(&model, AT_ONCE.min(self.count - first), seed, Budget::unlimited())?;
            print(&sample.words().map(|entry| line(&sample, entry, separator) + "\n").collect::<String>())?;
        }
        Ok(ExitCode::SUCCESS)
    }
}

/// Without a `separator` that tells the symbols apart, a word is JSON too.
fn line(sample: &Sample, entry: SampleWord, separator: Option<&str>) -> String {
    match separator.filter(|_| entry.answer.is_none()) {
        Some(separator) => sample.alphabet().spell(entry.word).join(separator),
        None => sample_word_json(sample, entry).to_string(),
    }
}
