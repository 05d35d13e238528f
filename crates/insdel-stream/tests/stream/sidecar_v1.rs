//! Sidecars of version 1: their stored form, and what may happen to a copy.

use std::io::Cursor;
use std::sync::LazyLock;

use codes_channel::{Edit, Rng};
use codes_textbook::sketch as textbook;
use insdel_stream::sidecar::{
    Error, MAX_JUNK, SEGMENT_LEN, Settings, repair, repair_partial_to, repair_to, sketch,
};
use insdel_stream::{Options, protect, recover};
use xxhash_rust::xxh3::xxh3_64;

use crate::support::*;

/// Two segments and a half, with their sidecar.
static FILE: LazyLock<(Vec<u8>, Vec<u8>)> = LazyLock::new(|| {
    let data = [lines(MIB), random(6 * MIB, 1), vec![0; MIB], random(2 * MIB + 3, 2)].concat();
    let sidecar = sketch(&data, &by_length(&data)).unwrap();
    (data, sidecar)
});

/// A sidecar as the format page defines it.
fn holding(version: u8, sketches: &[&[u8]]) -> Vec<u8> {
    let mut content = [&b"INSDELS"[..], &[version]].concat();
    for sketch in sketches {
        content.extend((sketch.len() as u32).to_be_bytes());
        content.extend(*sketch);
    }
    protect(&content, &Options::new()).unwrap()
}

#[test]
fn the_stored_sidecar_repairs_and_is_written_again() {
    let (data, sidecar) = (squares(), stored!("squares.isk"));
    let copy = [&data[9..500], b"a remark", &data[500..2000], &data[2030..]].concat();
    codes_cpu::for_each_path(|_| {
        assert_repairs(&copy, sidecar, &data);
        assert_repairs(&copy, stored!("squares-damaged.isk"), &data);
        assert!(sketch(&data, &by_length(&data)).unwrap() == sidecar);
    });
    let counts = textbook::counts(&recover(sidecar).unwrap().0[12..]);
    assert!(holding(1, &[&textbook::stored(&data, &counts)]) == sidecar);
}

#[test]
fn the_sidecar_does_not_depend_on_the_threads() {
    let (data, sidecar) = &*FILE;
    let one_thread = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
    assert!(one_thread.install(|| sketch(data, &by_length(data))).unwrap() == *sidecar);
    assert!(sidecar.len() < data.len() / 48);
    assert_eq!(xxh3_64(sidecar), 11181674311986732188, "the known answer for several segments");
}

#[test]
fn the_shortest_files_and_whole_segments_come_back() {
    for len in [0, 1, 7, 300, SEGMENT_LEN] {
        let data = random(len, 3);
        for settings in [by_length(&data), Settings::new()] {
            let sidecar = sketch(&data, &settings).unwrap();
            for copy in
                [data.clone(), [&data[..], b"!"].concat(), [b"!", &data[len / 300..]].concat()]
            {
                assert_repairs(&copy, &sidecar, &data);
            }
        }
    }
}

#[test]
fn a_lost_start_junk_and_moves_are_repaired() {
    let ((data, sidecar), mut rng) = (&*FILE, Rng::new(4));
    let mut copy = data.clone();
    for segment in copy.chunks_mut(SEGMENT_LEN) {
        segment.rotate_left(rng.position(segment.len()));
    }
    assert_repairs(&copy, sidecar, data);
    let junk = random(MAX_JUNK, 5);
    for at in [16 * KIB, SEGMENT_LEN + 999, 2 * SEGMENT_LEN] {
        assert_repairs(&[&data[16 * KIB..at], &junk, &data[at..]].concat(), sidecar, data);
    }
}

#[test]
fn text_mode_and_bit_slips_are_undone() {
    let unix = lines(SEGMENT_LEN + MIB);
    let dos = String::from_utf8(unix.clone()).unwrap().replace('\n', "\r\n").into_bytes();
    for (data, copy) in [(&unix, &dos), (&dos, &unix)] {
        let sidecar = sketch(data, &Settings::for_edits(20)).unwrap();
        assert!(assert_repairs(copy, &sidecar, data).has_converted_line_ends());
        let edited = damaged(copy, &rate(1e-6), 1.0, 6);
        assert!(assert_repairs(&edited, &sidecar, data).has_converted_line_ends());
    }
    let data = &unix[..100_000];
    let copy = with_bit_edits(data, &[Edit::Delete(8003), Edit::Insert(500_001, 1)]);
    assert!(assert_repairs(&copy, &sketch(data, &by_length(data)).unwrap(), data).has_bit_slips());
}

/// An archive with files from both systems, of which a transfer changes only some.
#[test]
fn text_with_both_kinds_of_line_end_is_repaired() {
    let unix = String::from_utf8(lines(600_000)).unwrap();
    let dos = unix.replace('\n', "\r\n");
    let mixed = |(number, (unix, dos))| if number / 3000 % 2 == 0 { unix } else { dos };
    let both = unix.split_inclusive('\n').zip(dos.split_inclusive('\n'));
    let data: String = both.enumerate().map(mixed).collect();
    let sidecar = sketch(data.as_bytes(), &by_length(data.as_bytes())).unwrap();
    for copy in [&unix, &dos] {
        let report = assert_repairs(copy.as_bytes(), &sidecar, data.as_bytes());
        assert!(report.has_converted_line_ends());
    }
}

