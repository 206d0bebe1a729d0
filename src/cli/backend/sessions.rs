//! What a command can do with sessions, wherever they live.

use std::sync::Arc;
use std::time::Duration;

use serde_json::Value;
use ureq::http::Method;

use super::remote::Remote;
use super::replies::{
    Deleted, ExplanationView, Identified, OpenQuestion, ResultView, SessionPage, SessionView, WordPage, parse_reply,
};
use crate::error::{Code, Result};
use crate::io::{Hints, Output};
use crate::server::session::{Freshness, Listed, Page, QuestionRequest, Service, Status, Subject};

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

impl Backend {
    /// Gives the automaton's id.
    pub async fn register(&self, automaton: String) -> Result<String> {
        let reply = match self {
            Self::Local(service) => service.register(automaton, Hints::default(), None).await?.json,
            Self::Remote(remote) => remote.call(Method::POST, "/v1/automata".into(), automaton).await?,
        };
        Ok(parse_reply::<Identified>(&reply)?.id)
    }

    pub async fn unregister(&self, id: &str) -> Result<()> {
        match self {
            Self::Local(service) => service.unregister(id).await,
            Self::Remote(remote) => remote.delete(format!("/v1/automata/{id}")).await.map(drop),
        }
    }

    /// Gives the session's id.
    pub async fn create(&self, body: Value) -> Result<String> {
        let reply = match self {
            Self::Local(service) => service.create(body.to_string(), None).await?.json,
            Self::Remote(remote) => remote.call(Method::POST, "/v1/sessions".into(), body.to_string()).await?,
        };
        Ok(parse_reply::<Identified>(&reply)?.id)
    }

    /// Patches the session, and has it go on.
    pub async fn resume(&self, id: &str, body: Value) -> Result<()> {
        match self {
            Self::Local(service) => {
                service.patch(id, body.to_string()).await?;
                service.adopt(id).await
            }
            Self::Remote(remote) => remote.call(Method::PATCH, path(id, ""), body.to_string()).await.map(drop),
        }
    }

    pub async fn session(&self, id: &str, wait: Duration) -> Result<SessionView> {
        let reply = match self {
            Self::Local(service) => service.read(id, wait, None).await?,
            Self::Remote(remote) => remote.get(path(id, &format!("?wait={}", wait.as_secs_f64()))).await?,
        };
        parse_reply(&reply)
    }

    pub async fn question(&self, id: &str) -> Result<OpenQuestion> {
        let request = QuestionRequest { wait: Duration::ZERO, max: usize::MAX, lease: None, output: Output::JSON };
        let reply = match self {
            Self::Local(service) => service.question(id, request, Freshness::MaybeStale).await?.into_json(),
            Self::Remote(remote) => remote.get(path(id, "/question?wait=0")).await?,
        };
        parse_reply(&reply)
    }

    pub async fn answer(&self, id: &str, body: Value) -> Result<()> {
        match self {
            Self::Local(service) => service.answer(id, body.to_string()).await,
            Self::Remote(remote) => {
                remote.call(Method::POST, path(id, "/answers?wait=0&max=1"), body.to_string()).await.map(drop)
            }
        }
    }

    /// The words that are most worth asking again. A server of 0.1.0 names none.
    pub async fn suspects(&self, id: &str, limit: usize) -> Result<Vec<Vec<String>>> {
        let reply = match self {
            Self::Local(service) => service.suspects(id, limit).await?,
            Self::Remote(remote) => match remote.get(path(id, &format!("/suspects?limit={limit}"))).await {
                Err(error) if error.code == Code::NotFound => return Ok(Vec::new()),
                reply => reply?,
            },
        };
        Ok(parse_reply::<WordPage>(&reply)?.into_words())
    }

    pub async fn unanswerable(&self, id: &str) -> Result<Vec<Vec<String>>> {
        let mut words = Vec::new();
        let mut cursor = 0;
        loop {
            let page = Page { limit: WORDS_A_PAGE, cursor: Some(cursor) };
            let reply = match self {
                Self::Local(service) => service.observations(id, Listed::Unanswerable, page).await?,
                Self::Remote(remote) => {
                    let rest = format!("/observations?unanswerable=true&limit={WORDS_A_PAGE}&cursor={cursor}");
                    remote.get(path(id, &rest)).await?
                }
            };
            let page: WordPage = parse_reply(&reply)?;
            let next = page.next.as_ref().and_then(|next| next.parse().ok());
            words.extend(page.into_words());
            match next {
                Some(next) => cursor = next,
                None => return Ok(words),
            }
        }
    }

    pub async fn hypothesis(&self, id: &str, output: Output) -> Result<String> {
        match self {
            Self::Local(service) => service.hypothesis(id, None, output).await,
            Self::Remote(remote) => remote.get(path(id, &format!("/hypothesis?{}", query(output)))).await,
        }
    }

    pub async fn explanation(&self, id: &str) -> Result<ExplanationView> {
        let reply = match self {
            Self::Local(service) => service.explanation(Subject::Session(id, None)).await?,
            Self::Remote(remote) => remote.get(path(id, "/explanation")).await?,
        };
        parse_reply(&reply)
    }

    pub async fn result(&self, id: &str, output: Output) -> Result<ResultView> {
        let reply = match self {
            Self::Local(service) => service.result(id, output).await?,
            Self::Remote(remote) => remote.get(path(id, &format!("/result?{}", query(output)))).await?,
        };
        parse_reply(&reply)
    }

    /// Every session, as the API shows it, the newest first.
    pub async fn sessions(&self) -> Result<Vec<Value>> {
        let mut sessions = Vec::new();
        let mut cursor = None;
        loop {
            let reply = match self {
                Self::Local(service) => service.list(Page { limit: SESSIONS_A_PAGE, cursor }, None).await?,
                Self::Remote(remote) => {
                    let after = cursor.map(|cursor| format!("&cursor={cursor}")).unwrap_or_default();
                    remote.get(format!("/v1/sessions?limit={SESSIONS_A_PAGE}{after}")).await?
                }
            };
            let page: SessionPage = parse_reply(&reply)?;
            sessions.extend(page.items);
            match page.next.and_then(|next| next.parse().ok()) {
                Some(next) => cursor = Some(next),
                None => return Ok(sessions),
            }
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
