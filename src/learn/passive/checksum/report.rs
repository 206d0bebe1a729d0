//! What a fit has shown, and what the frames leave open.

use hashbrown::HashSet;
use serde::{Deserialize, Serialize};

use super::evidence::WeighedCheck;
use crate::budget::Budget;
use crate::error::name_lines;
use crate::error::{Code, Error, Result};
use crate::model::checksum::{BitSpan, Capture, CheckFunction, FrameCheck, FrameFormat, Negation, Sum, SumOperation};

/// With fewer distinct frames, an unknown CRC of 8 bits cannot be told from chance.
const ENOUGH_FRAMES: usize = 8;
/// Every list of sessions shows the report, so its lists of lines are cut here.
const MOST_LINES: usize = 1000;

/// It is stored, and the API shows it.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct FitReport {
    pub frames: usize,
    pub distinct: usize,
    /// One for each check.
    pub checks: Vec<CheckEvidence>,
    pub corrupt: Vec<usize>,
    /// The lines of each device, if there are several.
    pub devices: Vec<Vec<usize>>,
    /// What the frames leave open, each with what would settle it.
    pub open: Vec<String>,
    /// All of this, as lines of text.
    pub shown: String,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct CheckEvidence {
    independent_frames: usize,
    agreeing_bits: u64,
    fitted_bits: u64,
}

impl FitReport {
    pub(super) fn new(capture: &Capture, format: &FrameFormat, found: &[WeighedCheck], budget: Budget) -> Result<Self> {
        let mut corrupt = Vec::new();
        let mut devices = vec![Vec::new(); format.devices()];
        let mut good: Vec<&[u8]> = Vec::new();
        for frame in &capture.frames {
            budget.check()?;
            match format.device_of(&frame.bytes) {
                Some(device) => {
                    devices[device].push(frame.line);
                    good.push(&frame.bytes);
                }
                None => corrupt.push(frame.line),
            }
        }
        let evidence = |found: &WeighedCheck| CheckEvidence {
            independent_frames: found.independent,
            agreeing_bits: found.agreeing_bits.floor() as u64,
            fitted_bits: found.fitted_bits.ceil() as u64,
        };
        let mut open: Vec<String> = format.checks.iter().flat_map(|check| left_open(check, &good)).collect();
        let mut said = HashSet::new();
        open.retain(|sentence| said.insert(sentence.clone()));
        let mut report = Self {
            frames: capture.frames.len(),
            distinct: count_distinct(capture),
            checks: found.iter().map(evidence).collect(),
            corrupt,
            devices: if devices.len() > 1 { devices } else { Vec::new() },
            open,
            shown: String::new(),
        };
        report.shown = report.lines().join("\n");
        report.corrupt.truncate(MOST_LINES);
        report.devices.iter_mut().for_each(|lines| lines.truncate(MOST_LINES));
        Ok(report)
    }

    fn lines(&self) -> Vec<String> {
        let agreeing = self.frames - self.corrupt.len();
        let repeated = match self.distinct {
            distinct if distinct < self.frames => format!(" Repeats count for nothing, and {distinct} frames differ."),
            _ => String::new(),
        };
        let mut lines = vec![format!("{agreeing} of {} frames agree.{repeated}", self.frames)];
        for (place, CheckEvidence { independent_frames, agreeing_bits, fitted_bits }) in self.checks.iter().enumerate()
        {
            let subject = if self.checks.len() > 1 { format!("Check {}", place + 1) } else { "The check".into() };
            lines.push(format!(
                "{subject} explains {agreeing_bits} bits in {independent_frames} independent frames, and \
                 {fitted_bits} bits were fitted: {} bits to spare.",
                agreeing_bits.saturating_sub(*fitted_bits)
            ));
        }
        if !self.corrupt.is_empty() {
            lines.push(format!("Corrupt: {}.", name_lines(&self.corrupt)));
        }
        if !self.devices.is_empty() {
            lines.push(format!("There are {} devices, which differ by a constant:", self.devices.len()));
            let named = (0..).zip(&self.devices).filter(|(_, lines)| !lines.is_empty());
            lines.extend(named.map(|(device, lines)| format!("  device {device}: {}", name_lines(lines))));
        }
        lines.extend(self.open.iter().map(|sentence| format!("Open: {sentence}")));
        lines
    }
}

