//! Format version 2.

use std::io::Read;

use codes_channel::{Channel, Edit};
use codes_textbook::sketch as textbook;
use codes_textbook::stream::{BIT_UNIT, Segment};
use insdel_sketch::{Budget, Sketch};
use insdel_stream::{Error, Options, Reader, Receiver, Unit, measure, protect, recover};
use xxhash_rust::xxh3::xxh3_64;

use crate::support::*;

fn compact(options: Options) -> Options {
    options.with_compact(true)
}

#[test]
fn stored_streams_are_read_and_written_again_on_every_cpu_path() {
    let (data, options) = (lines(12_000), compact(Options::new()));
    let long = random(5 * MIB, 1);
    codes_cpu::for_each_path(|path| {
        assert_eq!(assert_recovers(stored!("lines-compact.isd"), &data, path).margin(), 1.0);
        let report = assert_recovers(stored!("lines-compact-damaged.isd"), &data, path);
        assert!(report.deletions() > 0 && report.insertions() > 0 && report.margin() < 1.0);
        assert!(protect(&data, &options).unwrap() == stored!("lines-compact.isd"));
        let hashes = [Options::new(), rate(1e-4).with_unit(Unit::Bit).with_burst(3).unwrap()]
            .map(|options| xxh3_64(&protect(&long, &compact(options)).unwrap()));
        assert_eq!(hashes, [0x9178A39F20699A47, 0x8AE0767D95D23B11], "{path:?}");
    });
}

#[test]
fn the_writer_agrees_with_the_document() {
    let cases = [
        (12_001, rate(1e-3), Budget::byte_rate(1.25e-3), 0),
        (30_000, rate(1e-4).with_unit(Unit::Bit), Budget::bit_rate(1.25e-4), BIT_UNIT),
        (32_769, rate(1e-3), Budget::byte_rate(1.25e-3), 0),
        (98_304, rate(1e-3), Budget::byte_rate(1.25e-3), 0),
    ];
    for (len, options, budget, unit) in cases {
        let (data, plan) = (random(len, 2), compact(options).plan(len as u64).unwrap());
        let body = vec![0; len + (len - 1) / 32_768 * 53];
        let shape = Sketch::new(&body, &budget.unwrap().with_gap(plan.gap())).unwrap().to_bytes();
        let copies =
            (plan.protected_len() as usize - body.len() - plan.frames() * plan.frame_len()) / 53;
        let segment =
            Segment::new(&data, plan.frame_len() - 9, plan.parity_frames(), 2 * copies / 3);
        let segment = Segment { flags: segment.flags | unit, ..segment }.compact(shape.len());
        let wire =
            segment.encode_compact(&data, |bare| textbook::stored(bare, &textbook::counts(&shape)));
        assert!(protect(&data, &compact(options)).unwrap() == wire, "{plan:?}");
    }
}

#[test]
fn it_is_written_only_where_it_is_smaller() {
    for options in [Options::new(), rate(1e-6), rate(5e-2), segments_of(500), segments_of(60_000)] {
        for len in [0, 1, 1000, 5000, 100_000] {
            let [plain, plan] = [options, compact(options)].map(|o| o.plan(len as u64).unwrap());
            let data = random(len, 3);
            let stream = protect(&data, &compact(options)).unwrap();
            assert_eq!(stream.len() as u64, plan.protected_len());
            match plan.version() {
                1 => assert!(stream == protect(&data, &options).unwrap()),
                _ => assert!(plan.protected_len() < plain.protected_len(), "{options:?}, {len}"),
            }
            assert_recovers(&damaged(&stream, &options, 1.0, 4), &data, (options, len));
        }
    }
}

#[test]
fn it_survives_a_quarter_more_than_its_rate_and_a_gap_anywhere() {
    let bursts = rate(1e-3).with_burst(8).unwrap();
    for options in [rate(1e-3), rate(1e-2), bursts, rate(1e-4).with_unit(Unit::Bit)] {
        let options = compact(options.with_segment_len(100_000).unwrap().with_gap(3000).unwrap());
        let data = lines(200_000);
        let stream = protect(&data, &options).unwrap();
        let first =
            options.plan(100_000).unwrap().frames() * options.plan(100_000).unwrap().frame_len();
        let gaps = [0, 50_000, 99_000, 100_000 + first / 2, 100_000 + first, stream.len() - 3000];
        for (seed, at) in (0..).zip(gaps) {
            let torn = [&stream[..at], &stream[at + 3000..]].concat();
            assert_recovers(&damaged(&torn, &options, 1.25, seed), &data, (options, at));
        }
    }
}

