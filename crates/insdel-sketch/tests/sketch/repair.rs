//! What a sketch repairs, and that it returns nothing else.

use codes_channel::{ByteLink, Channel, Edit, Rng, apply};
use codes_core::{bits_from_bytes, bytes_from_bits};
use codes_cpu::for_each_path;
use codes_textbook::observer::assert_cancels;
use insdel_sketch::progress::Progress;
use insdel_sketch::{Budget, Error, Sketch, Unit};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::{kinds_of_data, random};

fn channel(rate: f64) -> Channel {
    Channel::new(rate / 3.0, rate / 3.0, rate / 3.0).unwrap()
}

#[track_caller]
fn assert_repairs(sketch: &Sketch, copy: &[u8], data: &[u8]) {
    assert!(sketch.repair(copy).unwrap().data() == data);
}

/// With no parity at all, only the hash of a block can mend it.
#[test]
fn one_edit_anywhere_is_mended_by_the_top_row_alone() {
    let data = random(45, 1);
    let sketch = Sketch::from_bytes(&codes_textbook::sketch::stored(&data, &[0, 0])).unwrap();
    let bits = bits_from_bytes(&data);
    for_each_path(|_| {
        for at in 0..data.len() {
            for edit in [Edit::Delete(at), Edit::Insert(at + 1, 7), Edit::Substitute(at, 255)] {
                let repaired = sketch.repair_bytes(&apply(&data[..], &[edit]), 0);
                assert!(repaired.is_ok_and(|repaired| repaired.data() == data), "{edit:?}");
            }
        }
        for at in 0..bits.len() {
            let flipped = u64::from(!bits[at]);
            for edit in [Edit::Delete(at), Edit::Insert(at, flipped), Edit::Substitute(at, flipped)]
            {
                let copy = bytes_from_bits(&apply(&*bits, &[edit]));
                let repaired = sketch.repair_bits(&copy, 0);
                assert!(repaired.is_ok_and(|repaired| repaired.data() == data), "bit {edit:?}");
            }
        }
    });
}

#[test]
fn the_stated_rate_is_repaired_in_every_kind_of_data_on_every_path() {
    let (bytes, bits) = (Budget::byte_rate, Budget::bit_rate);
    let bursts = channel(1e-3).with_burst(1..=8).unwrap();
    let cases = [
        (bytes(1e-3).unwrap(), ByteLink::bytes as fn(&_, _) -> _, channel(1e-3)),
        (bytes(3e-2).unwrap(), ByteLink::bytes, channel(3e-2)),
        (bytes(1e-3).unwrap().with_burst(8), ByteLink::bytes, bursts),
        (bits(2e-4).unwrap(), ByteLink::bits, channel(2e-4)),
    ];
    for (seed, data) in (0..).zip(kinds_of_data(100_003, 2)) {
        for (budget, link, channel) in &cases {
            let mut copy = link(channel, seed).transmit(&data);
            copy.drain(40_000..42_000);
            let sketch = Sketch::new(&data, &budget.with_gap(2100)).unwrap();
            for_each_path(|_| assert_repairs(&sketch, &copy, &data));
        }
    }
}

/// At this size false matches are routine.
#[test]
fn a_full_segment_is_repaired_and_its_edits_are_counted() {
    let data = random(Sketch::MAX_DATA_LEN, 3);
    let mut link = channel(1e-2).link(1);
    let copy = link.transmit(&data[..], 256);
    let repaired = Sketch::new(&data, &Budget::byte_rate(1e-2).unwrap()).unwrap();
    let repaired =
        repaired.repair(&[&random(5000, 4), &copy[..], &random(5000, 5)].concat()).unwrap();
    assert!(repaired.data() == data && !repaired.is_intact());
    assert!(repaired.end().abs_diff(5000 + copy.len()) < 5);
    assert!((0.0..0.2).contains(&repaired.margin()));
    let found = [repaired.deletions(), repaired.insertions(), repaired.substitutions()];
    for (found, made) in
        found.iter().zip([link.deletions(), link.insertions(), link.substitutions()])
    {
        assert!((0.85..1.05).contains(&(*found as f64 / made as f64)), "{found} of {made}");
    }
}

