//! The kernels for x86-64 with AVX2 and BMI2. This is the crate's only unsafe code.

use core::arch::x86_64::{_pdep_u64, _pext_u64};

use super::{Kernels, teeth};

cpufeatures::new!(features, "avx2", "bmi1", "bmi2", "popcnt");

/// Proof that the CPU has the features above.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Bmi2(());

impl Bmi2 {
    #[inline(always)]
    pub(crate) fn detect() -> Option<Self> {
        features::get().then_some(Self(()))
    }

    /// Runs `work` in a function that is compiled with the features.
    #[inline(always)]
    pub(crate) fn run<R>(self, work: impl FnOnce() -> R) -> R {
        #[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
        fn enabled<R>(work: impl FnOnce() -> R) -> R {
            work()
        }
        // SAFETY: `self` proves the features.
        unsafe { enabled(work) }
    }
}

impl Kernels for Bmi2 {
    type Comb = u64;

    #[inline(always)]
    fn comb(self, b: usize) -> u64 {
        teeth(1, b) as u64
    }

    #[inline(always)]
    fn gather(self, word: usize, comb: &u64) -> usize {
        // SAFETY: `self` proves the features.
        unsafe { _pext_u64(word as u64, *comb) as usize }
    }

    #[inline(always)]
    fn spread(self, bits: usize, comb: &u64) -> usize {
        // SAFETY: `self` proves the features.
        unsafe { _pdep_u64(bits as u64, *comb) as usize }
    }
}
