//! The decoder: which reads it takes, and which passes it makes.

mod beam;
mod channel;
mod drift;
mod prior;
mod profile;
mod select;
mod track;

use codes_core::likely::{Rates, Read};
use codes_core::{BitVec, Error, WordError, bits};

use self::beam::Beam;
use self::channel::Channel;
use self::drift::Drift;
pub use self::prior::Prior;
use self::track::Track;
use crate::search::Pass;
use crate::{Search, TreeCode};

/// The most prefixes that a pass may remember over all its levels, at two bytes each.
const MAX_TRACE: usize = 1 << 26;

pub(crate) const UNLIKELY: WordError =
    WordError::Unexplained { reason: "no message reaches the required odds" };

/// The memory of the search. Keep one for each thread: it serves any code, and a word then
/// allocates little beyond its result. Changing the rates costs about as much as a first pass.
#[derive(Debug, Default)]
pub struct Decoder {
    beam: Beam,
    drift: Drift,
    tracks: Vec<Track>,
}

/// What a [`Decoder`] found.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Decoded {
    /// The message.
    pub message: BitVec,
    /// Its codeword, which keeps the code's constraints and has none of its motifs.
    pub word: Vec<u8>,
    /// The chance that it is right over the chance that it is wrong.
    pub odds: f64,
}

fn grow<T: Clone + Default>(buffer: &mut Vec<T>, len: usize) {
    if buffer.len() < len {
        buffer.resize(len, T::default());
    }
}

/// The reads that the decoder uses: all of them, or those whose lengths are nearest `n`.
pub(crate) fn choose<'a>(
    reads: &[Read<'a, [u8]>],
    n: usize,
) -> Result<Vec<Read<'a, [u8]>>, WordError> {
    let mut chosen: Vec<_> =
        reads.iter().copied().filter(|read| !read.symbols().is_empty()).collect();
    if chosen.len() > Decoder::MAX_READS {
        chosen.sort_by_key(|read| read.symbols().len().abs_diff(n));
        chosen.truncate(Decoder::MAX_READS);
    }
    if chosen.is_empty() { Err(WordError::NO_READ) } else { Ok(chosen) }
}

impl Decoder {
    /// The most reads of a word that are used. Of more, those nearest the word's length are taken.
    pub const MAX_READS: usize = 32;

    /// A decoder that has allocated nothing yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// The likeliest codeword of `code` behind `reads`.
    ///
    /// A read may have up to seven symbols of junk before the word, and any number after it. Among
    /// several reads, some may be truncated or foreign. Each rate counts as at least 0.001.
    ///
    /// # Errors
    ///
    /// [`Error::Uncorrectable`] if all reads are empty, or no pass reaches the odds of `search`.
    pub fn decode(
        &mut self,
        code: &TreeCode,
        reads: &[Read<'_, [u8]>],
        rates: Rates,
        search: Search,
    ) -> Result<Decoded, Error> {
        self.decode_with_prior(code, None, reads, rates, search)
    }

    /// The same for messages that follow a `prior`, if there is one. The odds are those under it.
    ///
    /// # Errors
    ///
    /// As for [`decode`](Self::decode).
    pub fn decode_with_prior(
        &mut self,
        code: &TreeCode,
        prior: Option<&dyn Prior>,
        reads: &[Read<'_, [u8]>],
        rates: Rates,
        search: Search,
    ) -> Result<Decoded, Error> {
        self.decode_from(code, prior, &choose(reads, code.tree.n)?, |_| 0, rates, search)
    }

    /// The same for [chosen](choose) reads, each without its first `skip(length)` symbols.
    pub(crate) fn decode_from(
        &mut self,
        code: &TreeCode,
        prior: Option<&dyn Prior>,
        reads: &[Read<'_, [u8]>],
        skip: impl Fn(usize) -> usize,
        rates: Rates,
        search: Search,
    ) -> Result<Decoded, Error> {
        let tree = &code.tree;
        let channel = Channel::new(rates, tree.q, reads.len(), search.burst.unwrap_or(0.0));
        self.drift.prepare(tree.n, channel.delete, channel.insert);
        self.tracks.resize_with(self.tracks.len().max(reads.len()), Track::default);
        for (track, &read) in self.tracks.iter_mut().zip(reads) {
            track.profile.fill(
                read,
                skip(read.symbols().len()),
                tree.q,
                tree.n,
                channel.max_risk(),
            );
        }
        let is_codeword =
            |root, word: &[u8]| !code.motifs.occur_in(word) && !tree.is_taken(root, word);
        for index in search.indices() {
            let mut pass = search.pass(index, reads.len());
            pass.width = pass.width.min(MAX_TRACE / tree.n);
            let finished = if channel.has_bursts() {
                self.pass::<2>(code, prior, &channel, reads.len(), pass)
            } else {
                self.pass::<1>(code, prior, &channel, reads.len(), pass)
            };
            if finished
                && let Some(found) = self.beam.finalist(tree, is_codeword)
                && found.odds >= search.odds
                && let Some(message) = tree.read(found.root, &found.word)
            {
                let message = bits::from_words(&message, tree.m);
                return Ok(Decoded { message, word: found.word, odds: found.odds });
            }
        }
        Err(UNLIKELY.into())
    }

    fn pass<const STATES: usize>(
        &mut self,
        code: &TreeCode,
        prior: Option<&dyn Prior>,
        channel: &Channel,
        reads: usize,
        pass: Pass,
    ) -> bool {
        let Self { beam, drift, tracks } = self;
        let (tree, tracks) = (code.tree, &mut tracks[..reads]);
        codes_cpu::dispatch!(Avx512, Avx2; |cpu| beam.run::<_, STATES>(cpu, (&tree, prior), channel, drift, tracks, pass))
    }
}
