//! `equiv`: whether two files are the same automaton.

use std::path::PathBuf;
use std::process::ExitCode;

use clap::Args;
use serde_json::json;

use crate::budget::Budget;
use crate::cli::input::{Input, file_name};
use crate::cli::terminal::{print, tell};
use crate::error::Result;
use crate::model::machine::side_by_side;
use crate::model::word::{Alphabet, show_names};
use crate::model::{Answer, Difference};
use crate::server::wire::message;

/// Say whether two automata answer every word alike. Exits with 1, and a shortest counterexample, if not
#[derive(Args)]
#[command(
    after_help = "Examples:\n  wfalearn equiv model.json model.dot\n  wfalearn equiv --model mealy old.dot new.dot"
)]
pub(crate) struct Equiv {
    /// An automaton; - is standard input
    first: PathBuf,
    /// Another, whose answer is printed as hypothesis_weight, hypothesis_output or hypothesis_outputs
    second: PathBuf,
    #[command(flatten)]
    input: Input,
}

impl Equiv {
    pub fn run(self) -> Result<ExitCode> {
        let budget = Budget::unlimited();
        let mut first = self.input.model(&self.first)?;
        let mut second = self.input.model(&self.second)?;
        let shared = first.alphabet().shared_with(second.alphabet())?;
        let left_out = [&first, &second].map(|model| symbols_beyond(model.alphabet(), &shared));
        let is_partial = left_out.iter().any(|symbols| !symbols.is_empty());
        if is_partial {
            first = first.over(&first.kind, &shared, budget)?;
            second = second.over(&second.kind, &shared, budget)?;
        }
        let difference = first.difference(&second, budget)?;
        let mut reply = message::comparison(&first, difference.as_ref(), &self.input.limits)?;
        if is_partial {
            self.tell_left_out(&left_out);
            reply["only_in_first"] = json!(left_out[0]);
            reply["only_in_second"] = json!(left_out[1]);
        }
        if let Some(difference) = difference.as_ref().filter(|_| first.kind.is_mealy()) {
            self.tell_runs(&shared, difference);
        }
        print(&reply.to_string())?;
        Ok(ExitCode::from(u8::from(difference.is_some())))
    }

    fn tell_left_out(&self, left_out: &[Vec<String>; 2]) {
        let files = [&self.first, &self.second].into_iter().zip(left_out).filter(|(_, symbols)| !symbols.is_empty());
        let parts: Vec<String> =
            files.map(|(file, symbols)| format!("only {} has {}", file_name(file), show_names(symbols))).collect();
        tell(&format!(
            "warning: the alphabets differ, so only their common symbols were compared: {}",
            parts.join(", and ")
        ));
    }

    fn tell_runs(&self, alphabet: &Alphabet, Difference { word, answer, other_answer }: &Difference) {
        let [first, second] = [answer, other_answer].map(Answer::labels);
        let headings = [&self.first, &self.second].map(|file| file_name(file));
        let runs = [(headings[0].as_str(), &first[..]), (headings[1].as_str(), &second[..])];
        tell(&format!(
            "The machines differ, at step {} of this word:\n{}",
            word.len(),
            side_by_side(alphabet, word, runs)
        ));
    }
}

fn symbols_beyond(alphabet: &Alphabet, shared: &Alphabet) -> Vec<String> {
    alphabet.names().iter().filter(|name| !shared.has(name)).cloned().collect()
}
