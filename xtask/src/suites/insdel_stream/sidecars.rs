//! The default sidecar against what disks and transfers do. `--deep` takes the sizes of the guide.

use std::fs;
use std::io::Cursor;
use std::sync::atomic::{AtomicUsize, Ordering};

use anyhow::{Result, ensure};
use codes_channel::{Report, Rng};
use insdel_folder::Tree;
use insdel_stream::sidecar::{self, Settings, Sidecar};
use insdel_stream::{Progress, Unit};

use super::rates::damage;
use super::{MIB, sample_file};
use crate::suite::{Suite, run_trials};

const NAME: &str = "sidecar 2";
const KINDS: [&str; 5] = ["random", "text", "program", "CSV", "sparse"];

/// A share of the data that is cut out in each of some holes, overwritten sectors, and a rate of edits.
struct Harm {
    holes: &'static [f64],
    sectors: usize,
    rate: f64,
}

pub fn add_to(suite: &mut Suite, deep: bool) {
    // Short data has fewer rows of parity, and so bears a smaller share.
    let (mib, seeds, trials) = if deep { (64, 20, 10_000) } else { (4, 1, 300) };
    let (hole, two_holes, sectors, rate): (&[_], &[_], _, _) = match deep {
        true => (&[2.9 / 64.0], &[0.7 / 64.0; 2], 600, 2.5e-3),
        false => (&[0.03], &[0.004; 2], 24, 1e-3),
    };
    for kind in KINDS {
        let rate = if kind == "random" { rate } else { 1e-3 };
        let harms = [
            (
                format!("a hole of {:.1}%", 100.0 * hole[0]),
                Harm { holes: hole, sectors: 0, rate: 0.0 },
            ),
            (format!("{sectors} sectors"), Harm { holes: &[], sectors, rate: 0.0 }),
            (format!("edits at {rate:e}"), Harm { holes: &[], sectors: 0, rate }),
            (
                "edits and two holes".into(),
                Harm { holes: two_holes, sectors: 0, rate: if deep { 1e-3 } else { 4e-4 } },
            ),
        ];
        for (name, harm) in harms.into_iter().take(if kind == "random" { 4 } else { 3 }) {
            let parameters = format!("{name}, {mib} MiB, {kind}");
            suite.trials(NAME, parameters, move || bears(&sample(kind, mib * MIB)?, &harm, seeds));
        }
    }
    suite.trials(NAME, "any 64 KiB of a sidecar of 1 MiB", move || {
        own_holes(if deep { 128 } else { 3 })
    });
    let (files, seeds) = if deep { (10_000, 5) } else { (1000, 1) };
    suite.trials(NAME, format!("{files} files, of which some vanish"), move || {
        vanishing(files, seeds)
    });
    suite.trials(NAME, "ruined: never wrong", move || ruined(trials));
}

fn noise(rng: &mut Rng, len: usize) -> Vec<u8> {
    std::iter::repeat_with(|| rng.next_u64().to_le_bytes()).flatten().take(len).collect()
}

fn sample(kind: &str, len: usize) -> Result<Vec<u8>> {
    let (mut rng, mut data) = (Rng::new(1), Vec::with_capacity(len));
    let words: Vec<&str> =
        include_str!("../../../../docs/papers.md").split_inclusive(' ').collect();
    let program = if kind == "program" { fs::read(std::env::current_exe()?)? } else { Vec::new() };
    for step in 0_usize.. {
        match kind {
            _ if data.len() >= len => break,
            "text" => words[rng.position(words.len())..]
                .iter()
                .take(5)
                .for_each(|it| data.extend(it.bytes())),
            // Each repeat differs, or it would stand in for the others.
            "program" => {
                data.extend(program.iter().map(|byte| byte.wrapping_mul(2 * step as u8 + 1)))
            }
            "CSV" => {
                let (time, [sensor, value]) =
                    ((step / 3600, step / 60 % 60, step % 60), [8, 60].map(|it| rng.below(it)));
                data.extend(
                    format!(
                        "{}:{:02}:{:02},sensor-{sensor},{}.{},OK\n",
                        time.0,
                        time.1,
                        time.2,
                        18 + value / 10,
                        value % 10
                    )
                    .bytes(),
                );
            }
            "sparse" => {
                let [zeros, others] = [20_000, 2000].map(|most| rng.position(most));
                data.extend([vec![0; zeros], noise(&mut rng, others)].concat());
            }
            _ => data.extend(noise(&mut rng, MIB)),
        }
    }
    data.truncate(len);
    Ok(data)
}

fn cut(bytes: &mut Vec<u8>, len: usize, rng: &mut Rng) {
    let start = rng.position(bytes.len() - len + 1);
    bytes.drain(start..start + len);
}

fn repairs(copy: &[u8], small: &[u8], data: &[u8]) -> Result<(), String> {
    let repaired =
        sidecar::repair(copy, small).map_err(|error| format!("{:.200}", error.to_string()))?;
    if repaired.0 == data { Ok(()) } else { Err("wrong data".into()) }
}

