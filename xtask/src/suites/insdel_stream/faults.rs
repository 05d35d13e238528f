//! Single faults at many places.

use anyhow::Result;
use codes_channel::{Edit, Report, Rng, apply};
use codes_core::{bits_from_bytes, bytes_from_bits};
use insdel_stream::{Options, Unit, protect};

use super::{MIB, recovers, run_trials, sample_file};

/// Every deletion, and at every place an insertion and a substitution of every bit or of 16 bytes.
/// The frames must repair each by themselves, with no help from the parity.
pub fn single_edits(unit: Unit, len: usize) -> Result<Report> {
    let data = sample_file(len, 1);
    let stream = protect(&data, &Options::new().with_unit(unit).with_error_rate(1e-4)?)?;
    let bits = bits_from_bytes(&stream);
    let (places, values) = if unit == Unit::Bit { (bits.len(), 2) } else { (stream.len(), 16) };
    let mut report = run_trials(places * 2 * values, |trial| {
        let (at, insert, choice) =
            (trial / (2 * values), trial % 2 == 1, (trial / 2 % values) as u64);
        let (old, change) = match unit {
            Unit::Bit => (u64::from(bits[at]), choice),
            _ => (stream[at].into(), choice * (1 + at as u64 % 17)),
        };
        let edit = match (insert, choice) {
            (true, _) => Edit::Insert(at, old ^ change),
            (false, 0) => Edit::Delete(at),
            (false, _) => Edit::Substitute(at, old ^ change),
        };
        let damaged = match unit {
            Unit::Bit => bytes_from_bits(&apply(&*bits, &[edit])),
            _ => apply(&stream[..], &[edit]),
        };
        match recovers(&damaged, &data)?.erased_frames() {
            0 => Ok(()),
            _ => Err(format!("{edit:?} erased a frame")),
        }
    });
    report.sampled = unit != Unit::Bit;
    Ok(report)
}

/// With default settings, on files that end at `count` places in a segment: 16 KiB cut, inserted
/// or repeated at the start, at the end, across the first segment's end and anywhere.
pub fn long_stretches(count: usize) -> Result<Report> {
    const GAP: usize = 16 << 10;
    let (options, mut rng, mut report) = (Options::new(), Rng::new(1), Report::default());
    let is_full = |len: &usize| options.plan(*len as u64 + 1).is_ok_and(|plan| plan.segments() > 1);
    let full = (MIB..).step_by(1024).find(is_full).unwrap_or(MIB);
    let boundary = options.plan(full as u64)?.protected_len() as usize;
    let noise = sample_file(GAP, 2);
    let ends = (0..count).map(|index| full + (1 << (index * 22 / count)) + index);
    for len in [MIB, full].into_iter().chain(ends) {
        let data = sample_file(len, len as u64);
        let stream = protect(&data, &options)?;
        let last = stream.len() - GAP;
        let starts = [0, last, (boundary - rng.position(GAP)).min(last), rng.position(last)];
        report.merge(run_trials(3 * starts.len(), |trial| {
            let (before, rest) = stream.split_at(starts[trial / 3]);
            let (stretch, after) = rest.split_at(GAP);
            let middle =
                [&[][..], &[&noise, stretch].concat(), &stretch.repeat(2)][trial % 3].to_vec();
            let recovered = recovers(&[before, &middle, after].concat(), &data);
            recovered.map(drop).map_err(|what| format!("{len} bytes: {what}"))
        }));
    }
    Ok(report)
}
