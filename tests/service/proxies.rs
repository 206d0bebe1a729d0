//! The command line behind a proxy that redirects, refuses, or loses a reply.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpListener;
use std::process::Command;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::cli::{run, wfalearn};
use crate::support::*;

enum Turn {
    /// To this path.
    Forward(String),
    ForwardAndLoseTheReply,
    /// Sends the head and half the body of the reply, and then nothing.
    ForwardAndGoSilent,
    /// With a status and headers, before the body is read.
    Refuse(String),
}

/// Runs `work` with the address of a proxy in front of `server`, which decides by the method and the path.
fn behind(server: &Server, decide: impl Fn(&str, &str) -> Turn + Sync, work: impl FnOnce(&str)) {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let address = listener.local_addr().unwrap().to_string();
    std::thread::scope(|scope| {
        scope.spawn(|| {
            let mut silent = Vec::new();
            for stream in listener.incoming().map_while(Result::ok) {
                let mut reader = BufReader::new(&stream);
                let head: Vec<_> =
                    (&mut reader).lines().map_while(Result::ok).take_while(|line| !line.is_empty()).collect();
                let Some(first) = head.first() else { return };
                let [method, path, _] = first.split(' ').collect::<Vec<_>>()[..] else { return };
                let header = |name| head.iter().find_map(|line| line.strip_prefix(name));
                let mut forward = |path: &str| {
                    let mut body = vec![0; header("content-length: ").map_or(0, |length| length.parse().unwrap())];
                    reader.read_exact(&mut body).unwrap();
                    let key: Vec<_> =
                        header("idempotency-key: ").map(|key| ("Idempotency-Key", key)).into_iter().collect();
                    server.attempt(method, path, &key, &body).unwrap()
                };
                let (status, text) = match decide(method, path) {
                    Turn::Forward(path) => {
                        Some(forward(&path)).map(|reply| (format!("{} Fine", reply.status), reply.text)).unwrap()
                    }
                    Turn::ForwardAndLoseTheReply => (forward(path), ("502 Bad Gateway".into(), String::new())).1,
                    Turn::ForwardAndGoSilent => {
                        let text = forward(path).text;
                        _ = write!(&stream, "HTTP/1.1 200 OK\r\ncontent-length: {}\r\n\r\n{}", text.len(), &text[..9]);
                        drop(reader);
                        silent.push(stream);
                        continue;
                    }
                    Turn::Refuse(status) => (status, String::new()),
                };
                _ = write!(
                    &stream,
                    "HTTP/1.1 {status}\r\nconnection: close\r\ncontent-length: {}\r\n\r\n{text}",
                    text.len()
                );
            }
        });
        let outcome = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| work(&address)));
        drop(std::net::TcpStream::connect(&address));
        outcome.unwrap();
    });
}

#[test]
fn a_deletion_through_a_redirect_deletes() {
    let database = Database::sqlite();
    let server = Server::start(&database, &[]);
    let session = server.open(tested());
    let moved = |_: &str, path: &str| match path.strip_prefix("/new") {
        Some(path) => Turn::Forward(path.into()),
        None => Turn::Refuse(format!("301 Moved\r\nlocation: /new{path}")),
    };
    behind(&server, moved, |proxy| {
        let deleted = run(&database, &["sessions", "delete", &session["/v1/sessions/".len()..], "--server", proxy], "");
        assert_eq!(deleted.code, 0, "{}", deleted.said);
    });
    assert_eq!(server.send("GET", &session, "").status, 404);
}

#[test]
fn a_proxys_413_is_told_and_not_retried() {
    let database = Database::sqlite();
    let server = Server::start(&database, &[]);
    let strict = |method: &str, path: &str| match method {
        "POST" => Turn::Refuse("413 Too Large".into()),
        _ => Turn::Forward(path.into()),
    };
    behind(&server, strict, |proxy| {
        let refused = run(&database, &["learn", "-", "--server", proxy], dense(300, 1));
        assert!(refused.code == 2 && refused.said.contains("413"), "{}", refused.said);
    });
}

