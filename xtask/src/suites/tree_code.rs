//! Whether the odds of `tree-code` mean what they say, and how it bears errors that reads share. Its
//! other failure rates are in its catalog entry.

use anyhow::{Result, ensure};
use codes_channel::{Channel, ReadChannel, Rng};
use rayon::prelude::*;
use tree_code::{BitSlice, Code, Constraints, LikelyCode, Rates, Read, Search, TreeCode};

use crate::suite::Suite;

/// Words of 150 bases, with runs of at most 3 and GC from 40 to 60%.
#[derive(Clone, Copy)]
struct Case {
    message_len: usize,
    reads: usize,
    rate: f64,
    is_nanopore: bool,
}

const fn case(message_len: usize, reads: usize, rate: f64) -> Case {
    Case { message_len, reads, rate, is_nanopore: false }
}

const WORKING: [Case; 3] = [case(150, 1, 0.05), case(225, 3, 0.08), case(270, 5, 0.11)];

impl Case {
    /// The odds of each word that is accepted, and whether it is wrong.
    fn accepted(self, search: Search, words: u64) -> Result<Vec<(f64, bool)>> {
        let constraints = Constraints::NONE.with_max_run(3).with_gc(60);
        let code = TreeCode::dna(150, self.message_len, constraints)?.with_search(search);
        let (rates, third) = (Rates::even(self.rate)?, self.rate / 3.0);
        let channel = Channel::new(third, third, third)?;
        let trial = |trial| {
            let mut rng = Rng::for_trial(2, trial);
            let message = rng.word::<BitSlice>(self.message_len, 2);
            let word = code.encode(&message).ok()?;
            let read = |_| match self.is_nanopore {
                true => ReadChannel::nanopore(rates).transmit(&word[..], 4, &mut rng),
                false => channel.link(rng.next_u64()).transmit(&word[..], 4),
            };
            let received: Vec<_> = (0..self.reads).map(read).collect();
            let reads: Vec<_> = received.iter().map(|read| Read::new(&read[..])).collect();
            let (decoded, estimate) = code.decode_reads(&reads, Some(rates)).ok()?;
            Some((estimate.odds(), decoded != message))
        };
        Ok((0..words).into_par_iter().filter_map(trial).collect())
    }
}

/// In each range of odds, the wrong words against those that the odds predict. `slack` is how many
/// times too hopeful the odds may be.
fn calibration(case: Case, words: u64, slack: f64) -> Result<String> {
    let accepted = case.accepted(Search::new().with_odds(1.0)?.with_max_width(64)?, words)?;
    let mut cells = Vec::new();
    for range in [1.0, 4.0, 16.0, 128.0, 1024.0, f64::INFINITY].windows(2) {
        let within = || accepted.iter().filter(|(odds, _)| (range[0]..range[1]).contains(odds));
        let wrong = within().filter(|(_, is_wrong)| *is_wrong).count() as f64;
        let predicted: f64 = within().map(|(odds, _)| 1.0 / (1.0 + odds)).sum();
        cells.push(format!("from {}: {wrong} / {predicted:.1}", range[0]));
        let most = slack * predicted;
        ensure!(wrong <= most + 3.0 * most.sqrt() + 1.0, "wrong / predicted {}", cells.join(", "));
    }
    Ok(format!("of {words} words, wrong / predicted {}", cells.join(", ")))
}

fn wrong_words(cases: &[Case], words: u64, most: usize) -> Result<String> {
    let (mut accepted, mut wrong) = (0, 0);
    for case in cases {
        let outcomes = case.accepted(Search::new(), words)?;
        accepted += outcomes.len();
        wrong += outcomes.iter().filter(|(_, is_wrong)| *is_wrong).count();
    }
    let found = format!("{wrong} wrong of {accepted} accepted");
    ensure!(wrong <= most, found);
    Ok(found)
}

/// What all molecules have in place of the word's last bases.
#[derive(Clone, Copy)]
enum End {
    Whole,
    Cut(usize),
    PolyG(usize),
    Junk(usize),
}

