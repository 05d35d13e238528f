//! The options that size a protected stream.

use anyhow::Result;
use codes_channel::{ByteLink, Channel};
use insdel_stream::{Options, Unit};

use crate::options::byte_count;

#[derive(Clone, Copy, Debug, Default, PartialEq, clap::ValueEnum)]
pub enum UnitArg {
    #[default]
    #[value(alias = "bytes")]
    Byte,
    #[value(alias = "bits")]
    Bit,
}

impl UnitArg {
    /// A use of `channel` that damages this unit.
    pub fn link(self, channel: &Channel, seed: u64) -> ByteLink {
        match self {
            Self::Byte => ByteLink::bytes(channel, seed),
            Self::Bit => ByteLink::bits(channel, seed),
        }
    }
}

impl From<UnitArg> for Unit {
    fn from(unit: UnitArg) -> Self {
        match unit {
            UnitArg::Byte => Self::Byte,
            UnitArg::Bit => Self::Bit,
        }
    }
}

#[derive(clap::Args)]
pub struct Protection {
    /// The error events to expect for each unit [default: 1e-3 a byte, or 1.25e-4 a bit]
    #[arg(long, value_name = "R", allow_hyphen_values = true, value_parser = rate)]
    error_rate: Option<f64>,
    /// Takes the highest error rate that adds at most this much to the data, such as 25%
    #[arg(long, value_name = "PERCENT", conflicts_with = "error_rate", allow_hyphen_values = true, value_parser = percentage)]
    overhead: Option<f64>,
    /// What the link loses, gains and changes
    #[arg(long, value_enum, default_value_t)]
    pub unit: UnitArg,
    /// For --unit bit: the link sends each byte's least significant bit first, as a UART does
    /// [default on a serial port]
    #[arg(long)]
    lsb_first: bool,
    /// For --unit bit: it sends the most significant bit first [default elsewhere]
    #[arg(long, conflicts_with = "lsb_first")]
    msb_first: bool,
    /// The most units that one error event covers
    #[arg(long, value_name = "B", default_value = "1", value_parser = longest_burst)]
    burst: usize,
    /// One lost stretch to survive in each segment [default: 16KiB, or 1/32 of a small input]
    #[arg(long, value_name = "BYTES", value_parser = byte_count)]
    gap: Option<usize>,
    /// Sends the data on whenever this much has come, which bounds the delay on a live link
    #[arg(long, value_name = "BYTES", value_parser = byte_count)]
    segment: Option<usize>,
    /// Writes format 2 where that is smaller: down to a quarter of the overhead, but slower, and a
    /// segment beyond repair is lost whole
    #[arg(long)]
    compact: bool,
}

impl Protection {
    /// The options, for a serial port or another output. Only `--overhead` asks for `data_len`.
    pub fn options(
        &self,
        is_port: bool,
        data_len: impl FnOnce() -> Result<u64>,
    ) -> Result<Options> {
        let is_uart = is_port && self.unit == UnitArg::Bit && !self.msb_first;
        let options = self.base_options()?.with_lsb_first(self.lsb_first || is_uart);
        match self.overhead {
            Some(overhead) => Ok(options.with_overhead(overhead, data_len()?)?),
            None => Ok(options),
        }
    }

    /// The options without the bit order, and without the effect of `--overhead`.
    pub fn base_options(&self) -> Result<Options> {
        let mut options = Options::new()
            .with_unit(self.unit.into())
            .with_compact(self.compact)
            .with_burst(self.burst)?;
        if let Some(rate) = self.error_rate {
            options = options.with_error_rate(rate)?;
        }
        if let Some(gap) = self.gap {
            options = options.with_gap(gap)?;
        }
        if let Some(segment) = self.segment {
            options = options.with_segment_len(segment)?;
        }
        Ok(options)
    }
}

pub fn rate(text: &str) -> Result<f64, &'static str> {
    text.parse().map_err(|_| "give a chance such as 1e-3 or 0.001, for one error in 1,000")
}

/// A fraction. The sign is needed, since 0.5 could mean half or 0.5%.
fn percentage(text: &str) -> Result<f64, &'static str> {
    let percent =
        text.trim().strip_suffix('%').and_then(|number| number.trim().parse::<f64>().ok());
    percent
        .map(|percent| percent / 100.0)
        .ok_or("give a percentage with its sign, such as 25% or 2.5%")
}

/// Takes the range that `damage` does, too.
fn longest_burst(text: &str) -> Result<usize, String> {
    Ok(*crate::options::burst_lengths(text)?.end())
}
