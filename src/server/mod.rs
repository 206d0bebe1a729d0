//! The service: sessions that are stored, and their API over HTTP.

mod hex;
pub(crate) mod http;
pub(crate) mod session;
pub(crate) mod store;
pub(crate) mod wire;
