//! What survives a kill, a failed write and an upgrade.

use std::process::Command;
use std::time::Duration;

use sqlx::Connection;

use crate::support::*;

/// Runs `work`, and kills the server at a seeded moment within `window`.
pub fn killed_during(server: &Server, rng: &mut fastrand::Rng, window: u64, work: impl FnOnce()) {
    let (process, delay) = (server.child.id(), Duration::from_micros(rng.u64(..window * 1000)));
    std::thread::scope(|scope| {
        scope.spawn(move || (std::thread::sleep(delay), signal(process, "KILL")));
        work();
    });
}

/// A new server after the `kill` with this number. Three kills within one step would stop the session as `crashed`, and
/// on a busy machine most kills fall within one. So after every second kill, the step is finished first.
pub fn restarted_after(kill: usize, database: &Database, session: &str) -> Server {
    let server = Server::start(database, &[]);
    if kill.is_multiple_of(2) {
        server.settled(session);
    }
    server
}

fn teach_through_kills(database: &Database, kills: usize, sockets: bool) {
    let (mut server, mut rng) = (Server::start(database, &[]), fastrand::Rng::with_seed(kills as u64));
    let (target, session, mut teacher) = (dense(24, 7), server.open(tested()), Teacher::default());
    let black_box = |word: &Value| weigh(&target, word);
    for kill in 0..kills {
        killed_during(&server, &mut rng, 30, || {
            if !sockets {
                let send = |body: &Value| {
                    Some(
                        server
                            .attempt("POST", &format!("{session}/answers?max=2"), &[], body.to_string().as_bytes())?
                            .ok(),
                    )
                };
                teacher.teach(json!({"type": "working"}), black_box, send);
            } else if let Some(mut socket) = server.socket(&format!("{session}/ws?max=2")) {
                receive(&mut socket)
                    .and_then(|first| teacher.teach(first, black_box, |answer| exchange(&mut socket, answer)));
            }
        });
        server = restarted_after(kill, database, &session);
        teacher.assert_nothing_lost(&server, &session);
    }
    assert!(!teacher.acknowledged.is_empty());
    teacher.over_rest(&server, &session, black_box);
    assert_learned(&server, &session, &target);
}

#[test]
fn forty_kills_lose_nothing_that_rest_acknowledged() {
    teach_through_kills(&Database::sqlite(), 40, false);
}

#[test]
fn forty_kills_lose_nothing_that_a_socket_acknowledged() {
    teach_through_kills(&Database::sqlite(), 40, true);
}

#[test]
fn twenty_kills_do_not_change_what_a_registered_teacher_is_asked() {
    let (database, target, mut rng) = (Database::sqlite(), dense(260, 8), fastrand::Rng::with_seed(9));
    let mut server = Server::start(&database, &[]);
    let undisturbed = server.settled(&server.learn(&target, json!({})));
    let open = |server: &Server| server.open(json!({"automaton": undisturbed["automaton"]}));
    let mut sessions = vec![open(&server)];
    for _ in 0..20 {
        let before = server.get(sessions.last().unwrap());
        sessions.extend((before["status"] == "done").then(|| open(&server)));
        killed_during(&server, &mut rng, 700, || {});
        server = Server::start(&database, &[]);
        assert!(
            server.get(&format!("/v1/sessions/{}", before["id"].as_str().unwrap()))["stats"]["states"].as_u64()
                >= before["stats"]["states"].as_u64()
        );
    }
    for session in &sessions {
        // Three kills may have fallen within one step.
        if server.settled(session)["reason"]["code"] == "crashed" {
            server.send("PATCH", session, json!({"limits": {}})).ok();
        }
        assert_eq!(server.settled(session)["stats"], undisturbed["stats"]);
    }
    assert_learned(&server, &sessions[0], &target);
}

