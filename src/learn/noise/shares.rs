//! Counts the replies of each transition of a Mealy machine that is about to be the result.

use serde::{Deserialize, Serialize};

use super::beliefs::Beliefs;
use super::suspects::ErrorCount;
use crate::budget::Budget;
use crate::error::Result;
use crate::model::machine::Machine;
use crate::model::word::{Symbol, Word, distinct, extended};

/// Each transition is taken this often. A reply with a share of 0.3 is then missed once in 300 times.
const FEWEST_PASSES: u32 = 16;
/// A transition whose other replies are less likely than this to be errors is asked on its own, this often.
const DOUBTFUL: f64 = 2.0;
const ANSWERS_IF_DOUBTFUL: u32 = 48;
/// The state behind a varying transition is identified this often, with each of its identifiers.
const ANSWERS_IF_VARYING: u32 = 64;
/// Of the words that have gone wrong after a second reply, this number are asked this often.
const MOST_DEPARTURES: usize = 3;
const ANSWERS_IF_DEPARTED: u32 = 24;
/// A reply is listed if it has this share and this count.
const LEAST_LISTED_SHARE: f64 = 0.02;
const FEWEST_LISTED: u32 = 3;
/// Shares are rounded to this number of parts.
const PARTS: f64 = 1000.0;

/// A transition with several real replies. It is stored.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct VaryingTransition {
    pub state: usize,
    /// A word that ends with the transition.
    pub word: Word,
    /// The commonest first.
    pub shares: Vec<(String, f64)>,
}

/// The replies that each transition of a machine has had, in all the answers so far.
pub(crate) struct ReplyCounts<'a> {
    beliefs: &'a Beliefs,
    machine: &'a Machine,
    /// A word for each state.
    access: &'a [Word],
    transitions: Vec<TransitionReplies<'a>>,
    /// The first words that have gone wrong after a second reply, each up to that step.
    departures: Vec<Word>,
}

#[derive(Clone, Default)]
struct TransitionReplies<'a> {
    /// The real ones, with their counts.
    replies: Vec<(&'a str, u32)>,
    /// Here every reply but the machine's is an error.
    count: ErrorCount,
}

impl<'a> ReplyCounts<'a> {
    pub fn new(beliefs: &'a Beliefs, machine: &'a Machine, access: &'a [Word], budget: Budget) -> Result<Self> {
        let transitions = vec![TransitionReplies::default(); machine.targets.len()];
        let mut counts = Self { beliefs, machine, access, transitions, departures: Vec::new() };
        for (place, (word, answer)) in beliefs.answers().enumerate() {
            budget.tick(place)?;
            counts.add(&word, &answer.labels());
        }
        Ok(counts)
    }

    /// An answer counts up to its first wrong output.
    fn add(&mut self, word: &[Symbol], outputs: &[&'a str]) {
        let mut state = self.machine.start;
        let mut has_varied = false;
        for (step, (&input, &output)) in word.iter().zip(outputs).enumerate() {
            let (target, usual) = self.machine.step(state, input);
            let transition = &mut self.transitions[state * self.machine.alphabet.len() + input as usize];
            transition.count.add(word.len(), f64::from(output != usual));
            if output != usual && !self.beliefs.votes.are_alike(input, output, usual) {
                if has_varied && self.departures.len() < MOST_DEPARTURES {
                    self.departures.push(word[..=step].to_vec());
                }
                return;
            }
            match transition.replies.iter_mut().find(|(reply, _)| *reply == output) {
                Some((_, count)) => *count += 1,
                None => transition.replies.push((output, 1)),
            }
            has_varied |= output != usual;
            state = target;
        }
    }

    /// The question that must come before the shares are trusted. Fails if the next state varies too.
    pub fn question(&self, budget: Budget) -> Result<Vec<Word>> {
        let beliefs = self.beliefs;
        let mut question = Vec::new();
        for (place, TransitionReplies { count, .. }) in self.transitions.iter().enumerate() {
            budget.tick(place)?;
            let word = self.word(place);
            let answers = if beliefs.votes.variation.errors_by_input.improbability(*count) >= DOUBTFUL {
                ANSWERS_IF_DOUBTFUL
            } else {
                let lacking = FEWEST_PASSES.saturating_sub(count.steps as u32);
                FEWEST_PASSES.min(beliefs.votes.of_word(&word).answers + lacking)
            };
            question.extend(beliefs.until_answered(&word, answers));
        }
        let continued = self.continuations(budget)?;
        question.extend(continued.iter().flat_map(|word| beliefs.until_answered(word, ANSWERS_IF_VARYING)));
        question.extend(self.departures.iter().flat_map(|word| beliefs.until_answered(word, ANSWERS_IF_DEPARTED)));
        for word in &continued {
            if question.is_empty() {
                question = beliefs.check_independence(word, &self.machine.alphabet, budget)?;
            }
        }
        Ok(question)
    }

    pub fn varying(&self) -> Vec<VaryingTransition> {
        let of_transition = |(place, transition): (usize, &TransitionReplies)| {
            let shares = transition.shares();
            let state = place / self.machine.alphabet.len();
            (shares.len() > 1).then(|| VaryingTransition { state, word: self.word(place), shares })
        };
        self.transitions.iter().enumerate().filter_map(of_transition).collect()
    }

    /// Each word that ends with a varying reply, followed by the same input and by each identifier of its target.
    fn continuations(&self, budget: Budget) -> Result<Vec<Word>> {
        let mut varying = self.beliefs.votes.variation.words.clone();
        varying.extend(self.varying().into_iter().map(|transition| transition.word));
        if varying.is_empty() {
            return Ok(Vec::new());
        }
        let identifiers = self.machine.identifiers(budget)?;
        let mut words = Vec::new();
        for word in varying {
            words.push(extended(&word, word[word.len() - 1]));
            let target = self.machine.run(self.machine.start, &word);
            words.extend(identifiers[target].iter().map(|suffix| [&word[..], suffix].concat()));
        }
        Ok(distinct(words))
    }

    fn word(&self, transition: usize) -> Word {
        let symbols = self.machine.alphabet.len();
        extended(&self.access[transition / symbols], (transition % symbols) as Symbol)
    }
}

impl TransitionReplies<'_> {
    fn shares(&self) -> Vec<(String, f64)> {
        let least = LEAST_LISTED_SHARE * self.count.steps;
        let mut listed = self.replies.clone();
        listed.retain(|&(_, count)| count >= FEWEST_LISTED && f64::from(count) >= least);
        listed.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
        let total: u32 = listed.iter().map(|(_, count)| count).sum();
        let share = |count: u32| (PARTS * f64::from(count) / f64::from(total)).round() / PARTS;
        listed.into_iter().map(|(reply, count)| (reply.to_owned(), share(count))).collect()
    }
}

impl VaryingTransition {
    /// Gives the transition of `machine` its shares, and the commonest reply as its output.
    pub fn apply_to(&self, machine: &mut Machine) {
        let input = self.word[self.word.len() - 1];
        let commonest = machine.names.intern(&self.shares[0].0);
        machine.labels[self.state * machine.alphabet.len() + input as usize] = commonest;
        machine.shares.insert((self.state as u32, input), self.shares.clone());
    }
}
