//! Exact solutions of integer systems, from solutions modulo word-sized primes.
//!
//! Primes are added until the Chinese remainder of the solutions reads as fractions over one
//! denominator that satisfy the system exactly. So the cost follows the size of the answer, and an
//! unlucky prime costs time but never correctness.

use std::sync::OnceLock;

use hashbrown::HashMap;
use num_bigint::BigInt;
use num_integer::Integer as _;
use num_traits::{Signed, Zero};

use crate::algebra::linear::rows::{Scaled, transposed};
use crate::algebra::linear::solver::Solver;
use crate::algebra::linear::solvers::Elimination;
use crate::algebra::semiring::{Field, Integer, Prime, PrimeField, Semiring};
use crate::budget::Budget;
use crate::error::{Code, Result};

/// Bits to spare in a fraction, which make it unlikely that a residue reads as one by chance.
const MARGIN_BITS: u64 = 8;

type IntegerRows = [Vec<BigInt>];

/// Solves X·`a` = `b` for a square, invertible `a`, over the least positive denominator.
/// Gives up, with `None`, if `most_primes` do not suffice.
pub(crate) fn solve_integers(
    a: &IntegerRows,
    b: &IntegerRows,
    most_primes: usize,
    budget: Budget,
) -> Result<Option<Scaled<BigInt>>> {
    // Half the rows of a table are rows of its block, and need no solving.
    let places: HashMap<&Vec<BigInt>, usize> = a.iter().zip(0..).collect();
    let others: Vec<_> = b.iter().filter(|row| !places.contains_key(row)).cloned().collect();
    let Some(Scaled { numerators, denominator }) = lift(a, &others, most_primes, budget)? else { return Ok(None) };
    let unit = |place| (0..a.len()).map(|i| if i == place { denominator.clone() } else { BigInt::ZERO }).collect();
    let mut solved = numerators.into_iter();
    let numerators =
        b.iter().filter_map(|row| places.get(row).map(|&place| unit(place)).or_else(|| solved.next())).collect();
    Ok(Some(Scaled { numerators, denominator }))
}

fn lift(a: &IntegerRows, b: &IntegerRows, most_primes: usize, budget: Budget) -> Result<Option<Scaled<BigInt>>> {
    let hadamard: u64 = a.iter().map(|row| row.iter().map(BigInt::bits).max().unwrap_or(0) + 16).sum();
    let mut images = Vec::new();
    let mut tried = 0;
    while images.len() < most_primes {
        let primes: Vec<Prime> = (tried..tried + 1 + tried / 4).map(Prime::nth).collect();
        tried += primes.len();
        let cost = a.len() * a.len() * (a.len() + b.len());
        images.extend(budget.map(&primes, cost, |prime| ResidueSystem::new(prime.field, a, b))?.into_iter().flatten());
        if images.is_empty() && tried as u64 * Prime::BITS > hadamard {
            return Err(Code::Internal.because("a block that must be invertible is singular"));
        }
        let proved_bits = first_half(&images).len() as u64 * Prime::BITS;
        if let Some(solution) = Remainders::new(&images).reconstruct(a.len(), b.len(), budget)?
            && (solution.error_bits(a, b) < proved_bits || solution.satisfies(a, b, budget)?)
        {
            return Ok(Some(solution));
        }
    }
    Ok(None)
}

impl Scaled<BigInt> {
    /// The most bits in an entry of X·`a` − `b`, cleared of the denominator. If that is a multiple of a longer number, it is
    /// zero.
    fn error_bits(&self, a: &IntegerRows, b: &IntegerRows) -> u64 {
        let bits = |rows: &IntegerRows| rows.iter().flatten().map(BigInt::bits).max().unwrap_or(0);
        let left = bits(&self.numerators) + bits(a) + u64::from(a.len().max(1).ilog2()) + 1;
        left.max(bits(b) + self.denominator.bits()) + 1
    }

    /// Whether X·`a` = `b`, exactly.
    fn satisfies(&self, a: &IntegerRows, b: &IntegerRows, budget: Budget) -> Result<bool> {
        let columns = transposed(a);
        let rows: Vec<_> = self.numerators.iter().zip(b).collect();
        let holds = |(x, b): &(&Vec<BigInt>, &Vec<BigInt>)| {
            columns.iter().zip(*b).all(|(column, b)| Integer.dot(x, column) == b * &self.denominator)
        };
        Ok(budget.map(&rows, 32 * a.len() * a.len(), holds)?.into_iter().all(|holds| holds))
    }
}

/// The solution modulo one prime. Its last row mostly shows the denominator, so for half of the primes that is all.
struct ResidueSystem<'a> {
    field: PrimeField,
    solver: Elimination<PrimeField>,
    b: &'a IntegerRows,
    last_row: Vec<u64>,
    /// Row after row.
    entries: OnceLock<Vec<u64>>,
}

fn reduced(field: PrimeField, row: &[BigInt]) -> Vec<u64> {
    row.iter().map(|x| field.ring().reduce(x)).collect()
}

