//! The lanes of AVX2 and AVX-512. This is the crate's only unsafe code.

use std::arch::x86_64::*;
use std::mem::transmute;

use codes_cpu::{Avx2, Avx512};

use super::Lanes;
use crate::field::{P, P_INVERSE};

/// Defines methods that use the intrinsics of `self`, a token.
macro_rules! with_token {
    ($(fn $name:ident($this:ident $(, $arg:ident: $type:ty)*) $(-> $out:ty)? $body:block)+) => {$(
        #[inline(always)]
        fn $name($this $(, $arg: $type)*) $(-> $out)? {
            // SAFETY: `self` proves the features. Each pointer comes from a slice that was just cut
            // to the length of the access, which needs no alignment. Each `transmute` is between
            // plain integers of one size.
            unsafe { $body }
        }
    )+};
}

/// For each lane's four bytes, lowest first: where they stand among the bytes of the leaves. Leaf i
/// starts 3.5·i bytes in, so that of an even lane has four bits too many at its low end.
const LEAF_ORDER: [u8; 64] = {
    let (mut order, mut at) = ([0; 64], 0);
    while at < 64 {
        order[at] = (at / 4 * 7 / 2 + 3 - at % 4) as u8;
        at += 1;
    }
    order
};
/// How far ahead of the leaves to fetch, in bytes. A segment does not fit the nearer caches.
const AHEAD: usize = 2048;
const LEAF_SHIFTS: i64 = 4;
const LEAF_MASK: u32 = (1 << 28) - 1;

/// The same for symbols, which start 3.75·i bytes in. Their last bits may lie in a fifth byte.
const SYMBOL_ORDER: [u8; 64] = {
    let (mut order, mut at) = ([0; 64], 0);
    while at < 64 {
        order[at] = (at / 4 * 15 / 4 + 3 - at % 4) as u8;
        at += 1;
    }
    order
};
/// The bits of its first byte that come before a symbol.
const SYMBOL_SHIFTS: [u32; 4] = [0, 6, 4, 2];
/// How far ahead of the symbols to fetch, in bytes. Their rows are too many for the CPU to follow.
const SYMBOLS_AHEAD: usize = 240;

/// Lane i holds `first` + `step`·(i / `group`) + 16·(i mod `group`): places in a pair of vectors.
const fn places(first: u32, step: u32, group: u32) -> [u32; 16] {
    let (mut places, mut lane) = ([0; 16], 0);
    while lane < 16 {
        places[lane as usize] = first + step * (lane / group) + 16 * (lane % group);
        lane += 1;
    }
    places
}

impl Lanes for Avx2 {
    type Vector = __m256i;
    const WIDTH: usize = 8;

