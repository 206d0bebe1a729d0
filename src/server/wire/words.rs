//! Words in JSON, and objects that are put together from parts.

use serde::Serialize;
use serde_json::{Map, Value};

use crate::error::{Result, quote};
use crate::io::json::{Each, Json, Parsed, invalid};
use crate::model::word::{Alphabet, Symbol, Word};

pub(crate) fn read_word(json: Json, alphabet: &Alphabet) -> Parsed<Word> {
    if json.is_list() {
        let word = json.list(|symbol| Ok(alphabet.symbol(&symbol.string()?)?))?;
        json.reader.limits.word(word.len())?;
        return Ok(word);
    }
    if !json.is_string() {
        return json.expected("a word: an array of symbols");
    }
    let text = json.string()?;
    if !alphabet.is_letters() {
        return invalid(format!(
            "write {} as an array of symbols, since some are longer than one character",
            quote(&text)
        ));
    }
    json.reader.limits.word(text.chars().count())?;
    Ok(text.chars().map(|letter| alphabet.symbol(letter.encode_utf8(&mut [0; 4]))).collect::<Result<_>>()?)
}

/// Writes a word as the names of its symbols.
pub(crate) fn word_json<'a>(alphabet: &'a Alphabet, word: &'a [Symbol]) -> impl Serialize + 'a {
    Each(word.iter().map(|&symbol| alphabet.name(symbol)))
}

/// One object with the fields of all these, in order.
pub(crate) fn merged(objects: impl IntoIterator<Item = Value>) -> Value {
    let mut fields = Map::new();
    for object in objects {
        if let Value::Object(more) = object {
            fields.extend(more);
        }
    }
    fields.into()
}
