//! The integers modulo N, for N from 2 to 2^64.

use num_bigint::BigInt;
use num_integer::Integer as _;
use num_traits::Signed;

use super::arithmetic::kernel;
use super::arithmetic::syntax::{self, not_a_weight};
use super::traits::{Euclidean, Field, Ring, Semiring};
use crate::error::{Code, Result};

/// `mod:N`, as a ring. For a prime, [`PrimeField`] learns with fewer questions.
#[derive(Clone, Copy, Debug)]
pub struct Modular {
    modulus: u128,
}

impl Modular {
    /// Fails unless `modulus` is from 2 to 2^64.
    pub fn new(modulus: u128) -> Result<Self> {
        if !(2..=1 << 64).contains(&modulus) {
            return Err(Code::InvalidSemiring.because(format!("the modulus {modulus} is not from 2 to 2^64")));
        }
        Ok(Self { modulus })
    }

    pub(crate) fn modulus(&self) -> u128 {
        self.modulus
    }

    pub(crate) fn reduce(&self, value: &BigInt) -> u64 {
        let digits = value.iter_u64_digits().rev();
        let rest = digits.fold(0, |rest, digit| (rest << 64 | u128::from(digit)) % self.modulus) as u64;
        if value.is_negative() { self.neg(&rest) } else { rest }
    }
}

/// The inverse of `a` modulo `modulus`, to which it is coprime.
fn inverse(a: u128, modulus: u128) -> u128 {
    let mut r = modulus;
    let mut next_r = a;
    let mut t = 0i128;
    let mut next_t = 1i128;
    while let Some(quotient) = r.checked_div(next_r) {
        r -= quotient * next_r;
        t -= quotient as i128 * next_t;
        std::mem::swap(&mut r, &mut next_r);
        std::mem::swap(&mut t, &mut next_t);
    }
    t.rem_euclid(modulus as i128) as u128
}

impl Semiring for Modular {
    type Weight = u64;

    fn name(&self) -> String {
        format!("mod:{}", self.modulus)
    }
    fn zero(&self) -> u64 {
        0
    }
    fn one(&self) -> u64 {
        1
    }
    fn add(&self, a: &u64, b: &u64) -> u64 {
        let sum = u128::from(*a) + u128::from(*b);
        sum.checked_sub(self.modulus).unwrap_or(sum) as u64
    }
    fn mul(&self, a: &u64, b: &u64) -> u64 {
        (u128::from(*a) * u128::from(*b) % self.modulus) as u64
    }
    fn parse(&self, text: &str) -> Result<u64> {
        if let Ok(small) = text.parse::<u64>() {
            return Ok((u128::from(small) % self.modulus) as u64);
        }
        if self.modulus == 2
            && let Ok(truth) = syntax::tidy(text).parse::<bool>()
        {
            return Ok(truth.into());
        }
        let value = syntax::integer(text).ok_or_else(|| not_a_weight(text, "an integer, such as 5"))?;
        Ok(self.reduce(&value))
    }
    fn print(&self, weight: &u64) -> String {
        weight.to_string()
    }
    fn dot(&self, a: &[u64], b: &[u64]) -> u64 {
        kernel::dot(a, b, self.modulus)
    }
    fn dots(&self, rows: &[&[u64]], columns: &[&[u64]]) -> Vec<Vec<u64>> {
        kernel::dots(rows, columns, self.modulus)
    }
    fn add_scaled(&self, sum: &mut [u64], scale: &u64, row: &[u64]) {
        kernel::add_scaled(sum, *scale, row, self.modulus);
    }
}

impl Ring for Modular {
    fn neg(&self, a: &u64) -> u64 {
        if *a == 0 { 0 } else { (self.modulus - u128::from(*a)) as u64 }
    }
}

/// The normal weights are the divisors of the modulus.
impl Euclidean for Modular {
    fn div_rem(&self, a: &u64, b: &u64) -> (u64, u64) {
        (a / b, a % b)
    }
    fn normalizer(&self, a: &u64) -> u64 {
        let divisor = self.modulus.gcd(&u128::from(*a));
        let step = self.modulus / divisor;
        let mut unit = inverse(u128::from(*a) / divisor, step);
        while unit.gcd(&self.modulus) != 1 {
            unit += step;
        }
        unit as u64
    }
    fn annihilator(&self, a: &u64) -> u64 {
        (self.modulus / u128::from(*a) % self.modulus) as u64
    }
}

/// `mod:P` for a prime P.
#[derive(Clone, Copy, Debug)]
pub struct PrimeField(Modular);

impl PrimeField {
    /// Fails unless `prime` is one.
    pub fn new(prime: u64) -> Result<Self> {
        if !primal_check::miller_rabin(prime) {
            return Err(Code::InvalidSemiring.because(format!("the modulus {prime} is not a prime")));
        }
        Modular::new(prime.into()).map(Self)
    }

    pub(crate) fn ring(&self) -> &Modular {
        &self.0
    }

    pub(crate) fn prime(&self) -> u64 {
        self.0.modulus as u64
    }
}

impl Semiring for PrimeField {
    type Weight = u64;

    fn name(&self) -> String {
        self.0.name()
    }
    fn zero(&self) -> u64 {
        0
    }
    fn one(&self) -> u64 {
        1
    }
    fn add(&self, a: &u64, b: &u64) -> u64 {
        self.0.add(a, b)
    }
    fn mul(&self, a: &u64, b: &u64) -> u64 {
        self.0.mul(a, b)
    }
    fn parse(&self, text: &str) -> Result<u64> {
        self.0.parse(text)
    }
    fn print(&self, weight: &u64) -> String {
        self.0.print(weight)
    }
    fn dot(&self, a: &[u64], b: &[u64]) -> u64 {
        self.0.dot(a, b)
    }
    fn dots(&self, rows: &[&[u64]], columns: &[&[u64]]) -> Vec<Vec<u64>> {
        self.0.dots(rows, columns)
    }
    fn add_scaled(&self, sum: &mut [u64], scale: &u64, row: &[u64]) {
        self.0.add_scaled(sum, scale, row);
    }
}

impl Ring for PrimeField {
    fn neg(&self, a: &u64) -> u64 {
        self.0.neg(a)
    }
}

impl Field for PrimeField {
    fn inv(&self, a: &u64) -> u64 {
        inverse(u128::from(*a), self.0.modulus) as u64
    }
}
