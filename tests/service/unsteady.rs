//! Systems that never answer twice alike, and teachers that are always wrong on a few words.

use crate::cli::run;
use crate::support::*;

fn message(question: &Value, field: &str, mut black_box: impl FnMut(&str) -> Value) -> Value {
    let item =
        |(place, word)| json!({"word": word, "ticket": question["tickets"][place], field: black_box(&text(word))});
    json!({"type": "membership", "answers": words(question).iter().enumerate().map(item).collect::<Value>()})
}

/// Gives the last question. The server is started again after each of the first `restarts` questions.
fn teach(
    (server, database): (&mut Server, &Database),
    session: &str,
    field: &str,
    restarts: usize,
    mut black_box: impl FnMut(&str) -> Value,
) -> Value {
    let mut question = server.question(session);
    for round in 0.. {
        if words(&question).is_empty() {
            break;
        }
        question = server.answer(session, &message(&question, field, &mut black_box)).ok();
        if round % 5 == 4 && round / 5 < restarts {
            *server = Server::start(database, &[]);
            question = server.question(session);
        }
    }
    question
}

fn mealy(more: Value) -> Value {
    let mut settings = json!({"model": "mealy", "alphabet": ["o", "p", "x"], "equivalence": {"mode": "testing"}});
    settings.as_object_mut().unwrap().extend(more.as_object().unwrap().clone());
    settings
}

/// o opens it, and p pays and closes it. `pay` gives that reply, and whether it closes.
fn till(word: &str, mut pay: impl FnMut() -> (String, bool)) -> Value {
    let mut is_open = false;
    let reply = |input| match (input, is_open) {
        ('o', _) => ["OK", "ALREADY"][usize::from(std::mem::replace(&mut is_open, true))].to_owned(),
        ('p', true) => {
            let (reply, closes) = pay();
            is_open = !closes;
            reply
        }
        _ => "NO".to_owned(),
    };
    word.chars().map(reply).collect()
}

on_both! {
    fn a_transition_with_two_replies_gets_their_shares_also_through_restarts(database) {
        let (mut server, mut rng) = (Server::start(database, &[]), fastrand::Rng::with_seed(1));
        let session = server.open(mealy(json!({"unreliable": true})));
        let done = teach((&mut server, database), &session, "outputs", 6, |word| {
            till(word, || (if rng.f64() < 0.3 { "<BUSY>" } else { "PAID" }.into(), true))
        });
        let transitions = done["hypothesis"]["transitions"].as_array().unwrap();
        let varying: Vec<_> = transitions.iter().filter(|transition| transition.get("shares").is_some()).collect();
        assert_eq!((transitions.len(), varying.len(), &varying[0]["output"]), (6, 1, &json!("PAID")), "{done}");
        assert!((varying[0]["shares"]["<BUSY>"].as_f64().unwrap() - 0.3).abs() < 0.08, "{done}");
        assert_eq!(done["warnings"][0]["code"], "varying_outputs");
        assert!(done["warnings"][0]["detail"].as_str().unwrap().contains("\"p\" in the state q1"));
        let registered = server.register(&done["hypothesis"]);
        assert_eq!(server.get(&registered)["transitions"], done["hypothesis"]["transitions"]);
        for (format, shown) in [("svg", "/ &lt;BUSY&gt; "), ("dot", "%, <BUSY> ")] {
            assert!(server.get(&format!("{registered}?format={format}")).as_str().unwrap().contains(shown), "{format}");
        }
    }
}

#[test]
fn a_next_state_that_varies_is_shown_on_the_shortest_word_and_a_change_is_still_found() {
    let database = Database::sqlite();
    let mut server = Server::start(&database, &[]);
    for seed in 0..4 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let session = server.open(mealy(json!({"unreliable": true})));
        let last = teach((&mut server, &database), &session, "outputs", 0, |word| {
            till(word, || if rng.f64() < 0.3 { ("BUSY".into(), false) } else { ("PAID".into(), true) })
        });
        assert_eq!(last["reason"]["code"], "nondeterministic", "{last}");
        let detail = last["reason"]["detail"].as_str().unwrap();
        assert!(
            [r#"["o","p","o"]"#, r#"["o","p","p"]"#].iter().any(|word| detail.contains(word))
                && detail.contains("step 2"),
            "{detail}"
        );

        let (session, mut calls) = (server.open(mealy(json!({"unreliable": true}))), 0);
        let last = teach((&mut server, &database), &session, "outputs", 0, |word| {
            calls += 1;
            let outputs = till(word, || ("PAID".into(), true)).to_string();
            serde_json::from_str(&if calls > 150 + 50 * seed { outputs.to_lowercase() } else { outputs }).unwrap()
        });
        assert_eq!(last["reason"]["code"], "system_changed", "{last}");
    }
}

#[test]
fn a_nonce_is_named_with_its_step_and_the_suggested_mask_hides_it() {
    let database = Database::sqlite();
    let (mut server, mut rng) = (Server::start(&database, &[]), fastrand::Rng::with_seed(2));
    let mut black_box = |word: &str| till(word, || (format!("PAID id={:08x}", rng.u32(..)), true));
    let long = json!({"words": [vec!["o", "p", "x", "x", "x", "x"]]});
    let session = server.open(mealy(json!({})));
    server.answer(&session, &message(&long, "outputs", &mut black_box)).ok();
    let refused = server.answer(&session, &message(&long, "outputs", &mut black_box)).json();
    let detail = refused["detail"].as_str().unwrap();
    assert!(detail.contains("at step 2, whose input is \"p\"") && !detail.contains("opx"), "{detail}");
    let mask = detail.split('\'').nth(1).unwrap();

    let session = server.open(mealy(json!({"unreliable": true})));
    let last = teach((&mut server, &database), &session, "outputs", 0, &mut black_box);
    assert!(
        last["reason"]["code"] == "too_noisy" && last["reason"]["detail"].as_str().unwrap().contains(mask),
        "{last}"
    );

    let session = server.open(mealy(json!({"mask": [mask]})));
    let done = teach((&mut server, &database), &session, "outputs", 2, &mut black_box);
    assert_eq!(done["hypothesis"]["transitions"][4]["output"], "PAID *", "{done}");
    assert_eq!(server.get(&session)["mask"], json!([mask]));
    assert!(!server.get(&format!("{session}/observations?limit=10000")).to_string().contains("id="));
}

