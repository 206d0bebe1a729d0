//! What a command can do with sessions, wherever they live.

use std::sync::Arc;
use std::time::Duration;

use serde::de::DeserializeOwned;
use ureq::http::Method;

use super::json::{
    Deleted, Identified, Observed, Paged, fit_json, parse_reply, parse_result, replies_json, session_json,
};
use super::remote::Remote;
use crate::error::{Code, Result};
use crate::io;
use crate::io::json::to_json;
use crate::io::{Format, Output};
use crate::model::{Model, ModelKind};
use crate::named::Named;
use crate::server::session::{Service, Subject};
use crate::server::wire::{
    ExplanationView, NewFit, NewSession, OpenQuestion, Patch, RecheckView, Reply, ResultView, SampleQuery, SampleView,
    SessionView, Status,
};

const SESSIONS_A_PAGE: usize = 1000;
const WORDS_A_PAGE: usize = 100_000;
/// What is stored is safe, so a command does not wait longer for its database to close.
const CLOSING_TIME: Duration = Duration::from_secs(3);

pub(crate) enum Backend {
    Local(Arc<Service>),
    Remote(Arc<Remote>),
}

/// The path of a session. Whatever the user typed for its id stays one segment.
fn path(id: &str, rest: &str) -> String {
    format!("/v1/sessions/{}{rest}", id.replace(|c: char| !c.is_ascii_alphanumeric(), "_"))
}

fn query(output: Output) -> String {
    let pairs: Vec<String> = output.parameters().into_iter().map(|(name, value)| format!("{name}={value}")).collect();
    pairs.join("&")
}

/// Gives the id of what was created.
async fn create(remote: &Arc<Remote>, collection: &str, body: String) -> Result<String> {
    Ok(parse_reply::<Identified>(&remote.create(collection.into(), body).await?)?.id)
}

/// The items on all pages of a `list`, whose path has a query.
async fn every_item<T: DeserializeOwned>(remote: &Arc<Remote>, list: &str) -> Result<Vec<T>> {
    let mut page: Paged<T> = parse_reply(&remote.get(list.into()).await?)?;
    let mut items = page.items;
    while let Some(cursor) = page.next {
        page = parse_reply(&remote.get(format!("{list}&cursor={cursor}")).await?)?;
        items.extend(page.items);
    }
    Ok(items)
}

impl Backend {
    /// Gives the automaton's id.
    pub async fn register(&self, model: Model) -> Result<String> {
        match self {
            Self::Local(service) => Ok(service.register_model(model).await?.id),
            Self::Remote(remote) => create(remote, "/v1/automata", io::write(&model, Format::Json)?).await,
        }
    }

    pub async fn unregister(&self, id: &str) -> Result<()> {
        match self {
            Self::Local(service) => service.unregister(id).await,
            Self::Remote(remote) => remote.delete(format!("/v1/automata/{id}")).await.map(drop),
        }
    }

    /// Gives the session's id.
    pub async fn create(&self, request: NewSession) -> Result<String> {
        match self {
            Self::Local(service) => Ok(service.open_session(request, None).await?.id),
            Self::Remote(remote) => create(remote, "/v1/sessions", session_json(&request).to_string()).await,
        }
    }

    pub async fn add_sample(&self, text: String, query: SampleQuery) -> Result<SampleView> {
        parse_reply(&match self {
            Self::Local(service) => service.add_sample(text, query, None).await?.json,
            Self::Remote(remote) => {
                let query =
                    url::form_urlencoded::Serializer::new(String::new()).extend_pairs(query.parameters()).finish();
                remote.create(format!("/v1/samples?{query}"), text).await?
            }
        })
    }

    pub async fn delete_sample(&self, id: &str) -> Result<()> {
        match self {
            Self::Local(service) => service.delete_sample(id).await,
            Self::Remote(remote) => remote.delete(format!("/v1/samples/{id}")).await.map(drop),
        }
    }

    /// Gives the session's id.
    pub async fn create_fit(&self, request: NewFit) -> Result<String> {
        match self {
            Self::Local(service) => Ok(service.open_fit(request, None).await?.id),
            Self::Remote(remote) => create(remote, "/v1/sessions", fit_json(&request).to_string()).await,
        }
    }

    /// Patches the session, and has it go on.
    pub async fn resume(&self, id: &str, patch: Patch) -> Result<()> {
        match self {
            Self::Local(service) => {
                service.patch_with(id, Arc::new(move |_, _| Ok(patch.clone()))).await?;
                service.adopt(id).await
            }
            Self::Remote(remote) => remote.call(Method::PATCH, path(id, ""), to_json(&patch)).await.map(drop),
        }
    }

