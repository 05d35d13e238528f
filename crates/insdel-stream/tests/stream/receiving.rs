//! Several streams in one input, repeats that add up, and faults of the line.

use std::io::{Cursor, Read};
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use codes_channel::{ByteLink, Channel};
use insdel_stream::{
    Error, LineFault, Notice, Options, Reader, Receiver, Report, Unit, protect, recover,
};

use crate::support::*;

fn stream_of(len: usize, seed: u64) -> (Vec<u8>, Vec<u8>) {
    let data = random(len, seed);
    (protect(&data, &Options::new()).unwrap(), data)
}

fn flipped(stream: &[u8], rate: f64, seed: u64) -> Vec<u8> {
    Channel::new(0.0, 0.0, rate).unwrap().link(seed).transmit(stream, 256)
}

fn combined(input: &[u8], partial: bool) -> (Vec<u8>, Result<Report, Error>) {
    let mut file = Cursor::new(Vec::new());
    let result = Receiver::new(input).with_partial(partial).combine_into(&mut file);
    (file.into_inner(), result)
}

#[test]
fn another_stream_is_reported_wherever_it_stands() {
    let ((b, data), (c, other)) = (stream_of(20_000, 1), stream_of(20_000, 2));
    let (half, third) = (b.len() / 2, c.len() / 3);
    for (case, parts) in [
        ("between repeats", [&b[..], &c, &b]),
        ("inside", [&b[..half], &c, &b[half..]]),
        ("its middle, between repeats", [&b[..], &c[third..2 * third], &b]),
        ("its end, after", [&b[..], b"", &c[2 * third..]]),
    ] {
        let input = parts.concat();
        let Err(Error::SecondStream { position }) = recover(&input) else { panic!("{case}") };
        let (written, result) = combined(&input, false);
        assert!(written == data && matches!(result, Err(Error::SecondStream { .. })), "{case}");
        if parts[1] == c {
            let mut next = Vec::new();
            // The rest of the first stream follows it.
            let rest = Reader::new(&input[position as usize..]).read_to_end(&mut next).unwrap_err();
            assert!(matches!(rest.into(), Error::SecondStream { .. }), "{case}");
            assert!(next == other, "{case}");
        }
    }
}

#[test]
fn a_ruined_stream_is_not_passed_over() {
    let ((a, _), (b, _)) = (stream_of(300_000, 1), stream_of(20_000, 2));
    let mut unreadable = 0;
    for (rate, seed) in
        [3e-2, 7e-2].into_iter().flat_map(|rate| (0..6).map(move |seed| (rate, seed)))
    {
        let ruined = flipped(&a, rate, seed);
        match recover(&[&ruined[..], &b].concat()) {
            Err(Error::Lost(report)) => assert!(report.second_stream().is_some()),
            Err(Error::Unreadable { bytes }) if bytes.end <= a.len() as u64 => unreadable += 1,
            other => panic!("{rate}, {seed}: {:?}", other.map(|(_, report)| report)),
        }
        assert!(recover(&[&b[..], &ruined].concat()).is_err());
        // A ruined copy of the same stream is no other stream.
        assert!(recover(&[&ruined[..], &a].concat()).is_ok());
    }
    assert!(unreadable > 0);
    let live = protect(&random(30_000, 1), &segments_of(10_000)).unwrap();
    assert!(recover(&[&live[..], &flipped(&live, 0.1, 1)].concat()).is_ok());
}

#[test]
fn many_damaged_descriptors_leave_no_trace_of_another_stream() {
    let options = rate(2e-2).with_segment_len(1).unwrap();
    let data = random(6000, 1);
    let stream = protect(&data, &options).unwrap();
    assert!(stream.len() > 250_000 * 53);
    assert_recovers(&flipped(&stream, 1e-2, 1), &data, "two copies in five are damaged");
}

#[test]
fn a_stream_of_a_later_version_is_not_passed_over() {
    let later = codes_textbook::stream::Segment {
        version: 200,
        ..codes_textbook::stream::Segment::new(b"x", 16, 1, 4)
    };
    let (b, _) = stream_of(100, 1);
    let input = [b.clone(), later.encode(b"x"), b.clone()].concat();
    assert!(
        matches!(recover(&input), Err(Error::SecondStream { position }) if position == b.len() as u64)
    );
    let items: Vec<_> = Receiver::new(&input[..]).streams().collect();
    assert!(matches!(items[..], [Ok(_), Err(Error::LaterVersion { version: 200 }), Ok(_)]));
}

#[test]
fn segments_combine_in_any_order_and_from_any_copy() {
    let (s, data) = stream_of(9_000_000, 1);
    let holed = [&s[..3_000_000], &s[3_500_000..]].concat();
    let other_hole = [&s[..2_400_000], &s[2_900_000..]].concat();
    for (case, parts) in [
        ("a hole, then an intact copy", [&holed[..], &s]),
        ("two holes in one segment", [&holed, &other_hole]),
        ("joined late", [&s[5_000_000..], &s[..5_300_000]]),
    ] {
        let (written, result) = combined(&parts.concat(), false);
        assert_eq!(result.expect(case).data_len(), 9_000_000);
        assert!(written == data, "{case}");
    }
}

