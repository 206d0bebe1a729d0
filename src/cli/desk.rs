//! Where a command's sessions live: in a database that it opens itself, or on a server.

use std::sync::Arc;
use std::time::{Duration, Instant};

use clap::Args;
use serde_json::Value;
use ureq::http::{Method, Request};

use crate::format::{Format, Hints};
use crate::limits::Limits;
use crate::session::{Page, Purpose, Service, Take};
use crate::{Code, Error, Result};

/// How long a server that has answered before may be away.
const PATIENCE: Duration = Duration::from_secs(300);

#[derive(Args)]
pub(super) struct Database {
    /// sqlite:FILE, which is created if it is missing, or postgres://USER@HOST/NAME
    #[arg(
        long,
        env = "WFALEARN_DATABASE",
        hide_env_values = true,
        default_value = "sqlite:wfalearn.db",
        value_name = "URL",
        global = true
    )]
    pub database: String,
}

#[derive(Args)]
pub(super) struct Place {
    #[command(flatten)]
    database: Database,
    /// Use the server at this URL in place of a database
    #[arg(long, value_name = "URL", global = true)]
    server: Option<String>,
    /// The server's token
    #[arg(long, env = "WFALEARN_TOKEN", hide_env_values = true, global = true)]
    token: Option<String>,
}

impl Place {
    pub async fn open(&self, limits: Limits) -> Result<Desk> {
        let Some(url) = &self.server else {
            return Ok(Desk::Local(Service::open(&self.database.database, limits, false).await?));
        };
        let url = format!("{}{}", if url.contains("://") { "" } else { "http://" }, url.trim_end_matches('/'));
        let config =
            ureq::Agent::config_builder().http_status_as_error(false).timeout_connect(Some(Duration::from_secs(10)));
        let config = config.timeout_recv_response(Some(PATIENCE));
        let local = ["localhost", "127.", "[::1]"].iter().any(|host| url.contains(&format!("://{host}")));
        let remote = Remote {
            agent: if local { config.proxy(None) } else { config }.build().into(),
            url,
            token: self.token.clone(),
        };
        remote.send(Method::GET, "/v1/semirings", &[])?;
        Ok(Desk::Remote(Arc::new(remote)))
    }

    /// The flag that leads here again. A URL that may hold a password is not repeated.
    pub fn flag(&self) -> [&str; 2] {
        match (&self.server, &self.database.database) {
            (Some(url), _) => ["--server", url],
            (None, url) => ["--database", if url.starts_with("sqlite:") { url } else { "URL" }],
        }
    }
}

pub(super) struct Remote {
    agent: ureq::Agent,
    url: String,
    token: Option<String>,
}

impl Remote {
    fn send(&self, method: Method, path: &str, body: &[u8]) -> Result<String> {
        let away = |error: &dyn std::fmt::Display| {
            Code::Unavailable.because(format!("the server at {} does not answer: {error}", self.url))
        };
        let request = Request::builder().method(method).uri(format!("{}{path}", self.url));
        let request = self
            .token
            .iter()
            .fold(request, |request, token| request.header("Authorization", format!("Bearer {token}")));
        let request = request
            .body(body)
            .map_err(|error| Code::InvalidRequest.because(format!("--server or --token: {error}")))?;
        let mut reply = self.agent.run(request).map_err(|error| away(&error))?;
        let text = reply.body_mut().with_config().read_to_string().map_err(|error| away(&error))?;
        if reply.status().is_success() {
            Ok(text)
        } else {
            Err(serde_json::from_str::<Error>(&text).unwrap_or_else(|_| away(&reply.status())))
        }
    }

    /// Every request but those that create something can safely be sent again.
    async fn call(self: &Arc<Self>, method: Method, path: String, body: String) -> Result<String> {
        let repeatable = method != Method::POST || path.contains("/answers");
        let (request, start, mut pause) = (Arc::new((method, path, body)), Instant::now(), Duration::from_millis(100));
        loop {
            let (remote, request) = (self.clone(), request.clone());
            let sent =
                tokio::task::spawn_blocking(move || remote.send(request.0.clone(), &request.1, request.2.as_bytes()))
                    .await;
            match sent.map_err(|fault| Code::Internal.because(fault.to_string()))? {
                Err(error) if error.code == Code::Unavailable && repeatable && start.elapsed() < PATIENCE => {
                    (pause.as_millis() == 800).then(|| super::tell(&format!("{error}; trying again")));
                    tokio::time::sleep(pause).await;
                    pause = (2 * pause).min(Duration::from_secs(5));
                }
                result => return result,
            }
        }
    }
}

pub(super) enum Desk {
    Local(Arc<Service>),
    Remote(Arc<Remote>),
}

