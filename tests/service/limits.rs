//! Past a limit the refusal names it, and below it cost follows the input.

use crate::support::*;

#[test]
fn each_limit_is_named_by_its_refusal() {
    let database = Database::sqlite();
    let flags = "--max-body 5000 --max-word 9 --max-alphabet 2 --max-input-states 2 --max-digits 40 --max-depth 5";
    let server = Server::start(&database, &flags.split(' ').collect::<Vec<_>>());
    let refuses = |changes: Value, flag: &str| {
        let mut automaton = powers("poly:rational");
        automaton.as_object_mut().unwrap().extend(changes.as_object().unwrap().clone());
        server.send("POST", "/v1/automata", automaton).refused(422, "limit_exceeded", &[flag]);
    };
    refuses(json!({"alphabet": ["a", "b", "c"]}), "--max-alphabet = 2");
    refuses(json!({"initial": [1, 0, 0]}), "--max-input-states = 2");
    refuses(json!({"final": [0, "1".repeat(41)]}), "--max-digits = 40");
    refuses(json!({"final": [0, "1e999999999"]}), "--max-exponent");
    refuses(json!({"final": [0, "x^999999999"]}), "--max-degree");
    refuses(json!({"final": [[[[[0]]]]]}), "--max-depth = 5");
    let membership = format!("{}/membership", server.register(powers("integer")));
    server.send("POST", &membership, json!({"words": ["a".repeat(10)]})).refused(
        422,
        "limit_exceeded",
        &["words[0]", "--max-word = 9"],
    );
    server.send("POST", &membership, " ".repeat(30_000_000)).refused(413, "limit_exceeded", &["--max-body = 5000"]);
}

#[test]
fn a_request_is_held_to_its_time_and_memory() {
    for (flag, value, code) in [("--max-request-seconds", "0.5", "time_limit"), ("--max-memory", "8", "memory_limit")] {
        let database = Database::sqlite();
        let server = Server::start(&database, &[flag, value]);
        let growing = server.register(
            json!({"semiring": "Z", "alphabet": ["a"], "initial": [1], "matrices": {"a": [["1e9999"]]}, "final": [1]}),
        );
        let words = json!({"words": ["a".repeat(50_000), "a".repeat(50_001)]});
        server.send("POST", &format!("{growing}/membership"), words).refused(422, code, &[flag]);
    }
}

#[test]
fn fifty_thousand_sparse_states_fit_in_little_memory() {
    let database = Database::sqlite();
    let server = Server::start(&database, &["--max-memory", "128"]);
    let chain: String = (0..49_999).map(|state| format!("{state} {} a 1\n", state + 1)).collect();
    let path = server.register(chain + "49999 5\n");
    let weights = server.post(&format!("{path}/membership"), json!({"words": ["a".repeat(49_999), "a"]}));
    assert_eq!(weights["weights"], json!(["50004", "inf"]));
    let integers = server.post("/v1/automata?semiring=integer", server.get(&path))["id"].take();
    let integers = format!("/v1/automata/{}", integers.as_str().unwrap());
    assert_eq!(
        server.post(&format!("{integers}/equivalence"), json!({"hypothesis": server.get(&integers)}))["equivalent"],
        true
    );
    server.send("GET", &format!("{path}?format=matrices"), "").refused(422, "limit_exceeded", &["json"]);
    server.send("GET", &format!("{path}?format=svg"), "").refused(422, "unsupported", &["too large to draw"]);
}

#[test]
fn a_connection_too_many_is_told_so_and_health_still_answers() {
    let database = Database::sqlite();
    let server = Server::start(&database, &["--max-connections", "2"]);
    let held = [(); 2].map(|()| std::net::TcpStream::connect(&server.address).unwrap());
    server.send("GET", "/v1/sessions", "").refused(503, "unavailable", &["--max-connections = 2"]);
    server.get("/healthz");
    drop(held);
    eventually(|| server.send("GET", "/v1/sessions", "").status == 200);
}

#[test]
fn a_light_session_finishes_while_heavy_ones_run_and_deleting_ends_them() {
    let database = Database::sqlite();
    let server = Server::start(&database, &[]);
    let mut heavy = dense(120, 15);
    heavy["semiring"] = "integer".into();
    let automaton = server.post("/v1/automata", heavy)["id"].take();
    let sessions: Vec<_> = (0..24).map(|_| server.open(json!({"automaton": automaton}))).collect();
    let (light, target) = (server.open(tested()), dense(4, 16));
    Teacher::default().over_rest(&server, &light, |word| weigh(&target, word));
    assert_learned(&server, &light, &target);
    for session in &sessions {
        assert_eq!(server.get(session)["status"], "running");
        server.send("DELETE", session, "").ok();
    }
    let computed = || server.seconds_computed();
    eventually(|| computed() == (std::thread::sleep(std::time::Duration::from_millis(600)), computed()).1);
}

#[test]
fn idle_sessions_leave_memory_and_load_again() {
    let database = Database::sqlite();
    let (server, target, mut teacher) = (Server::start(&database, &[]), dense(4, 17), Teacher::default());
    let (first, mut turns) = (server.open(tested()), 0..3);
    teacher.teach(
        server.question(&first),
        |word| weigh(&target, word),
        |answer| turns.next().map(|_| server.answer(&first, answer).ok()),
    );
    (0..300).for_each(|_| _ = server.open(tested()));
    eventually(|| server.get("/metrics").as_str().unwrap().contains("wfalearn_loaded_sessions 256\n"));
    teacher.over_rest(&server, &first, |word| weigh(&target, word));
    assert_learned(&server, &first, &target);
}
