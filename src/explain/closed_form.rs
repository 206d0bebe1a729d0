//! Solves a recurrence whose characteristic roots are rational.

use num_bigint::BigInt;

use crate::algebra::linear::{Elimination, Solver};
use crate::algebra::semiring::{Euclidean, Fraction, Polynomials, Rational, Ring, Semiring};
use crate::budget::Budget;
use crate::error::Result;
use crate::model::weighted::{Numbers, Recurrence, roots};

type Number = Fraction<BigInt>;

/// `coefficient` · n^`degree` · `root`^n.
pub(crate) struct Term {
    pub coefficient: Number,
    pub degree: usize,
    pub root: Number,
}

/// A sum of terms, with the fastest growing first. It holds for every n `from` some on.
pub(crate) struct ClosedForm {
    pub terms: Vec<Term>,
    pub from: usize,
}

/// `None` unless every root is rational.
pub(crate) fn closed_form(recurrence: &Recurrence<Number>, budget: Budget) -> Result<Option<ClosedForm>> {
    let Some(roots) = rational_roots(&recurrence.coefficients, budget)? else { return Ok(None) };
    let from = roots.iter().filter(|root| Rational.is_zero(root)).count();
    let power =
        |base: &Number, exponent: usize| (0..exponent).fold(Rational.one(), |product, _| Rational.mul(&product, base));
    let mut shapes = Vec::new();
    let mut solver = Elimination::new(Rational);
    for (place, root) in roots.iter().enumerate().filter(|(_, root)| !Rational.is_zero(root)) {
        let degree = roots[place + 1..].iter().filter(|other| *other == root).count();
        let value = |n: usize| Rational.mul(&power(&Rational.ratio(n, 1), degree), &power(root, n));
        solver.push(&(from..roots.len()).map(value).collect::<Vec<_>>(), budget)?;
        shapes.push((degree, root.clone()));
    }
    let Some(coefficients) = solver.solve(&recurrence.initial[from..], budget)? else { return Ok(None) };
    let terms =
        coefficients.into_iter().zip(shapes).map(|(coefficient, (degree, root))| Term { coefficient, degree, root });
    Ok(Some(ClosedForm { terms: terms.filter(|term| !Rational.is_zero(&term.coefficient)).collect(), from }))
}

/// Each as often as it divides the characteristic polynomial, with the largest first.
fn rational_roots(coefficients: &[Number], budget: Budget) -> Result<Option<Vec<Number>>> {
    let ring = Polynomials::new(Rational);
    let mut rest: Vec<Number> = coefficients.iter().rev().map(|x| Rational.neg(x)).chain([Rational.one()]).collect();
    let image = rest.iter().map(|x| Rational.to_field(x)).collect::<Option<Vec<u64>>>();
    let Some((field, image)) = Rational.field().zip(image) else { return Ok(None) };
    let mut found = Vec::new();
    for root in roots(field, &image, budget)?.into_iter().filter_map(|root| Rational.out_of_field(root)) {
        let factor = vec![Rational.neg(&root), Rational.one()];
        while let (quotient, remainder) = ring.div_rem(&rest, &factor)
            && remainder.is_empty()
        {
            rest = quotient;
            found.push(root.clone());
        }
    }
    found.sort_by(|a, b| Rational.compare(&Rational.mul(b, b), &Rational.mul(a, a)).then(Rational.compare(b, a)));
    Ok((found.len() == coefficients.len()).then_some(found))
}
