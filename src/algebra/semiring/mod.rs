//! Weights: arithmetic, parsing and printing. One file a semiring.
//!
//! A semiring is a value, not only a type, because a modulus or a table arrives at run time.
//! The traits follow the mathematics: [`Semiring`], [`Ring`], [`Euclidean`], [`Field`], [`Finite`].
//!
//! ```
//! use wfalearn::semiring::{Field, PrimeField, Semiring, Tropical};
//!
//! let field = PrimeField::new(7)?;
//! assert_eq!(field.inv(&field.parse("-4")?), 5);
//!
//! // Costs add up along a path, and the cheapest path counts.
//! let costs = Tropical::MIN_PLUS;
//! let path = costs.mul(&costs.parse("2")?, &costs.parse("1/2")?);
//! assert_eq!(costs.print(&costs.add(&path, &costs.parse("3")?)), "5/2");
//! # Ok::<(), wfalearn::Error>(())
//! ```

mod arithmetic;
mod boolean;
mod fraction;
mod gaussian;
mod integer;
mod modular;
mod natural;
mod polynomial;
mod rational;
mod real;
mod table;
mod traits;
mod tropical;

pub(crate) use arithmetic::residue::{Prime, Residue};
pub(crate) use arithmetic::syntax::largest_power;
pub use boolean::Boolean;
pub use fraction::Fraction;
pub(crate) use fraction::Fractions;
pub use gaussian::Gaussian;
pub use integer::Integer;
pub use modular::{Modular, PrimeField};
pub use natural::Natural;
pub use num_bigint::BigInt;
pub use polynomial::Polynomials;
pub use rational::Rational;
pub use real::Real;
pub use table::Table;
pub use traits::{Euclidean, EuclideanDomain, Field, Finite, Ring, Semiring};
pub use tropical::Tropical;
