//! What a release has stored opens, and goes on.
//!
//! To make the fixtures of a release, from a build of its commit:
//! `WFALEARN_RELEASE=PATH/wfalearn WFALEARN_FIXTURE=tests/fixtures/NAME cargo test --test service half_done -- --include-ignored`

use std::process::Command;

use sqlx::{AssertSqlSafe, Connection};

use crate::support::*;
use crate::upgraded_kinds;

fn target() -> Value {
    dense(6, 11)
}

fn black_box(word: &Value) -> u64 {
    weigh(&target(), word)
}

fn named(name: &str, mut settings: Value) -> Value {
    settings["name"] = name.into();
    settings
}

fn taught(equivalence: Value) -> Value {
    json!({"semiring": format!("mod:{PRIME}"), "alphabet": ["a", "b"], "equivalence": equivalence})
}

/// Answers three words at a time, until some tests have been passed and a question of tests is answered in part.
fn teach_into_the_suite(server: &Server, session: &str) {
    let send = |answer: &Value| {
        let next = server.post(&format!("{session}/answers?max=3"), answer);
        let stats = server.get(session)["stats"].take();
        (stats["states"] != 6 || stats["test_queries"].as_u64() < Some(40)).then_some(next)
    };
    Teacher::default().teach(json!({"type": "working"}), black_box, send);
    let question = server.get(&format!("{session}/question?max=1"));
    server.answer(session, &answers(words(&question), black_box)).ok();
}

/// Leaves sessions at every kind of point.
fn leave_half_done(database: &Database) {
    let binary = std::env::var("WFALEARN_RELEASE").unwrap_or(BINARY.into());
    let mut server = Server::launch(Command::new(binary), database, &[]);

    let partial = server.open(named("partial", tested()));
    let mut turns = 0..9;
    let send = |answer: &Value| turns.next().map(|_| server.post(&format!("{partial}/answers?max=3"), answer));
    Teacher::default().teach(json!({"type": "working"}), |word| black_box(word) + u64::from(*word == json!([])), send);
    let correction = json!({"answers": [{"word": [], "weight": black_box(&json!([]))}]});
    server.post(&format!("{partial}/corrections?max=1&lease=0.001"), correction);

    let asking = server.open(named("asking", taught(Value::Null)));
    Teacher::default().over_rest(&server, &asking, black_box);
    server.settled(&server.learn(&target(), named("stopped", json!({"limits": {"max_states": 3}}))));
    server.settled(&server.learn(&target(), named("done", json!({"algorithm": "paper"}))));

    let sample = server.open(named("in a sample", taught(json!({"mode": "testing"}))));
    teach_into_the_suite(&server, &sample);
    let exhaustive = server.open(named("in a complete suite", taught(json!({"mode": "exhaustive", "max_states": 8}))));
    teach_into_the_suite(&server, &exhaustive);

    let refuted = server.open(named("checking a counterexample", taught(Value::Null)));
    let round = Teacher::default().over_rest(&server, &refuted, black_box)["round"].take();
    let verdict = json!({"type": "equivalence", "round": round, "equivalent": false, "counterexample": "ab".repeat(9)});
    assert_eq!(server.answer(&refuted, &verdict).ok()["type"], "membership");

    let finished = server.open(named("tested", tested()));
    Teacher::default().over_rest(&server, &finished, black_box);
    server.register(powers("rational"));
    upgraded_kinds::leave_half_done(&server);
    signal(server.child.id(), "TERM");
    server.child.wait().unwrap();
}

/// The newest first. The first fixture has only the last four.
const STATUSES: [&str; 8] = ["done", "waiting", "waiting", "waiting", "done", "stopped", "waiting", "waiting"];

