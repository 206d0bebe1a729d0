//! Mealy machines, Moore machines and DFAs through the API.

use std::collections::{HashMap, HashSet};

use crate::crashes::{killed_during, restarted_after};
use crate::support::*;

/// A login that locks after two wrong passwords.
pub fn login() -> Value {
    let alphabet = ["USER", "PASS", "GUESS", "GET"];
    let rows = [
        ("start", "named/ok start/who? start/who? start/denied"),
        ("named", "named/ok inside/welcome warned/wrong named/denied"),
        ("warned", "warned/ok inside/welcome closed/locked warned/denied"),
        ("inside", "named/ok inside/ok inside/ok inside/file"),
        ("closed", "closed/closed closed/closed closed/closed closed/closed"),
    ];
    let mut transitions = Vec::new();
    for (from, row) in rows {
        for (symbol, (to, output)) in alphabet.iter().zip(row.split(' ').flat_map(|cell| cell.split_once('/'))) {
            transitions.push(json!({"from": from, "symbol": symbol, "to": to, "output": output}));
        }
    }
    let states = rows.map(|(state, _)| state);
    json!({"model": "mealy", "alphabet": alphabet, "states": states, "start": "start", "transitions": transitions})
}

fn random_mealy(states: usize, seed: u64) -> Value {
    let mut rng = fastrand::Rng::with_seed(seed);
    let names: Vec<String> = (0..states).map(|state| format!("s{state}")).collect();
    let mut transitions = Vec::new();
    for (from, symbol) in names.iter().flat_map(|from| [(from, "a"), (from, "b"), (from, "c")]) {
        let output = rng.u8(..3).to_string();
        transitions.push(json!({"from": from, "symbol": symbol, "to": names[rng.usize(..states)], "output": output}));
    }
    json!({"model": "mealy", "alphabet": ["a", "b", "c"], "states": names, "start": "s0", "transitions": transitions})
}

/// A Mealy machine's JSON, ready to run.
pub struct Mealy {
    start: String,
    moves: HashMap<(String, String), (String, String)>,
}

fn text(value: &Value) -> String {
    value.as_str().unwrap().to_owned()
}

impl Mealy {
    pub fn new(json: &Value) -> Self {
        let entry = |t: &Value| ((text(&t["from"]), text(&t["symbol"])), (text(&t["to"]), text(&t["output"])));
        Self { start: text(&json["start"]), moves: json["transitions"].as_array().unwrap().iter().map(entry).collect() }
    }

    pub fn start(&self) -> &str {
        &self.start
    }

    pub fn step(&self, state: &str, symbol: &str) -> (&str, &str) {
        let (to, output) = &self.moves[&(state.to_owned(), symbol.to_owned())];
        (to, output)
    }

    fn run(&self, word: &Value) -> Value {
        let mut state = self.start();
        let mut outputs = Vec::new();
        for symbol in word.as_array().unwrap() {
            let output;
            (state, output) = self.step(state, &text(symbol));
            outputs.push(output);
        }
        json!(outputs)
    }

    fn answers(&self, words: &[Value]) -> Value {
        let answers: Value = words.iter().map(|word| json!({"word": word, "outputs": self.run(word)})).collect();
        json!({"type": "membership", "answers": answers})
    }

    #[track_caller]
    pub fn assert_equals(&self, other: &Value) {
        let other = Self::new(other);
        let symbols: HashSet<&String> = self.moves.keys().map(|(_, symbol)| symbol).collect();
        let mut pairs = vec![(self.start(), other.start())];
        let mut seen = HashSet::new();
        while let Some((ours, theirs)) = pairs.pop() {
            for symbol in &symbols {
                let (left, right) = (self.step(ours, symbol), other.step(theirs, symbol));
                assert_eq!(left.1, right.1, "{symbol} in {ours}");
                pairs.extend(seen.insert((left.0, right.0)).then_some((left.0, right.0)));
            }
        }
    }
}

/// Fails if a word is asked that an acknowledged one begins with.
#[derive(Default)]
struct Prefixes(HashSet<Vec<Value>>);

impl Prefixes {
    fn teach(
        &mut self,
        target: &Mealy,
        mut question: Value,
        mut send: impl FnMut(&Value) -> Option<Value>,
    ) -> Option<Value> {
        while question["type"] == "membership" || question["type"] == "working" {
            let asked: Vec<Vec<Value>> = words(&question).iter().map(|word| word.as_array().unwrap().clone()).collect();
            assert!(asked.iter().all(|word| !self.0.contains(word)), "asked again: {question}");
            question = send(&target.answers(words(&question)))?;
            self.0.extend(asked.iter().flat_map(|word| (0..=word.len()).map(|length| word[..length].to_vec())));
        }
        Some(question)
    }

