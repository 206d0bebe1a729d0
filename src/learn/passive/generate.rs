//! Draws words from a model.

use super::sample::Sample;
use crate::budget::Budget;
use crate::error::{Code, Result};
use crate::limits::Limits;
use crate::model::Model;
use crate::model::distribution::pick;
use crate::model::machine::Machine;
use crate::model::word::{Word, random_word};

/// Where nothing says how long words are, they have up to this number of symbols.
const LONGEST_UNIFORM: usize = 20;

/// A sample of this `count` of words. A distribution draws them by their probability. A fitted machine walks as its log
/// did, and any other model gets uniform words of up to 20 symbols; those have the model's answers.
pub fn generate(model: &Model, count: usize, seed: u64, budget: Budget) -> Result<Sample> {
    let longest = Limits::DEFAULT.max_word;
    let too_long = || {
        Code::LimitExceeded.because(format!("a word went on past {longest} symbols, so the model may never end one"))
    };
    let mut sample = Sample::new(model.kind.clone(), model.alphabet().clone());
    if let Some(distribution) = model.to_distribution() {
        for (line, word) in (1..=count).zip(distribution.draw(seed, longest)) {
            budget.check()?;
            sample.push_checked(line, &word.ok_or_else(too_long)?, None);
        }
        return Ok(sample);
    }
    let mut rng = fastrand::Rng::with_seed(seed);
    let walks = model.as_machine().and_then(|machine| Some((machine, shares_of_inputs(machine)?)));
    let symbols = model.alphabet().len();
    for line in 1..=count {
        budget.check()?;
        let word = match &walks {
            Some((machine, shares)) => walk(machine, shares, longest, &mut rng).ok_or_else(too_long)?,
            None if symbols == 0 => Word::new(),
            None => {
                let length = rng.usize(..=LONGEST_UNIFORM);
                random_word(&mut rng, length, symbols)
            }
        };
        let answer = model.evaluate(word.clone(), budget)?;
        model.kind.check_printable(&answer, &Limits::DEFAULT)?;
        sample.push_checked(line, &word, Some(answer));
    }
    Ok(sample)
}

/// For each state, the share of its visits that went on with each input. `None` if the machine has no counts.
fn shares_of_inputs(machine: &Machine) -> Option<Vec<Vec<f64>>> {
    let mut counts = vec![vec![0.0; machine.alphabet.len()]; machine.states];
    let mut arrivals = vec![0.0; machine.states];
    for (&(state, symbol), &count) in &machine.seen {
        counts[state as usize][symbol as usize] = count as f64;
        arrivals[machine.next(state as usize, symbol)] += count as f64;
    }
    let departures: Vec<f64> = counts.iter().map(|counts| counts.iter().sum()).collect();
    let steps: f64 = departures.iter().sum();
    // The counts do not tell how many traces ended in the start state. At least one trace began there, and traces are
    // taken to be short if none ended anywhere else.
    let begun = departures[machine.start] - arrivals[machine.start];
    arrivals[machine.start] += if begun > 0.0 { begun } else { steps / LONGEST_UNIFORM as f64 };
    for (state, counts) in counts.iter_mut().enumerate() {
        let visits = arrivals[state].max(departures[state]).max(1.0);
        for count in counts {
            *count /= visits;
        }
    }
    (steps > 0.0).then_some(counts)
}

fn walk(machine: &Machine, shares: &[Vec<f64>], longest: usize, rng: &mut fastrand::Rng) -> Option<Word> {
    let mut word = Word::new();
    let mut state = machine.start;
    while let Some(symbol) = pick(rng, shares[state].iter().copied()) {
        if word.len() == longest {
            return None;
        }
        word.push(symbol as u32);
        state = machine.next(state, symbol as u32);
    }
    Some(word)
}
