//! Python's json module writes an infinite float as a bare word, which JSON does not have.

pub(super) fn with_quoted_infinities(mut text: &str) -> String {
    let mut mended = String::new();
    while let Some(start) = text.find(['"', 'I', '-']) {
        let (before, rest) = text.split_at(start);
        mended += before;
        if let Some(word) = ["Infinity", "-Infinity"].into_iter().find(|word| rest.starts_with(word)) {
            mended.extend(["\"", word, "\""]);
            text = &rest[word.len()..];
        } else {
            let length = if rest.starts_with('"') { string_length(rest) } else { 1 };
            mended += &rest[..length];
            text = &rest[length..];
        }
    }
    mended + text
}

/// With its quotes; or all of `text`, if it does not end.
fn string_length(text: &str) -> usize {
    let mut is_escaped = true;
    for (place, byte) in text.bytes().enumerate() {
        if byte == b'"' && !is_escaped {
            return place + 1;
        }
        is_escaped = byte == b'\\' && !is_escaped;
    }
    text.len()
}
