//! Places in the input. A link can slip by single bits, so frames and descriptors start at bit
//! positions, while buffers and messages count bytes.

use std::ops::{Add, Mul, Sub};

use stream_format::wire::DESCRIPTOR_LEN;

/// A distance in the input, which is negative towards its start.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Distance(i64);

impl Distance {
    pub(crate) const fn bits(count: usize) -> Self {
        Self(count as i64)
    }

    pub(crate) const fn bytes(count: usize) -> Self {
        Self(8 * count as i64)
    }

    /// The whole bytes in it; 0 if it is negative.
    pub(crate) fn whole_bytes(self) -> usize {
        (self.0.max(0) / 8) as usize
    }

    /// The bytes that it takes to cover it; 0 if it is negative.
    pub(crate) fn covering_bytes(self) -> usize {
        (self.0.max(0) as u64).div_ceil(8) as usize
    }
}

impl Sub for Distance {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self(self.0 - other.0)
    }
}

impl Mul<isize> for Distance {
    type Output = Self;

    fn mul(self, factor: isize) -> Self {
        Self(self.0 * factor as i64)
    }
}

/// Bits from the start of the input. A predicted position may lie before that start.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct BitPosition(i64);

impl BitPosition {
    /// The byte that holds this bit.
    pub(crate) fn byte(self) -> BytePosition {
        BytePosition(self.0.div_euclid(8))
    }

    /// The first byte that starts here or later.
    pub(crate) fn next_byte(self) -> BytePosition {
        Self(self.0 + 7).byte()
    }

    /// The bits before this one in its byte.
    pub(crate) fn shift(self) -> usize {
        self.0.rem_euclid(8) as usize
    }

    /// The first position from here on that has this [`shift`](Self::shift), modulo 8.
    pub(crate) fn next_with_shift(self, shift: usize) -> Self {
        Self(self.0 + (shift as i64 - self.0).rem_euclid(8))
    }
}

impl Add<Distance> for BitPosition {
    type Output = Self;

    fn add(self, distance: Distance) -> Self {
        Self(self.0 + distance.0)
    }
}

impl Sub<Distance> for BitPosition {
    type Output = Self;

    fn sub(self, distance: Distance) -> Self {
        Self(self.0 - distance.0)
    }
}

impl Sub for BitPosition {
    type Output = Distance;

    fn sub(self, earlier: Self) -> Distance {
        Distance(self.0 - earlier.0)
    }
}

/// Bytes from the start of the input.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct BytePosition(i64);

impl BytePosition {
    pub(crate) fn first_bit(self) -> BitPosition {
        BitPosition(8 * self.0)
    }

    /// The bytes from `start` to here, unless `start` is later.
    #[inline]
    pub(crate) fn index_from(self, start: Self) -> Option<usize> {
        usize::try_from(self.0 - start.0).ok()
    }

    /// The bytes of input before this one.
    pub(crate) fn count(self) -> u64 {
        self.0.max(0) as u64
    }
}

impl Add<usize> for BytePosition {
    type Output = Self;

    fn add(self, bytes: usize) -> Self {
        Self(self.0 + bytes as i64)
    }
}

/// A copy of the descriptor in the input.
#[derive(Clone, Copy)]
pub(crate) struct Sighting {
    pub(crate) position: BitPosition,
    pub(crate) copy: usize,
}

impl Sighting {
    pub(crate) fn end(&self) -> BitPosition {
        self.position + Distance::bytes(DESCRIPTOR_LEN)
    }
}
