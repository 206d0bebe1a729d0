//! Shows a session, or a list of them.

use std::time::{Duration, Instant};

use super::reply::Page;
use crate::error::{Error, Result};
use crate::io::json::{SemiringJson, ShapeJson};
use crate::learn::Stats;
use crate::model::ModelKind;
use crate::model::word::Alphabet;
use crate::named::Named;
use crate::server::session::runtime::Service;
use crate::server::session::state::{Config, Summary, from_json};
use crate::server::store::Head;
use crate::server::wire::{FitSettings, FitView, SessionView, StatsView, Status, StopReason};

const HEADS_AT_ONCE: i64 = 1000;

impl Service {
    /// Waits until it is not running; or, given a revision, until it has one `after` that.
    pub async fn read(&self, id: &str, wait: Duration, after: Option<i64>) -> Result<SessionView> {
        let session = self.session(id).await?;
        let start = Instant::now();
        let mut watcher = session.watch();
        loop {
            let head = self.store.head(id).await?.ok_or_else(|| self.forget(id))?;
            let left = wait.saturating_sub(start.elapsed());
            let arrived = match after {
                Some(revision) => head.revision > revision,
                None => head.status != Status::Running.name(),
            };
            if arrived || left.is_zero() || self.closing.is_cancelled() {
                return view(&head);
            }
            watcher.wait(left).await;
        }
    }

    /// The newest first.
    pub async fn list(&self, page: Page, status: Option<Status>) -> Result<String> {
        let before = page.cursor.unwrap_or(i64::MAX);
        let heads = self.store.heads(before, status.map(Status::name), page.items_to_fetch()).await?;
        self.compute(move |_| {
            let items = heads.rows.iter().map(|head| Ok((head.key, view(head)?))).collect::<Result<Vec<_>>>()?;
            Ok(page.reply_from_part(items, heads.is_cut))
        })
        .await
    }

    /// Every session, the newest first.
    pub async fn all_sessions(&self) -> Result<Vec<SessionView>> {
        let mut sessions = Vec::new();
        let mut before = i64::MAX;
        loop {
            let heads = self.store.heads(before, None, HEADS_AT_ONCE).await?.rows;
            let Some(last) = heads.last() else { return Ok(sessions) };
            before = last.key;
            for head in &heads {
                sessions.push(view(head)?);
            }
        }
    }
}

pub(super) fn view(head: &Head) -> Result<SessionView> {
    let config: Config = from_json(&head.config)?;
    let summary: Summary = from_json(&head.summary)?;
    let alphabet = Alphabet::new(&config.alphabet)?;
    let kind = summary.chosen.as_ref().map_or(&config.kind, |chosen| chosen.kind.written());
    let Stats { states, membership_queries, test_queries, equivalence_queries, symbols, repeats, unanswerable } =
        summary.stats;
    let symbols = summary.evidence.map(|_| symbols);
    let (layouts_tried, layouts) = summary.layouts.unwrap_or_default();
    let unreliable = config.unreliable || config.fit.as_ref().is_some_and(|fit| fit.unreliable);
    let fit = config.fit.map(|FitSettings { sample, model, seed, states, .. }| FitView {
        sample,
        model: model.name().into(),
        seed,
        states,
        layouts_tried,
        layouts,
        result: summary.fit.clone(),
    });
    Ok(SessionView {
        id: head.id.clone(),
        name: config.name,
        status: Status::named(&head.status)?,
        automaton: config.automaton,
        model: kind.model(),
        semiring: SemiringJson::of(kind),
        tolerance: kind.tolerance,
        shape: ShapeJson::of(summary.chosen.as_ref().map_or(&config.form.shape, |chosen| &chosen.kind.form.shape)),
        alphabet: config.alphabet,
        algorithm: config.algorithm,
        equivalence: Some(config.equivalence),
        examples: config.examples.iter().map(|word| alphabet.owned_names(word)).collect(),
        reference: config.reference,
        sample: config.sample,
        unreliable,
        outliers: config.outliers,
        mask: config.mask,
        limits: summary.limits,
        guarantee: summary.guarantee,
        reason: summary.reason.clone().map(|Error { code, detail }| StopReason { code: Some(code), detail }),
        auto: config.kind.name == ModelKind::auto().name() && fit.is_none(),
        fit,
        phase: summary.stage,
        tests_left: summary.tests_left,
        stats: StatsView {
            states,
            membership_queries,
            test_queries,
            equivalence_queries,
            symbols,
            repeats,
            unanswerable,
        },
        findings: summary.findings(&alphabet),
        seconds: summary.seconds,
        revision: head.revision,
        created: head.created / 1000,
        updated: head.updated / 1000,
    })
}
