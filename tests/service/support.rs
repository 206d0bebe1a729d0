//! A server process, a client, and black boxes that share no code with the product.

use std::collections::HashSet;
use std::io::{BufRead, BufReader};
use std::net::TcpStream;
use std::process::{Child, Command, Stdio};
use std::sync::{Arc, Mutex, RwLock, RwLockReadGuard};
use std::time::{Duration, Instant};

pub use serde_json::{Value, json};
use sqlx::{AssertSqlSafe, Connection};

pub const BINARY: &str = env!("CARGO_BIN_EXE_wfalearn");

/// Held for writing by the test that restarts PostgreSQL.
pub static POSTGRES: RwLock<()> = RwLock::new(());

pub struct Database {
    pub url: String,
    pub folder: tempfile::TempDir,
    _running: Option<RwLockReadGuard<'static, ()>>,
}

pub fn runtime() -> tokio::runtime::Runtime {
    tokio::runtime::Builder::new_current_thread().enable_all().build().unwrap()
}

impl Database {
    pub fn sqlite() -> Self {
        let folder = tempfile::tempdir().unwrap();
        Self { url: format!("sqlite:{}/test.db", folder.path().display()), folder, _running: None }
    }

    pub fn postgres() -> Self {
        Self {
            _running: Some(POSTGRES.read().unwrap_or_else(|poisoned| poisoned.into_inner())),
            ..Self::unguarded_postgres()
        }
    }

    pub fn execute(&self, sql: &str) {
        let sql = sqlx::raw_sql(AssertSqlSafe(sql.to_owned()));
        runtime().block_on(async {
            if self.url.starts_with("sqlite:") {
                sql.execute(&mut sqlx::SqliteConnection::connect(&self.url).await.unwrap()).await.unwrap();
            } else {
                sql.execute(&mut sqlx::PgConnection::connect(&self.url).await.unwrap()).await.unwrap();
            }
        });
    }

    /// With a folder of its own.
    pub fn at(url: String) -> Self {
        Self { url, ..Self::sqlite() }
    }

    pub fn unguarded_postgres() -> Self {
        let server = std::env::var("WFALEARN_TEST_POSTGRES").expect("set WFALEARN_TEST_POSTGRES; see .ci/postgres");
        let name = format!("test_{}", fastrand::u64(..));
        runtime().block_on(async {
            let mut connection = sqlx::PgConnection::connect(&server).await.unwrap();
            sqlx::raw_sql(AssertSqlSafe(format!("CREATE DATABASE {name}"))).execute(&mut connection).await.unwrap();
        });
        Self { url: format!("{server}&dbname={name}"), ..Self::sqlite() }
    }
}

#[derive(Debug)]
pub struct Reply {
    pub status: u16,
    pub headers: ureq::http::HeaderMap,
    pub text: String,
}

impl Reply {
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.text).unwrap_or_else(|_| self.text.as_str().into())
    }

    #[track_caller]
    pub fn ok(self) -> Value {
        assert!(self.status < 300, "{self:?}");
        self.json()
    }

    #[track_caller]
    pub fn refused(self, status: u16, code: &str, mentions: &[&str]) {
        let problem = self.json();
        assert_eq!((self.status, problem["code"].as_str()), (status, Some(code)), "{problem}");
        assert_eq!(self.headers["content-type"], "application/problem+json");
        assert!(mentions.iter().all(|text| problem["detail"].as_str().unwrap().contains(text)), "{problem}");
    }
}

pub struct Server {
    pub child: Child,
    pub address: String,
    pub log: Arc<Mutex<String>>,
    agent: ureq::Agent,
}

pub type Socket = tungstenite::WebSocket<TcpStream>;

pub fn signal(process: u32, name: &str) {
    assert!(Command::new("sh").args(["-c", &format!("kill -{name} {process}")]).status().unwrap().success());
}

#[track_caller]
pub fn eventually(mut holds: impl FnMut() -> bool) {
    let start = Instant::now();
    while !holds() {
        assert!(start.elapsed() < Duration::from_secs(60), "it never happened");
        std::thread::sleep(Duration::from_millis(20));
    }
}

impl Server {
    pub fn start(database: &Database, flags: &[&str]) -> Self {
        Self::launch(Command::new(BINARY), database, flags)
    }

