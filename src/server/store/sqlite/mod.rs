//! Opens an SQLite file, or copies one.

mod commit;

use std::fs::File;
use std::ops::Range;
use std::path::Path;
use std::str::FromStr;
use std::time::Duration;

use sqlx::sqlite::{SqliteConnectOptions, SqliteJournalMode, SqlitePool, SqlitePoolOptions, SqliteSynchronous};
use sqlx::{ConnectOptions, Connection};

use super::failure::cause;
use super::ids::new_id;
use super::migrations;
use crate::error::{Code, Error, Result};

/// How long a write waits for another process's.
const BUSY_TIMEOUT: Duration = Duration::from_secs(3);
const READERS: u32 = 4;
/// SQLite has no lock for migrations, so of two processes that start together one may have to try again.
const RETRIES: usize = 3;
const RETRY_MILLISECONDS: Range<u64> = 20..200;

pub(super) struct SqlitePools {
    pub read: SqlitePool,
    /// SQLite takes one writer at a time. Queueing for one connection is fairer than its own retries.
    pub write: SqlitePool,
}

/// From `sqlite:FILE` or a plain path.
fn locate(address: &str) -> Result<SqliteConnectOptions> {
    let wrong = |why: String| Code::InvalidRequest.because(format!("--database: {why}"));
    let options = if address.starts_with("sqlite:") {
        SqliteConnectOptions::from_str(address).map_err(|error| wrong(error.to_string()))?
    } else {
        SqliteConnectOptions::new().filename(address)
    };
    // SQLite would give each connection a temporary database of its own.
    if options.get_filename().as_os_str().is_empty() && !is_in_memory(address) {
        return Err(wrong("the path of the file is missing, as in sqlite:wfalearn.db".into()));
    }
    Ok(options.busy_timeout(BUSY_TIMEOUT).disable_statement_logging())
}

fn is_in_memory(address: &str) -> bool {
    address.contains(":memory:") || address.contains("mode=memory")
}

fn unusable(address: &str, error: &sqlx::Error) -> Error {
    Code::Unavailable.because(format!("cannot open {address}: {}", cause(error)))
}

pub(super) async fn open(address: &str) -> Result<SqlitePools> {
    let options = locate(address)?
        .create_if_missing(true)
        .journal_mode(SqliteJournalMode::Wal)
        // With a write-ahead log, anything less may lose the last commits in a power cut.
        .synchronous(SqliteSynchronous::Full)
        .pragma("fullfsync", "ON")
        // `Store::tidy` empties the log each second, so that no commit has to.
        .pragma("wal_autocheckpoint", "20000")
        .pragma("journal_size_limit", "80000000");
    let mut migrated = migrated_writer(&options).await;
    for _ in 0..RETRIES {
        if migrated.is_ok() {
            break;
        }
        tokio::time::sleep(Duration::from_millis(fastrand::u64(RETRY_MILLISECONDS))).await;
        migrated = migrated_writer(&options).await;
    }
    let write = migrated.map_err(|error| unusable(address, &error))?;
    let read = if is_in_memory(address) { write.clone() } else { pool_of(READERS).connect_lazy_with(options) };
    Ok(SqlitePools { read, write })
}

fn pool_of(connections: u32) -> SqlitePoolOptions {
    SqlitePoolOptions::new().max_connections(connections).test_before_acquire(false)
}

async fn migrated_writer(options: &SqliteConnectOptions) -> sqlx::Result<SqlitePool> {
    let pool = pool_of(1).idle_timeout(None).max_lifetime(None).connect_with(options.clone()).await?;
    migrations::sqlite().run(&pool).await?;
    Ok(pool)
}

/// Writes the database, as it is at one moment, to the new file `copy`. Writers go on meanwhile.
pub(crate) async fn back_up(address: &str, copy: &Path) -> Result<()> {
    let unwritable = |why: String| Code::Unavailable.because(format!("cannot write {}: {why}", copy.display()));
    if copy.symlink_metadata().is_ok() {
        return Err(Code::InvalidRequest.because(format!("{} exists already; name a new file", copy.display())));
    }
    let mut source = locate(address)?.connect().await.map_err(|error| unusable(address, &error))?;
    let probe = sqlx::query("SELECT 1 FROM sessions LIMIT 1");
    probe.execute(&mut source).await.map_err(|error| unusable(address, &error))?;
    // A copy that was cut short never has the name of a whole one.
    let partial = std::path::absolute(copy.with_file_name(format!("partial-{}.db", new_id())));
    let partial = partial.map_err(|error| unwritable(error.to_string()))?;
    let written = async {
        let vacuum = sqlx::query("VACUUM INTO $1").bind(partial.to_string_lossy().into_owned());
        vacuum.execute(&mut source).await?;
        File::options().write(true).open(&partial)?.sync_all()?;
        std::fs::rename(&partial, copy)?;
        source.close().await
    };
    written.await.map_err(|error| {
        _ = std::fs::remove_file(&partial);
        unwritable(cause(&error))
    })
}
