//! `fast` over floats: by pivoting while the answers are exact to the tolerance, and by fitting once they are not.

mod fitting;
mod learner;
mod least_squares;
mod pivoted;
mod spectral;

pub(crate) use learner::Floats;
