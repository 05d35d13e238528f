//! Links that send the least significant bit of each byte first.

use std::io::{self, Write};

/// The bytes reversed at one time.
const PIECE: usize = 64 << 10;

/// A sink that gets the stream's bits in the order in which the link will send them.
pub(crate) struct OrderedSink<W> {
    pub(crate) inner: W,
    lsb_first: bool,
    reversed: Vec<u8>,
}

impl<W> OrderedSink<W> {
    pub(crate) fn new(inner: W, lsb_first: bool) -> Self {
        Self { inner, lsb_first, reversed: Vec::new() }
    }
}

impl<W: Write> Write for OrderedSink<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if !self.lsb_first {
            return self.inner.write(bytes);
        }
        self.reversed.clear();
        self.reversed.extend(bytes.iter().take(PIECE).map(|byte| byte.reverse_bits()));
        self.inner.write_all(&self.reversed)?;
        Ok(self.reversed.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.inner.flush()
    }
}
