//! The slices that messages and words are made of.

use alloc::{vec, vec::Vec};
use core::fmt::Debug;
use core::hash::Hash;
use core::ops::{DerefMut, Range};

use crate::{BitSlice, BitVec, bits, packing};

/// The owned form of a slice of symbols: [`BitVec`] for [`BitSlice`], `Vec<u8>` for `[u8]`.
pub type Owned<S> = <S as Symbols>::Owned;

mod sealed {
    pub trait Sealed {}
}

/// A slice of symbols with an owned form: [`BitSlice`], `[u8]`, `[u32]` or `[u64]`.
///
/// Methods that take a position panic when it lies outside the slice, as indexing does.
pub trait Symbols: sealed::Sealed + Debug + Eq + Send + Sync + 'static {
    /// The owned form.
    type Owned: DerefMut<Target = Self> + Clone + Debug + Eq + Hash + Send + Sync;

    /// The largest symbol that one element holds.
    const MAX_SYMBOL: u64;

    /// A word of `len` zeros.
    fn zeros(len: usize) -> Self::Owned;

    /// The number of symbols.
    fn symbol_count(&self) -> usize;

    /// The symbol at `position`.
    fn symbol(&self, position: usize) -> u64;

    /// Sets the symbol at `position`. Bits beyond [`Self::MAX_SYMBOL`] are dropped.
    fn set_symbol(&mut self, position: usize, symbol: u64);

    /// The symbols in `range`.
    fn part(&self, range: Range<usize>) -> &Self;

    /// Overwrites the symbols from `position` on with all of `source`.
    fn write_at(&mut self, position: usize, source: &Self);

    /// Overwrites the first symbols with `bytes`, one symbol to a byte.
    fn set_from_bytes(&mut self, bytes: &[u8]);

    /// Fills `out` with the first symbols, one to a byte. Bits beyond a byte are dropped.
    fn copy_to_bytes(&self, out: &mut [u8]);

    /// How many leading symbols the two words share.
    fn common_prefix(&self, other: &Self) -> usize;

    /// How many trailing symbols the two words share.
    fn common_suffix(&self, other: &Self) -> usize;

    /// At how many positions the two words differ, as far as the shorter goes.
    fn mismatches(&self, other: &Self) -> usize;

    /// The position of the first symbol that is not below `alphabet`.
    fn first_outside(&self, alphabet: u64) -> Option<usize>;

    /// A word with the given symbols. Bits beyond [`Self::MAX_SYMBOL`] are dropped.
    fn from_symbols(symbols: &[u64]) -> Self::Owned {
        let mut word = Self::zeros(symbols.len());
        for (position, &symbol) in symbols.iter().enumerate() {
            word.set_symbol(position, symbol);
        }
        word
    }

    /// The symbols as integers.
    fn to_symbols(&self) -> Vec<u64> {
        (0..self.symbol_count()).map(|position| self.symbol(position)).collect()
    }
}

impl sealed::Sealed for BitSlice {}

impl Symbols for BitSlice {
    type Owned = BitVec;
    const MAX_SYMBOL: u64 = 1;

    #[inline]
    fn zeros(len: usize) -> BitVec {
        bits::zeros(len)
    }

    #[inline]
    fn symbol_count(&self) -> usize {
        self.len()
    }

    #[inline]
    fn symbol(&self, position: usize) -> u64 {
        u64::from(self[position])
    }

    #[inline]
    fn set_symbol(&mut self, position: usize, symbol: u64) {
        self.set(position, symbol & 1 == 1);
    }

    #[inline]
    fn part(&self, range: Range<usize>) -> &Self {
        &self[range]
    }

    #[inline]
    fn write_at(&mut self, position: usize, source: &Self) {
        bits::copy(source, &mut self[position..position + source.len()]);
    }

    #[inline]
    fn set_from_bytes(&mut self, bytes: &[u8]) {
        packing::pack(bytes, self);
    }

    #[inline]
    fn copy_to_bytes(&self, out: &mut [u8]) {
        packing::unpack(self, out);
    }

    fn common_prefix(&self, other: &Self) -> usize {
        bits::common_prefix(self, other)
    }

    fn common_suffix(&self, other: &Self) -> usize {
        bits::common_suffix(self, other)
    }

    fn mismatches(&self, other: &Self) -> usize {
        let len = self.len().min(other.len());
        let (ours, theirs) = (bits::to_words(&self[..len]), bits::to_words(&other[..len]));
        ours.iter().zip(theirs).map(|(a, b)| (a ^ b).count_ones() as usize).sum()
    }

    #[inline]
    fn first_outside(&self, alphabet: u64) -> Option<usize> {
        match alphabet {
            0 => (!self.is_empty()).then_some(0),
            1 => self.first_one(),
            _ => None,
        }
    }
}

macro_rules! integer_symbols {
    ($($int:ty),*) => {$(
        impl sealed::Sealed for [$int] {}

        impl Symbols for [$int] {
            type Owned = Vec<$int>;
            const MAX_SYMBOL: u64 = <$int>::MAX as u64;

            #[inline]
            fn zeros(len: usize) -> Vec<$int> {
                vec![0; len]
            }

            #[inline]
            fn symbol_count(&self) -> usize {
                self.len()
            }

            #[inline]
            fn symbol(&self, position: usize) -> u64 {
                self[position].into()
            }

            #[inline]
            fn set_symbol(&mut self, position: usize, symbol: u64) {
                self[position] = symbol as $int;
            }

            #[inline]
            fn part(&self, range: Range<usize>) -> &Self {
                &self[range]
            }

            #[inline]
            fn write_at(&mut self, position: usize, source: &Self) {
                self[position..position + source.len()].copy_from_slice(source);
            }

            fn set_from_bytes(&mut self, bytes: &[u8]) {
                self[..bytes.len()].iter_mut().zip(bytes).for_each(|(out, &byte)| *out = byte.into());
            }

            fn copy_to_bytes(&self, out: &mut [u8]) {
                self[..out.len()].iter().zip(out).for_each(|(&symbol, out)| *out = symbol as u8);
            }

            fn common_prefix(&self, other: &Self) -> usize {
                self.iter().zip(other).take_while(|(a, b)| a == b).count()
            }

            fn common_suffix(&self, other: &Self) -> usize {
                self.iter().rev().zip(other.iter().rev()).take_while(|(a, b)| a == b).count()
            }

            fn mismatches(&self, other: &Self) -> usize {
                self.iter().zip(other).filter(|(a, b)| a != b).count()
            }

            #[inline]
            fn first_outside(&self, alphabet: u64) -> Option<usize> {
                let limit = <$int>::try_from(alphabet).ok()?;
                // The maximum vectorises; the search, which stops early, does not.
                if self.iter().fold(0, |most, &symbol| symbol.max(most)) < limit {
                    return None;
                }
                self.iter().position(|&symbol| symbol >= limit)
            }
        }
    )*};
}

integer_symbols!(u8, u32, u64);
