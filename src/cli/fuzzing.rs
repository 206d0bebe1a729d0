//! What must hold for any request, and for any value of a flag that has a parser of ours. `fuzz/` calls it.

use super::commands::{age, letters};
use crate::error::Result;
use crate::io::fuzzing::within_limits;
use crate::io::json::parse;
use crate::io::{Reader, decode};
use crate::model::machine::mask_advice;
use crate::server::wire::{AnswerReader, Patch, UnreadSession};

/// The body of a new session, and on each further line a message to that session, or the value of a flag.
pub fn requests(input: &[u8]) {
    within_limits(|reader| {
        let text = decode(input)?;
        let mut lines = text.lines();
        let first = lines.next().unwrap_or_default();
        for line in lines.clone() {
            _ = (age(line), mask_advice(first, line));
            // A range of all letters takes too long to be tried often.
            _ = line.is_ascii().then(|| letters(line));
        }
        read_messages(first, lines, reader)
    });
}

fn read_messages<'a>(first: &str, messages: impl Iterator<Item = &'a str>, reader: Reader) -> Result<()> {
    let session = parse(first, reader, UnreadSession::read)?.finish(None, None, reader)?;
    let answers = AnswerReader { kind: &session.kind, alphabet: &session.alphabet, mask: &session.mask };
    for message in messages {
        _ = parse(message, reader, |json| answers.message(json));
        _ = parse(message, reader, |json| answers.corrections(json));
        _ = parse(message, reader, |json| Patch::read(json, &session.alphabet));
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_seeds_hold() {
        for seed in std::fs::read_dir("fuzz/seeds/requests").unwrap() {
            super::requests(&std::fs::read(seed.unwrap().path()).unwrap());
        }
    }
}
