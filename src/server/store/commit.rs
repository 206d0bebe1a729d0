//! One change to a session, which is stored whole or not at all.

use super::ids::Receipt;

/// A plain answer has only the `entry`.
pub(crate) struct Commit<'a> {
    pub entry: Vec<u8>,
    pub config: Option<String>,
    pub listing: Option<Listing>,
    pub progress: Option<String>,
    pub proposals: &'a [Proposal],
    pub events: Option<EventBatch>,
}

/// What a list of sessions shows of one.
pub(crate) struct Listing {
    pub status: &'static str,
    pub summary: String,
    pub time: i64,
}

pub(crate) struct EventBatch {
    /// How many events there are, with these.
    pub total: i64,
    pub body: String,
}

/// A commit has at most one for each round.
pub(crate) struct Proposal {
    pub round: i64,
    pub basis: String,
    pub body: Vec<u8>,
}

/// What the row of a session begins with.
pub(crate) struct NewRow<'a> {
    pub id: &'a str,
    pub automaton: Option<i64>,
    pub config: &'a str,
    pub created: i64,
    pub receipt: Option<&'a Receipt>,
}

pub(super) const APPEND: &str = "INSERT INTO log (session, version, body) VALUES ($1, $2, $3)";

/// How a connection to either database writes a commit that has a listing.
pub(super) trait CommitWriter {
    /// Makes a session with `first` as its version 1, and gives its key.
    async fn write_first(&mut self, row: &NewRow<'_>, first: &Commit<'_>) -> sqlx::Result<i64>;

    async fn write_next(&mut self, key: i64, version: i64, commit: &Commit<'_>) -> sqlx::Result<()>;
}
