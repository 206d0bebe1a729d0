//! Formats against weights worked out by hand, and mangled files.

mod code;
mod dialects;
mod explanations;
mod frames;
mod fuzz;
mod round_trips;
mod samples;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;
use crate::budget::Budget;
use crate::error::{Code, Result};
use crate::model::{Graph, KindName, Model};

pub(crate) fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() }
}

/// Any bytes, or one of `samples` with a few pieces cut out or put in.
pub(crate) fn mangled(samples: &'static [&'static str]) -> impl Strategy<Value = Vec<u8>> {
    let piece = prop_oneof![
        "[\\\\\"'<>{}\\[\\],;:=/|*#^e.0-9 \nεé⟨-]{0,3}".prop_map(String::into_bytes),
        prop::collection::vec(any::<u8>(), 0..2)
    ];
    let edits = prop::collection::vec((any::<prop::sample::Index>(), 0..6usize, piece), 0..4);
    let edited = (prop::sample::select(samples), edits).prop_map(|(sample, edits)| {
        edits.into_iter().fold(sample.as_bytes().to_vec(), |mut bytes, (at, cut, piece)| {
            let start = at.index(bytes.len());
            bytes.splice(start..bytes.len().min(start + cut), piece);
            bytes
        })
    });
    prop_oneof![9 => edited, 1 => prop::collection::vec(any::<u8>(), 0..40)]
}

fn parse(text: impl AsRef<[u8]>, hints: &Hints) -> Result<Model> {
    read(text.as_ref(), hints).map(|imported| imported.model)
}

fn weights(model: &Model, words: &[&str]) -> String {
    let words: Vec<_> =
        words.iter().map(|word| model.alphabet().word(&word.split_whitespace().collect::<Vec<_>>()).unwrap()).collect();
    model.kind.print_all(&model.oracle()(&words, Budget::unlimited()).unwrap(), Budget::unlimited()).unwrap().join(" ")
}

/// Its kind, and its graph with the weights printed.
fn printed(model: &Model) -> (KindName, Graph) {
    let document = Document::of(model, Budget::unlimited()).unwrap();
    (document.kind.written().clone(), document.graph)
}

const VCSN: &str = r#"/* Twice the number of x, less that of z. */ digraph { vcsn_context = "lal_char(x-z), z"
  { node [shape = point] I3 F4 }
  I3 -> 3 [label = "<1>"]
  3 -> 3 [label = "[x-z]"]; 3 -> 4 [label = "<2>x, <-1>z"]
  4 -> 4 [label = "[^y], y"] 4 -> F4
}"#;
const MEALY: &str = r#"digraph g { __start0 [label="" shape="none"];
  off [shape="circle" label="s0"]; on [label="s1"];
  off -> on [label="press(1,2) / 5"]; on -> off [label="press(1,2)/2"]; on -> on [label="wait / -1"]
  off -> off [label=<wait<br />0>]; __start0 -> off;
}"#;
const MOORE: &str = r#"digraph { s0 [label="s0|1/2", shape=record]; s1 [label="{ s1 | 3 }"];
  s0 -> s1 [label=a]; s1 -> s0 [label="a"]; s1 -> s1 [label=b]; __start0 -> s0 [label=""] }"#;
const NFA: &str = r#"strict digraph "N" { node [shape=doublecircle]; r; node [shape=circle]
  p -> p [label="a, b"]; p -> q [label="ε"]; q -> p [label="ε"]; q -> r [label="b"]; "" [shape=none]; "" -> p }"#;
const ATT: &str = "4 2 go go 1.5\n4 7 <eps> <eps> 1\n7 2 go go\n2 2 stay stay 2\n2 0.25\n";
const ALMA: &str = "// The parity of the ones.\n0 1\n2\n0 1\n1 0\n0 1\n0 1\n1 0\n";
const JSON: &str = r#"{"semiring": "Q", "alphabet": ["é"],
  "initial": [1, 0], "matrices": {"é": [[1, 1], [0, 2]]}, "final": [0, "1/2"]}"#;
const SAMPLES: [&str; 7] = [VCSN, MEALY, MOORE, NFA, ATT, ALMA, JSON];

