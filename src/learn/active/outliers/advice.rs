//! Notices that a run grows for the sake of lone words, from the answers that it has.

use super::rows::NoisyTable;
use super::sample::LabelledWords;
use super::search::fit_machine;
use crate::budget::Budget;
use crate::learn::observations::Observations;
use crate::model::machine::{Machine, MachineKind};
use crate::model::word::{Alphabet, Word, nth_word};

/// It looks at the first words, up to this number of symbols, with a table of the shortest words.
const MOST_SYMBOLS: usize = 200_000;
const SHORTEST_WORDS: u64 = 32;
/// With more labels, the answers are numbers.
const MOST_LABELS: usize = 16;
/// A small machine can be right on all but a few percent of the words of a black box that nests, too.
const MOST_OUTLIERS: f64 = 0.03;
/// The run must have this number of times the states of the small machine.
const GROWTH: usize = 4;
/// A state in which this share of the words end must have at least this part of its share of the outliers.
const BUSY: f64 = 0.1;
const EVEN: f64 = 0.25;
/// One word in this number counts as short.
const SHORT_PART: usize = 4;

/// A sentence for a run that has reached this number of `states`, if a far smaller machine is right on nearly every word.
pub(crate) fn suggest_outliers(observations: &Observations, alphabet: &Alphabet, states: usize) -> Option<String> {
    let budget = Budget::unlimited();
    let symbols = alphabet.len();
    let sample = &LabelledWords::of(observations, MOST_SYMBOLS, budget).ok()?;
    if symbols == 0 || !(2..=MOST_LABELS).contains(&sample.names.len()) {
        return None;
    }
    let words: Vec<Word> = (0..SHORTEST_WORDS).map(|index| nth_word(index, symbols)).collect();
    let targets = NoisyTable { prefixes: words.clone(), suffixes: &words, symbols, sample }.targets(budget).ok()?;
    let machine = fit_machine(MachineKind::Moore, alphabet, targets, sample, budget).ok()?;
    let share = sample.mismatches(&machine).len() as f64 / sample.words.len() as f64;
    (share > 0.0 && share <= MOST_OUTLIERS && GROWTH * machine.states <= states && is_even(&machine, sample, share)).then(|| {
        format!(
            "Lone words drive the growth: a machine of {} states is right on {:.1}% of the first {} words. If the black \
             box is always wrong on a few words, learn the model \"dfa\" or \"moore\" with \"outliers\": true, or --outliers.",
            machine.states,
            100.0 * (1.0 - share),
            sample.words.len()
        )
    })
}

/// Whether the short words and every busy state have outliers. A black box that nests is never wrong on the one, nor in
/// its sink.
fn is_even(machine: &Machine, sample: &LabelledWords, share: f64) -> bool {
    let mut by_length: Vec<&Word> = sample.words.iter().collect();
    by_length.sort_by_key(|word| word.len());
    let mut groups = vec![Vec::new(); machine.states];
    for word in &sample.words {
        groups[machine.run(machine.start, word)].push(word);
    }
    groups.retain(|words| words.len() as f64 >= BUSY * sample.words.len() as f64);
    groups.push(by_length[..by_length.len() / SHORT_PART].to_vec());
    let outliers = |words: &[&Word]| words.iter().filter(|word| sample.contradicts(machine, word)).count();
    groups.iter().all(|words| outliers(words) as f64 >= EVEN * share * words.len() as f64)
}
