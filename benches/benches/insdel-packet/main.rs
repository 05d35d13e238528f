//! Benchmarks of `insdel-packet`, beside COBS with a CRC-32.

mod cobs_crc;

use std::hint::black_box;

use anyhow::{Result, bail, ensure};
use benches::{Plot, Report, Scale, Table, Target, duration, durations, number};
use codes_channel::{Channel, Rng};
use insdel_packet::{Format, Receiver};

const PAYLOAD_LEN: usize = 32;
const RATES: [f64; 9] = [1e-4, 3e-4, 1e-3, 3e-3, 6e-3, 1e-2, 2e-2, 4e-2, 1e-1];

#[derive(Clone, Copy)]
enum Framing {
    CobsCrc,
    Ours(Format),
}

impl Framing {
    fn name(self) -> String {
        match self {
            Self::CobsCrc => format!("COBS and CRC-32 (+{} B)", cobs_crc::OVERHEAD),
            Self::Ours(format) => format!("t = {} (+{} B)", format.edits(), format.overhead()),
        }
    }

    fn encode(self, payloads: &[Vec<u8>]) -> Vec<u8> {
        let (mut line, mut buffer) = (Vec::new(), [0; Format::MAX_FRAME_LEN]);
        for payload in payloads {
            match self {
                Self::CobsCrc => cobs_crc::encode(payload, &mut line),
                Self::Ours(format) => {
                    line.extend_from_slice(format.encode(payload, &mut buffer).expect("it fits"));
                }
            }
        }
        line
    }

    fn receive(self, mut line: &[u8], longest: usize, mut deliver: impl FnMut(&[u8])) {
        let Self::Ours(format) = self else { return cobs_crc::receive(line, deliver) };
        let memory = vec![0; format.receiver_memory(longest)];
        let mut receiver = Receiver::with_memory(format, longest, memory).expect("it is sized");
        while receiver.receive(&mut line).map(|packet| deliver(packet.payload())).is_some() {}
        while receiver.idle().map(|packet| deliver(packet.payload())).is_some() {}
    }

    /// The packets that arrive, after checking that each was sent, and in this order.
    fn count(self, line: &[u8], sent: &[Vec<u8>]) -> Result<usize> {
        let (mut unseen, mut count, mut right) = (sent.iter(), 0, true);
        self.receive(line, sent[0].len(), |payload| {
            right &= unseen.any(|candidate| candidate == payload);
            count += 1;
        });
        ensure!(right, "{} delivered a wrong packet", self.name());
        Ok(count)
    }
}

fn random_payloads(count: usize, len: usize) -> Vec<Vec<u8>> {
    let mut rng = Rng::new(1);
    (0..count).map(|_| rng.word::<[u8]>(len, 256)).collect()
}

fn delivery(report: &mut Report) -> Result<()> {
    let sent = random_payloads(if report.quick() { 20_000 } else { 100_000 }, PAYLOAD_LEN);
    let mut plot = Plot::new(
        format!("Packets of {PAYLOAD_LEN} bytes that arrive"),
        ("byte error rate", Scale::Log),
        ("packets delivered, %", Scale::Linear),
    );
    let ours = [Format::new(1)?, Format::new(2)?, Format::new(3)?].map(Framing::Ours);
    let mut delivered = Vec::new();
    for framing in [Framing::CobsCrc].into_iter().chain(ours) {
        let (line, mut points) = (framing.encode(&sent), Vec::new());
        for rate in RATES {
            let mut link = Channel::new(rate / 3.0, rate / 3.0, rate / 3.0)?.link(1);
            let arrived = framing.count(&link.transmit(&line[..], 256), &sent)?;
            let percent = 100.0 * arrived as f64 / sent.len() as f64;
            if rate == 1e-2 {
                delivered.push((framing.name(), format!("{}%", number(percent))));
            }
            points.push((rate, percent));
        }
        plot.curve(framing.name(), points);
    }
    report.plot("delivery", plot);
    let [(peer, theirs), _, (_, ours), _] = &delivered[..] else { bail!("a framing is missing") };
    let (task, size) = ("Packets that arrive at 1e-2 edits a byte", format!("{PAYLOAD_LEN} bytes"));
    let ours = format!("{ours} (+{} B)", Format::new(2)?.overhead());
    report.headline(task, &size, &ours, Some(format!("{peer}: {theirs}")));
    let shares =
        Vec::from_iter(delivered.iter().map(|(name, share)| format!("{share} with {name}")));
    report.paragraph(format!(
        "Each point of the plot is {} packets, sent back to back, and no wrong one arrived. At 1e-2 \
         edits a byte, delivery is {}. The peer is the crates cobs and crc32fast, with a zero on \
         both sides of a frame.",
        sent.len(),
        shares.join(", "),
    ));
    Ok(())
}

