//! Questions and answers over a WebSocket.
//!
//! One message goes out for each that comes in, so a question acknowledges the answer before it.
//! Nothing is read while a message is being sent, which holds back a client that reads slowly.

use std::sync::Arc;
use std::time::Duration;

use axum::Extension;
use axum::extract::State;
use axum::extract::ws::rejection::WebSocketUpgradeRejection;
use axum::extract::ws::{CloseFrame, Message, WebSocket, WebSocketUpgrade, close_code};
use axum::http::header;
use axum::response::{IntoResponse, Response};
use futures_util::FutureExt;
use serde_json::json;
use tokio_util::task::AbortOnDropHandle;
use tracing::Instrument;

use crate::error::{Code, Error, Result};
use crate::limits::exceeded;
use crate::server::http::input::{Id, Params, Shared};
use crate::server::http::middleware::admission::Admission;
use crate::server::session::{Freshness, QuestionReply, QuestionRequest, Service};

/// Pings keep proxies from closing a quiet socket. No pong is required: a teacher may be busy for hours.
const PING: Duration = Duration::from_secs(15);
/// A peer that takes no data for this long is gone.
const PATIENCE: Duration = Duration::from_secs(600);

/// How long the client gets to answer a close frame.
const CLOSING_TIME: Duration = Duration::from_secs(1);
const PAUSE_IF_UNAVAILABLE: Duration = Duration::from_secs(1);
/// Each open socket holds one, so it is smaller than the default.
const READ_BUFFER: usize = 16 << 10;

