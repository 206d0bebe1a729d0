//! Requests to a server, sent again while it is away.

use std::fmt::Display;
use std::sync::Arc;
use std::time::{Duration, Instant};

use ureq::Body;
use ureq::http::{Method, Request, Response, StatusCode, header};
use ureq::tls::{Certificate, RootCerts, TlsConfig};
use url::Url;

use crate::cli::terminal::tell;
use crate::error::{Code, Error, Result};
use crate::server::store::new_id;

/// How long a server that has answered before may be away.
const PATIENCE: Duration = Duration::from_secs(300);
const CONNECT_TIMEOUT: Duration = Duration::from_secs(10);
/// The pause between tries doubles. The user is told once, when it is long enough to be noticed.
const FIRST_PAUSE: Duration = Duration::from_millis(100);
const NOTICED_PAUSE: Duration = Duration::from_millis(800);
const LONGEST_PAUSE: Duration = Duration::from_secs(5);
const MOST_REDIRECTS: usize = 10;

pub(crate) struct Remote {
    agent: ureq::Agent,
    url: String,
    token: Option<String>,
}

/// One request, for all its tries.
struct Call {
    method: Method,
    path: String,
    body: String,
    /// With it, a request that creates something does so once.
    idempotency_key: String,
}

impl Call {
    fn new(method: Method, path: String, body: String) -> Self {
        Self { method, path, body, idempotency_key: new_id() }
    }
}

impl Remote {
    /// Fails unless the server answers and takes the token.
    pub fn connect(address: &str, token: Option<String>) -> Result<Self> {
        let scheme = if address.contains("://") { "" } else { "http://" };
        let url = format!("{scheme}{}", address.trim_end_matches('/'));
        let mut config = ureq::Agent::config_builder()
            .http_status_as_error(false)
            // It would follow a redirect with a GET.
            .max_redirects(0)
            .tls_config(TlsConfig::builder().root_certs(trusted_roots()).build())
            .timeout_connect(Some(CONNECT_TIMEOUT))
            .timeout_recv_response(Some(PATIENCE));
        if ["localhost", "127.", "[::1]"].iter().any(|host| url.contains(&format!("://{host}"))) {
            config = config.proxy(None);
        }
        let remote = Self { agent: config.build().into(), url, token };
        remote.send(&Call::new(Method::GET, "/v1/semirings".into(), String::new()), false)?;
        Ok(remote)
    }

    pub async fn get(self: &Arc<Self>, path: String) -> Result<String> {
        self.call(Method::GET, path, String::new()).await
    }

    pub async fn delete(self: &Arc<Self>, path: String) -> Result<String> {
        self.call(Method::DELETE, path, String::new()).await
    }

    pub async fn call(self: &Arc<Self>, method: Method, path: String, body: String) -> Result<String> {
        let call = Arc::new(Call::new(method, path, body));
        let start = Instant::now();
        let mut pause = FIRST_PAUSE;
        loop {
            let remote = self.clone();
            let call = call.clone();
            let sent = tokio::task::spawn_blocking(move || remote.send(&call, pause > FIRST_PAUSE)).await;
            match sent.map_err(|fault| Code::Internal.because(fault.to_string()))? {
                Err(error) if error.code == Code::Unavailable && start.elapsed() < PATIENCE => {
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

    /// One try. A redirect is followed with the same method and body.
    fn send(&self, call: &Call, is_retry: bool) -> Result<String> {
        let home = Url::parse(&format!("{}{}", self.url, call.path)).map_err(bad_address)?;
        let mut url = home.clone();
        for _ in 0..MOST_REDIRECTS {
            let token = self.token.as_deref().filter(|_| is_same_server(&home, &url));
            let mut reply = self.exchange(call, &url, token, is_retry)?;
            if let Some(location) = redirection(&reply, &call.method) {
                url = url.join(location).map_err(bad_address)?;
                continue;
            }
            let text = reply.body_mut().with_config().read_to_string().map_err(|error| self.away(error))?;
            if reply.status().is_success() {
                return Ok(text);
            }
            let error = serde_json::from_str(&text).unwrap_or_else(|_| self.refusal_by_proxy(reply.status()));
            let place = url.origin().ascii_serialization();
            return Err(if url == home { error } else { error.at(format_args!("redirected to {place}")) });
        }
        Err(bad_address(format_args!("{} redirects without end", self.url)))
    }

    fn exchange(&self, call: &Call, url: &Url, token: Option<&str>, is_retry: bool) -> Result<Response<Body>> {
        let mut request = Request::builder().method(&call.method).uri(url.as_str());
        if let Some(token) = token {
            request = request.header(header::AUTHORIZATION, format!("Bearer {token}"));
        }
        if call.method == Method::POST {
            request = request.header("Idempotency-Key", &call.idempotency_key);
        }
        // A proxy that refuses a body may hang up while it is sent, which looks like a server that is away.
        if is_retry && !call.body.is_empty() {
            request = request.header(header::EXPECT, "100-continue");
        }
        let request = request.body(call.body.as_bytes()).map_err(bad_address)?;
        self.agent.run(request).map_err(|error| self.away(error))
    }

    fn away(&self, why: impl Display) -> Error {
        Code::Unavailable.because(format!("the server at {} does not answer: {why}", self.url))
    }

    /// For a reply that is not wfalearn's.
    fn refusal_by_proxy(&self, status: StatusCode) -> Error {
        let refusal = format!("a proxy or another server at {} refuses the request with {status}", self.url);
        match status.as_u16() {
            408 | 429 | 500 | 502..=504 | 520..=530 => self.away(status),
            413 => Code::LimitExceeded.because(refusal + "; raise its limit on the size of a body"),
            _ => Code::InvalidRequest.because(refusal),
        }
    }
}

fn bad_address(why: impl Display) -> Error {
    Code::InvalidRequest.because(format!("--server: {why}"))
}

/// Where a reply says that the same request belongs.
fn redirection<'a>(reply: &'a Response<Body>, method: &Method) -> Option<&'a str> {
    let status = reply.status().as_u16();
    let has_moved = matches!(status, 301 | 302 | 307 | 308) || (status == 303 && method == Method::GET);
    reply.headers().get(header::LOCATION).filter(|_| has_moved)?.to_str().ok()
}

/// The token goes to no other server, though it may move up to TLS.
fn is_same_server(home: &Url, url: &Url) -> bool {
    home.origin() == url.origin() || (home.host() == url.host() && url.scheme() == "https" && url.port().is_none())
}

/// Those of `SSL_CERT_FILE` and `SSL_CERT_DIR`, or else the system's; or Mozilla's on a system that has none.
fn trusted_roots() -> RootCerts {
    let found = rustls_native_certs::load_native_certs().certs;
    let roots: Vec<Certificate> = found.iter().map(|root| Certificate::from_der(root).to_owned()).collect();
    if roots.is_empty() { RootCerts::WebPki } else { RootCerts::new_with_certs(&roots) }
}