/// Reads that are copies of molecules, under the same constraints.
#[derive(Clone, Copy)]
struct Copies {
    name: &'static str,
    /// The bases and the message bits.
    size: (usize, usize),
    /// The reads of each molecule.
    reads: &'static [usize],
    /// In percent, of synthesis and of sequencing. The decoder is told their sum.
    errors: [f64; 2],
    end: End,
    /// Of so many words, so many are expected to be refused, and so many to be wrong.
    expected: [u64; 3],
}

const fn copies(
    name: &'static str,
    size: (usize, usize),
    reads: &'static [usize],
    errors: [f64; 2],
    expected: [u64; 3],
) -> Copies {
    Copies { name, size, reads, errors, end: End::Whole, expected }
}

const fn ending(name: &'static str, size: (usize, usize), end: End, expected: [u64; 3]) -> Copies {
    Copies { end, ..copies(name, size, &[5], [0.0, 2.0], expected) }
}

const TWENTY: [usize; 20] = [2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 1, 1, 1, 1, 1, 1, 1, 1];

const COPIES: [Copies; 16] = [
    copies("15 reads of 1 molecule", (126, 160), &[15], [2.5, 0.5], [500, 4, 0]),
    copies("10 reads of 1 molecule", (150, 150), &[10], [3.0, 0.0], [500, 1, 0]),
    copies("10 reads of 1 molecule", (150, 225), &[10], [1.0, 6.0], [500, 2, 0]),
    copies("16 reads of 2 molecules", (150, 225), &[8, 8], [2.5, 0.5], [500, 0, 0]),
    copies("7 reads of 3 molecules", (150, 225), &[5, 1, 1], [4.0, 0.0], [500, 0, 0]),
    copies("24 reads of 3 molecules", (150, 270), &[8, 8, 8], [4.0, 0.5], [500, 4, 0]),
    copies("32 reads of 20 molecules", (150, 270), &TWENTY, [8.0, 3.0], [500, 0, 0]),
    ending("5 reads lack the last 6", (110, 198), End::Cut(6), [200, 200, 0]),
    ending("5 reads have G for the last 12", (110, 198), End::PolyG(12), [200, 200, 0]),
    ending("5 reads have G for the last 12", (150, 150), End::PolyG(12), [200, 16, 0]),
    ending("5 reads share junk for the last 12", (110, 198), End::Junk(12), [200, 199, 1]),
    copies("5 reads of 1 molecule", (110, 198), &[5], [1.0, 2.0], [1000, 370, 1]),
    copies("6 reads of 2 molecules", (110, 198), &[3, 3], [2.0, 1.0], [2000, 143, 0]),
    copies("3 independent reads", (150, 225), &[3], [0.0, 8.0], [10_000, 0, 0]),
    copies("5 independent reads", (150, 270), &[5], [0.0, 11.0], [5000, 4, 0]),
    copies("5 independent reads", (150, 288), &[5], [0.0, 3.0], [1000, 15, 0]),
];

/// What became of some words.
#[derive(Default)]
struct Tally {
    words: u64,
    refused: u64,
    wrong: u64,
    /// The wrong words that the odds predict.
    predicted: f64,
}

impl Tally {
    fn check(&self, most_refused: f64, most_wrong: f64) -> Result<String> {
        let Self { words, refused, wrong, predicted } = self;
        let found =
            format!("{refused} of {words} refused, wrong / predicted {wrong} / {predicted:.1}");
        ensure!(*refused as f64 <= most_refused && *wrong as f64 <= most_wrong, found);
        Ok(found)
    }
}

/// The most that chance makes of what another sample showed `count` times, if this one is `share`
/// times as large: three deviations above the mean of Laplace's rule of succession.
fn by_chance(count: u64, share: f64) -> f64 {
    let mean = share * (count + 1) as f64;
    mean + 3.0 * (mean * (1.0 + share)).sqrt()
}