/// The close code and its reason.
type End = (u16, &'static str);

pub(crate) async fn open(
    State(service): Shared,
    Id(id): Id,
    params: Params,
    Extension(admission): Extension<Admission>,
    upgrade: Result<WebSocketUpgrade, WebSocketUpgradeRejection>,
) -> Result<Response> {
    let request = params.question_request()?;
    service.read(&id, Duration::ZERO, None).await?;
    let upgrade = match upgrade {
        Ok(upgrade) => upgrade,
        Err(why) => {
            let refusal = Code::Malformed.because(format!("this route is a WebSocket: {}", why.body_text()));
            return Ok(([(header::SEC_WEBSOCKET_VERSION, "13")], refusal).into_response());
        }
    };
    let most = service.limits.max_frame;
    let span = tracing::Span::current();
    let task = service.tasks.token();
    let upgrade =
        upgrade.protocols(["wfalearn"]).max_message_size(most).max_frame_size(most).read_buffer_size(READ_BUFFER);
    Ok(upgrade.on_upgrade(async move |socket| {
        Peer { socket, service, id, request }.serve().instrument(span).await;
        drop((admission, task));
    }))
}

struct Peer {
    socket: WebSocket,
    service: Arc<Service>,
    id: String,
    request: QuestionRequest,
}

/// What the socket waits for beside the client.
struct Pending {
    next: AbortOnDropHandle<Result<QuestionReply>>,
    /// Whether the client is waiting for it too.
    owed: bool,
}

impl Peer {
    async fn serve(mut self) {
        let closing = self.service.closing.clone();
        let (code, reason) = match closing.run_until_cancelled(self.exchange()).await {
            Some(Err(end)) => end,
            _ => (close_code::AWAY, "the server is stopping"),
        };
        let farewell = async {
            _ = self.socket.send(Message::Close(Some(CloseFrame { code, reason: reason.into() }))).await;
            while let Some(Ok(_)) = self.socket.recv().await {}
        };
        _ = tokio::time::timeout(CLOSING_TIME, farewell).await;
    }

    async fn exchange(&mut self) -> Result<std::convert::Infallible, End> {
        let mut pings = tokio::time::interval_at(tokio::time::Instant::now() + PING, PING);
        let mut pending = self.reply(Freshness::MaybeStale).await?;
        loop {
            tokio::select! {
                next = &mut pending.next => pending = self.deliver(next.map_err(|_| (close_code::ERROR, "a fault in wfalearn"))?).await?,
                _ = pings.tick() => self.send(Message::Ping(Default::default())).await?,
                message = self.socket.recv() => {
                    let Some(body) = self.payload(message).await? else { continue };
                    match self.service.answer(&self.id, body).await {
                        Err(error) => self.refuse(error).await?,
                        Ok(()) if pending.owed => {}
                        Ok(()) => {
                            drop(pending);
                            pending = self.reply(Freshness::Current).await?;
                        }
                    }
                }
            }
        }
    }

    async fn payload(
        &mut self,
        message: Option<Result<Message, axum::Error>>,
    ) -> Result<Option<axum::body::Bytes>, End> {
        match message {
            Some(Ok(message @ (Message::Text(_) | Message::Binary(_)))) => Ok(Some(message.into_data())),
            Some(Ok(Message::Ping(_) | Message::Pong(_))) => Ok(None),
            Some(Ok(Message::Close(_))) | None => Err((close_code::NORMAL, "")),
            Some(Err(error)) if is_too_large(&error) => {
                self.refuse(exceeded("the message has too many bytes", "max-frame", self.service.limits.max_frame))
                    .await?;
                Err((close_code::SIZE, "the message is above --max-frame"))
            }
            Some(Err(_)) => Err((close_code::PROTOCOL, "not a valid frame")),
        }
    }

    /// Sends the open question before anything more is read, if there is one to send.
    async fn reply(&mut self, freshness: Freshness) -> Result<Pending, End> {
        let at_once =
            self.service.question(&self.id, QuestionRequest { wait: Duration::ZERO, ..self.request }, freshness).await;
        self.deliver(at_once).await
    }

    /// The next question, whenever there is one.
    fn fetch(&self, pause: Duration) -> Pending {
        let service = self.service.clone();
        let id = self.id.clone();
        let request = QuestionRequest { wait: Duration::MAX, ..self.request };
        let next = async move {
            if !pause.is_zero() {
                tokio::time::sleep(pause).await;
            }
            service.question(&id, request, Freshness::MaybeStale).await
        };
        Pending { next: AbortOnDropHandle::new(tokio::spawn(next.boxed())), owed: true }
    }

    /// Sends `reply`. Then it watches for the session to end, or to reopen, at another teacher's hand.
    async fn deliver(&mut self, reply: Result<QuestionReply>) -> Result<Pending, End> {
        let (json, over) = match reply {
            Ok(QuestionReply::Ready { json, over }) => (json, over),
            Ok(QuestionReply::Working) => return Ok(self.fetch(Duration::ZERO)),
            Err(error) if error.code == Code::Unavailable => return Ok(self.fetch(PAUSE_IF_UNAVAILABLE)),
            Err(error) => {
                self.refuse(error).await?;
                return Err((close_code::ERROR, "the question cannot be sent"));
            }
        };
        self.send(Message::text(json)).await?;
        let service = self.service.clone();
        let id = self.id.clone();
        let next = async move { service.wait_for_end_or_reopening(&id, over).await.map(|()| QuestionReply::Working) };
        Ok(Pending { next: AbortOnDropHandle::new(tokio::spawn(next.boxed())), owed: false })
    }

    async fn refuse(&mut self, Error { code, detail }: Error) -> Result<(), End> {
        self.send(Message::text(json!({"type": "error", "code": code, "detail": detail}).to_string())).await?;
        if code == Code::NotFound { Err((close_code::NORMAL, "the session has been deleted")) } else { Ok(()) }
    }

    async fn send(&mut self, message: Message) -> Result<(), End> {
        let sent = tokio::time::timeout(PATIENCE, self.socket.send(message)).await;
        sent.ok().and_then(Result::ok).ok_or((close_code::POLICY, "the client does not read"))
    }
}

fn is_too_large(error: &axum::Error) -> bool {
    let cause = std::error::Error::source(error).and_then(|cause| cause.downcast_ref());
    matches!(cause, Some(tungstenite::Error::Capacity(_)))
}
