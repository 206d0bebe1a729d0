//! `fit`.

use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Duration;

use clap::Args;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use crate::cli::backend::{Backend, Location};
use crate::cli::columns::ColumnFlags;
use crate::cli::input::{file_name, text_of};
use crate::cli::output::Print;
use crate::cli::terminal::{api_name, interruption, print, shell_word, tell, tell_evidence};
use crate::cli::values::{count, named, positive};
use crate::error::{Code, Result, counted};
use crate::io::json::semiring_text;
use crate::io::{FrameNotation, Reader};
use crate::limits::Limits;
use crate::model::ModelKind;
use crate::named::Named;
use crate::server::wire::{FitModel, LimitsPatch, MOST_FITTED_STATES, NewFit, Patch, SampleQuery, SessionView, Status};

const BETWEEN_LOOKS: Duration = Duration::from_millis(250);
/// A user who has pressed Ctrl-C does not wait longer for the best model so far.
const PATIENCE: Duration = Duration::from_secs(10);

/// Fit a model to a file, and ask nothing: a distribution to words, a machine to a log, an automaton to a table, or a
/// checksum to frames
#[derive(Args)]
#[command(after_help = "\
Examples:
  wfalearn fit words.txt > model.json
  wfalearn fit words.txt --states 6 --format svg > model.svg
  wfalearn fit log.csv --format svg --hide unseen > machine.svg
  wfalearn fit log.csv --trace-column Peer --input-column Sent --output-column Got
  wfalearn fit table.csv --semiring mod:7
  wfalearn fit frames.txt --model checksum --format python > device.py

If there is no model to stand behind, it prints none and exits 1. Ctrl-C prints the best so far.")]
pub(crate) struct FitCommand {
    /// Competition text, JSON Lines, CSV, or one word or frame a line; - is standard input
    #[arg(default_value = "-", conflicts_with = "resume")]
    file: PathBuf,
    /// What to find [default: by the file]
    #[arg(long, value_parser = named::<FitModel>(), conflicts_with = "resume")]
    model: Option<FitModel>,
    /// For a table: such as integer, rational, mod:7 or min-plus [default: auto]
    #[arg(long, conflicts_with = "resume")]
    semiring: Option<String>,
    /// The most states. A distribution is then one small automaton, for reading
    #[arg(long, value_name = "N", value_parser = count().range(..=MOST_FITTED_STATES), conflicts_with = "resume")]
    states: Option<u64>,
    /// Expect some answers in a log or a table to be wrong, and outvote them
    #[arg(long, conflicts_with = "resume")]
    unreliable: bool,
    /// What stands between two symbols; '' makes each character one [default: spaces, if a word has any]
    #[arg(long, allow_hyphen_values = true, conflicts_with = "resume")]
    separator: Option<String>,
    /// How frames are written [default: by the file]
    #[arg(long, value_parser = named::<FrameNotation>(), conflicts_with = "resume")]
    notation: Option<FrameNotation>,
    /// One seed gives one result
    #[arg(long, default_value_t = 0, conflicts_with = "resume")]
    seed: u64,
    /// A name for the session
    #[arg(long, conflicts_with = "resume")]
    name: Option<String>,
    /// The most seconds of computing. The best model by then is the result
    #[arg(long, value_name = "SECONDS", value_parser = positive)]
    max_seconds: Option<f64>,
    /// Go on with a fit that was interrupted, or has met its limit
    #[arg(long, value_name = "SESSION")]
    resume: Option<String>,
    #[command(flatten)]
    print: Print,
    #[command(flatten)]
    location: Location,
    #[command(flatten)]
    columns: ColumnFlags,
    #[command(flatten)]
    limits: Limits,
}

impl FitCommand {
    pub async fn run(self) -> Result<ExitCode> {
        self.print.output()?.format.check_writable().map_err(|error| error.at("--format"))?;
        self.kind()?;
        let text = self.resume.is_none().then(|| text_of(&self.file, &self.limits)).transpose()?;
        let backend = self.location.open(self.limits).await?;
        let result = self.fit(&backend, text).await;
        backend.close().await;
        result
    }

    fn kind(&self) -> Result<Option<ModelKind>> {
        let read = |text: &String| semiring_text(text, Reader::unhurried()).and_then(ModelKind::new);
        self.semiring.as_ref().map(read).transpose().map_err(|error| error.at("--semiring"))
    }

    async fn fit(&self, backend: &Backend, text: Option<String>) -> Result<ExitCode> {
        let mut interruption = std::pin::pin!(interruption());
        let begin = async {
            match &self.resume {
                Some(id) => self.go_on(backend, id).await,
                None => self.start(backend, text.unwrap_or_default()).await,
            }
        };
        let id = tokio::select! {
            id = begin => id?,
            exit_code = &mut interruption => return Ok(exit_code.into()),
        };
        tell(&format!("session {id}"));
        tokio::select! {
            session = wait_for_end(backend, &id) => self.report(backend, &session?).await,
            exit_code = interruption => {
                _ = tokio::time::timeout(PATIENCE, self.print_best_so_far(backend, &id)).await;
                tell(&format!("interrupted. {}", self.how_to_resume(&id)));
                Ok(exit_code.into())
            }
        }
    }

