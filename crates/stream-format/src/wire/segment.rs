//! A segment's data becomes its wire form.

use std::convert::Infallible;
use std::io::{self, Write};
use std::mem;

use insdel_sketch::Budget;

use super::{DESCRIPTOR_LEN, Descriptor, FrameCode, body};

/// The frames written between two looks at whether a piece is full.
const BATCH: usize = 64;
/// Sealing runs this many frames behind scrambling, so that it need not wait for the stores.
const LAG: usize = 2;
/// Longer than a batch and all descriptors together.
const PIECE: usize = 512 << 10;

/// The buffers for one segment, which the next can use again.
#[derive(Default)]
pub(crate) struct Encoder {
    pub(crate) data: Vec<u8>,
    /// Set for a segment of version 2.
    pub(crate) budget: Option<Budget>,
    /// The copies that go out before `data`, if that goes out bare.
    lead: Vec<u8>,
    parity: Vec<u8>,
    /// Initialised beyond `filled`, so that it needs no zeroing.
    wire: Vec<u8>,
    filled: usize,
}

impl Encoder {
    /// Turns `data`, which `descriptor` describes, into its wire form, and keeps that for
    /// [`send`](Self::send).
    pub(crate) fn encode(&mut self, descriptor: &Descriptor) {
        let sketch = self.prepare(descriptor);
        let Ok(()) =
            self.encode_in_pieces(descriptor, sketch, usize::MAX, |_| Ok::<_, Infallible>(()));
    }

    /// The same, but sends each piece while it is still in the cache.
    pub(crate) fn encode_to(
        &mut self,
        descriptor: &Descriptor,
        sink: &mut impl Write,
    ) -> io::Result<()> {
        let sketch = self.prepare(descriptor);
        self.send_bare_part(sink)?;
        self.encode_in_pieces(descriptor, sketch, PIECE, |piece| sink.write_all(piece))?;
        self.send(sink)
    }

    pub(crate) fn send(&mut self, sink: &mut impl Write) -> io::Result<()> {
        self.send_bare_part(sink)?;
        self.data.clear();
        sink.write_all(&self.wire[..mem::take(&mut self.filled)])
    }

    /// For version 2: readies the bare part, and returns the sketch.
    fn prepare(&mut self, descriptor: &Descriptor) -> Option<Vec<u8>> {
        self.lead.extend((0..descriptor.leading_copies()).flat_map(|copy| descriptor.encode(copy)));
        Some(body::sketch(descriptor, &self.budget?, &mut self.data))
    }

    fn send_bare_part(&mut self, sink: &mut impl Write) -> io::Result<()> {
        if !self.lead.is_empty() {
            sink.write_all(&mem::take(&mut self.lead))?;
            sink.write_all(&self.data)?;
        }
        Ok(())
    }

    fn encode_in_pieces<E>(
        &mut self,
        descriptor: &Descriptor,
        mut sketch: Option<Vec<u8>>,
        piece_len: usize,
        mut send: impl FnMut(&[u8]) -> Result<(), E>,
    ) -> Result<(), E> {
        let (layout, key) = (&descriptor.layout, descriptor.key());
        let (len, frame_len) = (layout.payload_len, layout.frame_len());
        let framed = sketch.as_mut().unwrap_or(&mut self.data);
        framed.resize(layout.data_frames() * len, 0);
        self.parity.resize(layout.parity_frames * len, 0);
        layout.erasure_code().encode(framed, &mut self.parity);
        let slack = BATCH * frame_len + layout.copies * DESCRIPTOR_LEN;
        self.wire
            .resize(self.wire.len().max(layout.wire_len().min(piece_len.saturating_add(slack))), 0);

        let mut code = FrameCode::new(descriptor);
        let mut payloads = framed.chunks(len).chain(self.parity.chunks(len));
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
            self.wire[self.filled..][..DESCRIPTOR_LEN]
                .copy_from_slice(&descriptor.encode(descriptor.bare_copies() + copy));
            self.filled += DESCRIPTOR_LEN;
        }
        Ok(())
    }
}
