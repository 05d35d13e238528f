//! Decoding a cluster: its reads first, and then other accounts of how they came about.

use codes_core::likely::{Rates, Read};
use codes_core::{Error, WordError};

use super::{Cluster, Orientation, Sequence, Sequences, median, molecules, tail};
use crate::decoder::{Sharing, UNLIKELY, View, part};
use crate::{Decoded, Decoder, Prior, Search, TreeCode};

/// What the odds are divided by, as each further view is another chance for a wrong word to pass.
const MOLECULES_PRICE: f64 = 2.0;
const UNREAD_END_PRICE: f64 = 16.0;
/// An end is taken for unread if the reads lack so many symbols, and at most one in so many.
const LEAST_UNREAD: usize = 2;
const UNREAD_IN: usize = 4;
/// They must also be so many standard errors shorter than their deletions would make them.
const UNREAD_DEVIATIONS: f64 = 2.0;
/// Above this rate of edits, and without close copies, noise is by far the likeliest cause of a failure
/// in the first so many passes.
const NOISY_RATE: f64 = 0.12;
const NOISY_PASSES: usize = 3;

/// A view beyond the reads as they are.
struct Guess<'a> {
    view: View<'a>,
    price: f64,
    /// Whether the reads point to it. Otherwise their own noise explains a failure as well.
    is_indicated: bool,
}

/// A cluster as the reads of one code's word.
struct Subject<'a, F> {
    code: &'a TreeCode,
    cluster: &'a Cluster,
    orientation: Orientation,
    /// The junk before the word, by the length of a read.
    skip: F,
    rates: Rates,
    burst: Option<f64>,
}

impl<'a, F: Fn(usize) -> usize> Subject<'a, F> {
    /// What belongs to the word in each of `sequences`.
    fn trimmed(&self, sequences: &'a [Sequence]) -> Vec<Read<'a, [u8]>> {
        let tree = &self.code.tree;
        let cuts_tails = self.cluster.reads.forward.len() > 1
            && tree.constraints.max_run.is_some_and(|run| run <= tail::MAX_RUN);
        let trim = |sequence: &'a Sequence| {
            let start = (self.skip)(sequence.symbols.len());
            let rest = &sequence.symbols[start..];
            let len = if cuts_tails { tail::trimmed_len(rest, tree.n) } else { rest.len() };
            (len > 0).then(|| part(sequence.read(), start..start + len))
        };
        sequences.iter().filter_map(trim).collect()
    }

    fn reads(&self) -> View<'a> {
        let reads = self.trimmed(self.cluster.aligned(self.orientation));
        View { sharing: Sharing::of_reads(reads.len()), ..View::new(reads, self.rates, self.burst) }
    }

    /// One read for each molecule. The vote has removed an unknown part of the errors, and the
    /// bursts, which are the sequencer's.
    fn molecules(&self, (molecules, is_tight): &'a (Sequences, bool)) -> Option<Guess<'a>> {
        let reads = self.trimmed(molecules.oriented(self.orientation));
        let stated = [self.rates.delete(), self.rates.insert(), self.rates.substitute()];
        let (total, bearable) = (stated.iter().sum::<f64>(), self.code.bearable_rate(reads.len()));
        let scale = if total > bearable { bearable / total } else { 1.0 };
        let [delete, insert, substitute] = stated.map(|rate| rate * scale);
        let rates = Rates::new(delete, insert, substitute).ok()?;
        let sharing = Sharing::of_molecules(reads.len());
        let view = View { sharing, ..View::new(reads, rates, None) };
        Some(Guess { view, price: MOLECULES_PRICE, is_indicated: *is_tight })
    }

    /// The same `view` with unread symbols after each read, if its reads are too short.
    fn with_unread_end(&self, view: View<'a>, is_indicated: bool) -> Option<Guess<'a>> {
        let (n, delete, insert) = (self.code.tree.n, view.rates.delete(), view.rates.insert());
        let expected = (n as f64 * (1.0 - delete + insert) + 0.5) as usize;
        let unread =
            expected.checked_sub(median(view.reads.iter().map(|read| read.symbols().len())))?;
        let variance = n as f64 * (delete + insert) / view.reads.len() as f64;
        let is_short = (unread * unread) as f64 >= UNREAD_DEVIATIONS * UNREAD_DEVIATIONS * variance;
        let sharing = view.sharing.map(Sharing::untempered);
        let view = View { unread, sharing, ..view };
        (is_short && (LEAST_UNREAD..=n / UNREAD_IN).contains(&unread)).then_some(Guess {
            view,
            price: UNREAD_END_PRICE,
            is_indicated,
        })
    }

    /// Each is made when it is asked for. A single read gives none.
    fn guesses(&self) -> impl Iterator<Item = Guess<'a>> {
        let molecules = self.cluster.groupings().iter().filter_map(|it| self.molecules(it));
        let padded = molecules
            .clone()
            .take(1)
            .flat_map(|one| [(self.reads(), true), (one.view, one.is_indicated)]);
        molecules.chain(
            padded.filter_map(|(view, is_indicated)| self.with_unread_end(view, is_indicated)),
        )
    }
}

