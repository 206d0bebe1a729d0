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
/// The lock ends with the transaction, so a replica that vanishes while it migrates does not keep it.
/// Its number is "wfalearn" in ASCII.
const MIGRATE_ALONE: &str =
    "SET LOCAL lock_timeout = 0; SET LOCAL statement_timeout = 0; SELECT pg_advisory_xact_lock(8603671256323158638)";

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
    within(MIGRATING, migrate(connection)).await.map_err(unusable)?;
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

async fn migrate(mut connection: PgConnection) -> sqlx::Result<()> {
    let mut transaction = connection.begin().await?;
    sqlx::raw_sql(MIGRATE_ALONE).execute(&mut *transaction).await?;
    migrations::postgres().set_locking(false).run(&mut *transaction).await?;
    transaction.commit().await?;
    connection.close().await
}
