//! `sessions`: what is stored.

use std::process::ExitCode;
use std::time::Duration;

use clap::{Args, Subcommand, ValueEnum};

use crate::cli::backend::{Backend, Location};
use crate::cli::output::Print;
use crate::cli::terminal::{print, tell_evidence};
use crate::error::Result;
use crate::io::json::{SemiringJson, to_json};
use crate::limits::Limits;
use crate::named::Named;
use crate::server::wire::{SessionView, Status};

/// List the stored sessions, or show or delete some
#[derive(Args)]
#[command(
    after_help = "Examples:\n  wfalearn sessions\n  wfalearn sessions show ID --format svg\n  wfalearn sessions prune --older-than 30d"
)]
pub(crate) struct Sessions {
    #[command(subcommand)]
    action: Option<Action>,
    /// List each session as a line of JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    location: Location,
}

#[derive(Subcommand)]
enum Action {
    /// Print a session's result or its best hypothesis so far, and say what has been shown of it
    Show {
        id: String,
        #[command(flatten)]
        print: Print,
    },
    /// Delete a session, with all its facts
    Delete { id: String },
    /// Delete the finished sessions that have not changed for some time
    Prune {
        /// Such as 30d, 12h, 5m or 0s
        #[arg(long, value_parser = age, value_name = "AGE")]
        older_than: Duration,
        #[arg(long, default_value = "done")]
        status: Finished,
    },
}

#[derive(Clone, Copy, ValueEnum)]
enum Finished {
    Done,
    Stopped,
}

pub(in crate::cli) fn age(text: &str) -> Result<Duration, &'static str> {
    let seconds = |(unit, size): (char, u64)| Some(u64::from(text.strip_suffix(unit)?.parse::<u32>().ok()?) * size);
    let units = [('s', 1), ('m', 60), ('h', 3600), ('d', 86400)];
    units
        .into_iter()
        .find_map(seconds)
        .map(Duration::from_secs)
        .ok_or("expected a whole number and s, m, h or d, such as 30d")
}

fn columns([id, status, semiring, states, questions, name]: [&str; 6]) -> String {
    format!("{id:32}  {status:7}  {semiring:12}  {states:>6}  {questions:>9}  {name}").trim_end().into()
}

fn row(session: &SessionView) -> String {
    // A name must not be able to move the cursor or colour the terminal.
    let name = session.name.as_deref().unwrap_or("").replace(char::is_control, "\u{fffd}");
    let semiring = match &session.semiring {
        SemiringJson::Name(name) => name,
        SemiringJson::Table(_) => "table",
        SemiringJson::None => session.model.name(),
    };
    let states = session.stats.states.to_string();
    let questions = session.stats.queries().to_string();
    columns([&session.id, session.status.name(), semiring, &states, &questions, &name])
}

async fn show(backend: &Backend, id: &str, print: &Print) -> Result<String> {
    let result = backend.result(id, print.output()?).await?;
    tell_evidence(result.findings.shown.as_deref(), &result.findings.warnings);
    Ok(result.hypothesis)
}

impl Sessions {
    pub async fn run(self) -> Result<ExitCode> {
        let backend = self.location.open(Limits::DEFAULT).await?;
        let result = match &self.action {
            None => self.list(&backend).await,
            Some(Action::Show { id, print }) => show(&backend, id, print).await,
            Some(Action::Delete { id }) => backend.delete(id).await.map(|()| String::new()),
            Some(Action::Prune { older_than, status }) => {
                let status = match status {
                    Finished::Done => Status::Done,
                    Finished::Stopped => Status::Stopped,
                };
                backend.delete_old(status, *older_than).await.map(|count| format!("deleted {count}"))
            }
        };
        backend.close().await;
        print(&result?)
    }

    async fn list(&self, backend: &Backend) -> Result<String> {
        let mut lines = Vec::new();
        if !self.json {
            lines.push(columns(["ID", "STATUS", "SEMIRING", "STATES", "QUESTIONS", "NAME"]));
        }
        for session in backend.sessions().await? {
            lines.push(if self.json { to_json(&session) } else { row(&session) });
        }
        Ok(lines.join("\n"))
    }
}
