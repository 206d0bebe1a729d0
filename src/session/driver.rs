//! The task that computes a running session, stretch by stretch, and stores each.

use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::time::Duration;

use tokio_util::sync::CancellationToken;
use tracing::Instrument;

use super::engine::{Engine, Start};
use super::events::of_question;
use super::live::Live;
use super::pool::{Allowance, Meter, QUICK};
use super::record::{Progress, Status};
use super::state::Change;
use super::{Service, bulk};
use crate::catalog::Next;
use crate::{Budget, Code, Result};

/// Between tries, while the store fails.
const PAUSE: Duration = Duration::from_millis(300);

impl Service {
    /// Starts the task, unless it runs. The caller holds the session's state.
    pub(super) fn drive(self: &Arc<Self>, live: &Arc<Live>) {
        if !live.driven.swap(true, Ordering::Relaxed) {
            let span = tracing::info_span!(parent: None, "session", id = live.id);
            self.tasks.spawn(self.clone().driver(live.clone()).instrument(span));
        }
    }

    /// Goes on with a session that another process left running.
    pub async fn adopt(self: &Arc<Self>, id: &str) -> Result<()> {
        let live = self.live(id).await?;
        if self.state(&live, true).await?.status() == Status::Running {
            self.drive(&live);
        }
        Ok(())
    }

    // The type is spelt out because this task stores changes, and storing a change may start this task.
    fn driver(self: Arc<Self>, live: Arc<Live>) -> std::pin::Pin<Box<dyn Future<Output = ()> + Send>> {
        Box::pin(async move {
            let mut heavy = false;
            while !live.ended.is_cancelled() {
                match self.stretch(&live, &mut heavy).await {
                    Ok(true) => {}
                    Ok(false) => return,
                    Err(error) if error.code == Code::Cancelled => {}
                    Err(_) => {
                        heavy = true;
                        live.ended.run_until_cancelled(tokio::time::sleep(PAUSE)).await;
                    }
                }
            }
            _ = self.store.touch(live.key, false).await;
        })
    }

    /// Gives whether the session was running.
    async fn stretch(self: &Arc<Self>, live: &Arc<Live>, heavy: &mut bool) -> Result<bool> {
        let mut state = self.state(live, false).await?;
        if state.status() != Status::Running {
            live.driven.store(false, Ordering::Relaxed);
            return Ok(false);
        }
        let engine = state.engine.take();
        let start = bulk(if engine.is_some() { 0 } else { state.ledger.len() }, || Start::new(&state, engine));
        state.step = live.ended.child_token();
        let (mut before, cancel) = (start.progress.clone(), state.step.clone());
        drop(state);

        let (mut change, mut engine) = self.compute_stretch(live, start, cancel, heavy).await?;
        // A registered teacher goes on while its last answers are being stored.
        while let Some(reached) = change.progress.as_ref().filter(|reached| reached.next == Next::Working) {
            let expected = merged(&before, reached, &before);
            let ahead = self.compute_stretch(live, Start::after(engine, expected.clone()), live.ended.clone(), heavy);
            let (undisturbed, next) = tokio::join!(self.conclude(live, &before, change, None), ahead);
            if !undisturbed? {
                return Ok(true);
            }
            (before, (change, engine)) = (expected, next?);
        }
        self.conclude(live, &before, change, engine).await.map(|_| true)
    }

    async fn compute_stretch(
        &self,
        live: &Live,
        start: Start,
        cancel: CancellationToken,
        heavy: &mut bool,
    ) -> Result<(Change, Option<Engine>)> {
        let target = match live.target.filter(|_| !start.has_engine()) {
            Some(key) => self.model(key).await.map(Some),
            None => Ok(None),
        };
        let (before, setting, limits) = (start.progress.clone(), live.setting.clone(), self.limits);
        let most = before.bounds.max_seconds;
        let late = Code::MaxSeconds.because(format!("the session has used max_seconds = {most} of computing."));
        let allowance = Allowance { seconds: most - before.seconds, late, cancel, heavy: *heavy };
        let job = move |meter: &Meter| {
            let progress = start.progress.clone();
            let mut engine = start.engine(&setting, target?, limits, Budget::new(&|| meter.check()))?;
            Ok((engine.run(progress, &setting, meter)?, engine, meter.spent()))
        };
        match self.run(allowance, job).await.flatten() {
            Err(error) if matches!(error.code, Code::Cancelled | Code::Unavailable) => Err(error),
            Err(reason) => Ok((stopped(before, reason), None)),
            Ok((change, engine, spent)) => {
                *heavy = spent > QUICK && live.target.is_some();
                Ok((change, Some(engine)))
            }
        }
    }

    /// Stores the outcome of a stretch that began at `before`, unless the session has been moved on.
    /// Gives whether it was stored, under the same limits.
    async fn conclude(
        self: &Arc<Self>,
        live: &Arc<Live>,
        before: &Progress,
        mut change: Change,
        engine: Option<Engine>,
    ) -> Result<bool> {
        let Some(reached) = change.progress.take() else { return Ok(false) };
        let mut current = false;
        loop {
            let failure = match self.state(live, current).await {
                Ok(state) if state.progress.generation != before.generation => return Ok(false),
                Ok(mut state) => {
                    change.progress = Some(merged(before, &reached, &state.progress));
                    match self.commit(live, &mut state, &mut change).await {
                        Ok(true) => {
                            self.metrics.asked(before.checkpoint.stats(), reached.checkpoint.stats());
                            log(&state.progress);
                            state.engine =
                                engine.filter(|_| !matches!(state.progress.next, Next::Done(_) | Next::Stopped(_)));
                            return Ok(state.progress.bounds == before.bounds);
                        }
                        refused => refused.err(),
                    }
                }
                Err(failure) => Some(failure),
            };
            if let Some(failure) = failure {
                live.ended.run_until_cancelled(tokio::time::sleep(PAUSE)).await.ok_or(failure)?;
            }
            current = true;
        }
    }
}

/// The outcome of a stretch that failed, or panicked, outside the learner's own checks.
fn stopped(before: Progress, reason: crate::Error) -> Change {
    let next = Next::Stopped(reason);
    let events = of_question(&next, before.checkpoint.stats()).into_iter().collect();
    Change { progress: Some(Progress { next, ..before }), events, ..Change::default() }
}

/// What a stretch `reached`, with the verdicts and limits that have arrived meanwhile.
fn merged(before: &Progress, reached: &Progress, now: &Progress) -> Progress {
    let retry = now.bounds != before.bounds && matches!(reached.next, Next::Stopped(_));
    Progress {
        generation: before.generation + 1,
        next: if retry { Next::Working } else { reached.next.clone() },
        checkpoint: reached.checkpoint.clone(),
        verdicts: now.verdicts.clone(),
        heard: reached.heard,
        bounds: now.bounds,
        events: now.events,
        ..*reached
    }
}

fn log(progress: &Progress) {
    let stats = progress.checkpoint.stats();
    let (states, queries) = (stats.states, stats.membership_queries + stats.test_queries);
    match &progress.next {
        Next::Done(guarantee) => tracing::info!(states, queries, ?guarantee, "done"),
        Next::Stopped(reason) => tracing::info!(states, queries, code = ?reason.code, "stopped"),
        _ => tracing::debug!(states, queries, "stored"),
    }
}
