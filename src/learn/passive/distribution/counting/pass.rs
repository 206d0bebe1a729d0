//! One pass over a corpus: how often each weight is expected to be used. It is the forward-backward algorithm of Baum
//! and Welch.
//!
//! The words are sorted, so the pass walks their prefix tree. Going down, it multiplies a forward vector by a symbol's
//! matrix. Coming up, it multiplies the matrix by the sum of the backward vectors below. So each prefix costs three
//! products, however many words have it. Forward vectors are scaled to sum to one, and the products skip the rows of
//! states that are all but impossible.

use super::corpus::{Corpus, Counted};
use super::lanes::{LANES, Lanes};
use super::matrices::{SymbolMatrices, add_scaled};
#[cfg(target_arch = "x86_64")]
use super::x86::{Avx, Avx512};
use crate::budget::Budget;
use crate::error::Result;
use crate::model::word::Symbol;

/// A state that has less of a forward vector is left out.
const LEAST_SHARE: f32 = 1e-4;
/// Each part has its own counts to clear and to add up, so it has this many symbols for each of their rows,
const SYMBOLS_A_ROW: usize = 4;
/// and at least this many.
const SMALLEST_PART: usize = 1024;
/// The parts do not depend on the number of threads, so that the sums do not.
const MOST_PARTS: usize = 16;
/// The budget is checked between parts, so none has more symbols than this.
const LARGEST_PART: usize = 1 << 16;
/// Beside its products, a prefix costs as much as this number of them.
const ROWS_A_PREFIX: u64 = 4;

pub(crate) struct Expectation {
    pub counts: SymbolMatrices,
    pub log_likelihood: f64,
    /// About the number of multiplications that it took.
    pub work: u64,
}

pub(crate) fn expect(weights: &SymbolMatrices, corpus: &Corpus, budget: Budget) -> Result<Expectation> {
    let smallest = SMALLEST_PART.max(SYMBOLS_A_ROW * weights.states * weights.symbols);
    let count = (1 << (corpus.symbols / smallest).clamp(1, MOST_PARTS).ilog2()).max(corpus.symbols / LARGEST_PART);
    let cost = corpus.symbols / count * weights.width;
    let mut whole =
        Expectation { counts: SymbolMatrices::zero(weights.states, weights.symbols), log_likelihood: 0.0, work: 0 };
    for parts in corpus.parts(count).chunks(MOST_PARTS) {
        for part in budget.map(parts, cost, |words| walk(weights, words))? {
            add_scaled(&mut whole.counts.cells, 1.0, &part.counts.cells);
            whole.log_likelihood += part.log_likelihood;
            whole.work += part.work + weights.cells.len() as u64;
        }
    }
    for (count, weight) in whole.counts.cells.iter_mut().zip(&weights.cells) {
        *count *= weight;
    }
    Ok(whole)
}

