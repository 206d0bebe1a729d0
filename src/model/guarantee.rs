//! What backs a result.

use serde::{Deserialize, Serialize};

/// What backs a result.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Guarantee {
    /// It was proved equal to a known automaton.
    Exact,
    /// The teacher said that it is right.
    Teacher,
    /// It is right if the target has no more states than was stated.
    Bounded,
    /// It was right on every test.
    Tested,
    /// It was right on nearly every test, and the others were taken for [outliers](crate::Options::outliers).
    Fitted,
}

impl Guarantee {
    /// Whether only the black box's answers back the result, and no proof or teacher.
    pub(crate) fn rests_on_answers(self) -> bool {
        matches!(self, Self::Tested | Self::Bounded | Self::Fitted)
    }
}
