//! Builds the suite of a hypothesis, and asks it batch by batch.

use super::snapshot::Phase;
use super::state::Experiment;
use crate::error::Result;
use crate::learn::active::{Context, ObservationTable};
use crate::learn::options::{Effort, Equivalence};
use crate::learn::problem::Problem;
use crate::learn::testing::{
    CompleteSuite, Cursor, LONG_PUMP, NextBatch, Questions, RandomSuite, RunSoFar, Suite, automaton_graph,
    machine_graph,
};
use crate::model::machine::{Machine, ObservationTree};
use crate::model::word::{Symbol, Word, alike, shortest_access};
use crate::model::{Guarantee, Model, Structure};

impl Experiment {
    /// Asks the next batch of the suite, or accepts the hypothesis if none is left.
    pub(super) fn test(&mut self, model: &Model, mut cursor: Cursor, context: &Context) -> Result<()> {
        let options = &context.problem.options;
        // A wrong answer may hide a difference. A random suite can afford that, and a complete one cannot.
        let asks_once = matches!(options.equivalence, Equivalence::Testing(_));
        let has_votes =
            |word: &[Symbol]| asks_once && context.beliefs().is_some_and(|beliefs| beliefs.has_leader(word));
        let is_tried = |word: &[Symbol]| context.facts.is_known(word) || !context.can_ask(word) || has_votes(word);
        let stats = self.snapshot.stats;
        let questions = Questions { asked: stats.queries(), most: options.max_queries.saturating_sub(stats.repeats) };
        let suite = self.take_suite(model, context)?;
        let next = suite.next(&mut cursor, &is_tried, questions, context.budget);
        self.suite = Some(suite);
        match next? {
            NextBatch::Ask(mut batch) => {
                for (step, word) in batch.iter_mut().enumerate() {
                    context.budget.tick(step)?;
                    context.alphabet.check(word).map_err(|error| error.at("a source of test words"))?;
                    if let Some(floats) = self.learner.approximation() {
                        word.truncate(floats.length_in_range(word));
                    }
                }
                batch.retain(|word| !is_tried(word));
                self.snapshot.phase = Phase::Testing(cursor);
                let words = context.facts.lacking(batch);
                if asks_once { self.snapshot.ask(words) } else { self.ask_for_facts(words)? }
            }
            NextBatch::Passed(_) if self.learner.tolerates_outliers() => {
                self.snapshot.phase = Phase::Accepted(Guarantee::Fitted);
            }
            // A complete suite proves nothing if some of its words may have been left out.
            NextBatch::Passed(_) if !context.observations.unanswerable.is_empty() => {
                self.snapshot.phase = Phase::Accepted(Guarantee::Tested);
            }
            NextBatch::Passed(guarantee) => self.snapshot.phase = Phase::Accepted(guarantee),
        }
        Ok(())
    }

    pub(super) fn take_suite(&mut self, model: &Model, context: &Context) -> Result<Suite> {
        if let Some(suite) = self.suite.take() {
            return Ok(suite);
        }
        // Over no symbols there is one word, and the table has it.
        let random = (context.alphabet.len() > 0).then(|| self.random_suite(model, context)).transpose()?;
        let Equivalence::Exhaustive { max_states } = context.problem.options.equivalence else {
            return Ok(Suite::new(random, None));
        };
        Ok(Suite::new(random, Some(self.complete_suite(model, max_states, context)?)))
    }

