//! Between the strings of a DOT file and the text that they show.

/// Graphviz refuses a string with a much longer line.
const LONGEST_LINE: usize = 2000;

/// The text that Graphviz shows for a label.
pub(super) fn shown(label: &str) -> String {
    let mut text = String::new();
    let mut chars = label.chars();
    while let Some(c) = chars.next() {
        match (c, (c == '\\').then(|| chars.next()).flatten()) {
            (_, Some('n' | 'l' | 'r')) => text.push('\n'),
            (_, Some('\\')) => text.push('\\'),
            (c, next) => text.extend([c].into_iter().chain(next)),
        }
    }
    without_entities(&text)
}

/// The quoted string that is [`shown`] as `text`. It is cut into lines, as Graphviz reads no long ones.
pub(super) fn string(text: &str) -> String {
    let mut quoted = String::from('"');
    for (count, c) in (1..).zip(text.chars()) {
        match c {
            '"' | '\\' => quoted.extend(['\\', c]),
            '&' => quoted += "&amp;",
            '\n' => quoted += "\\n",
            _ => quoted.push(c),
        }
        if count % LONGEST_LINE == 0 {
            quoted += "\" +\n\"";
        }
    }
    quoted + "\""
}

/// The quoted label that shows the same text as an HTML one, which is given with its outer brackets.
pub(super) fn html_text(html: &str) -> String {
    let mut text = String::new();
    let mut rest = &html[1..html.len() - 1];
    while let Some((before, tagged)) = rest.split_once('<') {
        let (tag, after) = tagged.split_once('>').unwrap_or((tagged, ""));
        text += &unbroken(before);
        if tag.trim_end_matches('/').split_whitespace().next().is_some_and(|name| name.eq_ignore_ascii_case("br")) {
            text += "\\n";
        }
        rest = after;
    }
    text + &unbroken(rest)
}

/// In HTML a line break is a space, and a backslash is itself.
fn unbroken(text: &str) -> String {
    text.replace('\n', " ").replace('\\', "\\\\")
}

/// Replaces the entities of `text`, by number or by one of the names that labels use.
fn without_entities(mut text: &str) -> String {
    const LONGEST_ENTITY: usize = 10;
    let mut plain = String::new();
    while let Some((before, rest)) = text.split_once('&') {
        plain += before;
        let end = rest.bytes().take(LONGEST_ENTITY).position(|byte| byte == b';');
        let (character, length) = end.and_then(|end| Some((entity(&rest[..end])?, end + 1))).unwrap_or(('&', 0));
        plain.push(character);
        text = &rest[length..];
    }
    plain + text
}

fn entity(name: &str) -> Option<char> {
    const NAMED: [(&str, char); 7] =
        [("lt", '<'), ("gt", '>'), ("quot", '"'), ("apos", '\''), ("amp", '&'), ("epsilon", 'ε'), ("lambda", 'λ')];
    match name.strip_prefix('#') {
        Some(number) if number.starts_with('x') => char::from_u32(u32::from_str_radix(&number[1..], 16).ok()?),
        Some(number) => char::from_u32(number.parse().ok()?),
        None => NAMED.iter().find(|(known, _)| *known == name).map(|(_, character)| *character),
    }
}

/// The first line of a graph, and the mark of a hypothesis that is not yet a result.
pub(super) fn opening(header: &str, is_unfinished: bool) -> String {
    format!("{header} {{\n{}", if is_unfinished { "  // unfinished\n" } else { "" })
}
