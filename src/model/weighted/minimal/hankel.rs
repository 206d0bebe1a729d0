//! A finite part of the Hankel matrix that determines an automaton.

use crate::algebra::semiring::Semiring;
use crate::error::Result;
use crate::model::weighted::automaton::Automaton;
use crate::model::word::{Alphabet, Word, extended};

/// The weights f(r·e), for E and for R = {ε} ∪ S·A, where the block f(S·E) is invertible over the
/// fractions. The automaton has `initial = f(E)·H⁻¹`, `M[a] = f(S·a·E)·H⁻¹` and `final = f(S)`.
pub(crate) struct Hankel<S: Semiring> {
    pub semiring: S,
    pub alphabet: Alphabet,
    pub suffixes: Vec<Word>,
    /// ε, then each prefix with each symbol.
    pub words: Vec<Word>,
    /// One for each of `words`.
    pub rows: Vec<Vec<S::Weight>>,
    pub block: Vec<Vec<S::Weight>>,
    pub finals: Vec<S::Weight>,
}

pub(crate) enum Realized<A> {
    Automaton(A),
    /// The table implies a weight outside the semiring for this word, so it is a counterexample.
    Escapes(Word),
}

impl<A> Realized<A> {
    pub fn map<B>(self, convert: impl FnOnce(A) -> B) -> Realized<B> {
        match self {
            Self::Automaton(automaton) => Realized::Automaton(convert(automaton)),
            Self::Escapes(word) => Realized::Escapes(word),
        }
    }
}

impl<S: Semiring> Hankel<S> {
    /// Reads the cells from `weigh`, a row at a time.
    pub fn read<E>(
        semiring: &S,
        alphabet: &Alphabet,
        prefixes: &[Word],
        suffixes: &[Word],
        mut weigh: impl FnMut(&[Word]) -> Result<Vec<S::Weight>, E>,
    ) -> Result<Self, E> {
        let successors = prefixes.iter().flat_map(|prefix| alphabet.symbols().map(|symbol| extended(prefix, symbol)));
        let words: Vec<Word> = [Word::new()].into_iter().chain(successors).collect();
        let finals = weigh(prefixes)?;
        let mut row =
            |word: &Word| weigh(&suffixes.iter().map(|suffix| [&word[..], suffix].concat()).collect::<Vec<_>>());
        Ok(Self {
            semiring: semiring.clone(),
            alphabet: alphabet.clone(),
            suffixes: suffixes.to_vec(),
            block: prefixes.iter().map(&mut row).collect::<Result<_, E>>()?,
            rows: words.iter().map(&mut row).collect::<Result<_, E>>()?,
            words,
            finals,
        })
    }

    /// The same table with `cell` applied to each weight and its column, and `end` to each final weight.
    pub fn map<T: Semiring>(
        &self,
        semiring: T,
        cell: impl Fn(&S::Weight, usize) -> T::Weight,
        end: impl Fn(&S::Weight) -> T::Weight,
    ) -> Hankel<T> {
        let all = |rows: &[Vec<S::Weight>]| {
            rows.iter().map(|row| (0..row.len()).map(|j| cell(&row[j], j)).collect()).collect()
        };
        Hankel {
            semiring,
            alphabet: self.alphabet.clone(),
            suffixes: self.suffixes.clone(),
            words: self.words.clone(),
            rows: all(&self.rows),
            block: all(&self.block),
            finals: self.finals.iter().map(end).collect(),
        }
    }

    /// The automaton whose states are the prefixes, from the coordinates of each row on the block.
    pub fn automaton(&self, mut coordinates: Vec<Vec<S::Weight>>) -> Automaton<S> {
        let initial = coordinates.remove(0);
        Automaton::from_rows(self.semiring.clone(), self.alphabet.clone(), initial, coordinates, self.finals.clone())
    }
}
