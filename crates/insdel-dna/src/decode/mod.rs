//! Reads back to the file: find the pool's code, cluster and decode in rounds, and check the hash.

mod advice;
mod cluster;
mod harvest;
mod index;
mod probes;
mod rounds;
mod rows;
mod search;

use codes_core::{ParameterError, check};

use self::cluster::Workers;
use self::harvest::{Field, Harvest};
use self::index::Index;
use self::rounds::ROUNDS;
use self::search::{Found, Search};
use crate::format::STRAND_LENS;
use crate::progress::Progress;
use crate::reads::Batch;
use crate::{Error, Loss, PoolSummary, Read, Report, bases};

/// Reads are taken in batches, and between them only the unexplained ones are kept.
#[derive(Clone, Copy)]
struct Batches {
    /// A small pool needs no more reads, however deeply it was sequenced.
    first: usize,
    /// The most reads of a batch, and the most that are kept.
    largest: usize,
}

const BATCHES: Batches = Batches { first: 1 << 20, largest: index::MAX_READS / 2 };
/// A second pool with less than this share of the main one's reads is only a contamination.
const CONTAMINATION: f64 = 0.05;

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
#[derive(Clone, Debug, Default)]
pub struct Decoder<'a> {
    primers: Option<[Vec<u8>; 2]>,
    tag: Option<u8>,
    strand_len: Option<usize>,
    pick: Option<usize>,
    partial: bool,
    progress: Progress<'a>,
}

