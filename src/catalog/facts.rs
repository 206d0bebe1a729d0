//! What a session knows: the answer to each word, and for a Mealy machine to each of their prefixes.

use std::borrow::Cow;
use std::sync::OnceLock;

use hashbrown::HashSet;

use super::erased::Fact;
use super::fact_list::FactList;
use super::kind::ModelKind;
use super::machine::{join_outputs, split_outputs};
use crate::error::{Code, Result, quote};
use crate::model::machine::{MachineKind, ObservationTree};
use crate::model::word::{Alphabet, Symbol, Word};

pub(crate) struct Facts {
    kind: ModelKind,
    list: FactList,
    /// It is built when it is first needed, which it is not while the server teaches itself.
    prefixes: OnceLock<ObservationTree>,
}

impl Facts {
    pub fn new(kind: &ModelKind) -> Self {
        Self { kind: kind.clone(), list: FactList::default(), prefixes: OnceLock::new() }
    }

    pub fn len(&self) -> usize {
        self.list.len()
    }

    /// Those from number `first` on.
    pub fn since(&self, first: usize) -> impl Iterator<Item = (&[Symbol], &str)> {
        (first..self.len()).map(|id| (self.list.map().word(id), self.list.map().value(id).as_ref()))
    }

    pub fn copy_since(&self, first: usize) -> Vec<Fact> {
        self.since(first).map(|(word, answer)| (word.to_vec(), answer.into())).collect()
    }

    pub fn is_known(&self, word: &[Symbol]) -> bool {
        match self.prefixes() {
            Some(prefixes) => prefixes.is_known(word),
            None => self.list.map().get(word).is_some(),
        }
    }

    pub fn get(&self, word: &[Symbol]) -> Option<Cow<'_, str>> {
        match self.prefixes() {
            Some(prefixes) => Some(join_outputs(MachineKind::Mealy, &prefixes.answer(word)?).into()),
            None => self.list.map().get(word).map(|answer| answer.as_ref().into()),
        }
    }

    /// The answer that `word` itself was given.
    pub fn listed(&self, word: &[Symbol]) -> Option<&str> {
        self.list.map().get(word).map(AsRef::as_ref)
    }

    /// It takes the place of what was known.
    pub fn insert(&mut self, word: &[Symbol], answer: String) {
        self.record_prefixes(word, &answer);
        self.list.insert(word, answer);
    }

    /// As [`insert`](Self::insert), and cheaper, for a `word` that is sure to be new.
    pub fn push(&mut self, word: &[Symbol], answer: String) {
        self.record_prefixes(word, &answer);
        self.list.push(word, answer);
    }

    fn record_prefixes(&mut self, word: &[Symbol], answer: &str) {
        if let Some(prefixes) = self.prefixes.get_mut() {
            prefixes.record(word, &mealy_outputs(answer));
        }
    }

    /// Whether all of `words` would be known, with the `new` facts.
    pub fn would_know<'a>(&self, mut words: impl Iterator<Item = &'a Word>, new: &[Fact]) -> bool {
        let new: HashSet<&Word> = new.iter().map(|(word, _)| word).collect();
        let is_implied = |word: &Word| self.kind.is_mealy() && new.iter().any(|longer| longer.starts_with(word));
        words.all(|word| new.contains(word) || self.is_known(word) || is_implied(word))
    }

    /// Those of `given` that tell something new. One that contradicts a fact or another of them is refused.
    pub fn news(&self, given: &[Fact], alphabet: &Alphabet) -> Result<Vec<Fact>> {
        let mut earlier = Self::new(&self.kind);
        let mut new = Vec::new();
        for (word, answer) in given {
            self.check(word, answer, alphabet)?;
            earlier.check(word, answer, alphabet)?;
            if !self.is_known(word) && !earlier.is_known(word) {
                earlier.insert(word, answer.clone());
                new.push((word.clone(), answer.clone()));
            }
        }
        Ok(new)
    }

    /// The facts to insert so that `given` hold. Every answer that shares a corrected prefix changes with it.
    pub fn corrections(&self, given: &[Fact], alphabet: &Alphabet) -> Result<Vec<Fact>> {
        let mut right = Self::new(&self.kind);
        let mut changes = right.news(given, alphabet)?;
        for (word, answer) in &changes {
            right.insert(word, answer.clone());
        }
        changes.retain(|(word, answer)| self.get(word).is_none_or(|known| known != *answer));
        if let Some(prefixes) = right.prefixes() {
            for (word, answer) in self.since(0).filter(|(word, _)| right.list.map().get(word).is_none()) {
                let mut outputs = mealy_outputs(answer);
                if prefixes.contradiction(word, &outputs).is_some() {
                    let shared = prefixes.known_outputs(word);
                    outputs[..shared.len()].copy_from_slice(&shared);
                    changes.push((word.to_vec(), join_outputs(MachineKind::Mealy, &outputs)));
                }
            }
        }
        Ok(changes)
    }

    fn check(&self, word: &[Symbol], answer: &str, alphabet: &Alphabet) -> Result<()> {
        const ADVICE: &str =
            "If the first is wrong, send a correction. If the black box errs now and then, make the session unreliable";
        if let Some(prefixes) = self.prefixes() {
            let outputs = mealy_outputs(answer);
            let Some(contradiction) = prefixes.contradiction(word, &outputs) else { return Ok(()) };
            let told = contradiction.describe(alphabet, word, &outputs);
            return Err(
                Code::ConflictingAnswer.because(format!("{told}\nIs every word run from a fresh start? {ADVICE}"))
            );
        }
        match self.list.map().get(word) {
            Some(first) if !self.kind.same(first, answer) => Err(Code::ConflictingAnswer.because(format!(
                "the word {} has the {}, and this answer gives it {}. {ADVICE}",
                alphabet.show(word),
                self.kind.describe(first),
                quote(answer)
            ))),
            _ => Ok(()),
        }
    }

    /// `None` unless an answer also answers its prefixes.
    fn prefixes(&self) -> Option<&ObservationTree> {
        let build = || {
            let mut prefixes = ObservationTree::new(MachineKind::Mealy);
            for (word, answer) in self.since(0) {
                prefixes.record(word, &mealy_outputs(answer));
            }
            prefixes
        };
        self.kind.is_mealy().then(|| self.prefixes.get_or_init(build))
    }
}

fn mealy_outputs(answer: &str) -> Vec<&str> {
    split_outputs(MachineKind::Mealy, answer)
}
