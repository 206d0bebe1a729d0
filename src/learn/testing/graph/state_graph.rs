//! A hypothesis as the tester sees it: a deterministic graph of states.
//!
//! For a weighted automaton the graph is a guess, and may have gaps. It only decides which words are tried.

use fastrand::Rng;
use hashbrown::HashMap;

use super::coverage::Coverage;
use crate::model::word::{Symbol, Word};

/// A walk takes a move that stays where it is this much less often than one that leads on.
const LOOP_RARITY: usize = 2;

/// The symbols that do the same in one state.
pub(crate) struct Move {
    pub symbols: Vec<Symbol>,
    /// `None` if it leads out of the graph.
    pub target: Option<usize>,
}

pub(crate) struct GraphState {
    /// A word that reaches it.
    pub access: Word,
    /// Each symbol is in one of these.
    pub moves: Vec<Move>,
    /// Suffixes that together tell it from the other states. The first tells it from a sink, if there is one.
    pub identifiers: Vec<Word>,
}

/// What becomes of a difference when the word goes on.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Accumulation {
    /// It stays, as in a count.
    Add,
    /// A later zero hides it, as in a validator.
    Multiply,
    /// It has been seen already, because each step shows its output. Each step has its price too.
    Each,
}

pub(crate) struct StateGraph {
    pub(crate) symbols: usize,
    pub(crate) outputs: Accumulation,
    /// The start comes first.
    pub(crate) states: Vec<GraphState>,
    /// Every state, from the one that the learner found last.
    pub(crate) newest_first: Vec<usize>,
    /// The states that are no sinks.
    pub(crate) open: Vec<usize>,
    /// Symbols that do the same in every state.
    pub(crate) classes: Vec<Vec<Symbol>>,
    /// For each state and symbol, its place among the state's moves.
    move_of: Vec<usize>,
    is_sink: Vec<bool>,
    /// The moves that lead from one open state to another, as a state and a place.
    pub(crate) progress: Vec<(usize, usize)>,
    /// What the known words have tried, if that has been counted.
    pub coverage: Coverage,
}

impl StateGraph {
    /// The target of each state and symbol, if there are no gaps.
    pub fn targets(&self) -> Option<Vec<Vec<(Symbol, usize)>>> {
        let target = |state: usize, symbol: usize| {
            let place = self.move_of[state * self.symbols + symbol];
            Some((symbol as Symbol, self.states[state].moves[place].target?))
        };
        (0..self.states.len()).map(|state| (0..self.symbols).map(|symbol| target(state, symbol)).collect()).collect()
    }

    /// There must be at least one state and one symbol.
    pub fn new(symbols: usize, outputs: Accumulation, states: Vec<GraphState>, newest_first: Vec<usize>) -> Self {
        let mut move_of = vec![0; states.len() * symbols];
        for (state, GraphState { moves, .. }) in states.iter().enumerate() {
            for (place, step) in moves.iter().enumerate() {
                for &symbol in &step.symbols {
                    move_of[state * symbols + symbol as usize] = place;
                }
            }
        }
        let stays = |state: usize| states[state].moves.iter().all(|step| step.target == Some(state));
        let is_sink: Vec<bool> = (0..states.len()).map(|state| state > 0 && stays(state)).collect();
        let open: Vec<usize> = (0..states.len()).filter(|&state| !is_sink[state]).collect();
        let mut progress = Vec::new();
        for &state in &open {
            for (place, step) in states[state].moves.iter().enumerate() {
                if step.target.is_none_or(|target| target != state && !is_sink[target]) {
                    progress.push((state, place));
                }
            }
        }
        let classes = classes(&move_of, symbols);
        Self {
            symbols,
            outputs,
            states,
            newest_first,
            open,
            classes,
            move_of,
            is_sink,
            progress,
            coverage: Coverage::default(),
        }
    }

    pub(crate) fn transitions(&self) -> u64 {
        (self.states.len() * self.symbols) as u64
    }

    pub(crate) fn has_sink(&self) -> bool {
        self.open.len() < self.states.len()
    }

    pub(crate) fn has_gaps(&self) -> bool {
        self.states.iter().flat_map(|state| &state.moves).any(|step| step.target.is_none())
    }

    pub(crate) fn is_sink(&self, state: Option<usize>) -> bool {
        state.is_some_and(|state| self.is_sink[state])
    }

