//! `learn`: one session, from its start or from where it was left, to its result.

use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Duration;

use clap::Args;
use serde_json::{Value, json};

use crate::budget::Budget;
use crate::catalog::Kind;
use crate::cli::backend::{Backend, Location, SessionView};
use crate::cli::input::{Input, file_name};
use crate::cli::progress::Progress;
use crate::cli::teacher::{BlackBox, Program, Workers};
use crate::cli::terminal::{interruption, print, tell};
use crate::error::{Code, Error, Result};
use crate::format::Format;
use crate::format::json::{SemiringJson, semiring_text};
use crate::session::Status;

const BETWEEN_LOOKS: Duration = Duration::from_millis(250);

/// Ctrl-C reaches the command too, and it may die of it first. So a failure waits this long for the signal.
const SIGNAL_DELAY: Duration = Duration::from_millis(100);
/// A session that is named after its command gets this many characters of it.
const LONGEST_NAME: usize = 200;

/// Learn an automaton from a file or from a program
#[derive(Args)]
#[command(after_help = "Examples:
  wfalearn learn target.json
  wfalearn learn --semiring integer --alphabet a,b -- python3 box.py
  wfalearn learn --semiring integer --alphabet a,b --separator '' --once -- wc -c
  wfalearn learn --resume ID -- python3 box.py")]
pub(crate) struct Learn {
    /// An automaton to learn; - is standard input
    #[arg(conflicts_with_all = ["command", "alphabet"], required_unless_present_any = ["command", "resume"])]
    file: Option<PathBuf>,
    /// The symbols, with commas between them; or a JSON array
    #[arg(long, allow_hyphen_values = true, value_name = "SYMBOLS")]
    alphabet: Option<String>,
    /// Go on with a stored session. Limits may be raised; its other settings stay
    #[arg(long, value_name = "ID")]
    resume: Option<String>,
    /// The format to print
    #[arg(long, default_value = "json")]
    format: Format,
    /// A name for the session
    #[arg(long)]
    name: Option<String>,
    /// paper is Algorithm 1 as printed [default: fast]
    #[arg(long, value_parser = ["fast", "paper"])]
    algorithm: Option<String>,
    /// Test each hypothesis with a suite that is complete for targets of at most N states
    #[arg(long, value_name = "N", conflicts_with_all = ["tests", "max_length", "seed"])]
    exhaustive: Option<u64>,
    /// Words drawn to test one hypothesis [default: 4000, and 25 for each state and symbol]
    #[arg(long, value_name = "N")]
    tests: Option<u64>,
    /// The longest test [default: 128, and 2 for each state]
    #[arg(long, value_name = "N")]
    max_length: Option<u64>,
    /// The same seed draws the same tests
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// Over real, the relative difference below which weights are equal [default: 1e-8]
    #[arg(long)]
    tolerance: Option<f64>,
    /// Stop rather than pass this many states
    #[arg(long, value_name = "N")]
    max_states: Option<u64>,
    /// Stop rather than ask more words
    #[arg(long, value_name = "N")]
    max_queries: Option<u64>,
    /// Stop after this much computing
    #[arg(long, value_name = "SECONDS")]
    max_seconds: Option<f64>,
    #[command(flatten)]
    location: Location,
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    program: Program,
}

/// An argument as a POSIX shell reads it back.
fn shell_word(text: &str) -> String {
    let plain = !text.is_empty() && text.chars().all(|c| c.is_alphanumeric() || "-_./:=,+@".contains(c));
    if plain { text.into() } else { format!("'{}'", text.replace('\'', r"'\''")) }
}

/// How teaching ended.
enum Ending {
    /// The session is done or stopped.
    Over(Box<SessionView>),
    Failed(Error),
    Interrupted {
        exit_code: u8,
    },
}

impl Learn {
    pub async fn run(self) -> Result<ExitCode> {
        self.format.check_writable().map_err(|error| error.at("--format"))?;
        let target = self.target()?;
        let body = self.request()?;
        let backend = self.location.open(self.input.limits).await?;
        let result = self.learn(&backend, body, target).await;
        backend.close().await;
        result
    }

