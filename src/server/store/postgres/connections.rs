//! The pool of connections.
//!
//! A connection goes back only after a call that has succeeded, and is closed after any other. sqlx's own pool
//! would first ping it with no time limit, so that each silent link would cost a slot for good.

use std::io;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use sqlx::postgres::PgConnectOptions;
use sqlx::{ConnectOptions, Connection, PgConnection};
use tokio::sync::{Semaphore, SemaphorePermit};
use tokio_util::sync::CancellationToken;

use crate::server::store::failure::within;

/// One more is for listening.
const CONNECTIONS: usize = 15;
/// A request waits this long for a free connection, and as long for a new one.
pub(super) const WAIT: Duration = Duration::from_secs(4);
/// A connection that was in use this recently is trusted without a ping, which would double an answer's round trips.
const RECENTLY: Duration = Duration::from_millis(200);
const PING: Duration = Duration::from_secs(2);
/// PostgreSQL drops a replica that has vanished within about 15 s, and meanwhile its locks tie up no other connection for
/// long. These are no start-up parameters, because PgBouncer refuses those.
const TIMEOUTS: &str = "SET idle_in_transaction_session_timeout = '10s'; SET lock_timeout = '2s'; \
    SET statement_timeout = '20s'; SET tcp_keepalives_idle = 6; SET tcp_keepalives_interval = 3; SET tcp_keepalives_count = 3";
/// A call that has outlasted `statement_timeout` by this much is on a silent link.
const PATIENCE: Duration = Duration::from_secs(22);

pub(in crate::server::store) struct Connections {
    pub(super) options: PgConnectOptions,
    /// Each with the time of its last use.
    idle: Mutex<Vec<(PgConnection, Instant)>>,
    slots: Semaphore,
    /// That of the calls which begin now.
    route: Mutex<Route>,
}

/// The way to the database, until it is found to be silent.
#[derive(Clone, Default)]
pub(in crate::server::store) struct Route(CancellationToken);

impl Route {
    /// Runs a `call`, unless this or another connection shows that it will get no answer.
    pub async fn carry<T>(&self, call: impl Future<Output = sqlx::Result<T>>) -> sqlx::Result<T> {
        let silence = || io::Error::new(io::ErrorKind::ConnectionAborted, "the link to it has gone silent");
        self.0.run_until_cancelled(within(PATIENCE, call)).await.unwrap_or_else(|| Err(silence().into()))
    }
}

/// Dropping it closes the connection.
pub(in crate::server::store) struct Borrowed<'a> {
    pub connection: PgConnection,
    pub route: Route,
    _slot: SemaphorePermit<'a>,
}

pub(super) async fn connect(options: &PgConnectOptions) -> sqlx::Result<PgConnection> {
    let mut connection = options.connect().await?;
    sqlx::raw_sql(TIMEOUTS).execute(&mut connection).await?;
    Ok(connection)
}

impl Connections {
    pub(super) fn new(options: PgConnectOptions) -> Self {
        Self { options, idle: Mutex::default(), slots: Semaphore::new(CONNECTIONS), route: Mutex::default() }
    }

    pub async fn borrow(&self) -> sqlx::Result<Borrowed<'_>> {
        let Ok(Ok(slot)) = tokio::time::timeout(WAIT, self.slots.acquire()).await else {
            return Err(sqlx::Error::PoolTimedOut);
        };
        let connection = match self.take_idle().await {
            Some(connection) => connection,
            None => within(WAIT, connect(&self.options)).await?,
        };
        Ok(Borrowed { connection, route: locked(&self.route).clone(), _slot: slot })
    }

    /// Closes every connection, and ends the calls on them. What has silenced one has most likely silenced them all,
    /// and each call would otherwise hold its session until its own timeout.
    pub(super) fn cut_off(&self) {
        self.idle().clear();
        std::mem::take(&mut *locked(&self.route)).0.cancel();
    }

    /// Takes a connection back, with the `outcome` of its call.
    pub fn give_back<T>(&self, borrowed: Borrowed, outcome: &sqlx::Result<T>) {
        match outcome {
            Ok(_) => self.idle().push((borrowed.connection, Instant::now())),
            // What has broken one connection has most likely broken them all.
            Err(sqlx::Error::Io(_)) => self.idle().clear(),
            Err(_) => {}
        }
    }

    async fn take_idle(&self) -> Option<PgConnection> {
        let (mut connection, used) = self.idle().pop()?;
        if used.elapsed() < RECENTLY || within(PING, connection.ping()).await.is_ok() {
            return Some(connection);
        }
        self.idle().clear();
        None
    }

    fn idle(&self) -> MutexGuard<'_, Vec<(PgConnection, Instant)>> {
        locked(&self.idle)
    }
}

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
