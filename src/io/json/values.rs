//! The values that JSON documents share: semirings, alphabets, states, words and weights.

use serde::{Serialize, Serializer};

use super::parse::{Fields, Json, Parsed, invalid, parse};
use crate::catalog::{KindName, ModelKind, Tables};
use crate::error::{Code, Result, quote, suggest};
use crate::io::reader::Reader;
use crate::model::word::{Alphabet, Names, Word};

/// A weight of more characters takes long enough to read that the budget is checked after it.
const LONG_WEIGHT: usize = 64;

fn read_semiring(json: Json) -> Parsed<KindName> {
    if !json.is_object() {
        return if json.is_string() {
            Ok(KindName::semiring(&json.string()?)?)
        } else {
            json.expected("a name or a table")
        };
    }
    let fields = json.fields(&["elements", "zero", "one", "add", "mul"])?;
    let element = |json: Json| Ok(json.scalar()?.into_owned());
    let square = |name| fields.required(name, |rows| rows.list(|row| row.list(element)));
    let tables = Tables {
        elements: fields.required("elements", |json| json.list(element))?,
        zero: fields.required("zero", element)?,
        one: fields.required("one", element)?,
        add: square("add")?,
        mul: square("mul")?,
    };
    Ok(KindName { tables: Some(tables), ..KindName::named("table") })
}

/// A name, or a table in JSON.
pub(crate) fn semiring_text(text: &str, reader: Reader) -> Result<KindName> {
    if text.trim_start().starts_with('{') { parse(text, reader, read_semiring) } else { KindName::semiring(text) }
}

/// From the fields `semiring` and `tolerance`.
pub(crate) fn read_kind(fields: &Fields) -> Parsed<ModelKind> {
    with_tolerance(fields.required("semiring", |json| Ok(ModelKind::new(read_semiring(json)?)?))?, fields)
}

pub(crate) fn with_tolerance(kind: ModelKind, fields: &Fields) -> Parsed<ModelKind> {
    let tolerant =
        |json: Json| Ok(ModelKind::new(KindName { tolerance: Some(json.positive()?), ..kind.written().clone() })?);
    Ok(fields.optional("tolerance", tolerant)?.unwrap_or(kind))
}

pub(crate) fn read_alphabet(json: Json) -> Parsed<Alphabet> {
    let names = json.list(|json| {
        let name = json.string()?;
        json.reader.limits.symbol(&name)?;
        Ok(name)
    })?;
    json.reader.limits.alphabet(names.len())?;
    Ok(Alphabet::new(names)?)
}

pub(super) fn read_states(json: Json) -> Parsed<Names> {
    let mut names = Names::default();
    json.list(|json| {
        let name = json.scalar()?;
        json.reader.limits.states(names.len() + 1)?;
        if names.find(&name).is_some() {
            return invalid(format!("{} is listed twice", quote(&name)));
        }
        Ok(names.intern(&name))
    })?;
    Ok(names)
}

pub(super) fn find_state(states: &Names, name: &str) -> Result<u32> {
    let unknown = || format!("{} is not among the states; {}", quote(name), suggest(name, &states.list));
    states.find(name).ok_or_else(|| Code::UnknownState.because(unknown()))
}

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

pub(crate) fn read_weight(json: Json, kind: &ModelKind) -> Parsed<String> {
    let weight = kind.weight(&json.scalar()?, json.reader.limits)?;
    if weight.len() > LONG_WEIGHT {
        json.reader.budget.check()?;
    }
    Ok(weight)
}

/// Writes a semiring as it is read. A machine has none.
pub(crate) struct SemiringJson<'a>(pub &'a KindName);

impl Serialize for SemiringJson<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match &self.0.tables {
            Some(tables) => tables.serialize(serializer),
            None if self.0.model().machine().is_some() => serializer.serialize_none(),
            None => self.0.name.serialize(serializer),
        }
    }
}
