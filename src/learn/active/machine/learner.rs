//! The order in which the rules of L# apply, and the hypothesis that they lead to.

use super::conflicts::Conflicts;
use super::frontier::{Frontier, Gaps};
use super::guide::Guide;
use super::misfits::WrongFacts;
use super::odds::Separators;
use super::probes::Probes;
use crate::budget::Budget;
use crate::error::{Code, Result};
use crate::learn::active::context::{Context, Halt, Step};
use crate::learn::active::limit::Limit;
use crate::learn::active::lone;
use crate::learn::active::seam::{ActiveLearner, Shortcuts};
use crate::learn::active::table::ObservationTable;
use crate::model::Model;
use crate::model::machine::Machine;
use crate::model::word::{Alphabet, Word, WordId};

#[derive(Default)]
pub(crate) struct TreeLearner {
    frontier: Option<Frontier>,
    conflicts: Option<Conflicts>,
    misfits: WrongFacts,
    probes: Probes,
    guide: Option<Guide>,
    hypothesis: Option<Model>,
    /// The hypothesis fits the facts below this id.
    fitted: WordId,
    /// The limit whose chain of states has been asked.
    followed: Option<Limit>,
}

impl TreeLearner {
    /// Asks until each frontier node has one candidate.
    fn identify(&mut self, frontier: &mut Frontier, table: &mut ObservationTable, context: &Context) -> Step<()> {
        let Gaps { mut words, mut unsettled } = frontier.update(table, context.facts.tree(), context)?;
        if let Some(guide) = &mut self.guide {
            let sought = guide.questions(frontier, table, context.facts.tree(), context.budget)?;
            context.require(context.askable(sought))?;
        }
        // New transitions come first. They may show more states, and then one suffix can serve the others for all.
        let is_new = |&transition: &usize| frontier.node(context.facts.tree(), transition).is_none();
        if unsettled.iter().any(is_new) {
            unsettled.retain(is_new);
        }
        let mut separators = Separators::new(frontier, context.facts.tree());
        for transition in unsettled {
            context.budget.check()?;
            let expected = self.guide.as_ref().and_then(|guide| guide.expected(frontier, transition));
            words.push(frontier.word(table, transition, separators.suffix(transition, expected)?));
        }
        context.require(words)
    }

    /// Asks until the fold of the tree fits all of it.
    fn reconcile(&mut self, frontier: &mut Frontier, table: &mut ObservationTable, context: &Context) -> Step<Machine> {
        loop {
            if let Some(conflicts) = &mut self.conflicts {
                let causes = conflicts.causes(frontier, table, context)?;
                // In a small machine it pays to look for all else that the answers have shown.
                let suspects = if frontier.is_large() { causes } else { frontier.all_transitions() };
                frontier.review(&suspects, context.facts.tree(), context.budget)?;
                self.conflicts = None;
            }
            self.identify(frontier, table, context)?;
            let probes = self.probes.lacking(frontier, table, context.facts, context.alphabet.len());
            context.require(context.askable(probes))?;
            let fold = frontier.fold(context.facts.tree(), context.alphabet);
            let shortest = self.misfits.find(&fold, frontier, context.facts, context.budget)?;
            let conflicts = Conflicts::new(fold, shortest, frontier, table);
            if conflicts.list.is_empty() {
                return Ok(conflicts.into_hypothesis());
            }
            // The one conflict of a small machine may be explained by what is known already.
            if frontier.is_large()
                || !frontier.review(&frontier.all_transitions(), context.facts.tree(), context.budget)?
            {
                self.conflicts = Some(conflicts);
            }
        }
    }

    /// The frontier of a saved `table`, and whether the table is closed as it stands.
    fn rebuild(&self, table: &ObservationTable, context: &Context) -> Result<(Frontier, bool)> {
        let mut grown = table.clone();
        let mut frontier = Frontier::new(&mut grown, context.facts.tree(), context.alphabet.len())?;
        let is_closed = match frontier.update(&mut grown, context.facts.tree(), context) {
            Ok(gaps) => {
                gaps.words.is_empty() && gaps.unsettled.is_empty() && grown.prefixes.len() == table.prefixes.len()
            }
            Err(error) if error.code == Code::MaxStates => false,
            Err(error) => return Err(error),
        };
        Ok((frontier, is_closed))
    }
}

impl ActiveLearner for TreeLearner {
    fn close(&mut self, table: &mut ObservationTable, context: &Context) -> Step<()> {
        // The counterexample is in the tree, and is found there.
        if table.counterexample.take().is_some() {
            Probes::deepen(table);
        }
        self.hypothesis = None;
        if let Some(limit) = table.limit.as_ref().filter(|_| table.limit != self.followed) {
            context.require(context.askable(limit.telling_words()))?;
            self.followed = Some(limit.clone());
        }
        let mut frontier = match self.frontier.take() {
            Some(frontier) => frontier,
            None => Frontier::new(table, context.facts.tree(), context.alphabet.len())?,
        };
        let hypothesis = self.reconcile(&mut frontier, table, context);
        self.frontier = Some(frontier);
        self.hypothesis = Some(hypothesis?.into());
        self.fitted = context.facts.len();
        Ok(())
    }

    fn hypothesis(&mut self, table: &ObservationTable, context: &Context) -> Step<Model> {
        if let Some(model) = &self.hypothesis {
            return Ok(model.clone());
        }
        let (frontier, is_closed) = self.rebuild(table, context)?;
        if !is_closed {
            return Err(Halt::Reopen(None));
        }
        let fold = frontier.fold(context.facts.tree(), context.alphabet);
        self.frontier = Some(frontier);
        self.fitted = 0;
        Ok(self.hypothesis.insert(fold.into()).clone())
    }

    fn reset(&mut self) {
        let mut guide = self.guide.take();
        if let Some(guide) = &mut guide {
            guide.forget_basis();
        }
        *self = Self { guide, ..Self::default() };
    }
}

impl Shortcuts for TreeLearner {
    fn follow(&mut self, reference: &Model, alphabet: &Alphabet, budget: Budget) -> Result<bool> {
        self.guide = reference.as_machine().map(|machine| Guide::new(machine, alphabet, budget)).transpose()?;
        Ok(true)
    }

    fn unexplained(&mut self, first: WordId, _: &ObservationTable, context: &Context) -> Step<Vec<Word>> {
        Ok((first.max(self.fitted)..context.facts.len()).map(|id| context.facts.word(id)).collect())
    }

    fn lone_words(&mut self, _: &ObservationTable, context: &Context) -> Step<Vec<Word>> {
        match self.hypothesis.as_ref().and_then(Model::as_machine) {
            Some(machine) if !machine.kind.is_mealy() => Ok(lone::of_machine(machine, context.budget)?),
            _ => Ok(Vec::new()),
        }
    }

    fn draft(&mut self, table: &ObservationTable, context: &Context) -> Step<Option<Model>> {
        if context.facts.tree().names.len() == 0 {
            return Ok(None);
        }
        let (frontier, _) = self.rebuild(table, context)?;
        Ok(Some(frontier.fold(context.facts.tree(), context.alphabet).into()))
    }
}
