//! Removes ε-transitions.
//!
//! With E their matrix and E* = 1 + E + E² + ⋯, the automaton has initial·E* and M[a]·E*; or else E*·M[a] and
//! E*·final. Either form can be quadratically larger than the other, so they get a doubling allowance in turn.

mod absorb;
mod closure;
mod components;
mod series;

pub(crate) use components::components;
pub(crate) use series::Series;
