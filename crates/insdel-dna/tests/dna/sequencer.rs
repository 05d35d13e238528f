//! The simulator's molecules, pieces and short reads, against what follows from their definitions.

use std::collections::{BTreeMap, BTreeSet};

use codes_channel::Rng;
use insdel_dna::Sequencer;
use proptest::prelude::*;
use xxhash_rust::xxh3::xxh3_64;

use crate::support::{channel, random_bases, reverse_complement};

fn pool(count: usize, len: usize) -> Vec<String> {
    let mut rng = Rng::new(1);
    (0..count).map(|_| random_bases(len, &mut rng)).collect()
}

fn flawless(coverage: f64) -> Sequencer {
    channel(0.0, coverage).with_dropout(0.0).unwrap()
}

/// How often each sequence was read, in either orientation.
fn tally(sequencer: &Sequencer, strands: &[String]) -> BTreeMap<String, usize> {
    let mut counts = BTreeMap::new();
    for read in sequencer.reads(strands).unwrap() {
        *counts.entry(reverse_complement(&read).min(read)).or_default() += 1;
    }
    counts
}

#[track_caller]
fn assert_near(found: usize, expected: f64, tolerance: f64) {
    assert!((found as f64 / expected - 1.0).abs() < tolerance, "{found} is not {expected}");
}

#[test]
fn a_seed_keeps_its_reads() {
    let digest = |sequencer: Sequencer| {
        xxh3_64(String::from_iter(sequencer.reads(&pool(50, 100)).unwrap()).as_bytes())
    };
    let even = channel(0.1, 2.5).with_even_coverage(true).with_seed(7);
    assert_eq!(
        [Sequencer::new(), even].map(digest),
        [0x9985_3164_e100_72eb, 0x00ff_c65f_cf75_e70d]
    );
}

#[test]
fn strands_without_a_molecule_stay_unread_at_any_depth() {
    // The negative binomial with shape 4 and mean 1 is zero with the chance 0.8^4.
    let counts = tally(&flawless(30.0).with_copies(1.0).unwrap(), &pool(4000, 30));
    assert_near(counts.len(), 4000.0 * (1.0 - 0.4096), 0.04);
    assert_near(counts.values().sum(), 4000.0 * 30.0, 0.05);
}

#[test]
fn reads_share_the_errors_of_their_molecule() {
    let (strands, even) = (pool(200, 200), flawless(12.0).with_even_coverage(true));
    let own = even.with_synthesis_error(0.1).unwrap();
    assert_eq!(tally(&own, &strands).len(), 2400);
    let counts = tally(&own.with_copies(3.0).unwrap(), &strands);
    assert!(counts.len() == 600 && counts.values().all(|&reads| reads == 4));
    // Deletions outnumber insertions by 55% of the errors.
    let lost = 600 * 200 - counts.keys().map(String::len).sum::<usize>();
    assert_near(lost, 600.0 * 200.0 * 0.1 * 0.55, 0.05);
}

#[test]
fn a_break_costs_a_base_and_short_pieces_are_lost() {
    let (strands, breaks) = (pool(1000, 150), 0.02f64);
    let sequencer = flawless(8.0).with_even_coverage(true).with_copies(1.0).unwrap();
    let counts = tally(&sequencer.with_breaks(breaks).unwrap(), &strands);
    // A piece starts at the first base or after a break, and its first 20 bases are whole.
    assert_near(counts.len(), 1000.0 * (1.0 + 130.0 * breaks) * (1.0 - breaks).powi(20), 0.05);
    assert_eq!(counts.keys().map(String::len).min(), Some(20));
    let text = strands.join(" ");
    let place = |piece: &String| {
        let start = text.find(piece).or_else(|| text.find(&reverse_complement(piece))).unwrap();
        (start, start + piece.len())
    };
    let places = Vec::from_iter(BTreeSet::from_iter(counts.keys().map(place)));
    assert!(places.windows(2).all(|pair| pair[0].1 < pair[1].0));
    assert_eq!(flawless(5.0).with_breaks(1.0).unwrap().reads(&strands).unwrap().len(), 0);
}

#[test]
fn impossible_molecules_are_refused_by_name() {
    let plain = Sequencer::new;
    for bad in [-1.0, f64::NAN, f64::INFINITY, 20_000.0] {
        for (result, name) in [
            (plain().with_copies(bad), "copies"),
            (plain().with_synthesis_error(bad), "synthesis error"),
            (plain().with_breaks(bad), "breaks"),
        ] {
            assert!(result.unwrap_err().to_string().starts_with(name));
        }
    }
    assert!(plain().with_copies(0.0).is_err() && plain().with_read_length(0).is_err());
    let (many, strands) = (plain().with_copies(10_000.0).unwrap(), vec!["A"; 30_000]);
    assert!(many.reads(&strands).is_err_and(|error| error.to_string().contains("molecules")));
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 64,
        rng_seed: proptest::test_runner::RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn short_reads_are_the_starts_of_the_whole_ones(
        len in prop_oneof![0..3usize, 18..80usize],
        read_len in 1..60usize,
        copies in proptest::option::of(0.01..5.0),
        synthesis_error in prop_oneof![Just(0.0), Just(0.2)],
        breaks in prop_oneof![Just(0.0), Just(0.03), Just(1.0)],
        even: bool,
        seed: u64,
    ) {
        let whole = Sequencer::new().with_even_coverage(even).with_seed(seed);
        let whole = whole.with_synthesis_error(synthesis_error)?.with_breaks(breaks)?;
        let whole = copies.into_iter().try_fold(whole, Sequencer::with_copies)?;
        let strands = pool(20, len);
        let short = whole.clone().with_read_length(read_len)?.reads(&strands)?;
        let starts = whole.reads(&strands)?.map(|read| read.chars().take(read_len).collect());
        prop_assert_eq!(short.collect::<Vec<_>>(), starts.collect::<Vec<String>>());
    }
}
