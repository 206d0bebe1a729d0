//! The routes of the API. A test holds them against `openapi.yaml`.

use std::sync::Arc;
use std::time::Duration;

use axum::Router;
use axum::extract::State;
use axum::http::{StatusCode, header};
use axum::response::{IntoResponse, Response};
use axum::routing::{MethodRouter, delete, get, patch, post};
use serde_json::json;

use super::input::{Body, Id, Params};
use super::{pages, socket};
use crate::Result;
use crate::format::{Format, Hints};
use crate::session::{self, Purpose, STATUSES, Service, Window};

pub(super) type Shared = State<Arc<Service>>;
type Reply = Result<Response>;

macro_rules! routes {
    ($($method:ident $path:literal => $handler:expr,)*) => {
        fn table() -> Vec<(&'static str, &'static str, MethodRouter<Arc<Service>>)> {
            vec![$((stringify!($method), $path, $method($handler))),*]
        }
    };
}

routes! {
    get "/healthz" => async || json(r#"{"status":"ok"}"#.into()),
    get "/readyz" => async |State(service): Shared| service.ready().await.map(|()| json(r#"{"status":"ok"}"#.into())),
    get "/metrics" => metrics,
    get "/openapi.yaml" => pages::openapi_yaml,
    get "/openapi.json" => pages::openapi_json,
    get "/v1/semirings" => async || session::semirings().map(json),
    post "/v1/automata" => register,
    get "/v1/automata" => automata,
    get "/v1/automata/{id}" => automaton,
    delete "/v1/automata/{id}" => unregister,
    post "/v1/automata/{id}/membership" => membership,
    post "/v1/automata/{id}/equivalence" => equivalence,
    post "/v1/automata/{id}/minimize" => minimize,
    post "/v1/sessions" => create,
    get "/v1/sessions" => sessions,
    delete "/v1/sessions" => delete_old,
    get "/v1/sessions/{id}" => read,
    patch "/v1/sessions/{id}" => set_limits,
    delete "/v1/sessions/{id}" => remove,
    get "/v1/sessions/{id}/question" => question,
    post "/v1/sessions/{id}/answers" => async |service, id, params, body| take(Purpose::Answer, service, id, params, body).await,
    post "/v1/sessions/{id}/corrections" => async |service, id, params, body| take(Purpose::Correction, service, id, params, body).await,
    get "/v1/sessions/{id}/hypothesis" => hypothesis,
    post "/v1/sessions/{id}/hypothesis/membership" => predict,
    get "/v1/sessions/{id}/table" => observation_table,
    get "/v1/sessions/{id}/observations" => observations,
    get "/v1/sessions/{id}/events" => events,
    get "/v1/sessions/{id}/ws" => socket::open,
}

pub(super) fn router() -> Router<Arc<Service>> {
    table().into_iter().fold(Router::new(), |router, (_, path, handler)| router.route(path, handler))
}

pub(super) fn typed(media_type: &'static str, body: impl Into<axum::body::Body>) -> Response {
    ([(header::CONTENT_TYPE, media_type)], body.into()).into_response()
}

fn json(body: String) -> Response {
    typed(Format::Json.media_type(), body)
}

fn created(collection: &str, (id, body): (String, String)) -> Response {
    (StatusCode::CREATED, [(header::LOCATION, format!("/v1/{collection}/{id}"))], json(body)).into_response()
}

async fn metrics(State(service): Shared) -> Response {
    typed("application/openmetrics-text; version=1.0.0; charset=utf-8", service.scrape().await)
}

async fn register(State(service): Shared, params: Params, Body(body): Body) -> Reply {
    params.only(&["format", "semiring", "weigh", "outputs", "symbols"])?;
    let [semiring, outputs, symbols] = ["semiring", "outputs", "symbols"].map(|name| params.text(name));
    let hints = Hints { format: params.choice("format")?, weigh: params.choice("weigh")?, semiring, outputs, symbols };
    Ok(created("automata", service.register(body, hints).await?))
}

async fn automata(State(service): Shared, params: Params) -> Reply {
    service.automata(params.only(&["limit", "cursor"])?.page()?).await.map(json)
}

async fn automaton(State(service): Shared, Id(id): Id, params: Params) -> Reply {
    let format = params.only(&["format"])?.format()?;
    Ok(typed(format.media_type(), service.automaton(&id, format).await?))
}

async fn unregister(State(service): Shared, Id(id): Id) -> Result<StatusCode> {
    service.unregister(&id).await.map(|()| StatusCode::NO_CONTENT)
}

async fn membership(State(service): Shared, Id(id): Id, Body(body): Body) -> Reply {
    service.membership(&id, body).await.map(json)
}

async fn equivalence(State(service): Shared, Id(id): Id, Body(body): Body) -> Reply {
    service.equivalence(&id, body).await.map(json)
}

async fn minimize(State(service): Shared, Id(id): Id, _: Body) -> Reply {
    Ok(created("automata", service.minimize(&id).await?))
}

async fn create(State(service): Shared, Body(body): Body) -> Reply {
    Ok(created("sessions", service.create(body).await?))
}

fn status(params: &Params, allowed: &[&'static str]) -> Result<Option<&'static str>> {
    params.read("status", &allowed.join(" or "), |text| allowed.iter().copied().find(|status| *status == text))
}

async fn sessions(State(service): Shared, params: Params) -> Reply {
    let status = status(params.only(&["limit", "cursor", "status"])?, &STATUSES)?;
    service.sessions(params.page()?, status.unwrap_or_default()).await.map(json)
}

async fn delete_old(State(service): Shared, params: Params) -> Reply {
    let status = status(params.only(&["older_than", "status"])?, &STATUSES[2..])?.unwrap_or("done");
    let missing =
        || crate::Code::InvalidRequest.because("?older_than is missing: give the seconds since a session last changed");
    let age = Duration::from_secs(params.whole("older_than", 0)?.ok_or_else(missing)? as u64);
    Ok(json(json!({"deleted": service.delete_old(status, age).await?}).to_string()))
}

async fn read(State(service): Shared, Id(id): Id, params: Params) -> Reply {
    let wait = params.only(&["wait", "after"])?.seconds("wait")?.unwrap_or_default();
    service.session(&id, wait, params.whole("after", 0)?).await.map(json)
}

async fn set_limits(State(service): Shared, Id(id): Id, Body(body): Body) -> Reply {
    service.patch(&id, body).await.map(json)
}

async fn remove(State(service): Shared, Id(id): Id) -> Result<StatusCode> {
    service.delete(&id).await.map(|()| StatusCode::NO_CONTENT)
}

async fn question(State(service): Shared, Id(id): Id, params: Params) -> Reply {
    Ok(json(service.question(&id, params.take()?, true).await?.into_json()))
}

async fn take(purpose: Purpose, State(service): Shared, Id(id): Id, params: Params, Body(body): Body) -> Reply {
    let take = params.take()?;
    service.take(&id, purpose, body).await?;
    // The answer is stored, so the reply must be no refusal. Asking again will show what is wrong.
    Ok(json(service.question(&id, take, false).await.unwrap_or(session::Asked::Working).into_json()))
}

async fn hypothesis(State(service): Shared, Id(id): Id, params: Params) -> Reply {
    let format = params.only(&["format", "round"])?.format()?;
    Ok(typed(format.media_type(), service.hypothesis(&id, params.whole("round", 1)?, format).await?))
}

async fn predict(State(service): Shared, Id(id): Id, params: Params, Body(body): Body) -> Reply {
    service.predict(&id, params.only(&["round"])?.whole("round", 1)?, body).await.map(json)
}

async fn observation_table(State(service): Shared, Id(id): Id, params: Params) -> Reply {
    params.only(&["round", "row", "rows", "column", "columns"])?;
    let span = |first, count| -> Result<_> {
        Ok((
            params.whole(first, 0)?.unwrap_or(0) as usize,
            params.whole(count, 1)?.map_or(usize::MAX, |count| count as usize),
        ))
    };
    let window = Window { rows: span("row", "rows")?, columns: span("column", "columns")? };
    service.table(&id, params.whole("round", 1)?, window).await.map(json)
}

async fn observations(State(service): Shared, Id(id): Id, params: Params) -> Reply {
    service.observations(&id, params.only(&["limit", "cursor"])?.page()?).await.map(json)
}

async fn events(State(service): Shared, Id(id): Id, params: Params) -> Reply {
    service.events(&id, params.only(&["limit", "cursor"])?.page()?).await.map(json)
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
