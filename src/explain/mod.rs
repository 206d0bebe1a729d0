//! Finds the form in which a person would have written a model.
//!
//! [`natural_basis`] looks for a program's registers, and [`machine_inside`] for a protocol's states. The others give a
//! sequence's recurrence, a language's regular expression, and a meaning for each state. Each search has a bound on its
//! [`Effort`], and may find nothing.

mod basis;
mod classes;
mod effort;
mod inside;
mod meaning;
mod recurrence;
mod regex;
mod roots;

pub(crate) use basis::{Numbers, complexity, natural_basis};
pub(crate) use classes::{alike, class_name};
pub(crate) use effort::Effort;
pub(crate) use inside::{Combine, Inside, Inverses, Judge, machine_inside};
pub(crate) use meaning::{Meaning, of_automaton as automaton_meanings, of_machine as machine_meanings};
pub(crate) use recurrence::{ClosedForm, Recurrence, Term, closed_form, shortest_recurrence};
pub(crate) use regex::{Acceptor, regular_expression};
