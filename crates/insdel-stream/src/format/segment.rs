//! A segment's data becomes its wire form.

use std::convert::Infallible;
use std::io::{self, Write};
use std::mem;

use xxhash_rust::xxh3::xxh3_128;

use super::{DESCRIPTOR_LEN, Descriptor, FrameCode, erasure};

/// The frames written between two looks at whether a piece is full.
const BATCH: usize = 64;
/// Sealing runs this many frames behind scrambling, so that it need not wait for the stores.
const LAG: usize = 2;
/// Longer than a batch and all descriptors together.
const PIECE: usize = 512 << 10;

pub(crate) fn data_hash(data: &[u8]) -> u128 {
    xxh3_128(data)
}

/// The buffers for one segment, which the next can use again.
#[derive(Default)]
pub(crate) struct Encoder {
    pub(crate) data: Vec<u8>,
    parity: Vec<u8>,
    /// Initialised beyond `filled`, so that it needs no zeroing.
    wire: Vec<u8>,
    filled: usize,
}

impl Encoder {
    /// Turns `data`, which `descriptor` describes, into its wire form, and keeps that for
    /// [`send`](Self::send).
    pub(crate) fn encode(&mut self, descriptor: &Descriptor) {
        let Ok(()) = self.encode_in_pieces(descriptor, usize::MAX, |_| Ok::<_, Infallible>(()));
    }

    /// The same, but sends each piece while it is still in the cache.
    pub(crate) fn encode_to(
        &mut self,
        descriptor: &Descriptor,
        sink: &mut impl Write,
    ) -> io::Result<()> {
        self.encode_in_pieces(descriptor, PIECE, |piece| sink.write_all(piece))?;
        self.send(sink)
    }

    pub(crate) fn send(&mut self, sink: &mut impl Write) -> io::Result<()> {
        sink.write_all(&self.wire[..mem::take(&mut self.filled)])
    }

    fn encode_in_pieces<E>(
        &mut self,
        descriptor: &Descriptor,
        piece_len: usize,
        mut send: impl FnMut(&[u8]) -> Result<(), E>,
    ) -> Result<(), E> {
        let (layout, key) = (&descriptor.layout, descriptor.key());
        let (len, frame_len) = (layout.payload_len, layout.frame_len());
        self.data.resize(layout.data_frames() * len, 0);
        self.parity.resize(layout.parity_frames * len, 0);
        erasure::encode(layout, &self.data, &mut self.parity);
        let slack = BATCH * frame_len + layout.copies * DESCRIPTOR_LEN;
        self.wire
            .resize(self.wire.len().max(layout.wire_len().min(piece_len.saturating_add(slack))), 0);

        let mut code = FrameCode::new(descriptor);
        let mut payloads = self.data.chunks(len).chain(self.parity.chunks(len));
        let mut sent = 0;
        for copy in 0..layout.copies {
            let before = layout.frames_before(key, copy);
            for first in (sent..before).step_by(BATCH) {
                if self.filled >= piece_len {
                    send(&self.wire[..piece_len])?;
                    self.wire.copy_within(piece_len..self.filled, 0);
                    self.filled -= piece_len;
                }
                let count = BATCH.min(before - first);
                let batch = &mut self.wire[self.filled..][..count * frame_len];
                self.filled += batch.len();
                for step in 0..count + LAG {
                    if step < count
                        && let Some(payload) = payloads.next()
                    {
                        code.scramble(first + step, payload, &mut batch[step * frame_len..]);
                    }
                    if let Some(step) = step.checked_sub(LAG) {
                        code.seal(first + step, &mut batch[step * frame_len..][..frame_len]);
                    }
                }
            }
            sent = before;
            self.wire[self.filled..][..DESCRIPTOR_LEN].copy_from_slice(&descriptor.encode(copy));
            self.filled += DESCRIPTOR_LEN;
        }
        self.data.clear();
        Ok(())
    }
}