#[test]
fn the_frames_of_damaged_copies_add_up() {
    let data = random(200_000, 1);
    let s = protect(&data, &segments_of(50_000)).unwrap();
    let copies = [1, 2].map(|seed| flipped(&s, 5e-3, seed));
    assert!(copies.iter().all(|copy| combined(copy, false).1.is_err()));
    let (written, result) = combined(&copies.concat(), false);
    assert!(written == data && result.unwrap().segments() == 5);
}

#[test]
fn what_no_copy_brings_is_listed_and_left_zero() {
    let data = random(50_000, 1);
    let s = protect(&data, &segments_of(10_000)).unwrap();
    for input in [[&s[..15_000], &s[35_000..]].concat(), s[20_000..45_000].to_vec()] {
        let in_order = assert_loses(&input, &data);
        let mut expected = Vec::new();
        Reader::partial(&input[..]).read_to_end(&mut expected).unwrap_err();
        let (written, result) = combined(&input.repeat(2), true);
        let Err(Error::Lost(report)) = result else { panic!("{result:?}") };
        assert_eq!(
            (report.lost(), report.is_cut_short()),
            (in_order.lost(), in_order.is_cut_short())
        );
        assert!(written == expected);
    }
}

#[test]
fn streams_that_begin_alike_are_not_spliced() {
    let data = random(50_000, 1);
    let other = [&data[..10_000], &random(60_000, 2)].concat();
    let [a, b] = [&data, &other].map(|data| protect(data, &segments_of(10_000)).unwrap());
    let segment = a.iter().zip(&b).take_while(|(a, b)| a == b).count();
    for input in [[&a[..2 * segment], &b].concat(), [&a[..2 * segment], &b[2 * segment..]].concat()]
    {
        let report = assert_loses(&input, &data);
        assert!(report.data_len() == 20_000 && report.second_stream().is_some());
        assert!(combined(&input, true).0 == data[..20_000]);
    }
    let input = [&a[..2 * segment], &b].concat();
    let items: Vec<_> = Receiver::new(&input[..]).streams().collect();
    assert!(matches!(&items[..], [Err(Error::Lost(_)), Ok((second, _))] if *second == other));
}

#[test]
fn a_lost_live_segment_is_announced_before_the_input_ends() {
    let s = protect(&random(4000, 1), &segments_of(1000)).unwrap();
    let segment = segments_of(1000).plan(2000).unwrap().protected_len()
        - segments_of(1000).plan(1000).unwrap().protected_len();
    let segment = segment as usize;
    let input = [&s[..segment], &s[2 * segment..3 * segment]].concat();
    for combine in [false, true] {
        let (mut notices, has_ended) = (Vec::new(), AtomicBool::new(false));
        let receiver = Receiver::new(input.chain(Unplugged(&has_ended)))
            .on_notice(|notice| notices.push((notice, has_ended.load(Relaxed))));
        let result = match combine {
            true => receiver.combine_into(Cursor::new(Vec::new())),
            false => receiver.copy_to(Vec::new()),
        };
        assert!(matches!(result, Err(Error::Io(_))));
        assert_eq!(notices, [(Notice::Missing(1000..2000), false)]);
    }
}

#[test]
fn a_source_that_fails_does_not_cost_what_had_come() {
    let ((s, data), has_ended) = (stream_of(100_000, 1), AtomicBool::new(false));
    let receiver = || Receiver::new(s[..60_000].chain(Unplugged(&has_ended))).with_partial(true);
    let mut kept = Vec::new();
    assert!(matches!(receiver().copy_to(&mut kept), Err(Error::Io(_))));
    assert!(kept[..50_000] == data[..50_000]);

    let mut streams = receiver().streams();
    assert!(matches!(streams.next(), Some(Err(Error::Lost(_)))));
    assert!(streams.take_partial().unwrap()[..50_000] == data[..50_000]);
    assert!(matches!(streams.next(), Some(Err(Error::Io(_)))) && streams.next().is_none());
}

/// A source that fails, and notes that it has.
struct Unplugged<'a>(&'a AtomicBool);

impl Read for Unplugged<'_> {
    fn read(&mut self, _: &mut [u8]) -> std::io::Result<usize> {
        self.0.store(true, Relaxed);
        Err(std::io::ErrorKind::ConnectionReset.into())
    }
}

