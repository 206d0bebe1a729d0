//! The row of each session: what lists show.

use sqlx::{ColumnIndex, Decode, FromRow, Row, Type, query, query_as, query_scalar};

use super::database::{Store, with};
use super::ids::plausible;
use super::rows::{Rows, page_of};
use crate::error::Result;

pub(crate) struct Head {
    pub key: i64,
    pub id: String,
    pub automaton: Option<i64>,
    pub status: String,
    pub revision: i64,
    pub created: i64,
    pub updated: i64,
    pub summary: String,
    pub config: String,
}

impl<'r, R: Row> FromRow<'r, R> for Head
where
    &'static str: ColumnIndex<R>,
    i64: Decode<'r, R::Database> + Type<R::Database>,
    String: Decode<'r, R::Database> + Type<R::Database>,
{
    fn from_row(row: &'r R) -> sqlx::Result<Self> {
        Ok(Self {
            key: row.try_get("key")?,
            id: row.try_get("id")?,
            automaton: row.try_get("automaton")?,
            status: row.try_get("status")?,
            revision: row.try_get("revision")?,
            created: row.try_get("created")?,
            updated: row.try_get("updated")?,
            summary: row.try_get("summary")?,
            config: row.try_get("config")?,
        })
    }
}

impl Store {
    pub async fn head(&self, id: &str) -> Result<Option<Head>> {
        with!(self, read connection => {
            query_as("SELECT * FROM sessions WHERE id = $1").bind(plausible(id)).fetch_optional(connection).await
        })
    }

    /// The id of the session that a request with this key has made, and the digest of that request.
    pub async fn session_made_by(&self, key: &str) -> Result<Option<(String, String)>> {
        const SQL: &str = "SELECT id, request_digest FROM sessions WHERE request_key = $1";
        with!(self, read connection => query_as(SQL).bind(key).fetch_optional(connection).await)
    }

    /// The newest first.
    pub async fn heads(&self, before: i64, status: Option<&str>, limit: i64) -> Result<Rows<Head>> {
        const SQL: &str =
            "SELECT * FROM sessions WHERE key < $1 AND ($2 = '' OR status = $2) ORDER BY key DESC LIMIT $3";
        with!(self, read connection => {
            let heads = query_as(SQL).bind(before).bind(status.unwrap_or("")).bind(limit).fetch(connection);
            page_of(heads, |head: &Head| head.config.len() + head.summary.len()).await
        })
    }

    pub async fn count_by_status(&self) -> Result<Vec<(String, i64)>> {
        with!(self, read connection => {
            query_as("SELECT status, count(*) FROM sessions GROUP BY status").fetch_all(connection).await
        })
    }

    /// Whether it was there.
    pub async fn delete_session(&self, id: &str) -> Result<bool> {
        const SQL: &str = "DELETE FROM sessions WHERE id = $1";
        let found = with!(self, write connection => {
            query(SQL).bind(plausible(id)).execute(connection).await.map(|done| done.rows_affected() > 0)
        })?;
        self.announce(plausible(id)).await;
        self.purge().await;
        Ok(found)
    }

    /// Deletes one session of this `status` that last changed `before` then, and gives its id.
    pub async fn delete_old(&self, status: &str, before: i64) -> Result<Option<String>> {
        const SQL: &str = "DELETE FROM sessions WHERE status = $1 AND updated <= $2 AND key = \
                           (SELECT key FROM sessions WHERE status = $1 AND updated <= $2 LIMIT 1) RETURNING id";
        let mut ids: Vec<String> =
            with!(self, write connection => query_scalar(SQL).bind(status).bind(before).fetch_all(connection).await)?;
        self.purge().await;
        Ok(ids.pop())
    }
}