#[test]
fn each_format_gives_the_same_weights_however_it_was_saved() {
    let expectations: [(&str, &[&str], &str); 7] = [
        ("integer", &["", "x y x z"], "0 3"),
        ("integer", &["", "wait", "press(1,2) wait press(1,2)"], "0 0 6"),
        ("rational", &["", "a b", "a a", "b"], "1/2 3 1/2 0"),
        ("boolean", &["", "a b", "b a"], "0 1 0"),
        ("min-plus", &["", "go", "go stay"], "inf 5/4 13/4"),
        ("mod:2", &["", "1 0", "1 0 1"], "0 1 0"),
        ("rational", &["", "é é é"], "0 7/2"),
    ];
    for (sample, (semiring, words, expected)) in SAMPLES.into_iter().zip(expectations) {
        let untidy = format!("\u{feff}\n# a comment\n{}\n\n", sample.replace('\n', " \t\n\n// another\n  "))
            .replace('\n', "\r\n");
        let wide = |bytes: fn(u16) -> [u8; 2], text: &str| text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>();
        for bytes in
            [sample.into(), wide(u16::to_le_bytes, &untidy), wide(u16::to_be_bytes, sample), untidy.into_bytes()]
        {
            let model = parse(bytes, &Hints::default()).unwrap_or_else(|error| panic!("{error} in {sample}"));
            assert_eq!((model.kind.name(), weights(&model, words).as_str()), (semiring, expected));
        }
    }
}

#[test]
fn hints_settle_what_a_file_leaves_open() {
    let with = |text: &str, hints: Hints, words: &[&str]| weights(&parse(text, &hints).unwrap(), words);
    let run = ["press(1,2) wait press(1,2)"];
    assert_eq!(with(MEALY, Hints { weigh: Some(Weigh::Last), ..Hints::default() }, &run), "2");
    assert_eq!(with(MEALY, Hints { semiring: Some("max-plus".into()), ..Hints::default() }, &run), "6");
    assert_eq!(with(MOORE, Hints { weigh: Some(Weigh::Sum), ..Hints::default() }, &["a b"]), "13/2");
    let outputs = Some(r#"{"beep": 100, "*": 1}"#.into());
    assert_eq!(with(&MEALY.replace("/ 5", "/ beep"), Hints { outputs, ..Hints::default() }, &run), "102");
    assert_eq!(with("0 1 0 2\n1 2 5 3\n2", Hints::default(), &["5"]), "5");
    assert_eq!(
        with(
            "0 1 0 2\n1 2 5 3\n2",
            Hints { symbols: Some("- 0\nfive 5".into()), semiring: Some("Z".into()), ..Hints::default() },
            &["five"]
        ),
        "6"
    );
}

#[test]
fn an_error_names_the_line_and_the_cause() {
    for (text, mentions) in [
        (VCSN.replace("<2>x", "<1/2>x"), ["line 4", "1/2"]),
        (VCSN.replace("<2>x", "w"), ["line 4", "\"w\" is not in the alphabet"]),
        (VCSN.replace("I3 -> 3", "I3 -> -> 3"), ["line 3", "expected a name"]),
        (VCSN.replace("[^y], y", "\\e"), ["ε-transitions", "cycle"]),
        (MEALY.replace("/ 5", "/ beep"), ["line 3", "outputs"]),
        (ATT.replace("stay stay", "stay out"), ["line 4", "transducer"]),
        (ALMA.replace("0 1\n2", "a b\n2").replacen("1 0\n", "1\n", 1), ["line 5", "must have 2"]),
        (format!("digraph {}", "{".repeat(100_000)), ["line 1", "--max-depth"]),
    ] {
        let error = parse(&text, &Hints::default()).err().unwrap();
        assert!(mentions.iter().all(|mention| error.detail.contains(mention)), "{error}");
    }
}

proptest! {
    #![proptest_config(seeded(10_000))]

    #[test]
    fn no_bytes_panic_a_reader(bytes in mangled(&SAMPLES), format in prop::sample::select(&[None, None, Some(Format::Dot), Some(Format::Att), Some(Format::Alma)][..])) {
        let read = parse(bytes, &Hints { format, ..Hints::default() });
        prop_assert!(read.err().is_none_or(|error| error.code != Code::Internal && !error.detail.is_empty()));
    }
}
