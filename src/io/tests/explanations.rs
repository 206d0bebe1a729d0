//! Explanations against formulas that are known, and exported code against a real Python.

use std::io::Write;
use std::process::{Command, Stdio};

use proptest::prelude::*;
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;
use serde_json::{Value, json};

use super::parse;
use super::round_trips::{automata, machines};
use crate::budget::Budget;
use crate::explain::Explanation;
use crate::io::output::write;
use crate::io::{Format, Hints};
use crate::model::Model;
use crate::model::word::Word;
use crate::server::wire::ExplanationView;

fn model(automaton: &Value) -> Model {
    parse(automaton.to_string(), &Hints::default()).unwrap()
}

fn explained(automaton: Value) -> Value {
    json!(ExplanationView::of(&model(&automaton), Budget::unlimited()).unwrap())
}

/// Registers that are each updated from a few earlier ones. The first is a constant, and the last is the result.
struct Program {
    initial: Vec<i64>,
    matrices: [Vec<Vec<i64>>; 2],
    finals: Vec<i64>,
}

impl Program {
    fn random(rng: &mut fastrand::Rng) -> Self {
        let states = rng.usize(2..=5);
        let unit = |place| (0..states).map(|state| i64::from(state == place)).collect::<Vec<_>>();
        let matrices = [(); 2].map(|()| {
            let mut matrix: Vec<_> = (0..states).map(unit).collect();
            for state in 1..states {
                matrix[state][state] = rng.i64(1..=4);
                matrix[state - 1][state] = rng.i64(1..=9);
            }
            matrix
        });
        Self { initial: unit(0), matrices, finals: unit(states - 1) }
    }

    /// Adds multiples of registers to others, which leaves the function as it is.
    fn scramble(&mut self, rng: &mut fastrand::Rng) {
        let states = self.initial.len();
        for _ in 0..3 * states {
            let from = rng.usize(..states);
            let to = (from + rng.usize(1..states)) % states;
            let factor = rng.i64(-2..=2);
            self.initial[to] += factor * self.initial[from];
            self.finals[from] -= factor * self.finals[to];
            for matrix in &mut self.matrices {
                matrix.iter_mut().for_each(|row| row[to] += factor * row[from]);
                let other = matrix[to].clone();
                matrix[from].iter_mut().zip(other).for_each(|(weight, other)| *weight -= factor * other);
            }
        }
    }

    fn over(&self, semiring: &str) -> Model {
        let matrices = json!({"a": self.matrices[0], "b": self.matrices[1]});
        model(
            &json!({"semiring": semiring, "alphabet": ["a", "b"], "initial": self.initial, "matrices": matrices, "final": self.finals}),
        )
    }
}

#[test]
fn a_random_change_of_basis_is_undone() {
    let budget = Budget::unlimited();
    for semiring in ["integer", "rational", "mod:1000003", "mod:4294967296"] {
        let (mut written, mut scrambled, mut found) = (0, 0, 0);
        for seed in 0..25 {
            let mut rng = fastrand::Rng::with_seed(seed);
            let mut program = Program::random(&mut rng);
            let original = program.over(semiring);
            program.scramble(&mut rng);
            let simplest = Explanation::of(&program.over(semiring), budget).unwrap().simplest;
            written += original.edges().count();
            scrambled += program.over(semiring).edges().count();
            found += simplest.edges().count();
            assert!(original.difference(&simplest, budget).unwrap().is_none());
        }
        assert!(2 * scrambled > 3 * written, "{semiring}: {scrambled} arcs hide nothing of {written}");
        assert!(100 * found <= 115 * written, "{semiring}: {found} arcs, where {written} were written");
    }
}

