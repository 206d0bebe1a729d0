//! A user's program as a teacher: one word a line, and one weight or label a line.

use std::time::Duration;

use tokio::io::{AsyncBufReadExt, AsyncReadExt, AsyncWriteExt, BufReader};
use tokio::process::{Child, ChildStdin, ChildStdout};
use tokio::time::timeout;

use super::program::Program;
use crate::catalog::ModelKind;
use crate::error::{Code, Result, quote};
use crate::limits::Limits;

/// How long a program gets to end, or to flush, once its input is closed.
const GRACE: Duration = Duration::from_secs(2);

struct Process {
    child: Child,
    input: Option<ChildStdin>,
    output: BufReader<ChildStdout>,
}

impl Process {
    fn start(program: &Program, word: &str) -> std::io::Result<Self> {
        let mut child = program.spawn(word)?;
        let output = BufReader::new(child.stdout.take().ok_or(std::io::ErrorKind::BrokenPipe)?);
        Ok(Self { input: child.stdin.take(), output, child })
    }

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
pub(super) struct BlackBox {
    program: Program,
    kind: ModelKind,
    limits: Limits,
    process: Option<Process>,
}

impl BlackBox {
    pub fn new(program: Program, kind: ModelKind, limits: Limits) -> Self {
        Self { program, kind, limits, process: None }
    }

    /// `None` if the program says that it cannot answer.
    pub async fn weigh(&mut self, word: &[String]) -> Result<Option<String>> {
        let line = word.join(self.program.separator());
        let place = if word.is_empty() {
            "on the empty word, which is an empty line".into()
        } else {
            format!("on the word {}", quote(&line))
        };
        let answer = if self.program.exit_status { self.run_for_status(&line).await } else { self.ask(&line).await };
        answer.map_err(|cause| Code::CommandFailed.because(format!("{place}, the command {cause}")))
    }

    /// What it prints is dropped.
    async fn run_for_status(&self, word: &str) -> Result<Option<String>, String> {
        let Program { timeout: patience, ref command, .. } = self.program;
        let mut process = Process::start(&self.program, word)
            .map_err(|error| format!("{:?} cannot be started: {error}", command[0]))?;
        let Process { child, input, output } = &mut process;
        let feed = async {
            if let Some(mut input) = input.take() {
                _ = input.write_all(format!("{word}\n").as_bytes()).await;
            }
        };
        let mut sink = tokio::io::sink();
        let run = async { tokio::join!(feed, tokio::io::copy(output, &mut sink), child.wait()).2 };
        let status = timeout(patience, run)
            .await
            .map_err(|_| format!("did not end in {patience:?}. If it is just slow, raise --timeout"))?;
        let status = status.map_err(|error| format!("cannot be waited for: {error}"))?;
        if self.program.is_refusing_exit(Some(status)) {
            return Ok(None);
        }
        let answer = match status.code() {
            _ if ["dfa", "boolean"].contains(&self.kind.name()) => status.success().to_string(),
            // A status is a name for an outcome, and no quantity.
            Some(code) if self.kind.written().is_auto() => format!("exit {code}"),
            Some(code) => code.to_string(),
            None => status.to_string(),
        };
        self.kind.weight(&answer, &self.limits).map(Some).map_err(|error| format!("ended with no weight: {error}"))
    }

    async fn ask(&mut self, word: &str) -> Result<Option<String>, String> {
        let Program { once, timeout: patience, ref command, .. } = self.program;
        let noun = self.kind.answer_noun();
        let article = if self.kind.machine().is_some() { "an" } else { "a" };
        let first = self.process.is_none();
        let most = self.limits.max_digits;
        let mut process = match self.process.take() {
            Some(process) => process,
            None => Process::start(&self.program, word)
                .map_err(|error| format!("{:?} cannot be started: {error}", command[0]))?,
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
                let status = process.end(GRACE).await;
                if self.program.is_refusing_exit(status) {
                    return Ok(None);
                }
                let how = status.map_or("closed its output".into(), |status| format!("exited ({status})"));
                let advice = if first || once {
                    "Run it by hand on that line"
                } else {
                    "If it answers one word and exits, use --once"
                };
                return Err(format!("{how} without printing {article} {noun}. {advice}"));
            }
            Err(_) => return Err(process.why_silent(patience, most).await),
        };
        let is_refusal = self.program.is_refusal(&answer);
        let more = if once {
            timeout(patience, process.line(most)).await.ok().flatten().is_some()
        } else {
            !process.output.buffer().trim_ascii().is_empty()
        };
        let status = if once { process.end(patience).await } else { None };
        if self.program.is_refusing_exit(status) || (is_refusal && once) {
            return Ok(None);
        }
        let weight = (!is_refusal).then(|| self.kind.weight(&answer, &self.limits)).transpose();
        let weight =
            weight.map_err(|error| format!("printed no {noun}: {error}. Messages belong on standard error"))?;
        if more {
            return Err(format!(
                "printed more than one line. It must print one {noun} a word; messages belong on standard error"
            ));
        }
        if let Some(status) = status.filter(|status| !status.success()) {
            return Err(format!("printed {article} {noun} but failed ({status})"));
        }
        if !once {
            self.process = Some(process);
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
