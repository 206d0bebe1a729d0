//! Sixteen floats at a time, in the vector instructions of x86-64.
//!
//! SAFETY, for every block here: each type is used only by a function that has checked for its processor feature, and
//! each has the size of sixteen floats.

use std::arch::x86_64::*;
use std::mem::transmute;

use super::lanes::{LANES, Lanes};

#[derive(Clone, Copy)]
pub(super) struct Avx([__m256; 2]);

#[derive(Clone, Copy)]
pub(super) struct Avx512(__m512);

impl Lanes for Avx {
    #[inline(always)]
    fn splat(value: f32) -> Self {
        Self([unsafe { _mm256_set1_ps(value) }; 2])
    }

    #[inline(always)]
    fn load(values: &[f32; LANES]) -> Self {
        Self(unsafe { transmute::<[f32; LANES], [__m256; 2]>(*values) })
    }

    #[inline(always)]
    fn store(self) -> [f32; LANES] {
        unsafe { transmute(self.0) }
    }

    #[inline(always)]
    fn add_product(self, a: Self, b: Self) -> Self {
        let low = unsafe { _mm256_add_ps(self.0[0], _mm256_mul_ps(a.0[0], b.0[0])) };
        let high = unsafe { _mm256_add_ps(self.0[1], _mm256_mul_ps(a.0[1], b.0[1])) };
        Self([low, high])
    }

    #[inline(always)]
    fn total(self) -> f32 {
        unsafe {
            let eight = _mm256_add_ps(self.0[0], self.0[1]);
            let four = _mm_add_ps(_mm256_castps256_ps128(eight), _mm256_extractf128_ps::<1>(eight));
            let two = _mm_add_ps(four, _mm_movehl_ps(four, four));
            _mm_cvtss_f32(_mm_add_ss(two, _mm_movehdup_ps(two)))
        }
    }

    #[inline(always)]
    fn above(self, bound: f32) -> u32 {
        let low = unsafe { _mm256_movemask_ps(_mm256_cmp_ps::<_CMP_GT_OQ>(self.0[0], _mm256_set1_ps(bound))) };
        let high = unsafe { _mm256_movemask_ps(_mm256_cmp_ps::<_CMP_GT_OQ>(self.0[1], _mm256_set1_ps(bound))) };
        (high << 8 | low) as u32
    }
}

impl Lanes for Avx512 {
    #[inline(always)]
    fn splat(value: f32) -> Self {
        Self(unsafe { _mm512_set1_ps(value) })
    }

    #[inline(always)]
    fn load(values: &[f32; LANES]) -> Self {
        Self(unsafe { transmute::<[f32; LANES], __m512>(*values) })
    }

    #[inline(always)]
    fn store(self) -> [f32; LANES] {
        unsafe { transmute(self.0) }
    }

    #[inline(always)]
    fn add_product(self, a: Self, b: Self) -> Self {
        Self(unsafe { _mm512_add_ps(self.0, _mm512_mul_ps(a.0, b.0)) })
    }

    #[inline(always)]
    fn total(self) -> f32 {
        Avx(unsafe { transmute::<__m512, [__m256; 2]>(self.0) }).total()
    }

    #[inline(always)]
    fn above(self, bound: f32) -> u32 {
        unsafe { _mm512_cmp_ps_mask::<_CMP_GT_OQ>(self.0, _mm512_set1_ps(bound)) }.into()
    }
}
