//! A CSV file with one event a row. The rows of different traces may be interleaved.

use super::header::CsvTable;
use super::packed::{Holds, MOST_WORDS, Packer, too_many};
use super::records::CsvRow;
use crate::error::{Result, quote};
use crate::io::reader::{Reader, Warning, malformed, on_line};
use crate::model::word::Names;

/// The texts are by their places in one list.
struct LoggedEvent {
    trace: u32,
    line: u32,
    input: u32,
    output: u32,
    time: f64,
}

pub(super) fn read_events(table: &CsvTable, packer: &mut Packer, reader: Reader) -> Result<Vec<Warning>> {
    let mut traces = Names::default();
    let mut first_lines = Vec::new();
    let mut texts = Names::default();
    let mut events = Vec::new();
    let mut unordered: Option<Warning> = None;
    for (step, row) in table.records().enumerate() {
        reader.budget.tick(step)?;
        let CsvRow { line, cells } = row?;
        let cell = |column: Option<usize>| column.map_or("", |column| &cells[column]);
        let (input, output) = (cell(Some(table.columns.input)), cell(table.columns.output));
        if table.columns.trace.is_some() && cell(table.columns.trace).is_empty() {
            return Err(on_line(line)(malformed("the row names no trace")));
        }
        let trace = traces.intern(cell(table.columns.trace));
        if trace as usize == first_lines.len() {
            first_lines.push(line);
        }
        if traces.len() > MOST_WORDS {
            return Err(on_line(line)(too_many(MOST_WORDS, "word")));
        }
        // A row with no input only says that its trace exists, which may be empty.
        match (input, output) {
            ("", "") => continue,
            ("", _) => return Err(on_line(line)(malformed("the row has an output and no input"))),
            _ => _ = packer.declare(input).map_err(on_line(line))?,
        }
        let time = table.columns.order.map_or(Some(0.0), |column| moment(&cells[column]));
        if time.is_none() && unordered.is_none() {
            let time = quote(cell(table.columns.order));
            let detail = format!(
                "{time}, on line {line}, is no number and no ISO time, so the events keep the order of the file."
            );
            unordered = Some(Warning::new("unordered_events", detail));
        }
        let [input, output] = [input, output].map(|text| texts.intern(text));
        events.push(LoggedEvent { trace, line: line as u32, input, output, time: time.unwrap_or(0.0) });
    }
    let is_ordered = unordered.is_none();
    events.sort_by(|a, b| {
        a.trace.cmp(&b.trace).then(if is_ordered { a.time.total_cmp(&b.time) } else { a.line.cmp(&b.line) })
    });
    let mut rest = &events[..];
    for (trace, line) in (0..).zip(first_lines) {
        let own;
        (own, rest) = rest.split_at(rest.partition_point(|event| event.trace == trace));
        packer.add_word(line, |packer| {
            own.iter().try_for_each(|event| packer.add_symbol(texts.name(event.input)))?;
            if table.columns.output.is_none() {
                return Ok(());
            }
            packer.expect(Holds::Outputs)?;
            own.iter().try_for_each(|event| packer.add_answer(texts.name(event.output)))
        })?;
    }
    Ok(unordered.into_iter().collect())
}

/// A number that grows with the time: from a number, a time of day, or a date and time with the year first.
fn moment(text: &str) -> Option<f64> {
    if let Ok(number) = text.replace(',', ".").parse::<f64>() {
        return number.is_finite().then_some(number);
    }
    let has_date = text.bytes().take_while(u8::is_ascii_digit).count() == 4;
    let (date, time) = if has_date { text.split_once(['T', ' ']).unwrap_or((text, "0")) } else { ("", text) };
    let days = if has_date { day_number(date)? } else { 0.0 };
    let (clock, zone) = time.split_at(time.find(['Z', '+', '-']).unwrap_or(time.len()));
    let seconds = in_base(clock.trim().split(':').chain(std::iter::repeat("0")).take(3), 60.0)?;
    let digits: String = zone.chars().filter(char::is_ascii_digit).chain("0000".chars()).take(4).collect();
    let offset = 60.0 * in_base([&digits[..2], &digits[2..]].into_iter(), 60.0)?;
    Some(86_400.0 * days + seconds + if zone.starts_with('-') { offset } else { -offset })
}

/// The days since the year 2000 of a date such as 2026-03-01. A year is counted from March, so that its leap day is last.
fn day_number(date: &str) -> Option<f64> {
    let parts: Vec<i64> =
        date.split(['-', '/']).map(|part| part.parse::<u16>().ok().map(i64::from)).collect::<Option<_>>()?;
    let [year, month, day] = parts[..] else { return None };
    let years = year - 2000 - i64::from(month < 3);
    let leap_days = years.div_euclid(4) - years.div_euclid(100) + years.div_euclid(400);
    Some((365 * years + leap_days + (153 * ((month + 9) % 12) + 2) / 5 + day) as f64)
}

fn in_base<'a>(mut digits: impl Iterator<Item = &'a str>, base: f64) -> Option<f64> {
    digits.try_fold(0.0, |number, digit| Some(base * number + digit.replace(',', ".").parse::<f64>().ok()?))
}

#[cfg(test)]
#[test]
fn times_are_as_far_apart_as_they_are_written() {
    for (earlier, later, seconds) in [
        ("9", "10,5", 1.5),
        ("9:59:59", "10:00", 1.0),
        ("2024-02-28 23:00:00", "2024-03-01T00:00:00.25Z", 90_000.25),
        ("2026-12-31", "2027/01/01", 86_400.0),
        ("2026-03-29T01:30:00+01:00", "2026-03-29T03:00:00+0200", 1800.0),
    ] {
        assert_eq!(moment(later).unwrap() - moment(earlier).unwrap(), seconds, "{earlier} to {later}");
    }
    assert_eq!((moment("3/1/2026 9:05 PM"), moment("soon"), moment("")), (None, None, None));
}
