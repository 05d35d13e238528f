//! The files that `insdel dna decode` and `dna sequence` take.

use std::fs;
use std::io::Write;
use std::process::Command;

use niffler::compression::Format as Compression;
use seq_files::{Format, Writer};

use crate::dna::{ENCODE, file, reads};
use crate::program::{Run, insdel, insdel_in};

fn packed(compression: Compression, data: &[u8]) -> Vec<u8> {
    if compression == Compression::Lzma {
        return liblzma::encode_all(data, 0).unwrap();
    }
    let mut packed = Vec::new();
    let writer = niffler::get_writer(Box::new(&mut packed), compression, niffler::Level::One);
    writer.unwrap().write_all(data).unwrap();
    packed
}

fn bases(fastq: &str) -> Vec<&str> {
    fastq.lines().skip(1).step_by(4).collect()
}

fn written(format: Format, reads: &[&str]) -> Vec<u8> {
    let mut file = Vec::new();
    let mut writer = Writer::new(&mut file, format).unwrap();
    for (number, read) in reads.iter().enumerate() {
        let scores = vec![b'I'; read.len()];
        writer.write(format!("r{number}").as_bytes(), read.as_bytes(), &scores).unwrap();
    }
    writer.finish().unwrap();
    file
}

/// Checks that the file came back, from so many reads.
#[track_caller]
fn assert_decoded(run: &Run, count: usize) {
    run.assert_fails(0, &format!(" of {count} used"));
    assert_eq!(run.stdout, file(0));
}

#[test]
fn every_format_and_compression_gives_all_its_reads() {
    let fastq = reads(&file(0), "", "");
    let reads = bases(&fastq);
    let wrap = |read: &&str| {
        let (start, rest) = read.split_at(40);
        format!("@r\n{read}\n+\n{}\n@{}\n", "I".repeat(start.len()), "I".repeat(rest.len() - 1))
    };
    let mut files = vec![reads.iter().map(wrap).collect::<String>().into_bytes()];
    files.extend([Format::Bam, Format::Sam].map(|format| written(format, &reads)));
    let (first, rest) = fastq.as_bytes().split_at(1000);
    let compressions = [Compression::Zstd, Compression::Lzma, Compression::Bzip];
    files.extend(compressions.map(|by| [packed(by, first), packed(by, rest)].concat()));
    for file in files {
        let run = insdel("dna decode", file);
        assert_decoded(&run, reads.len());
        assert!(!run.stderr.contains("warning"), "{}", run.stderr);
    }
}

#[test]
fn a_bad_record_costs_only_itself() {
    let fastq = reads(&file(0), "", "");
    let (before, after) = fastq.split_at(fastq.find("@read11\n").unwrap());
    for (bad, warning) in [
        ("@bad\nAC!T\n+\nIIII\n", "line 42, column 3: '!' is no base; that record is left out"),
        ("@bad\nACGT\n+\nIII\n", "line 41: the FASTQ record has 4 bases"),
    ] {
        let run = insdel("dna decode", [before, bad, after].concat());
        assert_decoded(&run, bases(&fastq).len());
        assert_eq!(run.stderr.matches("warning").count(), 1);
        run.assert_fails(0, warning);
    }
}

#[test]
fn a_damaged_file_costs_only_its_rest() {
    let (folder, fastq) = (tempfile::tempdir().unwrap(), reads(&file(0), "", "--coverage 8"));
    let reads = bases(&fastq);
    for (part, number) in reads.chunks(reads.len().div_ceil(8)).zip(1..) {
        let mut gzip = packed(Compression::Gzip, &written(Format::Fastq, part));
        match number {
            1 => gzip.extend([0; 512]),
            8 => gzip[500] ^= 1,
            _ => {}
        }
        fs::write(folder.path().join(format!("{number}.gz")), gzip).unwrap();
    }
    let run = insdel_in(folder.path(), "dna decode .", "");
    let whole = reads.len().div_ceil(8);
    run.assert_fails(0, &format!("the rest of the file, after {whole} reads, is left out"));
    run.assert_fails(0, "8.gz: the gzip data is");
    assert_eq!(run.stdout, file(0));
}

