//! How far a basis may grow.

use crate::error::{Code, Result};
use crate::learn::active::problem::Problem;
use crate::learn::active::table::ObservationTable;
use crate::learn::options::Equivalence;

/// The default limit on states.
pub(crate) const DEFAULT_MACHINE_STATES: usize = 100_000;
/// A black box whose outputs count for ever gets a chain of states, and ever longer words. It would take far too long
/// to meet the default limit, so a chain this long is taken not to end, unless the limit is above that.
const LONGEST_CHAIN: usize = 1000;

/// Fails if `table` may not have one more state, so many inputs from the start.
pub(super) fn allow_state(table: &ObservationTable, depth: usize, problem: &Problem) -> Result<()> {
    let most = problem.max_states;
    if table.prefixes.len() >= most {
        return Err(Code::MaxStates.because(format!("the answers need more than max_states = {most} states.")));
    }
    // A teacher that answers equivalence questions knows of a machine.
    let may_be_endless = problem.options.equivalence != Equivalence::Teacher;
    if may_be_endless && depth > LONGEST_CHAIN && most <= DEFAULT_MACHINE_STATES {
        return Err(Code::MaxStates.because(format!(
            "a state is over {LONGEST_CHAIN} inputs from the start, so the run goes on only with max_states above \
             {DEFAULT_MACHINE_STATES}."
        )));
    }
    Ok(())
}
