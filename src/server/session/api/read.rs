//! Shows a session, or a list of them.

use std::time::{Duration, Instant};

use serde_json::{Value, json};

use super::reply::Page;
use crate::catalog::KindName;
use crate::error::Result;
use crate::io::json::{Each, merged, message, word_json};
use crate::model::word::Alphabet;
use crate::server::session::runtime::Service;
use crate::server::session::state::{Config, Status, Summary, from_json};
use crate::server::store::Head;

impl Service {
    /// Waits until it is not running; or, given a revision, until it has one `after` that.
    pub async fn read(&self, id: &str, wait: Duration, after: Option<i64>) -> Result<String> {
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
                return Ok(view(&head)?.to_string());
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
}

pub(super) fn view(head: &Head) -> Result<Value> {
    let config: Config = from_json(&head.config)?;
    let summary: Summary = from_json(&head.summary)?;
    let identity = json!({"id": head.id, "name": config.name, "status": head.status, "automaton": config.automaton});
    let alphabet = Alphabet::new(&config.alphabet)?;
    let examples = Each(config.examples.iter().map(|word| word_json(&alphabet, word)));
    let mut stats = json!(summary.stats);
    if summary.evidence.is_none() {
        stats["symbols"] = Value::Null;
    }
    let rest = json!({
        "alphabet": config.alphabet,
        "algorithm": config.algorithm,
        "equivalence": config.equivalence,
        "examples": examples,
        "reference": config.reference,
        "unreliable": config.unreliable,
        "limits": summary.limits,
        "guarantee": summary.guarantee,
        "reason": summary.reason,
        "auto": config.kind.is_auto(),
    "phase": summary.stage,
    "tests_left": summary.tests_left,
    "stats": stats,
    });
    let times = json!({
        "seconds": summary.seconds,
        "revision": head.revision,
        "created": head.created / 1000,
        "updated": head.updated / 1000,
    });
    let kind = summary.chosen.as_ref().map_or(config.kind, KindName::chosen);
    Ok(merged([identity, message::kind_fields(&kind), rest, summary.findings(&alphabet), times]))
}