impl<'a> Decoder<'a> {
    /// A decoder that finds everything out by itself.
    pub fn new() -> Self {
        Self::default()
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

    /// Decodes the pool with this tag.
    ///
    /// # Errors
    ///
    /// If it is above 15.
    pub fn with_tag(self, tag: u8) -> Result<Self, Error> {
        check::size("tag", tag.into(), 0..=15)?;
        Ok(Self { tag: Some(tag), ..self })
    }

    /// Looks only for strands of this length, without primers. That shortens the search.
    ///
    /// # Errors
    ///
    /// Unless it is from 60 to 300.
    pub fn with_length(self, length: usize) -> Result<Self, Error> {
        check::size("length", length, STRAND_LENS)?;
        Ok(Self { strand_len: Some(length), ..self })
    }

    /// Decodes the pool at this place, from 1, in the list that [`Error::Mixture`] gave for the same
    /// reads and options.
    #[must_use]
    pub fn with_pick(self, place: usize) -> Self {
        Self { pick: Some(place), ..self }
    }

    /// Whether a failure should yield [`Loss::partial`]. The decoder then works on even where it
    /// cannot succeed.
    #[must_use]
    pub fn with_partial(self, partial: bool) -> Self {
        Self { partial, ..self }
    }

    /// Reports the stages `"reading"`, `"indexing"`, `"searching"` and `"decoding"` to `progress`,
    /// which can end the call with [`Error::Cancelled`]. The share starts again with each batch of
    /// reads and each round of more effort.
    #[must_use]
    pub fn with_progress(self, progress: Progress<'a>) -> Self {
        Self { progress, ..self }
    }

    /// The file in `reads`, which are strings of letters or [`Read`]s. It uses all cores, and the
    /// result does not depend on their number. Reads are taken a million or more at a time, and
    /// none are taken once the hash matches. Those of over 1,024 bases are passed over.
    ///
    /// # Errors
    ///
    /// [`Error::Lost`] if too little of the pool can be read, and the other variants if the reads
    /// hold no pool or several. A file that is returned has matched its 128-bit hash.
    pub fn decode(
        &self,
        reads: impl IntoIterator<Item = impl Into<Read>>,
    ) -> Result<(Vec<u8>, Report), Error> {
        self.decode_all(&mut reads.into_iter().map(Into::into), BATCHES)
    }

    fn decode_all(
        &self,
        input: &mut dyn Iterator<Item = Read>,
        Batches { first, largest }: Batches,
    ) -> Result<(Vec<u8>, Report), Error> {
        let (mut input, workers, mut field) =
            (input.fuse().peekable(), Workers::new(), Field::new());
        let (mut reads, mut kept, mut pairs_joined) = (0, 0, 0);
        let mut refusal = None;
        let mut chosen: Option<(Harvest<'_>, Vec<PoolSummary>, PoolSummary)> = None;
        while input.peek().is_some() {
            // A large pool shows only once its strands have several reads, so the reads that are
            // searched double too.
            let (most, most_kept) = match &chosen {
                None => (reads.clamp(first, largest / 2), largest / 2),
                Some((harvest, ..)) => ((6 * harvest.strands()).max(reads).min(largest), largest),
            };
            let batch = Batch::take(&mut input, most, self.primers.as_ref(), self.progress)?;
            (reads, kept) = (reads + batch.taken, kept + batch.reads.len());
            pairs_joined += batch.pairs_joined;
            field.refill(batch.reads, most_kept);
            let ids = field.unclaimed();
            let index = Index::new(&field.store, &ids, &ROUNDS[0], self.progress)?;
            let is_searching = chosen.is_none();
            if is_searching {
                let Self { progress, strand_len, .. } = *self;
                let search =
                    Search { store: &field.store, workers: &workers, progress, strand_len };
                match self.choose(search.run(&ids, &index, self.tag)?) {
                    Ok(Some((pool, others))) => {
                        let summary = pool.summary();
                        chosen = Some((Harvest::new(pool, &workers, progress), others, summary));
                    }
                    Ok(None) => {}
                    // The pool may yet come, if the input is sorted.
                    Err(error @ Error::OtherPools(_)) => refusal = Some(error),
                    Err(error) => return Err(error),
                }
            }
            drop(ids);
            let Some((harvest, ..)) = &mut chosen else { continue };
            let is_last = input.peek().is_none();
            // Clusters of two or three are slow to decode, so a large pool first gets more reads.
            if !is_last && is_searching && !harvest.needs_later_rounds() {
                harvest.survey(&mut field, &index)?;
                if !harvest.is_over() && 4 * harvest.strands() > reads {
                    continue;
                }
            }
            harvest.first_round(&mut field, index, if is_last { 0 } else { largest / 2 })?;
            if is_last || harvest.needs_later_rounds() {
                harvest.later_rounds(
                    &mut field,
                    if is_last { 3 } else { 2 },
                    self.partial && is_last,
                )?;
            }
            if harvest.is_over() {
                break;
            }
        }
        let reads = reads as u64;
        let Some((harvest, others, pool)) = chosen else {
            let is_unprimed = self.primers.is_some() && 100 * (kept as u64) < reads;
            return Err(refusal.unwrap_or(if is_unprimed {
                Error::NoPrimers { reads }
            } else {
                Error::NoPool { reads }
            }));
        };
        let layout =
            harvest.restored.as_ref().map(|restored| restored.layout).or(harvest.rows.layout());
        let (strands, strands_found) = harvest.rows.census(layout);
        let report = Report {
            tag: pool.tag,
            strand_len: pool.strand_len,
            reads,
            reads_used: harvest.reads_used,
            pairs_joined: pairs_joined as u64,
            rates: harvest.measured_rates(),
            strands,
            strands_found,
            strands_wrong: 0,
            margin: 0.0,
            others,
            shares_tag: harvest.rows.is_shared(),
        };
        self.conclude(harvest, report)
    }

    /// The pool to decode, and the others.
    fn choose(&self, mut pools: Vec<Found>) -> Result<Option<(Found, Vec<PoolSummary>)>, Error> {
        let mut all: Vec<_> = pools.iter().map(Found::summary).collect();
        let is_wanted = |place: &usize| {
            self.tag.is_none_or(|tag| tag == all[*place].tag)
                && self.pick.is_none_or(|pick| pick == place + 1)
        };
        let wanted: Vec<usize> = (0..all.len()).filter(is_wanted).collect();
        match wanted[..] {
            [] if all.is_empty() => Ok(None),
            [] => Err(Error::OtherPools(all)),
            [first, second, ..] if all[second].share >= CONTAMINATION * all[first].share => {
                Err(Error::Mixture(all))
            }
            [first, ..] => {
                all.remove(first);
                Ok(Some((pools.swap_remove(first), all)))
            }
        }
    }

    fn conclude(&self, harvest: Harvest<'_>, report: Report) -> Result<(Vec<u8>, Report), Error> {
        let Harvest { rows, restored, .. } = harvest;
        // One of two clashing files can prevail. It is given only to a caller who named the pool.
        let is_named = self.tag.is_some() || self.pick.is_some() || self.primers.is_some();
        match (restored, rows.later_version()) {
            (Some(found), _) if is_named || !report.shares_tag => Ok((
                found.file,
                Report { strands_wrong: found.wrong, margin: found.margin, ..report },
            )),
            (Some(_), None) => Err(Error::OnePrevails { tag: report.tag }),
            (_, Some(version)) => Err(Error::LaterVersion { version }),
            _ if report.shares_tag => Err(Error::SharedTag { tag: report.tag }),
            _ => {
                let layout = rows.layout();
                let needed =
                    layout.map_or(0.75, |layout| layout.data as f64 / layout.rows() as f64);
                Err(Error::Lost(Box::new(Loss {
                    has_header: layout.is_some(),
                    strands_needed: rows.lacking(),
                    more_sequencing: advice::more_sequencing(&report, needed, rows.thin_share()),
                    report,
                    partial: self.partial.then(|| rows.salvage()).flatten(),
                })))
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use codes_channel::Rng;

    use super::*;
    use crate::{Options, Sequencer, encode};

    /// Recovers a file of `len` bytes, and says how many reads that took of how many.
    fn decode_in(batches: Batches, len: usize, channel: &Sequencer) -> (u64, usize) {
        let file = Rng::new(1).word::<[u8]>(len, 256);
        let options = Options::new().with_length(80).unwrap().with_density(1.3).unwrap();
        let strands: Vec<String> = encode(&file, &options).unwrap().strands().collect();
        let reads = channel.reads(&strands).unwrap();
        let (count, decoder) = (reads.len(), Decoder::new().with_length(80).unwrap());
        let (recovered, report) = decoder.decode_all(&mut reads.map(Read::from), batches).unwrap();
        assert!(recovered == file);
        (report.reads(), count)
    }

    #[test]
    fn a_pool_spans_many_batches_and_the_rest_is_left_unread() {
        let channel = Sequencer::new().with_coverage(40.0).unwrap();
        let (taken, count) = decode_in(Batches { first: 256, largest: 2048 }, 10_000, &channel);
        assert!(taken > 2048 && taken < count as u64 / 2, "{taken} of {count}");
    }

    #[test]
    fn a_pool_that_no_single_batch_shows_is_found() {
        let channel = Sequencer::new().with_errors(0.03, 0.03, 0.03).unwrap();
        let channel = channel.with_coverage(20.0).unwrap().with_dropout(0.0).unwrap();
        decode_in(Batches { first: 64, largest: 1 << 14 }, 10_000, &channel);
    }
}
