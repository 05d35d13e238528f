//! How long reads must be, so that each read or pair covers its oligo.

use codes_core::ParameterError;

use super::Options;
use super::trial::SAFETY;
use crate::format::STRAND_LENS;

/// Mates are joined where both have read so many bases in a row without an error.
const MATCH_LEN: usize = 10;
/// The share of the pairs that may lack such a stretch. The parity's margin bears that.
const UNJOINED_SHARE: f64 = 0.01;
/// With flawless reads, this still leaves room for the bases that synthesis has added.
const LEAST_OVERLAP: usize = 2 * MATCH_LEN;
/// A single read has room for so many standard deviations of what errors do to its strand's length.
const DRIFT_DEVIATIONS: f64 = 3.0;

/// The oligos of a pool, as a laboratory has to read them.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Span {
    /// The bases of a strand with its primers.
    pub oligo_len: usize,
    /// The bases of a single read that the plan counts on.
    pub read_len: usize,
    /// Whether there is a primer at each end.
    pub has_primers: bool,
    /// The bases that the mates of a pair must share.
    overlap: usize,
}

impl Span {
    pub fn of(options: &Options) -> Self {
        let (oligo_len, error_rate) = (options.oligo_len(), SAFETY * options.error_rate);
        let [left, right] = options.primers.lens();
        // Two errors in three move the strand's far end, which may take the place of the primer there.
        let drift = DRIFT_DEVIATIONS * (options.strand_len as f64 * error_rate * 2.0 / 3.0).sqrt();
        let ample = oligo_len + (drift.ceil() as usize).saturating_sub(left.min(right));
        // The trials cut their reads to a length that is stated.
        let read_len = options.single_read_len().map_or(ample, |len| len.min(ample));
        let has_primers = left.min(right) > 0;
        Self { oligo_len, read_len, has_primers, overlap: overlap(error_rate, oligo_len) }
    }

    /// The least bases of each mate. Where errors are many, that is the whole oligo.
    pub fn mate_len(self) -> usize {
        (self.oligo_len + self.overlap).div_ceil(2)
    }
}

impl Options {
    /// Refuses a read length with which not even a pair covers the oligo.
    pub(super) fn check_read_length(&self) -> Result<(), ParameterError> {
        let span = Span::of(self);
        let Some(read_len) = self.read_len.filter(|&len| len < span.mate_len()) else {
            return Ok(());
        };
        let fits = |&strand_len: &usize| {
            Span::of(&Self { strand_len, ..self.clone() }).mate_len() <= read_len
        };
        let shorter = (*STRAND_LENS.start()..self.strand_len).rfind(fits);
        let rule = format!(
            "neither a read nor an overlapping pair would span an oligo of {} bases; give reads of \
             at least {}{}",
            span.oligo_len,
            span.mate_len(),
            shorter.map_or(String::new(), |len| format!(", or strands of a length up to {len}"))
        );
        Err(ParameterError::invalid("read length", read_len, rule))
    }
}

/// The least overlap by which nearly all pairs can be joined, or else `most`.
fn overlap(error_rate: f64, most: usize) -> usize {
    let agreement = (1.0 - error_rate) * (1.0 - error_rate);
    // The chance that there was no match so far, by the length of the latest run of agreement.
    let mut runs = [0.0; MATCH_LEN];
    runs[0] = 1.0;
    let suffices = |&len: &usize| {
        let unjoined: f64 = runs.iter().sum();
        runs = runs.map(|chance| chance * agreement);
        runs.rotate_right(1);
        runs[0] = unjoined * (1.0 - agreement);
        len >= LEAST_OVERLAP && unjoined <= UNJOINED_SHARE
    };
    (0..most).find(suffices).unwrap_or(most)
}

#[cfg(test)]
mod tests {
    use codes_channel::Rng;

    use super::*;

    #[test]
    fn the_overlap_is_the_least_that_joins_nearly_all_pairs() {
        let mut rng = Rng::new(1);
        for error_rate in [0.02, 0.04, 0.08] {
            let mut unjoined = |len: usize| {
                let mut is_joined = || {
                    let is_right = |_| rng.fraction().min(rng.fraction()) >= error_rate;
                    let bases = Vec::from_iter((0..len).map(is_right));
                    bases.split(|is_right| !is_right).any(|run| run.len() >= MATCH_LEN)
                };
                (0..20_000).filter(|_| !is_joined()).count()
            };
            let len = overlap(error_rate, 500);
            assert!(unjoined(len) < 240 && unjoined(len * 9 / 10) > 240, "{error_rate}: {len}");
        }
        assert_eq!([overlap(0.0, 500), overlap(0.25, 500)], [LEAST_OVERLAP, 500]);
    }
}