/// In the place of each count it gives the derivative of the log-likelihood by that weight.
fn walk(weights: &SymbolMatrices, words: &[Counted]) -> Expectation {
    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("avx512f") {
        // SAFETY: the processor has the feature.
        return unsafe { walk_with_avx512(weights, words) };
    } else if is_x86_feature_detected!("avx") {
        // SAFETY: the processor has the feature.
        return unsafe { walk_with_avx(weights, words) };
    }
    PrefixWalk::new(weights, words).run::<[f32; LANES]>(words)
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx512f")]
fn walk_with_avx512(weights: &SymbolMatrices, words: &[Counted]) -> Expectation {
    PrefixWalk::new(weights, words).run::<Avx512>(words)
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx")]
fn walk_with_avx(weights: &SymbolMatrices, words: &[Counted]) -> Expectation {
    PrefixWalk::new(weights, words).run::<Avx>(words)
}

type RowBlock = [f32; LANES];

/// What belongs to one prefix of the present word.
#[derive(Clone, Copy)]
struct PrefixEnd {
    /// Where its states begin in the list of forward entries.
    first: usize,
    /// What its forward vector summed to before it was scaled.
    mass: f32,
    log_probability: f64,
}

struct PrefixWalk<'a> {
    weights: &'a SymbolMatrices,
    /// In one row.
    blocks: usize,
    found: Expectation,
    prefixes: Vec<PrefixEnd>,
    /// The forward vectors of the prefixes, one after another, as states with their shares.
    forward: Vec<(u32, f32)>,
    /// A row for each prefix. Beyond the present word they are zero.
    backward: Vec<RowBlock>,
    product: Vec<RowBlock>,
}

impl<'a> PrefixWalk<'a> {
    fn new(weights: &'a SymbolMatrices, words: &[Counted]) -> Self {
        let longest = words.iter().map(|(word, _)| word.len()).max().unwrap_or(0);
        let blocks = weights.width / LANES;
        Self {
            weights,
            blocks,
            found: Expectation {
                counts: SymbolMatrices::zero(weights.states, weights.symbols),
                log_likelihood: 0.0,
                work: 0,
            },
            prefixes: Vec::new(),
            forward: Vec::new(),
            backward: vec![[0.0; LANES]; (longest + 1) * blocks],
            product: weights.initial().as_chunks().0.to_vec(),
        }
    }

    #[inline(always)]
    fn run<L: Lanes>(mut self, words: &[Counted]) -> Expectation {
        self.push_product::<L>(0.0);
        let mut present: &[Symbol] = &[];
        for &(word, count) in words {
            let shared = present.iter().zip(word).take_while(|(a, b)| a == b).count();
            for &symbol in present[shared..].iter().rev() {
                self.go_up::<L>(symbol as usize);
            }
            for &symbol in &word[shared..] {
                self.go_down::<L>(symbol as usize);
            }
            self.end_word(count as f32);
            present = word;
        }
        for &symbol in present.iter().rev() {
            self.go_up::<L>(symbol as usize);
        }
        add_scaled(self.found.counts.initial_mut(), self.prefixes[0].mass.recip(), self.backward.as_flattened());
        self.found
    }

    #[inline(always)]
    fn last(&self) -> PrefixEnd {
        self.prefixes[self.prefixes.len() - 1]
    }

    #[inline(always)]
    fn go_down<L: Lanes>(&mut self, symbol: usize) {
        let prefix = self.last();
        let states = &self.forward[prefix.first..];
        let stride = self.weights.symbols * self.blocks;
        let of_symbol = &self.weights.cells.as_chunks().0[symbol * self.blocks..];
        for (block, product) in self.product.iter_mut().enumerate() {
            let mut sums = L::splat(0.0);
            for &(state, share) in states {
                sums = sums.add_product(L::splat(share), L::load(&of_symbol[state as usize * stride + block]));
            }
            *product = sums.store();
        }
        self.found.work += (3 * states.len() as u64 + ROWS_A_PREFIX) * self.weights.width as u64;
        self.push_product::<L>(prefix.log_probability);
    }

    /// Makes the product the forward vector of a new prefix, which follows one of this `log_probability`.
    #[inline(always)]
    fn push_product<L: Lanes>(&mut self, log_probability: f64) {
        let mut sums = L::splat(0.0);
        for block in &self.product {
            sums = sums.add_product(L::load(block), L::splat(1.0));
        }
        let mass = sums.total();
        let first = self.forward.len();
        self.prefixes.push(PrefixEnd { first, mass, log_probability: log_probability + f64::from(mass.ln()) });
        let scale = mass.recip();
        for (number, block) in (0..).zip(&self.product) {
            let mut kept = L::load(block).above(LEAST_SHARE * mass);
            while kept != 0 {
                let lane = kept.trailing_zeros();
                self.forward.push((number * LANES as u32 + lane, scale * block[lane as usize % LANES]));
                kept &= kept - 1;
            }
        }
    }

    #[inline(always)]
    fn end_word(&mut self, count: f32) {
        let prefix = self.last();
        let finals = self.weights.finals();
        let states = &self.forward[prefix.first..];
        let end: f32 = states.iter().map(|&(state, share)| share * finals[state as usize]).sum();
        self.found.log_likelihood += f64::from(count) * (prefix.log_probability + f64::from(end).ln());
        let backward = self.backward[(self.prefixes.len() - 1) * self.blocks..].as_flattened_mut();
        let scale = count / end;
        for &(state, share) in states {
            backward[state as usize] += scale * finals[state as usize];
            self.found.counts.finals_mut()[state as usize] += scale * share;
        }
    }

    #[inline(always)]
    fn go_up<L: Lanes>(&mut self, symbol: usize) {
        let blocks = self.blocks;
        let left = self.last();
        self.prefixes.pop();
        self.forward.truncate(left.first);
        let prefix = self.last();
        let (above, below) = self.backward[(self.prefixes.len() - 1) * blocks..][..2 * blocks].split_at_mut(blocks);
        let above = above.as_flattened_mut();
        let weights: &[RowBlock] = self.weights.cells.as_chunks().0;
        let counts: &mut [RowBlock] = self.found.counts.cells.as_chunks_mut().0;
        let scale = left.mass.recip();
        for &(state, share) in &self.forward[prefix.first..] {
            let first = (state as usize * self.weights.symbols + symbol) * blocks;
            let row = &weights[first..first + blocks];
            let counts = &mut counts[first..first + blocks];
            let share = L::splat(scale * share);
            let mut sums = L::splat(0.0);
            for block in 0..blocks {
                let below = L::load(&below[block]);
                sums = sums.add_product(L::load(&row[block]), below);
                counts[block] = L::load(&counts[block]).add_product(share, below).store();
            }
            above[state as usize] += scale * sums.total();
        }
        below.fill([0.0; LANES]);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::learn::passive::distribution::runs::random_counts;
    use crate::learn::passive::distribution::runs::{TargetChoice, weights_of};

    /// The probability of `word`, by plain products in double precision.
    fn probability(weights: &SymbolMatrices, word: &[Symbol]) -> f64 {
        let mut forward: Vec<f64> = weights.initial().iter().map(|&weight| weight.into()).collect();
        for &symbol in word {
            let into = |to: usize| {
                (0..weights.states).map(|from| forward[from] * f64::from(weights.row(from, symbol as usize)[to])).sum()
            };
            forward = (0..weights.width).map(into).collect();
        }
        forward.iter().zip(weights.finals()).map(|(share, &end)| share * f64::from(end)).sum()
    }

    #[test]
    fn each_count_is_the_slope_of_the_likelihood_and_every_kernel_rounds_alike() {
        let mut counts = random_counts(18, 2, &mut fastrand::Rng::with_seed(1));
        add_scaled(&mut counts.cells, 0.05, &[1.0; 2048]);
        counts.clear_padding();
        let weights = weights_of(&counts, TargetChoice::BySymbol, 0.0);
        let words: [&[Symbol]; 6] = [&[], &[0, 1], &[0, 1], &[0, 1, 1, 0], &[0, 0], &[1]];
        let log_likelihood =
            |weights: &SymbolMatrices| words.iter().map(|word| probability(weights, word).ln()).sum::<f64>();
        let corpus = Corpus::new(&words);
        let found = expect(&weights, &corpus, Budget::unlimited()).unwrap();
        assert!((found.log_likelihood - log_likelihood(&weights)).abs() < 1e-4);
        for cell in 0..weights.cells.len() {
            let mut nudged = weights.clone();
            nudged.cells[cell] *= 1.01;
            let slope = (log_likelihood(&nudged) - log_likelihood(&weights)) / 0.01;
            assert!((f64::from(found.counts.cells[cell]) - slope).abs() <= 0.01 * slope + 1e-6, "{cell}");
        }
        let plain = PrefixWalk::new(&weights, &corpus.words).run::<RowBlock>(&corpus.words).counts.cells;
        assert_eq!(walk(&weights, &corpus.words).counts.cells, plain);
        #[cfg(target_arch = "x86_64")]
        if is_x86_feature_detected!("avx") {
            // SAFETY: the processor has the feature.
            assert_eq!(unsafe { walk_with_avx(&weights, &corpus.words) }.counts.cells, plain);
        }
    }
}
