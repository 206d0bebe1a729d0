//! The words of the mode `testing`: the sources take turns, by their shares.

use std::collections::BTreeMap;
use std::time::Duration;

use fastrand::Rng;

use super::graph::{Accumulation, StateGraph};
use super::long_pumps::{LONG_PUMP, PumpLimits, long_pumps};
use super::price::Price;
use super::shares::{History, SourceName};
use super::sources::{
    Added, Checksums, Edits, Factors, Growth, Members, Pumps, Shortest, TestContext, TestSource, TourStyle, Tours,
    Twins, Uniform, Walks,
};
use crate::learn::options::Testing;
use crate::model::word::{Word, greatest_length};

/// A long word has this many symbols, and some more for each state.
const LONG: usize = 128;
const SYMBOLS_A_STATE: usize = 2;
/// A hypothesis may be right just as far as the words that it was built from, so a pump can be this many times as long.
const BEYOND_THE_TABLE: usize = 3;
/// But not so long that a server would refuse its answer.
const LONGEST_BY_DEFAULT: usize = 50_000;
/// If the user names the number of tests, up to one in this many is a long pump. Where each step has its price, the
/// long pumps then get only this many for each test.
const TESTS_A_LONG_PUMP: u64 = 32;
const PUMPED_STEPS_A_TEST: u64 = 2;

/// While its words are known ones, a small sample draws up to this many times its size.
const MOST_REPEATS: u64 = 4;

/// A checksum's own source gives this number of words for each that the others give together.
const CHECKSUM_TESTS_FOR_EACH_OTHER: u64 = 8;

/// How many words each source has given.
pub(super) type Drawn = BTreeMap<SourceName, u64>;

pub(crate) struct RandomSuite {
    context: TestContext,
    sources: Vec<Allotment>,
    /// How many words are drawn in all.
    pub(super) size: u64,
    /// Whether the user has named that number.
    is_fixed: bool,
    /// If it is set, the sample is sized by its inputs and resets, and not by its words.
    steps: Option<u64>,
    price: Price,
    /// They are asked when all the other words have passed, so that only the last hypothesis pays for them.
    pub(super) long_pumps: Vec<Word>,
    /// For how long the words go on after that.
    pub(super) seconds: Option<Duration>,
}

struct Allotment {
    source: SourceName,
    words: Box<dyn TestSource>,
    share: u64,
}

/// The sources beside the built-in ones, and how the tours go.
#[derive(Clone)]
pub(crate) struct SourceSettings {
    pub added: Added,
    pub tours: [TourStyle; 2],
}

impl Default for SourceSettings {
    fn default() -> Self {
        Self { added: Added::default(), tours: TourStyle::BUILT_IN }
    }
}

/// What a random suite must know of a run.
pub(crate) struct RunSoFar<'a> {
    pub sources: &'a SourceSettings,
    pub testing: Testing,
    pub examples: &'a [Word],
    pub history: &'a History,
    /// The longest prefix and the longest suffix that the hypothesis was built from, together.
    pub longest_in_table: usize,
    /// Whether every answer so far was the same.
    pub is_constant: bool,
    /// Whether the hypothesis is a checksum over a large alphabet, which few words test.
    pub is_checksum: bool,
    /// The states that lead up to a limit.
    pub chain: usize,
    /// Whether it looks for limits.
    pub has_long_pumps: bool,
    /// The length from which the weights are too long, if they grow that fast.
    pub longest_by_weight: Option<usize>,
}

impl RunSoFar<'_> {
    fn most_long_pumps(&self, price: Price) -> u64 {
        let within_tests = self.testing.tests.map_or(u64::MAX, |tests| tests / TESTS_A_LONG_PUMP);
        if self.has_long_pumps { price.long_pumps.min(within_tests) } else { 0 }
    }
}

