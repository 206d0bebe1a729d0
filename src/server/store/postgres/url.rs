//! Reads a URL as libpq would, where sqlx is more lenient. No message repeats a value, which may be a password.

use sqlx::ConnectOptions;
use sqlx::postgres::{PgConnectOptions, PgSslMode};
use url::Url;

use super::roots::with_roots;

use crate::error::{Code, Error, Result, nearest, quote};

const ROOTS: [&str; 3] = ["sslrootcert", "ssl-root-cert", "ssl-ca"];
const MODE: [&str; 2] = ["sslmode", "ssl-mode"];
/// The others that sqlx reads.
const PARAMETERS: [&str; 13] = [
    "sslcert",
    "ssl-cert",
    "sslkey",
    "ssl-key",
    "statement-cache-capacity",
    "host",
    "hostaddr",
    "port",
    "dbname",
    "user",
    "password",
    "application_name",
    "options",
];

pub(super) fn read_url(text: &str) -> Result<PgConnectOptions> {
    let url = Url::parse(text).map_err(wrong)?;
    for (name, _) in url.query_pairs() {
        check_parameter(&name)?;
    }
    // PgBouncer refuses `extra_float_digits`, and no float is stored.
    let options = PgConnectOptions::from_url(&url).map_err(wrong)?.extra_float_digits(None);
    let setting = |names: &[&str], variable: &str| {
        let in_url = url.query_pairs().filter(|(name, _)| names.contains(&name.as_ref())).last();
        in_url
            .map(|(_, value)| value.into_owned())
            .or_else(|| std::env::var(variable).ok())
            .filter(|text| !text.is_empty())
    };
    let mode = setting(&MODE, "PGSSLMODE");
    // sqlx takes a variable that it cannot read for `prefer`, which checks nothing.
    if mode.as_ref().is_some_and(|mode| mode.parse::<PgSslMode>().is_err()) {
        return Err(wrong("PGSSLMODE must be disable, allow, prefer, require, verify-ca or verify-full"));
    }
    let options = with_roots(options, setting(&ROOTS, "PGSSLROOTCERT").as_deref(), mode.is_some()).map_err(wrong)?;
    Ok(options.disable_statement_logging())
}

/// A slip of the hand is refused. Any other name may be there for another program that is given the same URL.
fn check_parameter(name: &str) -> Result<()> {
    let known = [&ROOTS[..], &MODE, &PARAMETERS].concat();
    if known.contains(&name) || name.starts_with("options[") {
        return Ok(());
    }
    if let Some(meant) = nearest(name, &known) {
        return Err(wrong(format_args!("the parameter {} is unknown; did you mean {}?", quote(name), quote(meant))));
    }
    tracing::warn!("--database: the parameter {} is unknown here, and has no effect", quote(name));
    Ok(())
}

fn wrong(why: impl std::fmt::Display) -> Error {
    Code::InvalidRequest.because(format!("--database: {why}"))
}
