//! The learner: answers in, next question out. It is deterministic and does no I/O.
//!
//! [`Learner`] is the dialogue, the same for every algorithm: close the table, propose a
//! hypothesis, have it checked, take the counterexample. `weighted` has the ways of closing a table,
//! and `testing` checks a hypothesis where no teacher can.

mod advice;
mod dialogue;
mod event;
mod evidence;
mod family;
mod function;
mod given;
mod options;
mod question;
mod snapshot;
mod testing;
mod weighted;

pub use dialogue::Learner;
pub(crate) use event::{Basis, Event};
pub use evidence::Evidence;
pub(crate) use evidence::Tally;
pub use function::learn;
pub(crate) use options::Setup;
pub use options::{Algorithm, Equivalence, Options, Testing};
pub use question::{Guarantee, Question, Stats};
pub(crate) use snapshot::Snapshot;
pub use weighted::Algebra;
pub(crate) use weighted::Promises;
