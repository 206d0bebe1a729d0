//! A sample as the head start of a session with a teacher: its answers are known, its words are examples, and the model
//! that fits it is the reference.

use std::time::{Duration, Instant};

use crate::budget::Budget;
use crate::error::{Code, Error, Result};
use crate::io::Reader;
use crate::learn::passive::{FitOptions, Sample, SampleWord, fit_machine, fit_table};
use crate::model::word::{Word, distinct};
use crate::model::{Answer, Fact, Model};
use crate::server::wire::{NewSession, Reply};

/// An example with no answer costs a question, and every reading of a session shows its examples. So they are few.
const MOST_EXAMPLES: usize = 100;
const LONGEST_EXAMPLE: usize = 1000;
/// The reference only steers, so the request does not wait longer for it.
const FITTING_TIME: Duration = Duration::from_secs(10);

/// Adds the answers and some words of `sample` to `request`. Gives a reference, if one is wanted and found.
pub(super) fn take_head_start(request: &mut NewSession, sample: &Sample, reader: Reader) -> Result<Option<Model>> {
    let mut answered = Sample::new(request.kind.clone(), request.alphabet.clone());
    let mut words = Vec::new();
    for entry in sample.words() {
        reader.budget.tick(words.len())?;
        let on_line = |error: Error| error.at(format_args!("line {}", entry.line));
        let word = request.alphabet.word(&sample.alphabet().spell(entry.word)).map_err(on_line)?;
        for (word, answer) in facts_of(request, sample, entry, &word, reader).map_err(on_line)? {
            answered.push_checked(entry.line, &word, Some(answer.clone()));
            request.observations.push(Reply { ticket: None, word, answer: Some(answer) });
        }
        words.push(word);
    }
    words.retain(|word| !word.is_empty() && word.len() <= LONGEST_EXAMPLE);
    let words = distinct(words);
    let spread = words.iter().step_by(words.len().div_ceil(MOST_EXAMPLES).max(1));
    request.patch.examples.extend(spread.map(|word| request.alphabet.owned_names(word)));
    if request.reference.is_some() || request.kind.is_auto() {
        return Ok(None);
    }
    reference(request, &answered, reader.budget)
}

/// The answers of `entry` as the session takes them. With an output for each step, each prefix has a label.
fn facts_of(
    request: &NewSession,
    sample: &Sample,
    entry: SampleWord,
    word: &Word,
    reader: Reader,
) -> Result<Vec<Fact>> {
    let Some(answer) = entry.answer else { return Ok(Vec::new()) };
    let kind = &request.kind;
    let hidden = |answer: Answer| request.mask.hide(answer, reader.budget);
    let unlike = |detail: &str| Err(Code::InvalidRequest.because(detail));
    match (sample.kind().is_mealy(), kind.is_mealy()) {
        (true, true) => return Ok(vec![(word.clone(), hidden(answer.clone())?)]),
        (false, true) => return unlike("a Mealy machine needs an output for each step, and the word has one answer"),
        (true, false) if kind.machine().is_none() => {
            return unlike("the word has an output for each step, so give a machine's model");
        }
        _ => {}
    }
    let texts = sample.texts(answer);
    let first = word.len() + 1 - texts.len();
    let mut facts = Vec::new();
    for (length, text) in (first..).zip(texts) {
        reader.budget.check()?;
        facts.push((word[..length].to_vec(), hidden(kind.parse_within(&text, reader.limits)?)?));
    }
    Ok(facts)
}

/// Only a contradiction in the sample is an error.
fn reference(request: &NewSession, answered: &Sample, budget: Budget) -> Result<Option<Model>> {
    let start = Instant::now();
    let check = || {
        if start.elapsed() > FITTING_TIME { Err(Code::TimeLimit.because("no time is left")) } else { budget.check() }
    };
    let unreliable = request.patch.unreliable == Some(true) || request.patch.outliers == Some(true);
    let options = FitOptions { unreliable, ..FitOptions::default() };
    let fitted = match request.kind.machine() {
        Some(machine) => fit_machine(answered, machine, &options, Budget::new(&check)),
        None => fit_table(answered, &request.kind, &options, Budget::new(&check)),
    };
    match fitted {
        Ok(fitted) => Ok(Some(fitted.model)),
        Err(error) if error.code == Code::ConflictingAnswer && request.kind.inexact().is_none() => Err(error),
        Err(_) => budget.check().map(|()| None),
    }
}
