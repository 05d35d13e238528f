//! Reads back to files. `stages` has the order of the work, `policy` its stop rules, and `tuning` its numbers.

mod advice;
mod assembly;
mod backlog;
mod choice;
mod cluster;
mod codes;
mod decoding;
mod fast;
mod outcome;
mod policy;
mod positions;
mod rounds;
mod rows;
pub mod shards;
mod stages;
mod tuning;
mod work;

use codes_core::{ParameterError, check};

use self::choice::Wanted;
pub use self::decoding::Decoding;
use self::tuning::batches;
use self::work::State;
use crate::format::{STRAND_LENS, TAGS};
use crate::progress::Progress;
use crate::{Error, Read, Report, bases};

/// Gets a file back from `reads`, with no options. See [`Decoder::decode`].
///
/// # Errors
///
/// If the reads do not hold exactly one pool, or too little of it.
pub fn decode(
    reads: impl IntoIterator<Item = impl Into<Read>>,
) -> Result<(Vec<u8>, Report), Error> {
    Decoder::new().decode(reads)
}

/// A decoder with options, which choose among mixed pools, keep a part, or watch the progress.
#[derive(Clone, Debug)]
pub struct Decoder<'a> {
    primers: Option<[Vec<u8>; 2]>,
    wanted: Wanted,
    /// The reads of the first batch, and of the largest.
    batches: [usize; 2],
    progress: Progress<'a>,
}

impl Default for Decoder<'_> {
    fn default() -> Self {
        Self::new()
    }
}

impl<'a> Decoder<'a> {
    /// A decoder that finds everything out by itself.
    pub fn new() -> Self {
        let batches = [batches::FIRST, batches::LARGEST];
        Self { primers: None, wanted: Wanted::default(), batches, progress: Progress::NONE }
    }

    /// Uses only reads with these primers, given as they stand in the strand. One may be empty.
    ///
    /// # Errors
    ///
    /// If one has over 100 letters or others than A, C, G and T, or if neither has 8.
    pub fn with_primers(self, left: &str, right: &str) -> Result<Self, Error> {
        let mut primers = bases::parse_primers(left, right)?;
        primers
            .iter_mut()
            .filter(|primer| primer.len() < bases::MIN_PRIMER_LEN)
            .for_each(Vec::clear);
        if primers.iter().all(Vec::is_empty) {
            let rule = "one needs at least 8 bases to tell reads apart; or leave them out";
            return Err(ParameterError::invalid("primers", format!("{left},{right}"), rule).into());
        }
        Ok(Self { primers: Some(primers), ..self })
    }

    /// Decodes the pool with this tag. Every pool of version 2 has the tag 2.
    ///
    /// # Errors
    ///
    /// If it is above 15.
    pub fn with_tag(self, tag: u8) -> Result<Self, Error> {
        check::size("tag", tag.into(), 0..=usize::from(TAGS - 1))?;
        Ok(Self { wanted: Wanted { tag: Some(tag), ..self.wanted }, ..self })
    }

    /// Decodes the file with this name, or with this [hash](crate::PoolSummary::hash).
    #[must_use]
    pub fn with_name(self, name: &str) -> Self {
        Self { wanted: Wanted { name: Some(name.into()), ..self.wanted }, ..self }
    }

    /// Whether every file is wanted, for [`Decoding::take_files`]. All reads are then taken.
    #[must_use]
    pub fn with_all(self, all: bool) -> Self {
        Self { wanted: Wanted { all, ..self.wanted }, ..self }
    }

    /// Among noisy reads, looks only for strands of this length, without primers. That shortens the search.
    ///
    /// # Errors
    ///
    /// Unless it is from 60 to 300.
    pub fn with_length(self, length: usize) -> Result<Self, Error> {
        check::size("length", length, STRAND_LENS)?;
        Ok(Self { wanted: Wanted { strand_len: Some(length), ..self.wanted }, ..self })
    }

