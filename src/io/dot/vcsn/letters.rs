//! Vcsn's letters: a character, an escape such as `\[` or `\x09`, or a string between single quotes.

use crate::error::{Result, quote};
use crate::io::reader::{malformed, unsupported};

const CONTROLS: [(char, u8); 7] = [('a', 7), ('b', 8), ('t', 9), ('n', 10), ('v', 11), ('f', 12), ('r', 13)];

/// Takes one letter from the front of `text`.
pub(super) fn take_letter(text: &mut &str) -> Result<String> {
    let mut bytes = Vec::new();
    if let Some(rest) = text.strip_prefix('\'') {
        *text = rest;
        while !text.starts_with('\'') {
            take_character(text, &mut bytes)?;
        }
        *text = &text[1..];
    } else {
        take_character(text, &mut bytes)?;
    }
    String::from_utf8(bytes)
        .map_err(|_| unsupported("a letter is one byte of a character, and a symbol is text; use string letters"))
}

fn take_character(text: &mut &str, bytes: &mut Vec<u8>) -> Result<()> {
    let mut next = || {
        let character = text.chars().next().ok_or_else(|| malformed("the text ends within a letter"))?;
        *text = &text[character.len_utf8()..];
        Ok(character)
    };
    let first = next()?;
    let character = if first == '\\' { next()? } else { first };
    if first != '\\' || !character.is_alphanumeric() {
        bytes.extend(character.to_string().bytes());
    } else if character == 'x' {
        let digits = String::from_iter([next()?, next()?]);
        bytes.push(
            u8::from_str_radix(&digits, 16)
                .map_err(|_| malformed(format!("\\x needs two hexadecimal digits, and has {}", quote(&digits))))?,
        );
    } else {
        let control = CONTROLS.iter().find(|(name, _)| *name == character);
        bytes.push(control.ok_or_else(|| malformed(format!("\\{character} is no escape of Vcsn's")))?.1);
    }
    Ok(())
}

/// A letter, or a range of them.
pub(super) enum ListedLetter {
    Letter(String),
    Range(String, String),
}

/// Takes letters and ranges from the front of `text`, and the `end` that follows them.
pub(super) fn take_list(text: &mut &str, end: char) -> Result<Vec<ListedLetter>> {
    let mut list = Vec::new();
    loop {
        if let Some(rest) = text.strip_prefix(end) {
            *text = rest;
            return Ok(list);
        }
        let letter = take_letter(text)?;
        match text.strip_prefix('-').filter(|rest| !rest.starts_with(end)) {
            Some(rest) => {
                *text = rest;
                list.push(ListedLetter::Range(letter, take_letter(text)?));
            }
            None => list.push(ListedLetter::Letter(letter)),
        }
    }
}

/// Every character from `first` to `last`.
pub(super) fn characters(first: &str, last: &str) -> Result<impl Iterator<Item = String>> {
    match (first.parse::<char>(), last.parse::<char>()) {
        (Ok(first), Ok(last)) => Ok((first..=last).map(String::from)),
        _ => Err(malformed(format!("the range from {} to {} is not one of characters", quote(first), quote(last)))),
    }
}

/// As [`take_letter`] reads it, in a context or in a label.
pub(super) fn spell(letter: &str) -> String {
    let escaped = |c: char| match c {
        // Graphviz would read the first two in its own way.
        '&' | '"' | '\0'..='\x1f' | '\x7f' => format!("\\x{:02x}", c as u32),
        '\\' | '\'' => format!("\\{c}"),
        _ if letter.len() == 1 && !c.is_ascii_alphanumeric() => format!("\\{c}"),
        _ => c.into(),
    };
    let text: String = letter.chars().map(escaped).collect();
    if letter.len() == 1 { text } else { format!("'{text}'") }
}
