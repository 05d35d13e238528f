//! The Reed-Solomon code across the frames of a segment: the high-rate code of reed-solomon-simd.

#[cfg(target_arch = "x86_64")]
#[allow(unsafe_code)]
mod kernel;
#[cfg(test)]
mod tests;

use codes_cpu::Path;
use codes_erasure::{BLOCK, narrow, widen};
use reed_solomon_simd::engine::{DefaultEngine, Engine, Naive, NoSimd, ShardsRefMut, utils};
use reed_solomon_simd::rate::{HighRateDecoder, RateDecoder};

use super::Layout;

/// Below this many bytes, the library's slowest engine is done before its others have their tables.
const SMALL: usize = 16 << 10;

/// Evaluates `$body` with `$engine` bound to the best engine for this CPU and `$layout`.
macro_rules! with_engine {
    ($layout:expr, |$engine:ident| $body:expr) => {
        'done: {
            #[cfg(target_arch = "x86_64")]
            if let Some($engine) = kernel::Gfni::detect().map(kernel::VectorEngine) {
                break 'done $body;
            } else if let Some($engine) = kernel::Shuffle::detect().map(kernel::VectorEngine) {
                break 'done $body;
            }
            if $layout.wire_len() < SMALL {
                let $engine = Naive::new();
                break 'done $body;
            }
            // The library detects the CPU for itself, so it has to be told of a cap.
            if Path::current() == Path::Portable && Path::supported() > Path::Portable {
                let $engine = NoSimd::new();
                break 'done $body;
            }
            let $engine = DefaultEngine::new();
            $body
        }
    };
}

/// Fills `parity` for `data`, which is padded to whole payloads.
pub(super) fn encode(layout: &Layout, data: &[u8], parity: &mut [u8]) {
    with_engine!(layout, |engine| encode_with(engine, layout, data, parity));
}

/// The library's encoder first copies all data. This one takes the same steps on one chunk at a
/// time, which stays in the cache.
fn encode_with(engine: impl Engine, layout: &Layout, data: &[u8], parity: &mut [u8]) {
    let (len, size) = (layout.payload_len, layout.parity_frames.next_power_of_two());
    let blocks = len.div_ceil(BLOCK);
    let mut buffer = vec![0; (2 * size * blocks + 1) * BLOCK];
    let skip = buffer.as_ptr().addr().wrapping_neg() % BLOCK;
    let (sum, work) =
        buffer[skip..].as_chunks_mut().0[..2 * size * blocks].split_at_mut(size * blocks);
    for (index, chunk) in data.chunks(size * len).enumerate() {
        let used = chunk.len() / len;
        if len.is_multiple_of(BLOCK) {
            work.as_flattened_mut()[..chunk.len()].copy_from_slice(chunk);
        } else {
            for (payload, shard) in chunk.chunks(len).zip(work.chunks_mut(blocks)) {
                widen(payload, shard.as_flattened_mut());
            }
        }
        work[used * blocks..].fill([0; BLOCK]);
        engine.ifft(&mut ShardsRefMut::new(size, blocks, work), 0, size, used, (index + 1) * size);
        utils::xor(sum, work);
    }
    engine.fft(&mut ShardsRefMut::new(size, blocks, sum), 0, size, layout.parity_frames, 0);
    for (shard, payload) in sum.chunks(blocks).zip(parity.chunks_mut(len)) {
        narrow(shard.as_flattened(), payload);
    }
}

/// Turns `payloads`, as many as there are data frames, into the data frames in order. `order`
/// has their numbers, which all differ.
pub(crate) fn restore(layout: &Layout, order: &[u16], payloads: &mut [u8]) {
    with_engine!(layout, |engine| restore_with(engine, layout, order, payloads));
}

fn restore_with(engine: impl Engine, layout: &Layout, order: &[u16], payloads: &mut [u8]) {
    const VALID: &str = "the layout is within the limits, and the frames are enough";
    let (len, count) = (layout.payload_len, layout.data_frames());
    let mut shard = vec![0; len.next_multiple_of(BLOCK)];
    let mut decoder =
        HighRateDecoder::new(count, layout.parity_frames, shard.len(), engine, None).expect(VALID);
    for (&index, payload) in order.iter().zip(payloads.chunks(len)) {
        widen(payload, &mut shard);
        match usize::from(index).checked_sub(count) {
            None => decoder.add_original_shard(index.into(), &shard).expect(VALID),
            Some(index) => decoder.add_recovery_shard(index, &shard).expect(VALID),
        }
    }
    sort(order, payloads, len);
    for (index, shard) in decoder.decode().expect(VALID).restored_original_iter() {
        narrow(shard, &mut payloads[index * len..][..len]);
    }
}

/// Moves each data frame to its own place, over the parity frames.
fn sort(order: &[u16], payloads: &mut [u8], len: usize) {
    let mut order: Vec<usize> = order.iter().map(|&index| index.into()).collect();
    // Frames mostly move up, so from the top down most need one step.
    for slot in (0..order.len()).rev() {
        while order[slot] != slot && order[slot] < order.len() {
            let home = order[slot];
            let places = [slot * len..(slot + 1) * len, home * len..(home + 1) * len];
            let [here, there] = payloads.get_disjoint_mut(places).expect("two different slots");
            here.swap_with_slice(there);
            order.swap(slot, home);
        }
    }
}
