//! The answered words of a sample, as the exchanges that state merging reads.

use super::tree::{Exchange, MergeTree, NONE, START};
use crate::budget::Budget;
use crate::error::{Code, Error, Result, quote};
use crate::learn::passive::sample::{Sample, SampleWord};
use crate::model::ModelKind;
use crate::model::machine::{Label, Machine, MachineKind, mask_advice, side_by_side};
use crate::model::word::{Alphabet, Names, Symbol, Word};

pub(super) struct LoggedTrace {
    pub line: usize,
    /// A label is the output of the symbol after the alphabet, which leads nowhere.
    pub exchanges: Vec<Exchange>,
}

pub(super) struct Traces {
    pub kind: MachineKind,
    pub alphabet: Alphabet,
    pub outputs: Names,
    /// In the order of their words, so that the order of a file does not matter.
    pub all: Vec<LoggedTrace>,
}

impl Traces {
    pub fn of(sample: &Sample, kind: MachineKind, budget: Budget) -> Result<Self> {
        if kind.is_mealy() && !sample.kind().is_mealy() {
            return Err(
                Code::InvalidRequest.because("a Mealy machine needs an output for each step, and the sample has none")
            );
        }
        let mut words: Vec<SampleWord> = sample.words().filter(|entry| entry.answer.is_some()).collect();
        if words.is_empty() {
            return Err(
                Code::InvalidRequest.because("a machine needs outputs or labels, and the sample has only words")
            );
        }
        words.sort_by_key(|entry| entry.word);
        let mut traces = Self { kind, alphabet: sample.alphabet().clone(), outputs: Names::default(), all: Vec::new() };
        let reading = ModelKind::from(kind);
        for SampleWord { line, word, answer } in words {
            budget.tick(traces.all.len())?;
            let mut outputs = Vec::new();
            for text in answer.map(|answer| sample.texts(answer)).unwrap_or_default() {
                outputs.push(traces.label(&text, &reading).map_err(|error| error.at(format_args!("line {line}")))?);
            }
            let exchanges = traces.exchanges(word, &outputs);
            traces.all.push(LoggedTrace { line, exchanges });
        }
        Ok(traces)
    }

    fn label(&mut self, text: &str, reading: &ModelKind) -> Result<Label> {
        if self.kind != MachineKind::Dfa {
            return Ok(self.outputs.intern(text));
        }
        Ok(self.outputs.intern(&reading.print(&reading.parse(text)?)))
    }

    /// The `outputs` are those of the last steps of `word`.
    fn exchanges(&self, word: &[Symbol], outputs: &[Label]) -> Vec<Exchange> {
        if self.kind.is_mealy() {
            return word.iter().copied().zip(outputs.iter().copied()).collect();
        }
        let first_labelled = word.len() + 1 - outputs.len();
        let mut exchanges = Vec::new();
        for length in 0..=word.len() {
            exchanges.extend(length.checked_sub(1).map(|last| (word[last], NONE)));
            exchanges.extend(length.checked_sub(first_labelled).map(|place| (self.end(), outputs[place])));
        }
        exchanges
    }

    pub fn end(&self) -> Symbol {
        self.alphabet.len() as Symbol
    }

    /// Unless the traces are unreliable, two that contradict each other are an error.
    pub fn tree(&self, traces: &[&LoggedTrace], is_unreliable: bool, budget: Budget) -> Result<MergeTree> {
        let mut tree = MergeTree::new();
        for (number, trace) in traces.iter().enumerate() {
            budget.check()?;
            let mut state = START;
            for (step, &exchange) in trace.exchanges.iter().enumerate() {
                let known = tree.child(state, exchange.0).map(|edge| tree[edge].output);
                if !is_unreliable && known.is_some_and(|output| output != exchange.1) {
                    return Err(self.contradiction(&traces[..number], trace, step));
                }
                let edge = tree.record(state, exchange);
                state = if exchange.0 == self.end() { state } else { edge };
            }
        }
        Ok(tree)
    }

    /// The exchange of `trace` at this `step` differs from that of one of the `earlier` traces.
    fn contradiction(&self, earlier: &[&LoggedTrace], trace: &LoggedTrace, step: usize) -> Error {
        let start = &trace.exchanges[..=step];
        let has_same_inputs = |other: &&&LoggedTrace| {
            let inputs = other.exchanges.iter().map(|exchange| exchange.0).take(start.len());
            inputs.eq(start.iter().map(|exchange| exchange.0))
        };
        let mut pair = [*earlier.iter().find(has_same_inputs).unwrap_or(&trace), trace];
        pair.sort_by_key(|trace| trace.line);
        let word: Word = start.iter().map(|exchange| exchange.0).filter(|&symbol| symbol != self.end()).collect();
        let [first, second] = pair.map(|trace| {
            let outputs = trace.exchanges[..=step].iter().filter(|exchange| exchange.1 != NONE);
            outputs.map(|exchange| self.outputs.name(exchange.1)).collect::<Vec<&str>>()
        });
        let [first_line, second_line] = pair.map(|trace| format!("line {}", trace.line));
        let [first_output, second_output] = [&first, &second].map(|outputs| outputs[outputs.len() - 1]);
        let difference = if first.len() == word.len() {
            let table = side_by_side(&self.alphabet, &word, [(&first_line, &first), (&second_line, &second)]);
            format!("the same inputs got different outputs, at step {}:\n{table}\n", word.len())
        } else {
            let shown = self.alphabet.show(&word);
            format!("the word {shown} has the labels {} and {}. ", quote(first_output), quote(second_output))
        };
        let advice = match mask_advice(first_output, second_output) {
            Some(_) => "If that part of an output is a nonce or a time, take it out of the file.",
            None => "If a few answers are wrong, give --unreliable, or \"unreliable\": true, and they are outvoted.",
        };
        Code::ConflictingAnswer
            .because(format!("{first_line} and {second_line} contradict each other: {difference}{advice}"))
    }

    /// Calls `visit` with each exchange of `trace`, and the state of `machine` that it is made in.
    pub fn follow(&self, machine: &Machine, trace: &LoggedTrace, mut visit: impl FnMut(usize, Exchange)) {
        let mut state = machine.start;
        for &exchange in &trace.exchanges {
            visit(state, exchange);
            if exchange.0 != self.end() {
                state = machine.next(state, exchange.0);
            }
        }
    }

    /// Where `machine` keeps the output that `symbol` has in `state`.
    pub fn place_of_output(&self, state: usize, symbol: Symbol) -> usize {
        if self.kind.is_mealy() { state * self.alphabet.len() + symbol as usize } else { state }
    }

    /// `machine` numbers its outputs as the traces do.
    pub fn is_predicted(&self, machine: &Machine, trace: &LoggedTrace) -> bool {
        let mut is_predicted = true;
        self.follow(machine, trace, |state, (symbol, output)| {
            is_predicted &= output == NONE || machine.labels[self.place_of_output(state, symbol)] == output;
        });
        is_predicted
    }
}
