//! Regular expressions that are simplified as they are built. No rule adds a way to match a word.

use std::collections::BTreeSet;

use Expression::{Choice, Class, Sequence, Star};

use crate::model::word::Symbol;

#[derive(Clone, PartialEq, Eq)]
pub(super) enum Expression {
    Class(BTreeSet<Symbol>),
    Sequence(Vec<Expression>),
    /// It has at least two.
    Choice(Vec<Expression>),
    Star(Box<Expression>),
}

impl Expression {
    pub const EMPTY: Self = Sequence(Vec::new());

    pub fn parts(&self) -> usize {
        match self {
            Class(_) => 1,
            Sequence(parts) | Choice(parts) => parts.iter().map(Self::parts).sum(),
            Star(inner) => 1 + inner.parts(),
        }
    }

    pub fn factors(self) -> Vec<Self> {
        if let Sequence(factors) = self { factors } else { vec![self] }
    }

    fn options(self) -> Vec<Self> {
        if let Choice(options) = self { options } else { vec![self] }
    }

    fn sequence(mut factors: Vec<Self>) -> Self {
        if factors.len() == 1 { factors.remove(0) } else { Sequence(factors) }
    }

    fn choice(mut options: Vec<Self>) -> Self {
        if options.len() == 1 { options.remove(0) } else { Choice(options) }
    }

    pub fn then(self, next: Self) -> Self {
        let mut factors = self.factors();
        factors.extend(next.factors());
        factors.dedup_by(|a, b| a == b && matches!(a, Star(_)));
        Self::sequence(factors)
    }

    pub fn starred(self) -> Self {
        if matches!(self, Star(_)) { self } else { Star(self.into()) }
    }

    pub fn or(self, other: Self) -> Self {
        let mut options = self.options();
        for mut option in other.options() {
            while let Some((place, merged)) =
                options.iter().enumerate().find_map(|(place, old)| Some((place, merged(old, &option)?)))
            {
                options.remove(place);
                option = merged;
            }
            options.push(option);
        }
        Self::choice(options.into_iter().flat_map(Self::options).collect())
    }
}

/// One expression for either of the two, if that is shorter.
fn merged(a: &Expression, b: &Expression) -> Option<Expression> {
    if a == b {
        return Some(a.clone());
    }
    if let (Class(a), Class(b)) = (a, b) {
        return Some(Class(a | b));
    }
    let (a, b) = (a.clone().factors(), b.clone().factors());
    if a.is_empty() || b.is_empty() {
        return repeated(&[a, b].concat()).map(Expression::starred);
    }
    let prefix = a.iter().zip(&b).take_while(|(x, y)| x == y).count();
    let suffix = a[prefix..].iter().rev().zip(b[prefix..].iter().rev()).take_while(|(x, y)| x == y).count();
    if prefix + suffix == 0 {
        return None;
    }
    let middle = |factors: &[Expression]| Expression::sequence(factors[prefix..factors.len() - suffix].to_vec());
    let either = middle(&a).or(middle(&b));
    Some(Sequence(a[..prefix].to_vec()).then(either).then(Sequence(a[a.len() - suffix..].to_vec())))
}

/// The x of x·x* or of x*·x.
fn repeated(factors: &[Expression]) -> Option<Expression> {
    let is_of = |inner: &Expression, rest: &[Expression]| rest.is_empty() || inner.clone().factors() == rest;
    match factors {
        [Star(inner), rest @ ..] if is_of(inner, rest) => Some((**inner).clone()),
        [rest @ .., Star(inner)] if is_of(inner, rest) => Some((**inner).clone()),
        _ => None,
    }
}
