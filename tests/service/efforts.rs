//! The price of testing, and withdrawn questions, over the API and on the command line.

use crate::cli::run;
use crate::support::*;

fn asked(state: &Value) -> u64 {
    state["stats"]["membership_queries"].as_u64().unwrap() + state["stats"]["test_queries"].as_u64().unwrap()
}

on_both! {
    fn quick_says_what_it_left_out_and_a_patch_raises_the_effort(database) {
        let mut server = Server::start(database, &[]);
        let session = server.open(json!({"semiring": "integer", "alphabet": ["a", "b"], "equivalence": {"effort": "quick"}}));
        let counter = |word: &Value| text(word).matches('a').count().min(140);
        let mut teacher = Teacher::default();
        let first = teacher.over_rest(&server, &session, counter);
        assert_eq!((&first["evidence"]["effort"], &first["warnings"][0]["code"]), (&json!("quick"), &json!("quick")));
        assert!(first["warnings"][0]["detail"].as_str().unwrap().contains("limit") && teacher.acknowledged.len() < 100);

        server.send("PATCH", &session, json!({"equivalence": {"effort": "normal"}})).ok();
        drop(server);
        server = Server::start(database, &[]);
        let second = teacher.over_rest(&server, &session, counter);
        assert_eq!((&second["evidence"]["effort"], &second["warnings"]), (&json!("normal"), &json!([])));
        let explanation = server.get(&format!("{session}/explanation"));
        assert_eq!(explanation["counter"], json!({"before": [], "factor": ["a"], "limit": 140}));
        assert!(explanation["text"].as_str().unwrap().contains("if count < 140:"), "{explanation}");
    }

    fn a_refuting_answer_withdraws_the_rest_of_its_question(database) {
        let server = Server::start(database, &[]);
        for semiring in ["integer", "auto"] {
            let session = server.open(json!({"semiring": semiring, "alphabet": ["a", "b", "c"], "equivalence": {"effort": "quick", "tests": 400}}));
            let lock = |word: &Value| text(word).len() + usize::from(text(word).starts_with("cbcba"));
            let mut question = server.question(&session);
            let mut answered = 0;
            let mut withdrawn = 0;
            while question["type"] == "membership" {
                let next = server.answer(&session, &answers(&words(&question)[..1], lock)).ok();
                answered += 1;
                withdrawn += words(&question)[1..].iter().filter(|word| !words(&next).contains(word)).count();
                question = next;
            }
            let state = server.get(&session);
            let weights = server.post(&format!("{session}/hypothesis/membership"), json!({"words": ["cbcb", "cbcbaa"]}));
            assert!(withdrawn > 0 && weights["weights"] == json!(["4", "7"]), "{state}");
            assert_eq!(asked(&state), answered);
        }
    }
}

#[test]
fn a_bad_effort_or_time_is_refused() {
    let database = Database::sqlite();
    let server = Server::start(&database, &[]);
    for (equivalence, mentions) in [
        (json!({"effort": "thorugh"}), "thorough"),
        (json!({"seconds": -1}), "seconds"),
        (json!({"seconds": 1e300}), "seconds"),
        (json!({"mode": "teacher", "effort": "quick"}), "effort"),
    ] {
        let body = json!({"semiring": "integer", "alphabet": ["a"], "equivalence": equivalence});
        server.send("POST", "/v1/sessions", body).refused(422, "invalid_request", &[mentions]);
    }
}

#[test]
fn the_command_line_warns_early_of_a_slow_black_box() {
    let database = Database::sqlite();
    let slow = "while read -r line; do sleep 0.05; echo ${#line}; done";
    let learn = |flags: &[&str]| {
        let start = ["learn", "--semiring", "integer", "--chars", "ab", "--budget", "12"];
        run(&database, &[&start[..], flags, &["--", "sh", "-c", slow]].concat(), "").said
    };
    assert!(learn(&[]).contains("--effort quick"));
    assert!(!learn(&["--effort", "normal"]).contains("--effort quick"));
}

#[test]
fn a_saved_model_keeps_its_spelling() {
    let database = Database::sqlite();
    let learn = |script: &str| {
        run(&database, &["learn", "--chars", "ab", "--seed", "1", "--", "python3", "-c", script], "").out
    };
    let signed = learn("import sys\nfor line in sys.stdin: print((line.count('a') * 77 + 128) % 256 - 128)");
    assert_eq!(run(&database, &["eval", "-", "a a"], signed).out, "-102\n");
    let truth = learn("import sys\nfor line in sys.stdin: print('ab' in line)");
    assert!(run(&database, &["convert", "-", "--format", "python"], truth).out.contains("return bool("));
}
