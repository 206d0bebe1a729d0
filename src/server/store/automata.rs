//! Registered automata.

use sqlx::{query, query_as, query_scalar};

use super::database::{Store, with};
use super::failure::is_conflict;
use super::ids::{Receipt, columns, plausible};
use super::rows::{Rows, page_of};
use crate::error::Result;

impl Store {
    /// Gives its key; or `None`, and stores nothing, if a request with the same `receipt` was first.
    pub async fn add_automaton(
        &self,
        id: &str,
        summary: &str,
        body: &[u8],
        receipt: Option<&Receipt>,
    ) -> Result<Option<i64>> {
        const SQL: &str = "INSERT INTO automata (id, summary, body, request_key, request_digest) \
            VALUES ($1, $2, $3, $4, $5) RETURNING key";
        let (request, digest) = columns(receipt);
        with!(self, write connection => {
            let insert = query_scalar(SQL).bind(id).bind(summary).bind(body).bind(request).bind(digest);
            // Fetching every row runs the statement to its commit, so that a failure there is seen.
            match insert.fetch_all(connection).await {
                Err(error) if is_conflict(&error) => Ok(None),
                keys => Ok(keys?.pop()),
            }
        })
    }

    /// The id and the summary of the automaton that a request with this key has made, and the digest of that request.
    pub async fn automaton_made_by(&self, key: &str) -> Result<Option<(String, String, String)>> {
        const SQL: &str = "SELECT id, summary, request_digest FROM automata WHERE request_key = $1";
        with!(self, read connection => query_as(SQL).bind(key).fetch_optional(connection).await)
    }

    /// Keys and summaries.
    pub async fn automata(&self, after: i64, limit: i64) -> Result<Rows<(i64, String)>> {
        const SQL: &str = "SELECT key, summary FROM automata WHERE key > $1 AND NOT deleted ORDER BY key LIMIT $2";
        with!(self, read connection => {
            let rows = query_as(SQL).bind(after).bind(limit).fetch(connection);
            page_of(rows, |(_, summary): &(i64, String)| summary.len()).await
        })
    }

    pub async fn automaton_key(&self, id: &str) -> Result<Option<i64>> {
        const SQL: &str = "SELECT key FROM automata WHERE id = $1 AND NOT deleted";
        with!(self, read connection => query_scalar(SQL).bind(plausible(id)).fetch_optional(connection).await)
    }

    pub async fn automaton(&self, key: i64) -> Result<Option<Vec<u8>>> {
        with!(self, read connection => {
            query_scalar("SELECT body FROM automata WHERE key = $1").bind(key).fetch_optional(connection).await
        })
    }

    /// Whether it was there.
    pub async fn delete_automaton(&self, id: &str) -> Result<bool> {
        const SQL: &str = "UPDATE automata SET deleted = TRUE, request_key = NULL WHERE id = $1 AND NOT deleted";
        let found = with!(self, write connection => {
            query(SQL).bind(plausible(id)).execute(connection).await.map(|done| done.rows_affected() > 0)
        })?;
        self.purge().await;
        Ok(found)
    }

    /// Frees the deleted automata that no session needs. If it fails, the next deletion does it.
    pub(super) async fn purge(&self) {
        const SQL: &str =
            "DELETE FROM automata WHERE deleted AND NOT EXISTS (SELECT 1 FROM sessions WHERE automaton = automata.key)";
        _ = with!(self, write connection => query(SQL).execute(connection).await.map(drop));
    }
}
