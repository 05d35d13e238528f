//! What a repair keeps of segments that it cannot save.

use std::io::Cursor;

use codes_channel::{Channel, Edit};
use insdel_stream::sidecar::{Error, SEGMENT_LEN, repair_partial_to, sketch};

use crate::support::*;

#[track_caller]
fn salvaged(copy: &[u8], data: &[u8]) -> Vec<u8> {
    let (sidecar, mut out) = (sketch(data, &by_length(data)).unwrap(), Vec::new());
    let result = repair_partial_to(Cursor::new(copy), &sidecar[..], &mut out);
    assert!(matches!(result, Err(Error::Lost(_))), "{result:?}");
    assert_eq!(out.len(), data.len());
    out
}

fn wrong(out: &[u8], data: &[u8]) -> usize {
    out.iter().zip(data).filter(|(a, b)| a != b).count()
}

fn kinds(len: usize) -> [Vec<u8>; 3] {
    let sparse = [random(len / 4, 1), vec![0; len / 2], random(len / 4, 2)].concat();
    [random(len, 3), lines(len), sparse]
}

#[test]
fn a_copy_that_was_overwritten_in_place_comes_back_as_it_is() {
    for data in [4000, 400_000].into_iter().flat_map(kinds) {
        let (len, noise) = (data.len(), random(data.len() / 8, 4));
        for (at, bytes) in [(0, &noise), (len / 9, &vec![0; len / 8]), (len - len / 8, &noise)] {
            let mut copy = data.clone();
            copy[at..at + bytes.len()].copy_from_slice(bytes);
            assert!(salvaged(&copy, &data) == copy, "{len}, {at}");
        }
    }
}

#[test]
fn zeroed_sectors_stay_the_only_wrong_bytes() {
    for seed in 0..4 {
        let data = random(SEGMENT_LEN, seed);
        let mut copy = data.clone();
        (0..6).for_each(|sector| copy[MIB + sector * 64 * KIB..][..4096].fill(0));
        assert!(salvaged(&copy, &data) == copy, "{seed}");
    }
}

#[test]
fn bytes_that_have_moved_are_put_back() {
    for (kind, data) in kinds(400_000).iter().enumerate() {
        let cut = [&data[..30_000], &data[70_000..]].concat();
        let copies = [
            data[40_000..].to_vec(),
            data[..360_000].to_vec(),
            [&cut[..10_000], &random(300_000, 5), &cut[10_000..]].concat(),
            [&cut[300_000..], &cut[..300_000]].concat(),
            with_bit_edits(&cut, &[Edit::Delete(8003)]),
            cut,
        ];
        for (case, copy) in copies.iter().enumerate() {
            let wrong = wrong(&salvaged(copy, data), data);
            assert!(wrong <= 40_100, "{kind}, {case}: {wrong}");
        }
    }
    let text = lines(400_000);
    let dos = String::from_utf8(text[40_000..].to_vec()).unwrap().replace('\n', "\r\n");
    assert!(salvaged(dos.as_bytes(), &text)[40_000..] == text[40_000..]);
}

#[test]
fn too_many_scattered_edits_cost_only_their_surroundings() {
    let data = random(400_000, 1);
    let copy = Channel::new(2e-4, 2e-4, 0.0).unwrap().link(1).transmit(&data[20_000..], 256);
    let wrong = wrong(&salvaged(&copy, &data), &data);
    assert!(wrong < data.len() / 3, "{wrong}");
}

#[test]
fn a_segment_that_is_beyond_recognition_is_taken_as_it_stands() {
    let data = random(SEGMENT_LEN + 100_000, 1);
    for ruined in [0..SEGMENT_LEN, SEGMENT_LEN..data.len()] {
        let mut copy = data.clone();
        copy[ruined].iter_mut().step_by(50).for_each(|byte| *byte ^= 1);
        assert!(salvaged(&copy, &data) == copy);
    }
}
