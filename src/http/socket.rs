//! The dialogue over a WebSocket.
//!
//! One message goes out for each that comes in, so a question acknowledges the answer before it.
//! Nothing is read while a message is being sent, which holds back a client that reads slowly.

use std::sync::Arc;
use std::time::Duration;

use axum::Extension;
use axum::extract::State;
use axum::extract::ws::rejection::WebSocketUpgradeRejection;
use axum::extract::ws::{CloseFrame, Message, WebSocket, WebSocketUpgrade, close_code};
use axum::response::Response;
use serde_json::json;
use tokio_util::task::AbortOnDropHandle;
use tracing::Instrument;

use super::input::{Id, Params};
use super::routes::Shared;
use super::server::Seat;
use crate::limits::exceeded;
use crate::session::{Asked, Purpose, Service, Take};
use crate::{Code, Error, Result};

/// Pings keep proxies from closing a quiet socket. No pong is required: a teacher may be busy for hours.
const PING: Duration = Duration::from_secs(15);
/// A peer that takes no data for this long is gone.
const PATIENCE: Duration = Duration::from_secs(600);

/// The close code and its reason.
type End = (u16, &'static str);

pub(super) async fn open(
    State(service): Shared,
    Id(id): Id,
    params: Params,
    Extension(seat): Extension<Seat>,
    upgrade: Result<WebSocketUpgrade, WebSocketUpgradeRejection>,
) -> Result<Response> {
    let take = params.take()?;
    service.session(&id, Duration::ZERO, None).await?;
    let upgrade =
        upgrade.map_err(|why| Code::Malformed.because(format!("this route is a WebSocket: {}", why.body_text())))?;
    let (most, span, task) = (service.limits.max_frame, tracing::Span::current(), service.tasks.token());
    let upgrade =
        upgrade.protocols(["wfalearn"]).max_message_size(most).max_frame_size(most).read_buffer_size(16 << 10);
    Ok(upgrade.on_upgrade(async move |socket| {
        Peer { socket, service, id, take }.serve().instrument(span).await;
        drop((seat, task));
    }))
}

struct Peer {
    socket: WebSocket,
    service: Arc<Service>,
    id: String,
    take: Take,
}

/// What the socket waits for beside the client.
struct Pending {
    next: AbortOnDropHandle<Result<Asked>>,
    /// Whether the client is waiting for it too.
    owed: bool,
}

impl Peer {
    async fn serve(mut self) {
        let closing = self.service.closing.clone();
        let (code, reason) = match closing.run_until_cancelled(self.converse()).await {
            Some(Err(end)) => end,
            _ => (close_code::AWAY, "the server is stopping"),
        };
        let farewell = async {
            _ = self.socket.send(Message::Close(Some(CloseFrame { code, reason: reason.into() }))).await;
            while let Some(Ok(_)) = self.socket.recv().await {}
        };
        _ = tokio::time::timeout(Duration::from_secs(1), farewell).await;
    }

    async fn converse(&mut self) -> Result<std::convert::Infallible, End> {
        let mut pings = tokio::time::interval_at(tokio::time::Instant::now() + PING, PING);
        let mut pending = self.reply(true).await?;
        loop {
            tokio::select! {
                next = &mut pending.next => pending = self.deliver(next.map_err(|_| (close_code::ERROR, "a fault in wfalearn"))?).await?,
                _ = pings.tick() => self.send(Message::Ping(Default::default())).await?,
                message = self.socket.recv() => {
                    let Some(body) = self.payload(message).await? else { continue };
                    match self.service.take(&self.id, Purpose::Answer, body).await {
                        Err(error) => self.refuse(error).await?,
                        Ok(()) if pending.owed => {}
                        Ok(()) => {
                            drop(pending);
                            pending = self.reply(false).await?;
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
            Some(Err(error)) if error.to_string().contains("too long") => {
                self.refuse(exceeded("the message has too many bytes", "max-frame", self.service.limits.max_frame))
                    .await?;
                Err((close_code::SIZE, "the message is above --max-frame"))
            }
            Some(Err(_)) => Err((close_code::PROTOCOL, "not a valid frame")),
        }
    }

    /// Sends the open question before anything more is read, if there is one to send.
    async fn reply(&mut self, behind: bool) -> Result<Pending, End> {
        let at_once = self.service.question(&self.id, Take { wait: Duration::ZERO, ..self.take }, behind).await;
        self.deliver(at_once).await
    }

    /// The next question, whenever there is one.
    fn fetch(&self, pause: Duration) -> Pending {
        let (service, id, take) = (self.service.clone(), self.id.clone(), Take { wait: Duration::MAX, ..self.take });
        let next = async move {
            if !pause.is_zero() {
                tokio::time::sleep(pause).await;
            }
            service.question(&id, take, true).await
        };
        Pending { next: AbortOnDropHandle::new(tokio::spawn(next)), owed: true }
    }

    /// Sends `asked`. Then it watches for the session to end, or to reopen, at another teacher's hand.
    async fn deliver(&mut self, asked: Result<Asked>) -> Result<Pending, End> {
        let (json, over) = match asked {
            Ok(Asked::Open(json)) => (json, None),
            Ok(Asked::Over(json, generation)) => (json, Some(generation)),
            Ok(Asked::Working) => return Ok(self.fetch(Duration::ZERO)),
            Err(error) if error.code == Code::Unavailable => return Ok(self.fetch(Duration::from_secs(1))),
            Err(error) => return self.refuse(error).await.and(Err((close_code::ERROR, "the question cannot be sent"))),
        };
        self.send(Message::text(json)).await?;
        let (service, id) = (self.service.clone(), self.id.clone());
        let next = async move { service.turned(&id, over).await.map(|()| Asked::Working) };
        Ok(Pending { next: AbortOnDropHandle::new(tokio::spawn(next)), owed: false })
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