/// The result with the best odds, which must also stand against the best other word.
fn verdict(mut results: Vec<Decoded>) -> Option<Decoded> {
    results.sort_by(|a, b| b.odds.total_cmp(&a.odds));
    let mut results = results.into_iter();
    let best = results.next()?;
    let rival = results.find(|other| other.word != best.word).map_or(1.0, |other| other.odds);
    Some(best.at_price(rival.max(1.0)))
}

impl Decoder {
    /// The likeliest codeword behind reads that may share errors: copies of a few molecules, or reads
    /// that are all cut short or end in a run of one base.
    ///
    /// The result's [`odds`](Decoded::odds) allow for that, and may fall short of those of `search`
    /// by its [slack](Search::with_slack). If the reads leave a doubt, or fail in any pass but the
    /// first, it also decodes the consensus of each molecule, and the reads with their end unread.
    /// For one read it is [`decode_with_prior`](Self::decode_with_prior).
    ///
    /// # Errors
    ///
    /// [`Error::Uncorrectable`] if the cluster is empty, or no pass reaches the odds.
    pub fn decode_cluster(
        &mut self,
        code: &TreeCode,
        prior: Option<&dyn Prior>,
        cluster: &Cluster,
        orientation: Orientation,
        rates: Rates,
        search: Search,
    ) -> Result<Decoded, Error> {
        if cluster.reads.forward.is_empty() {
            return Err(WordError::NO_READ.into());
        }
        let found = self.decode_from((code, prior), (cluster, orientation), |_| 0, rates, search);
        Ok(found.ok_or(UNLIKELY)?)
    }

    /// The same for a word that starts after the first `skip(length)` symbols of each read.
    pub(crate) fn decode_from(
        &mut self,
        (code, prior): (&TreeCode, Option<&dyn Prior>),
        (cluster, orientation): (&Cluster, Orientation),
        skip: impl Fn(usize) -> usize,
        rates: Rates,
        search: Search,
    ) -> Option<Decoded> {
        let subject = Subject { code, cluster, orientation, skip, rates, burst: search.burst };
        let reads = subject.reads();
        let is_noisy = rates.delete() + rates.insert() + rates.substitute() > NOISY_RATE
            && !molecules::has_copy_of_first(reads.reads.iter().map(|read| read.symbols()));
        // The first pass often fails on sound reads, and is too narrow for the other views.
        let first_with_views = if is_noisy { NOISY_PASSES } else { 1 };
        search.indices().find_map(|index| {
            let mut results =
                Vec::from_iter(self.decode_view(code, prior, &reads, search.only(index)));
            let has_failed = results.is_empty();
            let is_open =
                |results: &[Decoded]| results.last().is_none_or(|it| it.odds < search.odds);
            if is_open(&results) && (index >= first_with_views || !has_failed) {
                for Guess { view, price, is_indicated } in subject.guesses() {
                    // Staying a pass behind keeps noisy, independent reads nearly as fast as without.
                    let lag = usize::from(has_failed && !is_indicated);
                    let found = self.decode_view(code, prior, &view, search.only(index - lag));
                    results.extend(found.map(|found| found.at_price(price)));
                    if !is_open(&results) {
                        break;
                    }
                }
            }
            verdict(results).filter(|found| found.odds * search.slack >= search.odds)
        })
    }
}
