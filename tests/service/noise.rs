//! Teachers that err, change, or cannot answer.

use std::collections::HashMap;

use crate::crashes::{killed_during, restarted_after};
use crate::support::*;

/// The binary value of a word over a and b, modulo 1009.
fn value(word: &str) -> u64 {
    word.chars().fold(0, |value, symbol| (2 * value + u64::from(symbol == 'b')) % 1009)
}

fn settings(more: Value) -> Value {
    let mut settings = json!({"semiring": "mod:1009", "alphabet": ["a", "b"], "equivalence": {"mode": "testing"}});
    settings.as_object_mut().unwrap().extend(more.as_object().unwrap().clone());
    settings
}

fn unreliable() -> Value {
    settings(json!({"unreliable": true}))
}

fn message(question: &Value, mut black_box: impl FnMut(&Value) -> Value) -> Value {
    let item = |(place, word)| json!({"word": word, "ticket": question["tickets"][place], "weight": black_box(word)});
    json!({"type": "membership", "answers": words(question).iter().enumerate().map(item).collect::<Value>()})
}

/// Gives the last question, and how often each word was asked.
fn teach(server: &Server, session: &str, mut black_box: impl FnMut(&str) -> Value) -> (Value, HashMap<String, u64>) {
    let mut asked = HashMap::new();
    let mut question = server.question(session);
    while !words(&question).is_empty() {
        let answer = message(&question, |word| {
            *asked.entry(text(word)).or_default() += 1;
            black_box(&text(word))
        });
        question = server.answer(session, &answer).ok();
    }
    (question, asked)
}

fn erring(rate: f64, seed: u64) -> impl FnMut(&str) -> Value {
    let mut rng = fastrand::Rng::with_seed(seed);
    move |word| json!(value(word) + u64::from(rng.f64() < rate))
}

fn assert_right(server: &Server, session: &str) {
    let state = server.settled(session);
    assert_eq!((&state["status"], &state["stats"]["states"]), (&json!("done"), &json!(2)), "{state}");
    let words = ["", "b", "abba", "bbbbbbbbbbbbbbbbbbbbbabab"];
    let weights = server.post(&format!("{session}/hypothesis/membership"), json!({"words": words}));
    assert_eq!(weights["weights"], json!(words.map(|word| value(word).to_string())));
}

on_both! {
    fn wrong_answers_are_found_counted_and_listed(database) {
        let server = Server::start(database, &[]);
        let session = server.open(unreliable());
        let (mut black_box, mut wrong) = (erring(0.05, 1), 0);
        let (done, asked) = teach(&server, &session, |word| {
            let weight = black_box(word);
            wrong += u64::from(weight != value(word));
            weight
        });
        assert_right(&server, &session);
        let (stats, answers) = (&server.get(&session)["stats"], asked.values().sum::<u64>());
        assert_eq!(stats["repeats"], answers - asked.len() as u64);
        assert_eq!(stats["membership_queries"].as_u64().unwrap() + stats["test_queries"].as_u64().unwrap(), asked.len() as u64);
        assert!(answers < 2 * asked.len() as u64);
        assert_eq!(done["noise"]["answers"], answers);
        assert!((done["noise"]["error_rate"].as_f64().unwrap() * answers as f64 - wrong as f64).abs() < 3.0);
        let disputed = server.all(&format!("{session}/observations?disputed=true"), 7);
        assert_eq!(done["noise"]["disputed"], disputed.len());
        assert!(disputed.len() > 30);
        for item in disputed {
            assert_eq!(item["weight"], value(&text(&item["word"])).to_string());
            assert_eq!(item["answers"].as_array().unwrap().len() as u64, asked[&text(&item["word"])]);
        }
    }
}

#[test]
fn a_ticket_is_one_measurement_of_one_word() {
    let database = Database::sqlite();
    let server = Server::start(&database, &[]);
    let session = server.open(unreliable());
    let question = server.question(&session);
    assert_eq!(question["words"], json!([[], [], []]));
    let item = |word: &str, ticket: &Value, weight: u64| json!({"word": word, "ticket": ticket, "weight": weight});
    let send = |items: &[Value]| server.answer(&session, &json!({"type": "membership", "answers": items}));
    let (first, second) = (&question["tickets"][0], &question["tickets"][1]);
    for ticket in [json!("99"), json!("0"), json!("x"), json!("01"), json!(-1), json!("18446744073709551615")] {
        send(&[item("", first, 0), item("", &ticket, 0)]).refused(422, "unknown_ticket", &["ticket"]);
    }
    send(&[item("a", first, 0)]).refused(422, "unknown_ticket", &["\"a\""]);
    send(&[item("", &Value::Null, 0)]).refused(422, "unknown_ticket", &["no ticket"]);
    send(&[item("", first, 0), item("", first, 1)]).refused(409, "conflicting_answer", &["\"0\"", "\"1\""]);
    assert_eq!(server.question(&session), question);
    assert!(server.all(&format!("{session}/observations"), 10).is_empty());

    let rest = send(&[item("", first, 0), item("", second, 1)]).ok();
    assert_eq!(rest["tickets"], json!([question["tickets"][2]]));
    assert_eq!(send(&[item("", first, 0)]).ok(), rest);
    send(&[item("", second, 0)]).refused(409, "conflicting_answer", &["ticket"]);
    send(&[item("b", second, 1)]).refused(422, "unknown_ticket", &["\"b\""]);
    assert_eq!(server.get(&format!("{session}/observations?disputed=true"))["items"][0]["answers"], json!(["0", "1"]));

    let plain = server.open(settings(json!({})));
    assert!(server.question(&plain).get("tickets").is_none());
    let with_ticket = json!({"type": "membership", "answers": [item("", first, 0)]});
    server.answer(&plain, &with_ticket).refused(422, "unknown_ticket", &["unreliable"]);
    server.send("PATCH", &session, json!({"unreliable": false})).refused(422, "invalid_request", &["unreliable"]);
    let registered = json!({"automaton": server.post("/v1/automata", powers("integer"))["id"], "unreliable": true});
    server.send("POST", "/v1/sessions", registered).refused(422, "invalid_request", &["never wrong"]);
}

