//! Solvers for finite semirings: two fast ones for the common shapes of addition, and a search
//! for the rest. None assumes that multiplication commutes.

use hashbrown::HashSet;

use crate::algebra::linear::rows::{add_row, scaled, tagged};
use crate::algebra::linear::solver::Solver;
use crate::algebra::semiring::Finite;
use crate::budget::Budget;
use crate::error::Result;

/// The best solver that the semiring's addition allows.
#[derive(Clone)]
pub(crate) enum FiniteSolver<S: Finite> {
    Residuation(Residuation<S>),
    Sifting(Sifting<S>),
    FiniteSearch(FiniteSearch<S>),
}

impl<S: Finite> FiniteSolver<S> {
    pub fn new(semiring: &S) -> Self {
        if let Some(solver) = Residuation::of(semiring) {
            return Self::Residuation(solver);
        }
        match Sifting::of(semiring) {
            Some(solver) => Self::Sifting(solver),
            None => Self::FiniteSearch(FiniteSearch::new(semiring)),
        }
    }
}

impl<S: Finite> Solver<S> for FiniteSolver<S> {
    fn push(&mut self, row: &[S::Weight], budget: Budget) -> Result<()> {
        match self {
            Self::Residuation(solver) => solver.push(row, budget),
            Self::Sifting(solver) => solver.push(row, budget),
            Self::FiniteSearch(solver) => solver.push(row, budget),
        }
    }

    fn solve(&self, target: &[S::Weight], budget: Budget) -> Result<Option<Vec<S::Weight>>> {
        match self {
            Self::Residuation(solver) => solver.solve(target, budget),
            Self::Sifting(solver) => solver.solve(target, budget),
            Self::FiniteSearch(solver) => solver.solve(target, budget),
        }
    }
}

/// For idempotent addition. Each generator gets the largest coefficient that keeps it below the
/// target; if any combination reaches the target, that one does.
#[derive(Clone)]
pub(crate) struct Residuation<S: Finite> {
    semiring: S,
    scalars: Vec<S::Weight>,
    rows: Vec<Vec<S::Weight>>,
}

impl<S: Finite> Residuation<S> {
    pub fn of(semiring: &S) -> Option<Self> {
        let scalars = semiring.elements().into_iter().filter(|x| !semiring.is_zero(x)).collect();
        let idempotent = semiring.add(&semiring.one(), &semiring.one()) == semiring.one();
        idempotent.then(|| Self { semiring: semiring.clone(), scalars, rows: Vec::new() })
    }

    /// The largest multiple of `row` that stays below `target`.
    fn largest_coefficient(&self, row: &[S::Weight], target: &[S::Weight]) -> S::Weight {
        let semiring = &self.semiring;
        if row.iter().all(|x| semiring.is_zero(x)) {
            return semiring.zero();
        }
        let fits = |c: &&S::Weight| row.iter().zip(target).all(|(x, b)| semiring.add(&semiring.mul(c, x), b) == *b);
        self.scalars.iter().filter(fits).fold(semiring.zero(), |all, c| semiring.add(&all, c))
    }
}

impl<S: Finite> Solver<S> for Residuation<S> {
    fn push(&mut self, row: &[S::Weight], _: Budget) -> Result<()> {
        self.rows.push(row.to_vec());
        Ok(())
    }

    fn solve(&self, target: &[S::Weight], budget: Budget) -> Result<Option<Vec<S::Weight>>> {
        budget.check()?;
        let semiring = &self.semiring;
        let mut sum = vec![semiring.zero(); target.len()];
        let mut coefficients = Vec::with_capacity(self.rows.len());
        for row in &self.rows {
            let coefficient = self.largest_coefficient(row, target);
            add_row(semiring, &mut sum, &coefficient, row);
            coefficients.push(coefficient);
        }
        Ok((sum == target).then_some(coefficients))
    }
}

/// For rings. The span is an additive group, kept as a chain of subgroups (Sims, 1970): level j
/// has, for each value that a vector starting at column j can take there, one such vector.
#[derive(Clone)]
pub(crate) struct Sifting<S: Finite> {
    semiring: S,
    minus_one: S::Weight,
    levels: Vec<Vec<Vec<S::Weight>>>,
    generators: usize,
}

impl<S: Finite> Sifting<S> {
    pub fn of(semiring: &S) -> Option<Self> {
        let minus_one =
            semiring.elements().into_iter().find(|x| semiring.is_zero(&semiring.add(x, &semiring.one())))?;
        Some(Self { semiring: semiring.clone(), minus_one, levels: Vec::new(), generators: 0 })
    }

    /// Clears `column` of `vector`, if the level has a vector that can.
    fn clear(&self, vector: &mut Vec<S::Weight>, column: usize) -> bool {
        let found =
            self.levels.get(column).and_then(|level| level.iter().find(|known| known[column] == vector[column]));
        if let Some(known) = found {
            add_row(&self.semiring, vector, &self.minus_one, known);
        }
        self.semiring.is_zero(&vector[column])
    }
}

