//! What every request passes through.

pub(super) mod access;
pub(super) mod admission;
pub(super) mod observe;

pub(crate) use access::Access;
