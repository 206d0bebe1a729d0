//! The flags that name a database or a server.

use std::sync::Arc;

use clap::Args;

use super::remote::Remote;
use super::sessions::Backend;
use crate::cli::token::read_token;
use crate::error::Result;
use crate::limits::Limits;
use crate::server::session::{Service, Takeover};
use crate::server::store::Address;

#[derive(Args)]
pub(crate) struct Database {
    /// An SQLite FILE or sqlite:FILE, which is created if it is missing, or postgres://USER@HOST/NAME
    #[arg(
        long,
        env = "WFALEARN_DATABASE",
        hide_env_values = true,
        default_value = "sqlite:wfalearn.db",
        value_name = "URL",
        global = true
    )]
    pub database: String,
}

#[derive(Args)]
pub(crate) struct Location {
    #[command(flatten)]
    database: Database,
    /// Use the server at this URL in place of a database
    #[arg(long, value_name = "URL", global = true)]
    server: Option<String>,
    /// The server's token
    #[arg(long, env = "WFALEARN_TOKEN", hide_env_values = true, global = true)]
    token: Option<String>,
}

impl Location {
    pub async fn open(&self, limits: Limits) -> Result<Backend> {
        Ok(match &self.server {
            Some(url) => Backend::Remote(Arc::new(Remote::connect(url, read_token(self.token.as_deref())?)?)),
            None => Backend::Local(Service::open(&self.database.database, limits, Takeover::OnRequest).await?),
        })
    }

    /// The flag that leads here again. A URL that may hold a password is not repeated.
    pub fn flag(&self) -> [&str; 2] {
        match (&self.server, &self.database.database) {
            (Some(url), _) => ["--server", url],
            (None, file) if matches!(Address::read(file), Ok(Address::Sqlite(_))) => ["--database", file],
            (None, _) => ["--database", "URL"],
        }
    }
}
