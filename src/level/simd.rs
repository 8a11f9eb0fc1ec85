//! Vector instructions, chosen at run time.

/// Runs `work` compiled for AVX2 where the processor has it, and as it is anywhere else. Only
/// what is inlined into `work` gains, so mark it and its helpers `#[inline(always)]`.
///
/// The compiler neither reorders nor fuses floating-point operations, so both give the same bits.
#[inline(always)]
pub(crate) fn vectorised<T>(work: impl FnOnce() -> T) -> T {
    #[cfg(target_arch = "x86_64")]
    if std::is_x86_feature_detected!("avx2")
        && std::is_x86_feature_detected!("bmi1")
        && std::is_x86_feature_detected!("popcnt")
    {
        #[target_feature(enable = "avx2,bmi1,popcnt")]
        fn with_avx2<T>(work: impl FnOnce() -> T) -> T {
            work()
        }
        // SAFETY: the processor has just been found to have these instructions.
        return unsafe { with_avx2(work) };
    }
    work()
}
