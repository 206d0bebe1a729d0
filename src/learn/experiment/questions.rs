//! Makes and counts the open question. If answers may be wrong, that is where repeats come in.

use hashbrown::HashSet;

use super::state::Experiment;
use crate::budget::Budget;
use crate::error::{Code, Result};
use crate::learn::active::Context;
use crate::model::word::{Word, total_length};

impl Experiment {
    /// Brings the snapshot up to the answers that have come.
    pub(super) fn take_stock(&mut self, context: &Context) {
        let snapshot = &mut self.snapshot;
        match context.beliefs() {
            None => {
                context.facts.drop_known(&mut snapshot.open);
                snapshot.open.retain(|word| context.can_ask(word));
            }
            Some(beliefs) if snapshot.asked => {
                snapshot.open.clear();
                snapshot.stats.repeats = beliefs.count(&[]).1;
            }
            Some(_) => {}
        }
        snapshot.count_late_answers(|word| context.facts.words.find(word).is_some());
        snapshot.noise = context.beliefs().map(|beliefs| beliefs.report.clone());
        snapshot.stats.unanswerable = context.observations.unanswerable.len() as u64;
        self.findings().is_constant = context.facts.is_constant;
    }

    /// Makes `words`, which are not known, the next question.
    pub fn ask_for_facts(&mut self, words: Vec<Word>) -> Result<()> {
        let context = Context::new(&self.problem, &self.observations, Budget::unlimited());
        context.check_askable(&words)?;
        match context.beliefs() {
            Some(beliefs) => self.snapshot.ask(beliefs.for_belief(&words, context.alphabet)?),
            None => self.snapshot.ask(words),
        }
        Ok(())
    }

    /// Makes `words` the open question, and says whether there are any.
    pub(super) fn asks(&mut self, words: Vec<Word>) -> bool {
        self.snapshot.ask(words);
        !self.snapshot.open.is_empty()
    }

    pub(super) fn count_open_question(&mut self, context: &Context) -> Result<()> {
        let open = &self.snapshot.open;
        let (new, repeats) = context.beliefs().map_or((open.len() as u64, 0), |beliefs| beliefs.count(open));
        let total = self.snapshot.stats.queries() + new + repeats;
        let most = self.problem.options.max_queries;
        if total > most {
            let detail = format!("the next question would make {total} words, above max_queries = {most}.");
            return Err(self.with_advice(Code::MaxQueries.because(detail)));
        }
        self.snapshot.count(new, total_length(open));
        if !self.snapshot.withdrawn.is_empty() {
            let asked_again: HashSet<&Word> = self.snapshot.open.iter().collect();
            self.snapshot.withdrawn.retain(|word| !asked_again.contains(word));
        }
        self.snapshot.stats.repeats = repeats;
        self.snapshot.asked = true;
        Ok(())
    }

    /// Asks again what is in doubt among the facts, or drops a table that rests on a wrong one. Says whether it did.
    pub(super) fn rechecks_beliefs(&mut self, context: &Context) -> Result<bool> {
        let Some(beliefs) = context.beliefs() else { return Ok(false) };
        let shaky = self.repeats.for_shaky_beliefs(beliefs, context.alphabet, context.budget)?;
        if !shaky.is_empty() {
            return Ok(self.asks(shaky));
        }
        let is_outdated = beliefs.has_overturned(self.snapshot.checks);
        let spot_check = beliefs.for_spot_check(&mut self.snapshot.checks, None, &self.snapshot.counterexamples);
        if is_outdated {
            self.resume(self.snapshot.emptied());
            self.take_stock(context);
        }
        Ok(self.asks(spot_check) || is_outdated)
    }

    /// Asks `words` again if states may not rest on them yet, and says whether it did.
    pub(super) fn confirms(&mut self, words: &[Word], context: &Context) -> Result<bool> {
        let Some(beliefs) = context.beliefs() else { return Ok(false) };
        Ok(self.asks(beliefs.for_confirmation(words, context.alphabet)?))
    }
}
