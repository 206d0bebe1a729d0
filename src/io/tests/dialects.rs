//! Each kind of file that another program writes: what it weighs, what is said about it, or why it is refused.

use crate::budget::Budget;
use crate::error::Result;
use crate::io::output::write;
use crate::io::{Format, Hints, Imported, read};
use crate::model::ModelType;
use crate::named::Named;

/// The `options` are as in a query.
fn import(text: &str, options: &str) -> Result<Imported> {
    let mut hints = Hints::default();
    for (name, value) in options.split('&').filter_map(|option| option.split_once('=')) {
        match name {
            "format" => hints.format = Some(Format::named(value)?),
            "model" => hints.machine = ModelType::named(value)?.machine(),
            "semiring" => hints.semiring = Some(value.into()),
            "start" => hints.start = Some(value.into()),
            _ => hints.outputs = Some(value.into()),
        }
    }
    read(text.as_bytes(), &hints)
}

/// The statements, with a start as AALpy marks it.
fn saved(statements: &str) -> String {
    format!("digraph m {{\n{statements}\n__start0 [label=\"\", shape=none];\n__start0 -> p [label=\"\"];\n}}")
}

fn vcsn(context: &str, label: &str) -> String {
    format!("digraph {{ vcsn_context = \"{context}\"\n In -> 0 -> Fin\n 0 -> 0 [label = \"{label}\"] }}")
}

