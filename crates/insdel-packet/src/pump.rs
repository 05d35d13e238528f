//! The reading loop that both adapters share.

use crate::Receiver;
use crate::slices::part;

/// A receiver, with `N` bytes for what has been read but not yet fed to it.
#[derive(Debug)]
pub struct Pump<M, const N: usize> {
    pub receiver: Receiver<M>,
    buffer: [u8; N],
    start: usize,
    end: usize,
}

impl<M: AsMut<[u8]>, const N: usize> Pump<M, N> {
    pub fn new(receiver: Receiver<M>) -> Self {
        Self { receiver, buffer: [0; N], start: 0, end: 0 }
    }

    /// Reads until a packet is ready in the receiver, or a read gives nothing.
    pub fn advance<E>(
        &mut self,
        mut read: impl FnMut(&mut [u8]) -> Result<usize, E>,
        is_timeout: impl Fn(&E) -> bool,
    ) -> Result<bool, E> {
        loop {
            let mut unread = part(&self.buffer, self.start, self.end);
            let ready = self.receiver.advance(&mut unread);
            self.start = self.end - unread.len();
            if ready {
                break;
            }
            match read(&mut self.buffer) {
                Ok(0) => return Ok(self.receiver.advance_to_end()),
                Ok(len) => (self.start, self.end) = (0, len.min(N)),
                Err(error) if is_timeout(&error) && self.receiver.advance_idle() => break,
                Err(error) => return Err(error),
            }
        }
        Ok(true)
    }
}
