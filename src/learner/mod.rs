//! The learner: answers in, next question out. It is deterministic and does no I/O.
//!
//! A [`Conversation`] is the same for every kind of model: close the table, propose a hypothesis, have it
//! checked, take the counterexample. Its [`Method`] is in `weighted` or in `machine`, and `testing` checks a
//! hypothesis where no teacher can. If answers may be wrong, `noise` stands between them and the facts.

mod advice;
mod conversation;
mod disputes;
mod event;
mod evidence;
mod family;
mod given;
mod library;
mod lone;
mod machine;
mod method;
mod noise;
mod options;
mod question;
mod snapshot;
mod table;
mod testing;
mod weighted;

pub(crate) use conversation::Conversation;
pub(crate) use disputes::NoiseReport;
pub(crate) use event::{Basis, Event};
pub use evidence::Evidence;
pub(crate) use evidence::{Accuracy, Tally};
pub use library::{Learner, MachineLearner, learn, learn_dfa, learn_mealy, learn_moore};
pub(crate) use machine::{DEFAULT_MACHINE_STATES, TreeMethod};
pub(crate) use method::Method;
pub(crate) use options::Setup;
pub use options::{Algorithm, Equivalence, Options, Testing};
pub use question::{Guarantee, Question, Stats};
pub(crate) use snapshot::{Snapshot, Stage};
pub use weighted::Algebra;
pub(crate) use weighted::{Promises, TableMethod};
