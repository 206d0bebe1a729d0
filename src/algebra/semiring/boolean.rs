//! Truth values with "or" and "and". Their automata are NFAs.

use super::arithmetic::syntax::{self, not_a_weight};
use super::rational::Rational;
use super::traits::{Finite, Semiring};
use crate::error::Result;

/// `boolean`.
#[derive(Clone, Copy, Debug)]
pub struct Boolean;

impl Semiring for Boolean {
    type Weight = bool;

    fn name(&self) -> String {
        "boolean".into()
    }
    fn zero(&self) -> bool {
        false
    }
    fn one(&self) -> bool {
        true
    }
    fn add(&self, a: &bool, b: &bool) -> bool {
        a | b
    }
    fn mul(&self, a: &bool, b: &bool) -> bool {
        a & b
    }
    fn parse(&self, text: &str) -> Result<bool> {
        match (syntax::tidy(text).as_str(), syntax::rational(text)) {
            ("true", _) => Ok(true),
            ("false", _) => Ok(false),
            (_, Some(value)) if value == Rational.one() || value == Rational.zero() => Ok(value == Rational.one()),
            _ => Err(not_a_weight(text, "a boolean: 0, 1, false or true")),
        }
    }
    fn print(&self, weight: &bool) -> String {
        u8::from(*weight).to_string()
    }
}

impl Finite for Boolean {
    fn elements(&self) -> Vec<bool> {
        vec![false, true]
    }
}
