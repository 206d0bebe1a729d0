//! The values of the field `model`.

use clap::ValueEnum;
use serde::{Deserialize, Serialize};

use crate::model::machine::MachineKind;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum ModelType {
    /// A weighted automaton: a number for each word
    #[default]
    Weighted,
    /// An output for each input
    Mealy,
    /// A label for each word
    Moore,
    /// 0 or 1 for each word
    Dfa,
}

impl ModelType {
    /// A machine's [`KindName`](super::KindName) has its name in the place of a semiring's.
    pub fn of_spec(name: &str) -> Self {
        Self::from_str(name, false).unwrap_or_default()
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Weighted => "weighted",
            Self::Mealy => "mealy",
            Self::Moore => "moore",
            Self::Dfa => "dfa",
        }
    }

    pub fn machine(self) -> Option<MachineKind> {
        match self {
            Self::Weighted => None,
            Self::Mealy => Some(MachineKind::Mealy),
            Self::Moore => Some(MachineKind::Moore),
            Self::Dfa => Some(MachineKind::Dfa),
        }
    }
}
