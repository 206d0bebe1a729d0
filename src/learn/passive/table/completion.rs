//! Completes a Hankel matrix of which only some cells are known, over a field.
//!
//! First a block grows whose cells are all known, and which stays invertible. Every automaton for the table has at least
//! as many states as the block has rows. Then each other column is solved for from the rows that are known, and each
//! row from the columns, until the transitions follow.

use super::hankel::PartialHankel;
use crate::algebra::any::{AnySemiring, AnySolver, AnyWeight};
use crate::algebra::linear::{Side, Solver, transposed};
use crate::algebra::semiring::Semiring;
use crate::budget::Budget;
use crate::error::Result;
use crate::model::weighted::{AnyAlgebra, Automaton};
use crate::model::word::{Alphabet, Symbol};

/// A vector is solved for from at most this number of cells for each state, beside the second number.
const CELLS_A_STATE: usize = 6;
const SPARE_CELLS: usize = 16;

type Weights = Vec<AnyWeight>;

/// For each row, or for each column, its vector in the basis of the block if that is known.
type Vectors = Vec<Option<Weights>>;

pub(super) struct Completion<'a> {
    pub hankel: &'a PartialHankel<'a>,
    pub field: &'a AnyAlgebra,
    pub alphabet: &'a Alphabet,
    pub budget: Budget<'a>,
}

/// The rows and the columns of the block.
#[derive(Default)]
pub(super) struct KnownBlock {
    pub rows: Vec<usize>,
    columns: Vec<usize>,
}

