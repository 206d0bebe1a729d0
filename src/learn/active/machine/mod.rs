//! Learns a machine on an observation tree, after L# (Vaandrager, Garhewal, Rot and Wißmann, TACAS 2022).
//!
//! Two nodes are *apart* if some suffix has been seen to give them different outputs. The *basis* is a
//! prefix-closed set of nodes that are pairwise apart, so each is a state of the target. A successor of the
//! basis is on the *frontier*, and its *candidates* are the states that it is not apart from.
//!
//! 1. A frontier node with no candidate joins the basis (`frontier`).
//! 2. One with several is asked a suffix that tells many of them apart (`separator`).
//! 3. When each has one, the tree folds into a hypothesis. A word in the tree that contradicts it (`misfits`) is traced
//!    to a frontier node that is apart from its candidate after all (`conflicts`).
//!
//! `discrimination` and `probes` keep the work in proportion when the basis is large, and `guide` follows a reference.

mod apart;
mod conflicts;
mod discrimination;
mod frontier;
mod growth;
mod guide;
mod learner;
mod misfits;
mod odds;
mod probes;
mod separator;

pub(crate) use growth::LONGEST_CHAIN;
pub(crate) use learner::TreeLearner;
