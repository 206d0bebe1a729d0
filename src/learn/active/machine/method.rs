//! Learning a machine: the observations, the order in which the rules apply, and the hypothesis.

use std::sync::Arc;

use super::conflicts::Conflicts;
use super::frontier::{Frontier, Gaps};
use super::graph::machine_graph;
use super::growth::DEFAULT_MACHINE_STATES;
use super::guide::Guide;
use super::odds::Separators;
use super::probes::Probes;
use crate::budget::Budget;
use crate::error::{Code, Result};
use crate::learn::active::lone;
use crate::learn::active::problem::Problem;
use crate::learn::active::table::ObservationTable;
use crate::learn::evidence::Tally;
use crate::learn::experiment::Conversation;
use crate::learn::method::{Method, Mistake, Proposed, Reading, Scope};
use crate::learn::options::{Algorithm, Equivalence, Options};
use crate::learn::question::{Halt, Step};
use crate::learn::testing::{CompleteSuite, StateGraph, check_affordable};
use crate::model::machine::{Machine, MachineKind, ObservationTree};
use crate::model::word::{Alphabet, Symbol, Word, distinct, length_lex, without_prefixes};

pub(crate) struct TreeMethod {
    seen: ObservationTree,
    frontier: Option<Frontier>,
    conflicts: Option<Conflicts>,
    probes: Probes,
    guide: Option<Guide>,
    /// It fits the observations, but for the `unchecked` words.
    hypothesis: Option<Arc<Machine>>,
    unchecked: Vec<Word>,
}

impl Conversation<TreeMethod> {
    pub fn machine(kind: MachineKind, alphabet: Alphabet, options: Options) -> Result<Self> {
        if options.algorithm == Algorithm::Paper {
            return Err(Code::Unsupported.because("the algorithm \"paper\" learns weighted automata, and not machines"));
        }
        if let Equivalence::Exhaustive { max_states } = options.equivalence {
            check_affordable(max_states as u128 * alphabet.len() as u128, max_states, options.max_queries)?;
        }
        let mut problem = Problem::new(alphabet, options, DEFAULT_MACHINE_STATES)?;
        let mut method = TreeMethod {
            seen: ObservationTree::new(kind),
            frontier: None,
            conflicts: None,
            probes: Probes::default(),
            guide: None,
            hypothesis: None,
            unchecked: Vec::new(),
        };
        method.forget(&mut problem);
        Ok(Self::new(method, problem))
    }

    pub fn set_reference(&mut self, reference: &Machine, budget: Budget) -> Result<()> {
        if reference.kind.is_mealy() != self.method.seen.kind.is_mealy() {
            return Err(Code::InvalidRequest.because("the reference is another kind of machine"));
        }
        self.method.guide = Some(Guide::new(reference, &self.problem.alphabet, budget)?);
        Ok(())
    }

    /// An answer that contradicts an earlier one is refused.
    pub fn observe(&mut self, word: &[Symbol], outputs: &[impl AsRef<str>]) -> Result<()> {
        self.method.insert(&mut self.problem, word, outputs)
    }
}

impl TreeMethod {
    fn insert(&mut self, problem: &mut Problem, word: &[Symbol], outputs: &[impl AsRef<str>]) -> Result<()> {
        problem.alphabet.check(word)?;
        self.seen.kind.check_answer(&problem.alphabet, word, outputs)?;
        if let Some(contradiction) = self.seen.contradiction(word, outputs) {
            return Err(Code::ConflictingAnswer.because(contradiction.describe(&problem.alphabet, word, outputs)));
        }
        let new = self.seen.record(word, outputs);
        if new == 0 {
            return Ok(());
        }
        problem.tally.add(word);
        for length in word.len() + 1 - new..word.len() {
            problem.tally.add_implied(length);
        }
        problem.is_constant = self.seen.names.len() == 1;
        if self.hypothesis.is_some() {
            self.unchecked.push(word.to_vec());
        }
        Ok(())
    }

