//! Text as people save it.

use std::borrow::Cow;

use super::reader::malformed;
use crate::error::Result;

/// UTF-8 or UTF-16, with or without a byte-order mark. Every format starts with an ASCII
/// character, so a zero among the first two bytes gives UTF-16 away.
pub(crate) fn decode(bytes: &[u8]) -> Result<Cow<'_, str>> {
    let wide = |unit: fn([u8; 2]) -> u16| {
        let (pairs, odd) = bytes.as_chunks();
        let text = char::decode_utf16(pairs.iter().copied().map(unit)).collect::<Result<String, _>>();
        text.ok().filter(|_| odd.is_empty()).map(Cow::Owned).ok_or_else(|| malformed("the text is broken UTF-16"))
    };
    let text = match bytes {
        [0xff, 0xfe, ..] | [1..=255, 0, ..] => wide(u16::from_le_bytes)?,
        [0xfe, 0xff, ..] | [0, 1..=255, ..] => wide(u16::from_be_bytes)?,
        _ => Cow::Borrowed(str::from_utf8(bytes).map_err(|error| {
            let line = 1 + bytes[..error.valid_up_to()].iter().filter(|&&byte| byte == b'\n').count();
            malformed(format!("line {line}: the text is neither UTF-8 nor UTF-16; save it as UTF-8"))
        })?),
    };
    let clean = !text.starts_with('\u{feff}') && !text.contains('\r');
    Ok(if clean { text } else { text.trim_start_matches('\u{feff}').replace("\r\n", "\n").replace('\r', "\n").into() })
}

fn is_comment(line: &str) -> bool {
    line.trim_start().starts_with('#') || line.trim_start().starts_with("//")
}

/// Empties the lines that are comments, so that the others keep their numbers.
pub(super) fn without_comments(text: &str) -> Cow<'_, str> {
    if !text.lines().any(is_comment) {
        return text.into();
    }
    text.lines().flat_map(|line| [if is_comment(line) { "" } else { line }, "\n"]).collect()
}

pub(super) type Row<'a> = (usize, Vec<&'a str>);

/// The number and the text of each line that is neither blank nor a comment.
pub(super) fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    (1..).zip(text.lines()).filter(|(_, line)| !is_comment(line) && !line.trim().is_empty())
}

pub(super) fn fields(line: &str) -> Vec<&str> {
    // No format has more fields in a line, and a file of one line must not fill memory.
    const MOST_FIELDS: usize = 1 << 20;
    line.split_whitespace().take(MOST_FIELDS).collect()
}

/// The [`lines`], each with its fields.
pub(super) fn rows(text: &str) -> impl Iterator<Item = Row<'_>> {
    lines(text).map(|(number, line)| (number, fields(line)))
}