    fn random_suite(&self, model: &Model, context: &Context) -> Result<RandomSuite> {
        let Problem { options, sources, .. } = context.problem;
        let table = &self.snapshot.table;
        // It is the labels that say which words get as far as a number.
        let labels = model.labels().zip(table.labels.as_deref());
        let graph = match (model.as_machine(), labels.or(self.learner.machine().zip(Some(table)))) {
            (Some(machine), _) => {
                machine_graph(machine, &access_words(machine, table), context.facts.tree(), context.budget)?
            }
            (_, Some((moore, table))) => {
                machine_graph(moore, &access_words(moore, table), &ObservationTree::new(moore.kind), context.budget)?
            }
            _ => automaton_graph(model, &table.prefixes, &table.suffixes, context.budget)?,
        };
        let is_checksum = self.learner.adds_symbols() && tells_symbols_apart(model, context)?;
        let testing = options.equivalence.testing().unwrap_or_default();
        let has_long_pumps = context.problem.looks_for_limits() && testing.effort != Effort::Quick;
        let run = RunSoFar {
            sources,
            testing,
            examples: &options.examples,
            history: &self.snapshot.history,
            longest_in_table: table.longest_word(),
            is_constant: context.facts.is_constant,
            is_checksum,
            chain: table.chain(),
            has_long_pumps,
            longest_by_weight: if has_long_pumps { longest_by_weight(model, context)? } else { None },
        };
        Ok(RandomSuite::new(graph, &run))
    }

    /// The suite that finds any difference from a target of at most `max_states` states.
    fn complete_suite(&self, model: &Model, max_states: usize, context: &Context) -> Result<CompleteSuite> {
        let table = &self.snapshot.table;
        let block = match &model.structure {
            Structure::Machine(machine) => {
                return CompleteSuite::of_machine(machine, &access_words(machine, table), max_states, context.budget);
            }
            Structure::Wide(wide) => wide.block(context.budget)?,
            Structure::Weighted(..) if self.learner.has_invertible_block() => None,
            Structure::Weighted(algebra, automaton) => {
                let minimal = algebra.minimal_over_fractions(&**automaton, context.budget)?;
                minimal.map(|minimal| (minimal.prefixes, minimal.suffixes))
            }
        };
        let (prefixes, suffixes) = match &block {
            Some((prefixes, suffixes)) => (prefixes, suffixes),
            None => (&table.prefixes, &table.suffixes),
        };
        Ok(CompleteSuite::of_block(prefixes, suffixes, context.alphabet.len(), max_states))
    }
}

/// The length at which the weights of `model` would get too long, if a long pump would pass it. It goes by the first
/// symbols, each repeated a few times.
fn longest_by_weight(model: &Model, context: &Context) -> Result<Option<usize>> {
    // About 1,300 digits, which any program prints at once.
    const MOST_BITS: u64 = 4400;
    const SYMBOLS_TRIED: usize = 16;
    const REPEATS: usize = 48;
    if model.kind.algebra().is_none() {
        return Ok(None);
    }
    let mut oracle = model.oracle();
    let mut bits_after = |repeats: usize| -> Result<u64> {
        let symbols = context.alphabet.symbols().take(SYMBOLS_TRIED);
        let mut words: Vec<Word> = symbols.clone().map(|symbol| vec![symbol; repeats]).collect();
        words.push(symbols.cycle().take(repeats).collect());
        Ok(oracle(&words, context.budget)?.iter().map(|answer| model.kind.bits(answer)).max().unwrap_or(0))
    };
    let growth = bits_after(2 * REPEATS)?.saturating_sub(bits_after(REPEATS)?);
    Ok((MOST_BITS * REPEATS as u64)
        .checked_div(growth)
        .map(|length| length as usize)
        .filter(|&length| length < LONG_PUMP))
}

/// Whether so few symbols share their answer that a wrong one would show in nearly every word that has it.
fn tells_symbols_apart(model: &Model, context: &Context) -> Result<bool> {
    const FEWEST_CLASSES: usize = 4;
    let words: Vec<Word> = context.alphabet.symbols().map(|symbol| vec![symbol]).collect();
    let answers = model.oracle()(&words, context.budget)?;
    let classes = alike(answers.iter().map(|answer| model.kind.print(answer)));
    Ok(classes.iter().all(|class| FEWEST_CLASSES * class.len() <= words.len()))
}

/// A word for each state of a minimal `machine`. They are the table's prefixes, unless a user's own learner has others.
pub(super) fn access_words(machine: &Machine, table: &ObservationTable) -> Vec<Word> {
    if table.prefixes.iter().map(|prefix| machine.run(machine.start, prefix)).eq(0..machine.states) {
        return table.prefixes.clone();
    }
    shortest_access(vec![machine.start], &machine.moves()).into_iter().flatten().collect()
}
