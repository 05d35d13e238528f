//! Exact failure rates of one word of GreenFlag or FC1, by trying every case of a cell.

use std::collections::BTreeMap;

use codes_channel::Rng;
use codes_core::progress::{Cancelled, Meter};

use super::cell::{Cell, subsets};
use super::trial::{Stretch, error_in, failure, word_for};
use crate::options::Reread;
use crate::scheme::Scheme;

/// Which data words must be tried.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Data {
    Every,
    /// One for each parity and each value of the flipped bits, since the outcome depends on no more.
    ByFlippedBits,
    /// One for each parity, which picks the delimiter. That is enough for errors in the delimiter
    /// alone, and for a net shift of two in the codeword, which is a DUE on any data.
    ByParity,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Enumeration {
    cell: Cell,
    data: Data,
}

impl Enumeration {
    /// The cheapest way through `cell`, unless a second read can reach into the word before.
    pub(super) fn new(scheme: &Scheme, cell: Cell) -> Option<Self> {
        let rereads = scheme.reread() != Reread::Never;
        if rereads && cell.errors() > 1 && cell.shown_shift().is_none() {
            return None;
        }
        let data = match cell.shown_shift() {
            _ if cell.delimiter_errors() == cell.errors() => Data::ByParity,
            Some(2) if !rereads || cell.flips == 0 => Data::ByParity,
            Some(0) if cell.all_shifts() == 0 && cell.flips <= 2 => Data::ByFlippedBits,
            _ => Data::Every,
        };
        Some(Self { cell, data })
    }

    /// How many bits of the next word a read can reach.
    fn overrun(&self) -> usize {
        (self.cell.skips + self.cell.delimiter_shifts).saturating_sub(self.cell.repeats)
    }

    /// The number of reads that [`rates`](Self::rates) makes, at most.
    pub(super) fn cases(&self, scheme: &Scheme) -> f64 {
        let data_bits = match self.data {
            Data::Every => scheme.data_len(),
            Data::ByFlippedBits => 1 + self.cell.flips,
            Data::ByParity => 1,
        };
        self.cell.patterns(scheme) * 2f64.powi((data_bits + self.overrun()) as i32)
    }

    /// The shares of the cell that end in a detected and in a silent failure.
    pub(super) fn rates(&self, scheme: &Scheme, meter: &Meter) -> Result<[f64; 2], Cancelled> {
        const READS_PER_POLL: usize = 1 << 16;
        let entry = |(data, count)| (data, word_for(scheme, data), count);
        let mut words: Vec<(u64, u128, u64)> = match self.data {
            Data::Every => (0..1 << scheme.data_len()).map(|data| entry((data, 1))).collect(),
            _ => representatives(scheme, 0).into_iter().map(entry).collect(),
        };
        let (mut counts, mut reads, mut goes_on) = ([0u128; 3], 0, Ok(()));
        self.cell.for_each(scheme, &mut |faults| {
            reads += words.len();
            if reads >= READS_PER_POLL && goes_on.is_ok() {
                (reads, goes_on) = (0, meter.advance(0));
            }
            if goes_on.is_err() {
                return;
            }
            if self.data == Data::ByFlippedBits {
                words =
                    representatives(scheme, faults.flips as u64).into_iter().map(entry).collect();
            }
            for &(data, word, count) in &words {
                for after in 0..1 << self.overrun() {
                    let (bits, _) = Stretch { before: 0, word, after }.read(scheme, 0, &faults);
                    let outcome = failure(scheme, &[(0, error_in(scheme, bits, data))]);
                    counts[outcome.unwrap_or(2)] += u128::from(count);
                }
            }
        });
        let all = counts.iter().sum::<u128>() as f64;
        goes_on.map(|()| [counts[0] as f64 / all, counts[1] as f64 / all])
    }
}

