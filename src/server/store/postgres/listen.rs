//! Hears what other servers announce. Its connection does no slow work, so it also shows soonest that the link is silent.

use std::io::ErrorKind;
use std::time::Duration;

use sqlx::postgres::{PgListener, PgPoolOptions};

use super::connections::{Connections, WAIT};
use crate::server::store::failure::within;

pub(in crate::server::store) const CHANNEL: &str = "wfalearn";
/// The pause before listening again on a connection that broke.
const BETWEEN_LISTENS: Duration = Duration::from_millis(500);
/// A link that has been quiet for this long is asked whether it is still there.
const QUIET: Duration = Duration::from_secs(1);

/// Never returns. What is announced while the link is broken is missed.
pub(in crate::server::store) async fn listen(connections: &Connections, hear: impl Fn(&str)) {
    loop {
        match listen_until_broken(connections, &hear).await {
            Err(sqlx::Error::Io(error)) if error.kind() == ErrorKind::TimedOut => {
                tracing::warn!("the link to the database has gone silent");
                connections.cut_off();
            }
            ending => {
                tracing::debug!(?ending, "cannot listen");
                tokio::time::sleep(BETWEEN_LISTENS).await;
            }
        }
    }
}

async fn listen_until_broken(connections: &Connections, hear: &impl Fn(&str)) -> sqlx::Result<()> {
    let pool = PgPoolOptions::new().max_connections(1).connect_lazy_with(connections.options.clone());
    // A database that takes no new connection may still serve the old ones, so this wait shows no silence.
    let connecting = tokio::time::timeout(WAIT, PgListener::connect_with(&pool));
    let mut listener = connecting.await.map_err(|_| sqlx::Error::PoolTimedOut)??;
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
