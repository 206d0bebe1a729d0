//! A seeded mutator for the parsers, and the inputs that `cargo fuzz` has found.

use fastrand::Rng;

use super::SAMPLES;
use super::dialects::{readable, unreadable};
use crate::io::fuzzing;
use crate::model::FAMILIES;

const ROUNDS: usize = 5000;
const PIECES: &str = "\" \\ ' < > { } [ ] ( ) , ; : = / | * # ^ - -> + & @ . e x i ε é ⟨ 0 1 -1 99999999999999999999 1e9999 \
    x^9999 1/0 \t \n \r \0 \u{a0} -- // /* <eps> @0@ <br/> \\x \\e \\n [^ &# Infinity label= strict subgraph __start0 doublecircle";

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

fn check(target: fn(&[u8]), input: &[u8]) {
    assert!(std::panic::catch_unwind(|| target(input)).is_ok(), "{:?}", String::from_utf8_lossy(input));
}

fn fuzz_files(target: fn(&[u8]), is_sample: fn(&str) -> bool) {
    let files = readable().into_iter().map(|case| case.0).chain(unreadable().into_iter().map(|case| case.0));
    let corpus: Vec<String> = files.chain(SAMPLES.map(String::from)).filter(|text| is_sample(text)).collect();
    let mut rng = Rng::with_seed(1);
    for _ in 0..ROUNDS {
        let mut input = mutate(&corpus, &mut rng);
        input.push(if rng.bool() { b'\n' } else { rng.u8(..128) });
        check(target, &input);
    }
}

#[test]
fn json() {
    fuzz_files(fuzzing::json, |text| text.starts_with('{'));
}

#[test]
fn dot() {
    fuzz_files(fuzzing::dot, |text| text.contains("digraph"));
}

#[test]
fn att() {
    fuzz_files(fuzzing::att, |text| text.starts_with(['0', '1', '4', '{']));
}

#[test]
fn alma() {
    fuzz_files(fuzzing::alma, |text| text.starts_with(['#', '3']) || text.starts_with("//"));
}

#[test]
fn weights() {
    let corpus = ["-12", "3/4", "0.75e-3", "2-3i", "x^2 - 1/2*x + 3", "-inf", "true", "1_000", "+.5"].map(String::from);
    let mut rng = Rng::with_seed(1);
    for _ in 0..ROUNDS {
        let semiring = rng.choice(FAMILIES.iter()).unwrap().example;
        check(fuzzing::weights, &[semiring.as_bytes(), b" ", &mutate(&corpus, &mut rng)].concat());
    }
}