#[test]
#[cfg(unix)]
fn mates_are_joined_among_more_files_than_can_be_open() {
    let (folder, fastq) =
        (tempfile::tempdir().unwrap(), reads(&file(0), "", "--coverage 12 --flip 0"));
    let reads = bases(&fastq);
    let pair = |base| b"TGCA"["ACGT".find(base).unwrap()] as char;
    for mate in ["R1", "R2"] {
        fs::create_dir(folder.path().join(mate)).unwrap();
        for part in 0..618 {
            let record = |(number, read): (usize, &&str)| {
                let other: String = read.chars().rev().map(pair).collect();
                format!(
                    ">{number} {mate}\n{}\n",
                    &(if mate == "R1" { *read } else { &other })[..55]
                )
            };
            let text: String =
                reads.iter().enumerate().skip(part).step_by(618).map(record).collect();
            fs::write(folder.path().join(format!("{mate}/{part}.fa")), text).unwrap();
        }
    }
    for given in ["R1/* R2/*", "."] {
        // A lower limit than this may already hold, and does as well.
        let script = format!("ulimit -n 1024; \"$0\" dna decode {given}");
        let mut shell = Command::new("sh");
        shell.args(["-c", &script, env!("CARGO_BIN_EXE_insdel")]).current_dir(folder.path());
        let run = shell.output().unwrap();
        let stderr = String::from_utf8_lossy(&run.stderr);
        assert!(run.status.success() && stderr.contains("pairs joined"), "{stderr}");
        assert_eq!(run.stdout, file(0));
    }
    insdel_in(folder.path(), "dna decode . -o R2/7.fa --force", "").assert_fails(2, "is an input");
    fs::create_dir(folder.path().join("empty")).unwrap();
    insdel_in(folder.path(), "dna decode empty", "").assert_fails(2, "holds no files");
}

#[test]
fn what_survives_of_a_pipe_is_kept() {
    let (folder, reads) =
        (tempfile::tempdir().unwrap(), reads(&file(0), "", "--coverage 0.6 --flip 0.001"));
    let run = insdel_in(folder.path(), "dna decode -o out", &reads);
    run.assert_fails(1, "out.partial");
    assert!(!run.stderr.contains("--partial") && !folder.path().join("out").exists());
    let part = fs::read(folder.path().join("out.partial")).unwrap();
    assert_eq!(part, insdel("dna decode --partial", &reads).stdout);
}

#[test]
fn an_order_sheet_is_read_by_its_header() {
    let pool = insdel(ENCODE, file(0)).text().to_owned();
    let expected = insdel("dna sequence", &pool).stdout;
    let grouped = |strand: &str| format!("{} {}", &strand[..10], &strand[10..]);
    for (header, row) in [
        ("plate,sequence", "A,{}"),
        ("name,primer,sequence", &format!("x,{},{{}}", "ACGT".repeat(30))),
        ("sequence", "{}"),
        ("id,dna", "7,{}"),
    ] {
        for spell in [str::to_owned, grouped] {
            let rows =
                pool.lines().skip(1).step_by(2).map(|strand| row.replace("{}", &spell(strand)));
            let sheet = rows.fold(header.to_owned(), |sheet, row| sheet + "\n" + &row);
            assert!(insdel("dna sequence", sheet).stdout == expected, "{header}");
        }
    }
}

#[test]
fn a_pool_must_be_whole_and_within_the_limit() {
    let gzip = packed(Compression::Gzip, b">a\nACGT\n>b\nACGT\n");
    for (pool, cause) in [
        (&b">a\nACGT\n>b\nAC!T\n>c\nACGT\n"[..], "line 4, column 3: '!' is no base"),
        (b">a\nACGT\n>b\n", "line 3: the record has no bases"),
        (b"name,sequence\na,ACGT\nb,\n", "line 3: cell 2"),
        (&gzip[..gzip.len() - 1], "cut off"),
        (&b"A\n".repeat((1 << 24) + 1), "at most 16777216 strands"),
    ] {
        let run = insdel("dna sequence", pool);
        run.assert_fails(2, cause);
        assert!(run.stdout.is_empty());
    }
}