    with_token! {
        fn splat(self, value: u32) -> __m256i {
            _mm256_set1_epi32(value as i32)
        }

        fn load(self, values: &[u32]) -> __m256i {
            _mm256_loadu_si256(values[..8].as_ptr().cast())
        }

        fn load_repeated(self, values: &[u32], count: usize) -> __m256i {
            match count {
                1 => self.splat(values[0]),
                2 => _mm256_set1_epi64x(values[..2].as_ptr().cast::<i64>().read_unaligned()),
                4 => _mm256_broadcastsi128_si256(_mm_loadu_si128(values[..4].as_ptr().cast())),
                _ => self.load(values),
            }
        }

        fn load_leaves(self, bytes: &[u8]) -> __m256i {
            // The upper half is loaded two bytes early, so as to end with the leaves.
            let halves = _mm256_loadu2_m128i(bytes[12..28].as_ptr().cast(), bytes[..16].as_ptr().cast());
            let order = _mm_loadu_si128(LEAF_ORDER[..16].as_ptr().cast());
            let order = _mm256_set_m128i(_mm_add_epi8(order, _mm_set1_epi8(2)), order);
            let words = _mm256_shuffle_epi8(halves, order);
            let leaves = _mm256_srlv_epi32(words, _mm256_set1_epi64x(LEAF_SHIFTS));
            _mm256_and_si256(leaves, self.splat(LEAF_MASK))
        }

        fn load_symbols(self, bytes: &[u8]) -> __m256i {
            _mm_prefetch::<_MM_HINT_T1>(bytes.as_ptr().wrapping_add(SYMBOLS_AHEAD).cast());
            let halves = _mm256_loadu2_m128i(bytes[15..31].as_ptr().cast(), bytes[..16].as_ptr().cast());
            let order = _mm256_broadcastsi128_si256(_mm_loadu_si128(SYMBOL_ORDER[..16].as_ptr().cast()));
            let shifts = self.load_repeated(&SYMBOL_SHIFTS, 4);
            let head = _mm256_sllv_epi32(_mm256_shuffle_epi8(halves, order), shifts);
            let next = _mm256_shuffle_epi8(halves, _mm256_add_epi8(order, _mm256_set1_epi8(1)));
            let tail = _mm256_srlv_epi32(next, _mm256_sub_epi32(self.splat(8), shifts));
            _mm256_srli_epi32::<2>(_mm256_or_si256(head, tail))
        }

        fn store(self, vector: __m256i, out: &mut [u32]) {
            _mm256_storeu_si256(out[..8].as_mut_ptr().cast(), vector)
        }

        fn add(self, a: __m256i, b: __m256i) -> __m256i {
            let sum = _mm256_add_epi32(a, b);
            _mm256_min_epu32(sum, _mm256_sub_epi32(sum, self.splat(P)))
        }

        fn sub(self, a: __m256i, b: __m256i) -> __m256i {
            let difference = _mm256_sub_epi32(a, b);
            _mm256_min_epu32(difference, _mm256_add_epi32(difference, self.splat(P)))
        }

        fn mul(self, a: __m256i, factor: __m256i) -> __m256i {
            let (p, p_inverse) = (self.splat(P), self.splat(P_INVERSE));
            let even = _mm256_mul_epu32(a, factor);
            let odd = _mm256_mul_epu32(_mm256_srli_epi64::<32>(a), _mm256_srli_epi64::<32>(factor));
            let even = _mm256_sub_epi32(even, _mm256_mul_epu32(_mm256_mul_epu32(even, p_inverse), p));
            let odd = _mm256_sub_epi32(odd, _mm256_mul_epu32(_mm256_mul_epu32(odd, p_inverse), p));
            let high = _mm256_or_si256(_mm256_srli_epi64::<32>(even), odd);
            _mm256_min_epu32(high, _mm256_add_epi32(high, p))
        }

        fn unzip(self, a: __m256i, b: __m256i) -> (__m256i, __m256i) {
            let (a, b) = (_mm256_castsi256_ps(a), _mm256_castsi256_ps(b));
            let even = _mm256_castps_si256(_mm256_shuffle_ps::<0b10_00_10_00>(a, b));
            let odd = _mm256_castps_si256(_mm256_shuffle_ps::<0b11_01_11_01>(a, b));
            const SWAP_MIDDLE: i32 = 0b11_01_10_00;
            (_mm256_permute4x64_epi64::<SWAP_MIDDLE>(even), _mm256_permute4x64_epi64::<SWAP_MIDDLE>(odd))
        }

        fn zip(self, even: __m256i, odd: __m256i) -> (__m256i, __m256i) {
            let (low, high) = (_mm256_unpacklo_epi32(even, odd), _mm256_unpackhi_epi32(even, odd));
            (_mm256_permute2x128_si256::<0x20>(low, high), _mm256_permute2x128_si256::<0x31>(low, high))
        }

        fn below(self, vector: __m256i, limit: __m256i) -> u32 {
            _mm256_movemask_ps(_mm256_castsi256_ps(_mm256_cmpgt_epi32(limit, vector))) as u32
        }
    }
}

impl Lanes for Avx512 {
    type Vector = __m512i;
    const WIDTH: usize = 16;

