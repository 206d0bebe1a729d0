//! How a database is named, what it refuses, and how it is copied.

use std::net::TcpListener;
use std::process::Command;
use std::sync::atomic::{AtomicBool, Ordering};

use sqlx::Connection;

use crate::cli::{Run, run, wfalearn};
use crate::support::*;

fn list(database: &Database, url: &str) -> Run {
    run(database, &["sessions", "--database", url], "")
}

#[track_caller]
fn assert_refused(url: &str, mentions: &str) {
    let refused = list(&Database::sqlite(), url);
    assert!(refused.code != 0 && refused.said.contains(mentions), "{url}: {}", refused.said);
    assert!(!refused.said.contains("hunter2"), "{}", refused.said);
}

#[test]
fn an_address_that_would_not_do_what_it_says_is_refused() {
    assert_refused("sqlite:", "path of the file is missing");
    assert_refused("sqlite://?mode=rwc", "path of the file is missing");
    assert_refused("", "--database");
    assert_refused("host=127.0.0.1 password=hunter2", "must be FILE");
    assert_refused("postgres://me:hunter2@127.0.0.1:1/db?sslmod=require", "did you mean \"sslmode\"");
}

#[test]
fn a_plain_path_is_an_sqlite_file() {
    let database = Database::sqlite();
    assert_eq!(list(&database, "odd ?#%41.db").code, 0);
    assert!(database.folder.path().join("odd ?#%41.db").exists());
}

#[test]
fn a_host_that_stays_mute_is_named() {
    let mute = TcpListener::bind("127.0.0.1:0").unwrap();
    let address = mute.local_addr().unwrap();
    assert_refused(&format!("postgres://me:hunter2@{address}/db"), &format!("{address}: it has not answered"));
}

#[test]
#[ignore = "needs PostgreSQL"]
fn a_database_that_is_not_utf8_is_refused() {
    let database = Database::postgres();
    let name = format!("latin_{}", fastrand::u64(..));
    database.execute(&format!("CREATE DATABASE {name} ENCODING 'LATIN1' LOCALE 'C' TEMPLATE template0"));
    assert_refused(&format!("{}&dbname={name}", database.url), "encoding is LATIN1");
}

#[test]
#[ignore = "needs PostgreSQL"]
fn roots_are_trusted_as_libpq_trusts_them() {
    let database = Database::postgres();
    let mut openssl = Command::new("openssl");
    openssl.args(["req", "-x509", "-nodes", "-subj", "/CN=stranger", "-keyout", "/dev/null", "-out", "stranger.pem"]);
    assert!(openssl.current_dir(database.folder.path()).output().unwrap().status.success());
    let own: String = runtime().block_on(async {
        let mut connection = sqlx::PgConnection::connect(&database.url).await.unwrap();
        sqlx::query_scalar("SELECT pg_read_file('server.crt')").fetch_one(&mut connection).await.unwrap()
    });
    std::fs::write(database.folder.path().join("own.pem"), own).unwrap();
    // The certificate is for localhost. Among the system's roots it stands for any public certificate.
    for (host, query, system, refusal) in [
        ("127.0.0.1", "sslmode=verify-ca&sslrootcert=own.pem", "stranger.pem", ""),
        ("127.0.0.1", "sslmode=require&sslrootcert=own.pem", "stranger.pem", ""),
        ("127.0.0.1", "sslmode=verify-ca&sslrootcert=stranger.pem", "own.pem", "UnknownIssuer"),
        ("127.0.0.1", "sslmode=require&sslrootcert=stranger.pem", "own.pem", "UnknownIssuer"),
        ("127.0.0.1", "sslmode=verify-full&sslrootcert=own.pem", "stranger.pem", "not valid for name"),
        ("localhost", "sslmode=verify-full&sslrootcert=own.pem", "stranger.pem", ""),
        ("localhost", "sslmode=verify-full&sslrootcert=system", "own.pem", ""),
        ("localhost", "sslrootcert=system", "own.pem", ""),
        ("localhost", "sslrootcert=system", "stranger.pem", "UnknownIssuer"),
        ("127.0.0.1", "sslrootcert=system", "own.pem", "not valid for name"),
        ("localhost", "sslmode=require&sslrootcert=system", "own.pem", "needs sslmode=verify-full"),
        ("localhost", "sslmode=verify-ca&sslrootcert=lost.pem", "own.pem", "lost.pem"),
    ] {
        let url = database.url.replace("127.0.0.1", host).replace("sslmode=require", query);
        let mut list = wfalearn(&database);
        list.args(["sessions", "--database", &url]).env("SSL_CERT_FILE", system).env("HOME", database.folder.path());
        let output = list.env_remove("SSL_CERT_DIR").output().unwrap();
        let said = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.success() == refusal.is_empty() && said.contains(refusal), "{host} {query}: {said}");
    }
}

#[test]
#[ignore = "needs PostgreSQL"]
fn an_idle_parameter_is_named() {
    let database = Database::postgres();
    let server = Server::start(&Database::at(format!("{}&keepalives=1", database.url)), &[]);
    assert!(server.log.lock().unwrap().contains("\"keepalives\" is unknown"));
}

