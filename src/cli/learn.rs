//! `learn`: one session, from its start or from where it was left, to its result.

use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Duration;

use clap::Args;
use serde_json::{Value, json};

use super::black_box::{BlackBox, Program};
use super::crew::Crew;
use super::desk::{Desk, Place};
use super::files::{self, Input};
use super::progress::{Progress, questions};
use super::{print, tell};
use crate::format::Format;
use crate::format::values::semiring_text;
use crate::{Budget, Code, Result};

const BETWEEN_LOOKS: Duration = Duration::from_millis(250);

/// Learn an automaton from a file or from a program
#[derive(Args)]
#[command(after_help = "Examples:
  wfalearn learn target.json
  wfalearn learn --semiring integer --alphabet a,b -- python3 box.py
  wfalearn learn --semiring integer --alphabet a,b --separator '' --once -- wc -c
  wfalearn learn --resume ID -- python3 box.py")]
pub(super) struct Learn {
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
    place: Place,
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

impl Learn {
    pub async fn run(self) -> Result<ExitCode> {
        if self.format == Format::Alma {
            return Err(Code::Unsupported.because("--format: ALMA's format is read, and not written"));
        }
        let (body, target) = self.request()?;
        let desk = self.place.open(self.input.limits).await?;
        let result = self.learn(&desk, body, target).await;
        desk.close().await;
        result
    }

    fn alphabet(&self) -> Result<Option<Vec<String>>> {
        let Some(text) = &self.alphabet else { return Ok(None) };
        let listed =
            serde_json::from_str(text).unwrap_or_else(|_| text.split(',').map(str::to_owned).collect::<Vec<_>>());
        self.program.check(&listed).map(|()| Some(listed))
    }

    /// The body that creates the session, and the automaton to register for it.
    fn request(&self) -> Result<(Value, Option<String>)> {
        let tested = self.file.is_none() || self.tests.or(self.max_length).or(self.seed).is_some();
        let equivalence = match self.exhaustive {
            Some(states) => json!({"mode": "exhaustive", "max_states": states}),
            None if tested => {
                json!({"mode": "testing", "tests": self.tests, "max_length": self.max_length, "seed": self.seed})
            }
            None => Value::Null,
        };
        let command = self.program.command.iter().map(|part| part.to_string_lossy()).collect::<Vec<_>>().join(" ");
        let name =
            self.name.clone().or(self.file.as_deref().map(files::name)).unwrap_or(command.chars().take(200).collect());
        let limits =
            json!({"max_states": self.max_states, "max_queries": self.max_queries, "max_seconds": self.max_seconds});
        let mut body = json!({"name": name, "algorithm": self.algorithm, "equivalence": equivalence, "limits": limits, "tolerance": self.tolerance});
        if let Some(file) = self.file.as_ref().filter(|_| self.resume.is_none()) {
            return Ok((body, Some(Format::Json.write(&self.input.model(file)?.document(Budget::unlimited())?)?)));
        }
        if let Some(text) = &self.input.semiring {
            let kind = semiring_text(text, self.input.reader())
                .and_then(|spec| spec.kind())
                .map_err(|error| error.at("--semiring"))?;
            body["semiring"] = json!(crate::format::values::Semiring(kind.spec()));
        }
        body["alphabet"] = json!(self.alphabet()?);
        if self.resume.is_none() && (body["semiring"].is_null() || body["alphabet"].is_null()) {
            return Err(Code::InvalidRequest
                .because("a command needs --semiring and --alphabet, such as --semiring integer --alphabet a,b"));
        }
        Ok((body, None))
    }

    async fn start(&self, desk: &Desk, mut body: Value, target: Option<String>) -> Result<String> {
        if let Some(id) = &self.resume {
            let session = desk.session(id, Duration::ZERO).await?;
            if let Some(field) = ["semiring", "alphabet", "algorithm"]
                .iter()
                .find(|field| !body[field].is_null() && body[field] != session[field])
            {
                return Err(Code::InvalidRequest
                    .because(format!("--{field}: the session has {}, which cannot change", session[field])));
            }
            return desk.resume(id, json!({"limits": body["limits"]})).await.map(|()| id.clone());
        }
        let Some(target) = target else { return desk.create(body).await };
        let automaton = desk.register(target).await?;
        body["automaton"] = automaton.as_str().into();
        let created = desk.create(body).await;
        // The session keeps the automaton for as long as it needs it.
        desk.unregister(&automaton).await.and(created)
    }

