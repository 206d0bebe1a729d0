//! Hears what other servers announce.

use std::time::Duration;

use sqlx::postgres::{PgListener, PgPoolOptions};

use super::connections::{Connections, WAIT};
use crate::server::store::failure::within;

pub(in crate::server::store) const CHANNEL: &str = "wfalearn";
/// The pause before listening again on a connection that broke.
const BETWEEN_LISTENS: Duration = Duration::from_millis(500);
/// A link that has been quiet for this long is asked whether it is still there.
const QUIET: Duration = Duration::from_secs(10);

/// Never returns. What is announced while the link is broken is missed.
pub(in crate::server::store) async fn listen(connections: &Connections, hear: impl Fn(&str)) {
    loop {
        if let Err(error) = listen_until_broken(connections, &hear).await {
            tracing::debug!(%error, "cannot listen");
        }
        tokio::time::sleep(BETWEEN_LISTENS).await;
    }
}

async fn listen_until_broken(connections: &Connections, hear: &impl Fn(&str)) -> sqlx::Result<()> {
    let pool = PgPoolOptions::new().max_connections(1).connect_lazy_with(connections.options.clone());
    let mut listener = within(WAIT, PgListener::connect_with(&pool)).await?;
    listener.eager_reconnect(false);
    within(WAIT, listener.listen(CHANNEL)).await?;
    loop {
        let Ok(notice) = tokio::time::timeout(QUIET, listener.try_recv()).await else {
            within(WAIT, sqlx::query("SELECT 1").execute(&mut listener)).await?;
            continue;
        };
        let Some(notice) = notice? else { return Ok(()) };
        hear(notice.payload());
    }
}
