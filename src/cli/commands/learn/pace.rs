//! Times the black box. A fast one is tested thoroughly, and the user of a slow one is told early what to expect.

use std::time::{Duration, Instant};

use indicatif::HumanDuration;

use super::flags::Learn;
use crate::cli::backend::Backend;
use crate::cli::teacher::Timing;
use crate::cli::terminal::tell;
use crate::error::Result;
use crate::learn::Effort;
use crate::learn::testing::Price;
use crate::model::ModelType;
use crate::server::wire::{EquivalencePatch, LimitsPatch, Patch, SessionView, Status, TestingPatch};

/// Thorough tests begin if the black box can answer them within this time of the start.
const FEW_SECONDS: Duration = Duration::from_secs(5);
/// They are given up if the run takes this long after all.
const TOO_LONG: Duration = Duration::from_secs(8);
/// A run that may take longer is worth a warning. It comes after this number of answers.
const LONG_RUN: Duration = Duration::from_secs(10);
const ANSWERS_TIMED: u64 = 2;

pub(super) struct Pace {
    start: Instant,
    may_warn: bool,
    may_raise: bool,
    is_raised: bool,
}

impl Pace {
    pub fn new(flags: &Learn) -> Self {
        let is_given = flags.effort.is_some() || flags.seconds.is_some() || flags.tests.or(flags.exhaustive).is_some();
        let is_open = !is_given && flags.resume.is_none() && flags.file.is_none();
        // A seed asks for a run that can be repeated, and the other three make more tests dear.
        let may_raise = is_open && flags.seed.or(flags.max_queries).is_none() && !flags.unreliable && !flags.outliers;
        Self { start: Instant::now(), may_warn: is_open, may_raise, is_raised: false }
    }

    /// Says once how long the tests of a slow black box may take.
    pub fn warn_if_slow(&mut self, session: &SessionView, timing: Timing) {
        if !self.may_warn || timing.words < ANSWERS_TIMED {
            return;
        }
        let [quick, normal] = [Effort::Quick, Effort::Normal].map(|effort| testing_time(effort, session, timing));
        if normal > LONG_RUN {
            self.may_warn = false;
            tell(&format!(
                "The black box takes {:.2?} a word, so this run may take {} or more. With --effort quick it takes about {}, \
                 and looks for less.",
                timing.a_word(),
                HumanDuration(normal),
                HumanDuration(quick)
            ));
        }
    }

    /// Changes the effort of `session` if it is time for that, and says whether it did.
    pub async fn adjust(&mut self, backend: &Backend, session: &SessionView, timing: Timing) -> Result<bool> {
        // An older server knows no effort.
        let has_effort = session.findings.evidence.is_some_and(|evidence| evidence.effort.is_some());
        let effort = if session.status == Status::Done && has_effort && std::mem::take(&mut self.may_raise) {
            if self.start.elapsed() + testing_time(Effort::Thorough, session, timing) > FEW_SECONDS {
                return Ok(false);
            }
            tell("The black box is fast, so the effort is thorough. --effort sets it.");
            Effort::Thorough
        } else if self.is_raised && !Status::OVER.contains(&session.status) && self.start.elapsed() > TOO_LONG {
            tell("The thorough tests take too long, so the effort is normal again. --effort thorough finishes them.");
            Effort::Normal
        } else {
            return Ok(false);
        };
        self.is_raised = effort == Effort::Thorough;
        let testing = TestingPatch { effort: Some(effort), ..TestingPatch::default() };
        let patch =
            Patch { equivalence: Some(EquivalencePatch::Testing(testing)), ..Patch::of_limits(LimitsPatch::default()) };
        backend.resume(&session.id, patch).await?;
        Ok(true)
    }
}

/// What the black box needs for the tests of a small hypothesis.
fn testing_time(effort: Effort, session: &SessionView, timing: Timing) -> Duration {
    let price = Price::of(effort);
    match session.model {
        ModelType::Mealy => timing.a_step().mul_f64(price.fewest_steps_with_pumps as f64),
        _ => timing.a_word().mul_f64(price.fewest_tests as f64),
    }
}
