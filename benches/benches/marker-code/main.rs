//! Benchmarks of `marker-code`.

mod rates;

use anyhow::{Result, ensure};
use benches::{Cases, Report, Target, duration, number, range};
use codes_channel::{Channel, Gaussian, Rng};
use codes_cpu::{Path, with_path};
use marker_code::*;
use tree_code::TreeCode;

/// A message, what arrives of its codeword, and the soft values of that.
type Word<C> = (BitVec, Owned<<C as Code>::Word>, Option<Vec<f32>>);

struct Received<C: Code>(C, Vec<Word<C>>);

impl<C: LikelyCode<Message = BitSlice>> Received<C> {
    /// About two million bits, with these chances of each slip, and noise at this Eb/N0.
    fn new(code: C, slips: f64, ebn0: Option<f64>) -> Result<Self> {
        let (n, m, mut rng) = (code.codeword_len(), code.message_len(), Rng::new(1));
        let mut link = Channel::new(slips, slips, 0.0)?.link(1);
        let noise = ebn0.map(|ebn0| Gaussian::new(ebn0, m as f64 / n as f64)).transpose()?;
        let word = |_| {
            let message = rng.word::<BitSlice>(m, 2);
            let word = link.transmit(&*code.encode(&message)?, 2);
            let soft = noise.map(|noise| noise.transmit(&*word, &mut rng));
            Ok((message, soft.as_deref().map_or(word, hard_decisions::<C::Word>), soft))
        };
        let words = (0..2_000_000 / n).map(word).collect::<Result<_>>()?;
        Ok(Self(code, words))
    }

    /// The share that comes back.
    fn decode(&self) -> f64 {
        let is_right = |(message, word, soft): &&Word<C>| {
            let read = Read::new(&**word);
            let read = soft.as_ref().and_then(|soft| read.with_soft(soft).ok()).unwrap_or(read);
            self.0.decode_reads(&[read], None).is_ok_and(|found| found.0 == *message)
        };
        self.1.iter().filter(is_right).count() as f64 / self.1.len() as f64
    }

    fn megabits(&self) -> f64 {
        (self.1.len() * self.0.message_len()) as f64 / 1e6
    }
}

/// Returns the time for a word and the speed, as text.
fn paths(
    report: &mut Report,
    case: &str,
    received: &Received<MarkerCode>,
    least: Target,
) -> Result<String> {
    let mut right = Vec::new();
    let decode = |&path: &Path| right.push(with_path(path, || received.decode()));
    let times = report.time_in_turn(7, [Path::Portable, Path::Avx2, Path::Avx512], decode);
    ensure!(right.iter().all(|&share| share == right[0] && share > 0.98), "{case}: {right:?}");
    let [portable, avx2, best] = times.map(|time| time / received.1.len() as f64);
    let speed = received.megabits() / times[2];
    report.checks.speed(case, best, ("portable", portable), Target::AtLeast(3.0));
    report.checks.figure(case, speed, "Mbit/s", least);
    let measured = format!("{}, {} Mbit/s", duration(best), number(speed));
    report.row(case, measured.clone());
    report.beside("AVX2", &duration(avx2));
    report.beside("portable", &duration(portable));
    Ok(measured)
}

fn against_tree(report: &mut Report) -> Result<()> {
    let marker = Received::new(MarkerCode::new(4000, 2000, 50)?, 0.01, None)?;
    let tree = Received::new(TreeCode::new(4000, 2000, 2)?, 0.01, None)?;
    let mut right = [0.0; 2];
    let decode =
        |&index: &usize| right[index] = if index == 0 { marker.decode() } else { tree.decode() };
    let [ours, theirs] = report.time_in_turn(3, [0, 1], decode).map(|time| time / 500.0);
    ensure!(right.iter().all(|&share| share >= 0.99), "both must succeed: {right:?}");
    report.speed("Decode rate 0.5 at 1% + 1% slips", ours, ("`tree`", theirs), Target::None);
    Ok(())
}

fn stream(report: &mut Report, received: &Received<MarkerCode>) {
    let words: Vec<f32> = received.1.iter().filter_map(|word| word.2.clone()).flatten().collect();
    let mut rng = Rng::new(2);
    let noise: Vec<f32> =
        (0..200_000).map(|_| (0..4).map(|_| rng.fraction() as f32 - 0.5).sum()).collect();
    for (case, samples) in [("Receive those words back to back", words), ("Search noise", noise)] {
        let time = report.time_slow(case, || {
            let mut receiver = MarkerReceiver::new(&received.0);
            receiver.feed_soft(&samples, &mut |_| {});
        });
        report.figure(case, samples.len() as f64 / 1e6 / time, "Msample/s", Target::None);
    }
}

fn main() -> Result<()> {
    let (mut report, fast) = (Report::new("marker-code"), Target::AtLeast(4.0));
    let code = |n, percent: usize, slip| MarkerCode::new(n, n * percent / 100, slip);
    let slipping = Received::new(code(4000, 70, 50)?, 0.01, None)?;
    let measured = paths(&mut report, "Decode rate 0.7 at 1% + 1% slips", &slipping, fast)?;
    report.headline("Decode `marker` at 2% slips", "4,000 bits", &measured, None);
    let at_limit = Received::new(code(4000, 57, 17)?, 0.03, None)?;
    paths(&mut report, "Decode rate 0.57 at 3% + 3%, its limit", &at_limit, Target::None)?;
    let noisy = Received::new(code(4000, 50, 1000)?, 0.0005, Some(2.5))?;
    paths(&mut report, "Decode rate 0.5 at 2.5 dB, a slip in 1,000", &noisy, fast)?;
    stream(&mut report, &noisy);
    against_tree(&mut report)?;
    let mut growths = Vec::new();
    for n in [1000, 6554] {
        let [short, long] = [n, 10 * n].map(|n| Received::new(code(n, 65, 50)?, 0.01, None));
        let (short, long) = (short?, long?);
        let times = report.time_in_turn(7, [&short, &long], |received| received.decode());
        let growth = times[1] / long.1.len() as f64 / (times[0] / short.1.len() as f64);
        growths.push(growth);
        report.checks.figure(
            &format!("Decode {} bits against {n}", 10 * n),
            growth,
            "×",
            Target::AtMost(15.0),
        );
    }
    let encode = Cases::random(code(4000, 70, 50)?, 64)?.time_encode(&report, "marker")?;
    report.seconds("Encode rate 0.7", encode, Target::None);
    for (n, percent) in [(4000, 70), (65536, 70), (65536, 95)] {
        let figure = format!("Build {n} bits, rate 0.{percent}");
        let time = report.time_slow(&figure, || code(n, percent, 5000));
        report.seconds(&figure, time, Target::None);
    }
    report.paragraph(format!(
        "Words have 4,000 bits unless stated, and Mbit/s counts message bits. Times to decode are \
         means over two million bits, failures included, and the decoder is told nothing of the \
         channel. At rate 0.65, ten times the length takes {} times as long.",
        range(&growths)
    ));
    if !report.quick() {
        report.plot("rates", rates::plot()?);
    }
    report.finish()
}
