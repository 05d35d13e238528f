//! The decoder: which reads it takes, and which passes it makes.

mod beam;
mod channel;
mod drift;
mod prior;
mod profile;
mod select;
mod sharing;
mod track;

use std::ops::Range;

use codes_core::likely::{Rates, Read};
use codes_core::{BitVec, Error, WordError, bits};

use self::beam::Beam;
use self::channel::Channel;
use self::drift::{Drift, Drifts};
pub use self::prior::Prior;
pub(crate) use self::sharing::Sharing;
use self::track::Track;
use crate::search::Pass;
use crate::{Search, TreeCode};

/// The most prefixes that a pass may remember over all its levels, at two bytes each.
const MAX_TRACE: usize = 1 << 26;

pub(crate) const UNLIKELY: WordError =
    WordError::Unexplained { reason: "no message reaches the required odds" };

/// The memory of the search. Keep one for each thread: it serves any code, and a word then
/// allocates little beyond its result. A new set of rates costs about as much as a first pass.
#[derive(Debug, Default)]
pub struct Decoder {
    beam: Beam,
    drifts: Drifts,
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
    /// The same if no errors are shared. Only [`Decoder::decode_cluster`] gives lower `odds`.
    pub independent_odds: f64,
}

impl Decoded {
    /// The result as one of several guesses, each of which is a chance for noise to pass.
    pub(crate) fn at_price(self, price: f64) -> Self {
        Self { odds: self.odds / price, independent_odds: self.independent_odds / price, ..self }
    }
}

/// Some reads, and what a pass assumes of them.
pub(crate) struct View<'a> {
    pub reads: Vec<Read<'a, [u8]>>,
    /// The symbols after each read that it is taken to have missed.
    pub unread: usize,
    pub rates: Rates,
    pub burst: Option<f64>,
    pub sharing: Option<Sharing>,
}

impl<'a> View<'a> {
    /// Of whole reads that err independently.
    pub fn new(reads: Vec<Read<'a, [u8]>>, rates: Rates, burst: Option<f64>) -> Self {
        Self { reads, unread: 0, rates, burst, sharing: None }
    }
}

/// A stretch of `read`, with its scores.
pub(crate) fn part(read: Read<'_, [u8]>, range: Range<usize>) -> Read<'_, [u8]> {
    let part = Read::new(&read.symbols()[range.clone()]);
    read.quality().and_then(|scores| part.with_quality(&scores[range]).ok()).unwrap_or(part)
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

    /// The likeliest codeword of `code` behind `reads` that err independently. For others, use
    /// [`decode_cluster`](Self::decode_cluster).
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
        let view = View::new(choose(reads, code.tree.n)?, rates, search.burst);
        Ok(self.decode_view(code, prior, &view, search).ok_or(UNLIKELY)?)
    }

    /// The first result of the passes of `search` whose independent odds reach the required ones.
    pub(crate) fn decode_view(
        &mut self,
        code: &TreeCode,
        prior: Option<&dyn Prior>,
        view: &View<'_>,
        search: Search,
    ) -> Option<Decoded> {
        let (tree, count) = (&code.tree, view.reads.len());
        if count == 0 {
            return None;
        }
        let channel = Channel::new(view.rates, tree.q, count, view.burst.unwrap_or(0.0));
        let drift = self.drifts.of(tree.n, channel.delete, channel.insert);
        self.tracks.resize_with(self.tracks.len().max(count), Track::default);
        let (beam, tracks) = (&mut self.beam, &mut self.tracks[..count]);
        for (track, &read) in tracks.iter_mut().zip(&view.reads) {
            track.profile.fill(read, view.unread, tree.q, tree.n, channel.max_risk());
        }
        let is_codeword =
            |root, word: &[u8]| !code.motifs.occur_in(word) && !tree.is_taken(root, word);
        search.indices().find_map(|index| {
            let mut pass = search.pass(index, count);
            pass.width = pass.width.min(MAX_TRACE / tree.n);
            pass.shared_error = view.sharing.map_or(0.0, |sharing| sharing.chance);
            let run = if channel.has_bursts() { run::<2> } else { run::<1> };
            if !run(beam, (code, prior), &channel, drift, tracks, pass) {
                return None;
            }
            let found = beam.finalist(tree, is_codeword).filter(|it| it.odds >= search.odds)?;
            let message = bits::from_words(&tree.read(found.root, &found.word)?, tree.m);
            let odds = view.sharing.map_or(found.odds, |sharing| {
                let lengths = tracks.iter().map(|track| track.profile.len);
                1.0 / (1.0 / found.odds + sharing.rivals(tree, &found, drift, lengths))
            });
            Some(Decoded { message, word: found.word, odds, independent_odds: found.odds })
        })
    }
}

fn run<const STATES: usize>(
    beam: &mut Beam,
    (code, prior): (&TreeCode, Option<&dyn Prior>),
    channel: &Channel,
    drift: &Drift,
    tracks: &mut [Track],
    pass: Pass,
) -> bool {
    let tree = code.tree;
    codes_cpu::dispatch!(Avx512, Avx2; |cpu| beam.run::<_, STATES>(cpu, (&tree, prior), channel, drift, tracks, pass))
}
