//! The known cells of a Hankel matrix, for the shortest prefixes and suffixes of a table's words.

use hashbrown::HashMap;

use crate::algebra::any::AnyWeight;
use crate::algebra::linear::Side;
use crate::model::word::Symbol;

pub(super) type KnownValue<'a> = (&'a [Symbol], AnyWeight);

pub(super) struct PartialHankel<'a> {
    /// The shortest first, from the empty word on.
    pub prefixes: Vec<&'a [Symbol]>,
    pub suffixes: Vec<&'a [Symbol]>,
    rows: HashMap<&'a [Symbol], usize>,
    cells: Vec<Option<&'a AnyWeight>>,
}

impl<'a> PartialHankel<'a> {
    /// With at most this `size` on either side.
    pub fn new(values: &'a [KnownValue<'a>], size: usize) -> Self {
        let prefixes = shortest_ends(values, size, |word, length| &word[..length]);
        let suffixes = shortest_ends(values, size, |word, length| &word[word.len() - length..]);
        let places = |ends: &[&'a [Symbol]]| ends.iter().copied().zip(0..).collect::<HashMap<_, usize>>();
        let (rows, columns) = (places(&prefixes), places(&suffixes));
        let [longest_prefix, longest_suffix] =
            [&prefixes, &suffixes].map(|ends| ends.last().map_or(0, |end| end.len()));
        let mut cells = vec![None; prefixes.len() * suffixes.len()];
        for (word, value) in values {
            for cut in word.len().saturating_sub(longest_suffix)..=word.len().min(longest_prefix) {
                if let Some((row, column)) = rows.get(&word[..cut]).zip(columns.get(&word[cut..])) {
                    cells[row * suffixes.len() + column] = Some(value);
                }
            }
        }
        Self { prefixes, suffixes, rows, cells }
    }

    pub fn cell(&self, row: usize, column: usize) -> Option<&'a AnyWeight> {
        self.cells[row * self.suffixes.len() + column]
    }

    /// The cell where the `own` line of this `side` crosses the `other`.
    pub fn crossing(&self, side: Side, own: usize, other: usize) -> Option<&'a AnyWeight> {
        if side == Side::Row { self.cell(own, other) } else { self.cell(other, own) }
    }

    /// The row of a prefix that is `symbol` longer.
    pub fn successor(&self, row: usize, symbol: Symbol) -> Option<usize> {
        self.rows.get(&[self.prefixes[row], &[symbol]].concat()[..]).copied()
    }
}

/// Among those of one length, the ends of more words come first.
fn shortest_ends<'a>(
    values: &[KnownValue<'a>],
    most: usize,
    end: fn(&'a [Symbol], usize) -> &'a [Symbol],
) -> Vec<&'a [Symbol]> {
    let mut found = Vec::new();
    for length in 0..most {
        let mut ends: Vec<&[Symbol]> =
            values.iter().filter(|(word, _)| word.len() >= length).map(|(word, _)| end(word, length)).collect();
        ends.sort_unstable();
        let mut groups: Vec<&[&[Symbol]]> = ends.chunk_by(|a, b| a == b).collect();
        groups.sort_by_key(|group| std::cmp::Reverse(group.len()));
        found.extend(groups.iter().map(|group| group[0]));
        if groups.is_empty() || found.len() >= most {
            break;
        }
    }
    found.truncate(most);
    found
}
