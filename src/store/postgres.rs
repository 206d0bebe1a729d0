//! Connects to PostgreSQL.

use std::str::FromStr;
use std::time::Duration;

use sqlx::postgres::{PgConnectOptions, PgPool, PgPoolOptions};
use sqlx::{ConnectOptions, Connection};

use super::migrations;

const CONNECTIONS: u32 = 16;
/// A request waits this long for a connection, and then gets 503.
const ACQUIRE_TIMEOUT: Duration = Duration::from_secs(4);
/// A connection that was in use this recently is trusted without a ping, which would double an answer's round trips.
const RECENTLY: Duration = Duration::from_millis(200);

pub(super) async fn open(url: &str) -> sqlx::Result<PgPool> {
    let options = PgConnectOptions::from_str(url)?.disable_statement_logging();
    // A connection of its own says why it failed, where a pool would only time out. Migrating takes an advisory lock.
    let mut first = options.connect().await?;
    migrations::postgres().run(&mut first).await?;
    first.close().await?;
    let pool = PgPoolOptions::new()
        .max_connections(CONNECTIONS)
        .acquire_timeout(ACQUIRE_TIMEOUT)
        .test_before_acquire(false)
        .before_acquire(|connection, seen| {
            Box::pin(async move { Ok(seen.idle_for < RECENTLY || connection.ping().await.is_ok()) })
        });
    Ok(pool.connect_lazy_with(options))
}
