//! `fast` over floats: by pivoting while the answers are exact to the tolerance, and by fitting once they are not.

mod fitting;
mod least_squares;
mod noise_model;
mod pivoted;
mod spectral;
mod strategy;

pub(crate) use strategy::Floats;
