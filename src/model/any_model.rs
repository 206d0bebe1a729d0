//! A weighted automaton over any semiring, or a machine.

use std::sync::Arc;

use hashbrown::HashMap;

use super::answer::Answer;
use super::assemble::{assemble_automaton, assemble_machine, assemble_wide};
use super::checksum::FrameFormat;
use super::graph::{Edge, Graph};
use super::kind::ModelKind;
use super::machine::{Label, Machine};
use super::spelling::Spelling;
use super::weighted::{Algebra, AnyAlgebra, AnyAutomaton, Automaton, WideAutomaton};
use super::word::{Alphabet, Symbol, Word};
use crate::algebra::any::AnyWeight;
use crate::algebra::linear::transposed;
use crate::algebra::semiring::{Integer, Semiring};
use crate::budget::Budget;
use crate::error::{Code, Result};

/// The budget is checked before a machine runs each word of more symbols than this.
const LONG_WORD: usize = 1024;

/// Answers words, and remembers the work that later words may share.
pub(crate) type Oracle = Box<dyn FnMut(&[Word], Budget) -> Result<Vec<Answer>> + Send>;

/// Gives one answer for each word, or fails.
pub(crate) type Teacher<'a> = &'a mut dyn FnMut(&[Word], Budget) -> Result<Vec<Answer>>;

/// A weighted automaton or a machine, whose kind is known only at run time. Cloning it is cheap.
///
/// ```
/// use wfalearn::semiring::Integer;
/// use wfalearn::Model;
///
/// let length = wfalearn::learn(Integer, &["a"], |word| word.len().into())?;
/// let model = Model::from_automaton(Integer, length);
///
/// assert_eq!(model.kind().print(&model.answer(&["a", "a", "a"])?), "3");
/// assert_eq!(model.as_automaton::<Integer>().map(|automaton| automaton.states()), Some(2));
/// # Ok::<(), wfalearn::Error>(())
/// ```
#[derive(Clone)]
pub struct Model {
    pub(crate) kind: ModelKind,
    /// Without them, the states are q0, q1 and so on.
    names: Option<Arc<[String]>>,
    pub(crate) structure: Structure,
    /// Which words get a label in the place of their number.
    pub(super) labels: Option<Arc<Machine>>,
    /// For a checksum that was found in frames: where it stands in them.
    pub(crate) frame: Option<Arc<FrameFormat>>,
}

#[derive(Clone)]
pub(crate) enum Structure {
    Weighted(Arc<AnyAlgebra>, Arc<dyn AnyAutomaton>),
    Wide(Arc<WideAutomaton>),
    Machine(Arc<Machine>),
}

impl From<Machine> for Model {
    fn from(machine: Machine) -> Self {
        Self {
            kind: machine.kind.into(),
            names: None,
            structure: Structure::Machine(machine.into()),
            labels: None,
            frame: None,
        }
    }
}

impl Model {
    /// `algebra` is the automaton's own semiring, or the [`Algebra`] of a semiring that is not built in.
    pub fn from_automaton<S: Semiring>(algebra: impl Into<Algebra<S>>, automaton: Automaton<S>) -> Self {
        Self::weighted(&algebra.into().into(), Arc::new(automaton))
    }

    /// Its semiring, or its kind of machine.
    pub fn kind(&self) -> &ModelKind {
        &self.kind
    }

    /// The symbols that it reads.
    pub fn alphabet(&self) -> &Alphabet {
        match &self.structure {
            Structure::Weighted(_, automaton) => automaton.alphabet(),
            Structure::Wide(wide) => wide.automaton.alphabet(),
            Structure::Machine(machine) => &machine.alphabet,
        }
    }

    /// The number of states.
    pub fn states(&self) -> usize {
        match &self.structure {
            Structure::Weighted(_, automaton) => automaton.states(),
            Structure::Wide(wide) => wide.automaton.states(),
            Structure::Machine(machine) => machine.states,
        }
    }

    /// What it gives the word with these symbols.
    pub fn answer(&self, word: &[impl AsRef<str>]) -> Result<Answer> {
        self.evaluate(self.alphabet().word(word)?, Budget::unlimited())
    }

    /// `None` unless it is a weighted automaton over a semiring of the type `S`, with one final vector.
    pub fn as_automaton<S: Semiring>(&self) -> Option<&Automaton<S>> {
        if let Structure::Weighted(_, automaton) = &self.structure { automaton.get() } else { None }
    }

    /// The automaton of the weight in this `place` of each answer. `None` for a machine, and beyond the width.
    pub fn component(&self, place: usize) -> Option<Self> {
        let wide = self.as_wide().filter(|wide| place < wide.finals.len())?;
        Some(Self::weighted(&self.kind.scalar(), wide.component(place)))
    }