#[test]
fn a_sequence_gets_its_recurrence_and_its_closed_form() {
    let sequence = |initial: Value, matrix: Value, finals: Value| {
        explained(
            json!({"semiring": "integer", "alphabet": ["a"], "initial": initial, "matrices": {"a": matrix}, "final": finals}),
        )
    };
    let fibonacci = sequence(json!([1, 0]), json!([[0, 1], [1, 1]]), json!([0, 1]));
    assert_eq!(fibonacci["recurrence"], json!({"coefficients": ["1", "1"], "initial": ["0", "1"]}));
    assert_eq!(fibonacci["closed_form"], Value::Null);
    let mersenne = sequence(json!([1, 0]), json!([[1, 1], [0, 2]]), json!([0, 1]));
    assert_eq!(mersenne["closed_form"], "f(n) = 2^n − 1");
    let pascal = json!([[1, 1, 0, 0], [0, 1, 1, 0], [0, 0, 1, 1], [0, 0, 0, 1]]);
    assert_eq!(sequence(json!([1, 0, 0, 0]), pascal, json!([0, 1, 6, 6]))["closed_form"], "f(n) = n^3");
}

#[test]
fn a_sum_gives_back_its_machine() {
    // The states are off, on, and the sum so far. A push switches, and a wait costs 5 while it is on.
    let matrices = json!({"push": [[0, 1, 0], [1, 0, 0], [0, 0, 1]], "wait": [[1, 0, 0], [0, 1, 5], [0, 0, 1]]});
    let found = explained(
        json!({"semiring": "integer", "alphabet": ["push", "wait"], "initial": [1, 0, 2], "matrices": matrices, "final": [0, 0, 1]}),
    );
    let machine = &found["machine"];
    assert_eq!((&machine["combine"], &machine["initial"]), (&json!("sum"), &json!("2")));
    let (_, outputs) = super::printed(&model(machine));
    assert_eq!(outputs.weights().filter(|weight| *weight == "5").count(), 1);
    assert_eq!(outputs.states.len(), 2);
}

#[test]
fn symbols_that_act_alike_are_a_class_in_a_regular_expression() {
    let alphabet: Vec<String> = "-0123456789".chars().map(String::from).collect();
    let arc = |from, symbol: &str, to| json!({"from": from, "symbol": symbol, "to": to, "weight": 1});
    let mut transitions = vec![arc("start", "-", "sign")];
    for digit in &alphabet[1..] {
        transitions.extend(["start", "sign", "number"].map(|from| arc(from, digit, "number")));
    }
    let found = explained(json!({
        "semiring": "boolean", "alphabet": alphabet, "states": ["start", "sign", "number"],
        "initial": {"start": 1}, "final": {"number": 1}, "transitions": transitions,
    }));
    assert_eq!(found["regex"].as_str().unwrap().replace('\\', ""), "-?[0-9]+");
}

#[test]
fn a_dense_automaton_is_said_to_have_no_short_form() {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut row = || (0..30).map(|_| rng.u32(..)).collect::<Vec<_>>();
    let [a, b] = [(); 2].map(|()| (0..30).map(|_| row()).collect::<Vec<_>>());
    let found = explained(
        json!({"semiring": "mod:4294967311", "alphabet": ["a", "b"], "initial": row(), "matrices": {"a": a, "b": b}, "final": row()}),
    );
    assert!(found["text"].as_str().unwrap().starts_with("Nothing short was found"));
    assert_eq!(found["short"], false);
}

/// Prints, for each module and each of its words, the answer as the API would.
const RUNNER: &str = r#"
import json, sys
def shown(answer):
    return int(answer) if isinstance(answer, bool) else answer
answers = []
for source, words in json.load(sys.stdin):
    scope = {}
    exec(source, scope)
    given = [scope["weight"](word) for word in words]
    answers.append([answer if isinstance(answer, list) else str(shown(answer)) for answer in given])
json.dump(answers, sys.stdout)
"#;

fn random_word(rng: &mut fastrand::Rng, model: &Model, length: usize) -> Word {
    let symbols = model.alphabet().len() as u32;
    if symbols == 0 { Word::new() } else { (0..length).map(|_| rng.u32(..symbols)).collect() }
}