#[test]
fn forty_kills_lose_no_ticket_and_repeat_none() {
    let database = Database::sqlite();
    let (mut server, mut rng) = (Server::start(&database, &[]), fastrand::Rng::with_seed(14));
    let (session, mut black_box) = (server.open(unreliable()), erring(0.05, 2));
    let mut acknowledged: HashMap<String, Value> = HashMap::new();
    // A teacher keeps a measurement until it is acknowledged, and then sends it again.
    let mut unacknowledged: Option<Value> = None;
    for kill in 0..40 {
        killed_during(&server, &mut rng, 40, || {
            let nothing = json!({"type": "membership", "answers": []});
            loop {
                let sent = unacknowledged.as_ref().unwrap_or(&nothing);
                let path = format!("{session}/answers?max=2&wait=1");
                let Some(reply) = server.attempt("POST", &path, &[], sent.to_string().as_bytes()) else { return };
                for item in sent["answers"].as_array().unwrap() {
                    acknowledged.insert(item["ticket"].to_string(), item.clone());
                }
                let question = reply.ok();
                let tickets = question["tickets"].as_array().into_iter().flatten();
                assert!(tickets.into_iter().all(|ticket| !acknowledged.contains_key(&ticket.to_string())));
                unacknowledged = Some(message(&question, |word| black_box(&text(word))));
            }
        });
        server = restarted_after(kill, &database, &session);
    }
    server.answer(&session, unacknowledged.as_ref().unwrap()).ok();
    let last = unacknowledged.unwrap()["answers"].as_array().unwrap().len();
    assert!(acknowledged.len() > 20);
    let (done, asked) = teach(&server, &session, black_box);
    assert_eq!(done["noise"]["answers"], (acknowledged.len() + last) as u64 + asked.values().sum::<u64>());
    assert_right(&server, &session);
}

#[test]
fn a_belief_that_is_overturned_takes_its_states_with_it() {
    let database = Database::sqlite();
    let server = Server::start(&database, &[]);
    let session = server.open(unreliable());
    // The answer is wrong until a state rests on it.
    let mut is_believed = false;
    let (done, _) = teach(&server, &session, |word| {
        is_believed = is_believed || server.get(&session)["stats"]["states"].as_u64() > Some(2);
        json!(value(word) + u64::from(word == "b" && !is_believed))
    });
    assert_right(&server, &session);
    assert_eq!(done["noise"]["disputed_words"], json!([["b"]]));
    let events = server.all(&format!("{session}/events"), 1000);
    assert!(events.iter().any(|event| event["states"].as_u64() > Some(2)));
}

#[test]
fn a_coin_is_too_noisy_and_a_new_version_has_changed() {
    let database = Database::sqlite();
    let server = Server::start(&database, &[]);
    for seed in 0..5 {
        let (last, asked) = teach(&server, &server.open(unreliable()), erring(0.5, seed));
        assert_eq!(last["reason"]["code"], "too_noisy");
        assert!(asked.values().sum::<u64>() < 1000);
        let (mut calls, mut black_box) = (0, erring(0.01, seed));
        let (last, _) = teach(&server, &server.open(unreliable()), |word| {
            calls += 1;
            json!(black_box(word).as_u64().unwrap() + if calls > 100 + 200 * seed { word.len() as u64 } else { 0 })
        });
        assert_eq!(last["reason"]["code"], "system_changed", "{last}");
    }
}

