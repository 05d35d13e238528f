//! With GFNI, multiplying by a constant is four 8×8 bit matrices, one instruction each.

use std::arch::x86_64::{__m256i, _mm256_gf2p8affine_epi64_epi8, _mm256_set1_epi64x};
use std::sync::LazyLock;

use super::{Multiplier, Symbols, byte_tables};

/// Low byte to low byte, high to low, low to high, and high to high.
type Matrices = [u64; 4];

static MATRICES: LazyLock<[[Matrices; 256]; 2]> = LazyLock::new(|| {
    byte_tables(|product| {
        let mut matrices = [0; 4];
        for from in 0..16 {
            let column = product(1 << from);
            for to in (0..16).filter(|to| column >> to & 1 == 1) {
                matrices[to / 8 * 2 + from / 8] |= 1 << (8 * (7 - to % 8) + from % 8);
            }
        }
        matrices
    })
});

#[derive(Clone, Copy)]
pub(crate) struct Gfni(codes_cpu::Gfni, &'static [[Matrices; 256]; 2]);

impl Gfni {
    pub(crate) fn detect() -> Option<Self> {
        codes_cpu::Gfni::detect().map(|token| Self(token, &MATRICES))
    }
}

// SAFETY: the token proves AVX2.
unsafe impl Multiplier for Gfni {
    type Factor = [__m256i; 4];

    #[inline(always)]
    fn run(self, work: impl FnOnce()) {
        self.0.run(work);
    }

    #[inline(always)]
    fn factor(self, value: usize) -> Self::Factor {
        let ([a, b, c, d], [e, f, g, h]) = (self.1[0][value & 0xFF], self.1[1][value >> 8 & 0xFF]);
        // SAFETY: the token proves the features.
        unsafe {
            [
                _mm256_set1_epi64x((a ^ e) as i64),
                _mm256_set1_epi64x((b ^ f) as i64),
                _mm256_set1_epi64x((c ^ g) as i64),
                _mm256_set1_epi64x((d ^ h) as i64),
            ]
        }
    }

    #[inline(always)]
    fn times(self, matrices: &Self::Factor, [low, high]: Symbols) -> Symbols {
        use _mm256_gf2p8affine_epi64_epi8 as affine;
        // SAFETY: the token proves the features.
        unsafe {
            self.add(
                [affine::<0>(low, matrices[0]), affine::<0>(low, matrices[2])],
                [affine::<0>(high, matrices[1]), affine::<0>(high, matrices[3])],
            )
        }
    }
}
