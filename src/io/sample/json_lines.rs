//! JSON Lines: on each line a word, or an answer as a teacher sends it. One array of them all will do too.

use super::columns::names_words;
use super::hints::SampleHints;
use super::packed::{Holds, Packer};
use crate::error::Result;
use crate::io::json::{Json, Parsed, invalid, parse};
use crate::io::reader::{Reader, on_line};
use crate::io::text::lines;
use crate::model::tuple_text;

/// What a line holds.
#[derive(Default)]
struct JsonEntry {
    symbols: Vec<String>,
    /// A word that is written as a string.
    text: Option<String>,
    holds: Holds,
    answers: Vec<String>,
}

pub(super) fn is_json(text: &str) -> bool {
    let is_value = |line: &str| serde_json::from_str::<&serde_json::value::RawValue>(line).is_ok();
    lines(text).next().is_some_and(|(_, line)| match line.trim().as_bytes() {
        [b'[' | b'{'] | [b'[', b'{' | b'[', ..] => true,
        [b'{', rest @ ..] => rest.trim_ascii_start().starts_with(b"\""),
        [b'[', ..] => is_value(line),
        [b'"', ..] => lines(text).take(2).all(|(_, line)| is_value(line)) && !names_words(line),
        _ => false,
    })
}

pub(super) fn read_json_lines(text: &str, hints: &SampleHints, packer: &mut Packer, reader: Reader) -> Result<()> {
    let separator = hints.separator.as_deref().unwrap_or("");
    let mut add = |line: usize, entry: JsonEntry| {
        packer.add_word(line, |packer| {
            if let Some(text) = &entry.text {
                packer.add_text(text, separator)?;
            }
            entry.symbols.iter().try_for_each(|name| packer.add_symbol(name))?;
            if entry.holds != Holds::Words {
                packer.expect(entry.holds)?;
            }
            entry.answers.iter().try_for_each(|text| packer.add_answer(text))
        })
    };
    if is_one_array(text) {
        let mut number = 0;
        let mut add_item = |json: Json| {
            number += 1;
            Ok(add(number, read_entry(json)?)?)
        };
        return parse(text, reader, |json| json.list(&mut add_item)).map(drop);
    }
    for (number, line) in lines(text) {
        add(number, parse(line, reader, read_entry).map_err(on_line(number))?)?;
    }
    Ok(())
}

fn is_one_array(text: &str) -> bool {
    let Some(inside) = text.trim_start().strip_prefix('[') else { return false };
    let is_alone = text.trim_start().lines().next().is_some_and(|line| line.trim() == "[");
    is_alone || inside.trim_start().starts_with(['[', '{'])
}

fn read_entry(json: Json) -> Parsed<JsonEntry> {
    if !json.is_object() {
        return read_word(json);
    }
    let texts = |json: Json| json.list(|item| Ok(item.scalar()?.into_owned()));
    let single =
        |json: Json| Ok(vec![if json.is_list() { tuple_text(&texts(json)?) } else { json.scalar()?.into_owned() }]);
    let Some(entry) = json.field("word", read_word)? else {
        return invalid("the field \"word\" is missing: give an array of symbols, or a string of letters");
    };
    if let Some(answers) = json.field("outputs", texts)? {
        return Ok(JsonEntry { holds: Holds::Outputs, answers, ..entry });
    }
    for (name, holds) in
        [("output", Holds::Labels), ("weight", Holds::Weights), ("label", Holds::Labels), ("value", Holds::Weights)]
    {
        if let Some(answers) = json.field(name, single)? {
            return Ok(JsonEntry { holds, answers, ..entry });
        }
    }
    Ok(entry)
}

fn read_word(json: Json) -> Parsed<JsonEntry> {
    if json.is_string() {
        return Ok(JsonEntry { text: Some(json.owned()?), ..JsonEntry::default() });
    }
    if !json.is_list() {
        return json.expected("a word: an array of symbols, or a string of letters");
    }
    Ok(JsonEntry { symbols: json.list(|symbol| Ok(symbol.scalar()?.into_owned()))?, ..JsonEntry::default() })
}
