//! Changes the limits of a session.

use std::sync::Arc;
use std::time::Duration;

use serde_json::json;

use super::reply::RequestBody;
use crate::catalog::Next;
use crate::error::Result;
use crate::format::decode;
use crate::format::json::{Json, parse};
use crate::session::runtime::{Service, event};
use crate::session::state::{Change, LimitsPatch, Progress};

impl Service {
    /// A stopped session tries again.
    pub async fn patch(self: &Arc<Self>, id: &str, body: impl RequestBody) -> Result<String> {
        let session = self.session(id).await?;
        let read = |json: Json| json.fields(&["limits"])?.required("limits", LimitsPatch::read);
        let patch = self.compute(move |reader| parse(&decode(body.as_ref())?, reader, read)).await?;
        let service = self.clone();
        self.to_completion(async move {
            service.change(&session, &mut |state| Ok(plan(&state.progress, patch))).await.map(drop)
        })
        .await?;
        self.read(id, Duration::ZERO, None).await
    }
}

fn plan(old: &Progress, patch: LimitsPatch) -> Option<Change> {
    let limits = patch.apply_to(old.limits);
    let mut progress = Progress { limits, ..old.clone() };
    if matches!(old.next, Next::Stopped(_)) {
        progress.next = Next::Working;
    } else if limits == old.limits {
        return None;
    }
    Some(Change::moving_to(progress, vec![event("limits", old.stats(), json!({"limits": limits}))]))
}
