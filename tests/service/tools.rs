//! Other people's programs: Graphviz, OpenFst, HFST, foma, Java and Python.

use std::process::Command;

use crate::cli::run;
use crate::support::*;

fn shell(database: &Database, script: &str) -> String {
    let output = Command::new("bash")
        .args(["-eo", "pipefail", "-c", script])
        .current_dir(database.folder.path())
        .output()
        .unwrap();
    assert!(
        output.status.success() && output.stderr.is_empty(),
        "{script}: {}",
        String::from_utf8_lossy(&output.stderr)
    );
    String::from_utf8(output.stdout).unwrap()
}

fn save(database: &Database, automaton: &Value, format: &str) {
    let written = run(database, &["convert", "--format", format], automaton);
    assert_eq!(written.code, 0, "{}", written.said);
    std::fs::write(database.folder.path().join(format), written.out).unwrap();
}

#[test]
#[ignore = "needs Graphviz"]
fn graphviz_draws_our_dot_and_what_it_rewrites_comes_back_equal() {
    let database = Database::sqlite();
    let names = ["a\"b", "c, d", "<e>", "\\", "&lt;", "日本", "\\N", "x\ny"];
    let transitions: Value = (0..8)
        .map(|i| json!({"from": names[i], "symbol": names[i * 3 % 8], "to": names[(i + 1) % 8], "weight": i + 1}))
        .collect();
    let automaton = json!({"semiring": "Z", "alphabet": names, "states": names, "initial": {"\\": 2}, "final": {"<e>": 3}, "transitions": transitions});
    save(&database, &automaton, "dot");
    save(&database, &automaton, "json");
    assert_eq!(shell(&database, "dot -Tsvg dot").matches("class=\"edge\"").count(), 10);
    assert_eq!(run(&database, &["equiv", "json", "-"], shell(&database, "dot -Tdot dot")).code, 0);
}

#[test]
#[ignore = "needs OpenFst"]
fn openfst_compiles_our_att_and_agrees_on_weights() {
    let database = Database::sqlite();
    let automaton = json!({"semiring": "min-plus", "alphabet": ["0", "1", "7"], "initial": [2, "1/4"], "final": ["inf", -1],
        "matrices": {"0": [[1, 5], ["inf", 3]], "1": [[0.5, "inf"], [2, 4]]}});
    ["att", "symbols", "json"].iter().for_each(|format| save(&database, &automaton, format));
    let compile = "fstcompile --isymbols=symbols --osymbols=symbols";
    shell(&database, &format!("{compile} att | fstarcsort > fst"));
    for word in ["", "0", "1", "00", "10", "0110", "11010"] {
        let arcs: String =
            word.chars().enumerate().map(|(i, letter)| format!("{i} {} {letter} {letter}\n", i + 1)).collect();
        let distances = shell(
            &database,
            &format!("echo '{arcs}{}' | {compile} | fstcompose - fst | fstshortestdistance --reverse", word.len()),
        );
        let ours = run(&database, &["eval", "json", word], "").out;
        let (above, below) = ours.trim().split_once('/').unwrap_or((ours.trim(), "1"));
        assert_eq!(
            distances.split_whitespace().nth(1).unwrap().parse::<f64>().unwrap(),
            above.parse::<f64>().unwrap() / below.parse::<f64>().unwrap()
        );
    }
    for printed in [
        "fstprint fst",
        "fstprint --acceptor --isymbols=symbols fst",
        "fstdraw --isymbols=symbols --osymbols=symbols fst",
    ] {
        let converted = run(&database, &["convert", "--symbols", "symbols"], shell(&database, printed));
        assert_eq!(run(&database, &["equiv", "json", "-"], converted.out).code, 0, "{printed}: {}", converted.said);
    }
}

fn example(name: &str) -> String {
    format!("{}/examples/{name}", env!("CARGO_MANIFEST_DIR"))
}

#[test]
#[ignore = "needs Java and Python"]
fn the_example_black_boxes_are_learned() {
    let database = Database::sqlite();
    let learn = |semiring, alphabet, command: &[&str], words: &[&str]| {
        let learned = run(
            &database,
            &[&["learn", "--semiring", semiring, "--alphabet", alphabet, "--separator", "", "--"], command].concat(),
            "",
        );
        let states =
            serde_json::from_str::<Value>(&learned.out).expect(&learned.said)["states"].as_array().unwrap().len();
        (states, run(&database, &[&["eval", "-"], words].concat(), learned.out).out)
    };
    assert_eq!(
        learn("mod:4294967296", "h,e,l,o", &["java", &example("StringHash.java")], &["hello"]),
        (2, "99162322\n".into())
    );
    assert_eq!(
        learn("boolean", "a,b", &["python3", &example("regex_engine.py"), ".*a.{3}"], &["babbb", "abbbb"]),
        (5, "1\n0\n".into())
    );
}

#[test]
#[ignore = "needs Python and its websockets"]
fn the_example_teachers_finish() {
    let database = Database::sqlite();
    let server = Server::start(&database, &[]);
    let teach = |script| shell(&database, &format!("python3 '{}' http://{}", example(script), server.address));
    let said = teach("crc32.py");
    assert!(
        said.starts_with("33 states, tested")
            && ["0, and zlib says 0", "1, and zlib says 1"].iter().any(|text| said.contains(text)),
        "{said}"
    );
    assert_eq!(teach("socket_teacher.py"), "3 states, tested\n");
}

#[test]
#[ignore = "needs HFST and foma"]
fn hfst_and_foma_read_what_we_write_and_we_read_what_they_write() {
    let database = Database::sqlite();
    let arcs = [("p", "0", "q"), ("q", " ", "r"), ("r", "ε", "s"), ("q", "#", "s")];
    let automaton = |weight: f64| {
        let transitions: Value = arcs
            .iter()
            .map(|(from, symbol, to)| json!({"from": from, "symbol": symbol, "to": to, "weight": weight}))
            .collect();
        json!({"semiring": "min-plus", "alphabet": ["0", " ", "ε", "#"], "states": ["s", "r", "q", "p"], "initial": {"p": 0}, "final": {"s": 0}, "transitions": transitions})
    };
    let is_ours = |text: String| run(&database, &["equiv", "json", "-"], text).code == 0;
    ["hfst", "json"].iter().for_each(|format| save(&database, &automaton(0.25), format));
    assert_eq!(shell(&database, "hfst-txt2fst hfst | hfst-fst2strings -w | LC_ALL=C sort"), "0 ε\t0.75\n0#\t0.5\n");
    assert!(is_ours(shell(&database, "hfst-txt2fst hfst | hfst-minimize | hfst-fst2txt")));
    ["foma", "json"].iter().for_each(|format| save(&database, &automaton(0.0), format));
    let foma = |command: &str| {
        shell(&database, &format!("foma -q -e 'read att foma' -e 'minimize net' -e '{command}' -s | grep -v ^Reading"))
    };
    assert_eq!(foma("words").lines().collect::<std::collections::BTreeSet<_>>(), ["0 ε", "0#"].into());
    assert!(is_ours(foma("write att")));
}