#[test]
fn junk_a_bit_slip_and_a_stream_within_the_data_do_no_harm() {
    let data = protect(&random(200_000, 5), &Options::new()).unwrap();
    let stream = protect(&data, &compact(Options::new())).unwrap();
    for at in [0, 100, 100_000, data.len() + 2000, stream.len() - 500, stream.len()] {
        let junk = random(50_000, 6);
        assert_recovers(&[&stream[..at], &junk, &stream[at..]].concat(), &data, at);
    }
    for at in [3, 800_003, 8 * stream.len() - 9001] {
        assert_recovers(&with_bit_edits(&stream, &[Edit::Delete(at)]), &data, at);
    }
}

#[test]
fn a_segment_beyond_repair_is_lost_whole_and_alone() {
    let (data, options) = (random(300_000, 7), compact(segments_of(100_000)));
    let stream = protect(&data, &options).unwrap();
    let (start, end) = (stream.len() / 3, 2 * stream.len() / 3);
    let noisy = damaged(&stream[start + 2000..start + 90_000], &options, 8.0, 8);
    let bad_data = [&stream[..start + 2000], &noisy, &stream[start + 90_000..]].concat();
    let bad_frames = [&stream[..start + 50_000], &stream[end - 1500..]].concat();
    for torn in [bad_data, bad_frames] {
        assert_eq!(assert_loses(&torn, &data).lost(), std::slice::from_ref(&(100_000..200_000)));
    }
}

#[test]
fn faults_of_the_line_are_undone() {
    let (data, options) = (random(150_000, 11), compact(segments_of(100_000)));
    let stream = damaged(&protect(&data, &options).unwrap(), &options, 0.5, 12);
    let mapped = |map: fn(u8) -> Vec<u8>| stream.iter().copied().flat_map(map).collect::<Vec<_>>();
    let faults: [fn(u8) -> Vec<u8>; 4] = [
        |byte| vec![!byte],
        |byte| vec![byte.reverse_bits()],
        |byte| if byte == b'\n' { b"\r\n".into() } else { vec![byte] },
        |byte| vec![byte; 1 + usize::from(byte == 0xFF)],
    ];
    for (case, fault) in faults.into_iter().enumerate() {
        assert_recovers(&mapped(fault), &data, case);
    }
}

#[test]
fn two_passages_that_are_each_beyond_repair_add_up() {
    let (data, options) = (random(100_000, 13), compact(Options::new()));
    let stream = protect(&data, &options).unwrap();
    let without = |start: usize, end: usize| [&stream[..start], &stream[end..]].concat();
    let pairs = [
        [without(10_000, 40_000), without(50_000, 80_000)],
        [stream[..70_000].to_vec(), stream[60_000..].to_vec()],
        [stream[60_000..].to_vec(), stream[..70_000].to_vec()],
        [1, 2].map(|seed| damaged(&stream, &options, 3.0, seed)),
    ];
    for (case, pair) in pairs.iter().enumerate() {
        assert!(pair.iter().all(|passage| recover(passage).is_err()), "{case}");
        assert_recovers(&pair.concat(), &data, case);
    }
}

#[test]
fn a_stream_that_breaks_off_within_its_data_is_not_passed_over() {
    let (data, options) = (random(200_000, 14), compact(Options::new()));
    let [other, whole] = [&random(1_000_000, 15), &data].map(|d| protect(d, &options).unwrap());
    // The later parts have neither the leading copies nor any frame.
    for part in [0..100_000, 1000..900_000, 500_000..566_000] {
        let input = [&other[part.clone()], &whole].concat();
        assert!(
            matches!(recover(&input), Err(Error::Lost(report)) if report.second_stream().is_some())
        );
        let streams: Vec<_> = Receiver::new(&input[..]).streams().map(Result::ok).collect();
        assert!(matches!(&streams[..], [None, Some((second, _))] if *second == data));
        let input = [&whole, &other[part]].concat();
        assert!(matches!(recover(&input), Err(Error::SecondStream { .. })));
    }
}