    fn over_rest(&mut self, server: &Server, session: &str, target: &Mealy) -> Value {
        self.teach(target, server.question(session), |answer| Some(server.answer(session, answer).ok())).unwrap()
    }
}

fn tested_mealy(target: &Value) -> Value {
    json!({"model": "mealy", "alphabet": target["alphabet"], "equivalence": {"mode": "testing", "tests": 200}})
}

fn parity(model: &str, even: &str, odd: &str) -> Value {
    json!({
        "model": model, "alphabet": ["a"], "states": ["e", "o"], "start": "e", "outputs": {"e": even, "o": odd},
        "transitions": [{"from": "e", "symbol": "a", "to": "o"}, {"from": "o", "symbol": "a", "to": "e"}],
    })
}

on_both! {
    fn a_registered_machine_answers_is_compared_minimised_and_learned(database) {
        let server = Server::start(database, &[]);
        let mut padded = login();
        padded["states"].as_array_mut().unwrap().insert(0, json!("unreachable"));
        for symbol in login()["alphabet"].as_array().unwrap() {
            let transition = json!({"from": "unreachable", "symbol": symbol, "to": "start", "output": ""});
            padded["transitions"].as_array_mut().unwrap().push(transition);
        }
        let automaton = server.register(&padded);
        let outputs = server.post(&format!("{automaton}/membership"), json!({"words": [[], ["USER", "PASS", "GET"]]}));
        assert_eq!(outputs, json!({"outputs": [[], ["ok", "welcome", "file"]]}));
        let minimal = server.post(&format!("{automaton}/minimize"), "");
        assert_eq!((&minimal["model"], &minimal["state_count"]), (&json!("mealy"), &json!(5)));

        let mut lenient = login();
        lenient["transitions"][10]["to"] = json!("warned");
        let verdict = server.post(&format!("{automaton}/equivalence"), json!({"hypothesis": lenient}));
        assert_eq!(verdict["counterexample"], json!(["USER", "GUESS", "GUESS", "USER"]));
        assert_eq!((&verdict["outputs"][3], &verdict["hypothesis_outputs"][3]), (&json!("closed"), &json!("ok")));

        for target in [padded, random_mealy(300, 1)] {
            let session = server.learn(&target, json!({}));
            assert_eq!(server.settled(&session)["guarantee"], "exact");
            Mealy::new(&target).assert_equals(&server.get(&format!("{session}/hypothesis")));
        }
    }

    fn thirty_kills_lose_no_answer_about_a_machine_nor_its_deleted_reference(database) {
        let mut server = Server::start(database, &[]);
        let (json, mut rng) = (random_mealy(90, 2), fastrand::Rng::with_seed(3));
        let (target, mut teacher) = (Mealy::new(&json), Prefixes::default());
        let reference = server.register(random_mealy(20, 5));
        let mut settings = tested_mealy(&json);
        settings["equivalence"]["tests"] = json!(1500);
        settings["reference"] = json!(reference.rsplit('/').next());
        let session = server.open(settings);
        server.send("DELETE", &reference, "").ok();
        for kill in 0..30 {
            killed_during(&server, &mut rng, 40, || {
                if kill % 2 == 0 {
                    let path = format!("{session}/answers?max=4");
                    let send = |body: &Value| Some(server.attempt("POST", &path, &[], body.to_string().as_bytes())?.ok());
                    teacher.teach(&target, json!({"type": "working"}), send);
                } else if let Some(mut socket) = server.socket(&format!("{session}/ws?max=4")) {
                    receive(&mut socket).and_then(|first| teacher.teach(&target, first, |answer| exchange(&mut socket, answer)));
                }
            });
            server = restarted_after(kill, database, &session);
        }
        assert!(!teacher.0.is_empty());
        target.assert_equals(&teacher.over_rest(&server, &session, &target)["hypothesis"]);
    }
}

