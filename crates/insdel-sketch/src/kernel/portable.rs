//! Four lanes in an array, for the compiler to make of them what the target allows.

use std::array::from_fn;

use codes_cpu::Portable;

use super::Lanes;
use crate::field;

type Vector = [u32; 4];

impl Lanes for Portable {
    type Vector = Vector;
    const WIDTH: usize = 4;

    #[inline(always)]
    fn splat(self, value: u32) -> Vector {
        [value; 4]
    }

    #[inline(always)]
    fn load(self, values: &[u32]) -> Vector {
        self.load_repeated(values, 4)
    }

    #[inline(always)]
    fn load_repeated(self, values: &[u32], count: usize) -> Vector {
        let values = &values[..count];
        from_fn(|lane| values[lane % count])
    }

    #[inline(always)]
    fn load_leaves(self, bytes: &[u8]) -> Vector {
        let bytes = &bytes[..Self::LEAF_BYTES];
        let word = |at: usize| u32::from_be_bytes(from_fn(|byte| bytes[at + byte]));
        [word(0) >> 4, word(3) << 4 >> 4, word(7) >> 4, word(10) << 4 >> 4]
    }

    #[inline(always)]
    fn load_symbols(self, bytes: &[u8]) -> Vector {
        let bytes = &bytes[..16];
        let word = u128::from_be_bytes(from_fn(|at| bytes[at]));
        from_fn(|lane| (word >> (96 - 30 * lane)) as u32 >> 2)
    }

    #[inline(always)]
    fn store(self, vector: Vector, out: &mut [u32]) {
        out[..4].copy_from_slice(&vector);
    }

    #[inline(always)]
    fn add(self, a: Vector, b: Vector) -> Vector {
        from_fn(|lane| field::add(a[lane], b[lane]))
    }

    #[inline(always)]
    fn sub(self, a: Vector, b: Vector) -> Vector {
        from_fn(|lane| field::sub(a[lane], b[lane]))
    }

    #[inline(always)]
    fn mul(self, a: Vector, factor: Vector) -> Vector {
        from_fn(|lane| field::montgomery_mul(a[lane], factor[lane]))
    }

    #[inline(always)]
    fn unzip(self, a: Vector, b: Vector) -> (Vector, Vector) {
        ([a[0], a[2], b[0], b[2]], [a[1], a[3], b[1], b[3]])
    }

    #[inline(always)]
    fn zip(self, even: Vector, odd: Vector) -> (Vector, Vector) {
        ([even[0], odd[0], even[1], odd[1]], [even[2], odd[2], even[3], odd[3]])
    }

    #[inline(always)]
    fn below(self, vector: Vector, limit: Vector) -> u32 {
        (0..4).fold(0, |mask, lane| mask | u32::from(vector[lane] < limit[lane]) << lane)
    }
}
