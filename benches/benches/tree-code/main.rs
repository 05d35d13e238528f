//! Benchmarks of `tree-code`.

mod failures;

use anyhow::{Result, ensure};
use benches::{Cases, Report, Target, duration, range};
use codes_channel::{Channel, Rng};
use codes_cpu::{Path, with_path};
use tree_code::{BitSlice, BitVec, Code, Constraints, LikelyCode, Rates, Read, Search, TreeCode};

fn code(n: usize, m: usize) -> Result<TreeCode> {
    Ok(TreeCode::dna(n, m, Constraints::NONE.with_max_run(3).with_gc(60))?)
}

/// The reads of a message.
struct Cluster {
    message: BitVec,
    reads: Vec<Vec<u8>>,
}

impl Cluster {
    /// `count` random messages, each read `reads` times with `rate` edits split equally.
    fn random(code: &TreeCode, count: usize, reads: usize, rate: f64) -> Result<Vec<Self>> {
        let (channel, mut rng) = (Channel::new(rate / 3.0, rate / 3.0, rate / 3.0)?, Rng::new(1));
        let cluster = |_| {
            let message = rng.word::<BitSlice>(code.message_len(), 2);
            let word = code.encode(&message)?;
            let reads = (0..reads).map(|_| channel.link(rng.next_u64()).transmit(&word[..], 4));
            Ok(Self { message, reads: reads.collect() })
        };
        (0..count).map(cluster).collect()
    }

    fn decodes(&self, code: &TreeCode, rates: Rates) -> bool {
        let reads: Vec<_> = self.reads.iter().map(|read| Read::new(&read[..])).collect();
        code.decode_reads(&reads, Some(rates)).is_ok_and(|found| found.0 == self.message)
    }
}

fn speeds(report: &mut Report) -> Result<()> {
    for (m, reads, rate, most) in
        [(150, 1, 0.05, 290e-6), (225, 3, 0.08, 72e-6), (270, 5, 0.11, 240e-6)]
    {
        let (code, rates) = (code(150, m)?, Rates::even(rate)?);
        let clusters = Cluster::random(&code, 4000, reads, rate)?;
        let case = format!("Decode {m} bits from {reads} × {:.0}% edits", 100.0 * rate);
        let mut right = Vec::new();
        let all = |&path: &Path| {
            let decoded = clusters.iter().filter(|cluster| cluster.decodes(&code, rates));
            right.push(with_path(path, || decoded.count()));
        };
        let times = report.time_in_turn(7, [Path::Portable, Path::Avx2, Path::Avx512], all);
        let [portable, avx2, best] = times.map(|time| time / clusters.len() as f64);
        ensure!(right.iter().all(|&count| count == right[0]), "the paths differ");
        report.seconds(&case, best, Target::AtMost(most));
        report.beside("AVX2", &duration(avx2));
        report.speed(&case, best, ("portable", portable), Target::AtLeast(1.5));
        if reads == 3 {
            let task = "Decode `tree` from 3 reads with 8% edits";
            report.headline(task, "150 bases", &duration(best), None);
        }
    }
    let encode = Cases::random(code(150, 225)?, 256)?.time_encode(report, "tree")?;
    report.seconds("Encode 225 bits", encode, Target::None);
    Ok(())
}

/// The time for a word of each length, among those that the first pass decodes.
fn first_pass(report: &Report, [short, long]: [usize; 2]) -> Result<[f64; 2]> {
    let rates = Rates::even(0.04)?;
    let case = |n| {
        let code = code(n, 3 * n / 2)?.with_search(Search::new().with_max_width(16)?);
        let mut clusters = Cluster::random(&code, 1_000_000 / n, 3, 0.04)?;
        clusters.retain(|cluster| cluster.decodes(&code, rates));
        ensure!(!clusters.is_empty(), "the first pass decodes no word of {n} bases");
        Ok((code, clusters))
    };
    let (short, long) = (case(short)?, case(long)?);
    let times = report.time_in_turn(21, [&short, &long], |(code, clusters)| {
        clusters.iter().filter(|cluster| cluster.decodes(code, rates)).count()
    });
    Ok([times[0] / short.1.len() as f64, times[1] / long.1.len() as f64])
}

fn main() -> Result<()> {
    let mut report = Report::new("tree-code");
    speeds(&mut report)?;
    let mut growths = Vec::new();
    for n in [150, 400] {
        let [short, long] = first_pass(&report, [n, 10 * n])?;
        report.checks.seconds(
            &format!("First pass, {n} bases from 3 × 4% edits"),
            short,
            Target::None,
        );
        let figure = format!("First pass, {} bases against {n}", 10 * n);
        growths.push(long / short);
        report.checks.figure(&figure, long / short, "×", Target::AtMost(15.0));
    }
    report.paragraph(format!(
        "Words have 150 bases, runs of at most 3, and 40 to 60% GC. 3 × 8% is three reads with 8% \
         edits, a rate that the decoder is told. Its times are means over 4,000 words, failures \
         included. The first pass takes {} times as long on ten times the length.",
        range(&growths)
    ));
    report.plot("failures", failures::plot(&code(150, 225)?)?);
    report.finish()
}
