//! Opens an SQLite file.

use std::ops::Range;
use std::str::FromStr;
use std::time::Duration;

use sqlx::ConnectOptions;
use sqlx::sqlite::{SqliteConnectOptions, SqliteJournalMode, SqlitePool, SqlitePoolOptions, SqliteSynchronous};

use super::migrations;

/// How long a write waits for another process's.
const BUSY_TIMEOUT: Duration = Duration::from_secs(3);
const READERS: u32 = 4;
/// SQLite has no lock for migrations, so of two processes that start together one may have to try again.
const RETRIES: usize = 3;
const RETRY_MILLISECONDS: Range<u64> = 20..200;

pub(super) struct Pools {
    pub read: SqlitePool,
    /// SQLite takes one writer at a time. Queueing for one connection is fairer than its own retries.
    pub write: SqlitePool,
}

pub(super) async fn open(url: &str) -> sqlx::Result<Pools> {
    let options = SqliteConnectOptions::from_str(url)?
        .create_if_missing(true)
        .journal_mode(SqliteJournalMode::Wal)
        // With a write-ahead log, anything less may lose the last commits in a power cut.
        .synchronous(SqliteSynchronous::Full)
        .pragma("fullfsync", "ON")
        // `Store::tidy` empties the log each second, so that no commit has to.
        .pragma("wal_autocheckpoint", "20000")
        .pragma("journal_size_limit", "80000000")
        .busy_timeout(BUSY_TIMEOUT)
        .disable_statement_logging();
    let mut migrated = migrated_writer(&options).await;
    for _ in 0..RETRIES {
        if migrated.is_ok() {
            break;
        }
        tokio::time::sleep(Duration::from_millis(fastrand::u64(RETRY_MILLISECONDS))).await;
        migrated = migrated_writer(&options).await;
    }
    let write = migrated?;
    let in_memory = url.contains(":memory:") || url.contains("mode=memory");
    let read = if in_memory { write.clone() } else { pool_of(READERS).connect_lazy_with(options) };
    Ok(Pools { read, write })
}

fn pool_of(connections: u32) -> SqlitePoolOptions {
    SqlitePoolOptions::new().max_connections(connections).test_before_acquire(false)
}

async fn migrated_writer(options: &SqliteConnectOptions) -> sqlx::Result<SqlitePool> {
    let pool = pool_of(1).idle_timeout(None).max_lifetime(None).connect_with(options.clone()).await?;
    migrations::sqlite().run(&pool).await?;
    Ok(pool)
}
