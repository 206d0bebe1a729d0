//! Checks a hypothesis by membership questions, where no teacher answers equivalence questions.
//!
//! Differences hide in different places, and `words` has a generator for each. `shares` divides the
//! tests among them, and `suite` hands the words out in batches. They see a hypothesis only as a
//! [`StateGraph`], so they serve every kind of model.
//!
//! Invariant: a test word depends on the seed, the hypothesis, its generator and its number. So a suite
//! can be resumed, and later hypotheses meet the same words again for free. Only a tour also depends on the words
//! before it, and is planned anew after a restart.

mod coverage;
mod exhaustive;
mod graph;
mod sample;
mod shares;
mod sources;
mod suite;

pub(crate) use coverage::{Coverage, TransitionPair};
pub(crate) use exhaustive::{CompleteSuite, check_affordable};
pub(crate) use graph::{Accumulation, GraphState, Move, StateGraph};
pub(crate) use sample::{RandomSuite, RunSoFar};
pub(crate) use shares::History;
pub(crate) use suite::{Cursor, NextBatch, Questions, Suite};
