//! Takes answers, and makes and counts the open question. If answers may be wrong, that is where repeats come in.

use super::parts::Conversation;
use crate::error::{Code, Result};
use crate::learn::method::Method;
use crate::learn::options::Equivalence;
use crate::model::word::{Symbol, Word, total_length};

impl<M: Method> Conversation<M> {
    /// Takes the printed `outputs` for `word`, or `None` if the black box cannot answer it.
    pub fn hear(&mut self, word: &[Symbol], outputs: Option<&[&str]>) -> Result<()> {
        let Self { problem, method, .. } = self;
        let mut is_refused = outputs.is_none();
        if let Some(repeats) = &mut self.repeats {
            repeats.hear(word, outputs, method, problem)?;
            is_refused = repeats.is_refused(word);
        } else if let Some(outputs) = outputs {
            method.record(problem, word, outputs)?;
        }
        if is_refused && !method.is_known(word) {
            problem.unanswerable.insert(word.to_vec());
        } else if !problem.unanswerable.is_empty() {
            problem.unanswerable.remove(word);
        }
        Ok(())
    }

    /// Brings the snapshot up to the answers that have come.
    pub(super) fn take_stock(&mut self) {
        match &self.repeats {
            None => self.state.open.retain(|word| !self.method.is_known(word) && self.problem.can_ask(word)),
            Some(repeats) if self.state.asked => {
                self.state.open.clear();
                self.state.stats.repeats = repeats.count(&[]).1;
            }
            Some(_) => {}
        }
        self.state.noise = self.repeats.as_ref().map(|repeats| repeats.report().clone());
        self.state.stats.unanswerable = self.problem.unanswerable.len() as u64;
        self.findings().is_constant = self.problem.is_constant;
    }

    pub fn ask_for_facts(&mut self, words: Vec<Word>) -> Result<()> {
        self.problem.check_askable(&words)?;
        match &self.repeats {
            Some(repeats) => self.state.ask(repeats.for_belief(&words, &self.problem.alphabet)?),
            None => self.state.ask(words),
        }
        Ok(())
    }

    /// Makes `askings` the open question, and says whether there are any.
    pub(super) fn asks(&mut self, askings: Vec<Word>) -> bool {
        self.state.ask(askings);
        !self.state.open.is_empty()
    }

    pub(super) fn count_open_question(&mut self) -> Result<()> {
        let open = &self.state.open;
        let (new, repeats) = self.repeats.as_ref().map_or((open.len() as u64, 0), |repeats| repeats.count(open));
        let total = self.state.stats.queries() + new + repeats;
        let most = self.problem.options.max_queries;
        if total > most {
            let detail = format!("the next question would make {total} words, above max_queries = {most}.");
            return Err(self.with_advice(Code::MaxQueries.because(detail)));
        }
        self.state.count(new, total_length(open));
        self.state.stats.repeats = repeats;
        self.state.asked = true;
        Ok(())
    }

    /// Asks again what is in doubt among the facts, or drops a table that rests on a wrong one. Says whether it did.
    pub(super) fn steadies_facts(&mut self) -> Result<bool> {
        let Some(repeats) = &mut self.repeats else { return Ok(false) };
        let shaky = repeats.for_shaky_beliefs(&self.problem.alphabet)?;
        if !shaky.is_empty() {
            return Ok(self.asks(shaky));
        }
        let is_outdated = repeats.has_overturned(self.state.checks);
        let spot_check = repeats.for_spot_check(&mut self.state.checks, None, &self.state.counterexamples);
        if is_outdated {
            self.resume(self.state.emptied());
            self.take_stock();
        }
        Ok(self.asks(spot_check) || is_outdated)
    }

    /// Asks `words` again if states may not rest on them yet, and says whether it did.
    pub(super) fn confirms(&mut self, words: &[Word]) -> Result<bool> {
        let Some(repeats) = &self.repeats else { return Ok(false) };
        let askings = repeats.for_confirmation(words, &self.problem.alphabet)?;
        Ok(self.asks(askings))
    }

    /// A wrong answer may hide a difference. A sample can afford that, and a complete suite cannot.
    pub(super) fn has_sample(&self) -> bool {
        matches!(self.problem.options.equivalence, Equivalence::Testing(_))
    }

    /// Whether `word` is no new test.
    pub(super) fn has_tried(&self, word: &[Symbol]) -> bool {
        let has_votes = || self.has_sample() && self.repeats.as_ref().is_some_and(|repeats| repeats.has_answer(word));
        self.method.is_known(word) || !self.problem.can_ask(word) || has_votes()
    }
}
