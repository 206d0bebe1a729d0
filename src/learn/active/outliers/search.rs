//! A local search for a machine with few states and few errors on a sample.
//!
//! Each state has the label of most of the words that end in it. A transition is redirected if that saves errors, and a
//! state is merged into another unless that costs too many. So a state survives only if several words need it.

use std::cmp::Reverse;

use super::sample::LabelledWords;
use crate::budget::Budget;
use crate::error::Result;
use crate::model::commonest;
use crate::model::machine::{Label, Machine, MachineKind, ReplyShares};
use crate::model::word::{Alphabet, Symbol, Word};

/// A state must save this number of errors, and a new target of a transition this number.
const STATE_PRICE: usize = 4;
const REDIRECTION_PRICE: usize = 2;
/// Where a larger share of the words are wrong, a change must also save this number of standard deviations.
const GUESSING: f64 = 0.3;
const DEVIATIONS: f64 = 2.0;
/// The share of the words that a dominant label has.
const DOMINANT: f64 = 0.65;

/// The machine that the search reaches from these `targets`, which has one for each state and symbol. State 0 is the start.
pub(super) fn fit_machine(
    kind: MachineKind,
    alphabet: &Alphabet,
    targets: Vec<u32>,
    sample: &LabelledWords,
    budget: Budget,
) -> Result<Machine> {
    let states = targets.len().checked_div(alphabet.len()).unwrap_or(1);
    let (alphabet, names, shares) = (alphabet.clone(), sample.names.clone(), ReplyShares::new());
    let machine = Machine {
        kind,
        alphabet,
        states,
        start: 0,
        targets,
        labels: vec![0; states],
        names,
        shares,
        seen: Default::default(),
    };
    let mut search = LocalSearch { machine, sample, passes: Vec::new(), starts: Vec::new(), budget };
    search.update()?;
    while search.redirect_transitions()? | search.merge_states()? {}
    search.choose_start()?;
    search.machine.minimize(budget)
}

struct LocalSearch<'a> {
    machine: Machine,
    sample: &'a LabelledWords,
    /// For each transition, the words that take it. Those that the machine is wrong on come first.
    passes: Vec<Vec<Pass>>,
    /// Every word, as it passes the start.
    starts: Vec<Pass>,
    budget: Budget<'a>,
}

/// A way into a state.
enum Entrance {
    AtTheStart,
    By(usize),
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Pass {
    is_right: bool,
    /// Its place in the sample.
    word: u32,
    /// The length of its prefix that ends with the transition, the first time.
    length: u32,
}

impl LocalSearch<'_> {
    /// Labels the states, and lists the passes.
    fn update(&mut self) -> Result<()> {
        let machine = &mut self.machine;
        let mut ends: Vec<Vec<Label>> = vec![Vec::new(); machine.states];
        for (word, &label) in self.sample.words.iter().zip(&self.sample.labels) {
            ends[machine.run(machine.start, word)].push(label);
        }
        for (label, ending) in machine.labels.iter_mut().zip(ends) {
            *label = commonest(ending).unwrap_or(*label);
        }
        self.passes = vec![Vec::new(); machine.targets.len()];
        self.starts.clear();
        for (place, (word, &label)) in self.sample.words.iter().zip(&self.sample.labels).enumerate() {
            self.budget.tick(place)?;
            let is_right = machine.labels[machine.run(machine.start, word)] == label;
            self.starts.push(Pass { is_right, word: place as u32, length: 0 });
            let mut state = machine.start;
            for (length, &symbol) in (1..).zip(word) {
                let passes = &mut self.passes[state * machine.alphabet.len() + symbol as usize];
                if passes.last().is_none_or(|last| last.word != place as u32) {
                    passes.push(Pass { is_right, word: place as u32, length });
                }
                state = machine.next(state, symbol);
            }
        }
        for passes in &mut self.passes {
            passes.sort_by_key(|pass| pass.is_right);
        }
        Ok(())
    }

    /// Says whether anything has changed.
    fn redirect_transitions(&mut self) -> Result<bool> {
        let mut has_changed = false;
        for transition in 0..self.machine.targets.len() {
            let passes = self.passes[transition].clone();
            if let Some(most) = errors(&passes).checked_sub(REDIRECTION_PRICE + luck(&passes)) {
                has_changed |=
                    self.redirect(self.machine.targets[transition], &[Entrance::By(transition)], &passes, most)?;
            }
        }
        Ok(has_changed)
    }

