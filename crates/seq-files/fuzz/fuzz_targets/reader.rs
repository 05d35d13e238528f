//! Any bytes are read to their end without a panic, alike in any pieces, and what is called sound
//! is sound and survives being written.
#![no_main]

use std::io::{self, Read};

use libfuzzer_sys::fuzz_target;
use seq_files::{Fault, FaultKind, Format, Found, Input, Reader, Record, Syntax, Writer};

/// Compressed input may stand for any amount, and only this much of it is read.
const MAX_CONTENT: u64 = 1 << 16;

type Entry = Result<(Found, Record), Fault>;

/// Gives at most so many bytes at a time.
struct Pieces<'a>(&'a [u8], usize);

impl Read for Pieces<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = buffer.len().min(self.1);
        self.0.read(&mut buffer[..len])
    }
}

fn entries(syntax: Syntax, file: impl Read + Send) -> Vec<Entry> {
    let mut reader = match Input::new("fuzz", file) {
        Ok(input) => Reader::with_syntax(input, syntax),
        Err(fault) => return vec![Err(fault)],
    };
    let (mut record, mut entries) = (Record::default(), Vec::new());
    while let Some(found) = reader.read(&mut record).transpose() {
        reader.would_wait();
        entries.push(found.map(|found| (found, record.clone())));
    }
    entries
}

fn is_small(file: &[u8]) -> bool {
    let Ok(input) = Input::new("fuzz", file) else { return true };
    io::copy(&mut input.take(MAX_CONTENT), &mut io::sink()).ok() != Some(MAX_CONTENT)
}

fn check_bases(record: &Record) {
    let (bases, scores) = (record.sequence(), record.quality());
    assert!(bases.iter().all(|base| b"ACGTUNRYSWKMBDHV.-".contains(&base.to_ascii_uppercase())));
    assert!(scores.len() == bases.len() || scores.is_empty() && record.format() != Format::Fastq);
    let mut file = Vec::new();
    Writer::new(&mut file, Format::Fasta).unwrap().write(record.name(), bases, b"").unwrap();
    let again = entries(Syntax::bases(), &file[..]);
    assert!(matches!(&again[..], [Ok((Found::Record, again))] if again.sequence() == bases));
}

fuzz_target!(|file: &[u8]| {
    if !is_small(file) {
        return;
    }
    let words = Syntax::words().with_clusters(true).with_limit(48);
    for (syntax, has_bases) in [(Syntax::bases(), true), (words, false)] {
        let whole = entries(syntax, file);
        let lines: Vec<_> = whole.iter().flatten().map(|(_, record)| record.line()).collect();
        assert!(lines.is_sorted_by(|a, b| a < b));
        // A decompressor may drop what it unpacked in the call that fails.
        let is_packed =
            |fault: &Fault| matches!(fault.kind(), FaultKind::Damaged | FaultKind::CutShort);
        let in_pieces = entries(syntax, Pieces(file, 1 + file.len() % 7));
        let is_lost =
            |entries: &[Entry]| entries.iter().any(|entry| entry.as_ref().is_err_and(is_packed));
        assert!(whole == in_pieces || is_lost(&whole) || is_lost(&in_pieces));
        if has_bases {
            let sound = whole.iter().flatten().filter(|(found, _)| *found == Found::Record);
            sound.take(4).for_each(|(_, record)| check_bases(record));
        }
    }
});
