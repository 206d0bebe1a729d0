//! The requests and replies of the API as types, and their JSON. Text ends here.

mod answer;
mod explanation;
mod fit;
mod limits;
mod mask;
pub(crate) mod message;
mod output;
mod request;
mod sample;
mod table;
mod view;
mod words;

pub(crate) use answer::{AnswerReader, Reply, TeacherMessage, Verdict, answer_field, answer_json};
pub(crate) use explanation::{ExplanationView, write_inner_machine};
pub(crate) use fit::{
    FitFindings, FitModel, FitSettings, FitView, MOST_FITTED_STATES, NewFit, WordFindings, seal_frames,
};
pub(crate) use limits::{LARGEST_COUNT, LimitsPatch, SessionLimits};
pub(crate) use mask::Mask;
pub(crate) use output::Part;
pub(crate) use request::{
    EquivalencePatch, MOST_EXHAUSTIVE_STATES, MOST_TESTING_SECONDS, NewSession, Patch, TestingPatch, UnreadSession,
    check_maskable,
};
pub(crate) use sample::{HINT_PARAMETERS, SampleContents, SampleQuery, SampleView, ScoreView, sample_word_json};
pub(crate) use table::{Window, table_json};
pub(crate) use view::{
    ChosenView, FindingsView, NoiseView, OpenQuestion, RecheckView, ResultView, SessionView, Stage, StatsView, Status,
    StopReason, Ticket,
};
pub(crate) use words::{merged, word_json};
