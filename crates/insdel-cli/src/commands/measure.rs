//! `insdel measure`.

use std::io::{ErrorKind, Read};
use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use insdel_stream::Measurement;
use insdel_tasks::measure::{self, Options};

use crate::files::{Input, Inputs, JsonArg, Outputs, PortArgs};
use crate::outcome::Outcome;
use crate::progress;
use crate::signals::OnSignal;

/// Compares what was sent with what came, and finds the cheapest options for that link
#[derive(clap::Args)]
#[command(after_help = "\
Send a protected stream or random bytes, of up to 256 MiB. A serial port is read until it has been
quiet for 5 seconds, or until Ctrl-C. The status is 1 if no stream survives the link.

Examples:
  insdel measure photo.isd torn.isd
  insdel measure probe.isd /dev/ttyUSB0 --unit bit --json")]
pub struct Args {
    /// What was sent
    sent: PathBuf,
    /// What came: a file, a serial port, or - for standard input
    received: PathBuf,
    #[command(flatten)]
    options: Options,
    #[command(flatten)]
    format: JsonArg,
    #[command(flatten)]
    port: PortArgs,
}

/// On a port, so long a pause ends the capture.
const END_OF_CAPTURE: Duration = Duration::from_secs(5);

fn read(mut source: Input) -> Result<Vec<u8>> {
    const LIMIT: u64 = Measurement::MAX_LEN as u64;
    let name = source.name.clone();
    let too_large =
        || format!("{name} has more than {} MiB; measure a shorter transfer", LIMIT >> 20);
    ensure!(source.len.unwrap_or(0) <= LIMIT, too_large());
    let is_port = source.port().is_some();
    if is_port {
        source.set_timeout(Some(END_OF_CAPTURE));
        source.cut_off_on_signal(OnSignal::Finish);
        source.end_at_cutoff();
    }
    let mut bytes = Vec::with_capacity(source.len.unwrap_or(0) as usize);
    let bar = progress::bytes("reading", source.len);
    let mut limited = bar.wrap_read(source).take(LIMIT + 1);
    loop {
        match limited.read_to_end(&mut bytes) {
            Err(error) if is_port && error.kind() == ErrorKind::TimedOut && bytes.is_empty() => {
                continue;
            }
            Err(error) if is_port && error.kind() == ErrorKind::TimedOut => {}
            read => drop(read.with_context(|| format!("cannot read {name}"))?),
        }
        ensure!(bytes.len() as u64 <= LIMIT, too_large());
        ensure!(!bytes.is_empty(), "{name} is empty, so there is nothing to compare");
        return Ok(bytes);
    }
}

pub fn run(args: Args) -> Result<Outcome> {
    let mut inputs = Inputs::new();
    let (sent, received) = (inputs.open(Some(&args.sent))?, inputs.open(Some(&args.received))?);
    let stdout = Outputs::after(inputs).printer()?;
    args.port.set_speed(received.port())?;
    let (sent, received) = (read(sent)?, read(received)?);
    let link = progress::watch("aligning", |it| measure::run(&sent, &received, &args.options, it))?;
    stdout.show(args.format.json, &link, |link| link.description.clone())?;
    Ok(Outcome::lost_if(link.options.is_none()))
}
