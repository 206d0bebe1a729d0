//! Finds the deterministic machine whose outputs an automaton adds up, multiplies, or keeps the last of.
//!
//! Two words lead to one state of such a machine if every suffix does the same after both, apart from the outputs so far.
//! The states are explored on a few suffixes, up to a bound. If the machine then differs from the automaton, the suffixes
//! of a word on which it does join the others, as in L*.

use hashbrown::HashMap;
use serde::Serialize;

use super::quota::Quota;
use crate::algebra::any::{AnySemiring, AnyWeight};
use crate::algebra::linear::{Side, Vector};
use crate::algebra::semiring::Semiring;
use crate::budget::Budget;
use crate::error::Result;
use crate::model::machine::{Machine, MachineKind, ReplyShares};
use crate::model::weighted::automaton::Automaton;
use crate::model::word::{Names, Symbol, Word};

/// A machine's outputs are not this long, and longer weights would make the search slow.
const MOST_BITS: u64 = 512;
/// The cost of comparing two automata, in steps of each state.
const COMPARISON: usize = 4;

/// How the outputs of a Mealy machine along a word give that word's weight.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Combine {
    /// They are added up.
    Sum,
    /// They are multiplied.
    Product,
    /// The last one is the weight.
    Last,
}

pub(super) type Undo = fn(&AnySemiring, &AnyWeight, &AnyWeight) -> Option<AnyWeight>;

/// How a semiring takes its second argument out of its first, where it can.
#[derive(Clone, Copy)]
pub(crate) struct Inverses {
    pub subtract: Option<Undo>,
    pub divide: Option<Undo>,
}

/// Decides exactly whether a candidate differs from the automaton that is searched, and where.
pub(crate) type Judge<'a> = &'a dyn Fn(&Automaton<AnySemiring>, Budget) -> Result<Option<Word>>;

pub(crate) struct Inside {
    pub combine: Combine,
    pub initial: AnyWeight,
    /// The smallest Mealy machine. Its outputs are printed weights.
    pub machine: Machine,
    /// The same function, with one state for each that was explored. A sum has one more.
    pub automaton: Automaton<AnySemiring>,
}

/// The smallest one of at most `most` states. With no `judge`, two words lead to one state only if their rows do.
pub(crate) fn machine_inside(
    automaton: &Automaton<AnySemiring>,
    inverses: &Inverses,
    judge: Option<Judge>,
    most: usize,
    quota: &Quota,
) -> Result<Option<Inside>> {
    let ways = [(Combine::Sum, inverses.subtract), (Combine::Last, None), (Combine::Product, inverses.divide)];
    let mut best: Option<Inside> = None;
    for (place, (combine, undo)) in ways.into_iter().enumerate() {
        if undo.is_none() && combine != Combine::Last {
            continue;
        }
        // A Moore machine may have more states than the Mealy machine that it becomes.
        let most = best.as_ref().map_or(most, |best| most.min(best.machine.states() * automaton.alphabet().len() + 1));
        let search = MachineSearch { automaton, combine, undo, most, columns: Vec::new() };
        let found = search.run(judge, &quota.part(ways.len() - place))?;
        best = [best, found].into_iter().flatten().min_by_key(|inside| inside.machine.states());
    }
    Ok(best)
}

struct MachineSearch<'a> {
    automaton: &'a Automaton<AnySemiring>,
    combine: Combine,
    undo: Option<Undo>,
    most: usize,
    /// Of the suffixes that tell states apart.
    columns: Vec<Vector<AnyWeight>>,
}

/// What has been explored: the weight of a word that reaches each state, and each transition's target and output.
struct Explored<W> {
    weights: Vec<W>,
    moves: Vec<(usize, W)>,
}

