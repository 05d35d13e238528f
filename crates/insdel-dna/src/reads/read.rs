//! One read, as a caller hands it in.

use xxhash_rust::xxh3::xxh3_64;

use crate::kernel::Kernel;
use crate::store::{Planes, Store, lowest};

/// The FASTQ letter of the Phred score 2, which sequencers give to a base that they guessed.
const HIGHEST_GUESS: u8 = b'!' + 2;

/// A read, perhaps with a name and quality scores. Any string of letters converts into one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Read {
    /// 64 bases each.
    pub(super) blocks: Vec<Planes>,
    pub(super) len: usize,
    /// A hash of the part of the name that mates share.
    pub(super) pair: u32,
}

/// What `planes` makes of the 64 bytes from `at` on, with zeros beyond the end.
#[inline(always)]
fn planes_at<const N: usize>(
    bytes: &[u8],
    at: usize,
    planes: impl Fn(&[u8; 64]) -> [u64; N],
) -> [u64; N] {
    let rest = &bytes[at..];
    // The last 64 bytes overlap the block before them, which saves a copy.
    let (mut found, shift) = match rest.first_chunk().or(bytes.last_chunk()) {
        Some(block) => (planes(block), 64usize.saturating_sub(rest.len())),
        None => (planes(&std::array::from_fn(|at| rest.get(at).copied().unwrap_or(0))), 0),
    };
    for plane in &mut found {
        *plane = *plane >> shift & lowest(rest.len());
    }
    found
}

#[inline(always)]
fn guesses(cpu: impl Kernel, quality: &[u8], at: usize) -> u64 {
    planes_at(
        quality,
        at,
        #[inline(always)]
        |scores| [cpu.at_most(scores, HIGHEST_GUESS)],
    )[0]
}

impl Read {
    /// The most bases of a read. A longer one is dropped, and counted.
    pub const MAX_LEN: usize = Store::MAX_LEN;

    /// A read of A, C, G and T or U, in either case. Spaces are skipped, and any other letter
    /// stands for a base that was not read.
    pub fn new(letters: impl AsRef<[u8]>) -> Self {
        Self::from_letters(letters.as_ref())
    }

    fn from_letters(letters: &[u8]) -> Self {
        let mut blocks = Vec::with_capacity(letters.len().div_ceil(64));
        codes_cpu::dispatch!(|cpu| {
            for at in (0..letters.len()).step_by(64) {
                let [one, two, known] = planes_at(
                    letters,
                    at,
                    #[inline(always)]
                    |it| cpu.classify(it),
                );
                // Bits 2 and 1 of A, C, G and T are the Gray code of 0 to 3.
                blocks.push([
                    (one ^ two) & known,
                    two & known,
                    !known & lowest(letters.len() - at),
                ]);
            }
        });
        if blocks.iter().any(|block| block[2] != 0) && letters.iter().any(u8::is_ascii_whitespace) {
            let kept = letters.iter().copied().filter(|letter| !letter.is_ascii_whitespace());
            return Self::from_letters(&kept.collect::<Vec<_>>());
        }
        Self { blocks, len: letters.len(), pair: 0 }
    }

    /// Sets the name. Mates have the same one, up to the first space and apart from a final `/1`,
    /// `/2`, `.1` or `.2`. Without names, mates must follow each other, or fill one half of the reads each.
    #[must_use]
    pub fn with_name(self, name: impl AsRef<[u8]>) -> Self {
        let name = name.as_ref().split(u8::is_ascii_whitespace).next().unwrap_or_default();
        let stem = if let [stem @ .., b'/' | b'.', b'1' | b'2'] = name { stem } else { name };
        Self { pair: xxh3_64(stem) as u32, ..self }
    }

    /// Applies FASTQ quality letters: a base with a Phred score of 2 or less counts as not read.
    /// If over a quarter have such a score, the scores are taken for placeholders.
    #[must_use]
    pub fn with_quality(mut self, quality: impl AsRef<[u8]>) -> Self {
        self.forget_guesses(quality.as_ref());
        self
    }

    fn forget_guesses(&mut self, quality: &[u8]) {
        let quality = &quality[..quality.len().min(self.len)];
        codes_cpu::dispatch!(|cpu| {
            let (starts, mut count) = ((0..quality.len()).step_by(64), 0);

            for at in starts.clone() {
                count += guesses(cpu, quality, at).count_ones() as usize;
            }
            if count > 0 && 4 * count <= quality.len() {
                for (block, at) in self.blocks.iter_mut().zip(starts) {
                    let guessed = guesses(cpu, quality, at);
                    *block = [block[0] & !guessed, block[1] & !guessed, block[2] | guessed];
                }
            }
        });
    }
}

impl<T: AsRef<[u8]>> From<T> for Read {
    fn from(letters: T) -> Self {
        Self::new(letters)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::bases::{UNKNOWN, from_letter};

    proptest! {
        #![proptest_config(crate::seeded(64))]

        #[test]
        fn packing_agrees_with_a_table(letters in "[ACGTUacgtuN. ]{0,200}", guess in 4..70usize) {
            let mut expected: Vec<u8> = letters.replace(' ', "").bytes().map(from_letter).collect();
            let score = |at| if (at + 1) % guess == 0 { b'#' } else { b'$' };
            let quality: Vec<u8> = (0..expected.len()).map(score).collect();
            expected.iter_mut().skip(guess - 1).step_by(guess).for_each(|base| *base = UNKNOWN);
            codes_cpu::for_each_path(|_| {
                let (read, mut store) = (Read::new(&letters).with_quality(&quality), Store::default());
                store.push_planes(&read.blocks, read.len);
                assert_eq!(store.get(0), expected);
            });
        }
    }
}