#[test]
#[ignore = "needs PostgreSQL"]
fn kills_while_the_disk_is_full_are_no_crashes_of_the_session() {
    let database = Database::postgres();
    let mut server = Server::start(&database, &[]);
    database.execute(
        "CREATE FUNCTION refuse() RETURNS trigger AS $$ BEGIN RAISE disk_full; END $$ LANGUAGE plpgsql; \
         CREATE TRIGGER refuse BEFORE INSERT ON log FOR EACH ROW WHEN (NEW.version > 1) EXECUTE FUNCTION refuse()",
    );
    let session = server.open(tested());
    for _ in 0..4 {
        eventually(|| server.log.lock().unwrap().matches("the database failed").count() >= 2);
        drop(server);
        server = Server::start(&database, &[]);
    }
    database.execute("DROP TRIGGER refuse ON log");
    assert_eq!(server.settled(&session)["status"], "waiting");
}

#[test]
fn a_locked_database_gives_503_and_acknowledges_nothing() {
    let (database, runtime) = (Database::sqlite(), runtime());
    let server = Server::start(&database, &[]);
    let session = server.open(tested());
    let question = server.question(&session);
    let mut other = runtime.block_on(sqlx::SqliteConnection::connect(&database.url)).unwrap();
    runtime.block_on(sqlx::raw_sql("BEGIN IMMEDIATE").execute(&mut other)).unwrap();
    let refused = server.answer(&session, &answers(words(&question), |_| 1));
    assert_eq!(refused.headers["retry-after"], "1");
    refused.refused(503, "unavailable", &["locked"]);
    assert_eq!(server.question(&session), question);
    runtime.block_on(other.close()).unwrap();
    assert_ne!(server.answer(&session, &answers(words(&question), |_| 2)).ok(), question);
}

#[test]
fn a_full_disk_gives_503_and_leaves_memory_agreeing_with_the_store() {
    let (database, target, mut teacher) = (Database::sqlite(), dense(12, 10), Teacher::default());
    let mut cramped = Command::new("sh");
    cramped.args(["-c", r#"trap '' XFSZ; ulimit -f 2000; exec "$@""#, "sh", BINARY]);
    let server = Server::launch(cramped, &database, &[]);
    let session = server.open(tested());
    let padding = |count: usize| answers(&[json!([vec!["a"; 50_000], vec!["b"; count]].concat())], |_| 0);
    let spare = server.open(json!({"semiring": "boolean", "alphabet": ["a", "b"]}));
    teacher.teach(
        server.question(&session),
        |word| weigh(&target, word),
        |answer| Some(server.answer(&session, answer).ok()).filter(|next| words(next).len() < 9),
    );
    let stored = (0..100)
        .take_while(|&count| server.send("POST", &format!("{spare}/answers?wait=0"), padding(count)).status == 200)
        .count();
    server.answer(&spare, &padding(stored)).refused(503, "unavailable", &[]);
    assert_eq!(server.all(&format!("{spare}/observations"), 100).len(), stored);
    drop(server);
    let server = Server::start(&database, &[]);
    assert_eq!(server.all(&format!("{spare}/observations"), 100).len(), stored);
    teacher.over_rest(&server, &session, |word| weigh(&target, word));
    assert_learned(&server, &session, &target);
}

#[test]
fn a_signal_ends_long_polls_and_stops_cleanly() {
    for name in ["TERM", "INT"] {
        let database = Database::sqlite();
        let mut server = Server::start(&database, &["--log-format", "json"]);
        let session = server.open(tested());
        server.get(&format!("{session}/question?lease=600"));
        std::thread::scope(|scope| {
            let waiting = scope.spawn(|| server.attempt("GET", &format!("{session}/question?wait=90"), &[], b""));
            std::thread::sleep(Duration::from_millis(500));
            signal(server.child.id(), name);
            assert_eq!(waiting.join().unwrap().unwrap().ok()["type"], "working");
        });
        assert!(server.child.wait().unwrap().success());
        assert!(server.log.lock().unwrap().lines().skip(1).all(|line| serde_json::from_str::<Value>(line).is_ok()));
        assert!(!database.folder.path().join("test.db-wal").exists());
    }
}
