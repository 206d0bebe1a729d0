//! Reads the arguments, and runs the command that they name.

use std::pin::Pin;
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

use super::commands::{
    Backup, Convert, Equiv, Eval, Explain, FitCommand, Generate, Health, Learn, ScoreCommand, Serve, Sessions,
};
use super::terminal::{print, tell};
use crate::ceiling::share_one_heap_if_limited;
use crate::error::{Code, Result};

/// Learns the smallest weighted automaton, Mealy machine, Moore machine or DFA of a black box, with few questions.
#[derive(Parser)]
#[command(
    name = "wfalearn",
    version,
    args_conflicts_with_subcommands = true,
    after_help = "\
With no command, it serves.

Examples:
  wfalearn                                  Serve the API and the web page on 127.0.0.1:8080
  wfalearn learn target.json                Learn an automaton from a file
  wfalearn learn --chars 0-9 -- python3 box.py
                                            Learn a program that reads words and prints answers
  wfalearn learn --model mealy --alphabet HELLO,DATA --connect 127.0.0.1:4000
                                            Learn a system that reads inputs and sends outputs
  wfalearn fit log.csv > machine.json       Fit a machine to a log, or a distribution to words
  wfalearn score machine.json today.csv     List the traces that depart from it
  wfalearn fit frames.txt --format python   Find the checksum in captured frames
  wfalearn convert model.dot --format svg   Draw a file

Exit codes: 0 success; 1 no result, automata that differ, or a score that is too low; 2 bad usage or input; 130 interrupted."
)]
struct Arguments {
    #[command(subcommand)]
    command: Option<Command>,
    #[command(flatten)]
    serve: Serve,
}

#[derive(Subcommand)]
enum Command {
    Serve(Serve),
    Learn(Box<Learn>),
    Fit(Box<FitCommand>),
    Score(Box<ScoreCommand>),
    Generate(Generate),
    Explain(Explain),
    Eval(Eval),
    Equiv(Equiv),
    /// Print an equal automaton with the fewest states
    #[command(after_help = "Example:\n  wfalearn minimize model.json --format dot")]
    Minimize(Convert),
    /// Print an automaton in another format
    #[command(
        after_help = "Examples:\n  wfalearn convert model.dot --format svg > model.svg\n  wfalearn convert --semiring integer < model.att"
    )]
    Convert(Convert),
    Sessions(Sessions),
    Backup(Backup),
    Health(Health),
    /// Print completions for a shell
    #[command(after_help = "Example:\n  source <(wfalearn completions bash)")]
    Completions {
        shell: clap_complete::Shell,
    },
}

fn block_on(command: Pin<Box<dyn Future<Output = Result<ExitCode>>>>) -> Result<ExitCode> {
    share_one_heap_if_limited();
    let runtime =
        tokio::runtime::Runtime::new().map_err(|error| Code::Unavailable.because(format!("cannot start: {error}")))?;
    let result = runtime.block_on(command);
    runtime.shutdown_background();
    result
}

/// Runs the command that the process was given.
pub fn main() -> ExitCode {
    // The HTTP client takes its cryptography from this default.
    #[allow(deprecated, reason = "ring has no post-quantum key exchange, which docs/deployment.md says")]
    let cryptography = rustls::crypto::ring::default_provider();
    _ = cryptography.install_default();
    let Arguments { command, serve } = Arguments::parse();
    let command = command.unwrap_or(Command::Serve(serve));
    // As for `cmp`, 1 from `equiv` must mean that the files differ. From `score` it must mean a bad score.
    let trouble = if matches!(command, Command::Equiv(_) | Command::Score(_)) { 2 } else { 1 };
    let result = match command {
        Command::Serve(serve) => block_on(Box::pin(serve.run())),
        Command::Learn(learn) => block_on(Box::pin(learn.run())),
        Command::Fit(fit) => block_on(Box::pin(fit.run())),
        Command::Sessions(sessions) => block_on(Box::pin(sessions.run())),
        Command::Backup(backup) => block_on(Box::pin(backup.run())),
        Command::Score(score) => score.run(),
        Command::Generate(generate) => generate.run(),
        Command::Explain(explain) => explain.run(),
        Command::Eval(eval) => eval.run(),
        Command::Equiv(equiv) => equiv.run(),
        Command::Minimize(convert) => convert.minimize(),
        Command::Convert(convert) => convert.convert(),
        Command::Health(health) => health.run(),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "wfalearn", &mut script);
            print(&String::from_utf8_lossy(&script))
        }
    };
    result.unwrap_or_else(|error| {
        tell(&format!("error: {error}"));
        let blameless =
            matches!(error.code, Code::Unavailable | Code::CommandFailed | Code::Internal | Code::NoHypothesis);
        ExitCode::from(if blameless { trouble } else { 2 })
    })
}
