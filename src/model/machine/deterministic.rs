//! A complete, deterministic machine whose outputs are text.

use std::collections::BTreeMap;

use crate::error::{Code, Result, quote};
use crate::model::word::{Alphabet, Names, Symbol};

/// An output, by its number among a machine's.
pub(crate) type Label = u32;

/// By state and input, the replies of the transitions that have several. Each has its share, and the commonest is first.
pub(crate) type ReplyShares = BTreeMap<(u32, Symbol), Vec<(String, f64)>>;

/// By state and input, how often a sample took each transition. It is empty unless the machine was fitted to one.
pub(crate) type SeenCounts = BTreeMap<(u32, Symbol), u64>;

/// Where a machine's outputs are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum MachineKind {
    /// On the transitions: a word gets one output for each symbol.
    Mealy,
    /// On the states: a word gets the output of the state that it ends in.
    Moore,
    /// A Moore machine whose outputs are `"0"` and `"1"`.
    Dfa,
}

impl MachineKind {
    pub(crate) fn is_mealy(self) -> bool {
        self == Self::Mealy
    }

    /// Fails unless `outputs` are an answer to `word`.
    pub(crate) fn check_answer(self, alphabet: &Alphabet, word: &[Symbol], outputs: &[impl AsRef<str>]) -> Result<()> {
        let (wanted, why) = if self.is_mealy() { (word.len(), "one for each symbol") } else { (1, "the last") };
        if outputs.len() != wanted {
            let word = alphabet.show(word);
            let detail = format!("the word {word} has {} outputs, and must have {wanted}: {why}", outputs.len());
            return Err(Code::InvalidRequest.because(detail));
        }
        self.check_outputs(outputs)
    }

    fn check_outputs(self, outputs: &[impl AsRef<str>]) -> Result<()> {
        if self == Self::Dfa
            && let Some(output) = outputs.iter().map(AsRef::as_ref).find(|output| !matches!(*output, "0" | "1"))
        {
            return Err(Code::InvalidWeight.because(format!("a DFA gives \"0\" or \"1\", and not {}", quote(output))));
        }
        Ok(())
    }
}

/// A Mealy machine, a Moore machine or a DFA. Its states are numbered from zero.
#[derive(Clone, Debug)]
pub struct Machine {
    pub(crate) kind: MachineKind,
    pub(crate) alphabet: Alphabet,
    pub(crate) states: usize,
    pub(crate) start: usize,
    /// For each state and symbol.
    pub(crate) targets: Vec<u32>,
    /// For each state and symbol of a Mealy machine; otherwise for each state.
    pub(crate) labels: Vec<Label>,
    pub(crate) names: Names,
    pub(crate) shares: ReplyShares,
    pub(crate) seen: SeenCounts,
}

impl Machine {
    /// A machine that starts in state zero. `targets` has a row for each state, with an entry for each symbol.
    /// `outputs` has one for each of those entries in a Mealy machine, and otherwise one for each state.
    pub fn new(
        kind: MachineKind,
        alphabet: Alphabet,
        targets: &[Vec<usize>],
        outputs: &[impl AsRef<str>],
    ) -> Result<Self> {
        let states = targets.len();
        let symbols = alphabet.len();
        let invalid = |detail: String| Err(Code::InvalidRequest.because(detail));
        if states == 0 {
            return invalid("a machine needs a state to start in".into());
        }
        for (state, row) in targets.iter().enumerate() {
            if row.len() != symbols || row.iter().any(|&target| target >= states) {
                return invalid(format!("state {state} must have {symbols} targets, each below {states}"));
            }
        }
        let wanted = if kind.is_mealy() { states * symbols } else { states };
        if outputs.len() != wanted {
            return invalid(format!("the machine has {} outputs, and must have {wanted}", outputs.len()));
        }
        kind.check_outputs(outputs)?;
        let mut names = Names::default();
        let labels = outputs.iter().map(|output| names.intern(output.as_ref())).collect();
        let targets = targets.iter().flatten().map(|&target| target as u32).collect();
        Ok(Self {
            kind,
            alphabet,
            states,
            start: 0,
            targets,
            labels,
            names,
            shares: ReplyShares::new(),
            seen: SeenCounts::new(),
        })
    }

    /// Where its outputs are.
    pub fn kind(&self) -> MachineKind {
        self.kind
    }

    /// Its inputs.
    pub fn alphabet(&self) -> &Alphabet {
        &self.alphabet
    }

    /// How many states it has.
    pub fn states(&self) -> usize {
        self.states
    }

    /// The state in which every word begins.
    pub fn start(&self) -> usize {
        self.start
    }

    /// The state that `symbol` leads to, and the output on the way: a Mealy machine's own, or else that state's.
    ///
    /// # Panics
    /// If there is no such state or symbol.
    pub fn step(&self, state: usize, symbol: Symbol) -> (usize, &str) {
        assert!((symbol as usize) < self.alphabet.len(), "there is no symbol {symbol}");
        (self.next(state, symbol), self.names.name(self.step_label(state, symbol)))
    }

