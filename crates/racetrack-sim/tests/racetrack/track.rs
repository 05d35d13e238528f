//! A track against a port that moves one bit at a time.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use racetrack_sim::{Faults, Track};

use crate::assert_refused;

/// Each bit of the word that begins at `start` has a shift (1 skips, -1 repeats) and a flip.
fn walk(stored: &[bool], port: &mut isize, start: isize, errors: &[(i8, bool)]) -> u128 {
    let (mut bits, mut count, mut repeated) = (0, 0, false);
    while count < errors.len() {
        let (shift, flip) = errors.get((*port - start) as usize).copied().unwrap_or((0, false));
        if shift != 1 {
            bits |=
                u128::from(stored.get(*port as usize).copied().unwrap_or(false) ^ flip) << count;
            count += 1;
        }
        repeated = shift == -1 && !repeated;
        *port += isize::from(!repeated);
    }
    bits
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn reads_match_a_walk(
        len in 1usize..=96,
        words in prop::collection::vec(any::<u128>(), 6),
        errors in prop::collection::vec((0usize..6, 0usize..96, 0u8..3), 0..30),
        moves in prop::collection::vec(prop_oneof![8 => -2isize..=2, 1 => -200isize..200], 6),
    ) {
        let mut track = Track::new(len)?;
        let mut stored = Vec::new();
        for word in words {
            track.push(word >> (128 - len))?;
            stored.extend((128 - len..128).map(|bit| word >> bit & 1 == 1));
        }
        let mut port = 0;
        for (index, back) in moves.into_iter().enumerate() {
            let (mut faults, mut plain) = (Faults::NONE, vec![(0, false); len]);
            for &(_, position, kind) in errors.iter().filter(|error| error.0 == index) {
                let at = position % len;
                match kind {
                    0 => (faults, plain[at].0) = (faults.skip(at), 1),
                    1 => (faults, plain[at].0) = (faults.repeat(at), -1),
                    _ => (faults, plain[at].1) = (faults.flip(at), true),
                }
            }
            let start = (index * len) as isize;
            prop_assert_eq!(track.read(faults)?, walk(&stored, &mut port, start, &plain));
            prop_assert_eq!(track.offset(), port - start - len as isize);
            track.realign(back);
            port -= back;
        }
    }
}

#[test]
fn bad_calls_are_refused_and_move_nothing() {
    assert_refused(Track::new(0), "the least is 1");
    assert_refused(Track::new(usize::MAX), "the most is 96");
    let mut track = Track::new(40).unwrap();
    assert_refused(track.push(1 << 40), "41 symbols");
    assert_refused(track.read(Faults::NONE), "ends after 0 words");
    track.push(5).unwrap();
    assert_refused(track.read(Faults::NONE.flip(40)), "the most is 39");
    assert_refused(track.read(Faults::NONE.skip(usize::MAX)), "the most is 39");
    assert_refused(track.read((0..33).fold(Faults::NONE, Faults::skip)), "the most is 32");
    assert_refused(track.seek(usize::MAX), "seek to one of them");
    assert_eq!(track.read(Faults::NONE), Ok(5));
    for far in [isize::MIN, isize::MAX] {
        track.seek(0).unwrap();
        track.realign(far);
        assert_eq!(track.read(Faults::NONE.skip(3).flip(1)), Ok(0));
    }
}
