//! From a text to a capture.

use super::digits::{DigitRun, MOST_LINES, cleaned_lines, frames_in};
use super::notation::{FrameNotation, drops_zeros};
use crate::budget::Budget;
use crate::error::{Result, name_lines, quote};
use crate::io::reader::{Warning, malformed};
use crate::io::text::{decode, lines};
use crate::model::checksum::{Capture, Frame};
use crate::named::Named;

/// A frame has a check and something to check, in at least this number of digits.
const FEWEST_DIGITS: usize = 3;
/// Beside other text, fewer digits than this may be a year or a word, if most frames are far longer.
const DIGITS_OF_A_WORD: usize = 8;
/// A Unix time has this number of digits, or more.
const DIGITS_OF_A_TIME: usize = 10;

/// The frames of a text.
#[non_exhaustive]
pub struct ImportedFrames {
    /// Each knows its line.
    pub capture: Capture,
    /// How they were read.
    pub notation: FrameNotation,
    /// The lines that are no frames, and whether there is another way to read the text.
    pub warnings: Vec<Warning>,
}

/// Reads one frame a line, among timestamps, labels and comments. Without a `notation` it is recognised.
pub fn read_frames(text: &[u8], notation: Option<FrameNotation>) -> Result<ImportedFrames> {
    read_frames_within(text, notation, Budget::unlimited())
}

pub(crate) fn read_frames_within(text: &[u8], given: Option<FrameNotation>, budget: Budget) -> Result<ImportedFrames> {
    let lines = cleaned_lines(lines(&decode(text)?), budget)?;
    let mut found: Vec<(usize, DigitRun)> = Vec::new();
    for (line, text) in &lines {
        budget.check()?;
        let runs = frames_in(text).into_iter().filter(|run| run.digits() >= FEWEST_DIGITS);
        found.extend(runs.map(|run| (*line, run)));
        // A line may hold several frames. With this many, the capture is sure to be refused.
        if found.len() > MOST_LINES {
            break;
        }
    }
    drop_words(&mut found);
    let mut warnings: Vec<Warning> = drop_counters(&mut found).into_iter().collect();
    let runs: Vec<&DigitRun> = found.iter().map(|(_, run)| run).collect();
    let possible = FrameNotation::possible(&runs);
    let notation = given.unwrap_or(possible[0]);
    warnings.extend(ambiguity(&possible).filter(|_| given.is_none()));
    let drops_zeros = drops_zeros(&runs);
    let mut capture = Capture::default();
    for (line, run) in &found {
        budget.check()?;
        if let Some((bytes, bits)) = notation.read(run, drops_zeros) {
            capture.push(Frame { line: *line, bytes, bits })?;
        }
    }
    let is_frame = |line: &usize| capture.frames.binary_search_by_key(line, |frame| frame.line).is_ok();
    let skipped: Vec<usize> = lines.iter().map(|(line, _)| *line).filter(|line| !is_frame(line)).collect();
    if capture.frames.is_empty() {
        let first = lines.first().map(|(line, text)| format!("line {line}: {} is no frame. ", quote(text)));
        let cause = first.unwrap_or_else(|| "there are no frames. ".into());
        return Err(malformed(cause + "Give one frame a line, in hex, as decimal bytes or as bits"));
    }
    if !skipped.is_empty() {
        warnings.push(Warning::new("skipped_lines", format!("There is no frame on {}.", name_lines(&skipped))));
    }
    Ok(ImportedFrames { capture, notation, warnings })
}

/// Drops the few digits in a title.
fn drop_words(found: &mut Vec<(usize, DigitRun)>) {
    let mut lengths: Vec<usize> = found.iter().map(|(_, run)| run.digits()).collect();
    lengths.sort_unstable();
    let Some(&usual) = lengths.get(lengths.len() / 4) else { return };
    found.retain(|(_, run)| !run.has_label || run.digits() >= DIGITS_OF_A_WORD || 3 * run.digits() >= 2 * usual);
}

/// Drops a number before each frame that only grows, and is not written as the bytes are: a count or a time.
fn drop_counters(found: &mut [(usize, DigitRun)]) -> Option<Warning> {
    let counter = |run: &DigitRun| {
        let [first, rest @ ..] = &run.groups[..] else { return None };
        let is_time = first.len() >= DIGITS_OF_A_TIME && first.starts_with('1');
        let is_apart = run.has_prefix || rest.iter().all(|group| group.len() == rest[0].len());
        first.parse::<u64>().ok().filter(|_| !rest.is_empty() && is_apart).map(|value| (value, is_time))
    };
    let counters: Vec<(u64, bool)> = found.iter().map(|(_, run)| counter(run)).collect::<Option<_>>()?;
    let are_times = counters.iter().all(|(_, is_time)| *is_time) && counters.is_sorted();
    let is_unlike_a_byte = found.iter().any(|(_, run)| run.groups[0].len() % 2 == 1 && run.groups[1].len() % 2 == 0);
    let are_counts = is_unlike_a_byte && counters.is_sorted_by(|a, b| a < b);
    if counters.len() < 2 || counters.first() == counters.last() || !(are_times || are_counts) {
        return None;
    }
    for (_, run) in found {
        run.groups.remove(0);
    }
    let detail = "The first number of each line was taken for a count or a time, and left out. If it belongs to the \
                  frame, write it as the other bytes are, with no space.";
    Some(Warning::new("dropped_counter", detail))
}

fn ambiguity(possible: &[FrameNotation]) -> Option<Warning> {
    let [taken, other, ..] = possible else { return None };
    let (taken, other) = (taken.name(), other.name());
    let detail = format!(
        "The frames were read as {taken}, and could be {other}. For that, give --notation {other}, or notation={other}."
    );
    Some(Warning::new("assumed_notation", detail))
}
