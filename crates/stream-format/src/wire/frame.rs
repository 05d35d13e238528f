//! A frame: a scrambled payload, and a trailer that names it, checks it and repairs one edit.

use super::crc::changed_bytes;
use super::keystream::Keystream;
use super::vt::{PayloadCode, Syndrome};
use super::{Descriptor, TRAILER_LEN};

const TRAILER_BITS: usize = 8 * TRAILER_LEN;
/// Keeps runs of 0x00 and 0xFF from looking like frames to the search.
const SUM_OFFSET: u8 = 0x6B;
/// The sum and the label must be readable before the frame's number is known.
const SCRAMBLED: u64 = 0xFFFF_0000_FFFF_FFFF;

/// The byte that follows a payload whose bytes add up to `sum`.
#[inline]
pub fn sum_byte(sum: u8) -> u8 {
    sum ^ SUM_OFFSET
}

/// What happened to a frame on its way.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Edit {
    None,
    Deletion,
    Insertion,
    Substitution,
}

impl Edit {
    /// The units that the frame gained.
    pub fn growth(self) -> isize {
        match self {
            Self::Deletion => -1,
            Self::Insertion => 1,
            Self::None | Self::Substitution => 0,
        }
    }
}

/// Writes and reads the frames of one segment.
#[derive(Debug)]
pub struct FrameCode {
    key: u64,
    len: usize,
    unit_bits: usize,
    code: PayloadCode,
    moment_mask: u16,
    crc: crc32fast::Hasher,
}

impl FrameCode {
    pub fn new(descriptor: &Descriptor) -> Self {
        let len = descriptor.layout.payload_len;
        let code = PayloadCode::new(descriptor.unit, len);
        Self {
            key: descriptor.key(),
            len,
            unit_bits: descriptor.unit.bits(),
            moment_mask: code.moment_mask(),
            code,
            crc: crc32fast::Hasher::new(),
        }
    }

    /// Scrambles or unscrambles the payload of frame `index`.
    #[inline]
    pub fn scramble(&self, index: usize, payload: &[u8], out: &mut [u8]) {
        let mut keystream = Keystream::for_frame(self.key, index);
        keystream.next_word();
        keystream.apply(payload, out);
    }

    /// Completes `frame`, whose scrambled payload is in place.
    #[inline]
    pub fn seal(&mut self, index: usize, frame: &mut [u8]) {
        let (payload, trailer) = frame.split_at_mut(self.len);
        trailer.copy_from_slice(&self.trailer(index, payload).to_be_bytes()[16 - TRAILER_LEN..]);
    }

    #[inline]
    fn pad(&self, index: usize) -> u64 {
        Keystream::for_frame(self.key, index).next_word() & SCRAMBLED
    }

    #[inline]
    fn crc(&self, payload: &[u8]) -> u32 {
        let mut crc = self.crc.clone();
        crc.update(payload);
        crc.finalize()
    }

    /// Folding the digest into the label makes the frame's number a check of its own: a wrong repair
    /// that passes the CRC still names some other frame.
    #[inline]
    fn trailer(&mut self, index: usize, payload: &[u8]) -> u128 {
        let Syndrome { sum, moment } = self.code.syndrome(payload);
        let digest = digest(payload);
        let moment = moment | (digest >> 16) as u16 & !self.moment_mask;
        let label = index as u16 ^ digest as u16;
        let rest = u64::from(moment) << 48 | u64::from(label) << 32 | u64::from(self.crc(payload));
        u128::from(sum_byte(sum)) << 64 | u128::from(rest ^ self.pad(index))
    }

    /// The trailer in `received`, if the payload before it gained `growth` bits.
    #[inline]
    fn received_trailer(&self, received: &[u8], growth: isize) -> u128 {
        let end = self.len + TRAILER_LEN + 1;
        let around = received[..end].last_chunk().expect("a payload has at least 16 bytes");
        low_bits(u128::from_be_bytes(*around) >> (8 - growth), TRAILER_BITS)
    }

    /// The number of the undamaged frame that `received` starts with, if it is below `frames`.
    /// Here and below, `received` holds one byte more than a frame.
    pub fn identify(&mut self, received: &[u8], frames: usize) -> Option<usize> {
        let (payload, trailer) = (&received[..self.len], self.received_trailer(received, 0));
        let index = usize::from((trailer >> 32) as u16 ^ digest(payload) as u16);
        (index < frames && self.trailer(index, payload) == trailer).then_some(index)
    }

    /// The scrambled payload of frame `index`, if `received` starts with that frame, give or take
    /// one edit. A repaired payload is built in `scratch`.
    #[inline]
    pub fn open<'a>(
        &mut self,
        index: usize,
        received: &'a [u8],
        scratch: &'a mut [u8],
    ) -> Option<(&'a [u8], Edit)> {
        let payload = &received[..self.len];
        let expected = self.trailer(index, payload);
        if expected == self.received_trailer(received, 0) {
            return Some((payload, Edit::None));
        }
        if let Some(edit) = self.edit_in_trailer(expected, received) {
            return Some((payload, edit));
        }
        let edit = self.repair_payload(index, expected, received, scratch)?;
        Some((scratch, edit))
    }

    fn edit_in_trailer(&self, expected: u128, received: &[u8]) -> Option<Edit> {
        let unit = self.unit_bits;
        // The bits from the first unit that differs to the end.
        let difference = expected ^ self.received_trailer(received, 0);
        let rest = (difference.ilog2() as usize + 1).next_multiple_of(unit);
        let choices = [
            (Edit::Substitution, rest - unit),
            (Edit::Deletion, rest - unit),
            (Edit::Insertion, rest),
        ];
        choices.into_iter().find_map(|(edit, moved)| {
            let trailer = self.received_trailer(received, edit.growth() * unit as isize);
            (low_bits(trailer ^ expected, moved) == 0).then_some(edit)
        })
    }

    fn repair_payload(
        &mut self,
        index: usize,
        unrepaired: u128,
        received: &[u8],
        out: &mut [u8],
    ) -> Option<Edit> {
        for edit in [Edit::Deletion, Edit::Insertion] {
            let growth = edit.growth() * self.unit_bits as isize;
            let trailer = self.received_trailer(received, growth);
            let moment = ((trailer as u64 ^ self.pad(index)) >> 48) as u16 & self.moment_mask;
            let syndrome = Syndrome { sum: sum_byte((trailer >> 64) as u8), moment };
            let bit_len = (8 * self.len).wrapping_add_signed(growth);
            if self.code.restore(received, bit_len, syndrome, out).is_some()
                && self.trailer(index, out) == trailer
            {
                return Some(edit);
            }
        }
        let trailer = self.received_trailer(received, 0);
        for (position, change) in changed_bytes((trailer ^ unrepaired) as u32, self.len) {
            out.copy_from_slice(&received[..self.len]);
            out[position] ^= change;
            if self.trailer(index, out) == trailer {
                return Some(Edit::Substitution);
            }
        }
        None
    }
}

/// A second check of a payload. It only has to be unrelated to the CRC, and cheap.
#[inline]
fn digest(payload: &[u8]) -> u64 {
    let words = payload.as_chunks().0.iter().map(|&word| u64::from_le_bytes(word));
    Keystream::new(words.fold(0, u64::wrapping_add)).next_word()
}

fn low_bits(value: u128, count: usize) -> u128 {
    value & ((1 << count) - 1)
}
