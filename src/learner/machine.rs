//! The dialogue between a learner and its teacher.
//!
//! Invariant: a step that is interrupted, or repeated before its question is answered, changes
//! nothing that matters; and no result contradicts a known fact.

use std::sync::Arc;

use super::skeleton::Skeleton;
use super::snapshot::{Phase, Snapshot, Stats};
use super::strategy::{Context, Halt, Step, Strategy, distinct};
use super::suite::{Frame, describe};
use super::{Algebra, Algorithm, Equivalence, Guarantee, Options, Testing};
use crate::automaton::{Alphabet, Automaton, Evaluator, Realized, Symbol, Word, WordMap, length_lex};
use crate::semiring::Semiring;
use crate::{Budget, Code, Error, Result};

/// What the learner wants next.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Question {
    /// The weights of these words, each given to [`Learner::observe`].
    Membership(Vec<Word>),
    /// Whether [`Learner::hypothesis`] is right: [`Learner::accept`] or [`Learner::refute`].
    Equivalence,
    /// Nothing: the hypothesis is the result.
    Done(Guarantee),
}

/// A step worth telling a user about.
pub(crate) enum Event<S: Semiring> {
    Prefix(Word),
    Suffix(Word),
    Hypothesis { automaton: Arc<Automaton<S>>, prefixes: Vec<Word>, suffixes: Vec<Word> },
    Counterexample { word: Word, weight: S::Weight, predicted: S::Weight },
}

/// A learner that is driven step by step. [`learn`](crate::learn) drives one for you.
pub struct Learner<S: Semiring> {
    algebra: Algebra<S>,
    alphabet: Alphabet,
    pub(crate) options: Options,
    pub(crate) state: Snapshot,
    facts: WordMap<S::Weight>,
    strategy: Box<dyn Strategy<S>>,
    hypothesis: Option<Proposal<S>>,
    /// Kept only for a caller that asks for them, by setting this.
    pub(crate) events: Option<Vec<(Event<S>, Stats)>>,
    /// The prefixes and the suffixes that have had their events.
    told: [Vec<Word>; 2],
}

struct Proposal<S: Semiring> {
    automaton: Arc<Automaton<S>>,
    evaluator: Evaluator<S>,
    /// It fits the facts below this number.
    checked: usize,
    frame: Option<Arc<Frame>>,
}

/// Borrows what a strategy may read, and leaves the rest of the learner free.
macro_rules! context {
    ($learner:expr, $budget:expr) => {
        &Context {
            semiring: &$learner.algebra.semiring,
            alphabet: &$learner.alphabet,
            facts: &$learner.facts,
            max_states: $learner
                .options
                .max_states
                .unwrap_or($learner.algebra.default_max_states($learner.options.algorithm)),
            budget: $budget,
        }
    };
}

impl<S: Semiring> Learner<S> {
    /// Fails if the semiring cannot support the options.
    pub fn new(algebra: impl Into<Algebra<S>>, alphabet: Alphabet, options: Options) -> Result<Self> {
        let algebra = algebra.into();
        if let Equivalence::Exhaustive { max_states } = options.equivalence {
            if !algebra.promises.exhaustive {
                return Err(algebra.refusal("an exhaustive suite"));
            }
            // A hypothesis with all the states allowed has the smallest suite.
            let least = (max_states as u128).pow(2).saturating_mul(alphabet.len() as u128 + 1);
            if least > u128::from(options.max_queries) {
                return Err(too_large(&format!("at least {least}"), max_states, options.max_queries));
            }
        }
        let strategy = algebra.strategy(options.algorithm, alphabet.len());
        let state = Snapshot::new(Stats::default());
        Ok(Self {
            algebra,
            alphabet,
            options,
            state,
            facts: WordMap::default(),
            strategy,
            hypothesis: None,
            events: None,
            told: Default::default(),
        })
    }

    /// Records a weight, asked for or not. A second, different weight for a word is refused.
    pub fn observe(&mut self, word: &[Symbol], weight: S::Weight) -> Result<()> {
        self.alphabet.check(word)?;
        match self.facts.insert(word, weight.clone()).filter(|known| *known != weight) {
            None => Ok(()),
            Some(known) => {
                let [old, new] = [&known, &weight].map(|weight| self.algebra.semiring.print(weight));
                self.facts.insert(word, known);
                Err(Code::ConflictingAnswer
                    .because(format!("{} has the weight {old}, and now {new}", self.alphabet.show(word))))
            }
        }
    }

