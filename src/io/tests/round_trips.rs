//! What is written reads back as the same automaton, whatever its symbols and names.

use proptest::prelude::*;
use serde_json::{Value, json};

use super::{parse, printed, seeded};
use crate::budget::Budget;
use crate::error::Code;
use crate::io::output::write;
use crate::io::{Format, Hints};

fn awkward() -> impl Strategy<Value = String> {
    let special = [
        "<eps>",
        "@0@",
        "@_SPACE_@",
        "@P.X.Y@",
        "-1",
        "--",
        "#",
        "\\e",
        "a / b",
        "x:0.5",
        "s0|1",
        "&#949;",
        "I",
        "__start0",
        "*",
        "$",
    ];
    prop_oneof![
        3 => "[ab0-9]",
        3 => "[\"',_<>\\\\ &;εeN日\n\t\u{1}\u{a0}()/|{}^\\[\\]-]{1,4}",
        1 => prop::sample::select(special.to_vec()).prop_map(String::from),
    ]
}

pub(super) fn machines() -> impl Strategy<Value = Value> {
    let names = || prop::collection::btree_set(awkward(), 1..4);
    let models = prop::sample::select(&["mealy", "moore", "dfa"][..]);
    (names(), names(), names(), models, any::<u64>()).prop_map(|(alphabet, states, mut outputs, model, seed)| {
        let mut rng = fastrand::Rng::with_seed(seed);
        outputs.insert(String::new());
        if model == "dfa" {
            outputs = ["0".into(), "1".into()].into();
        }
        let mut transitions = Vec::new();
        for (from, symbol) in states.iter().flat_map(|from| alphabet.iter().map(move |symbol| (from, symbol))) {
            let output = rng.choice(&outputs).filter(|_| model == "mealy");
            transitions.push(json!({"from": from, "symbol": symbol, "to": rng.choice(&states), "output": output}));
        }
        let own: Value = states.iter().map(|state| (state.clone(), json!(rng.choice(&outputs)))).collect();
        let own = (model != "mealy").then_some(own);
        json!({"model": model, "alphabet": alphabet, "states": states, "start": rng.choice(&states), "outputs": own, "transitions": transitions})
    })
}

pub(super) fn automata() -> impl Strategy<Value = Value> {
    let names = |most| prop::collection::btree_set(awkward(), 0..most);
    let table = json!({"elements": ["<0>", "\"1\""], "zero": "<0>", "one": "\"1\"", "add": [["<0>", "\"1\""], ["\"1\"", "\"1\""]], "mul": [["<0>", "<0>"], ["<0>", "\"1\""]]});
    let semirings = [
        (json!("Z"), "-7"),
        (json!("Q"), "2/3"),
        (json!("boolean"), "1"),
        (json!("min-plus"), "-1/8"),
        (json!("poly:rational"), "x^2 - 1/2"),
        (json!("real"), "1e-9"),
        (table, "\"1\""),
    ];
    (names(4), names(5), prop::sample::select(semirings.to_vec()), any::<u64>()).prop_map(|(alphabet, states, (semiring, weight), seed)| {
        let mut rng = fastrand::Rng::with_seed(seed);
        let one = if semiring.is_object() { weight } else { "1" };
        let mut vector = || states.iter().filter_map(|state| Some((state.clone(), json!([weight, one].get(rng.usize(..4))?)))).collect::<serde_json::Map<_, _>>();
        let initial = vector();
        let finals = vector();
        let transition = |_| Some(json!({"from": rng.choice(&states)?, "symbol": rng.choice(&alphabet)?, "to": rng.choice(&states)?, "weight": weight}));
        let transitions: Value = (0..seed % 9).filter_map(transition).collect();
        json!({"semiring": semiring, "alphabet": alphabet, "states": states, "initial": initial, "final": finals, "transitions": transitions})
    })
}

proptest! {
    #![proptest_config(seeded(1500))]

    #[test]
    fn what_is_written_comes_back_equal(automaton in automata()) {
        let model = parse(automaton.to_string(), &Hints::default()).unwrap();
        for format in [Format::Json, Format::Matrices, Format::Dot] {
            let again = parse(write(&model, format).unwrap(), &Hints::default()).unwrap();
            prop_assert_eq!(printed(&again), printed(&model));
        }
        match write(&model, Format::Att) {
            Ok(text) => {
                let again = parse(&text, &Hints { semiring: Some(model.kind.name().into()), ..Hints::default() }).unwrap();
                let (_, again) = printed(&again.recast(&model.kind, model.alphabet(), Budget::unlimited()).unwrap());
                let (_, graph) = printed(&model);
                prop_assert_eq!((again.initial, again.finals, again.edges), (graph.initial, graph.finals, graph.edges));
            }
            Err(error) => prop_assert!(error.code == Code::Unsupported && error.detail.contains("cannot hold")),
        }
        for format in [Format::Hfst, Format::Foma] {
            match write(&model, format) {
                Ok(text) => {
                    let semiring = Some("min-plus".into());
                    let again = parse(&text, &Hints { semiring, ..Hints::default() }).unwrap();
                    let costs = if model.kind.is_tropical() { automaton.to_string() } else { free_of_cost(&automaton) };
                    let costs = parse(costs, &Hints::default()).unwrap();
                    prop_assert!(costs.difference(&again, Budget::unlimited()).unwrap().is_none(), "{text}");
                }
                Err(error) => prop_assert!(error.code == Code::Unsupported && error.detail.contains("cannot hold")),
            }
        }
        // Vcsn has only its own attribute to go by.
        let dot = write(&model, Format::Dot).unwrap();
        if dot.contains("vcsn_context") {
            let theirs: Vec<&str> = dot.lines().filter(|line| !line.starts_with("  wfalearn_")).collect();
            let again = parse(theirs.join("\n"), &Hints::default()).unwrap();
            prop_assert_eq!(printed(&again), printed(&model));
        }
        let picture = write(&model, Format::Svg).unwrap();
        let elements = ["svg", "defs", "marker", "path", "rect", "g>", "title", "text", "ellipse"];
        prop_assert!(!picture.contains("NaN") && !picture.contains(char::from(1)));
        prop_assert!(picture.split('<').skip(1).all(|tag| elements.iter().any(|name| tag.trim_start_matches('/').starts_with(name))));
    }

    #[test]
    fn a_machine_that_is_written_comes_back_equal(machine in machines()) {
        let model = parse(machine.to_string(), &Hints::default()).unwrap();
        for format in [Format::Json, Format::Dot] {
            let text = write(&model, format).unwrap();
            let again = parse(&text, &Hints { machine: model.kind.machine(), ..Hints::default() });
            let again = again.unwrap_or_else(|error| panic!("{error} in {text}"));
            prop_assert_eq!(printed(&again), printed(&model), "{}", text);
        }
    }
}

/// A Boolean automaton as HFST has it: each word that it accepts costs nothing.
fn free_of_cost(automaton: &Value) -> String {
    let mut costs = automaton.clone();
    costs["semiring"] = "min-plus".into();
    for end in ["initial", "final"] {
        costs[end].as_object_mut().unwrap().values_mut().for_each(|weight| *weight = 0.into());
    }
    costs["transitions"].as_array_mut().unwrap().iter_mut().for_each(|transition| transition["weight"] = 0.into());
    costs.to_string()
}
