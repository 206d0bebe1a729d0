//! The text format of the Abbadingo, PAutomaC and SPiCe competitions.
//!
//! A first line has the number of words and that of symbols. Each other has a word's length and its symbols, perhaps
//! after a label. The label -1 means that there is none.

use super::packed::{Holds, Packer};
use crate::error::{Result, counted, quote};
use crate::io::reader::{Reader, Warning, malformed};
use crate::io::text::lines;

/// The format is told from this number of lines.
const LINES_LOOKED_AT: usize = 100;

pub(super) struct Competition {
    words: usize,
    symbols: usize,
    has_labels: bool,
}

impl Competition {
    pub fn recognise(text: &str) -> Option<Self> {
        let mut lines = lines(text).map(|(_, line)| line);
        let counts: Vec<usize> =
            lines.next()?.split_whitespace().take(3).map(str::parse).collect::<Result<_, _>>().ok()?;
        let [words, symbols] = counts[..] else { return None };
        let first: Vec<&str> = lines.take(LINES_LOOKED_AT).collect();
        let has_length_at = |line: &str, place: usize| {
            let mut fields = line.split_whitespace().skip(place);
            fields.next().and_then(|length| length.parse().ok()) == Some(fields.count())
        };
        let [bare, labelled] = [0, 1].map(|place| first.iter().filter(|line| has_length_at(line, place)).count());
        let is_likely = 3 * bare.max(labelled) >= 2 * first.len() && !first.is_empty();
        let has_right_count = words == first.len() && 2 * bare.max(labelled) >= first.len();
        (is_likely || has_right_count).then_some(Self { words, symbols, has_labels: labelled > bare })
    }

    pub fn read(&self, text: &str, packer: &mut Packer, reader: Reader) -> Result<Vec<Warning>> {
        let mut words = 0;
        for (number, line) in lines(text).skip(1) {
            packer.add_word(number, |packer| self.read_word(line, packer))?;
            words += 1;
        }
        let is_numbered = |name: &String| name.parse().is_ok_and(|n: usize| n < self.symbols && n.to_string() == *name);
        let is_possible = self.symbols <= reader.limits.max_alphabet;
        if is_possible && packer.alphabet().iter().all(is_numbered) {
            for symbol in 0..self.symbols {
                packer.declare(&symbol.to_string())?;
            }
        }
        let mut warnings = Vec::new();
        for (stated, found, noun) in [(self.words, words, "word"), (self.symbols, packer.alphabet().len(), "symbol")] {
            if stated != found {
                let detail = format!("The first line says {}, and the file has {found}.", counted(stated as u64, noun));
                warnings.push(Warning::new("wrong_count", detail));
            }
        }
        Ok(warnings)
    }

    fn read_word(&self, line: &str, packer: &mut Packer) -> Result<()> {
        let mut fields = line.split_whitespace();
        if self.has_labels
            && let Some(label) = fields.next().filter(|label| *label != "-1")
        {
            packer.expect(Holds::Labels)?;
            packer.add_answer(label)?;
        }
        let stated = fields.next().unwrap_or_default();
        let length: usize =
            stated.parse().map_err(|_| malformed(format!("expected the word's length, not {}", quote(stated))))?;
        let found = fields.clone().count();
        if found != length {
            return Err(malformed(format!(
                "the length is {length}, and the line has {}",
                counted(found as u64, "symbol")
            )));
        }
        fields.try_for_each(|name| packer.add_symbol(name))
    }
}
