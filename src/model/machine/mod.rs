//! Mealy machines, Moore machines and DFAs: running, comparing and minimising them, and what has been seen of one.

mod deterministic;
mod equivalence;
mod identifiers;
mod masks;
mod minimal;
mod observation_tree;
mod runs;

pub(crate) use deterministic::{Label, ReplyShares, SeenCounts};
pub use deterministic::{Machine, MachineKind};
pub(crate) use masks::mask_advice;
#[cfg(all(test, feature = "server"))]
pub(crate) use masks::suggest_masks;
pub(crate) use observation_tree::ObservationTree;
pub(crate) use runs::side_by_side;