    /// Gives the session's id.
    async fn start(&self, backend: &Backend, text: String) -> Result<String> {
        let semiring = self.kind()?;
        let model = self.model.or(semiring.as_ref().map(|_| FitModel::Weighted));
        let query =
            SampleQuery { model, notation: self.notation, hints: self.columns.hints(self.separator.as_deref()) };
        let sample = backend.add_sample(text, query).await.map_err(|error| error.at(file_name(&self.file)))?;
        match model {
            Some(_) => tell(&sample.reading),
            None => {
                tell(&format!("{}, so the model is {}.", sample.reading.trim_end_matches('.'), describe(sample.model)))
            }
        }
        tell_evidence(None, &sample.warnings);
        let request = NewFit {
            name: self.name.clone(),
            sample: sample.id.clone(),
            model: Some(sample.model),
            semiring,
            seed: self.seed,
            states: self.states.map(|states| states as usize),
            unreliable: self.unreliable,
            limits: self.limits_patch(),
        };
        let created = match self.print.output()?.format.check_fits(&sample.model.kind()) {
            Ok(()) => backend.create_fit(request).await,
            Err(error) => Err(error.at("--format")),
        };
        // The session has its own copy.
        backend.delete_sample(&sample.id).await?;
        created
    }

    async fn go_on(&self, backend: &Backend, id: &str) -> Result<String> {
        if backend.session(id, Duration::ZERO).await?.fit.is_none() {
            return Err(Code::InvalidRequest.because("the session fits no sample; `wfalearn learn --resume` takes it"));
        }
        backend.resume(id, Patch::of_limits(self.limits_patch())).await?;
        Ok(id.into())
    }

    fn limits_patch(&self) -> LimitsPatch {
        LimitsPatch { max_seconds: self.max_seconds, ..LimitsPatch::default() }
    }

    async fn report(&self, backend: &Backend, session: &SessionView) -> Result<ExitCode> {
        if let Some(reason) = &session.reason {
            tell(&format!("stopped: {}", reason.detail));
            if session.stopped_for(Code::MaxSeconds) {
                tell(&format!("{} --max-seconds SECONDS", self.how_to_resume(&session.id)));
            }
            return Ok(ExitCode::FAILURE);
        }
        let states = counted(session.stats.states as u64, "state");
        tell(&format!("done: {states}, guarantee {}\n", api_name(session.guarantee)));
        tell_evidence(session.findings.shown.as_deref(), &session.findings.warnings);
        let printed = backend.hypothesis(&session.id, self.print.output()?).await;
        if printed.is_err() {
            tell(&format!("The model is stored. {} --format json", self.how_to_resume(&session.id)));
        }
        print(&printed?)
    }

    /// The run has already ended in another way, so a failure here is only told.
    async fn print_best_so_far(&self, backend: &Backend, id: &str) {
        let printed = async {
            let result = backend.result(id, self.print.output()?).await?;
            tell_evidence(result.findings.shown.as_deref(), &result.findings.warnings);
            print(&result.hypothesis)
        };
        match printed.await {
            Ok(_) => {}
            Err(error) if error.code == Code::NoHypothesis => tell("There is no model yet."),
            Err(error) => tell(&format!("warning: the best model so far cannot be shown: {error}")),
        }
    }

    fn how_to_resume(&self, id: &str) -> String {
        format!("To go on:\n  wfalearn fit --resume {id} {}", self.location.flag().map(shell_word).join(" "))
    }
}

fn describe(model: FitModel) -> String {
    match model {
        FitModel::Mealy => "a Mealy machine".into(),
        FitModel::Moore => "a Moore machine".into(),
        FitModel::Dfa => "a DFA".into(),
        FitModel::Weighted => "a weighted automaton".into(),
        other => format!("a {}", other.name()),
    }
}

/// Shows the progress meanwhile: a bar for the layouts of a checksum, and a line for each better distribution.
async fn wait_for_end(backend: &Backend, id: &str) -> Result<SessionView> {
    let style = |template: &str| ProgressStyle::with_template(template).expect("it is a template");
    let bar = ProgressBar::new(0).with_style(style("{spinner} {elapsed}")).with_finish(ProgressFinish::AndClear);
    let mut lowest = f64::INFINITY;
    loop {
        let session = backend.session(id, BETWEEN_LOOKS).await?;
        if Status::OVER.contains(&session.status) {
            return Ok(session);
        }
        bar.tick();
        let Some(fit) = &session.fit else { continue };
        if fit.layouts > 0 {
            bar.set_style(style("{bar:12} {pos} of {len} layouts"));
            bar.set_length(fit.layouts as u64);
            bar.set_position(fit.layouts_tried as u64);
        }
        if let Some(perplexity) =
            session.findings.held_out.and_then(|score| score.perplexity).filter(|&now| now < lowest - 5e-5)
        {
            lowest = perplexity;
            let states = counted(session.stats.states as u64, "state");
            bar.suspend(|| tell(&format!("{:.0} s: perplexity {perplexity:.4}, with {states}", session.seconds)));
        }
    }
}
