//! Learners that ask nothing: a sample in, a model out.
//!
//! [`fit_distribution`] takes words, [`fit_machine`] a log, and [`fit_table`] words with their values. [`score`] then
//! holds a model against another sample, and [`generate`] draws one from it. [`fit_checksum`] finds the checksum in a
//! [`Capture`] of frames.
//!
//! ```
//! use wfalearn::passive::{FitOptions, fit_machine, score};
//! use wfalearn::{Budget, MachineKind, io};
//!
//! let read = |log: &str| io::read_sample(log.as_bytes(), &Default::default()).map(|file| file.sample);
//! let log = read("trace,input,output\n1,push,on\n1,push,off\n1,push,on\n1,push,off\n")?;
//! let switch = fit_machine(&log, MachineKind::Mealy, &FitOptions::default(), Budget::unlimited())?.model;
//! let stuck = score(&switch, &read("trace,input,output\n1,push,on\n1,push,on\n")?, 10, Budget::unlimited())?;
//!
//! assert_eq!((switch.states(), stuck.odd[0].step), (2, Some(2)));
//! # Ok::<(), wfalearn::Error>(())
//! ```
//!
//! A [`PassiveLearner`] reports each better model that it finds. [`fit`] runs one within a budget, keeps the last
//! report, and checks it against the sample. This one guesses that every word has the label of the first:
//!
//! ```
//! use wfalearn::passive::{PassiveLearner, Sample, fit};
//! use wfalearn::{Alphabet, Answer, Budget, Machine, MachineKind, Model, Result};
//!
//! struct Constant;
//!
//! impl PassiveLearner for Constant {
//!     fn fit(&mut self, sample: &Sample, _: Budget, report: &mut dyn FnMut(Model)) -> Result<()> {
//!         if let Some((_, Some(answer))) = sample.iter().next() {
//!             let loops = vec![0; sample.alphabet().names().len()];
//!             report(Machine::new(MachineKind::Moore, sample.alphabet().clone(), &[loops], &answer.labels())?.into());
//!         }
//!         Ok(())
//!     }
//! }
//!
//! let mut sample = Sample::new(MachineKind::Moore.into(), Alphabet::new(["a"])?);
//! for (word, label) in [(&[][..], "even"), (&["a"], "odd"), (&["a", "a"], "even")] {
//!     sample.push(word, Some(Answer::text(label)))?;
//! }
//! let fitted = fit(&mut Constant, &sample, Budget::unlimited())?;
//!
//! assert_eq!((fitted.model.states(), fitted.mistakes), (1, 1));
//! # Ok::<(), wfalearn::Error>(())
//! ```

mod checksum;
mod distribution;
mod fitting;
mod generate;
mod merging;
mod replay;
mod report;
mod sample;
mod score;
mod table;

pub use crate::model::checksum::Capture;
#[cfg(feature = "server")]
pub(crate) use checksum::{ChecksumSearch, FitReport};
pub use checksum::{FittedChecksum, fit_checksum};
#[cfg(feature = "server")]
pub(crate) use distribution::DistributionSearch;
pub use distribution::fit_distribution;
pub use fitting::{Fitted, PassiveLearner, fit};
pub use generate::generate;
pub use merging::fit_machine;
pub use replay::Replay;
pub(crate) use replay::first_fit;
pub use report::{FitOptions, FittedModel, HeldOut};
pub use sample::Sample;
#[cfg(feature = "server")]
pub(crate) use sample::SampleWord;
pub use score::{OddWord, Score, score};
pub use table::fit_table;
