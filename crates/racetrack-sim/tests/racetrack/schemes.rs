//! The encoders against a textbook version, and the decoders against their guarantees.

use codes_channel::Rng;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use racetrack_sim::{Decoder, Error, Faults, Memory, Reread, Scheme, SchemeKind};

use crate::{KINDS, assert_refused, random_data};

fn textbook_word(kind: SchemeKind, len: usize, data: u64) -> u128 {
    let mut bits = vec![0; len + 1];
    let places = (1..=len).filter(|place| !place.is_power_of_two());
    places.enumerate().for_each(|(i, place)| bits[place] = (data >> i & 1) as usize);
    let moment: usize = (1..=len).map(|place| place * bits[place]).sum();
    let deficit = (len + 1 - moment % (len + 1)) % (len + 1);
    (0..=len.ilog2()).for_each(|k| bits[1 << k] = deficit >> k & 1);
    let delimiter = match (kind, bits[1..=len / 2].iter().sum::<usize>() % 2) {
        (SchemeKind::GreenFlag, _) => "111000",
        (SchemeKind::Fc1, 0) => "1001010",
        (SchemeKind::Fc1, _) => "0111101",
        _ => "00011010",
    };
    bits.extend(delimiter.bytes().map(|digit| usize::from(digit - b'0')));
    bits[1..].iter().rev().fold(0, |word, &bit| word << 1 | bit as u128)
}

fn textbook_rows(data: &[u64]) -> Vec<u64> {
    let numbers: Vec<usize> =
        (3usize..).filter(|n| !n.is_power_of_two()).take(data.len()).collect();
    let mut rows = data.to_vec();
    for bit in 0..=numbers[data.len() - 1].ilog2() {
        let covered = numbers.iter().zip(data).filter(|(number, _)| *number >> bit & 1 == 1);
        rows.push(covered.fold(0, |sum, (_, row)| sum ^ row));
    }
    rows.push(rows.iter().fold(0, |sum, row| sum ^ row));
    rows
}

fn filled(scheme: Scheme, arrays: &[Vec<u64>]) -> Memory {
    let mut memory = Memory::new(scheme);
    arrays.iter().for_each(|data| memory.push(data).unwrap());
    memory
}

#[test]
fn encoders_match_the_textbook() {
    let mut rng = Rng::new(1);
    for (kind, len) in KINDS.into_iter().flat_map(|kind| (8..=64).map(move |len| (kind, len))) {
        let scheme = Scheme::new(kind, len).unwrap();
        let scheme = scheme.with_data_tracks([1, 4, 26, 58, 64, 247][len % 6]).unwrap_or(scheme);
        let uniform = |bits: u64| vec![bits >> (64 - scheme.data_len()); scheme.data_tracks()];
        let degenerate = [0, u64::MAX, u64::MAX / 3].map(uniform);
        for data in degenerate.into_iter().chain([random_data(&scheme, &mut rng)]) {
            let rows = if kind == SchemeKind::Fc2 { textbook_rows(&data) } else { data.clone() };
            let words: Vec<_> = rows.iter().map(|&row| textbook_word(kind, len, row)).collect();
            assert_eq!(scheme.encode(&data).as_ref(), Ok(&words));
            assert_eq!(scheme.decode(&words), Ok(data));
        }
    }
}

#[test]
fn stored_words_are_pinned() {
    let stored = |kind, data: &[u64]| Scheme::new(kind, 64).unwrap().encode(data).unwrap();
    let data = 0x0123_4567_89AB_CDEF;
    let array = Scheme::new(SchemeKind::Fc2, 16).unwrap().with_data_tracks(4).unwrap();
    assert_eq!(stored(SchemeKind::GreenFlag, &[data]), [0x07_48D1_59E2_3579_5EFF]);
    assert_eq!(stored(SchemeKind::Fc1, &[data]), [0x29_48D1_59E2_3579_5EFF]);
    assert_eq!(stored(SchemeKind::Fc1, &[1]), [0x29_0000_0000_8000_808E]);
    let small = [0x58008E, 0x580098, 0x584002, 0x587FFE, 0x587F69, 0x583FFB, 0x583F64, 0x584097];
    assert_eq!(array.encode(&[1, 2, 0x400, 0x7FF]).unwrap(), small);
    let checks = [
        0x58_755D_9DE3_C374_5D18,
        0x58_46B2_8ECC_B76D_0B71,
        0x58_2E4C_090D_31E9_9A69,
        0x58_0B81_8F14_C128_DE04,
        0x58_8613_1ADD_0530_7604,
        0x58_01FC_BF6C_6BC7_9FB5,
        0x58_0155_B051_20F8_C925,
        0x58_7816_3B07_DAF1_66A4,
    ];
    let rows: Vec<u64> = (1..=64).map(|divisor| data / divisor).collect();
    assert_eq!(stored(SchemeKind::Fc2, &rows)[64..], checks);
}

#[test]
fn a_missed_shift_is_repaired_in_the_next_word() {
    let mut memory = filled(Scheme::new(SchemeKind::Fc1, 64).unwrap(), &[vec![0], vec![77]]);
    // 1001010 with its second bit read twice is 1000101, which matches nothing.
    assert_eq!(memory.read(&[Faults::NONE.repeat(65)]), Ok(vec![0]));
    assert_eq!(memory.tracks()[0].offset(), -1);
    assert_eq!(memory.read(&[]), Ok(vec![77]));
    assert_eq!(memory.tracks()[0].offset(), 0);
}

#[test]
fn greenflag_ignores_or_declares_a_flip() {
    let paper = Scheme::new(SchemeKind::GreenFlag, 64).unwrap();
    let flipped = [paper.encode(&[0]).unwrap()[0] ^ 0b100];
    assert_eq!(paper.decode(&flipped), Ok(vec![1]));
    assert_refused(paper.with_decoder(Decoder::Strict).unwrap().decode(&flipped), "checksum");
}

