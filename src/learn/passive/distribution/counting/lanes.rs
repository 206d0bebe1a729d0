//! Sixteen floats at a time, and how plain Rust does that.
//!
//! Every implementation adds in the same order, and none fuses a product with a sum. So every processor rounds alike.

pub(super) const LANES: usize = 16;

pub(super) trait Lanes: Copy {
    fn splat(value: f32) -> Self;
    fn load(values: &[f32; LANES]) -> Self;
    fn store(self) -> [f32; LANES];
    /// `self + a * b`.
    fn add_product(self, a: Self, b: Self) -> Self;
    fn total(self) -> f32;
    /// A bit for each lane that is greater than `bound`.
    fn above(self, bound: f32) -> u32;
}

impl Lanes for [f32; LANES] {
    fn splat(value: f32) -> Self {
        [value; LANES]
    }

    fn load(values: &[f32; LANES]) -> Self {
        *values
    }

    fn store(self) -> [f32; LANES] {
        self
    }

    #[inline(always)]
    fn add_product(mut self, a: Self, b: Self) -> Self {
        for lane in 0..LANES {
            self[lane] += a[lane] * b[lane];
        }
        self
    }

    #[inline(always)]
    fn total(mut self) -> f32 {
        for half in [8, 4, 2, 1] {
            for lane in 0..half {
                self[lane] += self[lane + half];
            }
        }
        self[0]
    }

    #[inline(always)]
    fn above(self, bound: f32) -> u32 {
        (0..LANES).map(|lane| u32::from(self[lane] > bound) << lane).sum()
    }
}
