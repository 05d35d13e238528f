//! Benchmarks of `racetrack-sim`.

use std::hint::black_box;
use std::process::Command;
use std::time::Instant;

use anyhow::{Result, ensure};
use benches::{Plot, Report, Scale, Target, insdel_binary};
use codes_channel::Rng;
use racetrack_sim::{Decoder, DelimiterModel, Faults, Memory, Noise, Scheme, SchemeKind, Study};

const TRIALS: u64 = 2_000_000;

/// The time for each sampled array of a whole study, on one core.
fn study_time(report: &Report, scheme: Scheme) -> Result<f64> {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build()?;
    let study = Study::new(scheme, Noise::new(1e-6, 1e-9)?)?.with_trials(TRIALS)?;
    let mut trials = 0;
    let label = format!("study of {} tracks, {}", scheme.tracks(), scheme.decoder());
    let time = report.time_slow(&label, || trials = pool.install(|| study.run()).trials());
    Ok(time / trials as f64)
}

/// The time to write and read every track of an array of random data, with two shifts and two flips.
fn whole_array_time(report: &Report, scheme: Scheme) -> Result<f64> {
    let mut rng = Rng::new(1);
    let mut memory = Memory::new(scheme);
    let (mut data, mut faults) =
        (vec![0; scheme.data_tracks()], vec![Faults::NONE; scheme.tracks()]);
    memory.push(&data)?;
    report.time(&format!("whole array of {} tracks", scheme.tracks()), || {
        data.fill_with(|| rng.below(1 << scheme.data_len()));
        black_box(scheme.encode(&data)).ok();
        faults.fill(Faults::NONE);
        for kind in [Faults::skip, Faults::repeat, Faults::flip, Faults::flip] {
            let track = &mut faults[rng.position(scheme.tracks())];
            *track = kind(*track, rng.position(scheme.word_len()));
        }
        memory.seek(0).and_then(|()| memory.read(&faults))
    })
}

fn arrays(report: &mut Report) -> Result<()> {
    let paper = Scheme::new(SchemeKind::Fc2, 64)?;
    let (mut sampled, mut whole) = (Vec::new(), Vec::new());
    for data_tracks in [4, 26, 64, 247] {
        let scheme = paper.with_data_tracks(data_tracks)?;
        sampled.push((scheme.tracks() as f64, study_time(report, scheme)?));
        whole.push((scheme.tracks() as f64, whole_array_time(report, scheme)?));
    }
    let erasure = study_time(report, paper.with_decoder(Decoder::Erasure)?)?;
    for (decoder, time) in [("paper", sampled[2].1), ("erasure", erasure)] {
        let case = format!("FC2, {decoder} decoder: one sampled array");
        match decoder {
            "paper" => report.speed(&case, time, ("all 72 tracks", whole[2].1), Target::None),
            _ => report.seconds(&case, time, Target::None),
        }
        let figure = format!("FC2, {decoder} decoder: arrays sampled on one core");
        report.checks.figure(&figure, 1e-6 / time, "million a second", Target::AtLeast(2.0));
    }
    let growth = sampled[3].1 / sampled[1].1;
    report.checks.figure(
        "Time for a sampled array of 256 tracks, over 32",
        growth,
        "",
        Target::None,
    );
    let mut plot = Plot::new(
        "FC2: time for one array against its size",
        ("tracks", Scale::Log),
        ("seconds", Scale::Log),
    );
    plot.curve("In a study: damaged tracks only", sampled);
    plot.curve("All tracks written and read", whole);
    report.plot("growth", plot);
    report.paragraph(
        "Arrays are sampled in a whole study, at P(s) = 1e-6 and P(f) = 1e-9 with shifts anywhere. \
         The baseline writes and reads every track.",
    );
    Ok(())
}

fn default_run(report: &mut Report) -> Result<()> {
    let binary = insdel_binary()?;
    let mut outputs = Vec::new();
    for threads in ["1", "2"].into_iter().take(if report.quick() { 1 } else { 2 }) {
        let start = Instant::now();
        let output =
            Command::new(&binary).args(["racetrack", "--json", "--threads", threads]).output()?;
        let label = format!("`insdel racetrack --threads {threads}`");
        report.seconds(&label, start.elapsed().as_secs_f64(), Target::AtMost(60.0));
        ensure!(output.status.success(), "{label} failed");
        outputs.push(output.stdout);
    }
    ensure!(outputs.first() == outputs.last(), "one thread and two give different numbers");
    Ok(())
}

fn main() -> Result<()> {
    let mut report = Report::new("racetrack-sim");
    arrays(&mut report)?;
    let model = DelimiterModel::shifts_and_flips(2, 1)?;
    let search = report.time("delimiters", || black_box(model).shortest(4))?;
    report.seconds("The shortest 4 delimiters for 2 shifts and 1 flip", search, Target::None);
    default_run(&mut report)?;
    report.finish()
}