fn bears(data: &[u8], harm: &Harm, seeds: usize) -> Result<Report> {
    let small = sidecar::sketch(data, &Settings::new())?;
    ensure!(small.len() <= data.len() / 20, "the sidecar has {} bytes", small.len());
    Ok(run_trials(seeds, |seed| {
        let (mut copy, mut rng) =
            (damage(data, harm.rate, Unit::Byte, seed)?, Rng::new(seed as u64));
        let mut sectors = std::collections::BTreeSet::new();
        while sectors.len() < harm.sectors {
            sectors.insert(4096 * rng.position(data.len() / 4096));
        }
        for start in sectors {
            let bytes = if seed % 2 == 0 { noise(&mut rng, 4096) } else { vec![0; 4096] };
            copy[start..start + 4096].copy_from_slice(&bytes);
        }
        harm.holes
            .iter()
            .for_each(|share| cut(&mut copy, (share * data.len() as f64) as usize, &mut rng));
        repairs(&copy, &small, data)
    }))
}

/// The hole moves through the sidecar, cut out and overwritten in turn. The copy has one too.
fn own_holes(places: usize) -> Result<Report> {
    const HOLE: usize = 64 << 10;
    let data = noise(&mut Rng::new(2), 20 * MIB + HOLE);
    let small = sidecar::sketch(&data, &Settings::new())?;
    ensure!(small.len().abs_diff(MIB) < HOLE / 8, "the sidecar has {} bytes", small.len());
    Ok(run_trials(places, |place| {
        let (mut copy, mut small) = (data.clone(), small.clone());
        // The index comes first, so the steps start short.
        let start = (small.len() - HOLE) * place.pow(2) / (places - 1).pow(2);
        small.splice(start..start + HOLE, vec![0; place % 2 * HOLE]);
        cut(&mut copy, 10 * HOLE, &mut Rng::new(place as u64));
        repairs(&copy, &small, &data)
    }))
}

/// Files with a median of 5 kB. Of 10,000, those with 3% of the bytes vanish, and of fewer 2%.
fn vanishing(count: usize, seeds: usize) -> Result<Report> {
    let (root, mut rng) = (tempfile::tempdir()?, Rng::new(3));
    let mut files = Vec::new();
    for number in 0..count {
        let normal = (0..12).map(|_| rng.fraction()).sum::<f64>() - 6.0;
        let path = root.path().join(format!("archive/box {:03}/letter {number}.txt", number / 100));
        let bytes = noise(&mut rng, (5000.0 * normal.exp()) as usize);
        path.parent().map(fs::create_dir_all).transpose()?;
        fs::write(&path, &bytes)?;
        files.push((path, bytes));
    }
    let (len, mut small) =
        (files.iter().map(|file| file.1.len()).sum::<usize>(), Cursor::new(Vec::new()));
    sidecar::sketch_files(&mut Tree::open(&root)?, &mut small, &Settings::new(), Progress::NONE)?;
    ensure!(
        small.get_ref().len() <= len * 7 / 100,
        "the sidecar has {} bytes",
        small.get_ref().len()
    );
    let (mut small, mut outcomes) = (Sidecar::open(small)?, Vec::new());
    for _ in 0..seeds {
        let mut gone = 0;
        while 100 * gone < len * if count < 10_000 { 2 } else { 3 } {
            let (path, bytes) = &files[rng.position(count)];
            gone += fs::remove_file(path).map_or(0, |()| bytes.len());
        }
        let repaired = Tree::open(&root)?.repair_in_place(&mut small, false, Progress::NONE);
        let is_whole =
            files.iter().all(|(path, bytes)| fs::read(path).is_ok_and(|found| found == *bytes));
        outcomes.push(
            repaired
                .map_err(|error| error.to_string())
                .and_then(|_| is_whole.then_some(()).ok_or("wrong data".into())),
        );
    }
    Ok(run_trials(seeds, |seed| outcomes[seed].clone()))
}

/// Ruins a copy, its sidecar or both, by noise and by a cut or a swap with what belongs to another
/// version of the file. The damage lies on both sides of what can be repaired.
fn ruined(trials: usize) -> Result<Report> {
    let (mut versions, mut data) = (Vec::new(), sample_file(60_000, 3));
    for _ in 0..2 {
        data.iter_mut().step_by(150).for_each(|byte| *byte ^= 1);
        versions.push([data.clone(), sidecar::sketch(&data, &Settings::new())?]);
    }
    let refused = AtomicUsize::new(0);
    let report = run_trials(trials, |trial| {
        let (mut rng, mut pair) = (Rng::new(trial as u64), versions[1].clone());
        for part in [0..1, 1..2, 0..2][trial % 3].clone() {
            let (ours, half) = (&pair[part], pair[part].len() / 2);
            let (start, len) = (rng.position(half), rng.position(half) >> rng.below(3));
            let middle =
                if rng.below(2) == 0 { &versions[0][part][start..start + len] } else { &[] };
            let spliced = [&ours[..start], middle, &ours[start + len..]].concat();
            pair[part] = damage(&spliced, 2e-2 * rng.fraction(), Unit::Byte, trial)?;
        }
        let result = sidecar::repair(&pair[0], &pair[1]);
        refused.fetch_add(result.is_err().into(), Ordering::Relaxed);
        match result {
            Ok((repaired, _)) if repaired != data => Err("wrong data".into()),
            Ok((_, report)) if report.is_intact() && report.is_sidecar_intact() => {
                Err("unnoticed".into())
            }
            _ => Ok(()),
        }
    });
    let refused = refused.into_inner();
    ensure!(refused > trials / 2, "the damage is too mild: {refused} of {trials} were refused");
    Ok(report)
}
