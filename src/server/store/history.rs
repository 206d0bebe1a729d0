//! What happens in a session: its log, its latest progress, its hypotheses and its events.

use sqlx::{Connection, query, query_as, query_scalar};

use super::commit::{APPEND, Commit, CommitWriter, NewRow};
use super::database::{Store, with};
use super::failure::is_conflict;
use super::rows::{Rows, page_of};
use crate::error::Result;

/// A log is read this many entries at a time, so that no statement takes long.
const ENTRIES_AT_ONCE: i64 = 50_000;
impl Store {
    /// Stores a session, with `first` as its version 1, and gives its key. Gives `None`, and stores nothing, if a request
    /// with the same receipt was first or the automaton is gone.
    pub async fn create_session(&self, row: NewRow<'_>, first: &Commit<'_>) -> Result<Option<i64>> {
        with!(self, write connection => {
            match connection.write_first(&row, first).await {
                // The ping sends the rollback.
                Err(error) if is_conflict(&error) => connection.ping().await.map(|()| None),
                written => written.map(Some),
            }
        })
    }

    /// Gives false, and stores nothing, if the session has this `version` already or is gone.
    pub async fn commit(&self, key: i64, version: i64, commit: &Commit<'_>) -> Result<bool> {
        with!(self, write connection => {
            let written = match commit.listing {
                None => query(APPEND).bind(key).bind(version).bind(&commit.entry).execute(&mut *connection).await.map(drop),
                Some(_) => connection.write_next(key, version, commit).await,
            };
            match written {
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