impl<'a> ResidueSystem<'a> {
    /// `None` if `a` is singular modulo this prime.
    fn new(field: PrimeField, a: &IntegerRows, b: &'a IntegerRows) -> Option<Self> {
        let mut solver = Elimination::new(field);
        for row in a {
            solver.push(&reduced(field, row), Budget::unlimited()).ok()?;
        }
        let mut image = solver.is_independent().then(|| Self {
            field,
            solver,
            b,
            last_row: Vec::new(),
            entries: OnceLock::new(),
        })?;
        image.last_row = b.last().map(|row| image.solve(row)).unwrap_or_default();
        Some(image)
    }

    fn solve(&self, row: &[BigInt]) -> Vec<u64> {
        let solution = self.solver.solve(&reduced(self.field, row), Budget::unlimited());
        solution.ok().flatten().expect("an invertible matrix spans every row")
    }

    fn entries(&self) -> &[u64] {
        self.entries.get_or_init(|| self.b.iter().flat_map(|row| self.solve(row)).collect())
    }

    fn entry(&self, index: usize) -> u64 {
        match index.checked_sub(self.last_row.len() * (self.b.len() - 1)) {
            Some(place) => self.last_row[place],
            None => self.entries()[index],
        }
    }
}

/// Those that give the numerators, with some to spare.
fn first_half<T>(images: &[T]) -> &[T] {
    &images[..images.len().min(images.len() / 2 + 2)]
}

struct Remainders<'a> {
    images: &'a [ResidueSystem<'a>],
    modulus: BigInt,
    /// The modulus without each prime.
    cofactors: Vec<BigInt>,
}

impl<'a> Remainders<'a> {
    fn new(images: &'a [ResidueSystem<'a>]) -> Self {
        let modulus: BigInt = images.iter().map(|image| BigInt::from(image.field.prime())).product();
        Self { images, cofactors: images.iter().map(|image| &modulus / image.field.prime()).collect(), modulus }
    }

    /// What each residue is multiplied by, so that the cofactors sum to `scale` times the entry.
    fn factors(&self, scale: &BigInt) -> Vec<u64> {
        let factor = |(ResidueSystem { field, .. }, cofactor): (&ResidueSystem, &BigInt)| {
            field.mul(&field.ring().reduce(scale), &field.inv(&field.ring().reduce(cofactor)))
        };
        self.images.iter().zip(&self.cofactors).map(factor).collect()
    }

    /// The scaled entry, nearest to zero.
    fn entry(&self, index: usize, factors: &[u64]) -> BigInt {
        let digit =
            |(image, factor): (&ResidueSystem, &u64)| BigInt::from(image.field.mul(&image.entry(index), factor));
        let digits: Vec<BigInt> = self.images.iter().zip(factors).map(digit).collect();
        let value = Integer.dot(&digits, &self.cofactors) % &self.modulus;
        if &value << 1 > self.modulus { value - &self.modulus } else { value }
    }

    /// Finding a denominator takes all the primes. With it, half of them give the numerators.
    fn reconstruct(&self, width: usize, height: usize, budget: Budget) -> Result<Option<Scaled<BigInt>>> {
        let bound = (self.modulus.bits() / 2).saturating_sub(MARGIN_BITS);
        if self.images.is_empty() {
            return Ok(None);
        }
        let mut denominator = BigInt::ONE;
        let rows = Vec::from_iter(0..height);
        // The last row first, because that is where callers put the hardest.
        let mut suspects = Vec::from_iter((width * height.saturating_sub(1)..width * height).rev());
        loop {
            let mut factors = self.factors(&denominator);
            for &index in &suspects {
                budget.check()?;
                let entry = self.entry(index, &factors);
                if entry.bits() > bound {
                    denominator *= self.denominator(entry, bound, budget)?;
                    if denominator.bits() > bound {
                        return Ok(None);
                    }
                    factors = self.factors(&denominator);
                }
            }
            let half = Remainders::new(first_half(self.images));
            let solve_all =
                |images| budget.map(images, width * width * height, |image: &ResidueSystem| image.entries().len());
            solve_all(half.images)?;
            let factors = half.factors(&denominator);
            let numerator =
                |index| Some(half.entry(index, &factors)).filter(|entry| entry.bits() <= bound).ok_or(index);
            let row = |row: &usize| (row * width..(row + 1) * width).map(numerator).collect::<Result<Vec<_>, usize>>();
            let numerators = budget.map(&rows, 4 * width * half.images.len().pow(2), row)?;
            suspects = numerators.iter().filter_map(|row| row.as_ref().err().copied()).collect();
            if suspects.is_empty() {
                return Ok(Some(Scaled { numerators: numerators.into_iter().flatten().collect(), denominator }));
            }
            solve_all(self.images)?;
        }
    }

    /// The positive denominator that gives this residue a numerator of at most `bound` bits (Wang, 1981).
    fn denominator(&self, residue: BigInt, bound: u64, budget: Budget) -> Result<BigInt> {
        let mut r = self.modulus.clone();
        let mut next_r = residue.mod_floor(&self.modulus);
        let mut t = BigInt::zero();
        let mut next_t = BigInt::ONE;
        while next_r.bits() > bound {
            budget.tick(next_r.bits() as usize)?;
            let (quotient, rest) = r.div_rem(&next_r);
            r = std::mem::replace(&mut next_r, rest);
            t -= quotient * &next_t;
            std::mem::swap(&mut t, &mut next_t);
        }
        Ok(next_t.abs())
    }
}
