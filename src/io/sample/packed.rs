//! A sample as a few long lists: what a reader fills, and what the store keeps.

use hashbrown::HashMap;
use serde::{Deserialize, Serialize};

use crate::algebra::semiring::Real;
use crate::error::{Code, Error, Result, counted, quote};
use crate::io::reader::{Reader, Warning, malformed, on_line};
use crate::learn::passive::Sample;
use crate::model::machine::MachineKind;
use crate::model::weighted::Algebra;
use crate::model::word::{Alphabet, Names, Symbol};
use crate::model::{Answer, ModelKind};

pub(super) const MOST_WORDS: usize = 5_000_000;
const MOST_SYMBOLS: usize = 50_000_000;

/// What the words of a sample come with.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Holds {
    #[default]
    Words,
    /// One for each symbol.
    Outputs,
    Labels,
    Weights,
}

/// It is stored.
#[derive(Clone, Default, Serialize, Deserialize)]
pub(crate) struct PackedSample {
    pub holds: Holds,
    pub alphabet: Vec<String>,
    /// The different outputs, labels or weights.
    pub texts: Vec<String>,
    pub symbols: Vec<Symbol>,
    /// By their places in `texts`.
    answers: Vec<u32>,
    pub entries: Vec<PackedEntry>,
}

/// How many of the symbols and of the answers belong to the next word.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub(crate) struct PackedEntry {
    line: u32,
    symbols: u32,
    answers: u32,
}

impl PackedSample {
    /// The answers stay text.
    pub fn unpack(&self) -> Result<Sample> {
        let kind = match self.holds {
            Holds::Words => Algebra::from(Real::default()).into(),
            Holds::Outputs => MachineKind::Mealy.into(),
            Holds::Labels => MachineKind::Moore.into(),
            Holds::Weights => ModelKind::auto(),
        };
        let mut names = Names::default();
        let mut single = Vec::new();
        for text in &self.texts {
            match self.holds {
                Holds::Outputs => _ = names.intern(text),
                _ => single.push(Answer::text(text)),
            }
        }
        let mut sample = Sample::new(kind, Alphabet::new(&self.alphabet)?);
        let mut symbols = &self.symbols[..];
        let mut answers = &self.answers[..];
        for entry in &self.entries {
            let (word, ids);
            (word, symbols) = symbols.split_at(entry.symbols as usize);
            (ids, answers) = answers.split_at(entry.answers as usize);
            let answer = match self.holds {
                Holds::Outputs => Some(Answer::of_ids(&names, ids.to_vec())),
                _ => ids.first().map(|&id| single[id as usize].clone()),
            };
            sample.push_checked(entry.line as usize, word, answer);
        }
        Ok(sample)
    }

    /// Names two symbols, or two outputs, that differ only in case, in spaces or in a last period. One may be a slip.
    pub(super) fn look_alikes(&self) -> Option<Warning> {
        let outputs = if self.holds == Holds::Weights { &[] } else { &self.texts[..] };
        for names in [&self.alphabet[..], outputs] {
            let mut first_spellings: HashMap<String, &str> = HashMap::new();
            for name in names.iter().filter(|name| name.trim().chars().nth(2).is_some()) {
                let plain = name.trim().trim_end_matches('.').to_lowercase().replace(char::is_whitespace, " ");
                if let Some(other) = first_spellings.insert(plain, name) {
                    let detail = format!("{} and {} look alike, and are taken to differ.", quote(other), quote(name));
                    return Some(Warning::new("look_alikes", detail));
                }
            }
        }
        None
    }

    /// Whether every answer is 0 or 1, or false or true.
    #[cfg(feature = "server")]
    pub fn has_truth_values(&self) -> bool {
        use crate::algebra::semiring::{Boolean, Semiring};
        self.texts.iter().all(|text| Boolean.parse(text).is_ok())
    }
}

/// Takes the words of a file one by one, within the limits.
pub(super) struct Packer<'a> {
    reader: Reader<'a>,
    symbols: Names,
    texts: Names,
    sample: PackedSample,
    /// Where the present word begins among the symbols, and among the answers.
    start: (usize, usize),
}

impl<'a> Packer<'a> {
    pub fn new(reader: Reader<'a>) -> Self {
        Self {
            reader,
            symbols: Names::default(),
            texts: Names::default(),
            sample: PackedSample::default(),
            start: (0, 0),
        }
    }