#[test]
#[ignore = "needs PostgreSQL and PgBouncer"]
fn a_session_is_learned_behind_pgbouncer() {
    let (database, target) = (Database::postgres(), dense(6, 5));
    let (name, behind) = (database.url.rsplit('=').next().unwrap(), database.url.split([':', '/']).nth(4).unwrap());
    let port = TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap().port();
    let settings = format!(
        "[databases]\npooled = host=127.0.0.1 port={behind} dbname={name} user=wfalearn\n[pgbouncer]\n\
         listen_addr = 127.0.0.1\nlisten_port = {port}\nunix_socket_dir =\nauth_type = any\n"
    );
    std::fs::write(database.folder.path().join("pgbouncer.ini"), settings).unwrap();
    // PgBouncer refuses to run as root.
    let script = r#"chmod a+rx .; [ "$(id -u)" = 0 ] && user="-u nobody"; exec pgbouncer -q $user pgbouncer.ini"#;
    let mut pooler = Command::new("sh").args(["-c", script]).current_dir(database.folder.path()).spawn().unwrap();
    let learned = std::panic::catch_unwind(|| {
        eventually(|| std::net::TcpStream::connect(("127.0.0.1", port)).is_ok());
        let server = Server::start(&Database::at(format!("postgres://wfalearn@127.0.0.1:{port}/pooled")), &[]);
        server.settled(&server.learn(&target, json!({})))["guarantee"].clone()
    });
    _ = (pooler.kill(), pooler.wait());
    assert_eq!(learned.unwrap(), "exact");
}

on_both! {
    fn a_refusal_that_will_not_pass_stops_the_session_and_is_no_503(database) {
        let server = Server::start(database, &[]);
        database.execute("ALTER TABLE hypotheses RENAME TO mislaid");
        let session = server.learn(&dense(3, 6), json!({}));
        let stopped = server.settled(&session);
        assert_eq!(stopped["reason"]["code"], "internal");
        assert!(stopped["reason"]["detail"].as_str().unwrap().contains("hypotheses"));
        server.send("GET", &format!("{session}/hypothesis"), "").refused(500, "internal", &["would again"]);
        database.execute("ALTER TABLE mislaid RENAME TO hypotheses");
        let patched = server.send("PATCH", &session, json!({"limits": {}})).ok();
        assert_eq!(patched["status"], "running");
        assert_learned(&server, &session, &dense(3, 6));
    }

    fn a_request_with_the_same_key_creates_one_thing(database) {
        let servers = [(); 2].map(|()| Server::start(database, &[]));
        let minimize = format!("{}/minimize", servers[0].register(powers("integer")));
        for (path, body) in [("/v1/sessions", tested()), ("/v1/automata", powers("integer")), (&minimize, json!({}))] {
            let send = |server: usize, body: &str| {
                servers[server % 2].attempt("POST", path, &[("Idempotency-Key", path)], body.as_bytes()).unwrap()
            };
            let body = body.to_string();
            let ids = std::thread::scope(|scope| {
                let (send, body) = (&send, &body);
                [0, 1, 2, 3, 4, 5].map(|turn| scope.spawn(move || send(turn, body).ok()["id"].take())).map(|sent| sent.join().unwrap())
            });
            assert!(ids.iter().all(|id| *id == ids[0]), "{ids:?}");
            if path != minimize {
                send(0, &format!("{body} ")).refused(422, "key_reused", &[path]);
            }
        }
        assert_eq!((servers[0].all("/v1/sessions", 9).len(), servers[0].all("/v1/automata", 9).len()), (1, 3));
        let long = "k".repeat(256);
        let refused = servers[0].attempt("POST", "/v1/sessions", &[("Idempotency-Key", &long)], b"{}").unwrap();
        refused.refused(422, "invalid_request", &["Idempotency-Key"]);
    }

    fn the_reply_to_a_patch_is_what_is_read_afterwards(database) {
        let server = Server::start(database, &[]);
        let session = server.open(tested());
        server.question(&session);
        for patch in [json!({"limits": {"max_states": 7}}), json!({"examples": ["ab"]}), json!({"limits": {}})] {
            assert_eq!(server.send("PATCH", &session, patch).ok(), server.get(&session));
        }
    }
}

#[test]
fn a_backup_under_steady_writes_ends_and_holds_what_was_acknowledged() {
    let (database, target, mut teacher) = (Database::sqlite(), dense(8, 7), Teacher::default());
    let server = Server::start(&database, &[]);
    let session = server.open(tested());
    teacher.over_rest(&server, &session, |word| weigh(&target, word));
    let is_over = AtomicBool::new(false);
    let back_up = |copy| run(&database, &["backup", "--database", &database.url, copy], "");
    let copied = std::thread::scope(|scope| {
        for _ in 0..2 {
            scope.spawn(|| {
                (0..5000).take_while(|_| !is_over.load(Ordering::Relaxed)).for_each(|_| _ = server.open(tested()))
            });
        }
        eventually(|| server.all("/v1/sessions", 100).len() > 20);
        let copied = back_up("copy.db");
        is_over.store(true, Ordering::Relaxed);
        copied
    });
    assert_eq!(copied.code, 0, "{}", copied.said);
    assert!(back_up("copy.db").said.contains("exists already"));
    assert_ne!(run(&database, &["backup", "--database", "missing.db", "other.db"], "").code, 0);
    assert!(!database.folder.path().join("missing.db").exists());
    let restored = Server::start(&Database::at(database.folder.path().join("copy.db").display().to_string()), &[]);
    teacher.assert_nothing_lost(&restored, &session);
    assert_learned(&restored, &session, &target);
}
