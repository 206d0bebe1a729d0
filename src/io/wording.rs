//! Formulas and the meanings of states, in a line each.

use num_traits::{One, Signed};

use crate::algebra::semiring::{Rational, Semiring};
use crate::explain::{Checksum, ClosedForm, Counter, Explanation, Meaning, Recurrence, Term};
use crate::model::checksum::{CheckFunction, FrameCheck, FrameFormat};
use crate::model::word::{Alphabet, Symbol};
use crate::model::{Answer, ModelKind};

/// A longer formula explains nothing, and a longer answer is cut.
const LONGEST_FORMULA: usize = 400;
const LONGEST_ANSWER: usize = 40;

/// The name of a CRC, and its parameters as catalogues write them.
pub(super) fn checksum_lines(Checksum { crc, is_swapped, replacements, .. }: &Checksum) -> String {
    let function = CheckFunction::Crc(*crc);
    let mut heading = function.title();
    if *is_swapped {
        heading += ", with the bytes of the result swapped";
    }
    if !replacements.is_empty() {
        let count = replacements.len();
        heading += &format!(", after {count} byte{} dropped or replaced", if count == 1 { " is" } else { "s are" });
    }
    format!("{heading}\n{}", parameter_line(&function))
}

/// For each check of a frame: what it is, its parameters, its field and what it covers.
pub(crate) fn frame_lines(format: &FrameFormat) -> String {
    let lines = |check: &FrameCheck| {
        let FrameCheck { function, field, covers, .. } = check;
        let order = match (field.bits() > 8, field.little_endian) {
            (false, _) => "",
            (true, false) => ", big-endian",
            (true, true) => ", little-endian",
        };
        let own_bits = match field.skipped {
            true => ", without the field",
            false if check.zeroes_field() => ", with the field as zeros",
            false => "",
        };
        let place = format!("The field is {}{order}. It covers {covers}{own_bits}.", field.span);
        format!("{}\n{}\n{place}", function.title(), parameter_line(function))
    };
    format.checks.iter().map(lines).collect::<Vec<_>>().join("\n\n")
}

fn parameter_line(function: &CheckFunction) -> String {
    let parameters = function.parameters().into_iter().map(|(name, value)| format!("{name}={value}"));
    parameters.collect::<Vec<_>>().join(" ")
}

pub(super) fn counter_line(Counter { before, factor, limit, .. }: &Counter, alphabet: &Alphabet) -> String {
    let start = if before.is_empty() { String::new() } else { format!("after {}, ", word_text(before, alphabet)) };
    let factor = word_text(factor, alphabet);
    format!("It is a counter with a limit: {start}it counts up to {limit} repeats of {factor}, and any more act alike.")
}

/// The recurrence, and the closed form.
pub(super) fn sequence_lines(explanation: &Explanation) -> (Option<String>, Option<String>) {
    let is_short = |line: &String| line.len() <= LONGEST_FORMULA;
    let kind = &explanation.simplest.kind;
    let recurrence = explanation.recurrence.as_ref().map(|found| recurrence_line(found, kind));
    (recurrence.filter(is_short), explanation.closed_form.as_ref().map(closed_line).filter(is_short))
}

fn recurrence_line(Recurrence { coefficients, initial }: &Recurrence<Answer>, kind: &ModelKind) -> String {
    let used = (1..).zip(coefficients).filter(|(_, coefficient)| !kind.is_zero(coefficient));
    let terms = used.map(|(back, coefficient)| (kind.print(coefficient), format!("f(n−{back})"))).collect();
    let modulus = kind.modulus().map(|modulus| format!(" modulo {modulus}")).unwrap_or_default();
    let value = |(n, weight): (usize, &Answer)| format!("f({n}) = {}", kind.print(weight).replace('-', "−"));
    let values: Vec<String> = initial.iter().enumerate().map(value).collect();
    let with = if values.is_empty() { "" } else { ", with " };
    format!("f(n) = {}{modulus}{with}{}", sum(terms), values.join(", "))
}

fn closed_line(form: &ClosedForm) -> String {
    let term = |Term { coefficient, degree, root }: &Term| {
        let power = match degree {
            0 => None,
            1 => Some("n".into()),
            _ => Some(format!("n^{degree}")),
        };
        let base = Rational.print(root).replace('-', "−");
        let is_plain = root.numerator.is_positive() && root.denominator.is_one();
        let growth =
            (*root != Rational.one()).then(|| if is_plain { format!("{base}^n") } else { format!("({base})^n") });
        (Rational.print(coefficient), [power, growth].into_iter().flatten().collect::<Vec<String>>().join("·"))
    };
    let range = if form.from > 0 { format!(", for n ≥ {}", form.from) } else { String::new() };
    format!("f(n) = {}{range}", sum(form.terms.iter().map(term).collect()))
}

/// Of coefficients, each with what it multiplies.
fn sum(terms: Vec<(String, String)>) -> String {
    let mut text = String::new();
    for (coefficient, rest) in terms {
        let is_compound = coefficient[1..].contains(['+', '-']);
        let size = if is_compound { format!("({coefficient})") } else { coefficient.trim_start_matches('-').into() };
        text += match (text.is_empty(), !is_compound && coefficient.starts_with('-')) {
            (true, false) => "",
            (true, true) => "−",
            (false, false) => " + ",
            (false, true) => " − ",
        };
        text += &match (size.as_str(), rest.as_str()) {
            (_, "") => size,
            ("1", _) => rest,
            _ => format!("{size}·{rest}"),
        };
    }
    if text.is_empty() { "0".into() } else { text }
}

/// Such as `after "ab"; "b" gives 1`.
pub(super) fn meaning_text(meaning: &Meaning, alphabet: &Alphabet) -> String {
    let reached = match &meaning.access {
        None => "never reached".into(),
        Some(word) if word.is_empty() => "at the start".into(),
        Some(word) => format!("after {}", word_text(word, alphabet)),
    };
    let told = meaning.told_by.iter().map(|(word, answer)| {
        let answer: String = answer.join(" ").escape_debug().collect();
        let cut =
            answer.char_indices().nth(LONGEST_ANSWER).map_or(answer.clone(), |(end, _)| format!("{}…", &answer[..end]));
        if word.is_empty() {
            format!("ending here gives {cut}")
        } else {
            format!("{} gives {cut}", word_text(word, alphabet))
        }
    });
    let told: Vec<String> = told.collect();
    if told.is_empty() { reached } else { format!("{reached}; the one state in which {}", told.join(" and ")) }
}

fn word_text(word: &[Symbol], alphabet: &Alphabet) -> String {
    crate::error::quote(&alphabet.spell(word).join(if alphabet.is_letters() { "" } else { " " }))
}
