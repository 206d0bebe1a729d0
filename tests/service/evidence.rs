//! Examples, evidence, warnings, and going on from a result.

use std::collections::HashSet;

use crate::support::*;

fn testing(semiring: &str, letters: &str, tests: u64) -> Value {
    let alphabet: Vec<String> = letters.chars().map(String::from).collect();
    json!({"semiring": semiring, "alphabet": alphabet, "equivalence": {"mode": "testing", "tests": tests}})
}

fn predictions(server: &Server, session: &str, words: &[&str]) -> Value {
    server.post(&format!("{session}/hypothesis/membership"), json!({"words": words}))["weights"].take()
}

/// Holds `evidence` against what the teacher itself has seen, over two symbols.
#[track_caller]
fn assert_evidence_is(evidence: &Value, teacher: &Teacher) {
    let lengths: Vec<usize> = teacher.acknowledged.iter().map(|word| text(word).len()).collect();
    let has_all = |length: &usize| lengths.iter().filter(|other| *other == length).count() == 1 << length;
    assert_eq!(evidence["words"], lengths.len());
    assert_eq!(evidence["symbols"], lengths.iter().sum::<usize>());
    assert_eq!(evidence["longest"], *lengths.iter().max().unwrap());
    assert_eq!(evidence["complete_to_length"], (0..).take_while(has_all).last().unwrap());
}

on_both! {
    fn evidence_counts_what_was_asked_and_grows_with_more_tests(database) {
        let mut server = Server::start(database, &[]);
        let session = server.open(testing("integer", "ab", 200));
        let count = |word: &Value| text(word).matches("ab").count();
        let mut teacher = Teacher::default();
        let first = teacher.over_rest(&server, &session, count);
        assert_evidence_is(&first["evidence"], &teacher);
        let state = server.get(&session);
        assert_eq!((&state["evidence"], &state["warnings"]), (&first["evidence"], &json!([])));
        assert_eq!(state["stats"]["symbols"], first["evidence"]["symbols"]);
        let events = server.all(&format!("{session}/events"), 1000);
        let last_change = events.iter().rfind(|event| event["type"] == "hypothesis").unwrap()["queries"].as_u64().unwrap();
        assert_eq!(first["evidence"]["since_last_surprise"], teacher.acknowledged.len() as u64 - last_change);

        server.send("PATCH", &session, json!({"equivalence": {"mode": "testing", "tests": 2000}})).ok();
        drop(server);
        server = Server::start(database, &[]);
        let second = teacher.over_rest(&server, &session, count);
        assert_evidence_is(&second["evidence"], &teacher);
        assert_eq!(second["hypothesis"], first["hypothesis"]);
        assert_eq!(second["evidence"]["since_last_surprise"], teacher.acknowledged.len() as u64 - last_change);
        assert!(second["shown"].as_str().unwrap().starts_with("It agrees with 1,"), "{}", second["shown"]);

        server.send("PATCH", &session, json!({"equivalence": {"mode": "exhaustive", "max_states": 5}})).ok();
        assert_eq!(teacher.over_rest(&server, &session, count)["guarantee"], "bounded");
        server.send("PATCH", &session, json!({"equivalence": {"mode": "teacher"}})).ok();
        let round = teacher.over_rest(&server, &session, count)["round"].take();
        assert_eq!(server.answer(&session, &json!({"type": "equivalence", "round": round, "equivalent": true})).ok()["guarantee"], "teacher");
    }

    fn an_example_is_asked_first_and_ends_the_warning(database) {
        let server = Server::start(database, &[]);
        let password = |word: &Value| u8::from(text(word) == "badcabbed");
        let mut settings = testing("boolean", "abcde", 100);
        let session = server.open(settings.clone());
        let mut teacher = Teacher::default();
        assert_eq!(teacher.over_rest(&server, &session, password)["warnings"][0]["code"], "all_zero");
        assert!(server.get(&session)["warnings"][0]["detail"].as_str().unwrap().contains("example"));
        server.send("PATCH", &session, json!({"examples": ["badcabbed", "badcabbed"]})).ok();
        assert_eq!(teacher.over_rest(&server, &session, password)["warnings"], json!([]));
        assert_eq!(predictions(&server, &session, &["badcabbed", "badcabbe"]), json!(["1", "0"]));
        assert_eq!(server.get(&session)["examples"].as_array().unwrap().len(), 1);

        settings["examples"] = json!(["bad", ["c"]]);
        assert_eq!(server.question(&server.open(settings))["words"], json!([["b", "a", "d"], ["c"]]));
    }

    fn symbols_added_on_one_server_are_known_on_another(database) {
        let [first, second] = [(); 2].map(|()| Server::start(database, &[]));
        let black_box = |word: &Value| text(word).matches("ab").count() + 10 * text(word).matches("ca").count();
        let session = first.open(testing("integer", "ab", 100));
        let mut teacher = Teacher::default();
        teacher.over_rest(&second, &session, black_box);
        let patched = first.send("PATCH", &session, json!({"alphabet": ["c", "b", "a"]})).ok();
        assert_eq!(patched["alphabet"], json!(["a", "b", "c"]));
        second.answer(&session, &answers(&[json!(["c", "c", "c"])], black_box)).ok();
        assert_eq!(teacher.over_rest(&second, &session, black_box)["guarantee"], "tested");
        assert_eq!(predictions(&first, &session, &["cabcab", "abcc"]), json!(["22", "1"]));
    }
}