    /// Asks until each frontier node has one candidate.
    fn identify(&mut self, frontier: &mut Frontier, table: &mut ObservationTable, scope: Scope) -> Step<()> {
        let Gaps { mut words, mut unsettled } = frontier.update(table, &self.seen, scope)?;
        if let Some(guide) = &mut self.guide {
            let sought = guide.questions(frontier, table, &self.seen, scope.budget)?;
            self.require(scope.problem.askable(sought))?;
        }
        // New transitions come first. They may show more states, and then one suffix can serve the others for all.
        let is_new = |&transition: &usize| frontier.node(&self.seen, transition).is_none();
        if unsettled.iter().any(is_new) {
            unsettled.retain(is_new);
        }
        let mut separators = Separators::new(frontier, &self.seen);
        for transition in unsettled {
            scope.budget.check()?;
            let expected = self.guide.as_ref().and_then(|guide| guide.expected(frontier, transition));
            words.push(frontier.word(table, transition, separators.suffix(transition, expected)?));
        }
        self.require(words)
    }

    /// Asks until the fold of the tree fits all of it.
    fn reconcile(&mut self, frontier: &mut Frontier, table: &mut ObservationTable, scope: Scope) -> Step<Machine> {
        loop {
            if let Some(conflicts) = &self.conflicts {
                self.require(conflicts.questions(table, &self.seen, scope.problem))?;
                frontier.review(&self.seen, scope.budget)?;
                self.conflicts = None;
            }
            self.identify(frontier, table, scope)?;
            let probes = self.probes.lacking(frontier, table, &self.seen, scope.problem.alphabet.len());
            self.require(scope.problem.askable(probes))?;
            let fold = frontier.fold(&self.seen, &scope.problem.alphabet);
            let conflicts = Conflicts::find(fold, frontier, table, &self.seen, scope.budget)?;
            if conflicts.list.is_empty() {
                return Ok(conflicts.into_hypothesis());
            }
            // One conflict may be explained by what is known already. Many are traced together in any case.
            if conflicts.list.len() > 1 || !frontier.review(&self.seen, scope.budget)? {
                self.conflicts = Some(conflicts);
            }
        }
    }

    /// The frontier of a saved `table`, and whether the table is closed as it stands.
    fn rebuild(&self, table: &ObservationTable, scope: Scope) -> Result<(Frontier, bool)> {
        let mut grown = table.clone();
        let mut frontier = Frontier::new(&mut grown, &self.seen, scope.problem.alphabet.len())?;
        let is_closed = match frontier.update(&mut grown, &self.seen, scope) {
            Ok(gaps) => {
                gaps.words.is_empty() && gaps.unsettled.is_empty() && grown.prefixes.len() == table.prefixes.len()
            }
            Err(error) if error.code == Code::MaxStates => false,
            Err(error) => return Err(error),
        };
        Ok((frontier, is_closed))
    }
}

impl Method for TreeMethod {
    type Model = Machine;
    type Answer = Vec<String>;

    const LARGEST_DEFAULT_LIMIT: usize = DEFAULT_MACHINE_STATES;

    fn reading(&self) -> Reading {
        if self.seen.kind.is_mealy() { Reading::Steps } else { Reading::Whole }
    }

    fn record(&mut self, problem: &mut Problem, word: &[Symbol], outputs: &[&str]) -> Result<()> {
        self.insert(problem, word, outputs)
    }

    fn forget(&mut self, problem: &mut Problem) {
        self.seen = ObservationTree::new(self.seen.kind);
        self.unchecked.clear();
        self.resume();
        problem.tally = Tally::default();
        problem.is_constant = true;
        if self.seen.is_known(&[]) {
            problem.tally.add_implied(0);
        }
    }

    fn is_known(&self, word: &[Symbol]) -> bool {
        self.seen.is_known(word)
    }

    fn lacking(&self, mut words: Vec<Word>) -> Vec<Word> {
        words.retain(|word| !self.is_known(word));
        if self.seen.kind.is_mealy() { without_prefixes(words) } else { distinct(words) }
    }

    fn close(&mut self, table: &mut ObservationTable, scope: Scope) -> Step<()> {
        // The counterexample is in the tree, and is found there.
        if table.counterexample.take().is_some() {
            Probes::deepen(table);
        }
        self.hypothesis = None;
        self.unchecked.clear();
        let mut frontier = match self.frontier.take() {
            Some(frontier) => frontier,
            None => Frontier::new(table, &self.seen, scope.problem.alphabet.len())?,
        };
        let hypothesis = self.reconcile(&mut frontier, table, scope);
        self.frontier = Some(frontier);
        self.hypothesis = Some(hypothesis?.into());
        Ok(())
    }

