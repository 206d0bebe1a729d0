//! One generator of test words for each place where a difference hides.

mod edits;
mod factors;
mod growth;
mod members;
mod pumps;
mod shortest;
mod source;
mod tours;
mod twins;
mod uniform;
mod walks;

pub(super) use edits::Edits;
pub(super) use factors::Factors;
pub(super) use growth::Growth;
pub(super) use members::Members;
pub(super) use pumps::Pumps;
pub(super) use shortest::Shortest;
pub(super) use source::{TestContext, TestSource};
pub(super) use tours::Tours;
pub(super) use twins::Twins;
pub(super) use uniform::Uniform;
pub(super) use walks::Walks;
