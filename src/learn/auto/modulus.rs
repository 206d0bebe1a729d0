//! Finds the N of a function that is linear modulo N.
//!
//! If its rank modulo N is r, every larger minor of a block of its answers is a multiple of N. So in the block's Smith
//! normal form the entries after the first r are multiples of N, and with more columns than rows they are mostly N.

use num_bigint::BigInt;
use num_integer::Integer as _;
use num_traits::{One, Signed, ToPrimitive, Zero};

use crate::algebra::semiring::Integer;
use crate::budget::Budget;
use crate::error::Result;
use crate::model::weighted::Numbers;

/// By chance the last entry may be up to this many times N.
const LARGEST_COFACTOR: u32 = 8;
/// An elimination whose numbers grow longer is given up.
const MOST_BITS: u64 = 8192;

pub(super) struct FoundModulus {
    pub modulus: u128,
    /// Whether it may well be no chance: the block has full rank, or loses at least two modulo N.
    pub is_clear: bool,
}

/// The answers take `span` different residues at least, and are taken to fill half of all.
pub(super) fn find(block: Vec<Vec<BigInt>>, span: u128, budget: Budget) -> Result<Option<FoundModulus>> {
    let rows = block.len();
    let columns = block.first().map_or(0, Vec::len);
    let Some(diagonal) = diagonalize(block, budget)? else { return Ok(None) };
    let last = diagonal.iter().fold(BigInt::one(), |multiple, entry| multiple.lcm(entry));
    let divisors = (1..=LARGEST_COFACTOR).filter(|&cofactor| (&last % cofactor).is_zero());
    let moduli = divisors.filter_map(|cofactor| (&last / cofactor).to_u128());
    let modulus = moduli.filter(|modulus| (span.max(2)..=(2 * span).min(1 << 64)).contains(modulus)).min();
    let has_full_rank = diagonal.len() == rows.min(columns);
    let divisor: BigInt = diagonal.iter().product();
    Ok(modulus.map(|modulus| FoundModulus {
        modulus,
        is_clear: has_full_rank || divisor.is_multiple_of(&BigInt::from(modulus).pow(2)),
    }))
}

/// The entries that are left, and are not zero, once adding rows and adding columns has made the block diagonal.
fn diagonalize(mut block: Vec<Vec<BigInt>>, budget: Budget) -> Result<Option<Vec<BigInt>>> {
    let mut diagonal = Vec::new();
    while let Some((row, column)) = smallest_entry(&block) {
        budget.check()?;
        let mut pivot_row = block.swap_remove(row);
        let pivot = pivot_row[column].clone();
        if pivot.bits() > MOST_BITS {
            return Ok(None);
        }
        for other in &mut block {
            let times = Integer.quotient(&other[column], &pivot);
            other.iter_mut().zip(&pivot_row).for_each(|(entry, above)| *entry -= &times * above);
        }
        for place in (0..pivot_row.len()).filter(|&place| place != column) {
            let times = Integer.quotient(&pivot_row[place], &pivot);
            pivot_row[place] -= &times * &pivot;
            for other in &mut block {
                let share = &times * &other[column];
                other[place] -= share;
            }
        }
        let is_alone_in_row = pivot_row.iter().filter(|entry| !entry.is_zero()).count() == 1;
        if is_alone_in_row && block.iter().all(|other| other[column].is_zero()) {
            diagonal.push(pivot.abs());
        } else {
            block.push(pivot_row);
        }
    }
    Ok(Some(diagonal))
}

fn smallest_entry(block: &[Vec<BigInt>]) -> Option<(usize, usize)> {
    let places = block.iter().enumerate().flat_map(|(row, entries)| (0..entries.len()).map(move |place| (row, place)));
    places
        .filter(|&(row, place)| !block[row][place].is_zero())
        .min_by_key(|&(row, place)| block[row][place].magnitude())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_modulus_of_a_product_of_low_rank_is_found() {
        let mut rng = fastrand::Rng::with_seed(1);
        for modulus in [97, 256, 65521, 1_000_000_007, 1 << 32, (1 << 61) - 1, 1 << 64] {
            let mut vectors = |count| -> Vec<Vec<BigInt>> {
                (0..count).map(|_| (0..3).map(|_| rng.u128(..modulus).into()).collect()).collect()
            };
            let (rows, columns) = (vectors(6), vectors(10));
            let dot = |a: &[BigInt], b: &[BigInt]| a.iter().zip(b).map(|(a, b)| a * b).sum::<BigInt>() % modulus;
            let block: Vec<Vec<_>> = rows.iter().map(|a| columns.iter().map(|b| dot(a, b)).collect()).collect();
            let span = block.iter().flatten().max().unwrap().to_u128().unwrap() + 1;
            assert_eq!(find(block, span, Budget::unlimited()).unwrap().unwrap().modulus, modulus);
        }
        let noise = (0..6).map(|_| (0..10).map(|_| rng.u16(..).into()).collect()).collect();
        assert!(find(noise, 1 << 16, Budget::unlimited()).unwrap().is_none());
    }
}
