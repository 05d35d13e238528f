//! Lines that end in LF, CRLF or CR, in bounded memory.

use std::fmt;
use std::io::{ErrorKind, Read};
use std::ops::Range;

use crate::{Fault, FaultKind, Input};

/// What a pipe holds, and small enough to stay in the cache.
const BUFFER_LEN: usize = 1 << 16;

/// A place between two lines.
#[derive(Clone, Copy, Default)]
struct Place {
    /// The index in the buffer.
    at: usize,
    /// The lines before it.
    number: u64,
    /// A line feed here would belong to the line before.
    after_cr: bool,
    /// The place is within a line that was refused as too long.
    in_long_line: bool,
}

/// The lines of an [`Input`]. They end in LF, CRLF or CR.
pub struct Lines<'a> {
    input: Input<'a>,
    buffer: Vec<u8>,
    filled: usize,
    line: Range<usize>,
    next: Place,
    /// The buffer keeps everything from here on.
    mark: Option<Place>,
    limit: usize,
    /// How the input has ended, if it has.
    end: Option<Result<(), Fault>>,
    was_read_short: bool,
}

impl<'a> Lines<'a> {
    /// Lines of more than `limit` bytes are refused.
    pub fn new(input: Input<'a>, limit: usize) -> Self {
        Self {
            input,
            buffer: vec![0; BUFFER_LEN],
            filled: 0,
            line: 0..0,
            next: Place::default(),
            mark: None,
            limit,
            end: None,
            was_read_short: false,
        }
    }

    /// The current line, without its ending.
    #[inline]
    pub fn text(&self) -> &[u8] {
        &self.buffer[self.line.clone()]
    }

    /// Its number, from 1.
    #[inline]
    pub fn number(&self) -> u64 {
        self.next.number
    }

    /// Whether the next line has yet to arrive, or to end.
    pub fn would_wait(&self) -> bool {
        self.waiting().nth(usize::from(self.next.in_long_line)).is_none()
    }

    /// After a fault in reading: the bytes of the line that it interrupted.
    pub fn unfinished_len(&self) -> usize {
        self.filled - self.next.at
    }

    /// Moves to the next line, if there is one. The last needs no ending.
    ///
    /// # Errors
    ///
    /// [`FaultKind::Limit`] as soon as a line is too long; the next call goes on after that line. Any
    /// other fault ends the input, and the line that it interrupts is dropped.
    #[inline]
    pub fn advance(&mut self) -> Result<bool, Fault> {
        let mut searched = 0;
        loop {
            if self.next.after_cr && self.next.at < self.filled {
                self.next.after_cr = false;
                self.next.at += usize::from(self.buffer[self.next.at] == b'\n');
            }
            let fresh = &self.buffer[self.next.at + searched..self.filled];
            let ending = memchr::memchr2(b'\n', b'\r', fresh).map(|at| (at, fresh[at]));
            searched += ending.map_or(fresh.len(), |(at, _)| at);
            if self.next.in_long_line {
                self.pass(std::mem::take(&mut searched), ending.map(|(_, byte)| byte));
                self.next.in_long_line = ending.is_none();
                if ending.is_none() && !self.refill()? {
                    return Ok(false);
                }
            } else if searched > self.limit {
                return Err(self.refuse());
            } else if ending.is_some() || !self.refill()? {
                let is_line = ending.is_some() || searched > 0;
                self.line = self.next.at..self.next.at + searched;
                self.pass(searched, ending.map(|(_, byte)| byte));
                self.next.number += u64::from(is_line);
                return Ok(is_line);
            }
        }
    }

    #[inline]
    fn pass(&mut self, len: usize, ending: Option<u8>) {
        self.next.at += len + usize::from(ending.is_some());
        self.next.after_cr = ending == Some(b'\r');
    }

    #[cold]
    fn refuse(&mut self) -> Fault {
        self.next.number += 1;
        self.next.in_long_line = true;
        let reason = format_args!("the line has over {} bytes", self.limit);
        Fault::new(FaultKind::Limit, reason).at_line(self.next.number)
    }

