//! The tree's steps in AVX2 and BMI2. All of the crate's `unsafe` is here.

use core::arch::x86_64::*;
use core::mem::transmute;

use crate::representation::{digits_to_symbols_with, symbols_to_digits_with};
use crate::unused::{Node, Steps};

cpufeatures::new!(cpu, "avx2", "bmi1", "bmi2", "popcnt");

/// Proof that the processor has the instructions.
#[derive(Clone, Copy)]
pub(crate) struct Avx2(());

impl Avx2 {
    pub(crate) fn detect() -> Option<Self> {
        cpu::get().then_some(Self(()))
    }

    pub(crate) fn digits_to_symbols(self, word: &mut [u32]) {
        #[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
        fn run(steps: Avx2, word: &mut [u32]) {
            digits_to_symbols_with(steps, word);
        }
        // SAFETY: `self` proves the features.
        unsafe { run(self, word) }
    }

    pub(crate) fn symbols_to_digits(self, word: &mut [u32]) {
        #[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
        fn run(steps: Avx2, word: &mut [u32]) {
            symbols_to_digits_with(steps, word);
        }
        // SAFETY: `self` proves the features.
        unsafe { run(self, word) }
    }

    /// Lowers each count whose key exceeds `limit`, and says how many did.
    #[inline(always)]
    fn lower_above(self, node: &mut Node, keys: [i32; 16], limit: i32) -> usize {
        // SAFETY: `self` proves the features, and both types are 64 bytes of plain integers.
        unsafe {
            let [low, high] = transmute::<[i32; 16], [__m256i; 2]>(node.0);
            let [low_keys, high_keys] = transmute::<[i32; 16], [__m256i; 2]>(keys);
            let limit = _mm256_set1_epi32(limit);
            let low_above = _mm256_cmpgt_epi32(low_keys, limit);
            let high_above = _mm256_cmpgt_epi32(high_keys, limit);
            let lowered = [_mm256_add_epi32(low, low_above), _mm256_add_epi32(high, high_above)];
            node.0 = transmute::<[__m256i; 2], [i32; 16]>(lowered);
            let mask = _mm256_movemask_epi8(_mm256_packs_epi32(low_above, high_above));
            mask.count_ones() as usize / 2
        }
    }
}

impl Steps for Avx2 {
    #[inline(always)]
    fn take_rank(self, node: &mut Node, rank: i32) -> usize {
        15 - self.lower_above(node, node.0, rank)
    }

    #[inline(always)]
    fn take_child(self, node: &mut Node, child: usize) {
        self.lower_above(node, core::array::from_fn(|other| other as i32), child as i32);
    }

    #[inline(always)]
    fn select(self, word: u64, rank: u32) -> u32 {
        // SAFETY: `self` proves BMI2.
        unsafe { _pdep_u64(1 << rank, word) }.trailing_zeros()
    }
}
