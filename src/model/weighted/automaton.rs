//! The weighted automaton itself.

use crate::algebra::linear::{Matrix, Side, Vector};
use crate::algebra::semiring::Semiring;
use crate::budget::Budget;
use crate::error::{Code, Result};
use crate::model::word::{Alphabet, Symbol};

/// A weighted automaton. The weight of a word is `initial · M[w1] ⋯ M[wm] · final`.
#[derive(Clone)]
pub struct Automaton<S: Semiring> {
    pub(super) semiring: S,
    pub(super) alphabet: Alphabet,
    pub(super) states: usize,
    pub(super) initial: Vector<S::Weight>,
    matrices: Vec<Matrix<S::Weight>>,
    pub(super) finals: Vector<S::Weight>,
}

/// A transition: from, symbol, to and weight.
pub type Transition<W> = (usize, Symbol, usize, W);

impl<S: Semiring> Automaton<S> {
    /// An automaton with one initial and one final weight for each state. Parallel transitions add up.
    pub fn new(
        semiring: S,
        alphabet: Alphabet,
        initial: Vec<S::Weight>,
        transitions: Vec<Transition<S::Weight>>,
        finals: Vec<S::Weight>,
    ) -> Result<Self> {
        let states = initial.len();
        if finals.len() != states {
            return Err(Code::InvalidRequest.because(format!("{states} initial weights, but {} final", finals.len())));
        }
        for (from, symbol, to, _) in &transitions {
            alphabet.check(&[*symbol])?;
            if *from.max(to) >= states {
                return Err(Code::UnknownState.because(format!("state {} is not among {states}", from.max(to))));
            }
        }
        Ok(Self::assemble(semiring, alphabet, initial, transitions, finals))
    }

    /// As [`new`](Self::new), for parts that are known to fit.
    pub(crate) fn assemble(
        semiring: S,
        alphabet: Alphabet,
        initial: Vec<S::Weight>,
        transitions: impl IntoIterator<Item = Transition<S::Weight>>,
        finals: Vec<S::Weight>,
    ) -> Self {
        Self::from_transitions(semiring, alphabet, initial, &mut transitions.into_iter(), finals)
    }

    fn from_transitions(
        semiring: S,
        alphabet: Alphabet,
        initial: Vec<S::Weight>,
        transitions: &mut dyn Iterator<Item = Transition<S::Weight>>,
        finals: Vec<S::Weight>,
    ) -> Self {
        let states = initial.len();
        let mut entries = vec![Vec::new(); alphabet.len()];
        for (from, symbol, to, weight) in transitions {
            if !semiring.is_zero(&weight) {
                entries[symbol as usize].push(((from as u32, to as u32), weight));
            }
        }
        let mut matrices = Vec::new();
        for entries in entries {
            matrices.push(Matrix::new(&semiring, states, entries));
        }
        let vector = |weights: Vec<S::Weight>| Vector::new(&semiring, weights.into_iter().enumerate().collect());
        Self { initial: vector(initial), finals: vector(finals), semiring, alphabet, states, matrices }
    }

    /// From the rows of all matrices, by state and then by symbol.
    pub(crate) fn from_rows(
        semiring: S,
        alphabet: Alphabet,
        initial: Vec<S::Weight>,
        rows: Vec<Vec<S::Weight>>,
        finals: Vec<S::Weight>,
    ) -> Self {
        let symbols = alphabet.len();
        let transitions = rows.into_iter().enumerate().flat_map(|(i, row)| {
            row.into_iter().enumerate().map(move |(to, weight)| (i / symbols, (i % symbols) as Symbol, to, weight))
        });
        Self::assemble(semiring, alphabet, initial, transitions, finals)
    }

    /// Where its weights live.
    pub fn semiring(&self) -> &S {
        &self.semiring
    }

    /// The symbols that it reads.
    pub fn alphabet(&self) -> &Alphabet {
        &self.alphabet
    }

    /// The number of states.
    pub fn states(&self) -> usize {
        self.states
    }

    /// The initial weight of each state.
    pub fn initial(&self) -> Vec<S::Weight> {
        self.initial.to_dense(&self.semiring, self.states)
    }

    /// The final weight of each state.
    pub fn finals(&self) -> Vec<S::Weight> {
        self.finals.to_dense(&self.semiring, self.states)
    }

    /// The transitions whose weight is not zero, by symbol.
    pub fn transitions(&self) -> impl Iterator<Item = Transition<&S::Weight>> {
        let each = self.alphabet.symbols().zip(&self.matrices);
        let all = each.flat_map(|(symbol, matrix)| {
            matrix.entries(&self.semiring).map(move |(from, to, weight)| (from, symbol, to, weight))
        });
        // Behind a pointer, it is compiled once and not for each loop over it.
        Box::new(all) as Box<dyn Iterator<Item = _> + Send + Sync>
    }

    /// The weight of the word with these symbols.
    pub fn weight(&self, word: &[impl AsRef<str>]) -> Result<S::Weight> {
        self.evaluate(&self.alphabet.word(word)?, Budget::unlimited())
    }

