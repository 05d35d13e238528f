//! The moment of a bit string, and searches in it, a machine word at a time.

use codes_core::bits::{self, Parts};
use codes_core::{BitSlice, Error, check};

use crate::kernel::{Kernels, Sums, dispatch};
use crate::length::MAX_LEN;
use crate::locate::Bits;

const WIDTH: usize = usize::BITS as usize;

/// The moment of a word, Σ i·xᵢ with i counting from 1, and its number of ones.
///
/// ```
/// use vt_family::{Moment, parse_bits};
///
/// let moment = Moment::of(&parse_bits("0101")?)?;
/// assert_eq!((moment.value(), moment.weight()), (6, 2));
/// # Ok::<(), vt_family::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Moment(Sums);

impl Moment {
    /// The longest word: one bit more than the longest codeword.
    pub const MAX_LEN: usize = MAX_LEN + 1;

    /// The moment of `word`.
    ///
    /// # Errors
    ///
    /// [`Error::Parameter`] beyond [`Self::MAX_LEN`] bits.
    pub fn of(word: &BitSlice) -> Result<Self, Error> {
        check::size("n", word.len(), 0..=Self::MAX_LEN)?;
        Ok(Self(dispatch!(|kernels| Packed::new(kernels, word).sums())))
    }

    /// Σ i·xᵢ.
    pub fn value(&self) -> u64 {
        self.0.weighted
    }

    /// Σ xᵢ.
    pub fn weight(&self) -> u64 {
        self.0.plain
    }
}

/// A bit string seen as its machine words.
pub(crate) struct Packed<'a, K> {
    kernels: K,
    word: &'a BitSlice,
    parts: Parts<'a>,
}

impl<'a, K: Kernels> Packed<'a, K> {
    #[inline(always)]
    pub(crate) fn new(kernels: K, word: &'a BitSlice) -> Self {
        Self { kernels, word, parts: bits::parts(word) }
    }

    #[inline(always)]
    pub(crate) fn sums(&self) -> Sums {
        let Parts { head, head_len, body, tail, tail_len } = self.parts;
        let mut sums = if head_len == 0 { Sums::default() } else { Sums::of_integer(head as u64) };
        sums.append(head_len, self.kernels.bit_sums(body));
        sums.append(self.word.len() - tail_len, Sums::of_integer(tail as u64));
        sums
    }

    /// Gives each position the cost `step`, and one more if it holds `bit`. Finds the machine word
    /// in which the running cost reaches `goal`: its start, where it holds `bit`, and the cost left.
    #[inline(always)]
    fn word_reaching(&self, bit: bool, step: u64, goal: u64) -> Option<(usize, u64, u64)> {
        let Parts { head, head_len, body, tail, tail_len } = self.parts;
        let flip = if bit { 0 } else { usize::MAX };
        let (mut start, mut left) = (0, goal);
        macro_rules! visit {
            ($word:expr, $len:expr) => {
                let matches = ($word ^ flip) & usize::MAX.unbounded_shr((WIDTH - $len) as u32);
                let cost = u64::from(matches.count_ones()) + step * $len as u64;
                if cost >= left {
                    return Some((start, matches as u64, left));
                }
                (start, left) = (start + $len, left - cost);
            };
        }
        visit!(head, head_len);
        // Eight words to a comparison.
        let mut rest = body;
        while let Some((group, later)) = rest.split_first_chunk::<8>() {
            let matches: u32 = group.iter().map(|word| (word ^ flip).count_ones()).sum();
            let cost = u64::from(matches) + step * 8 * WIDTH as u64;
            if cost >= left {
                break;
            }
            (start, left, rest) = (start + 8 * WIDTH, left - cost, later);
        }
        for &word in rest {
            visit!(word, WIDTH);
        }
        visit!(tail, tail_len);
        debug_assert!(start == self.word.len() && left > 0);
        None
    }

    /// The position that, added to the number of `bit`s before it, gives `goal`.
    #[inline(always)]
    pub(crate) fn position_plus_count(&self, bit: bool, goal: u64) -> Option<usize> {
        let (mut position, mut matches, mut left) = self.word_reaching(bit, 1, goal)?;
        while left > 0 {
            left = left.checked_sub(1 + (matches & 1))?;
            (position, matches) = (position + 1, matches >> 1);
        }
        Some(position)
    }
}

impl<K: Kernels> Bits for Packed<'_, K> {
    #[inline(always)]
    fn get(&self, position: usize) -> Option<bool> {
        self.word.get(position).map(|bit| *bit)
    }

    #[inline(always)]
    fn after(&self, bit: bool, count: u64) -> Option<usize> {
        if count == 0 {
            return Some(0);
        }
        let (start, matches, left) = self.word_reaching(bit, 0, count)?;
        Some(start + self.kernels.select(matches, left as u32 - 1) as usize + 1)
    }
}
