//! How far a basis may grow.

use crate::error::{Code, Result};
use crate::learn::active::table::ObservationTable;
use crate::learn::options::Equivalence;
use crate::learn::problem::Problem;

/// A black box whose outputs count for ever gets a chain of states, and ever longer words. It would take far too long
/// to meet the default limit, so a chain this long is taken not to end. It leaves room for a limit at 1,024.
pub(crate) const LONGEST_CHAIN: usize = 1100;

/// Fails if `table` may not have one more state, whose access word has the length `depth`.
pub(super) fn allow_state(table: &ObservationTable, depth: usize, problem: &Problem) -> Result<()> {
    let most = problem.max_states();
    if table.prefixes.len() >= most {
        return Err(Code::MaxStates.because(format!("the answers need more than max_states = {most} states.")));
    }
    // A teacher that answers equivalence questions knows of a machine.
    let may_be_endless = problem.options.equivalence != Equivalence::Teacher;
    if may_be_endless && depth > LONGEST_CHAIN {
        return problem.stop_early(&format!("a state is over {LONGEST_CHAIN} inputs from the start"));
    }
    Ok(())
}
