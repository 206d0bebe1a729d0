//! Teaches a session until it is over, the black box fails, or the user interrupts.

use std::process::ExitCode;
use std::time::Duration;

use super::flags::Learn;
use super::pace::Pace;
use super::report::Rechecks;
use super::start::{Start, Started};
use crate::cli::backend::Backend;
use crate::cli::progress::ProgressLine;
use crate::cli::teacher::Workers;
use crate::cli::terminal::{interruption, tell};
use crate::error::{Code, Error, Result};
use crate::io::json::SemiringJson;
use crate::model::{KindName, ModelKind, ModelType};
use crate::named::Named;
use crate::server::wire::{RecheckView, SessionView, Status};

const BETWEEN_LOOKS: Duration = Duration::from_millis(250);

/// Ctrl-C reaches the command too, and it may die of it first. So a failure waits this long for the signal.
const SIGNAL_DELAY: Duration = Duration::from_millis(100);

/// How teaching ended.
enum Ending {
    /// The session is done or stopped.
    Over(Box<SessionView>),
    Failed(Error),
    Interrupted {
        exit_code: u8,
    },
}

impl Learn {
    pub async fn run(mut self) -> Result<ExitCode> {
        self.program.once |= self.program.exit_status;
        if self.chars.is_some() {
            self.program.separator.get_or_insert_default();
        }
        let output = self.print.output()?;
        output.format.check_writable().map_err(|error| error.at("--format"))?;
        let start = self.plan()?;
        let backend = self.location.open(self.input.limits).await?;
        let result = self.learn(&backend, start).await;
        backend.close().await;
        result
    }

    async fn learn(&self, backend: &Backend, start: Start) -> Result<ExitCode> {
        let mut interruption = std::pin::pin!(interruption());
        let Started { id, done_after, lacked_answers } = self.start(backend, start).await?;
        tell(&format!("session {id}"));
        let mut workers = None;
        let mut rechecks = Rechecks::default();
        let teaching = async {
            if lacked_answers && self.program.is_given() {
                self.retry_unanswerable(backend, &id, &mut workers).await?;
            }
            self.teach(backend, &id, &mut workers, &mut rechecks).await
        };
        let mut ending = tokio::select! {
            taught = teaching => taught.map_or_else(Ending::Failed, Ending::Over),
            exit_code = &mut interruption => Ending::Interrupted { exit_code },
        };
        if matches!(ending, Ending::Failed(_))
            && let Ok(exit_code) = tokio::time::timeout(SIGNAL_DELAY, interruption).await
        {
            ending = Ending::Interrupted { exit_code };
        }
        if let Some(workers) = workers {
            if matches!(ending, Ending::Over(_)) {
                workers.finish().await;
            } else if let Err(error) = workers.abort(backend, &id).await
                && !matches!(&ending, Ending::Failed(failure) if failure.code == error.code)
            {
                tell(&format!("warning: {error}"));
            }
        }
        match ending {
            Ending::Over(session) => self.report(backend, &session, done_after, &rechecks).await,
            Ending::Failed(error) if error.code == Code::ConflictingAnswer => {
                Err(Code::CommandFailed.because(format!("{error}.\n{}", self.how_to_expect_errors(&id))))
            }
            Ending::Failed(error) => Err(error.code.because(format!("{error}.\n{}", self.how_to_resume(&id)))),
            Ending::Interrupted { exit_code } => {
                self.report_interruption(backend, &id).await;
                Ok(ExitCode::from(exit_code))
            }
        }
    }

    /// A user who goes on with a session that lacked answers may have mended the black box.
    async fn retry_unanswerable(&self, backend: &Backend, id: &str, workers: &mut Option<Workers>) -> Result<()> {
        let session = backend.session(id, Duration::ZERO).await?;
        let words = backend.unanswerable(id).await?;
        workers.insert(self.start_workers(&session)?).ask(backend, id, words).await
    }

    /// Gives the session once it is done or stopped.
    async fn teach(
        &self,
        backend: &Backend,
        id: &str,
        workers: &mut Option<Workers>,
        rechecks: &mut Rechecks,
    ) -> Result<Box<SessionView>> {
        let mut progress = ProgressLine::new();
        let mut pace = Pace::new(self);
        loop {
            let session = backend.session(id, BETWEEN_LOOKS).await?;
            if let Some(workers) = workers
                && pace.adjust(backend, &session, workers.timing).await?
            {
                continue;
            }
            if let Some(workers) = workers.as_mut().filter(|_| !self.no_recheck && session.status != Status::Running) {
                let RecheckView { words, covers_result, cursor } = backend.recheck(id, &rechecks.cursor).await?;
                *rechecks = Rechecks { count: rechecks.count + words.len(), covers_result, cursor };
                workers.ask(backend, id, words).await?;
            }
            match (session.status, &mut *workers) {
                (Status::Running, _) => progress.show(&session, 0),
                (Status::Waiting, None) => *workers = Some(self.start_workers(&session)?),
                (Status::Waiting, Some(workers)) => {
                    let show = |open, timing| {
                        pace.warn_if_slow(&session, timing);
                        progress.show(&session, open);
                    };
                    workers.answer(backend, id, show).await?
                }
                (Status::Done | Status::Stopped, _) => return Ok(session.into()),
            }
        }
    }

    fn start_workers(&self, session: &SessionView) -> Result<Workers> {
        if !self.program.is_given() {
            let or_address = if session.model == ModelType::Mealy { ", or --connect" } else { "" };
            let detail = format!("the session waits for answers, so give its command after --{or_address}");
            return Err(Code::InvalidRequest.because(detail));
        }
        self.program.check(session.model, &session.alphabet)?;
        let kind = match &session.semiring {
            _ if session.auto => ModelKind::auto(),
            SemiringJson::Name(name) => ModelKind::named(name)?,
            SemiringJson::Table(tables) => ModelKind::new(KindName::table(tables.clone()))?,
            SemiringJson::None => ModelKind::named(session.model.name())?,
        };
        let kind = if session.auto { kind } else { session.shape.apply_to(kind)? };
        Ok(Workers::start(&self.program, &kind, self.input.limits))
    }
}
