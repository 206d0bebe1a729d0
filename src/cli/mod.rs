//! The command line: a thin front end over the service and the formats.
//! This module is public for the binary's sake, and is no part of the library's promise.

mod black_box;
mod crew;
mod desk;
mod files;
mod learn;
mod progress;
mod serve;
mod sessions;

use std::io::Write;
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

pub use crate::memory::Counting;
use crate::{Code, Result};

/// Learns the smallest weighted automaton of a black box, with few questions.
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
  wfalearn learn --semiring integer --alphabet a,b -- python3 box.py
                                            Learn a program that reads words and prints weights
  wfalearn convert model.dot --format svg   Draw a file

Exit codes: 0 success; 1 no result, or automata that differ; 2 bad usage or input; 130 interrupted."
)]
struct Arguments {
    #[command(subcommand)]
    command: Option<Command>,
    #[command(flatten)]
    serve: serve::Serve,
}

#[derive(Subcommand)]
enum Command {
    Serve(serve::Serve),
    Learn(Box<learn::Learn>),
    Eval(files::Eval),
    Equiv(files::Equiv),
    /// Print an equal automaton with the fewest states
    #[command(after_help = "Example:\n  wfalearn minimize model.json --format dot")]
    Minimize(files::Convert),
    /// Print an automaton in another format
    #[command(
        after_help = "Examples:\n  wfalearn convert model.dot --format svg > model.svg\n  wfalearn convert --semiring integer < model.att"
    )]
    Convert(files::Convert),
    Sessions(sessions::Sessions),
    Health(serve::Health),
    /// Print completions for a shell
    #[command(after_help = "Example:\n  source <(wfalearn completions bash)")]
    Completions {
        shell: clap_complete::Shell,
    },
}

/// Writes a result. A reader that has gone, as `head` does, is no error.
fn print(text: &str) -> Result<ExitCode> {
    let mut out = std::io::stdout().lock();
    match write!(out, "{text}{}", if text.ends_with('\n') || text.is_empty() { "" } else { "\n" })
        .and_then(|()| out.flush())
    {
        Err(error) if error.kind() != std::io::ErrorKind::BrokenPipe => {
            Err(Code::Unavailable.because(format!("cannot write the result: {error}")))
        }
        _ => Ok(ExitCode::SUCCESS),
    }
}

/// Tells the user something, if anyone is there.
fn tell(text: &str) {
    _ = writeln!(std::io::stderr(), "{text}");
}

/// Listens for Ctrl-C and SIGTERM from now on. The future gives the exit code that convention has for the signal.
fn interruption() -> impl Future<Output = u8> {
    #[cfg(unix)]
    let signals = {
        use tokio::signal::unix::{SignalKind, signal};
        signal(SignalKind::interrupt()).and_then(|interrupt| Ok((interrupt, signal(SignalKind::terminate())?)))
    };
    async move {
        #[cfg(unix)]
        if let Ok((mut interrupt, mut terminate)) = signals {
            return tokio::select! { _ = interrupt.recv() => 130, _ = terminate.recv() => 143 };
        }
        _ = tokio::signal::ctrl_c().await;
        130
    }
}

fn block_on(command: impl Future<Output = Result<ExitCode>>) -> Result<ExitCode> {
    let runtime =
        tokio::runtime::Runtime::new().map_err(|error| Code::Unavailable.because(format!("cannot start: {error}")))?;
    let result = runtime.block_on(command);
    runtime.shutdown_background();
    result
}

/// Runs the command that the process was given.
pub fn main() -> ExitCode {
    let Arguments { command, serve } = Arguments::parse();
    let command = command.unwrap_or(Command::Serve(serve));
    // As for `cmp`, 1 from `equiv` must mean that the files differ.
    let trouble = if matches!(command, Command::Equiv(_)) { 2 } else { 1 };
    let result = match command {
        Command::Serve(serve) => block_on(serve.run()),
        Command::Learn(learn) => block_on(learn.run()),
        Command::Sessions(sessions) => block_on(sessions.run()),
        Command::Eval(eval) => eval.run(),
        Command::Equiv(equiv) => equiv.run(),
        Command::Minimize(convert) => convert.run(true),
        Command::Convert(convert) => convert.run(false),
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
