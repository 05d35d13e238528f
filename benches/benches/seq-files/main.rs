//! Reading FASTQ, against a loop over four lines that checks nothing.

use std::io::{BufRead, BufReader, Read, Write};

use anyhow::{Result, ensure};
use benches::{Report, Target};
use codes_channel::Rng;
use flate2::Compression;
use flate2::read::MultiGzDecoder;
use flate2::write::GzEncoder;
use seq_files::{Files, Format, Source, Writer};

const READS: usize = 100_000;
const READ_LEN: usize = 150;

fn fastq() -> Result<Vec<u8>> {
    let (mut file, mut rng) = (Vec::new(), Rng::new(1));
    let mut writer = Writer::new(&mut file, Format::Fastq)?;
    for number in 0..READS {
        let [bases, scores] = [b"ACGT", b"FF:,"]
            .map(|letters| (0..READ_LEN).map(|_| letters[rng.position(4)]).collect::<Vec<_>>());
        let name = format!("M00123:45:000000000-ABCDE:1:1101:{number}:1000 1:N:0:1");
        writer.write(name.as_bytes(), &bases, &scores)?;
    }
    writer.finish()?;
    Ok(file)
}

/// The number of bases.
fn ours(file: &[u8]) -> usize {
    let mut files = Files::new([Source::stream("reads", file)]);
    std::iter::from_fn(|| files.next_sound().map(|record| record.sequence().len())).sum()
}

fn four_lines(file: impl Read) -> usize {
    let (mut reader, mut lines, mut bases) = (BufReader::new(file), <[Vec<u8>; 4]>::default(), 0);
    while lines.iter_mut().all(|line| {
        line.clear();
        reader.read_until(b'\n', line).is_ok_and(|len| len > 0)
    }) {
        bases += lines[1].len() - 1;
    }
    bases
}

fn main() -> Result<()> {
    let (mut report, plain) = (Report::new("seq-files"), fastq()?);
    let mut encoder = GzEncoder::new(Vec::new(), Compression::default());
    encoder.write_all(&plain)?;
    let gzip = encoder.finish()?;
    let cases: [(_, _, &dyn Fn() -> usize); 2] = [
        ("FASTQ", &plain, &|| four_lines(&plain[..])),
        ("FASTQ in gzip", &gzip, &|| four_lines(MultiGzDecoder::new(&gzip[..]))),
    ];
    for (case, file, baseline) in cases {
        ensure!([ours(file), baseline()] == [READS * READ_LEN; 2], "{case}: reads were lost");
        let time = report.time(case, || ours(file))? / READS as f64;
        let baseline = report.time(&format!("{case}, four lines"), baseline)? / READS as f64;
        report.speed(case, time, ("unchecked", baseline), Target::None);
    }
    report.paragraph(
        "Times are for each of 100,000 reads of 150 bases in memory. The baseline takes four lines \
         at a time from a `BufReader`, with the same decompressor.",
    );
    report.finish()
}
