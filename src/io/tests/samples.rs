//! The files of samples, as people save them.

use crate::error::Code;
use crate::io::{SampleHints, fuzzing, read_sample};

/// Each word with its answer, in one line.
fn read_with(text: &str, hints: &SampleHints) -> String {
    let sample = read_sample(text.as_bytes(), hints).unwrap().sample;
    let show = |(word, answer): (&[u32], Option<&crate::Answer>)| {
        let answer = answer.map(|answer| format!("={}", answer.labels().join("."))).unwrap_or_default();
        format!("({}{answer})", sample.alphabet().spell(word).join("."))
    };
    sample.iter().map(show).collect()
}

const FILES: [(&str, &str); 22] = [
    ("```json\n{\"word\": \"ab\"}\n```\n", "(a.b)"),
    ("3 2\n2 0 1\n0\n1 1\n", "(0.1)()(1)"),
    ("3 2\r\n1 2 0 1\r\n0 0\r\n-1 1 1\r\n", "(0.1=1)(=0)(1)"),
    ("ab\n\nba\n\n\n", "(a.b)()(b.a)"),
    ("# drawn on Monday\n\nopen  read\nclose\n", "(open.read)(close)"),
    ("[\"a\", 1]\n\n\"xy\"\n[]\n", "(a.1)(x.y)()"),
    ("{\"word\": \"ab\", \"weight\": 1.50, \"at\": 3}\n{\"word\": [], \"weight\": null}", "(a.b=1.50)()"),
    ("{\"word\": [\"go\"], \"outputs\": [\"ok\"]}\n{\"word\": [], \"outputs\": []}", "(go=ok)(=)"),
    ("[\n {\"word\": \"a\", \"output\": true},\n {\"word\": \"b\", \"output\": false}\n]", "(a=true)(b=false)"),
    ("trace,input,output\n1,a,x\n2,b,y\n1,b,\n3,,\n", "(a.b=x.)(b=y)(=)"),
    ("\u{feff}Export\n\nSession ID;Time;Request;Response\ns;10;b;y\ns;9,5;a;x\n;;;\n", "(a.b=x.y)"),
    (
        "case:concept:name\tconcept:name\ttime:timestamp\nc\tpay\t2026-01-02T00:00:00Z\nc\tbuy\t2026-01-01T09:00:00Z",
        "(buy.pay)",
    ),
    ("id,event,reply\n1,\"say \"\"hi\"\"\",\"a,\nb\"\nid,event,reply\n1, go ,z\n", "(say \"hi\".go=a,\nb.z)"),
    ("time,command,reply\n2,b,y\n1,a,x\n", "(a.b=x.y)"),
    ("word,value\n,0\n01,3\n", "(=0)(0.1=3)"),
    ("sep=;\nWord;Price\nε;0,5\ntea cake;1,25\n", "(=0.5)(tea.cake=1.25)"),
    ("input,output\nab,1\nb,2\n", "(a.b=1)(b=2)"),
    ("id,string,label\n7,ab,yes\n8,b,\n", "(a.b=yes)(b)"),
    ("n,a(n)\n0,1\n2,4\n", "(=1)(a.a=4)"),
    ("a,1\nab,2\nb,-3\n", "(a=1)(a.b=2)(b=-3)"),
    ("word\nab\nb\n", "(a.b)(b)"),
    ("\"word\"\n\"ab\"\n", "(a.b)"),
];

#[test]
fn each_format_is_told_from_its_content() {
    for (text, expected) in FILES {
        assert_eq!(read_with(text, &SampleHints::default()), expected, "{text:?}");
    }
}

