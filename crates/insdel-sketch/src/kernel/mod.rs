//! Vectors of field elements, on each CPU path. The loops are written once, over [`Lanes`].

mod portable;
#[cfg(target_arch = "x86_64")]
#[allow(unsafe_code)]
mod x86;

/// The most lanes on any path. Buffers are padded to a multiple of it.
pub(crate) const MAX_WIDTH: usize = 16;

/// Evaluates `$body` with `$cpu` bound to the widest [`Lanes`] of this CPU.
macro_rules! with_lanes {
    (|$cpu:pat_param| $body:expr) => {
        codes_cpu::dispatch!(Avx512, Avx2; |$cpu| $body)
    };
}
pub(crate) use with_lanes;

/// Loads and stores take the start of a slice, and panic if it is too short.
pub(crate) trait Lanes: Copy {
    type Vector: Copy;
    const WIDTH: usize;
    /// The bytes that hold a vector of leaves, at 28 bits each.
    const LEAF_BYTES: usize = Self::WIDTH / 2 * 7;

    fn splat(self, value: u32) -> Self::Vector;

    fn load(self, values: &[u32]) -> Self::Vector;

    /// The first `count` values over and over, for a power of two up to the width.
    fn load_repeated(self, values: &[u32], count: usize) -> Self::Vector;

    /// Big-endian numbers of 28 bits.
    fn load_leaves(self, bytes: &[u8]) -> Self::Vector;

    /// Big-endian numbers of 30 bits. Up to four bytes after them must exist too.
    fn load_symbols(self, bytes: &[u8]) -> Self::Vector;

    fn store(self, vector: Self::Vector, out: &mut [u32]);

    fn add(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;

    fn sub(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;

    /// The product, for a `factor` in Montgomery form.
    fn mul(self, a: Self::Vector, factor: Self::Vector) -> Self::Vector;

    /// The entries of `a` and then `b` at even places, and those at odd places.
    fn unzip(self, a: Self::Vector, b: Self::Vector) -> (Self::Vector, Self::Vector);

    /// The reverse of [`unzip`](Self::unzip).
    fn zip(self, even: Self::Vector, odd: Self::Vector) -> (Self::Vector, Self::Vector);

    /// Bit i says whether lane i is below `limit`. Both are below 2^31.
    fn below(self, vector: Self::Vector, limit: Self::Vector) -> u32;

    /// a·factor + b.
    #[inline(always)]
    fn mul_add(self, a: Self::Vector, factor: Self::Vector, b: Self::Vector) -> Self::Vector {
        self.add(self.mul(a, factor), b)
    }
}
