//! The checks of `insdel-stream`. A trial is one damaged copy of a protected file.

mod faults;
mod rates;
mod sidecars;
mod sketches;

use codes_channel::Rng;
use insdel_stream::sidecar::Settings;
use insdel_stream::{Unit, recover};

use crate::suite::{Suite, run_trials};

const NAME: &str = "stream";
const MIB: usize = 1 << 20;

pub fn suite(deep: bool) -> Suite {
    let mut suite = Suite::new("insdel-stream");
    for (unit, len) in [(Unit::Byte, 300), (Unit::Bit, 1200)] {
        let len = if deep { 4 * len } else { len };
        let parameters = format!("one {unit} edit anywhere, {len} B");
        suite.trials(NAME, parameters, move || faults::single_edits(unit, len));
    }
    let seeds = if deep { 20 } else { 1 };
    for (rate, unit, overhead) in rates::TARGETS {
        let parameters = format!("{rate:e} a {unit}, 16 MiB, within {overhead}%");
        suite.trials(NAME, parameters, move || rates::within_plan(rate, unit, overhead, seeds));
    }
    let places = if deep { 40 } else { 4 };
    suite.trials(NAME, "16 KiB faults, from 1 MiB", move || faults::long_stretches(places));
    let trials = if deep { 10_000 } else { 500 };
    suite.trials(NAME, "beyond the plan: never wrong", move || rates::beyond_plan(trials));

    let mib = if deep { 16 } else { 4 };
    for target @ (rate, unit, burst, overhead) in sketches::TARGETS {
        let bursts = if burst > 1 { format!(" in bursts to {burst}") } else { String::new() };
        let parameters = format!("1.2 × {rate:e} a {unit}{bursts}, {mib} MiB, within {overhead}%");
        suite.trials("stream version 2", parameters, move || {
            sketches::compact(target, mib * MIB, seeds)
        });
    }
    for (name, settings, percent) in
        [("sidecar 1", Settings::for_edits(1024), 2), ("sidecar 2", Settings::new(), 5)]
    {
        let parameters = format!("1,000 edits a segment, {mib} MiB, within {percent}%");
        suite.trials(name, parameters, move || {
            sketches::thousand_edits(settings, percent, mib * MIB, seeds)
        });
    }
    suite.trials("sidecar 1", "ruined, with version 2: never wrong", move || {
        sketches::ruined(trials)
    });
    sidecars::add_to(&mut suite, deep);
    suite
}

/// Stretches of noise, text and zeros, as in a program.
fn sample_file(len: usize, seed: u64) -> Vec<u8> {
    let (mut rng, mut file) = (Rng::new(seed), Vec::with_capacity(len));
    while file.len() < len {
        let count = 1 + rng.position(len.min(8000) / 8 + 1);
        match rng.below(3) {
            0 => (0..count).for_each(|_| file.extend(rng.next_u64().to_le_bytes())),
            1 => file.extend(b"a line.\n".repeat(count)),
            _ => file.resize(file.len() + 8 * count, 0),
        }
    }
    file.truncate(len);
    file
}

fn recovers(stream: &[u8], data: &[u8]) -> Result<insdel_stream::Report, String> {
    let (recovered, report) = recover(stream).map_err(|error| error.to_string())?;
    if recovered == data { Ok(report) } else { Err("wrong data".into()) }
}
