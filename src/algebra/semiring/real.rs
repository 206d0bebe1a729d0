//! 64-bit floats, which obey the semiring laws only approximately.

use super::arithmetic::syntax::{self, not_a_weight};
use super::traits::Semiring;
use crate::error::{Code, Result};

/// `real`, with the relative difference below which two weights count as equal.
///
/// By default that is 1e-8, until the answers of a black box show that they are less exact.
#[derive(Clone, Copy, Debug, Default)]
pub struct Real {
    tolerance: Option<f64>,
}

/// Half of a float's digits are left for rounding and conditioning.
const DEFAULT_TOLERANCE: f64 = 1e-8;

/// Fails unless `tolerance` is from 1e-14 to 0.1.
pub(super) fn check_tolerance(tolerance: f64) -> Result<f64> {
    if !(1e-14..=0.1).contains(&tolerance) {
        return Err(Code::InvalidRequest.because(format!("the tolerance {tolerance:?} is not from 1e-14 to 0.1")));
    }
    Ok(tolerance)
}

impl Real {
    /// Fails unless `tolerance` is from 1e-14 to 0.1.
    pub fn new(tolerance: f64) -> Result<Self> {
        Ok(Self { tolerance: Some(check_tolerance(tolerance)?) })
    }

    pub(crate) fn has_tolerance(&self) -> bool {
        self.tolerance.is_some()
    }

    pub(crate) fn tolerance(&self) -> f64 {
        self.tolerance.unwrap_or(DEFAULT_TOLERANCE)
    }

    pub(crate) fn close(&self, a: f64, b: f64) -> bool {
        (a - b).abs() <= self.tolerance() * a.abs().max(b.abs())
    }
}

impl Semiring for Real {
    type Weight = f64;

    fn name(&self) -> String {
        "real".into()
    }
    fn zero(&self) -> f64 {
        0.0
    }
    fn one(&self) -> f64 {
        1.0
    }
    fn add(&self, a: &f64, b: &f64) -> f64 {
        a + b
    }
    fn mul(&self, a: &f64, b: &f64) -> f64 {
        a * b
    }
    fn parse(&self, text: &str) -> Result<f64> {
        let tidy = syntax::tidy(text);
        let (above, below) = tidy.split_once('/').unwrap_or((&tidy, "1"));
        let value = above.parse::<f64>().ok().zip(below.parse::<f64>().ok().filter(|below| below.is_finite()));
        let value = value.map(|(above, below)| above / below).filter(|value| value.is_finite());
        value.ok_or_else(|| not_a_weight(text, "a finite 64-bit float, such as 0.125 or 1e-9"))
    }
    fn print(&self, weight: &f64) -> String {
        // Adding zero turns −0 into 0.
        let text = format!("{:?}", weight + 0.0);
        text.strip_suffix(".0").unwrap_or(&text).to_owned()
    }
    fn bits(&self, weight: &f64) -> u64 {
        if weight.is_finite() { 64 } else { u64::MAX }
    }
}