    /// `None` for a weighted automaton.
    pub fn as_machine(&self) -> Option<&Machine> {
        if let Structure::Machine(machine) = &self.structure { Some(machine) } else { None }
    }

    /// An equal model with the fewest states. Only machines, fields and domains allow it.
    pub fn minimize(&self, budget: Budget) -> Result<Self> {
        let minimal = match &self.structure {
            Structure::Weighted(algebra, automaton) => {
                Self::weighted(&self.kind, algebra.minimize(&**automaton, budget)?)
            }
            Structure::Wide(wide) => self.with_wide(wide.minimize(budget)?),
            Structure::Machine(machine) => Self::from(machine.minimize(budget)?).spelled(self.kind.form.spelling),
        };
        let labels = self.labels.as_ref().map(|labels| labels.minimize(budget)).transpose()?;
        Ok(Self { frame: self.frame.clone(), ..minimal.with_labels(labels.map(Arc::new)) })
    }

    /// `automaton` has the weights of `kind`, which is a semiring.
    pub(crate) fn weighted(kind: &ModelKind, automaton: Arc<dyn AnyAutomaton>) -> Self {
        let algebra = kind.algebra().expect("a weighted automaton has a semiring");
        Self {
            kind: kind.clone(),
            names: None,
            structure: Structure::Weighted(algebra.clone(), algebra.adopt(automaton)),
            labels: None,
            frame: None,
        }
    }

    /// `wide` has the weights and the width of `kind`.
    pub(crate) fn of_wide(kind: &ModelKind, wide: WideAutomaton) -> Self {
        if !kind.is_wide() {
            return Self::weighted(kind, wide.automaton);
        }
        Self { kind: kind.clone(), names: None, structure: Structure::Wide(wide.into()), labels: None, frame: None }
    }

    pub(super) fn with_wide(&self, wide: WideAutomaton) -> Self {
        Self::of_wide(&self.kind, wide)
    }

    /// Any weighted automaton as one with a list of final vectors.
    pub(crate) fn as_wide(&self) -> Option<Arc<WideAutomaton>> {
        match &self.structure {
            Structure::Weighted(algebra, automaton) => {
                Some(WideAutomaton::of_single(algebra.clone(), automaton.clone()).into())
            }
            Structure::Wide(wide) => Some(wide.clone()),
            Structure::Machine(_) => None,
        }
    }

    pub(crate) fn from_graph(kind: ModelKind, graph: Graph<Answer>, budget: Budget) -> Result<Self> {
        let names = Some(graph.states.as_slice().into());
        let structure = match (kind.algebra(), kind.machine()) {
            (Some(algebra), _) if kind.is_wide() => {
                Structure::Wide(assemble_wide(algebra, kind.width(), graph, budget)?.into())
            }
            (Some(algebra), _) => Structure::Weighted(algebra.clone(), assemble_automaton(algebra, graph, budget)?),
            (_, Some(machine)) => Structure::Machine(assemble_machine(machine, &graph, budget)?.into()),
            (None, None) => {
                let detail = "\"auto\" is for learning a black box; an automaton must name its semiring";
                return Err(Code::InvalidSemiring.because(detail));
            }
        };
        Ok(Self { kind: kind.labelled(false), names, structure, labels: None, frame: None })
    }

    pub(crate) fn spelled(self, spelling: Spelling) -> Self {
        Self { kind: self.kind.spelled(spelling), ..self }
    }

    pub(crate) fn evaluate(&self, word: Word, budget: Budget) -> Result<Answer> {
        Ok(self.oracle()(&[word], budget)?.swap_remove(0))
    }

    /// Without regard to its labels.
    pub(super) fn oracle_of_structure(&self) -> Oracle {
        match self.structure.clone() {
            Structure::Weighted(_, automaton) => {
                let mut weigher = automaton.weigher();
                Box::new(move |words, budget| Ok(weigher(words, budget)?.into_iter().map(Answer::weight).collect()))
            }
            Structure::Wide(wide) => Box::new(move |words, budget| {
                words.iter().map(|word| wide.evaluate(word, budget).map(Answer::weights)).collect()
            }),
            Structure::Machine(machine) => Box::new(move |words, budget| run_all(&machine, words, budget)),
        }
    }

    /// Whether `answer` is the one that it has `predicted` for `word`, as far as its weights are exact.
    pub(crate) fn agrees(&self, word: &[Symbol], predicted: &Answer, answer: &Answer) -> bool {
        let [predictions, numbers] = [predicted, answer].map(Answer::numbers);
        if predictions.is_empty() || predictions.len() != numbers.len() {
            return predicted == answer;
        }
        (0..numbers.len()).all(|place| self.agrees_in(place, word, &predictions[place], &numbers[place]))
    }