#[test]
fn one_wrong_answer_is_named_and_an_unreliable_session_then_mends_it() {
    let database = Database::sqlite();
    let server = Server::start(&database, &[]);
    let session = server.open(settings(json!({})));
    let (done, asked) = teach(&server, &session, |word| json!(value(word) + u64::from(word == "abbab")));
    assert!(asked.values().all(|&times| times == 1));
    assert_eq!(done["warnings"][0]["code"], "lone_words");
    assert!(done["warnings"][0]["detail"].as_str().unwrap().contains(r#"["a","b","b","a","b"]"#));
    assert_eq!(text(&server.get(&format!("{session}/suspects?limit=3"))["items"][0]["word"]), "abbab");

    assert_eq!(server.send("PATCH", &session, json!({"unreliable": true})).ok()["unreliable"], true);
    let (done, again) = teach(&server, &session, |word| json!(value(word)));
    assert_right(&server, &session);
    assert_eq!((&done["warnings"], &done["noise"]["disputed"]), (&json!([]), &json!(1)));
    assert!(again.values().sum::<u64>() < asked.len() as u64 / 2);
    drop(server);
    assert_right(&Server::start(&database, &[]), &session);
}

#[test]
fn a_word_with_no_answer_is_not_asked_again() {
    let database = Database::sqlite();
    let server = Server::start(&database, &[]);
    for is_unreliable in [false, true] {
        let session = server.open(settings(json!({"unreliable": is_unreliable})));
        let (_, asked) = teach(&server, &session, |word| json!((word.len() <= 20).then(|| value(word))));
        assert_right(&server, &session);
        let long: Vec<u64> = asked.iter().filter(|(word, _)| word.len() > 20).map(|(_, &times)| times).collect();
        assert!(long.len() > 10 && long.iter().all(|&times| times == 1));
        assert_eq!(server.get(&session)["stats"]["unanswerable"], long.len());
        assert_eq!(server.all(&format!("{session}/observations?unanswerable=true"), 9).len(), long.len());
    }
}

on_both! {
    fn a_needed_word_with_no_answer_stops_the_session_until_it_gets_one(database) {
        for is_unreliable in [false, true] {
            let server = Server::start(database, &[]);
            let session = server.open(settings(json!({"unreliable": is_unreliable})));
            let (last, _) = teach(&server, &session, |word| json!((!word.is_empty()).then(|| value(word))));
            drop(server);
            let server = Server::start(database, &[]);
            assert_eq!(last["type"], "stopped");
            assert_eq!(server.get(&session)["reason"]["code"], "unanswerable");
            assert_eq!(server.get(&session)["stats"]["unanswerable"], 1);
            server.answer(&session, &json!({"type": "membership", "answers": [{"word": "", "weight": 0}]})).ok();
            teach(&server, &session, |word| json!(value(word)));
            assert_right(&server, &session);
            assert_eq!(server.get(&session)["stats"]["unanswerable"], 0);
        }
    }
}

#[test]
fn costs_that_are_floats_are_learned_with_a_tolerance() {
    let database = Database::sqlite();
    let server = Server::start(&database, &[]);
    let fare = |word: &str| word.chars().fold(0.0, |sum, _| sum + 0.1) + 0.7 * word.matches("ab").count() as f64;
    for semiring in ["min-plus", "max-plus"] {
        let session = server.open(settings(json!({"semiring": semiring, "tolerance": 1e-9})));
        let (done, _) = teach(&server, &session, |word| json!(fare(word)));
        assert_eq!(done["hypothesis"]["states"].as_array().unwrap().len(), 2);
        let weights = server.post(&format!("{session}/hypothesis/membership"), json!({"words": ["abaab".repeat(100)]}));
        assert_eq!(weights["weights"][0], "190");
    }
}

#[test]
fn a_recheck_is_due_once_for_a_result_and_never_beyond_the_budget() {
    let database = Database::sqlite();
    let server = Server::start(&database, &[]);
    let session = server.open(settings(json!({})));
    let recheck = |cursor: &Value| server.get(&format!("{session}/recheck?cursor={}", cursor.as_str().unwrap()));
    server.settled(&session);
    let early = recheck(&json!(""));
    assert_eq!((&early["words"], &early["covers_result"]), (&json!([]), &json!(false)));

    let (_, asked) = teach(&server, &session, |word| json!(value(word)));
    let due = recheck(&early["cursor"]);
    assert_eq!((words(&due).len(), &due["covers_result"]), (8, &json!(true)));
    assert!(words(&due).iter().all(|word| asked.contains_key(&text(word))));

    server.send("PATCH", &session, json!({"limits": {"max_queries": asked.len() + 11}})).ok();
    let last = recheck(&due["cursor"]);
    assert_eq!((words(&last).len(), &last["covers_result"]), (3, &json!(false)));
    server.send("GET", &format!("{session}/recheck?cursor=1.x"), "").refused(422, "invalid_request", &["cursor"]);
}

#[test]
fn a_prediction_follows_the_hypothesis_after_a_correction() {
    let database = Database::sqlite();
    let server = Server::start(&database, &[]);
    let session = server.open(settings(json!({})));
    let predict = || server.post(&format!("{session}/hypothesis/membership"), json!({"words": [""]}))["weights"].take();
    teach(&server, &session, |word| json!(value(word) + u64::from(word.is_empty())));
    assert_eq!([predict(), predict()], [json!(["1"]), json!(["1"])]);
    server.post(&format!("{session}/corrections"), json!({"answers": [{"word": "", "weight": 0}]}));
    teach(&server, &session, |word| json!(value(word)));
    assert_eq!(predict(), json!(["0"]));
}
