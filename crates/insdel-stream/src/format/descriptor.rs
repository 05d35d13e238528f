//! The record that says what a segment holds. Each copy is scrambled in its own way, so a
//! link that swallows one value cannot hit them all.

use xxhash_rust::xxh3::xxh3_64;

use super::keystream::Keystream;
use super::{Layout, MAX_DATA_LEN};
use crate::{FORMAT_VERSION, Unit};

pub(crate) const DESCRIPTOR_LEN: usize = MARK_LEN + BODY_LEN;
/// A salt and its complement.
const MARK_LEN: usize = 2 * SALT_LEN;
const SALT_LEN: usize = 3;
/// The fields, the copy's number and a CRC.
const BODY_LEN: usize = FIELDS_LEN + 2 + 4;
const FIELDS_LEN: usize = 41;
const SIGNATURE: u8 = b'I';

const BIT_UNIT: u8 = 1;
const LAST: u8 = 2;
const LIVE: u8 = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Descriptor {
    pub(crate) unit: Unit,
    pub(crate) last: bool,
    /// The next segment may be long in coming, so a reader should not wait for it.
    pub(crate) live: bool,
    pub(crate) layout: Layout,
    /// Where the segment's data starts in the whole.
    pub(crate) offset: u64,
    /// The link of the stream's first segment; 0 in that segment.
    pub(crate) first: u32,
    /// The link of the segment before; 0 in the first.
    pub(crate) previous: u32,
    pub(crate) hash: u128,
}

pub(crate) enum Parsed {
    Copy(Descriptor, usize),
    LaterVersion(u8),
    /// Only its first nine bytes are right, which other data has once in 2^45 places.
    Trace,
}

impl Descriptor {
    fn fields(&self) -> [u8; FIELDS_LEN] {
        let Layout { data_len, payload_len, parity_frames, copies } = self.layout;
        let flag = |set: bool, flag: u8| if set { flag } else { 0 };
        let flags =
            flag(self.unit == Unit::Bit, BIT_UNIT) | flag(self.last, LAST) | flag(self.live, LIVE);
        let values = [
            (SIGNATURE.into(), 1),
            (FORMAT_VERSION.into(), 1),
            (flags.into(), 1),
            (payload_len as u128 / 16 - 1, 1),
            (parity_frames as u128, 2),
            (copies as u128, 2),
            (data_len as u128, 3),
            (self.offset.into(), 6),
            (self.first.into(), 4),
            (self.previous.into(), 4),
            (self.hash, 16),
        ];
        let (mut fields, mut at) = ([0; FIELDS_LEN], 0);
        for (value, len) in values {
            fields[at..at + len].copy_from_slice(&value.to_be_bytes()[16 - len..]);
            at += len;
        }
        fields
    }

    /// Seeds the scrambler. It depends on the data, so frames of any other segment or stream fail
    /// this segment's checks.
    pub(crate) fn key(&self) -> u64 {
        xxh3_64(&self.fields())
    }

    /// What later segments call this one.
    pub(crate) fn link(&self) -> u32 {
        self.key() as u32
    }

    /// The same for all segments of a stream.
    pub(crate) fn stream(&self) -> u32 {
        if self.offset == 0 { self.link() } else { self.first }
    }

    pub(crate) fn end(&self) -> u64 {
        self.offset + self.layout.data_len as u64
    }

    /// The wire form of `copy`.
    pub(crate) fn encode(&self, copy: usize) -> [u8; DESCRIPTOR_LEN] {
        let salt = Keystream::for_copy(self.key(), copy).next_word() & 0xFF_FFFF;
        let mut wire = [0; DESCRIPTOR_LEN];
        let (mark, body) = wire.split_at_mut(MARK_LEN);
        mark.copy_from_slice(&(salt << 24 | salt ^ 0xFF_FFFF).to_be_bytes()[2..]);
        body[..FIELDS_LEN].copy_from_slice(&self.fields());
        body[FIELDS_LEN..][..2].copy_from_slice(&(copy as u16).to_be_bytes());
        let (checked, crc) = body.split_at_mut(BODY_LEN - 4);
        crc.copy_from_slice(&crc32fast::hash(checked).to_be_bytes());
        scramble(salt, body);
        wire
    }

