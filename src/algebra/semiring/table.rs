//! A finite semiring given by its tables.

use std::sync::Arc;

use super::traits::{Finite, Semiring};
use crate::error::{Code, Result, quote, suggest};

/// A user's own semiring. A weight is an index into its elements.
#[derive(Clone, Debug)]
pub struct Table(Arc<Operations>);

#[derive(Debug)]
struct Operations {
    elements: Vec<String>,
    zero: u8,
    one: u8,
    add: Vec<Vec<u8>>,
    mul: Vec<Vec<u8>>,
}

fn invalid<T>(detail: String) -> Result<T> {
    Err(Code::InvalidSemiring.because(detail))
}

fn index(elements: &[String], name: &str) -> Result<u8> {
    let find = |name: &str| elements.iter().position(|element| element == name);
    let unknown = || format!("{} is not an element; {}", quote(name), suggest(name, elements));
    find(name).or_else(|| find(name.trim())).map(|i| i as u8).ok_or_else(|| Code::InvalidWeight.because(unknown()))
}

impl Table {
    /// Checks every semiring law, and names the elements that break one.
    ///
    /// `add[i][j]` and `mul[i][j]` name the result for `elements[i]` and `elements[j]`.
    /// There may be from 2 to 256 elements.
    pub fn new(elements: &[String], zero: &str, one: &str, add: &[Vec<String>], mul: &[Vec<String>]) -> Result<Self> {
        let size = elements.len();
        if !(2..=256).contains(&size) {
            return invalid(format!("elements: there are {size}, and there must be from 2 to 256"));
        }
        if let Some(i) = (1..size).find(|&i| elements[..i].contains(&elements[i])) {
            return invalid(format!("elements[{i}]: {} is listed twice", quote(&elements[i])));
        }
        let element = |name: &str, place: &dyn std::fmt::Display| {
            index(elements, name).or_else(|error| invalid(error.at(place).detail))
        };
        let square = |field: &str, rows: &[Vec<String>]| -> Result<Vec<Vec<u8>>> {
            if rows.len() != size || rows.iter().any(|row| row.len() != size) {
                return invalid(format!("{field}: must have {size} rows of {size} elements"));
            }
            let cell = |i: usize, j: usize| element(&rows[i][j], &format_args!("{field}[{i}][{j}]"));
            (0..size).map(|i| (0..size).map(|j| cell(i, j)).collect()).collect()
        };
        let table = Self(Arc::new(Operations {
            elements: elements.to_vec(),
            zero: element(zero, &"zero")?,
            one: element(one, &"one")?,
            add: square("add", add)?,
            mul: square("mul", mul)?,
        }));
        table.check_laws()?;
        Ok(table)
    }

    fn check_laws(&self) -> Result<()> {
        let add = |a, b| self.add(&a, &b);
        let mul = |a, b| self.mul(&a, &b);
        let zero = self.zero();
        let one = self.one();
        let all = self.elements();
        let require = |holds: bool, law: &str, witnesses: &[u8]| {
            if holds {
                return Ok(());
            }
            let named =
                witnesses.iter().zip("abc".chars()).map(|(w, name)| format!("{name} = {}", quote(&self.print(w))));
            invalid(format!("not a semiring: {law} fails for {}", named.collect::<Vec<_>>().join(", ")))
        };
        for &a in &all {
            require(add(zero, a) == a && add(a, zero) == a, "the additive identity, 0 + a = a + 0 = a,", &[a])?;
            require(mul(one, a) == a && mul(a, one) == a, "the multiplicative identity, 1·a = a·1 = a,", &[a])?;
            require(mul(zero, a) == zero && mul(a, zero) == zero, "annihilation by zero, 0·a = a·0 = 0,", &[a])?;
        }
        for (a, b) in all.iter().flat_map(|&a| all.iter().map(move |&b| (a, b))) {
            require(add(a, b) == add(b, a), "commutativity of addition, a + b = b + a,", &[a, b])?;
            for &c in &all {
                let laws = [
                    (add(add(a, b), c) == add(a, add(b, c)), "associativity of addition, (a + b) + c = a + (b + c),"),
                    (mul(mul(a, b), c) == mul(a, mul(b, c)), "associativity of multiplication, (a·b)·c = a·(b·c),"),
                    (mul(a, add(b, c)) == add(mul(a, b), mul(a, c)), "left distributivity, a·(b + c) = a·b + a·c,"),
                    (mul(add(a, b), c) == add(mul(a, c), mul(b, c)), "right distributivity, (a + b)·c = a·c + b·c,"),
                ];
                for (holds, law) in laws {
                    require(holds, law, &[a, b, c])?;
                }
            }
        }
        Ok(())
    }
}

impl Semiring for Table {
    type Weight = u8;

    fn name(&self) -> String {
        "table".into()
    }
    fn zero(&self) -> u8 {
        self.0.zero
    }
    fn one(&self) -> u8 {
        self.0.one
    }
    fn add(&self, a: &u8, b: &u8) -> u8 {
        self.0.add[usize::from(*a)][usize::from(*b)]
    }
    fn mul(&self, a: &u8, b: &u8) -> u8 {
        self.0.mul[usize::from(*a)][usize::from(*b)]
    }
    fn parse(&self, text: &str) -> Result<u8> {
        index(&self.0.elements, text)
    }
    fn print(&self, weight: &u8) -> String {
        self.0.elements[usize::from(*weight)].clone()
    }
}

impl Finite for Table {
    fn elements(&self) -> Vec<u8> {
        (0..=u8::MAX).take(self.0.elements.len()).collect()
    }
}
