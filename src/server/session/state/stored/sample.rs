//! A sample, as the store keeps it.

use std::borrow::Cow;

use serde::{Deserialize, Serialize};

use super::binary::to_binary;
use super::unreadable::unreadable;
use crate::error::Result;
use crate::io::PackedSample;
use crate::model::checksum::{Capture, Frame};
use crate::server::wire::{FitModel, SampleContents};

#[derive(Serialize, Deserialize)]
enum StoredSample<'a> {
    Frames(Cow<'a, [Frame]>),
    /// With its own model, and its frames if it can be read as those too.
    Words(Box<Cow<'a, PackedSample>>, FitModel, Option<Cow<'a, [Frame]>>),
}

pub(crate) fn sample_to_bytes(SampleContents { model, frames, words }: &SampleContents) -> Vec<u8> {
    let frames = frames.as_ref().map(|capture| Cow::Borrowed(&capture.frames[..]));
    let stored = match words {
        Some(words) => StoredSample::Words(Box::new(Cow::Borrowed(words)), *model, frames),
        None => StoredSample::Frames(frames.unwrap_or_default()),
    };
    to_binary(&stored)
}

pub(crate) fn sample_from_bytes(bytes: &[u8]) -> Result<SampleContents> {
    let (words, model, frames) = match postcard::from_bytes(bytes).map_err(unreadable)? {
        StoredSample::Frames(frames) => (None, FitModel::Checksum, Some(frames)),
        StoredSample::Words(words, model, frames) => (Some(words.into_owned()), model, frames),
    };
    Ok(SampleContents { model, frames: frames.map(|frames| Capture { frames: frames.into_owned() }), words })
}
