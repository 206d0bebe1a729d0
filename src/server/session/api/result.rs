//! The best that a session has to show at any time, with its evidence.

use crate::budget::Budget;
use crate::error::{Code, Error, Result};
use crate::io::{Output, Reader, Warning};
use crate::learn::{Candidate, Evidence, Observations};
use crate::model::word::Word;
use crate::model::{Answer, AnswerForm, Model, Tally};
use crate::server::session::runtime::{Freshness, Service, Session, StepInput};
use crate::server::session::state::{describe_evidence, model_from_bytes};
use crate::server::wire::ResultView;

/// Facts are checked this many at a time, so that they are not all copied at once.
const CHECKED_AT_ONCE: usize = 4096;

/// A hypothesis, held against every fact.
pub(super) struct Judged {
    pub model: Model,
    /// `None` for a draft.
    round: Option<u64>,
    /// The facts that it fits, and how many it does not.
    fitted: Tally,
    mistakes: u64,
}

impl Service {
    /// The result; or, if the session is not done, its best hypothesis, marked as unfinished.
    pub async fn result(&self, id: &str, output: Output) -> Result<ResultView> {
        let session = self.session(id).await?;
        let loaded = self.lock(&session, Freshness::MaybeStale).await?;
        let progress = loaded.state.progress.clone();
        let summary = progress.summary(loaded.state.status());
        let mut findings = summary.findings(&loaded.state.settings.alphabet);
        let mode = loaded.state.settings.equivalence;
        drop(loaded);
        let finished = summary.guarantee.is_some();
        let (model, round) = if session.is_fit() {
            findings.warnings.extend((!finished).then(Warning::unfinished_fit));
            (self.fitted(&session).await?, None)
        } else if finished && summary.evidence.is_some() {
            (self.hypothesis_of(&session, progress.round()).await?, Some(progress.round()))
        } else {
            let best = self.unfinished(&session).await?;
            let still_stands = best.mistakes == 0 && best.round == Some(progress.round());
            let passed = summary.evidence.filter(|_| still_stands).map_or(0, |evidence| evidence.since_last_surprise);
            let evidence = Evidence::of(&best.fitted, best.model.alphabet().len(), passed, mode);
            findings.evidence = Some(evidence);
            findings.shown = Some(describe_evidence(evidence));
            if !finished {
                findings.warnings = vec![Warning::unfinished(best.mistakes)];
                findings.warnings.extend(progress.is_constant().then(Warning::all_zero));
            }
            (best.model, best.round)
        };
        let model = spelled(model, progress.chosen());
        let states = model.states();
        let hypothesis =
            self.compute(move |reader| Output { is_unfinished: !finished, ..output }.write(&model, reader)).await?;
        Ok(ResultView { finished, guarantee: summary.guarantee, round, states, findings, hypothesis })
    }

    /// The best model that a fit has so far.
    pub(super) async fn fitted(&self, session: &Session) -> Result<Model> {
        let missing = || Code::NoHypothesis.because("the fit has no model: it is still running, or it has found none");
        self.stored_model(self.store.hypothesis(session.key, None).await?.ok_or_else(missing)?).await
    }

    /// For a `round` that the session has reached.
    pub(super) async fn hypothesis_of(&self, session: &Session, round: u64) -> Result<Model> {
        let body = self.store.hypothesis(session.key, Some(round as i64)).await?;
        self.stored_model(body.ok_or_else(|| self.forget(&session.id))?).await
    }

    /// The last hypothesis, or a draft from what has been learned since, whichever fits more facts.
    pub(super) async fn unfinished(&self, session: &Session) -> Result<Judged> {
        let loaded = self.lock_observations(session).await?;
        let input = StepInput::new(&loaded.state, None);
        let observations = loaded.state.observations.clone();
        drop(loaded);
        let round = input.progress.round();
        let last = self.store.hypothesis(session.key, Some(round as i64)).await?;
        self.compute(move |reader| {
            let mut candidates = Vec::new();
            if input.progress.checkpoint.snapshot.is_learning()
                && let Some(draft) = draft(input, reader)?
            {
                candidates.push(judge(draft, None, &observations, reader.budget)?);
            }
            if let Some(body) = last {
                let model = model_from_bytes(&body, reader.budget)?;
                candidates.push(judge(model, Some(round), &observations, reader.budget)?);
            }
            candidates.into_iter().max_by_key(|judged| judged.fitted.words).ok_or_else(no_hypothesis)
        })
        .await
    }
}

/// A hypothesis from a learner that is in the middle of making one.
pub(super) fn draft(mut input: StepInput, reader: Reader) -> Result<Option<Model>> {
    // It only steers questions, and a draft asks none.
    input.reference = None;
    let draft = input.into_learner(None, reader)?.learner.draft(reader.budget)?;
    let outward = |draft: Model| draft.over(&draft.outward_kind(), draft.alphabet(), reader.budget);
    draft.filter(|draft| draft.states() > 0).map(outward).transpose()
}

/// With the way in which the black box writes its answers, if `model` is of the kind that was `chosen`.
pub(super) fn spelled(model: Model, chosen: Option<&Candidate>) -> Model {
    // A release before 0.3.0 stored the model without it.
    match chosen.filter(|chosen| chosen.kind.name() == model.kind.name() && model.kind.form == AnswerForm::default()) {
        Some(chosen) if chosen.kind.is_simple() => model.spelled(chosen.kind.form.spelling),
        _ => model,
    }
}

pub(super) fn no_hypothesis() -> Error {
    Code::NoHypothesis.because("the session has no hypothesis yet; answer its questions first")
}

fn judge(model: Model, round: Option<u64>, observations: &Observations, budget: Budget) -> Result<Judged> {
    let mut oracle = model.oracle();
    let mut fitted = Tally::default();
    let mut mistakes = 0;
    let facts = observations.best_answers(0).map(|(_, fact)| fact);
    // It says nothing about symbols that were added after it was made.
    let mut facts = facts.filter(|(word, _)| model.alphabet().check(word).is_ok()).peekable();
    while facts.peek().is_some() {
        let (words, answers): (Vec<Word>, Vec<Answer>) = facts.by_ref().take(CHECKED_AT_ONCE).unzip();
        for ((word, answer), predicted) in words.iter().zip(answers).zip(oracle(&words, budget)?) {
            match model.kind.convert(&answer, &observations.facts.kind) {
                Ok(answer) if model.kind.same(&answer, &predicted) => fitted.add(word),
                _ => mistakes += 1,
            }
        }
    }
    drop(facts);
    Ok(Judged { model, round, fitted, mistakes })
}