#[test]
fn a_second_read_repairs_double_shifts() {
    let faults = [Faults::NONE.skip(3).skip(40), Faults::NONE.repeat(9).repeat(10)];
    for kind in KINDS {
        let scheme = Scheme::new(kind, 64).unwrap();
        let arrays = [1, 2].map(|seed| random_data(&scheme, &mut Rng::new(seed)));
        let faults = &faults[..scheme.tracks().min(2)];
        let mut once = filled(scheme, &arrays);
        assert_refused(once.read(faults), "double shift");
        assert_eq!(once.read(&[]).as_ref(), Ok(&arrays[1]));
        let mut twice = filled(scheme.with_reread(Reread::AfterDoubleShift), &arrays);
        assert_eq!([twice.read(faults).unwrap(), twice.read(&[]).unwrap()], arrays);
        assert_eq!(scheme.shown_offset(scheme.encode(&arrays[0]).unwrap()[0] >> 2), 2);
    }
}

#[test]
fn erasures_solve_three_tracks_that_defeat_the_paper() {
    let paper = Scheme::new(SchemeKind::Fc2, 64).unwrap();
    let arrays = [random_data(&paper, &mut Rng::new(3))];
    let mut faults = vec![Faults::NONE; 72];
    faults[0] = Faults::NONE.skip(3).skip(40);
    faults[30] = Faults::NONE.flip(20);
    // This one is repaired wrongly, and erased only in the second attempt.
    faults[71] = Faults::NONE.skip(50).flip(20);
    assert_refused(filled(paper, &arrays).read(&faults), "more than one error");
    let erasure = paper.with_decoder(Decoder::Erasure).unwrap();
    assert_eq!(filled(erasure, &arrays).read(&faults).as_ref(), Ok(&arrays[0]));
}

#[test]
fn a_shifted_track_is_erased_even_if_its_checksum_is_right() {
    let scheme = Scheme::new(SchemeKind::Fc2, 64).unwrap().with_data_tracks(4).unwrap();
    let scheme = scheme.with_decoder(Decoder::Erasure).unwrap();
    let arrays = [random_data(&scheme, &mut Rng::new(4))];
    let mut right_checksums = 0;
    for (shift, flip) in (0..64).flat_map(|shift| (0..64).map(move |flip| (shift, flip))) {
        for shifted in [Faults::NONE.skip(shift), Faults::NONE.repeat(shift)] {
            let faults = [shifted.flip(flip), Faults::NONE.flip(40)];
            let mut memory = filled(scheme, &arrays);
            let bits = memory.tracks()[0].clone().read(faults[0]).unwrap();
            let moment: u128 = (1..=64).map(|place| place * (bits >> (place - 1) & 1)).sum();
            right_checksums += usize::from(moment.is_multiple_of(65));
            assert_eq!(memory.read(&faults).as_ref(), Ok(&arrays[0]), "{faults:?}");
        }
    }
    assert!(right_checksums > 50, "{right_checksums}");
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(2), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn fc2_corrects_one_ruined_track_and_detects_two(
        len in 8usize..=64, data_tracks in 1usize..=247, seed: u64, junk: [u128; 2],
    ) {
        let scheme = Scheme::new(SchemeKind::Fc2, len)?.with_data_tracks(data_tracks)?;
        let mut rng = Rng::new(seed);
        let data = random_data(&scheme, &mut rng);
        let mut words = scheme.encode(&data)?;
        words[rng.position(scheme.tracks())] = junk[0];
        prop_assert_eq!(&scheme.decode(&words)?, &data);
        prop_assert_eq!(&scheme.with_decoder(Decoder::Erasure)?.decode(&words)?, &data);
        words[rng.position(scheme.tracks())] = junk[1];
        let outcome = scheme.decode(&words);
        prop_assert!(matches!(outcome, Err(Error::Uncorrectable(_))) || outcome == Ok(data));
    }

    #[test]
    fn bits_beyond_the_word_are_ignored(len in 8usize..=64, junk: u128) {
        for kind in [SchemeKind::GreenFlag, SchemeKind::Fc1] {
            let scheme = Scheme::new(kind, len)?;
            prop_assert_eq!(scheme.decode(&[junk]), scheme.decode(&[junk % (1 << scheme.word_len())]));
        }
    }
}

#[test]
fn bad_arguments_are_refused() {
    assert_refused(Scheme::new(SchemeKind::Fc1, 7), "the least is 8");
    assert_refused(Scheme::new(SchemeKind::Fc2, usize::MAX), "the most is 64");
    let [_, fc1, fc2] = KINDS.map(|kind| Scheme::new(kind, 64).unwrap());
    assert_refused(fc1.with_data_tracks(4), "only FC2");
    assert_refused(fc2.with_data_tracks(0), "the least is 1");
    assert_refused(fc2.with_data_tracks(usize::MAX), "the most is 247");
    assert_refused(fc2.with_decoder(Decoder::Strict), "choose paper or erasure");
    assert_refused(fc2.encode(&[0; 63]), "give 64");
    assert_refused(fc2.decode(&[0; 64]), "give 72");
    assert_refused(fc1.encode(&[1 << 57]), "takes 57");
    let mut memory = filled(fc2, &[vec![9; 64]]);
    assert_refused(memory.read(&[Faults::NONE; 73]), "the most is 72");
    assert_refused(memory.read(&[Faults::NONE, Faults::NONE.flip(72)]), "the most is 71");
    assert_eq!(memory.read(&[]), Ok(vec![9; 64]));
    assert_refused(memory.read(&[]), "seek to one of them");
}