    /// Puts a symbol in the alphabet, whether or not a word has it.
    pub fn declare(&mut self, name: &str) -> Result<Symbol> {
        if let Some(symbol) = self.symbols.find(name) {
            return Ok(symbol);
        }
        if name.is_empty() {
            return Err(malformed("a symbol cannot be empty"));
        }
        self.reader.limits.symbol(name)?;
        self.reader.limits.alphabet(self.symbols.len() + 1)?;
        Ok(self.symbols.intern(name))
    }

    pub fn alphabet(&self) -> &[String] {
        self.symbols.list()
    }

    pub fn add_symbol(&mut self, name: &str) -> Result<()> {
        if self.sample.symbols.len() == MOST_SYMBOLS {
            return Err(too_many(MOST_SYMBOLS, "symbol"));
        }
        self.reader.limits.word(self.sample.symbols.len() - self.start.0 + 1)?;
        let symbol = self.declare(name)?;
        self.sample.symbols.push(symbol);
        Ok(())
    }

    /// A space as the `separator` stands for any white space.
    pub fn add_text(&mut self, text: &str, separator: &str) -> Result<()> {
        match separator {
            "" => text.split_inclusive(|_| true).try_for_each(|letter| self.add_symbol(letter)),
            " " => text.split_whitespace().try_for_each(|name| self.add_symbol(name)),
            _ if text.trim().is_empty() => Ok(()),
            _ => text.split(separator).try_for_each(|name| self.add_symbol(name.trim())),
        }
    }

    /// Says what the present word comes with. All the words of a sample have one kind of answer.
    pub fn expect(&mut self, holds: Holds) -> Result<()> {
        let has_bare_words = !self.sample.entries.is_empty() && self.sample.holds == Holds::Words;
        if self.sample.holds != holds
            && (self.sample.holds != Holds::Words || has_bare_words && holds == Holds::Outputs)
        {
            return Err(malformed("this word has another kind of answer than those before it"));
        }
        self.sample.holds = holds;
        Ok(())
    }

    pub fn add_answer(&mut self, text: &str) -> Result<()> {
        self.reader.limits.output(text.len())?;
        if self.sample.answers.len() == MOST_SYMBOLS {
            return Err(too_many(MOST_SYMBOLS, "output"));
        }
        self.sample.answers.push(self.texts.intern(text));
        Ok(())
    }

    /// Has `fill` add the symbols and the answers of one word. An error names the `line`.
    pub fn add_word(&mut self, line: usize, fill: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        self.reader.budget.tick(self.sample.entries.len())?;
        fill(self).and_then(|()| self.end_word(line)).map_err(on_line(line))
    }

    fn end_word(&mut self, line: usize) -> Result<()> {
        let end = (self.sample.symbols.len(), self.sample.answers.len());
        let (symbols, answers) = (end.0 - self.start.0, end.1 - self.start.1);
        if self.sample.holds == Holds::Outputs && symbols != answers {
            let [symbols, outputs] = [counted(symbols as u64, "symbol"), counted(answers as u64, "output")];
            return Err(malformed(format!("the word has {symbols} and {outputs}; give one output for each symbol")));
        }
        if self.sample.entries.len() == MOST_WORDS {
            return Err(too_many(MOST_WORDS, "word"));
        }
        self.sample.entries.push(PackedEntry { line: line as u32, symbols: symbols as u32, answers: answers as u32 });
        self.start = end;
        Ok(())
    }

    /// It sorts the alphabet, numbers by their value, so that the order of a file does not matter.
    pub fn finish(self) -> PackedSample {
        let Self { symbols, texts, mut sample, .. } = self;
        sample.alphabet = symbols.list().to_vec();
        sample.alphabet.sort_by_cached_key(|name| (name.parse::<i64>().map_err(drop), name.clone()));
        let mut places = vec![0; symbols.len()];
        for (place, name) in (0..).zip(&sample.alphabet) {
            places[symbols.find(name).unwrap_or(0) as usize] = place;
        }
        for symbol in &mut sample.symbols {
            *symbol = places[*symbol as usize];
        }
        PackedSample { texts: texts.into_list(), ..sample }
    }
}

pub(super) fn too_many(most: usize, noun: &str) -> Error {
    Code::LimitExceeded.because(format!("a sample has at most {}", counted(most as u64, noun)))
}