    /// The replies of a Mealy machine's transition that has several, each with its share. The first is the commonest, and
    /// is the one that [`step`](Self::step) gives. Any other transition has none.
    pub fn shares(&self, state: usize, symbol: Symbol) -> &[(String, f64)] {
        self.shares.get(&(state as u32, symbol)).map_or(&[], Vec::as_slice)
    }

    /// How often the sample that it was fitted to took a transition. With zero, the transition is a guess.
    pub fn seen(&self, state: usize, symbol: Symbol) -> Option<u64> {
        self.seen.get(&(state as u32, symbol)).copied()
    }

    /// What it answers to `word`: an output for each symbol if it is a Mealy machine, and otherwise one.
    pub fn outputs(&self, word: &[impl AsRef<str>]) -> Result<Vec<&str>> {
        Ok(self.answer(&self.alphabet.word(word)?))
    }

    pub(crate) fn answer(&self, word: &[Symbol]) -> Vec<&str> {
        self.read_off(self.start, word, |label| self.names.name(label))
    }

    /// What it would answer to `word`, if it began in `state`.
    pub(crate) fn response(&self, state: usize, word: &[Symbol]) -> Vec<Label> {
        self.read_off(state, word, |label| label)
    }

    fn read_off<T>(&self, mut state: usize, word: &[Symbol], read: impl Fn(Label) -> T) -> Vec<T> {
        if !self.kind.is_mealy() {
            return vec![read(self.labels[self.run(state, word)])];
        }
        let mut outputs = Vec::with_capacity(word.len());
        for &symbol in word {
            outputs.push(read(self.step_label(state, symbol)));
            state = self.next(state, symbol);
        }
        outputs
    }

    pub(crate) fn next(&self, state: usize, symbol: Symbol) -> usize {
        self.targets[state * self.alphabet.len() + symbol as usize] as usize
    }

    pub(crate) fn run(&self, state: usize, word: &[Symbol]) -> usize {
        word.iter().fold(state, |state, &symbol| self.next(state, symbol))
    }

    /// The output that is seen when `symbol` is given in `state`.
    pub(crate) fn step_label(&self, state: usize, symbol: Symbol) -> Label {
        let place =
            if self.kind.is_mealy() { state * self.alphabet.len() + symbol as usize } else { self.next(state, symbol) };
        self.labels[place]
    }

    /// A Mealy machine's states have none.
    pub(crate) fn state_label(&self, state: usize) -> Option<Label> {
        (!self.kind.is_mealy()).then(|| self.labels[state])
    }

    /// The outputs that belong to `state`: those of its transitions in a Mealy machine, and otherwise its own.
    pub(crate) fn own_labels(&self, state: usize) -> &[Label] {
        let count = if self.kind.is_mealy() { self.alphabet.len() } else { 1 };
        &self.labels[state * count..][..count]
    }

    /// For each state, each symbol with its target.
    pub(crate) fn moves(&self) -> Vec<Vec<(Symbol, usize)>> {
        let of_state = |state| self.alphabet.symbols().map(|symbol| (symbol, self.next(state, symbol))).collect();
        (0..self.states).map(of_state).collect()
    }

    /// Whether `word` takes, from `state`, a transition that was never [seen](Self::seen).
    pub(crate) fn takes_a_guess(&self, mut state: usize, word: &[Symbol]) -> bool {
        for &symbol in word {
            if self.seen(state, symbol) == Some(0) {
                return true;
            }
            state = self.next(state, symbol);
        }
        false
    }

    /// Whether no symbol leads out of `state`.
    pub(crate) fn is_sink(&self, state: usize) -> bool {
        self.alphabet.symbols().all(|symbol| self.next(state, symbol) == state)
    }

    /// The same on the symbols that it shares with `alphabet`. Any other stays where it is, with an empty output.
    pub(crate) fn over(&self, alphabet: &Alphabet) -> Self {
        let own: Vec<Option<Symbol>> = alphabet.names().iter().map(|name| self.alphabet.find(name)).collect();
        let cells = || (0..self.states).flat_map(|state| own.iter().map(move |&symbol| (state, symbol)));
        let mut machine =
            Self { alphabet: alphabet.clone(), shares: ReplyShares::new(), seen: SeenCounts::new(), ..self.clone() };
        machine.targets =
            cells().map(|(state, symbol)| symbol.map_or(state, |symbol| self.next(state, symbol)) as u32).collect();
        if self.kind.is_mealy() {
            let empty = machine.names.intern("");
            machine.labels =
                cells().map(|(state, symbol)| symbol.map_or(empty, |symbol| self.step_label(state, symbol))).collect();
        }
        machine
    }
}
