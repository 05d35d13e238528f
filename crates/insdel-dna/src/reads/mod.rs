//! From reads as the sequencer wrote them to reads of single strands.

mod flanks;
mod mates;
mod shared;
mod trim;

use xxhash_rust::xxh3::xxh3_64;

use crate::Error;
use crate::bases::{UNKNOWN, from_letter};
use crate::progress::Progress;
use crate::store::Store;

/// A read, perhaps with a name and quality scores. Any string of letters converts into one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Read {
    bases: Vec<u8>,
    /// A hash of the part of the name that mates share.
    pair: u32,
}

impl Read {
    /// A read of A, C, G and T or U, in either case. Spaces are skipped, and any other letter
    /// stands for a base that was not read.
    pub fn new(letters: impl AsRef<[u8]>) -> Self {
        let letters = letters.as_ref();
        let mut bases: Vec<u8> = letters.iter().map(|&letter| from_letter(letter)).collect();
        if bases.contains(&UNKNOWN) {
            let mut letters = letters.iter();
            bases.retain(|_| letters.next().is_some_and(|letter| !letter.is_ascii_whitespace()));
        }
        Self { bases, pair: 0 }
    }

    /// Sets the name. Mates have the same one, up to the first space and apart from a final `/1` or
    /// `/2`. Without names, mates must follow each other, or fill one half of the reads each.
    #[must_use]
    pub fn with_name(self, name: impl AsRef<[u8]>) -> Self {
        let name = name.as_ref().split(u8::is_ascii_whitespace).next().unwrap_or_default();
        let stem = name.strip_suffix(b"/1").or(name.strip_suffix(b"/2")).unwrap_or(name);
        Self { pair: xxh3_64(stem) as u32, ..self }
    }

    /// Applies FASTQ quality letters: a base with a Phred score of 2 or less counts as not read.
    /// If over a quarter have such a score, the scores are taken for placeholders.
    #[must_use]
    pub fn with_quality(mut self, quality: impl AsRef<[u8]>) -> Self {
        let (quality, is_guess) = (quality.as_ref(), |letter: &u8| *letter <= b'!' + 2);
        let guesses = quality.iter().filter(|letter| is_guess(letter)).count();
        if guesses > 0 && 4 * guesses <= quality.len() {
            let guessed = self.bases.iter_mut().zip(quality).filter(|(_, letter)| is_guess(letter));
            guessed.for_each(|(base, _)| *base = UNKNOWN);
        }
        self
    }
}

impl<T: AsRef<[u8]>> From<T> for Read {
    fn from(letters: T) -> Self {
        Self::new(letters)
    }
}

/// Longer reads are passed over: a strand with its primers and adapters is far shorter.
const MAX_RAW_LEN: usize = 1024;

/// Some reads, joined and trimmed.
pub struct Batch {
    pub reads: Store,
    /// How many were taken from the input.
    pub taken: usize,
    pub pairs_joined: usize,
}

impl Batch {
    /// Takes up to `most` reads. With `primers`, only those that hold them are kept.
    pub fn take(
        input: &mut dyn Iterator<Item = Read>,
        most: usize,
        primers: Option<&[Vec<u8>; 2]>,
        progress: Progress<'_>,
    ) -> Result<Self, Error> {
        let (mut raw, mut pairs) = (Store::default(), Vec::new());
        for read in input.take(most) {
            if raw.len() % 4096 == 0 {
                progress.report("reading", raw.len(), most)?;
            }
            // An empty read keeps the place, so that mates stay in step.
            raw.push(if read.bases.len() <= MAX_RAW_LEN { &read.bases } else { &[] });
            pairs.push(read.pair);
        }
        let taken = raw.len();
        let joined = mates::join(raw, &pairs);
        Ok(Self { taken, pairs_joined: taken - joined.len(), reads: trim::trim(joined, primers) })
    }
}