#[test]
fn hints_name_columns_separators_and_terms() {
    let named = |name: &str| Some(name.to_owned());
    let columns = SampleHints {
        trace_column: named("peer"),
        input_column: named("Tx"),
        output_column: named("rx"),
        ..Default::default()
    };
    assert_eq!(read_with("Rx,Peer,Tx\nx,1,a\ny,1,b\n", &columns), "(a.b=x.y)");
    let error = read_sample(b"Rx,Pear,Tx\nx,1,a\n", &columns).err().unwrap();
    assert!(error.detail.contains("did you mean \"Pear\""), "{error}");
    assert_eq!(read_with("a b\n", &SampleHints { separator: named(""), ..Default::default() }), "(a. .b)");
    assert_eq!(read_with("a > bc\n", &SampleHints { separator: named(">"), ..Default::default() }), "(a.bc)");
    assert_eq!(
        read_with("1, 1, 2,\n3\n", &SampleHints { needs_answers: true, ..Default::default() }),
        "(=1)(a=1)(a.a=2)(a.a.a=3)"
    );
}

#[test]
fn wrong_counts_are_warnings_and_the_declared_symbols_are_kept() {
    let file = read_sample(b"5 12\n2 0 10\n1 2\n", &SampleHints::default()).unwrap();
    assert_eq!(file.sample.alphabet().names().join(" "), "0 1 2 3 4 5 6 7 8 9 10 11");
    assert_eq!(file.warnings[0].detail, "The first line says 5 words, and the file has 2.");
    let file = read_sample(b"2 1\n2 0 1\n1 2\n", &SampleHints::default()).unwrap();
    assert_eq!(file.warnings[0].detail, "The first line says 1 symbol, and the file has 3.");
}

#[test]
fn symbols_that_look_alike_and_cells_that_were_not_read_are_named() {
    let warnings = |text: &str| read_sample(text.as_bytes(), &SampleHints::default()).unwrap().warnings;
    assert_eq!(
        warnings("open close\nOpen.\n")[0].detail,
        "\"Open.\" and \"open\" look alike, and are taken to differ."
    );
    assert!(warnings("aA\n").is_empty());
    assert_eq!(warnings("Rx,Peer,Tx\nx,1,a\n")[0].code, "unread_cells");
}

#[test]
fn an_error_names_its_line() {
    for (text, line, cause) in [
        ("3 2\n1 0\n3 0 1\n1 1\n", 3, "the length is 3"),
        ("{\"word\": \"a\"}\n\n{\"word\": \"a\"\n", 3, "not valid JSON"),
        ("{\"word\": \"ab\", \"outputs\": [\"x\"]}", 1, "2 symbols and 1 output"),
        ("{\"word\": \"a\", \"weight\": 1}\n{\"word\": \"a\", \"outputs\": [1]}", 2, "another kind of answer"),
        ("{\"trace\": []}", 1, "\"word\" is missing"),
        ("trace,input,output\n1,a,\"x\ny\"\n\n1,b\n", 5, "needs 3"),
        ("trace,input,output\n1,a,x\n1,b,\"y\n1,c,z\n", 3, "never closed"),
        ("trace,input\n,a\n", 2, "names no trace"),
        ("n,value\n999999999999,1\n", 2, "max-word"),
    ] {
        let error = read_sample(text.as_bytes(), &SampleHints::default()).err().unwrap();
        assert!(error.detail.starts_with(&format!("line {line}: ")) && error.detail.contains(cause), "{error}");
    }
    assert_eq!(read_sample(&vec![b'\n'; 20_000_001], &SampleHints::default()).err().unwrap().code, Code::LimitExceeded);
}

#[test]
fn damaged_files_are_read_or_refused() {
    let mut rng = fastrand::Rng::with_seed(1);
    for (text, _) in FILES.iter().cycle().take(4000) {
        let mut bytes = text.as_bytes().to_vec();
        for _ in 0..rng.usize(1..4) {
            let place = rng.usize(..bytes.len());
            match rng.u8(..3) {
                0 => bytes[place] = *rng.choice(b"\n\",;\t[]{}:-09 a").unwrap(),
                1 => bytes.insert(place, bytes[rng.usize(..bytes.len())]),
                _ => _ = bytes.remove(place),
            }
        }
        fuzzing::samples(&bytes);
    }
}
