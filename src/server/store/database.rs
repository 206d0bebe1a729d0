//! A connection to either database.

use std::time::Duration;

use sqlx::sqlite::SqlitePool;

use super::ids::new_id;
use super::{postgres, sqlite};
use crate::error::{Code, Result};

/// No statement on a file may hang a request for longer.
pub(super) const PATIENCE: Duration = Duration::from_secs(60);

/// What `--database` names.
#[derive(Clone, Copy)]
pub(crate) enum Address<'a> {
    /// A URL, or a plain path.
    Sqlite(&'a str),
    Postgres(&'a str),
}

impl<'a> Address<'a> {
    /// No message repeats the text, which may hold a password.
    pub fn read(text: &'a str) -> Result<Self> {
        let is_drive = |scheme: &str| scheme.len() == 1;
        match text.split_once(':') {
            Some(("sqlite", _)) => Ok(Self::Sqlite(text)),
            Some(("postgres" | "postgresql", _)) => Ok(Self::Postgres(text)),
            Some((scheme, _)) if is_drive(scheme) => Ok(Self::Sqlite(text)),
            // With `=` it is more likely libpq's list of keywords than a file.
            None if !text.contains('=') => Ok(Self::Sqlite(text)),
            _ => Err(Code::InvalidRequest.because("--database must be FILE, sqlite:FILE or postgres://USER@HOST/NAME")),
        }
    }
}

pub(crate) struct Store {
    pub(super) pools: Pools,
    /// Tells this process's notifications from the others'.
    origin: String,
}

pub(super) enum Pools {
    Sqlite { read: SqlitePool, write: SqlitePool },
    Postgres(Box<postgres::Connections>),
}

/// Runs `body` with `connection` bound to one of either database, to `read` or to `write`.
/// It is boxed, so that the timeout around it is not compiled again for each statement.
macro_rules! with {
    ($store:expr, $mode:ident $connection:ident => $body:expr) => {{
        use futures_util::FutureExt;
        use $crate::server::store::database::{PATIENCE, Pools};
        use $crate::server::store::failure;
        let run = async {
            match &$store.pools {
                Pools::Sqlite { $mode: pool, .. } => {
                    let $connection = &mut *pool.acquire().await?;
                    failure::within(PATIENCE, async { $body }.boxed()).await
                }
                Pools::Postgres(pool) => {
                    let mut borrowed = pool.borrow().await?;
                    let $connection = &mut borrowed.connection;
                    let outcome = borrowed.route.carry(async { $body }.boxed()).await;
                    pool.give_back(borrowed, &outcome);
                    outcome
                }
            }
        };
        run.await.map_err(failure::failed)
    }};
}

pub(super) use with;

impl Store {
    /// Opens or creates a database, and migrates it.
    pub async fn open(address: &str) -> Result<Self> {
        let pools = match Address::read(address)? {
            Address::Sqlite(address) => {
                let sqlite::SqlitePools { read, write } = sqlite::open(address).await?;
                Pools::Sqlite { read, write }
            }
            Address::Postgres(url) => Pools::Postgres(postgres::open(url).await?.into()),
        };
        Ok(Self { pools, origin: new_id() })
    }

    /// Whether several machines may be using it.
    pub fn is_shared(&self) -> bool {
        matches!(self.pools, Pools::Postgres(_))
    }

    pub async fn ping(&self) -> Result<()> {
        const SQL: &str = "SELECT 1 FROM sessions LIMIT 1";
        with!(self, read connection => sqlx::query(SQL).execute(connection).await.map(drop))
    }

    /// Wakes those who wait for the session on other servers. They also look by themselves, so it may fail.
    pub async fn announce(&self, id: &str) {
        if self.is_shared() {
            let notice = format!("{} {id}", self.origin);
            _ = with!(self, write connection => {
                let notify = sqlx::query("SELECT pg_notify($1, $2)").bind(postgres::CHANNEL).bind(&notice);
                notify.execute(connection).await.map(drop)
            });
        }
    }

    /// Calls `changed` with the id of each session that another server moves on. Some may be missed.
    pub async fn listen(&self, changed: impl Fn(&str)) {
        let Pools::Postgres(connections) = &self.pools else { return std::future::pending().await };
        let hear = |notice: &str| {
            if let Some((_, id)) = notice.split_once(' ').filter(|(origin, _)| *origin != self.origin) {
                changed(id);
            }
        };
        postgres::listen(connections, hear).await;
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