#[test]
fn stretches_of_the_body_may_be_repeated_or_change_places() {
    let data = random(500_000, 20);
    let s = protect(&data, &compact(Options::new())).unwrap();
    let swapped = [&s[..50_000], &s[200_000..400_000], &s[50_000..200_000], &s[400_000..]];
    assert_recovers(&swapped.concat(), &data, "swapped");
    assert_recovers(&[&s[..300_000], &s[200_000..]].concat(), &data, "repeated");
}

#[test]
fn live_data_comes_out_before_the_next_segment() {
    let (data, options) = (random(50_000, 16), compact(segments_of(25_000)));
    let stream = protect(&data, &options).unwrap();
    let first = stream.len() / 2 - options.plan(0).unwrap().protected_len() as usize / 2;
    let mut start = vec![0; 25_000];
    Reader::new(stream[..first].chain(Silent)).read_exact(&mut start).unwrap();
    assert!(start == data[..25_000]);

    struct Silent;
    impl Read for Silent {
        fn read(&mut self, _: &mut [u8]) -> std::io::Result<usize> {
            panic!("the reader waited for more");
        }
    }
}

#[test]
fn a_failure_names_options_that_would_have_worked() {
    let (data, options) = (random(MIB, 17), compact(Options::new()));
    type Link<'a> = &'a dyn Fn(&[u8]) -> Vec<u8>;
    let links: [Link; 2] = [&|stream| damaged(stream, &options, 3.0, 18), &|stream| {
        [&stream[..200_000], &stream[300_000..]].concat()
    }];
    for link in links {
        let report = assert_loses(&link(&protect(&data, &options).unwrap()), &data);
        let better = report.diagnosis().unwrap().options().unwrap();
        assert!(better.is_compact(), "{}", report.diagnosis().unwrap());
        assert_recovers(&link(&protect(&data, &better).unwrap()), &data, better);
    }
    // Frames that came well say nothing of a stretch that became noise before them.
    let mut stream = protect(&data, &options).unwrap();
    stream[200_000..300_000].copy_from_slice(&random(100_000, 19));
    assert_eq!(assert_loses(&stream, &data).diagnosis().unwrap().options(), None);
}

#[test]
fn measure_and_an_overhead_know_the_format() {
    let dropouts = Channel::new(1e-4, 0.0, 0.0).unwrap().with_burst(55..=65).unwrap();
    let transmit = |stream: &[u8], seed: u64| {
        damaged(&dropouts.link(seed).transmit(stream, 256), &rate(2e-3), 1.0, seed + 1)
    };
    let sent = random(2 * MIB, 19);
    let link = measure(&sent, &transmit(&sent, 1), Unit::Byte).unwrap();
    let options = link.compact_options().unwrap();
    assert!(link.compact_overhead() < link.overhead() && link.to_string().contains("--compact"));
    for (len, seed) in [(300_000, 3), (4 * MIB, 7)] {
        let data = random(len, seed);
        assert_recovers(&transmit(&protect(&data, &options).unwrap(), seed), &data, options);
    }
    let [plain, small] = [Options::new(), compact(Options::new())]
        .map(|base| base.with_overhead(0.1, 1 << 24).unwrap());
    assert!(small.error_rate() > 4.0 * plain.error_rate());
    assert!(small.plan(1 << 24).unwrap().overhead() <= 0.1);
}

/// The frames and the sketch are in order, but they are not of the data that the descriptor names.
#[test]
fn a_forged_segment_is_lost() {
    let (data, other) = (random(3000, 9), random(3000, 10));
    let sketch = |bare: &[u8]| textbook::stored(bare, &[5, 5, 5]);
    let segment = Segment::new(&data, 64, 3, 4).compact(sketch(&data).len());
    assert_recovers(&segment.encode_compact(&data, sketch), &data, "as the document has it");
    assert_loses(&segment.encode_compact(&other, sketch), &data);
    assert!(recover(&Segment { data_len: 0, ..segment }.encode_compact(&data, sketch)).is_err());
    assert_loses(&segment.encode_compact(&data, |bare| vec![0xFF; sketch(bare).len()]), &data);
}