    pub fn launch(mut command: Command, database: &Database, flags: &[&str]) -> Self {
        command.args(["serve", "--database", &database.url]).args(flags).env("WFALEARN_LISTEN", "127.0.0.1:0");
        let mut child = command.env("RUST_LOG", "wfalearn=debug").stderr(Stdio::piped()).spawn().unwrap();
        let (mut lines, mut seen) =
            (BufReader::new(child.stderr.take().unwrap()).lines().map_while(Result::ok), String::new());
        let address = lines
            .by_ref()
            .inspect(|line| seen += line)
            .find_map(|line| Some(line.split_once("listening on http://")?.1.split('"').next()?.to_owned()));
        let log = Arc::new(Mutex::new(seen));
        let written = log.clone();
        std::thread::spawn(move || lines.for_each(|line| *written.lock().unwrap() += &(line + "\n")));
        let config = ureq::Agent::config_builder().http_status_as_error(false).proxy(None);
        let agent = config.timeout_global(Some(Duration::from_secs(100))).build().into();
        Self { child, address: address.unwrap_or_else(|| panic!("no server: {}", log.lock().unwrap())), log, agent }
    }

    pub fn attempt(&self, method: &str, path: &str, headers: &[(&str, &str)], body: &[u8]) -> Option<Reply> {
        let request = ureq::http::Request::builder().method(method).uri(format!("http://{}{path}", self.address));
        let request = headers.iter().fold(request, |request, (name, value)| request.header(*name, *value));
        let (parts, mut body) = self.agent.run(request.body(body).unwrap()).ok()?.into_parts();
        Some(Reply {
            status: parts.status.as_u16(),
            headers: parts.headers,
            text: String::from_utf8_lossy(&body.with_config().read_to_vec().ok()?).into(),
        })
    }

    #[track_caller]
    pub fn send(&self, method: &str, path: &str, body: impl ToString) -> Reply {
        self.attempt(method, path, &[], body.to_string().as_bytes()).expect("no reply")
    }

    #[track_caller]
    pub fn get(&self, path: &str) -> Value {
        self.send("GET", path, "").ok()
    }

    #[track_caller]
    pub fn post(&self, path: &str, body: impl ToString) -> Value {
        self.send("POST", path, body).ok()
    }

    /// Gives the automaton's path.
    #[track_caller]
    pub fn register(&self, automaton: impl ToString) -> String {
        format!("/v1/automata/{}", self.post("/v1/automata", automaton)["id"].as_str().unwrap())
    }

    /// Gives the session's path.
    #[track_caller]
    pub fn open(&self, settings: Value) -> String {
        format!("/v1/sessions/{}", self.post("/v1/sessions", settings)["id"].as_str().unwrap())
    }

    #[track_caller]
    pub fn learn(&self, automaton: &Value, mut settings: Value) -> String {
        settings["automaton"] = self.post("/v1/automata", automaton)["id"].take();
        self.open(settings)
    }

    pub fn settled(&self, session: &str) -> Value {
        self.get(&format!("{session}?wait=90"))
    }

    pub fn question(&self, session: &str) -> Value {
        self.get(&format!("{session}/question"))
    }

    pub fn answer(&self, session: &str, answer: &Value) -> Reply {
        self.send("POST", &format!("{session}/answers"), answer)
    }

    /// The seconds that its finished jobs have computed.
    pub fn seconds_computed(&self) -> f64 {
        let metrics = self.get("/metrics");
        let mut lines = metrics.as_str().unwrap().lines();
        lines.find_map(|line| line.strip_prefix("wfalearn_computing_seconds_total ")).unwrap().parse().unwrap()
    }

    /// Every item of a list, a few at a time.
    pub fn all(&self, path: &str, limit: usize) -> Vec<Value> {
        let (mut items, mut cursor) = (Vec::new(), String::new());
        loop {
            let page = self.get(&format!("{path}{}limit={limit}{cursor}", if path.contains('?') { '&' } else { '?' }));
            items.extend(page["items"].as_array().unwrap().iter().cloned());
            let Some(next) = page["next"].as_str() else { return items };
            cursor = format!("&cursor={next}");
        }
    }

    pub fn socket(&self, path: &str) -> Option<Socket> {
        let stream = TcpStream::connect(&self.address).ok()?;
        stream.set_read_timeout(Some(Duration::from_secs(60))).and(stream.set_nodelay(true)).ok()?;
        Some(tungstenite::client(format!("ws://{}{path}", self.address), stream).ok()?.0)
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        _ = (self.child.kill(), self.child.wait());
    }
}

pub fn receive(socket: &mut Socket) -> Option<Value> {
    loop {
        if let tungstenite::Message::Text(text) = socket.read().ok()? {
            return serde_json::from_str(&text).ok();
        }
    }
}

pub fn exchange(socket: &mut Socket, message: impl ToString) -> Option<Value> {
    socket.send(message.to_string().into()).ok().and_then(|()| receive(socket))
}

/// The paper's example, 2^j − 1.
pub fn powers(semiring: &str) -> Value {
    json!({"semiring": semiring, "alphabet": ["a"], "initial": [1, 0], "matrices": {"a": [[1, 1], [0, 2]]}, "final": [0, 1]})
}

