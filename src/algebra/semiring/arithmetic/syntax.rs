//! Numbers and sums of terms, read exactly and as people type them.

use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};

use super::big::lehmer_gcd;
use crate::algebra::semiring::fraction::Fraction;
use crate::error::{Code, Error, quote};

/// The largest exponent or degree that is ever expanded, whatever the server's limits.
const LARGEST_POWER: u64 = 1_000_000;

/// Lower case, ASCII operators, and no spaces but those that would join two numbers.
pub(crate) fn tidy(text: &str) -> String {
    let mut tidy = String::with_capacity(text.len());
    let mut spaced = false;
    let mut raised = false;
    for c in text.chars() {
        if c.is_whitespace() || c == '\u{feff}' {
            spaced = true;
            continue;
        }
        if spaced && c.is_ascii_digit() && tidy.ends_with(|last: char| last.is_ascii_digit()) {
            tidy.push(' ');
        }
        let superscript = (!c.is_ascii()).then(|| "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().zip('0'..='9').find(|&(s, _)| s == c)).flatten();
        match (c, superscript) {
            (_, Some((_, digit))) => tidy.extend((!raised).then_some('^').into_iter().chain([digit])),
            ('−' | '–', _) => tidy.push('-'),
            ('·' | '×', _) => tidy.push('*'),
            ('∞', _) => tidy.push_str("inf"),
            ('*', _) if tidy.ends_with('*') => tidy.replace_range(tidy.len() - 1.., "^"),
            _ => tidy.push(c.to_ascii_lowercase()),
        }
        spaced = false;
        raised = superscript.is_some();
    }
    tidy
}

/// The largest decimal exponent and the largest degree in a weight's text, without expanding them.
pub(crate) fn largest_power(text: &str) -> (u64, u64) {
    if is_plain(text) {
        return (0, 0);
    }
    let text = tidy(text);
    let after = |mark: char| {
        let powers = text.split(mark).skip(1).map(|rest| rest.trim_start_matches(['+', '-']));
        let value = |rest: &str| {
            let digits = rest.bytes().take_while(u8::is_ascii_digit);
            digits.fold(0u64, |value, digit| value.saturating_mul(10).saturating_add(u64::from(digit - b'0')))
        };
        powers.map(value).max().unwrap_or(0)
    };
    (after('e'), after('^'))
}

fn is_plain(text: &str) -> bool {
    let digits = text.strip_prefix('-').unwrap_or(text);
    !digits.is_empty() && digits.bytes().all(|b| b.is_ascii_digit())
}

/// Digits to a number, by halves, so that long ones are not quadratic.
fn digits(text: &str) -> Option<BigInt> {
    if text.is_empty() || !text.bytes().all(|b| b.is_ascii_digit()) {
        return None;
    }
    match text.len() {
        ..=19 => text.parse::<u64>().ok().map(BigInt::from),
        20..=4000 => text.parse().ok(),
        length => {
            let (high, low) = text.split_at(length / 2);
            Some(digits(high)? * power_of_ten(low.len() as u64) + digits(low)?)
        }
    }
}

fn power_of_ten(exponent: u64) -> BigInt {
    num_traits::Pow::pow(BigInt::from(10), exponent)
}

fn sign(text: &str) -> (bool, &str) {
    match text.strip_prefix('-') {
        Some(rest) => (true, rest),
        None => (false, text.strip_prefix('+').unwrap_or(text)),
    }
}

fn power(text: &str) -> Option<u64> {
    text.parse().ok().filter(|&value| value <= LARGEST_POWER && !text.starts_with('+'))
}

/// `-12`, `0.75` or `1e-3`, as a numerator and a denominator.
fn decimal(text: &str) -> Option<(BigInt, BigInt)> {
    let (negative, text) = sign(text);
    let (mantissa, exponent) = text.split_once('e').unwrap_or((text, "0"));
    let (whole, decimals) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let value = if decimals.is_empty() { digits(whole) } else { digits(&format!("{whole}{decimals}")) }?;
    let value = if negative { -value } else { value };
    let (below, exponent) = sign(exponent);
    let shift = power(exponent)? as i64 * if below { -1 } else { 1 } - decimals.len() as i64;
    Some(match shift {
        0 => (value, BigInt::one()),
        1.. => (value * power_of_ten(shift.unsigned_abs()), BigInt::one()),
        _ => (value, power_of_ten(shift.unsigned_abs())),
    })
}

/// `above / below`, for a non-zero `below`.
fn lowest_terms(above: BigInt, below: BigInt) -> Fraction<BigInt> {
    if below.is_one() {
        return Fraction { numerator: above, denominator: below };
    }
    let common = lehmer_gcd(above.abs(), below.abs()) * below.signum();
    Fraction { numerator: above / &common, denominator: below / common }
}

fn quotient(tidy: &str) -> Option<Fraction<BigInt>> {
    let (above, below) = match tidy.split_once('/') {
        None => decimal(tidy)?,
        Some((top, bottom)) => {
            let (a, b) = decimal(top)?;
            let (c, d) = decimal(bottom)?;
            (a * d, b * c)
        }
    };
    (!below.is_zero()).then(|| lowest_terms(above, below))
}

/// A decimal, or a quotient of two.
pub(crate) fn rational(text: &str) -> Option<Fraction<BigInt>> {
    if is_plain(text) { quotient(text) } else { quotient(&tidy(text)) }
}

/// A number whose value is whole, however it is written.
pub(crate) fn integer(text: &str) -> Option<BigInt> {
    rational(text).filter(|value| value.denominator.is_one()).map(|value| value.numerator)
}

/// A sum such as `3x^2 - x/2 + 1`, as coefficients and degrees. Any of `variables` is the unknown.
pub(crate) fn terms(text: &str, variables: &[char]) -> Option<Vec<(Fraction<BigInt>, usize)>> {
    let text = tidy(text);
    let text = text.strip_prefix('(').and_then(|inner| inner.strip_suffix(')')).unwrap_or(&text);
    let bytes = text.as_bytes();
    let starts_term = |&i: &usize| matches!(bytes[i], b'+' | b'-') && !b"e^/*+-(".contains(&bytes[i - 1]);
    let cuts: Vec<usize> = [0].into_iter().chain((1..bytes.len()).filter(starts_term)).chain([bytes.len()]).collect();
    cuts.windows(2).map(|cut| term(&text[cut[0]..cut[1]], variables)).collect()
}

fn term(text: &str, variables: &[char]) -> Option<(Fraction<BigInt>, usize)> {
    let (negative, text) = sign(text);
    let (coefficient, degree) = match text.split_once(variables) {
        None => (quotient(text)?, 0),
        Some((factor, rest)) => {
            let factor = factor.strip_suffix('*').filter(|factor| !factor.is_empty()).unwrap_or(factor);
            let factor = factor.strip_prefix('(').and_then(|inner| inner.strip_suffix(')')).unwrap_or(factor);
            let factor = if matches!(factor, "" | "-") { quotient(&format!("{factor}1")) } else { quotient(factor) }?;
            let (raised, divisor) = rest.split_once('/').unwrap_or((rest, "1"));
            let degree = if raised.is_empty() { 1 } else { power(raised.strip_prefix('^')?)? };
            let divisor = digits(divisor).filter(|divisor| !divisor.is_zero())?;
            (lowest_terms(factor.numerator, factor.denominator * divisor), degree as usize)
        }
    };
    let numerator = if negative { -coefficient.numerator } else { coefficient.numerator };
    Some((Fraction { numerator, ..coefficient }, degree))
}

pub(crate) fn not_a_weight(text: &str, expected: &str) -> Error {
    Code::InvalidWeight.because(format!("{} is not {expected}", quote(text)))
}
