//! The ids of sessions and automata.

/// 122 random bits.
pub(crate) fn new_id() -> String {
    uuid::Uuid::new_v4().simple().to_string()
}

/// Anything else is no id, and must not reach PostgreSQL, whose text cannot hold every character.
pub(super) fn plausible(id: &str) -> &str {
    if id.len() == 32 && id.bytes().all(|byte| byte.is_ascii_hexdigit()) { id } else { "" }
}
