//! Requests to a server, sent again while it is away.

use std::fmt::Display;
use std::io::{self, Read};
use std::sync::{Arc, mpsc};
use std::time::{Duration, Instant};

use ureq::Body;
use ureq::http::{Method, Request, Response, StatusCode, header};
use ureq::tls::{Certificate, RootCerts, TlsConfig};
use url::Url;
use webpki_root_certs::TLS_SERVER_ROOT_CERTS;

use crate::cli::terminal::tell;
use crate::error::{Code, Error, Result};
use crate::server::store::new_id;

/// How long a server that has answered before may be away.
const PATIENCE: Duration = Duration::from_secs(300);
const CONNECT_TIMEOUT: Duration = Duration::from_secs(10);
/// A server is away if a body, in either direction, stands still for this long.
const SILENCE: Duration = Duration::from_secs(60);
const CHUNK_BYTES: usize = 1 << 16;
/// The pause between tries doubles. The user is told once, when the wait is long enough to be noticed.
const FIRST_PAUSE: Duration = Duration::from_millis(100);
const NOTICED_WAIT: Duration = Duration::from_millis(700);
const LONGEST_PAUSE: Duration = Duration::from_secs(5);
const MOST_REDIRECTS: usize = 10;
const IDEMPOTENCY_KEY: &str = "Idempotency-Key";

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
    creates: bool,
}

impl Call {
    fn new(method: Method, path: String, body: String) -> Self {
        Self { method, path, body, idempotency_key: new_id(), creates: false }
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
            .timeout_per_write(Some(SILENCE))
            .timeout_per_read(Some(PATIENCE));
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
        self.try_until_answered(Call::new(method, path, body).into()).await
    }

    /// Adds to a collection.
    pub async fn create(self: &Arc<Self>, path: String, body: String) -> Result<String> {
        self.try_until_answered(Call { creates: true, ..Call::new(Method::POST, path, body) }.into()).await
    }

    /// A server before 0.2.0 does not, and would create a second session.
    async fn honours_keys(self: &Arc<Self>) -> bool {
        Box::pin(self.get("/openapi.json".into())).await.is_ok_and(|document| document.contains(IDEMPOTENCY_KEY))
    }

    async fn try_until_answered(self: &Arc<Self>, call: Arc<Call>) -> Result<String> {
        let start = Instant::now();
        let mut pause = FIRST_PAUSE;
        let mut has_told = false;
        loop {
            let (remote, tried) = (self.clone(), call.clone());
            let sent = tokio::task::spawn_blocking(move || remote.send(&tried, pause > FIRST_PAUSE)).await;
            match sent.map_err(|fault| Code::Internal.because(fault.to_string()))? {
                Err(error) if error.code == Code::Unavailable && start.elapsed() < PATIENCE => {
                    if call.creates && pause == FIRST_PAUSE && !self.honours_keys().await {
                        let why = "It is not sent again, because this server might then create two";
                        return Err(error.code.because(format!("{error}. {why}")));
                    }
                    if !has_told && start.elapsed() >= NOTICED_WAIT {
                        tell(&format!("{error}; trying again"));
                        has_told = true;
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
            let reply = self.exchange(call, &url, token, is_retry)?;
            if let Some(location) = redirection(&reply, &call.method) {
                url = url.join(location).map_err(bad_address)?;
                continue;
            }
            let status = reply.status();
            let text = read_body(reply.into_body()).map_err(|error| self.away(error))?;
            if status.is_success() {
                return Ok(text);
            }
            let error = serde_json::from_str(&text).unwrap_or_else(|_| self.refusal_by_proxy(status));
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
            request = request.header(IDEMPOTENCY_KEY, &call.idempotency_key);
        }
        // A proxy that refuses a body may hang up while it is sent, which looks like a server that is away.
        if is_retry && !call.body.is_empty() {
            request = request.header(header::EXPECT, "100-continue");
        }
        let request = request.body(call.body.as_bytes()).map_err(bad_address)?;
        // A body that a silent link has swallowed looks like a server that computes. Only a second try waits for that.
        let wait = if call.body.is_empty() || is_retry { PATIENCE } else { SILENCE };
        let request = self.agent.configure_request(request).timeout_recv_response(Some(wait)).build();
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

/// ureq has one limit on silence for the head of a reply and for its body, so a thread reads the body, and this waits.
fn read_body(body: Body) -> io::Result<String> {
    let (sender, chunks) = mpsc::sync_channel(1);
    std::thread::spawn(move || {
        let mut reader = body.into_reader();
        loop {
            let mut chunk = vec![0; CHUNK_BYTES];
            let read = reader.read(&mut chunk).map(|count| chunk[..count].to_vec());
            let is_last = !read.as_ref().is_ok_and(|chunk| !chunk.is_empty());
            if sender.send(read).is_err() || is_last {
                return;
            }
        }
    });
    let mut bytes = Vec::new();
    loop {
        let silence = |_| io::Error::other(format!("its reply has stood still for {} s", SILENCE.as_secs()));
        let chunk = chunks.recv_timeout(SILENCE).map_err(silence)??;
        if chunk.is_empty() {
            return Ok(String::from_utf8_lossy(&bytes).into_owned());
        }
        bytes.extend(chunk);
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
    let roots = if found.is_empty() { TLS_SERVER_ROOT_CERTS } else { &found };
    RootCerts::new_with_certs(&roots.iter().map(|root| Certificate::from_der(root).to_owned()).collect::<Vec<_>>())
}
