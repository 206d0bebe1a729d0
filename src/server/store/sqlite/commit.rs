//! Writes a commit as one transaction.

use sqlx::{Connection, SqliteConnection, query, query_scalar};

use crate::server::store::commit::{APPEND, Commit, CommitWriter, EventBatch, Listing, NewRow, Proposal};
use crate::server::store::ids::columns;

impl CommitWriter for SqliteConnection {
    async fn write_first(&mut self, row: &NewRow<'_>, first: &Commit<'_>) -> sqlx::Result<i64> {
        const SQL: &str = "INSERT INTO sessions (id, automaton, config, created, request_key, request_digest) \
            VALUES ($1, $2, $3, $4, $5, $6) RETURNING key";
        let (request, digest) = columns(row.receipt);
        let mut transaction = self.begin().await?;
        let insert = query_scalar(SQL).bind(row.id).bind(row.automaton).bind(row.config).bind(row.created);
        let key = insert.bind(request).bind(digest).fetch_one(&mut *transaction).await?;
        record(&mut transaction, key, 1, first).await?;
        transaction.commit().await?;
        Ok(key)
    }

    async fn write_next(&mut self, key: i64, version: i64, commit: &Commit<'_>) -> sqlx::Result<()> {
        let mut transaction = self.begin().await?;
        record(&mut transaction, key, version, commit).await?;
        transaction.commit().await
    }
}

async fn record(connection: &mut SqliteConnection, key: i64, version: i64, commit: &Commit<'_>) -> sqlx::Result<()> {
    query(APPEND).bind(key).bind(version).bind(&commit.entry).execute(&mut *connection).await?;
    if let Some(Listing { status, summary, time }) = &commit.listing {
        let sql = "UPDATE sessions SET revision = $2, status = $3, summary = $4, updated = $5, touched = $5, crashes = 0, \
            computing = CASE WHEN $3 = 'running' THEN computing ELSE 0 END WHERE key = $1";
        query(sql).bind(key).bind(version).bind(status).bind(summary).bind(time).execute(&mut *connection).await?;
    }
    if let Some(config) = &commit.config {
        query("UPDATE sessions SET config = $2 WHERE key = $1")
            .bind(key)
            .bind(config)
            .execute(&mut *connection)
            .await?;
    }
    if let Some(progress) = &commit.progress {
        let sql = "INSERT INTO progress (session, version, body) VALUES ($1, $2, $3) \
            ON CONFLICT (session) DO UPDATE SET version = excluded.version, body = excluded.body";
        query(sql).bind(key).bind(version).bind(progress).execute(&mut *connection).await?;
    }
    for Proposal { round, basis, body } in commit.proposals {
        let sql = "INSERT INTO hypotheses (session, round, outline, body) VALUES ($1, $2, $3, $4) \
            ON CONFLICT (session, round) DO UPDATE SET body = excluded.body";
        query(sql).bind(key).bind(round).bind(basis).bind(body).execute(&mut *connection).await?;
    }
    if let Some(EventBatch { total, body }) = &commit.events {
        let sql = "INSERT INTO events (session, total, body) VALUES ($1, $2, $3)";
        query(sql).bind(key).bind(total).bind(body).execute(&mut *connection).await?;
    }
    Ok(())
}
