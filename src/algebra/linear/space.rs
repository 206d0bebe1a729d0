//! Dense vectors over a field, in the layout that suits it. A vector ends in unwritten zeros.

use super::rows::slices;
use crate::algebra::semiring::{Field, PrimeField, Semiring};

pub(crate) type Scalar<K> = <<K as Space>::Field as Semiring>::Weight;

pub(crate) trait Space: Clone + Send + Sync + 'static {
    type Field: Field;
    type Row: Clone + Default + Send + Sync;

    fn field(&self) -> &Self::Field;
    fn pack(&self, entries: Vec<Scalar<Self>>) -> Self::Row;
    fn get(&self, row: &Self::Row, index: usize) -> Scalar<Self>;
    fn set(&self, row: &mut Self::Row, index: usize, value: Scalar<Self>);
    /// The first non-zero entry at or after `from`.
    fn first(&self, row: &Self::Row, from: usize) -> Option<(usize, Scalar<Self>)>;
    /// One past the last non-zero entry.
    fn end(&self, row: &Self::Row) -> usize;
    fn dot(&self, a: &Self::Row, b: &Self::Row) -> Scalar<Self>;
    /// `sum += scale · row`, where `row` is zero before `from`.
    fn add_scaled(&self, sum: &mut Self::Row, scale: &Scalar<Self>, row: &Self::Row, from: usize);

    /// For each row, its dot product with each column.
    fn dots(&self, rows: &[Self::Row], columns: &[Self::Row]) -> Vec<Vec<Scalar<Self>>> {
        rows.iter().map(|row| columns.iter().map(|column| self.dot(row, column)).collect()).collect()
    }

    /// The non-zero entries.
    fn support<'a>(&'a self, row: &'a Self::Row) -> impl Iterator<Item = (usize, Scalar<Self>)> + 'a {
        std::iter::successors(self.first(row, 0), |(index, _)| self.first(row, index + 1))
    }
}

/// One weight an entry.
#[derive(Clone)]
pub(crate) struct Dense<F>(pub F);

/// Every row of a table grows by one entry for each state, and doubling them all would waste much memory.
const SPARE_PART: usize = 8;

impl<F: Field> Dense<F> {
    fn lengthen(&self, row: &mut Vec<F::Weight>, length: usize) {
        if length > row.capacity() {
            row.reserve_exact(length - row.len() + length / SPARE_PART);
        }
        row.resize(row.len().max(length), self.0.zero());
    }
}

impl<F: Field> Space for Dense<F> {
    type Field = F;
    type Row = Vec<F::Weight>;

    fn field(&self) -> &F {
        &self.0
    }
    fn pack(&self, entries: Vec<F::Weight>) -> Self::Row {
        entries
    }
    fn get(&self, row: &Self::Row, index: usize) -> F::Weight {
        row.get(index).cloned().unwrap_or_else(|| self.0.zero())
    }
    fn set(&self, row: &mut Self::Row, index: usize, value: F::Weight) {
        self.lengthen(row, index + 1);
        row[index] = value;
    }
    fn first(&self, row: &Self::Row, from: usize) -> Option<(usize, F::Weight)> {
        let index = from + row.get(from..)?.iter().position(|x| !self.0.is_zero(x))?;
        Some((index, row[index].clone()))
    }
    fn end(&self, row: &Self::Row) -> usize {
        row.iter().rposition(|x| !self.0.is_zero(x)).map_or(0, |last| last + 1)
    }
    fn dot(&self, a: &Self::Row, b: &Self::Row) -> F::Weight {
        self.0.dot(a, b)
    }
    fn dots(&self, rows: &[Self::Row], columns: &[Self::Row]) -> Vec<Vec<F::Weight>> {
        self.0.dots(&slices(rows), &slices(columns))
    }
    fn add_scaled(&self, sum: &mut Self::Row, scale: &F::Weight, row: &Self::Row, from: usize) {
        if !self.0.is_zero(scale) {
            self.lengthen(sum, row.len());
            self.0.add_scaled(&mut sum[from..], scale, &row[from..]);
        }
    }
}

/// 64 entries a word, modulo 2.
#[derive(Clone)]
pub(crate) struct Bits(PrimeField);

impl Bits {
    pub fn of(field: PrimeField) -> Option<Self> {
        (field.prime() == 2).then_some(Self(field))
    }
}

impl Space for Bits {
    type Field = PrimeField;
    type Row = Vec<u64>;

    fn field(&self) -> &PrimeField {
        &self.0
    }
    fn pack(&self, entries: Vec<u64>) -> Vec<u64> {
        entries.chunks(64).map(|bits| bits.iter().rev().fold(0, |word, bit| word << 1 | bit)).collect()
    }
    fn get(&self, row: &Vec<u64>, index: usize) -> u64 {
        row.get(index / 64).map_or(0, |word| word >> (index % 64) & 1)
    }
    fn set(&self, row: &mut Vec<u64>, index: usize, value: u64) {
        row.resize(row.len().max(index / 64 + 1), 0);
        row[index / 64] = row[index / 64] & !(1 << (index % 64)) | value << (index % 64);
    }
    fn first(&self, row: &Vec<u64>, from: usize) -> Option<(usize, u64)> {
        let masked = |i: usize| if i == from / 64 { row[i] & u64::MAX << (from % 64) } else { row[i] };
        let word = (from / 64..row.len()).find(|&i| masked(i) != 0)?;
        Some((64 * word + masked(word).trailing_zeros() as usize, 1))
    }
    fn end(&self, row: &Vec<u64>) -> usize {
        row.iter().rposition(|&word| word != 0).map_or(0, |i| 64 * (i + 1) - row[i].leading_zeros() as usize)
    }
    fn dot(&self, a: &Vec<u64>, b: &Vec<u64>) -> u64 {
        (a.iter().zip(b).fold(0, |sum, (x, y)| sum ^ x & y).count_ones() % 2).into()
    }
    fn add_scaled(&self, sum: &mut Vec<u64>, scale: &u64, row: &Vec<u64>, from: usize) {
        if *scale == 1 {
            sum.resize(sum.len().max(row.len()), 0);
            for (total, x) in sum.iter_mut().zip(row).skip(from / 64) {
                *total ^= x;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn exercise<K: Space<Field = PrimeField>>(space: K, seed: u64) -> (u64, u64, usize, Vec<(usize, u64)>) {
        let mut rng = fastrand::Rng::with_seed(seed);
        let [mut a, b] = [(); 2].map(|()| space.pack((0..rng.usize(..200)).map(|_| rng.u64(..2)).collect()));
        space.set(&mut a, rng.usize(..260), rng.u64(..2));
        let dot = space.dot(&a, &b);
        space.add_scaled(&mut a, &1, &b, space.first(&b, 0).map_or(0, |(index, _)| index));
        (dot, space.get(&a, rng.usize(..300)), space.end(&a), space.support(&a).collect::<Vec<_>>())
    }

    #[test]
    fn packed_bits_agree_with_one_word_an_entry() {
        let field = PrimeField::new(2).unwrap();
        for seed in 0..300 {
            assert_eq!(exercise(Bits(field), seed), exercise(Dense(field), seed));
        }
    }
}
