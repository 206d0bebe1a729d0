//! Splits the text into arcs and final states.

use smallvec::SmallVec;

use crate::error::{Result, quote};
use crate::io::reader::{Reader, malformed, on_line, several_automata};
use crate::io::text::lines;

/// Two states, two labels and a weight.
const MOST_FIELDS: usize = 5;

type Columns<'a> = SmallVec<[&'a str; MOST_FIELDS]>;

pub(super) struct Line<'a> {
    pub number: usize,
    pub from: u64,
    /// `None` for a final state.
    pub to: Option<u64>,
    /// The labels and the weight. An arc has at least one.
    pub rest: Columns<'a>,
    /// Whether single tabs part its fields, as programs write them.
    pub has_tabs: bool,
}

pub(super) struct Lines<'a>(pub Vec<Line<'a>>);

pub(super) fn is_number(field: &str) -> bool {
    field.parse::<u64>().is_ok()
}

impl<'a> Lines<'a> {
    pub fn read(text: &'a str, reader: Reader) -> Result<Self> {
        let mut all = Vec::new();
        for (number, line) in lines(text) {
            reader.budget.tick(all.len())?;
            all.push(Line::read(number, line).map_err(on_line(number))?);
        }
        Ok(Self(all))
    }

    pub fn arcs(&self) -> impl Iterator<Item = &Line<'a>> {
        self.0.iter().filter(|line| line.to.is_some())
    }

    pub fn finals(&self) -> impl Iterator<Item = &Line<'a>> {
        self.0.iter().filter(|line| line.to.is_none())
    }

    /// The first of each arc.
    pub fn labels(&self) -> impl Iterator<Item = &'a str> {
        self.arcs().map(|arc| arc.rest[0])
    }

    pub fn are_numbered(&self) -> bool {
        self.labels().all(is_number)
    }
}

impl<'a> Line<'a> {
    fn read(number: usize, text: &'a str) -> Result<Self> {
        if text.trim().len() > 1 && text.trim().bytes().all(|byte| byte == b'-') {
            return Err(several_automata());
        }
        let by_tabs: Columns = text.split('\t').take(MOST_FIELDS + 1).collect();
        let by_spaces: Columns = text.split_ascii_whitespace().take(MOST_FIELDS + 1).collect();
        let mut fields = if has_spaced_label(&by_tabs) { by_tabs.clone() } else { by_spaces };
        if fields.len() > MOST_FIELDS {
            return Err(malformed("an arc has two states, one or two labels, and perhaps a weight, and this has more"));
        }
        let has_tabs = fields == by_tabs;
        let state = |field: &str| {
            field.parse().map_err(|_| malformed(format!("{} is not the number of a state", quote(field))))
        };
        let is_arc = fields.len() > 2;
        let from = state(fields.remove(0))?;
        let to = is_arc.then(|| state(fields.remove(0))).transpose()?;
        Ok(Self { number, from, to, rest: fields, has_tabs })
    }
}

/// foma writes a space in a label as it is, and so does OpenFst if its symbol table has one.
fn has_spaced_label(fields: &[&str]) -> bool {
    let [from, to, label, more @ ..] = fields else { return false };
    let is_spaced = *label == " " || (label.contains(' ') && more.first() == Some(label));
    is_number(from) && is_number(to) && is_spaced && !more.contains(&"")
}