    /// The states that are furthest from the start go first. Says whether anything has changed.
    fn merge_states(&mut self) -> Result<bool> {
        let mut has_changed = false;
        for state in (0..self.machine.states as u32).rev() {
            let mut entries = Vec::new();
            let mut passes = Vec::new();
            for transition in (0..self.passes.len()).filter(|&transition| self.machine.targets[transition] == state) {
                entries.push(Entrance::By(transition));
                passes.extend_from_slice(&self.passes[transition]);
            }
            if state as usize == self.machine.start {
                entries.push(Entrance::AtTheStart);
                passes.extend_from_slice(&self.starts);
            }
            passes.sort_unstable();
            passes.dedup_by_key(|pass| pass.word);
            if !passes.is_empty() {
                has_changed |=
                    self.redirect(state, &entries, &passes, errors(&passes) + luck(&passes) + STATE_PRICE - 1)?;
            }
        }
        Ok(has_changed)
    }

    /// Leads some `entries` of the state `old` to the other state that leaves the fewest errors among their `passes`.
    /// It does nothing, and says so, if each leaves more than `most`.
    fn redirect(&mut self, old: u32, entries: &[Entrance], passes: &[Pass], most: usize) -> Result<bool> {
        let mut best = old;
        let mut to_beat = most + 1;
        for target in self.used_states().into_iter().filter(|&state| state != old) {
            self.budget.check()?;
            self.point(entries, target);
            let errors = passes.iter().filter(|pass| self.is_wrong(pass, target)).take(to_beat).count();
            if errors < to_beat {
                best = target;
                to_beat = errors;
            }
        }
        self.point(entries, best);
        if best != old {
            self.update()?;
        }
        Ok(best != old)
    }

    /// Two starts may differ on a single word, which may be an outlier. Of those that are within one error of the best,
    /// it takes the one that gives a dominant label most often, since an outlier then most often has another.
    fn choose_start(&mut self) -> Result<()> {
        let most = errors(&self.starts) + 1;
        let mut candidates = Vec::new();
        for state in self.used_states() {
            self.budget.check()?;
            candidates
                .push((state, self.starts.iter().filter(|pass| self.is_wrong(pass, state)).take(most + 1).count()));
        }
        let fewest = candidates.iter().map(|&(_, errors)| errors).min().unwrap_or(0);
        candidates.retain(|&(_, errors)| errors <= fewest + 1);
        let labels = &self.sample.labels;
        let share = |label: &Label| labels.iter().filter(|other| *other == label).count() as f64 / labels.len() as f64;
        let usual = commonest(labels.clone()).filter(|label| share(label) >= DOMINANT);
        let usual_words = |start: u32| {
            let label = |word: &Word| self.machine.labels[self.machine.run(start as usize, word)];
            self.sample.words.iter().filter(|word| Some(label(word)) == usual).count()
        };
        if let Some(&(start, _)) =
            candidates.iter().max_by_key(|&&(state, errors)| (usual_words(state), Reverse(errors)))
        {
            self.machine.start = start as usize;
        }
        Ok(())
    }

    /// Those that some word of the sample reaches.
    fn used_states(&self) -> Vec<u32> {
        let taken = self.machine.targets.iter().zip(&self.passes).filter(|(_, passes)| !passes.is_empty());
        let mut states: Vec<u32> = taken.map(|(&target, _)| target).chain([self.machine.start as u32]).collect();
        states.sort_unstable();
        states.dedup();
        states
    }

    fn point(&mut self, entries: &[Entrance], target: u32) {
        for entry in entries {
            match *entry {
                Entrance::AtTheStart => self.machine.start = target as usize,
                Entrance::By(transition) => self.machine.targets[transition] = target,
            }
        }
    }

    fn is_wrong(&self, pass: &Pass, target: u32) -> bool {
        let rest: &[Symbol] = &self.sample.words[pass.word as usize][pass.length as usize..];
        self.machine.labels[self.machine.run(target as usize, rest)] != self.sample.labels[pass.word as usize]
    }
}

/// The errors that a change may save by chance. That takes words on which the machine is little better than a coin.
fn luck(passes: &[Pass]) -> usize {
    let errors = errors(passes) as f64;
    if errors > GUESSING * passes.len() as f64 { (DEVIATIONS * errors.sqrt()) as usize } else { 0 }
}

fn errors(passes: &[Pass]) -> usize {
    passes.iter().filter(|pass| !pass.is_right).count()
}
