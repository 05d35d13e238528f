//! The faults of real links and disks.

use codes_channel::{Edit, Rng};
use insdel_stream::{Options, Unit, protect};

use crate::support::*;

const GAP: usize = 16 * KIB;

#[test]
fn a_long_file_survives_each_fault_wherever_it_ends() {
    let (options, text) = (Options::new(), b"Connected.\r\n".repeat(50));
    let full = segment_len(&options);
    let boundary = options.plan(full as u64).unwrap().protected_len() as usize;
    for len in [MIB, full, full + 1, full + GAP] {
        let data = random(len, 1);
        let s = protect(&data, &options).unwrap();
        let check =
            |case: &str, parts: &[&[u8]]| assert_recovers(&parts.concat(), &data, (case, len));
        check("first byte lost", &[&s[1..]]);
        check("start lost", &[&s[GAP..]]);
        check("end lost", &[&s[..s.len() - GAP]]);
        check("text around", &[&text, &s, &text]);
        for at in [s.len() / 2, boundary.min(s.len() - GAP) - GAP / 2] {
            check("cut", &[&s[..at], &s[at + GAP..]]);
            check("noise inserted", &[&s[..at], &random(GAP, 2), &s[at..]]);
            check("zeroed", &[&s[..at], &[0; GAP], &s[at + GAP..]]);
            check("repeated", &[&s[..at + GAP], &s[at..]]);
        }
        let slips = [Edit::Delete(3), Edit::Insert(4 * len, 1), Edit::Delete(6 * len)];
        check("bits slipped", &[&with_bit_edits(&s, &slips)]);
    }
}

#[test]
fn stray_stretches_with_descriptors_do_not_mislead() {
    let options = segments_of(256 * KIB);
    let data = random(MIB, 1);
    let (s, other) =
        (protect(&data, &options).unwrap(), protect(&random(MIB, 2), &options).unwrap());
    let segment = s.len() / 4;
    for at in [0, 1000, segment / 2, segment, 2 * segment + 5000] {
        for (case, stray) in [
            ("another stream's start", &other[..GAP]),
            ("another stream's middle", &other[segment - GAP / 2..][..GAP]),
            ("another stream's end", &other[other.len() - GAP..]),
            ("this stream's start", &s[..GAP]),
            ("a later part", &s[3 * segment - GAP..][..2 * GAP]),
        ] {
            let input = [&s[..at], stray, &s[at..]].concat();
            if case.starts_with("another") {
                assert_recovers_beside_a_remnant(&input, &data, (case, at));
            } else {
                assert_recovers(&input, &data, (case, at));
            }
        }
    }
}

#[test]
fn an_aborted_transfer_and_its_repeat_make_one_stream() {
    let data = random(100 * KIB, 1);
    let s = protect(&data, &Options::new()).unwrap();
    assert_recovers(&[&s[..60 * KIB], &s[..]].concat(), &data, "sent again");
    assert_recovers(&[&s[50 * KIB..], &s[..60 * KIB]].concat(), &data, "halves swapped");
    assert_recovers(&s.repeat(2), &data, "sent twice");
}

#[test]
fn frames_may_be_moved_beyond_either_end() {
    let data = random(20_000, 1);
    let s = protect(&data, &Options::new()).unwrap();
    // The parity bears the cut, but not that stretch as well, which holds no descriptor.
    let (moved, rest) = (&s[100..2000], [&s[..100], &s[2000..10_000], &s[11_000..]].concat());
    assert_loses(&rest, &data);
    assert_recovers(&[moved, &rest].concat(), &data, "before the start");
    assert_recovers(&[&rest, moved].concat(), &data, "after the end");
}

#[test]
fn tiny_inputs_survive_the_loss_of_any_byte_or_bit() {
    for data in [&b"hello world"[..], b""] {
        let s = protect(data, &Options::new()).unwrap();
        assert!(s.len() <= 512);
        for at in 0..s.len() {
            assert_recovers(&[&s[..at], &s[at + 1..]].concat(), data, at);
        }
        for at in 0..8 * s.len() {
            assert_recovers(&with_bit_edits(&s, &[Edit::Delete(at)]), data, at);
        }
    }
}

