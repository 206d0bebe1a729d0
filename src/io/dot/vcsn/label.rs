//! The label of an edge: letters or classes of them, each after its weight, with commas between.

use std::collections::BTreeSet;

use super::letters::{ListedLetter, characters, take_letter, take_list};
use crate::error::{Code, Result, quote};
use crate::io::draft::Draft;
use crate::io::reader::malformed;
use crate::model::EPSILON_SYMBOL;
use crate::model::word::Symbol;

#[derive(Clone, Copy)]
pub(super) struct Labels {
    /// Whether the file has declared its alphabet.
    pub is_closed: bool,
    /// Whether a name may be a JSON string, as in our own files.
    pub has_strings: bool,
}

/// Takes a JSON string from the front of `text`, if one is there.
pub(super) fn take_string(text: &mut &str) -> Result<Option<String>> {
    if !text.starts_with('"') {
        return Ok(None);
    }
    let mut strings = serde_json::Deserializer::from_str(text).into_iter();
    let string = strings.next().transpose().map_err(|error| malformed(format!("a quoted name: {error}")))?;
    *text = text[strings.byte_offset()..].trim_start();
    Ok(string)
}

/// Takes a `<weight>` from the front of `text`, if one is there.
pub(super) fn take_weight(text: &mut &str) -> Result<Option<String>> {
    let whole = text.trim_start();
    *text = whole;
    let Some(mut inner) = whole.strip_prefix(['<', '⟨']).map(str::trim_start) else { return Ok(None) };
    let string = take_string(&mut inner)?;
    let open = || malformed(format!("the weight in {} is not closed", quote(whole)));
    let (plain, rest) = inner.split_once(['>', '⟩']).ok_or_else(open)?;
    *text = rest.trim_start();
    Ok(string.or_else(|| Some(plain.trim().into())))
}

impl Labels {
    pub fn add_edges(self, draft: &mut Draft, from: u32, to: u32, mut label: &str) -> Result<()> {
        loop {
            let weight = take_weight(&mut label)?;
            for symbol in self.take_symbols(draft, &mut label)? {
                draft.edge(from, symbol, to, weight.as_deref())?;
            }
            label = label.trim_start();
            match label.strip_prefix(',') {
                Some(rest) => label = rest,
                None if label.is_empty() => return Ok(()),
                None => return Err(malformed(format!("expected a comma before {}", quote(label)))),
            }
        }
    }

    fn take_symbols(self, draft: &mut Draft, text: &mut &str) -> Result<Vec<Symbol>> {
        let ends = |rest: &&str| rest.trim_start().is_empty() || rest.trim_start().starts_with(',');
        if let Some(rest) = text.strip_prefix("\\e").or(text.strip_prefix('ε')).filter(ends) {
            *text = rest;
            return Ok(vec![EPSILON_SYMBOL]);
        }
        if let Some(rest) = text.strip_prefix('[') {
            *text = rest;
            return self.take_class(draft, text);
        }
        if self.has_strings
            && let Some(name) = take_string(text)?
        {
            return Ok(vec![self.symbol(draft, &name)?]);
        }
        // People leave the quotes off a long name.
        let mut name = String::new();
        while !text.is_empty() && !text.starts_with(',') {
            let spaces = text.len() - text.trim_start().len();
            if spaces > 0 && ends(text) {
                break;
            }
            name += &text[..spaces];
            *text = &text[spaces..];
            name += &take_letter(text)?;
        }
        Ok(vec![self.symbol(draft, &name)?])
    }

    /// A range runs over the letters of the alphabet, in the order of their bytes.
    fn take_class(self, draft: &mut Draft, text: &mut &str) -> Result<Vec<Symbol>> {
        let is_negated = text.starts_with('^');
        *text = &text[usize::from(is_negated)..];
        let mut members = BTreeSet::new();
        for listed in take_list(text, ']')? {
            draft.check_budget()?;
            match listed {
                ListedLetter::Letter(letter) => members.extend([self.symbol(draft, &letter)?]),
                ListedLetter::Range(first, last) if self.is_closed => {
                    let range = self.symbol(draft, &first).and(self.symbol(draft, &last)).map(|_| first..=last)?;
                    members.extend(
                        (0..)
                            .zip(draft.symbols.list())
                            .filter(|(_, name)| range.contains(*name))
                            .map(|(symbol, _)| symbol),
                    );
                }
                ListedLetter::Range(first, last) => {
                    for letter in characters(&first, &last)? {
                        members.insert(draft.symbol(&letter)?);
                    }
                }
            }
        }
        if is_negated {
            return Ok((0..draft.symbols.len() as Symbol).filter(|symbol| !members.contains(symbol)).collect());
        }
        Ok(members.into_iter().collect())
    }

    fn symbol(self, draft: &mut Draft, name: &str) -> Result<Symbol> {
        if self.is_closed && !name.is_empty() && draft.symbols.find(name).is_none() {
            return Err(Code::UnknownSymbol.because(format!("{} is not in the alphabet", quote(name))));
        }
        draft.symbol(name)
    }
}
