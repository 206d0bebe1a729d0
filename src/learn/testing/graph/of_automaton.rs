//! Reads a weighted hypothesis as a deterministic graph, for the tester.
//!
//! Most black boxes are a deterministic machine whose outputs are multiplied, as a validator's and a
//! tariff's are, or added, as a count's are. Then two words lead to the same state if their rows
//! differ only by a factor, or only by a constant: the outputs so far. Both readings are tried, and
//! the one with fewer gaps is taken. The rows are the hypothesis's own, so this asks nothing.

use hashbrown::HashMap;

use super::state_graph::{Accumulation, GraphState, Move, StateGraph};
use crate::algebra::linear::{Side, Vector};
use crate::algebra::semiring::Semiring;
use crate::budget::Budget;
use crate::error::Result;
use crate::model::Model;
use crate::model::weighted::Automaton;
use crate::model::word::{Symbol, Word, extended, with_empty_word};

/// A machine may have more states than its automaton. The search for them gives up at this many times as many, and a few.
const STATES_A_STATE: usize = 2;
const SPARE_STATES: usize = 8;
/// Above this many multiplications, a reading costs more than it is likely to find.
const MOST_WORK: usize = 1 << 25;

/// What follows a word: its numbers with each suffix, of which the first is ε.
struct Residual<S: Semiring> {
    weights: Vec<S::Weight>,
    /// For each place of an answer, the part of every weight that is due to the word itself.
    so_far: Vec<S::Weight>,
}

struct ExploredState<S: Semiring> {
    access: Word,
    vector: Vector<S::Weight>,
    row: Residual<S>,
    moves: Vec<Move>,
}

struct Explorer<'a, S: Semiring> {
    automaton: &'a Automaton<S>,
    /// By suffix, and then by place.
    columns: &'a [Vector<S::Weight>],
    width: usize,
    outputs: Accumulation,
    nodes: Vec<ExploredState<S>>,
}

/// The graph of the weighted `model`, which is the hypothesis of a table with these words. It needs at least one symbol.
pub(crate) fn automaton_graph(
    model: &Model,
    prefixes: &[Word],
    suffixes: &[Word],
    budget: Budget,
) -> Result<StateGraph> {
    let wide = model.as_wide().expect("the model is a weighted automaton");
    let (automaton, semiring, width) = (&wide.automaton, &wide.algebra.semiring, wide.finals.len());
    let symbols = automaton.alphabet().len();
    let prefixes = with_empty_word(prefixes);
    let suffixes = with_empty_word(suffixes);
    let most = STATES_A_STATE * prefixes.len() + SPARE_STATES;
    if (most * symbols).saturating_mul(automaton.step_cost() + width * suffixes.len()) > MOST_WORK {
        return Ok(without_moves(prefixes, &suffixes, symbols));
    }
    let automaton = &automaton.copy_over(semiring);
    let finals = |finals: &Vec<_>| Vector::new(semiring, finals.iter().cloned().enumerate().collect());
    let columns = columns(automaton, wide.finals.iter().map(finals).collect(), &suffixes, budget)?;
    let explore = |outputs| {
        Explorer { automaton, columns: &columns, width, outputs, nodes: Vec::new() }.explore(&prefixes, most, budget)
    };
    let mut best = explore(Accumulation::Multiply)?;
    if best.gaps() > 0 {
        let sum = explore(Accumulation::Add)?;
        if (sum.gaps(), sum.nodes.len()) < (best.gaps(), best.nodes.len()) {
            best = sum;
        }
    }
    let of_columns: Vec<Word> = suffixes.iter().flat_map(|suffix| vec![suffix.clone(); width]).collect();
    best.into_graph(&prefixes, &of_columns, budget)
}

