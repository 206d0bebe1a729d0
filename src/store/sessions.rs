//! The row of each session: what lists show, and who computes it.

use sqlx::{ColumnIndex, Decode, FromRow, Row, Type, query, query_as, query_scalar};

use super::database::{CHANNEL, Pools, Store, with};
use super::ids::plausible;
use crate::clock::now;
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
        with!(self, read pool => query_as("SELECT * FROM sessions WHERE id = $1").bind(plausible(id)).fetch_optional(pool).await)
    }

    /// The newest first.
    pub async fn heads(&self, before: i64, status: Option<&str>, limit: i64) -> Result<Vec<Head>> {
        const SQL: &str =
            "SELECT * FROM sessions WHERE key < $1 AND ($2 = '' OR status = $2) ORDER BY key DESC LIMIT $3";
        with!(self, read pool => query_as(SQL).bind(before).bind(status.unwrap_or("")).bind(limit).fetch_all(pool).await)
    }

    pub async fn count_by_status(&self) -> Result<Vec<(String, i64)>> {
        with!(self, read pool => query_as("SELECT status, count(*) FROM sessions GROUP BY status").fetch_all(pool).await)
    }

    /// Whether it was there.
    pub async fn delete_session(&self, id: &str) -> Result<bool> {
        const SQL: &str = "DELETE FROM sessions WHERE id = $1";
        let found = with!(self, write pool => query(SQL).bind(plausible(id)).execute(pool).await.map(|done| done.rows_affected() > 0))?;
        self.announce(plausible(id)).await;
        self.purge().await;
        Ok(found)
    }

    /// Deletes one session of this `status` that last changed `before` then, and gives its id.
    pub async fn delete_old(&self, status: &str, before: i64) -> Result<Option<String>> {
        const SQL: &str = "DELETE FROM sessions WHERE status = $1 AND updated <= $2 AND key = \
                           (SELECT key FROM sessions WHERE status = $1 AND updated <= $2 LIMIT 1) RETURNING id";
        let mut ids: Vec<String> =
            with!(self, write pool => query_scalar(SQL).bind(status).bind(before).fetch_all(pool).await)?;
        self.purge().await;
        Ok(ids.pop())
    }

    /// Says that this server computes the session now. Gives whether the session is still there.
    pub async fn heartbeat(&self, key: i64) -> Result<bool> {
        self.touch(key, now()).await
    }

    /// Says that this server has let go of the session, so that another takes it over at once.
    pub async fn release(&self, key: i64) -> Result<bool> {
        self.touch(key, 0).await
    }

    async fn touch(&self, key: i64, time: i64) -> Result<bool> {
        const SQL: &str = "UPDATE sessions SET touched = $2 WHERE key = $1";
        with!(self, write pool => query(SQL).bind(key).bind(time).execute(pool).await.map(|done| done.rows_affected() > 0))
    }

    /// Takes over the running sessions that nobody has touched since `before`, and gives their ids.
    pub async fn claim(&self, before: i64) -> Result<Vec<String>> {
        const ANY: &str = "SELECT key FROM sessions WHERE status = 'running' AND touched < $1 LIMIT 1";
        const SQL: &str = "UPDATE sessions SET touched = $2 WHERE status = 'running' AND touched < $1 RETURNING id";
        match with!(self, read pool => query_scalar::<_, i64>(ANY).bind(before).fetch_optional(pool).await)? {
            Some(_) => with!(self, write pool => query_scalar(SQL).bind(before).bind(now()).fetch_all(pool).await),
            None => Ok(Vec::new()),
        }
    }

    /// Wakes those who wait for the session on other servers. They also look by themselves, so it may fail.
    pub async fn announce(&self, id: &str) {
        if let Pools::Postgres(pool) = &self.pools {
            _ = query("SELECT pg_notify($1, $2)")
                .bind(CHANNEL)
                .bind(format!("{} {id}", self.origin))
                .execute(pool)
                .await;
        }
    }
}
