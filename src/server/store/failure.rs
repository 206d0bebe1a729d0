//! Sorts the failures of a database into those that pass, which are `unavailable`, and those that last.

use std::io;
use std::time::Duration;

use sqlx::error::DatabaseError;
use sqlx::sqlite::SqliteError;

use crate::error::{Code, Error};

/// The classes and codes of PostgreSQL that say nothing about the statement: a lost connection, a standby or an ended
/// transaction, a login or a database that is being set up, a deadlock, no resources, a lock, a shutdown or a timeout,
/// and a disk error.
const PASSING_STATES: [&str; 10] = ["08", "25006", "25P0", "28", "3D", "40", "53", "55", "57", "58"];
/// The same for SQLite: busy, locked, no memory, interrupted, a disk error, full, cannot open, and a race for its log.
const PASSING_CODES: [i32; 8] = [5, 6, 7, 9, 10, 13, 14, 15];

pub(super) fn failed(error: sqlx::Error) -> Error {
    tracing::warn!(%error, "the database failed");
    if will_pass(&error) {
        Code::Unavailable.because(format!("the database failed, so send the request again: {}", cause(&error)))
    } else {
        Code::Internal.because(format!("the database refuses this, and would again: {}", cause(&error)))
    }
}

pub(super) fn cause(error: &sqlx::Error) -> String {
    match error {
        sqlx::Error::PoolTimedOut => "all its connections are busy".into(),
        sqlx::Error::Io(error) => error.to_string(),
        sqlx::Error::Database(error) => error.message().into(),
        error => error.to_string(),
    }
}

fn will_pass(error: &sqlx::Error) -> bool {
    use sqlx::Error::{Database, Io, PoolClosed, PoolTimedOut, Protocol, Tls, WorkerCrashed};
    match error {
        Database(refusal) => refusal_will_pass(refusal.as_ref()),
        Io(_) | Tls(_) | Protocol(_) | PoolTimedOut | PoolClosed | WorkerCrashed => true,
        _ => false,
    }
}

fn refusal_will_pass(refusal: &dyn DatabaseError) -> bool {
    let code = refusal.code().unwrap_or_default();
    if refusal.try_downcast_ref::<SqliteError>().is_some() {
        // The low byte of an extended code is the primary one.
        return code.parse::<i32>().is_ok_and(|code| PASSING_CODES.contains(&(code & 0xff)));
    }
    PASSING_STATES.iter().any(|state| code.starts_with(state))
}

/// Whether a row could not be added because its place is taken, or its owner is gone.
pub(super) fn is_conflict(error: &sqlx::Error) -> bool {
    error.as_database_error().is_some_and(|error| error.is_unique_violation() || error.is_foreign_key_violation())
}

/// Gives up on a `call` that takes longer than `time`.
pub(super) async fn within<T>(time: Duration, call: impl Future<Output = sqlx::Result<T>>) -> sqlx::Result<T> {
    let silence = || io::Error::new(io::ErrorKind::TimedOut, format!("it has not answered for {} s", time.as_secs()));
    tokio::time::timeout(time, call).await.unwrap_or_else(|_| Err(silence().into()))
}
