//! What answers each route.

pub(super) mod automata;
pub(super) mod explanations;
pub(super) mod pages;
pub(super) mod samples;
pub(super) mod scores;
pub(super) mod sessions;
pub(super) mod socket;
pub(super) mod status;