#[test]
fn a_bad_mask_is_refused_with_its_position() {
    let database = Database::sqlite();
    let server = Server::start(&database, &[]);
    let create = |settings| server.send("POST", "/v1/sessions", mealy(settings));
    create(json!({"mask": ["a", "é[0-9"]})).refused(422, "invalid_request", &["mask[1]", "position 2", "unclosed"]);
    create(json!({"mask": [r"(a)\1"]})).refused(422, "invalid_request", &["mask[0]", "position 4", "backreferences"]);
    create(json!({"mask": ["x*"]})).refused(422, "invalid_request", &["mask[0]", "empty"]);
    create(json!({"mask": ["a", "((a{999}){999}){999}"]})).refused(422, "limit_exceeded", &["mask[1]", "too large"]);
    create(json!({"mask": ["a".repeat(1001)]})).refused(422, "limit_exceeded", &["mask[0]", "position 1000"]);
    create(json!({"mask": ["a"], "model": "dfa"})).refused(422, "invalid_request", &["mask", "moore"]);
    create(json!({"outliers": true})).refused(422, "unsupported", &["outliers", "dfa"]);
    create(json!({"outliers": true, "model": "dfa", "equivalence": {"mode": "teacher"}})).refused(
        422,
        "unsupported",
        &["testing"],
    );
}

/// Whether the word ends in abb, and whether the teacher is wrong on it.
fn judge(word: &str) -> (bool, bool) {
    (word.ends_with("abb"), crc32fast::hash(word.as_bytes()) % 100 == 7)
}

#[test]
fn lone_words_that_drive_the_growth_suggest_outliers_and_the_session_then_ends() {
    let database = Database::sqlite();
    let mut server = Server::start(&database, &[]);
    let settings = json!({"model": "dfa", "alphabet": ["a", "b"], "equivalence": {"mode": "testing"}, "limits": {"max_queries": 3000}});
    let session = server.open(settings);
    let black_box = |word: &str| json!(u8::from(judge(word).0 != judge(word).1));
    let last = teach((&mut server, &database), &session, "output", 0, black_box);
    let detail = last["reason"]["detail"].as_str().unwrap();
    let first: usize = detail.split("of the first ").nth(1).unwrap().split(' ').next().unwrap().parse().unwrap();
    let asked = &server.all(&format!("{session}/observations"), 1000)[..first];
    let right = asked.iter().filter(|fact| !judge(&text(&fact["word"])).1).count();
    let percent = 100.0 * right as f64 / asked.len() as f64;
    let advice = format!("a machine of 4 states is right on {percent:.1}% of the first {} words", asked.len());
    assert!(first > 2000 && detail.contains(&advice), "{advice}: {last}");
    server.send("GET", &format!("{session}/observations?outliers=true"), "").refused(
        422,
        "invalid_request",
        &["outliers"],
    );

    server.send("PATCH", &session, json!({"outliers": true, "limits": {"max_queries": 8000}})).ok();
    let done = teach((&mut server, &database), &session, "output", 3, black_box);
    assert_eq!((&done["guarantee"], done["hypothesis"]["states"].as_array().unwrap().len()), (&json!("fitted"), 4));
    let listed = |query: &str| -> Vec<String> {
        server.all(&format!("{session}/observations{query}"), 1000).iter().map(|fact| text(&fact["word"])).collect()
    };
    let wrong: Vec<String> = listed("").into_iter().filter(|word| judge(word).1).collect();
    assert_eq!(listed("?outliers=true"), wrong);
    assert_eq!(done["evidence"]["outliers"], wrong.len());
    assert_eq!(done["evidence"]["words"], listed("").len() - wrong.len());
}

#[test]
#[ignore = "needs Python"]
fn the_command_line_learns_the_till_and_the_judge() {
    let database = Database::sqlite();
    let learn = |flags: &str, example: &str| {
        let program = format!("{}/examples/{example}", env!("CARGO_MANIFEST_DIR"));
        let arguments: Vec<&str> =
            ["learn"].into_iter().chain(flags.split(' ')).chain(["--", "python3", &program]).collect();
        run(&database, &arguments, "")
    };
    let unmasked = learn("--alphabet OPEN,PAY --reset RESET --unreliable", "till.py");
    assert!(unmasked.code == 1 && unmasked.said.contains("--mask 'id=[0-9"), "{}", unmasked.said);
    let masked = learn("--alphabet OPEN,PAY --reset RESET --unreliable --mask id=[0-9a-f]+", "till.py");
    assert!(
        masked.code == 0 && masked.said.contains("gives \"PAID *\"") && masked.out.contains("shares"),
        "{}",
        masked.said
    );
    let fitted = learn("--chars ab --outliers", "judge.py");
    assert!(
        fitted.said.contains("4 states")
            && fitted.said.contains("guarantee fitted\n")
            && fitted.said.contains("Outliers: "),
        "{}",
        fitted.said
    );
}
