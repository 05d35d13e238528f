//! Sends sensor readings through a pipe that drops and changes bytes. Each batch reaches the
//! receiver whole as soon as the sender flushes.

use std::io::{self, BufRead, Write};
use std::thread;

use codes_channel::{Channel, Link};
use insdel_stream::{Error, Options, Reader, Writer};

/// Stands in for a serial port.
struct Noisy<W>(W, Link);

impl<W: Write> Write for Noisy<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.write_all(&self.1.transmit(bytes, 256))?;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

fn send(port: impl Write) -> Result<(), Error> {
    let mut writer = Writer::new(port, &Options::new().with_error_rate(5e-3)?)?;
    for minute in 0..5 {
        for second in 0..60 {
            writeln!(writer, "12:{minute:02}:{second:02} {:.2} V", 3.3 - f64::from(minute) / 50.0)?;
        }
        writer.flush()?;
    }
    writer.finish().map(drop)
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let (far_end, near_end) = io::pipe()?;
    let port = Noisy(near_end, Channel::new(3e-3, 1e-3, 1e-3)?.link(1));
    let sender = thread::spawn(|| send(port));

    let mut reader = Reader::new(far_end);
    for line in (&mut reader).lines() {
        let line = line?;
        if line.contains(":59 ") {
            println!("{line}");
        }
    }
    let report = reader.finish()?;
    sender.join().expect("the sender does not panic")?;
    println!(
        "{} bytes; {} lost bytes put back; {:.0}% of the parity left",
        report.data_len(),
        report.deletions(),
        100.0 * report.margin()
    );
    Ok(())
}
