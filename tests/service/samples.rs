//! Sessions that fit words, logs and tables, or take a log as their head start; and what can be done with the result.

use serde_json::{Value, json};

use crate::cli::run;
use crate::support::*;

const MONDAY: &str = include_str!("../../examples/cash-monday.csv");
const TUESDAY: &str = include_str!("../../examples/cash-tuesday.csv");

fn open(server: &Server, file: &str, mut settings: Value) -> String {
    settings["sample"] = server.post("/v1/samples", file)["id"].take();
    let session = server.open(settings.clone());
    server.send("DELETE", &format!("/v1/samples/{}", settings["sample"].as_str().unwrap()), "");
    session
}

/// Words in which an a is followed by a b, but for a few.
fn words_in_pairs(count: usize) -> String {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut word = || (0..rng.usize(1..6)).map(|_| ["ab", "ab", "c", "ab", "aab"][rng.usize(..5)]).collect::<String>();
    (0..count).map(|_| word() + "\n").collect()
}

/// The machine that wrote the two logs.
fn cash_machine(word: &Value) -> Vec<&'static str> {
    let mut state = "idle";
    let step = |input: &Value| {
        let output;
        (state, output) = match (state, input.as_str().unwrap()) {
            ("idle", "card") => ("first try", "enter PIN"),
            ("idle", _) => ("idle", "no card"),
            (_, "cancel") => ("idle", "take card"),
            ("ready", "withdraw") => ("ready", "cash"),
            ("ready", _) | (_, "pin") => ("ready", "choose"),
            ("first try", "wrong pin") => ("last try", "try again"),
            (_, "wrong pin") => ("idle", "card kept"),
            _ => (state, "enter PIN"),
        };
        output
    };
    word.as_array().unwrap().iter().map(step).collect()
}

