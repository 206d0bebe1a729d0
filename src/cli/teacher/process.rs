//! A user's program as a teacher. It is started directly, never through a shell.

use std::ffi::OsString;
use std::process::Stdio;
use std::time::Duration;

use clap::Args;
use tokio::io::{AsyncBufReadExt, AsyncReadExt, AsyncWriteExt, BufReader};
use tokio::process::{Child, ChildStdin, ChildStdout, Command};
use tokio::time::timeout;

use crate::catalog::Kind;
use crate::error::{Code, Result, quote};
use crate::limits::Limits;

/// How long a program gets to end, or to flush, once its input is closed.
const GRACE: Duration = Duration::from_secs(2);

#[derive(Args, Clone)]
#[command(next_help_heading = "Command")]
pub(crate) struct Program {
    /// What stands between two symbols; it may be empty
    #[arg(long, default_value = " ", allow_hyphen_values = true, value_name = "TEXT")]
    pub separator: String,
    /// Run the command once a word. An argument {} is replaced by the word
    #[arg(long)]
    pub once: bool,
    /// Copies of the command to run at once
    #[arg(long, short, default_value_t = 1, value_parser = clap::value_parser!(u16).range(1..=1024), value_name = "N")]
    pub jobs: u16,
    /// Seconds to wait for one weight
    #[arg(long, default_value = "30", value_parser = seconds, value_name = "SECONDS")]
    pub timeout: Duration,
    /// A program that reads one word a line and prints one weight a line
    #[arg(last = true, value_name = "COMMAND", help_heading = None)]
    pub command: Vec<OsString>,
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let time = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    time.filter(|time| !time.is_zero()).ok_or("expected a positive number of seconds")
}

impl Program {
    /// Fails if a line could not be read back as the word that it stands for.
    pub fn check(&self, alphabet: &[String]) -> Result<()> {
        let unfit = |symbol: &&String| {
            symbol.contains(['\n', '\r', '\0']) || (!self.separator.is_empty() && symbol.contains(&self.separator))
        };
        match alphabet.iter().find(unfit) {
            _ if self.separator.contains('\n') => {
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
            ("--separator", self.separator.clone(), " "),
            ("--jobs", self.jobs.to_string(), "1"),
            ("--timeout", self.timeout.as_secs_f64().to_string(), "30"),
        ] {
            if value != default {
                arguments.extend([flag.into(), value]);
            }
        }
        if self.once {
            arguments.push("--once".into());
        }
        if !self.command.is_empty() {
            arguments.push("--".into());
            arguments.extend(self.command_line());
        }
        arguments
    }

    pub fn command_line(&self) -> Vec<String> {
        self.command.iter().map(|part| part.to_string_lossy().into_owned()).collect()
    }

    fn start(&self, word: &str) -> std::io::Result<Process> {
        let arguments = self.command[1..]
            .iter()
            .map(|argument| if self.once && argument == "{}" { word.as_ref() } else { argument.as_os_str() });
        let mut command = Command::new(&self.command[0]);
        command
            .args(arguments)
            .env("PYTHONUNBUFFERED", "1")
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .kill_on_drop(true);
        let mut child = command.spawn()?;
        let output = BufReader::new(child.stdout.take().ok_or(std::io::ErrorKind::BrokenPipe)?);
        Ok(Process { input: child.stdin.take(), output, child })
    }
}

struct Process {
    child: Child,
    input: Option<ChildStdin>,
    output: BufReader<ChildStdout>,
}

impl Process {
    /// The next line that is not blank, of about `most` bytes at most.
    async fn line(&mut self, most: usize) -> Option<String> {
        let mut line = Vec::new();
        while line.trim_ascii().is_empty() {
            line.clear();
            let mut output = (&mut self.output).take((most as u64).saturating_add(2));
            if output.read_until(b'\n', &mut line).await.ok()? == 0 {
                return None;
            }
        }
        Some(String::from_utf8_lossy(&line).trim().into())
    }

    /// Closes its input, and says how it ended.
    async fn end(&mut self, patience: Duration) -> Option<std::process::ExitStatus> {
        self.input = None;
        timeout(patience, self.child.wait()).await.ok()?.ok()
    }

    /// Why it has printed nothing in this time. Closing its input shows whether it holds its output back.
    async fn why_silent(&mut self, waited: Duration, most: usize) -> String {
        let had_input = self.input.is_some();
        self.input = None;
        if had_input && matches!(timeout(GRACE, self.line(most)).await, Ok(Some(_))) {
            return "answered only when its input was closed, so it buffers its output or reads all its input first. \
                    Make it flush after each line (stdbuf -oL may do), or use --once"
                .into();
        }
        format!(
            "printed no line in {waited:?}. It may hang, or not flush its output. If it is just slow, raise --timeout"
        )
    }
}

/// One running copy of the program.
pub(crate) struct BlackBox {
    program: Program,
    kind: Kind,
    limits: Limits,
    process: Option<Process>,
}

impl BlackBox {
    pub fn new(program: Program, kind: Kind, limits: Limits) -> Self {
        Self { program, kind, limits, process: None }
    }

    pub async fn weigh(&mut self, word: &[String]) -> Result<String> {
        let line = word.join(&self.program.separator);
        let place = if word.is_empty() {
            "on the empty word, which is an empty line".into()
        } else {
            format!("on the word {}", quote(&line))
        };
        self.ask(&line).await.map_err(|cause| Code::CommandFailed.because(format!("{place}, the command {cause}")))
    }

    async fn ask(&mut self, word: &str) -> Result<String, String> {
        let Program { once, timeout: patience, ref command, .. } = self.program;
        let first = self.process.is_none();
        let most = self.limits.max_digits;
        let mut process = match self.process.take() {
            Some(process) => process,
            None => self.program.start(word).map_err(|error| format!("{:?} cannot be started: {error}", command[0]))?,
        };
        let exchange = async {
            if let Some(input) = &mut process.input {
                // A program that has ended, or reads no input, is found out by what it prints.
                _ = input.write_all(format!("{word}\n").as_bytes()).await;
            }
            if once {
                process.input = None;
            }
            process.line(most).await
        };
        let answer = match timeout(patience, exchange).await {
            Ok(Some(answer)) => answer,
            Ok(None) => {
                let how =
                    process.end(GRACE).await.map_or("closed its output".into(), |status| format!("exited ({status})"));
                let advice = if first || once {
                    "Run it by hand on that line"
                } else {
                    "If it answers one word and exits, use --once"
                };
                return Err(format!("{how} without printing a weight. {advice}"));
            }
            Err(_) => return Err(process.why_silent(patience, most).await),
        };
        let weight = self
            .kind
            .weight(&answer, &self.limits)
            .map_err(|error| format!("printed no weight: {error}. Messages belong on standard error"))?;
        let more = if once {
            timeout(patience, process.line(most)).await.ok().flatten().is_some()
        } else {
            !process.output.buffer().trim_ascii().is_empty()
        };
        if more {
            return Err(
                "printed more than one line. It must print one weight a word; messages belong on standard error".into(),
            );
        }
        if !once {
            self.process = Some(process);
        } else if let Some(status) = process.end(patience).await.filter(|status| !status.success()) {
            return Err(format!("printed a weight but failed ({status})"));
        }
        Ok(weight)
    }

    /// Lets the program see the end of its input, so that it can tidy up.
    pub async fn finish(mut self) {
        if let Some(process) = &mut self.process {
            process.end(GRACE).await;
        }
    }
}
