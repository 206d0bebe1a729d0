//! Learns a weighted automaton that has a limit as a Moore machine, whose outputs are the weights.
//!
//! A limit at n needs about n states. A table asks n words for each of their transitions, and a machine's learner about
//! log n. That works if the black box has finitely many answers. If it has not, the usual learner takes over again.

use std::sync::Arc;

use fastrand::Rng;
use hashbrown::HashSet;

use super::context::{Context, Halt, Step};
use super::limit::Limit;
use super::machine::TreeLearner;
use super::part::PartLearner;
use super::seam::{ActiveLearner, Shortcuts};
use super::table::ObservationTable;
use crate::algebra::any::AnyWeight;
use crate::algebra::semiring::Semiring;
use crate::error::{Code, Result};
use crate::model::machine::{Machine, MachineKind};
use crate::model::weighted::Automaton;
use crate::model::word::{Symbol, Word, WordId, random_word};
use crate::model::{Answer, Model, ModelKind};

/// This many words go on at random behind the limit, each for some more symbols. With more different answers than the
/// third number, the answers are taken to be without bound.
const WORDS_BEHIND: usize = 8;
const SYMBOLS_A_WORD: usize = 5;
const MOST_ANSWERS_BEHIND: usize = 4;

pub(super) struct Deterministic {
    /// For a table that is not [deterministic](ObservationTable::is_deterministic).
    usual: Box<dyn Shortcuts>,
    moore: PartLearner,
    /// The machine of the last hypothesis, if it was made from one.
    machine: Option<Model>,
}

impl Deterministic {
    pub fn new(usual: Box<dyn Shortcuts>) -> Self {
        let as_label = |answer: Answer, kind: &ModelKind| Answer::text(kind.scalar().print(&answer));
        let moore = PartLearner::new(MachineKind::Moore.into(), Box::new(TreeLearner::default()), as_label);
        Self { usual, moore, machine: None }
    }

    /// Begins a new table of the same limit. The facts fill much of it.
    fn start_again(&mut self, table: &mut ObservationTable, is_deterministic: bool) {
        *table = ObservationTable { is_deterministic: Some(is_deterministic), ..table.emptied() };
        self.reset();
    }

    fn close_machine(&mut self, table: &mut ObservationTable, context: &Context) -> Step<()> {
        let is_boolean = context.problem.kind.name() == "boolean";
        let worthwhile = if is_boolean { usize::MAX } else { table.states_for_limit() };
        // The sink is no state of the automaton.
        let allowed = context.max_states.saturating_add(1);
        match self.moore.run(context, allowed.min(worthwhile), |learner, context| learner.close(table, context)) {
            Err(Halt::Fail(error)) if error.code == Code::MaxStates && table.prefixes.len() >= worthwhile => {
                self.start_again(table, false);
                self.usual.close(table, context)
            }
            // The limit that is named must be the automaton's.
            Err(Halt::Fail(error)) if error.code == Code::MaxStates => {
                context.allow(table.prefixes.len()).and(Err(error.into()))
            }
            closed => closed,
        }
    }
}

/// Whether the black box seems to have few answers once `limit` has been passed.
fn has_few_answers(limit: &Limit, context: &Context) -> Step<bool> {
    let mut rng = Rng::with_seed(limit.times as u64);
    let word = |number: usize| {
        let tail = random_word(&mut rng, number * SYMBOLS_A_WORD, context.alphabet.len());
        [limit.word(limit.times + number), tail].concat()
    };
    let answers = context.answers(&context.askable((1..=WORDS_BEHIND).map(word).collect()))?;
    let different: HashSet<String> = answers.iter().map(|answer| context.problem.kind.print(answer)).collect();
    Ok(different.len() <= MOST_ANSWERS_BEHIND)
}

/// The automaton that gives the outputs of `machine` as weights. It is minimal where the semiring allows.
fn as_automaton(machine: &Machine, context: &Context) -> Result<Model> {
    let semiring = context.semiring();
    let output = |state: usize| semiring.parse(machine.names.name(machine.own_labels(state)[0]));
    let finals: Vec<AnyWeight> = (0..machine.states).map(output).collect::<Result<_>>()?;
    let mut initial = vec![semiring.zero(); machine.states];
    initial[machine.start] = semiring.one();
    let moves = |state: usize| {
        context.alphabet.symbols().map(move |symbol| (state, symbol, machine.next(state, symbol), semiring.one()))
    };
    let transitions = (0..machine.states).flat_map(moves);
    let automaton = Automaton::assemble(semiring.clone(), context.alphabet.clone(), initial, transitions, finals);
    let model = Model::weighted(&context.problem.kind, Arc::new(automaton.trimmed()));
    if !context.problem.kind.promises().minimality {
        return Ok(model);
    }
    let minimal = model.minimize(context.budget)?;
    Ok(if minimal.states() < model.states() { minimal } else { model })
}

impl ActiveLearner for Deterministic {
    fn close(&mut self, table: &mut ObservationTable, context: &Context) -> Step<()> {
        self.machine = None;
        if let Some(limit) = table.limit.as_ref().filter(|_| table.is_deterministic.is_none()) {
            match has_few_answers(limit, context)? {
                true => self.start_again(table, true),
                false => table.is_deterministic = Some(false),
            }
        }
        match table.is_deterministic {
            Some(true) => self.close_machine(table, context),
            _ => self.usual.close(table, context),
        }
    }

    fn hypothesis(&mut self, table: &ObservationTable, context: &Context) -> Step<Model> {
        if table.is_deterministic != Some(true) {
            return self.usual.hypothesis(table, context);
        }
        let machine = self.moore.run(context, usize::MAX, |learner, context| learner.hypothesis(table, context))?;
        let machine = self.machine.insert(machine).as_machine().expect("the learner of a tree gives a machine");
        Ok(as_automaton(machine, context)?)
    }

    fn reset(&mut self) {
        self.machine = None;
        self.moore.reset();
        self.usual.reset();
    }
}

impl Shortcuts for Deterministic {
    fn has_invertible_block(&self) -> bool {
        self.machine.is_none() && self.usual.has_invertible_block()
    }

    fn unexplained(&mut self, first: WordId, table: &ObservationTable, context: &Context) -> Step<Vec<Word>> {
        match self.machine {
            Some(_) => {
                self.moore.run(context, usize::MAX, |learner, context| learner.unexplained(first, table, context))
            }
            None => self.usual.unexplained(first, table, context),
        }
    }

    fn adds_symbols(&self) -> bool {
        self.machine.is_none() && self.usual.adds_symbols()
    }

    fn foresee(&mut self, counterexample: &[Symbol], context: &Context) -> Step<Vec<Word>> {
        if self.machine.is_some() { Ok(Vec::new()) } else { self.usual.foresee(counterexample, context) }
    }

    fn lone_words(&mut self, table: &ObservationTable, context: &Context) -> Step<Vec<Word>> {
        match self.machine {
            Some(_) => self.moore.run(context, usize::MAX, |learner, context| learner.lone_words(table, context)),
            None => self.usual.lone_words(table, context),
        }
    }

    fn draft(&mut self, table: &ObservationTable, context: &Context) -> Step<Option<Model>> {
        if table.is_deterministic == Some(true) { Ok(None) } else { self.usual.draft(table, context) }
    }

    fn machine(&self) -> Option<&Machine> {
        self.machine.as_ref()?.as_machine()
    }
}
