//! Learning: answers in, next question out. It does no I/O, and is deterministic unless [`Testing::seconds`] is set.
//!
//! A [`ModelLearner`] keeps the `observations` and runs an `experiment` on them. The experiment has an `active` learner
//! close its table, has the hypothesis checked by the teacher or by `testing`, and hands back the counterexample.
//! If answers may be wrong, `noise` decides which to believe. `auto` runs one experiment for each candidate kind.

pub mod active;
mod auto;
mod evidence;
mod experiment;
mod learner;
mod noise;
mod observations;
mod options;
pub mod passive;
mod problem;
mod question;
mod replies;
pub mod testing;

pub use evidence::Evidence;
pub use learner::{Learner, MachineLearner, ModelLearner, learn, learn_dfa, learn_mealy, learn_moore};
pub use options::{Algorithm, Effort, Equivalence, Options, Testing};
pub use question::{Question, Stats};

#[cfg(feature = "server")]
pub(crate) use {
    auto::Candidate, evidence::Accuracy, experiment::Basis, experiment::Event, experiment::Experiment,
    experiment::Mistake, experiment::Phase, experiment::Snapshot, learner::Checkpoint, noise::NoiseReport,
    noise::VaryingTransition, observations::Observations, observations::word_bytes, options::Setup, problem::Problem,
    problem::default_max_states, replies::Replies,
};
