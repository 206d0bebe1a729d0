//! A line to a black box: a TCP connection, or the input and output of a process.

use std::io;
use std::process::ExitStatus;
use std::time::Duration;

use tokio::io::{AsyncBufReadExt, AsyncRead, AsyncReadExt, AsyncWrite, AsyncWriteExt, BufReader};
use tokio::net::TcpStream;
use tokio::process::Child;

/// How long a process gets to end, or to flush, once its input is closed.
pub(super) const TIME_TO_END: Duration = Duration::from_secs(2);

type Sender = Box<dyn AsyncWrite + Send + Sync + Unpin>;

pub(super) struct Link {
    /// It is killed when it is dropped. That must come first, or it would take the end of its input as a sign to go on.
    child: Option<Child>,
    /// `None` once it is closed.
    input: Option<Sender>,
    output: BufReader<Box<dyn AsyncRead + Send + Sync + Unpin>>,
}

impl Link {
    pub async fn connect(address: &str) -> io::Result<Self> {
        let stream = TcpStream::connect(address).await?;
        stream.set_nodelay(true)?;
        let (output, input) = stream.into_split();
        Ok(Self { input: Some(Box::new(input)), output: BufReader::new(Box::new(output)), child: None })
    }

    /// The child's input and output must be pipes.
    pub fn to_process(mut child: Child) -> io::Result<Self> {
        let (input, output) = child.stdin.take().zip(child.stdout.take()).ok_or(io::ErrorKind::BrokenPipe)?;
        Ok(Self { input: Some(Box::new(input)), output: BufReader::new(Box::new(output)), child: Some(child) })
    }

    pub async fn send(&mut self, line: &str) -> io::Result<()> {
        send(self.input.as_mut(), line).await
    }

    /// Gives whether it was open.
    pub fn close_input(&mut self) -> bool {
        self.input.take().is_some()
    }

    /// The next line without its end, of about `most` bytes at most. It may be empty.
    pub async fn receive(&mut self, most: usize) -> io::Result<Vec<u8>> {
        let mut line = self.read_line(most).await?;
        if line.pop_if(|last| *last == b'\n').is_some() {
            line.pop_if(|last| *last == b'\r');
        } else if line.len() <= most {
            // A line that was cut off is no reply.
            return Err(io::ErrorKind::UnexpectedEof.into());
        }
        Ok(line)
    }

    /// The next line that is not blank, trimmed. The last needs no end.
    pub async fn receive_text(&mut self, most: usize) -> Option<String> {
        loop {
            let line = self.read_line(most).await.ok().filter(|line| !line.is_empty())?;
            if !line.trim_ascii().is_empty() {
                return Some(String::from_utf8_lossy(&line).trim().into());
            }
        }
    }

    /// What has arrived and was not read.
    pub fn unread(&self) -> &[u8] {
        self.output.buffer()
    }

    /// Sends one `line` and closes the input, drops all that the process prints, and waits for its end.
    pub async fn run_to_end(mut self, line: &str) -> io::Result<ExitStatus> {
        let mut child = self.child.ok_or(io::ErrorKind::Unsupported)?;
        let feed = async move { send(self.input.as_mut(), line).await };
        let mut sink = tokio::io::sink();
        let (_, _, status) = tokio::join!(feed, tokio::io::copy(&mut self.output, &mut sink), child.wait());
        status
    }

    /// Lets a process see the end of its input, so that it can tidy up. Gives its status if it ends in time.
    pub async fn close(self, patience: Duration) -> Option<ExitStatus> {
        drop(self.input);
        tokio::time::timeout(patience, self.child?.wait()).await.ok()?.ok()
    }

    async fn read_line(&mut self, most: usize) -> io::Result<Vec<u8>> {
        let mut line = Vec::new();
        (&mut self.output).take((most as u64).saturating_add(2)).read_until(b'\n', &mut line).await?;
        Ok(line)
    }
}

async fn send(input: Option<&mut Sender>, line: &str) -> io::Result<()> {
    let input = input.ok_or(io::ErrorKind::BrokenPipe)?;
    input.write_all(format!("{line}\n").as_bytes()).await?;
    input.flush().await
}
