//! `backup`.

use std::path::PathBuf;
use std::process::ExitCode;

use clap::Args;

use crate::cli::backend::Database;
use crate::error::{Code, Result};
use crate::server::store::{Address, back_up};

/// Copy an SQLite database, also while servers write to it
#[derive(Args)]
#[command(after_help = "Example:\n  wfalearn backup --database sqlite:wfalearn.db backup.db")]
pub(crate) struct Backup {
    #[command(flatten)]
    database: Database,
    /// The file to write, which must not exist
    copy: PathBuf,
}

impl Backup {
    pub async fn run(self) -> Result<ExitCode> {
        let Address::Sqlite(address) = Address::read(&self.database.database)? else {
            return Err(Code::Unsupported.because("backup is for SQLite; back up PostgreSQL with pg_dump"));
        };
        back_up(address, &self.copy).await?;
        Ok(ExitCode::SUCCESS)
    }
}