#[test]
fn a_sidecar_for_a_rate_bears_that_rate_itself() {
    let (data, options) = (random(300_000, 7), rate(1e-2));
    let sidecar = sketch(&data, &Settings::for_error_rate(1e-2).unwrap()).unwrap();
    assert_repairs(&damaged(&data, &options, 1.2, 8), &damaged(&sidecar, &options, 1.0, 9), &data);
}

#[test]
fn a_segment_beyond_repair_does_not_cost_the_others() {
    let (data, sidecar) = &*FILE;
    let mut overwritten = data.clone();
    overwritten[5 * MIB..6 * MIB].fill(7);
    let cases = [
        (&overwritten[..], 1..2, 5 * MIB..6 * MIB),
        (&data[6 * MIB..], 0..2, 0..6 * MIB),
        (&data[..9 * MIB], 2..3, 9 * MIB..data.len()),
    ];
    for (copy, segments, absent) in cases {
        let lost = segments.start * SEGMENT_LEN..data.len().min(segments.end * SEGMENT_LEN);
        let (mut prefix, mut all) = (Vec::new(), Vec::new());
        for result in [
            repair_to(Cursor::new(copy), &sidecar[..], &mut prefix),
            repair_partial_to(Cursor::new(copy), &sidecar[..], &mut all),
        ] {
            let Err(Error::Lost(report)) = result else { panic!("no loss was reported") };
            assert_eq!(report.lost(), std::slice::from_ref(&(lost.start as u64..lost.end as u64)));
            assert_eq!(report.margin(), 0.0);
        }
        assert!(prefix == data[..lost.start] && all.len() == data.len());
        assert!(
            all[..absent.start] == data[..absent.start] && all[absent.end..] == data[absent.end..]
        );
    }
}

/// The first segment's place is taken by far more than the junk that is allowed for.
#[test]
fn segments_are_found_far_from_where_they_should_be() {
    let (data, sidecar) = &*FILE;
    let junk = vec![7; 3 * MAX_JUNK];
    let copy = [&junk, &data[SEGMENT_LEN..], &junk].concat();
    let mut out = Vec::new();
    let Err(Error::Lost(report)) = repair_partial_to(Cursor::new(copy), &sidecar[..], &mut out)
    else {
        panic!("no loss was reported");
    };
    assert_eq!(report.lost(), std::slice::from_ref(&(0..SEGMENT_LEN as u64)));
    assert!(out[SEGMENT_LEN..] == data[SEGMENT_LEN..] && !report.is_all_lost());

    let short = random(50_000, 12);
    let copy = [&junk[..2 * MAX_JUNK + MIB], &short].concat();
    assert_repairs(&copy, &sketch(&short, &by_length(&short)).unwrap(), &short);
}

#[test]
fn what_does_not_fit_is_named() {
    let data = random(50_000, 10);
    let sidecar = sketch(&data, &by_length(&data)).unwrap();
    let mut out = Vec::new();
    let other = repair_partial_to(Cursor::new(random(50_000, 11)), &sidecar[..], &mut out);
    assert!(matches!(other, Err(Error::OtherFile)) && out.is_empty());
    let with_tail = sketch(&random(SEGMENT_LEN + 100, 12), &by_length(&data)).unwrap();
    let other = repair_partial_to(Cursor::new(&data), &with_tail[..], &mut out);
    assert!(matches!(other, Err(Error::OtherFile)) && out.is_empty());
    let similar = [&data[..10_000], &random(40_000, 11)].concat();
    let similar = repair_to(Cursor::new(similar), &sidecar[..], &mut out);
    assert!(matches!(similar, Err(Error::Lost(report)) if report.is_all_lost()) && out.is_empty());

    let refusal = |sidecar: &[u8]| repair(&data, sidecar).unwrap_err().to_string();
    let content = |content: &[u8]| protect(content, &Options::new()).unwrap();
    assert!(refusal(&data).contains("no trace"));
    assert!(refusal(&content(&data)).contains("protected stream of other data"));
    assert!(refusal(&sidecar[..sidecar.len() / 2]).contains("cut short"));
    assert!(refusal(&[sidecar.clone(), holding(1, &[])].concat()).contains("more than one"));
    assert!(refusal(&holding(3, &[])).contains("later format"));
    assert!(refusal(&holding(1, &[b"IK\x01\x00\x40\x00\x00"])).contains("header"));
    assert!(refusal(&content(b"INSDELS\x01\xFF\xFF\xFF\xFF")).contains("longer than any"));
    assert!(refusal(&content(b"INSDELS\x01\x00\x00\x01\x00IK")).contains("within a record"));
}
