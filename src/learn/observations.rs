//! All that a teacher has said about words. A session and its learner share one copy.
//!
//! Invariant: the beliefs follow from the facts and then the replies, each in their order. So a restart believes what
//! was believed.

use hashbrown::HashSet;

use super::noise::Beliefs;
use super::replies::Replies;
use crate::model::word::{Symbol, Word, WordId, WordSet};
use crate::model::{Answer, Fact, Facts, ModelKind};

/// What an index and an allocation add to the memory of each observation.
const OVERHEAD: usize = 48;

/// About the memory that a `word` takes, without its answer.
pub(crate) fn word_bytes(word: &[Symbol]) -> usize {
    OVERHEAD + size_of_val(word)
}

#[derive(Clone)]
pub(crate) struct Observations {
    /// The answers that were given as true: those of a reliable teacher, and corrections.
    pub facts: Facts,
    pub replies: Replies,
    /// `None` unless answers may be wrong.
    pub beliefs: Option<Beliefs>,
    /// The words that the learner has given up, because the black box cannot answer them.
    pub unanswerable: HashSet<Word>,
    /// About the memory that it takes.
    pub bytes: usize,
}

impl Observations {
    pub fn new(kind: &ModelKind, is_unreliable: bool) -> Self {
        let beliefs = is_unreliable.then(|| Beliefs::new(kind));
        Self { facts: Facts::new(kind), replies: Replies::default(), beliefs, unanswerable: HashSet::new(), bytes: 0 }
    }

    /// What a learner may take as true.
    pub fn believed(&self) -> &Facts {
        self.beliefs.as_ref().map_or(&self.facts, |beliefs| &beliefs.facts)
    }

    /// Takes a teacher's `answer`, or `None` if the black box has none. It must not contradict a fact.
    pub fn observe(&mut self, word: &[Symbol], answer: Option<Answer>) {
        match answer {
            Some(answer) if self.beliefs.is_none() => self.insert_fact(word, answer),
            reply => self.add_reply(word, reply),
        }
    }

    pub fn add_reply(&mut self, word: &[Symbol], answer: Option<Answer>) {
        self.bytes += word_bytes(word) + answer.as_ref().map_or(0, |answer| self.facts.kind.bytes(answer));
        if let Some(beliefs) = &mut self.beliefs {
            beliefs.add(word, answer.as_ref());
        }
        self.replies.push(word, answer);
        self.update_unanswerable(word);
    }

    /// The fact about `word`; or, if answers may be wrong, the answer that leads the vote.
    pub fn best_answer(&self, word: &[Symbol]) -> Option<Answer> {
        let Some(beliefs) = &self.beliefs else { return self.facts.get(word) };
        beliefs.votes.leading_answer(word).or_else(|| self.answers(word).pop())
    }

    /// Every answer that `word` itself has had.
    pub fn answers(&self, word: &[Symbol]) -> Vec<Answer> {
        let fact = self.facts.words.find(word).and_then(|_| self.facts.get(word));
        fact.into_iter().chain(self.replies.answers(word).cloned()).collect()
    }

    /// The words that have been answered, in order. If answers may be wrong, those that were only refused are there too.
    pub fn words(&self) -> &WordSet {
        self.beliefs.as_ref().map_or(&self.facts.words, |beliefs| &beliefs.votes.words)
    }

    /// Each of the [`words`](Self::words) from the id `first` on, with its best answer.
    pub fn best_answers(&self, first: WordId) -> impl Iterator<Item = (WordId, Fact)> {
        (first..self.words().len()).filter_map(|id| {
            let word = self.words().word(id);
            let answer = self.best_answer(&word)?;
            Some((id, (word, answer)))
        })
    }

    fn insert_fact(&mut self, word: &[Symbol], answer: Answer) {
        self.bytes += word_bytes(word) + self.facts.kind.bytes(&answer);
        self.facts.insert(word, answer);
        if !self.unanswerable.is_empty() {
            self.unanswerable.remove(word);
        }
    }

    fn update_unanswerable(&mut self, word: &[Symbol]) {
        let is_refused = self.beliefs.as_ref().is_none_or(|beliefs| beliefs.is_refused(word));
        if is_refused && !self.believed().is_known(word) {
            self.unanswerable.insert(word.to_vec());
        } else if !self.unanswerable.is_empty() {
            self.unanswerable.remove(word);
        }
    }
}

/// What a session needs beyond a learner: corrections, and a change of trust.
#[cfg(feature = "server")]
impl Observations {
    /// How many facts and replies there are.
    pub fn len(&self) -> usize {
        self.facts.len() + self.replies.len()
    }

    /// Each takes the place of all the answers that its word has had.
    pub fn add_facts(&mut self, facts: Vec<Fact>) {
        let mut is_in_order = true;
        for (word, answer) in facts {
            if let Some(beliefs) = &mut self.beliefs {
                is_in_order &= !self.replies.has_answers && self.facts.words.find(&word).is_none();
                beliefs.add(&word, Some(&answer));
                self.replies.correct(&word, &answer);
            }
            self.insert_fact(&word, answer);
        }
        if !is_in_order {
            self.count_votes();
        }
    }

    /// From now on every answer is a vote, also those that have come already.
    pub fn count_votes(&mut self) {
        let mut beliefs = Beliefs::new(&self.facts.kind);
        for (word, answer) in self.facts.since(0) {
            beliefs.add(&word, Some(&answer));
        }
        for (word, answer) in (0..self.replies.len()).map(|place| self.replies.get(place)) {
            beliefs.add(&word, answer.as_ref());
        }
        self.beliefs = Some(beliefs);
        for id in 0..self.replies.words.len() {
            self.update_unanswerable(&self.replies.words.word(id));
        }
    }

    pub fn has_answer(&self, word: &[Symbol]) -> bool {
        if self.beliefs.is_some() { self.best_answer(word).is_some() } else { self.facts.is_known(word) }
    }
}
