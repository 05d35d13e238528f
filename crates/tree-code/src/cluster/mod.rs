//! The reads of one word, and what is worked out from them alone.

mod consensus;
mod molecules;
mod tail;
mod views;

use std::sync::OnceLock;

use codes_core::likely::Read;

use crate::Decoder;

/// Which way a word runs through the reads of a [`Cluster`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Orientation {
    /// As they are.
    Forward,
    /// They are reads of its reverse complement.
    Reverse,
}

/// The reads of one word, which may share errors, for [`Decoder::decode_cluster`].
///
/// It sorts them into molecules when a decoder first asks, and keeps the result for every further
/// pass, code and orientation.
///
/// ```
/// use tree_code::{Cluster, Code, Decoder, Orientation, Rates, Read, Search, TreeCode};
///
/// let code = TreeCode::new(100, 120, 4)?;
/// let message = tree_code::bits_from_bytes(b"fifteen of them");
/// let mut molecule = code.encode(&message)?;
/// molecule.remove(20);
/// molecule[60] ^= 1;
///
/// let cluster = Cluster::new([Read::new(&molecule[..]); 20]);
/// let (mut decoder, rates) = (Decoder::new(), Rates::even(0.02)?);
/// let found =
///     decoder.decode_cluster(&code, None, &cluster, Orientation::Forward, rates, Search::new())?;
/// assert_eq!(found.message, message);
/// # Ok::<(), tree_code::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Cluster {
    reads: Sequences,
    max_aligned: usize,
    /// The molecules of each [grouping](molecules::Grouping), and whether it is tight.
    groupings: OnceLock<Vec<(Sequences, bool)>>,
}

#[derive(Clone, Debug)]
struct Sequence {
    symbols: Vec<u8>,
    quality: Option<Vec<u8>>,
}

impl Sequence {
    fn reverse_complement(&self) -> Self {
        let complement = |&symbol: &u8| if symbol < 4 { 3 - symbol } else { symbol };
        Self {
            symbols: self.symbols.iter().rev().map(complement).collect(),
            quality: self.quality.as_ref().map(|scores| scores.iter().rev().copied().collect()),
        }
    }

    fn read(&self) -> Read<'_, [u8]> {
        let read = Read::new(&self.symbols[..]);
        self.quality.as_ref().and_then(|scores| read.with_quality(scores).ok()).unwrap_or(read)
    }
}

#[derive(Clone, Debug)]
struct Sequences {
    forward: Vec<Sequence>,
    reverse: OnceLock<Vec<Sequence>>,
}

impl Sequences {
    fn new(forward: impl Iterator<Item = Sequence>) -> Self {
        Self { forward: forward.collect(), reverse: OnceLock::new() }
    }

    fn oriented(&self, orientation: Orientation) -> &[Sequence] {
        match orientation {
            Orientation::Forward => &self.forward,
            Orientation::Reverse => self
                .reverse
                .get_or_init(|| self.forward.iter().map(Sequence::reverse_complement).collect()),
        }
    }
}

impl Cluster {
    /// The first [`Decoder::MAX_READS`] of `reads` that are not empty. All must run the same way.
    pub fn new<'a>(reads: impl IntoIterator<Item = Read<'a, [u8]>>) -> Self {
        let reads = reads.into_iter().filter(|read| !read.symbols().is_empty());
        let own = |read: Read<'_, [u8]>| Sequence {
            symbols: read.symbols().to_vec(),
            quality: read.quality().map(<[u8]>::to_vec),
        };
        Self {
            reads: Sequences::new(reads.take(Decoder::MAX_READS).map(own)),
            max_aligned: Decoder::MAX_READS,
            groupings: OnceLock::new(),
        }
    }

    /// A pass aligns only the first `count` reads, and at least one, since its time grows with their
    /// number. The others still help to find the molecules.
    #[must_use]
    pub fn with_max_aligned(self, count: usize) -> Self {
        Self { max_aligned: count.max(1), ..self }
    }

    /// Up to three guesses at the molecules of which the reads are close copies, without regard to
    /// any code. There are none for one read, or for reads with over about 4% errors of their own.
    pub fn molecules(&self, orientation: Orientation) -> impl Iterator<Item = Vec<&[u8]>> {
        let tight = self.groupings().iter().filter(|(_, is_tight)| *is_tight);
        tight.map(move |(molecules, _)| {
            molecules.oriented(orientation).iter().map(|it| &it.symbols[..]).collect()
        })
    }

    fn aligned(&self, orientation: Orientation) -> &[Sequence] {
        let reads = self.reads.oriented(orientation);
        &reads[..reads.len().min(self.max_aligned)]
    }

    fn groupings(&self) -> &[(Sequences, bool)] {
        self.groupings.get_or_init(|| {
            let reads = Vec::from_iter(self.reads.forward.iter().map(|read| &read.symbols[..]));
            let own = |symbols| Sequence { symbols, quality: None };
            let groupings = molecules::groupings(&reads).into_iter();
            groupings
                .map(|it| (Sequences::new(it.molecules.into_iter().map(own)), it.is_tight))
                .collect()
        })
    }
}

/// The middle one of the `lengths`, or 0.
pub(crate) fn median(lengths: impl Iterator<Item = usize>) -> usize {
    let mut lengths = Vec::from_iter(lengths);
    lengths.sort_unstable();
    lengths.get(lengths.len() / 2).copied().unwrap_or(0)
}
