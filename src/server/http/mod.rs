//! REST, WebSocket and the web page: a thin front end over the [`Service`](crate::server::session::Service).

mod handlers;
mod input;
mod linger;
mod middleware;
mod reply;
mod routes;
mod server;

pub(crate) use middleware::Access;
pub(crate) use server::serve;
