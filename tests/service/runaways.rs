//! One session that would take the server's memory, or never let go of a core.

use std::process::Command;

use crate::support::*;

fn endless() -> Value {
    json!({"equivalence": {"mode": "testing", "tests": 1_000_000_000, "max_length": 100_000}})
}

#[test]
fn a_sessions_facts_are_held_to_the_flag_and_to_the_memory_of_the_process() {
    let mut capped = Command::new("sh");
    capped.args(["-c", r#"ulimit -d 409600; exec "$@""#, "sh", BINARY]);
    for (command, flags, mentions) in
        [(Command::new(BINARY), &["--max-memory", "32"][..], "--max-memory = 32"), (capped, &[], "400 MiB")]
    {
        let database = Database::sqlite();
        let server = Server::launch(command, &database, flags);
        let session = server.learn(&dense(2, 1), endless());
        for _ in 0..2 {
            let reason = server.settled(&session)["reason"].take();
            assert!(reason["code"] == "memory_limit" && reason["detail"].to_string().contains(mentions), "{reason}");
            server.get(&format!("{session}/observations"));
            server.send("PATCH", &session, json!({"limits": {}})).ok();
        }
    }
}

/// One state, whose weights take minutes to multiply and divide.
fn long_polynomials() -> Value {
    let terms = |step: usize| (0..4000).map(|i| format!("{}/7*x^{i}", i * step % 89 + 1)).collect::<Vec<_>>().join("+");
    json!({"semiring": "poly:rational", "alphabet": ["a"], "initial": [terms(3)], "matrices": {"a": [[terms(5)]]}, "final": [terms(7)]})
}

#[test]
fn long_arithmetic_ends_at_the_time_limit_and_when_its_session_is_deleted() {
    let database = Database::sqlite();
    let mut server = Server::start(&database, &[]);
    let limited = server.learn(&long_polynomials(), json!({"limits": {"max_seconds": 0.2}}));
    assert_eq!(server.settled(&limited)["reason"]["code"], "max_seconds");
    let computed = || server.seconds_computed();
    let session = server.learn(&long_polynomials(), json!({}));
    assert_eq!(server.get(&format!("{session}?wait=1"))["status"], "running");
    // A job's seconds are counted when it has ended.
    let before = computed();
    server.send("DELETE", &session, "").ok();
    eventually(|| computed() > before);
    signal(server.child.id(), "TERM");
    assert!(server.child.wait().unwrap().success());
}

#[test]
fn three_crashes_in_a_row_stop_a_session_and_clean_restarts_do_not() {
    let database = Database::sqlite();
    let mut server = Server::start(&database, &[]);
    let session = server.learn(&long_polynomials(), json!({}));
    for name in ["KILL", "KILL", "TERM", "KILL", "KILL", "KILL"] {
        assert_eq!(server.get(&format!("{session}?wait=0.1"))["status"], "running");
        signal(server.child.id(), name);
        server.child.wait().unwrap();
        server = Server::start(&database, &[]);
        eventually(|| ["resumed", "stopped"].iter().any(|said| server.log.lock().unwrap().contains(said)));
    }
    assert_eq!(server.settled(&session)["reason"]["code"], "crashed");
    assert_eq!(server.question(&session)["type"], "stopped");
    assert_eq!(server.send("PATCH", &session, json!({"limits": {}})).ok()["status"], "running");
}

#[test]
fn long_symbols_fill_pages_by_their_bytes() {
    let database = Database::sqlite();
    let server = Server::start(&database, &["--max-memory", "64"]);
    let of_length = |length: usize| {
        let [a, b] = ["a", "b"].map(|letter| letter.repeat(length));
        json!({"semiring": "mod:7", "alphabet": [a, b], "initial": [1], "matrices": {a: [[2]], b: [[3]]}, "final": [1]})
    };
    server.send("POST", "/v1/automata", of_length(100_000)).refused(422, "limit_exceeded", &["--max-symbol = 65536"]);
    let session =
        server.learn(&of_length(60_000), json!({"equivalence": {"mode": "testing", "tests": 100, "max_length": 30}}));
    let stats = server.settled(&session)["stats"].take();
    let first = server.send("GET", &format!("{session}/observations?limit=1000"), "");
    assert!(first.text.len() < 20 << 20 && first.json()["next"].is_string());
    let asked = stats["membership_queries"].as_u64().unwrap() + stats["test_queries"].as_u64().unwrap();
    assert_eq!(server.all(&format!("{session}/observations"), 1000).len() as u64, asked);
    let unsendable = server.settled(&server.learn(&of_length(60_000), endless()));
    assert!(
        unsendable["reason"]["detail"].to_string().contains("a word of the next question"),
        "{}",
        unsendable["reason"]
    );
}

#[test]
fn a_machine_that_seems_to_have_no_end_is_learned_with_keep_growing() {
    const STATES: usize = 1110;
    let database = Database::sqlite();
    let server = Server::start(&database, &[]);
    let step = |state: usize| json!({"from": state, "symbol": "a", "to": (state + 1) % STATES, "output": state});
    let states: Vec<usize> = (0..STATES).collect();
    let transitions: Value = (0..STATES).map(step).collect();
    let counter =
        json!({"model": "mealy", "alphabet": ["a"], "states": states, "start": 0, "transitions": transitions});
    let session = server.learn(&counter, json!({"equivalence": {"mode": "testing", "tests": 10}}));
    assert!(server.settled(&session)["reason"]["detail"].as_str().unwrap().contains("keep_growing"));
    let patched = server.send("PATCH", &session, json!({"limits": {"keep_growing": true}})).ok();
    assert_eq!(patched["limits"]["keep_growing"], true);
    let done = server.settled(&session);
    assert_eq!((&done["guarantee"], &done["stats"]["states"]), (&json!("tested"), &json!(STATES)));
}