/// A file, its options, words with `+` between their symbols, their weights, and the codes of the warnings.
pub(super) fn readable() -> Vec<(String, &'static str, &'static str, &'static str, &'static str)> {
    let costs = "semiring=min-plus";
    let whole = "semiring=Z";
    vec![
        ("0\t1\tx\tx\n1\t0\t \t \n1\n".into(), "", "x;x+ +x;x+ ", "0 0 inf", "assumed_semiring"),
        ("0\t1\tNew York\tNew York\n1\n".into(), costs, "New York", "0", ""),
        ("0\t1\t\u{a0}\t\u{a0}\n1\n".into(), costs, "\u{a0}", "0", ""),
        ("0\t1\ta@_SPACE_@b\ta@_SPACE_@b\t0.250000\n1\t2\t@_TAB_@\t@_TAB_@\t1.000000\n2\t0.000000\n".into(), costs, "a b+\t", "5/4", ""),
        ("1\t2\tb\tb\n0\t1\t@0@\t@0@\n2\t2\t0\t0\n2\n".into(), costs, "b;b+0", "0 0", ""),
        ("0\t1\t0\t0\t2.000000\n1\t0.000000\n".into(), costs, "0;", "2 inf", "assumed_dialect"),
        ("0\t1\t0\t0\n1\t2\t7\t7\n2\n".into(), costs, "7", "0", "assumed_columns assumed_dialect"),
        ("0\t1\t0\t0\n1\t2\t7\t7\n2\n".into(), "semiring=min-plus&format=foma", "7;0+7", "inf 0", ""),
        ("0\t1\tμ\tμ\n1\t2\tε\tε\n2\n".into(), costs, "μ;μ+ε", "inf 0", "assumed_dialect"),
        ("0 1 3 -0.5\n0 1 0 1\n1 2 -1 4\n2\n".into(), "", "3;", "7/2 5", "assumed_semiring"),
        ("0 1 -1 2\n1 0 1 3.5\n1\n".into(), costs, "-1+1+-1", "15/2", ""),
        ("0 1 x\n1 7\n1 9\n".into(), costs, "x", "9", ""),
        ("0 1 x\n1 7\n1 Infinity\n".into(), costs, "x", "inf", "accepts_nothing"),
        ("0 1 <eps> 1/2\n1 0 <eps> 1/3\n1 1 <eps> -1/4\n1 2 x\n2\n".into(), "semiring=Q", "x", "6/13", ""),
        ("0 0 <eps> 0.96875\n0 1 x 0.5\n1\n".into(), "semiring=real", "x", "16", ""),
        (r#"{"symbols": "- 0\nfive 5", "file": "0 1 5 2.5\r\n1"}"#.into(), costs, "five", "5/2", ""),
        (saved("p [label=2]; q [label=7]; p -> q [label=x]; q -> q [label=x]"), whole, ";x", "2 7", "assumed_dialect"),
        (saved("p [label=\"p|1\"]; q [label=8]; p -> q [label=x]; q -> q [label=x]"), whole, ";x", "1 8", "assumed_dialect"),
        (saved("p -> p [label=x]"), "", "x", "0", "accepts_nothing"),
        (saved("p -> p [label=\"x/a / b\"]; p -> p [label=\"y/c\"]"), r#"semiring=Z&outputs={"a / b": 4, "c": 1}"#, "x+y+x", "9", ""),
        (saved("p -> p [label=\"GET /a / 3\"]; p -> p [label=\"y / 1\"]"), "", "GET /a+y", "4", "assumed_semiring"),
        (saved("p -> p [label=\"x/ok\"]"), r#"semiring=Z&outputs={"okk": 1, "*": 2}"#, "x", "2", "unused_output"),
        (saved("p -> p [label=\"x/2\"]; p -> p [label=\"x/2\"]; p -> p [label=\" /3\"]; p -> p [label=\"//5\"]"), whole, "x+ +/", "10", ""),
        (saved("p -> p [label=\"eps/2\"]"), whole, "eps", "2", ""),
        (saved("p -> q [label=\"x/2\"]"), whole, "x+x", "2", "missing_transitions"),
        (saved("p -> p [label=\"x/port:1\"]"), r#"semiring=Z&outputs={"*": 1}"#, "x+x", "2", ""),
        (saved("p [shape=doublecircle]; p -> p [label=\"A\"]; p -> q [label=\"A,B\"]; q -> q [label=A]; q -> p [label=\"A,B\"]"), "", "A;A,B", "1 0", ""),
        (saved("p [shape=doublecircle]; p -> p [label=\"A,B\"]"), "", "A,B", "1", "assumed_dialect"),
        (saved("p [shape=doublecircle]; p -> p [label=\"A, B\"]"), "format=aalpy", "A, B", "1", ""),
        (saved("q [shape=doublecircle]; p -> p [label=\"a,b\"]; p -> q [label=a]"), "", "b+a;a+b", "1 0", ""),
        (saved("q [shape=doublecircle]; p -> q [label=\",\"]; q -> q [label=\"*\"]"), "", ",+*", "1", "assumed_dialect"),
        (saved("q [shape=doublecircle]; p -> q [label=<<b>a&lt;</b>&#98;>]; q -> p [style=invis]"), "", "a<b", "1", ""),
        (saved("p -> p [label=<x | y<BR/>3>]"), whole, "x+y", "6", ""),
        (saved("q [shape=doublecircle]; p -> q [label=a, xlabel=\"0.5\"]"), "", "a", "1", "ignored_label"),
        (format!("strict {}", saved("p -> p [label=\"x/1\"]; p -> p [label=\"y/2\"]; p -> p [color=red]")), whole, "y", "2", "ignored_label"),
        ("digraph FST { 3 [label=\"3\", style=bold]\n 3 -> 1 [label=\"x:x/0.5\"]\n 1 [label=\"1/2\", shape=doublecircle]\n 1 -> 3 [label=\"<eps>:<eps>\"] }".into(), "", "x;x+x", "5/2 3", "assumed_semiring"),
        ("digraph { u -> v [label=\"x/1\"]; v -> u [label=\"x/4\"] }".into(), "semiring=Z&start=v", "x", "4", ""),
        (vcsn("lal_char(acegi), z", "<2>[c-g], <3>[^c-i]"), "", "e+a;i", "6 0", ""),
        (vcsn(r"letterset<char_letters(\\x09 \\(\\-,)>, q", r"<2>\\ , <3>[\\x09\\-], <5>\\,"), "", " +\t+-+,;(", "90 0", ""),
        (vcsn("nullableset<letterset<string_letters('go'x'no, thanks')>>, q", r"<2>[^'go'], <1/2>\\e"), "", "no, thanks;go", "8 0", ""),
        (vcsn("lal_char(ab)_zmin", "<2>a"), "", "a+a;b", "4 inf", ""),
        (r#"{"semiring": "max-plus", "alphabet": ["Infinity"], "initial": [0, -Infinity], "matrices": {"Infinity": [[-Infinity, 2], [1, 1]]}, "final": [-Infinity, 0]}"#.into(), "", ";Infinity", "-inf 2", ""),
        ("# x\n2\n0 1\n0 1\n1 0\n1 0\n0 1\n".into(), "", "#+x;#+#", "1 0", ""),
    ]
}

#[test]
fn each_file_is_read_as_its_writer_meant_it_and_each_guess_is_said() {
    for (text, options, words, weights, codes) in readable() {
        let Imported { model, warnings } = import(&text, options).unwrap_or_else(|error| panic!("{error} in {text}"));
        let spell =
            |word: &str| model.alphabet().word(&word.split('+').filter(|name| !name.is_empty()).collect::<Vec<_>>());
        let words: Vec<_> =
            words.split(';').map(|word| spell(word).unwrap_or_else(|error| panic!("{error} in {text}"))).collect();
        let found = model.oracle()(&words, Budget::unlimited()).unwrap();
        let found = model.kind.print_all(&found, Budget::unlimited()).unwrap();
        let said: Vec<&str> = warnings.iter().map(|warning| warning.code.as_str()).collect();
        assert_eq!((found.join(" ").as_str(), said.join(" ").as_str()), (weights, codes), "{text}");
    }
}

/// A file, its options, and what the refusal says.
pub(super) fn unreadable() -> Vec<(String, &'static str, [&'static str; 2])> {
    vec![
        ("0\t1\t@_UNKNOWN_SYMBOL_@\tx\n1\n".into(), "format=foma", ["line 1", "wildcard"]),
        ("0\t0\tx\tx\n0\t0\t@_IDENTITY_SYMBOL_@\t@_IDENTITY_SYMBOL_@\n0\n".into(), "", ["line 2", "wildcard"]),
        ("0\t1\t@U.CASE.GEN@\t@U.CASE.GEN@\n1\n".into(), "", ["line 1", "flag diacritic"]),
        ("0\t1\tx\ty\n1\n".into(), "", ["line 1", "transducer"]),
        ("0 0 <eps> <eps> x^9999\n0\n".into(), "semiring=poly:rational", ["cycle", "converge"]),
        ("0\t1\tx\tx\n1\t2\t@0@\t+Pl\n2\n".into(), "", ["line 2", "transducer"]),
        ("0 1 4 9 0.5\n1 2 -1 -1 0\n2\n".into(), "", ["line 1", "transducer"]),
        ("0\t1\tx\tx\n1\n--\n0\n".into(), "", ["line 3", "several"]),
        ("0 1 x x 1 2\n1\n".into(), "", ["line 1", "has more"]),
        ("0 0 <eps> 1\n0\n".into(), "semiring=Q", ["cycle", "does not converge"]),
        ("0 1 <eps> 3\n1 0 <eps> 1e300\n0\n".into(), "semiring=real", ["cycle", "does not converge"]),
        (
            saved("p -> q [label=\"go:0.25\"]; p -> p [label=\"go:0.75\"]; q -> q [label=\"go:1\"]"),
            "",
            ["line 2", "Markov decision"],
        ),
        (
            saved("p -> p [label=\"go/a:0.5\"]; p -> p [label=\"go/b:0.5\"]"),
            "model=mealy",
            ["line 2", "stochastic Mealy"],
        ),
        (saved("p -> q [label=0.5]; p -> p [label=0.5]; q -> p [label=1.0]"), "", ["line 2", "Markov chain"]),
        (saved("p [shape=doublecircle];\n p -> p [label=\"( / push(x)\"]"), "", ["line 3", "pushdown"]),
        (saved("p -> p [label=\"go/1\"];\n p -> p [label=\"go/2\"]"), "", ["line 3", "nondeterministic"]),
        (
            saved("p [label=\"p|1\"]; q [label=\"q|2\"]; p -> p [label=x];\n p -> q [label=x]"),
            "",
            ["line 3", "nondeterministic"],
        ),
        (saved("p [label=on]; q [label=on]; p -> q [label=x]"), "", ["line 2", "Moore"]),
        (saved("p [shape=doublecircle, label=\"q1/\\n2.50\"]"), "", ["line 2", "weight"]),
        (saved("p -> q [label=x, dir=both]"), "", ["line 2", "dir=both"]),
        (saved("p -> q [taillabel=x]"), "", ["line 2", "taillabel"]),
        (saved("label=\"Inf(0)\\n[Büchi]\"; p -> p [label=\"a & !b\"]"), "", ["Büchi", "infinite words"]),
        (saved("") + "\n" + &saved(""), "", ["line 6", "several"]),
        ("digraph { v; u -> v [label=\"x/1\"] }".into(), "", ["--start", "\"v\", which is listed first"]),
        ("digraph FST { 0 [style=bold]\n 0 -> 0 [label=\"x:y/1\"] }".into(), "", ["line 2", "transducer"]),
        (vcsn("lat<lal_char(a), lal_char(b)>, z", "a|b"), "", ["vcsn_context", "transducer"]),
        (vcsn("lal_char(ac), z", "[a-b]"), "", ["line 3", "\"b\" is not in the alphabet"]),
        ("3\nx y\n1 3\n2\n1 x 3\n3 y 1\n".into(), "", ["Büchi", "SUBA"]),
        ("HOA: v1\nStates: 1\n".into(), "", ["Büchi", "HOA"]),
    ]
}

#[test]
fn what_is_not_read_is_named_with_its_line() {
    for (text, options, mentions) in unreadable() {
        let error = import(&text, options).err().unwrap_or_else(|| panic!("{text} was read"));
        assert!(mentions.iter().all(|mention| error.detail.contains(mention)), "{error} in {text}");
    }
}

#[test]
fn vcsn_is_told_of_letters_that_are_strings() {
    let model = import("0 0 go 2\n0 0 x 3\n0\n", "semiring=Z").unwrap().model;
    let dot = write(&model, Format::Dot).unwrap();
    assert!(dot.contains("\"letterset<string_letters('go'x)>, z\"") && dot.contains("\"<2>'go', <3>x\""), "{dot}");
}
