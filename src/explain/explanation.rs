//! What can be said about a model of any kind.

use num_bigint::BigInt;

use super::checksum::Checksum;
use super::closed_form::{ClosedForm, closed_form};
use super::counter::Counter;
use super::language::{Regex, shortest_regex};
use crate::algebra::semiring::{Fraction, Integer, Natural, Rational};
use crate::budget::Budget;
use crate::error::Result;
use crate::model::weighted::{Combine, Inside, Quota, Recurrence};
use crate::model::{Answer, Model, ModelKind, Structure};

/// An automaton of up to this many states is minimised before it is explained.
const MOST_MINIMISED: usize = 32;
/// The machine inside an automaton may have this many states for each of the automaton's, and some to spare.
const MACHINE_STATES_A_STATE: usize = 4;
const SPARE_MACHINE_STATES: usize = 256;
/// The search for that machine is mostly dot products, which are cheap operations.
const MACHINE_QUOTA: usize = 8 * Quota::ON_REQUEST;

/// The forms that have been found for a model. Each gives every word the model's own answer.
#[non_exhaustive]
pub struct Explanation {
    /// The model itself, in its simplest basis.
    pub simplest: Model,
    /// For a weighted automaton that is a protocol with numbers on its transitions.
    pub machine: Option<InnerMachine>,
    /// For an automaton with one symbol, over a ring.
    pub recurrence: Option<Recurrence<Answer>>,
    /// For a DFA, or an automaton over `boolean`.
    pub regex: Option<Regex>,
    /// For an automaton over the bits of a CRC.
    pub checksum: Option<Checksum>,
    /// For a model with a long chain of states, or whose labels have one.
    pub counter: Option<Counter>,
    pub(crate) closed_form: Option<ClosedForm>,
}

/// A Mealy machine whose outputs, joined to `initial`, give a word's weight.
#[non_exhaustive]
pub struct InnerMachine {
    /// In ordinary arithmetic, so that costs are a sum.
    pub combine: Combine,
    /// The weight of the empty word.
    pub initial: Answer,
    /// Its outputs are printed weights.
    pub model: Model,
}

impl Explanation {
    /// Takes a second or two at most, unless the model is large.
    pub fn of(model: &Model, budget: Budget) -> Result<Self> {
        let checksum = Checksum::of(model, budget)?;
        let is_checksum = checksum.is_some() || model.frame.is_some();
        let simplest = if is_checksum { model.clone() } else { simplest(model, budget)? };
        if is_checksum || !model.kind.is_simple() {
            let counter = model.labels().and_then(|labels| Counter::of(&labels.clone().into(), None));
            return Ok(Self {
                simplest,
                machine: None,
                recurrence: None,
                regex: None,
                checksum,
                counter,
                closed_form: None,
            });
        }
        let recurrence = recurrence(&simplest, budget)?;
        let machine = inner_machine(&simplest, budget)?;
        let regex = shortest_regex(&simplest, machine.as_ref().map(|inner| (&inner.initial, &inner.model)), budget)?;
        let closed_form = match recurrence.as_ref().and_then(|recurrence| over_rationals(recurrence, &model.kind)) {
            Some(recurrence) => closed_form(&recurrence, budget)?,
            None => None,
        };
        let inner = machine.as_ref().map(|inner| (&inner.model, inner.combine));
        let counter = Counter::of(model, inner);
        Ok(Self { simplest, machine, recurrence, regex, checksum, counter, closed_form })
    }
}

/// `model` keeps the names of its states unless a better one is found.
fn simplest(model: &Model, budget: Budget) -> Result<Model> {
    let is_worth_minimising = model
        .kind
        .algebra()
        .is_none_or(|algebra| algebra.promises.minimality && algebra.has_numbers() && model.states() <= MOST_MINIMISED);
    let minimal = is_worth_minimising.then(|| model.minimize(budget)).transpose()?;
    let model = minimal.filter(|minimal| minimal.states() < model.states()).unwrap_or_else(|| model.clone());
    if model.has_own_weights()
        && let Some(simpler) = model.simplified(&Quota::new(Quota::ON_REQUEST, budget))?
    {
        return Ok(simpler);
    }
    Ok(model)
}

fn recurrence(model: &Model, budget: Budget) -> Result<Option<Recurrence<Answer>>> {
    let Structure::Weighted(algebra, automaton) = &model.structure else { return Ok(None) };
    Ok(algebra.recurrence(&**automaton, budget)?.map(|found| found.map(|weight| Answer::weight(weight.clone()))))
}

fn inner_machine(model: &Model, budget: Budget) -> Result<Option<InnerMachine>> {
    let Structure::Weighted(algebra, automaton) = &model.structure else { return Ok(None) };
    let most = SPARE_MACHINE_STATES + MACHINE_STATES_A_STATE * model.states();
    let inside = algebra.machine_inside(&**automaton, most, &Quota::new(MACHINE_QUOTA, budget))?;
    Ok(inside.map(|Inside { combine, initial, machine, .. }| InnerMachine {
        combine: if combine == Combine::Product && model.kind.is_tropical() { Combine::Sum } else { combine },
        initial: Answer::weight(initial),
        model: machine.into(),
    }))
}

fn over_rationals(recurrence: &Recurrence<Answer>, kind: &ModelKind) -> Option<Recurrence<Fraction<BigInt>>> {
    if kind.semiring::<Integer>().is_some() || kind.semiring::<Natural>().is_some() {
        return Some(recurrence.map(|weight| Rational.ratio(weight.typed::<BigInt>().clone(), 1)));
    }
    kind.semiring::<Rational>().map(|_| recurrence.map(|weight| weight.typed::<Fraction<BigInt>>().clone()))
}