    async fn learn(&self, desk: &Desk, body: Value, target: Option<String>) -> Result<ExitCode> {
        let mut interruption = std::pin::pin!(super::interruption());
        let (id, mut crew) = (self.start(desk, body, target).await?, None);
        tell(&format!("session {id}"));
        let ending = tokio::select! {
            taught = self.teach(desk, &id, &mut crew) => match taught {
                // Ctrl-C reaches the command too, and it may die of it first.
                Err(error) => tokio::time::timeout(Duration::from_millis(100), interruption).await.map_or(Ok(Err(error)), Err),
                over => Ok(over),
            },
            code = &mut interruption => Err(code),
        };
        match crew {
            Some(crew) if matches!(ending, Ok(Ok(_))) => crew.dismiss().await,
            Some(crew) => crew.abandon(desk, &id).await.unwrap_or_else(|error| tell(&format!("warning: {error}"))),
            None => {}
        }
        let session = match ending {
            Ok(over) => over.map_err(|error| error.code.because(format!("{error}.\n{}", self.how_to_resume(&id))))?,
            Err(code) => {
                tell(&format!("interrupted. {}", self.how_to_resume(&id)));
                return Ok(ExitCode::from(code));
            }
        };
        let counts = format!("{} states, {} questions", session["stats"]["states"], questions(&session));
        if let Some(reason) = session["reason"]["detail"].as_str() {
            let [flag, place] = self.place.flag().map(shell_word);
            tell(&format!(
                "stopped at {counts}: {reason}\nThe last hypothesis:\n  wfalearn sessions show {id} {flag} {place}\n{}",
                self.how_to_resume(&id)
            ));
            return Ok(ExitCode::FAILURE);
        }
        tell(&format!("done: {counts}, guarantee {}", session["guarantee"].as_str().unwrap_or_default()));
        print(&desk.hypothesis(&id, self.format).await?)
    }

    fn how_to_resume(&self, id: &str) -> String {
        let Program { separator, once, jobs, timeout, command } = &self.program;
        let format = format!("{:?}", self.format).to_lowercase();
        let settings = [
            ("--format", format, "json"),
            ("--separator", separator.clone(), " "),
            ("--jobs", jobs.to_string(), "1"),
            ("--timeout", timeout.as_secs_f64().to_string(), "30"),
        ];
        let mut words: Vec<String> = ["--resume", id].into_iter().chain(self.place.flag()).map(str::to_owned).collect();
        words.extend(
            settings
                .into_iter()
                .filter(|(_, value, default)| value != default)
                .flat_map(|(flag, value, _)| [flag.into(), value]),
        );
        words.extend(once.then(|| "--once".into()).into_iter().chain((!command.is_empty()).then(|| "--".into())));
        words.extend(command.iter().map(|part| part.to_string_lossy().into_owned()));
        let words: Vec<String> = words.iter().map(|word| shell_word(word)).collect();
        format!("To go on, with nothing stored asked again:\n  wfalearn learn {}", words.join(" "))
    }

    /// Gives the session once it is done or stopped.
    async fn teach(&self, desk: &Desk, id: &str, crew: &mut Option<Crew>) -> Result<Value> {
        let mut progress = Progress::new();
        loop {
            let session = desk.session(id, BETWEEN_LOOKS).await?;
            match (session["status"].as_str(), &mut *crew) {
                (Some("running"), _) => progress.show(&session, 0),
                (Some("waiting"), None) => *crew = Some(self.hire(&session)?),
                (Some("waiting"), Some(crew)) => crew.answer(desk, id, |open| progress.show(&session, open)).await?,
                _ => return Ok(session),
            }
        }
    }

    fn hire(&self, session: &Value) -> Result<Crew> {
        if self.program.command.is_empty() {
            return Err(Code::InvalidRequest.because("the session waits for answers, so give its command after --"));
        }
        self.program.check(&serde_json::from_value::<Vec<String>>(session["alphabet"].clone()).unwrap_or_default())?;
        let semiring = session["semiring"].as_str().map_or_else(|| session["semiring"].to_string(), str::to_owned);
        let kind = semiring_text(&semiring, self.input.reader())?.kind()?;
        Ok(Crew::new(
            (0..self.program.jobs).map(|_| BlackBox::new(self.program.clone(), kind.clone(), self.input.limits)),
        ))
    }
}
