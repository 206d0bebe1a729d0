//! Learners that ask. Write your own, and it gets the tests, the votes and the saving of the built-in ones.
//!
//! An [`ActiveLearner`] keeps its words in an [`ObservationTable`], and reads answers from a [`Context`]. Where an
//! answer is missing, `?` halts the step with the words that it needs. The step is begun again once they are known.
//!
//! This is Angluin's L* for Moore machines, which adds every suffix of a counterexample:
//!
//! ```
//! use wfalearn::active::{ActiveLearner, Context, ObservationTable, Step};
//! use wfalearn::{Alphabet, Answer, Machine, MachineKind, Model, ModelLearner, Options, Word};
//!
//! struct LStar;
//!
//! /// The state whose row `word` has, if there is one.
//! fn state_of(word: &Word, table: &ObservationTable, context: &Context) -> Step<Option<usize>> {
//!     let row = |word: &Word| context.answers(&table.suffixes.iter().map(|e| [&word[..], e].concat()).collect::<Vec<_>>());
//!     let rows = table.prefixes.iter().map(row).collect::<Step<Vec<_>>>()?;
//!     let own = row(word)?;
//!     Ok(rows.iter().position(|other| *other == own))
//! }
//!
//! fn successors(prefix: &Word, context: &Context) -> Vec<Word> {
//!     (0..context.alphabet().names().len() as u32).map(|symbol| [&prefix[..], &[symbol]].concat()).collect()
//! }
//!
//! impl ActiveLearner for LStar {
//!     fn close(&mut self, table: &mut ObservationTable, context: &Context) -> Step<()> {
//!         if table.prefixes.is_empty() {
//!             table.prefixes.push(Word::new());
//!             table.suffixes.push(Word::new());
//!         }
//!         if let Some(word) = table.counterexample.take() {
//!             table.suffixes.extend((0..word.len()).map(|start| word[start..].to_vec()));
//!         }
//!         let mut state = 0;
//!         while state < table.prefixes.len() {
//!             for word in successors(&table.prefixes[state], context) {
//!                 if state_of(&word, table, context)?.is_none() {
//!                     table.prefixes.push(word);
//!                 }
//!             }
//!             state += 1;
//!         }
//!         Ok(())
//!     }
//!
//!     fn hypothesis(&mut self, table: &ObservationTable, context: &Context) -> Step<Model> {
//!         let target = |word: &Word| Ok(state_of(word, table, context)?.expect("the table is closed"));
//!         let row = |prefix: &Word| successors(prefix, context).iter().map(target).collect();
//!         let targets: Vec<Vec<usize>> = table.prefixes.iter().map(row).collect::<Step<_>>()?;
//!         let outputs: Vec<String> = context.answers(&table.prefixes)?.iter().map(|answer| answer.labels().concat()).collect();
//!         Ok(Machine::new(MachineKind::Moore, context.alphabet().clone(), &targets, &outputs)?.into())
//!     }
//! }
//!
//! let alphabet = Alphabet::new(["a", "b"])?;
//! let mut learner = ModelLearner::with_learner(LStar, MachineKind::Moore.into(), alphabet, Options::testing())?;
//! let model = learner.run(|word| Answer::text(word.ends_with(&["a", "b", "b"])))?;
//!
//! assert_eq!(model.states(), 4);
//! # Ok::<(), wfalearn::Error>(())
//! ```

mod approximation;
mod built_in;
mod context;
mod custom;
mod deterministic;
mod hashes;
mod labelled;
mod limit;
pub(crate) mod lone;
mod machine;
mod noise_model;
mod outliers;
mod part;
mod seam;
mod table;
mod weighted;

pub(crate) use approximation::Approximation;
pub(crate) use built_in::built_in_learner;
pub use context::{Context, Halt, Step};
pub(crate) use custom::CustomLearner;
pub(crate) use hashes::{check_linear, may_be_hash};
pub(crate) use limit::Limit;
pub(crate) use machine::LONGEST_CHAIN;
pub(crate) use outliers::suggest_outliers;
pub use seam::ActiveLearner;
pub(crate) use seam::Shortcuts;
pub use table::ObservationTable;
