//! The stored form, and what a reader makes of one that breaks the rules.

use std::io::Read;
use std::time::{Duration, SystemTime};

use codes_textbook::sidecar as textbook;
use insdel_stream::sidecar::{Entry, Error, Settings, repair, sketch};
use insdel_stream::{Options, Reader, protect};
use xxhash_rust::xxh3::xxh3_64;

use super::{Memory, restored, sketched};
use crate::support::*;

/// A long shared start, a time before 1970, a name that is no text, and things that are empty.
fn small_folder() -> Memory {
    let deep = "d".repeat(250);
    let mut folder = Memory::of([
        (format!("{deep}/one name.txt"), squares()),
        (format!("{deep}/one noise.bin"), random(700, 1)),
        ("empty".into(), Vec::new()),
        ("zeros".into(), vec![0; 900]),
    ]);
    folder.entries.push(Entry::folder(*b"\xFF"));
    folder.contents.push(Vec::new());
    for (entry, number) in folder.entries.iter_mut().zip(0..) {
        let time =
            SystemTime::UNIX_EPOCH - Duration::from_secs(2) + Duration::new(number * number, 700);
        *entry = entry.clone().with_metadata(0o700 + 9 * number as u32, time);
    }
    folder
}

fn as_textbook(files: &Memory) -> Vec<textbook::Entry<'_>> {
    let nanos = |time: SystemTime| match time.duration_since(SystemTime::UNIX_EPOCH) {
        Ok(after) => after.as_nanos() as i128,
        Err(before) => -(before.duration().as_nanos() as i128),
    };
    let pairs = files.entries.iter().zip(&files.contents);
    pairs
        .map(|(it, bytes)| {
            (it.name(), it.mode() as u16, nanos(it.modified()), it.file_len().map(|_| &bytes[..]))
        })
        .collect()
}

fn holding(content: &[u8], parity: &[u8]) -> Vec<u8> {
    textbook::joined(&protect(content, &Options::new()).unwrap(), parity)
}

#[test]
fn stored_sidecars_repair_and_follow_the_format_page() {
    let file = Memory::of([(String::new(), squares())]);
    for (files, sidecar) in
        [(file, stored!("squares-2.isk")), (small_folder(), stored!("folder-2.isk"))]
    {
        let mut content = Vec::new();
        Reader::new(sidecar).read_to_end(&mut content).unwrap();
        let field = |at: usize| usize::from(u16::from_be_bytes([content[at], content[at + 1]]));
        let (expected, parity) = textbook::parts(&as_textbook(&files), [8, 10, 14].map(field));
        assert!(content == expected);
        assert!(
            textbook::joined(&sidecar[..sidecar.len() - parity.len() - 16], &parity) == sidecar
        );

        let mut copy = files.clone();
        copy.contents
            .iter_mut()
            .filter(|bytes| bytes.len() > 1000)
            .for_each(|it| it[9..400].reverse());
        codes_cpu::for_each_path(|_| {
            assert!(sketched(&files) == sidecar);
            let (report, out) = restored(&copy, sidecar, false);
            assert!(report.unwrap().is_sidecar_intact() && out == files);
        });
    }
    let (data, report) = repair(&squares()[300..], stored!("squares-2-damaged.isk")).unwrap();
    assert!(data == squares() && !report.is_sidecar_intact());
}

#[test]
fn layouts_that_our_writer_would_not_choose_are_read() {
    let data = [lines(9000), random(21_000, 2)].concat();
    for layout in [[15, 40, 3], [45, 1, 50], [105, 7, 4], [15_015, 1, 2]] {
        let (content, parity) = textbook::parts(&[(b"", 0, 0, Some(&data))], layout);
        let copy = [&data[..8800], &data[9900..]].concat();
        codes_cpu::for_each_path(|_| {
            let (repaired, report) = repair(&copy, &holding(&content, &parity)).unwrap();
            assert!(repaired == data && report.is_sidecar_intact(), "{layout:?}");
        });
    }
}