#[test]
#[ignore = "needs Python"]
fn a_regular_expression_matches_what_its_automaton_accepts() {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut cases = Vec::new();
    for _ in 0..400 {
        let letters = rng.choose_multiple("ab.]-^\\ \n*".chars().map(String::from), 3);
        let states = rng.usize(1..=5);
        let mut row = || (0..states).map(|_| u8::from(rng.usize(..=states) == 0)).collect::<Vec<_>>();
        let matrices: Value =
            letters.iter().map(|letter| (letter, (0..states).map(|_| json!(row())).collect::<Value>())).collect();
        let automaton =
            json!({"semiring": "boolean", "alphabet": letters, "initial": row(), "matrices": matrices, "final": row()});
        let regex = explained(automaton.clone())["regex"].clone();
        if regex.is_string() {
            let source =
                format!("import re\ndef weight(word): return bool(re.fullmatch({regex}, ''.join(word), re.DOTALL))");
            cases.push((model(&automaton), source));
        }
    }
    assert!(cases.len() > 100, "{}", cases.len());
    assert_python_agrees(&cases);
}

#[test]
#[ignore = "needs Python"]
fn exported_python_gives_the_answers_of_the_model_whatever_its_symbols() {
    let mut runner = TestRunner::deterministic();
    let mut rng = fastrand::Rng::with_seed(1);
    let either = prop_oneof![2 => automata(), 1 => machines()];
    let mut models: Vec<Model> = (0..400).map(|_| model(&either.new_tree(&mut runner).unwrap().current())).collect();
    for semiring in ["integer", "rational", "mod:97", "mod:256", "gaussian", "poly:mod:7", "real", "max-plus"] {
        models.extend((0..5).map(|_| Program::random(&mut rng).over(semiring)));
    }
    let source = |model: &Model| write(model, Format::Python).unwrap();
    assert_python_agrees(&models.iter().map(|model| (model.clone(), source(model))).collect::<Vec<_>>());
}

/// Runs each source, which defines `weight`, on some words of its model.
fn assert_python_agrees(models: &[(Model, String)]) {
    let mut rng = fastrand::Rng::with_seed(2);
    let mut cases = Vec::new();
    let mut words_of = Vec::new();
    for (model, source) in models {
        let words: Vec<Word> = (0..30).map(|place| random_word(&mut rng, model, place % 7)).collect();
        cases.push(json!([source, words.iter().map(|word| model.alphabet().spell(word)).collect::<Vec<_>>()]));
        words_of.push(words);
    }
    let mut python = Command::new("python3");
    let mut python = python.args(["-c", RUNNER]).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    python.stdin.take().unwrap().write_all(json!(cases).to_string().as_bytes()).unwrap();
    let given: Vec<Vec<Value>> = serde_json::from_slice(&python.wait_with_output().unwrap().stdout).unwrap();
    assert_eq!(given.len(), models.len());
    for (place, (model, _)) in models.iter().enumerate() {
        let expected = model.oracle()(&words_of[place], Budget::unlimited()).unwrap();
        for (given, expected) in given[place].iter().zip(expected) {
            let is_right = match given.as_str() {
                Some(text) => model.kind.same(&model.kind.parse(text).unwrap(), &expected),
                None => *given == json!(expected.labels()),
            };
            assert!(is_right, "{given} is not {expected:?}, in {}", cases[place]);
        }
    }
}

#[test]
fn a_running_sum_of_sums_is_written_as_its_author_would() {
    let step = |byte: u8| json!([[1, byte, byte], [0, 1, 1], [0, 0, 1]]);
    for modulus in ["mod:65521", "mod:255"] {
        let matrices = json!({"a": step(b'a'), "b": step(b'b'), "c": step(b'c')});
        let found = explained(
            json!({"semiring": modulus, "alphabet": ["a", "b", "c"], "initial": [1, 1, 0], "matrices": matrices, "final": [0, 0, 1]}),
        );
        assert!(found["python"].as_str().unwrap().contains("total = (total + a) %"), "{}", found["text"]);
    }
}
