//! What happens in a session: its log, its latest progress, its hypotheses and its events.

use sqlx::{query, query_as, query_scalar};

use super::database::{Store, with};
use crate::clock::now;
use crate::error::Result;

/// One change, stored whole or not at all. A plain answer has only the `entry`.
pub(crate) struct Commit<'a> {
    pub entry: Vec<u8>,
    pub config: Option<String>,
    pub listing: Option<Listing>,
    pub progress: Option<String>,
    pub proposals: &'a [Proposal],
    pub events: Option<EventBatch>,
}

/// What a list of sessions shows of one.
pub(crate) struct Listing {
    pub status: &'static str,
    pub summary: String,
}

pub(crate) struct EventBatch {
    /// How many events there are, with these.
    pub total: i64,
    pub body: String,
}

pub(crate) struct Proposal {
    pub round: i64,
    pub basis: String,
    pub body: Vec<u8>,
}

const APPEND: &str = "INSERT INTO log (session, version, body) VALUES ($1, $2, $3)";

/// Writes `commit` as `version` of the session `key`, and ends the `transaction`.
macro_rules! record {
    ($transaction:ident, $key:expr, $version:expr, $commit:expr) => {{
        query(APPEND).bind($key).bind($version).bind(&$commit.entry).execute(&mut *$transaction).await?;
        if let Some(Listing { status, summary }) = &$commit.listing {
            let sql = "UPDATE sessions SET revision = $2, status = $3, summary = $4, updated = $5, touched = $5 WHERE key = $1";
            query(sql).bind($key).bind($version).bind(status).bind(summary).bind(now()).execute(&mut *$transaction).await?;
        }
        if let Some(config) = &$commit.config {
            query("UPDATE sessions SET config = $2 WHERE key = $1").bind($key).bind(config).execute(&mut *$transaction).await?;
        }
        if let Some(progress) = &$commit.progress {
            let sql = "INSERT INTO progress (session, version, body) VALUES ($1, $2, $3) \
                       ON CONFLICT (session) DO UPDATE SET version = excluded.version, body = excluded.body";
            query(sql).bind($key).bind($version).bind(progress).execute(&mut *$transaction).await?;
        }
        for Proposal { round, basis, body } in $commit.proposals {
            let sql = "INSERT INTO hypotheses (session, round, outline, body) VALUES ($1, $2, $3, $4)";
            query(sql).bind($key).bind(round).bind(basis).bind(body).execute(&mut *$transaction).await?;
        }
        if let Some(EventBatch { total, body }) = &$commit.events {
            let sql = "INSERT INTO events (session, total, body) VALUES ($1, $2, $3)";
            query(sql).bind($key).bind(total).bind(body).execute(&mut *$transaction).await?;
        }
        $transaction.commit().await
    }};
}

impl Store {
    /// Stores a session, with `first` as its version 1, and gives its key.
    pub async fn create_session(
        &self,
        id: &str,
        automaton: Option<i64>,
        config: &str,
        first: &Commit<'_>,
    ) -> Result<i64> {
        const SQL: &str = "INSERT INTO sessions (id, automaton, config, created) VALUES ($1, $2, $3, $4) RETURNING key";
        with!(self, write pool => {
            let mut transaction = pool.begin().await?;
            let key: i64 = query_scalar(SQL).bind(id).bind(automaton).bind(config).bind(now()).fetch_one(&mut *transaction).await?;
            record!(transaction, key, 1i64, first)?;
            Ok(key)
        })
    }

    /// Gives false, and stores nothing, if the session has this `version` already or is gone.
    pub async fn commit(&self, key: i64, version: i64, commit: &Commit<'_>) -> Result<bool> {
        with!(self, write pool => {
            let written = async {
                if commit.listing.is_none() {
                    return query(APPEND).bind(key).bind(version).bind(&commit.entry).execute(pool).await.map(drop);
                }
                let mut transaction = pool.begin().await?;
                record!(transaction, key, version, commit)
            };
            match written.await {
                Err(sqlx::Error::Database(error)) if error.is_unique_violation() || error.is_foreign_key_violation() => Ok(false),
                written => written.map(|()| true),
            }
        })
    }

    /// The entries after `version`, in order; or `None` if the session is gone.
    pub async fn log(&self, key: i64, version: i64) -> Result<Option<Vec<Vec<u8>>>> {
        const SQL: &str =
            "SELECT body FROM sessions LEFT JOIN log ON session = key AND version > $2 WHERE key = $1 ORDER BY version";
        let rows: Vec<Option<Vec<u8>>> =
            with!(self, read pool => query_scalar(SQL).bind(key).bind(version).fetch_all(pool).await)?;
        Ok((!rows.is_empty()).then(|| rows.into_iter().flatten().collect()))
    }

    /// The latest progress, and the version that wrote it.
    pub async fn progress(&self, key: i64) -> Result<Option<(i64, String)>> {
        with!(self, read pool => query_as("SELECT version, body FROM progress WHERE session = $1").bind(key).fetch_optional(pool).await)
    }

    /// The hypothesis of `round`, or the latest.
    pub async fn hypothesis(&self, key: i64, round: Option<i64>) -> Result<Option<Vec<u8>>> {
        const SQL: &str =
            "SELECT body FROM hypotheses WHERE session = $1 AND round BETWEEN $2 AND $3 ORDER BY round DESC LIMIT 1";
        let first = round.unwrap_or(0);
        let last = round.unwrap_or(i64::MAX);
        with!(self, read pool => query_scalar(SQL).bind(key).bind(first).bind(last).fetch_optional(pool).await)
    }

    pub async fn basis(&self, key: i64, round: i64) -> Result<Option<String>> {
        const SQL: &str = "SELECT outline FROM hypotheses WHERE session = $1 AND round = $2";
        with!(self, read pool => query_scalar(SQL).bind(key).bind(round).fetch_optional(pool).await)
    }

    /// The batches that hold the `count` events from number `first` on, each with the total at its end.
    pub async fn events(&self, key: i64, first: i64, count: i64) -> Result<Vec<(i64, String)>> {
        const SQL: &str = "SELECT total, body FROM events WHERE session = $1 AND total > $2 AND total <= \
                           coalesce((SELECT min(total) FROM events WHERE session = $1 AND total >= $3), $3) ORDER BY total";
        with!(self, read pool => query_as(SQL).bind(key).bind(first).bind(first.saturating_add(count)).fetch_all(pool).await)
    }
}