impl RandomSuite {
    pub fn new(graph: StateGraph, run: &RunSoFar) -> Self {
        if run.is_checksum {
            return Self::of_checksum(graph, run);
        }
        let price = Price::of(run.testing.effort);
        let is_fixed = run.testing.tests.is_some();
        let counts_steps = graph.outputs == Accumulation::Each;
        let steps = (counts_steps && !is_fixed).then(|| price.steps(&graph));
        let within_tests = run.testing.tests.map_or(u64::MAX, |tests| tests.saturating_mul(PUMPED_STEPS_A_TEST));
        let pump_limits = PumpLimits {
            count: run.most_long_pumps(price),
            length: run.testing.max_length.or(run.longest_by_weight),
            symbols: counts_steps.then(|| price.pumped_steps(&graph).min(within_tests)),
        };
        let long_pumps = long_pumps(&graph, &pump_limits);
        let size = match run.testing.tests {
            Some(tests) => tests - long_pumps.len() as u64,
            None => price.tests(&graph, run.chain, run.is_constant).max(run.history.patience()),
        };
        let shortest = size.saturating_mul(price.shortest_percent) / 100;
        let longest_example = greatest_length(run.examples);
        let long = LONG + SYMBOLS_A_STATE * graph.states.len() + longest_example;
        let by_default = long.max(BEYOND_THE_TABLE * run.longest_in_table).min(LONGEST_BY_DEFAULT);
        let longest = run.testing.max_length.unwrap_or(by_default);
        let long = run.testing.max_length.unwrap_or(long.min(longest));
        let seed = Rng::with_seed(run.testing.seed).u64(..);
        let context = TestContext { graph, examples: run.examples.to_vec(), long, longest, seed };
        let sources: [(SourceName, Box<dyn TestSource>); 11] = [
            (SourceName::Shortest, Box::new(Shortest::new(&context, shortest))),
            (SourceName::Growth, Box::new(Growth::new(&context))),
            (SourceName::Edits, Box::new(Edits::new(&context))),
            (SourceName::Uniform, Box::new(Uniform)),
            (SourceName::Walks, Box::new(Walks)),
            (SourceName::Members, Box::new(Members::new(&context))),
            (SourceName::Factors, Box::new(Factors::new(&context))),
            (SourceName::Pumps, Box::new(Pumps)),
            (SourceName::Twins, Box::new(Twins::new(&context))),
            (SourceName::Tours, Box::new(Tours::new(&context, run.sources.tours))),
            (SourceName::Added, Box::new(run.sources.added.clone())),
        ];
        let allotment = |(source, words)| Allotment { source, words, share: run.history.share(source, &context.graph) };
        Self {
            sources: sources.into_iter().map(allotment).collect(),
            context,
            size,
            is_fixed,
            steps,
            price,
            long_pumps,
            seconds: run.testing.seconds,
        }
    }

    /// The other sources get a few words beside those of [`Checksums`], and all that a user asks for beyond them.
    fn of_checksum(graph: StateGraph, run: &RunSoFar) -> Self {
        let own = Checksums::COUNT + Checksums::COUNT / CHECKSUM_TESTS_FOR_EACH_OTHER;
        let with_others = if run.examples.is_empty() && run.sources.added.0.is_empty() { own } else { 2 * own };
        let mut testing = run.testing;
        testing.tests = testing.tests.or(Some(with_others * Price::of(testing.effort).checksum_percent / 100));
        let mut suite = Self::new(graph, &RunSoFar { testing, is_checksum: false, has_long_pumps: false, ..*run });
        suite.context.longest = run.testing.max_length.unwrap_or(LONG_PUMP);
        suite.sources.retain(|allotment| allotment.source != SourceName::Shortest);
        let share = CHECKSUM_TESTS_FOR_EACH_OTHER * suite.sources.iter().map(|allotment| allotment.share).sum::<u64>();
        let words = Box::new(Checksums::new(&suite.context));
        suite.sources.push(Allotment { source: SourceName::Checksums, words, share });
        suite
    }

    /// Whether each step of a word has its price.
    pub(super) fn counts_steps(&self) -> bool {
        self.context.graph.outputs == Accumulation::Each
    }

    /// Whether enough has been `drawn`. `steps` counts its inputs and resets, and `asked` the questions of the whole run.
    /// A small hypothesis gets the same few words again and again, so by default those do not use up its tests.
    pub(super) fn is_over(&self, drawn: &Drawn, steps: u64, asked: u64) -> bool {
        if let Some(most) = self.steps {
            return steps >= most;
        }
        let repeats = if self.is_fixed || asked >= self.price.fewest_tests { 1 } else { MOST_REPEATS };
        drawn.values().sum::<u64>() >= self.size.saturating_mul(repeats)
    }

    /// About how many more words it takes until [`is_over`](Self::is_over).
    pub(super) fn left(&self, drawn: &Drawn, steps: u64, asked: u64) -> u64 {
        let words: u64 = drawn.values().sum();
        match self.steps {
            Some(most) => most.saturating_sub(steps).saturating_mul(words) / steps.max(1),
            None if self.is_fixed => self.size.saturating_sub(words),
            None => self.size.saturating_sub(words).max(self.price.fewest_tests.saturating_sub(asked)),
        }
    }

    /// The next word, from the source that is furthest behind its share.
    pub(super) fn draw(&self, drawn: &mut Drawn) -> Option<(SourceName, Word)> {
        let index = |allotment: &Allotment| drawn.get(&allotment.source).copied().unwrap_or(0);
        let due = |allotment: &Allotment| (index(allotment) as f64 + 0.5) / allotment.share as f64;
        let unspent =
            self.sources.iter().filter(|allotment| allotment.share > 0 && index(allotment) < allotment.words.count());
        let allotment = unspent.min_by(|a, b| due(a).total_cmp(&due(b)))?;
        let index = index(allotment);
        drawn.insert(allotment.source, index + 1);
        let stream = Rng::with_seed(self.context.seed ^ allotment.source as u64).u64(..);
        let seed = Rng::with_seed(stream ^ index).u64(..);
        let mut word = allotment.words.word(&self.context, index, seed);
        word.truncate(self.context.longest);
        Some((allotment.source, word))
    }
}