fn parsed(reply: Result<String>) -> Result<Value> {
    serde_json::from_str(&reply?)
        .map_err(|error| Code::Unavailable.because(format!("the reply is not wfalearn's: {error}")))
}

fn id_in(reply: Result<String>) -> Result<String> {
    Ok(parsed(reply)?["id"].as_str().unwrap_or_default().into())
}

/// The path of a session. Whatever the user typed for its id stays one segment.
fn path(id: &str, rest: &str) -> String {
    format!("/v1/sessions/{}{rest}", id.replace(|c: char| !c.is_ascii_alphanumeric(), "_"))
}

impl Desk {
    pub async fn register(&self, automaton: String) -> Result<String> {
        match self {
            Self::Local(service) => Ok(service.register(automaton, Hints::default()).await?.0),
            Self::Remote(remote) => id_in(remote.call(Method::POST, "/v1/automata".into(), automaton).await),
        }
    }

    pub async fn unregister(&self, id: &str) -> Result<()> {
        match self {
            Self::Local(service) => service.unregister(id).await,
            Self::Remote(remote) => {
                remote.call(Method::DELETE, format!("/v1/automata/{id}"), String::new()).await.map(drop)
            }
        }
    }

    pub async fn create(&self, body: Value) -> Result<String> {
        match self {
            Self::Local(service) => Ok(service.create(body.to_string()).await?.0),
            Self::Remote(remote) => id_in(remote.call(Method::POST, "/v1/sessions".into(), body.to_string()).await),
        }
    }

    /// Sets limits, and has the session go on.
    pub async fn resume(&self, id: &str, body: Value) -> Result<()> {
        match self {
            Self::Local(service) => service.patch(id, body.to_string()).await.map(drop).and(service.adopt(id).await),
            Self::Remote(remote) => remote.call(Method::PATCH, path(id, ""), body.to_string()).await.map(drop),
        }
    }

    pub async fn session(&self, id: &str, wait: Duration) -> Result<Value> {
        parsed(match self {
            Self::Local(service) => service.session(id, wait, None).await,
            Self::Remote(remote) => {
                remote.call(Method::GET, path(id, &format!("?wait={}", wait.as_secs_f64())), String::new()).await
            }
        })
    }

    pub async fn question(&self, id: &str) -> Result<Value> {
        let take = Take { wait: Duration::ZERO, max: usize::MAX, lease: None, format: Format::Json };
        parsed(match self {
            Self::Local(service) => service.question(id, take, true).await.map(|asked| asked.into_json()),
            Self::Remote(remote) => remote.call(Method::GET, path(id, "/question?wait=0"), String::new()).await,
        })
    }

    pub async fn answer(&self, id: &str, body: Value) -> Result<()> {
        match self {
            Self::Local(service) => service.take(id, Purpose::Answer, body.to_string()).await,
            Self::Remote(remote) => {
                remote.call(Method::POST, path(id, "/answers?wait=0&max=1"), body.to_string()).await.map(drop)
            }
        }
    }

    pub async fn hypothesis(&self, id: &str, format: Format) -> Result<String> {
        let query = format!("/hypothesis?format={format:?}").to_lowercase();
        match self {
            Self::Local(service) => service.hypothesis(id, None, format).await,
            Self::Remote(remote) => remote.call(Method::GET, path(id, &query), String::new()).await,
        }
    }

    pub async fn sessions(&self, cursor: Option<i64>) -> Result<Value> {
        let query =
            format!("/v1/sessions?limit=1000{}", cursor.map(|cursor| format!("&cursor={cursor}")).unwrap_or_default());
        parsed(match self {
            Self::Local(service) => service.sessions(Page { limit: 1000, cursor }, "").await,
            Self::Remote(remote) => remote.call(Method::GET, query, String::new()).await,
        })
    }

    pub async fn delete(&self, id: &str) -> Result<()> {
        match self {
            Self::Local(service) => service.delete(id).await,
            Self::Remote(remote) => remote.call(Method::DELETE, path(id, ""), String::new()).await.map(drop),
        }
    }

    pub async fn delete_old(&self, status: &str, age: Duration) -> Result<u64> {
        let query = format!("/v1/sessions?status={status}&older_than={}", age.as_secs());
        match self {
            Self::Local(service) => service.delete_old(status, age).await.map(|count| count as u64),
            Self::Remote(remote) => {
                Ok(parsed(remote.call(Method::DELETE, query, String::new()).await)?["deleted"].as_u64().unwrap_or(0))
            }
        }
    }

    pub async fn close(&self) {
        if let Self::Local(service) = self {
            _ = tokio::time::timeout(Duration::from_secs(3), service.close()).await;
        }
    }
}
