//! Decoding for a caller who knows little about the reads.

use std::cell::RefCell;
use std::ops::Range;

use codes_core::likely::{Estimate, LikelyCode, Rates, Read};
use codes_core::{BitSlice, Code, Error, bits, check};

use crate::cluster::median;
use crate::decoder::{UNLIKELY, choose};
use crate::{Cluster, Decoded, Decoder, Orientation, Search, TreeCode, edits_between};

/// A pass finds a word that starts within a read's first eight symbols. Later starts are tried this
/// far apart, and up to the limit.
const START_STEP: usize = 6;
const LATEST_START: usize = 96;
/// The passes that try them. Wider ones would make a long foreign read cost a tenth of a second.
const PASSES_WITH_STARTS: usize = 3;

/// With several reads, expecting bursts saves a third of the failures on nanopore reads, and adds
/// none on independent errors. It costs time, so the first two passes go without.
const BURST_CHANCE: f64 = 0.2;

thread_local! {
    static DECODER: RefCell<Decoder> = RefCell::default();
}

/// Where the word is taken to start in each read.
#[derive(Clone, Copy)]
enum Start {
    After(usize),
    /// So that it ends with the read.
    FromEnd,
}

impl Start {
    /// The guesses beyond the first that the reads' median length leaves room for.
    fn later(reads: &[Read<'_, [u8]>], n: usize) -> Vec<Self> {
        let surplus = median(reads.iter().map(|read| read.symbols().len())).saturating_sub(n);
        if surplus < START_STEP {
            return Vec::new();
        }
        let skips = (START_STEP..=surplus.min(LATEST_START)).step_by(START_STEP);
        skips.map(Self::After).chain([Self::FromEnd]).collect()
    }

    fn skip(self, len: usize, n: usize) -> usize {
        match self {
            Self::After(skip) => skip.min(len - 1),
            Self::FromEnd => len.saturating_sub(n + START_STEP / 2),
        }
    }
}

impl TreeCode {
    /// Decodes by these of the search's `passes`.
    fn estimate(
        &self,
        passes: Range<usize>,
        reads: &[Read<'_, [u8]>],
        rates: Option<Rates>,
        out: &mut BitSlice,
    ) -> Result<Estimate, Error> {
        check::output(out, self.tree.m)?;
        let reads = choose(reads, self.tree.n)?;
        let rates = rates.map_or_else(|| Rates::even(self.bearable_rate(reads.len())), Ok)?;
        let found = DECODER.with_borrow_mut(|decoder| {
            let is_first = passes.start == 0;
            let found = self.find(decoder, passes, &reads, rates);
            found.or_else(|| is_first.then(|| self.undamaged(decoder, &reads, rates))?)
        });
        let found = found.ok_or(UNLIKELY)?;
        bits::copy(&found.message, out);
        let repair = reads.iter().map(|read| edits_between(&found.word, read.symbols())).sum();
        Ok(Estimate::new(repair, found.odds))
    }

    fn find(
        &self,
        decoder: &mut Decoder,
        passes: Range<usize>,
        reads: &[Read<'_, [u8]>],
        rates: Rates,
    ) -> Option<Decoded> {
        let (n, later) = (self.tree.n, Start::later(reads, self.tree.n));
        // Each further guess is another chance for noise to pass, which the odds must pay for.
        let guesses = later.len() as f64;
        let cluster = (&Cluster::new(reads.iter().copied()), Orientation::Forward);
        for (index, mut pass) in
            self.search.passes().enumerate().take(passes.end).skip(passes.start)
        {
            if index > 1 && reads.len() > 1 {
                pass.burst.get_or_insert(BURST_CHANCE);
            }
            let starts =
                later.iter().filter(|_| index < PASSES_WITH_STARTS).map(|&start| (start, guesses));
            for (start, price) in [(Start::After(0), 1.0)].into_iter().chain(starts) {
                let pass = Search { odds: pass.odds * price, ..pass };
                let skip = |len| start.skip(len, n);
                if let Some(found) = decoder.decode_from((self, None), cluster, skip, rates, pass) {
                    return Some(found.at_price(price));
                }
            }
        }
        None
    }

    /// Reads that all spell one codeword are taken at their word, though a code with little
    /// redundancy cannot give them the default odds.
    fn undamaged(
        &self,
        decoder: &mut Decoder,
        reads: &[Read<'_, [u8]>],
        rates: Rates,
    ) -> Option<Decoded> {
        let word = reads.first()?.symbols();
        if self.search.odds > Search::new().odds || reads.iter().any(|read| read.symbols() != word)
        {
            return None;
        }
        let message = self.decode(word).ok()?.0;
        let widest = Search { odds: 0.0, ..self.search.passes().last()? };
        let cluster = (&Cluster::new(reads.iter().copied()), Orientation::Forward);
        let found = decoder.decode_from((self, None), cluster, |_| 0, rates, widest);
        let doubtful = Decoded { message, word: word.to_vec(), odds: 0.0, independent_odds: 0.0 };
        Some(found.filter(|found| found.word == word).unwrap_or(doubtful))
    }
}

/// This is [`Decoder::decode_cluster`] with one decoder for each thread, and with more forbearance:
///
/// - It finds a word behind up to 100 symbols of junk.
/// - It guesses the rates if it is told none, and allows for bursts if it has several reads.
/// - It takes an undamaged word whatever its odds, unless the search asks for more than the default.
impl LikelyCode for TreeCode {
    fn decode_reads_into(
        &self,
        reads: &[Read<'_, [u8]>],
        rates: Option<Rates>,
        out: &mut BitSlice,
    ) -> Result<Estimate, Error> {
        self.estimate(0..self.stages(), reads, rates, out)
    }

    fn stages(&self) -> usize {
        self.search.passes().count()
    }

    fn decode_stage_into(
        &self,
        stage: usize,
        reads: &[Read<'_, [u8]>],
        rates: Option<Rates>,
        out: &mut BitSlice,
    ) -> Result<Estimate, Error> {
        self.estimate(stage..stage.saturating_add(1), reads, rates, out)
    }
}