    with_token! {
        fn splat(self, value: u32) -> __m512i {
            _mm512_set1_epi32(value as i32)
        }

        fn load(self, values: &[u32]) -> __m512i {
            _mm512_loadu_si512(values[..16].as_ptr().cast())
        }

        fn load_repeated(self, values: &[u32], count: usize) -> __m512i {
            match count {
                1 => self.splat(values[0]),
                2 => _mm512_set1_epi64(values[..2].as_ptr().cast::<i64>().read_unaligned()),
                4 => _mm512_broadcast_i32x4(_mm_loadu_si128(values[..4].as_ptr().cast())),
                8 => _mm512_broadcast_i32x8(_mm256_loadu_si256(values[..8].as_ptr().cast())),
                _ => self.load(values),
            }
        }

        fn load_leaves(self, bytes: &[u8]) -> __m512i {
            _mm_prefetch::<_MM_HINT_T0>(bytes.as_ptr().wrapping_add(AHEAD).cast());
            let bytes = _mm512_maskz_loadu_epi8((1 << 56) - 1, bytes[..56].as_ptr().cast());
            let words = _mm512_permutexvar_epi8(transmute::<[u8; 64], __m512i>(LEAF_ORDER), bytes);
            let leaves = _mm512_srlv_epi32(words, _mm512_set1_epi64(LEAF_SHIFTS));
            _mm512_and_si512(leaves, self.splat(LEAF_MASK))
        }

        fn load_symbols(self, bytes: &[u8]) -> __m512i {
            _mm_prefetch::<_MM_HINT_T1>(bytes.as_ptr().wrapping_add(SYMBOLS_AHEAD).cast());
            let bytes = _mm512_loadu_si512(bytes[..64].as_ptr().cast());
            let order = transmute::<[u8; 64], __m512i>(SYMBOL_ORDER);
            let shifts = self.load_repeated(&SYMBOL_SHIFTS, 4);
            let head = _mm512_sllv_epi32(_mm512_permutexvar_epi8(order, bytes), shifts);
            let next = _mm512_permutexvar_epi8(_mm512_add_epi8(order, _mm512_set1_epi8(1)), bytes);
            let tail = _mm512_srlv_epi32(next, _mm512_sub_epi32(self.splat(8), shifts));
            _mm512_srli_epi32::<2>(_mm512_or_si512(head, tail))
        }

        fn store(self, vector: __m512i, out: &mut [u32]) {
            _mm512_storeu_si512(out[..16].as_mut_ptr().cast(), vector)
        }

        fn add(self, a: __m512i, b: __m512i) -> __m512i {
            let sum = _mm512_add_epi32(a, b);
            _mm512_min_epu32(sum, _mm512_sub_epi32(sum, self.splat(P)))
        }

        fn sub(self, a: __m512i, b: __m512i) -> __m512i {
            let difference = _mm512_sub_epi32(a, b);
            _mm512_min_epu32(difference, _mm512_add_epi32(difference, self.splat(P)))
        }

        fn mul(self, a: __m512i, factor: __m512i) -> __m512i {
            let (p, p_inverse) = (self.splat(P), self.splat(P_INVERSE));
            // For q, the compiler would make a slow 64-bit product of `mul_epu32`.
            let even = _mm512_mul_epu32(a, factor);
            let odd = _mm512_mul_epu32(_mm512_srli_epi64::<32>(a), _mm512_srli_epi64::<32>(factor));
            let even = _mm512_sub_epi32(even, _mm512_mul_epu32(_mm512_mullo_epi32(even, p_inverse), p));
            let odd = _mm512_sub_epi32(odd, _mm512_mul_epu32(_mm512_mullo_epi32(odd, p_inverse), p));
            let high = _mm512_or_si512(_mm512_srli_epi64::<32>(even), odd);
            _mm512_min_epu32(high, _mm512_add_epi32(high, p))
        }

        fn unzip(self, a: __m512i, b: __m512i) -> (__m512i, __m512i) {
            let (even, odd) = (self.load(&const { places(0, 2, 1) }), self.load(&const { places(1, 2, 1) }));
            (_mm512_permutex2var_epi32(a, even, b), _mm512_permutex2var_epi32(a, odd, b))
        }

        fn zip(self, even: __m512i, odd: __m512i) -> (__m512i, __m512i) {
            let (low, high) = (self.load(&const { places(0, 1, 2) }), self.load(&const { places(8, 1, 2) }));
            (_mm512_permutex2var_epi32(even, low, odd), _mm512_permutex2var_epi32(even, high, odd))
        }

        fn below(self, vector: __m512i, limit: __m512i) -> u32 {
            _mm512_cmplt_epu32_mask(vector, limit).into()
        }
    }
}