    /// Decodes the pool at this place, from 1, in the list that [`Error::Mixture`] gave for the same
    /// reads and options.
    #[must_use]
    pub fn with_pick(self, place: usize) -> Self {
        Self { wanted: Wanted { pick: Some(place), ..self.wanted }, ..self }
    }

    /// Whether a failure should yield [`Loss::partial`](crate::Loss::partial). The decoder then works on even where it
    /// cannot succeed.
    #[must_use]
    pub fn with_partial(self, partial: bool) -> Self {
        Self { wanted: Wanted { partial, ..self.wanted }, ..self }
    }

    /// Whether every read is taken and every strand decoded, though fewer would do. The margin is then the
    /// true one, and [`Decoding::qc`] has all its counts.
    #[must_use]
    pub fn with_qc(self, qc: bool) -> Self {
        Self { wanted: Wanted { qc, ..self.wanted }, ..self }
    }

    /// Reports the stages `"reading"`, `"clustering"`, `"indexing"`, `"searching"`, `"assembling"`,
    /// `"decoding"` and `"restoring"` to `progress`, which can end the call with [`Error::Cancelled`]. The share starts
    /// again with each batch of reads and each round of more effort.
    #[must_use]
    pub fn with_progress(self, progress: Progress<'a>) -> Self {
        Self { progress, ..self }
    }

    /// The file in `reads`, which are strings of letters or [`Read`]s. It uses all cores, and the
    /// result does not depend on their number. Reads are taken a million or more at a time, and
    /// none are taken once the hash matches.
    ///
    /// # Errors
    ///
    /// [`Error::Lost`] if too little of the pool can be read, and the other variants if the reads
    /// hold no pool or several. A file that is returned has matched its 128-bit hash.
    pub fn decode(
        &self,
        reads: impl IntoIterator<Item = impl Into<Read>>,
    ) -> Result<(Vec<u8>, Report), Error> {
        let (mut decoding, mut reads) = (self.start(), reads.into_iter());
        while !decoding.is_done()
            && let Some(read) = reads.next()
        {
            decoding.feed(&read.into())?;
        }
        decoding.end()?.file()
    }

    /// A decoding that has no reads yet.
    pub fn start(&self) -> Decoding<'a> {
        Decoding::new(self.clone(), State::default())
    }
}

#[cfg(test)]
mod tests {
    use codes_channel::Rng;

    use super::*;
    use crate::{Options, Sequencer, encode};

    /// Recovers a file of `len` bytes, and says how many reads that took of how many.
    fn decode_in(batches: [usize; 2], len: usize, channel: &Sequencer) -> (u64, usize) {
        let file = Rng::new(1).word::<[u8]>(len, 256);
        let options = Options::new().with_length(80).unwrap().with_density(1.0).unwrap();
        let strands: Vec<String> = encode(&file, &options).unwrap().strands().collect();
        let reads = channel.reads(&strands).unwrap();
        let (count, decoder) = (reads.len(), Decoder::new().with_length(80).unwrap());
        let (recovered, report) = Decoder { batches, ..decoder }.decode(reads).unwrap();
        assert!(recovered == file);
        (report.reads(), count)
    }

    #[test]
    fn a_pool_spans_many_batches_and_the_rest_is_left_unread() {
        let channel = Sequencer::new().with_coverage(40.0).unwrap();
        let (taken, count) = decode_in([256, 2048], 10_000, &channel);
        assert!(taken > 2048 && taken < count as u64 / 2, "{taken} of {count}");
    }

    #[test]
    fn a_pool_that_no_single_batch_shows_is_found() {
        let channel = Sequencer::new().with_errors(0.03, 0.03, 0.03).unwrap();
        let channel = channel.with_coverage(20.0).unwrap().with_dropout(0.0).unwrap();
        decode_in([64, 1 << 14], 10_000, &channel);
    }
}
