//! Placing one changed byte from the difference of two CRC-32 values.

/// Undoes one byte step of the CRC register, by the register's top byte.
const STEP_BACK: [u32; 256] = {
    let (mut table, mut byte) = ([0; 256], 0);
    while byte < 256 {
        let (mut forward, mut bit) = (byte, 0);
        while bit < 8 {
            forward = (forward >> 1) ^ ((forward & 1) * 0xEDB8_8320);
            bit += 1;
        }
        table[(forward >> 24) as usize] = forward << 8 | byte;
        byte += 1;
    }
    table
};

/// Each position in `len` bytes, with the XOR there, that changes the CRC by `difference`.
///
/// The CRC is linear: the XOR e, followed by t bytes, changes it by e·x^(8t+32) modulo the CRC's
/// polynomial. Each step divides by x^8, and a remainder that fits in one byte is a candidate.
pub(super) fn changed_bytes(mut difference: u32, len: usize) -> impl Iterator<Item = (usize, u8)> {
    (0..len).rev().filter_map(move |position| {
        difference = difference << 8 ^ STEP_BACK[(difference >> 24) as usize];
        (1..256).contains(&difference).then_some((position, difference as u8))
    })
}
