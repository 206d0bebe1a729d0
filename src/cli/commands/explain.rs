//! `explain`.

use std::path::PathBuf;
use std::process::ExitCode;

use clap::Args;

use crate::cli::input::Input;
use crate::cli::output::Print;
use crate::cli::terminal::print;
use crate::error::{Code, Result};
use crate::io::Output;
use crate::io::json::to_json;
use crate::server::wire::{ExplanationView, write_inner_machine};

/// Say what an automaton does: its code, its formula, its regular expression or the machine inside it
#[derive(Args)]
#[command(
    after_help = "Examples:\n  wfalearn explain model.json\n  wfalearn explain model.json --machine --format svg > machine.svg"
)]
pub(crate) struct Explain {
    /// An automaton; - is standard input
    #[arg(default_value = "-")]
    file: PathBuf,
    /// Print every part, as the API does
    #[arg(long, conflicts_with = "machine")]
    json: bool,
    /// Print the Mealy machine inside it, in --format
    #[arg(long)]
    machine: bool,
    #[command(flatten)]
    print: Print,
    #[command(flatten)]
    input: Input,
}

impl Explain {
    pub fn run(self) -> Result<ExitCode> {
        let output = self.print.output()?;
        if !self.machine && output != Output::JSON {
            let detail = "--format is for --machine; `wfalearn convert` prints the automaton itself in another format";
            return Err(Code::InvalidRequest.because(detail));
        }
        let model = self.input.model(&self.file)?;
        let reader = self.input.reader();
        if self.machine {
            return print(&write_inner_machine(&model, output, reader)?);
        }
        let explanation = ExplanationView::of(&model, reader.budget)?;
        print(&if self.json { to_json(&explanation) } else { explanation.text })
    }
}
