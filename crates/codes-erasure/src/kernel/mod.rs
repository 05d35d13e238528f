//! A Reed-Solomon engine for x86-64. This module holds the crate's only unsafe code.
//!
//! On AVX2 it encodes 1.7 times as fast as the library's engine, which also starts by building 8 MiB
//! of tables on one thread. A product is linear in its factor, so here a factor's table is the sum
//! of two small ones: that of its low byte, and that of its high byte.

mod gfni;
mod shuffle;

use std::arch::x86_64::{__m256i, _mm256_xor_si256};

use reed_solomon_simd::engine::{DefaultEngine, Engine, GF_ORDER, ShardsRefMut, tables};

pub(super) use self::gfni::Gfni;
pub(super) use self::shuffle::Shuffle;

type Block = [u8; 64];
/// The low bytes and the high bytes of 32 symbols.
type Symbols = [__m256i; 2];

/// A way to multiply by constants in GF(2^16).
///
/// # Safety
///
/// A value must prove that the CPU has AVX2.
pub(super) unsafe trait Multiplier: Copy {
    type Factor;

    /// Runs `work`, compiled for this multiplier's instructions.
    fn run(self, work: impl FnOnce());

    fn factor(self, value: usize) -> Self::Factor;

    fn times(self, factor: &Self::Factor, symbols: Symbols) -> Symbols;

    #[inline(always)]
    fn add(self, a: Symbols, b: Symbols) -> Symbols {
        // SAFETY: `self` proves the feature.
        unsafe { [_mm256_xor_si256(a[0], b[0]), _mm256_xor_si256(a[1], b[1])] }
    }

    #[inline(always)]
    fn butterfly<const INVERSE: bool>(
        self,
        factor: &Self::Factor,
        a: Symbols,
        b: Symbols,
    ) -> (Symbols, Symbols) {
        if INVERSE {
            let b = self.add(a, b);
            (self.add(a, self.times(factor, b)), b)
        } else {
            let a = self.add(a, self.times(factor, b));
            (a, self.add(a, b))
        }
    }
}

/// `table(product)` for each value of a factor's low byte, and of its high byte. `product`
/// multiplies by that factor.
fn byte_tables<T>(table: impl Fn(&dyn Fn(u16) -> u16) -> T) -> [[T; 256]; 2] {
    let tables::ExpLog { exp, log } = tables::get_exp_log();
    let of_factor = |factor: usize| {
        table(&|symbol| if factor == 0 { 0 } else { tables::mul(symbol, log[factor], exp, log) })
    };
    [0, 8].map(|shift| std::array::from_fn(|byte| of_factor(byte << shift)))
}

/// The additive Fourier transform on the registers of `M`.
#[derive(Clone, Copy)]
pub(super) struct VectorEngine<M>(pub(super) M);

impl<M: Multiplier> VectorEngine<M> {
    /// The transform of `size` shards from `start` on, which stand for the points from `point` on.
    /// Only the first `used` matter. Going depth first keeps most steps in the nearest cache.
    fn transform<const INVERSE: bool>(
        self,
        data: &mut ShardsRefMut,
        (start, point): (usize, usize),
        size: usize,
        used: usize,
    ) {
        if size == 2 {
            self.one_level::<INVERSE>(data, start, point);
        }
        if size < 4 {
            return;
        }
        let quarter = size / 4;
        if !INVERSE {
            self.two_levels::<false>(data, (start, point), quarter);
        }
        for skip in (0..used.min(size)).step_by(quarter).filter(|_| quarter > 1) {
            self.transform::<INVERSE>(data, (start + skip, point + skip), quarter, used - skip);
        }
        if INVERSE {
            self.two_levels::<true>(data, (start, point), quarter);
        }
    }

    /// In the Cantor basis, a butterfly's factor is its first point over its distance.
    #[inline(always)]
    fn one_level<const INVERSE: bool>(self, data: &mut ShardsRefMut, start: usize, point: usize) {
        let (cpu, (a, b)) = (self.0, data.dist2_mut(start, 1));
        cpu.run(
            #[inline(always)]
            || {
                let factor = cpu.factor(point);
                for (a, b) in a.iter_mut().zip(b) {
                    let (new_a, new_b) = cpu.butterfly::<INVERSE>(&factor, load(a), load(b));
                    store(new_a, a);
                    store(new_b, b);
                }
            },
        );
    }

    /// The butterflies at the distances `quarter` and twice that, in one pass over the shards.
    #[inline(always)]
    fn two_levels<const INVERSE: bool>(
        self,
        data: &mut ShardsRefMut,
        (start, point): (usize, usize),
        quarter: usize,
    ) {
        let (cpu, ratio) = (self.0, point >> quarter.ilog2());
        cpu.run(
            #[inline(always)]
            || {
                let outer = cpu.factor(ratio >> 1);
                let (left, right) = (cpu.factor(ratio), cpu.factor(ratio + 2));
                for first in start..start + quarter {
                    let (a, b, c, d) = data.dist4_mut(first, quarter);
                    for (((a, b), c), d) in a.iter_mut().zip(b).zip(c).zip(d) {
                        let (mut w, mut x, mut y, mut z) = (load(a), load(b), load(c), load(d));
                        if !INVERSE {
                            (w, y) = cpu.butterfly::<false>(&outer, w, y);
                            (x, z) = cpu.butterfly::<false>(&outer, x, z);
                        }
                        (w, x) = cpu.butterfly::<INVERSE>(&left, w, x);
                        (y, z) = cpu.butterfly::<INVERSE>(&right, y, z);
                        if INVERSE {
                            (w, y) = cpu.butterfly::<true>(&outer, w, y);
                            (x, z) = cpu.butterfly::<true>(&outer, x, z);
                        }
                        store(w, a);
                        store(x, b);
                        store(y, c);
                        store(z, d);
                    }
                }
            },
        );
    }
}

impl<M: Multiplier> Engine for VectorEngine<M> {
    fn fft(&self, data: &mut ShardsRefMut, start: usize, size: usize, used: usize, point: usize) {
        self.transform::<false>(data, (start, point), size, used);
    }

    fn ifft(&self, data: &mut ShardsRefMut, start: usize, size: usize, used: usize, point: usize) {
        self.transform::<true>(data, (start, point), size, used);
    }

    fn mul(&self, blocks: &mut [Block], log: u16) {
        let (cpu, value) = (self.0, tables::get_exp_log().exp[usize::from(log)]);
        cpu.run(
            #[inline(always)]
            || {
                let factor = cpu.factor(value.into());
                for block in blocks {
                    store(cpu.times(&factor, load(block)), block);
                }
            },
        );
    }

    fn eval_poly(erasures: &mut [u16; GF_ORDER], used: usize) {
        DefaultEngine::eval_poly(erasures, used);
    }
}

#[inline(always)]
fn load(block: &Block) -> Symbols {
    // SAFETY: both types are 64 bytes in which any value is valid.
    unsafe { std::mem::transmute(*block) }
}

#[inline(always)]
fn store(symbols: Symbols, out: &mut Block) {
    // SAFETY: as in `load`.
    *out = unsafe { std::mem::transmute::<Symbols, Block>(symbols) };
}