    /// The automaton to register as the teacher of a new session.
    fn target(&self) -> Result<Option<String>> {
        let Some(file) = self.file.as_ref().filter(|_| self.resume.is_none()) else { return Ok(None) };
        let document = self.input.model(file)?.document(Budget::unlimited())?;
        Ok(Some(Format::Json.write(&document)?))
    }

    fn alphabet(&self) -> Result<Option<Vec<String>>> {
        let Some(text) = &self.alphabet else { return Ok(None) };
        let listed: Vec<String> =
            serde_json::from_str(text).unwrap_or_else(|_| text.split(',').map(str::to_owned).collect());
        self.program.check(&listed)?;
        Ok(Some(listed))
    }

    fn equivalence(&self) -> Value {
        let tested = self.file.is_none() || self.tests.or(self.max_length).or(self.seed).is_some();
        match self.exhaustive {
            Some(states) => json!({"mode": "exhaustive", "max_states": states}),
            None if tested => {
                json!({"mode": "testing", "tests": self.tests, "max_length": self.max_length, "seed": self.seed})
            }
            None => Value::Null,
        }
    }

    fn session_name(&self) -> String {
        match (&self.name, &self.file) {
            (Some(name), _) => name.clone(),
            (None, Some(file)) => file_name(file),
            (None, None) => self.program.command_line().join(" ").chars().take(LONGEST_NAME).collect(),
        }
    }

    /// The body that creates the session. What no flag gives is null.
    fn request(&self) -> Result<Value> {
        let mut body = json!({
            "name": self.session_name(),
            "algorithm": self.algorithm,
            "equivalence": self.equivalence(),
            "limits": {"max_states": self.max_states, "max_queries": self.max_queries, "max_seconds": self.max_seconds},
            "tolerance": self.tolerance,
        });
        if self.file.is_some() && self.resume.is_none() {
            return Ok(body);
        }
        if let Some(text) = &self.input.semiring {
            let kind = self.kind(text).map_err(|error| error.at("--semiring"))?;
            body["semiring"] = json!(SemiringJson(kind.spec()));
        }
        body["alphabet"] = json!(self.alphabet()?);
        if self.resume.is_none() && (body["semiring"].is_null() || body["alphabet"].is_null()) {
            return Err(Code::InvalidRequest
                .because("a command needs --semiring and --alphabet, such as --semiring integer --alphabet a,b"));
        }
        Ok(body)
    }

    fn kind(&self, semiring: &str) -> Result<Kind> {
        Kind::new(semiring_text(semiring, self.input.reader())?)
    }

    /// Creates or resumes the session, and gives its id.
    async fn start(&self, backend: &Backend, mut body: Value, target: Option<String>) -> Result<String> {
        if let Some(id) = &self.resume {
            check_unchanged(&backend.session(id, Duration::ZERO).await?, &body)?;
            backend.resume(id, json!({"limits": body["limits"]})).await?;
            return Ok(id.clone());
        }
        let Some(target) = target else { return backend.create(body).await };
        let automaton = backend.register(target).await?;
        body["automaton"] = automaton.as_str().into();
        let created = backend.create(body).await;
        // The session keeps the automaton for as long as it needs it.
        backend.unregister(&automaton).await?;
        created
    }

