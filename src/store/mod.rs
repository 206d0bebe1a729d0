//! Durable sessions, facts and automata, in SQLite or PostgreSQL. It keeps bytes, and does not read them.
//!
//! One SQL text serves both databases. Every failure becomes [`Code::Unavailable`].

mod automata;
mod history;
mod sessions;

use std::str::FromStr;
use std::time::{Duration, SystemTime};

pub(crate) use history::{Commit, Proposal};
pub(crate) use sessions::Head;
use sqlx::postgres::{PgConnectOptions, PgListener, PgPool, PgPoolOptions};
use sqlx::sqlite::{SqliteConnectOptions, SqliteJournalMode, SqlitePool, SqlitePoolOptions, SqliteSynchronous};
use sqlx::{ConnectOptions, Connection};

use crate::{Code, Error, Result};

/// No statement may hang a request for longer, even if the network swallows it.
const PATIENCE: Duration = Duration::from_secs(60);
const CHANNEL: &str = "wfalearn";

pub(crate) struct Store {
    pools: Pools,
    /// Tells this process's notifications from the others'.
    origin: String,
}

enum Pools {
    /// SQLite takes one writer at a time. Queueing for one connection is fairer than its own retries.
    Sqlite {
        read: SqlitePool,
        write: SqlitePool,
    },
    Postgres(PgPool),
}

/// Runs `body` with `pool` bound to a pool of either database, to `read` or to `write`.
macro_rules! with {
    ($store:expr, $mode:ident $pool:ident => $body:expr) => {{
        let run = async {
            match &$store.pools {
                $crate::store::Pools::Sqlite { $mode: $pool, .. } => $body,
                $crate::store::Pools::Postgres($pool) => $body,
            }
        };
        let result: Result<_, sqlx::Error> =
            tokio::time::timeout($crate::store::PATIENCE, run).await.unwrap_or(Err(sqlx::Error::PoolTimedOut));
        result.map_err($crate::store::failed)
    }};
}
use with;

fn failed(error: sqlx::Error) -> Error {
    tracing::warn!(%error, "the database failed");
    let cause =
        if matches!(error, sqlx::Error::PoolTimedOut) { "it does not answer".into() } else { error.to_string() };
    Code::Unavailable.because(format!("the database failed, so send the request again: {cause}"))
}

/// Milliseconds since 1970.
pub(crate) fn now() -> i64 {
    SystemTime::UNIX_EPOCH.elapsed().map_or(0, |since| since.as_millis() as i64)
}

/// 122 random bits.
pub(crate) fn new_id() -> String {
    uuid::Uuid::new_v4().simple().to_string()
}

/// Anything else is no id, and must not reach PostgreSQL, whose text cannot hold every character.
fn plausible(id: &str) -> &str {
    if id.len() == 32 && id.bytes().all(|byte| byte.is_ascii_hexdigit()) { id } else { "" }
}

async fn open_sqlite(url: &str) -> Result<Pools, sqlx::Error> {
    let options = SqliteConnectOptions::from_str(url)?
        .create_if_missing(true)
        .journal_mode(SqliteJournalMode::Wal)
        // With a write-ahead log, anything less may lose the last commits in a power cut.
        .synchronous(SqliteSynchronous::Full)
        .pragma("fullfsync", "ON")
        // `tidy` empties the log each second, so that no commit has to.
        .pragma("wal_autocheckpoint", "20000")
        .pragma("journal_size_limit", "80000000")
        .busy_timeout(Duration::from_secs(3))
        .disable_statement_logging();
    let pool = |size| SqlitePoolOptions::new().max_connections(size).test_before_acquire(false);
    // SQLite has no lock for migrations, so of two processes that start together one may have to try again.
    let mut tries = 0;
    let write = loop {
        let migrated = async {
            let pool = pool(1).idle_timeout(None).max_lifetime(None).connect_with(options.clone()).await?;
            sqlx::migrate!("migrations/sqlite").run(&pool).await?;
            Ok::<_, sqlx::Error>(pool)
        };
        match migrated.await {
            Err(_) if tries < 3 => tokio::time::sleep(Duration::from_millis(fastrand::u64(20..200))).await,
            result => break result?,
        }
        tries += 1;
    };
    let in_memory = url.contains(":memory:") || url.contains("mode=memory");
    Ok(Pools::Sqlite { read: if in_memory { write.clone() } else { pool(4).connect_lazy_with(options) }, write })
}

async fn open_postgres(url: &str) -> Result<Pools, sqlx::Error> {
    let options = PgConnectOptions::from_str(url)?.disable_statement_logging();
    // A connection of its own says why it failed, where a pool would only time out. Migrating takes an advisory lock.
    let mut first = options.connect().await?;
    sqlx::migrate!("migrations/postgres").run(&mut first).await?;
    first.close().await?;
    let pool =
        PgPoolOptions::new().max_connections(16).acquire_timeout(Duration::from_secs(4)).test_before_acquire(false);
    let pool = pool.before_acquire(|connection, seen| {
        Box::pin(async move { Ok(seen.idle_for < Duration::from_millis(200) || connection.ping().await.is_ok()) })
    });
    Ok(Pools::Postgres(pool.connect_lazy_with(options)))
}

impl Store {
    /// Opens or creates a database, and migrates it. No message repeats a URL that may hold a password.
    pub async fn open(url: &str) -> Result<Self> {
        let (pools, name) = match url.split_once(':') {
            Some(("sqlite", _)) => (open_sqlite(url).await, url),
            Some(("postgres" | "postgresql", _)) => (open_postgres(url).await, "PostgreSQL"),
            _ => {
                return Err(Code::InvalidRequest.because("--database must be sqlite:FILE or postgres://USER@HOST/NAME"));
            }
        };
        let pools = pools.map_err(|error| Code::Unavailable.because(format!("cannot open {name}: {error}")))?;
        Ok(Self { pools, origin: new_id() })
    }

    /// Whether several machines may be using it.
    pub fn is_shared(&self) -> bool {
        matches!(self.pools, Pools::Postgres(_))
    }

    pub async fn ping(&self) -> Result<()> {
        with!(self, read pool => sqlx::query("SELECT 1 FROM sessions LIMIT 1").execute(pool).await.map(drop))
    }

    /// Calls `changed` with the id of each session that another server moves on. Some may be missed.
    pub async fn listen(&self, changed: impl Fn(&str)) {
        let Pools::Postgres(pool) = &self.pools else { return std::future::pending().await };
        loop {
            if let Ok(mut listener) = PgListener::connect_with(pool).await
                && listener.listen(CHANNEL).await.is_ok()
            {
                while let Ok(Some(notice)) = listener.try_recv().await {
                    notice
                        .payload()
                        .split_once(' ')
                        .filter(|(origin, _)| *origin != self.origin)
                        .inspect(|(_, id)| changed(id));
                }
            }
            tokio::time::sleep(Duration::from_millis(500)).await;
        }
    }

    /// Moves what SQLite's write-ahead log holds into the file, without holding up a writer.
    pub async fn tidy(&self) {
        if let Pools::Sqlite { read, .. } = &self.pools {
            _ = sqlx::query("PRAGMA wal_checkpoint(PASSIVE)").execute(read).await;
        }
    }

    /// With SQLite, closing the last connection folds the write-ahead log into the file.
    pub async fn close(&self) {
        if let Pools::Sqlite { read, write } = &self.pools {
            read.close().await;
            write.close().await;
        }
    }
}
