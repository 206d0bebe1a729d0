//! A seeded mutator for the parsers. `WFALEARN_FUZZ_ROUNDS` and `WFALEARN_FUZZ_SEED` make it run longer, and elsewhere.
//!
//! An input fails if it panics, takes more memory than the limits allow, or is read and cannot be written again.

use fastrand::Rng;

use super::SAMPLES;
use super::dialects::{readable, unreadable};
use crate::budget::Budget;
use crate::error::{Code, Result};
use crate::io::document::Document;
use crate::io::file::read_within;
use crate::io::output::Output;
use crate::io::{Format, Hints, Reader};
use crate::limits::Limits;
use crate::memory;
use crate::model::machine::MachineKind;
use crate::model::{FAMILIES, ModelKind};

#[global_allocator]
static ALLOCATOR: memory::Counting = memory::Counting;

const MEBIBYTES: u32 = 16;
const MOST_CHECKS: usize = 200_000;
const PIECES: &str = "\" \\ ' < > { } [ ] ( ) , ; : = / | * # ^ - -> + & @ . e x i ε é ⟨ 0 1 -1 99999999999999999999 1e9999 \
    x^9999 1/0 \t \n \r \0 \u{a0} -- // /* <eps> @0@ <br/> \\x \\e \\n [^ &# Infinity label= strict subgraph __start0 doublecircle";

fn setting(name: &str, default: u64) -> u64 {
    std::env::var(name).map_or(default, |text| text.parse().unwrap())
}

fn mutate(corpus: &[String], rng: &mut Rng) -> Vec<u8> {
    let mut bytes = rng.choice(corpus).unwrap().as_bytes().to_vec();
    for _ in 0..rng.usize(1..5) {
        let start = rng.usize(..=bytes.len());
        let end = bytes.len().min(start + rng.usize(..8));
        let other = rng.choice(corpus).unwrap().as_bytes();
        let piece = match rng.u8(..20) {
            0 => vec![rng.u8(..)],
            1 => bytes[start..end].repeat(rng.usize(..300)),
            2..=5 => other.iter().skip(rng.usize(..other.len())).take(rng.usize(..30)).copied().collect(),
            6..=8 => " ".repeat(rng.usize(..2)).into(),
            _ => rng.choice(PIECES.split(' ').collect::<Vec<_>>()).unwrap().into(),
        };
        bytes.splice(start..if rng.bool() { end } else { start }, piece);
    }
    bytes
}

fn fuzz(corpus: &[String], parse: impl Fn(&[u8], &mut Rng, Reader) -> Result<()>) {
    let limits = Limits { max_memory: MEBIBYTES, ..Limits::DEFAULT };
    let mut rng = Rng::with_seed(setting("WFALEARN_FUZZ_SEED", 1));
    for _ in 0..setting("WFALEARN_FUZZ_ROUNDS", 5000) {
        let bytes = mutate(corpus, &mut rng);
        let (start, checks) = (memory::held(), std::cell::Cell::new(0));
        let check = || {
            let held = (memory::held() - start).max(0) as usize;
            assert!(held >> 20 < 4 * MEBIBYTES as usize, "it holds {held} bytes");
            checks.set(checks.get() + 1);
            limits.computation_memory().check("it", held)?;
            if checks.get() < MOST_CHECKS { Ok(()) } else { Err(Code::TimeLimit.because("it takes too long")) }
        };
        let attempt = || parse(&bytes, &mut rng, Reader { limits: &limits, budget: Budget::new(&check) });
        let outcome = std::panic::catch_unwind(std::panic::AssertUnwindSafe(attempt));
        let is_sound = outcome.is_ok_and(|outcome| outcome.err().is_none_or(|error| error.code != Code::Internal));
        assert!(is_sound, "{:?}", String::from_utf8_lossy(&bytes));
    }
}

fn fuzz_files(formats: &[Format], is_sample: fn(&str) -> bool) {
    let files = readable().into_iter().map(|case| case.0).chain(unreadable().into_iter().map(|case| case.0));
    let corpus: Vec<String> = files.chain(SAMPLES.map(String::from)).filter(|text| is_sample(text)).collect();
    fuzz(&corpus, |bytes, rng, reader| {
        let mut hints = Hints { format: rng.choice(formats).copied().filter(|_| rng.bool()), ..Hints::default() };
        match rng.u8(..4) {
            0 => hints.semiring = Some(rng.choice(FAMILIES.iter()).unwrap().example.into()),
            1 if formats.contains(&Format::Dot) => {
                hints.machine = rng.choice([MachineKind::Mealy, MachineKind::Moore, MachineKind::Dfa])
            }
            _ => {}
        }
        let model = read_within(bytes, &hints, reader)?.model;
        let document = Document::of(&model, reader.budget)?;
        let hints = Hints { machine: model.kind.machine(), ..Hints::default() };
        match read_within(Output::plain(Format::Dot).write(&model, reader)?.as_bytes(), &hints, reader) {
            Ok(again) => assert_eq!(Document::of(&again.model, reader.budget)?.graph, document.graph),
            Err(error) => {
                assert!(matches!(error.code, Code::LimitExceeded | Code::MemoryLimit | Code::TimeLimit), "{error}")
            }
        }
        Ok(())
    });
}

#[test]
fn dot() {
    fuzz_files(&[Format::Dot, Format::Vcsn, Format::Aalpy, Format::Learnlib, Format::Fstdraw], |text| {
        text.contains("digraph")
    });
}

#[test]
fn att() {
    fuzz_files(&[Format::Att, Format::Openfst, Format::Hfst, Format::K2], |text| {
        text.starts_with(['0', '1', '4', '{'])
    });
}

#[test]
fn alma() {
    fuzz_files(&[Format::Alma], |text| text.starts_with(['#', '3']) || text.starts_with("//"));
}

#[test]
fn weights() {
    let corpus = ["-12", "3/4", "0.75e-3", "2-3i", "x^2 - 1/2*x + 3", "-inf", "true", "1_000", "+.5"].map(String::from);
    let kinds: Vec<ModelKind> = FAMILIES.iter().map(|family| ModelKind::named(family.example).unwrap()).collect();
    fuzz(&corpus, |bytes, rng, reader| {
        let kind = rng.choice(&kinds).unwrap();
        let printed = kind.print(&kind.parse_within(&String::from_utf8_lossy(bytes), reader.limits)?);
        assert_eq!(kind.print(&kind.parse_within(&printed, reader.limits)?), printed);
        reader.budget.check()
    });
}
