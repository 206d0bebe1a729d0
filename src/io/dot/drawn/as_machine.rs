//! A Mealy machine, a Moore machine or a DFA, read as such.

use super::drawing::{Drawing, DrawnState, DrawnTransition};
use crate::error::Result;
use crate::io::draft::{Draft, FileContents};
use crate::io::reader::{Reader, Warning, on_line};
use crate::model::ModelKind;
use crate::model::machine::MachineKind;

pub(super) fn read(drawing: &Drawing, kind: ModelKind, reader: Reader) -> Result<FileContents> {
    let model = kind.machine();
    let mut draft = Draft::new(kind, reader);
    for DrawnState { name, output, accepts, line } in &drawing.states {
        let state = draft.fresh_state(name).map_err(on_line(*line))?;
        let output = match model {
            Some(MachineKind::Dfa) => Some(if *accepts { "1" } else { "0" }),
            Some(MachineKind::Moore) => output.as_deref(),
            _ => None,
        };
        if output.is_some() {
            draft.accepting(state, output).map_err(on_line(*line))?;
        }
    }
    if model != Some(MachineKind::Dfa)
        && let Some(state) = drawing.states.iter().find(|state| state.accepts)
    {
        let detail = format!(
            "line {}: a state is marked as accepting, which only a DFA's can be. The mark is not read.",
            state.line
        );
        draft.warn(Warning::new("ignored_label", detail));
    }
    for &start in &drawing.starts {
        draft.initial(start as u32, None)?;
    }
    for DrawnTransition { from, input, to, output, line } in &drawing.transitions {
        let symbol = draft.symbol(input).map_err(on_line(*line))?;
        draft.edge(*from as u32, symbol, *to as u32, output.as_deref()).map_err(on_line(*line))?;
    }
    Ok(draft.finish())
}
