//! What several semirings share: fast inner loops, residues, and the syntax of numbers.

pub(super) mod big;
pub(super) mod kernel;
pub(super) mod residue;
pub(super) mod syntax;