    pub(crate) fn evaluate(&self, word: &[Symbol], budget: Budget) -> Result<S::Weight> {
        Ok(self.output(&self.run(Side::Row, self.initial.clone(), word, budget)?))
    }

    pub(crate) fn output(&self, row: &Vector<S::Weight>) -> S::Weight {
        row.dot(&self.semiring, &self.finals)
    }

    /// The initial row, or the final column.
    pub(crate) fn start(&self, side: Side) -> &Vector<S::Weight> {
        if side == Side::Row { &self.initial } else { &self.finals }
    }

    pub(crate) fn step(&self, side: Side, vector: &Vector<S::Weight>, symbol: Symbol) -> Vector<S::Weight> {
        self.matrices[symbol as usize].apply(&self.semiring, side, vector)
    }

    /// [`step`](Self::step) for each of `vectors`.
    pub(crate) fn step_all(
        &self,
        side: Side,
        vectors: &[&Vector<S::Weight>],
        symbol: Symbol,
        budget: Budget,
    ) -> Result<Vec<Vector<S::Weight>>> {
        let matrix = &self.matrices[symbol as usize];
        if matrix.is_full() && vectors.iter().any(|vector| vector.stored() > 1) {
            return matrix.apply_to_all(&self.semiring, side, vectors, budget);
        }
        budget.map(vectors, matrix.count(), |vector| matrix.apply(&self.semiring, side, vector))
    }

    /// Takes a row through `word` from its start, or a column through it from its end.
    pub(crate) fn run(
        &self,
        side: Side,
        mut vector: Vector<S::Weight>,
        word: &[Symbol],
        budget: Budget,
    ) -> Result<Vector<S::Weight>> {
        for i in 0..word.len() {
            budget.check()?;
            vector = self.step(side, &vector, word[if side == Side::Row { i } else { word.len() - 1 - i }]);
        }
        Ok(vector)
    }

    /// The vector of each prefix of `word`, or of each suffix, from the shortest up.
    pub(crate) fn trace(&self, side: Side, word: &[Symbol], budget: Budget) -> Result<Vec<Vector<S::Weight>>> {
        let mut vectors = vec![self.start(side).clone()];
        for i in 0..word.len() {
            budget.check()?;
            vectors.push(self.step(side, &vectors[i], word[if side == Side::Row { i } else { word.len() - 1 - i }]));
        }
        Ok(vectors)
    }

    /// Every weight that is not zero.
    pub(crate) fn weights(&self) -> impl Iterator<Item = &S::Weight> {
        let ends = self.initial.entries(&self.semiring).chain(self.finals.entries(&self.semiring));
        ends.map(|(_, weight)| weight).chain(self.transitions().map(|(.., weight)| weight))
    }

    /// Roughly the multiplications that one step takes.
    pub(crate) fn step_cost(&self) -> usize {
        self.matrices.iter().map(Matrix::count).max().unwrap_or(0)
    }

    /// The same automaton with each weight mapped, if `f` maps them all.
    pub(crate) fn try_map<T: Semiring>(
        &self,
        semiring: T,
        f: impl Fn(&S::Weight) -> Option<T::Weight>,
    ) -> Option<Automaton<T>> {
        let all = |weights: Vec<S::Weight>| weights.iter().map(&f).collect::<Option<Vec<_>>>();
        let transitions = self.transitions().map(|(from, symbol, to, weight)| Some((from, symbol, to, f(weight)?)));
        let transitions: Vec<_> = transitions.collect::<Option<_>>()?;
        Some(Automaton::assemble(
            semiring,
            self.alphabet.clone(),
            all(self.initial())?,
            transitions,
            all(self.finals())?,
        ))
    }

    pub(crate) fn map<T: Semiring>(&self, semiring: T, f: impl Fn(&S::Weight) -> T::Weight) -> Automaton<T> {
        self.try_map(semiring, |weight| Some(f(weight))).expect("a total map cannot fail")
    }

    /// The automaton of the mirrored words, over a commutative semiring.
    pub(crate) fn reversed(&self) -> Self {
        let transitions = self.transitions().map(|(from, symbol, to, weight)| (to, symbol, from, weight.clone()));
        Self::assemble(self.semiring.clone(), self.alphabet.clone(), self.finals(), transitions, self.initial())
    }
}

/// One line for each weight that is not zero.
impl<S: Semiring> std::fmt::Display for Automaton<S> {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        let print = |weight| self.semiring.print(weight);
        for (state, weight) in self.initial.entries(&self.semiring) {
            writeln!(f, "-{}-> q{state}", print(weight))?;
        }
        for (from, symbol, to, weight) in self.transitions() {
            writeln!(f, "q{from} -{}, {}-> q{to}", self.alphabet.name(symbol), print(weight))?;
        }
        for (state, weight) in self.finals.entries(&self.semiring) {
            writeln!(f, "q{state} -{}->", print(weight))?;
        }
        Ok(())
    }
}
