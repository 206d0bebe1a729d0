//! Looks for another kind of model, when the one that a user has named runs into a limit.

use super::candidates::Answers;
use super::record::Record;
use super::rehearsal::Rehearsal;
use super::survey::Survey;
use crate::budget::Budget;
use crate::catalog::choice::Candidate;
use crate::catalog::kind::ModelKind;
use crate::error::{Code, Result};
use crate::learn::Basis;
use crate::model::word::{Alphabet, Symbol, Word, distinct, extended};

/// It keeps the first facts, up to so many bytes.
const MOST_BYTES: usize = 1 << 20;
const BYTES_A_FACT: usize = 48;
/// The part of the table in which it looks for a modulus.
const PREFIXES: usize = 8;
const SUFFIXES: usize = 8;
const MOST_ROWS: usize = 16;

pub(in crate::catalog) struct Adviser {
    alphabet: Alphabet,
    record: Record,
    bytes: usize,
}

impl Adviser {
    pub fn new(alphabet: Alphabet) -> Self {
        Self { alphabet, record: Record::default(), bytes: 0 }
    }

    pub fn observe(&mut self, word: &[Symbol], answer: &str) {
        self.bytes = self.bytes.saturating_add(BYTES_A_FACT + size_of_val(word) + answer.len());
        if self.bytes <= MOST_BYTES {
            self.record.push(word, Some(answer));
        }
    }

    /// A sentence that names a kind other than `named`, whose table has grown to `basis`.
    pub fn advice(&self, named: &ModelKind, basis: &Basis) -> Option<String> {
        let budget = Budget::unlimited();
        let answers = Answers::of(&self.record, false, budget).ok()?;
        let mut candidates = answers.candidates(&self.block(basis), budget).ok()?;
        let shows_modulus = candidates[0].name.starts_with("mod:") && answers.may_wrap();
        let likeliest = candidates[0].clone();
        candidates.retain(|candidate| candidate.name != named.name());
        let heard = self.record.index();
        let words: Vec<Word> = distinct(self.record.answered().map(|(word, _)| word.to_vec()).collect());
        let mut stand_in = |words: &[Word], _: Budget| -> Result<Vec<String>> {
            let answer = |word: &Word| heard.get(word.as_slice()).copied().flatten().map(String::from);
            words.iter().map(|word| answer(word).ok_or_else(|| Code::Unanswerable.because("not asked"))).collect()
        };
        let mut rehearsal = Rehearsal { alphabet: &self.alphabet, words: &words, stand_in: &mut stand_in };
        for candidate in &candidates {
            if let Some(states) = rehearsal.states(candidate, basis.prefixes.len().saturating_sub(1), budget) {
                return Some(format!(
                    "Try {}: a model of size {states} fits the first {} answers.",
                    setting(candidate),
                    words.len()
                ));
            }
        }
        let is_likely = (shows_modulus || likeliest.name == "real") && likeliest.name != named.name();
        is_likely.then(|| format!("Try {}, because {}.", setting(&likeliest), likeliest.why))
    }

    fn block(&self, Basis { prefixes, suffixes }: &Basis) -> Survey {
        let first = &prefixes[..prefixes.len().min(PREFIXES)];
        let longer = self.alphabet.symbols().flat_map(|symbol| first.iter().map(move |word| extended(word, symbol)));
        let mut rows = distinct(first.iter().cloned().chain(longer.take(2 * MOST_ROWS)).collect());
        rows.truncate(MOST_ROWS);
        Survey { rows, columns: suffixes.iter().take(SUFFIXES).cloned().collect() }
    }
}

fn setting(candidate: &Candidate) -> String {
    let field = if ["moore", "dfa"].contains(&candidate.name.as_str()) { "model" } else { "semiring" };
    format!("the {field} \"{}\"", candidate.name)
}
