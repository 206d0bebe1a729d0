//! The files that are built into the binary: the web page and the API's description.

use std::sync::{Arc, LazyLock};

use axum::Router;
use axum::response::Response;
use axum::routing::get;

use super::routes::typed;
use crate::session::Service;

pub(super) const OPENAPI: &str = include_str!("../../openapi.yaml");

macro_rules! files {
    ($($name:literal)*) => { [$((concat!("/web/", $name), include_str!(concat!("web/", $name)))),*] };
}

pub(super) fn router() -> Router<Arc<Service>> {
    let files = files!("style.css" "icon.svg" "main.js" "api.js" "dom.js" "home.js" "gallery.js" "session.js" "drawing.js"
        "table.js" "history.js" "teach.js" "words.js" "reference.js");
    let index =
        Router::new().route("/", get(async || typed("text/html; charset=utf-8", include_str!("web/index.html"))));
    files.into_iter().fold(index, |router, (path, text)| {
        let media_type = match path.rsplit('.').next() {
            Some("css") => "text/css; charset=utf-8",
            Some("svg") => "image/svg+xml",
            _ => "text/javascript; charset=utf-8",
        };
        router.route(path, get(async move || typed(media_type, text)))
    })
}

pub(super) async fn openapi_yaml() -> Response {
    typed("application/yaml", OPENAPI)
}

pub(super) async fn openapi_json() -> Response {
    static JSON: LazyLock<String> =
        LazyLock::new(|| serde_yaml_ng::from_str::<serde_json::Value>(OPENAPI).expect("a test reads it").to_string());
    typed("application/json", JSON.as_str())
}
