//! The command line.

use std::io::{Read, Write};
use std::process::{Command, Stdio};

use crate::support::*;

pub struct Run {
    pub code: i32,
    pub out: String,
    pub said: String,
}

pub fn wfalearn(database: &Database) -> Command {
    let mut command = Command::new(BINARY);
    command.current_dir(database.folder.path()).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

fn finish(child: std::process::Child) -> Run {
    let output = child.wait_with_output().unwrap();
    let [out, said] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    Run { code: output.status.code().unwrap(), out, said }
}

pub fn run(database: &Database, arguments: &[&str], input: impl ToString) -> Run {
    let mut child = wfalearn(database).args(arguments).spawn().unwrap();
    _ = child.stdin.take().unwrap().write_all(input.to_string().as_bytes());
    finish(child)
}

/// Counts the symbols of each line, and writes the line to the file `asked`.
const COUNTER: &str = r#"set -f; while read -r line; do echo "$line" >> asked; set -- $line; echo $#; done"#;
const LEARN: [&str; 8] = ["learn", "--semiring", "integer", "--alphabet", "a,$(b);*", "--tests", "150", "--no-recheck"];

#[track_caller]
fn assert_counts(database: &Database, learned: &Run) {
    assert_eq!(learned.code, 0, "{}", learned.said);
    assert_eq!(run(database, &["eval", "-", "", "a $(b);* a"], &learned.out).out, "0\n3\n");
}

fn asked_twice(database: &Database) -> usize {
    let asked = std::fs::read_to_string(database.folder.path().join("asked")).unwrap();
    asked.lines().count() - asked.lines().collect::<std::collections::HashSet<_>>().len()
}

#[test]
fn a_file_is_learned_compared_minimised_and_converted() {
    let database = Database::sqlite();
    std::fs::write(database.folder.path().join("powers.json"), powers("integer").to_string()).unwrap();
    let learned = run(&database, &["learn", "powers.json", "--format", "dot"], "");
    assert!(learned.said.contains("guarantee exact"), "{}", learned.said);
    assert_eq!(run(&database, &["equiv", "powers.json", "-"], &learned.out).code, 0);
    assert_eq!(run(&database, &["eval", "powers.json"], "aaa\r\n\na a\n").out, "7\n0\n3\n");
    let differs = run(&database, &["equiv", "powers.json", "-"], powers("integer").to_string().replace('2', "3"));
    assert!(differs.code == 1 && differs.out.contains(r#""counterexample":["a","a"]"#));
    assert_eq!(run(&database, &["equiv", "powers.json", "missing.json"], "").code, 2);
    let reduced = run(
        &database,
        &["minimize", "--semiring", "mod:2", "--format", "matrices"],
        powers("integer").to_string().replace('2', "0").replace("[0,1]}", "[1,1]}"),
    );
    assert_eq!(serde_json::from_str::<Value>(&reduced.out).unwrap()["states"].as_array().unwrap().len(), 1);
    assert!(run(&database, &["convert", "--to", "svg"], &learned.out).out.starts_with("<svg"));
    assert!(run(&database, &["sessions"], "").out.contains("powers.json"));
    assert_eq!(run(&database, &["sessions", "prune", "--older-than", "0s"], "").out, "deleted 1\n");
    assert!(run(&database, &["completions", "bash"], "").out.contains("--resume"));
    let stopped = run(&database, &["learn", "powers.json", "--max-states", "1"], "");
    assert!(
        stopped.code == 1 && stopped.out.starts_with(r#"{"unfinished":true,"#) && stopped.said.contains("--resume")
    );
}

#[test]
fn a_command_is_learned_by_several_jobs_once_a_word_and_through_a_server() {
    let database = Database::sqlite();
    assert_counts(&database, &run(&database, &[&LEARN[..], &["--jobs", "3", "--", "sh", "-c", COUNTER]].concat(), ""));
    assert_eq!(asked_twice(&database), 0);
    assert_counts(&database, &run(&database, &[&LEARN[..], &["--once", "--", "wc", "-w"]].concat(), ""));
    let server = Server::start(&database, &["--token", "sesame"]);
    let remote = |token| {
        run(
            &database,
            &[&LEARN[..], &["--server", &server.address, "--token", token, "--", "sh", "-c", COUNTER]].concat(),
            "",
        )
    };
    assert_counts(&database, &remote("sesame"));
    assert!(remote("wrong").said.contains("token"));
}

#[test]
fn an_interrupted_run_resumes_and_asks_nothing_again() {
    let database = Database::sqlite();
    let stalls =
        COUNTER.replace("do echo", "do [ -e go ] || [ $((n += 1)) -lt 40 ] || { touch go; read never; }; echo");
    let child = wfalearn(&database).args(LEARN).args(["--", "sh", "-c", &stalls]).spawn().unwrap();
    eventually(|| database.folder.path().join("go").exists());
    signal(child.id(), "INT");
    let interrupted = finish(child);
    assert_eq!(interrupted.code, 130);
    assert!(
        interrupted.said.contains("It agrees with") && interrupted.said.contains("unfinished"),
        "{}",
        interrupted.said
    );
    assert!(interrupted.out.starts_with(r#"{"unfinished":true,"#));
    assert_eq!(run(&database, &["eval", "-", "a a"], &interrupted.out).out, "2\n");
    let advice = interrupted.said.lines().last().unwrap().replacen("wfalearn", "\"$0\"", 1);
    let mut shell = Command::new("sh");
    shell
        .args(["-c", &advice, BINARY])
        .current_dir(database.folder.path())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    assert_counts(&database, &finish(shell.spawn().unwrap()));
    assert_eq!(asked_twice(&database), 0);
}

#[test]
fn a_failing_command_is_reported_with_the_word_and_the_likely_cause() {
    let database = Database::sqlite();
    for (script, mentions) in [
        ("exit 3", ["empty word", "exit status: 3"]),
        ("read line; echo 1", ["the word \"", "--once"]),
        ("cat > /dev/null; echo 1", ["empty word", "buffers"]),
        ("exec sleep 30", ["empty word", "--timeout"]),
        ("read line; echo ready", ["\"ready\"", "standard error"]),
        ("while read line; do printf '1\\n2\\n'; done", ["empty word", "more than one line"]),
    ] {
        let failed = run(&database, &[&LEARN[..], &["--timeout", "1", "--", "sh", "-c", script]].concat(), "");
        assert!(
            failed.code == 1 && mentions.iter().all(|text| failed.said.contains(text)),
            "{script}: {}",
            failed.said
        );
    }
    assert_eq!(run(&database, &["learn", "--", "cat"], "").code, 2);
}

#[test]
fn an_https_server_gets_a_tls_handshake() {
    let listener = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
    let url = format!("https://{}", listener.local_addr().unwrap());
    let first_byte = std::thread::spawn(move || {
        let mut byte = [0];
        listener.accept().unwrap().0.read_exact(&mut byte).unwrap();
        byte[0]
    });
    let refused = run(&Database::sqlite(), &["sessions", "--server", &url], "");
    assert!(refused.code == 1 && refused.said.contains("does not answer"), "{}", refused.said);
    assert_eq!(first_byte.join().unwrap(), 0x16, "the content type of a handshake record");
}

/// Prints 1 for two passwords, and writes each line to the file `asked`.
const PASSWORDS: &str = r#"while read -r line; do echo "$line" >> asked; case $line in cabbagebed|fedface) echo 1;; *) echo 0;; esac; done"#;

#[test]
fn a_done_session_takes_examples_symbols_and_more_tests() {
    let database = Database::sqlite();
    let learn = |flags: &[&str]| {
        run(
            &database,
            &[&["learn", "--separator", "", "--no-recheck"], flags, &["--", "sh", "-c", PASSWORDS]].concat(),
            "",
        )
    };
    let empty = learn(&["--semiring", "boolean", "--alphabet", "a,b,c,d,e,g", "--tests", "100"]);
    assert!(empty.code == 0 && empty.said.contains("warning: Every answer was zero"), "{}", empty.said);
    let id = empty.said.split_whitespace().nth(1).unwrap();

    let one = learn(&["--resume", id, "--example", "cabbagebed"]);
    assert!(!one.said.contains("warning") && one.said.contains("It agrees with"), "{}", one.said);
    assert_eq!(run(&database, &["eval", "-", "cabbagebed", "cabbage"], &one.out).out, "1\n0\n");

    std::fs::write(database.folder.path().join("words"), "\u{feff}f e d f a c e \r\n\r\n[\"f\"]\r\n").unwrap();
    let unknown = learn(&["--resume", id, "--examples", "words"]);
    assert!(unknown.code == 2 && unknown.said.contains("words: line 1: \"f\" is not in"), "{}", unknown.said);
    let dropped = learn(&["--resume", id, "--alphabet", "a,b,c,d,e,f"]);
    assert!(dropped.code == 2 && dropped.said.contains("\"g\" is missing"), "{}", dropped.said);
    let two = learn(&["--resume", id, "--alphabet", "a,b,c,d,e,f,g", "--examples", "words"]);
    assert_eq!(run(&database, &["eval", "-", "cabbagebed", "fedface", "f"], &two.out).out, "1\n1\n0\n");

    let asked = || std::fs::read_to_string(database.folder.path().join("asked")).unwrap().lines().count();
    let before = asked();
    assert!(learn(&["--resume", id, "--tests", "50"]).said.contains("a larger --tests"));
    assert_eq!(asked(), before);
    assert_eq!(learn(&["--resume", id, "--tests", "1000"]).out, two.out);
    assert!((before + 200..=before + 1000).contains(&asked()), "{before} {}", asked());
    assert_eq!(asked_twice(&database), 0);
}

#[test]
fn a_budget_is_spent_to_the_last_question_and_gives_a_marked_hypothesis() {
    let database = Database::sqlite();
    for (format, mark) in [("json", "\"unfinished\":true"), ("dot", "// unfinished")] {
        let spent = run(
            &database,
            &[&LEARN[..], &["--budget", "37", "--format", format, "--", "sh", "-c", COUNTER]].concat(),
            "",
        );
        assert!(spent.code == 1 && spent.said.contains("It agrees with 37 words"), "{}", spent.said);
        assert!(spent.out.contains(mark));
        assert_eq!(run(&database, &["eval", "-", "a a a"], &spent.out).out, "3\n");
    }
}

/// Counts the symbols of each line. Every hundredth answer is one too many, however often it is started.
const ERRING: &str = r#"set -f; n=$(cat asked 2>/dev/null | wc -l); while read -r line; do echo "$line" >> asked;
    n=$((n + 1)); set -- $line; echo $(($# + (n % 100 == 0))); done"#;

#[test]
fn a_command_that_errs_ends_with_the_command_that_learns_it() {
    let database = Database::sqlite();
    let noticed = run(&database, &[&LEARN[..5], &["--", "sh", "-c", ERRING]].concat(), "");
    assert!(noticed.code == 1 && noticed.out.is_empty(), "{}", noticed.said);
    assert!(
        noticed.said.contains("has the weight") && noticed.said.contains("this answer gives it"),
        "{}",
        noticed.said
    );
    let advice = noticed.said.split("\n  wfalearn ").last().unwrap();
    assert!(advice.contains("--unreliable"));
    let mut shell = Command::new("sh");
    shell.current_dir(database.folder.path()).args(["-c", &format!("\"$0\" {advice}"), BINARY]);
    let learned = finish(shell.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap());
    assert_counts(&database, &learned);
    assert!(["done: 2 states", " repeats", "were wrong", "Disputed: "].iter().all(|part| learned.said.contains(part)));
}

#[test]
fn a_few_words_are_asked_again_unless_a_flag_says_not_to() {
    for (flags, twice) in [(&[][..], 8), (&["--no-recheck"], 0)] {
        let database = Database::sqlite();
        let learned = run(&database, &[&LEARN[..7], flags, &["--", "sh", "-c", COUNTER]].concat(), "");
        assert_counts(&database, &learned);
        assert_eq!(asked_twice(&database), twice);
        assert_eq!(learned.said.contains("8 words were asked again"), twice > 0);
    }
}

#[test]
fn a_command_that_changes_late_in_a_run_is_noticed() {
    let database = Database::sqlite();
    let shifts = r#"set -f; n=0; while read -r line; do n=$((n + 1)); set -- $line; echo $(($# + (n > 120))); done"#;
    let noticed = run(&database, &[&LEARN[..7], &["--", "sh", "-c", shifts]].concat(), "");
    assert!(noticed.code == 1 && noticed.said.contains("--unreliable"), "{}", noticed.said);
}

#[test]
fn a_token_or_an_exit_status_says_that_a_word_has_no_answer() {
    let database = Database::sqlite();
    let refusing =
        |how: &str| format!(r#"set -f; while read -r line; do set -- $line; [ $# -gt 12 ] && {how} || echo $#; done"#);
    for (flags, how) in [
        (&["--unanswerable", "TOO LONG"][..], "echo TOO LONG"),
        (&["--unanswerable-status", "124"], "exit 124"),
        (&["--unanswerable-status", "124", "--once"], "echo killed && exit 124"),
    ] {
        let learned = run(&database, &[&LEARN[..7], flags, &["--", "sh", "-c", &refusing(how)]].concat(), "");
        assert_counts(&database, &learned);
        assert!(learned.said.contains(" unanswerable"), "{}", learned.said);
    }
    let stopped = run(&database, &[&LEARN[..7], &["--unanswerable", "0", "--", "sh", "-c", COUNTER]].concat(), "");
    assert!(stopped.code == 1 && stopped.said.contains("needs the answer to"), "{}", stopped.said);
    let id = stopped.said.split_whitespace().nth(1).unwrap();
    assert_counts(&database, &run(&database, &["learn", "--resume", id, "--", "sh", "-c", COUNTER], ""));
}

#[test]
fn a_guess_is_said_on_standard_error_and_words_may_end_in_a_return_alone() {
    let database = Database::sqlite();
    std::fs::write(database.folder.path().join("costs.att"), "0 0 a 2\r0\r").unwrap();
    let weighed = run(&database, &["eval", "costs.att"], "a\r\raa\r\naaa");
    assert_eq!(weighed.out, "2\n0\n4\n6\n");
    assert!(weighed.said.starts_with("warning: costs.att: ") && weighed.said.contains("min-plus is assumed"));
    assert_eq!(run(&database, &["eval", "costs.att", "--semiring", "min-plus", "a"], "").said, "");
}
