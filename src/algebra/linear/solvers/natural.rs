//! Non-negative integer solutions, by branch and bound. The problem is NP-hard, so the search
//! leans on its budget; the bounds settle the tables met in practice at the root.

use num_bigint::BigInt;
use num_integer::Integer as _;
use num_traits::{One, Signed, Zero};

use super::field::Elimination;
use crate::algebra::linear::solver::Solver;
use crate::algebra::semiring::{Euclidean, Integer, Natural, Rational};
use crate::budget::Budget;
use crate::error::Result;

#[derive(Clone, Default)]
pub(crate) struct Knapsack {
    rows: Vec<Vec<BigInt>>,
}

/// The generators still in play, what is left of the target, and the coefficients chosen.
#[derive(Clone)]
struct Branch {
    usable: Vec<usize>,
    rest: Vec<BigInt>,
    chosen: Vec<BigInt>,
}

enum Bound {
    Solved(Vec<BigInt>),
    Hopeless,
    Open,
}

impl Knapsack {
    /// How often generator `i` fits into `rest`.
    fn fits(&self, i: usize, rest: &[BigInt]) -> BigInt {
        self.rows[i].iter().zip(rest).filter(|(x, _)| !x.is_zero()).map(|(x, b)| b / x).min().unwrap_or_default()
    }

    fn take(&self, node: &mut Branch, i: usize, times: &BigInt) {
        for (b, x) in node.rest.iter_mut().zip(&self.rows[i]) {
            *b -= times * x;
        }
        node.chosen[i] += times;
    }

    /// Drops the generators that no solution uses. Two columns of the target have some ratio; a
    /// generator on one side of it needs another on the other side.
    fn prune(&self, Branch { usable, rest, .. }: &mut Branch, budget: Budget) -> Result<()> {
        usable.retain(|&i| self.fits(i, rest).is_positive());
        for (j, l) in (0..rest.len()).flat_map(|j| (0..j).map(move |l| (j, l))) {
            budget.check()?;
            let side = |i: usize| (&self.rows[i][j] * &rest[l]).cmp(&(&self.rows[i][l] * &rest[j]));
            if !usable.iter().any(|&i| side(i).is_lt()) || !usable.iter().any(|&i| side(i).is_gt()) {
                usable.retain(|&i| side(i).is_eq());
            }
        }
        Ok(())
    }

    /// What divisibility and a solution over the rationals say of the node.
    fn relax(&self, node: &Branch, budget: Budget) -> Result<Bound> {
        let divisor = |j: usize| node.usable.iter().fold(BigInt::ZERO, |all, &i| Integer.gcd(&all, &self.rows[i][j]));
        if !node.rest.iter().enumerate().all(|(j, b)| b.is_multiple_of(&divisor(j))) {
            return Ok(Bound::Hopeless);
        }
        let fractions = |row: &[BigInt]| row.iter().map(|x| Rational.ratio(x.clone(), 1)).collect::<Vec<_>>();
        let mut solver = Elimination::new(Rational);
        for &i in node.usable.iter() {
            solver.push(&fractions(&self.rows[i]), budget)?;
        }
        let Some(solution) = solver.solve(&fractions(&node.rest), budget)? else { return Ok(Bound::Hopeless) };
        if solution.iter().all(|x| x.denominator.is_one() && !x.numerator.is_negative()) {
            let mut chosen = node.chosen.clone();
            for (&i, x) in node.usable.iter().zip(solution) {
                chosen[i] += x.numerator;
            }
            return Ok(Bound::Solved(chosen));
        }
        Ok(if solver.is_independent() { Bound::Hopeless } else { Bound::Open })
    }
}

impl Solver<Natural> for Knapsack {
    fn push(&mut self, row: &[BigInt], _: Budget) -> Result<()> {
        self.rows.push(row.to_vec());
        Ok(())
    }

    fn solve(&self, target: &[BigInt], budget: Budget) -> Result<Option<Vec<BigInt>>> {
        let count = self.rows.len();
        let root = Branch { usable: (0..count).collect(), rest: target.to_vec(), chosen: vec![BigInt::ZERO; count] };
        // Beside each node, the generator that it branched on: its next sibling takes one fewer.
        let mut stack: Vec<(Branch, Option<usize>)> = vec![(root, None)];
        while let Some((mut node, branch)) = stack.pop() {
            budget.check()?;
            if let Some(i) = branch.filter(|&i| node.chosen[i].is_positive()) {
                let mut sibling = node.clone();
                self.take(&mut sibling, i, &BigInt::from(-1));
                stack.push((sibling, branch));
            }
            self.prune(&mut node, budget)?;
            match self.relax(&node, budget)? {
                Bound::Solved(solution) => return Ok(Some(solution)),
                Bound::Hopeless => {}
                Bound::Open => {
                    let Some((times, i)) = node.usable.iter().map(|&i| (self.fits(i, &node.rest), i)).min() else {
                        continue;
                    };
                    node.usable.retain(|&other| other != i);
                    self.take(&mut node, i, &times);
                    stack.push((node, Some(i)));
                }
            }
        }
        Ok(None)
    }
}