#[test]
fn any_edits_are_repaired_however_they_are_spaced() {
    for data in kinds_of_data(300_000, 6) {
        let sketch = Sketch::new(&data, &Budget::edits(200)).unwrap();
        for spacing in [1, 8, 57, 449, 1499] {
            // No block can be mended from its hash, so each edit takes parity at every level.
            let mut copy = data.clone();
            for edit in (0..200).rev() {
                copy.splice(edit * spacing..=edit * spacing, random(20, edit as u64));
            }
            assert_repairs(&sketch, &copy, &data);
        }
    }
}

#[test]
fn moves_repeats_and_junk_cost_little() {
    let (data, mut rng) = (random(500_000, 7), Rng::new(8));
    let mut copy = data.clone();
    for _ in 0..10 {
        let start = rng.position(400_000);
        copy[start..start + 100_000].rotate_left(rng.position(100_000));
    }
    copy.splice(9..9, data[1000..90_000].to_vec());
    copy.splice(300_000..300_000, random(2_000_000, 9));
    assert_repairs(&Sketch::new(&data, &Budget::edits(32)).unwrap(), &copy, &data);
}

#[test]
fn other_data_is_told_from_heavy_damage() {
    let data = random(200_000, 10);
    let sketch = Sketch::new(&data, &Budget::edits(20)).unwrap();
    assert!(sketch.repair(&data).unwrap().is_intact());
    for copy in [random(200_000, 11), vec![0; 200_000], Vec::new()] {
        assert!(matches!(sketch.repair(&copy), Err(Error::Unrelated)));
    }
    for copy in [channel(2e-4).link(1).transmit(&data[..], 256), data[..150_000].to_vec()] {
        let copy = [&copy[..9000], &copy[19_000..]].concat();
        assert!(matches!(sketch.repair(&copy), Err(Error::BeyondRepair)));
    }
}

#[test]
fn a_budget_beyond_all_need_holds_the_data() {
    for len in 0..30 {
        let data = random(len, 12);
        let sketch = Sketch::new(&data, &Budget::edits(usize::MAX).with_burst(usize::MAX)).unwrap();
        assert_repairs(&sketch, b"", &data);
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 500,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn edits_within_the_budget_are_repaired(
        len in 1..6000usize, kind in 0..7usize, edits in 0..40usize, seed: u64,
    ) {
        let (data, mut rng) = (&kinds_of_data(len, seed)[kind], Rng::new(seed));
        let mut copy = data.clone();
        for _ in 0..edits {
            let at = rng.position(copy.len() + 1);
            let (lost, gained) = (rng.position(2), [0, 1, 30][rng.position(3)]);
            copy.splice(at..copy.len().min(at + lost), rng.word::<[u8]>(gained, 256));
        }
        assert_repairs(&Sketch::new(data, &Budget::edits(edits)).unwrap(), &copy, data);
    }

    #[test]
    fn a_ruined_copy_or_sketch_never_gives_other_data(
        len in 1..3000usize, kind in 0..7usize, rate in 0.0..0.1f64, flips in 0..3usize, seed: u64,
    ) {
        let (data, mut rng) = (&kinds_of_data(len, seed)[kind], Rng::new(seed));
        let mut stored = Sketch::new(data, &Budget::edits(5)).unwrap().to_bytes();
        for _ in 0..flips {
            let at = rng.position(stored.len());
            stored[at] ^= 1 << rng.position(8);
        }
        let copy = channel(rate).link(seed).transmit(&data[..], 256);
        if let Ok(repaired) = Sketch::from_bytes(&stored).and_then(|sketch| sketch.repair(&copy)) {
            prop_assert!(repaired.data() == data);
        }
    }
}

#[test]
fn every_call_can_be_cancelled() {
    fn cancels<T>(call: impl Fn(Progress) -> Result<T, Error>) {
        assert_cancels(|observer| {
            matches!(call(Progress::new(observer)), Err(Error::Cancelled(_)))
        });
    }
    let (data, budget) = (random(50_000, 1), Budget::edits(10));
    let (sketch, copy) =
        (Sketch::new(&data, &budget).unwrap(), [&random(99_000, 2), &data[9..]].concat());
    cancels(|progress| Sketch::new_with_progress(&data, &budget, progress));
    for unit in [Unit::Byte, Unit::Bit] {
        cancels(|progress| sketch.repair_with_progress(&copy, unit, 0, progress));
        cancels(|progress| sketch.salvage_with_progress(&copy[..120_000], unit, 0, progress));
    }
}
