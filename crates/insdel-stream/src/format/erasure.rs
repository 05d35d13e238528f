//! The Reed-Solomon code across the frames of a segment.

use reed_solomon_simd::engine::DefaultEngine;
use reed_solomon_simd::rate::{HighRateDecoder, HighRateEncoder, RateDecoder, RateEncoder};

use super::Layout;

const VALID: &str = "the layout is within the limits";
/// The library keeps its output only for whole blocks: 32 low bytes, then 32 high bytes.
const BLOCK: usize = 64;

/// `payload` as whole blocks. The halves of a short last block move apart.
fn widen<'a>(payload: &'a [u8], scratch: &'a mut Vec<u8>) -> &'a [u8] {
    let (whole, short) = payload.split_at(payload.len() / BLOCK * BLOCK);
    if short.is_empty() {
        return payload;
    }
    scratch.clear();
    scratch.extend_from_slice(whole);
    for half in short.chunks(short.len() / 2) {
        scratch.extend_from_slice(half);
        scratch.resize(scratch.len().next_multiple_of(BLOCK / 2), 0);
    }
    scratch
}

/// The reverse of [`widen`].
fn narrow(blocks: &[u8], out: &mut [u8]) {
    let (whole, half) = (out.len() / BLOCK * BLOCK, out.len() % BLOCK / 2);
    out[..whole + half].copy_from_slice(&blocks[..whole + half]);
    if half > 0 {
        out[whole + half..].copy_from_slice(&blocks[whole + BLOCK / 2..][..half]);
    }
}

/// Fills `parity` for `data`, which is padded to whole payloads.
pub(super) fn encode(layout: &Layout, data: &[u8], parity: &mut [u8]) {
    let (len, engine) = (layout.payload_len, DefaultEngine::new());
    let (count, wide) = (layout.data_frames(), len.next_multiple_of(BLOCK));
    let mut encoder =
        HighRateEncoder::new(count, layout.parity_frames, wide, engine, None).expect(VALID);
    let mut scratch = Vec::new();
    for payload in data.chunks(len) {
        encoder.add_original_shard(widen(payload, &mut scratch)).expect(VALID);
    }
    let result = encoder.encode().expect(VALID);
    result.recovery_iter().zip(parity.chunks_mut(len)).for_each(|(wide, out)| narrow(wide, out));
}

/// Fills `data` with all data payloads, given enough different `frames` and their numbers.
pub(crate) fn restore<'a>(
    layout: &Layout,
    frames: impl Iterator<Item = (usize, &'a [u8])> + Clone,
    data: &mut [u8],
) {
    let (len, count) = (layout.payload_len, layout.data_frames());
    let mut missing = count;
    for (index, payload) in frames.clone().filter(|&(index, _)| index < count) {
        data[index * len..][..len].copy_from_slice(payload);
        missing -= 1;
    }
    if missing == 0 {
        return;
    }
    let (wide, engine) = (len.next_multiple_of(BLOCK), DefaultEngine::new());
    let mut decoder =
        HighRateDecoder::new(count, layout.parity_frames, wide, engine, None).expect(VALID);
    let mut scratch = Vec::new();
    for (index, payload) in frames {
        let shard = widen(payload, &mut scratch);
        match index.checked_sub(count) {
            None => decoder.add_original_shard(index, shard).expect(VALID),
            Some(index) => decoder.add_recovery_shard(index, shard).expect(VALID),
        }
    }
    for (index, wide) in decoder.decode().expect("enough frames").restored_original_iter() {
        narrow(wide, &mut data[index * len..][..len]);
    }
}
