//! Many files at once.

use std::fs;
use std::io::{self, Cursor, Read};
use std::sync::Arc;

use seq_files::{FaultKind, Files, Source, list};

use crate::support::{COMPRESSIONS, packed, text};

fn names(files: &mut Files<'_>) -> Vec<String> {
    std::iter::from_fn(|| files.next_sound().map(|record| text(record.name()))).collect()
}

fn fastq(names: &[&str]) -> Vec<u8> {
    names.iter().flat_map(|name| format!("@{name}\nACGT\n+\nIIII\n").into_bytes()).collect()
}

/// Holds a count while it is open.
struct Counted {
    bytes: Cursor<Vec<u8>>,
    _count: Arc<()>,
}

impl Read for Counted {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.bytes.read(buffer)
    }
}

#[test]
fn among_many_files_few_are_open_and_mates_arrive_together() {
    let count = &Arc::new(());
    // All first mates come before all second ones, as from two folders.
    let files = (1..=2).flat_map(|mate| (0..618).map(move |file| (mate, file)));
    let sources = files.map(|(mate, file)| {
        Source::file("part", move || {
            assert!(Arc::strong_count(count) <= 8);
            let bytes =
                Cursor::new(fastq(&[&format!("{file}a/{mate}"), &format!("{file}b/{mate}")]));
            Ok(Counted { bytes, _count: count.clone() })
        })
    });
    let names = names(&mut Files::new(sources));
    assert_eq!(names.len(), 2 * 1236);
    assert!(
        names.chunks(2).all(|pair| pair[0] != pair[1] && pair[0].replace("/1", "/2") == pair[1])
    );
}

#[test]
fn files_that_all_start_alike_and_streams_are_read_once_each() {
    let file = fastq(&["read1", "read2"]);
    let sources = (0..41).map(|at| match at % 2 {
        0 => Source::file("file", || Ok(&file[..])),
        _ => Source::stream("pipe", &file[..]),
    });
    let mut files = Files::new(sources);
    assert_eq!(names(&mut files).len(), 82);
    assert!(files.warnings().is_empty() && files.is_at_end());
}

#[test]
fn faults_are_counted_and_cost_no_other_file() {
    let bad = [b"@x\nAC!T\n+\nIIII\n".repeat(7), fastq(&["a"])].concat();
    let padded = [packed(COMPRESSIONS[0], &fastq(&["b"])), vec![0; 99]].concat();
    let (mates, report) = (fastq(&["1", "2", "3", "4", "5", "6", "7", "a"]), "<p>\n".repeat(5000));
    let mut files = Files::new([
        Source::stream("bad\u{1b}[2J", &bad[..]),
        Source::stream("mates", &mates[..]),
        Source::stream("padded", &padded[..]),
        Source::file("gone", || io::Result::<&[u8]>::Err(io::ErrorKind::NotFound.into())),
        Source::stream("report", report.as_bytes()),
    ]);
    assert_eq!(names(&mut files).concat(), "1b234567aa");
    assert_eq!(files.unreadable().unwrap().kind(), FaultKind::Read(io::ErrorKind::NotFound));
    let warnings = files.warnings().join("\n");
    for part in [
        r"bad\u{1b}[2J: line 2, column 3: '!' is no base; that record is left out",
        "1007 bad records",
        "gone: entity not found; the file is left out",
        "the rest of the file, after 1 read, is left out",
        "report: this is no file of sequences",
    ] {
        assert!(warnings.contains(part), "{warnings}");
    }
}

#[test]
fn input_that_must_be_whole_stops_at_its_first_fault() {
    let mut files = Files::new([Source::stream("pool", &b"AC\nA!\nGG\n"[..])]);
    assert_eq!(files.next_strict().unwrap().unwrap().sequence(), b"AC");
    assert_eq!(files.next_strict().unwrap_err().kind(), FaultKind::Letter);
    assert!(files.next_strict().is_err());
    let fault = Files::new([Source::stream("pool", &b">a\n"[..])]).next_strict().unwrap_err();
    assert_eq!(fault.to_string(), "pool: line 1: the record has no bases");
}

#[test]
fn a_folder_is_listed_in_order_without_hidden_files_or_loops() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name);
    fs::create_dir_all(path("b/.cache")).unwrap();
    for name in ["c", "b/2", "b/1", "b/.cache/x", "._a", "a"] {
        fs::write(path(name), "").unwrap();
    }
    let mut expected = vec![path("a"), path("b/1"), path("b/2"), path("c")];
    #[cfg(unix)]
    {
        std::os::unix::fs::symlink(folder.path(), path("b/loop")).unwrap();
        std::os::unix::fs::symlink(path("a"), path("link")).unwrap();
        expected.push(path("link"));
    }
    assert_eq!(list(folder.path()).unwrap(), expected);
    assert_eq!(list(&path("a")).unwrap(), [path("a")]);
}
