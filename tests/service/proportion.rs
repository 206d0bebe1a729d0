//! Sparse input costs in proportion to its size. The server's limits on memory and time would refuse anything else.

use crate::support::*;

fn register(server: &Server, semiring: &str, text: String) -> String {
    let registered = server.post(&format!("/v1/automata?semiring={semiring}"), text);
    format!("/v1/automata/{}", registered["id"].as_str().unwrap())
}

fn weights(server: &Server, automaton: &str, words: &[String]) -> Value {
    server.post(&format!("{automaton}/membership"), json!({"words": words}))["weights"].take()
}

fn lines(count: usize, line: impl Fn(usize) -> String) -> String {
    (0..count).map(|state| line(state) + "\n").collect()
}

#[test]
fn long_chains_are_minimised_in_little_memory() {
    let database = Database::sqlite();
    let server = Server::start(&database, &["--max-memory", "256"]);
    let chain = |states: usize| lines(states - 1, |state| format!("{state} {} a 1", state + 1));
    let periodic = lines(50_000, |state| format!("{state} {}", [1, 2, 4, 9][state % 4]));
    let words = [0, 3, 6, 1999, 2000, 50_001].map(|length| "a".repeat(length));
    for (text, fewest) in [
        (chain(50_000) + "49999 0 a 1\n" + &periodic, 4),
        (chain(50_000) + "49999 0 a 2\n49999 4 a -1\n" + &periodic, 4),
        (chain(50_000) + "3 5\n", 4),
        (chain(2000) + "1999 5\n", 2000),
    ] {
        for semiring in ["integer", "rational", "mod:1000003"] {
            let given = register(&server, semiring, text.clone());
            let minimal = server.post(&format!("{given}/minimize"), "");
            assert_eq!(minimal["state_count"], fewest);
            let minimal = format!("/v1/automata/{}", minimal["id"].as_str().unwrap());
            assert_eq!(weights(&server, &minimal, &words), weights(&server, &given, &words));
            let verdict = server.post(&format!("{given}/equivalence"), json!({"hypothesis": server.get(&minimal)}));
            assert_eq!(verdict["equivalent"], true);
        }
    }
}

#[test]
fn thirty_thousand_silent_transitions_are_removed_in_little_memory() {
    let database = Database::sqlite();
    let server = Server::start(&database, &["--max-memory", "256"]);
    let chain = lines(30_000, |state| format!("{state} {} <eps> 1", state + 1));
    let words = ["".into(), "a".into(), "aa".into()];
    for (semiring, rest, expected) in [
        ("integer", "30000 30000 a 2\n30000 3\n".into(), ["3", "6", "12"]),
        ("integer", lines(30_000, |state| format!("{state} 0 a 1")) + "30000 1\n", ["1", "30000", "900000000"]),
        ("min-plus", "30000 0 <eps> 1\n7 7 a 2\n9 0\n".into(), ["9", "11", "13"]),
        ("rational", "30000 0 <eps> 1/2\n7 7 a 1\n9 1\n".into(), ["2", "4", "8"]),
    ] {
        let automaton = register(&server, semiring, chain.clone() + &rest);
        assert_eq!(weights(&server, &automaton, &words), json!(expected));
    }
}
