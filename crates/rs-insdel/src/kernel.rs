//! Compiles a loop a second time for AVX2. All of the crate's `unsafe` is here.

/// Runs `work`, with AVX2 where the processor has it. Only what `work` inlines is compiled for it.
#[inline(always)]
pub(crate) fn vectorised<T>(work: impl FnOnce() -> T) -> T {
    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("avx2") {
        #[target_feature(enable = "avx2")]
        fn run<T>(work: impl FnOnce() -> T) -> T {
            work()
        }
        // SAFETY: the processor has AVX2.
        return unsafe { run(work) };
    }
    work()
}