    /// Makes the next [`advance`](Self::advance) give the current line again.
    pub(crate) fn step_back(&mut self) {
        self.next = Place { at: self.line.start, number: self.number() - 1, ..Place::default() };
    }

    /// Sets the place, after the current line, that [`rewind`](Self::rewind) returns to.
    #[inline]
    pub(crate) fn mark(&mut self) {
        self.mark = Some(self.next);
    }

    #[inline]
    pub(crate) fn unmark(&mut self) {
        self.mark = None;
    }

    pub(crate) fn rewind(&mut self) {
        self.next = self.mark.take().unwrap_or(self.next);
    }

    /// Whether more lies behind the mark than a record with its line endings may have.
    #[inline]
    pub(crate) fn is_far_from_mark(&self) -> bool {
        self.mark.is_some_and(|mark| (self.next.at - mark.at) / 2 > self.limit)
    }

    /// Advances from a mark. A fault counts as the end, and comes again after the rewind.
    pub(crate) fn look_ahead(&mut self) -> bool {
        !self.is_far_from_mark() && self.advance().unwrap_or(false)
    }

    /// The whole lines that have arrived, and not been read.
    pub(crate) fn waiting(&self) -> impl Iterator<Item = &[u8]> {
        let (mut rest, mut after_cr) =
            (&self.buffer[self.next.at..self.filled], self.next.after_cr);
        std::iter::from_fn(move || {
            rest = rest.strip_prefix(b"\n").filter(|_| after_cr).unwrap_or(rest);
            let (line, ending) = rest.split_at(memchr::memchr2(b'\n', b'\r', rest)?);
            (after_cr, rest) = (ending[0] == b'\r', &ending[1..]);
            Some(line)
        })
    }

    /// Whether the input had no more to give when it was last asked, or all of it is used.
    pub(crate) fn has_caught_up(&self) -> bool {
        self.was_read_short || self.filled - self.next.at <= usize::from(self.next.after_cr)
    }

    /// Whether the next bytes are `magic`. It waits for none after one that differs.
    pub(crate) fn starts_with(&mut self, magic: &[u8]) -> Result<bool, Fault> {
        loop {
            let unread = &self.buffer[self.next.at..self.filled];
            if unread.len() >= magic.len() || !magic.starts_with(unread) {
                return Ok(unread.starts_with(magic));
            }
            if !self.refill()? {
                return Ok(false);
            }
        }
    }

    /// The next `len` bytes of binary input, or fewer at its end.
    pub(crate) fn bytes(&mut self, len: usize) -> Result<&[u8], Fault> {
        while self.filled - self.next.at < len && self.refill()? {}
        let start = self.next.at;
        self.next.at += len.min(self.filled - start);
        Ok(&self.buffer[start..self.next.at])
    }

    fn refill(&mut self) -> Result<bool, Fault> {
        if let Some(end) = &self.end {
            return end.clone().map(|()| false);
        }
        let used = self.mark.unwrap_or(self.next).at;
        if used > 0 {
            self.buffer.copy_within(used..self.filled, 0);
            self.filled -= used;
            self.next.at -= used;
            self.mark.iter_mut().for_each(|mark| mark.at = 0);
        }
        if self.buffer.len() - self.filled < BUFFER_LEN / 2 {
            self.buffer.resize(self.filled + BUFFER_LEN, 0);
        }
        loop {
            match self.input.read(&mut self.buffer[self.filled..]) {
                Ok(0) => self.end = Some(Ok(())),
                Ok(count) => {
                    self.filled += count;
                    self.was_read_short = self.filled < self.buffer.len();
                    return Ok(true);
                }
                Err(error) if error.kind() == ErrorKind::Interrupted => continue,
                Err(error) => self.end = Some(Err(error.into())),
            }
            return self.refill();
        }
    }
}

impl fmt::Debug for Lines<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut lines = f.debug_struct("Lines");
        lines.field("input", &self.input).field("number", &self.number()).finish_non_exhaustive()
    }
}
