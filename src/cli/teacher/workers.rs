//! Shares the words of a question among copies of a black box.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use hashbrown::HashSet;
use tokio::sync::{Mutex, mpsc};
use tokio::task::JoinSet;

use super::process::BlackBox;
use super::program::Program;
use super::system::System;
use super::timing::Timing;
use crate::cli::backend::Backend;
use crate::error::{Code, Error, Result};
use crate::limits::Limits;
use crate::model::{Answer, ModelKind};
use crate::server::wire::{OpenQuestion, Reply, Ticket};

/// The most answers in one message.
const MOST_AT_ONCE: usize = 10_000;
/// The pause while other teachers hold every word.
const PAUSE: Duration = Duration::from_millis(250);
/// After Ctrl-C, the last answers get this long to be stored.
const LAST_STORE: Duration = Duration::from_secs(5);
/// It looks whether the question has been withdrawn at most this often.
const BETWEEN_LOOKS: Duration = Duration::from_millis(10);

/// A word goes to a worker as a reply that has no answer yet.
type NamedReply = Reply<Vec<String>>;

/// The words that wait for a worker.
struct Queue {
    words: Mutex<mpsc::UnboundedReceiver<NamedReply>>,
    /// While it is set, they are passed over.
    is_withdrawn: AtomicBool,
}

/// What has become of a word.
enum Outcome {
    /// With its time, unless that includes the start of the black box.
    Answered(NamedReply, Option<Duration>),
    PassedOver,
    Failed(Error),
}

/// Copies of the black box that take words from one queue.
pub(crate) struct Workers {
    kind: ModelKind,
    words: mpsc::UnboundedSender<NamedReply>,
    queue: Arc<Queue>,
    outcomes: mpsc::UnboundedReceiver<Outcome>,
    pub timing: Timing,
    /// Answers that have arrived and are not known to be stored.
    unstored: Vec<NamedReply>,
    tasks: JoinSet<()>,
}

/// One copy of the black box.
enum Worker {
    Words(BlackBox),
    Steps(System),
}

impl Worker {
    /// One for each job, and for each address.
    fn all(program: &Program, kind: &ModelKind, limits: Limits) -> Vec<Self> {
        let mut addresses: Vec<Option<String>> = program.connect.iter().cloned().map(Some).collect();
        if addresses.is_empty() {
            addresses.push(None);
        }
        let worker = |address: &Option<String>| match kind.is_mealy() {
            true => Self::Steps(System::new(program.clone(), address.clone(), limits)),
            false => Self::Words(BlackBox::new(program.clone(), kind.clone(), limits)),
        };
        (0..program.jobs).flat_map(|_| &addresses).map(worker).collect()
    }

    async fn answer(&mut self, reply: NamedReply) -> Result<NamedReply> {
        let answer = match self {
            Self::Words(black_box) => black_box.weigh(&reply.word).await?,
            Self::Steps(system) => system.run(&reply.word).await?.map(Answer::outputs),
        };
        Ok(Reply { answer, ..reply })
    }

    async fn finish(self) {
        match self {
            Self::Words(black_box) => black_box.finish().await,
            Self::Steps(system) => system.finish().await,
        }
    }
}

/// Answers words until the queue closes or the black box fails.
async fn work(mut worker: Worker, queue: Arc<Queue>, outcomes: mpsc::UnboundedSender<Outcome>) {
    let mut has_started = false;
    loop {
        let Some(job) = queue.words.lock().await.recv().await else { break };
        if queue.is_withdrawn.load(Ordering::Relaxed) {
            _ = outcomes.send(Outcome::PassedOver);
            continue;
        }
        let start = Instant::now();
        match worker.answer(job).await {
            Ok(reply) => _ = outcomes.send(Outcome::Answered(reply, has_started.then(|| start.elapsed()))),
            Err(failure) => return drop(outcomes.send(Outcome::Failed(failure))),
        }
        has_started = true;
    }
    worker.finish().await;
}

impl Workers {
    pub fn start(program: &Program, kind: &ModelKind, limits: Limits) -> Self {
        let (words, waiting) = mpsc::unbounded_channel();
        let (sender, outcomes) = mpsc::unbounded_channel();
        let queue = Arc::new(Queue { words: Mutex::new(waiting), is_withdrawn: AtomicBool::new(false) });
        let mut tasks = JoinSet::new();
        for worker in Worker::all(program, kind, limits) {
            tasks.spawn(work(worker, queue.clone(), sender.clone()));
        }
        Self { kind: kind.clone(), words, queue, outcomes, timing: Timing::default(), unstored: Vec::new(), tasks }
    }