    /// Computes until there is a question. After a limit or a spent budget, it can be called again.
    pub fn step(&mut self, budget: Budget) -> Result<Question> {
        self.state.open.retain(|word| self.facts.get(word).is_none());
        while self.state.open.is_empty() {
            match self.advance(budget) {
                Ok(Some(question)) => return Ok(question),
                Ok(None) => {}
                Err(Halt::Need(words)) => (self.state.open, self.state.asked) = (words, false),
                Err(Halt::Fail(error)) => return Err(self.explain(error)),
            }
        }
        let Snapshot { stats, open, asked, .. } = &self.state;
        if !asked {
            let (total, most) =
                (stats.membership_queries + stats.test_queries + open.len() as u64, self.options.max_queries);
            if total > most {
                return Err(self.explain(
                    Code::MaxQueries
                        .because(format!("the next question would make {total} words, above max_queries = {most}.")),
                ));
            }
            *self.state.counter() += self.state.open.len() as u64;
            self.state.asked = true;
        }
        Ok(Question::Membership(self.state.open.clone()))
    }

    /// Says that the hypothesis in question is right.
    pub fn accept(&mut self) {
        self.accept_as(Guarantee::Teacher);
    }

    pub(crate) fn accept_as(&mut self, guarantee: Guarantee) {
        if matches!(self.state.phase, Phase::Asking) {
            self.state.phase = Phase::Accepted(guarantee);
        }
    }

    /// Says that the hypothesis is wrong on `word`, also after it was accepted.
    /// If it turns out to be right there, nothing changes.
    pub fn refute(&mut self, word: &[Symbol]) -> Result<()> {
        self.alphabet.check(word)?;
        if matches!(self.state.phase, Phase::Asking | Phase::Accepted(_)) {
            self.state.claimed = Some(word.to_vec());
        }
        Ok(())
    }

    /// The hypothesis in question, or the result.
    pub fn hypothesis(&self) -> Option<&Automaton<S>> {
        self.shared_hypothesis().map(Arc::as_ref)
    }

    pub(crate) fn shared_hypothesis(&self) -> Option<&Arc<Automaton<S>>> {
        self.hypothesis.as_ref().map(|proposal| &proposal.automaton)
    }

    /// What has been asked so far.
    pub fn stats(&self) -> Stats {
        self.state.stats
    }

    /// Its state as text, without the facts.
    pub fn save(&self) -> String {
        serde_json::to_string(&self.state).expect("a snapshot is plain data")
    }

    /// Goes on from what [`save`](Self::save) wrote. The same facts must be observed again.
    pub fn restore(&mut self, saved: &str) -> Result<()> {
        Snapshot::parse(saved).map(|snapshot| self.resume(snapshot))
    }

    pub(crate) fn resume(&mut self, snapshot: Snapshot) {
        self.told = [snapshot.table.prefixes.clone(), snapshot.table.suffixes.clone()];
        (self.state, self.hypothesis) = (snapshot, None);
    }

    /// An automaton for a table that has not yet led to a hypothesis.
    pub(crate) fn draft(&mut self, budget: Budget) -> Result<Option<Automaton<S>>> {
        match self.strategy.draft(&self.state.table, context!(self, budget)) {
            Err(Halt::Fail(error)) => Err(error),
            draft => Ok(draft.ok().flatten()),
        }
    }

    /// Moves on by one phase, or gives the question of this one.
    fn advance(&mut self, budget: Budget) -> Step<Option<Question>> {
        if matches!(self.state.phase, Phase::Learning) {
            return self.close(budget).map(|()| None);
        }
        if self.hypothesis.is_none() {
            return self.propose(budget).map(|()| None);
        }
        if let Some(word) = self.state.claimed.clone() {
            return self.check_claim(word, budget).map(|()| None);
        }
        // Algorithm 1 puts every hypothesis to the teacher, whatever is known.
        let printed = self.options.algorithm == Algorithm::Paper && matches!(self.state.phase, Phase::Proposing);
        if !printed && !matches!(self.state.phase, Phase::Asking) && self.check_facts(budget)? {
            return Ok(None);
        }
        match self.state.phase {
            Phase::Learning | Phase::Proposing => {
                self.state.stats.equivalence_queries += 1;
                if let (Some(events), Some(Proposal { automaton, .. })) = (&mut self.events, &self.hypothesis) {
                    let (prefixes, suffixes) = (self.state.table.prefixes.clone(), self.state.table.suffixes.clone());
                    events.push((
                        Event::Hypothesis { automaton: automaton.clone(), prefixes, suffixes },
                        self.state.stats,
                    ));
                }
                let asks = self.options.equivalence == Equivalence::Teacher;
                self.state.phase = if asks { Phase::Asking } else { Phase::Testing { position: 0, fresh: 0 } };
                Ok(None)
            }
            Phase::Asking => Ok(Some(Question::Equivalence)),
            Phase::Testing { position, fresh } => self.test(position, fresh, budget).map(|()| None),
            Phase::Accepted(_)
                if !self.hypothesis().into_iter().flat_map(Automaton::weights).all(self.algebra.admits) =>
            {
                let detail = "the target was learned over the integers, but no automaton with non-negative weights was found \
                              for it, and there may be none. The hypothesis is the minimal integer automaton.";
                Err(Code::NoNaturalAutomaton.because(detail).into())
            }
            Phase::Accepted(guarantee) => Ok(Some(Question::Done(guarantee))),
        }
    }

