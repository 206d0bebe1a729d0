//! A user's program as a teacher: one word a line, and one weight or label a line.

use std::time::Duration;

use tokio::time::timeout;

use super::link::{Link, TIME_TO_END};
use super::program::Program;
use crate::algebra::semiring::Boolean;
use crate::error::{Code, Result, quote};
use crate::limits::Limits;
use crate::model::{Answer, ModelKind, ModelType};

/// One running copy of the program.
pub(super) struct BlackBox {
    program: Program,
    kind: ModelKind,
    limits: Limits,
    process: Option<Link>,
}

impl BlackBox {
    pub fn new(program: Program, kind: ModelKind, limits: Limits) -> Self {
        Self { program, kind, limits, process: None }
    }

    /// `None` if the program says that it cannot answer.
    pub async fn weigh(&mut self, word: &[String]) -> Result<Option<Answer>> {
        let line = word.join(self.program.separator());
        let place = if word.is_empty() {
            "on the empty word, which is an empty line".into()
        } else {
            format!("on the word {}", quote(&line))
        };
        let answer = if self.program.exit_status { self.run_for_status(&line).await } else { self.ask(&line).await };
        answer.map_err(|cause| Code::CommandFailed.because(format!("{place}, the command {cause}")))
    }

    fn start(&self, word: &str) -> Result<Link, String> {
        self.program.spawn(word).map_err(|error| format!("{:?} cannot be started: {error}", self.program.command[0]))
    }

    /// What it prints is dropped.
    async fn run_for_status(&self, word: &str) -> Result<Option<Answer>, String> {
        let patience = self.program.timeout;
        let status = timeout(patience, self.start(word)?.run_to_end(word))
            .await
            .map_err(|_| format!("did not end in {patience:?}. If it is just slow, raise --timeout"))?;
        let status = status.map_err(|error| format!("cannot be waited for: {error}"))?;
        if self.program.is_refusing_exit(Some(status)) {
            return Ok(None);
        }
        let answer = match status.code() {
            _ if self.kind.model() == ModelType::Dfa || self.kind.semiring::<Boolean>().is_some() => {
                status.success().to_string()
            }
            // A status is a name for an outcome, and no quantity.
            Some(code) if self.kind.is_auto() => format!("exit {code}"),
            Some(code) => code.to_string(),
            None => status.to_string(),
        };
        self.kind
            .parse_within(&answer, &self.limits)
            .map(Some)
            .map_err(|error| format!("ended with no weight: {error}"))
    }

    async fn ask(&mut self, word: &str) -> Result<Option<Answer>, String> {
        let Program { once, timeout: patience, .. } = self.program;
        let noun = self.kind.answer_noun();
        let article = if self.kind.machine().is_some() { "an" } else { "a" };
        let first = self.process.is_none();
        let most = self.limits.max_digits;
        let mut process = self.process.take().map_or_else(|| self.start(word), Ok)?;
        let exchange = async {
            // A program that has ended, or reads no input, is found out by what it prints.
            _ = process.send(word).await;
            if once {
                process.close_input();
            }
            process.receive_text(most).await
        };
        let answer = match timeout(patience, exchange).await {
            Ok(Some(answer)) => answer,
            Ok(None) => {
                let status = process.close(TIME_TO_END).await;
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
            Err(_) => return Err(why_silent(process, patience, most).await),
        };
        let is_refusal = self.program.is_refusal(&answer);
        let more = if once {
            timeout(patience, process.receive_text(most)).await.ok().flatten().is_some()
        } else {
            !process.unread().trim_ascii().is_empty()
        };
        let (status, running) = if once { (process.close(patience).await, None) } else { (None, Some(process)) };
        if self.program.is_refusing_exit(status) || (is_refusal && once) {
            return Ok(None);
        }
        let weight = (!is_refusal).then(|| self.kind.parse_within(&answer, &self.limits)).transpose();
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
        self.process = running;
        Ok(weight)
    }

    /// Lets the program see the end of its input, so that it can tidy up.
    pub async fn finish(self) {
        if let Some(process) = self.process {
            process.close(TIME_TO_END).await;
        }
    }
}

/// Why `process` has printed nothing in this time. Closing its input shows whether it holds its output back.
async fn why_silent(mut process: Link, waited: Duration, most: usize) -> String {
    if process.close_input() && matches!(timeout(TIME_TO_END, process.receive_text(most)).await, Ok(Some(_))) {
        return "answered only when its input was closed, so it buffers its output or reads all its input first. \
                Make it flush after each line (stdbuf -oL may do), or use --once"
            .into();
    }
    format!("printed no line in {waited:?}. It may hang, or not flush its output. If it is just slow, raise --timeout")
}
