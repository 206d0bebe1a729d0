//! The server as a teacher.

use crate::support::*;

on_both! {
    fn an_automaton_is_registered_asked_compared_minimised_and_deleted(database) {
        let server = Server::start(database, &[]);
        let redundant = json!({"semiring": "Z", "alphabet": ["a"], "states": ["p", "q", "r"], "initial": {"p": 1}, "final": {"q": "1", "r": " +1 "},
            "transitions": [
                {"from": "p", "symbol": "a", "to": "p", "weight": 1}, {"from": "p", "symbol": "a", "to": "q", "weight": 3},
                {"from": "p", "symbol": "a", "to": "r", "weight": "−2"}, {"from": "q", "symbol": "a", "to": "q", "weight": 2},
                {"from": "r", "symbol": "a", "to": "r", "weight": 1}, {"from": "r", "symbol": "a", "to": "r", "weight": "1.0"}]});
        let path = server.register(&redundant);
        drop(server);
        let server = Server::start(database, &[]);
        let weights = server.post(&format!("{path}/membership"), json!({"words": [[], ["a"], "aaa", "a".repeat(100)]}));
        assert_eq!(weights["weights"], json!(["0", "1", "7", ((1u128 << 100) - 1).to_string()]));

        let compare = |hypothesis: Value| server.post(&format!("{path}/equivalence"), json!({"hypothesis": hypothesis}));
        assert_eq!(compare(powers("integer")), json!({"equivalent": true, "guarantee": "exact"}));
        let wrong = json!({"semiring": "integer", "alphabet": ["a"], "initial": [1, 0], "matrices": {"a": [[0, 1], [0, 3]]}, "final": [0, 1]});
        let expected = json!({"equivalent": false, "counterexample": ["a", "a", "a"], "weight": "7", "hypothesis_weight": "9", "guarantee": "exact"});
        assert_eq!(compare(wrong), expected);

        let minimal = server.post(&format!("{path}/minimize"), "");
        assert_eq!(minimal["state_count"], 2);
        assert_eq!(compare(server.get(&format!("/v1/automata/{}", minimal["id"].as_str().unwrap())))["equivalent"], true);
        assert_eq!(server.all("/v1/automata", 1).len(), 2);
        assert_eq!(server.send("DELETE", &path, "").status, 204);
        server.send("GET", &path, "").refused(404, "not_found", &[]);
        assert_eq!(server.all("/v1/automata", 1), [minimal]);
    }

    fn bad_input_names_its_place_and_changes_nothing(database) {
        let server = Server::start(database, &[]);
        let with = |field: &str, value: Value| {
            let mut automaton = powers("integer");
            automaton[field] = value;
            server.send("POST", "/v1/automata", automaton)
        };
        server.send("POST", "/v1/automata", "{\"semiring\":\n }").refused(400, "malformed", &["line 2"]);
        with("matrices", json!({"b": []})).refused(422, "unknown_symbol", &["matrices.b", "\"a\""]);
        with("matrices", json!({"a": [[1, 1], [0]]})).refused(422, "invalid_request", &["matrices.a[1]", "must have 2"]);
        with("final", json!({"q7": 1})).refused(422, "unknown_state", &["final.q7"]);
        with("final", json!([0, "1/2"])).refused(422, "invalid_weight", &["final[1]", "1/2", "integer"]);
        with("finals", json!([])).refused(422, "invalid_request", &["did you mean \"final\""]);
        with("semiring", json!("intger")).refused(422, "invalid_semiring", &["did you mean \"integer\""]);
        with("semiring", json!("GF(4)")).refused(422, "invalid_semiring", &["prime"]);
        let lawless = json!({"elements": ["0", "1"], "zero": "0", "one": "1", "add": [["0", "1"], ["1", "1"]], "mul": [["0", "1"], ["0", "1"]]});
        with("semiring", lawless).refused(422, "invalid_semiring", &["a = \"0\""]);
        let facts = json!([{"word": "a", "weight": 1}, {"word": ["a"], "weight": 2}]);
        let conflicting = json!({"semiring": "Z", "alphabet": ["a"], "observations": facts});
        server.send("POST", "/v1/sessions", conflicting).refused(409, "conflicting_answer", &["observations"]);
        server.send("GET", "/v1/sessions/%00", "").refused(404, "not_found", &[]);
        server.send("GET", "/v1/sessions?limt=1", "").refused(422, "invalid_request", &["did you mean \"limit\""]);
        server.send("PUT", "/v1/sessions", "").refused(405, "method_not_allowed", &["PUT"]);
        assert!(server.all("/v1/automata", 9).is_empty() && server.all("/v1/sessions", 9).is_empty());
    }
}

#[test]
fn a_json_number_is_read_exactly_whatever_its_length() {
    let database = Database::sqlite();
    let server = Server::start(&database, &[]);
    let long = "123456789".repeat(9);
    let path =
        server.register(format!(r#"{{"semiring": "rational", "alphabet": [], "initial": [{long}], "final": [0.1]}}"#));
    assert_eq!(server.post(&format!("{path}/membership"), json!({"words": [""]}))["weights"][0], format!("{long}/10"));
}

#[test]
fn what_a_semiring_cannot_do_is_refused_with_the_reason() {
    let database = Database::sqlite();
    let server = Server::start(&database, &[]);
    let path = server.register(powers("tropical"));
    server.send("POST", &format!("{path}/minimize"), "").refused(422, "unsupported", &["min-plus", "field"]);
    let compare = |exact| {
        server.send("POST", &format!("{path}/equivalence"), json!({"hypothesis": powers("min-plus"), "exact": exact}))
    };
    compare(true).refused(422, "unsupported", &["undecidable"]);
    assert_eq!(compare(false).ok(), json!({"equivalent": true, "guarantee": "tested"}));
    let exhaustive = |semiring, states| json!({"semiring": semiring, "alphabet": ["a", "b"], "equivalence": {"mode": "exhaustive", "max_states": states}});
    server.send("POST", "/v1/sessions", exhaustive("boolean", 3)).refused(422, "unsupported", &["boolean"]);
    server.send("POST", "/v1/sessions", exhaustive("integer", 5000)).refused(422, "suite_too_large", &["75000000"]);
}
