#![doc = include_str!("../README.md")]

mod blocks;
#[cfg(target_arch = "x86_64")]
#[allow(unsafe_code)]
mod kernel;
#[cfg(test)]
mod tests;

use codes_cpu::Path;
use reed_solomon_simd::engine::{DefaultEngine, Engine, Naive, NoSimd, ShardsRefMut, utils};
use reed_solomon_simd::rate::{HighRateDecoder, RateDecoder};

use crate::blocks::{BLOCK, narrow, widen};

/// Below this many bytes, the library's slowest engine is done before its others have their tables.
const SMALL: usize = 16 << 10;

/// Evaluates `$body` with `$engine` bound to the best engine for this CPU and `$code`.
macro_rules! with_engine {
    ($code:expr, |$engine:ident| $body:expr) => {
        'done: {
            #[cfg(target_arch = "x86_64")]
            if let Some($engine) = kernel::Gfni::detect().map(kernel::VectorEngine) {
                break 'done $body;
            } else if let Some($engine) = kernel::Shuffle::detect().map(kernel::VectorEngine) {
                break 'done $body;
            }
            if ($code.data_rows + $code.parity_rows) * $code.row_len < SMALL {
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

/// The code for a number of data rows and of parity rows, all of one length.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ErasureCode {
    data_rows: usize,
    parity_rows: usize,
    row_len: usize,
}

impl ErasureCode {
    /// The most rows of each kind.
    pub const MAX_ROWS: usize = 1 << 15;

    /// None unless there are 1 to [`Self::MAX_ROWS`] rows of each kind, and `row_len` is an even
    /// number of bytes above 0.
    pub fn new(data_rows: usize, parity_rows: usize, row_len: usize) -> Option<Self> {
        let fits = [data_rows, parity_rows].iter().all(|rows| (1..=Self::MAX_ROWS).contains(rows));
        let has_symbols = row_len > 0 && row_len.is_multiple_of(2);
        (fits && has_symbols).then_some(Self { data_rows, parity_rows, row_len })
    }

    /// Fills `parity` for `data`. Each holds its rows one after another.
    ///
    /// # Panics
    ///
    /// If either has the wrong length.
    pub fn encode(&self, data: &[u8], parity: &mut [u8]) {
        let lens = [self.data_rows, self.parity_rows].map(|rows| rows * self.row_len);
        assert_eq!([data.len(), parity.len()], lens, "the bytes of data and of parity");
        with_engine!(self, |engine| encode_with(engine, self, data, parity));
    }

    /// Turns `rows`, as many as there are data rows, into the data rows in order. `numbers` says
    /// which they are: the data rows count from 0, and the parity rows go on from there.
    ///
    /// # Panics
    ///
    /// If there are too few or too many, or a number is repeated or out of range.
    pub fn restore(&self, numbers: &[u16], rows: &mut [u8]) {
        let lens = [self.data_rows, self.data_rows * self.row_len];
        assert_eq!([numbers.len(), rows.len()], lens, "the rows and their bytes");
        with_engine!(self, |engine| restore_with(engine, self, numbers, rows));
    }
}

/// The library's encoder first copies all data. This one takes the same steps on one chunk at a
/// time, which stays in the cache.
fn encode_with(engine: impl Engine, code: &ErasureCode, data: &[u8], parity: &mut [u8]) {
    let (len, size) = (code.row_len, code.parity_rows.next_power_of_two());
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
            for (row, shard) in chunk.chunks(len).zip(work.chunks_mut(blocks)) {
                widen(row, shard.as_flattened_mut());
            }
        }
        work[used * blocks..].fill([0; BLOCK]);
        engine.ifft(&mut ShardsRefMut::new(size, blocks, work), 0, size, used, (index + 1) * size);
        utils::xor(sum, work);
    }
    engine.fft(&mut ShardsRefMut::new(size, blocks, sum), 0, size, code.parity_rows, 0);
    for (shard, row) in sum.chunks(blocks).zip(parity.chunks_mut(len)) {
        narrow(shard.as_flattened(), row);
    }
}

fn restore_with(engine: impl Engine, code: &ErasureCode, numbers: &[u16], rows: &mut [u8]) {
    const VALID: &str = "the numbers are those of different rows";
    let (len, count) = (code.row_len, code.data_rows);
    let mut shard = vec![0; len.next_multiple_of(BLOCK)];
    let mut decoder =
        HighRateDecoder::new(count, code.parity_rows, shard.len(), engine, None).expect(VALID);
    for (&index, row) in numbers.iter().zip(rows.chunks(len)) {
        widen(row, &mut shard);
        match usize::from(index).checked_sub(count) {
            None => decoder.add_original_shard(index.into(), &shard).expect(VALID),
            Some(index) => decoder.add_recovery_shard(index, &shard).expect(VALID),
        }
    }
    sort(numbers, rows, len);
    for (index, shard) in decoder.decode().expect(VALID).restored_original_iter() {
        narrow(shard, &mut rows[index * len..][..len]);
    }
}

/// Moves each data row to its own place, over the parity rows.
fn sort(numbers: &[u16], rows: &mut [u8], len: usize) {
    let mut order: Vec<usize> = numbers.iter().map(|&index| index.into()).collect();
    // Rows mostly move up, so from the top down most need one step.
    for slot in (0..order.len()).rev() {
        while order[slot] != slot && order[slot] < order.len() {
            let home = order[slot];
            let places = [slot * len..(slot + 1) * len, home * len..(home + 1) * len];
            let [here, there] = rows.get_disjoint_mut(places).expect("two different slots");
            here.swap_with_slice(there);
            order.swap(slot, home);
        }
    }
}
