//! One stretch of learning: gives a learner what is new, and runs it to its next question.
//! Where the teacher is a registered automaton, it answers here too.

use std::time::Duration;

use serde_json::json;

use super::config::Setting;
use super::events::{event, of_question};
use super::pool::Meter;
use super::record::Progress;
use super::state::{Change, State};
use crate::catalog::{Dialogue, Fact, Happening, Model, Next, Oracle};
use crate::format::values::{spelt, to_json};
use crate::limits::Limits;
use crate::store::Proposal;
use crate::{Budget, Code, Guarantee, Result, Word};

/// How long a registered teacher goes on before its answers are stored.
const STRETCH: Duration = Duration::from_millis(250);

/// A learner in memory. It is a cache: the facts and the checkpoint give it back.
pub(super) struct Engine {
    pub dialogue: Box<dyn Dialogue>,
    pub teacher: Option<(Model, Oracle)>,
    /// The facts that it has seen, and the progress at which it stands.
    seen: usize,
    generation: Option<u64>,
    corrections: u64,
}

/// What a stretch starts from.
pub(super) struct Start {
    engine: Option<Engine>,
    facts: Vec<Fact>,
    pub progress: Progress,
}

impl Start {
    pub fn new(state: &State, engine: Option<Engine>) -> Self {
        let engine = engine.filter(|engine| engine.corrections == state.progress.corrections);
        let facts = state.facts(engine.as_ref().map_or(0, |engine| engine.seen));
        Self {
            facts: facts.map(|(word, weight)| (word.to_vec(), weight.into())).collect(),
            engine,
            progress: state.progress.clone(),
        }
    }

    /// For an `engine` that has just reached `progress`, and has seen every fact.
    pub fn after(engine: Option<Engine>, progress: Progress) -> Self {
        Self { engine, facts: Vec::new(), progress }
    }

    pub fn has_engine(&self) -> bool {
        self.engine.is_some()
    }

    /// A learner that stands where the session does.
    pub fn engine(self, setting: &Setting, target: Option<Model>, limits: Limits, budget: Budget) -> Result<Engine> {
        let Self { engine, facts, progress } = self;
        let mut engine = match engine {
            Some(engine) => engine,
            None => {
                let target = target.map(|model| model.recast(&setting.kind, &setting.alphabet, budget)).transpose()?;
                let teacher = target.map(|model| (model.clone(), model.oracle(limits)));
                let dialogue = setting.kind.dialogue(setting.alphabet.clone(), setting.options(progress.bounds))?;
                Engine { dialogue, teacher, seen: 0, generation: None, corrections: progress.corrections }
            }
        };
        for (step, (word, weight)) in facts.iter().enumerate() {
            budget.tick(step + 1)?;
            engine.dialogue.observe(word, weight)?;
        }
        engine.seen += facts.len();
        if engine.generation != Some(progress.generation) {
            engine.dialogue.restore(&progress.checkpoint);
        }
        engine.dialogue.set_options(setting.options(progress.bounds));
        for verdict in progress.verdicts[progress.heard..].iter() {
            match &verdict.counterexample {
                Some(word) => engine.dialogue.refute(word)?,
                None if verdict.round == progress.round() => engine.dialogue.accept(Guarantee::Teacher),
                None => {}
            }
        }
        Ok(engine)
    }
}

impl Engine {
    /// Runs on from `progress`. A limit is an outcome; being cancelled or crowded out is an error.
    pub fn run(&mut self, mut progress: Progress, setting: &Setting, meter: &Meter) -> Result<Change> {
        let mut change = Change::default();
        progress.next = match self.converse(&mut change, setting, meter) {
            Ok(next) => next,
            Err(error) if matches!(error.code, Code::Cancelled | Code::Unavailable) => return Err(error),
            Err(reason) => Next::Stopped(reason),
        };
        self.note(&mut change, setting)?;
        change.events.extend(of_question(&progress.next, self.dialogue.stats()));
        self.seen += change.entry.facts.len();
        self.generation = Some(progress.generation + 1);
        progress.seconds += meter.spent().as_secs_f64();
        change.progress = Some(Progress {
            checkpoint: self.dialogue.checkpoint(),
            seen: self.seen,
            heard: progress.verdicts.len(),
            ..progress
        });
        Ok(change)
    }

    fn converse(&mut self, change: &mut Change, setting: &Setting, meter: &Meter) -> Result<Next> {
        let check = || meter.check();
        let (budget, mut refuted) = (Budget::new(&check), None::<(u64, Word)>);
        loop {
            let next = self.dialogue.step(budget)?;
            self.note(change, setting)?;
            let (dialogue, Some((target, oracle))) = (&mut self.dialogue, &mut self.teacher) else { return Ok(next) };
            let stats = dialogue.stats();
            match next {
                Next::Membership(words) => {
                    let weights = oracle(&words, budget).map_err(|error| dialogue.explain(error))?;
                    words.iter().zip(&weights).try_for_each(|(word, weight)| dialogue.observe(word, weight))?;
                    change.events.push(event("membership", stats, json!({"count": words.len()})));
                    change.entry.facts.extend(words.into_iter().zip(weights));
                    if meter.spent() > STRETCH {
                        return Ok(Next::Working);
                    }
                }
                Next::Equivalence => {
                    let hypothesis =
                        dialogue.hypothesis().ok_or_else(|| Code::Internal.because("a question has no hypothesis"))?;
                    let Some(word) = hypothesis.mistake(target, budget).map_err(|error| dialogue.explain(error))?
                    else {
                        dialogue.accept(target.guarantee());
                        continue;
                    };
                    dialogue.refute(&word)?;
                    let claim = Some((stats.equivalence_queries, word));
                    if std::mem::replace(&mut refuted, claim.clone()) == claim {
                        return Err(Code::Precision
                            .because("rounding decides whether the hypothesis is right; loosen the tolerance"));
                    }
                }
                over => return Ok(over),
            }
        }
    }

    /// Moves what the learner has done into `change`.
    fn note(&mut self, change: &mut Change, setting: &Setting) -> Result<()> {
        let spell = |word: &Word| json!(spelt(&setting.alphabet, word));
        for (happening, stats) in self.dialogue.happenings() {
            change.events.push(match happening {
                Happening::Prefix(word) => event("prefix", stats, json!({"word": spell(&word)})),
                Happening::Suffix(word) => event("suffix", stats, json!({"word": spell(&word)})),
                Happening::Counterexample { word, weight, predicted } => event(
                    "counterexample",
                    stats,
                    json!({"word": spell(&word), "weight": weight, "hypothesis_weight": predicted}),
                ),
                Happening::Hypothesis { model, outline } => {
                    // The round has been counted, so its hypothesis is stored even if the time is up.
                    let body = model.document(Budget::unlimited())?.to_bytes();
                    change.proposals.push(Proposal {
                        round: stats.equivalence_queries as i64,
                        outline: to_json(&outline),
                        body,
                    });
                    event("hypothesis", stats, json!({}))
                }
            });
        }
        Ok(())
    }
}
