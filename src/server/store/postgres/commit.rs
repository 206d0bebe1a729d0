//! Writes a commit as one statement.
//!
//! A transaction of several statements holds its locks between them. If its link went silent there, it would hold them
//! until a timeout, and so might each of those that had waited for it meanwhile. One statement ends without its client.

use sqlx::postgres::PgArguments;
use sqlx::query::QueryScalar;
use sqlx::{PgConnection, Postgres, query_scalar};

use crate::server::store::commit::{Commit, CommitWriter, NewRow};
use crate::server::store::ids::columns;

/// Follows `head`, which must define the `entry` that it adds to the log. So all else waits for that row.
macro_rules! statement {
    ($head:literal, $proposals:literal) => {
        concat!(
            $head,
            $proposals,
            ", progressed AS (INSERT INTO progress (session, version, body) \
                SELECT session, $1, $7 FROM entry WHERE $7 IS NOT NULL \
                ON CONFLICT (session) DO UPDATE SET version = excluded.version, body = excluded.body), \
            told AS (INSERT INTO events (session, total, body) SELECT session, $11, $12 FROM entry WHERE $12 IS NOT NULL) \
            SELECT session FROM entry"
        )
    };
}

/// The statement for a commit with no proposals, and for one with some. If the database refuses those, a session can
/// still store that it has stopped.
macro_rules! statements {
    ($head:literal) => {
        [
            statement!($head, ""),
            statement!(
                $head,
                ", proposed AS (INSERT INTO hypotheses (session, round, outline, body) \
                SELECT session, round, outline, body FROM entry, unnest($8, $9, $10) AS proposal (round, outline, body) \
                ON CONFLICT (session, round) DO UPDATE SET body = excluded.body)"
            ),
        ]
    };
}

const FIRST: [&str; 2] = statements!(
    "WITH made AS (INSERT INTO sessions \
        (revision, status, summary, updated, touched, config, id, automaton, created, request_key, request_digest) \
        VALUES ($1, $3, $4, $5, $5, coalesce($6, $13), $14, $15, $16, $17, $18) RETURNING key), \
    entry AS (INSERT INTO log (session, version, body) SELECT key, $1, $2 FROM made RETURNING session)"
);
const NEXT: [&str; 2] = statements!(
    "WITH entry AS (INSERT INTO log (session, version, body) VALUES ($13, $1, $2) RETURNING session), \
    listed AS (UPDATE sessions SET revision = $1, status = $3, summary = $4, updated = $5, touched = $5, crashes = 0, \
        computing = CASE WHEN $3 = 'running' THEN computing ELSE 0 END, config = coalesce($6, config) \
        WHERE key = (SELECT session FROM entry))"
);

impl CommitWriter for PgConnection {
    async fn write_first(&mut self, row: &NewRow<'_>, first: &Commit<'_>) -> sqlx::Result<i64> {
        let (request, digest) = columns(row.receipt);
        let query = with_commit(FIRST, 1, first).bind(row.config).bind(row.id).bind(row.automaton).bind(row.created);
        // Fetching every row runs the statement to its commit, so that a failure there is seen.
        let keys = query.bind(request).bind(digest).fetch_all(self).await?;
        keys.first().copied().ok_or(sqlx::Error::RowNotFound)
    }

    async fn write_next(&mut self, key: i64, version: i64, commit: &Commit<'_>) -> sqlx::Result<()> {
        with_commit(NEXT, version, commit).bind(key).fetch_all(self).await.map(drop)
    }
}

/// Binds the first twelve parameters.
fn with_commit<'a>(
    [plain, proposing]: [&'static str; 2],
    version: i64,
    commit: &'a Commit,
) -> QueryScalar<'a, Postgres, i64, PgArguments> {
    let Commit { entry, config, listing, progress, proposals, events } = commit;
    query_scalar(if proposals.is_empty() { plain } else { proposing })
        .bind(version)
        .bind(entry)
        .bind(listing.as_ref().map(|listing| listing.status))
        .bind(listing.as_ref().map(|listing| &listing.summary))
        .bind(listing.as_ref().map(|listing| listing.time))
        .bind(config)
        .bind(progress)
        .bind(proposals.iter().map(|proposal| proposal.round).collect::<Vec<_>>())
        .bind(proposals.iter().map(|proposal| proposal.basis.as_str()).collect::<Vec<_>>())
        .bind(proposals.iter().map(|proposal| proposal.body.as_slice()).collect::<Vec<_>>())
        .bind(events.as_ref().map(|events| events.total))
        .bind(events.as_ref().map(|events| &events.body))
}
