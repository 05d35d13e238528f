//! The copy as a row of units y in base B: bytes for B = 256, or bits for B = 2.
//!
//! Its prefix hashes are F(0) = 0 and F(t+1) = F(t)·B + y(t), so that the u units from s hash to
//! F(s+u) − F(s)·B^u. They are computed afresh for each stretch, which keeps them in the cache.

use crate::field::{self, to_montgomery};
use crate::kernel::{Lanes, MAX_WIDTH, with_lanes};

#[derive(Clone, Copy)]
pub(crate) struct Received<'a> {
    pub(crate) bytes: &'a [u8],
    /// 8 or 1.
    pub(crate) unit_bits: usize,
}

impl Received<'_> {
    pub(super) fn base(&self) -> u32 {
        1 << self.unit_bits
    }

    /// The units in so many bytes.
    pub(super) fn units(&self, bytes: usize) -> usize {
        if self.unit_bits == 1 { 8 * bytes } else { bytes }
    }

    pub(super) fn len(&self) -> usize {
        self.units(self.bytes.len())
    }

    /// Whether the `len` units from `start` all exist.
    pub(super) fn holds(&self, start: isize, len: usize) -> bool {
        usize::try_from(start).is_ok_and(|start| start + len <= self.len())
    }

    /// Fills `out` with the units from `start` on. Zeros surround the copy.
    pub(crate) fn read(&self, start: isize, out: &mut [u8]) {
        let bit = start * self.unit_bits as isize;
        let (first, shift) = (bit >> 3, (bit & 7) as u32);
        let join = |high: u8, low: u8| (u16::from_be_bytes([high, low]) << shift >> 8) as u8;
        let source = usize::try_from(first).ok().and_then(|first| self.bytes.get(first..));
        let source = source.unwrap_or_default();
        let inside = out.len().min(source.len().saturating_sub(1));
        if shift == 0 {
            out[..inside].copy_from_slice(&source[..inside]);
        } else if inside > 0 {
            for ((out, &high), &low) in out.iter_mut().zip(source).zip(&source[1..]) {
                *out = join(high, low);
            }
        }
        let byte = |at: isize| self.bytes.get(at as usize).copied().unwrap_or(0);
        for (out, at) in out[inside..].iter_mut().zip(first + inside as isize..) {
            *out = join(byte(at), byte(at + 1));
        }
    }
}

/// The distance at which one prefix hash follows from another. Two vectors hide a product's latency.
const STRIDE: usize = 2 * MAX_WIDTH;

/// Computes prefix hashes.
pub(crate) struct Prefixes {
    /// B^(2^i) up to B^STRIDE, in Montgomery form.
    squares: [u32; STRIDE.ilog2() as usize + 1],
    bytes: Vec<u8>,
    /// Zeros, `STRIDE` or a few more, and then the hashes.
    hashes: Vec<u32>,
}

impl Prefixes {
    pub(crate) fn new(received: Received) -> Self {
        let squares = std::array::from_fn(|i| to_montgomery(field::pow(received.base(), 1 << i)));
        Self { squares, bytes: Vec::new(), hashes: Vec::new() }
    }

    /// F(0) to F(len) for the units from `start` on, and then a vector of any field elements.
    pub(crate) fn compute(&mut self, received: Received, start: usize, len: usize) -> &mut [u32] {
        let count = (len + 1).next_multiple_of(MAX_WIDTH);
        let byte_count = 2 + count * received.unit_bits / 8;
        if self.hashes.len() < STRIDE + count + 2 * MAX_WIDTH {
            self.hashes = vec![0; (STRIDE + count + 2 * MAX_WIDTH).next_power_of_two()];
        }
        if self.bytes.len() < byte_count {
            self.bytes.resize(byte_count, 0);
        }
        received.read(start as isize, &mut self.bytes[2..byte_count]);
        // A vector that straddles two lines of the cache takes twice as long.
        let skipped = self.hashes.as_ptr().addr().wrapping_neg() / size_of::<u32>() % MAX_WIDTH;
        let (bytes, hashes) =
            (&self.bytes[..byte_count], &mut self.hashes[skipped..][..STRIDE + count]);
        with_lanes!(|cpu| {
            last_16_bits(bytes, received.unit_bits, &mut hashes[STRIDE..]);
            let covered = if received.unit_bits == 1 { 4 } else { 1 };
            extend_to_prefixes(cpu, hashes, covered, &self.squares);
        });
        &mut self.hashes[skipped + STRIDE..]
    }
}

/// The 16 bits before each unit. `bytes` starts with two zeros.
#[inline(always)]
fn last_16_bits(bytes: &[u8], unit_bits: usize, out: &mut [u32]) {
    if unit_bits == 8 {
        for ((out, &high), &low) in out.iter_mut().zip(bytes).zip(&bytes[1..]) {
            *out = u32::from(high) << 8 | u32::from(low);
        }
        return;
    }
    for (out, &[a, b, c]) in out.as_chunks_mut::<8>().0.iter_mut().zip(bytes.array_windows()) {
        let word = u32::from_be_bytes([0, a, b, c]);
        for (bit, out) in out.iter_mut().enumerate() {
            *out = word >> (8 - bit) & 0xFFFF;
        }
    }
}

/// Takes hashes H of the 2^`covered` units before each place, and doubles that length by
/// H(t) += H(t−m)·B^m. Going down, a step reads the old H(t−m); the last goes up, and so reads F(t−m).
#[inline(always)]
fn extend_to_prefixes<L: Lanes>(cpu: L, hashes: &mut [u32], covered: usize, squares: &[u32]) {
    let (&last, doublings) = squares.split_last().expect("the stride is a power of two");
    for (log, &factor) in doublings.iter().enumerate().skip(covered) {
        let (distance, factor) = ((1 << log).min(STRIDE), cpu.splat(factor));
        let mut rest = &mut *hashes;
        while let Some(start) = rest.len().checked_sub(STRIDE + L::WIDTH) {
            let earlier = cpu.load(&rest[start + STRIDE - distance..]);
            let longer = cpu.mul_add(earlier, factor, cpu.load(&rest[start + STRIDE..]));
            cpu.store(longer, &mut rest[start + STRIDE..]);
            rest = &mut rest[..start + STRIDE];
        }
    }
    let mut rest = hashes;
    while rest.len() >= STRIDE + L::WIDTH {
        let prefix = cpu.mul_add(cpu.load(rest), cpu.splat(last), cpu.load(&rest[STRIDE..]));
        cpu.store(prefix, &mut rest[STRIDE..]);
        rest = &mut rest[L::WIDTH..];
    }
}

/// Turns prefix hashes into those of the first `count` windows of `len` units. `power` is B^len.
pub(crate) fn to_windows(prefixes: &mut [u32], count: usize, len: usize, power: u32) {
    #[inline(always)]
    fn run<L: Lanes>(cpu: L, prefixes: &mut [u32], count: usize, len: usize, power: u32) {
        for at in (0..count).step_by(L::WIDTH) {
            let before = cpu.mul(cpu.load(&prefixes[at..]), cpu.splat(power));
            cpu.store(cpu.sub(cpu.load(&prefixes[at + len..]), before), &mut prefixes[at..]);
        }
    }
    with_lanes!(|cpu| run(cpu, prefixes, count, len, to_montgomery(power)));
}