impl Completion<'_> {
    /// It takes rows and columns in these orders, and ends when it has more than `most` of them.
    pub fn block(&self, rows: &[usize], columns: &[usize], most: usize) -> Result<KnownBlock> {
        let is_known = |row: usize, column: usize| self.hankel.cell(row, column).is_some();
        let mut block = KnownBlock::default();
        let mut others = columns.to_vec();
        let mut spanning: Option<(Vec<usize>, AnySolver)> = None;
        for &row in rows {
            if block.rows.len() > most || !block.columns.iter().all(|&column| is_known(row, column)) {
                continue;
            }
            let shared = others.iter().filter(|&&column| is_known(row, column));
            let columns: Vec<usize> = block.columns.iter().chain(shared).copied().collect();
            if spanning.as_ref().is_none_or(|(known, _)| *known != columns) {
                spanning = Some((columns.clone(), self.solver_of(&block.rows, &columns)?));
            }
            if let Some((_, solver)) = &spanning
                && solver.solve(&self.cells(row, &columns), self.budget)?.is_none()
            {
                let column = self.first_surprise(&block, row, &columns)?;
                block.rows.push(row);
                block.columns.push(column);
                others.retain(|&other| other != column && is_known(row, other));
                spanning = None;
            }
        }
        Ok(block)
    }

    /// The first of `columns` in which `row` is not the combination of the block's rows that it is in those before.
    fn first_surprise(&self, block: &KnownBlock, row: usize, columns: &[usize]) -> Result<usize> {
        let mut spanned = block.columns.len();
        let mut unspanned = columns.len();
        while spanned + 1 < unspanned {
            let first = &columns[..spanned.midpoint(unspanned)];
            match self.solver_of(&block.rows, first)?.solve(&self.cells(row, first), self.budget)? {
                Some(_) => spanned = first.len(),
                None => unspanned = first.len(),
            }
        }
        Ok(columns[unspanned - 1])
    }

    fn cells(&self, row: usize, columns: &[usize]) -> Weights {
        columns.iter().filter_map(|&column| self.hankel.cell(row, column).cloned()).collect()
    }

    fn solver_of(&self, rows: &[usize], columns: &[usize]) -> Result<AnySolver> {
        let mut solver = self.field.solver.clone();
        for &row in rows {
            solver.push(&self.cells(row, columns), self.budget)?;
        }
        Ok(solver)
    }

    /// `None` if the known cells do not tell every weight. The automaton may still be wrong on some of them.
    pub fn automaton(&self, block: &KnownBlock) -> Result<Option<Automaton<AnySemiring>>> {
        let semiring = &self.field.semiring;
        let states = block.rows.len();
        if states == 0 {
            return Ok(Some(Automaton::from_rows(semiring.clone(), self.alphabet.clone(), vec![], vec![], vec![])));
        }
        let mut rows: Vectors = vec![None; self.hankel.prefixes.len()];
        let mut columns: Vectors = vec![None; self.hankel.suffixes.len()];
        for (state, &row) in block.rows.iter().enumerate() {
            rows[row] =
                Some((0..states).map(|other| if other == state { semiring.one() } else { semiring.zero() }).collect());
        }
        loop {
            let new_columns = self.solve_lines(Side::Column, &mut columns, &rows, states)?;
            let new_rows = self.solve_lines(Side::Row, &mut rows, &columns, states)?;
            let matrices = self.alphabet.symbols().map(|symbol| self.matrix(&rows, symbol));
            let matrices: Option<Vec<Vec<Weights>>> = matrices.collect::<Result<_>>()?;
            if let (Some(matrices), Some(initial), Some(finals)) = (matrices, &rows[0], &columns[0]) {
                let by_state = transposed(&matrices).concat();
                let alphabet = self.alphabet.clone();
                return Ok(Some(Automaton::from_rows(
                    semiring.clone(),
                    alphabet,
                    initial.clone(),
                    by_state,
                    finals.clone(),
                )));
            }
            if new_columns + new_rows == 0 {
                return Ok(None);
            }
        }
    }

    /// Finds the `own` vectors of this `side` that their cells in the `others` determine. Gives how many are new.
    fn solve_lines(&self, side: Side, own: &mut Vectors, others: &Vectors, states: usize) -> Result<usize> {
        let mut found = 0;
        let mut equations: (Vec<usize>, Option<AnySolver>) = (Vec::new(), None);
        for (line, vector) in own.iter_mut().enumerate().filter(|(_, vector)| vector.is_none()) {
            let is_usable =
                |&other: &usize| others[other].is_some() && self.hankel.crossing(side, line, other).is_some();
            let usable: Vec<usize> =
                (0..others.len()).filter(is_usable).take(CELLS_A_STATE * states + SPARE_CELLS).collect();
            if usable.len() < states {
                continue;
            }
            if equations.0 != usable {
                let vectors: Vec<Weights> = usable.iter().filter_map(|&other| others[other].clone()).collect();
                equations = (usable, self.equations(&vectors)?);
            }
            let (usable, Some(solver)) = &equations else { continue };
            let cells: Weights =
                usable.iter().filter_map(|&other| self.hankel.crossing(side, line, other).cloned()).collect();
            *vector = solver.solve(&cells, self.budget)?;
            found += usize::from(vector.is_some());
        }
        Ok(found)
    }

    /// A solver for the vector that has given products with these `vectors`, if they determine one.
    fn equations(&self, vectors: &[Weights]) -> Result<Option<AnySolver>> {
        let mut solver = self.field.solver.clone();
        for coefficients in transposed(vectors) {
            if solver.solve(&coefficients, self.budget)?.is_some() {
                return Ok(None);
            }
            solver.push(&coefficients, self.budget)?;
        }
        Ok(Some(solver))
    }

    /// The matrix that takes the vector of each prefix to that of the prefix with `symbol` after it.
    fn matrix(&self, rows: &Vectors, symbol: Symbol) -> Result<Option<Vec<Weights>>> {
        let pair = |row: usize| rows[row].clone().zip(rows[self.hankel.successor(row, symbol)?].clone());
        let (before, after): (Vec<Weights>, Vec<Weights>) = (0..rows.len()).filter_map(pair).unzip();
        let Some(solver) = self.equations(&before)?.filter(|_| !before.is_empty()) else { return Ok(None) };
        let columns = transposed(&after).into_iter().map(|values| solver.solve(&values, self.budget));
        Ok(columns.collect::<Result<Option<Vec<Weights>>>>()?.map(|columns| transposed(&columns)))
    }
}