#[test]
fn faults_of_the_line_are_found_and_undone() {
    let expand = |stream: &[u8], value: u8, before: u8| -> Vec<u8> {
        stream
            .iter()
            .flat_map(|&byte| (byte == value).then_some(before).into_iter().chain([byte]))
            .collect()
    };
    for (len, options) in
        [(300_000, Options::new()), (100_000, segments_of(30_000)), (20_000, rate(1e-5))]
    {
        let data = random(len, 1);
        let s = protect(&data, &options).unwrap();
        for (fault, input) in [
            (LineFault::Inverted, s.iter().map(|byte| !byte).collect()),
            (LineFault::CrLf, expand(&s, b'\n', b'\r')),
            (LineFault::Doubled(0xFF), expand(&s, 0xFF, 0xFF)),
            (LineFault::Doubled(0x10), expand(&s, 0x10, 0x10)),
        ] {
            let report = assert_recovers(&damaged(&input, &options, 0.7, 2), &data, (len, fault));
            assert_eq!(report.line_faults(), [fault]);
        }
    }
}

#[test]
fn the_polarity_may_change_in_mid_stream() {
    let (mut s, data) = stream_of(100_000, 1);
    s[45_000..].iter_mut().for_each(|byte| *byte = !*byte);
    assert_recovers(&s, &data, "second half inverted");
}

#[test]
fn bits_may_slip_in_the_order_of_a_uart() {
    let (data, options) = (random(100_000, 1), Options::new().with_unit(Unit::Bit));
    let reversed = |bytes: Vec<u8>| bytes.into_iter().map(u8::reverse_bits).collect::<Vec<_>>();
    let s = protect(&data, &options.with_lsb_first(true)).unwrap();
    assert!(s == reversed(protect(&data, &options).unwrap()));

    let mut link = ByteLink::bits(&Channel::new(8e-5, 4e-5, 0.0).unwrap(), 1).with_lsb_first(true);
    let slipped = link.transmit(&s);
    assert!(
        slipped
            == reversed(
                ByteLink::bits(&Channel::new(8e-5, 4e-5, 0.0).unwrap(), 1).transmit(&reversed(s))
            )
    );
    assert!(assert_recovers(&slipped, &data, "slipped").deletions() > 30);
    assert_recovers(&slipped.iter().map(|byte| !byte).collect::<Vec<_>>(), &data, "and inverted");
}

#[test]
fn a_seven_bit_link_is_named() {
    let (s, _) = stream_of(20_000, 1);
    let with_parity = |byte: u8| byte & 0x7F | ((byte & 0x7F).count_ones() as u8 & 1) << 7;
    for map in [|byte| byte & 0x7F, |byte| byte | 0x80, with_parity] {
        assert!(matches!(
            recover(&s.iter().copied().map(map).collect::<Vec<_>>()),
            Err(Error::SevenBits)
        ));
    }
    let text: Vec<u8> = random(MIB, 1).iter().map(|byte| byte & 0x7F).collect();
    assert!(matches!(recover(&text), Err(Error::NotAStream { .. })));
}

#[test]
fn a_failure_estimates_the_rate_and_its_options_cover_it() {
    let data = random(300_000, 1);
    let s = protect(&data, &Options::new()).unwrap();
    let bursts = rate(1e-3).with_burst(6).unwrap();
    for link in [rate(3e-3), rate(1e-2), rate(2.5e-2), bursts] {
        let report = assert_loses(&damaged(&s, &link, 1.0, 1), &data);
        let diagnosis = report.diagnosis().unwrap();
        assert!((0.8..1.25).contains(&(diagnosis.error_rate() / link.error_rate())), "{diagnosis}");
        assert!((0.9e-3..1.1e-3).contains(&diagnosis.planned_rate()), "{diagnosis}");
        let again = protect(&data, &diagnosis.options().unwrap()).unwrap();
        assert_recovers(&damaged(&again, &link, 1.0, 2), &data, diagnosis);
    }
}

#[test]
fn a_failure_names_a_gap_or_swallowed_values() {
    let (s, data) = stream_of(300_000, 1);
    type Damage = fn(&[u8]) -> Vec<u8>;
    let cut: Damage = |s| damaged(&[&s[..100_000], &s[160_000..]].concat(), &rate(5e-4), 1.0, 1);
    let strip: Damage =
        |s| s.iter().copied().filter(|byte| ![0, 0x11, 0x13].contains(byte)).collect();
    for (damage, gap, values) in [(cut, 59_000..61_000, &[][..]), (strip, 0..1, &[0, 0x11, 0x13])] {
        let report = assert_loses(&damage(&s), &data);
        let diagnosis = report.diagnosis().unwrap();
        assert!(
            gap.contains(&diagnosis.gap()) && diagnosis.missing_values() == values,
            "{diagnosis}"
        );
        assert_recovers(
            &damage(&protect(&data, &diagnosis.options().unwrap()).unwrap()),
            &data,
            diagnosis,
        );
    }
    // No option helps a transfer that was broken off.
    assert_eq!(assert_loses(&s[..200_000], &data).diagnosis().unwrap().options(), None);
}