pub const PRIME: u64 = 1_000_003;

/// A random automaton over a and b, modulo [`PRIME`].
pub fn dense(states: usize, seed: u64) -> Value {
    let mut rng = fastrand::Rng::with_seed(seed);
    let mut rows = |count| (0..count).map(|_| (0..states).map(|_| rng.u64(..PRIME)).collect()).collect::<Vec<Vec<_>>>();
    let (ends, matrices) = (rows(2), json!({"a": rows(states), "b": rows(states)}));
    json!({"semiring": format!("mod:{PRIME}"), "alphabet": ["a", "b"], "initial": ends[0], "matrices": matrices, "final": ends[1]})
}

/// The settings of a session that a client teaches, with few tests.
pub fn tested() -> Value {
    json!({"semiring": format!("mod:{PRIME}"), "alphabet": ["a", "b"], "equivalence": {"mode": "testing", "tests": 60}})
}

/// The weight that an automaton in matrix form gives a word, modulo [`PRIME`].
pub fn weigh(automaton: &Value, word: &Value) -> u64 {
    let numbers = |row: &Value| {
        row.as_array()
            .unwrap()
            .iter()
            .map(|x| x.as_u64().unwrap_or_else(|| x.as_str().unwrap().parse().unwrap()))
            .collect::<Vec<u64>>()
    };
    let mut row = numbers(&automaton["initial"]);
    for symbol in word.as_array().unwrap() {
        let matrix: Vec<_> =
            automaton["matrices"][symbol.as_str().unwrap()].as_array().unwrap().iter().map(numbers).collect();
        row = (0..row.len())
            .map(|to| row.iter().zip(&matrix).map(|(x, from)| x * from[to]).sum::<u64>() % PRIME)
            .collect();
    }
    row.iter().zip(numbers(&automaton["final"])).map(|(x, y)| x * y).sum::<u64>() % PRIME
}

pub fn words(question: &Value) -> &[Value] {
    question["words"].as_array().map_or(&[], Vec::as_slice)
}

/// The symbols of a word, joined.
pub fn text(word: &Value) -> String {
    word.as_array().unwrap().iter().map(|symbol| symbol.as_str().unwrap()).collect()
}

pub fn answers<W: ToString>(words: &[Value], mut black_box: impl FnMut(&Value) -> W) -> Value {
    let answers: Value =
        words.iter().map(|word| json!({"word": word, "weight": black_box(word).to_string()})).collect();
    json!({"type": "membership", "answers": answers})
}

/// Remembers what has been acknowledged, and fails if that is asked again.
#[derive(Default)]
pub struct Teacher {
    pub acknowledged: HashSet<Value>,
}

impl Teacher {
    /// Answers membership questions through `send`, until another kind comes or `send` fails.
    #[track_caller]
    pub fn teach<W: ToString>(
        &mut self,
        first: Value,
        mut black_box: impl FnMut(&Value) -> W,
        mut send: impl FnMut(&Value) -> Option<Value>,
    ) -> Option<Value> {
        let mut question = first;
        while question["type"] == "membership" || question["type"] == "working" {
            assert!(words(&question).iter().all(|word| !self.acknowledged.contains(word)), "asked again: {question}");
            let next = send(&answers(words(&question), &mut black_box))?;
            self.acknowledged.extend(words(&question).iter().cloned());
            question = next;
        }
        Some(question)
    }

    #[track_caller]
    pub fn over_rest<W: ToString>(
        &mut self,
        server: &Server,
        session: &str,
        black_box: impl FnMut(&Value) -> W,
    ) -> Value {
        self.teach(server.question(session), black_box, |answer| Some(server.answer(session, answer).ok())).unwrap()
    }

    #[track_caller]
    pub fn assert_nothing_lost(&self, server: &Server, session: &str) {
        let stored: HashSet<Value> = server
            .all(&format!("{session}/observations"), 10_000)
            .into_iter()
            .map(|mut fact| fact["word"].take())
            .collect();
        assert!(self.acknowledged.is_subset(&stored));
    }
}

#[track_caller]
pub fn assert_learned(server: &Server, session: &str, target: &Value) {
    let state = server.settled(session);
    assert_eq!(state["status"], "done", "{}", state["reason"]);
    let learned = server.get(&format!("{session}/hypothesis?format=matrices"));
    let mut rng = fastrand::Rng::with_seed(1);
    assert_eq!(learned["initial"].as_array().unwrap().len(), target["initial"].as_array().unwrap().len());
    for length in [0, 1, 2, 5, 17, 30] {
        let word: Value = (0..length).map(|_| ["a", "b"][rng.usize(..2)]).collect();
        assert_eq!(weigh(&learned, &word), weigh(target, &word));
    }
}
