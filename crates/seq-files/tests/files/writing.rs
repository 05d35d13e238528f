//! The writer.

use std::io::ErrorKind;

use seq_files::{Format, Writer};

use crate::support::{entries, text};

fn written(format: Format, names: &[&str]) -> Vec<u8> {
    let mut file = Vec::new();
    let mut writer = Writer::new(&mut file, format).unwrap();
    names.iter().for_each(|name| writer.write(name.as_bytes(), b"ACGTN", b"@I#!~").unwrap());
    writer.finish().unwrap();
    file
}

#[test]
fn every_format_reads_back() {
    for (format, expected) in [
        (Format::Lines, ":ACGTN"),
        (Format::Fasta, "a b:ACGTN"),
        (Format::Sheet, "a b:ACGTN"),
        (Format::Fastq, "a b:ACGTN:@I#!~"),
        (Format::Sam, "a:ACGTN:@I#!~"),
        (Format::Bam, "a:ACGTN:@I#!~"),
    ] {
        assert_eq!(entries(&written(format, &["a b"; 2])), [expected; 2], "{format:?}");
        assert!(entries(&written(format, &[])).is_empty(), "{format:?}");
    }
    assert_eq!(text(&written(Format::Fastq, &["a"])), "@a\nACGTN\n+\n@I#!~\n");
}

#[test]
fn names_stay_text() {
    assert_eq!(
        text(&written(Format::Fasta, &["a\nGG\u{1b}[2J\t\u{E9}"])),
        ">a\\nGG\\u{1b}[2J\t\u{E9}\nACGTN\n"
    );
    assert_eq!(
        text(&written(Format::Sheet, &["=1+1", "\"a,b"])),
        "name,sequence\n'=1+1,ACGTN\n\"\"\"a,b\",ACGTN\n"
    );
}

#[test]
fn a_pool_sheet_reads_back_whatever_its_name() {
    let sheet = |pool: &str| {
        let mut file = Vec::new();
        let mut writer = Writer::pool_sheet(&mut file, pool).unwrap();
        ["a", "b"].iter().for_each(|name| writer.write(name.as_bytes(), b"ACGT", b"").unwrap());
        writer.finish().unwrap();
        file
    };
    assert_eq!(text(&sheet("my pool")), "Pool name,Sequence\nmy pool,ACGT\nmy pool,ACGT\n");
    for pool in ["# 1", "```", "> a", "; b", "a,\"b", "a;b;c|d", "Sequence", "GATTACAGATTACA"] {
        assert_eq!(entries(&sheet(pool)), vec![format!("{pool}:ACGT"); 2]);
    }
    assert_eq!(entries(&sheet("=1+1")), ["'=1+1:ACGT"; 2]);
    assert_eq!(entries(&sheet("a\nb")), ["a\\nb:ACGT"; 2]);
}

#[test]
fn what_would_not_read_back_is_refused() {
    let mut writer = Writer::new(Vec::new(), Format::Fastq).unwrap();
    for (sequence, scores) in [("AC", "I"), ("A\nC", "III")] {
        let error = writer.write(b"a", sequence.as_bytes(), scores.as_bytes()).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::InvalidInput);
    }
}