    fn propose(&mut self, table: &ObservationTable, scope: Scope) -> Step<Proposed<Machine>> {
        if let Some(model) = &self.hypothesis {
            return Ok(Proposed::Hypothesis { model: model.clone(), states: model.states });
        }
        let (frontier, is_closed) = self.rebuild(table, scope)?;
        if !is_closed {
            return Ok(Proposed::Relearn(None));
        }
        let fold = frontier.fold(&self.seen, &scope.problem.alphabet);
        let conflicts = Conflicts::find(fold, &frontier, table, &self.seen, scope.budget)?;
        self.unchecked = conflicts.list.iter().map(|conflict| conflict.word.clone()).collect();
        self.frontier = Some(frontier);
        self.hypothesis = Some(conflicts.into_hypothesis().into());
        self.propose(table, scope)
    }

    /// A Mealy machine's word ends at its first wrong output.
    fn mistake(&mut self, words: &[Word], _: Scope) -> Step<Option<Mistake<Vec<String>>>> {
        let Some(hypothesis) = &self.hypothesis else { return Ok(None) };
        for word in words {
            let answer = self.seen.answer(word).ok_or_else(|| Halt::Need(vec![word.clone()]))?;
            let predicted = hypothesis.answer(word);
            let Some(wrong) = answer.iter().zip(&predicted).position(|(seen, predicted)| seen != predicted) else {
                continue;
            };
            let length = if self.seen.kind.is_mealy() { wrong + 1 } else { word.len() };
            let up_to_there = |outputs: &[&str]| outputs[..=wrong].iter().map(|&output| output.to_owned()).collect();
            return Ok(Some(Mistake {
                word: word[..length].to_vec(),
                answer: up_to_there(&answer),
                predicted: up_to_there(&predicted),
            }));
        }
        Ok(None)
    }

    fn unchecked_mistake(&mut self, scope: Scope) -> Step<Option<Mistake<Vec<String>>>> {
        let mut words = std::mem::take(&mut self.unchecked);
        words.sort_by(|a, b| length_lex(a, b));
        let mistake = self.mistake(&words, scope)?;
        if mistake.is_some() {
            self.unchecked = words;
        }
        Ok(mistake)
    }

    fn fits(&mut self, words: &[Word], answers: &[Vec<&str>], _: Budget) -> Result<Vec<bool>> {
        let Some(hypothesis) = &self.hypothesis else { return Ok(Vec::new()) };
        Ok(words.iter().zip(answers).map(|(word, answer)| hypothesis.answer(word) == *answer).collect())
    }

    fn lone_words(&mut self, _: &ObservationTable, scope: Scope) -> Step<Vec<Word>> {
        match &self.hypothesis {
            Some(machine) if !machine.kind.is_mealy() => Ok(lone::of_machine(machine, scope.budget)?),
            _ => Ok(Vec::new()),
        }
    }

    fn graph(&self, machine: &Machine, table: &ObservationTable, budget: Budget) -> Result<StateGraph> {
        machine_graph(machine, &table.prefixes, &self.seen, budget)
    }

    fn complete_suite(
        &self,
        machine: &Machine,
        table: &ObservationTable,
        max_states: usize,
        scope: Scope,
    ) -> Result<CompleteSuite> {
        CompleteSuite::of_machine(machine, &table.prefixes, max_states, scope.budget)
    }

    fn draft(&mut self, table: &ObservationTable, scope: Scope) -> Step<Option<Machine>> {
        if self.seen.names.len() == 0 {
            return Ok(None);
        }
        let (frontier, _) = self.rebuild(table, scope)?;
        Ok(Some(frontier.fold(&self.seen, &scope.problem.alphabet)))
    }

    fn resume(&mut self) {
        self.frontier = None;
        self.conflicts = None;
        self.probes = Probes::default();
        self.hypothesis = None;
        if let Some(guide) = &mut self.guide {
            guide.forget_basis();
        }
    }

    fn likely_cause(&self, _: &Problem) -> String {
        "If the target is just large, raise the limit. Otherwise its outputs may hold something that never repeats, \
         such as a sequence number: leave that out of them."
            .into()
    }
}
