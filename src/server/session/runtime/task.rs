//! The task that computes a running session, step by step, and stores each step.

use std::pin::Pin;
use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::time::Duration;

use tokio_util::sync::CancellationToken;
use tracing::Instrument;

use super::fit::fit_step;
use super::learner::{SessionLearner, StepInput, is_interruption};
use super::pool::{Allowance, AnyOutput, Lane, Meter, QUICK_TURN, typed_output};
use super::service::Service;
use super::session::{Freshness, Session};
use super::stop::stopped;
use super::sync::Committed;
use crate::budget::Budget;
use crate::error::{Code, Result};
use crate::io::Reader;
use crate::server::session::state::{Change, Next, Progress};
use crate::server::wire::Status;

/// Between tries, while the store fails.
const PAUSE: Duration = Duration::from_millis(300);
/// Between tries, if the store will not even take the news that the session has stopped.
const LONG_PAUSE: Duration = Duration::from_secs(30);

impl Service {
    /// Starts the task, unless it runs. The caller holds the session's lock.
    pub(super) fn start_task(self: &Arc<Self>, session: &Arc<Session>) {
        let had_task = session.has_task.swap(true, Ordering::Relaxed);
        if !had_task {
            let span = tracing::info_span!(parent: None, "session", id = session.id);
            let task = SessionTask { service: self.clone(), session: session.clone() };
            self.spawn(task.run().instrument(span));
        }
    }

    /// Runs `work`. If that takes longer than `short`, it tells the store that this server is computing the session.
    pub(super) async fn as_computing<T>(&self, session: &Session, short: Duration, work: impl Future<Output = T>) -> T {
        let mut work = std::pin::pin!(work);
        if let Ok(output) = tokio::time::timeout(short, &mut work).await {
            return output;
        }
        session.is_computing.store(true, Ordering::Relaxed);
        let (output, _) = tokio::join!(work, self.store.heartbeat(session.key, true));
        session.is_computing.store(false, Ordering::Relaxed);
        output
    }

    /// Goes on with a session that another process left running.
    pub async fn adopt(self: &Arc<Self>, id: &str) -> Result<()> {
        let session = self.session(id).await?;
        let loaded = self.lock(&session, Freshness::MaybeStale).await?;
        if loaded.state.status() == Status::Running {
            self.start_task(&session);
        }
        Ok(())
    }
}

struct SessionTask {
    service: Arc<Service>,
    session: Arc<Session>,
}

/// What a step has computed.
struct StepOutput {
    change: Change,
    learner: Option<SessionLearner>,
    /// Where the next step should start.
    lane: Lane,
}

impl SessionTask {
    // The type is written out because this task stores changes, and storing a change may start this task.
    fn run(self) -> Pin<Box<dyn Future<Output = ()> + Send>> {
        Box::pin(async move {
            let mut lane = Lane::Quick;
            while !self.session.ended.is_cancelled() {
                match self.advance(lane).await {
                    Ok(Some(next)) => lane = next,
                    Ok(None) => return,
                    Err(error) if error.code == Code::Cancelled => {}
                    Err(error) if error.code == Code::Unavailable => {
                        lane = Lane::Heavy;
                        self.pause(PAUSE).await;
                    }
                    Err(_) if self.session.ended.is_cancelled() => {}
                    Err(lasting) => match self.service.stop(&self.session, &lasting).await {
                        Ok(()) => return,
                        Err(_) => self.pause(LONG_PAUSE).await,
                    },
                }
            }
            _ = self.service.store.release(self.session.key).await;
        })
    }

    async fn pause(&self, time: Duration) {
        self.session.ended.run_until_cancelled(tokio::time::sleep(time)).await;
    }

    /// Computes and stores steps up to the next question. Gives `None` if the session is not running.
    async fn advance(&self, lane: Lane) -> Result<Option<Lane>> {
        let mut loaded = self.service.lock(&self.session, Freshness::Current).await?;
        if loaded.state.status() != Status::Running {
            self.session.has_task.store(false, Ordering::Relaxed);
            return Ok(None);
        }
        let learner = loaded.learner.take().filter(|learner| learner.fits(&loaded.state.progress));
        if learner.is_none() {
            self.service.reload_if_lent(&self.session, &mut loaded).await?;
        }
        let input = StepInput::new(&loaded.state, learner);
        if self.session.target.is_some() && !input.has_learner() {
            loaded.state.lend();
        }
        let cancel = self.session.ended.child_token();
        loaded.step = cancel.clone();
        drop(loaded);

        let settings = input.settings.clone();
        let sample = input.sample.clone();
        let mut before = input.progress.clone();
        let mut output = self.compute(input, cancel, lane).await?;
        // A registered teacher, or a fit, goes on while its last step is being stored.
        while let Some(reached) = output.change.progress.as_ref().filter(|reached| reached.next == Next::Working) {
            let expected = progress_after(&before, reached, &before);
            let mut input = StepInput::after(output.learner, settings.clone(), expected.clone());
            input.sample = sample.clone();
            let ahead = self.compute(input, self.session.ended.clone(), output.lane);
            // The step is begun first, because writing out the facts holds up this task.
            let (next, undisturbed) = tokio::join!(biased; ahead, self.store(&before, output.change, None));
            if !undisturbed? {
                return Ok(Some(output.lane));
            }
            before = expected;
            output = next?;
        }
        self.store(&before, output.change, output.learner).await?;
        Ok(Some(output.lane))
    }

