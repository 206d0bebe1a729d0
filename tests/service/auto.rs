//! Black boxes whose kind is not named, and explanations of what is learned.

use serde_json::{Value, json};

use crate::cli::run;
use crate::support::*;

fn signed_hash(word: &Value) -> i32 {
    let letters = word.as_array().unwrap().iter().map(|symbol| symbol.as_str().unwrap().as_bytes()[0]);
    letters.fold(0, |hash, letter| hash.wrapping_mul(31).wrapping_add(letter.into()))
}

on_both! {
    fn auto_finds_a_modulus_across_a_restart_and_asks_no_word_twice(database) {
        let mut server = Server::start(database, &[]);
        let session = server.open(json!({"semiring": "auto", "alphabet": ["a", "b"], "equivalence": {"mode": "testing", "tests": 60}}));
        let mut asked = std::collections::HashSet::new();
        let mut question = server.question(&session);
        assert_eq!(server.get(&session)["phase"], "choosing");
        for turn in 0.. {
            if question["type"] == "done" {
                break;
            }
            assert!(words(&question).iter().all(|word| asked.insert(word.clone())));
            question = server.answer(&session, &answers(words(&question), signed_hash)).ok();
            if turn % 4 == 1 {
                drop(server);
                server = Server::start(database, &[]);
            }
        }
        let state = server.get(&session);
        assert_eq!((&state["semiring"], &state["auto"]), (&json!("mod:4294967296"), &json!(true)));
        assert_eq!((&state["chosen"]["spelling"], &state["stats"]["states"]), (&json!("signed"), &json!(2)));
        let word = json!(["b", "a", "b", "a", "b", "a"]);
        let predicted = server.post(&format!("{session}/hypothesis/membership"), json!({"words": [word]}));
        assert!(signed_hash(&word) < 0);
        assert_eq!(predicted["weights"][0], signed_hash(&word).to_string());
        assert!(server.get(&format!("{session}/explanation"))["text"].as_str().unwrap().contains("31 * "));
    }
}

#[test]
fn auto_is_refused_where_a_semiring_must_be_named() {
    let database = Database::sqlite();
    let server = Server::start(&database, &[]);
    server.send("POST", "/v1/automata", powers("auto")).refused(422, "invalid_semiring", &[]);
    let open = |more: Value| {
        let mut settings = json!({"semiring": "auto", "alphabet": ["a"]});
        settings.as_object_mut().unwrap().extend(more.as_object().unwrap().clone());
        server.send("POST", "/v1/sessions", settings)
    };
    open(json!({"algorithm": "paper"})).refused(422, "unsupported", &["named"]);
    let reference = server.post("/v1/automata", powers("integer"))["id"].clone();
    open(json!({"reference": reference})).refused(422, "invalid_request", &["integer"]);
}

#[test]
fn the_command_line_needs_only_the_letters() {
    let database = Database::sqlite();
    let learn = |flags: &[&str], script| {
        run(&database, &[&["learn", "--tests", "100"], flags, &["--", "sh", "-c", script]].concat(), "")
    };
    let lengths = learn(&["--chars", "0-2x"], "while read -r line; do echo ${#line}; done");
    assert!(lengths.said.contains("Chose integer, because"), "{}", lengths.said);
    assert_eq!(run(&database, &["eval", "-", "01x"], &lengths.out).out, "3\n");
    assert!(run(&database, &["explain", "-"], &lengths.out).out.contains("def weight(word):"));

    let even = "while read -r line; do [ $((${#line} % 2)) = 0 ] && echo True || echo False; done";
    let parity = learn(&["--chars", "ab", "--semiring", "mod:2"], even);
    assert_eq!(run(&database, &["eval", "-", "a", "ab"], &parity.out).out, "0\n1\n");

    let statuses = learn(&["--chars", "ab", "--exit-status"], "grep ab");
    assert_eq!(run(&database, &["eval", "-", "ba", "bab"], &statuses.out).out, "exit 1\nexit 0\n");
    let accepted = learn(&["--chars", "ab", "--exit-status", "--model", "dfa"], "grep ab");
    assert_eq!(run(&database, &["eval", "-", "ba", "bab"], &accepted.out).out, "0\n1\n");

    for (alphabet, is_warned) in [("ab", true), ("0-9,x", true), ("ab,c", false), (r#"["ab"]"#, false)] {
        let said = learn(&["--alphabet", alphabet], "while read -r line; do echo 1; done").said;
        assert_eq!(said.contains("use --chars"), is_warned, "{said}");
    }
}
