//! Checks a hypothesis by membership questions, where no teacher answers equivalence questions.
//!
//! Differences hide in different places, and there is a [`TestSource`] for each. If you know where those of your black box
//! may be, add a source of your own. It gets about a quarter of the tests, and more once it has found something.
//!
//! ```
//! use wfalearn::testing::{TestContext, TestSource};
//! use wfalearn::{Alphabet, Answer, MachineKind, ModelLearner, Options, Word};
//!
//! const KEY: [u32; 12] = [2, 0, 1, 1, 2, 0, 0, 2, 1, 0, 2, 2];
//!
//! /// Tries the key from each state.
//! struct Key;
//!
//! impl TestSource for Key {
//!     fn word(&self, context: &TestContext, index: u64, _seed: u64) -> Word {
//!         [context.access(index as usize % context.states()), &KEY].concat()
//!     }
//! }
//!
//! let alphabet = Alphabet::new(["0", "1", "2"])?;
//! let mut learner = ModelLearner::new(MachineKind::Dfa.into(), alphabet, Options::testing())?;
//! learner.add_test_source(Key);
//! let lock = learner.run(|word| Answer::text(word.concat() == "201120021022"))?;
//!
//! assert_eq!(lock.states(), 14);
//! # Ok::<(), wfalearn::Error>(())
//! ```
//!
//! A test word depends on the seed, the hypothesis, its source and its index. So a suite can be resumed, and later
//! hypotheses meet the same words again for free. Only a tour also depends on the words before it, and is planned anew
//! after a restart.

mod exhaustive;
mod graph;
mod long_pumps;
mod price;
mod random;
mod shares;
mod sources;
mod suite;

pub(crate) use exhaustive::{CompleteSuite, check_affordable};
pub(crate) use graph::{automaton_graph, machine_graph};
pub(crate) use long_pumps::LONG_PUMP;
#[cfg(feature = "server")]
pub(crate) use price::Price;
pub(crate) use random::{RandomSuite, RunSoFar, SourceSettings};
pub(crate) use shares::History;
pub use sources::{TestContext, TestSource};
pub(crate) use suite::{Cursor, NextBatch, Questions, Suite};

#[doc(hidden)]
pub use sources::{TourOdds, TourStyle};
