//! The choice of instruction set. This is the crate's only unsafe code.

/// Runs `work` compiled for AVX2 if the CPU has it. Whatever `work` calls must be
/// `#[inline(always)]` to gain from that.
#[inline(always)]
pub(crate) fn vectorised<R>(work: impl FnOnce() -> R) -> R {
    #[cfg(target_arch = "x86_64")]
    {
        cpufeatures::new!(features, "avx2", "bmi1", "bmi2");

        #[target_feature(enable = "avx2,bmi1,bmi2")]
        fn enabled<R>(work: impl FnOnce() -> R) -> R {
            work()
        }
        if features::get() {
            // SAFETY: the CPU has the features, as just checked.
            return unsafe { enabled(work) };
        }
    }
    work()
}
