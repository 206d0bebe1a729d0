//! `serve` and `health`.

use std::io::IsTerminal;
use std::net::{IpAddr, Ipv4Addr, Ipv6Addr, SocketAddr, ToSocketAddrs};
use std::process::ExitCode;
use std::time::Duration;

use clap::builder::BoolishValueParser;
use clap::{Args, ValueEnum};
use tracing_subscriber::EnvFilter;

use crate::cli::backend::Database;
use crate::cli::terminal::{interruption, print};
use crate::cli::token::read_token;
use crate::error::{Code, Result, quote};
use crate::limits::Limits;
use crate::server::http::{self, Access};
use crate::server::session::{Service, Takeover};

/// Under the ten seconds that Docker waits before it kills.
const DRAIN: Duration = Duration::from_secs(8);

/// File descriptors beside those of the connections: the database, and connections that are being refused.
const OTHER_FILES: u64 = 1024;
const HEALTH_TIMEOUT: Duration = Duration::from_secs(3);

#[derive(Args)]
struct Listen {
    /// The address. Any but loopback needs a token
    #[arg(long, env = "WFALEARN_LISTEN", default_value = "127.0.0.1:8080", value_name = "HOST:PORT")]
    listen: String,
}

impl Listen {
    fn address(&self) -> Result<SocketAddr> {
        let address = self.listen.to_socket_addrs().ok().and_then(|all| all.min_by_key(SocketAddr::is_ipv6));
        address.ok_or_else(|| {
            Code::InvalidRequest
                .because(format!("--listen: {} is no address such as 127.0.0.1:8080", quote(&self.listen)))
        })
    }
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum LogFormat {
    Text,
    Json,
}

/// Serve the API and the web page
#[derive(Args)]
#[command(
    after_help = "Examples:\n  wfalearn serve --database sqlite:runs.db\n  WFALEARN_TOKEN=secret wfalearn serve --listen 0.0.0.0:8080"
)]
pub(crate) struct Serve {
    #[command(flatten)]
    listen: Listen,
    #[command(flatten)]
    database: Database,
    /// The token that every request under /v1 must carry
    #[arg(long, env = "WFALEARN_TOKEN", hide_env_values = true)]
    token: Option<String>,
    /// Let anyone who reaches the address use the server, with no token
    #[arg(long, env = "WFALEARN_INSECURE_NO_TOKEN", value_parser = BoolishValueParser::new())]
    insecure_no_token: bool,
    /// A site whose pages may use the server, such as `https://lab.example`
    #[arg(long, env = "WFALEARN_ALLOW_ORIGIN", value_delimiter = ',', value_name = "ORIGIN")]
    allow_origin: Vec<String>,
    /// A name by which a server with no token may be reached
    #[arg(long, env = "WFALEARN_ALLOW_HOST", value_delimiter = ',', value_name = "NAME")]
    allow_host: Vec<String>,
    /// How to write the log. RUST_LOG sets how much
    #[arg(long, env = "WFALEARN_LOG_FORMAT", default_value = "text", value_name = "FORMAT")]
    log_format: LogFormat,
    /// Stop when standard input is closed, so that the server ends with the program that started it
    #[arg(long)]
    until_input_ends: bool,
    #[command(flatten)]
    limits: Limits,
    /// Open connections, WebSockets included
    #[arg(long, env = "WFALEARN_MAX_CONNECTIONS", default_value_t = 4096, value_name = "N", help_heading = "Limits")]
    max_connections: u32,
}

impl Serve {
    pub async fn run(self) -> Result<ExitCode> {
        let address = self.listen.address()?;
        let token = read_token(self.token.as_deref())?;
        if token.is_none() && !address.ip().is_loopback() && !self.insecure_no_token {
            return Err(Code::InvalidRequest.because(format!(
                "other machines can reach {address}, so the server needs a token. Set WFALEARN_TOKEN \
                 (docker run -e WFALEARN_TOKEN=…) or pass --token. To go without, pass --insecure-no-token"
            )));
        }
        start_log(self.log_format);
        _ = rlimit::increase_nofile_limit(u64::from(self.max_connections) + OTHER_FILES);

        let interruption = interruption();
        let mut stop = Box::pin(async {
            tokio::select! {
            _ = interruption => {}
            () = end_of_input(), if self.until_input_ends => {}
            }
        });
        let refused = |error| {
            Code::Unavailable.because(format!("cannot listen on {address}: {error}. Choose another with --listen"))
        };
        let listener = tokio::net::TcpListener::bind(address).await.map_err(refused)?;
        let service = tokio::select! {
            service = Service::open(&self.database.database, self.limits, Takeover::Automatic) => service?,
            _ = &mut stop => return Ok(ExitCode::SUCCESS),
        };
        tracing::info!("listening on http://{}", listener.local_addr().map_err(refused)?);
        let access =
            Access { token, origins: self.allow_origin, hosts: self.allow_host, local: address.ip().is_loopback() };
        tokio::spawn(futures_util::FutureExt::boxed(http::serve(
            listener,
            service.clone(),
            access,
            self.max_connections as usize,
        )));
        stop.await;
        tracing::info!("stopping");
        _ = tokio::time::timeout(DRAIN, service.close()).await;
        Ok(ExitCode::SUCCESS)
    }
}

/// A thread of its own reads, because the runtime would wait for a read of its own before the process could end.
async fn end_of_input() {
    let (ended, wait) = tokio::sync::oneshot::channel();
    std::thread::spawn(move || {
        _ = std::io::copy(&mut std::io::stdin(), &mut std::io::sink());
        _ = ended.send(());
    });
    _ = wait.await;
}

fn start_log(format: LogFormat) {
    let mut filter = EnvFilter::try_from_default_env().unwrap_or_else(|_| "info".into());
    // Libraries may log a whole request or connection string at their finest levels, so they get none of those.
    for directive in ["sqlx=warn", "tungstenite=warn", "rustls=warn", "sqlx_postgres::options=off"] {
        filter = filter.add_directive(directive.parse().expect("it is a directive"));
    }
    let log = tracing_subscriber::fmt()
        .with_env_filter(filter)
        .with_writer(std::io::stderr)
        .with_target(false)
        .log_internal_errors(false);
    match format {
        LogFormat::Json => log.json().init(),
        LogFormat::Text => log.with_ansi(std::io::stderr().is_terminal()).init(),
    }
}

/// Exit with 0 if the server on this machine is alive, for a container's health check
#[derive(Args)]
#[command(after_help = "Example:\n  wfalearn health --listen 127.0.0.1:8080")]
pub(crate) struct Health {
    #[command(flatten)]
    listen: Listen,
}

impl Health {
    pub fn run(self) -> Result<ExitCode> {
        let mut address = self.listen.address()?;
        if address.ip().is_unspecified() {
            address.set_ip(if address.is_ipv4() {
                IpAddr::V4(Ipv4Addr::LOCALHOST)
            } else {
                IpAddr::V6(Ipv6Addr::LOCALHOST)
            });
        }
        let request =
            ureq::get(format!("http://{address}/healthz")).config().proxy(None).timeout_global(Some(HEALTH_TIMEOUT));
        request
            .build()
            .call()
            .map_err(|error| Code::Unavailable.because(format!("no healthy server at {address}: {error}")))?;
        print("ok")
    }
}
