//! What `learn` says at its end.

use std::process::ExitCode;
use std::time::Duration;

use super::flags::Learn;
use crate::cli::backend::{Backend, SessionView};
use crate::cli::terminal::{print, tell, tell_evidence};
use crate::error::{Code, Error, Result};
use crate::format::Output;

/// A user who has pressed Ctrl-C does not wait longer for a hypothesis.
const PATIENCE: Duration = Duration::from_secs(10);

impl Learn {
    /// For a session that is done or stopped.
    pub(super) async fn report(
        &self,
        backend: &Backend,
        session: &SessionView,
        done_after: Option<u64>,
    ) -> Result<ExitCode> {
        let id = &session.id;
        let questions = session.stats.queries();
        let counts = format!("{} states, {questions} questions", session.stats.states);
        if let Some(reason) = &session.reason {
            tell(&format!("stopped at {counts}: {}", reason.detail));
            self.print_unfinished(backend, id).await;
            tell(&self.how_to_resume(id));
            return Ok(ExitCode::FAILURE);
        }
        tell(&format!("done: {counts}, guarantee {}", session.guarantee.as_deref().unwrap_or_default()));
        tell_evidence(session.shown.as_deref(), &session.warnings);
        if self.tests.is_some() && done_after == Some(questions) {
            tell("It had passed that many tests already. To test more, give a larger --tests or another --seed.");
        }
        print(&backend.hypothesis(id, self.print.output()?).await?)
    }

    pub(super) async fn report_interruption(&self, backend: &Backend, id: &str) {
        tell("interrupted.");
        if tokio::time::timeout(PATIENCE, self.print_unfinished(backend, id)).await.is_err() {
            tell("The latest hypothesis takes too long to fetch. `wfalearn sessions show` prints it.");
        }
        tell(&self.how_to_resume(id));
    }

    /// A failure here is only told, because the run has already ended in another way.
    async fn print_unfinished(&self, backend: &Backend, id: &str) {
        let printed = async {
            let result = backend.result(id, self.print.output()?).await?;
            print(&result.text())?;
            Ok::<_, Error>(result)
        };
        match printed.await {
            Ok(result) => {
                tell(&format!("The best hypothesis so far has {} states.", result.states));
                tell_evidence(Some(&result.shown), &result.warnings);
            }
            Err(error) if error.code == Code::NoHypothesis => tell("There is no hypothesis yet."),
            Err(error) => tell(&format!("warning: the latest hypothesis cannot be shown: {error}")),
        }
    }

    pub(super) fn how_to_resume(&self, id: &str) -> String {
        let mut arguments = vec!["--resume".to_owned(), id.to_owned()];
        arguments.extend(self.location.flag().map(str::to_owned));
        if let Some(output) = self.print.output().ok().filter(|&output| output != Output::JSON) {
            arguments.extend(output.parameters().into_iter().flat_map(|(name, value)| [format!("--{name}"), value]));
        }
        arguments.extend(self.program.arguments());
        let quoted: Vec<String> = arguments.iter().map(|argument| shell_word(argument)).collect();
        format!("To go on, with nothing stored asked again:\n  wfalearn learn {}", quoted.join(" "))
    }
}

/// An argument as a POSIX shell reads it back.
fn shell_word(text: &str) -> String {
    let plain = !text.is_empty() && text.chars().all(|c| c.is_alphanumeric() || "-_./:=,+@".contains(c));
    if plain { text.into() } else { format!("'{}'", text.replace('\'', r"'\''")) }
}
