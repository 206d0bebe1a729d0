//! The names of classes of symbols.

/// Fewer letters in a row are listed.
const SHORTEST_RANGE: usize = 3;

/// Such as `[0-9a-f]`, as a regular expression has it. `None` unless each of the `names` is one character.
pub(crate) fn class_name(names: &[&str]) -> Option<String> {
    let mut letters: Vec<char> = names.iter().map(|name| name.parse().ok()).collect::<Option<_>>()?;
    letters.sort_unstable();
    let mut text = String::from("[");
    for run in letters.chunk_by(|&a, &b| a as u32 + 1 == b as u32) {
        match run {
            [first, .., last] if run.len() >= SHORTEST_RANGE => {
                text += &format!("{}-{}", in_class(*first), in_class(*last))
            }
            _ => text.extend(run.iter().map(|&letter| in_class(letter))),
        }
    }
    Some(text + "]")
}

fn in_class(letter: char) -> String {
    escaped(letter, "\\[]^-&~|")
}

/// With a backslash if it is `special`, and as its number if it does not print.
pub(super) fn escaped(letter: char, special: &str) -> String {
    match letter {
        _ if special.contains(letter) => format!("\\{letter}"),
        _ if letter.is_control() => format!("\\x{:02x}", letter as u32),
        _ => letter.into(),
    }
}
