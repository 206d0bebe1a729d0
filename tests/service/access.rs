//! Tokens, origins and hosts.

use std::process::Command;

use crate::support::*;

const HANDSHAKE: [(&str, &str); 4] = [
    ("Connection", "Upgrade"),
    ("Upgrade", "websocket"),
    ("Sec-WebSocket-Version", "13"),
    ("Sec-WebSocket-Key", "AAAAAAAAAAAAAAAAAAAAAA=="),
];

/// The status line and headers of a WebSocket handshake.
fn handshake(server: &Server, path: &str, extra: (&str, &str)) -> String {
    use std::io::{BufRead, Write};
    let mut stream = std::net::TcpStream::connect(&server.address).unwrap();
    let headers: String =
        HANDSHAKE.iter().chain([&extra]).map(|(name, value)| format!("{name}: {value}\r\n")).collect();
    write!(stream, "GET {path} HTTP/1.1\r\nHost: {}\r\n{headers}\r\n", server.address).unwrap();
    std::io::BufReader::new(stream).lines().map(Result::unwrap).take_while(|line| !line.is_empty()).collect()
}

#[test]
fn everything_under_v1_needs_the_token_and_the_log_never_has_it() {
    let database = Database::sqlite();
    let server = Server::start(&database, &["--token", "sesame"]);
    let get = |path, headers: &[_]| server.attempt("GET", path, headers, b"").unwrap();
    get("/v1/sessions", &[]).refused(401, "unauthorized", &["Bearer"]);
    assert_eq!(get("/v1/nothing", &[("Authorization", "Bearer sesam")]).status, 401);
    assert_eq!(get("/v1/sessions", &[("Authorization", "Bearer sesame"), ("Host", "any.example")]).status, 200);
    assert_eq!(["/", "/healthz", "/readyz", "/metrics", "/openapi.yaml"].map(|path| get(path, &[]).status), [200; 5]);
    let created =
        server.attempt("POST", "/v1/sessions", &[("Authorization", "Bearer sesame")], tested().to_string().as_bytes());
    let socket = format!("{}/ws", created.unwrap().headers["location"].to_str().unwrap());
    let accepted = handshake(&server, &socket, ("Sec-WebSocket-Protocol", "wfalearn, bearer.736573616d65"));
    assert!(accepted.contains("101") && accepted.contains("protocol: wfalearn"), "{accepted}");
    assert!(
        handshake(&server, &socket, ("Sec-WebSocket-Protocol", "wfalearn, bearer.736573616d66"))
            .starts_with("HTTP/1.1 401")
    );
    assert!(!["sesame", "736573616d65"].iter().any(|secret| server.log.lock().unwrap().contains(secret)));
}

#[test]
fn foreign_origins_and_hosts_are_refused_unless_allowed() {
    let database = Database::sqlite();
    let server = Server::start(&database, &["--allow-origin", "https://lab.example", "--allow-host", "rig.example"]);
    let get = |name, value: &str| server.attempt("GET", "/v1/sessions", &[(name, value)], b"").unwrap();
    for origin in ["https://evil.example", "null", "http://127.0.0.1:1", "https://lab.example.evil.example"] {
        get("Origin", origin).refused(403, "forbidden", &["--allow-origin"]);
    }
    assert_eq!(get("Origin", &format!("http://{}", server.address)).status, 200);
    assert_eq!(get("Origin", "https://lab.example").headers["access-control-allow-origin"], "https://lab.example");
    get("Host", "localhost.evil.example").refused(403, "forbidden", &["--allow-host"]);
    assert_eq!(["localhost:9", "[::1]:9", "rig.example:9"].map(|host| get("Host", host).status), [200; 3]);
    assert!(
        handshake(&server, &format!("{}/ws", server.open(tested())), ("Origin", "https://evil.example"))
            .starts_with("HTTP/1.1 403")
    );
}

#[test]
fn a_refusal_to_start_says_what_to_do_and_keeps_the_password() {
    let refusal = |flags: &[&str]| {
        let output = Command::new(BINARY).arg("serve").args(flags).env("RUST_LOG", "trace").output().unwrap();
        assert!(!output.status.success());
        String::from_utf8(output.stderr).unwrap()
    };
    assert!(refusal(&["--listen", "0.0.0.0:0"]).contains("WFALEARN_TOKEN"));
    let closed = std::net::TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap();
    for url in [format!("postgres://me:sesame@{closed}/x?pasword=sesame"), "postgress://me:sesame@localhost/x".into()] {
        let said = refusal(&["--listen", "127.0.0.1:0", "--database", &url]);
        assert!(said.contains("error:") && !said.contains("sesame"), "{said}");
    }
}

#[test]
fn replies_carry_an_id_and_are_compressed_on_request() {
    let database = Database::sqlite();
    let server = Server::start(&database, &[]);
    let reply = server
        .attempt("GET", "/openapi.yaml", &[("Accept-Encoding", "gzip"), ("X-Request-Id", "mine-1")], b"")
        .unwrap();
    assert!(reply.headers["content-encoding"] == "gzip" && reply.headers["x-request-id"] == "mine-1");
    assert_eq!(server.get("/openapi.json")["openapi"], "3.1.0");
    assert!(Command::new(BINARY).args(["health", "--listen", &server.address]).output().unwrap().status.success());
}
