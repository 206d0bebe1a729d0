//! One source of test words for each place where a difference hides.

mod added;
mod checksums;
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

pub(crate) use added::Added;
pub(super) use checksums::Checksums;
pub(super) use edits::Edits;
pub(super) use factors::Factors;
pub(super) use growth::Growth;
pub(super) use members::Members;
pub(super) use pumps::Pumps;
pub(super) use shortest::Shortest;
pub use source::{TestContext, TestSource};
pub(super) use tours::Tours;
pub use tours::{TourOdds, TourStyle};
pub(super) use twins::Twins;
pub(super) use uniform::Uniform;
pub(super) use walks::Walks;
