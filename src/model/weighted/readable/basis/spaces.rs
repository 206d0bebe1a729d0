//! Eigenvalues and common eigenvectors. A vector is a combination of registers, and so a column.

use super::numbers::Numbers;
use super::registers::Square;
use crate::algebra::linear::{Elimination, Hermite, Solver};
use crate::algebra::semiring::{PrimeField, Ring, Semiring};
use crate::budget::Budget;
use crate::error::Result;
use crate::model::weighted::readable::roots::roots;

/// Where there is no field to find eigenvalues in, these are tried, and those on the diagonal.
const LIKELY_EIGENVALUES: [&str; 3] = ["1", "0", "-1"];
/// One random vector may miss an eigenvalue in a tiny field.
const KRYLOV_STARTS: usize = 2;

pub(super) type Vectors<R> = Vec<Vec<<R as Semiring>::Weight>>;

pub(super) fn units<R: Semiring>(ring: &R, size: usize) -> Vectors<R> {
    (0..size).map(|i| (0..size).map(|j| if i == j { ring.one() } else { ring.zero() }).collect()).collect()
}

pub(super) fn times<R: Semiring>(ring: &R, matrix: &Square<R::Weight>, column: &[R::Weight]) -> Vec<R::Weight> {
    matrix.iter().map(|row| ring.dot(row, column)).collect()
}

/// The part of `space` that the lower right corner of `matrix`, from `place` on, multiplies by `value`.
pub(super) fn eigenspace<R: Numbers>(
    ring: &R,
    matrix: &Square<R::Weight>,
    place: usize,
    value: &R::Weight,
    space: &Vectors<R>,
    budget: Budget,
) -> Result<Vectors<R>> {
    let size = matrix.len() - place;
    let with_image = |vector: &Vec<R::Weight>| {
        let mut image: Vec<R::Weight> = matrix[place..].iter().map(|row| ring.dot(&row[place..], vector)).collect();
        ring.add_scaled(&mut image, &ring.neg(value), vector);
        [image, vector.clone()].concat()
    };
    let rows = Hermite::basis(ring.clone(), &space.iter().map(with_image).collect::<Vec<_>>(), budget)?;
    let kernel = rows.into_iter().filter(|row| row[..size].iter().all(|entry| ring.is_zero(entry)));
    Ok(kernel.map(|row| row[size..].to_vec()).collect())
}

/// The numbers that may be eigenvalues of `matrix`, with one first and then from the shortest.
pub(super) fn eigenvalues<R: Numbers>(ring: &R, matrix: &Square<R::Weight>, budget: Budget) -> Result<Vec<R::Weight>> {
    let image: Option<Square<u64>> = matrix.iter().map(|row| row.iter().map(|x| ring.to_field(x)).collect()).collect();
    let mut values: Vec<R::Weight> = match ring.field().zip(image) {
        Some((field, image)) => {
            in_field(field, &image, budget)?.into_iter().filter_map(|root| ring.out_of_field(root)).collect()
        }
        None => {
            let likely = LIKELY_EIGENVALUES.iter().filter_map(|text| ring.parse(text).ok());
            likely.chain((0..matrix.len()).map(|i| matrix[i][i].clone())).collect()
        }
    };
    values.sort_by_cached_key(|value| (*value != ring.one(), ring.cost(value) as u64, ring.print(value)));
    values.dedup();
    Ok(values)
}

fn in_field(field: PrimeField, matrix: &Square<u64>, budget: Budget) -> Result<Vec<u64>> {
    let mut rng = fastrand::Rng::with_seed(0);
    let mut values = Vec::new();
    for _ in 0..KRYLOV_STARTS {
        let mut vector: Vec<u64> = matrix.iter().map(|_| rng.u64(..field.prime())).collect();
        let mut earlier = Elimination::new(field);
        let relation = loop {
            if let Some(relation) = earlier.solve(&vector, budget)? {
                break relation;
            }
            earlier.push(&vector, budget)?;
            vector = times(&field, matrix, &vector);
        };
        let polynomial = relation.iter().map(|coefficient| field.neg(coefficient)).chain([1]).collect();
        values.extend(roots(field, &polynomial, budget)?);
    }
    Ok(values)
}
