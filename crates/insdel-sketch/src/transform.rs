//! Number-theoretic transforms at the points X(i), the roots of unity in bit-reversed order:
//!
//! ```text
//! X(i) = Π g^((p−1)/2^(t+1))  over the set bits t of i,   so X(2c)² = X(c) and X(2c+1) = −X(2c)
//! ```
//!
//! Both work on chunk number n of w entries, which stands for the points X(n·w) to X(n·w + w − 1).
//! Stage q cuts the whole row into runs c of 2q entries, and pairs the entries of a run q apart.

use std::sync::LazyLock;

use crate::field::{self, GENERATOR, P};
use crate::kernel::{Lanes, MAX_WIDTH, with_lanes};

/// The shortest chunk.
const MIN_LEN: usize = 2 * MAX_WIDTH;
/// More than the blocks of level 1, and than the coefficients of any product.
const POINTS: usize = 1 << 20;

/// X(2c), in Montgomery form.
static TWIDDLES: LazyLock<Vec<u32>> = LazyLock::new(|| {
    let root = |bit| field::pow(GENERATOR, (P as usize - 1) >> (bit + 2));
    field::products_over_bits(POINTS / 2, root)
});

/// X(index).
pub(crate) fn point(index: usize) -> u32 {
    field::montgomery_mul(if index.is_multiple_of(2) { 1 } else { P - 1 }, TWIDDLES[index / 2])
}

/// The length of chunk that holds `len` entries.
pub(crate) fn chunk_len(len: usize) -> usize {
    len.next_power_of_two().max(MIN_LEN)
}

/// Turns a polynomial's coefficients into its values at the points of chunk `number`.
///
/// ```text
/// for q = w/2, …, 2, 1:   (a, b) ← (a + b·X(2c), a − b·X(2c))
/// ```
pub(crate) fn evaluate(chunk: &mut [u32], number: usize) {
    with_lanes!(|cpu| {
        let (twiddles, start) = (TWIDDLES.as_slice(), number * chunk.len());
        for stage in (width(cpu).ilog2() + 1..chunk.len().ilog2()).rev() {
            wide_stage::<_, true>(cpu, chunk, stage, &twiddles[start >> (stage + 1)..]);
        }
        narrow_stages::<_, true>(cpu, chunk, start, twiddles);
    });
}

/// The transpose of [`evaluate`]: entry j becomes Σ vᵢ·X(i)^j over the entries v of chunk `number`.
///
/// ```text
/// for q = 1, 2, …, w/2:   (a, b) ← (a + b, (a − b)·X(2c))
/// ```
#[inline(always)]
pub(crate) fn sum_powers(cpu: impl Lanes, chunk: &mut [u32], number: usize) {
    let (twiddles, start) = (TWIDDLES.as_slice(), number * chunk.len());
    narrow_stages::<_, false>(cpu, chunk, start, twiddles);
    for stage in width(cpu).ilog2() + 1..chunk.len().ilog2() {
        wide_stage::<_, false>(cpu, chunk, stage, &twiddles[start >> (stage + 1)..]);
    }
}

/// [`sum_powers`] down each of the `columns` of a `tile`, whose rows are chunk `number`. There are a
/// power of two of both, and the columns fill whole vectors.
#[inline(always)]
pub(crate) fn sum_powers_down(cpu: impl Lanes, tile: &mut [u32], columns: usize, number: usize) {
    let (twiddles, rows) = (TWIDDLES.as_slice(), tile.len() / columns);
    for stage in 0..rows.ilog2() {
        let twiddles = &twiddles[(number * rows) >> (stage + 1)..];
        wide_stage::<_, false>(cpu, tile, stage + columns.ilog2(), twiddles);
    }
}

/// The same for [`evaluate`], at the points of chunk 0.
#[inline(always)]
pub(crate) fn evaluate_down(cpu: impl Lanes, tile: &mut [u32], columns: usize) {
    for stage in (columns.ilog2()..tile.len().ilog2()).rev() {
        wide_stage::<_, true>(cpu, tile, stage, &TWIDDLES);
    }
}

#[inline(always)]
fn width<L: Lanes>(_: L) -> usize {
    L::WIDTH
}

