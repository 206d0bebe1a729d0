//! One step of a session that fits a sample.

use std::cell::OnceCell;
use std::time::Duration;

use serde_json::json;

use super::events::{StepLog, event, question_event};
use super::learner::is_interruption;
use super::pool::Meter;
use crate::budget::Budget;
use crate::error::{Code, Result};
use crate::io::{Warning, frame_lines};
use crate::learn::passive::{
    ChecksumSearch, DistributionSearch, FitOptions, FittedModel, Sample, fit_machine, fit_table,
};
use crate::learn::{Basis, Candidate, default_max_states};
use crate::model::checksum::Capture;
use crate::model::{Guarantee, Model};
use crate::server::session::state::{Change, FitProgress, Next, Progress, Settings, sample_from_bytes};
use crate::server::wire::{FitFindings, FitModel, FitSettings, WordFindings};

/// How long the search for a checksum goes on before its place is stored.
const BETWEEN_STORES: Duration = Duration::from_secs(1);
/// Each step begins by reading the whole sample. If that is large, the step is this many times as long as its start.
const STEP_OVER_START: u32 = 5;

/// What a step has led to.
struct FitAdvance {
    /// It takes the place of the last.
    model: Option<Model>,
    is_over: bool,
}

struct FitStep<'a> {
    settings: &'a Settings,
    fit: &'a FitSettings,
    options: FitOptions,
    meter: &'a Meter,
    progress: &'a mut FitProgress,
}

/// Runs on from `progress`, on the stored `sample`. A limit is an outcome; being cancelled or crowded out is an error.
pub(super) fn fit_step(
    sample: &[u8],
    settings: &Settings,
    fit: &FitSettings,
    mut progress: Progress,
    meter: &Meter,
) -> Result<Change> {
    let mut own = progress.fit.take().unwrap_or_default();
    let limit =
        Some(progress.limits.max_states).filter(|&most| most != default_max_states(&settings.kind, settings.algorithm));
    let options = FitOptions { seed: fit.seed, states: fit.states.or(limit), unreliable: fit.unreliable };
    let mut log = StepLog::default();
    progress.next = match (FitStep { settings, fit, options, meter, progress: &mut own }).run(sample) {
        Ok(FitAdvance { model, is_over }) => {
            if let Some(model) = model {
                progress.snapshot_mut().stats.states = model.states();
                let details =
                    own.of_words.as_ref().map_or(json!({}), |findings| json!({"held_out": findings.held_out}));
                log.events.push(event("hypothesis", progress.stats(), details));
                log.hypotheses.push((progress.round(), model, Basis::default()));
            }
            if is_over { Next::Done(Guarantee::Fitted) } else { Next::Working }
        }
        Err(error) if is_interruption(&error) => return Err(error),
        Err(reason) => Next::Stopped(reason),
    };
    log.events.extend(question_event(&progress.next, progress.stats()));
    progress.seconds += meter.spent().as_secs_f64();
    progress.fit = Some(own);
    Ok(log.into_change(progress))
}

impl FitStep<'_> {
    fn run(&mut self, sample: &[u8]) -> Result<FitAdvance> {
        let meter = self.meter;
        let check = || meter.check();
        let budget = Budget::new(&check);
        let contents = sample_from_bytes(sample)?;
        if self.fit.model == FitModel::Checksum {
            return self.checksum(contents.frames()?, budget);
        }
        let words = contents.words()?.unpack()?;
        drop(contents);
        let kind = &self.settings.kind;
        let fitted = match (self.fit.model, kind.machine()) {
            (FitModel::Distribution, _) => return self.distribution(&words, budget),
            (FitModel::Weighted, _) | (_, None) => fit_table(&words, kind, &self.options, budget)?,
            (_, Some(machine)) => fit_machine(&words, machine, &self.options, budget)?,
        };
        if kind.is_auto() {
            let why = "it is the smallest model that was found for the table".into();
            self.progress.chosen = Some(Candidate { kind: fitted.model.kind.clone(), why });
        }
        Ok(FitAdvance { model: Some(self.take(fitted)?), is_over: true })
    }

    fn checksum(&mut self, capture: &Capture, budget: Budget) -> Result<FitAdvance> {
        let meter = self.meter;
        let search = self.progress.search.get_or_insert_with(|| ChecksumSearch::new(self.fit.seed));
        let first_layout = OnceCell::new();
        let should_pause =
            || meter.spent() > BETWEEN_STORES.max(STEP_OVER_START * *first_layout.get_or_init(|| meter.spent()));
        if !search.advance(capture, &should_pause, budget)? {
            return Ok(FitAdvance { model: None, is_over: false });
        }
        let (format, report) = search.outcome(capture, budget)?;
        let found = frame_lines(&format);
        let model = Model::of_frames(format)?;
        self.progress.findings = Some(FitFindings { found, report });
        self.progress.chosen =
            Some(Candidate { kind: model.kind.clone(), why: "the frames carry such a checksum".into() });
        Ok(FitAdvance { model: Some(model), is_over: true })
    }

    /// When the time is up, the model of the last step is the result.
    fn distribution(&mut self, words: &Sample, budget: Budget) -> Result<FitAdvance> {
        let FitOptions { seed, states, .. } = self.options;
        let search = self.progress.distribution.get_or_insert_with(|| DistributionSearch::new(seed, states));
        match (search.advance(words, budget), &mut self.progress.of_words) {
            (Ok(fitted), _) => Ok(FitAdvance { is_over: search.is_over(), model: Some(self.take(fitted)?) }),
            (Err(error), Some(findings)) if error.code == Code::MaxSeconds => {
                findings.warnings.push(cut_short(&error.detail));
                self.progress.distribution = None;
                Ok(FitAdvance { model: None, is_over: true })
            }
            (Err(error), _) => Err(error),
        }
    }

    /// Notes what has been shown, and gives the model.
    fn take(&mut self, fitted: FittedModel) -> Result<Model> {
        let FittedModel { model, held_out, shown, warnings, stopped } = fitted;
        let mut warnings: Vec<Warning> =
            warnings.into_iter().map(|(code, detail)| Warning::new(code, detail)).collect();
        match stopped {
            Some(error) if is_interruption(&error) => return Err(error),
            Some(error) => warnings.push(cut_short(&error.detail)),
            None => {}
        }
        self.progress.of_words = Some(WordFindings { held_out, shown, warnings });
        Ok(model)
    }
}

fn cut_short(cause: &str) -> Warning {
    let cause = cause.trim_end_matches('.');
    Warning::new(
        "cut_short",
        format!("The search ended early: {cause}. This is the best model so far, and another run may differ."),
    )
}
