//! Every route, and the middleware around them. A test holds the routes against `openapi.yaml`.

use std::sync::Arc;

use axum::Router;
use axum::middleware::{from_fn, from_fn_with_state};
use axum::response::IntoResponse;
use axum::routing::{MethodRouter, delete, get, patch, post};
use tower_http::catch_panic::CatchPanicLayer;
use tower_http::compression::predicate::SizeAbove;
use tower_http::compression::{CompressionLayer, CompressionLevel};

use super::handlers::{automata, explanations, pages, samples, scores, sessions, socket, status};
use super::middleware::Access;
use super::middleware::access::{check_origin, check_token};
use super::middleware::admission::check_admission;
use super::middleware::observe::observe;
use super::reply::{no_method, no_route};
use crate::error::Code;
use crate::server::session::Service;

/// A smaller reply fits in one packet as it is.
const SMALLEST_COMPRESSED: u16 = 1024;

macro_rules! routes {
    ($($method:ident $path:literal => $handler:expr,)*) => {
        fn table() -> Vec<(&'static str, &'static str, MethodRouter<Arc<Service>>)> {
            vec![$((stringify!($method), $path, $method($handler))),*]
        }
    };
}

routes! {
    get "/healthz" => status::health,
    get "/readyz" => status::readiness,
    get "/metrics" => status::metrics,
    get "/openapi.yaml" => pages::openapi_yaml,
    get "/openapi.json" => pages::openapi_json,
    get "/v1/semirings" => status::semirings,
    post "/v1/automata" => automata::register,
    get "/v1/automata" => automata::list,
    get "/v1/automata/{id}" => automata::read,
    delete "/v1/automata/{id}" => automata::delete,
    post "/v1/automata/{id}/membership" => automata::membership,
    post "/v1/automata/{id}/equivalence" => automata::equivalence,
    post "/v1/automata/{id}/minimize" => automata::minimize,
    post "/v1/automata/{id}/score" => scores::of_automaton,
    get "/v1/automata/{id}/generate" => scores::words_of_automaton,
    get "/v1/automata/{id}/explanation" => explanations::of_automaton,
    get "/v1/automata/{id}/explanation/machine" => explanations::machine_of_automaton,
    post "/v1/samples" => samples::add,
    get "/v1/samples" => samples::list,
    get "/v1/samples/{id}" => samples::read,
    delete "/v1/samples/{id}" => samples::delete,
    post "/v1/sessions" => sessions::create,
    get "/v1/sessions" => sessions::list,
    delete "/v1/sessions" => sessions::delete_old,
    get "/v1/sessions/{id}" => sessions::read,
    patch "/v1/sessions/{id}" => sessions::patch,
    delete "/v1/sessions/{id}" => sessions::delete,
    get "/v1/sessions/{id}/question" => sessions::question,
    post "/v1/sessions/{id}/answers" => sessions::answer,
    post "/v1/sessions/{id}/corrections" => sessions::correct,
    get "/v1/sessions/{id}/result" => sessions::result,
    get "/v1/sessions/{id}/hypothesis" => sessions::hypothesis,
    post "/v1/sessions/{id}/hypothesis/membership" => sessions::predict,
    post "/v1/sessions/{id}/hypothesis/seal" => samples::seal,
    post "/v1/sessions/{id}/hypothesis/score" => scores::of_session,
    get "/v1/sessions/{id}/hypothesis/generate" => scores::words_of_session,
    get "/v1/sessions/{id}/explanation" => explanations::of_session,
    get "/v1/sessions/{id}/explanation/machine" => explanations::machine_of_session,
    get "/v1/sessions/{id}/sample" => samples::of_session,
    get "/v1/sessions/{id}/table" => sessions::table,
    get "/v1/sessions/{id}/observations" => sessions::observations,
    get "/v1/sessions/{id}/suspects" => sessions::suspects,
    get "/v1/sessions/{id}/recheck" => sessions::recheck,
    get "/v1/sessions/{id}/events" => sessions::events,
    get "/v1/sessions/{id}/ws" => socket::open,
}

/// The last layer sees a request first.
pub(super) fn app(service: Arc<Service>, access: Access) -> Router {
    let access = Arc::new(access);
    let mut router = pages::router();
    for (_, path, handler) in table() {
        router = router.route(path, handler);
    }
    let on_panic = |_| Code::Internal.because("a fault in wfalearn; see the server's log").into_response();
    let compression = CompressionLayer::new().quality(CompressionLevel::Fastest);
    router
        .fallback(no_route)
        .method_not_allowed_fallback(no_method)
        .layer(CatchPanicLayer::custom(on_panic))
        .layer(from_fn_with_state(access.clone(), check_token))
        .layer(access.cors())
        .layer(from_fn_with_state(access, check_origin))
        .layer(from_fn(check_admission))
        .layer(compression.compress_when(SizeAbove::new(SMALLEST_COMPRESSED.into())))
        .layer(from_fn_with_state(service.clone(), observe))
        .with_state(service)
}

#[cfg(test)]
#[test]
fn the_routes_are_those_of_the_openapi_document() {
    let document: serde_json::Value = serde_yaml_ng::from_str(pages::OPENAPI).unwrap();
    let operations = document["paths"].as_object().unwrap().iter().flat_map(|(path, item)| {
        item.as_object()
            .unwrap()
            .keys()
            .filter(|key| *key != "parameters")
            .map(move |method| (method.as_str(), path.as_str()))
    });
    let served: std::collections::BTreeSet<_> = table().into_iter().map(|(method, path, _)| (method, path)).collect();
    assert_eq!(served, operations.collect());
}