#[test]
fn a_machine_that_is_partial_nondeterministic_or_misshapen_is_refused_by_name() {
    let database = Database::sqlite();
    let server = Server::start(&database, &[]);
    let refused = |change: fn(&mut Value), mentions: &[&str]| {
        let mut machine = login();
        change(&mut machine);
        server.send("POST", "/v1/automata", machine).refused(422, "invalid_request", mentions);
    };
    refused(
        |machine| drop(machine["transitions"].as_array_mut().unwrap().remove(9)),
        &["\"warned\"", "no transition", "\"PASS\""],
    );
    refused(
        |machine| machine["transitions"][9]["symbol"] = json!("USER"),
        &["\"warned\"", "two different", "\"USER\""],
    );
    refused(|machine| machine["transitions"][2]["output"] = Value::Null, &["transitions[2]", "output"]);
    refused(|machine| machine["model"] = json!("moore"), &["outputs"]);
    let mut silent = parity("moore", "even", "odd");
    silent["outputs"].as_object_mut().unwrap().remove("o");
    server.send("POST", "/v1/automata", silent).refused(422, "invalid_request", &["\"o\" has no output"]);
    server.send("POST", "/v1/automata", parity("dfa", "1", "odd")).refused(422, "invalid_weight", &["odd"]);

    let open = |settings: Value| server.send("POST", "/v1/sessions", settings);
    open(json!({"model": "mealy", "semiring": "integer", "alphabet": []})).refused(
        422,
        "invalid_request",
        &["semiring"],
    );
    open(json!({"semiring": "mealy", "alphabet": []})).refused(422, "invalid_semiring", &["model"]);
    open(json!({"model": "dfa", "alphabet": [], "algorithm": "paper"})).refused(422, "unsupported", &["algorithm:"]);
    let weighted = server.post("/v1/automata", powers("integer"))["id"].take();
    open(json!({"model": "dfa", "alphabet": ["a"], "reference": weighted})).refused(
        422,
        "invalid_request",
        &["reference:"],
    );
    open(json!({"model": "dfa", "alphabet": ["a"], "reference": "none"})).refused(404, "not_found", &["reference:"]);
    let automaton = server.register(login());
    server.send("GET", &format!("{automaton}?format=att"), "").refused(
        422,
        "unsupported",
        &["json, dot, svg, python and c"],
    );
    server.send("GET", &format!("{automaton}?format=dot&hide=sink"), "").refused(422, "invalid_request", &["svg"]);
}

