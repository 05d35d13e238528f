//! The record that says what a segment holds.

use xxhash_rust::xxh3::xxh3_64;

use super::envelope::{CONTENTS_LEN, Envelope, SIGNATURE, big_endian};
use super::keystream::Keystream;
use super::version::HASH_BITS;
use super::{
    DESCRIPTOR_LEN, Layout, MAX_DATA_LEN, MAX_SEGMENT_LEN, MAX_WIRE_LEN, Version, compact,
};
use crate::Unit;

/// What all copies share: the signature, the version, and the contents but for the copy's number.
const FIELDS_LEN: usize = 2 + CONTENTS_LEN - 2;

const BIT_UNIT: u8 = 1;
const LAST: u8 = 2;
const LIVE: u8 = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Descriptor {
    pub version: Version,
    pub unit: Unit,
    pub last: bool,
    /// The next segment may be long in coming, so a reader should not wait for it.
    pub live: bool,
    /// Of the frames, which hold the data in version 1 and its sketch in version 2.
    pub layout: Layout,
    /// The bytes of data outside the frames: all in version 2, and none in version 1.
    pub bare_len: usize,
    /// Where the segment's data starts in the whole.
    pub offset: u64,
    /// The link of the stream's first segment; 0 in that segment.
    pub first: u32,
    /// The link of the segment before; 0 in the first.
    pub previous: u32,
    /// Of the data, by [`Version::hash`].
    pub hash: u128,
}

#[derive(Debug)]
pub enum Parsed {
    Copy(Descriptor, usize),
    LaterVersion(u8),
    /// Only its first nine bytes are right, which other data has once in 2^45 places.
    Trace,
}

