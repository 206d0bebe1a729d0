//! What happens in a session: its log, its latest progress, its hypotheses and its events.

use sqlx::{Connection, query, query_as, query_scalar};

use super::database::{Store, with};
use super::failure::is_conflict;
use super::ids::{Receipt, columns};
use super::rows::{Rows, page_of};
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
    pub time: i64,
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

/// What the row of a session begins with.
pub(crate) struct NewRow<'a> {
    pub id: &'a str,
    pub automaton: Option<i64>,
    pub config: &'a str,
    pub created: i64,
    pub receipt: Option<&'a Receipt>,
}

/// A log is read this many entries at a time, so that no statement takes long.
const ENTRIES_AT_ONCE: i64 = 50_000;
const APPEND: &str = "INSERT INTO log (session, version, body) VALUES ($1, $2, $3)";

/// Writes `commit` as `version` of the session `key`, and ends the `transaction`.
macro_rules! record {
    ($transaction:ident, $key:expr, $version:expr, $commit:expr) => {{
        query(APPEND).bind($key).bind($version).bind(&$commit.entry).execute(&mut *$transaction).await?;
        if let Some(Listing { status, summary, time }) = &$commit.listing {
            let sql = "UPDATE sessions SET revision = $2, status = $3, summary = $4, updated = $5, touched = $5, crashes = 0 \
                WHERE key = $1";
            query(sql).bind($key).bind($version).bind(status).bind(summary).bind(time).execute(&mut *$transaction).await?;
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
            let sql = "INSERT INTO hypotheses (session, round, outline, body) VALUES ($1, $2, $3, $4) \
                ON CONFLICT (session, round) DO UPDATE SET body = excluded.body";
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
    /// Stores a session, with `first` as its version 1, and gives its key. Gives `None`, and stores nothing, if a request
    /// with the same receipt was first or the automaton is gone.
    pub async fn create_session(&self, row: NewRow<'_>, first: &Commit<'_>) -> Result<Option<i64>> {
        const SQL: &str = "INSERT INTO sessions (id, automaton, config, created, request_key, request_digest) \
            VALUES ($1, $2, $3, $4, $5, $6) RETURNING key";
        let (request, digest) = columns(row.receipt);
        with!(self, write connection => {
            let written = async {
                let mut transaction = connection.begin().await?;
                let insert = query_scalar(SQL).bind(row.id).bind(row.automaton).bind(row.config).bind(row.created);
                let key: i64 = insert.bind(request).bind(digest).fetch_one(&mut *transaction).await?;
                record!(transaction, key, 1i64, first)?;
                Ok(key)
            };
            match written.await {
                // The ping sends the rollback.
                Err(error) if is_conflict(&error) => connection.ping().await.map(|()| None),
                written => written.map(Some),
            }
        })
    }

    /// Gives false, and stores nothing, if the session has this `version` already or is gone.
    pub async fn commit(&self, key: i64, version: i64, commit: &Commit<'_>) -> Result<bool> {
        with!(self, write connection => {
            let written = async {
                if commit.listing.is_none() {
                    return query(APPEND).bind(key).bind(version).bind(&commit.entry).execute(&mut *connection).await.map(drop);
                }
                let mut transaction = connection.begin().await?;
                record!(transaction, key, version, commit)
            };
            match written.await {
                Err(error) if is_conflict(&error) => connection.ping().await.map(|()| false),
                written => written.map(|()| true),
            }
        })
    }

    /// The entries after `version`, in order; or `None` if the session is gone.
    pub async fn log(&self, key: i64, mut version: i64) -> Result<Option<Vec<Vec<u8>>>> {
        const SQL: &str = "SELECT body FROM sessions LEFT JOIN log ON session = key AND version BETWEEN $2 AND $3 \
            WHERE key = $1 ORDER BY version";
        let mut entries = Vec::new();
        loop {
            let last = version + ENTRIES_AT_ONCE;
            let rows: Vec<Option<Vec<u8>>> = with!(self, read connection => {
                query_scalar(SQL).bind(key).bind(version + 1).bind(last).fetch_all(connection).await
            })?;
            let count = rows.len() as i64;
            entries.extend(rows.into_iter().flatten());
            if count < ENTRIES_AT_ONCE {
                return Ok((count > 0).then_some(entries));
            }
            version = last;
        }
    }

    /// The number of the last entry.
    pub async fn version(&self, key: i64) -> Result<i64> {
        const SQL: &str = "SELECT coalesce(max(version), 0) FROM log WHERE session = $1";
        with!(self, read connection => query_scalar(SQL).bind(key).fetch_one(connection).await)
    }

    /// The latest progress, and the version that wrote it.
    pub async fn progress(&self, key: i64) -> Result<Option<(i64, String)>> {
        with!(self, read connection => {
            query_as("SELECT version, body FROM progress WHERE session = $1").bind(key).fetch_optional(connection).await
        })
    }

    /// The hypothesis of `round`, or the latest.
    pub async fn hypothesis(&self, key: i64, round: Option<i64>) -> Result<Option<Vec<u8>>> {
        const SQL: &str =
            "SELECT body FROM hypotheses WHERE session = $1 AND round BETWEEN $2 AND $3 ORDER BY round DESC LIMIT 1";
        let first = round.unwrap_or(0);
        let last = round.unwrap_or(i64::MAX);
        with!(self, read connection => {
            query_scalar(SQL).bind(key).bind(first).bind(last).fetch_optional(connection).await
        })
    }

    pub async fn basis(&self, key: i64, round: i64) -> Result<Option<String>> {
        const SQL: &str = "SELECT outline FROM hypotheses WHERE session = $1 AND round = $2";
        with!(self, read connection => query_scalar(SQL).bind(key).bind(round).fetch_optional(connection).await)
    }

    /// The batches that hold the `count` events from number `first` on, each with the total at its end.
    pub async fn events(&self, key: i64, first: i64, count: i64) -> Result<Rows<(i64, String)>> {
        const SQL: &str = "SELECT total, body FROM events WHERE session = $1 AND total > $2 AND total <= \
                           coalesce((SELECT min(total) FROM events WHERE session = $1 AND total >= $3), $3) ORDER BY total";
        with!(self, read connection => {
            let batches = query_as(SQL).bind(key).bind(first).bind(first.saturating_add(count)).fetch(connection);
            page_of(batches, |(_, body): &(i64, String)| body.len()).await
        })
    }
}
