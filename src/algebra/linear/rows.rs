//! Small operations on dense rows, which the solvers share.

use crate::algebra::semiring::{Ring, Semiring};

/// The solution X of X·A = B over a field of fractions, as numerators over one denominator.
pub(crate) struct Scaled<W> {
    pub numerators: Vec<Vec<W>>,
    pub denominator: W,
}

/// `row` followed by the unit vector `index`, which records where a combination came from.
pub(super) fn tagged<S: Semiring>(semiring: &S, row: &[S::Weight], index: usize) -> Vec<S::Weight> {
    let mut tagged = row.to_vec();
    tagged.resize(row.len() + index, semiring.zero());
    tagged.push(semiring.one());
    tagged
}

/// The coefficients that [`tagged`] rows left in `rest`, if they took away all `width` data.
pub(super) fn read_tags<R: Ring>(
    ring: &R,
    mut rest: Vec<R::Weight>,
    width: usize,
    generators: usize,
) -> Option<Vec<R::Weight>> {
    rest.resize(width + generators, ring.zero());
    let (data, tags) = rest.split_at(width);
    data.iter().all(|x| ring.is_zero(x)).then(|| tags.iter().map(|x| ring.neg(x)).collect())
}

/// `sum += scale · row`, where a short vector ends in zeros.
pub(super) fn add_row<S: Semiring>(semiring: &S, sum: &mut Vec<S::Weight>, scale: &S::Weight, row: &[S::Weight]) {
    if !semiring.is_zero(scale) {
        sum.resize(sum.len().max(row.len()), semiring.zero());
        semiring.add_scaled(sum, scale, row);
    }
}

pub(super) fn scaled<S: Semiring>(semiring: &S, scale: &S::Weight, row: &[S::Weight]) -> Vec<S::Weight> {
    row.iter().map(|x| semiring.mul(scale, x)).collect()
}

pub(crate) fn transposed<W: Clone>(rows: &[Vec<W>]) -> Vec<Vec<W>> {
    (0..rows.first().map_or(0, Vec::len)).map(|j| rows.iter().map(|row| row[j].clone()).collect()).collect()
}

pub(super) fn slices<W>(rows: &[Vec<W>]) -> Vec<&[W]> {
    rows.iter().map(Vec::as_slice).collect()
}

/// Joins matrices that have this number of `rows` each, from left to right.
pub(super) fn side_by_side<W: Clone>(parts: &[Vec<Vec<W>>], rows: usize) -> Vec<Vec<W>> {
    (0..rows).map(|row| parts.iter().map(|part| &part[row][..]).collect::<Vec<_>>().concat()).collect()
}

/// In a product of matrices, one thread takes this many lines of the large one at a time.
pub(super) const LINES_TOGETHER: usize = 32;
