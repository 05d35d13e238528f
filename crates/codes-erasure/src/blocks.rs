//! Rows as whole blocks, the only shards for which reed-solomon-simd promises a stable output.

/// The bytes of a block: 32 low bytes, then 32 high bytes.
pub(crate) const BLOCK: usize = 64;

/// Copies `row` to whole blocks. The halves of a short last block move apart.
#[inline]
pub(crate) fn widen(row: &[u8], blocks: &mut [u8]) {
    let (whole, half) = (row.len() / BLOCK * BLOCK, row.len() % BLOCK / 2);
    blocks[..whole + half].copy_from_slice(&row[..whole + half]);
    if half > 0 {
        blocks[whole + BLOCK / 2..][..half].copy_from_slice(&row[whole + half..]);
    }
}

/// The reverse of [`widen`]. What lies between the halves never mixes with them.
#[inline]
pub(crate) fn narrow(blocks: &[u8], row: &mut [u8]) {
    let (whole, half) = (row.len() / BLOCK * BLOCK, row.len() % BLOCK / 2);
    row[..whole + half].copy_from_slice(&blocks[..whole + half]);
    if half > 0 {
        row[whole + half..].copy_from_slice(&blocks[whole + BLOCK / 2..][..half]);
    }
}
