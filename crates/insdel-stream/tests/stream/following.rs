//! Links that carry one stream after another, and go quiet.

use std::collections::VecDeque;
use std::io::{self, Cursor, Read};
use std::time::Duration;

use codes_channel::Rng;
use insdel_stream::{Error, Notice, Options, Receiver, Unit, protect, recover};

use crate::support::*;

/// Bursts of bytes, each followed by a timeout. An empty burst is just the timeout.
struct Line(VecDeque<VecDeque<u8>>);

impl Line {
    fn new(bursts: &[&[u8]]) -> Self {
        Self(bursts.iter().map(|burst| burst.iter().copied().collect()).collect())
    }

    fn receiver(&mut self) -> Receiver<'_, &mut Self> {
        Receiver::new(self).with_patience(Duration::ZERO)
    }

    fn transmission(&mut self) -> Result<Vec<u8>, Error> {
        let mut data = Vec::new();
        self.receiver().one_transmission().copy_to(&mut data).map(|_| data)
    }
}

impl Read for Line {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        if self.0.pop_front_if(|burst| burst.is_empty()).is_some() {
            return Err(io::ErrorKind::TimedOut.into());
        }
        self.0.front_mut().map_or(Ok(0), |burst| burst.read(out))
    }
}

/// One transmission of `stream` after one of the things that befall them, and whether that took
/// away its first and its last descriptor.
fn mishap(stream: &[u8], options: &Options, rng: &mut Rng) -> (Vec<u8>, [bool; 2]) {
    let (at, len) = (rng.position(stream.len()), rng.position(stream.len()) >> rng.below(6));
    let (cut, noise_len) = match rng.below(10) {
        0 => (at..stream.len(), 0),
        1 => (0..len, 0),
        2 | 3 => (at..stream.len().min(at + len), 0),
        4 => (at..at, len),
        _ => (0..0, 0),
    };
    let sent =
        [&stream[..cut.start], &random(noise_len, rng.next_u64()), &stream[cut.end..]].concat();
    let heard =
        damaged(&sent, options, [0.0, 1.0, 1.0, 3.0, 10.0][rng.position(5)], rng.next_u64());
    let ends = [&stream[..53], &stream[stream.len() - 53..]];
    let lacks = ends.map(|copy| !heard.windows(53).any(|place| place == copy));
    (heard, lacks)
}

#[test]
fn of_2000_streams_each_that_is_recovered_alone_comes_once_for_each_transmission() {
    let (bits, compact) = (Options::new().with_unit(Unit::Bit), Options::new().with_compact(true));
    let choices = [Options::new(), rate(5e-3), segments_of(1500), bits, compact];
    let (mut rng, mut line, mut sent) = (Rng::new(1), Vec::new(), Vec::new());
    for number in 0..2000u32 {
        let options = choices[rng.position(choices.len())];
        let data = [
            &number.to_be_bytes()[..],
            &random(rng.position(8000) >> rng.below(8), rng.next_u64()),
        ]
        .concat();
        let stream = protect(&data, &options).unwrap();
        let mut transmissions = Vec::new();
        for _ in 0..[1, 1, 2, 3][rng.position(4)] {
            let (heard, lacks) = mishap(&stream, &options, &mut rng);
            transmissions.push((recover(&heard).is_ok(), lacks));
            line.extend(heard);
            line.extend(random(rng.position(600).saturating_sub(300), rng.next_u64()));
        }
        sent.push((data, transmissions));
    }

    let mut delivered: VecDeque<_> =
        Receiver::new(&line[..]).streams().filter_map(|item| Some(item.ok()?.0)).collect();
    let (mut alone, mut fewer, mut more) = (0, 0, 0);
    for (number, (data, transmissions)) in sent.iter().enumerate() {
        let count = std::iter::from_fn(|| delivered.pop_front_if(|next| next == data)).count();
        let whole = transmissions.iter().filter(|(is_whole, _)| *is_whole).count();
        // Nothing need mark the joint of a repeat if the descriptors there are gone. Two halves
        // then look like one transmission with a gap, and frames may count for the wrong side.
        let joints = transmissions.windows(2).map(|pair| (pair[0].1[1], pair[1].1[0]));
        let unmarked = joints.clone().filter(|&(end, start)| end && start).count();
        let blurred: usize = joints.map(|(end, start)| usize::from(end) + usize::from(start)).sum();
        let least = whole.saturating_sub(unmarked).max(whole.min(1));
        let most = transmissions.len().min(whole + blurred);
        assert!((least..=most).contains(&count), "stream {number}: {count} of {transmissions:?}");
        (alone, fewer, more) = (
            alone + whole,
            fewer + whole.saturating_sub(count),
            more + count.saturating_sub(whole),
        );
    }
    println!("{alone} recovered alone, {fewer} fewer, {more} more");
    assert!(delivered.is_empty() && alone > 2500 && 100 * (fewer + more) < alone);
}

