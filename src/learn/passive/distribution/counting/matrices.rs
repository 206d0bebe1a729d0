//! Dense matrices, one for each symbol. They hold the weights of an automaton, or how often each weight was used.

use super::lanes::{LANES, Lanes};

#[derive(Clone)]
pub(crate) struct SymbolMatrices {
    pub states: usize,
    pub symbols: usize,
    /// The length of a row. It is padded with zeros, so that vector instructions take it whole.
    pub width: usize,
    /// The rows by state and then by symbol. The initial vector follows them, and then the final one.
    pub cells: Vec<f32>,
}

impl SymbolMatrices {
    pub fn zero(states: usize, symbols: usize) -> Self {
        let width = states.next_multiple_of(LANES);
        Self { states, symbols, width, cells: vec![0.0; (states * symbols + 2) * width] }
    }

    #[inline(always)]
    pub fn row(&self, state: usize, symbol: usize) -> &[f32] {
        &self.cells[(state * self.symbols + symbol) * self.width..][..self.width]
    }

    #[inline(always)]
    pub fn row_mut(&mut self, state: usize, symbol: usize) -> &mut [f32] {
        &mut self.cells[(state * self.symbols + symbol) * self.width..][..self.width]
    }

    #[inline(always)]
    pub fn initial(&self) -> &[f32] {
        self.row(self.states, 0)
    }

    #[inline(always)]
    pub fn initial_mut(&mut self) -> &mut [f32] {
        self.row_mut(self.states, 0)
    }

    #[inline(always)]
    pub fn finals(&self) -> &[f32] {
        self.row(self.states, 1)
    }

    #[inline(always)]
    pub fn finals_mut(&mut self) -> &mut [f32] {
        self.row_mut(self.states, 1)
    }

    /// The sum of each row of `state`, and last its final entry.
    pub fn emissions(&self, state: usize) -> Vec<f32> {
        let of_symbols = (0..self.symbols).map(|symbol| sum(self.row(state, symbol)));
        of_symbols.chain([self.finals()[state]]).collect()
    }

    /// The rows of `state`, added up.
    pub fn targets(&self, state: usize) -> Vec<f32> {
        let mut targets = vec![0.0; self.width];
        for symbol in 0..self.symbols {
            add_scaled(&mut targets, 1.0, self.row(state, symbol));
        }
        targets
    }

    /// For counts: how often each state was visited.
    pub fn visits(&self) -> Vec<f32> {
        (0..self.states).map(|state| self.emissions(state).iter().sum()).collect()
    }

    pub fn clear_padding(&mut self) {
        for row in self.cells.chunks_mut(self.width) {
            row[self.states..].fill(0.0);
        }
    }

    pub fn scale(&mut self, factor: f32) {
        for cell in &mut self.cells {
            *cell *= factor;
        }
    }

    /// Counts over this number of other `states`. Each of its own gives its shares of what enters and leaves it to its
    /// `heirs`.
    pub fn handed_down(&self, heirs: &[Vec<(usize, f32)>], states: usize) -> Self {
        let mut result = Self::zero(states, self.symbols);
        let hand_down = |row: &[f32], scale: f32, into: &mut [f32]| {
            for (&count, heirs) in row.iter().zip(heirs).filter(|(count, _)| **count > 0.0) {
                for &(heir, share) in heirs {
                    into[heir] += scale * share * count;
                }
            }
        };
        hand_down(self.initial(), 1.0, result.initial_mut());
        hand_down(self.finals(), 1.0, result.finals_mut());
        for (state, own_heirs) in heirs.iter().enumerate() {
            for &(heir, share) in own_heirs {
                for symbol in 0..self.symbols {
                    hand_down(self.row(state, symbol), share, result.row_mut(heir, symbol));
                }
            }
        }
        result
    }
}

pub(crate) fn add_scaled(into: &mut [f32], scale: f32, row: &[f32]) {
    for (into, value) in into.iter_mut().zip(row) {
        *into += scale * value;
    }
}

pub(crate) fn sum(values: &[f32]) -> f32 {
    let (blocks, rest) = values.as_chunks::<LANES>();
    let mut sums = [0.0; LANES];
    for block in blocks {
        sums = sums.add_product(*block, [1.0; LANES]);
    }
    sums.total() + rest.iter().sum::<f32>()
}
