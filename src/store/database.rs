//! A connection to either database.

use std::time::Duration;

use sqlx::postgres::{PgListener, PgPool};
use sqlx::sqlite::SqlitePool;

use super::ids::new_id;
use super::{postgres, sqlite};
use crate::error::{Code, Error, Result};

/// No statement may hang a request for longer, even if the network swallows it.
pub(super) const PATIENCE: Duration = Duration::from_secs(60);
pub(super) const CHANNEL: &str = "wfalearn";

/// The pause before listening again on a connection that broke.
const BETWEEN_LISTENS: Duration = Duration::from_millis(500);

pub(crate) struct Store {
    pub(super) pools: Pools,
    /// Tells this process's notifications from the others'.
    pub(super) origin: String,
}

pub(super) enum Pools {
    Sqlite { read: SqlitePool, write: SqlitePool },
    Postgres(PgPool),
}

/// Runs `body` with `pool` bound to a pool of either database, to `read` or to `write`.
macro_rules! with {
    ($store:expr, $mode:ident $pool:ident => $body:expr) => {{
        let run = async {
            match &$store.pools {
                $crate::store::database::Pools::Sqlite { $mode: $pool, .. } => $body,
                $crate::store::database::Pools::Postgres($pool) => $body,
            }
        };
        let result: Result<_, sqlx::Error> = tokio::time::timeout($crate::store::database::PATIENCE, run)
            .await
            .unwrap_or(Err(sqlx::Error::PoolTimedOut));
        result.map_err($crate::store::database::failed)
    }};
}
pub(super) use with;

pub(super) fn failed(error: sqlx::Error) -> Error {
    tracing::warn!(%error, "the database failed");
    let cause =
        if matches!(error, sqlx::Error::PoolTimedOut) { "it does not answer".into() } else { error.to_string() };
    Code::Unavailable.because(format!("the database failed, so send the request again: {cause}"))
}

impl Store {
    /// Opens or creates a database, and migrates it. No message repeats a URL that may hold a password.
    pub async fn open(url: &str) -> Result<Self> {
        let (pools, name) = match url.split_once(':') {
            Some(("sqlite", _)) => {
                (sqlite::open(url).await.map(|sqlite::Pools { read, write }| Pools::Sqlite { read, write }), url)
            }
            Some(("postgres" | "postgresql", _)) => (postgres::open(url).await.map(Pools::Postgres), "PostgreSQL"),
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
                    if let Some((origin, id)) = notice.payload().split_once(' ')
                        && origin != self.origin
                    {
                        changed(id);
                    }
                }
            }
            tokio::time::sleep(BETWEEN_LISTENS).await;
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
