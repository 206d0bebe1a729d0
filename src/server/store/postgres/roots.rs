//! Which certificates the database may show, by libpq's rules.
//!
//! sqlx always adds the system's roots to those that it is given. A mode that checks no host name would then take any
//! public certificate for the database. So in such a mode, the system's roots are hidden while sqlx loads them.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use sqlx::postgres::{PgConnectOptions, PgSslMode};

use crate::error::{Code, Result};

/// The value of `sslrootcert` that names no file.
const SYSTEM: &str = "system";
const CERT_FILE: &str = "SSL_CERT_FILE";
const CERT_DIR: &str = "SSL_CERT_DIR";
const EMPTY_FILE: &str = if cfg!(windows) { "NUL" } else { "/dev/null" };
const PEM_START: &str = "-----BEGIN CERTIFICATE-----";

/// `options` with the mode and the roots that follow from `sslrootcert`. The user may have named no mode.
pub(super) fn with_roots(
    options: PgConnectOptions,
    sslrootcert: Option<&str>,
    has_mode: bool,
) -> Result<PgConnectOptions> {
    use PgSslMode::{Require, VerifyCa, VerifyFull};
    let mode = options.get_ssl_mode();
    if sslrootcert == Some(SYSTEM) {
        if has_mode && !matches!(mode, VerifyFull) {
            let detail =
                "sslrootcert=system needs sslmode=verify-full, because anyone can get a certificate from those roots";
            return Err(Code::InvalidRequest.because(detail));
        }
        let has_roots = !rustls_native_certs::load_native_certs().certs.is_empty();
        return Ok(options.ssl_mode(VerifyFull).ssl_root_cert_from_pem(if has_roots {
            Vec::new()
        } else {
            mozilla_roots()
        }));
    }
    if !matches!(mode, Require | VerifyCa | VerifyFull) {
        return Ok(options);
    }
    let own = match sslrootcert {
        Some(text) if text.contains(PEM_START) => Some(text.into()),
        Some(file) => Some(read_roots(Path::new(file))?),
        None => default_file(mode).map(|file| read_roots(&file)).transpose()?,
    };
    Ok(match (mode, own) {
        (Require, None) => options,
        (Require | VerifyCa, Some(own)) => options.ssl_mode(VerifyCa).ssl_root_cert_from_pem(own),
        // Public roots say nothing unless the host's name is checked.
        (_, own) => {
            options.ssl_mode(VerifyFull).ssl_root_cert_from_pem([mozilla_roots(), own.unwrap_or_default()].concat())
        }
    })
}

/// libpq's, if it is there; or else, for `verify-ca`, that of `SSL_CERT_FILE`.
fn default_file(mode: PgSslMode) -> Option<PathBuf> {
    let in_home = std::env::home_dir().map(|home| home.join(".postgresql/root.crt")).filter(|file| file.is_file());
    let named = std::env::var_os(CERT_FILE).filter(|_| matches!(mode, PgSslMode::VerifyCa));
    in_home.or(named.map(PathBuf::from))
}

fn read_roots(file: &Path) -> Result<Vec<u8>> {
    let refusal =
        |why: String| Code::InvalidRequest.because(format!("the root certificates in {}: {why}", file.display()));
    let bytes = std::fs::read(file).map_err(|error| refusal(error.to_string()))?;
    if !String::from_utf8_lossy(&bytes).contains(PEM_START) {
        return Err(refusal("there is none in the format PEM".into()));
    }
    Ok(bytes)
}

fn mozilla_roots() -> Vec<u8> {
    let pem = |root| format!("{PEM_START}\n{}\n-----END CERTIFICATE-----\n", BASE64_STANDARD.encode(root));
    webpki_root_certs::TLS_SERVER_ROOT_CERTS.iter().map(pem).collect::<String>().into()
}

/// While it lives, the system seems to have no roots. sqlx loads them for its first connection, and keeps them for the rest.
pub(super) struct HiddenRoots(Vec<(&'static str, Option<OsString>)>);

impl HiddenRoots {
    /// `None` unless `options` trust their own roots alone.
    pub fn for_first_connection(options: &PgConnectOptions) -> Option<Self> {
        if !matches!(options.get_ssl_mode(), PgSslMode::VerifyCa) {
            return None;
        }
        let hidden = Self([CERT_FILE, CERT_DIR].map(|name| (name, std::env::var_os(name))).into());
        set_variable(CERT_FILE, Some(EMPTY_FILE.into()));
        set_variable(CERT_DIR, None);
        Some(hidden)
    }
}

impl Drop for HiddenRoots {
    fn drop(&mut self) {
        for (name, value) in self.0.drain(..) {
            set_variable(name, value);
        }
    }
}

fn set_variable(name: &str, value: Option<OsString>) {
    // SAFETY: a command opens its store before it starts any other work, so no other thread reads the environment.
    unsafe {
        match value {
            Some(value) => std::env::set_var(name, value),
            None => std::env::remove_var(name),
        }
    }
}
