//! The options that a failure or `measure` suggests, followed through the same damage.

use codes_channel::{ByteLink, Channel, Rng};
use insdel_stream::{Diagnosis, Error, Options, Unit, measure, protect, recover};
use rayon::prelude::*;

use crate::support::*;

#[derive(Clone, Copy, Debug)]
enum Damage {
    /// So many stretches, which take this share of the data's length together. They are filled with
    /// a value, or else cut out.
    Holes(usize, f64, Option<u8>),
    /// The same at the start or the end.
    ZeroedStart(f64),
    ZeroedEnd(f64),
    Noise(f64),
    /// Events at a rate, with a range of lengths.
    Edits(f64, usize, usize),
    Dropouts(f64, usize),
    /// Lost bits at a rate, and whether the least significant is sent first.
    Slips(f64, bool),
    Swallowed(&'static [u8]),
}
use Damage::*;

impl Damage {
    fn apply(self, mut stream: Vec<u8>, data_len: usize, seed: u64) -> Vec<u8> {
        let (mut rng, end) = (Rng::new(seed), stream.len());
        let part = |share: f64| ((share * data_len as f64) as usize).min(end / 2);
        let send = |channel: Channel| channel.link(seed).transmit(&stream[..], 256);
        match self {
            Holes(count, share, fill) => {
                let len = part(share) / count;
                for _ in 0..count {
                    let at = 1 + rng.position(stream.len() - len - 1);
                    stream.splice(at..at + len, fill.map_or(Vec::new(), |value| vec![value; len]));
                }
            }
            ZeroedStart(share) => stream[..part(share)].fill(0),
            ZeroedEnd(share) => stream[end - part(share)..].fill(0),
            Noise(share) => {
                let (at, noise) = (rng.position(end - part(share)), random(part(share), !seed));
                stream[at..at + noise.len()].copy_from_slice(&noise);
            }
            Edits(rate, least, most) => {
                let channel = Channel::new(rate / 3.0, rate / 3.0, rate / 3.0).unwrap();
                return send(channel.with_burst(least..=most).unwrap());
            }
            Dropouts(rate, len) => {
                return send(
                    Channel::new(rate, 0.0, 0.0).unwrap().with_burst(len / 2..=len).unwrap(),
                );
            }
            Slips(rate, lsb_first) => {
                let link = ByteLink::bits(&Channel::new(rate, 0.0, 0.0).unwrap(), seed);
                return link.with_lsb_first(lsb_first).transmit(&stream);
            }
            Swallowed(values) => stream.retain(|byte| !values.contains(byte)),
        }
        stream
    }
}

const LINKS: &[&[Damage]] = &[
    &[Holes(1, 0.3, Some(0))],
    &[Holes(1, 0.15, Some(0xFF))],
    &[Holes(1, 0.3, None)],
    &[Holes(2, 0.3, None)],
    &[Holes(6, 0.2, Some(0))],
    &[ZeroedStart(0.3)],
    &[ZeroedEnd(0.3)],
    &[Noise(0.2)],
    &[Noise(0.6)],
    &[Edits(4e-3, 1, 1)],
    &[Edits(1.5e-2, 1, 1)],
    &[Edits(2e-3, 1, 6)],
    &[Edits(8e-3, 2, 3)],
    &[Edits(1e-3, 20, 40)],
    &[Dropouts(5e-4, 70)],
    &[Dropouts(1e-4, 1500)],
    &[Slips(5e-5, true)],
    &[Slips(5e-6, true)],
    &[Slips(3e-4, false)],
    &[Swallowed(&[0x11, 0x13])],
    &[Holes(1, 0.2, Some(0)), Edits(3e-3, 1, 1)],
    &[Holes(1, 0.2, None), Edits(1e-2, 1, 1)],
    &[Dropouts(3e-4, 70), Edits(3e-3, 1, 1)],
    &[Swallowed(&[0x11, 0x13]), Edits(1e-3, 1, 8)],
    &[Slips(1e-4, false), Holes(1, 0.1, Some(0xFF))],
];

fn transmit(link: &[Damage], data: &[u8], options: &Options, seed: u64) -> Vec<u8> {
    let stream = protect(data, options).unwrap();
    link.iter()
        .zip(10 * seed..)
        .fold(stream, |stream, (damage, seed)| damage.apply(stream, data.len(), seed))
}

fn diagnose(stream: &[u8]) -> Option<Diagnosis> {
    let Err(Error::Lost(report)) = recover(stream) else { return None };
    report.diagnosis().cloned()
}

#[test]
fn the_options_of_a_failure_work_on_the_same_link() {
    let (plain, compact) = (Options::new(), Options::new().with_compact(true));
    let settings = [
        (6000, plain),
        (60_000, plain),
        (600_000, plain),
        (100_000, plain.with_unit(Unit::Bit)),
        (60_000, compact),
        (600_000, compact),
        (100_000, segments_of(4096)),
        (300_000, segments_of(64 * KIB)),
    ];
    let cases: Vec<_> = LINKS.iter().flat_map(|link| settings.map(|it| (*link, it))).collect();
    let is_advised = |&(seed, (link, (len, options))): &(usize, (&[Damage], (usize, Options)))| {
        let (data, seed) = (random(len, seed as u64), seed as u64);
        let Some(diagnosis) = diagnose(&transmit(link, &data, &options, seed)) else {
            return false;
        };
        let Some(better) = diagnosis.options() else { return false };
        let case = format!("{link:?}, {len}, {options:?}: {diagnosis} {:?}", better.arguments());
        assert_recovers(&transmit(link, &data, &better, seed), &data, case);
        true
    };
    let advised = cases.par_iter().copied().enumerate().filter(is_advised).count();
    assert!(4 * advised > 3 * cases.len(), "{advised} of {}", cases.len());
}

#[test]
fn the_options_of_measure_work_on_the_same_link() {
    let follow = |(seed, link): (usize, &&[Damage])| {
        let (data, seed) = (random(100_000, 1), seed as u64);
        let sent = protect(&data, &Options::new()).unwrap();
        let received = transmit(link, &data, &Options::new(), seed);
        let measured =
            measure(&sent, &received, Unit::Byte).or_else(|_| measure(&sent, &received, Unit::Bit));
        let measured = measured.unwrap();
        for options in [measured.options().unwrap()].into_iter().chain(measured.compact_options()) {
            assert_recovers(&transmit(link, &data, &options, seed), &data, (link, options));
        }
    };
    LINKS.par_iter().enumerate().for_each(follow);
}

#[test]
fn a_hole_of_zeros_is_named_wherever_it_lies_and_its_gap_works() {
    const HOLE: usize = 320 * KIB;
    for (len, compact) in [(MIB, false), (MIB, true), (5 * MIB, false), (5 * MIB, true)] {
        let (data, options) = (random(len, 1), Options::new().with_compact(compact));
        let stream = protect(&data, &options).unwrap();
        let first =
            options.plan(len.min(if compact { 4 * MIB } else { segment_len(&options) }) as u64);
        let boundary =
            (first.unwrap().protected_len() as usize - HOLE / 2).min(stream.len() - HOLE);
        [0, 4096, len / 3, boundary, stream.len() - HOLE].into_par_iter().for_each(|at| {
            let zeroed = |mut stream: Vec<u8>| {
                stream[at..at + HOLE].fill(0);
                stream
            };
            let diagnosis = diagnose(&zeroed(stream.clone())).unwrap();
            let case = format!("{len}, {compact}, {at}: {diagnosis}");
            assert!(case.contains("in a row were overwritten with 0x00"), "{case}");
            assert!(diagnosis.gap().abs_diff(HOLE) < HOLE / 20, "{case}");
            assert!(diagnosis.missing_values().is_empty(), "{case}");
            let better = diagnosis.options().expect(&case);
            assert_recovers(&zeroed(protect(&data, &better).unwrap()), &data, case);
        });
    }
}

#[test]
fn a_transfer_that_broke_off_gets_no_options_though_noise_follows() {
    let (data, noise) = (random(200_000, 1), random(300_000, 2));
    for options in [Options::new(), Options::new().with_compact(true), segments_of(30_000)] {
        let s = protect(&data, &options).unwrap();
        for heard in [s[..90_000].to_vec(), [&s[..90_000], &noise].concat(), s[90_000..].to_vec()] {
            let diagnosis = diagnose(&heard).unwrap();
            assert!(diagnosis.is_broken_off() && diagnosis.options().is_none(), "{diagnosis}");
        }
    }
}

#[test]
fn slips_in_the_other_bit_order_are_named_and_left_to_measure() {
    let data = random(200_000, 1);
    let (plain, bits) = (Options::new(), Options::new().with_unit(Unit::Bit));
    let cases = [(plain, true), (bits, true), (bits.with_lsb_first(true), false)];
    for ((options, lsb_first), rate) in cases.into_iter().flat_map(|it| [(it, 5e-5), (it, 3e-6)]) {
        let link = [Slips(rate, lsb_first)];
        let received = transmit(&link, &data, &options, 1);
        let diagnosis = diagnose(&received).unwrap();
        assert!(diagnosis.slips_in_other_order() && diagnosis.options().is_none(), "{diagnosis}");
        let link = measure(&protect(&data, &options).unwrap(), &received, Unit::Bit).unwrap();
        assert_eq!(link.options().unwrap().is_lsb_first(), lsb_first);
    }
}

#[test]
fn measure_finds_one_slipped_bit_without_being_asked() {
    let sent = random(50_000, 1);
    let received = with_bit_edits(&sent, &[codes_channel::Edit::Delete(200_003)]);
    let link = measure(&sent, &received, Unit::Byte).unwrap();
    assert!(link.to_string().contains("--unit bit --error-rate") && link.unit() == Unit::Byte);
    assert!(link.options().unwrap().arguments().contains(&"--msb-first".into()));
}