#[test]
fn a_loop_of_single_transmissions_gets_each_message_once() {
    let messages =
        [b"first".to_vec(), b"first".to_vec(), Vec::new(), random(20_000, 1), random(5000, 2)];
    for options in [Options::new(), segments_of(2000)] {
        let streams = messages.each_ref().map(|data| protect(data, &options).unwrap());
        let torn = streams.each_ref().map(|s| damaged(&s[..s.len() - 20], &options, 1.0, 1));
        let pauses = torn.each_ref().map(Vec::as_slice);
        for mut line in
            [Line::new(&[&streams.concat()]), Line::new(&[&torn.concat()]), Line::new(&pauses)]
        {
            for message in &messages {
                assert!(line.transmission().unwrap() == *message, "{options:?}, {}", message.len());
            }
            assert!(matches!(line.transmission(), Err(Error::NotAStream { .. })));
        }
    }
}

#[test]
fn a_lost_transmission_does_not_cost_the_next() {
    let (b, c) = (protect(&random(20_000, 1), &Options::new()).unwrap(), random(20_000, 2));
    let next = protect(&c, &Options::new()).unwrap();
    for lost in [b[..b.len() * 6 / 10].to_vec(), damaged(&b, &rate(2e-2), 1.0, 1)] {
        let mut line = Line::new(&[&[&lost[..], &next.repeat(3)].concat()]);
        assert!(matches!(line.transmission(), Err(Error::Lost(_))));
        (0..3).for_each(|_| assert!(line.transmission().unwrap() == c));
    }
}

#[test]
fn a_transfer_that_breaks_off_early_is_not_passed_over() {
    let c = random(20_000, 9);
    for options in [Options::new(), segments_of(8000), Options::new().with_compact(true)] {
        let streams: Vec<_> =
            (1..8).map(|seed| protect(&random(50_000, seed), &options).unwrap()).collect();
        let (b, next) = (&streams[0], protect(&c, &options).unwrap());
        let follow = |parts: &[&[u8]]| -> String {
            let letter = |item: Result<(Vec<u8>, _), _>| match item {
                Ok((data, _)) if data == c => 'c',
                Err(Error::Lost(_)) => '-',
                other => panic!("{:?}", other.map(|(_, report)| report)),
            };
            Receiver::new(&parts.concat()[..]).streams().map(letter).collect()
        };
        for cut in [600, 2000, 7000] {
            let case = format!("{options:?}, {cut}");
            assert_eq!(follow(&[&b[..cut]]), "-", "{case}");
            assert_eq!(follow(&[&b[..cut], &next, &b[b.len() - cut..]]), "-c-", "{case}");
            assert_eq!(follow(&[&next[..cut], &next, &next[..600]]), "c", "{case}");
            let starts: Vec<_> = streams.iter().map(|stream| &stream[..cut]).collect();
            assert_eq!(follow(&[&starts.concat(), &next]), "-------c", "{case}");

            let mut line = Line::new(&[&[&b[..cut], &next].concat()]);
            assert!(matches!(line.transmission(), Err(Error::Lost(_))), "{case}");
            assert!(line.transmission().unwrap() == c, "{case}");
        }
    }
}