#[test]
fn a_small_file_survives_five_bursts() {
    let data = random(3000, 1);
    let stream = protect(&data, &rate(2e-3).with_burst(3).unwrap()).unwrap();
    for seed in 0..300 {
        let (mut rng, mut stream) = (Rng::new(seed), stream.clone());
        for _ in 0..5 {
            let at = rng.position(stream.len() - 3);
            stream.drain(at..=at + rng.position(3));
        }
        assert_recovers(&stream, &data, seed);
    }
}

#[test]
fn a_link_may_drop_two_bytes_of_every_256() {
    for (len, step) in [(11, 1), (3000, 1), (MIB, 100)] {
        let data = random(len, 1);
        let stream = protect(&data, &rate(5e-3).with_burst(2).unwrap()).unwrap();
        for phase in (0..256).step_by(step) {
            let kept = stream.iter().enumerate().filter(|(at, _)| (at + phase) % 256 >= 2);
            assert_recovers(&kept.map(|(_, &byte)| byte).collect::<Vec<_>>(), &data, (len, phase));
        }
    }
}

#[test]
fn awkward_content_is_like_any_other() {
    let options = Options::new();
    let inner = protect(&random(300 * KIB, 1), &options).unwrap();
    let twice = protect(&inner, &options).unwrap();
    let line = b"the same line\n".repeat(25_000);
    for (case, data) in
        [vec![0; 300 * KIB], vec![255; 300 * KIB], line, inner, twice].iter().enumerate()
    {
        let stream = protect(data, &options).unwrap();
        assert_recovers(&damaged(&stream[8 * KIB..], &options, 1.0, 2), data, case);
    }
}

#[test]
fn a_link_may_swallow_any_one_value_whatever_the_content() {
    let options = rate(5e-3);
    for value in 0..=255 {
        let data = vec![value; 4000];
        let mut stream = protect(&data, &options).unwrap();
        let len = stream.len();
        stream.retain(|&byte| byte != value);
        assert!(len - stream.len() < 2 * len / 256, "{value} is too common");
        assert_recovers(&stream, &data, value);
    }
}

#[test]
fn a_link_may_rewrite_line_ends() {
    let data = b"\n".repeat(200 * KIB);
    let stream = protect(&data, &rate(5e-3)).unwrap();
    let lines: Vec<_> = stream.split(|&byte| byte == b'\n').collect();
    assert_recovers(&lines.join(&b"\r\n"[..]), &data, "LF to CRLF");
}

#[test]
fn frames_are_erased_no_more_often_than_the_planner_assumes() {
    let data = random(500 * KIB, 1);
    for (options, units_a_byte) in [(rate(1e-2), 1.0), (rate(1e-3).with_unit(Unit::Bit), 8.0)] {
        let stream = damaged(&protect(&data, &options).unwrap(), &options, 1.0, 3);
        let report = assert_recovers(&stream, &data, options);
        let n = options.plan(data.len() as u64).unwrap().frame_len() as f64 * units_a_byte;
        let p = options.error_rate();
        let assumed =
            (1.0 - (1.0 - p).powf(n) - n * p * (1.0 - p).powf(n - 1.0)) * report.frames() as f64;
        assert!((report.erased_frames() as f64) < assumed + 2.0 * assumed.sqrt(), "{report:?}");
    }
}

#[test]
fn the_report_counts_each_kind_of_edit() {
    let data = random(50_000, 1);
    let mut stream = protect(&data, &Options::new()).unwrap();
    for at in [40_000, 35_000, 30_000] {
        stream.remove(at);
    }
    stream.insert(20_000, 7);
    stream.insert(15_000, 7);
    stream[10_000] ^= 0x55;
    let report = assert_recovers(&stream, &data, "six edits");
    assert_eq!((report.deletions(), report.insertions(), report.substitutions()), (3, 2, 1));
    assert_eq!((report.erased_frames(), report.margin()), (0, 1.0));

    stream.drain(5000..5002);
    let parity = Options::new().plan(50_000).unwrap().parity_frames() as f64;
    assert_eq!(assert_recovers(&stream, &data, "and a burst").margin(), 1.0 - 1.0 / parity);
}