/// The teacher fails if it is asked for a word that was stored.
fn finish_half_done(database: &Database) {
    let server = Server::start(database, &[]);
    let (kinds, sessions): (Vec<_>, Vec<_>) =
        server.all("/v1/sessions", 9).into_iter().partition(upgraded_kinds::is_one);
    upgraded_kinds::finish(&server, &kinds);
    let statuses: Vec<_> = sessions.iter().map(|session| session["status"].as_str().unwrap()).collect();
    assert!(statuses == STATUSES || statuses == STATUSES[4..], "{statuses:?}");
    for session in &sessions {
        let path = format!("/v1/sessions/{}", session["id"].as_str().unwrap());
        let known = server.all(&format!("{path}/observations"), 1000);
        assert!(
            known.len() > 9 && known.iter().all(|fact| fact["weight"] == black_box(&fact["word"]).to_string().as_str())
        );
        assert!(server.all(&format!("{path}/events"), 1000).len() > 3);
        server.send("PATCH", &path, json!({"limits": {"max_states": 99}})).ok();
        let mut teacher = Teacher { acknowledged: known.into_iter().map(|mut fact| fact["word"].take()).collect() };
        let last = teacher.over_rest(&server, &path, black_box);
        if last["type"] == "equivalence" {
            server.answer(&path, &json!({"type": "equivalence", "round": last["round"], "equivalent": true})).ok();
        }
        assert_learned(&server, &path, &target());
        let stats = server.get(&path)["stats"].take();
        let asked = stats["membership_queries"].as_u64().unwrap() + stats["test_queries"].as_u64().unwrap();
        assert_eq!(asked, server.all(&format!("{path}/observations"), 10_000).len() as u64, "{}", session["name"]);
        let result = server.get(&format!("{path}/result"));
        assert!(result["finished"] == true && result["evidence"]["words"] == asked, "{}", session["name"]);
        if session["automaton"].is_null() {
            server
                .send(
                    "PATCH",
                    &path,
                    json!({"alphabet": ["a", "b", "c"], "equivalence": {"mode": "testing", "tests": 9}}),
                )
                .ok();
            let without_c = |word: &Value| if word.to_string().contains('c') { 0 } else { black_box(word) };
            assert_eq!(teacher.over_rest(&server, &path, without_c)["hypothesis"]["alphabet"], json!(["a", "b", "c"]));
            let facts = server.all(&format!("{path}/observations"), 10_000);
            let symbols: usize = facts.iter().map(|fact| fact["word"].as_array().unwrap().len()).sum();
            assert_eq!(server.get(&path)["stats"]["symbols"], symbols, "{}", session["name"]);
        }
    }
    let automata = server.all("/v1/automata", 9);
    assert!(automata.len() >= 2);
    for automaton in automata {
        let path = format!("/v1/automata/{}/membership", automaton["id"].as_str().unwrap());
        let expected = if automaton["semiring"] == "rational" { 7 } else { black_box(&json!(["a", "a", "a"])) };
        assert_eq!(server.post(&path, json!({"words": ["aaa"]}))["weights"][0], expected.to_string());
    }
}

fn save_fixture(database: &Database, name: &str) {
    if database.url.starts_with("sqlite:") {
        std::fs::copy(database.folder.path().join("test.db"), format!("{name}.sqlite")).unwrap();
        return;
    }
    let dump = Command::new("pg_dump").args(["--inserts", "--no-owner", &database.url]).output().unwrap();
    assert!(dump.status.success());
    // Comments and psql's own commands are no SQL.
    let is_sql = |line: &&str| !line.is_empty() && !line.starts_with("--") && !line.starts_with('\\');
    let sql: String =
        str::from_utf8(&dump.stdout).unwrap().lines().filter(is_sql).flat_map(|line| [line, "\n"]).collect();
    std::fs::write(format!("{name}.postgres.sql"), sql).unwrap();
}

on_both! {
    fn half_done_sessions_go_on_after_a_restart(database) {
        leave_half_done(database);
        if let Ok(name) = std::env::var("WFALEARN_FIXTURE") {
            save_fixture(database, &name);
        }
        finish_half_done(database);
    }
}

fn fixtures(extension: &str) -> Vec<std::path::PathBuf> {
    let all = std::fs::read_dir("tests/fixtures").unwrap().map(|entry| entry.unwrap().path());
    let fixtures: Vec<_> = all.filter(|path| path.extension().unwrap() == extension).collect();
    assert!(!fixtures.is_empty());
    fixtures
}

#[test]
fn the_database_of_every_release_opens_and_its_sessions_finish() {
    for fixture in fixtures("sqlite") {
        let database = Database::sqlite();
        std::fs::copy(fixture, database.folder.path().join("test.db")).unwrap();
        finish_half_done(&database);
    }
}

#[test]
#[ignore = "needs PostgreSQL"]
fn the_postgres_dump_of_every_release_opens_and_its_sessions_finish() {
    for fixture in fixtures("sql") {
        let database = Database::postgres();
        let dump = std::fs::read_to_string(fixture).unwrap();
        runtime().block_on(async {
            let mut connection = sqlx::PgConnection::connect(&database.url).await.unwrap();
            sqlx::raw_sql(AssertSqlSafe(dump)).execute(&mut connection).await.unwrap();
        });
        finish_half_done(&database);
    }
}