#[test]
fn a_broken_repeat_is_skipped_only_if_its_last_segment_shows_it_to_be_one() {
    let data = random(50_000, 1);
    let other = [&data[..20_000], &random(30_000, 2)].concat();
    let [s, alike] = [&data, &other].map(|data| protect(data, &segments_of(10_000)).unwrap());
    let follow = |parts: &[&[u8]]| -> Vec<bool> {
        let is_data = |item: Result<(Vec<u8>, _), _>| item.is_ok_and(|(it, _)| it == data);
        Receiver::new(&parts.concat()[..]).streams().map(is_data).collect()
    };
    for cut in [8000, 18_000, 30_000, 42_000] {
        let holed = [&s[..cut], &s[cut + 6000..]].concat();
        for broken in [&s[cut..], &holed] {
            assert_eq!(follow(&[&s, broken]), [true], "{cut}");
            assert_eq!(follow(&[&s, broken, &s]), [true, true], "{cut}");
        }
    }
    // The first of these cuts leave nothing that differs from a repeat.
    for cut in [8000, 18_000, 33_000] {
        assert_eq!(follow(&[&s, &alike[..cut]]), [true, false], "{cut}");
    }
    assert_eq!(follow(&[&s, &alike[30_000..]]), [true, false]);
}

#[test]
fn a_line_that_carries_only_noise_is_announced_once() {
    let (noise, s) = (random(3000, 1), protect(b"hello", &Options::new()).unwrap());
    for (bursts, expected) in
        [([&noise[..], &noise, &s], &[Notice::Noise(3000)][..]), ([&noise[..9], &s, &noise], &[])]
    {
        let (mut line, mut notices) = (Line::new(&bursts), Vec::new());
        let streams = line.receiver().on_notice(|notice| notices.push(notice)).streams();
        assert_eq!(streams.map(|item| item.unwrap().0).collect::<Vec<_>>(), [b"hello"]);
        assert_eq!(notices, expected);
    }
}

#[test]
fn a_quiet_line_is_announced_and_given_up() {
    let s = protect(&random(20_000, 1), &Options::new()).unwrap();
    let ruined = damaged(&s, &rate(0.1), 1.0, 1);
    for (heard, expected) in [(&s[..12_000], &[Notice::Quiet][..]), (&ruined, &[])] {
        let (mut line, mut notices) = (Line::new(&[heard, b"left"]), Vec::new());
        let receiver = line.receiver().one_transmission().on_notice(|notice| notices.push(notice));
        assert!(matches!(receiver.copy_to(io::sink()), Err(Error::Lost(_))));
        notices.retain(|notice| !matches!(notice, Notice::Missing(_)));
        assert_eq!((&notices[..], line.0.len()), (expected, 1));
    }
}

#[test]
fn a_follower_bears_pauses_anywhere() {
    for (len, options) in [(5, Options::new()), (3000, Options::new()), (3000, segments_of(1000))] {
        let data = random(len, 1);
        let s = protect(&data, &options).unwrap().repeat(2);
        for step in [37, 190, 1000] {
            let mut line = Line::new(&s.chunks(step).collect::<Vec<_>>());
            let items: Vec<_> = line.receiver().streams().map(|item| item.unwrap().0).collect();
            assert!(items == [data.clone(), data.clone()], "{len}, {step}: {}", items.len());
        }
    }
}

#[test]
fn a_broadcast_is_joined_late_and_a_hopeless_one_is_left() {
    let data = random(30_000, 1);
    for options in [Options::new(), segments_of(8000)] {
        let s = protect(&data, &options).unwrap();
        let mut file = Cursor::new(Vec::new());
        let mut line = Line::new(&[&s.repeat(3)[s.len() / 2..]]);
        line.receiver().one_transmission().combine_into(&mut file).unwrap();
        assert!(file.into_inner() == data && line.0[0].len() == s.len());

        let holed = [&s[..10_000], &s[18_000..]].concat();
        let mut line = Line::new(&[&holed.repeat(5)]);
        let result = line.receiver().one_transmission().combine_into(Cursor::new(Vec::new()));
        assert!(matches!(result, Err(Error::Lost(_))) && line.0[0].len() == 3 * holed.len());
    }
}

#[test]
fn an_endless_stream_still_tells_its_repeats_from_another() {
    let options = rate(0.0).with_segment_len(1).unwrap();
    let data = random(34_000, 1);
    let s = protect(&data, &options).unwrap();
    assert_recovers(&[&s[..], &s[..20_000], &s[s.len() - 20_000..]].concat(), &data, "repeats");
    let shorter = protect(&data[..33_990], &options).unwrap();
    let result = recover(
        &[&s[..], &shorter[shorter.len() - 2000..], &protect(b"x", &options).unwrap()].concat(),
    );
    assert!(matches!(result, Err(Error::SecondStream { .. })));
}