#[test]
fn symbols_can_be_added_at_any_point_by_every_algorithm() {
    let database = Database::sqlite();
    let server = Server::start(&database, &[]);
    let ends_well = |word: &Value| u8::from(text(word).ends_with("ab") || text(word).ends_with('c'));
    for (semiring, algorithm) in [("integer", "fast"), ("integer", "paper"), ("boolean", "fast"), ("real", "fast")] {
        for answers_before in 0..14 {
            let mut settings = testing(semiring, "ab", 100);
            settings["algorithm"] = algorithm.into();
            let session = server.open(settings);
            let mut teacher = Teacher::default();
            let mut turns = 0..answers_before;
            let send = |answer: &Value| turns.next().map(|_| server.answer(&session, answer).ok());
            teacher.teach(server.question(&session), ends_well, send);
            server.send("PATCH", &session, json!({"alphabet": ["a", "b", "c"]})).ok();
            assert_eq!(teacher.over_rest(&server, &session, ends_well)["type"], "done");
            let predicted = predictions(&server, &session, &["bbcaab", "aabbac", "cabbca"]);
            assert_eq!(predicted, json!(["1", "1", "0"]), "{semiring} {algorithm} {answers_before}");
        }
    }
}

#[test]
fn a_patch_keeps_the_leases_on_an_open_question() {
    let database = Database::sqlite();
    let server = Server::start(&database, &[]);
    let session = server.open(tested());
    server.get(&format!("{session}/question?lease=600"));
    server.send("PATCH", &session, json!({"examples": ["abba"]})).ok();
    assert_eq!(server.get(&format!("{session}/question?lease=600&wait=0.2"))["type"], "working");
}

#[test]
fn racing_patches_each_add_their_examples() {
    let database = Database::sqlite();
    let server = Server::start(&database, &[]);
    let session = server.open(tested());
    std::thread::scope(|scope| {
        for length in 1..=8 {
            let (server, session) = (&server, &session);
            scope.spawn(move || server.send("PATCH", session, json!({"examples": ["a".repeat(length)]})).ok());
        }
    });
    let examples: HashSet<String> = server.get(&session)["examples"].as_array().unwrap().iter().map(text).collect();
    assert_eq!(examples, (1..=8).map(|length| "a".repeat(length)).collect());
}

#[test]
fn a_bad_example_or_a_dropped_symbol_is_named_and_changes_nothing() {
    let database = Database::sqlite();
    let server = Server::start(&database, &[]);
    let mut settings = testing("boolean", "ab", 20);
    let session = server.open(settings.clone());
    Teacher::default().over_rest(&server, &session, |_| 1);
    let before = server.get(&session);
    let patch = |body: Value| server.send("PATCH", &session, body);
    patch(json!({"examples": ["ab", "axb"], "limits": {"max_states": 5}})).refused(
        422,
        "unknown_symbol",
        &["examples[1]", "\"x\""],
    );
    patch(json!({"alphabet": ["a", "c"], "examples": ["c"]})).refused(422, "invalid_request", &["alphabet", "\"b\""]);
    patch(json!({"alphabet": ["a", "b", "c", "c"]})).refused(422, "invalid_request", &["\"c\"", "twice"]);
    patch(json!({"equivalence": {"mode": "exhaustive", "max_states": 3}})).refused(422, "unsupported", &["boolean"]);
    patch(json!({"examples": ["a".repeat(99_000), "b".repeat(99_000), "ab".repeat(9000)]})).refused(
        422,
        "limit_exceeded",
        &["examples"],
    );
    patch(json!({})).refused(422, "invalid_request", &["limits", "examples"]);
    assert_eq!(patch(json!({"alphabet": ["b", "a"], "equivalence": {"mode": "testing"}, "examples": []})).ok(), before);

    settings["examples"] = json!([["a", "y"]]);
    server.send("POST", "/v1/sessions", settings).refused(422, "unknown_symbol", &["examples[0][1]", "\"y\""]);
    let registered = server.learn(&powers("integer"), json!({}));
    server.send("PATCH", &registered, json!({"alphabet": ["a", "z"]})).refused(422, "invalid_request", &["\"z\""]);
    assert_eq!(server.all("/v1/sessions", 9).len(), 2);
}

#[test]
fn the_result_at_any_budget_claims_just_the_words_that_it_fits() {
    let database = Database::sqlite();
    let server = Server::start(&database, &[]);
    let target = dense(5, 3);
    let mut settings = tested();
    settings["limits"] = json!({"max_queries": 1});
    let session = server.open(settings);
    let mut teacher = Teacher::default();
    let mut seen_wrong = false;
    for budget in (6..).step_by(3) {
        server.send("PATCH", &session, json!({"limits": {"max_queries": budget}})).ok();
        let last = teacher.over_rest(&server, &session, |word| weigh(&target, word));
        let result = server.get(&format!("{session}/result?format=matrices"));
        let fits = |word: &&Value| weigh(&result["hypothesis"], word) == weigh(&target, word);
        let fitted = teacher.acknowledged.iter().filter(fits).count();
        assert!(teacher.acknowledged.len() <= budget && result["evidence"]["words"] == fitted, "{result}");
        if last["type"] == "done" {
            assert!(seen_wrong && result["finished"] == true && result["hypothesis"]["unfinished"].is_null());
            return;
        }
        assert!(
            result["finished"] == false && result["guarantee"].is_null() && result["hypothesis"]["unfinished"] == true
        );
        let is_wrong = result["warnings"][0]["detail"].as_str().unwrap().contains("wrong on");
        assert_eq!(is_wrong, fitted < teacher.acknowledged.len());
        seen_wrong |= is_wrong;
        assert_eq!(
            server.get(&format!("{session}/hypothesis?format=matrices"))["matrices"],
            result["hypothesis"]["matrices"]
        );
    }
}