#[test]
fn an_answer_settles_its_prefixes_and_one_that_contradicts_them_stores_nothing() {
    let database = Database::sqlite();
    let server = Server::start(&database, &[]);
    let session = server.open(json!({"model": "mealy", "alphabet": ["a", "b"]}));
    let shown = server.settled(&session);
    assert_eq!(
        (&shown["model"], &shown["semiring"], &shown["limits"]["max_states"]),
        (&json!("mealy"), &Value::Null, &json!(100_000))
    );
    let send = |answers: Value| server.answer(&session, &json!({"type": "membership", "answers": answers}));
    assert_eq!(server.question(&session)["words"], json!([["a"], ["b"]]));
    assert_eq!(send(json!([{"word": "ab", "outputs": ["1:", ""]}])).ok()["words"], json!([["b"]]));
    send(json!([{"word": "b", "outputs": []}])).refused(422, "invalid_request", &["[\"b\"] has 0 outputs"]);
    send(json!([{"word": "b", "weight": "x"}])).refused(422, "invalid_request", &["outputs"]);
    let against_the_store = json!([{"word": "b", "outputs": ["x"]}, {"word": "aba", "outputs": ["1:", "y", "z"]}]);
    send(against_the_store).refused(409, "conflicting_answer", &["step 2", r#""b"    ""      "y"   <- differs"#]);
    let against_each_other = json!([{"word": "ba", "outputs": ["x", "x"]}, {"word": "bb", "outputs": ["y", "x"]}]);
    send(against_each_other).refused(409, "conflicting_answer", &["step 1"]);
    assert_eq!(
        server.all(&format!("{session}/observations"), 10),
        [json!({"word": ["a", "b"], "outputs": ["1:", ""]})]
    );
    assert_eq!(send(json!([{"word": "bb", "outputs": ["1:", "1:"]}])).ok()["type"], "membership");
}

#[test]
fn a_correction_changes_every_answer_that_shares_the_step() {
    let database = Database::sqlite();
    let mut server = Server::start(&database, &[]);
    let mut wrong = login();
    wrong["transitions"][10]["output"] = json!("typo");
    let session = server.open(tested_mealy(&wrong));
    let mut teacher = Prefixes::default();
    teacher.over_rest(&server, &session, &Mealy::new(&wrong));

    // Each way to the wrong step is corrected once, however many answers go on from it.
    let facts = server.all(&format!("{session}/observations"), 1000);
    let up_to_typo = |fact: &Value| {
        let step = fact["outputs"].as_array().unwrap().iter().position(|output| output == "typo")?;
        Some(json!(fact["word"].as_array().unwrap()[..=step]))
    };
    let ways: Vec<Value> = facts.iter().filter_map(up_to_typo).collect::<HashSet<_>>().into_iter().collect();
    let target = Mealy::new(&login());
    server.post(&format!("{session}/corrections"), json!({"answers": target.answers(&ways)["answers"]}));
    for _ in 0..2 {
        let facts = server.all(&format!("{session}/observations"), 1000);
        assert!(facts.iter().all(|fact| fact["outputs"] == target.run(&fact["word"])));
        target.assert_equals(&teacher.over_rest(&server, &session, &target)["hypothesis"]);
        server = Server::start(&database, &[]);
    }
    let events = server.all(&format!("{session}/events"), 1000);
    let correction = events.iter().find(|event| event["type"] == "correction").unwrap();
    assert!(correction["old_outputs"].as_array().unwrap().contains(&json!("typo")));
}

#[test]
fn a_machine_session_has_leases_limits_more_symbols_events_and_a_basis() {
    let database = Database::sqlite();
    let server = Server::start(&database, &[]);
    let target = Mealy::new(&login());
    let mut settings = tested_mealy(&json!({"alphabet": ["USER", "PASS", "GET"]}));
    settings["limits"] = json!({"max_states": 2});
    let session = server.open(settings);
    let leased = [0, 1].map(|_| server.get(&format!("{session}/question?max=1&lease=60")));
    assert_ne!(leased[0]["words"], leased[1]["words"]);
    for question in leased {
        server.answer(&session, &target.answers(words(&question))).ok();
    }
    let mut teacher = Prefixes::default();
    assert_eq!(teacher.over_rest(&server, &session, &target)["reason"]["code"], "max_states");
    let unfinished = server.get(&format!("{session}/result"));
    assert_eq!(unfinished["hypothesis"]["unfinished"], true);
    server.register(&unfinished["hypothesis"]);

    server.send("PATCH", &session, json!({"limits": {"max_states": 9}})).ok();
    assert_eq!(teacher.over_rest(&server, &session, &target)["hypothesis"]["states"].as_array().unwrap().len(), 3);
    server.send("PATCH", &session, json!({"alphabet": login()["alphabet"]})).ok();
    let done = teacher.over_rest(&server, &session, &target);
    target.assert_equals(&done["hypothesis"]);
    assert!(done["evidence"]["complete_to_length"].as_u64() >= Some(2));

    let table = server.get(&format!("{session}/table"));
    assert_eq!(table["prefixes"].as_array().unwrap().len(), 5);
    let first = &table["rows"][0]["outputs"][0];
    assert_eq!(*first, target.run(&table["suffixes"][0]));
    let events = server.all(&format!("{session}/events"), 1000);
    assert_eq!(events.iter().filter(|event| event["type"] == "prefix").count(), 5);
    let refuted = events.iter().find(|event| event["type"] == "counterexample").unwrap();
    assert_eq!(refuted["outputs"], target.run(&refuted["word"]));
    assert_ne!(refuted["outputs"], refuted["hypothesis_outputs"]);
}

#[test]
fn a_teacher_refutes_and_accepts_a_moore_machine_and_a_dfa() {
    let database = Database::sqlite();
    let server = Server::start(&database, &[]);
    for (model, field, labels) in
        [("moore", "output", [json!("third"), json!("")]), ("dfa", "weight", [json!(true), json!(0)])]
    {
        let label = |word: &Value| &labels[usize::from(word.as_array().unwrap().len() % 3 != 2)];
        let session = server.open(json!({"model": model, "alphabet": ["a"]}));
        let mut question = server.question(&session);
        let mut verdicts = [
            json!({"equivalent": false, "counterexample": "a"}),
            json!({"equivalent": false, "counterexample": "aaaaa", field: labels[0]}),
            json!({"equivalent": true}),
        ]
        .into_iter();
        let mut notices = 0;
        while question["type"] != "done" {
            let answers: Value =
                words(&question).iter().map(|word| json!({"word": word, field: label(word)})).collect();
            let mut answer = json!({"answers": answers});
            if question["type"] == "equivalence" {
                answer = verdicts.next().unwrap();
                answer["round"] = question["round"].clone();
                notices += usize::from(question["notice"].is_string());
            }
            answer["type"] = question["type"].clone();
            question = server.answer(&session, &answer).ok();
        }
        assert_eq!(notices, 1);
        let outputs = server.post(&format!("{session}/hypothesis/membership"), json!({"words": ["", "aaaaaaaa"]}));
        assert_eq!(outputs["outputs"], if model == "dfa" { json!(["0", "1"]) } else { json!(["", "third"]) });
    }
}

#[test]
fn a_machine_reads_back_from_dot_whatever_its_names_hold() {
    let database = Database::sqlite();
    let server = Server::start(&database, &[]);
    let awkward =
        ["a/b", " pad ", "q\"uote", "back\\n", "line\nbreak", "x, y", "&amp;", "<b>", "a|b", "__start0", "ε", "{x}"];
    for (place, name) in awkward.iter().enumerate() {
        let other = awkward[(place + 1) % awkward.len()];
        for model in ["mealy", "moore", "dfa"] {
            let mut machine = json!({
                "model": model, "alphabet": [name], "states": ["first", name], "start": name,
                "transitions": [{"from": "first", "symbol": name, "to": "first"}, {"from": name, "symbol": name, "to": "first"}],
            });
            if model == "mealy" {
                machine["transitions"][0]["output"] = json!("");
                machine["transitions"][1]["output"] = json!(other);
            } else {
                machine["outputs"] =
                    if model == "dfa" { json!({"first": "1", *name: "0"}) } else { json!({"first": "", *name: other}) };
            }
            let automaton = server.register(&machine);
            let dot = server.send("GET", &format!("{automaton}?format=dot"), "").text;
            let id = server.post(&format!("/v1/automata?model={model}"), &dot)["id"].take();
            assert_eq!(server.get(&format!("/v1/automata/{}", text(&id))), machine, "{dot}");
            assert!(!server.send("GET", &format!("{automaton}?format=svg"), "").text.contains("<b>"));
        }
    }
}

#[test]
fn a_dot_file_is_a_machine_only_when_that_is_said_and_may_be_given_a_start() {
    let database = Database::sqlite();
    let server = Server::start(&database, &[]);
    let dot = r#"digraph { s -> t [label="ping / 1"]; t -> t [label="ping / 2"] }"#;
    server.send("POST", "/v1/automata?model=mealy", dot).refused(400, "malformed", &["?start=", "\"s\""]);
    server.send("POST", "/v1/automata?model=mealy&start=u", dot).refused(422, "unknown_state", &["\"u\""]);
    for (query, reply) in [("model=mealy&start=t", json!({"outputs": [["2"]]})), ("start=s", json!({"weights": ["1"]}))]
    {
        let id = server.post(&format!("/v1/automata?{query}"), dot)["id"].take();
        assert_eq!(server.post(&format!("/v1/automata/{}/membership", text(&id)), json!({"words": [["ping"]]})), reply);
    }
}

#[test]
fn outputs_that_would_fill_memory_are_refused() {
    let database = Database::sqlite();
    let server = Server::start(&database, &[]);
    let transition = |bytes| json!([{"from": "q", "symbol": "a", "to": "q", "output": "x".repeat(bytes)}]);
    let machine = |bytes| json!({"model": "mealy", "alphabet": ["a"], "states": ["q"], "start": "q", "transitions": transition(bytes)});
    server.send("POST", "/v1/automata", machine(100_001)).refused(422, "limit_exceeded", &["bytes in an output"]);
    let membership = format!("{}/membership", server.register(machine(100_000)));
    server.send("POST", &membership, json!({"words": ["a".repeat(100_000)]})).refused(
        422,
        "limit_exceeded",
        &["one word"],
    );
}

#[test]
fn a_picture_merges_parallel_edges_and_says_what_it_hides() {
    let database = Database::sqlite();
    let server = Server::start(&database, &[]);
    let automaton = server.register(login());
    let picture = |hide| server.send("GET", &format!("{automaton}?format=svg&hide={hide}"), "").text;
    let counts = |hide| ["<ellipse", "marker-end"].map(|mark| picture(hide).matches(mark).count());
    assert_eq!([counts(""), counts("sink"), counts("sink,loops")], [[5, 12], [4, 10], [4, 6]]);
    assert!(picture("").contains(">PASS, GUESS / who?<"));
    assert!(picture("sink,loops").contains("not shown: sink closed; self-loops"));
}
