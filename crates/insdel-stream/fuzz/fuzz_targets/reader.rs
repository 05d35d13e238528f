//! No decoder, reader or receiver panics, hangs or outgrows its memory, or calls any but the right
//! data whole.
//!
//! From crates/insdel-stream: `cargo fuzz run --sanitizer none reader`.

#![no_main]

use std::io::{self, Cursor, Read};
use std::time::Duration;

use insdel_stream::{Decoder, Error, Event, Order, Reader, Receiver, State};
use insdel_stream_fuzz::script::{STREAMS, build};
use libfuzzer_sys::fuzz_target;

/// Gives at most so many bytes a call, and times out after every so many calls.
struct Line<'a> {
    bytes: &'a [u8],
    read_len: usize,
    pause_every: usize,
    calls: usize,
}

impl Read for Line<'_> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        self.calls += 1;
        if self.calls.is_multiple_of(self.pause_every) {
            return Err(io::ErrorKind::TimedOut.into());
        }
        let len = out.len().min(self.read_len);
        self.bytes.read(&mut out[..len])
    }
}

/// A forged segment can only have the hash of no data, which is among the real ones.
fn was_sent(data: &[u8]) -> bool {
    STREAMS.iter().any(|(sent, _)| sent == data)
}

fn read(line: Line) {
    let (input, mut data) = (line.bytes, Vec::new());
    let read = Reader::new(Line { pause_every: usize::MAX, ..line }).read_to_end(&mut data);
    assert!(
        was_sent(&data) || read.is_err() && STREAMS.iter().any(|(sent, _)| sent.starts_with(&data))
    );

    let mut partial = Reader::partial(input);
    let _ = io::copy(&mut (&mut partial).take(1 << 18), &mut io::sink());
    let _ = partial.finish();
}

/// Takes one stream, or one transmission after another.
fn receive(mut line: Line, [from_port, combine, partial]: [bool; 3]) {
    loop {
        let mut receiver =
            Receiver::new(&mut line).with_patience(Duration::ZERO).with_partial(partial);
        if from_port {
            receiver = receiver.one_transmission();
        }
        // A sink of fixed size fails where forged offsets would fill the memory.
        let mut file = Cursor::new([0; 8192]);
        let result =
            if combine { receiver.combine_into(&mut file) } else { receiver.copy_to(&mut file) };
        match result {
            Ok(report) => assert!(was_sent(&file.get_ref()[..report.data_len() as usize])),
            Err(Error::Lost(report)) => {
                assert!(report.is_cut_short() || !report.lost().is_empty());
                let _ = report.diagnosis().map(|diagnosis| diagnosis.gap());
            }
            Err(_) => {}
        }
        if line.bytes.is_empty() {
            return;
        }
    }
}

/// Feeds a decoder of one `kind`. Each byte of `plan` in turn cuts a piece, and may let time pass.
fn decode(mut input: &[u8], kind: u8, plan: &[u8]) {
    let order = if kind & 1 == 0 { Order::Sequential } else { Order::Any };
    let decoder = match kind & 6 {
        0 => Decoder::whole_input(order),
        2 => Decoder::first_transmission(order),
        _ => Decoder::each_transmission(),
    };
    let mut decoder = decoder.with_partial(kind & 8 != 0);
    let (mut plan, mut now, mut file) = (plan.iter().cycle(), Duration::ZERO, [0; 8192]);
    loop {
        match decoder.poll() {
            // Forged offsets lie beyond the file.
            Some(Event::Data(offset, data)) => {
                let place = file.get_mut(offset as usize..offset as usize + data.len());
                place.into_iter().for_each(|place| place.copy_from_slice(&data));
            }
            Some(Event::Ended(Ok(report))) => {
                assert!(was_sent(&file[..report.data_len() as usize]));
                file.fill(0);
            }
            Some(_) => {}
            None if decoder.state() == State::Finished => return,
            None if input.is_empty() => decoder.end(),
            None => {
                let step = *plan.next().unwrap();
                let count =
                    decoder.feed(&input[..input.len().min(1 + usize::from(step % 32).pow(3))]);
                assert!(count > 0);
                input = &input[count..];
                for _ in 4..step >> 5 {
                    now += Duration::from_secs([0, 1, 6, 30][usize::from(step % 4)]);
                    decoder.quiet(now);
                }
            }
        }
    }
}

fuzz_target!(|bytes: &[u8]| {
    let [mode, pace, script @ ..] = bytes else { return };
    let input = build(script);
    let pause_every = [2, 7, 50, usize::MAX][usize::from(pace >> 6)];
    let line = Line { bytes: &input, read_len: 16 << (pace % 12), pause_every, calls: 0 };
    match mode % 32 {
        0..8 => receive(line, [1, 2, 4].map(|bit| mode & bit != 0)),
        8..11 => read(line),
        16.. => decode(&input, *mode, bytes),
        _ => {
            for (data, _) in Receiver::new(line).with_patience(Duration::ZERO).streams().flatten() {
                assert!(was_sent(&data));
            }
        }
    }
});
