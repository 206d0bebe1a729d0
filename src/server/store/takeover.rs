//! Who computes a running session.
//!
//! On PostgreSQL these statements pass over a locked row. Its holder may have vanished, and must not hold up the rest.

use sqlx::{query, query_as, query_scalar};

use super::database::{Store, with};
use crate::clock::now;
use crate::error::Result;

/// Takes over the rows that a query gives. A server that has ended counts as a crash only if it was computing.
macro_rules! claim {
    ($lock:literal) => {
        concat!(
            "UPDATE sessions SET touched = $2, crashes = crashes + computing, computing = 0 ",
            "WHERE key IN (SELECT key FROM sessions WHERE status = 'running' AND touched < $1 ",
            $lock,
            ") RETURNING id, crashes"
        )
    };
}

impl Store {
    /// Says that this server has the session, and whether it `is_computing` for it or only waits for the store.
    /// Gives whether the session is still there.
    pub async fn heartbeat(&self, key: i64, is_computing: bool) -> Result<bool> {
        const ALONE: &str = "UPDATE sessions SET touched = $2, computing = $3 WHERE key = $1 RETURNING key";
        const SHARED: &str = "WITH beat AS (UPDATE sessions SET touched = $2, computing = $3 WHERE key IN \
            (SELECT key FROM sessions WHERE key = $1 FOR NO KEY UPDATE SKIP LOCKED)) \
            SELECT key FROM sessions WHERE key = $1";
        let sql = if self.is_shared() { SHARED } else { ALONE };
        let found: Vec<i64> = with!(self, write connection => {
            query_scalar(sql).bind(key).bind(now()).bind(i64::from(is_computing)).fetch_all(connection).await
        })?;
        Ok(!found.is_empty())
    }

    /// Says that this server has let go of the session, so that another takes it over at once.
    pub async fn release(&self, key: i64) -> Result<()> {
        self.set_alive(key, 0).await
    }

    /// Says that this server was held up by the database, and has not crashed.
    pub async fn reappear(&self, key: i64) -> Result<()> {
        self.set_alive(key, now()).await
    }

    async fn set_alive(&self, key: i64, time: i64) -> Result<()> {
        const SQL: &str = "UPDATE sessions SET touched = $2, crashes = 0, computing = 0 WHERE key = $1";
        with!(self, write connection => query(SQL).bind(key).bind(time).execute(connection).await.map(drop))
    }

    /// Takes over the running sessions that nobody has touched since `before`. Gives the id of each, and how many
    /// servers in a row have vanished while they computed it.
    pub async fn claim(&self, before: i64) -> Result<Vec<(String, i64)>> {
        const ANY: &str = "SELECT key FROM sessions WHERE status = 'running' AND touched < $1 LIMIT 1";
        let any: Option<i64> =
            with!(self, read connection => query_scalar(ANY).bind(before).fetch_optional(connection).await)?;
        if any.is_none() {
            return Ok(Vec::new());
        }
        let sql = if self.is_shared() { claim!("FOR NO KEY UPDATE SKIP LOCKED") } else { claim!("") };
        with!(self, write connection => query_as(sql).bind(before).bind(now()).fetch_all(connection).await)
    }
}
