//! Sidecars and version 2: within their budget, and far beyond it.

use std::sync::atomic::{AtomicUsize, Ordering};

use anyhow::{Result, ensure};
use codes_channel::{Channel, Report, Rng};
use insdel_stream::sidecar::{self, SEGMENT_LEN, Settings};
use insdel_stream::{Options, Unit, protect, recover};

use super::rates::{damage, damage_in_bursts};
use super::{MIB, recovers, run_trials, sample_file};

/// An error rate, its unit, the longest burst, and the most overhead in percent on 16 MiB.
pub const TARGETS: [(f64, Unit, usize, f64); 5] = [
    (1e-4, Unit::Byte, 1, 1.3),
    (1e-3, Unit::Byte, 1, 2.3),
    (1e-2, Unit::Byte, 1, 14.0),
    (1e-3, Unit::Byte, 8, 9.0),
    (1e-4, Unit::Bit, 1, 2.1),
];

fn with_gap(bytes: &[u8], rng: &mut Rng) -> Vec<u8> {
    const GAP: usize = 16 << 10;
    let start = rng.position(bytes.len() - GAP);
    [&bytes[..start], &bytes[start + GAP..]].concat()
}

/// Version 2 on `len` bytes, at 1.2 times the planned rate and with a gap.
pub fn compact(target: (f64, Unit, usize, f64), len: usize, seeds: usize) -> Result<Report> {
    let (rate, unit, burst, percent) = target;
    let options = Options::new().with_compact(true).with_unit(unit);
    let options = options.with_error_rate(rate)?.with_burst(burst)?;
    let overhead = 100.0 * options.plan(16 * MIB as u64)?.overhead();
    ensure!(overhead <= percent, "the overhead is {overhead:.2}%");
    let data = sample_file(len, 1);
    let stream = protect(&data, &options)?;
    Ok(run_trials(seeds, |seed| {
        let torn = with_gap(&stream, &mut Rng::new(seed as u64));
        recovers(&damage_in_bursts(&torn, 1.2 * rate, unit, burst, seed)?, &data).map(drop)
    }))
}

/// A sidecar of at most this `percent` against 1,000 edits in each segment, and a gap. The edits fall within a whole
/// segment, a sixteenth of one, or 16 KiB. Each replaces a byte by up to three, or by none.
pub fn thousand_edits(
    settings: Settings,
    percent: usize,
    len: usize,
    seeds: usize,
) -> Result<Report> {
    let data = sample_file(len, 2);
    let small = sidecar::sketch(&data, &settings)?;
    ensure!(small.len() <= len * percent / 100, "the sidecar has {} bytes", small.len());
    Ok(run_trials(3 * seeds, |trial| {
        let (mut rng, mut copy) = (Rng::new(trial as u64), Vec::new());
        let span = SEGMENT_LEN >> (trial % 3 * 4);
        for segment in data.chunks(SEGMENT_LEN) {
            let start = rng.position(segment.len() - span + 1);
            let mut places: Vec<_> = (0..1000).map(|_| start + rng.position(span)).collect();
            places.sort_unstable();
            let mut copied = 0;
            for place in places {
                copy.extend(&segment[copied.min(place)..place]);
                let gained = rng.position(4);
                copy.extend(rng.word::<[u8]>(gained, 256));
                copied = place + 1;
            }
            copy.extend(&segment[copied..]);
        }
        let repaired = sidecar::repair(&with_gap(&copy, &mut rng), &small);
        let is_right = repaired.map_err(|error| error.to_string())?.0 == data;
        if is_right { Ok(()) } else { Err("wrong data".into()) }
    }))
}

/// Ruins a copy, a sidecar or a stream in turn, by noise and by a cut or a swap with what belongs to
/// another version of the file.
pub fn ruined(trials: usize) -> Result<Report> {
    let mut versions = Vec::new();
    let mut data = sample_file(20_000, 3);
    for _ in 0..2 {
        data.iter_mut().step_by(150).for_each(|byte| *byte ^= 1);
        let small = sidecar::sketch(&data, &Settings::for_edits(16))?;
        versions.push([data.clone(), small, protect(&data, &Options::new().with_compact(true))?]);
    }
    let ([ours, other], refused) = ([&versions[1], &versions[0]], AtomicUsize::new(0));
    let mild = Channel::new(1e-4, 1e-4, 1e-4)?;
    let report = run_trials(trials, |trial| {
        let (mut rng, part) = (Rng::new(trial as u64), trial % 3);
        let half = ours[part].len() / 2;
        let (start, len) = (rng.position(half), rng.position(half));
        let middle = if rng.below(2) == 0 { &other[part][start..start + len] } else { &[] };
        let spliced = [&ours[part][..start], middle, &ours[part][start + len..]].concat();
        let ruined = damage(&spliced, 1e-3 + 2e-2 * rng.fraction(), Unit::Byte, trial / 3)?;
        let copy = mild.link(trial as u64).transmit(&data[..], 256);
        let result = match part {
            0 => sidecar::repair(&ruined, &ours[1]).ok().map(|repaired| repaired.0),
            1 => sidecar::repair(&copy, &ruined).ok().map(|repaired| repaired.0),
            _ => recover(&ruined).ok().map(|recovered| recovered.0),
        };
        refused.fetch_add(result.is_none().into(), Ordering::Relaxed);
        if result.is_some_and(|result| result != data) { Err("wrong data".into()) } else { Ok(()) }
    });
    let refused = refused.into_inner();
    ensure!(refused > trials * 3 / 4, "the damage is too mild: {refused} of {trials} were refused");
    Ok(report)
}