/// For each of `suffixes`, the column of each of the `finals`. A suffix starts from its own rest, if that is among them.
fn columns<S: Semiring>(
    automaton: &Automaton<S>,
    finals: Vec<Vector<S::Weight>>,
    suffixes: &[Word],
    budget: Budget,
) -> Result<Vec<Vector<S::Weight>>> {
    let mut known: HashMap<&[Symbol], Vec<Vector<S::Weight>>> = HashMap::new();
    let mut by_length: Vec<&Word> = suffixes.iter().collect();
    by_length.sort_by_key(|suffix| suffix.len());
    for suffix in by_length {
        let of_rest = suffix.get(1..).and_then(|rest| known.get(rest));
        let (starts, word) = of_rest.map_or((&finals, &suffix[..]), |starts| (starts, &suffix[..1]));
        let run = |start: &Vector<S::Weight>| automaton.run(Side::Column, start.clone(), word, budget);
        let columns = starts.iter().map(run).collect::<Result<_>>()?;
        known.insert(suffix, columns);
    }
    Ok(suffixes.iter().flat_map(|suffix| known[&suffix[..]].clone()).collect())
}

/// The prefixes as states, with nothing known of where a symbol leads.
fn without_moves(prefixes: Vec<Word>, suffixes: &[Word], symbols: usize) -> StateGraph {
    let newest_first = (0..prefixes.len()).rev().collect();
    let state = |(place, access): (usize, Word)| GraphState {
        access,
        moves: (0..symbols as Symbol).map(|symbol| Move { symbols: vec![symbol], target: None }).collect(),
        // A prefix and the suffix that came with it made a state together.
        identifiers: vec![suffixes[place.min(suffixes.len() - 1)].clone()],
    };
    StateGraph::new(symbols, Accumulation::Add, prefixes.into_iter().enumerate().map(state).collect(), newest_first)
}

