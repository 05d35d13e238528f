//! Lines that end in LF, CRLF or CR, in bounded memory.

use std::io::{ErrorKind, Read};

use crate::Text;
use crate::error::{Error, Result, fault, require};

pub struct Lines<'a> {
    reader: Text<'a>,
    buffer: Vec<u8>,
    /// The current line, and what is read beyond it, as ranges of the buffer.
    line: std::ops::Range<usize>,
    unread: std::ops::Range<usize>,
    after_cr: bool,
    number: u64,
    longest: usize,
}

impl<'a> Lines<'a> {
    /// Lines of more than `longest` bytes are refused.
    pub fn new(reader: Text<'a>, longest: usize) -> Self {
        Self {
            reader,
            buffer: vec![0; 1 << 16],
            line: 0..0,
            unread: 0..0,
            after_cr: false,
            number: 0,
            longest,
        }
    }

    /// The current line, without its ending.
    pub fn text(&self) -> &[u8] {
        &self.buffer[self.line.clone()]
    }

    /// Its number, from 1.
    pub fn number(&self) -> u64 {
        self.number
    }

    /// Moves to the next line, if there is one.
    pub fn advance(&mut self) -> Result<bool> {
        let mut searched = 0;
        let len = loop {
            if self.after_cr && !self.unread.is_empty() {
                self.after_cr = false;
                self.unread.start += usize::from(self.buffer[self.unread.start] == b'\n');
            }
            let fresh = &self.buffer[self.unread.start + searched..self.unread.end];
            if let Some(at) = memchr::memchr2(b'\n', b'\r', fresh) {
                self.after_cr = fresh[at] == b'\r';
                break searched + at;
            }
            searched = self.unread.len();
            let (number, longest) = (self.number + 1, self.longest);
            require!(
                searched <= longest,
                fault!(Limit, "line {number} has over {longest} bytes; put one word on each line")
            );
            if !self.refill()? {
                if searched == 0 {
                    return Ok(false);
                }
                break searched;
            }
        };
        self.line = self.unread.start..self.unread.start + len;
        self.unread.start = self.unread.end.min(self.line.end + 1);
        self.number += 1;
        Ok(true)
    }

    fn refill(&mut self) -> Result<bool> {
        if self.unread.start > 0 {
            self.buffer.copy_within(self.unread.clone(), 0);
            self.unread = 0..self.unread.len();
        }
        if self.unread.end == self.buffer.len() {
            self.buffer.resize(2 * self.buffer.len(), 0);
        }
        loop {
            match self.reader.read(&mut self.buffer[self.unread.end..]) {
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                result => {
                    let count = result.map_err(Error::reading)?;
                    self.unread.end += count;
                    return Ok(count > 0);
                }
            }
        }
    }
}
