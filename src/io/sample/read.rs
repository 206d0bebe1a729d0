//! From the bytes of a file to a sample.

use std::borrow::Cow;

use super::columns::RowKind;
use super::competition::Competition;
use super::events::read_events;
use super::header::CsvTable;
use super::hints::SampleHints;
use super::json_lines::{is_json, read_json_lines};
use super::packed::{Holds, PackedSample, Packer, too_many};
use super::text::{doubt_about_cells, has_terms, read_terms, read_text};
use super::words::read_words;
use crate::error::{Result, counted, quote};
use crate::io::reader::{Reader, Warning, malformed};
use crate::io::text::decode;
use crate::learn::passive::Sample;

/// A longer file is refused before it is read.
const MOST_LINES: usize = 20_000_000;

/// The words of a file.
#[non_exhaustive]
pub struct ImportedSample {
    /// Its answers are text. Its kind is `mealy` if each step has an output, `moore` if each word has a label, `auto`
    /// if each has a value, and otherwise `real`.
    pub sample: Sample,
    /// How the file was read, in a sentence.
    pub reading: String,
    /// What is odd about it.
    pub warnings: Vec<Warning>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum SampleFormat {
    Competition,
    JsonLines,
    Events,
    Table,
    /// Two columns with no header.
    Pairs,
    Text,
}

pub(crate) struct SampleFile {
    pub packed: PackedSample,
    /// Whether the file could as well hold something else, such as frames.
    #[cfg_attr(not(feature = "server"), expect(dead_code, reason = "only the server takes either"))]
    pub is_doubtful: bool,
    pub reading: String,
    pub warnings: Vec<Warning>,
}

/// Reads the text of the Abbadingo, PAutomaC and SPiCe competitions, JSON Lines, CSV with an event or a word in each
/// row, or one word a line. The content tells which.
pub fn read_sample(bytes: &[u8], hints: &SampleHints) -> Result<ImportedSample> {
    let SampleFile { packed, reading, warnings, .. } = read_sample_within(bytes, hints, Reader::unhurried())?;
    Ok(ImportedSample { sample: packed.unpack()?, reading, warnings })
}

pub(crate) fn read_sample_within(bytes: &[u8], hints: &SampleHints, reader: Reader) -> Result<SampleFile> {
    reader.limits.body(bytes.len())?;
    let text = without_fence(decode(bytes)?);
    if text.bytes().filter(|&byte| byte == b'\n').count() > MOST_LINES {
        return Err(too_many(MOST_LINES, "line"));
    }
    if let Some(line) = text.find('\0').map(|place| 1 + text[..place].matches('\n').count()) {
        return Err(malformed(format!("line {line}: the file has a zero byte, so it is no text")));
    }
    let mut packer = Packer::new(reader);
    let mut warnings = Vec::new();
    let is_free = !hints.names_a_column();
    let (format, how) = if is_free && is_json(&text) {
        read_json_lines(&text, hints, &mut packer, reader)?;
        (SampleFormat::JsonLines, "JSON Lines".into())
    } else if let Some(competition) = Competition::recognise(&text).filter(|_| is_free) {
        warnings = competition.read(&text, &mut packer, reader)?;
        (SampleFormat::Competition, "competition text".into())
    } else if let Some(table) = CsvTable::find(&text, hints)? {
        let format = match table.columns.rows {
            RowKind::Event => SampleFormat::Events,
            _ if table.names.is_empty() => SampleFormat::Pairs,
            _ => SampleFormat::Table,
        };
        match format {
            SampleFormat::Events => warnings = read_events(&table, &mut packer, reader)?,
            _ => read_words(&table, hints, &mut packer)?,
        }
        (format, format!("CSV, with {}", table.describe_columns()))
    } else if hints.needs_answers && has_terms(&text, reader) {
        read_terms(&text, &mut packer)?;
        (SampleFormat::Table, "the terms of a sequence".into())
    } else {
        warnings.extend(doubt_about_cells(&text, hints));
        (SampleFormat::Text, describe_text(read_text(&text, hints, &mut packer)?))
    };
    let packed = packer.finish();
    if packed.entries.is_empty() {
        return Err(malformed("the file has no words"));
    }
    warnings.extend(packed.look_alikes());
    let reading = format!("Read {} as {how}.", describe_contents(&packed));
    let has_repeats = 2 * packed.alphabet.len() <= packed.symbols.len();
    let is_doubtful = match format {
        SampleFormat::Competition => false,
        SampleFormat::Events => packed.holds == Holds::Words && !has_repeats,
        SampleFormat::JsonLines | SampleFormat::Table => packed.holds == Holds::Words,
        SampleFormat::Pairs | SampleFormat::Text => true,
    };
    Ok(SampleFile { packed, is_doubtful, reading, warnings })
}

/// A text that was copied from Markdown has a comment in the place of its first line, so that the others keep their
/// numbers.
fn without_fence(text: Cow<'_, str>) -> Cow<'_, str> {
    let inside = text.strip_prefix("```").and_then(|rest| rest.trim_end().strip_suffix("```"));
    inside.map(|inside| format!("# {inside}").into()).unwrap_or(text)
}

fn describe_text(separator: &str) -> String {
    match separator {
        "" => "one word a line, with a symbol for each character".into(),
        " " => "one word a line, with spaces between the symbols".into(),
        _ => format!("one word a line, with {} between the symbols", quote(separator)),
    }
}

fn describe_contents(packed: &PackedSample) -> String {
    let (noun, answers) = match packed.holds {
        Holds::Words => ("word", ""),
        Holds::Outputs => ("trace", ", and their outputs,"),
        Holds::Labels => ("word", ", and their labels,"),
        Holds::Weights => ("word", ", and their values,"),
    };
    format!(
        "{} over {}{answers}",
        counted(packed.entries.len() as u64, noun),
        counted(packed.alphabet.len() as u64, "symbol")
    )
}
