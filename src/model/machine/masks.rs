//! Suggests a mask for two outputs that differ only in a nonce, a counter or a time.

use crate::error::quote;

/// Longer outputs get no suggestion, since it would be as hard to read as they are.
const LONGEST_OUTPUT: usize = 4096;
/// An output that is nothing but a number may be a status code, unless it has this number of digits.
const SHORTEST_NONCE: usize = 6;
/// Letters and digits in any order are taken for a nonce from this length on.
const SHORTEST_TOKEN: usize = 12;

/// A sentence that names the mask, without its full stop.
pub(crate) fn mask_advice(first: &str, second: &str) -> Option<String> {
    let masks = suggest_masks(first, second)?;
    let flags: Vec<String> = masks.iter().map(|mask| format!("--mask '{}'", mask.replace('\'', r"\x27"))).collect();
    Some(format!(
        "The outputs {} and {} differ only in what looks like a nonce, a counter or a time. To hide it, start a new \
         session with {}, or with \"mask\": {} in the API",
        quote(first),
        quote(second),
        flags.join(" "),
        serde_json::to_string(&masks).ok()?
    ))
}

/// A regular expression for each field in which the outputs differ. `None` if they differ in anything but numbers.
pub(crate) fn suggest_masks(first: &str, second: &str) -> Option<Vec<String>> {
    let [ours, theirs] = [first, second].map(|output| output.split([' ', ',', ';']).collect::<Vec<_>>());
    if first == second || ours.len() != theirs.len() || first.len() > LONGEST_OUTPUT {
        return None;
    }
    let mut masks = Vec::new();
    let mut start = 0;
    for (place, (&field, &other)) in ours.iter().zip(&theirs).enumerate() {
        if field != other {
            let mut mask = field_pattern(field, other)?;
            // A bare number would match the other numbers too, so the mask takes in the word before it.
            if field.len() < SHORTEST_NONCE && field.bytes().all(|byte| byte.is_ascii_hexdigit()) {
                let before = ours[..place].last().filter(|before| **before == theirs[place - 1])?;
                mask = escaped(&first[start - before.len() - 1..start]) + &mask;
            }
            if !masks.contains(&mask) {
                masks.push(mask);
            }
        }
        start += field.len() + 1;
    }
    Some(masks)
}

/// Matches two fields that are the same but for their numbers, and others like them.
fn field_pattern(first: &str, second: &str) -> Option<String> {
    let [ours, theirs] = [first, second].map(tokens);
    if ours.len() != theirs.len() {
        return None;
    }
    let pairs = || ours.iter().copied().zip(theirs.iter().copied());
    let is_hex = pairs().any(|(a, b)| a != b && !is_decimal(a, b) && is_hexadecimal(a, b));
    let digits = if is_hex { "[0-9a-fA-F]" } else { "[0-9]" };
    let mut pattern = String::new();
    for (a, b) in pairs() {
        let is_alone = a.len() == first.len() && a.len() >= SHORTEST_NONCE;
        let times = if is_alone { format!("{{{SHORTEST_NONCE},}}") } else { "+".into() };
        let shared = a.chars().zip(b.chars()).take_while(|(x, y)| x == y && x.is_ascii_alphabetic()).count();
        let shared = if a.starts_with("0x") && b.starts_with("0x") { 2 } else { shared };
        pattern += &match (&a[shared..], &b[shared..]) {
            _ if is_decimal(a, b) || (is_hex && is_hexadecimal(a, b) && (a != b || a.len() > 2)) => {
                format!("{digits}{times}")
            }
            _ if a == b => escaped(a),
            (x, y) if is_decimal(x, y) && !a.starts_with("0x") => format!("{}[0-9]+", &a[..shared]),
            (x, y) if is_hexadecimal(x, y) => format!("{}[0-9a-fA-F]+", &a[..shared]),
            _ if is_random(a) && is_random(b) => format!("[0-9A-Za-z]{{{},}}", a.len().min(b.len())),
            _ => return None,
        };
    }
    Some(pattern)
}

/// The runs of letters and digits, and each other character on its own.
fn tokens(field: &str) -> Vec<&str> {
    let mut tokens = Vec::new();
    let mut rest = field;
    while let Some(first) = rest.chars().next() {
        let run = rest.find(|letter: char| !letter.is_ascii_alphanumeric()).unwrap_or(rest.len());
        let token;
        (token, rest) = rest.split_at(run.max(first.len_utf8()));
        tokens.push(token);
    }
    tokens
}

fn is_decimal(a: &str, b: &str) -> bool {
    [a, b].iter().all(|token| !token.is_empty() && token.bytes().all(|byte| byte.is_ascii_digit()))
}

/// Words such as "bad" and "add" are no numbers, so one of the two must have a digit.
fn is_hexadecimal(a: &str, b: &str) -> bool {
    let is_hex = |token: &&str| !token.is_empty() && token.bytes().all(|byte| byte.is_ascii_hexdigit());
    [a, b].iter().all(is_hex) && (has_digit(a) || has_digit(b))
}

fn is_random(token: &str) -> bool {
    token.len() >= SHORTEST_TOKEN && has_digit(token)
}

fn has_digit(token: &str) -> bool {
    token.bytes().any(|byte| byte.is_ascii_digit())
}

fn escaped(text: &str) -> String {
    let escape = |letter: char| match letter {
        _ if r"\.+*?()|[]{}^$".contains(letter) => format!(r"\{letter}"),
        _ if letter.is_control() => format!(r"\x{{{:x}}}", letter as u32),
        _ => letter.to_string(),
    };
    text.chars().map(escape).collect()
}
