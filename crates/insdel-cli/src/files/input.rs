//! Input that may be slow, endless or cut off.

use std::fs::File;
use std::io::{self, BufReader, ErrorKind, IsTerminal, Read, Seek, SeekFrom};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, anyhow};
use insdel_tasks::Error;
use insdel_text::Text;

use super::identity::Kind;
use super::output::Output;
use super::port::{self, Port};
use crate::progress;
use crate::signals::{self, Deferral, OnSignal};

/// How often a waiting read looks for a signal. After one, a pause of this length ends the input.
const TICK: Duration = Duration::from_millis(100);
/// The pause that a receiver allows instead. Ctrl-C reaches the sender in its pipeline too, which
/// needs a moment to finish.
const SENDER_GRACE: Duration = Duration::from_secs(1);
/// Input that goes on after a signal is read for so many times the pause.
const MOST_PAUSES: u32 = 5;
/// If so much is there to be read right after a signal, its writer was ahead of us with more to
/// send. It is half a pipe, and far more than the last lines of a log.
const BACKLOG: usize = 32 << 10;

/// `reader` in pieces that are large enough to cost few calls, and small enough to stay in the cache.
pub fn buffered<R: Read>(reader: R) -> BufReader<R> {
    BufReader::with_capacity(128 << 10, reader)
}

/// Why an input stopped before its end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cutoff {
    /// Ctrl-C or SIGTERM. With a backlog, the other end had more to send.
    Signal {
        has_backlog: bool,
    },
    HangUp,
    Reset,
}

impl From<Cutoff> for io::Error {
    fn from(cutoff: Cutoff) -> Self {
        Self::other(match cutoff {
            Cutoff::Signal { .. } => "interrupted",
            Cutoff::HangUp => "the port has hung up",
            Cutoff::Reset => "the connection was reset",
        })
    }
}

/// A file, a pipe, a socket or a port. A read gives 0 only at the true end: a [`Cutoff`], or a
/// file that has shrunk, is an error.
pub struct Input {
    file: File,
    /// For messages.
    pub name: String,
    /// Known for a regular file.
    pub len: Option<u64>,
    /// The size of a regular file when it was opened.
    size: Option<u64>,
    can_reread: bool,
    port: Option<Port>,
    timeout: Option<Duration>,
    deferral: Option<Deferral>,
    is_receiver: bool,
    /// When a signal was noticed, and the bytes that came right after it.
    signalled: Option<(Instant, usize)>,
    cutoff: Option<Cutoff>,
}

impl Input {
    pub(super) fn new(mut file: File, name: String) -> Self {
        let metadata = file.metadata().ok();
        let size = metadata.as_ref().filter(|found| found.is_file()).map(|found| found.len());
        Self {
            len: size.map(|size| size.saturating_sub(file.stream_position().unwrap_or(0))),
            can_reread: metadata.is_some_and(|found| Kind::of(&found) == Kind::Stored),
            file,
            name,
            size,
            port: None,
            timeout: None,
            deferral: None,
            is_receiver: false,
            signalled: None,
            cutoff: None,
        }
    }

    /// Sets it raw if it is a serial port.
    pub(super) fn raw_if_port(mut self) -> Result<Self> {
        self.port = Port::claim(&self.file).with_context(|| self.cannot_read())?;
        Ok(self)
    }

    pub fn port(&self) -> Option<&Port> {
        self.port.as_ref()
    }

    pub fn is_terminal(&self) -> bool {
        self.file.is_terminal()
    }

    /// Whether the user can pass the same bytes again, as from a file or a disk.
    pub fn can_reread(&self) -> bool {
        self.can_reread
    }

    /// The start of the message for a failed read.
    pub fn cannot_read(&self) -> String {
        format!("cannot read {}", self.name)
    }

    /// `error` of a task that read this and wrote to `output`, with the name of the end that failed.
    pub fn blame(&self, output: &Output, error: Error) -> anyhow::Error {
        match error {
            Error::Read(_) | Error::CutShort(..) => anyhow!(error).context(self.cannot_read()),
            _ => output.blame(error),
        }
    }

    /// Lets a read fail with [`ErrorKind::TimedOut`] if nothing comes for so long.
    pub fn set_timeout(&mut self, timeout: Option<Duration>) {
        self.timeout = timeout;
    }

    /// Makes the first Ctrl-C or SIGTERM cut the input off, after what has come, in place of ending
    /// the program at once.
    pub fn cut_off_on_signal(&mut self, then: OnSignal) {
        self.deferral = port::CAN_TIME_OUT.then(|| Deferral::new(then));
    }

    /// For data that shows by itself whether it is whole: a [`Cutoff`] reads as the end.
    pub fn end_at_cutoff(&mut self) {
        self.is_receiver = true;
    }