/// One data word for each parity and each value of the codeword under `mask`, with the number of
/// data words that share both.
fn representatives(scheme: &Scheme, mask: u64) -> Vec<(u64, u64)> {
    let mut wanted = census(scheme, mask);
    let (mut found, mut rng) = (Vec::new(), Rng::for_trial(0, mask));
    while !wanted.is_empty() {
        let data = rng.bits(scheme.data_len());
        let codeword = word_for(scheme, data) as u64;
        let count = wanted.remove(&(codeword & mask, scheme.row.parity(codeword)));
        found.extend(count.map(|count| (data, count)));
    }
    found
}

/// Counts the codewords by their bits under `mask` and their parity. The fill bits spell the
/// deficit of the data bits' moment, so the data words are counted by that moment.
fn census(scheme: &Scheme, mask: u64) -> BTreeMap<(u64, u8), u64> {
    let (len, modulus) = (scheme.vt_len(), scheme.vt_len() + 1);
    let data_places = (1..=len).filter(|place| !place.is_power_of_two());
    let mut fixed = 0u64;
    // By parity, then by moment.
    let mut counts = [[0u64; Scheme::MAX_VT_LEN + 1]; 2];
    counts[0][0] = 1;
    for place in data_places {
        let bit = 1 << (place - 1);
        if mask & bit != 0 {
            fixed |= bit;
            continue;
        }
        let old = counts;
        for (parity, counts) in counts.iter_mut().enumerate() {
            let old = &old[parity ^ usize::from(scheme.row.parity(bit))];
            let (wrapped, raised) = counts[..modulus].split_at_mut(place);
            raised.iter_mut().zip(old).for_each(|(count, more)| *count += more);
            wrapped
                .iter_mut()
                .zip(&old[modulus - place..])
                .for_each(|(count, more)| *count += more);
        }
    }
    let mut census = BTreeMap::new();
    let mut add = |values: u128| {
        let (values, start) = (values as u64, scheme.row.vt.syndrome(values as u64) as usize);
        for (parity, counts) in (0..).zip(&counts) {
            for (moment, count) in counts.iter().enumerate().filter(|(_, count)| **count > 0) {
                let deficit = ((2 * modulus - start - moment) % modulus) as u64;
                // Bit k of the deficit stands at place 2^k, counting from 1.
                let known =
                    (0..7).fold(values, |word, k| word | (deficit >> k & 1) << ((1 << k) - 1));
                *census.entry((known & mask, scheme.row.parity(known) ^ parity)).or_default() +=
                    count;
            }
        }
    };
    (0..=fixed.count_ones()).for_each(|ones| subsets(fixed.into(), ones as usize, 0, &mut add));
    census
}

#[cfg(test)]
mod tests {
    use codes_core::progress::Progress;

    use super::*;
    use crate::{Decoder, SchemeKind};

    #[test]
    fn representatives_give_the_rates_of_all_data_words() {
        let (mut compared, meter) = (0, Progress::NONE.meter("", 0));
        for (kind, decoder, len) in [
            (SchemeKind::GreenFlag, Decoder::Paper, 9),
            (SchemeKind::GreenFlag, Decoder::Strict, 10),
            (SchemeKind::GreenFlag, Decoder::Tolerant, 8),
            (SchemeKind::Fc1, Decoder::Paper, 8),
            (SchemeKind::Fc1, Decoder::Paper, 11),
        ] {
            for reread in [Reread::Never, Reread::AfterDoubleShift] {
                let scheme = Scheme::new(kind, len).unwrap().with_reread(reread);
                let scheme = scheme.with_decoder(decoder).unwrap();
                let cells = Cell::all().into_iter().filter(|cell| cell.errors() <= 3);
                let ways = cells.filter_map(|cell| Enumeration::new(&scheme, cell));
                for short in ways.filter(|way| way.data != Data::Every) {
                    let long = Enumeration { data: Data::Every, ..short };
                    assert_eq!(
                        short.rates(&scheme, &meter),
                        long.rates(&scheme, &meter),
                        "{scheme:?} {short:?}"
                    );
                    compared += 1;
                }
            }
        }
        assert!(compared > 50);
    }
}
