//! The flags that say where a user's black box is, and how to talk to it.

use std::ffi::OsString;
use std::process::{ExitStatus, Stdio};
use std::time::Duration;

use clap::Args;
use tokio::process::Command;

use super::link::Link;
use crate::error::{Code, Result, quote};
use crate::model::ModelType;

#[derive(Args, Clone)]
#[command(next_help_heading = "Black box")]
pub(crate) struct Program {
    /// What stands between two symbols; it may be empty [default: a space, and nothing with --chars]
    #[arg(long, allow_hyphen_values = true, value_name = "TEXT")]
    pub separator: Option<String>,
    /// Run the command once a word. An argument {} is replaced by the word
    #[arg(long)]
    pub once: bool,
    /// Run the command once a word, and take its exit status as the answer. For dfa and boolean, 0 accepts
    #[arg(long, conflicts_with_all = ["connect", "reset", "unanswerable"])]
    pub exit_status: bool,
    /// A running Mealy machine that takes one input a line and sends one output a line. Several share the words
    #[arg(long, value_delimiter = ',', value_parser = address, conflicts_with_all = ["command", "once"], value_name = "HOST:PORT")]
    pub connect: Vec<String>,
    /// The line that resets a Mealy machine. Without it, each word gets a new connection or process
    #[arg(long, allow_hyphen_values = true, conflicts_with = "once", value_name = "WORD")]
    pub reset: Option<String>,
    /// The system sends a line in reply to the reset word
    #[arg(long, requires = "reset")]
    pub reset_reply: bool,
    /// Copies of the command to run at once, or connections to each address
    #[arg(long, short, default_value_t = 1, value_parser = clap::value_parser!(u16).range(1..=1024), value_name = "N")]
    pub jobs: u16,
    /// Seconds to wait for one reply
    #[arg(long, default_value = "30", value_parser = seconds, value_name = "SECONDS")]
    pub timeout: Duration,
    /// The reply by which the black box says that it cannot answer a word
    #[arg(long, allow_hyphen_values = true, value_name = "TOKEN")]
    pub unanswerable: Option<String>,
    /// The exit status by which the command says so
    #[arg(long, value_parser = clap::value_parser!(i32).range(1..), conflicts_with = "connect", value_name = "STATUS")]
    pub unanswerable_status: Option<i32>,
    /// A program that reads one word a line and prints its weight or label; for mealy, one input and one output a line
    #[arg(last = true, value_name = "COMMAND", help_heading = None)]
    pub command: Vec<OsString>,
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let time = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    time.filter(|time| !time.is_zero()).ok_or("expected a positive number of seconds")
}

fn address(text: &str) -> Result<String, &'static str> {
    match text.rsplit_once(':') {
        Some((host, port)) if !host.is_empty() && !host.contains('/') && port.parse::<u16>().is_ok() => Ok(text.into()),
        _ => Err("expected a host and a port, such as 127.0.0.1:2525"),
    }
}

impl Program {
    pub fn separator(&self) -> &str {
        self.separator.as_deref().unwrap_or(" ")
    }

    pub fn is_given(&self) -> bool {
        !self.command.is_empty() || !self.connect.is_empty()
    }

    /// Fails if the flags do not go with the `model`, or a line could not be read back as what it stands for.
    pub fn check(&self, model: ModelType, alphabet: &[String]) -> Result<()> {
        if model == ModelType::Mealy {
            return self.check_steps(alphabet);
        }
        if !self.connect.is_empty() || self.reset.is_some() {
            let detail =
                "--connect and --reset are for --model mealy. For any other model, a command answers whole words";
            return Err(Code::InvalidRequest.because(detail));
        }
        self.check_words(alphabet)
    }

    fn check_steps(&self, alphabet: &[String]) -> Result<()> {
        let refuse = |detail: String| Err(Code::InvalidRequest.because(detail));
        if self.once {
            return refuse(
                "--once and --exit-status do not go with --model mealy. Without --reset, each word gets a new process"
                    .into(),
            );
        }
        if self.unanswerable_status.is_some() {
            return refuse(
                "--unanswerable-status does not go with --model mealy. Give --unanswerable, with a reply".into(),
            );
        }
        if let Some(line) = alphabet.iter().chain(&self.reset).find(|line| line.contains(['\n', '\r'])) {
            return refuse(format!("{} holds a line break, so it cannot be sent as one line", quote(line)));
        }
        match self.reset.as_ref().filter(|reset| alphabet.contains(reset)) {
            Some(reset) if !self.reset_reply => refuse(format!(
                "{} is an input, which has a reply, and the reset word; give --reset-reply",
                quote(reset)
            )),
            _ => Ok(()),
        }
    }

    fn check_words(&self, alphabet: &[String]) -> Result<()> {
        let unfit = |symbol: &&String| {
            symbol.contains(['\n', '\r', '\0']) || (!self.separator().is_empty() && symbol.contains(self.separator()))
        };
        match alphabet.iter().find(unfit) {
            _ if self.separator().contains('\n') => {
                Err(Code::InvalidRequest.because("--separator cannot hold a line break"))
            }
            Some(symbol) => Err(Code::InvalidRequest.because(format!(
                "the symbol {} holds a line break or the separator; choose another --separator",
                quote(symbol)
            ))),
            None => Ok(()),
        }
    }

    /// The arguments that give this program again, without the flags that have their defaults.
    pub fn arguments(&self) -> Vec<String> {
        let mut arguments = Vec::new();
        for (flag, value, default) in [
            ("--separator", self.separator().to_owned(), " "),
            ("--jobs", self.jobs.to_string(), "1"),
            ("--timeout", self.timeout.as_secs_f64().to_string(), "30"),
        ] {
            if value != default {
                arguments.extend([flag.into(), value]);
            }
        }
        for address in &self.connect {
            arguments.extend(["--connect".into(), address.clone()]);
        }
        for (flag, value) in [
            ("--reset", self.reset.clone()),
            ("--unanswerable", self.unanswerable.clone()),
            ("--unanswerable-status", self.unanswerable_status.map(|status| status.to_string())),
        ] {
            if let Some(value) = value {
                arguments.extend([flag.into(), value]);
            }
        }
        for (flag, is_set) in
            [("--reset-reply", self.reset_reply), ("--once", self.once), ("--exit-status", self.exit_status)]
        {
            if is_set {
                arguments.push(flag.into());
            }
        }
        if !self.command.is_empty() {
            arguments.push("--".into());
            arguments.extend(self.command_line());
        }
        arguments
    }

    pub(super) fn is_refusal(&self, reply: &str) -> bool {
        self.unanswerable.as_deref() == Some(reply)
    }

    pub(super) fn is_refusing_exit(&self, status: Option<ExitStatus>) -> bool {
        self.unanswerable_status.is_some() && status.and_then(|status| status.code()) == self.unanswerable_status
    }

    pub fn command_line(&self) -> Vec<String> {
        self.command.iter().map(|part| part.to_string_lossy().into_owned()).collect()
    }

    /// Starts the command directly, never through a shell. With `--once`, it may get `word` as an argument.
    pub(super) fn spawn(&self, word: &str) -> std::io::Result<Link> {
        let arguments = self.command[1..]
            .iter()
            .map(|argument| if self.once && argument == "{}" { word.as_ref() } else { argument.as_os_str() });
        let mut command = Command::new(&self.command[0]);
        command.args(arguments).env("PYTHONUNBUFFERED", "1").stdin(Stdio::piped()).stdout(Stdio::piped());
        Link::to_process(command.kill_on_drop(true).spawn()?)
    }
}
