//! Standard error, which a client may leave unread.
//!
//! A write to a full pipe never returns. So once a pipe could be full, a second thread does the
//! writing. The command waits for it only briefly, and drops what a bounded queue cannot hold.

use std::io::{self, IsTerminal, Write};
use std::sync::mpsc::{Receiver, SyncSender, channel, sync_channel};
use std::time::Duration;

/// What an empty pipe holds on every system.
const PIPE_BYTES: usize = 4096;
const QUEUED_MESSAGES: usize = 1024;
const PATIENCE: Duration = Duration::from_millis(250);

#[derive(Default)]
pub struct Diagnostics {
    bytes: usize,
    writer: Option<Writer>,
}

struct Writer {
    queue: SyncSender<String>,
    /// One signal for each message that has been written.
    written: Receiver<()>,
    unwritten: usize,
}

impl Diagnostics {
    pub fn write(&mut self, text: &str) {
        if text.is_empty() {
            return;
        }
        self.bytes += text.len();
        if self.bytes > PIPE_BYTES && self.writer.is_none() && !io::stderr().is_terminal() {
            self.writer = Writer::start();
        }
        match &mut self.writer {
            Some(writer) => writer.write(text),
            None => drop(io::stderr().write_all(text.as_bytes())),
        }
    }

    /// Waits for the queue to empty, for as long as somebody reads it.
    pub fn flush(&mut self) {
        self.writer.iter_mut().for_each(Writer::wait);
    }
}

impl Writer {
    fn start() -> Option<Writer> {
        let (queue, messages) = sync_channel::<String>(QUEUED_MESSAGES);
        let (signal, written) = channel();
        let work = move || {
            for message in messages {
                let _ = io::stderr().write_all(message.as_bytes());
                let _ = signal.send(());
            }
        };
        std::thread::Builder::new().spawn(work).ok()?;
        Some(Writer {
            queue,
            written,
            unwritten: 0,
        })
    }

    /// While the reader keeps up, each message is out before the next reply, as without a thread.
    fn write(&mut self, text: &str) {
        self.unwritten -= self.written.try_iter().count();
        let keeps_up = self.unwritten == 0;
        self.unwritten += usize::from(self.queue.try_send(text.into()).is_ok());
        if keeps_up {
            self.wait();
        }
    }

    fn wait(&mut self) {
        while self.unwritten > 0 && self.written.recv_timeout(PATIENCE).is_ok() {
            self.unwritten -= 1;
        }
    }
}
