//! Transfers that broke off or were joined late: none is passed over, and what came of them is kept.

use std::io::{self, Cursor, Read};

use codes_textbook::stream::Segment;
use insdel_stream::{Error, Notice, Options, Reader, Receiver, Report, Unit, protect, sidecar};

use crate::support::*;

#[test]
fn a_remnant_of_any_length_beside_a_whole_stream_is_reported() {
    let (plain, data) = (Options::new(), random(20_000, 1));
    for options in [plain, plain.with_unit(Unit::Bit), plain.with_compact(true), segments_of(8000)]
    {
        let [b, a] = [&data, &random(20_000, 2)].map(|data| protect(data, &options).unwrap());
        for len in (53..a.len() / 2).step_by(499) {
            for remnant in [&a[..len], &a[a.len() - len..]] {
                for input in [[&b, remnant].concat(), [remnant, &b].concat()] {
                    let result = Receiver::new(&input[..]).combine_into(Cursor::new(Vec::new()));
                    assert!(result.is_err(), "{options:?}, {len}");
                    assert!(Reader::new(&input[..]).read_to_end(&mut Vec::new()).is_err());
                    assert!(Receiver::new(&input[..]).streams().any(|item| item.is_err()));
                }
            }
            for repeat in [&b[..len], &b[b.len() - len..]] {
                assert_recovers(&[repeat, &b, repeat].concat(), &data, (options, len));
            }
        }
        for input in [[&b, &a[..1500]].concat(), [&a[..1500], &b].concat()] {
            assert_recovers_beside_a_remnant(&input, &data, options);
        }
    }
}

#[test]
fn a_remnant_is_reported_on_a_port_and_if_it_begins_like_the_whole_stream() {
    let data = random(30_000, 1);
    let other = [&data[..10_000], &random(20_000, 2)].concat();
    let [b, a] = [&data, &other].map(|data| protect(data, &segments_of(10_000)).unwrap());
    let start = &a[..a.iter().zip(&b).take_while(|(a, b)| a == b).count() + 1000];
    assert_recovers_beside_a_remnant(&[start, &b].concat(), &data, "before");
    assert_recovers_beside_a_remnant(&[&b, start].concat(), &data, "after");

    let end = protect(&random(20_000, 3), &Options::new()).unwrap().split_off(22_000);
    let (line, mut received) = ([end, b].concat(), Vec::new());
    let result = Receiver::new(&line[..]).one_transmission().copy_to(&mut received);
    assert!(matches!(result, Err(Error::Unreadable { .. })) && received == data);
}

#[test]
fn reading_does_not_end_well_before_a_second_stream() {
    for len in [0, 20_000, MIB] {
        let data = random(len, 1);
        let [first, second] = [&data[..], b"more"].map(|it| protect(it, &Options::new()).unwrap());
        let input = [first, vec![0; MIB], second].concat();
        for read_len in [100, usize::MAX] {
            for new in [Reader::new, Reader::partial] {
                let mut read = Vec::new();
                let error = new(Trickle(&input, read_len)).read_to_end(&mut read).unwrap_err();
                assert!(matches!(error.into(), Error::SecondStream { .. }) && read == data);
            }
        }
    }
}

#[test]
fn a_scrap_of_another_stream_does_not_spoil_a_sidecar() {
    let data = random(20_000, 1);
    let small = sidecar::sketch(&data, &sidecar::Settings::new()).unwrap();
    let scrap = &protect(&data, &Options::new()).unwrap()[..1000];
    assert!(sidecar::repair(&data[5..], &[&small, scrap].concat()).unwrap().0 == data);
}

/// What a receiver with partial data writes in order or to a file, and the offsets that it names.
fn received(input: &[u8], to_file: bool) -> (Vec<u8>, Report, Vec<u64>) {
    let (mut out, mut starts) = (Cursor::new(Vec::new()), Vec::new());
    let receiver = Receiver::new(input).with_partial(true).on_notice(|notice| {
        starts.extend(if let Notice::StartsAt(start) = notice { Some(start) } else { None })
    });
    let result = if to_file { receiver.combine_into(&mut out) } else { receiver.copy_to(&mut out) };
    let Err(Error::Lost(report)) = result else { panic!("{result:?}") };
    (out.into_inner(), *report, starts)
}

