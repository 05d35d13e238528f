//! With AVX2 alone, multiplying by a constant is a byte shuffle for each nibble of the symbol and
//! each byte of the product.

use std::arch::x86_64::*;
use std::array::from_fn;
use std::sync::LazyLock;

use super::{Multiplier, Symbols, byte_tables};

/// For each nibble of a symbol: the low bytes of its 16 products, and the high bytes.
type Products = [[u128; 2]; 4];

static PRODUCTS: LazyLock<[[Products; 256]; 2]> = LazyLock::new(|| {
    byte_tables(|product| {
        from_fn(|nibble| {
            let products: [_; 16] = from_fn(|value| product((value as u16) << (4 * nibble)));
            [0, 8].map(|shift| u128::from_le_bytes(products.map(|both| (both >> shift) as u8)))
        })
    })
});

#[derive(Clone, Copy)]
pub(crate) struct Shuffle(codes_cpu::Avx2, &'static [[Products; 256]; 2]);

impl Shuffle {
    pub(crate) fn detect() -> Option<Self> {
        codes_cpu::Avx2::detect().map(|token| Self(token, &PRODUCTS))
    }

    /// Each of two `tables` in both halves of a register.
    #[inline(always)]
    fn broadcast(self, tables: &[u128; 2]) -> Symbols {
        // SAFETY: the token proves the feature, and each load reads one `u128`.
        unsafe {
            [
                _mm256_broadcastsi128_si256(_mm_loadu_si128((&raw const tables[0]).cast())),
                _mm256_broadcastsi128_si256(_mm_loadu_si128((&raw const tables[1]).cast())),
            ]
        }
    }

    /// The product of the two nibbles of `bytes`, by their `tables`.
    #[inline(always)]
    fn look_up(self, tables: [Symbols; 2], bytes: __m256i) -> Symbols {
        // SAFETY: the token proves the feature.
        unsafe {
            let mask = _mm256_set1_epi8(0x0F);
            let low = _mm256_and_si256(bytes, mask);
            let high = _mm256_and_si256(_mm256_srli_epi64::<4>(bytes), mask);
            self.add(
                [_mm256_shuffle_epi8(tables[0][0], low), _mm256_shuffle_epi8(tables[0][1], low)],
                [_mm256_shuffle_epi8(tables[1][0], high), _mm256_shuffle_epi8(tables[1][1], high)],
            )
        }
    }
}

// SAFETY: the token proves AVX2.
unsafe impl Multiplier for Shuffle {
    type Factor = [Symbols; 4];

    #[inline(always)]
    fn run(self, work: impl FnOnce()) {
        self.0.run(work);
    }

    #[inline(always)]
    fn factor(self, value: usize) -> Self::Factor {
        let (low, high) = (&self.1[0][value & 0xFF], &self.1[1][value >> 8 & 0xFF]);
        [
            self.add(self.broadcast(&low[0]), self.broadcast(&high[0])),
            self.add(self.broadcast(&low[1]), self.broadcast(&high[1])),
            self.add(self.broadcast(&low[2]), self.broadcast(&high[2])),
            self.add(self.broadcast(&low[3]), self.broadcast(&high[3])),
        ]
    }

    #[inline(always)]
    fn times(self, &[a, b, c, d]: &Self::Factor, [low, high]: Symbols) -> Symbols {
        self.add(self.look_up([a, b], low), self.look_up([c, d], high))
    }
}