    pub async fn session(&self, id: &str, wait: Duration) -> Result<SessionView> {
        match self {
            Self::Local(service) => service.read(id, wait, None).await,
            Self::Remote(remote) => parse_reply(&remote.get(path(id, &format!("?wait={}", wait.as_secs_f64()))).await?),
        }
    }

    /// With up to `max` words, if that is given.
    pub async fn question(&self, id: &str, max: Option<usize>) -> Result<OpenQuestion> {
        let cap = max.map(|max| format!("&max={max}")).unwrap_or_default();
        match self {
            Self::Local(service) => service.open_question(id, max.unwrap_or(usize::MAX)).await,
            Self::Remote(remote) => parse_reply(&remote.get(path(id, &format!("/question?wait=0{cap}"))).await?),
        }
    }

    /// For a session of this `kind`.
    pub async fn answer(&self, id: &str, kind: &ModelKind, replies: &[Reply<Vec<String>>]) -> Result<()> {
        match self {
            Self::Local(service) => service.answer_words(id, replies).await,
            Self::Remote(remote) => {
                let body = replies_json(kind, replies).to_string();
                remote.call(Method::POST, path(id, "/answers?wait=0&max=1"), body).await.map(drop)
            }
        }
    }

    /// A server before 0.3.0 names no words.
    pub async fn recheck(&self, id: &str, cursor: &str) -> Result<RecheckView> {
        match self {
            Self::Local(service) => service.recheck(id, cursor).await,
            Self::Remote(remote) => match remote.get(path(id, &format!("/recheck?cursor={cursor}"))).await {
                Err(error) if error.code == Code::NotFound => Ok(RecheckView::default()),
                reply => parse_reply(&reply?),
            },
        }
    }

    pub async fn unanswerable(&self, id: &str) -> Result<Vec<Vec<String>>> {
        match self {
            Self::Local(service) => service.unanswerable_words(id).await,
            Self::Remote(remote) => {
                let list = path(id, &format!("/observations?unanswerable=true&limit={WORDS_A_PAGE}"));
                Ok(every_item(remote, &list).await?.into_iter().map(|Observed { word }| word).collect())
            }
        }
    }

    /// The first words that the result contradicts, up to `limit`.
    pub async fn outliers(&self, id: &str, limit: usize) -> Result<Vec<Vec<String>>> {
        let page = match self {
            Self::Local(service) => return service.outlier_words(id, limit).await,
            Self::Remote(remote) => remote.get(path(id, &format!("/observations?outliers=true&limit={limit}"))).await?,
        };
        Ok(parse_reply::<Paged<Observed>>(&page)?.items.into_iter().map(|Observed { word }| word).collect())
    }

    pub async fn hypothesis(&self, id: &str, output: Output) -> Result<String> {
        match self {
            Self::Local(service) => service.hypothesis(id, None, output).await,
            Self::Remote(remote) => remote.get(path(id, &format!("/hypothesis?{}", query(output)))).await,
        }
    }

    pub async fn explanation(&self, id: &str) -> Result<ExplanationView> {
        match self {
            Self::Local(service) => service.explanation(Subject::Session(id, None)).await,
            Self::Remote(remote) => parse_reply(&remote.get(path(id, "/explanation")).await?),
        }
    }

    pub async fn result(&self, id: &str, output: Output) -> Result<ResultView> {
        match self {
            Self::Local(service) => service.result(id, output).await,
            Self::Remote(remote) => parse_result(&remote.get(path(id, &format!("/result?{}", query(output)))).await?),
        }
    }

    /// Every session, the newest first.
    pub async fn sessions(&self) -> Result<Vec<SessionView>> {
        match self {
            Self::Local(service) => service.all_sessions().await,
            Self::Remote(remote) => every_item(remote, &format!("/v1/sessions?limit={SESSIONS_A_PAGE}")).await,
        }
    }

    pub async fn delete(&self, id: &str) -> Result<()> {
        match self {
            Self::Local(service) => service.delete(id).await,
            Self::Remote(remote) => remote.delete(path(id, "")).await.map(drop),
        }
    }

    pub async fn delete_old(&self, status: Status, age: Duration) -> Result<u64> {
        match self {
            Self::Local(service) => service.delete_old(status, age).await,
            Self::Remote(remote) => {
                let query = format!("/v1/sessions?status={}&older_than={}", status.name(), age.as_secs());
                Ok(parse_reply::<Deleted>(&remote.delete(query).await?)?.deleted)
            }
        }
    }

    pub async fn close(&self) {
        if let Self::Local(service) = self {
            _ = tokio::time::timeout(CLOSING_TIME, service.close()).await;
        }
    }
}
