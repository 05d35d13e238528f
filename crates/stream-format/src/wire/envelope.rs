//! The 53 bytes around each copy of a descriptor, which every version of the format shares:
//!
//! ```text
//! | salt | inverted salt | signature, version, contents and CRC-32, scrambled by the salt |
//! ```
//!
//! Each copy has its own salt, so a link that swallows one byte value cannot hit them all.

use super::Version;
use super::keystream::Keystream;

pub const ENVELOPE_LEN: usize = MARK_LEN + BODY_LEN;
/// The bytes whose meaning depends on the version.
pub(super) const CONTENTS_LEN: usize = 41;
pub(super) const SIGNATURE: u8 = b'I';

const SALT_LEN: usize = 3;
const SALT_MASK: u64 = (1 << (8 * SALT_LEN)) - 1;
/// A salt and its inverse.
const MARK_LEN: usize = 2 * SALT_LEN;
/// The signature, the version, the contents and the CRC.
const BODY_LEN: usize = 2 + CONTENTS_LEN + CRC_LEN;
const CRC_LEN: usize = 4;

pub(super) struct Envelope {
    pub(super) version: u8,
    pub(super) contents: [u8; CONTENTS_LEN],
}

impl Envelope {
    /// The wire form, with the low 24 bits of `salt`.
    pub(super) fn seal(&self, salt: u64) -> [u8; ENVELOPE_LEN] {
        let salt = salt & SALT_MASK;
        let mut wire = [0; ENVELOPE_LEN];
        let (mark, body) = wire.split_at_mut(MARK_LEN);
        mark.copy_from_slice(&(salt << 24 | (salt ^ SALT_MASK)).to_be_bytes()[2..]);
        let (checked, crc) = body.split_at_mut(BODY_LEN - CRC_LEN);
        checked[..2].copy_from_slice(&[SIGNATURE, self.version]);
        checked[2..].copy_from_slice(&self.contents);
        crc.copy_from_slice(&crc32fast::hash(checked).to_be_bytes());
        scramble(salt, body);
        wire
    }

    /// The envelope in `wire` if it has the signature, and whether its CRC is right.
    pub(super) fn open(wire: &[u8; ENVELOPE_LEN]) -> Option<(Self, bool)> {
        let mut body = [0; BODY_LEN];
        body.copy_from_slice(&wire[MARK_LEN..]);
        scramble(big_endian(&wire[..SALT_LEN]) as u64, &mut body);
        let [SIGNATURE, version, contents @ .., _, _, _, _] = body else { return None };
        let (checked, crc) = body.split_at(BODY_LEN - CRC_LEN);
        let intact = u128::from(crc32fast::hash(checked)) == big_endian(crc);
        Some((Self { version, contents }, intact))
    }
}

/// Whether `start`, the first eight bytes at some place, has a mark and then the signature.
#[inline]
pub fn may_start_envelope(start: u64) -> bool {
    let (salt, inverse) = (start >> 40, start >> 16 & SALT_MASK);
    salt ^ inverse == SALT_MASK
        && (start >> 8 ^ Keystream::new(salt).next_word()) as u8 == SIGNATURE
}

/// Whether `start` has a mark, the signature, a known version and no unknown flag, in all bits but
/// the highest of each byte. Other data passes once in 2^35 places.
pub fn may_start_in_seven_bits(start: &[u8; MARK_LEN + 3]) -> bool {
    const HIGH_BITS: [u64; 8] =
        [0, 0x80, 0x8000, 0x8080, 0x80_0000, 0x80_0080, 0x80_8000, 0x80_8080];
    if (0..SALT_LEN).any(|at| (start[at] ^ start[at + SALT_LEN]) & 0x7F != 0x7F) {
        return false;
    }
    HIGH_BITS.into_iter().any(|high_bits| {
        let mut body = [0; 3];
        body.copy_from_slice(&start[MARK_LEN..]);
        scramble(big_endian(&start[..SALT_LEN]) as u64 ^ high_bits, &mut body);
        let [signature, version, flags] = body.map(|byte| byte & 0x7F);
        signature == SIGNATURE && Version::from_number(version).is_some() && flags < 8
    })
}

pub(super) fn big_endian(bytes: &[u8]) -> u128 {
    bytes.iter().fold(0, |value, &byte| value << 8 | u128::from(byte))
}

fn scramble(salt: u64, body: &mut [u8]) {
    Keystream::new(salt).apply_in_place(body);
}

/// The first i at which a mark may start, in byte i or up to 7 bits before it. At any bit offset,
/// a mark holds two whole bytes that are the inverses of those three places on:
///
/// ```text
/// (b[i] ⊕ b[i+3]) ∧ (b[i+1] ⊕ b[i+4]) = 0xFF
/// ```
pub fn find_marks(bytes: &[u8]) -> Option<usize> {
    const REACH: usize = SALT_LEN + 1;
    const BLOCK: usize = 128;
    let inverted_bits = |bytes: &[u8], i: usize| {
        (bytes[i] ^ bytes[i + SALT_LEN]) & (bytes[i + 1] ^ bytes[i + REACH])
    };
    let mut start = 0;
    // Blocks of a fixed size become vector code. Short inputs and dense hits skip them.
    let near = bytes.len().saturating_sub(REACH).min(8);
    if let Some(hit) = (0..near).find(|&i| inverted_bits(bytes, i) == u8::MAX) {
        return Some(hit);
    }
    while let Some(block) = bytes[start..].first_chunk::<{ BLOCK + REACH }>() {
        if (0..BLOCK).fold(0, |most, i| inverted_bits(block, i).max(most)) == u8::MAX {
            break;
        }
        start += BLOCK;
    }
    (start..bytes.len().saturating_sub(REACH)).find(|&i| inverted_bits(bytes, i) == u8::MAX)
}
