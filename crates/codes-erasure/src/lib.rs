#![doc = include_str!("../README.md")]
#![no_std]
#![forbid(unsafe_code)]

/// The bytes of a block: 32 low bytes, then 32 high bytes.
pub const BLOCK: usize = 64;

/// Copies `payload` to whole blocks. The halves of a short last block move apart.
///
/// # Panics
///
/// It may, unless `payload` has an even length and `blocks` has room for it.
#[inline]
pub fn widen(payload: &[u8], blocks: &mut [u8]) {
    let (whole, half) = (payload.len() / BLOCK * BLOCK, payload.len() % BLOCK / 2);
    blocks[..whole + half].copy_from_slice(&payload[..whole + half]);
    if half > 0 {
        blocks[whole + BLOCK / 2..][..half].copy_from_slice(&payload[whole + half..]);
    }
}

/// The reverse of [`widen`]. What lies between the halves never mixes with them.
///
/// # Panics
///
/// As for [`widen`].
#[inline]
pub fn narrow(blocks: &[u8], payload: &mut [u8]) {
    let (whole, half) = (payload.len() / BLOCK * BLOCK, payload.len() % BLOCK / 2);
    payload[..whole + half].copy_from_slice(&blocks[..whole + half]);
    if half > 0 {
        payload[whole + half..].copy_from_slice(&blocks[whole + BLOCK / 2..][..half]);
    }
}
