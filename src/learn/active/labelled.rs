//! Learns a black box that gives some words a number and the others a label, as a parser does.
//!
//! One learner finds the Moore machine of the labels, in which every number is one label. The other finds the number,
//! with zero on the words that have a label. Each reads the same facts in its own way.

use super::context::{Context, Step};
use super::part::PartLearner;
use super::seam::{ActiveLearner, Shortcuts};
use super::table::ObservationTable;
use crate::algebra::semiring::Semiring;
use crate::learn::problem::Problem;
use crate::model::machine::MachineKind;
use crate::model::{Answer, Model, ModelKind, NUMBER_LABEL};

pub(super) struct LabelledLearner {
    labels: PartLearner,
    number: PartLearner,
}

impl LabelledLearner {
    /// `learner_for` gives the learner of each part.
    pub fn new(problem: &Problem, learner_for: fn(&Problem) -> Box<dyn Shortcuts>) -> Self {
        let part = |kind: ModelKind, read| {
            let learner = learner_for(&problem.of_kind(&kind));
            PartLearner::new(kind, learner, read)
        };
        Self {
            labels: part(MachineKind::Moore.into(), as_label),
            number: part(problem.kind.clone().labelled(false), as_number),
        }
    }
}

fn as_label(answer: Answer, _: &ModelKind) -> Answer {
    if answer.as_text().is_some() { answer } else { Answer::text(NUMBER_LABEL) }
}

fn as_number(answer: Answer, kind: &ModelKind) -> Answer {
    match (kind.algebra(), answer.as_text()) {
        (Some(algebra), Some(_)) => kind.answer_of(vec![algebra.semiring.zero(); kind.width()]),
        _ => answer,
    }
}

/// The allowance that `auto` has set is for the number, which costs far more than the labels.
fn allowances(context: &Context) -> (usize, usize) {
    let allowance = context.problem.allowance;
    (allowance.saturating_pow(2), allowance)
}

impl ActiveLearner for LabelledLearner {
    fn close(&mut self, table: &mut ObservationTable, context: &Context) -> Step<()> {
        let (for_labels, for_number) = allowances(context);
        let of_labels = table.labels.get_or_insert_default();
        if let Some(word) = table.counterexample.as_ref().filter(|_| of_labels.counterexample.is_none()) {
            let actual = as_label(context.answers(std::slice::from_ref(word))?.remove(0), &context.problem.kind);
            let machine =
                self.labels.run(context, for_labels, |learner, context| learner.hypothesis(of_labels, context))?;
            if machine.evaluate(word.clone(), context.budget)? != actual {
                of_labels.counterexample = table.counterexample.take();
                of_labels.limit.clone_from(&table.limit);
            }
        }
        // The labels stand still until the number has used up its counterexample, which must stay one to them.
        if table.counterexample.is_none() {
            self.labels.run(context, for_labels, |learner, context| learner.close(of_labels, context))?;
        }
        let of_labels = table.labels.take();
        let closed = self.number.run(context, for_number, |learner, context| learner.close(table, context));
        table.labels = of_labels;
        closed
    }

    fn hypothesis(&mut self, table: &ObservationTable, context: &Context) -> Step<Model> {
        let (for_labels, for_number) = allowances(context);
        let of_labels = table.labels.as_deref().expect("the table is closed");
        let labels = self.labels.run(context, for_labels, |learner, context| learner.hypothesis(of_labels, context))?;
        let number = self.number.run(context, for_number, |learner, context| learner.hypothesis(table, context))?;
        Ok(number.with_labels(labels.as_machine().cloned().map(Into::into)))
    }

    fn reset(&mut self) {
        self.labels.reset();
        self.number.reset();
    }
}

impl Shortcuts for LabelledLearner {}
