//! Registered automata.

use sqlx::{query, query_as, query_scalar};

use super::database::{Store, with};
use super::ids::plausible;
use crate::error::Result;

impl Store {
    pub async fn add_automaton(&self, id: &str, summary: &str, body: &[u8]) -> Result<i64> {
        const SQL: &str = "INSERT INTO automata (id, summary, body) VALUES ($1, $2, $3) RETURNING key";
        // Fetching every row runs the statement to its commit, so that a failure there is seen.
        with!(self, write pool => query_scalar(SQL).bind(id).bind(summary).bind(body).fetch_all(pool).await)
            .map(|keys: Vec<i64>| keys[0])
    }

    /// Keys and summaries.
    pub async fn automata(&self, after: i64, limit: i64) -> Result<Vec<(i64, String)>> {
        const SQL: &str = "SELECT key, summary FROM automata WHERE key > $1 AND NOT deleted ORDER BY key LIMIT $2";
        with!(self, read pool => query_as(SQL).bind(after).bind(limit).fetch_all(pool).await)
    }

    pub async fn automaton_key(&self, id: &str) -> Result<Option<i64>> {
        const SQL: &str = "SELECT key FROM automata WHERE id = $1 AND NOT deleted";
        with!(self, read pool => query_scalar(SQL).bind(plausible(id)).fetch_optional(pool).await)
    }

    pub async fn automaton(&self, key: i64) -> Result<Option<Vec<u8>>> {
        with!(self, read pool => query_scalar("SELECT body FROM automata WHERE key = $1").bind(key).fetch_optional(pool).await)
    }

    /// Whether it was there.
    pub async fn delete_automaton(&self, id: &str) -> Result<bool> {
        const SQL: &str = "UPDATE automata SET deleted = TRUE WHERE id = $1 AND NOT deleted";
        let found = with!(self, write pool => query(SQL).bind(plausible(id)).execute(pool).await.map(|done| done.rows_affected() > 0))?;
        self.purge().await;
        Ok(found)
    }

    /// Frees the deleted automata that no session needs. If it fails, the next deletion does it.
    pub(super) async fn purge(&self) {
        const SQL: &str =
            "DELETE FROM automata WHERE deleted AND NOT EXISTS (SELECT 1 FROM sessions WHERE automaton = automata.key)";
        _ = with!(self, write pool => query(SQL).execute(pool).await.map(drop));
    }
}