    /// Whether `start`, the first eight bytes at some place, may begin a descriptor.
    #[inline]
    pub(crate) fn may_start(start: u64) -> bool {
        let (salt, complement) = (start >> 40, start >> 16 & 0xFF_FFFF);
        salt ^ complement == 0xFF_FFFF
            && (start >> 8 ^ Keystream::new(salt).next_word()) as u8 == SIGNATURE
    }

    /// A copy counts only if it is undamaged, and its fields are within the limits.
    pub(crate) fn parse(wire: &[u8; DESCRIPTOR_LEN]) -> Option<Parsed> {
        let mut body = [0; BODY_LEN];
        body.copy_from_slice(&wire[MARK_LEN..]);
        scramble(number(&wire[..SALT_LEN]) as u64, &mut body);
        let (mut rest, crc) = body.split_at(BODY_LEN - 4);
        let intact = u128::from(crc32fast::hash(rest)) == number(crc);
        let mut take = |len: usize| rest.split_off(..len).map_or(0, number);
        let (signature, version, flags) = (take(1) as u8, take(1) as u8, take(1) as u8);
        if intact && signature == SIGNATURE && version > FORMAT_VERSION {
            return Some(Parsed::LaterVersion(version));
        }
        if (signature, version, flags & !(BIT_UNIT | LAST | LIVE)) != (SIGNATURE, FORMAT_VERSION, 0)
        {
            return None;
        }
        let descriptor = Self {
            unit: if flags & BIT_UNIT == 0 { Unit::Byte } else { Unit::Bit },
            last: flags & LAST != 0,
            live: flags & LIVE != 0,
            layout: Layout {
                payload_len: (take(1) as usize + 1) * 16,
                parity_frames: take(2) as usize,
                copies: take(2) as usize,
                data_len: take(3) as usize,
            },
            offset: take(6) as u64,
            first: take(4) as u32,
            previous: take(4) as u32,
            hash: take(16),
        };
        let copy = take(2) as usize;
        // Encoding again checks the salt.
        let valid = intact
            && descriptor.layout.is_within_limits()
            && copy < descriptor.layout.copies
            && (descriptor.last || descriptor.layout.data_len > 0)
            && descriptor.end() <= MAX_DATA_LEN
            && descriptor.encode(copy) == *wire;
        Some(if valid { Parsed::Copy(descriptor, copy) } else { Parsed::Trace })
    }
}

fn number(bytes: &[u8]) -> u128 {
    bytes.iter().fold(0, |value, &byte| value << 8 | u128::from(byte))
}

fn scramble(salt: u64, body: &mut [u8]) {
    let mut keystream = Keystream::new(salt);
    for chunk in body.chunks_mut(8) {
        let pad = keystream.next_word().to_le_bytes();
        chunk.iter_mut().zip(pad).for_each(|(byte, pad)| *byte ^= pad);
    }
}

/// The first i at which a mark may start, in byte i or up to 7 bits before it. At any bit offset,
/// a mark holds two whole bytes that are the complements of those three places on.
pub(crate) fn find_marks(bytes: &[u8]) -> Option<usize> {
    const REACH: usize = SALT_LEN + 1;
    const BLOCK: usize = 128;
    let agreement = |bytes: &[u8], i: usize| {
        (bytes[i] ^ bytes[i + SALT_LEN]) & (bytes[i + 1] ^ bytes[i + REACH])
    };
    let mut start = 0;
    // Blocks of a fixed size become vector code. Short inputs and dense hits skip them.
    let near = bytes.len().saturating_sub(REACH).min(8);
    if let Some(hit) = (0..near).find(|&i| agreement(bytes, i) == u8::MAX) {
        return Some(hit);
    }
    while let Some(block) = bytes[start..].first_chunk::<{ BLOCK + REACH }>() {
        if (0..BLOCK).fold(0, |most, i| agreement(block, i).max(most)) == u8::MAX {
            break;
        }
        start += BLOCK;
    }
    (start..bytes.len().saturating_sub(REACH)).find(|&i| agreement(bytes, i) == u8::MAX)
}
