//! The bases from which the descent sets out.

use super::numbers::Numbers;
use super::registers::Registers;
use super::spaces::{Vectors, eigenspace, eigenvalues, times, units};
use crate::algebra::linear::{HermiteSolver, Solver, transposed};
use crate::error::Result;
use crate::model::weighted::readable::quota::Quota;

/// An elimination over the integers makes its entries long, and so counts this many times.
const ELIMINATION: usize = 2;

pub(super) fn all<R: Numbers>(given: &Registers<R>, quota: &Quota) -> Result<Vec<Registers<R>>> {
    let mut with_constant = given.clone();
    let constant = constant(given, quota)?;
    if let Some(constant) = &constant {
        with_constant.adopt(0, constant.clone());
        with_constant.constant = Some(0);
    }
    let regenerated = regenerated(given, constant, quota)?;
    let mut starts = Vec::new();
    // Modulo a composite number, only registers that are derived from the result show its eigenvalues.
    let clean = regenerated.as_ref().filter(|_| given.ring.field().is_none());
    starts.extend(triangular(clean.unwrap_or(&with_constant).clone(), quota)?);
    starts.extend(regenerated);
    starts.push(with_constant);
    for start in &mut starts {
        start.isolate_result();
    }
    Ok(starts)
}

/// The combination that is 1 after every word.
fn constant<R: Numbers>(given: &Registers<R>, quota: &Quota) -> Result<Option<Vec<R::Weight>>> {
    let ring = &given.ring;
    let mut space = units(ring, given.len());
    for matrix in &given.matrices {
        if space.is_empty() || !quota.spend(ELIMINATION * space.len().pow(2) * given.len())? {
            return Ok(None);
        }
        space = eigenspace(ring, matrix, 0, &ring.one(), &space, quota.budget)?;
    }
    let mut values = HermiteSolver::new(ring.clone());
    for vector in &space {
        values.push(&[ring.dot(&given.initial, vector)], quota.budget)?;
    }
    let coefficients = values.solve(&[ring.one()], quota.budget)?;
    Ok(coefficients.map(|coefficients| times(ring, &transposed(&space), &coefficients)))
}

/// The constant, the result, and whatever else their updates need. `None` if that makes more registers.
fn regenerated<R: Numbers>(
    given: &Registers<R>,
    constant: Option<Vec<R::Weight>>,
    quota: &Quota,
) -> Result<Option<Registers<R>>> {
    let ring = &given.ring;
    let count = given.len();
    if !quota.spend(ELIMINATION * count.pow(3) * (1 + given.matrices.len()))? {
        return Ok(None);
    }
    let has_constant = constant.is_some();
    let mut solver = HermiteSolver::new(ring.clone());
    let mut chosen: Vectors<R> = Vec::new();
    let mut wanted: Vectors<R> = constant.into_iter().chain([given.finals.clone()]).collect();
    let mut next = 0;
    while let Some(vector) = wanted.get(next).cloned() {
        next += 1;
        if solver.solve(&vector, quota.budget)?.is_none() {
            if chosen.len() == count {
                return Ok(None);
            }
            solver.push(&vector, quota.budget)?;
            wanted.extend(given.matrices.iter().map(|matrix| times(ring, matrix, &vector)));
            chosen.push(vector);
        }
    }
    let solve = |vector: &[R::Weight]| Ok(solver.solve(vector, quota.budget)?.unwrap_or_default());
    let mut matrices = Vec::new();
    for matrix in &given.matrices {
        let columns = chosen.iter().map(|vector| solve(&times(ring, matrix, vector)));
        matrices.push(transposed(&columns.collect::<Result<Vec<_>>>()?));
    }
    let mut registers = given.with(times(ring, &chosen, &given.initial), matrices, solve(&given.finals)?);
    registers.constant = has_constant.then_some(0);
    Ok(Some(registers))
}

/// Each register takes only from itself and from those before it, as far as common eigenvectors allow.
/// `None` if there is none but the constant.
fn triangular<R: Numbers>(mut registers: Registers<R>, quota: &Quota) -> Result<Option<Registers<R>>> {
    let first = usize::from(registers.constant.is_some());
    let mut values = vec![None; registers.matrices.len()];
    for place in first..registers.len().saturating_sub(1) {
        match common_eigenvector(&registers, place, &mut values, quota)? {
            Some(vector) => registers.adopt(place, vector),
            None if place == first => return Ok(None),
            None => break,
        }
    }
    Ok(Some(registers))
}

/// Of the registers from `place` on, when those before it are left aside. The `values` of each matrix are kept.
fn common_eigenvector<R: Numbers>(
    registers: &Registers<R>,
    place: usize,
    values: &mut [Option<Vec<R::Weight>>],
    quota: &Quota,
) -> Result<Option<Vec<R::Weight>>> {
    let ring = &registers.ring;
    let size = registers.len() - place;
    let is_primitive =
        |vector: &Vec<R::Weight>| vector.iter().fold(ring.zero(), |all, x| ring.gcd(&all, x)) == ring.one();
    let mut open = vec![(0, units(ring, size))];
    while let Some((done, space)) = open.pop() {
        let Some(vector) = space.iter().rfind(|vector| is_primitive(vector)) else { continue };
        let Some(matrix) = registers.matrices.get(done) else { return Ok(Some(vector.clone())) };
        if values[done].is_none() {
            values[done] = Some(eigenvalues(ring, matrix, quota.budget)?);
        }
        for value in values[done].iter().flatten().rev() {
            if !quota.spend(ELIMINATION * space.len() * size * size)? {
                return Ok(None);
            }
            open.push((done + 1, eigenspace(ring, matrix, place, value, &space, quota.budget)?));
        }
    }
    Ok(None)
}
