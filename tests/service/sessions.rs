//! Sessions that a registered automaton teaches, and what can be read of them.

use crate::support::*;

on_both! {
    fn the_papers_run_can_be_followed_round_by_round(database) {
        let server = Server::start(database, &[]);
        let session = server.learn(&powers("integer"), json!({"algorithm": "paper", "name": "a\u{0}b"}));
        let state = server.settled(&session);
        assert_eq!((&state["guarantee"], &state["stats"]["equivalence_queries"], &state["name"]), (&json!("exact"), &json!(2), &json!("a\u{0}b")));
        let first = server.post(&format!("{session}/hypothesis/membership?round=1"), json!({"words": ["aaa"]}));
        assert_eq!(first["weights"], json!(["9"]));
        assert_eq!(server.get(&format!("{session}/table?round=1"))["suffixes"], json!([[]]));
        let table = server.get(&format!("{session}/table"));
        assert_eq!(table["suffixes"], json!([[], ["a"], ["a", "a"], ["a", "a", "a"]]));
        let rows: Vec<_> = table["rows"].as_array().unwrap().iter().map(|row| row["weights"].clone()).collect();
        assert_eq!(json!(rows), json!([["0", "1", "3", "7"], ["1", "3", "7", "15"], ["3", "7", "15", "31"]]));
        assert_eq!(server.get(&format!("{session}/table?row=2&column=1&columns=2"))["rows"], json!([{"word": ["a", "a"], "weights": ["7", "15"]}]));
        assert_eq!(server.get(&format!("{session}/hypothesis?format=matrices"))["matrices"]["a"], json!([["0", "1"], ["-2", "3"]]));

        let events = server.all(&format!("{session}/events"), 2);
        assert!((0..).zip(&events).all(|(index, event)| event["index"] == index) && events.last().unwrap()["type"] == "done");
        let refuted = events.iter().find(|event| event["type"] == "counterexample").unwrap();
        assert_eq!((&refuted["weight"], &refuted["hypothesis_weight"]), (&json!("7"), &json!("9")));
        assert_eq!(json!(server.all(&format!("{session}/observations"), 4).len()), state["stats"]["membership_queries"]);
        server.answer(&session, &answers(&[], |_| 0)).refused(409, "not_teacher", &[]);
    }

    fn a_stopped_session_goes_on_when_its_limit_is_raised(database) {
        let (server, target) = (Server::start(database, &[]), dense(8, 1));
        let free = server.settled(&server.learn(&target, json!({})));
        for (name, low, high) in [("max_states", json!(3), 8), ("max_queries", json!(20), 1000), ("max_seconds", json!(1e-9), 100)] {
            let session = server.learn(&target, json!({"limits": {name: low}}));
            let stopped = server.settled(&session);
            assert_eq!((&stopped["status"], &stopped["reason"]["code"]), (&json!("stopped"), &json!(name)));
            server.send("DELETE", &format!("/v1/automata/{}", stopped["automaton"].as_str().unwrap()), "").ok();
            server.send("PATCH", &session, json!({"limits": {name: high}})).ok();
            assert_eq!(server.settled(&session)["stats"], free["stats"]);
            assert_learned(&server, &session, &target);
        }
    }

    fn every_semiring_is_learned_in_both_roles_by_both_algorithms_across_restarts(database) {
        let mut server = Server::start(database, &[]);
        for family in server.get("/v1/semirings")["items"].as_array().unwrap() {
            let (semiring, weight) = (&family["example"], &family["weight"]);
            let weight = if weight.as_str().unwrap().contains("inf") { &json!("3") } else { weight };
            let step = |from, symbol, to, weight: &Value| json!({"from": from, "symbol": symbol, "to": to, "weight": weight});
            let target = json!({"semiring": semiring, "alphabet": ["a", "b"], "states": ["p", "q"], "initial": {"p": "1"}, "final": {"p": "1"},
                "transitions": [step("p", "a", "q", weight), step("q", "b", "p", &json!("1")), step("p", "b", "p", weight)]});
            let oracle = server.register(&target);
            for algorithm in ["fast", "paper"] {
                let registered = server.learn(&target, json!({"algorithm": algorithm}));
                let taught = server.open(json!({"semiring": semiring, "alphabet": ["a", "b"], "algorithm": algorithm}));
                let mut question = server.question(&taught);
                for turn in 0.. {
                    let answer = match question["type"].as_str().unwrap() {
                        "membership" => answers(words(&question), |word| {
                            server.post(&format!("{oracle}/membership"), json!({"words": [word]}))["weights"][0].as_str().unwrap().to_owned()
                        }),
                        "equivalence" => {
                            let verdict = server.post(&format!("{oracle}/equivalence"), json!({"hypothesis": question["hypothesis"]}));
                            json!({"type": "equivalence", "round": question["round"], "equivalent": verdict["equivalent"], "counterexample": verdict["counterexample"]})
                        }
                        _ => break,
                    };
                    if turn == 1 {
                        server.settled(&registered);
                        drop(server);
                        server = Server::start(database, &[]);
                    }
                    question = server.answer(&taught, &answer).ok();
                }
                assert_eq!(question["guarantee"], "teacher", "{semiring} {algorithm}: {question}");
                let exact = family["exact_equivalence"] == true;
                assert_eq!(server.settled(&registered)["guarantee"], if exact { "exact" } else { "tested" }, "{semiring} {algorithm}");
            }
        }
    }

    fn sessions_are_listed_and_deleted(database) {
        let server = Server::start(database, &[]);
        let [done, waiting, other] = [server.learn(&powers("Q"), json!({})), server.open(tested()), server.open(tested())];
        [&done, &waiting, &other].map(|session| server.settled(session)).iter().for_each(|state| assert_ne!(state["status"], "running"));
        assert_eq!(server.all("/v1/sessions", 2).len(), 3);
        assert_eq!(server.get("/v1/sessions?status=waiting")["items"].as_array().unwrap().len(), 2);
        assert!(server.get("/metrics").as_str().unwrap().contains("wfalearn_sessions{status=\"waiting\"} 2"));
        assert_eq!(server.send("DELETE", "/v1/sessions?older_than=3600", "").ok()["deleted"], 0);
        assert_eq!(server.send("DELETE", "/v1/sessions?older_than=0", "").ok()["deleted"], 1);
        assert_eq!(server.send("DELETE", &other, "").status, 204);
        for gone in [&done, &other] {
            for part in ["", "/question", "/hypothesis", "/table", "/events", "/observations"] {
                server.send("GET", &format!("{gone}{part}"), "").refused(404, "not_found", &[]);
            }
        }
        assert_eq!(server.all("/v1/sessions", 2).len(), 1);
        assert!(server.log.lock().unwrap().contains(&done["/v1/sessions/".len()..]));
    }
}

#[test]
fn over_the_naturals_the_paper_stops_with_advice_and_fast_succeeds() {
    let database = Database::sqlite();
    let server = Server::start(&database, &[]);
    let session = server.learn(&powers("natural"), json!({"algorithm": "paper"}));
    let reason = server.settled(&session)["reason"].to_string();
    assert!(["max_states", "diverge", "fast", "integer"].iter().all(|text| reason.contains(text)), "{reason}");
    assert_eq!(server.get(&format!("{session}/table?rows=1"))["prefixes"][3], json!(["a", "a", "a"]));
    let session = server.learn(&powers("natural"), json!({}));
    assert_eq!(server.settled(&session)["guarantee"], "exact");
    assert_eq!(server.get(&format!("{session}/hypothesis"))["semiring"], "natural");
}
