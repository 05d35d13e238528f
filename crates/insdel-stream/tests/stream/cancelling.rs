//! Long calls end when their observer asks, whenever it does.

use std::io::{self, Cursor};
use std::ops::ControlFlow::{Break, Continue};
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use insdel_stream::sidecar::{self, Settings};
use insdel_stream::{Error, Options, Progress, Receiver, Unit, measure_with_progress, protect};

use crate::support::*;

/// `call` says whether it was cancelled. That must be so exactly if its observer asked for it.
#[track_caller]
fn assert_obeys(call: impl Fn(Progress) -> bool) {
    let run = |allowed| {
        let reports = AtomicUsize::new(0);
        let observer = |_, share| {
            assert!((0.0..=1.0).contains(&share));
            if reports.fetch_add(1, Relaxed) < allowed { Continue(()) } else { Break(()) }
        };
        let is_cancelled = call(Progress::new(&observer));
        assert_eq!(is_cancelled, reports.load(Relaxed) > allowed, "after {allowed} reports");
        reports.into_inner()
    };
    let all = run(usize::MAX);
    assert!(all >= 2);
    for allowed in [0, 1, all / 3, all / 2, all - 1] {
        run(allowed);
    }
}

#[test]
fn sidecars_are_cancelled() {
    [Settings::new(), Settings::for_edits(1024)].into_iter().for_each(cancel_a_sidecar);
}

fn cancel_a_sidecar(settings: Settings) {
    let data = random(5 * MIB, 1);
    let is_cancelled = |error| matches!(error, sidecar::Error::Cancelled);
    assert_obeys(|progress| {
        let len = Some(data.len() as u64);
        sidecar::sketch_to_with_progress(&data[..], len, io::sink(), &settings, progress)
            .is_err_and(is_cancelled)
    });
    let (small, copy) = (sidecar::sketch(&data, &settings).unwrap(), &data[100_000..]);
    for repair in [false, true] {
        assert_obeys(|progress| {
            let (copy, out) = (Cursor::new(copy), io::sink());
            match repair {
                true => sidecar::repair_to_with_progress(copy, &small[..], out, progress),
                false => sidecar::repair_partial_to_with_progress(copy, &small[..], out, progress),
            }
            .is_err_and(is_cancelled)
        });
    }
}

#[test]
fn measuring_and_receiving_are_cancelled() {
    let is_cancelled = |error| matches!(error, Error::Cancelled);
    for options in [Options::new(), Options::new().with_compact(true)] {
        let sent = protect(&random(300_000, 1), &options).unwrap();
        let came = damaged(&sent, &options, 1.0, 1);
        for unit in [Unit::Byte, Unit::Bit] {
            assert_obeys(|it| {
                measure_with_progress(&sent, &came, unit, it).is_err_and(is_cancelled)
            });
        }
        assert_obeys(|progress| {
            let receiver = Receiver::new(&came[..]).with_progress(progress);
            receiver.combine_into(Cursor::new(Vec::new())).is_err_and(is_cancelled)
        });
        assert_obeys(|progress| {
            let streams = Receiver::new(&came[..]).with_progress(progress).streams();
            streams.last().unwrap().is_err_and(is_cancelled)
        });
    }
}
