//! An automaton as a program: its states are registers, and entry (i, j) of a matrix is what j takes from i.

use super::numbers::Numbers;
use crate::model::weighted::automaton::Automaton;
use crate::model::word::{Alphabet, alike};

pub(super) type Square<W> = Vec<Vec<W>>;

#[derive(Clone)]
pub(super) struct Registers<R: Numbers> {
    pub ring: R,
    pub initial: Vec<R::Weight>,
    /// One for each class of symbols that act alike.
    pub matrices: Vec<Square<R::Weight>>,
    pub finals: Vec<R::Weight>,
    /// For each symbol.
    class_of: Vec<usize>,
    /// The registers that are the constant and the result. They stay as they are.
    pub constant: Option<usize>,
    pub result: Option<usize>,
    /// Whether each register must go on taking only from itself and from those before it.
    pub keeps_order: bool,
}

impl<R: Numbers> Registers<R> {
    pub fn of(automaton: &Automaton<R>) -> Self {
        let ring = automaton.semiring().clone();
        let count = automaton.states();
        let mut moves = vec![Vec::new(); automaton.alphabet().len()];
        for (from, symbol, to, weight) in automaton.transitions() {
            moves[symbol as usize].push((from, to, ring.print(weight)));
        }
        let classes = alike(moves);
        let mut class_of = vec![0; automaton.alphabet().len()];
        for (class, members) in classes.iter().enumerate() {
            for &symbol in members {
                class_of[symbol as usize] = class;
            }
        }
        let mut matrices = vec![vec![vec![ring.zero(); count]; count]; classes.len()];
        for (from, symbol, to, weight) in automaton.transitions() {
            matrices[class_of[symbol as usize]][from][to] = weight.clone();
        }
        Self {
            initial: automaton.initial(),
            finals: automaton.finals(),
            ring,
            matrices,
            class_of,
            constant: None,
            result: None,
            keeps_order: false,
        }
    }

    /// The same function, in other registers.
    pub fn with(&self, initial: Vec<R::Weight>, matrices: Vec<Square<R::Weight>>, finals: Vec<R::Weight>) -> Self {
        Self {
            ring: self.ring.clone(),
            initial,
            matrices,
            finals,
            class_of: self.class_of.clone(),
            constant: None,
            result: None,
            keeps_order: false,
        }
    }

    pub fn with_order(&self, keeps_order: bool) -> Self {
        let mut copy = self.clone();
        copy.keeps_order = keeps_order;
        copy
    }

    pub fn with_free_result(&self) -> Self {
        Self { result: None, ..self.clone() }
    }

    pub fn into_automaton(self, alphabet: &Alphabet) -> Automaton<R> {
        let rows = (0..self.len()).flat_map(|from| self.class_of.iter().map(move |&class| (class, from)));
        let rows = rows.map(|(class, from)| self.matrices[class][from].clone()).collect();
        Automaton::from_rows(self.ring, alphabet.clone(), self.initial, rows, self.finals).trimmed()
    }

    pub fn len(&self) -> usize {
        self.initial.len()
    }

    pub fn is_fixed(&self, register: usize) -> bool {
        self.constant == Some(register) || self.result == Some(register)
    }

    /// Whether a multiple of `source` may be added to `target`.
    pub fn may_add(&self, target: usize, source: usize) -> bool {
        !self.is_fixed(target) && source != target && (source < target || !self.keeps_order)
    }

    pub fn is_triangular(&self) -> bool {
        let mut rows = self.matrices.iter().flat_map(|matrix| matrix.iter().enumerate());
        rows.all(|(from, row)| row[..from].iter().all(|weight| self.ring.is_zero(weight)))
    }

    pub fn cost(&self) -> f64 {
        let weights = self.matrices.iter().flatten().flatten().chain(&self.initial).chain(&self.finals);
        weights.map(|weight| self.ring.cost(weight)).sum()
    }

    /// From now on the register `target` holds `times` the register `source` more.
    pub fn add(&mut self, target: usize, times: &R::Weight, source: usize) {
        let ring = &self.ring;
        let less = ring.neg(times);
        let add = |row: &mut [R::Weight], to: usize, times: &R::Weight, from: usize| {
            row[to] = ring.add(&row[to], &ring.mul(times, &row[from]));
        };
        for matrix in &mut self.matrices {
            for row in matrix.iter_mut() {
                add(row, target, times, source);
            }
            let taken = matrix[target].clone();
            ring.add_scaled(&mut matrix[source], &less, &taken);
        }
        add(&mut self.initial, target, times, source);
        add(&mut self.finals, source, &less, target);
    }

    /// From now on the `register` holds `unit` times as much. Does nothing unless that is a unit.
    pub fn scale(&mut self, register: usize, unit: &R::Weight) {
        let ring = &self.ring;
        let Some(inverse) = ring.inverse(unit) else { return };
        for matrix in &mut self.matrices {
            for row in matrix.iter_mut() {
                row[register] = ring.mul(&row[register], unit);
            }
            for weight in &mut matrix[register] {
                *weight = ring.mul(weight, &inverse);
            }
        }
        self.initial[register] = ring.mul(&self.initial[register], unit);
        self.finals[register] = ring.mul(&self.finals[register], &inverse);
    }

    fn swap(&mut self, a: usize, b: usize) {
        for matrix in &mut self.matrices {
            matrix.swap(a, b);
            for row in matrix {
                row.swap(a, b);
            }
        }
        self.initial.swap(a, b);
        self.finals.swap(a, b);
    }

    /// Makes the register at `place` the `combination` of those from there on, or a divisor of that. Euclid's algorithm
    /// leaves one coefficient, and each of its steps adds one register to another.
    pub fn adopt(&mut self, place: usize, mut combination: Vec<R::Weight>) {
        let ring = self.ring.clone();
        let mut used: Vec<usize> = (0..combination.len()).filter(|&i| !ring.is_zero(&combination[i])).collect();
        let Some(mut kept) = used.pop() else { return };
        for mut other in used {
            while !ring.is_zero(&combination[other]) {
                let (times, rest) = ring.div_rem(&combination[other], &combination[kept]);
                self.add(place + kept, &times, place + other);
                combination[other] = rest;
                if !ring.is_zero(&combination[other]) {
                    std::mem::swap(&mut kept, &mut other);
                }
            }
        }
        self.scale(place + kept, &combination[kept]);
        self.swap(place, place + kept);
    }

    /// Makes the result a register of its own, in the place of the last that it can be.
    pub fn isolate_result(&mut self) {
        let ring = self.ring.clone();
        let divides_all = |divisor: &R::Weight| {
            let is_multiple = |weight| ring.mul(&ring.quotient(weight, divisor), divisor) == *weight;
            !ring.is_zero(divisor) && self.finals.iter().all(is_multiple)
        };
        let Some(result) = (0..self.len()).rfind(|&place| !self.is_fixed(place) && divides_all(&self.finals[place]))
        else {
            return;
        };
        for source in (0..self.len()).filter(|&source| source != result) {
            self.add(result, &ring.quotient(&self.finals[source], &self.finals[result]), source);
        }
        self.scale(result, &self.finals[result].clone());
        self.result = Some(result);
    }
}
