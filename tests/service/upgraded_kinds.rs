//! A half-done session for each way in which answers are stored. The fixtures of 0.1.0 have none of these.

use crate::support::*;

struct Case {
    name: &'static str,
    settings: Value,
    field: &'static str,
    black_box: fn(&str) -> Value,
}

fn count(word: &str) -> usize {
    word.matches('a').count()
}

fn cases() -> Vec<Case> {
    // These outputs look like the lengths that stand between stored ones.
    let mealy = |word: &str| (1..=word.len()).map(|end| json!(["2:é", "", "10"][count(&word[..end]) % 3])).collect();
    let hash =
        |word: &str| json!(word.bytes().fold(0i32, |h, byte| h.wrapping_mul(31).wrapping_add(byte.into())).to_string());
    let long = |word: &str| json!(format!("-{}/1{}", 10 * count(word) + 1, "0".repeat(word.len() + 40)));
    let case = |name, settings, field, black_box| Case { name, settings, field, black_box };
    vec![
        case("mealy", json!({"model": "mealy"}), "outputs", mealy as fn(&str) -> Value),
        case("unreliable mealy", json!({"model": "mealy", "unreliable": true}), "outputs", mealy),
        case("moore", json!({"model": "moore"}), "output", |word| json!(["x", "", "1:y"][count(word) % 3])),
        case("dfa", json!({"model": "dfa"}), "output", |word| json!(u8::from(word.contains("aba")).to_string())),
        case("auto", json!({"semiring": "auto"}), "weight", hash),
        case("unreliable", json!({"semiring": "integer", "unreliable": true}), "weight", |word| {
            json!(count(word).pow(2).to_string())
        }),
        case("rational", json!({"semiring": "rational"}), "weight", long),
        case("gaussian", json!({"semiring": "gaussian"}), "weight", |word| {
            json!(format!("{}-{}i", word.len() + 1, count(word) + 2))
        }),
        case("polynomial", json!({"semiring": "poly:rational"}), "weight", |word| {
            json!(format!("{}*x - 1/2", count(word) + 2))
        }),
        case("real", json!({"semiring": "real"}), "weight", |word| json!(format!("{}.5", count(word)))),
        case("costs", json!({"semiring": "min-plus"}), "weight", |word| {
            json!(if word.contains("bb") { "inf".into() } else { count(word).to_string() })
        }),
    ]
}

fn letters(word: &Value) -> String {
    word.as_array().unwrap().iter().map(|symbol| symbol.as_str().unwrap()).collect()
}

/// Answers at most this number of `messages`, of five words each. Gives the words.
fn teach(server: &Server, session: &str, case: &Case, messages: usize) -> Vec<Value> {
    let mut asked = Vec::new();
    for _ in 0..messages {
        let question = server.get(&format!("{session}/question?max=5"));
        if question["type"] != "membership" {
            break;
        }
        let item = |(place, word): (usize, &Value)| json!({"word": word, case.field: (case.black_box)(&letters(word)), "ticket": question["tickets"][place]});
        let answers: Value = words(&question).iter().enumerate().map(item).collect();
        server.post(&format!("{session}/answers?wait=0"), json!({"type": "membership", "answers": answers}));
        asked.extend_from_slice(words(&question));
    }
    asked
}

pub fn leave_half_done(server: &Server) {
    let reference = server.register(powers("rational"));
    for case in cases() {
        let mut settings = case.settings.clone();
        settings["name"] = case.name.into();
        settings["alphabet"] = json!(["a", "b"]);
        settings["equivalence"] = json!({"mode": "testing", "tests": 100, "max_length": 24});
        settings["observations"] = json!([{"word": "b".repeat(200), case.field: null}]);
        if case.name == "rational" {
            settings["reference"] = reference.rsplit('/').next().into();
        }
        let session = server.open(settings);
        teach(server, &session, &case, 6);
        server.send("PATCH", &session, json!({"examples": ["abab"]})).ok();
        teach(server, &session, &case, 8);
        assert_eq!(server.settled(&session)["status"], "waiting", "{}", case.name);
    }
}

pub fn is_one(session: &Value) -> bool {
    cases().iter().any(|case| session["name"] == case.name)
}

pub fn finish(server: &Server, sessions: &[Value]) {
    assert!(sessions.is_empty() || sessions.len() == cases().len());
    for (session, case) in sessions.iter().rev().zip(cases()) {
        let name = case.name;
        let path = format!("/v1/sessions/{}", session["id"].as_str().unwrap());
        let known = server.all(&format!("{path}/observations"), 1000);
        assert!(known.len() > 5, "{name}");
        for fact in &known {
            assert_eq!(fact[case.field], (case.black_box)(&letters(&fact["word"])), "{name}");
        }
        assert_eq!(server.all(&format!("{path}/observations?unanswerable=true"), 9).len(), 1, "{name}");
        let asked = teach(server, &path, &case, usize::MAX);
        let is_repeat = |word: &Value| known.iter().any(|fact| fact["word"] == *word);
        assert!(session["unreliable"] == true || !asked.iter().any(is_repeat), "{name}");
        assert_eq!(server.settled(&path)["guarantee"], "tested", "{name}");
        let fresh = "abaabbaababaaab";
        let predicted = server.post(&format!("{path}/hypothesis/membership"), json!({"words": [fresh]}));
        let predicted = &predicted[if case.field == "weight" { "weights" } else { "outputs" }][0];
        let number = |answer: &Value| Some(answer.as_str()?.parse::<f64>().ok()? as f32);
        let expected = (case.black_box)(fresh);
        assert!(
            *predicted == expected || (name == "real" && number(predicted) == number(&expected)),
            "{name}: {predicted}"
        );
        server.get(&format!("{path}/hypothesis?round=1"));
    }
}