    /// Answers the open question, until it is withdrawn. `show` is told how many words are still open.
    pub async fn answer(&mut self, backend: &Backend, id: &str, mut show: impl FnMut(usize, Timing)) -> Result<()> {
        let (words, tickets) = match backend.question(id, None).await? {
            OpenQuestion::Membership { words, tickets } => (words, tickets),
            OpenQuestion::Equivalence => {
                let detail = "the session asks equivalence questions, which a command cannot answer";
                return Err(Code::InvalidRequest.because(detail));
            }
            OpenQuestion::None => {
                tokio::time::sleep(PAUSE).await;
                return Ok(());
            }
        };
        // A question that has tickets is never withdrawn.
        let asked: HashSet<Vec<String>> = words.iter().filter(|_| tickets.is_empty()).cloned().collect();
        let mut open = self.hand_out(words, tickets);
        let mut looked = Instant::now();
        while open > 0 {
            show(open, self.timing);
            open -= self.collect(backend, id).await?;
            if open > 0 && !asked.is_empty() && looked.elapsed() >= BETWEEN_LOOKS {
                let question = backend.question(id, Some(1)).await?;
                let stands = matches!(question, OpenQuestion::Membership { words, .. } if words.iter().any(|word| asked.contains(word)));
                self.queue.is_withdrawn.fetch_or(!stands, Ordering::Relaxed);
                looked = Instant::now();
            }
        }
        Ok(())
    }

    /// Asks `words`, which are no part of the open question.
    pub async fn ask(&mut self, backend: &Backend, id: &str, words: Vec<Vec<String>>) -> Result<()> {
        let mut open = self.hand_out(words, Vec::new());
        while open > 0 {
            open -= self.collect(backend, id).await?;
        }
        Ok(())
    }

    /// Gives their number. They may have `tickets`.
    fn hand_out(&mut self, words: Vec<Vec<String>>, tickets: Vec<Ticket>) -> usize {
        self.queue.is_withdrawn.store(false, Ordering::Relaxed);
        let count = words.len();
        let mut tickets = tickets.into_iter();
        for word in words {
            _ = self.words.send(Reply { ticket: tickets.next().map(|Ticket(number)| number), word, answer: None });
        }
        count
    }

    /// Waits for some outcomes, stores the answers among them, and gives their number. It may be dropped at any point.
    async fn collect(&mut self, backend: &Backend, id: &str) -> Result<usize> {
        let mut arrived = Vec::new();
        let count = self.outcomes.recv_many(&mut arrived, MOST_AT_ONCE).await;
        let mut taken = Ok(());
        for outcome in arrived {
            taken = taken.and(self.take(outcome));
        }
        taken?;
        if !self.unstored.is_empty() {
            self.store(backend, id).await?;
        }
        Ok(count)
    }

    fn take(&mut self, outcome: Outcome) -> Result<()> {
        match outcome {
            Outcome::Answered(reply, time) => {
                if let Some(time) = time {
                    self.timing.add(reply.word.len(), time, self.tasks.len());
                }
                self.unstored.push(reply);
                Ok(())
            }
            Outcome::PassedOver => Ok(()),
            Outcome::Failed(failure) => Err(failure),
        }
    }

    async fn store(&mut self, backend: &Backend, id: &str) -> Result<()> {
        let stored = backend.answer(id, &self.kind, &self.unstored).await;
        match &stored {
            Ok(()) => self.unstored.clear(),
            // The message was refused as a whole, so the answers that fit are sent one by one.
            Err(error) if error.code == Code::ConflictingAnswer => {
                for answer in std::mem::take(&mut self.unstored) {
                    _ = backend.answer(id, &self.kind, &[answer]).await;
                }
            }
            Err(_) => {}
        }
        stored
    }

    /// Stops the black boxes at once, and stores what they had answered.
    pub async fn abort(mut self, backend: &Backend, id: &str) -> Result<()> {
        self.tasks.shutdown().await;
        while let Ok(outcome) = self.outcomes.try_recv() {
            _ = self.take(outcome);
        }
        if self.unstored.is_empty() {
            return Ok(());
        }
        let stored = tokio::time::timeout(LAST_STORE, self.store(backend, id)).await;
        stored.map_err(|_| Code::Unavailable.because("the last answers could not be stored"))?
    }

    /// Lets the black boxes end by themselves.
    pub async fn finish(self) {
        drop(self.words);
        self.tasks.join_all().await;
    }
}
