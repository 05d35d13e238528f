//! The shape of a segment, and where its frames and descriptors stand.

use codes_erasure::ErasureCode;

use super::DESCRIPTOR_LEN;
use super::keystream::Keystream;

/// A frame's sum (8 bits), the moment (16), the label (16) and the CRC (32).
pub const TRAILER_LEN: usize = 9;
pub const MAX_DATA_LEN: u64 = (1 << 48) - 1;
pub const MAX_SEGMENT_LEN: usize = 4 << 20;
pub const MAX_WIRE_LEN: usize = 16 << 20;
/// For the data frames, and for the parity frames.
pub const MAX_FRAMES: usize = ErasureCode::MAX_ROWS;
pub const MAX_COPIES: usize = 4096;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Layout {
    pub data_len: usize,
    /// A multiple of 16, up to 4,096.
    pub payload_len: usize,
    pub parity_frames: usize,
    /// Of the descriptor.
    pub copies: usize,
}

impl Layout {
    pub fn data_frames(&self) -> usize {
        self.data_len.div_ceil(self.payload_len).max(1)
    }

    pub fn frames(&self) -> usize {
        self.data_frames() + self.parity_frames
    }

    pub fn frame_len(&self) -> usize {
        self.payload_len + TRAILER_LEN
    }

    pub fn wire_len(&self) -> usize {
        self.frames() * self.frame_len() + self.copies * DESCRIPTOR_LEN
    }

    /// The code across the payloads. The layout must be within the limits.
    pub fn erasure_code(&self) -> ErasureCode {
        ErasureCode::new(self.data_frames(), self.parity_frames, self.payload_len)
            .expect("the layout is within the limits")
    }

    pub fn is_within_limits(&self) -> bool {
        self.data_len <= MAX_SEGMENT_LEN
            && self.data_frames() <= MAX_FRAMES
            && (1..=MAX_FRAMES).contains(&self.parity_frames)
            && (2..=MAX_COPIES).contains(&self.copies)
            && self.wire_len() <= MAX_WIRE_LEN
    }

    /// How many frames come before `copy`. The spacing is uneven, so that a periodic fault cannot
    /// hit every copy: (j·N + jitter) / (c − 1) for copy j of c among N frames, with jitter ≤ N/2.
    pub fn frames_before(&self, key: u64, copy: usize) -> usize {
        let (frames, last) = (self.frames(), self.copies - 1);
        let mut keystream = Keystream::for_copy(key, copy);
        keystream.next_word();
        let jitter = keystream.next_word() % (frames as u64 / 2 + 1);
        let jitter = if copy == 0 || copy == last { 0 } else { jitter as usize };
        (copy * frames + jitter) / last
    }

    /// Where `copy` starts, in bytes from the start of the segment.
    pub fn copy_offset(&self, key: u64, copy: usize) -> usize {
        self.frames_before(key, copy) * self.frame_len() + copy * DESCRIPTOR_LEN
    }

    /// The fewest bytes between two copies that are `steps` apart, whatever the key.
    pub fn least_distance(&self, steps: usize) -> usize {
        let frames = (steps * self.frames() - self.frames() / 2) / (self.copies - 1);
        frames * self.frame_len() + (steps - 1) * DESCRIPTOR_LEN
    }
}

/// The places of one segment's frames.
#[derive(Debug)]
pub struct Places {
    frame_len: usize,
    frames_before: Vec<usize>,
}

impl Places {
    pub fn new(layout: &Layout, key: u64) -> Self {
        let frames_before = (0..layout.copies).map(|copy| layout.frames_before(key, copy));
        Self { frame_len: layout.frame_len(), frames_before: frames_before.collect() }
    }

    /// Where frame `index` starts, in bytes from the start of the segment.
    #[inline]
    pub fn frame_offset(&self, index: usize) -> usize {
        let copies = self.frames_before.partition_point(|&before| before <= index);
        index * self.frame_len + copies * DESCRIPTOR_LEN
    }
}
