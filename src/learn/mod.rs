//! The learner: answers in, next question out. It is deterministic and does no I/O.
//!
//! A [`Conversation`] is the same for every kind of model: close the table, propose a hypothesis, have it
//! checked, take the counterexample. Its [`Method`] is in `weighted` or in `machine`, and `testing` checks a
//! hypothesis where no teacher can. If answers may be wrong, `noise` stands between them and the facts.

mod active;
mod evidence;
mod experiment;
mod library;
mod method;
mod noise;
mod options;
mod question;
mod testing;

pub use active::Algebra;
pub(crate) use active::{DEFAULT_MACHINE_STATES, Promises, TableMethod, TreeMethod};
pub use evidence::Evidence;
pub(crate) use evidence::{Accuracy, Tally};
pub(crate) use experiment::{Basis, Conversation, Event, Snapshot, Stage};
pub use library::{Learner, MachineLearner, learn, learn_dfa, learn_mealy, learn_moore};
pub(crate) use method::Method;
pub(crate) use noise::NoiseReport;
pub(crate) use options::Setup;
pub use options::{Algorithm, Equivalence, Options, Testing};
pub use question::{Guarantee, Question, Stats};