impl Descriptor {
    fn fields(&self) -> [u8; FIELDS_LEN] {
        let Layout { data_len: framed_len, payload_len, parity_frames, copies } = self.layout;
        let hash_field = match self.version {
            Version::Framed => self.hash,
            Version::Compact => (framed_len as u128) << HASH_BITS | self.hash,
        };
        let flag = |set: bool, flag: u8| if set { flag } else { 0 };
        let flags =
            flag(self.unit == Unit::Bit, BIT_UNIT) | flag(self.last, LAST) | flag(self.live, LIVE);
        let values = [
            (SIGNATURE.into(), 1),
            (self.version.number().into(), 1),
            (flags.into(), 1),
            (payload_len as u128 / 16 - 1, 1),
            (parity_frames as u128, 2),
            (copies as u128, 2),
            (self.data_len() as u128, 3),
            (self.offset.into(), 6),
            (self.first.into(), 4),
            (self.previous.into(), 4),
            (hash_field, 16),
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
    pub fn key(&self) -> u64 {
        xxh3_64(&self.fields())
    }

    /// What later segments call this one.
    pub fn link(&self) -> u32 {
        self.key() as u32
    }

    /// The same for all segments of a stream.
    pub fn stream(&self) -> u32 {
        if self.offset == 0 { self.link() } else { self.first }
    }

    /// Whether this is the segment right after `earlier`.
    pub fn follows(&self, earlier: &Self) -> bool {
        !earlier.last && self.offset == earlier.end() && self.previous == earlier.link()
    }

    /// The bytes of data in the segment.
    pub fn data_len(&self) -> usize {
        match self.version {
            Version::Framed => self.layout.data_len,
            Version::Compact => self.bare_len,
        }
    }

    /// The copies before the body.
    pub fn leading_copies(&self) -> usize {
        match self.version {
            Version::Framed => 0,
            Version::Compact => compact::leading_copies(&self.layout),
        }
    }

    /// The copies before and within the body. Those among the frames are numbered on from them.
    pub fn bare_copies(&self) -> usize {
        self.leading_copies() + compact::inner_copies(self.bare_len)
    }

    /// All copies of the descriptor.
    pub fn copies(&self) -> usize {
        self.bare_copies() + self.layout.copies
    }

    /// Where the frames and their copies start, in bytes from the start of the segment.
    pub fn frames_offset(&self) -> usize {
        self.bare_copies() * DESCRIPTOR_LEN + self.bare_len
    }

    /// Where the segment's data ends in the whole.
    pub fn end(&self) -> u64 {
        self.offset + self.data_len() as u64
    }

    /// The bytes of the whole segment as sent.
    pub fn wire_len(&self) -> usize {
        self.frames_offset() + self.layout.wire_len()
    }

    /// Where `copy` starts, in bytes from the start of the segment.
    pub fn copy_offset(&self, copy: usize) -> usize {
        let leading = self.leading_copies();
        match copy.checked_sub(self.bare_copies()) {
            Some(copy) => self.frames_offset() + self.layout.copy_offset(self.key(), copy),
            None if copy < leading => copy * DESCRIPTOR_LEN,
            None => leading * DESCRIPTOR_LEN + compact::inner_offset(copy - leading),
        }
    }

    /// The salt of each copy.
    pub fn salts(&self) -> impl Iterator<Item = u32> + use<> {
        let key = self.key();
        (0..self.copies())
            .map(move |copy| Keystream::for_copy(key, copy).next_word() as u32 & 0xFF_FFFF)
    }

    /// The wire form of `copy`.
    pub fn encode(&self, copy: usize) -> [u8; DESCRIPTOR_LEN] {
        let mut contents = [0; CONTENTS_LEN];
        let (fields, number) = contents.split_at_mut(CONTENTS_LEN - 2);
        fields.copy_from_slice(&self.fields()[2..]);
        number.copy_from_slice(&(copy as u16).to_be_bytes());
        let salt = Keystream::for_copy(self.key(), copy).next_word();
        Envelope { version: self.version.number(), contents }.seal(salt)
    }

    /// A copy counts only if it is undamaged, and its fields are within the limits.
    pub fn parse(wire: &[u8; DESCRIPTOR_LEN]) -> Option<Parsed> {
        let (Envelope { version, contents }, intact) = Envelope::open(wire)?;
        if intact && version > Version::LATEST.number() {
            return Some(Parsed::LaterVersion(version));
        }
        let (descriptor, copy) = Self::from_contents(Version::from_number(version)?, &contents)?;
        // Encoding again checks the salt.
        let valid = intact
            && descriptor.is_within_limits()
            && copy < descriptor.copies()
            && descriptor.encode(copy) == *wire;
        Some(if valid { Parsed::Copy(descriptor, copy) } else { Parsed::Trace })
    }

    /// The descriptor and the number of its copy, unless a flag is unknown.
    fn from_contents(version: Version, mut contents: &[u8]) -> Option<(Self, usize)> {
        let mut take = |len: usize| contents.split_off(..len).map_or(0, big_endian);
        let flags = take(1) as u8;
        if flags & !(BIT_UNIT | LAST | LIVE) != 0 {
            return None;
        }
        let mut descriptor = Self {
            version,
            bare_len: 0,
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
        if version == Version::Compact {
            descriptor.bare_len = descriptor.layout.data_len;
            descriptor.layout.data_len = (descriptor.hash >> HASH_BITS) as usize;
            descriptor.hash &= (1 << HASH_BITS) - 1;
        }
        Some((descriptor, take(2) as usize))
    }

    pub fn has_hash_of(&self, data: &[u8]) -> bool {
        self.hash == self.version.hash(data)
    }

    fn is_within_limits(&self) -> bool {
        self.layout.is_within_limits()
            && self.bare_len <= MAX_SEGMENT_LEN
            && self.wire_len() <= MAX_WIRE_LEN
            // An empty segment is whole without any frame, so its hash is checked here.
            && (self.data_len() > 0 || self.last && self.has_hash_of(&[]))
            && self.end() <= MAX_DATA_LEN
    }
}
