//! The text in a picture. Whatever is cut short stands whole in a tooltip.

use std::fmt::Write;

use hashbrown::HashMap;

use crate::explain::class_name;
use crate::io::document::{Document, describe_shares};
use crate::model::Edge;

const MOST_GROUPS: usize = 6;
const MOST_LISTED: usize = 3;

// The characters that a label shows.
const LONGEST_SYMBOLS: usize = 32;

const LONGEST_WEIGHT: usize = 18;

const LONGEST_NAME: usize = 20;
const LONGEST_OUTPUT: usize = 36;
const LONGEST_MOVE: usize = 24;
const LONGEST_CAPTION: usize = 60;

pub(super) const LINE: f64 = 16.0;

/// Text for XML, which cannot hold most control characters in any form.
fn escaped(text: &str) -> String {
    let shown =
        text.replace(|c: char| (c.is_control() && c != '\n') || matches!(c, '\u{fffe}' | '\u{ffff}'), "\u{fffd}");
    shown.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

fn shortened(text: &str, most: usize) -> String {
    let chars: Vec<char> = text.chars().collect();
    if chars.len() <= most {
        text.into()
    } else {
        chars[..most - 6].iter().chain(&['…']).chain(&chars[chars.len() - 5..]).collect()
    }
}

/// In a monospaced font of 13 pixels, where the East Asian scripts and emoji take two places.
fn width(text: &str) -> f64 {
    text.chars().map(|c| if c < '\u{2e80}' { 7.9 } else { 15.0 }).sum()
}

/// A float is rounded, because cutting its middle would hide its size.
fn short_weight(weight: &str) -> String {
    match weight.parse::<f64>() {
        Ok(value) if weight.len() > 8 && weight.contains('.') && (0.01..1e4).contains(&value.abs()) => {
            format!("≈{value:.4}")
        }
        Ok(value) if weight.len() > 8 && weight.contains('.') => format!("≈{value:.3e}"),
        _ => shortened(weight, LONGEST_WEIGHT),
    }
}

/// A space at the end of a symbol could not be seen.
fn visible(names: &[&str]) -> Vec<String> {
    names.iter().map(|name| if name.trim() == *name { (*name).into() } else { name.replace(' ', "␣") }).collect()
}

/// Such as `[0-9]`, for letters that are more than a few.
fn as_class(names: &[&str]) -> Option<String> {
    class_name(names).filter(|_| names.len() > MOST_LISTED).map(|class| class.replace(' ', "␣"))
}

/// As many whole names as fit, because a protocol's are long, and the count of the others.
fn some_names(names: &[String]) -> String {
    let mut text = shortened(&names[0], LONGEST_SYMBOLS);
    for (shown, name) in names.iter().enumerate().skip(1) {
        if text.chars().count() + name.chars().count() > LONGEST_SYMBOLS {
            return format!("{text} +{}", names.len() - shown);
        }
        text = format!("{text}, {name}");
    }
    text
}

#[derive(Default)]
pub(super) struct Caption {
    pub lines: Vec<String>,
    whole: String,
}

impl Caption {
    /// Symbols with the same weight share a line. Those of a fitted machine's unseen transitions have their own, last.
    pub fn of_edges(edges: &[&Edge], document: &Document) -> Self {
        let Document { kind, graph, .. } = document;
        let shares = |edge: &Edge| graph.shares.get(&(edge.from, edge.symbol));
        let mut groups: HashMap<(bool, &str), Vec<&Edge>> = HashMap::new();
        for &edge in edges.iter().filter(|edge| shares(edge).is_none()) {
            groups.entry((document.seen(edge) == Some(0), &edge.weight)).or_default().push(edge);
        }
        let mut groups: Vec<_> = groups.into_iter().collect();
        groups.sort_by_cached_key(|((is_unseen, _), edges)| (*is_unseen, edges[0].symbol));
        let mut label = Self::default();
        let count = groups.len();
        let shown = if count > 2 * MOST_GROUPS { MOST_GROUPS } else { count };
        let mut lines_shown = 0;
        for (place, ((_, weight), edges)) in groups.into_iter().enumerate() {
            if place == shown {
                lines_shown = label.lines.len();
            }
            let names: Vec<&str> = edges.iter().map(|edge| graph.alphabet[edge.symbol as usize].as_str()).collect();
            if kind.machine().is_some() {
                label.add_move(&names, kind.is_mealy().then_some(weight));
                label.add_count(edges.iter().map(|edge| document.seen(edge).map(u128::from)).sum());
            } else {
                let all = names.join(", ");
                let tail = format!(" | {}", short_weight(weight));
                label.lines.push(
                    shortened(&as_class(&names).unwrap_or_else(|| visible(&names).join(", ")), LONGEST_SYMBOLS)
                        + if weight == kind.one() { "" } else { &tail },
                );
                _ = writeln!(label.whole, "{all} | {weight}");
            }
        }
        if shown < count {
            label.lines.truncate(lines_shown);
            label.lines.push(format!("and {} more", count - shown));
        }
        for (edge, replies) in edges.iter().filter_map(|edge| Some((edge, shares(edge)?))) {
            label.add_varying_move(&graph.alphabet[edge.symbol as usize], replies);
        }
        label
    }

    /// An input, and below it the commonest of its `replies` with their percentages.
    fn add_varying_move(&mut self, input: &str, replies: &[(String, f64)]) {
        self.lines.push(some_names(&visible(&[input])));
        for reply in replies.chunks(1).take(MOST_GROUPS) {
            self.lines.push(format!("/ {}", describe_shares(reply, |text| shortened(text, LONGEST_OUTPUT))));
        }
        _ = writeln!(self.whole, "{input} / {}", describe_shares(replies, str::to_owned));
    }

    /// Some inputs of a machine, and their `output`. A long one has a line of its own, which keeps the picture narrow.
    fn add_move(&mut self, inputs: &[&str], output: Option<&str>) {
        let shown =
            as_class(inputs).map_or_else(|| some_names(&visible(inputs)), |class| shortened(&class, LONGEST_SYMBOLS));
        let whole = inputs.join(", ");
        let Some(output) = output else {
            self.lines.push(shown);
            _ = writeln!(self.whole, "{whole}");
            return;
        };
        let reply = format!("/ {}", shortened(output, LONGEST_OUTPUT));
        if shown.chars().count() + reply.chars().count() < LONGEST_MOVE {
            self.lines.push(format!("{shown} {reply}"));
        } else {
            self.lines.extend([shown, reply]);
        }
        _ = writeln!(self.whole, "{whole} / {output}");
    }

    /// Says after the last move how often it was `seen`.
    fn add_count(&mut self, seen: Option<u128>) {
        let (Some(seen), Some(line)) = (seen, self.lines.last_mut()) else { return };
        let count = if seen == 0 { " (unseen)".into() } else { format!(" ×{seen}") };
        *line += &count;
        self.whole.insert_str(self.whole.len() - 1, &count);
    }

    pub fn of_name(name: &str) -> Self {
        Self::of_text(name, LONGEST_NAME)
    }

    pub fn of_output(output: &str) -> Self {
        Self::of_text(output, LONGEST_OUTPUT)
    }

    pub fn of_caption(caption: &str) -> Self {
        Self::of_text(caption, LONGEST_CAPTION)
    }

    fn of_text(text: &str, most: usize) -> Self {
        Self { lines: vec![shortened(text, most)], whole: text.into() }
    }

    /// The weight one is left out.
    pub fn of_weight(weight: &str, one: &str, caption: &str) -> Self {
        if weight == one {
            return Self::default();
        }
        Self { lines: vec![format!("{caption}{}", short_weight(weight))], whole: weight.to_owned() }
    }

    pub fn add_to_tooltip(&mut self, line: &str) {
        _ = write!(self.whole, "\n{line}");
    }

    pub fn width(&self) -> f64 {
        self.lines.iter().map(|line| width(line)).fold(0.0, f64::max)
    }

    pub fn height(&self) -> f64 {
        LINE * self.lines.len() as f64
    }

    /// Centred, and standing on `bottom`.
    pub fn draw(&self, svg: &mut String, x: f64, bottom: f64) {
        for (above, line) in self.lines.iter().rev().enumerate() {
            let y = bottom - 5.0 - LINE * above as f64;
            let title = escaped(self.whole.trim_end());
            _ = write!(svg, r#"<g><title>{title}</title><text x="{x:.1}" y="{y:.1}">{}</text></g>"#, escaped(line));
        }
    }
}
