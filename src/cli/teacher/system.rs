//! A running system as the teacher of a Mealy machine: one input a line, and one output a line.

use std::time::{Duration, Instant};

use tokio::time::{sleep, timeout};

use super::link::{Link, TIME_TO_END};
use super::program::Program;
use crate::error::{Code, Error, Result, quote};
use crate::limits::Limits;
use crate::model::word::show_names;

/// A word is begun this many times if the system closes the link. One that hangs is not tried again.
const MOST_TRIES: usize = 3;
/// A system that has never answered gets this long to start listening. One that has gets the whole timeout.
const TIME_TO_START: Duration = Duration::from_secs(3);
const BETWEEN_CONNECTS: Duration = Duration::from_millis(100);

pub(super) struct System {
    program: Program,
    /// `None` for the program's command.
    address: Option<String>,
    limits: Limits,
    link: Option<Link>,
    has_answered: bool,
}

/// Why a word has no answer.
struct Failure {
    /// How many of its inputs had been sent.
    step: usize,
    cause: Cause,
}

enum Cause {
    Closed,
    Other(String),
}

impl System {
    pub fn new(program: Program, address: Option<String>, limits: Limits) -> Self {
        Self { program, address, limits, link: None, has_answered: false }
    }

    /// The outputs of `word`, from a fresh start. `None` if the system says at some step that it cannot answer.
    pub async fn run(&mut self, word: &[String]) -> Result<Option<Vec<String>>> {
        let mut tries = 1;
        loop {
            match self.try_word(word).await {
                Ok(outputs) if outputs.iter().any(|output| self.program.is_refusal(output)) => return Ok(None),
                Ok(outputs) => return Ok(Some(outputs)),
                Err(Failure { cause: Cause::Closed, .. }) if tries < MOST_TRIES => tries += 1,
                Err(failure) => return Err(self.explain(word, failure)),
            }
        }
    }

    pub async fn finish(self) {
        if let Some(link) = self.link {
            link.close(TIME_TO_END).await;
        }
    }

    /// A link is kept only if the word has gone well on it, and it can be reset.
    async fn try_word(&mut self, word: &[String]) -> Result<Vec<String>, Failure> {
        let at_step = |step| move |cause| Failure { step, cause };
        let mut link = match self.link.take() {
            Some(link) => link,
            None => self.open().await.map_err(at_step(0))?,
        };
        if let Some(reset) = &self.program.reset {
            self.exchange(&mut link, reset, self.program.reset_reply).await.map_err(at_step(0))?;
        }
        let mut outputs = Vec::with_capacity(word.len());
        for (step, input) in (1..).zip(word) {
            outputs.push(self.exchange(&mut link, input, true).await.map_err(at_step(step))?);
            if self.program.is_refusal(&outputs[step - 1]) {
                break;
            }
        }
        self.has_answered = true;
        if self.program.reset.is_some() {
            self.link = Some(link);
        } else {
            link.close(TIME_TO_END).await;
        }
        Ok(outputs)
    }

    async fn open(&self) -> Result<Link, Cause> {
        let Some(address) = &self.address else {
            let started = self.program.spawn("");
            return started.map_err(|error| Cause::Other(format!("cannot be started: {error}")));
        };
        let patience = if self.has_answered { self.program.timeout } else { TIME_TO_START.min(self.program.timeout) };
        let start = Instant::now();
        loop {
            let error = match timeout(self.program.timeout, Link::connect(address)).await {
                Ok(Ok(link)) => return Ok(link),
                Ok(Err(error)) => error.to_string(),
                Err(elapsed) => elapsed.to_string(),
            };
            if start.elapsed() > patience {
                return Err(Cause::Other(format!("cannot be reached: {error}")));
            }
            sleep(BETWEEN_CONNECTS).await;
        }
    }

    /// Sends `input`, and reads a line if it `has_reply`.
    async fn exchange(&self, link: &mut Link, input: &str, has_reply: bool) -> Result<String, Cause> {
        let patience = self.program.timeout;
        let talk = async {
            link.send(input).await?;
            if has_reply { link.receive(self.limits.max_digits).await } else { Ok(Vec::new()) }
        };
        let hangs =
            || format!("sent no line in {patience:?}. It may hang, or not flush. If it is just slow, raise --timeout");
        let line = timeout(patience, talk).await.map_err(|_| Cause::Other(hangs()))?.map_err(|_| Cause::Closed)?;
        self.limits.output(line.len()).map_err(|error| Cause::Other(format!("sent {error}")))?;
        if !link.unread().is_empty() {
            let advice = "It must send one for each input. If it also answers the reset word, give --reset-reply";
            return Err(Cause::Other(format!("sent more than one line. {advice}")));
        }
        // Replacing a wrong byte could make two outputs one, so it is written out.
        Ok(String::from_utf8(line).unwrap_or_else(|error| error.as_bytes().escape_ascii().to_string()))
    }

    fn explain(&self, word: &[String], Failure { step, cause }: Failure) -> Error {
        let place = match step {
            0 => "before its first step".into(),
            _ => format!("at step {step}, the input {}", quote(&word[step - 1])),
        };
        let (system, closed) = match &self.address {
            Some(address) => (format!("the system at {address}"), "closed the connection"),
            None => ("the command".into(), "ended or closed its output"),
        };
        let what = match cause {
            Cause::Closed => format!(
                "{closed}, in each of {MOST_TRIES} tries. If that is its reply, have the adapter send a line such as CLOSED"
            ),
            Cause::Other(what) => what,
        };
        Code::CommandFailed.because(format!("on the word {}, {place}, {system} {what}", show_names(word)))
    }
}
