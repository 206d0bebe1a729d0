//! What must hold for any input of a parser. The targets in `fuzz/` and the seeded tests call these.
//!
//! An input fails if it panics, takes more memory than the limits allow, or is read and cannot be written again.
//! Its last byte chooses the hints, and a line feed there chooses none.

use std::cell::Cell;

use super::document::Document;
use super::file::read_within;
use super::frames::read_frames_within;
use super::json::semiring_text;
use super::name::Format;
use super::output::Output;
use super::reader::{Hints, Reader};
use super::sample::{SampleHints, read_sample_within};
use crate::budget::Budget;
use crate::error::{Code, Result};
use crate::limits::Limits;
use crate::memory;
use crate::model::machine::MachineKind;
use crate::model::{FAMILIES, ModelKind};

#[global_allocator]
static ALLOCATOR: memory::Counting = memory::Counting;

const MEBIBYTES: u32 = 16;
/// The budget counts its checks and not its seconds, so that a finding can be repeated.
const MOST_CHECKS: usize = 20_000;

/// Both JSON forms of an automaton, and a machine.
pub fn json(input: &[u8]) {
    check_file(input, &[Format::Json]);
}

/// Every dialect of DOT.
pub fn dot(input: &[u8]) {
    check_file(input, &[Format::Dot, Format::Vcsn, Format::Aalpy, Format::Learnlib, Format::Fstdraw]);
}

/// Every dialect of AT&T text.
pub fn att(input: &[u8]) {
    check_file(input, &[Format::Att, Format::Openfst, Format::Hfst, Format::K2]);
}

/// ALMA's text.
pub fn alma(input: &[u8]) {
    check_file(input, &[Format::Alma]);
}

/// A sample of words in any format, and a capture of frames. An odd length says that the words need answers.
pub fn samples(input: &[u8]) {
    let hints = SampleHints { needs_answers: input.len() % 2 == 1, ..SampleHints::default() };
    within_limits(|reader| read_sample_within(input, &hints, reader)?.packed.unpack().map(drop));
    within_limits(|reader| read_frames_within(input, None, reader.budget).map(drop));
}

/// The name of a semiring, a space, and a weight.
pub fn weights(input: &[u8]) {
    let text = String::from_utf8_lossy(input);
    let Some((name, weight)) = text.split_once(' ') else { return };
    within_limits(|reader| {
        let kind = ModelKind::new(semiring_text(name, reader)?)?;
        let printed = kind.print(&kind.parse_within(weight, reader.limits)?);
        assert_eq!(kind.print(&kind.parse(&printed).expect("a printed weight can be read")), printed);
        reader.budget.check()
    });
}

/// Runs `parse`, which may refuse its input, but not for a fault of its own.
pub(crate) fn within_limits(parse: impl FnOnce(Reader) -> Result<()>) {
    let limits = Limits { max_memory: MEBIBYTES, ..Limits::DEFAULT };
    let held_before = memory::held();
    let checks = Cell::new(0);
    let check = || {
        let held = (memory::held() - held_before).max(0) as usize;
        assert!(held >> 20 < 4 * MEBIBYTES as usize, "it holds {held} bytes");
        limits.computation_memory().check("it", held)?;
        checks.set(checks.get() + 1);
        if checks.get() < MOST_CHECKS { Ok(()) } else { Err(Code::TimeLimit.because("it takes too long")) }
    };
    if let Err(error) = parse(Reader { limits: &limits, budget: Budget::new(&check) }) {
        assert_ne!(error.code, Code::Internal, "{error}");
    }
}

fn check_file(input: &[u8], formats: &[Format]) {
    let Some((last, bytes)) = input.split_last() else { return };
    within_limits(|reader| {
        let model = read_within(bytes, &chosen_hints(last ^ b'\n', formats), reader)?.model;
        let document = Document::of(&model, reader.budget)?;
        let hints = Hints { machine: model.kind.machine(), ..Hints::default() };
        for format in [Format::Dot, Format::Json] {
            match read_within(Output::plain(format).write(&model, reader)?.as_bytes(), &hints, reader) {
                Ok(again) => {
                    let mut graph = Document::of(&again.model, reader.budget)?.graph;
                    // DOT only shows the shares of replies, and how often a transition was seen.
                    if format == Format::Dot {
                        graph.shares = document.graph.shares.clone();
                        graph.seen = document.graph.seen.clone();
                    }
                    assert_eq!(graph, document.graph);
                }
                Err(error) => {
                    assert!(matches!(error.code, Code::LimitExceeded | Code::MemoryLimit | Code::TimeLimit), "{error}")
                }
            }
        }
        Ok(())
    });
}

/// The low three bits of `choice` name a format, and the others a kind of machine or a semiring.
fn chosen_hints(choice: u8, formats: &[Format]) -> Hints {
    const MACHINES: [MachineKind; 3] = [MachineKind::Mealy, MachineKind::Moore, MachineKind::Dfa];
    let [format, kind] = [choice & 7, choice >> 3].map(|number| usize::from(number).checked_sub(1));
    let family = kind.and_then(|kind| FAMILIES.get(kind.checked_sub(MACHINES.len())?));
    Hints {
        format: format.and_then(|place| formats.get(place)).copied(),
        machine: kind.and_then(|place| MACHINES.get(place)).copied(),
        semiring: family.map(|family| family.example.into()),
        ..Hints::default()
    }
}
