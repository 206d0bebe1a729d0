//! What the store keeps. Stored JSON may gain fields with defaults. The binary forms are positional, so a change is a new
//! variant at the end of an enum, and every earlier variant must go on being read.

mod answer;
mod binary;
mod entry;
mod model;
mod sample;
mod unreadable;

pub(crate) use entry::{Entry, Lease};
pub(crate) use model::{model_from_bytes, model_to_bytes};
pub(crate) use sample::{sample_from_bytes, sample_to_bytes};
pub(crate) use unreadable::from_json;