    async fn learn(&self, backend: &Backend, body: Value, target: Option<String>) -> Result<ExitCode> {
        let mut interruption = std::pin::pin!(interruption());
        let id = self.start(backend, body, target).await?;
        tell(&format!("session {id}"));
        let mut workers = None;
        let mut ending = tokio::select! {
            taught = self.teach(backend, &id, &mut workers) => taught.map_or_else(Ending::Failed, Ending::Over),
            exit_code = &mut interruption => Ending::Interrupted { exit_code },
        };
        if matches!(ending, Ending::Failed(_))
            && let Ok(exit_code) = tokio::time::timeout(SIGNAL_DELAY, interruption).await
        {
            ending = Ending::Interrupted { exit_code };
        }
        if let Some(workers) = workers {
            if matches!(ending, Ending::Over(_)) {
                workers.finish().await;
            } else if let Err(error) = workers.abort(backend, &id).await {
                tell(&format!("warning: {error}"));
            }
        }
        match ending {
            Ending::Over(session) => self.report(backend, &session).await,
            Ending::Failed(error) => Err(error.code.because(format!("{error}.\n{}", self.how_to_resume(&id)))),
            Ending::Interrupted { exit_code } => {
                tell(&format!("interrupted. {}", self.how_to_resume(&id)));
                Ok(ExitCode::from(exit_code))
            }
        }
    }

    /// Gives the session once it is done or stopped.
    async fn teach(&self, backend: &Backend, id: &str, workers: &mut Option<Workers>) -> Result<Box<SessionView>> {
        let mut progress = Progress::new();
        loop {
            let session = backend.session(id, BETWEEN_LOOKS).await?;
            match (session.status, &mut *workers) {
                (Status::Running, _) => progress.show(session.stats, 0),
                (Status::Waiting, None) => *workers = Some(self.start_workers(&session)?),
                (Status::Waiting, Some(workers)) => {
                    workers.answer(backend, id, |open| progress.show(session.stats, open)).await?
                }
                (Status::Done | Status::Stopped, _) => return Ok(session.into()),
            }
        }
    }

    fn start_workers(&self, session: &SessionView) -> Result<Workers> {
        if self.program.command.is_empty() {
            return Err(Code::InvalidRequest.because("the session waits for answers, so give its command after --"));
        }
        self.program.check(&session.alphabet)?;
        let kind = match session.semiring.as_str() {
            Some(name) => self.kind(name)?,
            None => self.kind(&session.semiring.to_string())?,
        };
        let black_box = |_| BlackBox::new(self.program.clone(), kind.clone(), self.input.limits);
        Ok(Workers::start((0..self.program.jobs).map(black_box)))
    }

    async fn report(&self, backend: &Backend, session: &SessionView) -> Result<ExitCode> {
        let id = &session.id;
        let counts = format!("{} states, {} questions", session.stats.states, session.stats.queries());
        if let Some(reason) = &session.reason {
            let location = self.location.flag().map(shell_word).join(" ");
            tell(&format!("stopped at {counts}: {}", reason.detail));
            tell(&format!("The last hypothesis:\n  wfalearn sessions show {id} {location}"));
            tell(&self.how_to_resume(id));
            return Ok(ExitCode::FAILURE);
        }
        tell(&format!("done: {counts}, guarantee {}", session.guarantee.as_deref().unwrap_or_default()));
        print(&backend.hypothesis(id, self.format).await?)
    }

    fn how_to_resume(&self, id: &str) -> String {
        let mut arguments = vec!["--resume".to_owned(), id.to_owned()];
        arguments.extend(self.location.flag().map(str::to_owned));
        if self.format != Format::Json {
            arguments.extend(["--format".to_owned(), self.format.name()]);
        }
        arguments.extend(self.program.arguments());
        let quoted: Vec<String> = arguments.iter().map(|argument| shell_word(argument)).collect();
        format!("To go on, with nothing stored asked again:\n  wfalearn learn {}", quoted.join(" "))
    }
}

/// Fails if the flags, as a `body`, name a setting that the stored session does not have.
fn check_unchanged(session: &SessionView, body: &Value) -> Result<()> {
    for (field, stored) in [
        ("semiring", session.semiring.clone()),
        ("alphabet", json!(session.alphabet)),
        ("algorithm", json!(session.algorithm)),
    ] {
        if !body[field].is_null() && body[field] != stored {
            return Err(
                Code::InvalidRequest.because(format!("--{field}: the session has {stored}, which cannot change"))
            );
        }
    }
    Ok(())
}