    fn close(&mut self, budget: Budget) -> Step<()> {
        let table = &mut self.state.table;
        let closed = self.strategy.close(table, context!(self, budget));
        self.state.stats.states = table.prefixes.len();
        if let Some(events) = &mut self.events {
            let [prefixes, suffixes] = &mut self.told;
            let suffixes = untold(&table.suffixes, suffixes).into_iter().map(Event::Suffix);
            let prefixes = untold(&table.prefixes, prefixes).into_iter().map(Event::Prefix);
            events.extend(suffixes.chain(prefixes).map(|event| (event, self.state.stats)));
        }
        closed.map(|()| (self.state.phase, self.hypothesis) = (Phase::Proposing, None))
    }

    fn propose(&mut self, budget: Budget) -> Step<()> {
        let cx = context!(self, budget);
        match self.strategy.hypothesis(&self.state.table, cx)? {
            Realized::Automaton(automaton) => {
                self.state.stats.states = automaton.states();
                let automaton = Arc::new(automaton);
                self.hypothesis =
                    Some(Proposal { evaluator: Evaluator::new(automaton.clone()), automaton, checked: 0, frame: None });
            }
            Realized::Escapes(word) => {
                cx.weight(&word)?;
                self.relearn(word);
            }
        }
        Ok(())
    }

    fn relearn(&mut self, counterexample: Word) {
        self.state.table.counterexample = Some(counterexample);
        (self.state.phase, self.state.claimed, self.state.mistaken) = (Phase::Learning, None, None);
    }

    fn check_claim(&mut self, word: Word, budget: Budget) -> Step<()> {
        let cx = context!(self, budget);
        if self.facts.get(&word).is_none() {
            cx.weights(&distinct([vec![word.clone()], self.strategy.foresee(&self.state.table, &word, cx)?].concat()))?;
        }
        if !self.check(std::slice::from_ref(&word), budget)? {
            self.state.mistaken = self.state.claimed.take();
        }
        Ok(())
    }

    /// Whether a fact that has not been checked yet refutes the hypothesis. The shortest is taken.
    fn check_facts(&mut self, budget: Budget) -> Step<bool> {
        let first = self.hypothesis.as_ref().map_or(0, |proposal| proposal.checked);
        let unchecked = self.strategy.unexplained(first, context!(self, budget));
        let mut words: Vec<Word> = unchecked.into_iter().map(|id| self.facts.word(id).to_vec()).collect();
        words.sort_by(|a, b| length_lex(a, b));
        for batch in words.chunks(64) {
            if self.check(batch, budget)? {
                return Ok(true);
            }
        }
        self.hypothesis.iter_mut().for_each(|proposal| proposal.checked = self.facts.len());
        Ok(false)
    }

    /// Goes back to learning if the hypothesis is wrong on one of `words`.
    fn check(&mut self, words: &[Word], budget: Budget) -> Step<bool> {
        let actual = context!(self, budget).weights(words)?;
        let Some(Proposal { automaton, evaluator, .. }) = &mut self.hypothesis else { return Ok(false) };
        let mut cases = words.iter().zip(actual).zip(evaluator.weights(words, budget)?);
        let wrong = cases.find(|((word, weight), predicted)| !(self.algebra.agree)(automaton, word, predicted, weight));
        let Some(((word, weight), predicted)) = wrong else { return Ok(false) };
        if let Some(events) = &mut self.events {
            events.push((Event::Counterexample { word: word.clone(), weight, predicted }, self.state.stats));
        }
        self.relearn(word.clone());
        Ok(true)
    }