    /// The move that `symbol` belongs to in `state`.
    pub(crate) fn step(&self, state: usize, symbol: Symbol) -> &Move {
        &self.states[state].moves[self.move_of[state * self.symbols + symbol as usize]]
    }

    pub(crate) fn next(&self, state: usize, symbol: Symbol) -> Option<usize> {
        self.step(state, symbol).target
    }

    pub(crate) fn run(&self, state: usize, word: &[Symbol]) -> Option<usize> {
        word.iter().try_fold(state, |state, &symbol| self.next(state, symbol))
    }

    pub(crate) fn any_symbol(&self, rng: &mut Rng) -> Symbol {
        rng.u32(..self.symbols as Symbol)
    }

    /// One of a random class, so that a symbol which is unlike the others is not drowned by them.
    pub(crate) fn typical_symbol(&self, rng: &mut Rng) -> Symbol {
        let class = pick(rng, &self.classes);
        *pick(rng, class)
    }

    /// One that leads on somewhere. Such a symbol is the likeliest to lead on elsewhere too.
    pub(crate) fn active_symbol(&self, rng: &mut Rng) -> Symbol {
        if self.progress.is_empty() {
            return self.any_symbol(rng);
        }
        let &(state, place) = pick(rng, &self.progress);
        *pick(rng, &self.states[state].moves[place].symbols)
    }

    pub(crate) fn open_state(&self, rng: &mut Rng) -> usize {
        *pick(rng, &self.open)
    }

    /// A symbol that leads to no sink, if there is one. Each move is as likely as another, so rare outputs are preferred.
    pub(crate) fn onward_symbol(&self, rng: &mut Rng, state: usize) -> Option<Symbol> {
        let weight = |step: &Move| match step.target {
            target if self.is_sink(target) => 0,
            target if target == Some(state) => 1,
            _ => LOOP_RARITY,
        };
        let moves = &self.states[state].moves;
        let total: usize = moves.iter().map(weight).sum();
        let mut left = rng.usize(..total.max(1));
        for step in moves {
            match left.checked_sub(weight(step)) {
                None => return Some(*pick(rng, &step.symbols)),
                Some(rest) => left = rest,
            }
        }
        None
    }

    /// Adds up to `steps` symbols to `word` that keep out of the sinks, and gives the state that they reach.
    pub(crate) fn walk(&self, rng: &mut Rng, mut state: Option<usize>, steps: usize, word: &mut Word) -> Option<usize> {
        for _ in 0..steps {
            let symbol = match state {
                Some(state) => self.onward_symbol(rng, state),
                None => Some(self.any_symbol(rng)),
            };
            let Some(symbol) = symbol else { break };
            word.push(symbol);
            state = state.and_then(|state| self.next(state, symbol));
        }
        state
    }

    /// A suffix that shows whether a word has really reached `state`.
    pub(crate) fn ending(&self, rng: &mut Rng, state: Option<usize>) -> &[Symbol] {
        // What a sink or an unknown state might really be is some other state.
        let state = match state {
            Some(state) if !self.is_sink[state] => state,
            _ => self.open_state(rng),
        };
        match &self.states[state].identifiers[..] {
            [] => &[],
            // The others may end in a sink, which would hide what came before.
            [first, ..] if rng.bool() || (self.outputs == Accumulation::Multiply && rng.bool()) => first,
            all => pick(rng, all).as_slice(),
        }
    }
}

/// Groups the symbols that have the same place in every state.
fn classes(move_of: &[usize], symbols: usize) -> Vec<Vec<Symbol>> {
    let mut classes: Vec<Vec<Symbol>> = Vec::new();
    let mut class_of: HashMap<Vec<usize>, usize> = HashMap::new();
    for symbol in 0..symbols {
        let places = move_of.iter().skip(symbol).step_by(symbols).copied().collect();
        let class = *class_of.entry(places).or_insert(classes.len());
        if class == classes.len() {
            classes.push(Vec::new());
        }
        classes[class].push(symbol as Symbol);
    }
    classes
}

/// One of `items`, which are not none. It draws the same on every platform.
pub(crate) fn pick<'a, T>(rng: &mut Rng, items: &'a [T]) -> &'a T {
    &items[rng.u32(..items.len() as u32) as usize]
}