on_both! {
    fn a_log_gives_a_machine_whose_counts_survive_a_restart_and_that_finds_odd_traces(database) {
        let server = Server::start(database, &[]);
        let session = open(&server, MONDAY, json!({"fit": true}));
        let done = server.settled(&session);
        assert_eq!((&done["model"], &done["guarantee"], &done["stats"]["states"]), (&json!("mealy"), &json!("fitted"), &json!(4)));
        assert_eq!(done["held_out"]["words"], 6);
        drop(server);
        let server = Server::start(database, &[]);
        let machine = server.get(&format!("{session}/hypothesis"));
        let seen: Vec<u64> = machine["transitions"].as_array().unwrap().iter().map(|step| step["seen"].as_u64().unwrap()).collect();
        assert_eq!((seen.len(), seen.iter().sum::<u64>()), (20, MONDAY.lines().count() as u64 - 1));
        assert!(seen.contains(&0));
        let automaton = server.register(&machine);
        assert_eq!(server.get(&automaton), machine);
        let picture = |hide: &str| server.send("GET", &format!("{automaton}?format=svg{hide}"), "").text;
        assert!(picture("").contains("(unseen)") && picture("").contains(r#"stroke-width="6.0""#));
        assert!(!picture("&hide=unseen").contains("(unseen)"));
        for model in [automaton.clone(), format!("{session}/hypothesis")] {
            let score = server.post(&format!("{model}/score"), TUESDAY);
            assert_eq!((&score["words"], &score["predicted"]), (&json!(12), &json!(10)));
            let odd = &score["odd"][0];
            assert_eq!((&odd["step"], &odd["observed"], &odd["expected"]), (&json!(3), &json!("cash"), &json!("enter PIN")));
            for item in server.get(&format!("{model}/generate?count=30"))["items"].as_array().unwrap() {
                assert_eq!(item["outputs"], json!(cash_machine(&item["word"])));
            }
        }
        assert_eq!(server.get(&format!("{session}/sample?limit=1"))["items"][0]["line"], 2);
    }

    fn a_distribution_goes_on_after_a_crash_to_the_same_result(database) {
        let server = Server::start(database, &[]);
        let words = words_in_pairs(400);
        let calm = open(&server, &words, json!({"fit": true, "seed": 3}));
        eventually(|| server.settled(&calm)["status"] == "done");
        let expected = server.get(&format!("{calm}/hypothesis"));
        let session = open(&server, &words, json!({"fit": true, "seed": 3}));
        eventually(|| server.all(&format!("{session}/events"), 100).len() >= 2);
        drop(server);
        let server = Server::start(database, &[]);
        eventually(|| server.settled(&session)["status"] == "done");
        assert_eq!(server.get(&format!("{session}/hypothesis")), expected);
    }
}

#[test]
fn at_its_time_limit_a_distribution_is_the_best_so_far() {
    let database = Database::sqlite();
    let server = Server::start(&database, &[]);
    let mut rng = fastrand::Rng::with_seed(1);
    let noise: String = (0..4000).map(|_| (0..30).map(|_| rng.lowercase()).chain(['\n']).collect::<String>()).collect();
    let session = open(&server, &noise, json!({"fit": true, "limits": {"max_seconds": 1e-6}}));
    assert_eq!(server.settled(&session)["reason"]["code"], "max_seconds");
    server.send("PATCH", &session, json!({"limits": {"max_seconds": 600}})).ok();
    eventually(|| server.get(&session)["held_out"].is_object());
    assert_eq!(server.get(&format!("{session}/result"))["warnings"][0]["code"], "unfinished");
    server.send("PATCH", &session, json!({"limits": {"max_seconds": 1e-6}})).ok();
    eventually(|| server.settled(&session)["status"] == "done");
    assert_eq!(server.get(&format!("{session}/result"))["warnings"][0]["code"], "cut_short");
}

#[test]
fn a_log_is_a_head_start_whose_answers_are_never_asked() {
    let database = Database::sqlite();
    let server = Server::start(&database, &[]);
    let logged = server.post("/v1/samples", MONDAY)["id"].take();
    let logged = server.get(&format!("/v1/samples/{}", logged.as_str().unwrap()));
    let is_logged = |word: &Value| {
        let begins = |item: &Value| item["word"].as_array().unwrap().starts_with(word.as_array().unwrap());
        logged["items"].as_array().unwrap().iter().any(begins)
    };
    let session = open(&server, MONDAY, json!({"equivalence": {"mode": "testing"}}));
    let view = server.get(&session);
    assert!(
        view["model"] == "mealy"
            && view["sample"].is_string()
            && view["examples"].as_array().unwrap().iter().all(is_logged)
    );
    let mut question = server.question(&session);
    while question["type"] == "membership" {
        assert!(!words(&question).iter().any(is_logged));
        let answers: Vec<Value> =
            words(&question).iter().map(|word| json!({"word": word, "outputs": cash_machine(word)})).collect();
        question = server.answer(&session, &json!({"type": "membership", "answers": answers})).ok();
    }
    assert_eq!(
        (&question["guarantee"], question["hypothesis"]["states"].as_array().unwrap().len()),
        (&json!("tested"), 4)
    );
}

#[test]
fn a_request_that_does_not_suit_its_sample_names_the_cause() {
    let database = Database::sqlite();
    let server = Server::start(&database, &[]);
    let [log, words] = [MONDAY, "ab\nb\n"].map(|file| server.post("/v1/samples", file)["id"].take());
    let refused = |settings: Value, code: &str, mentions: &[&str]| {
        server.send("POST", "/v1/sessions", settings).refused(422, code, mentions)
    };
    refused(json!({"sample": words, "fit": true, "model": "mealy"}), "invalid_request", &["only words"]);
    refused(
        json!({"sample": log, "fit": true, "semiring": "integer"}),
        "invalid_request",
        &["one value for each word"],
    );
    refused(json!({"sample": log, "fit": true, "model": "checksum"}), "invalid_request", &["?model=checksum"]);
    refused(json!({"sample": log, "model": "mealy", "alphabet": ["card"]}), "unknown_symbol", &["line 2"]);
    let both = open(&server, &format!("{MONDAY}{TUESDAY}"), json!({"fit": true}));
    assert_eq!(server.settled(&both)["reason"]["code"], "conflicting_answer");
    let outvoted =
        server.settled(&open(&server, &format!("{MONDAY}{TUESDAY}"), json!({"fit": true, "unreliable": true})));
    assert_eq!((&outvoted["stats"]["states"], &outvoted["warnings"][0]["code"]), (&json!(4), &json!("outvoted")));
    let too_small = open(&server, MONDAY, json!({"fit": true, "states": 2}));
    assert_eq!(server.settled(&too_small)["reason"]["code"], "no_fit");
}

#[test]
fn the_commands_fit_draw_and_guard() {
    let [database, of_server] = [Database::sqlite(), Database::sqlite()];
    let server = Server::start(&of_server, &[]);
    let folder = tempfile::tempdir().unwrap();
    let saved = |name: &str, text: &str| {
        std::fs::write(folder.path().join(name), text).unwrap();
        folder.path().join(name).display().to_string()
    };
    let renamed = MONDAY.replace("session,request", "who & where,sent");
    let flags = ["fit", "--trace-column", "who & where", "--input-column", "sent", "--server", &server.address];
    let fitted = run(&database, &flags, renamed);
    assert!(fitted.said.contains("so the model is a Mealy machine"), "{}", fitted.said);
    let machine = saved("machine.json", &fitted.out);
    let guard =
        |model: &str, flag: &str, bound: &str, file: &str| run(&database, &["score", model, flag, bound], file).code;
    assert_eq!([MONDAY, TUESDAY].map(|log| guard(&machine, "--min-predicted", "1", log)), [0, 1]);
    assert_eq!(guard(&machine, "--max-perplexity", "3", MONDAY), 2);

    let distribution = saved("words.json", &run(&database, &["fit", "--states", "4"], words_in_pairs(300)).out);
    let drawn = run(&database, &["generate", &distribution, "--count", "200"], "").out;
    assert_eq!(
        [drawn.as_str(), "bbb\ncba\n"].map(|words| guard(&distribution, "--max-perplexity", "3", words)),
        [0, 1]
    );
    assert!(run(&database, &["score", &distribution, "--limit", "1"], "abab\ncab\nabba\n").out.contains("line 3"));

    let recurrence = run(&database, &["fit", "--semiring", "integer"], "0 1 1 2 3 5 8 13").out;
    assert_eq!(run(&database, &["eval", "-", &"a".repeat(30)], recurrence).out.trim(), "832040");
    let primes = run(&database, &["fit", "--model", "weighted"], "2 3 5 7 11 13 17 19 23 29 31 37");
    assert_eq!((primes.code, primes.out.as_str()), (1, ""));

    let table = saved("table.csv", "word,value\n,0\na,1\nb,1\nab,2\n");
    let lengths = ["learn", "--sample", &table, "--", "sh", "-c", "while read -r word; do set -- $word; echo $#; done"];
    assert_eq!(run(&database, &["eval", "-", "abba"], run(&database, &lengths, "").out).out.trim(), "4");
}