impl<S: Finite> Solver<S> for Sifting<S> {
    fn push(&mut self, row: &[S::Weight], budget: Budget) -> Result<()> {
        let semiring = self.semiring.clone();
        let one = self.semiring.one();
        self.levels.resize(row.len(), Vec::new());
        for scalar in semiring.elements() {
            budget.check()?;
            let mut vector = scaled(&semiring, &scalar, &tagged(&semiring, row, self.generators));
            for column in 0..row.len() {
                // Each multiple that the level lacks adds a coset to it.
                let step = vector.clone();
                let mut cosets = Vec::new();
                while !self.clear(&mut vector, column) {
                    for mut member in self.levels[column].iter().cloned().chain([Vec::new()]) {
                        add_row(&semiring, &mut member, &one, &vector);
                        cosets.push(member);
                    }
                    add_row(&semiring, &mut vector, &one, &step);
                }
                self.levels[column].extend(cosets);
            }
        }
        self.generators += 1;
        Ok(())
    }

    fn solve(&self, target: &[S::Weight], budget: Budget) -> Result<Option<Vec<S::Weight>>> {
        budget.check()?;
        let mut rest = target.to_vec();
        let spanned = (0..target.len()).all(|column| self.clear(&mut rest, column));
        rest.resize(target.len() + self.generators, self.semiring.zero());
        Ok(spanned.then(|| scaled(&self.semiring, &self.minus_one, &rest[target.len()..])))
    }
}

/// Depth-first search over coefficients. A partial sum is dropped when some column can no longer
/// reach the target, or when it was met before at the same depth.
#[derive(Clone)]
pub(crate) struct FiniteSearch<S: Finite> {
    elements: Vec<S::Weight>,
    zero: usize,
    /// Addition and multiplication on indices into `elements`.
    add: Vec<Vec<usize>>,
    mul: Vec<Vec<usize>>,
    rows: Vec<Vec<usize>>,
}

impl<S: Finite> FiniteSearch<S> {
    pub fn new(semiring: &S) -> Self {
        let elements = semiring.elements();
        let index = |x: S::Weight| elements.iter().position(|element| *element == x).unwrap_or(0);
        let table = |operation: fn(&S, &S::Weight, &S::Weight) -> S::Weight| {
            elements.iter().map(|a| elements.iter().map(|b| index(operation(semiring, a, b))).collect()).collect()
        };
        Self { zero: index(semiring.zero()), add: table(S::add), mul: table(S::mul), rows: Vec::new(), elements }
    }

    fn indices(&self, row: &[S::Weight]) -> Vec<usize> {
        row.iter().map(|x| self.elements.iter().position(|element| element == x).unwrap_or(0)).collect()
    }

    /// `[depth][column][sum]`: whether the generators from that depth on can complete the column.
    fn hopes(&self, target: &[usize], budget: Budget) -> Result<Vec<Vec<Vec<bool>>>> {
        let all = 0..self.elements.len();
        let mut hopes: Vec<Vec<Vec<bool>>> =
            vec![target.iter().map(|&b| all.clone().map(|x| x == b).collect()).collect()];
        for row in self.rows.iter().rev() {
            budget.check()?;
            let column = |(later, &x): (&Vec<bool>, &usize)| {
                all.clone().map(|sum| all.clone().any(|c| later[self.add[sum][self.mul[c][x]]])).collect()
            };
            hopes.push(hopes[hopes.len() - 1].iter().zip(row).map(column).collect());
        }
        hopes.reverse();
        Ok(hopes)
    }
}

impl<S: Finite> Solver<S> for FiniteSearch<S> {
    fn push(&mut self, row: &[S::Weight], _: Budget) -> Result<()> {
        self.rows.push(self.indices(row));
        Ok(())
    }

    fn solve(&self, target: &[S::Weight], budget: Budget) -> Result<Option<Vec<S::Weight>>> {
        let hopes = self.hopes(&self.indices(target), budget)?;
        let mut seen = HashSet::new();
        let mut stack = vec![(Vec::new(), vec![self.zero; target.len()])];
        while let Some((chosen, sum)) = stack.pop() {
            let depth = chosen.len();
            if !sum.iter().zip(&hopes[depth]).all(|(&x, hope)| hope[x]) || !seen.insert((depth, sum.clone())) {
                continue;
            }
            budget.tick(seen.len())?;
            let Some(row) = self.rows.get(depth) else {
                return Ok(Some(chosen.into_iter().map(|c: usize| self.elements[c].clone()).collect()));
            };
            // Zero is tried first, for sparse solutions.
            for c in (0..self.elements.len()).rev().filter(|&c| c != self.zero).chain([self.zero]) {
                let next = sum.iter().zip(row).map(|(&total, &x)| self.add[total][self.mul[c][x]]).collect();
                stack.push(([&chosen[..], &[c]].concat(), next));
            }
        }
        Ok(None)
    }
}