#[test]
fn a_lost_reply_makes_no_second_session() {
    let database = Database::sqlite();
    let (server, is_lost) = (Server::start(&database, &[]), AtomicBool::new(false));
    let lossy = |_: &str, path: &str| match path {
        "/v1/sessions" if !is_lost.swap(true, Ordering::Relaxed) => Turn::ForwardAndLoseTheReply,
        _ => Turn::Forward(path.into()),
    };
    behind(&server, lossy, |proxy| assert_eq!(run(&database, &["learn", "-", "--server", proxy], dense(3, 1)).code, 0));
    assert!(is_lost.into_inner());
    assert_eq!(server.all("/v1/sessions", 9).len(), 1);
}

#[test]
fn a_server_that_knows_no_keys_is_not_sent_a_creation_twice() {
    let database = Database::sqlite();
    let server = Server::start(&database, &[]);
    let old = |_: &str, path: &str| match path {
        "/v1/sessions" => Turn::ForwardAndLoseTheReply,
        "/openapi.json" => Turn::Forward("/v1/semirings".into()),
        _ => Turn::Forward(path.into()),
    };
    behind(&server, old, |proxy| {
        let failed = run(&database, &["learn", "-", "--server", proxy], dense(3, 1));
        assert!(failed.code != 0 && failed.said.contains("not sent again"), "{}", failed.said);
    });
}

#[test]
#[ignore = "takes a minute"]
fn a_reply_that_stands_still_is_told_and_asked_for_again() {
    let database = Database::sqlite();
    let (server, has_stalled) = (Server::start(&database, &[]), AtomicBool::new(false));
    let stalling =
        |_: &str, path: &str| match path.starts_with("/v1/sessions") && !has_stalled.swap(true, Ordering::Relaxed) {
            true => Turn::ForwardAndGoSilent,
            false => Turn::Forward(path.into()),
        };
    behind(&server, stalling, |proxy| {
        let listed = run(&database, &["sessions", "--server", proxy], "");
        assert!(listed.code == 0 && listed.said.contains("stood still for 60 s; trying again"), "{}", listed.said);
    });
}

#[test]
fn a_token_that_no_header_can_carry_is_refused() {
    let refused = run(&Database::sqlite(), &["serve", "--listen", "127.0.0.1:0", "--token", "pässword"], "");
    assert!(refused.code == 2 && refused.said.contains("ASCII"), "{}", refused.said);
}

const TLS_SERVER: &str = r#"
import http.server, ssl
class Empty(http.server.BaseHTTPRequestHandler):
    def do_GET(self):
        body = b'{"items": [], "next": null}'
        self.wfile.write(b"HTTP/1.0 200 OK\r\nContent-Length: %d\r\n\r\n%s" % (len(body), body))
server = http.server.HTTPServer(("127.0.0.1", 0), Empty)
context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
context.load_cert_chain("certificate.pem", "key.pem")
server.socket = context.wrap_socket(server.socket, server_side=True)
print(server.server_port, flush=True)
server.serve_forever()
"#;

#[test]
#[ignore = "needs OpenSSL and Python"]
fn the_certificates_of_ssl_cert_file_are_trusted() {
    let database = Database::sqlite();
    let request = "req -x509 -nodes -subj /CN=test -keyout key.pem -out certificate.pem \
        -addext subjectAltName=IP:127.0.0.1 -addext basicConstraints=CA:FALSE";
    let made = Command::new("openssl").args(request.split(' ')).current_dir(database.folder.path()).output();
    assert!(made.unwrap().status.success());
    let mut python = Command::new("python3");
    python.args(["-c", TLS_SERVER]).current_dir(database.folder.path()).stdout(std::process::Stdio::piped());
    let mut server = python.spawn().unwrap();
    let port = BufReader::new(server.stdout.take().unwrap()).lines().next().unwrap().unwrap();
    let mut list = wfalearn(&database);
    list.args(["sessions", "--server", &format!("https://127.0.0.1:{port}")]);
    let untrusted = list.output().unwrap();
    let trusted = list.env("SSL_CERT_FILE", "certificate.pem").output().unwrap();
    _ = (server.kill(), server.wait());
    assert!(String::from_utf8_lossy(&untrusted.stderr).contains("certificate"));
    assert!(trusted.status.success(), "{}", String::from_utf8_lossy(&trusted.stderr));
}
