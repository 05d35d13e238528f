//! A segment's data becomes its wire form.

use xxhash_rust::xxh3::xxh3_128;

use super::{DESCRIPTOR_LEN, Descriptor, FrameCode, erasure};

const BATCH: usize = 16;

pub(crate) fn data_hash(data: &[u8]) -> u128 {
    xxh3_128(data)
}

/// The buffers for one segment, which the next can use again.
#[derive(Default)]
pub(crate) struct Encoder {
    pub(crate) data: Vec<u8>,
    pub(crate) wire: Vec<u8>,
    parity: Vec<u8>,
}

impl Encoder {
    /// Turns `data`, which `descriptor` describes, into `wire`.
    pub(crate) fn encode(&mut self, descriptor: &Descriptor) {
        let (layout, key) = (&descriptor.layout, descriptor.key());
        let (len, frame_len) = (layout.payload_len, layout.frame_len());
        self.data.resize(layout.data_frames() * len, 0);
        self.parity.resize(layout.parity_frames * len, 0);
        self.wire.resize(layout.wire_len(), 0);
        erasure::encode(layout, &self.data, &mut self.parity);

        let mut code = FrameCode::new(descriptor);
        let mut payloads = self.data.chunks(len).chain(self.parity.chunks(len));
        let (mut start, mut index) = (0, 0);
        for copy in 0..layout.copies {
            let end = layout.copy_offset(key, copy);
            // Sealing a frame right after scrambling it would wait for the stores.
            for batch in self.wire[start..end].chunks_mut(BATCH * frame_len) {
                let first = index;
                for (frame, payload) in batch.chunks_mut(frame_len).zip(&mut payloads) {
                    code.scramble(index, payload, frame);
                    index += 1;
                }
                (first..)
                    .zip(batch.chunks_mut(frame_len))
                    .for_each(|(index, frame)| code.seal(index, frame));
            }
            start = end + DESCRIPTOR_LEN;
            self.wire[end..start].copy_from_slice(&descriptor.encode(copy));
        }
        self.data.clear();
    }
}
