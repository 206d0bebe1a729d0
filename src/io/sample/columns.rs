//! What each column of a CSV file is for, by its name.

use super::hints::SampleHints;

// The usual names of each column, the likeliest first.
const TRACES: &[&str] = &[
    "trace",
    "session",
    "case",
    "caseconcept",
    "sequence",
    "run",
    "connection",
    "conversation",
    "episode",
    "flow",
    "stream",
    "transaction",
    "user",
    "client",
    "id",
];
const WORDS: &[&str] = &["word", "string"];
/// With a column for the trace or the order it holds events, and otherwise words.
const INPUTS: &[&str] = &["input"];
const EVENTS: &[&str] =
    &["request", "event", "activity", "concept", "action", "command", "symbol", "message", "stimulus", "call", "in"];
/// Beside a column of events, these would mean something else.
const VAGUE_WORDS: &[&str] = &["sequence", "text"];
const TERM_NUMBERS: &[&str] = &["n", "index", "length"];
const OUTPUTS: &[&str] = &["output", "response", "reply", "answer", "result", "status", "outcome", "out"];
const LABELS: &[&str] = &["label", "class", "accept", "accepted"];
const WEIGHTS: &[&str] = &["value", "weight", "cost", "count", "score", "term", "probability", "an", "fn", "f", "y"];
const ORDERS: &[&str] =
    &["step", "order", "seq", "position", "index", "time", "timestamp", "timetimestamp", "datetime", "ts", "date"];
/// What may follow a usual name.
const ENDINGS: [&str; 8] = ["", "id", "name", "no", "number", "s", "ms", "type"];

/// What one row is.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum RowKind {
    Event,
    Word,
    /// A number n, for the word of n times one symbol.
    Term,
}

#[derive(Clone, Copy)]
pub(super) struct CsvColumns {
    pub rows: RowKind,
    pub trace: Option<usize>,
    pub input: usize,
    pub output: Option<usize>,
    pub order: Option<usize>,
    /// Whether the words' values are labels, even if they are numbers.
    pub has_labels: bool,
}

/// In lower case, and with nothing but its letters and digits.
pub(super) fn plain(name: &str) -> String {
    name.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

fn is_among(name: &str, usual: &[&str]) -> bool {
    let name = plain(name);
    usual.iter().any(|usual| name.strip_prefix(usual).is_some_and(|ending| ENDINGS.contains(&ending)))
}

/// Whether `line` is the header of a file with one column of words.
pub(super) fn names_words(line: &str) -> bool {
    is_among(line, WORDS)
}

/// The columns of a header, and those that have a role already.
struct ColumnSearch<'a> {
    names: &'a [String],
    taken: Vec<usize>,
}

impl ColumnSearch<'_> {
    fn place(&self, given: &str) -> Option<usize> {
        let exactly = self.names.iter().position(|name| name == given);
        exactly.or_else(|| self.names.iter().position(|name| plain(name) == plain(given)))
    }

    /// The column that is `given`, or else a free one with the likeliest of the `usual` names.
    fn take(&mut self, given: &Option<String>, usual: &[&[&str]]) -> Option<usize> {
        if let Some(given) = given {
            return self.place(given);
        }
        let free = || (0..self.names.len()).filter(|column| !self.taken.contains(column));
        let named = |usual: &str| free().find(|&column| is_among(&self.names[column], &[usual]));
        let column = usual.concat().into_iter().find_map(named)?;
        self.taken.push(column);
        Some(column)
    }
}

impl CsvColumns {
    /// `None` unless `names` are a header that has every column which `hints` name.
    pub fn find(names: &[String], hints: &SampleHints) -> Option<Self> {
        let mut search = ColumnSearch { names, taken: Vec::new() };
        search.taken = hints.columns().map(|given| search.place(given)).collect::<Option<_>>()?;
        let input = search.take(&hints.input_column, &[WORDS, INPUTS, EVENTS, VAGUE_WORDS, TERM_NUMBERS])?;
        let is_input = |usual: &[&str]| is_among(&names[input], usual) && hints.trace_column.is_none();
        let (has_words, has_terms) = (is_input(WORDS) || is_input(VAGUE_WORDS), is_input(TERM_NUMBERS));
        let (mut trace, mut order) = (None, None);
        if !has_words && !has_terms {
            trace = search.take(&hints.trace_column, &[TRACES]);
            order = search.take(&hints.order_column, &[ORDERS]);
        }
        let mut output = search.take(&hints.output_column, &[OUTPUTS, LABELS, WEIGHTS]);
        let has_events = trace.or(order).is_some() || is_input(EVENTS);
        let rows = match (has_terms, has_events) {
            (true, _) => RowKind::Term,
            (false, true) => RowKind::Event,
            (false, false) => RowKind::Word,
        };
        // Of two columns the other has the values, whatever its name is.
        if names.len() == 2 && !has_events {
            output = Some(1 - input);
        }
        // One usual name alone may be a word in a text.
        let is_header = has_words || trace.or(output).or(order).is_some() || hints.names_a_column();
        let has_labels = output.is_some_and(|column| is_among(&names[column], LABELS));
        is_header.then_some(Self { rows, trace, input, output, order, has_labels })
    }

    /// What each holds.
    pub fn roles(&self) -> [(&'static str, Option<usize>); 4] {
        let (input, output) = if self.rows == RowKind::Event { ("inputs", "outputs") } else { ("words", "values") };
        [("traces", self.trace), (input, Some(self.input)), (output, self.output), ("order", self.order)]
    }
}
