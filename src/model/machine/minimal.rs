//! The smallest equal machine, by partition refinement (Moore, 1956).
//!
//! States start in blocks by their outputs, and a block splits where its states lead to different blocks.
//! Only a state whose successor has just moved is looked at again, so a long chain takes linear time.

use hashbrown::HashMap;

use super::deterministic::{Label, Machine, ReplyShares, SeenCounts};
use crate::budget::Budget;
use crate::error::Result;

impl Machine {
    /// An equal machine with the fewest states. They are numbered breadth-first from the start.
    /// Where several states become one, it has the [shares](Self::shares) of the first, and the sum of their
    /// [counts](Self::seen).
    pub fn minimize(&self, budget: Budget) -> Result<Self> {
        let blocks = self.blocks(budget)?;
        let mut numbers: HashMap<usize, u32> = HashMap::from([(blocks[self.start], 0)]);
        let mut members = vec![self.start];
        let mut targets = Vec::new();
        let mut labels = Vec::new();
        let mut shares = ReplyShares::new();
        let mut next = 0;
        while let Some(&state) = members.get(next) {
            labels.extend(self.own_labels(state));
            for symbol in self.alphabet.symbols() {
                let target = self.next(state, symbol);
                let number = *numbers.entry(blocks[target]).or_insert(members.len() as u32);
                if number as usize == members.len() {
                    members.push(target);
                }
                targets.push(number);
                if let Some(replies) = self.shares.get(&(state as u32, symbol)) {
                    shares.insert((next as u32, symbol), replies.clone());
                }
            }
            next += 1;
        }
        let mut seen = SeenCounts::new();
        for (&(state, symbol), &count) in &self.seen {
            if let Some(&number) = numbers.get(&blocks[state as usize]) {
                let sum = seen.entry((number, symbol)).or_default();
                *sum = sum.saturating_add(count);
            }
        }
        let alphabet = self.alphabet.clone();
        Ok(Self {
            kind: self.kind,
            alphabet,
            states: members.len(),
            start: 0,
            targets,
            labels,
            names: self.names.clone(),
            shares,
            seen,
        })
    }

    /// For each state, a number that it shares with just those that are equal to it.
    fn blocks(&self, budget: Budget) -> Result<Vec<usize>> {
        let mut sources = vec![Vec::new(); self.states];
        for (place, &target) in self.targets.iter().enumerate() {
            sources[target as usize].push(place / self.alphabet.len());
        }
        let mut partition = Partition { blocks: vec![0; self.states], sizes: vec![self.states] };
        let mut doubtful: Vec<usize> = (0..self.states).collect();
        while !doubtful.is_empty() {
            let mut groups: HashMap<(&[Label], Vec<usize>), Vec<usize>> = HashMap::new();
            for (step, &state) in doubtful.iter().enumerate() {
                budget.tick(step)?;
                let reached = self.alphabet.symbols().map(|symbol| self.next(state, symbol));
                let blocks = reached.chain([state]).map(|state| partition.blocks[state]).collect();
                groups.entry((self.own_labels(state), blocks)).or_default().push(state);
            }
            let moved = partition.split(groups.into_values().collect());
            doubtful = moved.iter().flat_map(|&state| &sources[state]).copied().collect();
            doubtful.sort_unstable();
            doubtful.dedup();
        }
        Ok(partition.blocks)
    }
}

struct Partition {
    /// For each state.
    blocks: Vec<usize>,
    /// For each block.
    sizes: Vec<usize>,
}

impl Partition {
    /// Gives each group a block of its own, and returns the states that have moved.
    fn split(&mut self, mut groups: Vec<Vec<usize>>) -> Vec<usize> {
        // The largest comes last, when it may be all that is left of its block, and so need not move.
        groups.sort_by_cached_key(Vec::len);
        let mut moved = Vec::new();
        for group in groups {
            let old = self.blocks[group[0]];
            if group.len() == self.sizes[old] {
                continue;
            }
            self.sizes[old] -= group.len();
            for &state in &group {
                self.blocks[state] = self.sizes.len();
            }
            self.sizes.push(group.len());
            moved.extend(group);
        }
        moved
    }
}
