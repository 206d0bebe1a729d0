//! Reads a URL as libpq would, where sqlx is more lenient. No message repeats a value, which may be a password.

use sqlx::ConnectOptions;
use sqlx::postgres::{PgConnectOptions, PgSslMode};
use url::Url;

use crate::error::{Code, Error, Result, nearest, quote};

const ROOTS: [&str; 3] = ["sslrootcert", "ssl-root-cert", "ssl-ca"];
/// The others that sqlx reads.
const PARAMETERS: [&str; 15] = [
    "sslmode",
    "ssl-mode",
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
    let mut options = PgConnectOptions::from_url(&url).map_err(wrong)?.extra_float_digits(None);
    let in_url = url.query_pairs().filter(|(name, _)| ROOTS.contains(&name.as_ref())).last();
    let roots = in_url.map(|(_, file)| file.into_owned()).or_else(|| std::env::var("PGSSLROOTCERT").ok());
    if roots.is_some() && matches!(options.get_ssl_mode(), PgSslMode::Require) {
        options = options.ssl_mode(PgSslMode::VerifyCa);
    }
    if roots.is_none()
        && let Some(file) = std::env::var_os("SSL_CERT_FILE")
    {
        options = options.ssl_root_cert(file);
    }
    Ok(options.disable_statement_logging())
}

/// A slip of the hand is refused. Any other name may be there for another program that is given the same URL.
fn check_parameter(name: &str) -> Result<()> {
    let known = [&ROOTS[..], &PARAMETERS].concat();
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