    pub fn cutoff(&self) -> Option<Cutoff> {
        self.cutoff
    }

    /// Whether a signal has ended input that had nothing more to give, as a live log ends.
    pub fn was_stopped(&self) -> bool {
        self.cutoff == Some(Cutoff::Signal { has_backlog: false })
    }

    pub fn was_interrupted(&self) -> bool {
        matches!(self.cutoff, Some(Cutoff::Signal { .. }))
    }

    /// All of it, or none if that is over `limit` bytes.
    pub fn read_at_most(&mut self, limit: u64) -> Result<Option<Vec<u8>>> {
        let len = self.len.unwrap_or(0);
        if len > limit {
            return Ok(None);
        }
        let mut bytes = Vec::with_capacity(len as usize);
        self.take(limit + 1).read_to_end(&mut bytes).with_context(|| self.cannot_read())?;
        Ok(Some(bytes).filter(|bytes| bytes.len() as u64 <= limit))
    }

    pub fn into_text(self) -> Result<Text<'static>> {
        Ok(Text::new(self.name.clone(), self)?)
    }

    /// The same bytes with a known length, in which the reader may seek. A pipe is first stored.
    pub fn into_seekable(mut self) -> Result<Self> {
        if self.can_reread
            && self.file.stream_position().is_ok_and(|position| position == 0)
            && let Ok(len) = self.file.seek(SeekFrom::End(0))
        {
            self.file.rewind()?;
            return Ok(Self { len: Some(len), ..self });
        }
        let name = self.name.clone();
        let store = |input| -> io::Result<File> {
            let mut stored = tempfile::tempfile()?;
            io::copy(&mut progress::bytes("reading", None).wrap_read(input), &mut stored)?;
            stored.rewind().map(|()| stored)
        };
        let stored =
            store(&mut self).with_context(|| format!("cannot keep {name} in a temporary file"))?;
        Ok(Self { can_reread: self.can_reread, ..Self::new(stored, name) })
    }

    /// Whether a signal has asked the input to stop.
    fn is_signalled(&mut self) -> bool {
        if self.signalled.is_none() && signals::check() {
            self.signalled = Some((Instant::now(), 0));
        }
        self.signalled.is_some()
    }

    /// Waits until a read would not block. False if a signal has ended the input.
    fn wait(&mut self) -> io::Result<bool> {
        let start = Instant::now();
        while !self.is_signalled() {
            let left = self.timeout.map_or(TICK, |timeout| timeout.saturating_sub(start.elapsed()));
            if self.can_reread || port::wait_for_input(&self.file, left.min(TICK))? {
                return Ok(true);
            }
            if left.is_zero() {
                return Err(ErrorKind::TimedOut.into());
            }
        }
        let pause = if self.is_receiver && self.port.is_none() { SENDER_GRACE } else { TICK };
        let may_come = self.signalled.is_some_and(|(at, _)| at.elapsed() < MOST_PAUSES * pause);
        Ok(may_come && !self.can_reread && port::wait_for_input(&self.file, pause)?)
    }

    /// What stopped the input, now that it gives nothing more.
    fn cause_of_end(&mut self) -> io::Result<Option<Cutoff>> {
        // Ctrl-C ends the writer of a pipe too, and that end is no true one.
        if self.is_signalled() {
            let was_behind = self.signalled.is_some_and(|(_, len)| len >= BACKLOG);
            let has_backlog = self.can_reread || was_behind && self.port.is_none();
            return Ok(Some(Cutoff::Signal { has_backlog }));
        }
        if let Some(size) = self.size
            && self.file.metadata()?.len() < size
        {
            return Err(io::Error::other("it shrank while it was read"));
        }
        Ok(self.port.is_some().then_some(Cutoff::HangUp))
    }
}

impl Read for Input {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        if self.cutoff.is_none() && !out.is_empty() {
            let must_wait = self.timeout.is_some() || self.deferral.is_some();
            let read = if !must_wait || self.wait()? { self.file.read(out) } else { Ok(0) };
            self.cutoff = match read {
                Ok(0) => self.cause_of_end()?,
                Ok(len) => {
                    if let Some((at, since)) = &mut self.signalled
                        && (*since == 0 || at.elapsed() < MOST_PAUSES * TICK)
                    {
                        *since += len;
                    }
                    return Ok(len);
                }
                Err(error) if error.kind() == ErrorKind::ConnectionReset => Some(Cutoff::Reset),
                Err(error) if self.port.is_some() && port::is_hang_up(&error) => {
                    Some(Cutoff::HangUp)
                }
                Err(error) => return Err(error),
            };
        }
        self.cutoff.filter(|_| !self.is_receiver).map_or(Ok(0), |cutoff| Err(cutoff.into()))
    }
}

impl Seek for Input {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.file.seek(to)
    }
}