    fn frame(&mut self, budget: Budget) -> Result<Arc<Frame>> {
        let (table, symbols) = (&self.state.table, self.alphabet.len());
        let Some(proposal) = &mut self.hypothesis else {
            return Err(Code::NoHypothesis.because("there is nothing to test"));
        };
        if let Some(frame) = &proposal.frame {
            return Ok(frame.clone());
        }
        // A complete suite needs an invertible block, which the paper's table need not be.
        let frame = match (&self.algebra.minimal, self.options.equivalence, self.options.algorithm) {
            (Some(minimal), Equivalence::Exhaustive { .. }, Algorithm::Paper) => {
                let minimal = minimal(&proposal.automaton, budget)?;
                Frame::new(&minimal.prefixes, &minimal.suffixes, symbols, None)
            }
            _ => Frame::new(&table.prefixes, &table.suffixes, symbols, Skeleton::guess(table, context!(self, budget))),
        };
        Ok(proposal.frame.insert(Arc::new(frame)).clone())
    }

    /// Asks the next batch of the suite. Batches grow with the tests passed, so an early failure wastes few.
    fn test(&mut self, mut position: u64, fresh: u64, budget: Budget) -> Step<()> {
        let frame = self.frame(budget)?;
        let (testing, bound) = match self.options.equivalence {
            Equivalence::Testing(testing) => (testing, None),
            Equivalence::Exhaustive { max_states } => (Testing::default(), Some(max_states)),
            Equivalence::Teacher => (Testing::default(), None),
        };
        // A large complete suite waits for a sample, which finds most differences far sooner.
        let size = bound.map(|bound| frame.exhaustive_size(bound)).unwrap_or_default();
        let sampled = Some(frame.sample_size(&testing))
            .filter(|&sample| bound.is_none() || size > (4 * sample).into())
            .unwrap_or(0);
        let affordable = u64::try_from(&size).ok().filter(|&size| size <= self.options.max_queries);
        let end = sampled.saturating_add(affordable.unwrap_or(0));
        let mut batch = Vec::new();
        while position < end && (batch.len() as u64) < (fresh / 2).clamp(4, 1024) {
            budget.tick(position as usize)?;
            let word = if position < sampled {
                frame.sample(&testing, position)
            } else {
                Some(frame.exhaustive(position - sampled))
            };
            batch.extend(word.filter(|word| self.facts.get(word).is_none()));
            position += 1;
        }
        if !batch.is_empty() {
            self.state.phase = Phase::Testing { position, fresh: fresh + batch.len() as u64 };
            return Err(Halt::Need(distinct(batch)));
        }
        self.state.phase = Phase::Accepted(match bound {
            None => Guarantee::Tested,
            Some(bound) if affordable.is_none() => {
                return Err(too_large(&describe(&size), bound, self.options.max_queries).into());
            }
            Some(bound) if frame.states() > bound => {
                let detail = format!(
                    "the answers need {} states, so the target has more than equivalence.max_states = {bound}. \
                     Start a session with these observations and a larger bound",
                    frame.states()
                );
                return Err(Code::InvalidRequest.because(detail).into());
            }
            Some(_) => Guarantee::Bounded,
        });
        Ok(())
    }

    /// Adds to a limit what is likely wrong, and what to try.
    pub(crate) fn explain(&self, mut error: Error) -> Error {
        if !matches!(error.code, Code::MaxStates | Code::MaxQueries | Code::MaxSeconds) {
            return error;
        }
        let (name, promises) = (self.algebra.semiring.name(), self.algebra.promises);
        error.detail += &if !promises.termination && promises.exhaustive && self.options.algorithm == Algorithm::Paper {
            format!(
                " Over {name} the paper's algorithm can diverge, adding rows for ever, because no row can be subtracted \
                 from another; the paper proves this for 2^j − 1. Try the algorithm \"fast\", or the semiring \"integer\"."
            )
        } else if !promises.termination && !promises.exhaustive {
            format!(
                " Over {name} learning need not converge: the target's rows may have no finite set of generators, as for \
                 most costs that no deterministic machine computes, or the answers may be noisy beyond any tolerance. \
                 If the target is just large, raise the limit."
            )
        } else {
            format!(
                " If the target is just large, raise the limit. Otherwise some answers may be wrong or noisy, or the black \
                 box may be no weighted automaton over {name}: ask some words again and correct them, or try another semiring."
            )
        };
        error
    }
}

/// The `words` that are not among those `told`, which then are all of them.
fn untold(words: &[Word], told: &mut Vec<Word>) -> Vec<Word> {
    let kept = words.iter().zip(&*told).take_while(|(now, then)| now == then).count();
    let new = words[kept..].iter().filter(|word| !told[kept..].contains(word)).cloned().collect();
    told.splice(kept.., words[kept..].iter().cloned());
    new
}

fn too_large(size: &str, max_states: usize, max_queries: u64) -> Error {
    Code::SuiteTooLarge.because(format!(
        "the exhaustive suite for {max_states} states has {size} words, above max_queries = {max_queries}. \
         Lower equivalence.max_states, raise the limit, or use the mode \"testing\""
    ))
}
