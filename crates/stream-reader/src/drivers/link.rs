//! The reads and the clock that a decoder lacks.

use std::io::{self, ErrorKind, Read, Write};
use std::time::{Duration, Instant};

use crate::decoder::{Decoder, State};
use crate::event::{Event, Notice};

pub(super) type OnNotice<'a> = Box<dyn FnMut(Notice) + Send + 'a>;

/// Whether `error` only says that nothing has come for now.
pub(super) fn is_timeout(error: &io::Error) -> bool {
    matches!(error.kind(), ErrorKind::TimedOut | ErrorKind::WouldBlock)
}

/// Reads once, straight into `decoder`. `on_input` is called if anything came, and gives the time.
pub(super) fn read_into(
    decoder: &mut Decoder,
    source: &mut impl Read,
    on_input: impl FnOnce() -> Duration,
) -> io::Result<()> {
    let buffer = decoder.buffer();
    match (buffer.len(), source.read(buffer)) {
        (_, Ok(0)) => decoder.end(),
        (asked, Ok(count)) => {
            let now = on_input();
            decoder.commit(count);
            // The next read may block.
            if count < asked {
                decoder.quiet(now);
            }
        }
        (_, Err(error)) if error.kind() == ErrorKind::Interrupted => {}
        (_, Err(error)) => return Err(error),
    }
    Ok(())
}

pub(super) fn write_zeros(sink: &mut impl Write, count: u64) -> io::Result<()> {
    io::copy(&mut io::repeat(0).take(count), sink).map(drop)
}

/// A decoder on a source whose timeouts mean silence.
pub(super) struct Link<'a, R> {
    source: R,
    pub(super) decoder: Decoder<'a>,
    pub(super) on_notice: OnNotice<'a>,
    /// The error that ended the source.
    pub(super) failure: Option<io::Error>,
    opened: Instant,
    /// When the source last gave anything, counted from then.
    heard: Duration,
}

impl<'a, R: Read> Link<'a, R> {
    pub(super) fn new(source: R, decoder: Decoder<'a>, on_notice: OnNotice<'a>) -> Self {
        let (opened, heard) = (Instant::now(), Duration::ZERO);
        Self { source, decoder, on_notice, failure: None, opened, heard }
    }

    /// The next event that is no notice. None after the last.
    pub(super) fn next(&mut self) -> Option<Event> {
        loop {
            match self.decoder.poll() {
                Some(Event::Notice(notice)) => (self.on_notice)(notice),
                None if self.decoder.state() != State::Finished => self.read(),
                event => return event,
            }
        }
    }

    fn read(&mut self) {
        let on_input = || {
            self.heard = self.opened.elapsed();
            self.heard
        };
        match read_into(&mut self.decoder, &mut self.source, on_input) {
            Ok(()) => {}
            Err(error) if is_timeout(&error) => {
                // After a full read, only now is it known that the input ran dry with it.
                if self.decoder.state() == State::Receiving {
                    self.decoder.quiet(self.heard);
                }
                self.decoder.quiet(self.opened.elapsed());
            }
            Err(error) => {
                self.failure = Some(error);
                self.decoder.end();
            }
        }
    }
}
