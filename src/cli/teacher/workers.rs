//! Shares the words of a question among copies of a black box.

use std::sync::Arc;
use std::time::Duration;

use tokio::sync::{Mutex, mpsc};
use tokio::task::JoinSet;

use super::process::BlackBox;
use super::program::Program;
use super::system::System;
use crate::cli::backend::Backend;
use crate::error::{Code, Result};
use crate::limits::Limits;
use crate::model::{Answer, ModelKind};
use crate::server::wire::{OpenQuestion, Reply, Ticket};

/// The most answers in one message.
const MOST_AT_ONCE: usize = 10_000;
/// The pause while other teachers hold every word.
const PAUSE: Duration = Duration::from_millis(250);
/// After Ctrl-C, the last answers get this long to be stored.
const LAST_STORE: Duration = Duration::from_secs(5);

/// A word goes to a worker as a reply that has no answer yet.
type NamedReply = Reply<Vec<String>>;
type Queue = Arc<Mutex<mpsc::UnboundedReceiver<NamedReply>>>;

/// Copies of the black box that take words from one queue.
pub(crate) struct Workers {
    kind: ModelKind,
    words: mpsc::UnboundedSender<NamedReply>,
    answers: mpsc::UnboundedReceiver<Result<NamedReply>>,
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
async fn work(mut worker: Worker, queue: Queue, answers: mpsc::UnboundedSender<Result<NamedReply>>) {
    loop {
        let Some(job) = queue.lock().await.recv().await else { break };
        let answer = worker.answer(job).await;
        let failed = answer.is_err();
        if answers.send(answer).is_err() || failed {
            return;
        }
    }
    worker.finish().await;
}

impl Workers {
    pub fn start(program: &Program, kind: &ModelKind, limits: Limits) -> Self {
        let (words, queue) = mpsc::unbounded_channel();
        let (sender, answers) = mpsc::unbounded_channel();
        let queue = Arc::new(Mutex::new(queue));
        let mut tasks = JoinSet::new();
        for worker in Worker::all(program, kind, limits) {
            tasks.spawn(work(worker, queue.clone(), sender.clone()));
        }
        Self { kind: kind.clone(), words, answers, unstored: Vec::new(), tasks }
    }

    /// Answers the open question.
    pub async fn answer(&mut self, backend: &Backend, id: &str, show: impl FnMut(usize)) -> Result<()> {
        match backend.question(id).await? {
            OpenQuestion::Membership { words, tickets } => self.ask(backend, id, words, tickets, show).await,
            OpenQuestion::Equivalence => {
                Err(Code::InvalidRequest
                    .because("the session asks equivalence questions, which a command cannot answer"))
            }
            OpenQuestion::None => {
                tokio::time::sleep(PAUSE).await;
                Ok(())
            }
        }
    }

    /// Asks `words`, which may have `tickets`, and stores answers as soon as they come. It may be dropped at any point.
    /// `show` is told how many words are still open.
    pub async fn ask(
        &mut self,
        backend: &Backend,
        id: &str,
        words: Vec<Vec<String>>,
        tickets: Vec<Ticket>,
        mut show: impl FnMut(usize),
    ) -> Result<()> {
        let mut open = words.len();
        let mut tickets = tickets.into_iter();
        for word in words {
            _ = self.words.send(Reply { ticket: tickets.next().map(|Ticket(number)| number), word, answer: None });
        }
        while open > 0 {
            show(open);
            let mut arrived = Vec::new();
            open -= self.answers.recv_many(&mut arrived, MOST_AT_ONCE).await;
            self.unstored.extend(arrived.iter().flatten().cloned());
            if let Some(failure) = arrived.into_iter().find_map(Result::err) {
                return Err(failure);
            }
            self.store(backend, id).await?;
        }
        Ok(())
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
        while let Ok(answer) = self.answers.try_recv() {
            self.unstored.extend(answer.ok());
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