impl<S: Semiring> Explorer<'_, S> {
    /// Starts from the states of the `prefixes`, and adds those that they lead to, up to `most` in all.
    fn explore(mut self, prefixes: &[Word], most: usize, budget: Budget) -> Result<Self> {
        for prefix in prefixes {
            let vector = self.automaton.run(Side::Row, self.automaton.start(Side::Row).clone(), prefix, budget)?;
            let row = self.row(&vector);
            if self.find(&row).is_none() {
                self.nodes.push(ExploredState { access: prefix.clone(), vector, row, moves: Vec::new() });
            }
        }
        let mut next = 0;
        while next < self.nodes.len() {
            self.nodes[next].moves = self.moves(next, most, budget)?;
            next += 1;
        }
        Ok(self)
    }

    fn moves(&mut self, state: usize, most: usize, budget: Budget) -> Result<Vec<Move>> {
        let mut moves: Vec<Move> = Vec::new();
        let mut reached: Vec<Vec<S::Weight>> = Vec::new();
        for symbol in self.automaton.alphabet().symbols() {
            budget.check()?;
            let vector = self.automaton.step(Side::Row, &self.nodes[state].vector, symbol);
            let row = self.row(&vector);
            if let Some(place) = reached.iter().position(|weights| *weights == row.weights) {
                moves[place].symbols.push(symbol);
                continue;
            }
            reached.push(row.weights.clone());
            let mut target = self.find(&row);
            if target.is_none() && self.nodes.len() < most {
                target = Some(self.nodes.len());
                let access = extended(&self.nodes[state].access, symbol);
                self.nodes.push(ExploredState { access, vector, row, moves: Vec::new() });
            }
            moves.push(Move { symbols: vec![symbol], target });
        }
        Ok(moves)
    }

    fn row(&self, vector: &Vector<S::Weight>) -> Residual<S> {
        let semiring = self.automaton.semiring();
        let weights: Vec<_> = self.columns.iter().map(|column| vector.dot(semiring, column)).collect();
        let so_far = |place: usize| match self.outputs {
            Accumulation::Add | Accumulation::Each => weights[place].clone(),
            Accumulation::Multiply => {
                let first = weights[place..].iter().step_by(self.width).find(|weight| !semiring.is_zero(weight));
                first.cloned().unwrap_or_else(|| semiring.one())
            }
        };
        Residual { so_far: (0..self.width).map(so_far).collect(), weights }
    }

    /// Whether the suffix in this `column` does the same after both. A semiring need not divide or subtract.
    fn alike(&self, a: &Residual<S>, b: &Residual<S>, column: usize) -> bool {
        let semiring = self.automaton.semiring();
        let (x, y) = (&a.weights[column], &b.weights[column]);
        let (a, b) = (&a.so_far[column % self.width], &b.so_far[column % self.width]);
        match self.outputs {
            _ if a == b => x == y,
            Accumulation::Add | Accumulation::Each => semiring.add(x, b) == semiring.add(y, a),
            Accumulation::Multiply => semiring.mul(b, x) == semiring.mul(a, y),
        }
    }

    fn find(&self, row: &Residual<S>) -> Option<usize> {
        self.nodes.iter().position(|node| (0..self.columns.len()).all(|column| self.alike(&node.row, row, column)))
    }

    fn gaps(&self) -> usize {
        let moves = self.nodes.iter().flat_map(|node| &node.moves);
        moves.filter(|step| step.target.is_none()).map(|step| step.symbols.len()).sum()
    }

    /// For each state and column, the first state after which that suffix does the same.
    fn responses(&self, budget: Budget) -> Result<Vec<Vec<usize>>> {
        let mut responses = vec![Vec::new(); self.nodes.len()];
        for column in 0..self.columns.len() {
            budget.check()?;
            let mut firsts: Vec<usize> = Vec::new();
            for (state, node) in self.nodes.iter().enumerate() {
                let first = firsts.iter().copied().find(|&first| self.alike(&self.nodes[first].row, &node.row, column));
                if first.is_none() {
                    firsts.push(state);
                }
                responses[state].push(first.unwrap_or(state));
            }
        }
        Ok(responses)
    }

    /// A search that gave up has met many states once each. They are dropped, as they are no states of a machine.
    fn drop_strays(&mut self, prefixes: &[Word]) {
        let mut entries = vec![0; self.nodes.len()];
        for target in self.nodes.iter().flat_map(|node| &node.moves).filter_map(|step| step.target) {
            entries[target] += 1;
        }
        let mut renumbered = vec![None; self.nodes.len()];
        for (state, node) in std::mem::take(&mut self.nodes).into_iter().enumerate() {
            if entries[state] > 1 || prefixes.contains(&node.access) {
                renumbered[state] = Some(self.nodes.len());
                self.nodes.push(node);
            }
        }
        for step in self.nodes.iter_mut().flat_map(|node| &mut node.moves) {
            step.target = step.target.and_then(|target| renumbered[target]);
        }
    }

    fn into_graph(mut self, prefixes: &[Word], suffixes: &[Word], budget: Budget) -> Result<StateGraph> {
        if self.gaps() > 0 {
            self.drop_strays(prefixes);
        }
        let responses = self.responses(budget)?;
        let is_sink = |state: usize| self.nodes[state].moves.iter().all(|step| step.target == Some(state));
        let sink = (1..self.nodes.len()).find(|&state| is_sink(state));
        let in_table = self.nodes.iter().filter(|node| prefixes.contains(&node.access)).count();
        let newest_first = (0..in_table).rev().chain(in_table..self.nodes.len()).collect();
        let mut states = Vec::with_capacity(self.nodes.len());
        for (state, ExploredState { access, moves, .. }) in self.nodes.into_iter().enumerate() {
            budget.check()?;
            states.push(GraphState { access, moves, identifiers: identifiers(state, sink, &responses, suffixes) });
        }
        Ok(StateGraph::new(self.automaton.alphabet().len(), self.outputs, states, newest_first))
    }
}

/// A few suffixes that tell `state` from all the others, chosen greedily. The first tells it from the `sink`.
fn identifiers(state: usize, sink: Option<usize>, responses: &[Vec<usize>], suffixes: &[Word]) -> Vec<Word> {
    let tells = |column: usize, other: usize| responses[state][column] != responses[other][column];
    let mut others: Vec<usize> = (0..responses.len()).filter(|&other| other != state).collect();
    let mut chosen = Vec::new();
    while !others.is_empty() {
        let worth = |&column: &usize| {
            let from_sink = chosen.is_empty() && sink.is_some_and(|sink| tells(column, sink));
            let told = others.iter().filter(|&&other| tells(column, other)).count();
            (from_sink, told, std::cmp::Reverse(suffixes[column].len()))
        };
        let Some(column) = (0..suffixes.len()).max_by_key(worth).filter(|column| worth(column).1 > 0) else { break };
        others.retain(|&other| !tells(column, other));
        chosen.push(suffixes[column].clone());
    }
    chosen
}
