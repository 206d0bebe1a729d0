//! The files that are built into the binary: the web page and the API's description.

use std::sync::{Arc, LazyLock};

use axum::Router;
use axum::response::Response;
use axum::routing::get;

use crate::server::http::reply::typed;
use crate::server::session::Service;

pub(crate) const OPENAPI: &str = include_str!("../../../../openapi.yaml");

macro_rules! files {
    ($($name:literal)*) => { [$((concat!("/web/", $name), include_str!(concat!("../web/", $name)))),*] };
}

pub(crate) fn router() -> Router<Arc<Service>> {
    let files = files!("style.css" "icon.svg" "main.js" "api.js" "dom.js" "home.js" "gallery.js" "session.js" "hypothesis.js"
        "automaton.js" "machine.js" "picture.js" "answers.js" "runs.js"
        "table.js" "history.js" "teach.js" "words.js" "reference.js" "evidence.js" "disputes.js" "guesses.js"
        "explanation.js" "connect.js" "capture.js" "fit.js" "heading.js" "upload.js" "fitted.js");
    let index = async || typed("text/html; charset=utf-8", include_str!("../web/index.html"));
    let mut router = Router::new().route("/", get(index));
    for (path, text) in files {
        let media_type = match path.rsplit('.').next() {
            Some("css") => "text/css; charset=utf-8",
            Some("svg") => "image/svg+xml",
            _ => "text/javascript; charset=utf-8",
        };
        router = router.route(path, get(async move || typed(media_type, text)));
    }
    router
}

pub(crate) async fn openapi_yaml() -> Response {
    typed("application/yaml", OPENAPI)
}

pub(crate) async fn openapi_json() -> Response {
    static JSON: LazyLock<String> =
        LazyLock::new(|| serde_yaml_ng::from_str::<serde_json::Value>(OPENAPI).expect("a test reads it").to_string());
    typed("application/json", JSON.as_str())
}
