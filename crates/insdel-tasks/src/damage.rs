//! `damage`: a seeded bad link.

use std::io::{BufRead, ErrorKind, Write};

use codes_channel::{ByteLink, Channel};
use serde::{Deserialize, Serialize};

use crate::values::{Burst, Unit, default_from_flags, number};
use crate::{Error, Result};

/// About the most edits that a link holds in memory for one piece of its input.
const EDITS_AT_ONCE: f64 = 65536.0;

/// The channel. With no chance at all, the three share the rate that `protect` expects.
#[derive(Clone, Debug, clap::Args, Deserialize)]
#[serde(default)]
pub struct Options {
    /// What is deleted, inserted and changed
    #[arg(long, value_enum, ignore_case = true, default_value_t)]
    pub unit: Unit,
    /// Sends each byte's least significant bit first, as a UART does; for --unit bit
    #[arg(long)]
    pub lsb_first: bool,
    /// The chance that a unit starts a deletion
    #[arg(long, value_name = "P", allow_hyphen_values = true, value_parser = number)]
    pub delete: Option<f64>,
    /// The chance that a unit starts an insertion
    #[arg(long, value_name = "P", allow_hyphen_values = true, value_parser = number)]
    pub insert: Option<f64>,
    /// The chance that a unit starts a substitution
    #[arg(long, value_name = "P", allow_hyphen_values = true, value_parser = number)]
    pub flip: Option<f64>,
    /// The units that each error covers: exactly B, or a range such as 1-3
    #[arg(long, value_name = "B", default_value = "1")]
    pub burst: Burst,
    /// The same seed gives the same damage
    #[arg(long, value_name = "S", default_value_t = 0)]
    pub seed: u64,
}
default_from_flags!(Options);

/// What the link did, in its units.
#[derive(Debug, Serialize)]
pub struct Damage {
    /// As it was given.
    pub unit: Unit,
    /// The units lost.
    pub deletions: u64,
    /// The units gained.
    pub insertions: u64,
    /// The units changed.
    pub substitutions: u64,
}

/// The chances that were `given`, with 0 for the others. None if none was.
pub(crate) fn chances(given: [Option<f64>; 3]) -> Option<[f64; 3]> {
    (given != [None; 3]).then(|| given.map(Option::unwrap_or_default))
}

impl Options {
    fn chances(&self) -> [f64; 3] {
        let rate = insdel_stream::Options::new().with_unit(self.unit.into()).error_rate();
        chances([self.delete, self.insert, self.flip]).unwrap_or([rate / 3.0; 3])
    }

    /// The channel, for symbols of any kind.
    pub fn channel(&self) -> Result<Channel> {
        let [delete, insert, flip] = self.chances();
        Ok(Channel::new(delete, insert, flip)?.with_burst(self.burst.0.clone())?)
    }

    /// The most units that it inserts for each one sent, on average.
    pub fn growth(&self) -> f64 {
        self.chances()[1] * *self.burst.0.end() as f64
    }

    /// The units to send at once, so that their insertions fit in memory.
    pub fn piece_len(&self) -> usize {
        1 + (EDITS_AT_ONCE / (1.0 + self.growth())) as usize
    }
}

/// Writes what the link makes of `input`, as that arrives.
pub fn run(mut input: impl BufRead, mut output: impl Write, options: &Options) -> Result<Damage> {
    let open = if options.unit == Unit::Bit { ByteLink::bits } else { ByteLink::bytes };
    let mut link = open(&options.channel()?, options.seed).with_lsb_first(options.lsb_first);
    let mut send = |bytes: &[u8]| output.write_all(bytes).and_then(|()| output.flush());
    loop {
        let piece = match input.fill_buf() {
            Ok([]) => break,
            Ok(bytes) => &bytes[..bytes.len().min(options.piece_len())],
            Err(error) if error.kind() == ErrorKind::Interrupted => continue,
            Err(error) => return Err(Error::Read(error)),
        };
        let len = piece.len();
        send(&link.transmit(piece)).map_err(Error::Write)?;
        input.consume(len);
    }
    send(link.last_byte().as_slice()).map_err(Error::Write)?;
    let link = link.link();
    let (deletions, insertions) = (link.deletions(), link.insertions());
    Ok(Damage { unit: options.unit, deletions, insertions, substitutions: link.substitutions() })
}