    /// As [`agrees`](Self::agrees), for the number in one `place`.
    pub(crate) fn agrees_in(&self, place: usize, word: &[Symbol], predicted: &AnyWeight, actual: &AnyWeight) -> bool {
        match &self.structure {
            Structure::Weighted(algebra, automaton) => (algebra.agree)(&**automaton, word, predicted, actual),
            Structure::Wide(wide) if predicted != actual && wide.algebra.inexact.is_some() => {
                (wide.algebra.agree)(&*wide.component(place), word, predicted, actual)
            }
            _ => predicted == actual,
        }
    }

    /// Whether every weight is one of its semiring's. On its way to a natural automaton, `fast` has negative ones.
    pub(crate) fn has_own_weights(&self) -> bool {
        match &self.structure {
            Structure::Weighted(algebra, automaton) => algebra.admits(&**automaton),
            Structure::Wide(wide) => wide.has_own_weights(),
            Structure::Machine(_) => true,
        }
    }

    /// The kind under which it is written and stored.
    pub(crate) fn outward_kind(&self) -> ModelKind {
        if self.has_own_weights() {
            return self.kind.clone();
        }
        let mut kind = ModelKind::from(Algebra::from(Integer));
        kind.form = self.kind.form.clone();
        kind
    }

    pub(crate) fn state_names(&self) -> Vec<String> {
        let numbered = || (0..self.states()).map(|state| format!("q{state}")).collect();
        self.names.as_deref().map_or_else(numbered, <[_]>::to_vec)
    }

    /// Its graph but for the [`edges`](Self::edges), which may be too many to hold twice.
    pub(crate) fn graph_without_edges(&self) -> Graph<Answer> {
        let mut graph =
            Graph { alphabet: self.alphabet().names().to_vec(), states: self.state_names(), ..Graph::default() };
        let sparse =
            |weights: Vec<Answer>| (0..).zip(weights).filter(|(_, weight)| !self.kind.is_zero(weight)).collect();
        let each = |weights: Vec<AnyWeight>| weights.into_iter().map(Answer::weight).collect();
        match &self.structure {
            Structure::Weighted(_, automaton) => {
                graph.initial = sparse(each(automaton.initial()));
                graph.finals = sparse(each(automaton.finals()));
            }
            Structure::Wide(wide) => {
                graph.initial = sparse(each(wide.automaton.initial()));
                graph.finals = sparse(transposed(&wide.finals).into_iter().map(Answer::weights).collect());
            }
            Structure::Machine(machine) => {
                graph.initial.push((machine.start as u32, Answer::text("")));
                let output =
                    |state: usize| Some((state as u32, Answer::text(machine.names.name(machine.state_label(state)?))));
                graph.finals.extend((0..machine.states).filter_map(output));
                graph.shares = machine.shares.clone();
                graph.seen = machine.seen.clone();
            }
        }
        graph
    }

    /// With parallel transitions added up, and no zeros.
    pub(crate) fn edges(&self) -> Box<dyn Iterator<Item = Edge<Answer>> + '_> {
        let edge = |from: usize, symbol, to: usize, weight| Edge { from: from as u32, symbol, to: to as u32, weight };
        let weighed = move |(from, symbol, to, weight)| edge(from, symbol, to, Answer::weight::<AnyWeight>(weight));
        match &self.structure {
            Structure::Weighted(_, automaton) => Box::new(automaton.transitions().map(weighed)),
            Structure::Wide(wide) => Box::new(wide.automaton.transitions().map(weighed)),
            Structure::Machine(machine) => {
                let cells =
                    (0..machine.states).flat_map(|state| machine.alphabet.symbols().map(move |symbol| (state, symbol)));
                Box::new(cells.map(move |(state, symbol)| {
                    let (target, output) = machine.step(state, symbol);
                    edge(state, symbol, target, Answer::text(if machine.kind.is_mealy() { output } else { "" }))
                }))
            }
        }
    }
}

fn run_all(machine: &Machine, words: &[Word], budget: Budget) -> Result<Vec<Answer>> {
    let mut answers = Vec::with_capacity(words.len());
    // Words with the same output share one text.
    let mut texts: HashMap<Label, Answer> = HashMap::new();
    for word in words {
        budget.tick(if word.len() > LONG_WORD { 0 } else { answers.len() })?;
        answers.push(if machine.kind.is_mealy() {
            Answer::of_ids(&machine.names, machine.response(machine.start, word))
        } else {
            let label = machine.own_labels(machine.run(machine.start, word))[0];
            texts.entry(label).or_insert_with(|| Answer::text(machine.names.name(label))).clone()
        });
    }
    Ok(answers)
}
