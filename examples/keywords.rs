//! Adds a source of test words from outside the crate: `cargo run --example keywords`.
//!
//! A filter refuses text that holds a keyword. Random letters never spell one, but we know which words are likely.

use wfalearn::testing::{TestContext, TestSource};
use wfalearn::{Alphabet, Answer, MachineKind, ModelLearner, Options, Result, Word};

/// Tries each word of a dictionary from each state of the hypothesis.
struct Dictionary(Vec<Word>);

impl TestSource for Dictionary {
    fn word(&self, context: &TestContext, index: u64, _seed: u64) -> Word {
        let index = index as usize;
        let state = index / self.0.len() % context.states();
        [context.access(state), &self.0[index % self.0.len()]].concat()
    }
}

fn main() -> Result<()> {
    let alphabet = Alphabet::new(('a'..='z').map(String::from))?;
    let filter = |word: &[&str]| Answer::text(!word.concat().contains("truncate"));
    let learner = || ModelLearner::new(MachineKind::Dfa.into(), alphabet.clone(), Options::testing());

    let plain = learner()?.run(filter)?;
    println!("With the built-in tests, the states: {}", plain.states());

    let spell = |text: &str| alphabet.word(&text.chars().map(String::from).collect::<Vec<_>>());
    let keywords = ["select", "insert", "update", "truncate"].into_iter().map(spell).collect::<Result<_>>()?;
    let mut learner = learner()?;
    learner.add_test_source(Dictionary(keywords));
    let model = learner.run(filter)?;
    println!("With the dictionary too: {}", model.states());
    assert_eq!(model.states(), "truncate".len() + 1);
    Ok(())
}
