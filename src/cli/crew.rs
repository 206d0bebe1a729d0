//! Shares the words of a question among copies of a black box.

use std::sync::Arc;
use std::time::Duration;

use serde_json::{Value, json};
use tokio::sync::{Mutex, mpsc};
use tokio::task::JoinSet;

use super::black_box::BlackBox;
use super::desk::Desk;
use crate::{Code, Result};

/// Copies of the black box that take words from one queue.
pub(super) struct Crew {
    words: mpsc::UnboundedSender<Vec<String>>,
    answers: mpsc::UnboundedReceiver<Result<Value>>,
    /// Answers that have left the queue and are not known to be stored.
    held: Vec<Value>,
    workers: JoinSet<()>,
}

impl Crew {
    pub fn new(boxes: impl Iterator<Item = BlackBox>) -> Self {
        let ((words, queue), (results, answers)) =
            (mpsc::unbounded_channel::<Vec<String>>(), mpsc::unbounded_channel());
        let queue = Arc::new(Mutex::new(queue));
        let work = |mut black_box: BlackBox| {
            let (queue, results) = (queue.clone(), results.clone());
            async move {
                loop {
                    let Some(word) = queue.lock().await.recv().await else { return black_box.finish().await };
                    let answer = black_box.weigh(&word).await.map(|weight| json!({"word": word, "weight": weight}));
                    if answer.is_err() | results.send(answer).is_err() {
                        return;
                    }
                }
            }
        };
        Self { words, answers, held: Vec::new(), workers: boxes.map(work).collect() }
    }

    /// Answers the open question, storing weights as soon as they come. It may be dropped at any point.
    pub async fn answer(&mut self, desk: &Desk, id: &str, mut show: impl FnMut(usize)) -> Result<()> {
        let mut question = desk.question(id).await?;
        if question["type"] == "equivalence" {
            return Err(
                Code::InvalidRequest.because("the session asks equivalence questions, which a command cannot answer")
            );
        }
        let words: Vec<Vec<String>> = serde_json::from_value(question["words"].take()).unwrap_or_default();
        let mut open = words.len();
        if open == 0 {
            // Other workers hold every word.
            tokio::time::sleep(Duration::from_millis(250)).await;
        }
        words.into_iter().for_each(|word| _ = self.words.send(word));
        while open > 0 {
            show(open);
            let mut arrived = Vec::new();
            open -= self.answers.recv_many(&mut arrived, 10_000).await;
            self.held.extend(arrived.iter().flatten().cloned());
            arrived.into_iter().try_for_each(|answer| answer.map(drop))?;
            self.store(desk, id).await?;
        }
        Ok(())
    }

    async fn store(&mut self, desk: &Desk, id: &str) -> Result<()> {
        desk.answer(id, json!({"type": "membership", "answers": self.held})).await.map(|()| self.held.clear())
    }

    /// Stops the black boxes at once, and stores what they had answered.
    pub async fn abandon(mut self, desk: &Desk, id: &str) -> Result<()> {
        self.workers.shutdown().await;
        self.held.extend(std::iter::from_fn(|| self.answers.try_recv().ok()).flatten());
        let away = |_| Code::Unavailable.because("the last answers could not be stored");
        if self.held.is_empty() {
            Ok(())
        } else {
            tokio::time::timeout(Duration::from_secs(5), self.store(desk, id)).await.map_err(away)?
        }
    }

    /// Lets the black boxes end by themselves.
    pub async fn dismiss(self) {
        drop(self.words);
        self.workers.join_all().await;
    }
}
