//! What may happen to the files of a folder.

use std::collections::BTreeMap;

use codes_channel::Rng;
use insdel_stream::sidecar::{Condition, Error, Report, repair};

use super::{Memory, lost, restored, sketched};
use crate::support::*;

type Named = BTreeMap<String, Vec<u8>>;

/// Text and noise in turn, of about 4 MiB.
fn files() -> Named {
    let (mut rng, text) = (Rng::new(1), lines(8 * MIB));
    let file = |number: usize| {
        let len = 1 + rng.position(8000);
        let bytes = if number.is_multiple_of(2) {
            text[8000 * number..][..len].to_vec()
        } else {
            random(len, number as u64)
        };
        (format!("part {}/{number}", number % 7), bytes)
    };
    (0..1000).map(file).collect()
}

#[track_caller]
fn assert_repairs(change: impl FnOnce(&mut Named)) -> Report {
    let (mut copy, whole) = (files(), Memory::of(files()));
    change(&mut copy);
    let (report, out) = restored(&Memory::of(copy), &sketched(&whole), false);
    let report = report.unwrap();
    assert!(out == whole);
    report
}

fn conditions(report: &Report) -> Vec<(&str, Condition)> {
    report
        .files()
        .iter()
        .map(|file| (str::from_utf8(file.name()).unwrap(), file.condition()))
        .collect()
}

#[test]
fn each_file_is_reported_for_what_happened_to_it() {
    let report = assert_repairs(|copy| {
        copy.get_mut("part 0/7").unwrap().insert(0, 1);
        copy.get_mut("part 1/1").unwrap().truncate(9);
        copy.remove("part 2/2");
        let moved = copy.remove("part 3/3").unwrap();
        let swapped = copy.insert("part 4/4".into(), moved).unwrap();
        copy.insert("elsewhere".into(), swapped);
        copy.insert("new".into(), b"a new file".into());
    });
    use Condition::*;
    let expected = [
        ("part 0/7", Damaged),
        ("part 1/1", Damaged),
        ("part 2/2", Missing),
        ("part 3/3", Renamed),
        ("part 4/4", Renamed),
    ];
    assert_eq!(conditions(&report), expected);
    assert_eq!(report.files()[4].found_as(), Some(&b"elsewhere"[..]));
    assert_eq!(report.extra(), [b"new"]);
    assert!(assert_repairs(|copy| drop(copy.insert("new".into(), vec![1]))).is_intact());
}

#[test]
fn renaming_and_converting_every_file_takes_no_parity() {
    let renamed = assert_repairs(|copy| {
        *copy = copy.iter().map(|(name, bytes)| (name.to_uppercase(), bytes.clone())).collect();
    });
    let converted = assert_repairs(|copy| {
        for bytes in copy.values_mut().filter(|bytes| bytes.is_ascii()) {
            *bytes = str::from_utf8(bytes).unwrap().replace('\n', "\r\n").into();
        }
    });
    assert_eq!((renamed.margin(), converted.margin()), (1.0, 1.0));
    assert!(converted.has_converted_line_ends());
}

#[test]
fn many_short_files_may_vanish_or_be_edited() {
    let mut rng = Rng::new(2);
    assert_repairs(|copy| copy.retain(|_, _| rng.below(50) > 0));
    assert_repairs(|copy| {
        copy.values_mut().for_each(|it| *it = damaged(it, &rate(3e-4), 1.0, rng.next_u64()));
    });
}

#[test]
fn a_long_file_may_be_both_renamed_and_damaged() {
    let (long, mut files) = (random(MIB, 9), files());
    let copy = Memory::of(files.clone().into_iter().chain([("other".into(), long[99..].to_vec())]));
    files.insert("long".into(), long);
    let whole = Memory::of(files);
    assert!(restored(&copy, &sketched(&whole), false).1 == whole);
}

#[test]
fn a_loss_costs_no_intact_file_and_writes_nothing_unless_asked_to() {
    let (mut copy, whole) = (files(), Memory::of(files()));
    copy.retain(|name, _| !name.ends_with('7'));
    let (copy, sidecar) = (Memory::of(copy), sketched(&whole));
    let (result, out) = restored(&copy, &sidecar, false);
    let report = lost(result);
    assert!(out.entries.is_empty());
    assert!(conditions(&report).iter().all(|(name, _)| name.ends_with('7')));

    let out = restored(&copy, &sidecar, true).1;
    let is_lost = |name| report.files().iter().any(|it| it.name() == name && !it.lost().is_empty());
    for (entry, bytes) in whole.entries.iter().zip(&whole.contents) {
        let saved = out.entries.iter().position(|it| it == entry).map(|at| &out.contents[at]);
        assert!(is_lost(entry.name()) || saved == Some(bytes));
        assert!(saved.is_none_or(|saved| saved.is_empty() || saved.iter().any(|&byte| byte > 0)));
    }
    assert!(matches!(repair(b"a file", &sidecar), Err(Error::OtherKind { is_of_folder: true })));
}