impl Copies {
    fn received(&self, word: &[u8], rng: &mut Rng) -> Result<Vec<Vec<u8>>> {
        let (lost, tail) = match self.end {
            End::Whole => (0, Vec::new()),
            End::Cut(len) => (len, Vec::new()),
            End::PolyG(len) => (len, vec![2; len]),
            End::Junk(len) => (len, rng.word::<[u8]>(len, 4)),
        };
        let word = [&word[..word.len() - lost], &tail].concat();
        let [synthesis, sequencing] = self.errors.map(|percent| percent / 300.0);
        let mut link = |third| Channel::new(third, third, third).map(|it| it.link(rng.next_u64()));
        let (mut synthesis, mut sequencing) = (link(synthesis)?, link(sequencing)?);
        let mut received = Vec::new();
        for &count in self.reads {
            let molecule = synthesis.transmit(&word[..], 4);
            received.extend((0..count).map(|_| sequencing.transmit(&molecule[..], 4)));
        }
        Ok(received)
    }

    /// Adds to `tally` one in so many of the words that its expected counts are for.
    fn send(&self, one_in: u64, seed: u64, tally: &mut Tally) -> Result<()> {
        let (n, m) = self.size;
        let code = TreeCode::dna(n, m, Constraints::NONE.with_max_run(3).with_gc(60))?;
        let rates = Rates::even((self.errors[0] + self.errors[1]) / 100.0)?;
        let trial = |trial| {
            let mut rng = Rng::for_trial(seed, trial);
            let message = rng.word::<BitSlice>(m, 2);
            let received = self.received(&code.encode(&message)?, &mut rng)?;
            let reads: Vec<_> = received.iter().map(|read| Read::new(&read[..])).collect();
            let found = code.decode_reads(&reads, Some(rates)).ok();
            Ok(found.map(|(decoded, estimate)| (estimate.odds(), decoded != message)))
        };
        let trials = (0..self.expected[0] / one_in).into_par_iter().map(trial);
        for outcome in trials.collect::<Result<Vec<_>>>()? {
            tally.words += 1;
            tally.refused += u64::from(outcome.is_none());
            if let Some((odds, is_wrong)) = outcome {
                tally.wrong += u64::from(is_wrong);
                tally.predicted += 1.0 / (1.0 + odds);
            }
        }
        Ok(())
    }

    fn holds(&self, one_in: u64) -> Result<String> {
        let (mut tally, share) = (Tally::default(), 1.0 / one_in as f64);
        self.send(one_in, 3, &mut tally)?;
        let [_, refused, wrong] = self.expected.map(|count| by_chance(count, share));
        tally.check(refused, wrong)
    }
}

/// Over all cases, on other words than their own rows have.
fn odds_allow_for_copies(one_in: u64) -> Result<String> {
    let mut tally = Tally::default();
    COPIES.iter().try_for_each(|case| case.send(one_in, 4, &mut tally))?;
    tally.check(f64::INFINITY, tally.predicted + 3.0 * tally.predicted.sqrt())
}

pub fn suite(deep: bool) -> Suite {
    let mut suite = Suite::new("tree-code");
    let words = if deep { 40_000 } else { 1200 };
    for (name, case, slack) in [
        ("1 × 1% edits", case(270, 1, 0.01), 1.0),
        ("3 × 9% edits", case(270, 3, 0.09), 4.0),
        ("3 × 10% edits in bursts", Case { is_nanopore: true, ..case(270, 3, 0.1) }, 4.0),
    ] {
        let claim = format!("m=270, {name}: odds hold within a factor of {slack}");
        suite.chance("tree", claim, move || calibration(case, words, slack));
    }
    let one_in = if deep { 1 } else { 10 };
    for case in COPIES {
        let Copies { name, size: (n, m), errors: [synthesis, sequencing], .. } = case;
        let [words, refused, _] = case.expected;
        let claim = format!(
            "n={n},m={m}, {name}, {synthesis} + {sequencing}% edits: about {refused} of {words} fail"
        );
        suite.chance("tree", claim, move || case.holds(one_in));
    }
    let claim = "Over all those, no more words are wrong than the odds say";
    suite.chance("tree", claim, move || odds_allow_for_copies(one_in));
    if deep {
        let claim = "At most 20 of a million accepted words are wrong";
        suite.chance("tree", claim, || wrong_words(&WORKING, 335_000, 20));
    }
    suite
}
