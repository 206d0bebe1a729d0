//! `sessions`: what is stored.

use std::process::ExitCode;
use std::time::Duration;

use clap::{Args, Subcommand};
use serde_json::Value;

use super::desk::{Desk, Place};
use super::print;
use crate::Result;
use crate::format::Format;
use crate::limits::Limits;

/// List the stored sessions, or show or delete some
#[derive(Args)]
#[command(
    after_help = "Examples:\n  wfalearn sessions\n  wfalearn sessions show ID --format svg\n  wfalearn sessions prune --older-than 30d"
)]
pub(super) struct Sessions {
    #[command(subcommand)]
    action: Option<Action>,
    /// List each session as a line of JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    place: Place,
}

#[derive(Subcommand)]
enum Action {
    /// Print a session's latest hypothesis
    Show {
        id: String,
        #[arg(long, default_value = "json")]
        format: Format,
    },
    /// Delete a session, with all its facts
    Delete { id: String },
    /// Delete the finished sessions that have not changed for some time
    Prune {
        /// Such as 30d, 12h, 5m or 0s
        #[arg(long, value_parser = age, value_name = "AGE")]
        older_than: Duration,
        #[arg(long, default_value = "done", value_parser = ["done", "stopped"])]
        status: String,
    },
}

fn age(text: &str) -> Result<Duration, &'static str> {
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

fn row(session: &Value) -> String {
    let text = |field: &str, otherwise| session[field].as_str().unwrap_or(otherwise);
    // A name must not be able to move the cursor or colour the terminal.
    let name = text("name", "").replace(char::is_control, "\u{fffd}");
    let (states, questions) = (session["stats"]["states"].to_string(), super::progress::questions(session).to_string());
    columns([text("id", ""), text("status", ""), text("semiring", "table"), &states, &questions, &name])
}

impl Sessions {
    pub async fn run(self) -> Result<ExitCode> {
        let desk = self.place.open(Limits::default()).await?;
        let result = match &self.action {
            None => self.list(&desk).await,
            Some(Action::Show { id, format }) => desk.hypothesis(id, *format).await,
            Some(Action::Delete { id }) => desk.delete(id).await.map(|()| String::new()),
            Some(Action::Prune { older_than, status }) => {
                desk.delete_old(status, *older_than).await.map(|count| format!("deleted {count}"))
            }
        };
        desk.close().await;
        print(&result?)
    }

    async fn list(&self, desk: &Desk) -> Result<String> {
        let mut lines =
            Vec::from_iter((!self.json).then(|| columns(["ID", "STATUS", "SEMIRING", "STATES", "QUESTIONS", "NAME"])));
        let mut cursor = None;
        loop {
            let page = desk.sessions(cursor).await?;
            lines.extend(page["items"].as_array().into_iter().flatten().map(if self.json {
                Value::to_string
            } else {
                row
            }));
            cursor = page["next"].as_str().and_then(|next| next.parse().ok());
            if cursor.is_none() {
                return Ok(lines.join("\n"));
            }
        }
    }
}
