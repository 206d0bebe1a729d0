//! Keeps the guesses in step with the counterexamples, and hands over to the usual learner when they fail.

use std::sync::Arc;

use super::features::Features;
use super::hypothesis::{automaton, close_rows};
use super::rules::{Rule, assign};
use super::trace::{Culprit, shorten, trace};
use crate::algebra::any::AnySemiring;
use crate::error::Code;
use crate::learn::active::context::{Context, Halt, Step};
use crate::learn::active::seam::{ActiveLearner, Shortcuts};
use crate::learn::active::table::{Guesses, ObservationTable, SymbolPosition};
use crate::learn::active::weighted::counterexample::wrong_place;
use crate::model::Model;
use crate::model::weighted::Automaton;
use crate::model::word::{Symbol, Word, WordId};

/// The guess is given up once more symbols than this, or than one in the second number, have rows of their own.
const MOST_OWN: usize = 32;
const SYMBOLS_FOR_EACH_OWN: usize = 3;
/// And once every symbol has been asked at more positions than this.
const MOST_POSITIONS: usize = 64;

pub(crate) struct Guessing {
    /// For a table that has no guesses.
    usual: Box<dyn Shortcuts>,
    is_guessing: bool,
    features: Option<Features>,
    /// These two are of the table as it stands.
    rules: Option<Arc<[Rule]>>,
    built: Option<Arc<(Automaton<AnySemiring>, Model)>>,
}

impl Guessing {
    pub fn new(usual: Box<dyn Shortcuts>) -> Self {
        Self { usual, is_guessing: false, features: None, rules: None, built: None }
    }

    fn features(&mut self, context: &Context) -> Step<&Features> {
        let features = match self.features.take() {
            Some(features) => features,
            None => Features::of(context.alphabet, context.ring(), context.budget)?,
        };
        Ok(self.features.insert(features))
    }

    /// The rule of each symbol; or else one that needs rows of its own.
    fn rules(&mut self, guesses: &Guesses, context: &Context) -> Step<Result<Arc<[Rule]>, Symbol>> {
        if let Some(rules) = &self.rules {
            return Ok(Ok(rules.clone()));
        }
        let assigned = assign(guesses, self.features(context)?, context)?;
        Ok(assigned.map(|rules| self.rules.insert(rules.into()).clone()))
    }

    fn build(&mut self, table: &ObservationTable, context: &Context) -> Step<Arc<(Automaton<AnySemiring>, Model)>> {
        if let Some(built) = &self.built {
            return Ok(built.clone());
        }
        let guesses = table.guesses.as_ref().expect("it is guessing");
        let rules = self.rules(guesses, context)?.map_err(|_| Halt::Reopen(None))?;
        let automaton = automaton(table, &rules, context)?;
        let model = context.model_of_prefixes(automaton.clone(), &table.prefixes)?;
        Ok(self.built.insert((automaton, model).into()).clone())
    }

    /// Adds the suffix that the counterexample shows, and the position at which a rule fails.
    fn use_counterexample(&mut self, table: &mut ObservationTable, context: &Context) -> Step<()> {
        if table.counterexample.is_none() {
            return Ok(());
        }
        let (automaton, model) = &*self.build(table, context)?;
        let Some(word) = &mut table.counterexample else { return Ok(()) };
        shorten(word, model, context)?;
        let wrong = || Code::Internal.because("the hypothesis is right on its counterexample");
        let place = wrong_place(model, word, context)?.ok_or_else(wrong)?;
        let Culprit { transition, suffix } = trace(automaton, &table.prefixes, (word, place), context)?;
        context.allow_growth(table.suffixes.len() + 1, suffix.len())?;
        if let (Some((prefix, symbol)), Some(guesses), Some(rules)) =
            (transition, &mut table.guesses, self.rules.clone())
        {
            let mut position = SymbolPosition { prefix, suffix: suffix.clone(), is_for_all: false };
            let fails = !rules[symbol as usize].holds(symbol, &[&position], context)?;
            position.is_for_all = fails && !self.features(context)?.basis.contains(&symbol);
            guesses.positions.push(position);
        }
        if !table.suffixes.contains(&suffix) {
            table.suffixes.push(suffix);
        }
        table.counterexample = None;
        self.rules = None;
        self.built = None;
        Ok(())
    }

    /// `None` if the guess is not worth keeping.
    fn fitting_rules(&mut self, guesses: &mut Guesses, context: &Context) -> Step<Option<Arc<[Rule]>>> {
        let most_own = MOST_OWN.min(context.alphabet.len() / SYMBOLS_FOR_EACH_OWN);
        let positions = guesses.positions.iter().filter(|position| position.is_for_all).count();
        while guesses.own.len() <= most_own && positions <= MOST_POSITIONS {
            match self.rules(guesses, context)? {
                Ok(rules) => return Ok(Some(rules)),
                Err(symbol) => guesses.own.push(symbol),
            }
        }
        Ok(None)
    }
}

impl ActiveLearner for Guessing {
    fn close(&mut self, table: &mut ObservationTable, context: &Context) -> Step<()> {
        if table.prefixes.is_empty() && table.suffixes.is_empty() && !table.has_stopped_guessing {
            let guesses = Guesses { own: vec![context.alphabet.in_order_of_value()[0]], positions: Vec::new() };
            *table = ObservationTable { suffixes: vec![Word::new()], guesses: Some(guesses), ..table.emptied() };
        }
        self.is_guessing = table.guesses.is_some();
        if !self.is_guessing {
            return self.usual.close(table, context);
        }
        self.use_counterexample(table, context)?;
        self.built = None;
        match self.fitting_rules(table.guesses.as_mut().expect("it is guessing"), context)? {
            Some(rules) => close_rows(table, &rules, context),
            None => {
                *table = ObservationTable { has_stopped_guessing: true, ..table.emptied() };
                self.close(table, context)
            }
        }
    }

    fn hypothesis(&mut self, table: &ObservationTable, context: &Context) -> Step<Model> {
        self.is_guessing = table.guesses.is_some();
        if self.is_guessing { Ok(self.build(table, context)?.1.clone()) } else { self.usual.hypothesis(table, context) }
    }

    fn reset(&mut self) {
        self.rules = None;
        self.built = None;
        self.usual.reset();
    }
}

impl Shortcuts for Guessing {
    fn has_invertible_block(&self) -> bool {
        !self.is_guessing && self.usual.has_invertible_block()
    }

    fn adds_symbols(&self) -> bool {
        let adds = |rule: &&Rule| matches!(rule, Rule::ByValue(_) | Rule::Offset(_));
        self.is_guessing && self.rules.as_ref().is_some_and(|rules| 2 * rules.iter().filter(adds).count() > rules.len())
    }

    fn unexplained(&mut self, first: WordId, table: &ObservationTable, context: &Context) -> Step<Vec<Word>> {
        if self.is_guessing { Ok(context.words_since(first)) } else { self.usual.unexplained(first, table, context) }
    }

    fn foresee(&mut self, counterexample: &[Symbol], context: &Context) -> Step<Vec<Word>> {
        if self.is_guessing { Ok(Vec::new()) } else { self.usual.foresee(counterexample, context) }
    }

    fn lone_words(&mut self, table: &ObservationTable, context: &Context) -> Step<Vec<Word>> {
        if self.is_guessing { Ok(Vec::new()) } else { self.usual.lone_words(table, context) }
    }

    fn draft(&mut self, table: &ObservationTable, context: &Context) -> Step<Option<Model>> {
        if table.guesses.is_some() { Ok(None) } else { self.usual.draft(table, context) }
    }
}
