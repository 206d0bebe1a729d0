//! Checks a database, and migrates it.

use std::time::Duration;

use sqlx::{Connection, PgConnection};

use super::connections::{Connections, connect};
use super::roots::HiddenRoots;
use super::url::read_url;
use crate::error::{Code, Error, Result};
use crate::server::store::failure::{cause, within};
use crate::server::store::migrations;

const CONNECTING: Duration = Duration::from_secs(10);
const MIGRATING: Duration = Duration::from_secs(600);
const BETWEEN_TRIES: Duration = Duration::from_millis(100);
/// The lock ends with the transaction, so a replica that vanishes while it migrates does not keep it. Nobody queues for
/// it: those that had vanished meanwhile would each get it in turn. Its number is "wfalearn" in ASCII.
const TRY_LOCK: &str = "SELECT pg_try_advisory_xact_lock(8603671256323158638)";
const NO_TIMEOUTS: &str = "SET LOCAL lock_timeout = 0; SET LOCAL statement_timeout = 0";

pub(in crate::server::store) async fn open(url: &str) -> Result<Connections> {
    let options = read_url(url)?;
    let place = format!("PostgreSQL at {}:{}", options.get_host(), options.get_port());
    let unusable = |error| Code::Unavailable.because(format!("cannot open {place}: {}", cause(&error)));
    let hidden = HiddenRoots::for_first_connection(&options);
    let mut connection = within(CONNECTING, connect(&options)).await.map_err(unusable)?;
    drop(hidden);
    if let Some(encoding) = within(CONNECTING, unfit_encoding(&mut connection)).await.map_err(unusable)? {
        return Err(not_utf8(&encoding).at(place));
    }
    if !within(CONNECTING, is_migrated(&mut connection)).await.map_err(unusable)? {
        within(MIGRATING, migrate(&mut connection)).await.map_err(unusable)?;
    }
    _ = within(CONNECTING, connection.close()).await;
    Ok(Connections::new(options))
}

/// SQL_ASCII keeps any bytes as they are, so a database that is in use with it may stay so.
async fn unfit_encoding(connection: &mut PgConnection) -> sqlx::Result<Option<String>> {
    const SQL: &str = "SELECT current_setting('server_encoding'), to_regclass('sessions') IS NOT NULL";
    let (encoding, is_in_use): (String, bool) = sqlx::query_as(SQL).fetch_one(connection).await?;
    let is_fit = encoding == "UTF8" || (encoding == "SQL_ASCII" && is_in_use);
    Ok((!is_fit).then_some(encoding))
}

fn not_utf8(encoding: &str) -> Error {
    Code::InvalidRequest.because(format!(
        "the database's encoding is {encoding}, and symbols need UTF-8. Make one with `createdb --encoding=UTF8 \
         --template=template0 NAME`; pg_dump and pg_restore move sessions into it"
    ))
}

/// It takes no lock, so that replicas which merely start cannot hold each other up.
async fn is_migrated(connection: &mut PgConnection) -> sqlx::Result<bool> {
    const HAS_TABLE: &str = "SELECT to_regclass('_sqlx_migrations') IS NOT NULL";
    const APPLIED: &str = "SELECT checksum FROM _sqlx_migrations WHERE success ORDER BY version";
    if !sqlx::query_scalar(HAS_TABLE).fetch_one(&mut *connection).await? {
        return Ok(false);
    }
    let applied: Vec<Vec<u8>> = sqlx::query_scalar(APPLIED).fetch_all(connection).await?;
    Ok(migrations::postgres().iter().map(|migration| migration.checksum.to_vec()).eq(applied))
}

async fn migrate(connection: &mut PgConnection) -> sqlx::Result<()> {
    loop {
        let mut transaction = within(CONNECTING, connection.begin()).await?;
        if within(CONNECTING, sqlx::query_scalar(TRY_LOCK).fetch_one(&mut *transaction)).await? {
            sqlx::raw_sql(NO_TIMEOUTS).execute(&mut *transaction).await?;
            migrations::postgres().set_locking(false).run(&mut *transaction).await?;
            return transaction.commit().await;
        }
        within(CONNECTING, transaction.rollback()).await?;
        tokio::time::sleep(BETWEEN_TRIES).await;
    }
}