#[test]
fn a_live_stream_that_is_joined_late_starts_with_what_came() {
    let data = lines(40_000);
    let [live, stored] = [segments_of(4000), Options::new()].map(|o| protect(&data, &o).unwrap());
    for skipped in (2000..35_000).step_by(1700) {
        let (out, report, starts) = received(&live[skipped..], false);
        let start = report.start() as usize;
        assert!(starts == [report.start()] && out == data[start..], "{skipped}");
        assert!((skipped / 2..skipped).contains(&start) && report.lost()[0].end == report.start());

        for (input, to_file) in [(&live[skipped..], true), (&stored[skipped + 5000..], false)] {
            let (out, report, starts) = received(input, to_file);
            let start = report.lost()[0].end as usize;
            assert!(starts.is_empty() && out == [&vec![0; start], &data[start..]].concat());
        }
    }
}

#[test]
fn a_live_stream_is_joined_at_any_offset() {
    const LIVE: u8 = 4;
    let offset = 1 << 40;
    let first = Segment { offset, flags: LIVE, ..Segment::new(b"one\n", 16, 2, 3) };
    let second = Segment { flags: LIVE, ..Segment::new(b"two\n", 16, 2, 3) }.after(&first);
    let first = Segment { first: second.first, ..first };
    let input = [first.encode(b"one\n"), second.after(&first).encode(b"two\n")].concat();
    for to_file in [false, true] {
        let (out, _, starts) = received(&input, to_file);
        assert_eq!((&out[..], &starts[..]), (&b"one\ntwo\n"[..], &[offset][..]));
    }
    let stored = Segment { flags: 0, ..first }.encode(b"one\n");
    assert_eq!(received(&stored, false).0, b"one\n");
    let mut streams = Receiver::new(&input[..]).with_partial(true).streams();
    assert!(streams.next().unwrap().is_err());
    assert_eq!(streams.take_partial().unwrap(), b"one\ntwo\n");
}

#[test]
fn a_follower_keeps_what_survived_of_each_lost_stream() {
    let data: Vec<_> = (0..8).map(|seed| random(100_000, seed)).collect();
    let s: Vec<_> = data.iter().map(|data| protect(data, &Options::new()).unwrap()).collect();
    // The remnants outnumber those that are told apart, so some end while a stream is under way.
    let remnants: Vec<_> = s[3..].iter().map(|stream| &stream[..3000]).collect();
    let holed = [&s[1][..40_000], &s[1][70_000..]].concat();
    let (whole, scraps) = (&s[0], remnants.concat());
    let parts =
        [&whole[..50_000], &scraps, &whole[50_000..], &whole[..60_000], &holed, &s[2][80_000..]];
    let line = parts.concat();

    let (mut streams, mut seen) =
        (Receiver::new(&line[..]).with_partial(true).streams(), Vec::new());
    while let Some(item) = streams.next() {
        let (kept, report) = match item {
            Ok(whole) => whole,
            Err(Error::Lost(report)) => (streams.take_partial().unwrap(), *report),
            Err(error) => panic!("{error}"),
        };
        let is_kept_of = |data: &Vec<u8>| {
            let (mut expected, mut end) = (data.clone(), data.len());
            for lost in report.lost().iter().map(|lost| lost.start as usize..lost.end as usize) {
                end = if lost.end == data.len() { lost.start } else { end };
                expected[lost].fill(0);
            }
            kept.len() > 2000 && kept == expected[report.start() as usize..end]
        };
        seen.push(data.iter().position(is_kept_of).unwrap());
        assert!(streams.take_partial().is_none());
    }
    seen.sort_unstable();
    assert_eq!(seen, [0, 1, 2, 3, 4, 5, 6, 7]);
}

#[test]
fn a_follower_fills_no_huge_hole() {
    let first = Segment { flags: 0, ..Segment::new(b"one", 16, 2, 3) };
    let far = Segment { offset: 1 << 30, ..Segment::new(b"two", 16, 2, 3).after(&first) };
    let line = [first.encode(b"one"), far.encode(b"two")].concat();
    let mut streams = Receiver::new(io::Cursor::new(line)).with_partial(true).streams();
    assert!(streams.next().unwrap().is_err());
    assert_eq!(streams.take_partial().unwrap(), b"one");
}
