//! Random words that bring out most of a large hypothesis's faults at once, where a teacher would show them one by one.
//!
//! A word depends only on its transition and its layer, so it is asked once and checks every later hypothesis.

use super::discrimination::LARGEST_BUCKET;
use super::frontier::Frontier;
use crate::learn::active::table::ObservationTable;
use crate::model::Facts;
use crate::model::word::{Word, random_word};

/// A Mealy machine's word tests each of its steps, so one in this many of its transitions gets one.
const MEALY_RARITY: usize = 64;
const LENGTH: usize = 16;
/// A word shows just one output of any other machine. So each transition gets one more with each counterexample,
/// which about halves the faults that are left, up to this many.
const MOST_LAYERS: usize = 8;

#[derive(Default)]
pub(super) struct Probes {
    /// For each layer, the transitions below this number have had their word.
    done: [usize; MOST_LAYERS],
}

impl Probes {
    /// Notes that a hypothesis of `table` has been refuted.
    pub fn deepen(table: &mut ObservationTable) {
        if table.prefixes.len() > LARGEST_BUCKET {
            table.probes = MOST_LAYERS.min(table.probes + 1);
        }
    }

    /// The words that are not known. There are none for a small basis.
    pub fn lacking(
        &mut self,
        frontier: &Frontier,
        table: &ObservationTable,
        facts: &Facts,
        symbols: usize,
    ) -> Vec<Word> {
        let mut words = Vec::new();
        if table.prefixes.len() <= LARGEST_BUCKET {
            return words;
        }
        let (layers, rarity) = if facts.kind.is_mealy() { (1, MEALY_RARITY) } else { (table.probes, 1) };
        for (layer, done) in self.done.iter_mut().enumerate().take(layers) {
            let transitions =
                (*done..frontier.transitions.len()).filter(|transition| transition.is_multiple_of(rarity));
            let probe = |transition: usize| {
                let mut rng = fastrand::Rng::with_seed((transition * MOST_LAYERS + layer) as u64);
                frontier.word(table, transition, &random_word(&mut rng, LENGTH, symbols))
            };
            let mut of_layer: Vec<Word> = transitions.map(probe).collect();
            facts.drop_known(&mut of_layer);
            if of_layer.is_empty() {
                *done = frontier.transitions.len();
            }
            words.append(&mut of_layer);
        }
        words
    }
}