/// The frames of `sent`, each with `lost` deletions at random places after its first zero.
fn losing(format: Format, sent: &[Vec<u8>], lost: usize) -> Vec<u8> {
    let mut rng = Rng::new(2);
    let damaged = |payload: &Vec<u8>| {
        let mut frame = Framing::Ours(format).encode(std::slice::from_ref(payload));
        (0..lost).for_each(|_| _ = frame.remove(1 + rng.position(frame.len() - 2)));
        frame
    };
    sent.iter().flat_map(damaged).collect()
}

fn speed(report: &mut Report) -> Result<()> {
    let (random, zeros) = (random_payloads(64, 64), vec![vec![0; 64]; 64]);
    for (kind, sent) in [("random", &random), ("zero", &zeros)] {
        let mut times = Vec::new();
        for framing in [Framing::Ours(Format::DEFAULT), Framing::CobsCrc] {
            let (line, label) = (framing.encode(sent), format!("{}, {kind}", framing.name()));
            ensure!(framing.count(&line, sent)? == sent.len(), "{label} lost a packet");
            let encode = report.time(&format!("encode {label}"), || framing.encode(sent))?;
            let receive = || framing.receive(&line, 64, |payload| _ = black_box(payload));
            let receive = report.time(&format!("receive {label}"), receive)?;
            times.push([encode, receive].map(|time| time / sent.len() as f64));
        }
        let case = format!("A clean packet of 64 {kind} bytes, t = 2");
        report.pair(&case, times[0], Target::None);
        report.beside("COBS and CRC-32", &durations(&times[1]));
        if kind == "random" {
            let peer = Some(format!("COBS and CRC-32: {}", duration(times[1][1])));
            report.headline("Receive a clean packet", "64 bytes", &duration(times[0][1]), peer);
        }
    }

    let mut table = Table::new(["t", "Payload", "Repair t deletions", "Skip a byte of noise"]);
    for (edits, len) in [(1, 240), (2, 64), (2, 240), (3, 64), (3, 240), (4, 12), (4, 64)] {
        let (format, sent) = (Format::new(edits)?, random_payloads(16, len));
        let (framing, line) = (Framing::Ours(format), losing(format, &sent, edits));
        ensure!(framing.count(&line, &sent)? == sent.len(), "t = {edits} lost a packet");
        let noise = Rng::new(3).word::<[u8]>(4096, 256);
        let time = |what, line: &[u8]| {
            let label = format!("{what}, t = {edits}, {len} B");
            report.time(&label, || framing.receive(line, len, |payload| _ = black_box(payload)))
        };
        let (repair, skip) = (time("deletions", &line)?, time("noise", &noise)?);
        let times = [repair / sent.len() as f64, skip / noise.len() as f64].map(duration);
        table.row([edits.to_string(), format!("{len} B")].into_iter().chain(times));
    }
    report.table(&table);
    Ok(())
}

/// Twelve bytes in a row give way to one other, at a random place in each body.
fn overruns(report: &mut Report) -> Result<()> {
    let (framing, sent) = (Framing::Ours(Format::DEFAULT.with_burst(16)?), random_payloads(64, 64));
    let mut rng = Rng::new(4);
    let damaged = |payload: &Vec<u8>| {
        let mut frame = framing.encode(std::slice::from_ref(payload));
        let at = 2 + rng.position(frame.len() - 14);
        frame.splice(at..at + 12, [0xFF]);
        frame
    };
    let line: Vec<u8> = sent.iter().flat_map(damaged).collect();
    ensure!(framing.count(&line, &sent)? == sent.len(), "an overrun lost a packet");
    let time = report.time("overruns", || framing.receive(&line, 64, |it| _ = black_box(it)))?;
    report.paragraph(format!(
        "These are means, in a receiver sized for the payload. With B = 16, a packet of 64 bytes \
         takes {} after an overrun that leaves a junk byte.",
        duration(time / sent.len() as f64)
    ));
    Ok(())
}

fn main() -> Result<()> {
    let mut report = Report::new("insdel-packet");
    speed(&mut report)?;
    overruns(&mut report)?;
    delivery(&mut report)?;
    report.finish()
}
