//! A line to a running system: a TCP connection, or the input and output of a process.

use std::io;
use std::time::Duration;

use tokio::io::{AsyncBufReadExt, AsyncRead, AsyncReadExt, AsyncWrite, AsyncWriteExt, BufReader};
use tokio::net::TcpStream;
use tokio::process::Child;

/// How long a process gets to end by itself, once its input is closed.
const TIME_TO_END: Duration = Duration::from_secs(2);

pub(super) struct Link {
    input: Box<dyn AsyncWrite + Send + Sync + Unpin>,
    output: BufReader<Box<dyn AsyncRead + Send + Sync + Unpin>>,
    /// It is killed when it is dropped.
    child: Option<Child>,
}

impl Link {
    pub async fn connect(address: &str) -> io::Result<Self> {
        let stream = TcpStream::connect(address).await?;
        stream.set_nodelay(true)?;
        let (output, input) = stream.into_split();
        Ok(Self { input: Box::new(input), output: BufReader::new(Box::new(output)), child: None })
    }

    /// The child's input and output must be pipes.
    pub fn to_process(mut child: Child) -> io::Result<Self> {
        let (input, output) = child.stdin.take().zip(child.stdout.take()).ok_or(io::ErrorKind::BrokenPipe)?;
        Ok(Self { input: Box::new(input), output: BufReader::new(Box::new(output)), child: Some(child) })
    }

    pub async fn send(&mut self, line: &str) -> io::Result<()> {
        self.input.write_all(format!("{line}\n").as_bytes()).await?;
        self.input.flush().await
    }

    /// The next line without its end, of about `most` bytes at most. It may be empty.
    pub async fn receive(&mut self, most: usize) -> io::Result<Vec<u8>> {
        let mut line = Vec::new();
        (&mut self.output).take((most as u64).saturating_add(2)).read_until(b'\n', &mut line).await?;
        if line.pop_if(|last| *last == b'\n').is_some() {
            line.pop_if(|last| *last == b'\r');
        } else if line.len() <= most {
            // A line that was cut off is no reply.
            return Err(io::ErrorKind::UnexpectedEof.into());
        }
        Ok(line)
    }

    /// Whether more has arrived than was read.
    pub fn has_more(&self) -> bool {
        !self.output.buffer().is_empty()
    }

    /// Lets a process see the end of its input, so that it can tidy up.
    pub async fn close(self) {
        drop(self.input);
        if let Some(mut child) = self.child {
            _ = tokio::time::timeout(TIME_TO_END, child.wait()).await;
        }
    }
}
