//! The facts: one answer for each known word.

use super::answer::{Answer, Content};
use super::kind::{ModelKind, answer_error};
use super::machine::{Label, ObservationTree, mask_advice};
use super::shape::Shape;
use super::tally::Tally;
use super::word::{Alphabet, LOOKUPS, NodeId, ROOT, Symbol, Word, WordId, WordSet, distinct, without_prefixes};
use crate::error::{Code, Result, quote};

/// A word and its answer.
pub(crate) type Fact = (Word, Answer);

/// Each answer is kept once, under the id of its word. A Mealy machine's also answers each prefix of its word.
#[derive(Clone)]
pub(crate) struct Facts {
    pub kind: ModelKind,
    pub words: WordSet,
    /// By id. A machine's answers are in the `tree` instead.
    answers: Vec<Answer>,
    tree: Option<ObservationTree>,
    /// By id, for a machine: where each word ends in the `tree`.
    nodes: Vec<NodeId>,
    pub tally: Tally,
    /// Whether every answer, or every output of a machine, is the same.
    pub is_constant: bool,
    /// With `auto`, the width of the first answer that came as a list.
    width: Option<usize>,
}

impl Facts {
    pub fn new(kind: &ModelKind) -> Self {
        let mut tally = Tally::default();
        if kind.is_mealy() {
            tally.add_implied(0);
        }
        let tree = kind.machine().map(ObservationTree::new);
        Self {
            kind: kind.clone(),
            words: WordSet::default(),
            answers: Vec::new(),
            tree,
            nodes: Vec::new(),
            tally,
            is_constant: true,
            width: None,
        }
    }

    pub fn len(&self) -> usize {
        self.words.len()
    }

    pub fn word(&self, id: WordId) -> Word {
        self.words.word(id)
    }

    /// For the facts of a semiring whose weights have the type `W`.
    #[inline]
    pub fn weight<W: 'static>(&self, id: WordId) -> &W {
        self.answers[id].typed()
    }

    /// For the facts of a semiring.
    pub fn answer(&self, id: WordId) -> &Answer {
        &self.answers[id]
    }

    /// For the facts of a machine.
    pub fn tree(&self) -> &ObservationTree {
        self.tree.as_ref().expect("the facts of a machine are in a tree")
    }

    /// For the facts of a machine: where the word with this `id` ends in the tree.
    pub fn node(&self, id: WordId) -> NodeId {
        self.nodes[id]
    }

    /// For the facts of a machine: the last output of `word`, if that is known.
    pub fn last_label(&self, word: &[Symbol]) -> Option<Label> {
        match self.tree() {
            tree if tree.kind.is_mealy() => tree.last_label(ROOT, word),
            tree => tree.tree.value(self.node(self.words.find(word)?)),
        }
    }

    /// Those from the id `first` on.
    pub fn since(&self, first: WordId) -> impl Iterator<Item = Fact> {
        (first..self.len()).filter_map(|id| {
            let word = self.word(id);
            let answer = self.answers.get(id).cloned().or_else(|| self.get(&word))?;
            Some((word, answer))
        })
    }

    pub fn is_known(&self, word: &[Symbol]) -> bool {
        match &self.tree {
            Some(tree) if tree.kind.is_mealy() => tree.is_known(word),
            _ => self.words.find(word).is_some(),
        }
    }

    /// Drops those of `words` that are known. Many are looked up faster together than one by one.
    pub fn drop_known(&self, words: &mut Vec<Word>) {
        if self.kind.is_mealy() {
            return words.retain(|word| !self.is_known(word));
        }
        let mut ids = Vec::with_capacity(words.len());
        for part in words.chunks(LOOKUPS) {
            ids.extend(self.words.find_all(&part.iter().map(|word| (&word[..], &[][..])).collect::<Vec<_>>()));
        }
        let mut ids = ids.into_iter();
        words.retain(|_| ids.next().flatten().is_none());
    }

    pub fn get(&self, word: &[Symbol]) -> Option<Answer> {
        match &self.tree {
            Some(tree) => Some(Answer::of_machine(tree.kind, &tree.names, tree.response(ROOT, word)?)),
            None => Some(self.answers[self.words.find(word)?].clone()),
        }
    }

    /// The fewest words to ask so that all of `words` are known.
    pub fn lacking(&self, mut words: Vec<Word>) -> Vec<Word> {
        self.drop_known(&mut words);
        if self.kind.is_mealy() { without_prefixes(words) } else { distinct(words) }
    }

    /// Fails, and shows both answers, if `answer` contradicts a fact. The message ends with a mask that would help, or
    /// else with `advice`.
    pub fn check(&self, word: &[Symbol], answer: &Answer, alphabet: &Alphabet, advice: &str) -> Result<()> {
        let conflict = |detail: String| Err(Code::ConflictingAnswer.because(detail));
        if self.kind.is_mealy() {
            let outputs = answer.labels();
            let contradiction = self.tree().contradiction(word, &outputs);
            return contradiction.map_or(Ok(()), |found| conflict(found.describe(alphabet, word, &outputs, advice)));
        }
        if let (Some(width), Content::Outputs(_)) = (self.width, &answer.0) {
            let checked = Shape::Tuple(width).check_width(answer.labels().len());
            checked.map_err(|error| answer_error(error, word, alphabet))?;
        }
        let Some(first) = self.get(word).filter(|first| !self.kind.same(first, answer)) else { return Ok(()) };
        let mask = first.as_text().zip(answer.as_text()).and_then(|(first, second)| mask_advice(first, second));
        conflict(format!(
            "the word {} has the {}, and this answer gives it {}{}",
            alphabet.show(word),
            self.kind.describe(&first),
            quote(&self.kind.print(answer)),
            mask.map_or(advice.into(), |mask| format!(". {mask}"))
        ))
    }

    /// Readies the cache for the insertion of a few `words`.
    #[cfg(feature = "server")]
    pub fn prefetch(&self, words: &[Word]) {
        if let Some(tree) = &self.tree {
            tree.tree.prefetch(words.iter().map(|word| (ROOT, &word[..])));
        }
        self.words.prefetch(words);
    }

    /// `answer` takes the place of what was known. A word keeps its id.
    pub fn insert(&mut self, word: &[Symbol], answer: Answer) {
        let id = self.words.insert(word);
        if self.kind.is_auto() && matches!(answer.0, Content::Outputs(_)) {
            self.width.get_or_insert(answer.labels().len());
        }
        let new = match &mut self.tree {
            Some(tree) => {
                let (node, new) = match answer.as_text() {
                    Some(output) => tree.record(word, &[output]),
                    None => tree.record(word, &answer.labels()),
                };
                self.nodes.resize(self.words.len(), node);
                self.is_constant = tree.is_constant();
                new
            }
            None if id < self.answers.len() => {
                self.answers[id] = answer;
                self.is_constant = self.answers.iter().all(|other| *other == self.answers[0]);
                0
            }
            None => {
                self.is_constant = self.is_constant && self.answers.first().is_none_or(|first| *first == answer);
                self.answers.push(answer);
                1
            }
        };
        if new > 0 {
            self.tally.add(word);
        }
        for length in word.len() + 1 - new..word.len() {
            self.tally.add_implied(length);
        }
    }
}