impl MachineSearch<'_> {
    fn run(mut self, judge: Option<Judge>, quota: &Quota) -> Result<Option<Inside>> {
        let automaton = self.automaton;
        let semiring = automaton.semiring();
        let finals = automaton.start(Side::Column);
        self.columns = match judge {
            Some(_) => {
                automaton.alphabet().symbols().map(|symbol| automaton.step(Side::Column, finals, symbol)).collect()
            }
            None => (0..automaton.states()).map(|state| Vector::Sparse(vec![(state, semiring.one())])).collect(),
        };
        self.columns.push(finals.clone());
        loop {
            let Some(explored) = self.explore(quota)? else { return Ok(None) };
            let candidate = self.as_automaton(&explored);
            let Some(judge) = judge else { return self.finish(explored, candidate, quota.budget).map(Some) };
            let size = candidate.states() + automaton.states();
            if !quota.spend(COMPARISON * size * size * automaton.alphabet().len())? {
                return Ok(None);
            }
            match judge(&candidate, quota.budget)? {
                Some(word) => self.columns.extend(automaton.trace(Side::Column, &word, quota.budget)?),
                None => return self.finish(explored, candidate, quota.budget).map(Some),
            }
        }
    }

    /// What is left of `weight` when the outputs `so_far` are taken out.
    fn rest(&self, weight: AnyWeight, so_far: &AnyWeight) -> Option<AnyWeight> {
        let semiring = self.automaton.semiring();
        match self.undo {
            Some(_) if self.combine == Combine::Product && semiring.is_zero(so_far) => {
                semiring.is_zero(&weight).then_some(weight)
            }
            Some(undo) => undo(semiring, &weight, so_far),
            None => Some(weight),
        }
    }

    /// What each suffix does after a `row`, as text, since weights have no hash.
    fn signature(&self, row: &Vector<AnyWeight>, so_far: &AnyWeight) -> Option<Vec<String>> {
        let semiring = self.automaton.semiring();
        let rest = |column| {
            let weight = Some(row.dot(semiring, column)).filter(|weight| semiring.bits(weight) <= MOST_BITS)?;
            Some(semiring.print(&self.rest(weight, so_far)?))
        };
        self.columns.iter().map(rest).collect()
    }

    fn explore(&self, quota: &Quota) -> Result<Option<Explored<AnyWeight>>> {
        let automaton = self.automaton;
        let step_cost = automaton.step_cost();
        let mut rows = vec![automaton.start(Side::Row).clone()];
        let mut explored = Explored { weights: vec![automaton.output(&rows[0])], moves: Vec::new() };
        let Some(first) = self.signature(&rows[0], &explored.weights[0]) else { return Ok(None) };
        let mut states: HashMap<Vec<String>, usize> = HashMap::from([(first, 0)]);
        let mut state = 0;
        while state < rows.len() {
            for symbol in automaton.alphabet().symbols() {
                let row = automaton.step(Side::Row, &rows[state], symbol);
                let work = step_cost * rows[state].stored() / automaton.states().max(1)
                    + self.columns.len() * (1 + row.stored());
                if !quota.spend(1 + work)? || rows.len() > self.most {
                    return Ok(None);
                }
                let weight = automaton.output(&row);
                let Some(signature) = self.signature(&row, &weight) else { return Ok(None) };
                let Some(output) = self.rest(weight.clone(), &explored.weights[state]) else { return Ok(None) };
                let target = *states.entry(signature).or_insert(rows.len());
                if target == rows.len() {
                    rows.push(row);
                    explored.weights.push(weight);
                }
                explored.moves.push((target, output));
            }
            state += 1;
        }
        Ok(Some(explored))
    }

    fn as_automaton(&self, Explored { weights, moves }: &Explored<AnyWeight>) -> Automaton<AnySemiring> {
        let semiring = self.automaton.semiring();
        let alphabet = self.automaton.alphabet();
        let count = weights.len();
        let mut initial = vec![semiring.zero(); count];
        initial[0] = if self.combine == Combine::Product { weights[0].clone() } else { semiring.one() };
        let mut transitions = Vec::new();
        for (place, (target, output)) in moves.iter().enumerate() {
            let state = place / alphabet.len();
            let symbol = (place % alphabet.len()) as Symbol;
            let weight = if self.combine == Combine::Product { output.clone() } else { semiring.one() };
            transitions.push((state, symbol, *target, weight));
            if self.combine == Combine::Sum {
                transitions.push((state, symbol, count, output.clone()));
            }
        }
        let finals = match self.combine {
            Combine::Last => weights.clone(),
            Combine::Product => vec![semiring.one(); count],
            Combine::Sum => {
                initial.push(weights[0].clone());
                transitions.extend(alphabet.symbols().map(|symbol| (count, symbol, count, semiring.one())));
                [vec![semiring.zero(); count], vec![semiring.one()]].concat()
            }
        };
        Automaton::assemble(semiring.clone(), alphabet.clone(), initial, transitions, finals).trimmed()
    }

    fn finish(
        &self,
        explored: Explored<AnyWeight>,
        automaton: Automaton<AnySemiring>,
        budget: Budget,
    ) -> Result<Inside> {
        let Explored { mut weights, moves } = explored;
        let mut names = Names::default();
        let machine = Machine {
            kind: MachineKind::Mealy,
            shares: ReplyShares::new(),
            seen: Default::default(),
            alphabet: automaton.alphabet().clone(),
            states: weights.len(),
            start: 0,
            targets: moves.iter().map(|(target, _)| *target as u32).collect(),
            labels: moves.iter().map(|(_, output)| names.intern(&automaton.semiring().print(output))).collect(),
            names,
        };
        Ok(Inside {
            combine: self.combine,
            initial: weights.swap_remove(0),
            machine: machine.minimize(budget)?,
            automaton,
        })
    }
}