    async fn compute(&self, input: StepInput, cancel: CancellationToken, lane: Lane) -> Result<StepOutput> {
        let target = match self.session.target {
            Some(key) if !input.has_learner() => self.service.model(key).await.map(Some),
            _ => Ok(None),
        };
        let before = input.progress.clone();
        let most = before.limits.max_seconds;
        let timeout = Code::MaxSeconds.because(format!("the session has used max_seconds = {most} of computing."));
        let allowance = Allowance { seconds: most - before.seconds, timeout, cancel, lane };
        let settings = input.settings.clone();
        let limits = self.service.limits;
        let job = move |meter: &Meter| {
            if let Some((sample, fit)) = input.sample.as_ref().zip(settings.fit.as_ref()) {
                let change = fit_step(sample, &settings, fit, input.progress, meter)?;
                return Ok(Box::new(StepOutput { change, learner: None, lane: Lane::Heavy }) as AnyOutput);
            }
            let check = || meter.check();
            let reader = Reader { limits: &limits, budget: Budget::new(&check) };
            let progress = input.progress.clone();
            let learner = input.into_learner(target?, reader)?;
            let has_teacher = learner.teacher.is_some();
            let (change, learner) = learner.step(progress, &settings, meter)?;
            // After a long step, a registered teacher's next is likely long too.
            let lane = if has_teacher && meter.spent() > QUICK_TURN { Lane::Heavy } else { Lane::Quick };
            Ok(Box::new(StepOutput { change, learner, lane }) as AnyOutput)
        };
        let computing = self.service.pool.run(allowance, Box::new(job));
        match self.service.as_computing(&self.session, QUICK_TURN, computing).await {
            Err(reason) if !is_interruption(&reason) => {
                Ok(StepOutput { change: stopped(before, reason), learner: None, lane })
            }
            result => result.map(typed_output),
        }
    }

    /// Stores the outcome of a step that began at `before`, unless the session has been moved on.
    /// Gives whether it was stored, under the same limits.
    async fn store(&self, before: &Progress, mut change: Change, mut learner: Option<SessionLearner>) -> Result<bool> {
        let Some(reached) = change.progress.take() else { return Ok(false) };
        let mut freshness = Freshness::Current;
        loop {
            let attempt = async {
                let mut loaded = self.service.lock(&self.session, freshness).await?;
                if loaded.state.progress.generation != before.generation {
                    return Ok(Some(false));
                }
                change.progress = Some(progress_after(before, &reached, &loaded.state.progress));
                if self.service.commit(&self.session, &mut loaded, &mut change).await? != Committed::Yes {
                    return Ok(None);
                }
                self.service.metrics.count_questions(before.stats(), reached.stats());
                log(&loaded.state.progress);
                loaded.learner = learner.take();
                Result::<_>::Ok(Some(loaded.state.progress.limits == before.limits))
            };
            match attempt.await {
                Ok(Some(undisturbed)) => return Ok(undisturbed),
                Ok(None) => {}
                Err(failure) if failure.code != Code::Unavailable || self.session.ended.is_cancelled() => {
                    return Err(failure);
                }
                Err(_) => {
                    // The step has been computed and the server lives, so the session is not what holds it up.
                    _ = self.service.store.reappear(self.session.key).await;
                    self.pause(PAUSE).await;
                }
            }
            freshness = Freshness::MaybeStale;
        }
    }
}

/// What a step `reached`, with the verdicts and limits that have arrived meanwhile.
fn progress_after(before: &Progress, reached: &Progress, now: &Progress) -> Progress {
    let retry = now.limits != before.limits && matches!(reached.next, Next::Stopped(_));
    Progress {
        generation: before.generation + 1,
        next: if retry { Next::Working } else { reached.next.clone() },
        checkpoint: reached.checkpoint.clone(),
        verdicts: now.verdicts.clone(),
        limits: now.limits,
        events: now.events,
        predicted: reached.predicted.clone(),
        fit: reached.fit.clone(),
        ..*reached
    }
}

fn log(progress: &Progress) {
    let states = progress.stats().states;
    let queries = progress.stats().queries();
    match &progress.next {
        Next::Done(guarantee) => tracing::info!(states, queries, ?guarantee, "done"),
        Next::Stopped(reason) => tracing::info!(states, queries, code = ?reason.code, "stopped"),
        _ => tracing::debug!(states, queries, "stored"),
    }
}
