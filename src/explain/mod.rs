//! Finds the form in which a person would have written a model.
//!
//! An [`Explanation`] has the model in its simplest basis, the Mealy machine inside it, a sequence's recurrence, a
//! language's regular expression, a counter's limit and a CRC's parameters. Each search is bounded, and may find nothing.
//! [`io::explain`](crate::io::explain) puts them into words.
//!
//! ```
//! use wfalearn::explain::Explanation;
//! use wfalearn::semiring::{BigInt, Integer};
//! use wfalearn::{Budget, Model};
//!
//! let fibonacci = |word: &[&str]| word.iter().fold((BigInt::ZERO, BigInt::from(1)), |(a, b), _| (b.clone(), a + b)).0;
//! let model = Model::from_automaton(Integer, wfalearn::learn(Integer, &["a"], fibonacci)?);
//!
//! let recurrence = Explanation::of(&model, Budget::unlimited())?.recurrence.expect("a sequence has one");
//! let coefficients: Vec<String> = recurrence.coefficients.iter().map(|weight| model.kind().print(weight)).collect();
//! assert_eq!(coefficients, ["1", "1"]);
//! # Ok::<(), wfalearn::Error>(())
//! ```

mod checksum;
mod classes;
mod closed_form;
mod counter;
mod explanation;
mod language;
mod meaning;
mod regex;

pub use crate::model::checksum::Crc;
pub use crate::model::weighted::{Combine, Recurrence};
pub use checksum::Checksum;
pub(crate) use classes::class_name;
pub(crate) use closed_form::{ClosedForm, Term};
pub use counter::Counter;
pub use explanation::{Explanation, InnerMachine};
pub use language::Regex;
pub(crate) use meaning::{Meaning, state_meanings};
