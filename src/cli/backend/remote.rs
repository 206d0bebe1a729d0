//! Requests to a server, sent again while it is away.

use std::sync::Arc;
use std::time::{Duration, Instant};

use ureq::http::{Method, Request};

use crate::cli::terminal::tell;
use crate::error::{Code, Error, Result};

/// How long a server that has answered before may be away.
const PATIENCE: Duration = Duration::from_secs(300);
const CONNECT_TIMEOUT: Duration = Duration::from_secs(10);
/// The pause between tries doubles. The user is told once, when it is long enough to be noticed.
const FIRST_PAUSE: Duration = Duration::from_millis(100);
const NOTICED_PAUSE: Duration = Duration::from_millis(800);
const LONGEST_PAUSE: Duration = Duration::from_secs(5);

pub(crate) struct Remote {
    agent: ureq::Agent,
    url: String,
    token: Option<String>,
}

impl Remote {
    /// Fails unless the server answers and takes the token.
    pub fn connect(address: &str, token: Option<String>) -> Result<Self> {
        let scheme = if address.contains("://") { "" } else { "http://" };
        let url = format!("{scheme}{}", address.trim_end_matches('/'));
        let mut config = ureq::Agent::config_builder()
            .http_status_as_error(false)
            .timeout_connect(Some(CONNECT_TIMEOUT))
            .timeout_recv_response(Some(PATIENCE));
        if ["localhost", "127.", "[::1]"].iter().any(|host| url.contains(&format!("://{host}"))) {
            config = config.proxy(None);
        }
        let remote = Self { agent: config.build().into(), url, token };
        remote.send(Method::GET, "/v1/semirings", "")?;
        Ok(remote)
    }

    pub async fn get(self: &Arc<Self>, path: String) -> Result<String> {
        self.call(Method::GET, path, String::new()).await
    }

    pub async fn delete(self: &Arc<Self>, path: String) -> Result<String> {
        self.call(Method::DELETE, path, String::new()).await
    }

    /// Every request but those that create something can safely be sent again.
    pub async fn call(self: &Arc<Self>, method: Method, path: String, body: String) -> Result<String> {
        let repeatable = method != Method::POST || path.contains("/answers");
        let remote = self.clone();
        let send = Arc::new(move || remote.send(method.clone(), &path, &body));
        let start = Instant::now();
        let mut pause = FIRST_PAUSE;
        loop {
            let send = send.clone();
            let sent = tokio::task::spawn_blocking(move || send()).await;
            match sent.map_err(|fault| Code::Internal.because(fault.to_string()))? {
                Err(error) if error.code == Code::Unavailable && repeatable && start.elapsed() < PATIENCE => {
                    if pause == NOTICED_PAUSE {
                        tell(&format!("{error}; trying again"));
                    }
                    tokio::time::sleep(pause).await;
                    pause = (2 * pause).min(LONGEST_PAUSE);
                }
                result => return result,
            }
        }
    }

    fn send(&self, method: Method, path: &str, body: &str) -> Result<String> {
        let away = |error: &dyn std::fmt::Display| {
            Code::Unavailable.because(format!("the server at {} does not answer: {error}", self.url))
        };
        let mut request = Request::builder().method(method).uri(format!("{}{path}", self.url));
        if let Some(token) = &self.token {
            request = request.header("Authorization", format!("Bearer {token}"));
        }
        let request = request.body(body.as_bytes());
        let request = request.map_err(|error| Code::InvalidRequest.because(format!("--server or --token: {error}")))?;
        let mut reply = self.agent.run(request).map_err(|error| away(&error))?;
        let text = reply.body_mut().with_config().read_to_string().map_err(|error| away(&error))?;
        if !reply.status().is_success() {
            return Err(serde_json::from_str::<Error>(&text).unwrap_or_else(|_| away(&reply.status())));
        }
        Ok(text)
    }
}