#[test]
fn several_groups_depend_on_neither_the_threads_nor_the_cpu() {
    let (data, settings) = (random(9 * MIB, 3), Settings::for_overhead(1.0).unwrap());
    let sidecar = sketch(&data, &settings).unwrap();
    assert_eq!(xxh3_64(&sidecar), 240268485385101325, "the known answer for three groups");
    let one_thread = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
    codes_cpu::for_each_path(|_| {
        assert!(one_thread.install(|| sketch(&data, &settings)).unwrap() == sidecar)
    });
    let copy = damaged(&data[..3 * MIB], &rate(1e-3), 1.0, 1);
    assert!(repair(&copy, &sidecar).unwrap().0 == data);
}

#[test]
fn a_sidecar_keeps_to_its_size_unless_the_data_is_short() {
    let data = random(5 * MIB + 1, 4);
    for share in [0.01, 0.03, 0.05, 0.2, 2.0] {
        let settings = Settings::for_overhead(share).unwrap();
        let (len, budget) =
            (sketch(&data, &settings).unwrap().len() as f64, share * data.len() as f64);
        assert!(len <= budget && (len > 0.9 * budget || share > 1.0), "{share}: {len}");
    }
    for share in [0.0, 0.001, 2.1, -1.0, f64::NAN] {
        assert!(matches!(Settings::for_overhead(share), Err(Error::Parameter(_))));
    }
    // Any length has a layout, up to the limit.
    for (bits, share) in (0..=44).zip([0.002, 0.05, 2.0].into_iter().cycle()) {
        let gap = Settings::for_overhead(share).unwrap().gap(1 << bits) as f64;
        assert!(gap >= f64::min(512.0, (1_u64 << bits) as f64), "2^{bits} bytes at {share}");
    }
}

#[test]
fn names_that_lead_outside_and_sizes_that_are_not_there_are_refused() {
    let refusal = |content: &[u8]| match restored(&small_folder(), &holding(content, &[]), false).0
    {
        Err(Error::NotASidecar { reason }) => reason,
        other => panic!("{other:?}"),
    };
    let table = |names: &[&str]| {
        // A name that ends in ! is that of a file.
        let entries = names.iter().map(|name| {
            (name.trim_end_matches('!').as_bytes(), 0, 0, name.ends_with('!').then_some(&[][..]))
        });
        refusal(&textbook::parts(&entries.collect::<Vec<_>>(), [15, 1, 1]).0)
    };
    for name in ["..", "../x!", "/etc!", "a/../../x!", "a//x!", "a/", "./x!", "a/x\0!"] {
        assert!(table(&["", "a", name]).contains("outside"), "{name}");
    }
    assert!(table(&["", "b", "a"]).contains("order") && table(&["", "a!", "a!"]).contains("order"));
    for names in [&["", "a/b!"][..], &["", "a!", "a/b!"], &["!", "a!"], &["a"]] {
        assert!(table(names).contains("no folder"), "{names:?}");
    }
    assert!(table(&[]).contains("no root") && table(&["", &"x".repeat(4097)]).contains("4,096"));

    let content = textbook::parts(&[(b"", 0, 0, Some(&squares()))], [45, 2, 1]).0;
    let with = |at: usize, bytes: &[u8]| {
        refusal(&[&content[..at], bytes, &content[at + bytes.len()..]].concat())
    };
    assert!(
        with(37, &[255; 6]).contains("16 TiB") && with(37, &[15; 6]).contains("within a record")
    );
    assert!(with(20, &[1]).contains("shares") && with(23, &[0x88]).contains("neither"));
    for (at, bytes) in
        [(8, [0, 0]), (8, [0, 30]), (10, [0, 0]), (10, [1, 1]), (12, [255; 2]), (14, [0, 0])]
    {
        assert!(with(at, &bytes).contains("out of range"), "{at}");
    }
    assert!(with(59 + 16, &[0, 38]).contains("anchor"));
    assert!(refusal(&content[..content.len() - 1]).contains("within a record"));
}