#[inline(always)]
fn butterfly<L: Lanes, const EVALUATE: bool>(
    cpu: L,
    (a, b): (L::Vector, L::Vector),
    twiddle: L::Vector,
) -> (L::Vector, L::Vector) {
    if EVALUATE {
        let b = cpu.mul(b, twiddle);
        (cpu.add(a, b), cpu.sub(a, b))
    } else {
        (cpu.add(a, b), cpu.mul(cpu.sub(a, b), twiddle))
    }
}

/// The stage q = 2^`stage`, for a q of whole vectors.
#[inline(always)]
fn wide_stage<L: Lanes, const EVALUATE: bool>(
    cpu: L,
    chunk: &mut [u32],
    stage: u32,
    twiddles: &[u32],
) {
    for (run, &twiddle) in chunk.chunks_exact_mut(2 << stage).zip(twiddles) {
        let (twiddle, (low, high)) = (cpu.splat(twiddle), run.split_at_mut(1 << stage));
        for (low, high) in low.chunks_exact_mut(L::WIDTH).zip(high.chunks_exact_mut(L::WIDTH)) {
            let (a, b) = butterfly::<L, EVALUATE>(cpu, (cpu.load(low), cpu.load(high)), twiddle);
            cpu.store(a, low);
            cpu.store(b, high);
        }
    }
}

/// The stages from q = 1 to the width, within pairs of vectors. Each `unzip` brings the partners of
/// the next stage to the same lane, with the runs in turn across the lanes. The last restores the order.
#[inline(always)]
fn narrow_stages<L: Lanes, const EVALUATE: bool>(
    cpu: L,
    chunk: &mut [u32],
    start: usize,
    twiddles: &[u32],
) {
    let last = L::WIDTH.ilog2();
    for (index, entries) in chunk.chunks_exact_mut(2 * L::WIDTH).enumerate() {
        let first = start + index * 2 * L::WIDTH;
        let mut pair = (cpu.load(entries), cpu.load(&entries[L::WIDTH..]));
        macro_rules! unrolled {
            ($($step:literal)+) => {$(
                if let Some(mirrored) = last.checked_sub($step) {
                    let stage = if EVALUATE { mirrored } else { $step };
                    let twiddle =
                        cpu.load_repeated(&twiddles[first >> (stage + 1)..], L::WIDTH >> stage);
                    pair = if EVALUATE {
                        let (a, b) = butterfly::<L, true>(cpu, pair, twiddle);
                        cpu.zip(a, b)
                    } else {
                        butterfly::<L, false>(cpu, cpu.unzip(pair.0, pair.1), twiddle)
                    };
                }
            )+};
        }
        unrolled!(0 1 2 3 4);
        cpu.store(pair.0, entries);
        cpu.store(pair.1, &mut entries[L::WIDTH..]);
    }
}

/// The sums S(j) = Σ vᵢ·X(i)^j for j below some count, of a row v that comes in parts.
pub(crate) struct PowerSums {
    count: usize,
    sums: Vec<u32>,
    chunk: Vec<u32>,
    /// The entries taken so far.
    len: usize,
}

impl PowerSums {
    pub(crate) fn new(count: usize) -> Self {
        let zeros = vec![0; chunk_len(count)];
        Self { count, sums: zeros.clone(), chunk: zeros, len: 0 }
    }

    pub(crate) fn extend(&mut self, mut values: &[u32]) {
        let chunk_len = self.chunk.len();
        with_lanes!(|cpu| while !values.is_empty() {
            let filled = self.len & (chunk_len - 1);
            let (part, rest) = values.split_at(values.len().min(chunk_len - filled));
            self.chunk[filled..][..part.len()].copy_from_slice(part);
            if filled + part.len() == chunk_len {
                sum_powers(cpu, &mut self.chunk, self.len >> chunk_len.ilog2());
                for (sum, &term) in self.sums.iter_mut().zip(&self.chunk) {
                    *sum = field::add(*sum, term);
                }
            }
            (self.len, values) = (self.len + part.len(), rest);
        });
    }

    pub(crate) fn finish(mut self) -> Vec<u32> {
        self.extend(&vec![0; self.len.next_multiple_of(self.chunk.len()) - self.len]);
        self.sums.truncate(self.count);
        self.sums
    }
}