fn count_distinct(capture: &Capture) -> usize {
    capture.frames.iter().map(|frame| &frame.bytes).collect::<HashSet<_>>().len()
}

/// Why there is no model. The search `is_promising` if a check has fitted, with too little to spare.
pub(super) fn failure(capture: &Capture, is_promising: bool) -> Error {
    let distinct = count_distinct(capture);
    let counted = format!("{distinct} different frame{}", if distinct == 1 { "" } else { "s" });
    let advice = "Capture a dozen or more, which differ in as many bytes as possible. Repeats do not help.";
    if is_promising {
        Code::TooFew
            .because(format!("too few frames: a checksum fits the {counted}, but chance could explain it. {advice}"))
    } else if distinct < ENOUGH_FRAMES {
        Code::TooFew.because(format!("too few frames: {counted} cannot tell a checksum from chance. {advice}"))
    } else {
        Code::NoFit.because(format!(
            "no checksum fits the {counted}: no CRC, LFSR digest, sum, xor, Fletcher sum or polynomial hash. The frames \
             may be of several kinds, shifted against each other, escaped or whitened, or more than a tenth may be corrupt."
        ))
    }
}

/// For a check that fits the `good` frames.
fn left_open(check: &FrameCheck, good: &[&[u8]]) -> Vec<String> {
    let mut open = Vec::new();
    let lengths: HashSet<usize> =
        good.iter().filter_map(|frame| Some(check.covers.range(frame.len())?.len())).collect();
    if lengths.len() == 1 {
        let unknown = match &check.function {
            CheckFunction::Crc(_) => "init cannot be told from xorout",
            CheckFunction::Digest(_) => "the keys may count from the end of the frame",
            _ => "the constant may depend on the length",
        };
        open.push(format!("all frames have one length, so {unknown}. A frame of another length would settle it."));
    }
    for span in steady_ends(check, good) {
        open.push(format!(
            "the {span} never vary, so the frames do not show which of them are covered. A frame in which they differ, \
             as from another device, would settle it."
        ));
    }
    if could_have_other_modulus(check, good) {
        open.push("the sums never reach their modulus, so that is a guess. A longer frame would settle it.".into());
    }
    if let CheckFunction::Sum(Sum { operation, negation, units, width, .. }) = check.function
        && (operation == SumOperation::Xor || negation != Negation::None)
        && units.bits == width
    {
        open.push(format!(
            "the covered {} and the field add up to a constant, so any of them could be the field. No capture shows \
             which, but knowing what the others mean does.",
            units.noun()
        ));
    }
    open
}

/// The bytes at either end that are the same in all `good` frames, if the covered ones reach them.
fn steady_ends(check: &FrameCheck, good: &[&[u8]]) -> Vec<BitSpan> {
    let shortest = good.iter().map(|frame| frame.len()).min().unwrap_or(0);
    let steady_bits = |byte: fn(&[u8], usize) -> u8| {
        let is_steady = |&place: &usize| good.iter().all(|frame| byte(frame, place) == byte(good[0], place));
        8 * (0..shortest).take_while(is_steady).count() as i32
    };
    let header = steady_bits(|frame, place| frame[place]);
    let trailer = steady_bits(|frame, place| frame[frame.len() - 1 - place]);
    let BitSpan { start, end } = check.covers;
    let mut spans = Vec::new();
    spans.extend((header > 0 && start <= header).then_some(BitSpan { start: 0, end: header }));
    spans.extend((trailer > 0 && (-trailer..=0).contains(&end)).then_some(BitSpan { start: -trailer, end: 0 }));
    spans
}

fn could_have_other_modulus(check: &FrameCheck, good: &[&[u8]]) -> bool {
    let mut other = check.clone();
    match &mut other.function {
        CheckFunction::Fletcher(fletcher) => fletcher.modulus -= 1,
        CheckFunction::Sum(sum) if sum.operation == SumOperation::Add && sum.negation == Negation::None => {
            sum.operation = SumOperation::AddModuloOnes;
        }
        _ => return false,
    }
    good.iter().all(|frame| other.device_of(frame).is_some())
}
