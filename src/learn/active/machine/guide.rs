//! A machine that is thought to be close to the target, as a guide to its states.
//!
//! Where the reference has a state that the basis has not found, its own separators are tried at once, as in
//! adaptive L# (Kruger, Junges and Rot, 2024). Elsewhere it says which candidate is likeliest. Only the answers
//! count, so a reference that is wrong costs questions and no more.

use hashbrown::{HashMap, HashSet};

use super::frontier::Frontier;
use crate::budget::Budget;
use crate::error::{Code, Result};
use crate::learn::active::table::ObservationTable;
use crate::model::machine::{Machine, ObservationTree};
use crate::model::word::{Alphabet, Symbol, Word};

/// A frontier node is given up when this number of separators has failed to show that it is a new state.
const MOST_FAILURES: u32 = 3;

/// The reference gets a transition for each of the learner's symbols, also for those that it lacks.
const MOST_TRANSITIONS: usize = 50_000_000;

pub(super) struct Guide {
    /// Minimal, and over the learner's alphabet.
    reference: Machine,
    /// For each state of the basis, where its word leads in the reference.
    places: Vec<usize>,
    separators: HashMap<(usize, usize), Word>,
    /// Transitions of the reference that were on the way to an output which the target did not give.
    doubted: HashSet<(usize, Symbol)>,
    /// For each transition of the basis.
    failures: HashMap<usize, u32>,
}

impl Guide {
    pub fn new(reference: &Machine, alphabet: &Alphabet, budget: Budget) -> Result<Self> {
        if reference.states.saturating_mul(alphabet.len()) > MOST_TRANSITIONS {
            let detail =
                format!("over this alphabet the reference would have more than {MOST_TRANSITIONS} transitions");
            return Err(Code::LimitExceeded.because(detail));
        }
        Ok(Self {
            reference: reference.over(alphabet).minimize(budget)?,
            places: Vec::new(),
            separators: HashMap::new(),
            doubted: HashSet::new(),
            failures: HashMap::new(),
        })
    }

    pub fn forget_basis(&mut self) {
        self.places.clear();
        self.failures.clear();
    }

    /// The candidate that the reference expects `transition` to lead to.
    pub fn expected(&self, frontier: &Frontier, transition: usize) -> Option<u32> {
        let place = self.place(frontier, transition);
        frontier.transitions[transition].candidates.iter().copied().find(|&state| self.places[state as usize] == place)
    }

    /// For each state of the reference that some frontier node should be and cannot, words that may show it to be new.
    pub fn questions(
        &mut self,
        frontier: &Frontier,
        table: &ObservationTable,
        seen: &ObservationTree,
        budget: Budget,
    ) -> Result<Vec<Word>> {
        for access in &table.prefixes[self.places.len()..] {
            self.places.push(self.reference.run(self.reference.start, access));
        }
        let mut words = Vec::new();
        let mut sought = HashSet::new();
        for transition in 0..frontier.transitions.len() {
            let place = self.place(frontier, transition);
            if self.expected(frontier, transition).is_none()
                && !sought.contains(&place)
                && let Some(pair) = self.parting_words(frontier, transition, table, seen, budget)?
            {
                words.extend(pair);
                sought.insert(place);
            }
        }
        Ok(words)
    }

    fn place(&self, frontier: &Frontier, transition: usize) -> usize {
        let (state, symbol) = frontier.source(transition);
        self.reference.next(self.places[state], symbol)
    }

    /// Two words, not both known, that should show the node of `transition` to be apart from its newest candidate.
    fn parting_words(
        &mut self,
        frontier: &Frontier,
        transition: usize,
        table: &ObservationTable,
        seen: &ObservationTree,
        budget: Budget,
    ) -> Result<Option<[Word; 2]>> {
        let Some(&candidate) = frontier.transitions[transition].candidates.last() else { return Ok(None) };
        let places = (self.place(frontier, transition), self.places[candidate as usize]);
        while *self.failures.get(&transition).unwrap_or(&0) < MOST_FAILURES {
            let suffix = self.separator(places, budget)?;
            let pair = [
                frontier.word(table, transition, &suffix),
                [&table.prefixes[candidate as usize][..], &suffix].concat(),
            ];
            if !pair.iter().all(|word| seen.is_known(word)) {
                return Ok(Some(pair));
            }
            *self.failures.entry(transition).or_default() += 1;
            self.separators.remove(&places);
            for (word, place) in pair.iter().zip([places.0, places.1]) {
                if seen.answer(word) != Some(self.reference.answer(word)) {
                    self.doubt(place, &suffix);
                }
            }
        }
        Ok(None)
    }

    fn doubt(&mut self, mut place: usize, suffix: &[Symbol]) {
        for &symbol in suffix {
            self.doubted.insert((place, symbol));
            place = self.reference.next(place, symbol);
        }
    }

    /// One that takes no doubted transition, if there is one.
    fn separator(&mut self, (a, b): (usize, usize), budget: Budget) -> Result<Word> {
        if let Some(known) = self.separators.get(&(a, b)) {
            return Ok(known.clone());
        }
        let is_trusted = |state, symbol| !self.doubted.contains(&(state, symbol));
        let suffix = match self.reference.separator_by(a, b, &is_trusted, budget)? {
            Some(suffix) => suffix,
            None => self.reference.separator(a, b, budget)?.unwrap_or_default(),
        };
        self.separators.insert((a, b), suffix.clone());
        Ok(suffix)
    }
}
