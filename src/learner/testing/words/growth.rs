//! The words s·A^d·e of the Wp-method (Fujiwara and others, 1991), for a state just past a known one.
//!
//! Depths 1 and 2 come first, from the newest state back, because where the hypothesis has just
//! grown there is often more. Each middle is tried with two endings: that of the state which it
//! should reach, and that of the state where it began, which finds a pair of brackets.

use fastrand::Rng;

use super::generator::{Generator, Material, shuffled};
use crate::learner::testing::graph::pick;
use crate::word::{Word, nth_word};

const ENDINGS: u64 = 2;

pub(crate) struct Growth {
    /// For one state, the middles of one or two symbols, and those of three.
    near: u64,
    far: u64,
    states: u64,
}

impl Growth {
    pub fn new(material: &Material) -> Self {
        let classes = material.graph.classes.len() as u64;
        Self { near: classes + classes.pow(2), far: classes.pow(3), states: material.graph.open.len() as u64 }
    }
}

impl Generator for Growth {
    fn count(&self) -> u64 {
        (self.near + self.far).saturating_mul(self.states * ENDINGS)
    }

    fn word(&self, material: &Material, index: u64, rng: &mut Rng) -> Word {
        let graph = &material.graph;
        let ends_as_it_began = index % ENDINGS == 1;
        let index = index / ENDINGS;
        let (age, middle) = match index.checked_sub(self.states * self.near) {
            None => (index / self.near, shuffled(index % self.near, self.near, material.seed)),
            Some(index) => {
                let place = shuffled(index, self.states.saturating_mul(self.far), material.seed);
                (place / self.far, self.near + place % self.far)
            }
        };
        let mut open = graph.newest_first.iter().copied().filter(|&state| !graph.is_sink(Some(state)));
        let state = open.nth(age as usize).unwrap_or(0);
        let classes = nth_word(1 + middle, graph.classes.len());
        let middle: Word = classes.iter().map(|&class| *pick(rng, &graph.classes[class as usize])).collect();
        let ending = match graph.states[state].identifiers.first() {
            Some(own) if ends_as_it_began => own,
            _ => graph.ending(rng, graph.run(state, &middle)),
        };
        [&graph.states[state].access, &middle, ending].concat()
    }
}
