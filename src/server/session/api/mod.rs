//! One file for each thing that a client can do. Each adds its methods to the [`Service`](super::Service).

mod answer;
mod automata;
mod correct;
mod create;
mod delete;
mod explain;
mod head_start;
mod history;
mod hypothesis;
mod patch;
mod question;
mod read;
mod recheck;
mod reply;
mod result;
mod samples;
mod score;

pub(crate) use explain::Subject;
pub(crate) use history::Listed;
pub(crate) use question::{QuestionReply, QuestionRequest};
pub(crate) use reply::{Created, Page};
